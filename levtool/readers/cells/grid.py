"""A sheet of cells, whatever kind of file it came from."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

from levtool.errors import LevtoolError
from levtool.readers.cells.stamps import CLOCK
from levtool.units.numbers import NUMBER, decimal_mark, exact, plain
from levtool.units.unit import Unit, as_unit


class Percent(float):
    """A number in a cell formatted as a percentage. It is a fraction already."""


class Suffixed(float):
    """A number in a cell whose format shows text after it, as 0.0 "kmol/h" does."""

    suffix = ""


@dataclass(frozen=True)
class Uncalculated:
    """A formula that was saved without its value."""

    formula: str

    def __str__(self) -> str:
        return self.formula


Cell = object  # None, str, float, Percent, Suffixed, Uncalculated, bool, or a date or time

# What a cell holds, as one letter, so that a row's shape is a short string: "tnn" is a label and two numbers.
EMPTY = "."
NUMERIC = "n"
GAP = "-"  # a mark for a missing value, such as n/a
TEXT = "t"
OTHER = "o"  # a date, a time, TRUE or FALSE, an infinity, or a formula without its value

MAX_COLUMNS = 16_384  # as in Excel
NUMBER_CELL = re.compile(rf"'?({NUMBER}) ?(%?)")  # 0.4, 40 %, or '0.4 as a spreadsheet marks text
ERROR_VALUE = re.compile(r"#(N/[AV]|[A-Z¡¿][A-Z/0¡¿]+[!?])|Err:\d+")  # #N/A, #DIV/0!, #¡VALOR!, Err:502
# Quick tests that most cells pass, and most rows once their cells are joined by a null character.
_PLAIN_NUMBER = re.compile(r"-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]++)?+")
_PLAIN_NUMBERS = re.compile(rf"{_PLAIN_NUMBER.pattern}(?:\0{_PLAIN_NUMBER.pattern})*+")
_GAP = re.compile(r"(?i)-+|n[./]?[ad]\.?|none|null|missing|\?|<na>|(?-i:-?(?:nan|NaN|NAN))")
_NUMBER_AND_WORD = re.compile(rf"({NUMBER}) ?([^\W\d_].{{0,39}}|°.)")  # 5 min, 25 °C
_RANGE = re.compile(
    r"(?P<left>[A-Za-z]{1,3})(?P<top>\d*):(?P<right>[A-Za-z]{1,3})(?P<bottom>\d*)"
)  # C5:E9, C:E
_MOST_CELLS_TO_TURN = 2_000_000


def kind_of(cell: Cell) -> str:
    """EMPTY, NUMERIC, GAP, TEXT or OTHER."""
    if cell is None:
        return EMPTY
    if isinstance(cell, str):
        return NUMERIC if _PLAIN_NUMBER.fullmatch(cell) else _kind_of_text(cell)
    if isinstance(cell, float) and math.isfinite(cell):
        return NUMERIC
    if isinstance(cell, Uncalculated) and re.match(r"=-\s*r", cell.formula):
        return TEXT  # the header -rA, which a spreadsheet took for a formula
    return OTHER


def _kind_of_text(cell: str) -> str:
    text = plain(cell)
    if not text:
        return EMPTY
    if NUMBER_CELL.fullmatch(text):
        return NUMERIC
    if _GAP.fullmatch(text):
        return GAP
    if ":" in text and CLOCK.fullmatch(text):
        return OTHER
    return TEXT


def _shape_of(row: list[Any]) -> str:
    try:
        if _PLAIN_NUMBERS.fullmatch("\0".join(row)):
            return NUMERIC * len(row)
    except TypeError:
        pass  # not every cell is text
    return "".join(map(kind_of, row)).rstrip(EMPTY)


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return kind_of(cell) == NUMERIC or number_and_unit(cell) is not None


def number_and_unit(cell: Cell) -> tuple[str, Unit] | None:
    """The two parts of a cell such as `5 min`."""
    if not isinstance(cell, str):
        return None
    found = _NUMBER_AND_WORD.fullmatch(plain(cell))
    if not found:
        return None
    number, word = found.groups()
    unit = as_unit(word)
    if unit is None:
        return None
    return number, unit


def text_of(cell: Cell) -> str:
    """A cell as its author would read it."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return exact(cell)
    return str(cell).strip()


def too_many_columns(name: str) -> LevtoolError:
    return LevtoolError(
        f"{name} has more than {MAX_COLUMNS:,} columns, which is the limit. "
        "Keep only the columns that are needed, and let a long table run down the page."
    )


