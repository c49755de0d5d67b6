"""Columns that repeat their unit in each cell: 5 min, 10 min."""

import re
from collections import defaultdict
from dataclasses import replace

from levtool.readers.cells.grid import TEXT, Grid, number_and_unit
from levtool.units.unit import Unit

_FARTHEST = 3  # rows between two cells of one column, which may have gaps


def with_units_apart(grid: Grid) -> Grid:
    """The sheet with such cells as plain numbers, and their units in `units`.

    A cell needs another of its dimension just above or below it. Alone it is more likely a header, as
    `300 K` is.
    """
    columns: dict[int, dict[int, tuple[str, Unit]]] = defaultdict(dict)
    for row, shape in enumerate(grid.shapes):
        for text in re.finditer(TEXT, shape) if TEXT in shape else ():
            if parts := number_and_unit(grid.rows[row][text.start()]):
                columns[text.start()][row] = parts
    rows = list(grid.rows)
    units = {}
    steps = [step for step in range(-_FARTHEST, _FARTHEST + 1) if step]
    for column, cells in columns.items():
        for row, (number, unit) in cells.items():
            nearby = (cells[row + step][1] for step in steps if row + step in cells)
            if any(other.dimension == unit.dimension for other in nearby):
                if rows[row] is grid.rows[row]:
                    rows[row] = list(rows[row])
                rows[row][column] = number
                units[row, column] = unit
    return replace(grid, rows=rows, units=units) if units else grid
