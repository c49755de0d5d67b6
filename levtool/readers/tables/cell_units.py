"""Columns that repeat their unit in each cell: 5 min, 10 min."""

from collections import Counter, defaultdict
from dataclasses import replace

from levtool.readers.cells.grid import NUMERIC, TEXT, Grid, number_and_unit
from levtool.units.unit import Unit

_FARTHEST = 3  # rows between two cells of one column, which may have gaps


def with_units_apart(grid: Grid) -> Grid:
    """The sheet with such cells as plain numbers, and their units in `units`.

    A cell needs another of its dimension just above or below it. Alone it is more likely a header, as
    `300 K` is. Among rows of numbers the other may be any way off, as when a temperature is written once for
    each run.
    """
    rows = list(grid.rows)
    units = {}
    for column, cells in _cells_with_units(grid).items():
        among_numbers = {row: unit for row, (_, unit) in cells.items() if NUMERIC in grid.shapes[row]}
        counts = Counter(unit.dimension for unit in among_numbers.values())
        for row, (number, unit) in cells.items():
            is_one_of_several = row in among_numbers and counts[unit.dimension] > 1
            if not is_one_of_several and not _has_like_neighbour(cells, row):
                continue
            if rows[row] is grid.rows[row]:
                rows[row] = list(rows[row])  # the original sheet stays as it is
            rows[row][column] = number
            units[row, column] = unit
    if not units:
        return grid
    return replace(grid, rows=rows, units=units)


def _cells_with_units(grid: Grid) -> dict[int, dict[int, tuple[str, Unit]]]:
    """The number and the unit of each such cell, by its column and then by its row."""
    columns: dict[int, dict[int, tuple[str, Unit]]] = defaultdict(dict)
    for row, shape in enumerate(grid.shapes):
        if TEXT not in shape:
            continue
        for column, kind in enumerate(shape):
            if kind == TEXT and (parts := number_and_unit(grid.rows[row][column])):
                columns[column][row] = parts
    return columns


def _has_like_neighbour(cells: dict[int, tuple[str, Unit]], row: int) -> bool:
    _, unit = cells[row]
    for other_row in range(row - _FARTHEST, row + _FARTHEST + 1):
        if other_row != row and other_row in cells:
            _, other_unit = cells[other_row]
            if other_unit.dimension == unit.dimension:
                return True
    return False
