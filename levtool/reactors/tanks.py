"""N equal tanks in series that together reach a conversion."""

import numpy as np

from levtool.curves import SAME, Array
from levtool.curves.curve import Curve
from levtool.reactors.kinds import tank_size
from levtool.reactors.steady import roots

_SHARES = np.union1d(np.geomspace(1e-15, 1, 200), np.linspace(0, 1, 200))


def equal_tanks(curve: Curve, a: float, b: float, count: int) -> tuple[float, list[float]]:
    """The size of each tank (the smallest that works) and their outlets.

    Going backwards needs no solving: a tank's inlet is X - V/y(X).
    """
    one = float(tank_size(curve, a, b))
    if count == 1 or b - a <= SAME:
        return one, [b] * count
    floor = max(a, curve.reach[0])

    def march(share: Array) -> list[Array]:
        outlets = [np.full_like(share, b)]
        for _ in range(count):
            outlets.append(outlets[-1] - share * one / curve.y(np.maximum(outlets[-1], floor)))
        return outlets[::-1]

    # With a zero rate at the inlet the march only creeps towards it, so a full-sized tank is the last resort.
    shares = roots(lambda share: (a - march(share)[0]) / (b - a), _SHARES) or [1.0]
    return shares[0] * one, [max(float(x), a) for x in march(np.asarray(shares[0]))[1:]]
