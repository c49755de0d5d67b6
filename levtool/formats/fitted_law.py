"""A fit as a stored law: the arguments of `tabulate` at one laboratory run's conditions, and its [fit]."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from levtool.curves.feed import Feed
from levtool.errors import LevtoolError
from levtool.formats.law import as_text
from levtool.kinetics.fitted import FitSummary, law_checksum
from levtool.kinetics.rate_law import mixture_of
from levtool.kinetics.reaction import Reaction
from levtool.kinetics.stated import StatedKinetics
from levtool.kinetics.typed_law import TypedLaw
from levtool.lab.fitting.conditions import measured_ranges, require_real_conditions, typical_row
from levtool.lab.fitting.result import BAD_FIT, LawFit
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
    require_real_conditions(study)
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
        "reaction": str(stated.reaction),
        "law": law.expression.text,
        "set": dict(law.constants),
        "rate_unit": str(law.rate_unit),
    }
    if stated.gas:
        settings["gas"] = True
    errors, correlations = _errors(fit, law)
    name, _, _ = study.run_names[study.run[row]].partition(": ")  # the run's conditions follow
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
    amounts = {name: each for name, each in amounts.items() if each or name not in study.reaction.change}
    epsilon = 0.0 if study.epsilon is None else float(study.epsilon[row])
    reaction = study.reaction
    assumed = _add_missing_reactants(amounts, reaction)
    if not study.reaction_was_given:
        reaction = _with_expansion(fit, amounts, epsilon)
        if _is_gas(study) or len(reaction.reactants) > 1:
            assumed.append(f'The fit was given no reaction, so the law was saved with "{reaction}".')
    assumed += _add_inert(amounts, reaction, epsilon)
    stated = StatedKinetics(
        reaction=reaction,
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


def _add_missing_reactants(amounts: dict[str, float], reaction: Reaction) -> list[str]:
    """A feed needs every reactant. One that the runs do not give is fed in the reaction's own ratio."""
    first, change = reaction.first_reactant, reaction.change
    absent = [name for name in reaction.consumed if not amounts.get(name)]
    for name in absent:
        amounts[name] = amounts.get(first, 0.0) * change[name] / change[first]
    if not absent:
        return []
    return [f"The runs do not say how much {listing(absent)} they had, so the law does not depend on it."]


def _with_expansion(fit: LawFit, amounts: Mapping[str, float], epsilon: float) -> Reaction:
    """The made-up reaction, with as much product as gives this ε = y_A0 δ to a feed without inerts."""
    reaction = fit.study.reaction
    first = reaction.first_reactant
    if not epsilon or len(reaction.products) != 1:
        return reaction
    (product,) = reaction.products
    mole_change = epsilon * sum(amounts.values()) / amounts[first] * reaction.reactants[first]
    made = _rounded(sum(reaction.reactants.values()) + mole_change).value
    is_in_law = any(_is_in(prefix + product, fit) for prefix in ("C", "C_", "p", "p_"))
    if is_in_law or made <= 0:
        return reaction
    return replace(reaction, products={product: made})


def _add_inert(amounts: dict[str, float], reaction: Reaction, epsilon: float) -> list[str]:
    """ε = y_A0 δ, so a run's ε says how much gas it had in all. Warns if no amount of inert would do."""
    if not epsilon:
        return []
    first = reaction.first_reactant
    total = amounts[first] * reaction.mole_change / -reaction.change[first] / epsilon
    known = sum(amounts.values())
    if total < known * (1 - _SAME_EPSILON):
        return [
            f'Warning: the runs had epsilon = {figures(epsilon)}, which "{reaction}" cannot give. A design '
            "takes its change of volume from the reaction, so fit again with the right `reaction`."
        ]
    if total > known * (1 + _SAME_EPSILON):
        amounts[_INERT] = amounts.get(_INERT, 0.0) + total - known
    return []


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
    return [f"Warning: from the fit: {each}" for each in warnings if BAD_FIT not in each]


def _rounded(value: float, unit: Unit | None = None) -> Quantity:
    return Quantity(float(f"{value:.6g}"), unit)
