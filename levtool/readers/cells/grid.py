"""A sheet of cells, whatever kind of file it came from."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import zip_longest

from levtool.errors import LevtoolError
from levtool.units.numbers import NUMBER, decimal_mark, exact, plain
from levtool.units.unit import Unit, as_unit


class Percent(float):
    """A number in a cell formatted as a percentage. It is a fraction already."""


@dataclass(frozen=True)
class Uncalculated:
    """A formula that was saved without its value."""

    formula: str

    def __str__(self) -> str:
        return self.formula


Cell = object  # None, str, float, Percent, Uncalculated, bool, or a date or time

# What a cell holds, as one letter, so that a row's shape is a short string.
EMPTY, NUMERIC, GAP, TEXT, OTHER = ".", "n", "-", "t", "o"
NUMBER_CELL = re.compile(rf"'?({NUMBER}) ?(%?)")
CLOCK = re.compile(r"(?i)(\d{4}-\d\d-\d\d[ T])?(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)?")
ERROR_VALUE = re.compile(r"#(N/[AV]|[A-Z¡¿][A-Z/0¡¿]+[!?])|Err:\d+")
_SIMPLE = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_GAP = re.compile(r"(?i)-+|n[./]?[ad]\.?|none|null|missing|\?|<na>|(?-i:-?(?:nan|NaN|NAN))")
_NUMBER_AND_WORD = re.compile(rf"({NUMBER}) ?([^\W\d_].{{0,39}}|°.)")
_MOST_CELLS = 2_000_000
MAX_COLUMNS = 16_384  # as in Excel


def kind_of(cell: Cell) -> str:
    if isinstance(cell, str):
        if _SIMPLE.fullmatch(cell):
            return NUMERIC
        text = plain(cell)
        if not text:
            return EMPTY
        if NUMBER_CELL.fullmatch(text):
            return NUMERIC
        return GAP if _GAP.fullmatch(text) else OTHER if CLOCK.fullmatch(text) else TEXT
    if isinstance(cell, float):
        return NUMERIC if math.isfinite(cell) else OTHER
    if isinstance(cell, Uncalculated) and re.match(r"=-\s*r", cell.formula):
        return TEXT  # the header -rA, which a spreadsheet took for a formula
    return EMPTY if cell is None else OTHER


def number_and_unit(cell: Cell) -> tuple[str, Unit] | None:
    """The two parts of a cell such as `5 min`."""
    found = _NUMBER_AND_WORD.fullmatch(plain(cell)) if isinstance(cell, str) else None
    if found and (unit := _unit(found[2])):
        return found[1], unit
    return None


@lru_cache(maxsize=256)
def _unit(text: str) -> Unit | None:
    return as_unit(text)


def text_of(cell: Cell) -> str:
    """A cell as its author would read it."""
    return "" if cell is None else exact(cell) if isinstance(cell, float) else str(cell).strip()


def too_many_columns(name: str) -> LevtoolError:
    return LevtoolError(
        f"{name} has more than {MAX_COLUMNS:,} columns, which is the limit. "
        "Keep only the columns that are needed, and let a long table run down the page."
    )


def letters(column: int) -> str:
    """A column's name in a spreadsheet, from A for 0."""
    return (letters(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)


def column_index(name: str) -> int:
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(name.upper()))) - 1


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells, which may differ in length. `across` is set on a copy that is turned on its side."""

    rows: list[list[Cell]]
    name: str
    sheet: str | None = None
    hidden: bool = False
    delimiter: str | None = None
    code_page: str | None = None  # set when it had to be guessed
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # the workbook's defined names
    across: bool = False
    hidden_rows: frozenset[int] = frozenset()  # hidden or filtered out in the sheet
    units: dict[tuple[int, int], Unit] = field(default_factory=dict)  # of cells that were like "5 min"

    @cached_property
    def shapes(self) -> list[str]:
        return ["".join(map(kind_of, row)).rstrip(EMPTY) for row in self.rows]

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that the sheet's numbers prove."""
        cells = (plain(cell) for row in self.rows[:2000] for cell in row if isinstance(cell, str))
        return {
            mark for found in map(NUMBER_CELL.fullmatch, cells) if found and (mark := decimal_mark(found[1]))
        }

    def cell(self, row: int, column: int) -> Cell:
        return (
            self.rows[row][column]
            if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
            else None
        )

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
        return f"{letters(row)}{column + 1}" if self.across else f"{letters(column)}{row + 1}"

    def row_name(self, row: int) -> str:
        return f"column {letters(row)}" if self.across else f"row {row + 1}"

    def column_name(self, column: int) -> str:
        return f"row {column + 1}" if self.across else f"column {letters(column)}"

    @property
    def title(self) -> str:
        return self.name if self.sheet is None else f'{self.name}, sheet "{self.sheet}"'

    def place(self, row: int, column: int) -> str:
        if self.sheet is None:
            return f"{self.name}, row {(column if self.across else row) + 1} ({self.address(row, column)})"
        return f"{self.title}, cell {self.address(row, column)}"

    def turned(self) -> "Grid":
        """The sheet on its side, for tables that run across the page."""
        small = len(self.rows) * max(map(len, self.rows), default=0) <= _MOST_CELLS
        return replace(self, rows=list(map(list, zip_longest(*self.rows))) if small else [], across=True)

    def cropped(self, cells: str) -> "Grid":
        """The sheet with everything outside a range such as C65:E78 made empty."""
        found = re.fullmatch(
            r"([A-Za-z]{1,3})(\d*):([A-Za-z]{1,3})(\d*)", cells.replace("$", "").replace(" ", "")
        )
        if not found:
            raise LevtoolError(f'--range "{cells}" is not a range of cells. Write it like C65:E78.')
        left, right = sorted(map(column_index, (found[1], found[3])))
        top, bottom = sorted((int(found[2] or 1), int(found[4] or len(self.rows))))
        margin: list[Cell] = [None] * left
        rows = [
            margin + row[left : right + 1] if k >= top else [] for k, row in enumerate(self.rows[:bottom], 1)
        ]
        return replace(self, rows=rows)
