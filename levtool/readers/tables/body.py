"""How far down a table goes.

Blank rows do not end a table, but another header does. Words below the last numbers are closing notes, and
are left out. Words between numbers are kept, so that reading the column refuses them: no row of data is ever
dropped in silence.
"""

import re
from enum import Enum, auto

from levtool.readers.cells.grid import ERROR_VALUE, NUMERIC, OTHER, TEXT, Grid
from levtool.readers.tables.blocks import VALUE, shape_within
from levtool.readers.tables.headers import parse_header
from levtool.units.numbers import plain

# Text that was meant as a number: "about 0.4", "<0.01", "0.2*", "inf". Not "1/-rA" or "1. See the note".
NEARLY_A_NUMBER = re.compile(
    r"(?i)(?:about|approx\.?|ca\.|[~<>≈])? ?[-+]?[.,]?\d(?!/|0\^|\.? \w+ \w+)|[-+]?(?:nan|inf\w*)$"
)
# The label of a row that sums a table up: "Mean", "Source", "Slope =".
_SUMMARY = re.compile(
    r"(?i)(?:mean|average|avg|total|sum|max|min|std|sd|median|count|notes?|source)\b|.*[:=]$"
)
_MOST_WORDS_LOOKED_UP = 20


class _Row(Enum):
    DATA = auto()
    NOTE = auto()  # left out, unless more data follows
    BLANK = auto()  # or has words only in columns that hold no numbers
    NEXT_TABLE = auto()


def body_rows(grid: Grid, first: int, columns: range) -> list[int]:
    """The rows of data in these columns, from the row `first`."""
    first_shape = shape_within(grid, first, columns)
    # A set, because a long sheet that is turned on its side has a column for each of its rows.
    value_columns = {
        column for column, kind in zip(columns, first_shape, strict=False) if kind in (NUMERIC, OTHER)
    }
    rows = [first]
    notes: list[int] = []  # since the last row of data
    shapes, left, right = grid.shapes, columns.start, columns.stop
    for row in range(first + 1, len(shapes)):
        shape = shapes[row][left:right]
        if TEXT in shape:
            kind = _kind_of_row_with_text(grid, row, columns, value_columns, after_note=bool(notes))
            if kind is _Row.NEXT_TABLE:
                break
            if kind is _Row.NOTE:
                notes.append(row)
            if kind is not _Row.DATA:
                continue
        elif not VALUE.search(shape):
            continue
        elif shapes[row] != shapes[row - 1] and _belongs_to_table_beside(grid, row, columns):
            break
        rows += [*notes, row]
        notes = []
    return rows


def _kind_of_row_with_text(
    grid: Grid, row: int, columns: range, value_columns: set[int], after_note: bool
) -> _Row:
    shape = shape_within(grid, row, columns)
    texts = {
        column: plain(grid.text(row, column))
        for column, kind in zip(columns, shape, strict=False)
        if kind == TEXT
    }
    in_place_of_values = [text for column, text in texts.items() if column in value_columns]
    words = [text for text in in_place_of_values if _is_word(text)]
    has_values = bool(VALUE.search(shape))
    set_apart = after_note or not shape_within(grid, row - 1, columns)

    enough_for_header = len(texts) > 1 or len(columns) == 1
    if words and enough_for_header and not has_values and (set_apart or _name_a_quantity(words)):
        return _Row.NEXT_TABLE

    # A note begins at the left: no number comes before its first text.
    leftmost = min(texts)
    if leftmost <= min(value_columns, default=columns.start):
        if _SUMMARY.match(texts[leftmost]):
            return _Row.NOTE
        if words and (set_apart or not has_values):
            return _Row.NOTE

    if has_values or in_place_of_values:
        return _Row.DATA
    return _Row.BLANK


def _is_word(text: str) -> bool:
    """Whether text is a real word, and not a faulty number such as "<0.01" or "#DIV/0!"."""
    if NEARLY_A_NUMBER.match(text):
        return False
    if ERROR_VALUE.match(text):
        return parse_header(text).role is not None  # #NAME? is what a spreadsheet makes of the header -rA
    return True


def _name_a_quantity(words: list[str]) -> bool:
    return any(parse_header(word).role for word in words[:_MOST_WORDS_LOOKED_UP])


def _belongs_to_table_beside(grid: Grid, row: int, columns: range) -> bool:
    """Whether this row, after a gap, starts an unnamed column of a table whose header is right beside it."""
    if shape_within(grid, row - 1, columns):
        return False
    above, own = grid.shapes[row - 1], grid.shapes[row]
    for column in (columns.start - 1, columns.stop):
        if 0 <= column < min(len(above), len(own)) and above[column] == TEXT and own[column] == NUMERIC:
            return True
    return False
