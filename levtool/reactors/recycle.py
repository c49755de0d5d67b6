"""The recycle ratio that makes a plug-flow reactor smallest, or lets it convert most."""

import numpy as np
from scipy.optimize import minimize_scalar

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.reactors.stages import MAX_RECYCLE
from levtool.reactors.steady import roots

_MIXED = 1000  # a best ratio above this means that a stirred tank is as good


def best_recycle(curve: Curve, a: float, b: float) -> tuple[float, float]:
    """The best ratio from a to b, and the size it gives, on the exact area.

    The size is (b - a) times the mean height from the mixed inlet to b, so the best inlet is the one
    with the lowest mean.
    """
    first, last = max(a, curve.usable[0]), b - (b - a) / (MAX_RECYCLE + 1)
    if last - first <= X_TOLERANCE:
        return 0.0, float(curve.y(b)) * (b - a)

    def mean(start: Array) -> Array:
        return curve.exact_area(start, b) / (b - start)

    grid = curve.grid(first, last, 65)
    means = mean(grid)
    # Of equally good ratios take the smallest: it needs the least pumping.
    k = int(np.argmax(means <= means.min() * (1 + 1e-9)))
    start = grid[k]
    if 0 < k < len(grid) - 1:
        bounds = grid[k - 1], grid[k + 1]
        start = minimize_scalar(
            lambda x: float(mean(x)), bounds=bounds, method="bounded", options={"xatol": 1e-11}
        ).x
    ratio = (start - a) / (b - start)
    return float(MAX_RECYCLE if ratio > _MIXED else ratio), float(mean(np.asarray(start))) * (b - a)


def best_recycle_for_size(curve: Curve, a: float, size: float) -> float:
    """The ratio at which a reactor of this size converts most."""
    low, high = max(a, curve.usable[0]), curve.usable[1]
    if high - low <= X_TOLERANCE:
        return 0.0

    def miss(outlets: Array) -> Array:
        return np.reshape([best_recycle(curve, a, b)[1] / size - 1 for b in outlets.flat], outlets.shape)

    reached = roots(miss, np.linspace(low, high, 41), touches=False)
    outlet = high if miss(np.asarray(high)) < 0 else reached[-1] if reached else low
    return best_recycle(curve, a, outlet)[0]
