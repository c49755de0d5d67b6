"""N equal tanks in series that together reach a conversion."""

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.errors import LevtoolError
from levtool.reactors.kinds import tank_size
from levtool.reactors.steady import roots

_WASHED_OUT = 1e-6
_SHARES = np.union1d(np.geomspace(1e-15, 1, 200), np.linspace(0, 1, 200))


def equal_tanks(curve: Curve, a: float, b: float, count: int) -> tuple[float, list[float]]:
    """The size of each tank (the smallest that works) and their outlets.

    Going backwards needs no solving: a tank's inlet is X - V/y(X).
    """
    one = float(tank_size(curve, a, b))
    if count == 1 or b - a <= X_TOLERANCE:
        return one, [b] * count
    floor = max(a, curve.reach[0])
    from_zero_rate = curve.rows.coordinates.x_onset is not None and floor > a

    def march(share: Array) -> list[Array]:
        outlets = [np.full_like(share, b)]
        for _ in range(count):
            outlets.append(outlets[-1] - share * one / curve.y(np.maximum(outlets[-1], floor)))
        return outlets[::-1]

    def miss(share: Array) -> Array:
        inlet, first = march(share)[:2]
        if not from_zero_rate:
            return (a - inlet) / (b - a)
        # Towards a zero rate the march only creeps, so the first tank's size is compared, and not its inlet.
        return share * one / tank_size(curve, a, np.maximum(first, floor)) - 1

    share = (roots(miss, _SHARES) or [1.0])[0]
    outlets = [max(float(x), a) for x in march(np.asarray(share))[1:]]
    if from_zero_rate and outlets[0] < a + _WASHED_OUT:
        raise LevtoolError(
            "the rate is zero at the inlet, "
            f"and with {count} equal tanks the first is on the edge of washout. "
            "Use fewer tanks, or a larger first one."
        )
    return share * one, outlets
