"""A column's cells as numbers. Whatever is not plainly a number or plainly missing is refused."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import (
    EMPTY,
    ERROR_VALUE,
    GAP,
    NUMBER_CELL,
    NUMERIC,
    Cell,
    Percent,
    Uncalculated,
    kind_of,
)
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.headers import Header
from levtool.units.numbers import decimal_mark, figures, listing, plain, to_float

Mask = NDArray[np.bool_]  # true or false for each row of a table

# Numbers that float() reads as anyone would: 1.234 is not among them, for it may be 1234.
_PLAIN = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)\d++(?:\.\d++)?(?:[eE][-+]?\d++)?", re.ASCII)
# 1,234 and 1.234: the mark may be a decimal one, or separate the thousands.
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_COMMA_BEFORE_EXPONENT = re.compile(r"[^.]*,\d+[eE×x*]")  # in 1,234E-3 the comma can only be a decimal one
_LARGEST = 1e100


@dataclass(frozen=True, eq=False)
class Column:
    """The values of one column, with NaN where a cell is empty or n/a."""

    block: Block
    index: int
    header: Header
    values: Array
    is_percentage: Mask  # where the cell itself was a percentage, and so its value is a fraction
    notes: tuple[str, ...]

    def refuse(self, wrong: Mask, what: str, rule: str) -> None:
        """Refuse the first cell that is `wrong`, in the words "{what} is {cell}, but {rule}"."""
        if wrong.any():
            grid, row = self.block.grid, self.block.rows[int(np.argmax(wrong))]
            cell = grid.text(row, self.index)
            raise LevtoolError(f"{grid.place(row, self.index)}: {what} is {cell}, but {rule}")

    @property
    def title(self) -> str:
        if self.header.text:
            return f'"{self.header.text}"'
        return self.block.grid.column_name(self.index)


def read_column(block: Block, index: int, decimal: str | None, header: Header | None = None) -> Column:
    """A column's numbers, before any factor in its header. `decimal` is the decimal mark, if it is given."""
    reader = _NumberReader(block, index, decimal)
    values = reader.read()
    if block.grid.units:
        values *= _unit_factors(block, index, values)
    header = header or block.headers.get(index, Header())
    column = Column(block, index, header, values, reader.is_percentage, tuple(reader.notes))
    column.refuse(abs(values) > _LARGEST, "the number", "that is too large to be a measurement.")
    return column


class _NumberReader:
    """Reads one column. Numbers like 1,234 wait until the other cells have shown their decimal mark."""

    def __init__(self, block: Block, index: int, decimal: str | None) -> None:
        self.block, self.index, self.decimal = block, index, decimal
        self.values = np.full(len(block.rows), np.nan)
        self.is_percentage = np.zeros(len(block.rows), dtype=bool)
        self.marks_seen: set[str] = set()
        self.ambiguous: dict[int, str] = {}  # the digits, by their position in the column
        self.notes: list[str] = []

    def read(self) -> Array:
        rows = [self.block.grid.rows[row] for row in self.block.rows]
        cells = [row[self.index] if self.index < len(row) else None for row in rows]
        is_plain = self._read_plain_cells(cells)
        for position in np.flatnonzero(~is_plain).tolist():
            self._read_cell(position, cells[position])
        if self.ambiguous:
            self._read_ambiguous_cells()
        return self.values

    def _read_plain_cells(self, cells: list[Cell]) -> Mask:
        """Read at one go, for speed, the cells that need no care. Returns which those are."""
        all_texts = [cell if isinstance(cell, str) else "" for cell in cells]
        are_plain = list(map(bool, map(_PLAIN.fullmatch, all_texts)))
        texts = list(compress(all_texts, are_plain))
        is_plain = np.array(are_plain, dtype=bool)
        self.values[is_plain] = list(map(float, texts))
        if "." in "".join(texts):
            self.marks_seen.add(".")
        return is_plain

    def _read_cell(self, position: int, cell: Cell) -> None:
        if isinstance(cell, float) and math.isfinite(cell):
            self.values[position] = cell
            self.is_percentage[position] = isinstance(cell, Percent)
            return
        kind = kind_of(cell)
        if kind in (EMPTY, GAP):
            return
        found = NUMBER_CELL.fullmatch(plain(str(cell)))
        if kind != NUMERIC or found is None:
            raise LevtoolError(f"{self._place(position)}: {fault_of(cell)}")
        digits, percent_sign = found[1], found[2]
        self.is_percentage[position] = bool(percent_sign)
        if _AMBIGUOUS.fullmatch(digits):
            self.ambiguous[position] = digits
            return
        mark = self.decimal
        if not mark and _COMMA_BEFORE_EXPONENT.match(digits):
            mark = ","
        with error_context(self._place(position)):
            self._store(position, digits, mark)
        mantissa = re.split("[eE×x*]", digits)[0]
        if shown := decimal_mark(mantissa):
            self.marks_seen.add(shown)

    def _read_ambiguous_cells(self) -> None:
        first = min(self.ambiguous)
        with error_context(self._place(first)):
            mark = self.decimal or self._likely_mark()
        for position, digits in self.ambiguous.items():
            self._store(position, digits, mark)
        example = self.ambiguous[first]
        if not self.decimal and mark not in example:
            number = figures(to_float(example, mark), 7)
            self.notes.append(f'"{example}" is read as {number}; `decimal` says otherwise.')

    def _likely_mark(self) -> str:
        """The decimal mark of numbers like 1,234: as in the rest of the column, or else of the sheet."""
        marks = self.marks_seen or self.block.grid.decimal_marks
        if len(marks) == 1:
            return next(iter(marks))
        with_commas = [digits for digits in self.ambiguous.values() if "," in digits]
        if not with_commas:
            return "."
        example = min(with_commas)
        raise LevtoolError(
            f'"{example}" could be {example.replace(",", "")} or {example.replace(",", ".")}. '
            'Say which with `decimal="point"` or `decimal="comma"`.'
        )

    def _store(self, position: int, digits: str, mark: str | None) -> None:
        value = to_float(digits, mark)
        if self.is_percentage[position]:
            value /= 100
        self.values[position] = value

    def _place(self, position: int) -> str:
        return self.block.grid.place(self.block.rows[position], self.index)


