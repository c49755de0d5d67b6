"""The digits of a column as they were typed, which its values no longer show: 0.0040 is finer than 0.004."""

import re
from itertools import compress

from levtool.curves.digits import MOST_FIGURES, Digits
from levtool.readers.tables.columns import Column, Mask
from levtool.units.numbers import plain

_MOST_LOOKED_AT = 2000  # rows, spread evenly over a longer table


def typed_digits(column: Column, kept: Mask) -> Digits | None:
    """The precision of the kept cells in the header's unit; None if their values say as much."""
    grid = column.block.grid
    rows = list(compress(column.block.rows, kept.tolist()))
    stride = 1 + len(rows) // _MOST_LOOKED_AT
    rows, values = rows[::stride], column.values[kept][::stride]
    cell_units = {grid.units.get((row, column.index)) for row in rows} - {None}
    if len(cell_units) > 1:
        return None
    texts = []
    for row, value in zip(rows, abs(values).tolist(), strict=True):
        cell = grid.cell(row, column.index)
        if isinstance(cell, str) and (figures := _typed_figures(cell, value)):
            texts.append(f"{value * column.header.factor:#.{figures - 1}e}")
    shown = Digits.of_values(values * column.header.factor)
    if shown is None:
        return None
    typed = shown.finest(Digits.of_text(texts))
    return None if typed == shown else typed


def _typed_figures(cell: str, value: float) -> int:
    """The significant figures of a number with a decimal mark; 0 if its text tells nothing more."""
    mantissa, *power = re.split("[eEdD×xX*]", plain(cell), maxsplit=1)
    digits = re.sub(r"\D", "", mantissa).lstrip("0")
    if not re.search("[.,]", mantissa) or not 0 < len(digits) <= MOST_FIGURES:
        return 0
    mark_separates_thousands = not power and float(digits) == value and not mantissa.endswith(".")
    if mark_separates_thousands:
        return 0
    return len(digits)
