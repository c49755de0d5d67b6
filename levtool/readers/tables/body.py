"""How far down a table goes.

Blank rows do not end a table, but another header does. Words below the last numbers are closing notes, and
are left out. Words between numbers are kept, so that reading the column refuses them: no row of data is ever
dropped in silence. Numbers that go on under a line which is no clear header get a warning.
"""

import re
from enum import Enum, auto

from levtool.readers.cells.grid import ERROR_VALUE, NUMERIC, OTHER, TEXT, Grid, kind_of
from levtool.readers.tables.blocks import VALUE, Block, shape_within
from levtool.readers.tables.headers import parse_header
from levtool.units.numbers import plain

# Text that was meant as a number: "about 0.4", "<0.01", "0.2*", "inf". Not "1/-rA" or "1. See the note".
NEARLY_A_NUMBER = re.compile(
    r"(?i)(?:about|approx\.?|ca\.|[~<>≈])? ?[-+]?[.,]?\d(?!/|0\^|\.? \w+ \w+)|[-+]?(?:nan|inf\w*)$"
)
# A decimal number with a letter for a digit that looks like it: "O.9", "l.5", "O,O2".
_LOOK_ALIKE = re.compile(r"(?=.*\d)[-+]?[\dOoIl]*[.,][\dOoIl]+(?:[eE][-+]?\d+)?")
# What is a slip of the finger if it has numbers beside it: "x0.9", "'0.9", "O", "l0". Not "R2" or "O2".
_STRAY_KEY = re.compile(r"\S?\d*[.,]\d+\S?|[Ool]|[lI][0O]+|[^\w\s]\d+")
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
        if rows[-1] == row - 1 and shapes[row] == shapes[row - 1] and NUMERIC in shape and TEXT not in shape:
            rows.append(row)  # like the row of data above it, as nearly all of a long table is
            continue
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

    if not has_values:
        enough_for_header = len(texts) > 1 or len(columns) == 1
        if enough_for_header and _heads_these_columns(words, set_apart):
            return _Row.NEXT_TABLE
        if set_apart and _heads_other_columns(grid, row, texts, value_columns):
            return _Row.NEXT_TABLE

    # A note begins at the left: no number comes before its first text.
    leftmost = min(texts)
    if leftmost <= min(value_columns, default=columns.start):
        if _SUMMARY.match(texts[leftmost]):
            return _Row.NOTE
        if has_values and _STRAY_KEY.fullmatch(texts[leftmost]):
            return _Row.DATA
        if words and (set_apart or not has_values):
            return _Row.NOTE

    if has_values or in_place_of_values:
        return _Row.DATA
    return _Row.BLANK


def _heads_these_columns(words: list[str], set_apart: bool) -> bool:
    """Whether words in place of values are a new header: they follow a gap, or name a quantity."""
    return bool(words) and (set_apart or _name_a_quantity(words))


def _heads_other_columns(grid: Grid, row: int, texts: dict[int, str], value_columns: set[int]) -> bool:
    """Whether it names a quantity, over a number in a column that has held none: `X` under `T | K | 350`."""
    return any(
        column not in value_columns
        and kind_of(grid.cell(below, column)) == NUMERIC
        and parse_header(text).role
        for column, text in list(texts.items())[:_MOST_WORDS_LOOKED_UP]
        for below in (row + 1, row + 2)  # a line of units may come between
    )


def _is_word(text: str) -> bool:
    """Whether text is a real word, and not a faulty number such as "<0.01" or "#DIV/0!"."""
    if NEARLY_A_NUMBER.match(text) or _LOOK_ALIKE.fullmatch(text):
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


def cut_short_notes(block: Block) -> list[str]:
    """A warning if rows like the table's own go on below it, under text that may be only a remark."""
    grid, columns, last = block.grid, block.columns, block.rows[-1]
    own_places = _places_of_values(shape_within(grid, last, columns))
    lines_of_text: list[int] = []
    for row in range(last + 1, len(grid.shapes)):
        shape = shape_within(grid, row, columns)
        if not VALUE.search(shape):
            if TEXT in shape:
                lines_of_text.append(row)
            continue
        if not lines_of_text or _places_of_values(shape) != own_places:
            continue
        if _SUMMARY.match(grid.text(row, columns.start)):
            continue
        if any(_is_clear_header(grid, line, columns) for line in lines_of_text):
            return []
        return [
            f"Warning: the table ends at the text in {grid.row_name(lines_of_text[0])}, so the numbers from "
            f"{grid.row_name(row)} on are not used. If they belong to it, delete that text. "
            f'If not, choose the table with `range="{block.range}"`.'
        ]
    return []


def left_out_row_notes(block: Block) -> list[str]:
    """A note if the next line below the table would be one of its rows, but for a word in its first cell."""
    grid, columns, last = block.grid, block.columns, block.rows[-1]
    below = (row for row in range(last + 1, len(grid.shapes)) if shape_within(grid, row, columns))
    row = next(below, None)
    own_places = _places_of_values(shape_within(grid, last, columns))
    if row is None or len(own_places) < 2:
        return []
    if _places_of_values(shape_within(grid, row, columns)) != own_places[1:]:
        return []
    word = grid.text(row, columns[own_places[0]])
    label = parse_header(word)
    if not word or _SUMMARY.match(word) or label.role or label.unit:
        return []
    return [f'Left out: {grid.row_name(row)}, below the table, which has "{word}" in place of a number.']


def _places_of_values(shape: str) -> list[int]:
    return [value.start() for value in VALUE.finditer(shape)]


def _is_clear_header(grid: Grid, row: int, columns: range) -> bool:
    """Whether a line names quantities, like `T (K), k`, and has no other phrase, like `second day`."""
    texts = [text for column in columns[:_MOST_WORDS_LOOKED_UP] if (text := grid.text(row, column))]
    unknown = [text for text in texts if not (parse_header(text).role or parse_header(text).unit)]
    return len(unknown) < len(texts) and all(len(text.split()) == 1 for text in unknown)