def _unit_factors(block: Block, index: int, values: Array) -> Array:
    """What turns each cell that has its own unit, as `30 s` has, into the column's unit."""
    grid, header = block.grid, block.headers[index]
    units = [grid.units.get((row, index)) for row in block.rows]
    stated = [unit for unit in units if unit]
    factors = np.ones(len(units))
    if not stated:
        return factors
    column_unit = header.unit or stated[0]
    several = len({column_unit, *stated}) > 1
    for position, unit in enumerate(units):
        if unit is None and several and abs(values[position]) > 0:
            fault = "this cell has no unit, and its column has several"
        elif unit and header.factor != 1:
            fault = f'this cell has its own unit, but "{header.text}" has a factor'
        elif unit is None or unit == column_unit:
            continue
        elif unit.dimension != column_unit.dimension or unit.kind == "temperature":
            fault = f"this cell is in {unit}, but its column is in {column_unit}"
        else:
            factors[position] = unit.factor(column_unit)
            continue
        raise LevtoolError(f"{grid.place(block.rows[position], index)}: {fault}. Give the column one unit.")
    return factors


def fault_of(cell: Cell) -> str:
    """Why this cell is not a number, and what to do."""
    if isinstance(cell, Uncalculated):
        return f"the formula {cell} was never calculated. Open the file in a spreadsheet program and save it."
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return (
            f"this is a date or time ({str(cell).removesuffix(' 00:00:00')}), not a number. "
            "A spreadsheet turns entries like 9.10 into dates: format the cell as a number and type it again."
        )
    if ERROR_VALUE.match(str(cell)):
        return f"the cell holds the error {cell}. Mend its formula, or empty it to leave the row out."
    if re.search(r"\d ?(?:±|\+/?-)", str(cell)):
        return f'"{cell}" holds two numbers. Put the second in a column of its own, headed "sd".'
    return f'"{cell}" is not a finite number. Correct it, or empty the cell to leave the row out.'


def complete_rows(columns: list[Column], notes: list[str]) -> Mask:
    """Which rows have a number in each of these columns. The others get a note."""
    missing = np.isnan([column.values for column in columns])
    block = columns[0].block
    kept: Mask = np.asarray(~missing.any(axis=0))
    if not kept.all():
        names = [block.grid.row_name(row) for row in compress(block.rows, ~kept)]
        notes.append(f"Left out for an empty or n/a cell: {listing(names)}.")
    for column in columns:
        notes += column.notes
    return kept


def fractions_of(column: Column, notes: list[str]) -> Array:
    """A column of conversions as fractions, whether it holds fractions or percentages."""
    values = column.values * column.header.factor
    without_sign = ~column.is_percentage & ~np.isnan(values)
    if _are_percentages(column, values[without_sign & (values != 0)], notes):
        values[without_sign] /= 100
        rule = "a conversion cannot exceed 100%. Correct it."
    else:
        rule = 'a conversion cannot exceed 1. For percentages, name the column "X (%)".'
    column.refuse(values > 1 + 1e-12, "X", rule)
    return np.minimum(values, 1.0)


def _are_percentages(column: Column, numbers: Array, notes: list[str]) -> bool:
    """Whether these conversions, which are not zero and have no % sign of their own, are percentages."""
    if not column.header.percent:
        # A lone 1.4 is more likely a slip than 1.4%.
        if len(numbers) > 1 and numbers.min() >= 1 and 5 <= numbers.max() <= 100:
            notes.append(f"The conversions run up to {numbers.max():g}, so they are read as percentages.")
            return True
        return False
    if len(numbers) == 0 or numbers.max() > 1:
        return True
    if column.is_percentage.any():
        notes.append(
            f"No cell under {column.title} exceeds 1, so they are read as fractions shown as percentages."
        )
        return False
    notes.append(f"Warning: {column.title} is read as percentages, as it says, though none exceeds 1%.")
    return True


def scaled(column: Column, notes: list[str], unit_option: str | None = None) -> Array:
    """The values in the header's unit. A unit that is not understood is refused.

    `unit_option` is the option that gives this column's unit, if it has one.
    """
    header = column.header
    if header.unknown_unit:
        remedy = "give the header with `column`"
        if unit_option:
            remedy = f"give it with `{unit_option}` or `column`"
        raise LevtoolError(
            f'{column.block.grid.title}: "{header.unknown_unit}" in the header {column.title} is not '
            "understood as a unit. Write the unit in brackets, like (mol/L/s) or (10^-3 mol/L/s), "
            f"or {remedy}."
        )
    if header.factor != 1:
        notes.append(f"The factor in {column.title} is read so: a cell of 1 means {header.factor:g}.")
    return column.values * header.unit_factor / header.name_factor
