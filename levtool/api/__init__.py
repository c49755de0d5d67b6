"""The public functions. Each joins a reader, a calculation and, for `save` and `plot`, a writer."""
