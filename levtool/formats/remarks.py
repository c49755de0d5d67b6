"""What a stored table records about itself, besides its rows and its feed.

A table file has each as a comment, `# key = value`. The design workbook has each beside its label.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from levtool.curves.digits import Digits
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError

REACTION = "reaction"
RIGID = "rigid"
DEPENDS = "also depends on"
INVERTED = "inverted"
DECIMALS = "decimal places"
FIGURES = "significant figures"
LABELS = {
    REACTION: "Reaction",
    RIGID: "Constant volume",
    DEPENDS: "Rate also depends on",
    INVERTED: "Printed as reciprocals",
    DECIMALS: "Decimal places",
    FIGURES: "Significant figures",
}
_MOST_DIGITS = 300  # about the range of a float's exponent
_YES = ("yes", "true", "1")

Remarks = dict[str, str | int | bool]


def remarks_of(table: RateTable) -> Remarks:
    """Only what the rows do not say by themselves."""
    remarks: Remarks = {}
    if table.reaction:
        remarks[REACTION] = table.reaction
    if table.rigid:
        remarks[RIGID] = True
    if table.also_depends_on:
        remarks[DEPENDS] = table.also_depends_on
    if _rounds_alike(table, replace(table, digits=None, inverted=False)):
        return remarks
    if table.inverted:
        remarks[INVERTED] = True
    if table.digits and not _rounds_alike(table, replace(table, digits=None)):
        remarks[DECIMALS] = table.digits.decimals
        remarks[FIGURES] = table.digits.figures
    return remarks


def restored(table: RateTable, remarks: Mapping[str, str]) -> RateTable:
    """The table as its rows were read, with what the `remarks` add."""
    if remarks.get(INVERTED, "").lower() in _YES:
        # The digits of the stored rates are those of a division, and say nothing.
        table = replace(table, inverted=True, digits=None)
    if DECIMALS in remarks and FIGURES in remarks:
        decimals = _whole_number(remarks, DECIMALS, lowest=-_MOST_DIGITS)
        figures = _whole_number(remarks, FIGURES, lowest=1)
        digits = Digits(decimals, figures)
        table = replace(table, digits=digits.finest(table.digits))
    return replace(
        table,
        reaction=remarks.get(REACTION),
        rigid=remarks.get(RIGID, "").lower() in _YES,
        also_depends_on=remarks.get(DEPENDS),
    )


def _rounds_alike(one: RateTable, other: RateTable) -> bool:
    """Whether both give their rates the same rounding error, and so the same intervals."""
    return bool(np.allclose(one.rounding(), other.rounding(), rtol=1e-6, atol=1e-10))


def _whole_number(remarks: Mapping[str, str], key: str, lowest: int) -> int:
    text = remarks[key].removesuffix(".0")
    is_short_integer = text.removeprefix("-").isdecimal() and len(text) <= 4
    if not is_short_integer or not lowest <= int(text) <= _MOST_DIGITS:
        raise LevtoolError(
            f'"{key}" is "{text}", but it must be a whole number from {lowest} to {_MOST_DIGITS}. '
            "Correct it, or delete that line."
        )
    return int(text)