def letters(column: int) -> str:
    """A column's name in a spreadsheet.

    >>> letters(0), letters(25), letters(26)
    ('A', 'Z', 'AA')
    """
    last_letter = chr(ord("A") + column % 26)
    if column < 26:
        return last_letter
    return letters(column // 26 - 1) + last_letter


def column_index(name: str) -> int:
    """The reverse of `letters`."""
    number = 0
    for letter in name.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells, which may differ in length. Rows and columns count from 0.

    `across` is set on a copy that is turned on its side. Places are still named as they are in the file.
    """

    rows: list[list[Cell]]
    name: str  # of the file
    sheet: str | None = None  # None for a text file
    hidden: bool = False
    delimiter: str | None = None  # of a text file
    code_page: str | None = None  # set when it had to be guessed
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # the workbook's defined names
    across: bool = False
    hidden_rows: frozenset[int] = frozenset()  # hidden or filtered out in the sheet
    hidden_columns: frozenset[int] = frozenset()
    units: dict[tuple[int, int], Unit] = field(default_factory=dict)  # of cells that were like "5 min"

    @cached_property
    def shapes(self) -> list[str]:
        """For each row, the kinds of its cells up to the last that is filled."""
        return [_shape_of(row) for row in self.rows]

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that the sheet's numbers prove."""
        marks = set()
        for row in self.rows[:2000]:
            for cell in row:
                mark = _decimal_mark_in(cell)
                if mark:
                    marks.add(mark)
        return marks

    def cell(self, row: int, column: int) -> Cell:
        """What a cell holds. Outside the sheet, that is None."""
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def text(self, row: int, column: int) -> str:
        return text_of(self.cell(row, column))

    def find(self, label: str) -> tuple[int, int] | None:
        """The row and column of the first cell near the top left that holds just this text."""
        return self._labels.get(label.lower())

    @cached_property
    def _labels(self) -> dict[str, tuple[int, int]]:
        places: dict[str, tuple[int, int]] = {}
        for row, cells in enumerate(self.rows[:3000]):
            for column, cell in enumerate(cells[:30]):
                if isinstance(cell, str):
                    places.setdefault(cell.strip().lower(), (row, column))
        return places

    def address(self, row: int, column: int) -> str:
        """A cell's name in the file, such as B3."""
        row, column = self._as_in_the_file(row, column)
        return f"{letters(column)}{row + 1}"

    def _as_in_the_file(self, row: int, column: int) -> tuple[int, int]:
        if self.across:
            return column, row
        return row, column

    def row_name(self, row: int) -> str:
        if self.across:
            return f"column {letters(row)}"
        return f"row {row + 1}"

    def column_name(self, column: int) -> str:
        if self.across:
            return f"row {column + 1}"
        return f"column {letters(column)}"

    @property
    def title(self) -> str:
        if self.sheet is None:
            return self.name
        return f'{self.name}, sheet "{self.sheet}"'

    def place(self, row: int, column: int) -> str:
        """A cell's place, for a message: `rates.csv, row 3 (B3)`, or `rates.xlsx, sheet "Lab", cell B3`."""
        address = self.address(row, column)
        if self.sheet is None:
            line, _ = self._as_in_the_file(row, column)
            return f"{self.name}, row {line + 1} ({address})"
        return f"{self.title}, cell {address}"

    def turned(self) -> "Grid":
        """The sheet on its side, for tables that run across the page. A very large one comes back empty."""
        width = max((len(row) for row in self.rows), default=0)
        if len(self.rows) * width > _MOST_CELLS_TO_TURN:
            return replace(self, rows=[], across=True)
        columns = [list(column) for column in zip_longest(*self.rows)]
        return replace(
            self, rows=columns, across=True, hidden_rows=self.hidden_columns, hidden_columns=self.hidden_rows
        )

    def cropped(self, cells: str) -> "Grid":
        """The sheet with everything outside a range such as C65:E78 made empty."""
        corners = _RANGE.fullmatch(cells.replace("$", "").replace(" ", ""))
        if not corners:
            raise LevtoolError(f'`range` "{cells}" is not a range of cells. Write it like C65:E78.')
        left, right = sorted([column_index(corners["left"]), column_index(corners["right"])])
        top, bottom = sorted([int(corners["top"] or 1), int(corners["bottom"] or len(self.rows))])
        margin: list[Cell] = [None] * left
        rows: list[list[Cell]] = []
        for number, row in enumerate(self.rows[:bottom], start=1):
            if number < top:
                rows.append([])
            else:
                rows.append(margin + row[left : right + 1])
        return replace(self, rows=rows)


def _decimal_mark_in(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None
    number = NUMBER_CELL.fullmatch(plain(cell))
    return decimal_mark(number[1]) if number else None
