"""Scan a sheet for blocks: runs of numbers, each with the header lines above it.

The scan goes down the sheet. A value that is in no block yet starts a new one, which grows from that cell:

1. sideways, as far as an empty column (`_columns_of`);
2. upwards, over the lines of its header (`_header_rows`);
3. downwards, as far as the next header or the closing notes (`body.py`).

Nothing here knows which columns a command needs. `blocks.py` says what a shape and a value are.
"""

from collections import defaultdict

from levtool.readers.cells.grid import EMPTY, GAP, NUMERIC, TEXT, Grid
from levtool.readers.tables.blocks import VALUE, Block, kind_at, shape_within
from levtool.readers.tables.body import NEARLY_A_NUMBER, body_rows
from levtool.readers.tables.headers import parse_header
from levtool.units.numbers import plain

MOST_BLOCKS = 500  # on one sheet; the scan stops there
_MOST_HEADER_LINES = 4
_MOST_BLANK_ROWS = 2  # between a header and its numbers
_LONGEST_NAME = 60  # characters; more is a sentence


def find_blocks(grid: Grid, join_columns: bool = False) -> list[Block]:
    """Each table on the sheet. An empty column separates two tables, unless `join_columns` is set."""
    blocks: list[Block] = []
    # For each column, the last row that is in a block.
    last_taken: dict[int, int] = defaultdict(lambda: -1)
    # For speed: for each shape, the row down to which all its values are known to be in blocks.
    settled_until: dict[str, int] = {}
    for row, shape in enumerate(grid.shapes):
        if row <= settled_until.get(shape, -1):
            continue
        value_columns = [value.start() for value in VALUE.finditer(shape)]
        for column in value_columns:
            if row <= last_taken[column]:
                continue
            block = _block_from(grid, row, column, last_taken, join_columns)
            blocks.append(block)
            if len(blocks) == MOST_BLOCKS:
                return blocks
            last_taken.update(dict.fromkeys(block.columns, block.rows[-1]))
        settled_until[shape] = min((last_taken[column] for column in value_columns), default=len(grid.rows))
    return blocks


def _block_from(grid: Grid, row: int, column: int, last_taken: dict[int, int], join_columns: bool) -> Block:
    """The block whose first value is in this cell."""
    columns = _columns_of([grid.shapes[row]], column, join_columns)
    first_free_row = max(last_taken[each] for each in columns) + 1
    row_above = _filled_row_above(grid, row, columns, first_free_row)

    header_rows: list[int] = []
    if row_above is not None:
        # The first row may have an empty cell, so the names above it count for the width too.
        names = _shapes_of_names(grid, row_above, columns, first_free_row)
        wider = _columns_of([grid.shapes[row], *names], column, join_columns)
        if all(last_taken[each] < row for each in wider):
            columns = wider
        header_rows = _header_rows(grid, row_above, columns, first_free_row)

    # Data can look like a header, and a header like data.
    if len(header_rows) > 1 and _is_mistyped_data(grid, header_rows[-1], columns):
        top = header_rows.pop()
        rows = [*range(top, row), *body_rows(grid, row, columns)]
    elif _has_numbers_for_names(grid, row, columns, header_rows):
        header_rows.append(row)
        rows = body_rows(grid, row + 1, columns)
    else:
        rows = body_rows(grid, row, columns)
    return Block(grid, columns, header_rows, rows)


def _columns_of(shapes: list[str], column: int, join_columns: bool) -> range:
    """The columns around this one, as far as one that is empty in all these rows; or their full width."""
    if join_columns:
        return range(max(len(shape) for shape in shapes))

    def is_filled(other: int) -> bool:
        return any(kind_at(shape, other) != EMPTY for shape in shapes)

    left = right = column
    while left > 0 and is_filled(left - 1):
        left -= 1
    while is_filled(right + 1):
        right += 1
    return range(left, right + 1)


def _filled_row_above(grid: Grid, row: int, columns: range, first_free_row: int) -> int | None:
    """Where the header would end: the nearest row above with anything in these columns."""
    highest = max(first_free_row, row - 1 - _MOST_BLANK_ROWS)
    for above in reversed(range(highest, row)):
        if shape_within(grid, above, columns):
            return above
    return None


def _shapes_of_names(grid: Grid, row_above: int, columns: range, first_free_row: int) -> list[str]:
    """The shapes of the one or two rows above the numbers, if they hold several words and no value."""
    rows = [row_above]
    # A line of units has none for X, so the names are in the line above it.
    some_unnamed = shape_within(grid, row_above, columns).count(TEXT) < len(columns)
    if some_unnamed and row_above > first_free_row:
        rows.append(row_above - 1)
    return [
        grid.shapes[row]
        for row in rows
        if grid.shapes[row].count(TEXT) > 1 and not VALUE.search(shape_within(grid, row, columns))
    ]


def _header_rows(grid: Grid, lowest: int, columns: range, first_free_row: int) -> list[int]:
    """The unbroken run of header lines that ends in the row `lowest`."""
    highest = max(first_free_row, lowest + 1 - _MOST_HEADER_LINES)
    rows: list[int] = []
    for row in reversed(range(highest, lowest + 1)):
        if not _is_header_line(grid, row, columns, is_lowest=row == lowest):
            break
        rows.insert(0, row)
    return rows


def _is_header_line(grid: Grid, row: int, columns: range, is_lowest: bool) -> bool:
    """Whether a row is part of the header, and not a title or a remark above it."""
    shape = shape_within(grid, row, columns)
    if not shape or VALUE.search(shape):
        return False
    texts = [grid.text(row, column) for column, kind in zip(columns, shape, strict=False) if kind == TEXT]
    is_remark = any(text.endswith(":") or len(text) > _LONGEST_NAME for text in texts)
    if is_remark and not is_lowest:
        return False
    if len(texts) == 1 and len(columns) > 1:
        return _lone_text_is_header(grid, row, columns, is_lowest)
    return True


def _lone_text_is_header(grid: Grid, row: int, columns: range, is_lowest: bool) -> bool:
    """Whether the only text in a line is part of the header. Otherwise it is the table's title."""
    shape = shape_within(grid, row, columns)
    column = columns[shape.index(TEXT)]
    text = grid.text(row, column)
    header, word_count = parse_header(text), len(text.split())

    if column != columns[0]:
        # Titles seldom stand there. It is a unit, or the top of a name: "Rate" over "(mol/L/s)".
        return is_lowest or header.unit is not None or word_count <= 3
    if GAP in shape:
        return True  # a line of units, such as "min | -"
    if not is_lowest and parse_header(grid.text(row + 1, column)).role == "x":
        return False  # "Rate data" over "X"
    return header.role is not None and word_count <= 2


def _is_mistyped_data(grid: Grid, row: int, columns: range) -> bool:
    """Whether a row such as `~0, 0.45*` is meant as data. It is kept, so that it is refused and not lost."""
    return all(NEARLY_A_NUMBER.match(plain(grid.text(row, column))) for column in columns)


def _has_numbers_for_names(grid: Grid, row: int, columns: range, header_rows: list[int]) -> bool:
    """Whether a row such as `X, 300, 320` is a header: its text is the only name of a column of numbers."""
    shape, shape_below = shape_within(grid, row, columns), shape_within(grid, row + 1, columns)
    if TEXT in shape_below:
        return False
    for column, kind, kind_below in zip(columns, shape, shape_below, strict=False):
        if kind == TEXT and kind_below == NUMERIC and not any(grid.text(k, column) for k in header_rows):
            return True
    return False
