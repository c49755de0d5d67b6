"""A fit as a stored law: the arguments of `tabulate` at one laboratory run's conditions, and its [fit]."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from levtool.curves.feed import Feed
from levtool.errors import LevtoolError
from levtool.formats.law import as_text
from levtool.kinetics.fitted import FitSummary, law_checksum
from levtool.kinetics.rate_law import mixture_of
from levtool.kinetics.stated import StatedKinetics
from levtool.kinetics.typed_law import TypedLaw
from levtool.lab.fitting.conditions import measured_ranges, typical_row
from levtool.lab.fitting.result import LawFit
from levtool.lab.fitting.study import Study
from levtool.units.numbers import exact, figures, listing
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit

_INERT = "inert"
_ROUNDING = 1e-9
_SAME_EPSILON = 0.005


@dataclass(frozen=True)
class StoredFit:
    """`settings` are the arguments of `tabulate`, and `law` is what they make."""

    settings: dict[str, Any]
    summary: FitSummary
    law: TypedLaw


def stored_fit(fit: LawFit) -> StoredFit:
    study = fit.study
    row = typical_row(study)
    stated, assumed = _stated(fit, row)
    law = _in_units_of_runs(stated, study)
    conditions = {"feed": as_text({name: each.written() for name, each in stated.feed.items()})}
    if stated.temperature is not None:
        conditions["temperature"] = f"{exact(stated.temperature)} K"
    if stated.pressure is not None and stated.pressure_unit is not None:
        conditions["pressure"] = _rounded(
            stated.pressure / stated.pressure_unit.si, stated.pressure_unit
        ).written()
    settings: dict[str, Any] = {
        "reaction": str(study.reaction),
        "law": law.expression.text,
        "set": dict(law.constants),
        "rate_unit": str(law.rate_unit),
    }
    if stated.gas:
        settings["gas"] = True
    errors, correlations = _errors(fit, law)
    name = study.run_names[study.run[row]]
    summary = FitSummary(
        standard_errors=errors,
        correlations=correlations,
        degrees_of_freedom=max(int(fit.degrees_of_freedom), 0),
        good=bool(fit.good),
        measured=measured_ranges(fit, law.variables),
        run=name if re.match(r"(?i)(the )?runs?\b", name) else f"run {name}".strip(),
        run_conditions=conditions,
        checksum=law_checksum(law),
        notes=(*_warnings(fit), *assumed),
    )
    return StoredFit(settings | conditions, summary, law)


def _stated(fit: LawFit, row: int) -> tuple[StatedKinetics, list[str]]:
    """The law at the conditions of one row, and what had to be assumed for that."""
    study = fit.study
    _require_units(study)
    temperature = None
    if study.temperature is not None:
        temperature = _rounded(study.temperature[row]).value
    amounts = {
        name: float(np.nan_to_num(each[row]))
        for name, each in (study.pressures or study.concentrations).items()
    }
    assumed = list(_complete_feed(amounts, study, row))
    stated = StatedKinetics(
        reaction=study.reaction,
        feed={name: _rounded(each, study.concentration_unit) for name, each in amounts.items()},
        gas=_is_gas(study),
        temperature=temperature,
        law=fit.expression,
        constants={name: float(each.value) for name, each in fit.parameters.items() if _is_in(name, fit)},
        rate_unit=study.rate_unit,
    )
    if study.pressures and study.pressure_unit is not None:
        total = sum(amounts.values())
        stated = replace(
            stated,
            feed={name: _rounded(each / total) for name, each in amounts.items()},
            pressure=total * study.pressure_unit.si,
            pressure_unit=study.pressure_unit,
        )
    return stated, assumed


def _require_units(study: Study) -> None:
    start = "a fitted law can size a reactor only in real units, and "
    if not (study.pressures or study.concentrations):
        raise LevtoolError(f'{start}these runs have no feed. Fit again with one, like `ca0="1 mol/L"`.')
    unit = study.pressure_unit if study.pressures else study.concentration_unit
    if study.rate_unit is None or unit is None:
        raise LevtoolError(
            f"{start}these runs lack some. Give each column its unit in its header, like t (min), "
            "CA (mol/L), pA (atm) or -rA (mol/L/min), and fit again."
        )
    if study.pressures and study.temperature is None:
        raise LevtoolError(
            "a law in partial pressures needs its temperature, to size a reactor. Fit again with it, like "
            '`temperature="600K"`.'
        )


def _is_gas(study: Study) -> bool:
    expands = study.epsilon is not None and bool(np.any(study.epsilon))
    return expands or bool(study.pressures) or any(each.kind == "pressure" for each in study.readings)


def _is_in(name: str, fit: LawFit) -> bool:
    return bool(re.search(_whole_word(name), fit.expression))


def _whole_word(name: str) -> str:
    return rf"(?<![\w.]){re.escape(name)}(?!\w)"


def _complete_feed(amounts: dict[str, float], study: Study, row: int) -> Iterator[str]:
    """Add to the `amounts` what a feed needs and the runs do not give. Yields what that assumes."""
    reaction = study.reaction
    first, change = reaction.first_reactant, reaction.change
    if not study.reaction_was_given and len(change) > 1:
        yield f'No reaction was given to the fit, so it is taken as "{reaction}". Correct that if it is not.'
    absent = [name for name in reaction.consumed if not amounts.get(name)]
    for name in absent:
        amounts[name] = amounts.get(first, 0.0) * change[name] / change[first]
    if absent:
        yield f"The runs do not say how much {listing(absent)} they had, so the law does not depend on it."
    epsilon = 0.0 if study.epsilon is None else float(study.epsilon[row])
    if not epsilon:
        return
    # ε = y_A0 δ, so the run's ε says how much gas there was in all.
    total = amounts[first] * reaction.mole_change / -change[first] / epsilon
    known = sum(amounts.values())
    if total > known * (1 + _SAME_EPSILON):
        amounts[_INERT] = amounts.get(_INERT, 0.0) + total - known
    elif total < known * (1 - _SAME_EPSILON):
        yield (
            f'Warning: the runs had epsilon = {figures(epsilon)}, which "{reaction}" cannot give. A design '
            "takes its change of volume from the reaction, so fit again with the right `reaction`."
        )


def _in_units_of_runs(stated: StatedKinetics, study: Study) -> TypedLaw:
    """A stored law has its concentrations in the units of its rate. If the runs had others, it converts."""
    law = _typed_law(stated)
    if study.concentration_unit is None:
        return law
    factor = law.concentration_unit.factor(study.concentration_unit)
    if abs(factor - 1) < _ROUNDING:
        return law
    text = law.expression.text
    for name, variable in law.variables.items():
        if variable.kind != "pressure":
            text = re.sub(_whole_word(name), f"({factor:.12g}*{name})", text)
    return _typed_law(replace(stated, law=text))


def _typed_law(stated: StatedKinetics) -> TypedLaw:
    law = mixture_of(stated, Feed()).law
    assert isinstance(law, TypedLaw)
    return law


def _errors(fit: LawFit, law: TypedLaw) -> tuple[dict[str, float], Mapping[tuple[str, str], float]]:
    """Standard errors and correlations of the law's constants. A signal's end has had its say in them."""
    places = {name: place for place, name in enumerate(fit.free) if name in law.constants}
    if fit.covariance is None or fit.degrees_of_freedom < 1:
        return {}, {}
    covariance = fit.covariance[np.ix_(list(places.values()), list(places.values()))]
    if not np.all(np.isfinite(covariance)) or any(fit.parameters[name].se is None for name in places):
        return {}, {}
    errors = np.sqrt(np.maximum(np.diag(covariance), 0))
    divisor = np.where(errors > 0, errors, 1.0)
    matrix = np.clip(covariance / divisor / divisor[:, None], -1, 1)
    pairs = combinations(enumerate(places), 2)
    correlations = {(one, other): float(matrix[row, column]) for (row, one), (column, other) in pairs}
    return dict(zip(places, errors.tolist(), strict=True)), correlations


def _warnings(fit: LawFit) -> list[str]:
    """All but that of a bad fit, which `good` carries."""
    warnings = [note.removeprefix("Warning: ") for note in fit.notes if note.startswith("Warning:")]
    return [
        f"Warning: from the fit: {each}"
        for each in warnings
        if not each.startswith(f"{fit.law} does not fit")
    ]


def _rounded(value: float, unit: Unit | None = None) -> Quantity:
    return Quantity(float(f"{value:.6g}"), unit)
