"""A grid of cells to rate tables, runs and tracer logs."""
