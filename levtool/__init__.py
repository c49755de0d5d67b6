"""Size chemical reactors from a table of conversion and rate."""

__version__ = "1.0.0"
