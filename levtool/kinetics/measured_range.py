"""Whether a fitted law is used well outside the conditions of its laboratory runs."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.constants import R

from levtool.curves import Array
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.typed_law import TypedLaw, Variable
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, with_unit

Range = tuple[Quantity, Quantity]

# A modest step in T is half of the range that was measured, within these limits. All are in K.
_LEAST_STEP, _MOST_STEP = 10.0, 25.0
_SAME_TEMPERATURE = 2.0  # for a law whose constants do not follow T
# A modest step in a concentration or a pressure. A plant is expected to convert more than the runs did.
_TIMES_ABOVE, _TIMES_BELOW = 2.0, 3.0
# A product that is scarcer than in the runs counts only if that changes the forward rate by this share.
_PRODUCT_EFFECT = 0.25
_ROUNDING = 1e-9
_ADVICE = "The law may not hold there, and no interval allows for that. Add a run nearer to it."


def range_warnings(
    measured: Mapping[str, Range],
    mixture: Mixture,
    x: Array,
    temperature: Array | None,
    pressure_ratio: Array,
) -> list[str]:
    """Warnings for a law that is used at these conversions, each with its T (in K) and P/P0."""
    law = mixture.law
    assert isinstance(law, TypedLaw)
    warnings: list[str] = []
    if temperature is not None and "T" in measured:
        warnings += _of_temperature(measured["T"], temperature, law.depends_on_temperature)
    concentrations = mixture.concentrations(x, temperature, pressure_ratio)
    as_fed = mixture.stoichiometry.concentrations(np.zeros(1))
    scarcity_matters = _scarce_products_matter(measured, mixture, x, concentrations, temperature)
    outside: list[str] = []
    for name, variable in law.variables.items():
        in_si = concentrations[variable.species]
        if variable.kind == "feed concentration":
            in_si = as_fed[variable.species]
        if variable.kind == "pressure" and temperature is not None:
            in_si = in_si * R * temperature
        if name in measured:
            may_fall = _is_not_used_up(variable, law) and not scarcity_matters
            outside += _of_variable(name, variable, measured[name], in_si, may_fall)
    if outside:
        warnings.append(f"Warning: {'; '.join(outside)}. {_ADVICE}")
    return warnings


def _is_not_used_up(variable: Variable, law: TypedLaw) -> bool:
    """Whether it is of a product, or of a bystander such as an inhibitor."""
    return variable.kind != "feed concentration" and variable.species not in law.reaction.consumed


def _scarce_products_matter(
    measured: Mapping[str, Range],
    mixture: Mixture,
    x: Array,
    concentrations: Mapping[str, Array],
    temperature: Array | None,
) -> bool:
    """Whether the forward rate would differ much, were each product at the least that the runs had.

    A fresh feed has no product, while a laboratory tank always holds some. That is harmless where the product
    only drives the back reaction, but not where it inhibits or catalyses.
    """
    law = mixture.law
    assert isinstance(law, TypedLaw)
    as_in_the_runs = dict(concentrations)
    for name, variable in law.variables.items():
        if name in measured and _is_not_used_up(variable, law):
            least: Array | float = measured[name][0].si
            if variable.kind == "pressure" and temperature is not None:
                least = least / (R * temperature)
            as_in_the_runs[variable.species] = np.maximum(concentrations[variable.species], least)

    def forward_rate(composition: Mapping[str, Array]) -> Array:
        """The net rate, plus the back reaction: that is what remains without the first reactant."""
        without_a = {**composition, law.reaction.first_reactant: np.zeros_like(x)}
        back = np.fmax(-law.rate(mixture.stoichiometry, x, without_a, temperature), 0)
        return np.asarray(law.rate(mixture.stoichiometry, x, composition, temperature) + back)

    with np.errstate(all="ignore"):
        return not np.allclose(forward_rate(concentrations), forward_rate(as_in_the_runs), _PRODUCT_EFFECT, 0)


def _of_temperature(measured: Range, kelvin: Array, law_follows_it: bool) -> Iterator[str]:
    lowest, highest = (end.si for end in measured)
    step = _SAME_TEMPERATURE
    if law_follows_it:
        step = min(max((highest - lowest) / 2, _LEAST_STEP), _MOST_STEP)
    furthest = float(max(kelvin.min(), kelvin.max(), key=lambda each: max(lowest - each, each - highest)))
    if lowest - step - _ROUNDING <= furthest <= highest + step + _ROUNDING:
        return
    where = f"the temperature reaches {figures(furthest)} K, but the runs were at {_span(measured)}"
    if law_follows_it:
        yield f"Warning: {where}. {_ADVICE}"
    else:
        yield (
            f"Warning: {where}, and the law's constants do not follow it. "
            "Add runs at another temperature, and fit again."
        )


def _of_variable(
    name: str, variable: Variable, measured: Range, in_si: Array, may_fall: bool
) -> Iterator[str]:
    lowest, highest = measured
    assert lowest.unit is not None
    values = in_si / lowest.unit.si
    reached = []
    if not may_fall and values.min() * _TIMES_BELOW * (1 + _ROUNDING) < lowest.value:
        reached.append(f"falls to {with_unit(float(values.min()), lowest.unit, 3)}")
    if values.max() > _TIMES_ABOVE * (1 + _ROUNDING) * highest.to(lowest.unit):
        reached.append(f"reaches {with_unit(float(values.max()), lowest.unit, 3)}")
    if reached:
        yield f"the {variable.kind} {name} {' and '.join(reached)}, but the runs had {_span(measured)}"


def _span(measured: Range) -> str:
    lowest, highest = measured
    low, high = figures(lowest.value), figures(highest.to(lowest.unit))
    if low == high:
        return f"{low} {lowest.unit}"
    return f"{low} to {high} {lowest.unit}"
