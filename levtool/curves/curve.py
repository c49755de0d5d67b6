"""The Levenspiel curve y(X): its height anywhere, its area by any rule, and where it may be used."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.interpolation import INTERPOLATIONS
from levtool.curves.method import Method
from levtool.curves.quadrature import HAND_RULES, Antiderivative, gauss_points
from levtool.curves.rows import Rows
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text

# Real tables often start just above zero. A first row up to here is extended back to the inlet.
NEAR_INLET = 0.05
T = TypeVar("T")
_HALVINGS = 0.5 ** np.arange(1, 31)


@dataclass(frozen=True, eq=False)
class Curve:
    """y = scale / ((-r_A)(1 + expansion X)). For a flow reactor the scale is F_A0; for a batch, C_A0."""

    rows: Rows
    method: Method = field(default_factory=Method)
    scale: float = 1.0
    expansion: float = 0.0
    extrapolate: bool = False

    @cached_property
    def inverse_rate(self) -> Callable[[Array], Array]:
        return self._shared("curve", lambda: INTERPOLATIONS[self.method.interp](self.rows))

    def y(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        height = self.scale * self.inverse_rate(x)
        return height / (1 + self.expansion * x) if self.expansion else height

    def area(self, a: ArrayLike, b: ArrayLike) -> Array:
        """The area from a to b by the method's rule."""
        if not self.method.by_hand:
            return self.exact_area(a, b)
        pairs = np.broadcast(a, b)
        rules = (self.points(low, high) for low, high in pairs)
        return np.reshape([weights @ self.y(x) for x, weights in rules], pairs.shape)

    def exact_area(self, a: ArrayLike, b: ArrayLike) -> Array:
        return self.scale * self._antiderivative(np.asarray(a, dtype=float), np.asarray(b, dtype=float))

    def nodes(self, a: float, b: float) -> Array:
        """The stage's two ends, with the rows between them or the method's equally spaced points."""
        if self.method.points:
            return np.linspace(a, b, self.method.points)
        return _between(self.rows.break_points, a, b)

    def points(self, a: float, b: float) -> tuple[Array, Array]:
        """The points and weights that the rule uses from a to b."""
        if self.method.by_hand:
            return HAND_RULES[self.method.rule](self.nodes(a, b))
        return gauss_points(_between(self._antiderivative.edges, a, b))

    def with_method(self, method: Method) -> "Curve":
        return self if method == self.method else replace(self, method=method)

    def exact(self) -> "Curve":
        """The same curve, with the exact area in place of a hand rule."""
        return self._exact if self.method.by_hand else self

    @cached_property
    def _exact(self) -> "Curve":
        return self.with_method(Method(interp=self.method.interp))

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The widest range on which the curve is positive, whether or not the table covers it."""
        knots, coordinates = self.rows.break_points, self.rows.coordinates
        low = (
            self._positive_until(knots[0], min(knots[0], 0))
            if coordinates.x_onset is None
            else coordinates.x_onset + X_TOLERANCE
        )
        top = min(coordinates.x_equilibrium - X_TOLERANCE, 1)
        return float(low), float(top if self.rows.ends_at_zero else self._positive_until(knots[-1], top))

    @cached_property
    def usable(self) -> tuple[float, float]:
        """The range on which the curve may be used."""
        if self.extrapolate:
            return self.reach
        first, last = self.rows.break_points[[0, -1]]
        low, high = self.reach
        return low if first <= NEAR_INLET + X_TOLERANCE else max(first, low), min(last, high)

    @property
    def runs_to_completion(self) -> bool:
        """Whether the usable range ends because the reaction does, and not because the table does."""
        return self.is_end(self.usable[1])

    def is_end(self, x: float) -> bool:
        """Whether the reaction can go no further than `x`."""
        return x >= min(self.rows.coordinates.x_equilibrium, 1) - 2 * X_TOLERANCE

    def require(self, low: float, high: float) -> None:
        """Refuse to use the curve from `low` to `high` where the table does not allow it."""
        coordinates = self.rows.coordinates
        if high > coordinates.x_equilibrium - X_TOLERANCE / 2 and (
            self.rows.ends_at_zero or self.extrapolate
        ):
            raise LevtoolError(
                f"X = {conversion_text(high)} cannot be reached: the rate is zero at X = "
                f"{conversion_text(coordinates.x_equilibrium)}, so the reactor would be infinite. Aim below that."
            )
        if coordinates.x_onset is not None and low < coordinates.x_onset + X_TOLERANCE / 2:
            raise LevtoolError(
                f"the rate is zero at X = {conversion_text(coordinates.x_onset)}, "
                "so the reaction never starts and the "
                "reactor would be infinite. Begin with a cstr, add recycle, or start higher with --from."
            )
        for x in (high, low):
            if not self.usable[0] - X_TOLERANCE <= x <= self.usable[1] + X_TOLERANCE:
                raise self.outside(f"X = {conversion_text(x)} is")

    def outside(self, subject: str) -> LevtoolError:
        """The error for something that lies outside the usable range."""
        if self.extrapolate:
            low, high = map(conversion_text, self.reach)
            return LevtoolError(
                f"{subject} where the extrapolated curve is no longer positive: it holds from X = {low} to "
                f"{high}. Add rows, or use --interp auto."
            )
        low, high = map(conversion_text, self.rows.break_points[[0, -1]])
        return LevtoolError(
            f"{subject} outside the table, which covers X = {low} to {high}. Add rows, or pass "
            "--extrapolate to continue the curve."
        )

    def grid(self, low: float, high: float, even: int = 257) -> Array:
        """Conversions from `low` to `high`, close enough together to find every turn of the curve."""
        inside = _between(self.rows.break_points, low, high)
        rows = inside[:: 1 + len(inside) // (4 * even)]
        thirds = [rows[:-1] + np.diff(rows) * share for share in (1 / 3, 2 / 3)]
        ends = (high - low) * _HALVINGS[4::2]
        return np.unique(
            np.concatenate([np.linspace(low, high, even), rows, *thirds, low + ends, high - ends])
        )

    def _positive_until(self, start: float, end: float) -> float:
        if self.inverse_rate(np.asarray(end)) > 0:
            return end
        zero = brentq(
            lambda x: float(np.sign(self.inverse_rate(np.asarray(x)))), start, end, xtol=X_TOLERANCE / 10
        )
        return float(zero + np.sign(start - end) * 1e-6)

    @cached_property
    def _antiderivative(self) -> Antiderivative:
        """Of the curve with a scale of 1."""

        def integrated() -> Antiderivative:
            low, high = self.reach
            ends = (high - low) * _HALVINGS
            edges = np.concatenate([_between(self.rows.break_points, low, high), high - ends, low + ends])
            anchor = self.rows.x[np.argmax(self.rows.rate)]
            return Antiderivative(replace(self, scale=1.0).y, np.unique(edges), anchor)

        return self._shared((type(self), self.expansion), integrated)

    def _shared(self, name: object, work: Callable[[], T]) -> T:
        if (key := (self.method.interp, name)) not in self.rows.fitted:
            self.rows.fitted[key] = work()
        found: T = self.rows.fitted[key]
        return found


def _between(values: Array, a: float, b: float) -> Array:
    """a, the sorted `values` that lie strictly between, and b."""
    first, last = np.searchsorted(values, [a + X_TOLERANCE, b - X_TOLERANCE])
    return np.concatenate([[a], values[first:last], [b]])
