"""Every root of a function on a range. A reactor of given size can have several."""

from collections.abc import Callable

import numpy as np

from levtool.curves import Array

TOUCH = 1e-9  # a relative miss this small is a hit
_MOST_POLISHED = 20  # at each end; a dense noisy table can have thousands of roots between them
_CONTINUUM = 1e-3  # a run of hits wider than this is not one root


def roots(
    miss: Callable[[Array], Array], grid: Array, touches: bool = True, known: float | None = None
) -> list[float]:
    """Every zero of `miss` on the grid's span, lowest first.

    The grid must be fine enough to show each turn of `miss`. With `touches`, the zeros that it touches
    between two grid points without crossing are found too. A zero that is `known` is not sought again.
    """

    def miss_at(x: float) -> float:
        return float(miss(np.asarray(x)))

    values = miss(grid)
    if touches:
        turns = [_turn(miss_at, grid[k - 1], grid[k + 1], np.sign(values[k])) for k in _near_misses(values)]
        if turns:
            grid = np.union1d(grid, turns)
            values = miss(grid)
    signs = np.where(abs(values) <= TOUCH, 0, np.sign(values))
    found = _on_the_grid(grid, values, np.flatnonzero(signs == 0))
    crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    for count, k in enumerate(crossings):
        if known is not None and grid[k] <= known <= grid[k + 1]:
            found.append(known)
        elif min(count, len(crossings) - 1 - count) < _MOST_POLISHED:
            found.append(_crossing(miss_at, grid[k], grid[k + 1]))
        else:
            found.append((grid[k] + grid[k + 1]) / 2)
    return sorted(map(float, found))


def _on_the_grid(grid: Array, values: Array, hits: "np.typing.NDArray[np.intp]") -> list[float]:
    """The roots among grid points that hit zero.

    A wide run of them is a continuum, and gives its two ends.
    """
    if not len(hits):
        return []
    found = []
    for run in np.split(hits, np.flatnonzero(np.diff(hits) > 1) + 1):
        if grid[run[-1]] - grid[run[0]] > _CONTINUUM:
            found += [grid[run[0]], grid[run[-1]]]
        else:
            found.append(grid[run[np.argmin(abs(values[run]))]])
    return found


def _near_misses(values: Array) -> list[int]:
    """Grid points where `values` turns back so near zero that it may reach it between them."""
    before, here, after = abs(values[:-2]), abs(values[1:-1]), abs(values[2:])
    signs = np.sign(values)
    on_one_side = (signs[:-2] == signs[1:-1]) & (signs[2:] == signs[1:-1])
    turns_back = (here <= before) & (here <= after)
    near_zero = (here > TOUCH) & (here < np.maximum(before, after) - here)
    places = np.flatnonzero(on_one_side & turns_back & near_zero) + 1
    return sorted(places.tolist(), key=lambda k: abs(values[k]))[:_MOST_POLISHED]


def _crossing(miss: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(miss, low, high, xtol=1e-15))


def _turn(miss: Callable[[float], float], low: float, high: float, side: float) -> float:
    """Where `miss`, which has the sign `side`, comes nearest to zero."""
    from scipy.optimize import minimize_scalar

    best = minimize_scalar(
        lambda x: side * miss(x), bounds=(low, high), method="bounded", options={"xatol": 1e-12}
    )
    return float(best.x)
