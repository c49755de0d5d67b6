"""What a stored table records about itself, besides its rows and its feed.

A table file has each as a comment, `# key = value`. The design workbook has each beside its label.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from levtool.curves.digits import Digits
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.options.parsers import kelvin

REACTION = "reaction"
RIGID = "rigid"
DEPENDS = "also depends on"
BASIS = "basis"
TEMPERATURE = "temperature"
ADIABATIC = "adiabatic"
FOLLOWS_LAW = "exact between rows"
FROM_FIT = "from a fit"
INVERTED = "inverted"
DECIMALS = "decimal places"
FIGURES = "significant figures"
LABELS = {
    REACTION: "Reaction",
    RIGID: "Constant volume",
    DEPENDS: "Rate also depends on",
    BASIS: "Basis species",
    TEMPERATURE: "Feed temperature",
    ADIABATIC: "Adiabatic",
    FOLLOWS_LAW: "Exact between rows",
    FROM_FIT: "From a fitted law",
    INVERTED: "Printed as reciprocals",
    DECIMALS: "Decimal places",
    FIGURES: "Significant figures",
}
WITHOUT_ITS_FIT = (
    "Warning: these rows come from a fitted law, but hold neither its errors nor the range of its runs, so "
    "an interval on them is too narrow. Save the fit as .toml, and use that."
)
_MOST_DIGITS = 300  # about the range of a float's exponent
# The rows that release 1's tabulate started from, as shares of the way to the reaction's end.
_CHOSEN_SHARES = np.concatenate([np.linspace(0, 0.9, 10), 1 - np.geomspace(0.05, 0.001, 6)])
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
    if table.basis:
        remarks[BASIS] = table.basis
    if table.temperature:
        remarks[TEMPERATURE] = f"{table.temperature:.12g} K"
    if table.adiabatic:
        remarks[ADIABATIC] = True
    if table.follows_law:
        remarks[FOLLOWS_LAW] = True
    if table.from_fit:
        remarks[FROM_FIT] = True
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
    temperature = None
    if TEMPERATURE in remarks and REACTION in remarks:  # without a reaction, it is a comment of the user's
        with error_context(f'"{TEMPERATURE}"'):
            temperature = kelvin(remarks[TEMPERATURE])
    table = replace(
        table,
        reaction=remarks.get(REACTION),
        rigid=remarks.get(RIGID, "").lower() in _YES,
        also_depends_on=remarks.get(DEPENDS),
    )
    if not table.exact:
        return table
    follows_law = remarks.get(FOLLOWS_LAW, "").lower() in _YES
    if BASIS not in remarks and FOLLOWS_LAW not in remarks:
        follows_law = _has_chosen_rows(table)
    return replace(
        table,
        basis=remarks.get(BASIS),
        temperature=temperature,
        adiabatic=remarks.get(ADIABATIC, "").lower() in _YES,
        follows_law=follows_law,
        from_fit=remarks.get(FROM_FIT, "").lower() in _YES,
    )


def condition_notes(table: RateTable) -> list[str]:
    """What a table that was saved from a rate law holds for."""
    notes = []
    if table.from_fit:
        notes.append(WITHOUT_ITS_FIT)
    if table.basis and table.basis != "A":
        notes.append(f"The basis is {table.basis}: X, -rA, C_A0 and F_A0 are those of {table.basis}.")
    if table.adiabatic:
        feed = f" at {table.temperature:g} K" if table.temperature else ""
        notes.append(f"The rates are adiabatic, from a feed{feed}, with no heat added or removed on the way.")
    elif table.temperature:
        notes.append(f"The rates are for {table.temperature:g} K, so the reactors are taken as isothermal.")
    return notes


def _has_chosen_rows(table: RateTable) -> bool:
    """Whether tabulate chose the rows, for a table that does not say so, as release 1's do not."""
    if table.x is None or len(table.x) < len(_CHOSEN_SHARES):
        return False
    last = float(np.max(table.x))
    for x_end in (last, last / _CHOSEN_SHARES[-1]):  # the end has no row if its rate is infinite
        gaps = abs(table.x[:, None] / x_end - _CHOSEN_SHARES).min(axis=0)
        if gaps.max() < 1e-7:
            return True
    return False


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
