"""What cannot be fitted, each with its remedy."""

import numpy as np

from levtool.errors import LevtoolError, error_context, unknown
from levtool.lab.fitting.law import Law, Role
from levtool.lab.fitting.least_squares import LARGEST_ENERGY, Estimate
from levtool.lab.fitting.model import SIGNAL_END, Constants, Model
from levtool.units.numbers import listing


def require_known(fixed: Constants, laws: list[Law], has_k_at: bool) -> None:
    """Each fixed value must be of a parameter, and possible for it."""
    names = list(dict.fromkeys(name for law in laws for name in law.roles))
    for name, value in fixed.items():
        with error_context("`set`"):
            if name == SIGNAL_END and name not in names:
                raise LevtoolError("signal_end is not a constant of the law. Give it as `signal_end`.")
            if name not in names:
                raise unknown("a parameter of the law", name, names)
            if not np.isfinite(value):
                raise LevtoolError(f"{name} is {value}, but must be a number.")
            for law in laws:
                _require_possible(name, value, law, has_k_at)


def _require_possible(name: str, value: float, law: Law, has_k_at: bool) -> None:
    role = law.roles.get(name)
    if role is Role.ENERGY and abs(value) > LARGEST_ENERGY:
        raise LevtoolError(
            f"{name} is {value:g}, but it is in kJ/mol. Write it like {name}={value / 1000:g}."
        )
    if role is Role.FACTOR and law.k_at is not None and not has_k_at:
        raise LevtoolError(f'{name} changes with temperature. Say where it is {value:g}, like `k_at="300K"`.')
    if law.name is not None and (
        (role is Role.FACTOR and value <= 0) or (role is Role.COEFFICIENT and value < 0)
    ):
        raise LevtoolError(f"{name} is {value:g}, but must be above zero in {law.phrase}.")


def require_fittable(model: Model, law: Law, fixed: Constants) -> None:
    free = [name for name in law.roles if name not in fixed] + [SIGNAL_END] * model.fits_signal_end
    readings = len(model.measured) - sum(len(runs) for runs in model.starts.values())
    if readings < 1:
        raise LevtoolError("the runs have no reading after the start, so there is nothing to fit. Add some.")
    if readings < len(free):
        example = next(name for name in reversed(free) if name in law.roles)
        example = next((name for name in free if name in law.usual), example)
        raise LevtoolError(
            f"{listing(free)} cannot be found from {readings} reading{'s' * (readings > 1)}: each parameter "
            f"needs at least one. Add readings, or fix {len(free) - readings} of them, "
            f'like `set="{example}=1"`.'
        )
    if model.study.reactor is None:
        if not np.any(model.measured):
            raise LevtoolError(
                "every rate is zero, so there is no reaction to fit. Check the column of rates."
            )
        return
    moved = model.measured_extent - (model.feeds.ca0 * model.feeds.x_in)[:, 0]
    if not np.any(np.abs(moved) > 1e-12 * model.feeds.ca0[:, 0]):
        raise LevtoolError(
            "no reading differs from the feed, so there is no reaction to fit. Check the columns."
        )
    _require_a_start(model, law, fixed)
    _require_different_tank_runs(model, law, free)


def _require_different_tank_runs(model: Model, law: Law, free: list[str]) -> None:
    """A law with two steady states could pass through the scatter of repeats, and so seem determined."""
    if model.study.reactor != "cstr":
        return
    conditions = [model.feed_of_row, model.time]
    if model.study.temperature is not None:
        conditions.append(model.study.temperature)
    different = len(np.unique(np.column_stack(conditions), axis=0))
    if different < len(free):
        example = next((name for name in free if name in law.usual), free[0])
        raise LevtoolError(
            f"{listing(free)} cannot be found from repeats of {different} run{'s' * (different > 1)}: each "
            "parameter needs a run at its own space time or feed. Add such runs, or fix "
            f'{len(free) - different} of the parameters, like `set="{example}=1"`.'
        )


def _require_a_start(model: Model, law: Law, fixed: Constants) -> None:
    """A law such as k*CA*CP gives no reaction in a batch or a tube that is fed no P."""
    if model.study.reactor == "cstr":
        return
    constants = {name: 1.1 + index / 7 for index, name in enumerate(law.roles)} | {**fixed}
    course = model.feeds.taken(model.examples).course(law, constants)
    later = course.start + 0.01 * (course.highest - course.start)
    if not np.any(course.speed(course.start)) and np.any(course.speed(later)):
        raise LevtoolError(
            f"{law.phrase} gives no rate in any of the feeds, so the reaction would never start. "
            "Give the product that was in the feed, in a column or with `feed`, or choose another `law`."
        )


def require_a_ranking(model: Model, laws: list[Law], fixed: Constants) -> None:
    """AICc needs two readings more than all that is fitted, with each column's scatter."""
    simplest = min(len(law.roles.keys() - fixed.keys()) for law in laws) + model.fits_signal_end
    starts = sum(len(runs) for runs in model.starts.values())
    fewest = simplest + starts + len(np.unique(model.column)) + 2
    if len(model.measured) < fewest:
        raise LevtoolError(
            f'`law="auto"` needs at least {fewest} readings to compare laws, and there are '
            f"{len(model.measured)}. Add readings, or name a `law`."
        )


def require_values(estimate: Estimate) -> None:
    model = estimate.model
    failed = model.row[~np.isfinite(estimate.predicted)]
    if len(failed):
        raise LevtoolError(
            f"{model.study.places[failed[0]]}: {estimate.law.phrase} has no value there, with any constants "
            "that were tried. Look for a division by zero, or a root or logarithm of a negative number."
        )
