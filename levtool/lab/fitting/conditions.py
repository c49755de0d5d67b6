"""The conditions at which a study tested its law: their range, and one run that is typical of them."""

from collections.abc import Mapping

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.typed_law import Variable
from levtool.lab.fitting.feeds import feeds_of
from levtool.lab.fitting.result import LawFit
from levtool.lab.fitting.study import Study
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, parse_unit

_WOBBLE = 2.0  # K


def require_real_conditions(study: Study) -> None:
    """Refuse to size a reactor from runs that lack a condition, and name the option that gives it."""
    if need := _missing_condition(study):
        raise LevtoolError(f"a fitted law can size a reactor only in real units, and {need}")


def _missing_condition(study: Study) -> str | None:
    a, unit = study.reaction.first_reactant, study.concentration_unit
    kinds = {each.kind for each in study.readings}
    if study.reactor is None:
        return None
    if unit is not None and unit.kind == "pressure":
        return 'pressures give no concentration without the temperature. Fit again like `temperature="500K"`.'
    if unit is None and not study.pressures and "concentration" not in kinds:
        need = f'these runs do not give C_{a}0 with a unit. Fit again with it, like `ca0="1 mol/L"`'
        if "pressure" in kinds:
            need += f', or with the `temperature` and the gas\'s proportions, like `feed="{a}=1,I=1"`'
        return f"{need}."
    if study.reactor != "batch" and study.time_unit is None:
        return (
            f"the runs' {study.time_title} has none. Give a unit to each column and option that it comes "
            'from, like tau (min) or `volume="1 L"`, and fit again.'
        )
    return None


def typical_row(study: Study) -> int:
    """A row that has every reactant, at the middle temperature, and of those the richest in A."""
    amounts = study.pressures or study.concentrations
    rows = len(study.run)
    lacking = np.zeros(rows)
    for name in study.reaction.consumed:
        if name in amounts:
            lacking += ~(amounts[name] > 0)
    from_middle = np.zeros(rows)
    if study.temperature is not None:
        distance = abs(study.temperature - np.median(study.temperature))
        from_middle = (distance - distance.min()) // _WOBBLE
    richness = amounts.get(study.reaction.first_reactant, np.zeros(rows))
    return int(np.lexsort((-richness, from_middle, lacking))[0])


def measured_ranges(fit: LawFit, variables: Mapping[str, Variable]) -> dict[str, tuple[Quantity, Quantity]]:
    """The range of T, and of each of the law's variables, in the mixture as it reacted."""
    study = fit.study
    feeds = feeds_of(study)
    # Measured rates are each of their row's own composition, and all of a stirred tank is at its outlet's.
    conversions = [np.zeros_like(feeds.x_in) if fit.conversions is None else fit.conversions[:, np.newaxis]]
    if study.reactor in ("batch", "pfr"):
        conversions.append(feeds.x_in)
    ranges = {}
    if study.temperature is not None:
        ranges["T"] = _range(study.temperature, parse_unit("K"))
    for name, variable in variables.items():
        values, unit = feeds.amounts[variable.species], study.concentration_unit
        if variable.kind != "feed concentration":
            values = np.hstack([feeds.amount(variable.species, x * feeds.ca0) for x in conversions])
        if variable.kind == "pressure":
            values, unit = values * feeds.pressure_ratio, study.pressure_unit
        if unit is not None:
            ranges[name] = _range(values, unit)
    return ranges


def _range(values: Array, unit: Unit) -> tuple[Quantity, Quantity]:
    lowest, highest = (float(f"{end:.5g}") for end in (np.nanmin(values), np.nanmax(values)))
    return Quantity(max(lowest, 0.0), unit), Quantity(max(highest, 0.0), unit)
