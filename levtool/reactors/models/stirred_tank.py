"""The continuous stirred tank, or mixed-flow reactor."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.roots import roots
from levtool.errors import LevtoolError
from levtool.reactors.models.base import ReactorModel
from levtool.reactors.models.working import Bracket, Fraction, Line, Notation, UnitName
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit

_WASHED_OUT = 1e-6  # a first tank that converts less than this
# The sizes that are tried for one of several equal tanks, as shares of a single tank's.
_SHARES = np.union1d(np.geomspace(1e-15, 1, 200), np.linspace(0, 1, 200))


class StirredTank(ReactorModel):
    label = "CSTR"
    options = ("n", "parallel", "state", "share", "T", "inlet", "max", "order")
    symbol = "tank"
    well_mixed = True

    def size(self, curve: Curve, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """V = F_A0 (X_out - X_in) / (-r_A at X_out): all of the tank is at its outlet's composition."""
        return curve.y(x_out) * np.subtract(x_out, x_in)

    def lowest_x(self, x_in: float, x_out: float) -> float:
        return x_out

    def points(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        return np.array([x_out]), np.array([x_out - x_in])

    def size_table(self, curve: Curve, inlets: Array, outlets: Array) -> Array:
        x_first = curve.usable[0]
        x_in = inlets[:, None]
        sizes = self.size(curve, x_in, np.maximum(outlets, x_first))
        return np.where((outlets >= x_first) & (outlets > x_in), sizes, np.inf)

    def equal_in_series(
        self, curve: Curve, x_in: float, x_out: float, count: int
    ) -> tuple[float, list[float]]:
        """The smallest size of `count` equal tanks that works, and their outlets.

        Going backwards from the target needs no solving: a tank's inlet is X - V/y(X). The size is the one
        for which that arrives at `x_in`.
        """
        single = float(self.size(curve, x_in, x_out))
        if count == 1 or x_out - x_in <= X_TOLERANCE:
            return single, [x_out] * count
        x_first = max(x_in, curve.reach[0])
        no_rate_at_inlet = curve.x_onset is not None and x_first > x_in

        def conversions(share: Array) -> list[Array]:
            """At the first inlet and then at each outlet, for tanks of this share of the single one."""
            x = [np.full_like(share, x_out)]
            for _ in range(count):
                x.append(x[-1] - share * single / curve.y(np.maximum(x[-1], x_first)))
            return x[::-1]

        def miss(share: Array) -> Array:
            inlet, first_outlet = conversions(share)[:2]
            if no_rate_at_inlet:
                # Towards a zero rate the steps back only creep, so the first tank's size is compared instead.
                return share * single / self.size(curve, x_in, np.maximum(first_outlet, x_first)) - 1
            return (x_in - inlet) / (x_out - x_in)

        share = min(roots(miss, _SHARES), default=1.0)
        outlets = [max(float(x), x_in) for x in conversions(np.asarray(share))[1:]]
        if no_rate_at_inlet and outlets[0] < x_in + _WASHED_OUT:
            raise LevtoolError(
                f"the rate is zero at the inlet, and with {count} equal tanks the first is on the edge of "
                "washout. Use fewer tanks, or a larger first one."
            )
        return share * single, outlets

    def profile(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        return np.array([0.0, 1.0]), np.full(2, x_out)

    def working(self, curve: Curve, x_in: float, x_out: float, notation: Notation) -> Iterator[Line]:
        symbol, height = notation.symbol, float(curve.y(x_out))
        yield symbol, "=", *notation.factors, notation.height, Bracket(("X_out", "-", notation.inlet))
        value = "=", figures(height, 5), UnitName(notation.unit)
        if notation.fa0 is None:
            yield notation.height, *value
        else:
            rate = 1 / float(curve.inverse_rate(np.asarray(x_out)))
            yield notation.height, "=", Fraction(notation.fa0, with_unit(rate, notation.rate_unit, 5)), *value
        width = Bracket((conversion_text(x_out), "-", conversion_text(x_in)))
        size = notation.factor * height * (x_out - x_in)
        yield symbol, "=", *notation.times_factor(), figures(height, 5), "x", width, *notation.result(size)
