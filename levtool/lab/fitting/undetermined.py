"""The parameters that the runs do not determine, and the run that would."""

import numpy as np

from levtool.lab.fitting.law import Role
from levtool.lab.fitting.least_squares import Estimate, minimised
from levtool.lab.fitting.model import SIGNAL_END
from levtool.lab.fitting.parameters import Uncertainty
from levtool.lab.fitting.result import UNDETERMINED
from levtool.units.numbers import listing

_WIDEST_FACTOR = 5.0  # from a positive constant to the end of its interval
_FAR = 100.0  # a factor that stands for no limit at all
_NEARLY_LINEAR = 0.15  # half of an interval of ln(constant)
_MOST_READINGS_TO_PROFILE = 5000
_LITTLE_CONVERSION = 0.2


def unbounded(uncertainty: Uncertainty) -> list[str]:
    """The positive constants that fit as well at a hundred times their value, or at a hundredth of it.

    A standard error cannot show that. If a reaction is nearly over by the first reading, a smaller k is ruled
    out sharply, but a larger one is not.
    """
    estimate = uncertainty.estimate
    if len(estimate.residuals) > _MOST_READINGS_TO_PROFILE:
        return []
    allowed = estimate.sum_of_squares + uncertainty.student**2 * uncertainty.variance
    names = []
    for name, error in uncertainty.errors.items():
        is_suspect = estimate.scales[name].is_log and uncertainty.student * error > _NEARLY_LINEAR
        if is_suspect and not _follows_others(estimate, name):
            far = [estimate.holding(name, estimate.constants[name] * factor) for factor in (_FAR, 1 / _FAR)]
            if any(minimised(each, 1e-3, 20).sum_of_squares < allowed for each in far):
                names.append(name)
    return names


def undetermined(uncertainty: Uncertainty, without_limit: list[str]) -> list[str]:
    """The parameters that could be far from their fitted values, and fit the runs as well."""
    estimate = uncertainty.estimate
    names = []
    for name, is_lost in zip(estimate.scales, estimate.linearised.is_lost, strict=True):
        if name in uncertainty.errors:
            if name in without_limit or _is_wide(
                estimate, name, uncertainty.student * uncertainty.errors[name]
            ):
                names.append(name)
        elif is_lost or estimate.degrees_of_freedom > 0:
            names.append(name)
    return names


def _is_wide(estimate: Estimate, name: str, reach: float) -> bool:
    """`reach` is half of the interval of z."""
    scale, role = estimate.scales[name], estimate.law.roles.get(name)
    z = scale.z(estimate.constants[name])
    if role is Role.ORDER or role is None:
        return reach > 1 or min(abs(z - limit) for limit in scale.limits) < 1e-3
    if role is Role.ENERGY:
        return reach > max(1, abs(z) / 2)
    if scale.is_log:
        return reach > np.log(_WIDEST_FACTOR) and not _follows_others(estimate, name)
    # An interval may hold zero because the constant is known to be too small to matter.
    effect = reach * np.linalg.norm(estimate.linearised.slopes[:, list(estimate.scales).index(name)])
    return bool(reach > abs(z) and effect > 0.1 * np.linalg.norm(estimate.model.measured / estimate.spread))


def _follows_others(estimate: Estimate, name: str) -> bool:
    """In any study k0 moves by decades with E, and k with an order. It is those that are judged."""
    law = estimate.law
    roles = {law.roles.get(each) for each in estimate.scales}
    has_exponents = bool(roles & {Role.ORDER, Role.ENERGY, Role.EXPONENTIAL})
    return has_exponents and (name in law.exponentials or law.roles.get(name) is Role.FACTOR)


def undetermined_notes(estimate: Estimate, names: list[str]) -> list[str]:
    if not names:
        return []
    # Where k is undetermined because another is, it is that one which calls for a run.
    causes = [name for name in names if estimate.law.roles.get(name) is not Role.FACTOR] or names
    verb, them = ("is", "it") if len(names) == 1 else ("are", "one")
    remedy = f"fix {them} with `set`, if you know its value"
    if causes[-1] == SIGNAL_END:
        remedy = "give `signal_end`"
    note = f"Warning: {listing(names)} {verb} {UNDETERMINED} quite different values fit as well."
    if _are_one_constant(estimate, names):
        return [f"{note} The law holds them only together, so no run can part them. Fix one with `set`."]
    runs = _better_timing(estimate) or listing(
        list(dict.fromkeys(_helpful_run(estimate, name, causes) for name in causes))
    )
    return [f"{note} Add {runs}; or {remedy}."]


def _are_one_constant(estimate: Estimate, names: list[str]) -> bool:
    """Such as the a and b of a*b*CA."""
    return len(names) > 1 and all(name in estimate.law.factors for name in names)


def _better_timing(estimate: Estimate) -> str | None:
    """The readings that are missing, if all were taken too early or too late."""
    model = estimate.model
    if model.study.reactor is None or model.fits_signal_end:
        return None
    conversions = (model.measured_extent * model.feeds.conversion_per_extent[:, 0])[model.time > 0]
    course = model.feeds.course(estimate.law, estimate.constants)
    conversions = conversions / (course.highest * model.feeds.conversion_per_extent)[model.time > 0, 0]
    if not np.any(conversions > _LITTLE_CONVERSION):
        return "a run that goes on to a higher conversion"
    if not np.any(conversions < 0.9):
        return "readings at shorter times, before the reaction is nearly over"
    return None


def _helpful_run(estimate: Estimate, name: str, others: list[str]) -> str:
    law, model = estimate.law, estimate.model
    role, first = law.roles.get(name), model.study.reaction.first_reactant
    if role is None:
        return "readings from the end of a run, when the signal has settled"
    if role is Role.ENERGY or (role is Role.EXPONENTIAL and "T" in law.expression.names):
        return "a run at a temperature well outside the others"
    if role is Role.FACTOR:
        return "more readings where the rate is well above their scatter"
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
