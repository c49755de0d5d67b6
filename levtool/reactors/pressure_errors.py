"""How the errors of a table's rates change the pressure, and through it the sizes.

A slower reaction needs more catalyst, which loses more pressure, which slows all that follows. With
y = y0/p^n, d the error in ln y0, and g = 1 + εX, the error in ln p at a fixed conversion is

    e(X) = [p_in^(n+2) e_in - α/2 ∫ g y0 d dX] / p^(n+2)

and a size, the sum of its terms w y, gains the error -n sum(w y e).
"""

from collections.abc import Callable

import numpy as np

from levtool.curves import Array
from levtool.curves.pressure_drop import PressureCurve
from levtool.reactors.sized import SizedStage


class PressureErrors:
    """Follows the error vector of ln p through a sequence. `of_sum` is that of the curve's uncertainty."""

    def __init__(self, of_sum: Callable[[Array, Array], Array], no_error: Array) -> None:
        self._of_sum = of_sum
        self._at_inlet = no_error  # at the inlet's conversion as we have it, on the stage's true path
        self._stage: SizedStage | None = None

    def enter(self, stage: SizedStage, x_error: Array) -> None:
        """Move on to the next stage, whose inlet's conversion has this error vector."""
        before, self._stage = self._stage, stage
        if before is not None:
            self._at_inlet = self._at_outlet(before) + _slope(before, before.x_out) * x_error
        self._at_inlet = self._at_inlet - _slope(stage, stage.x_in) * x_error

    def in_size(self, stage: SizedStage, x: Array, terms: Array) -> Array:
        """What the pressure adds to the error of a size, which is the sum of `terms` at rising `x`."""
        curve = stage.curve
        if not isinstance(curve, PressureCurve) or not curve.order:
            return 0 * self._at_inlet
        n, p = curve.order, curve.pressure_ratio(x)
        weighted = terms / p ** (n + 2)
        error = -n * curve.inlet.pressure_ratio ** (n + 2) * weighted.sum() * self._at_inlet
        if curve.drop:
            downstream = np.cumsum(weighted[::-1])[::-1] - weighted / 2
            error = error + n * self._of_sum(x, _losses(curve, x, terms) * downstream)
        return np.asarray(error)

    def _at_outlet(self, stage: SizedStage) -> Array:
        curve = stage.curve
        if (
            not isinstance(curve, PressureCurve)
            or not curve.drop
            or curve.order is None
            or not stage.converts
        ):
            return self._at_inlet
        x, weights = curve.points(stage.x_in, stage.x_out)
        lost = self._of_sum(x, _losses(curve, x, weights * curve.y(x)))
        power = curve.order + 2
        p_out = curve.pressure_ratio(np.asarray(stage.x_out))
        return np.asarray((curve.inlet.pressure_ratio**power * self._at_inlet - lost) / p_out**power)


def loses_pressure(stage: SizedStage) -> bool:
    return isinstance(stage.curve, PressureCurve) and stage.curve.drop > 0


def _losses(curve: PressureCurve, x: Array, terms: Array) -> Array:
    """The terms of α/2 ∫ g y0 dX."""
    assert curve.order is not None
    return np.asarray(curve.alpha / 2 * curve.swelling(x) * terms * curve.pressure_ratio(x) ** curve.order)


def _slope(stage: SizedStage, x: float) -> float:
    """d(ln p)/dX = -α g y/(2 p²), on a table."""
    curve, at = stage.curve, np.asarray(x)
    if not isinstance(curve, PressureCurve) or not curve.drop or curve.order is None or not stage.converts:
        return 0.0
    return float(-curve.alpha * curve.swelling(at) * curve.y(at) / (2 * curve.pressure_ratio(at) ** 2))
