"""A column's cells as numbers. Whatever is not plainly a number or plainly missing is refused."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from itertools import compress

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import (
    EMPTY,
    ERROR_VALUE,
    GAP,
    NUMBER_CELL,
    NUMERIC,
    Cell,
    Grid,
    Percent,
    Uncalculated,
    kind_of,
)
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.headers import Header
from levtool.units.numbers import decimal_mark, figures, listing, plain, to_float

# Numbers that float() reads as anyone would: 1.234 is not among them, for it may be 1234.
_PLAIN = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", re.ASCII)
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class Column:
    """The values of one column, with NaN where a cell is empty or n/a."""

    block: Block
    index: int
    header: Header
    values: Array
    percents: Array  # 1 where the cell itself was a percentage, and so is a fraction now
    notes: tuple[str, ...]

    def place(self, k: int) -> str:
        return self.block.grid.place(self.block.rows[k], self.index)

    def refuse(self, wrong: "np.typing.NDArray[np.bool_]", what: str, rule: str) -> None:
        """Refuse the first cell that is `wrong`."""
        if wrong.any():
            k = int(np.argmax(wrong))
            cell = self.block.grid.text(self.block.rows[k], self.index)
            raise LevtoolError(f"{self.place(k)}: {what} is {cell}, but {rule}")

    @property
    def title(self) -> str:
        return f'"{self.header.text}"' if self.header.text else self.block.grid.column_name(self.index)


def read_column(block: Block, index: int, decimal: str | None, header: Header | None = None) -> Column:
    grid = block.grid
    values, percents = np.full(len(block.rows), np.nan), np.zeros(len(block.rows))
    doubtful: dict[int, str] = {}
    marks: set[str | None] = set()
    cells = [row[index] if index < len(row) else None for row in map(grid.rows.__getitem__, block.rows)]
    plainly = np.array([isinstance(cell, str) and bool(_PLAIN.fullmatch(cell)) for cell in cells])
    texts = list(map(str, compress(cells, plainly.tolist())))
    values[plainly] = list(map(float, texts))
    marks.add("." if "." in "".join(texts) else None)
    for k in np.flatnonzero(~plainly).tolist():
        row, cell = block.rows[k], cells[k]
        if isinstance(cell, float) and math.isfinite(cell):
            values[k], percents[k] = cell, isinstance(cell, Percent)
        elif (kind := kind_of(cell)) == NUMERIC and (found := NUMBER_CELL.fullmatch(plain(str(cell)))):
            percents[k] = bool(found[2])
            if _DOUBTFUL.fullmatch(found[1]):
                doubtful[k] = found[1]
                continue
            with error_context(grid.place(row, index)):
                values[k] = to_float(
                    found[1], decimal or ("," if re.match(r"[^.]*,\d+[eE×x*]", found[1]) else None)
                )
            values[k] /= 100 if found[2] else 1
            marks.add(decimal_mark(re.split("[eE×x*]", found[1])[0]))
        elif kind not in (EMPTY, GAP):
            raise LevtoolError(f"{grid.place(row, index)}: {fault_of(cell)}")
    notes = []
    if doubtful:
        k, digits = next(iter(doubtful.items()))
        with error_context(grid.place(block.rows[k], index)):
            mark = decimal or _settled(grid, set(doubtful.values()), marks - {None})
        for each, text in doubtful.items():
            values[each] = to_float(text, mark) / (100 if percents[each] else 1)
        if mark not in digits and not decimal:
            notes.append(
                f'"{digits}" is read as {figures(to_float(digits, mark), 7)}; --decimal says otherwise.'
            )
    if grid.units:
        values *= _unit_factors(block, index, values)
    column = Column(
        block, index, header or block.headers.get(index, Header()), values, percents, tuple(notes)
    )
    column.refuse(abs(values) > 1e100, "the number", "that is too large to be a measurement.")
    return column


def _unit_factors(block: Block, index: int, values: Array) -> Array:
    """What turns each cell that has its own unit, as `30 s` has, into the column's unit."""
    grid, header = block.grid, block.headers[index]
    units = [grid.units.get((row, index)) for row in block.rows]
    distinct = {unit for unit in units if unit}
    factors = np.ones(len(units))
    common = header.unit or next(filter(None, units), None)
    if common is None or not distinct:
        return factors
    for k, unit in enumerate(units):
        if unit is None and len(distinct | {common}) > 1 and abs(values[k]) > 0:
            fault = "this cell has no unit, and its column has several"
        elif unit and header.factor != 1:
            fault = f'this cell has its own unit, but "{header.text}" has a factor'
        elif unit is None or unit == common:
            continue
        elif unit.dimension != common.dimension or unit.kind == "temperature":
            fault = f"this cell is in {unit}, but its column is in {common}"
        else:
            factors[k] = unit.factor(common)
            continue
        raise LevtoolError(f"{grid.place(block.rows[k], index)}: {fault}. Give the column one unit.")
    return factors


