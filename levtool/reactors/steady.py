"""Conversion from size: every steady state of a vessel, and whether it is stable."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.reactors.kinds import Vessel

_TOUCH = 1e-9  # a relative miss this small is a hit
_POLISHED = 20  # roots refined at each end; a dense noisy table can have thousands between them
_JUMP = 0.02  # a hand rule's jumps make clusters of roots no wider than this


def roots(miss: Callable[[Array], Array], grid: Array, touches: bool = True) -> list[float]:
    """Every zero of `miss` on the grid's span, lowest first, with those that touch without crossing."""

    def at(x: float) -> float:
        return float(miss(np.asarray(x)))

    values = miss(grid)
    if touches:
        turns = [_turn(at, grid[k - 1], grid[k + 1], np.sign(values[k])) for k in _near_misses(values)]
        if turns:
            grid = np.union1d(grid, turns)
            values = miss(grid)
    signs = np.where(abs(values) <= _TOUCH, 0, np.sign(values))
    hits = np.flatnonzero(signs == 0)
    found = []
    for run in np.split(hits, np.flatnonzero(np.diff(hits) > 1) + 1) if len(hits) else []:
        # A wide run of hits is a continuum of states, and is reported by its ends.
        wide = grid[run[-1]] - grid[run[0]] > 1e-3
        found += list(grid[run[[0, -1]]]) if wide else [grid[run[np.argmin(abs(values[run]))]]]
    crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    for count, k in enumerate(crossings):
        polish = min(count, len(crossings) - 1 - count) < _POLISHED
        found.append(brentq(at, grid[k], grid[k + 1], xtol=1e-15) if polish else (grid[k] + grid[k + 1]) / 2)
    return sorted(map(float, found))


def _near_misses(values: Array) -> list[int]:
    """Grid points where `values` turns back so near zero that it may reach it between them."""
    before, here, after = abs(values[:-2]), abs(values[1:-1]), abs(values[2:])
    one_side = (np.sign(values[:-2]) == np.sign(values[1:-1])) & (
        np.sign(values[2:]) == np.sign(values[1:-1])
    )
    near = (here <= before) & (here <= after) & (here > _TOUCH) & (here < np.maximum(before, after) - here)
    index = np.flatnonzero(one_side & near) + 1
    return sorted(index.tolist(), key=lambda k: abs(values[k]))[:_POLISHED]


def _turn(miss: Callable[[float], float], low: float, high: float, side: float) -> float:
    best = minimize_scalar(
        lambda x: side * miss(x), bounds=(low, high), method="bounded", options={"xatol": 1e-12}
    )
    return float(best.x)


@dataclass(frozen=True)
class States:
    """The outlets that a vessel can have, lowest first, and whether more lie off each end of the table."""

    found: tuple[float, ...]
    below: bool = False
    beyond: bool = False

    def pick(self, curve: Curve, state: str) -> float:
        if not self.found or (self.below if state == "low" else self.beyond):
            raise curve.outside("its outlet conversion lies")
        return self.found[0 if state == "low" else -1]


def steady_states(curve: Curve, vessel: Vessel, a: float, size: float) -> States:
    """Solve size(a, b) = `size` for the outlet b."""
    low, high = curve.usable
    seed = curve.rows.coordinates.x_onset
    washout = (a,) if seed is not None and a < seed + X_TOLERANCE else ()
    if not vessel.back_mixed:
        if washout:
            return States(washout)
        curve.require(a, a)
    # The lowest outlet at which the vessel stays on the curve.
    start = max(a, low + (low - a) / vessel.recycle if vessel.recycle else low)
    if start >= high:
        done = a >= high and curve.runs_to_completion
        return States((a,) if done else washout, beyond=not done and not washout)

    def miss(b: Array) -> Array:
        return vessel.size(curve, a, b) / size - 1

    if curve.method.by_hand and not vessel.kind.mixed:
        grid = curve.grid(start, high, 33)
        # Simpson's rule jumps as the outlet reaches a row, so look just before each point too.
        found = roots(miss, np.union1d(grid, np.maximum(grid - 4 * X_TOLERANCE, start)), touches=False)
        found = [x for x, step in zip(found, np.diff(found, prepend=-1), strict=True) if step > _JUMP]
    else:
        found = roots(miss, curve.grid(start, high))
    first, last = miss(np.array([start, high]))
    beyond = bool(last < -_TOUCH)
    if not vessel.back_mixed and found:
        return States((found[0],))
    if beyond and curve.runs_to_completion:
        found, beyond = [*found, high], False
    return States((*washout, *found), bool(first > _TOUCH) and not washout, beyond)


def is_stable(curve: Curve, vessel: Vessel, a: float, b: float, size: float) -> bool:
    """The slope test: a state is stable if a higher outlet would need more size, and a lower one less."""
    low, high = curve.reach
    if b <= low + X_TOLERANCE and curve.rows.coordinates.x_onset is not None:
        return bool(vessel.size(curve, a, min(low + 1e-6 * (1 + 1 / (vessel.recycle or 1)), high)) > size)
    step = min(1e-6, (b - a) / 2, (high - b) / 2)
    if step < X_TOLERANCE:
        return True
    exact = curve.exact()
    under, at, over = vessel.size(exact, a, b + step * np.array([-1, 0, 1]))
    return bool(under < at < over)
