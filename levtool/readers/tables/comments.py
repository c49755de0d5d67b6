"""Lines that start with `#`. They are left out, unless they are a header, as numpy writes one: `# X, -rA`."""

import re
from dataclasses import replace

from levtool.readers.cells.grid import EMPTY, ERROR_VALUE, NUMERIC, TEXT, Cell, Grid, kind_of
from levtool.readers.tables.headers import parse_header

_LEADING_HASH = re.compile(r"^#+\s*")
_COMMENT_AFTER_NUMBER = re.compile(r"(?<=\d)\s+#.*")  # 0.45  # repeated
_STATES_A_VALUE = re.compile(r"= ?\d")  # T = 300 K
_FARTHEST_DATA = 3  # rows below a header


def without_comments(grid: Grid) -> Grid:
    """The sheet with its comment lines made empty, and with comments cut off the end of numbers."""
    worded = [row for row, shape in enumerate(grid.shapes) if TEXT in shape]
    comments = {row for row in worded if _is_comment(grid, row)}
    rows = list(grid.rows)
    for row in worded:
        if row in comments:
            rows[row] = []
        elif len(grid.shapes[row]) > 1:
            rows[row] = _without(_COMMENT_AFTER_NUMBER, rows[row])

    for row in sorted(comments):
        cells = _without(_LEADING_HASH, grid.rows[row])
        follows_header = row - 1 in comments and bool(rows[row - 1])
        if _is_header(grid, row, cells, comments, follows_header):
            rows[row] = cells

    if all(rows[row] == grid.rows[row] for row in worded):
        return grid  # whose shapes are already worked out
    return replace(grid, rows=rows)


def _is_comment(grid: Grid, row: int) -> bool:
    shape = grid.shapes[row]
    first_filled = len(shape) - len(shape.lstrip(EMPTY))
    text = grid.text(row, first_filled)
    return text.startswith("#") and not ERROR_VALUE.match(text)


def _without(pattern: re.Pattern[str], cells: list[Cell]) -> list[Cell]:
    return [pattern.sub("", cell) if isinstance(cell, str) else cell for cell in cells]


def _is_header(grid: Grid, row: int, cells: list[Cell], comments: set[int], follows_header: bool) -> bool:
    """Whether a comment's cells name the numbers below it, which have no other header."""
    shape = "".join(map(kind_of, cells))
    shape_below = _shape_below(grid, row, comments)
    if NUMERIC in shape or NUMERIC not in shape_below or _has_header_above(grid, row, comments):
        return False
    names = [str(cell) for cell in cells if kind_of(cell) == TEXT and not _STATES_A_VALUE.search(str(cell))]
    if not any(parse_header(name).role for name in names):
        return False
    # One name is not enough, except in a line of units.
    is_units_line = follows_header and len(shape.strip(EMPTY)) <= len(shape_below)
    return len(names) > 1 or is_units_line


def _shape_below(grid: Grid, row: int, comments: set[int]) -> str:
    """The shape of the next row that is neither blank nor a comment; "" if there is none close by."""
    for below in range(row + 1, min(row + 1 + _FARTHEST_DATA, len(grid.rows))):
        if below not in comments and grid.shapes[below]:
            return grid.shapes[below]
    return ""


def _has_header_above(grid: Grid, row: int, comments: set[int]) -> bool:
    for above in reversed(range(row)):
        shape = grid.shapes[above]
        if shape and above not in comments:
            return NUMERIC not in shape and shape.count(TEXT) > 1
    return False