def _settled(grid: Grid, doubtful: set[str], own: set[str | None]) -> str:
    """The decimal mark of numbers like 1,234: as in the rest of the column, or else of the sheet."""
    marks = own or grid.decimal_marks
    if len(marks) == 1:
        return str(next(iter(marks)))
    commas = sorted(digits for digits in doubtful if "," in digits)
    if not commas:
        return "."
    raise LevtoolError(
        f'"{commas[0]}" could be {commas[0].replace(",", "")} or {commas[0].replace(",", ".")}. '
        "Say which with --decimal point or --decimal comma."
    )


def fault_of(cell: Cell) -> str:
    """Why this cell is not a number, and what to do."""
    if isinstance(cell, Uncalculated):
        return f"the formula {cell} was never calculated. Open the file in a spreadsheet program and save it."
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return (
            f"this is a date or time ({str(cell).removesuffix(' 00:00:00')}), not a number. "
            "A spreadsheet turns "
            "entries like 9.10 into dates: format the cell as a number and type it again."
        )
    if ERROR_VALUE.match(str(cell)):
        return f"the cell holds the error {cell}. Mend its formula, or empty it to leave the row out."
    if re.search(r"\d ?(?:±|\+/?-)", str(cell)):
        return f'"{cell}" holds two numbers. Put the second in a column of its own, headed "sd".'
    return f'"{cell}" is not a finite number. Correct it, or empty the cell to leave the row out.'


def complete_rows(columns: list[Column], notes: list[str]) -> "np.typing.NDArray[np.bool_]":
    """Which rows have a number in each of these columns. The others get a note."""
    missing = np.isnan([column.values for column in columns])
    block = columns[0].block
    kept = ~missing.any(axis=0)
    if names := [block.grid.row_name(block.rows[k]) for k in np.flatnonzero(~kept)]:
        notes.append(f"Left out for an empty or n/a cell: {listing(names)}.")
    notes += [note for column in columns for note in column.notes]
    return np.asarray(kept)


def fractions_of(column: Column, notes: list[str]) -> Array:
    """A column of conversions as fractions, whether it holds fractions or percentages."""
    values, header = column.values * column.header.factor, column.header
    plain_cells = (column.percents == 0) & ~np.isnan(values)
    bare = values[plain_cells & (values != 0)]
    percent = header.percent
    if percent and len(bare) and bare.max() <= 1 and column.percents.any():
        percent = False
        notes.append(
            f"No cell under {column.title} exceeds 1, so they are read as fractions shown as percentages."
        )
    elif percent and len(bare) and bare.max() <= 1:
        notes.append(f"Warning: {column.title} is read as percentages, as it says, though none exceeds 1%.")
    elif not percent and len(bare) > 1 and bare.min() >= 1 and 5 <= bare.max() <= 100:
        percent = True
        notes.append(f"The conversions run up to {bare.max():g}, so they are read as percentages.")
    values = np.where(plain_cells & percent, values / 100, values)
    remedy = "Correct it." if percent else 'For percentages, name the column "X (%)".'
    column.refuse(values > 1 + 1e-12, "X", f"a conversion cannot exceed {'100%' if percent else 1}. {remedy}")
    return np.minimum(values, 1.0)


def scaled(column: Column, notes: list[str], flag: str | None = None) -> Array:
    """The values in the header's unit. A unit that is not understood is refused."""
    header = column.header
    if header.stray:
        remedy = f", or give it with {flag} or --column" if flag else ", or give the header with --column"
        raise LevtoolError(
            f"{column.block.grid.title}: "
            f'"{header.stray}" in the header {column.title} is not understood as a '
            f"unit. Write the unit in brackets, like (mol/L/s) or (10^-3 mol/L/s){remedy}."
        )
    if header.factor != 1:
        notes.append(f"The factor in {column.title} is read so: a cell of 1 means {header.factor:g}.")
    return column.values * header.unit_factor / header.name_factor
