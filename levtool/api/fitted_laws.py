"""A fitted law as the source of a design: its table, with what the fit says of it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from levtool.api.kinetics import tabulate
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, unknown
from levtool.formats.law import as_text, in_unit_of, settings_of
from levtool.kinetics.expression import with_r_by_name
from levtool.kinetics.fitted import FitSummary, law_checksum
from levtool.kinetics.measured_range import range_warnings
from levtool.kinetics.rate_law import LawTable
from levtool.kinetics.reaction import parse_pairs
from levtool.kinetics.typed_law import TypedLaw
from levtool.units.numbers import figures, listing
from levtool.units.quantity import parse_quantity

if TYPE_CHECKING:
    from levtool.lab.fitting.result import LawFit

_FIGURES = 6  # of a constant, as a design shows it
_USUAL_CONVERSION = 0.5  # as far as a law is checked, where no stage says how far it is used


def table_of_fit(fit: "LawFit") -> RateTable:
    """Just what saving the fit as a problem file, and opening that, would give."""
    from levtool.formats.fitted_law import stored_fit  # here, so that a file never waits for the laboratory

    stored = stored_fit(fit)
    return replace(with_fit(tabulate(**stored.settings), stored.summary), inputs=fit.inputs)


def with_fit(table: RateTable, fit: FitSummary) -> RateTable:
    """The table of a law, with the errors and the range of its fit."""
    assert isinstance(table, LawTable)
    law = table.mixture.law if table.mixture else None
    if not isinstance(law, TypedLaw):
        raise LevtoolError('its errors are those of constants in "set", so it needs a "law", and not "k".')
    fit = replace(fit, edited=fit.checksum not in (None, law_checksum(law)))
    if not fit.edited:
        for name in fit.standard_errors:
            if name not in law.constants:
                raise unknown("a constant of the law", name, law.constants)
        for name in fit.measured:
            if name != "T" and name not in law.variables:
                raise unknown("a variable of the law", name, ["T", *law.variables])
    notes = (*table.notes, *_notes(table, law, fit))
    constants = [f"{name} = {figures(value, _FIGURES)}" for name, value in law.constants.items()]
    written = ", ".join([with_r_by_name(str(replace(law, constants={}))), *constants])
    return replace(table, law=written, fit_summary=fit, from_fit=True, notes=notes)


def in_fitted_units(table: RateTable, fit: FitSummary) -> RateTable:
    """The table of a law whose pressure or feed was retyped in another unit, with those converted back.

    A typed law's variables take their units from these, but fitted constants hold in the units of the fit.
    """
    if fit.checksum is None or _is_as_fitted(table, fit):
        return table
    settings = settings_of(table)
    for name, (lowest, _) in fit.measured.items():
        if name.startswith("p") and "pressure" in settings:
            settings["pressure"] = in_unit_of(parse_quantity(settings["pressure"]), lowest)
        elif name.startswith("C"):
            amounts = parse_pairs(settings["feed"], "A=1mol/L,B=2mol/L")
            settings["feed"] = {
                species: in_unit_of(parse_quantity(amount), lowest) for species, amount in amounts.items()
            }
    converted = tabulate(**settings)
    return converted if _is_as_fitted(converted, fit) else table


def _is_as_fitted(table: RateTable, fit: FitSummary) -> bool:
    assert isinstance(table, LawTable)
    law = table.mixture.law if table.mixture else None
    return isinstance(law, TypedLaw) and law_checksum(law) == fit.checksum


def with_notes_on_feed(table: RateTable) -> RateTable:
    """The table of a fitted law, for a use that has no stages to check and gives no interval."""
    assert isinstance(table, LawTable)
    mixture, fit = table.mixture, table.fit_summary
    assert mixture is not None
    assert fit is not None
    x = np.linspace(0, _USUAL_CONVERSION * (table.equilibrium or 1), 3)
    temperature = mixture.adiabatic_line(x)
    if temperature is None and mixture.temperature is not None:
        temperature = np.full_like(x, mixture.temperature)
    notes = range_warnings(fit.measured, mixture, x, temperature, np.ones_like(x))
    notes.append(
        "This uses the fitted constants as they are. Only a design has an interval from their errors."
    )
    return replace(table, notes=(*table.notes, *notes))


def _notes(table: LawTable, law: TypedLaw, fit: FitSummary) -> Iterator[str]:
    if fit.edited:
        yield (
            "Warning: the law, a constant or a unit was edited after the fit, so the fit's errors no longer "
            "apply. To hold a constant at a value, fit again with `set`. To take the law as exact, delete "
            "what the file says of the fit."
        )
    if not fit.good:
        yield (
            "Warning: this law fitted its laboratory runs badly, so a result from it may be wrong by more "
            "than its interval. Fit another law."
        )
    yield from fit.notes
    if "X" in law.expression.names and table.limiting != law.reaction.first_reactant:
        yield (
            f"Warning: the law was fitted with X as the conversion of {law.reaction.first_reactant}, but at "
            f"this feed X is that of {table.limiting}. Write the law in concentrations, and fit again."
        )
    kept = {
        name: text
        for name, text in fit.run_conditions.items()
        if as_text(table.settings.get(name)).replace(" ", "") == text.replace(" ", "")
    }
    if kept:
        conditions = listing([f"{name} ({text})" for name, text in kept.items()])
        options = listing([f"`{name}`" for name in kept])
        yield f"The laboratory's {fit.run or 'run'} gives the {conditions}. Give the plant's with {options}."
