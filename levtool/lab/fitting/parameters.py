"""Each parameter with its error and interval, and a warning for those that the runs do not determine."""

import numpy as np
from scipy.special import stdtrit

from levtool.curves import Array
from levtool.lab.fitting.law import Role
from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.model import SIGNAL_END
from levtool.lab.fitting.parameter_units import units_of
from levtool.lab.fitting.result import FittedParameter
from levtool.units.numbers import listing
from levtool.units.unit import unit_text

_WIDEST_FACTOR = 5.0  # from a positive constant to the end of its interval
_NO_INTERVAL = 50.0  # ln of a factor that is not worth printing


def covariance_of(estimate: Estimate) -> Array | None:
    """s² (JᵀJ)⁻¹ of the free parameters, on their natural scale."""
    if estimate.degrees_of_freedom < 1:
        return None
    slopes = np.array([scale.slope(estimate.constants[name]) for name, scale in estimate.scales.items()])
    return np.asarray(estimate.variance * estimate.linearised.inverse * np.outer(slopes, slopes))


def parameters_of(estimate: Estimate) -> dict[str, FittedParameter]:
    """The interval is Student's, on the scale of the fit: that of a positive constant never reaches zero."""
    study = estimate.model.study
    units = units_of(estimate.law, estimate.constants, study)
    if SIGNAL_END in estimate.scales:
        signal = next(readings for readings in study.readings if readings.kind in ("signal", "pressure"))
        units[SIGNAL_END] = unit_text(signal.unit)
    errors = _errors(estimate)
    parameters = {}
    for name in dict.fromkeys([*estimate.law.roles, *estimate.scales]):
        value, error = float(estimate.constants[name]), errors.get(name)
        if error is None:
            parameters[name] = FittedParameter(
                value, None, None, None, units[name], name not in estimate.scales
            )
            continue
        scale, reach = estimate.scales[name], _student(estimate) * error
        low, high = sorted(scale.value(scale.z(value) + side * reach) for side in (-1, 1))
        parameters[name] = FittedParameter(value, abs(scale.slope(value)) * error, low, high, units[name])
    return parameters


def _student(estimate: Estimate) -> float:
    return float(stdtrit(max(estimate.degrees_of_freedom, 1), 0.975))


def _errors(estimate: Estimate) -> dict[str, float]:
    """The standard error of z, for each parameter that has one."""
    if estimate.degrees_of_freedom < 1:
        return {}
    errors = np.sqrt(estimate.variance * np.diag(estimate.linearised.inverse))
    return {
        name: float(error)
        for (name, scale), error, is_lost in zip(
            estimate.scales.items(), errors, estimate.linearised.is_lost, strict=True
        )
        if not is_lost and not (scale.is_log and _student(estimate) * error > _NO_INTERVAL)
    }


def undetermined(estimate: Estimate) -> list[str]:
    """The parameters that could be far from their fitted values, and fit the runs as well."""
    errors = _errors(estimate)
    names = []
    for name, is_lost in zip(estimate.scales, estimate.linearised.is_lost, strict=True):
        if name in errors:
            if _is_wide(estimate, name, _student(estimate) * errors[name]):
                names.append(name)
        elif is_lost or estimate.degrees_of_freedom > 0:
            names.append(name)
    return names


def _is_wide(estimate: Estimate, name: str, reach: float) -> bool:
    """`reach` is half of the interval of z."""
    law, scale = estimate.law, estimate.scales[name]
    z = scale.z(estimate.constants[name])
    role = law.roles.get(name)
    if role is Role.ORDER or role is None:
        return reach > 1 or min(abs(z - limit) for limit in scale.limits) < 1e-3
    if role is Role.ENERGY:
        return reach > max(1, abs(z) / 2)
    if not scale.is_log:
        return reach > abs(z)
    follows_others = name in law.exponentials or (role is Role.FACTOR and _has_free_exponents(estimate))
    if follows_others:
        return False  # k0 moves by decades with E, and k with an order, in any study: those are judged
    return bool(reach > np.log(_WIDEST_FACTOR))


def _has_free_exponents(estimate: Estimate) -> bool:
    roles = {estimate.law.roles.get(name) for name in estimate.scales}
    return bool(roles & {Role.ORDER, Role.ENERGY, Role.EXPONENTIAL})


def undetermined_notes(estimate: Estimate) -> list[str]:
    names = undetermined(estimate)
    if not names:
        return []
    # k is undetermined because another is, so it is that one which calls for a run.
    causes = [name for name in names if estimate.law.roles.get(name) is not Role.FACTOR] or names
    runs = list(dict.fromkeys(_helpful_run(estimate, name, causes) for name in causes))
    verb, them = ("is", "it") if len(names) == 1 else ("are", "one")
    remedy = f"fix {them} with `set`, if you know its value"
    if causes[-1] == SIGNAL_END:
        remedy = "give `signal_end`"
    return [
        f"Warning: {listing(names)} {verb} not determined by these runs: quite different values fit them as "
        f"well. Add {listing(runs)}; or {remedy}."
    ]


def _helpful_run(estimate: Estimate, name: str, others: list[str]) -> str:
    law, model = estimate.law, estimate.model
    role, first = law.roles.get(name), model.study.reaction.first_reactant
    if role is None:
        return "readings from the end of a run, when the signal has settled"
    if role is Role.ENERGY or (role is Role.EXPONENTIAL and "T" in law.expression.names):
        return "a run at a temperature well outside the others"
    if role is Role.FACTOR:
        return "readings at conversions between 20% and 80%"
    if law.name == "reversible":
        return "a run that comes close to equilibrium"
    species = law.species_beside(name) or first
    orders = [law.species_beside(each) for each in others if law.roles.get(each) is Role.ORDER]
    if role is Role.ORDER and len(set(orders)) > 1:
        return f"a run with another ratio of {listing([each or first for each in orders])}"
    if species not in model.study.reaction.reactants:
        return f"a run with {species} in the feed"
    return f"a run with {_more_or_less(estimate, name, species)} {species}"


def _more_or_less(estimate: Estimate, name: str, species: str) -> str:
    """A constant that compares with a concentration is found by runs on both sides of it."""
    law, amounts = estimate.law, estimate.model.feeds.amounts.get(species)
    if law.name is None or law.roles[name] is Role.ORDER or amounts is None:
        return "much more or much less"
    value = estimate.constants[name]
    turning_point = 1 / value if law.name == "langmuir-hinshelwood" else value
    return "much more" if turning_point > np.median(amounts) else "much less"
