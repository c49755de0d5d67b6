"""Starting values, so that the user needs none.

The differential method is rough but needs no balance to be solved, so it can try thousands of values at once.
The readings are differenced into rates, the constants are drawn over many decades, and the best draws are
improved by least squares on the rates.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.lab.fitting.law import Law, Role
from levtool.lab.fitting.model import Constants, Model

_MOST_RATES = 120
_STEPS_IN_A_RUN = 6
_DRAWS = {"named": 400, "typed": 6000}
_IMPROVED = {"named": 3, "typed": 10}
_KEPT = 3
_NO_FIT = 30.0  # the miss where a law has no value: a factor of e^30


@dataclass(frozen=True, eq=False)
class RoughRates:
    """Rates with the law's variables at each, from differences of the readings."""

    law: Law
    variables: dict[str, Array]
    rates: Array

    def of_law(self, constants: dict[str, Array | float]) -> Array:
        return self.law.expression.evaluate({**constants, **self.variables}) * np.ones_like(self.rates)

    def misses(self, rates: Array) -> Array:
        """Much like ln(law/measured), but it passes smoothly through rates near zero."""
        small = 0.05 * np.quantile(np.abs(self.rates), 0.3)
        misses = np.arcsinh(rates / small) - np.arcsinh(self.rates / small)
        return np.asarray(np.nan_to_num(misses, nan=_NO_FIT, posinf=_NO_FIT, neginf=-_NO_FIT))


def starting_values(model: Model, law: Law, fixed: Constants) -> list[dict[str, float]]:
    """A few different sets of values for the law's free constants, the most promising first."""
    free = [name for name in law.roles if name not in fixed]
    rough = _rough_rates(model, law)
    if not free or not len(rough.rates):
        return [{name: law.usual.get(name, 1.0) for name in free}]
    kind = "named" if law.name else "typed"
    with np.errstate(all="ignore"):
        draws = _with_pre_exponentials(rough, _draws(rough, free, _DRAWS[kind]), fixed)
        draws = _scaled_to_fit(rough, draws, fixed)
        misfits = np.sum(rough.misses(rough.of_law({**fixed, **draws})) ** 2, axis=1)
        # The first draw holds the usual values. It is where a constant stays that the runs say nothing of.
        chosen = [0, *np.argsort(misfits)[: _IMPROVED[kind]]]
        starts = [{name: float(draws[name][index, 0]) for name in free} for index in chosen]
        improved = [_improved(rough, start, fixed) for start in starts]
    different: dict[float, dict[str, float]] = {}
    for misfit, values in improved:
        if not any(np.isclose(misfit, other, rtol=0.02, atol=1e-6) for other in different):
            different[misfit] = values
    best = [different[misfit] for misfit in sorted(different)[:_KEPT]]
    if law.name:
        best.insert(0, starts[0])  # noisy differences can lead far from a usual law that is right
    return best


