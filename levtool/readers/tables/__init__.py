"""A grid of cells to rate tables, runs and tracer logs.

`rate_table.py` and `measurements.py` are the ways in. Each reads a file in four steps:

1. Find the table (`search.py`). Feed values (`statements.py`) and comments (`comments.py`) are set aside, and
   what is left is scanned for blocks of numbers (`scanning.py`, `body.py`, `blocks.py`).
2. Read its headers (`headers.py`). A header's name gives its column a *role* (`glossary.py`), such as "x"
   or "rate", and `roles.py` chooses one column for each role.
3. Read those columns as numbers (`columns.py`, `clocks.py`, `scatter.py`).
4. Hold the other columns against them (`inference.py`, `conditions.py`, `labels.py`).

Whatever the user says about the file (`hints.py`) comes before any guess. A function that takes `notes`
appends to that list what it assumed.
"""
