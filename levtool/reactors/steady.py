"""Conversion from size: every steady state of a reactor, and whether it is stable."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.roots import TOUCH, roots
from levtool.reactors.models.base import ReactorModel

_JUMP = 0.02  # a hand rule's jumps make clusters of roots no wider than this
_PROBES = 8
_BESIDE_A_ROW = 4 * X_TOLERANCE  # a hand rule jumps within this distance of a break point


@dataclass(frozen=True)
class SteadyStates:
    """The outlets that a reactor can have, lowest first, and whether more lie off each end of the curve."""

    found: tuple[float, ...]
    below: bool = False
    beyond: bool = False

    def pick(self, curve: Curve, state: str) -> float:
        """The "low" or the "high" state. It is refused if that one is off the curve."""
        if state == "low":
            place, off_the_curve = 0, self.below
        else:
            place, off_the_curve = -1, self.beyond
        if off_the_curve or not self.found:
            raise curve.outside("its outlet conversion lies")
        return self.found[place]


def steady_states(
    curve: Curve, model: ReactorModel, x_in: float, size: float, known: float | None = None
) -> SteadyStates:
    """Solve the design equation, model.size(X_in, X_out) = `size`, for X_out. One root may be `known`."""
    # With no rate at the inlet, nothing need ever react: that state is washout.
    washout = (x_in,) if curve.never_starts_from(x_in) else ()
    if not model.back_mixed:
        if washout:
            return SteadyStates(washout)
        curve.require(x_in, x_in)
    lowest, highest = model.lowest_outlet(x_in, curve.usable[0]), curve.usable[1]
    if lowest >= highest:
        if x_in >= highest and curve.runs_to_completion:
            return SteadyStates((x_in,))
        return SteadyStates(washout, beyond=not washout)

    def excess(x_out: Array) -> Array:
        """How much more size these outlets need than there is, as a share."""
        return model.size(curve, x_in, x_out) / size - 1

    def where_to_look(grid: Array) -> Array:
        if curve.follows_law and not model.back_mixed:
            return _around_first_crossing(excess, grid)
        return grid

    if curve.method.by_hand and model.uses_rule:
        grid = curve.grid(lowest, highest, 33)
        # Simpson's rule jumps as the outlet reaches a row, so look just before each point too.
        grid = np.union1d(grid, np.maximum(grid - _BESIDE_A_ROW, lowest))
        found = _first_of_each_cluster(roots(excess, where_to_look(grid), touches=False))
        rows = curve.break_points[(curve.break_points >= lowest) & (curve.break_points <= highest)]
        found = [_snapped(x, rows) for x in found]
    else:
        found = roots(excess, where_to_look(curve.grid(lowest, highest)), known=known)
    if found and not model.back_mixed:
        return SteadyStates((found[0],))
    at_lowest, at_highest = excess(np.array([lowest, highest]))
    below = bool(at_lowest > TOUCH) and not washout
    size_to_spare = bool(at_highest < -TOUCH)
    if size_to_spare and curve.runs_to_completion:
        return SteadyStates((*washout, *found, highest), below)
    return SteadyStates((*washout, *found), below, beyond=size_to_spare)


def _around_first_crossing(excess: Callable[[Array], Array], grid: Array) -> Array:
    """The few points of a grid around the zero of a rising function, found without trying them all."""
    while len(grid) > 2 * _PROBES:
        places = np.linspace(0, len(grid) - 1, _PROBES).astype(int)
        above = np.flatnonzero(excess(grid[places]) > 0)
        first = max(above[0], 1) if len(above) else _PROBES - 1
        grid = grid[places[first - 1] : places[first] + 1]
    return grid


def _first_of_each_cluster(found: list[float]) -> list[float]:
    gaps = np.diff(found, prepend=-1)
    return [x for x, gap in zip(found, gaps, strict=True) if gap > _JUMP]


def _snapped(x: float, rows: Array) -> float:
    """The row that `x` is a hair from, or else `x`.

    A size that falls inside a jump of Simpson's rule has its root beside a row. The next stage must start
    exactly on that row, or its first step would be a sliver, or unequal to the others.
    """
    near = rows[(rows - _BESIDE_A_ROW <= x) & (x <= rows + _BESIDE_A_ROW)]
    return float(near[0]) if len(near) else x


def is_stable(curve: Curve, model: ReactorModel, x_in: float, x_out: float, size: float) -> bool:
    """The slope test: a state is stable if a higher outlet would need more size, and a lower one less."""
    low, high = curve.reach
    if curve.x_onset is not None and x_out <= low + X_TOLERANCE:
        # Washout is stable if even a trace of conversion needs more size than there is.
        trace = low + 1e-6 * (1 + 1 / (model.recycle or 1))
        return bool(model.size(curve, x_in, min(trace, high)) > size)
    step = min(1e-6, (x_out - x_in) / 2, (high - x_out) / 2)
    if step < X_TOLERANCE:
        return True
    for_less, for_this, for_more = model.size(curve.exact(), x_in, x_out + step * np.array([-1, 0, 1]))
    return bool(for_less < for_this < for_more)