def _rough_rates(model: Model, law: Law) -> RoughRates:
    with np.errstate(all="ignore"):
        if model.study.reactor is None:
            variables, rates = model.measured_variables(law), model.table[0]
        else:
            rows, extent, speed = _speeds(model)
            feeds, extent = model.feeds.taken(rows.astype(np.intp)), extent[:, np.newaxis]
            variables = {name: values[:, 0] for name, values in feeds.variables(law, extent).items()}
            rates = (speed[:, np.newaxis] / feeds.speed_per_rate(extent))[:, 0]
    usable = np.flatnonzero(np.isfinite(rates) & (rates != 0))
    usable = usable[:: len(usable) // _MOST_RATES + 1]
    return RoughRates(law, {name: values[usable] for name, values in variables.items()}, rates[usable])


def _speeds(model: Model) -> Array:
    """Three arrays: a row of the study, an extent, and dξ/dt there."""
    extent, start = model.measured_extent, (model.feeds.ca0 * model.feeds.x_in)[:, 0]
    if model.study.reactor == "cstr":
        inside = np.minimum(extent, 0.999 * model.feeds.ca0[:, 0])
        return np.array([np.arange(len(extent)), inside, (extent - start) / model.time])
    speeds = []
    for feed, row in enumerate(model.examples):
        rows = np.flatnonzero((model.feed_of_row == feed) & np.isfinite(extent) & (model.time > 0))
        rows = rows[np.argsort(model.time[rows])]
        if not len(rows):
            continue
        # A step shorter than this is mostly noise, as on the plateau of a reaction that is over.
        shortest = np.max(np.abs(extent[rows] - start[row])) / (_STEPS_IN_A_RUN + 1)
        last_time, last_extent = 0.0, start[row]
        direction = np.sign(np.sum(extent[rows] - start[row]))
        for time, reached in zip(model.time[rows], extent[rows], strict=True):
            if direction * (reached - last_extent) > shortest and time > last_time:
                speeds.append(
                    (row, (reached + last_extent) / 2, (reached - last_extent) / (time - last_time))
                )
                last_time, last_extent = time, reached
    return np.reshape(speeds, (-1, 3)).T


def _draws(rough: RoughRates, free: list[str], count: int) -> dict[str, Array]:
    """A column of values for each constant. The seed is fixed, so that a fit always gives the same result."""
    law, random = rough.law, np.random.default_rng(0)
    amounts = np.abs(np.concatenate([np.ones(0), *(rough.variables[name] for name in law.variables)]))
    decade = np.log10(np.median(amounts[amounts > 0])) if np.any(amounts > 0) else 0.0
    rate_decade = np.log10(np.median(np.abs(rough.rates)))
    draws = {}
    for name in free:
        role = law.roles[name]
        if role is Role.ORDER:
            values, usual = random.uniform(-1, 3, count), 1.0
        elif role is Role.ENERGY:
            values, usual = random.uniform(-50, 200, count), 0.0
        elif role is Role.EXPONENTIAL:
            values, usual = 10 ** random.uniform(-3, 5.5, count) * random.choice([1, 1, -1], count), 1e-3
        elif law.name:
            power = -1 if law.name == "langmuir-hinshelwood" else 1  # K is per concentration, and Km is one
            middle = 1.0 if law.name == "reversible" else power * decade
            values, usual = 10 ** random.normal(middle, 1 + abs(decade) / 2, count), 10**middle
        else:
            # A typed constant may be in any powers of the rate and the concentration.
            middle = decade * random.integers(-2, 3, count) + rate_decade * random.integers(-1, 2, count)
            values, usual = 10 ** random.normal(middle, random.choice([1, 1, 3], count)), 1.0
            values *= random.choice([1, -1], count, p=[0.85, 0.15])
        values[0] = law.usual.get(name, usual)
        draws[name] = values[:, np.newaxis]
    return draws


def _with_pre_exponentials(rough: RoughRates, draws: dict[str, Array], fixed: Constants) -> dict[str, Array]:
    """The draws, with each k0 of a k0*exp(-E/T) making up for the size of its exponential."""
    middles = {name: np.median(values) for name, values in rough.variables.items()}
    scaled = dict(draws)
    for name, exponential in rough.law.exponentials.items():
        if name in draws:
            scaled[name] = draws[name] / np.clip(
                exponential.evaluate({**fixed, **middles, **draws}), 1e-99, 1e99
            )
    return scaled


def _scaled_to_fit(rough: RoughRates, draws: dict[str, Array], fixed: Constants) -> dict[str, Array]:
    """The draws, with a constant such as k, that scales the whole rate, set to its best value."""
    factor = next((name for name in rough.law.factors if name in draws), None)
    if factor is None:
        return draws
    ratios = rough.rates / rough.of_law({**fixed, **draws, factor: np.ones_like(draws[factor])})
    is_usable = np.isfinite(ratios) & (ratios != 0)
    ratios = np.where(is_usable, ratios, 1)
    mean_log = np.sum(np.log(np.abs(ratios)), axis=1) / np.maximum(is_usable.sum(axis=1), 1)
    value = np.exp(np.clip(mean_log / rough.law.factors[factor], -600, 600))
    if rough.law.name is None:
        value *= np.where(np.median(ratios, axis=1) < 0, -1, 1)
    return draws | {factor: value[:, np.newaxis]}


def _improved(rough: RoughRates, start: dict[str, float], fixed: Constants) -> tuple[float, dict[str, float]]:
    """The least sum of squared misses near `start`, and the constants that give it."""
    roles = [rough.law.roles[name] for name in start]
    first = np.array(list(start.values()))
    on_log_scale = np.array([role in (Role.FACTOR, Role.COEFFICIENT) for role in roles])
    unit = np.where([role is Role.ENERGY for role in roles], 20, np.maximum(np.abs(first), 1e-3))

    def constants(steps: Array) -> dict[str, float]:
        values = np.where(on_log_scale, first * np.exp(steps), first + unit * steps)
        return dict(zip(start, map(float, values), strict=True))

    def misses(steps: Array) -> Array:
        # The slight pull towards the start keeps a constant there that these rates cannot tell.
        return np.concatenate([rough.misses(rough.of_law({**fixed, **constants(steps)})), 0.01 * steps])

    found = least_squares(misses, np.zeros(len(first)), method="lm", ftol=1e-4, max_nfev=40 * len(first))
    misfit = float(np.sum(found.fun[: len(rough.rates)] ** 2))
    if rough.law.name is None and any(
        constants(found.x)[name] < 0 for name in np.array(list(start))[on_log_scale]
    ):
        misfit = 1.1 * misfit + 1e-3  # of two that fit alike, the one without a negative constant comes first
    return misfit, constants(found.x)
