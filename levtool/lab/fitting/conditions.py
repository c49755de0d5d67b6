"""The conditions at which a study tested its law: their range, and one run that is typical of them."""

from collections.abc import Mapping

import numpy as np
from scipy.constants import R

from levtool.curves import Array
from levtool.kinetics.typed_law import Variable
from levtool.lab.fitting.result import LawFit
from levtool.lab.fitting.study import Readings, Study
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, parse_unit

_WOBBLE = 2.0  # K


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
    ranges = {}
    if study.temperature is not None:
        ranges["T"] = _range(study.temperature, parse_unit("K"))
    for name, variable in variables.items():
        fed, unit = _as_fed(study, variable)
        if fed is None or unit is None:
            continue
        values = fed[variable.species]
        if study.reactor is not None and variable.kind != "feed concentration":
            values = np.concatenate([_at(study, fed, variable.species, x) for x in _conversions(fit)])
        if np.isfinite(values).any():
            ranges[name] = _range(values, unit)
    return ranges


def _as_fed(study: Study, variable: Variable) -> tuple[dict[str, Array] | None, Unit | None]:
    """Every species in each row's feed, as a pressure or a concentration like the variable; and the unit."""
    fed, unit = study.concentrations, study.concentration_unit
    if variable.kind == "pressure":
        fed, unit = study.pressures, study.pressure_unit
    if not fed and study.temperature is not None and study.pressure_unit and variable.kind != "pressure":
        unit = unit or parse_unit("mol/L")
        to_concentration = study.pressure_unit.si / (R * study.temperature) / unit.si
        fed = {name: each * to_concentration for name, each in study.pressures.items()}
    if not fed:
        return None, None
    return {variable.species: np.zeros(len(study.run)), **fed}, unit


def _conversions(fit: LawFit) -> list[Array]:
    """X at each row's outlet, and at its inlet unless all of the reactor is at its outlet."""
    study = fit.study
    outlets = [
        np.clip(_conversion(fit, *each), 0, 1) for each in zip(study.readings, fit.fitted, strict=True)
    ]
    if study.reactor == "cstr":
        return outlets
    return [*outlets, np.zeros(len(study.run)) if study.x_in is None else study.x_in]


def _conversion(fit: LawFit, readings: Readings, values: Array) -> Array:
    """The X at which these readings have these values; NaN if they cannot tell."""
    study = fit.study
    first, change = study.reaction.first_reactant, study.reaction.change
    epsilon = 0.0 if study.epsilon is None else study.epsilon
    with np.errstate(all="ignore"):
        if readings.kind == "conversion":
            return values
        if readings.kind == "concentration" and first in study.concentrations:
            species = readings.species or first
            made = change.get(species, 0.0) / -change[first] * study.concentrations[first]
            return np.asarray((values - study.concentrations.get(species, 0.0)) / (made - epsilon * values))
    return np.full(len(study.run), np.nan)


def _at(study: Study, fed: Mapping[str, Array], species: str, x: Array) -> Array:
    """C_j = (C_j0 + ν_j C_A0 X) / (1 + εX), and a partial pressure likewise."""
    first, change = study.reaction.first_reactant, study.reaction.change
    made = change.get(species, 0.0) / -change[first] * fed[first] * x
    epsilon = 0.0 if study.epsilon is None else study.epsilon
    return np.asarray(np.maximum(fed[species] + made, 0) / (1 + epsilon * x))


def _range(values: Array, unit: Unit) -> tuple[Quantity, Quantity]:
    lowest, highest = (float(f"{end:.5g}") for end in (np.nanmin(values), np.nanmax(values)))
    return Quantity(max(lowest, 0.0), unit), Quantity(max(highest, 0.0), unit)
