"""The methods that a student may fairly use, all evaluated at once.

Sizes here are for a curve of scale 1, so that students with different feeds share them.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import simpson

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.method import Method
from levtool.curves.quadrature import HAND_RULES
from levtool.curves.table_curve import TableCurve
from levtool.reactors.models.base import ReactorModel

_INTERPS = ("auto", "linear", "linear-rate")
# Simpson's rule on the rows as scipy.integrate.simpson has it: parabolas through uneven steps.
_SCIPY = "scipy"
_RULES = (
    ("auto", None),
    ("trapezoid", None),
    ("simpson", None),
    (_SCIPY, None),
    *(("simpson", n) for n in (3, 4, 5)),
)


@dataclass(frozen=True)
class Valid:
    rule: str
    points: int | None
    interp: str

    @property
    def is_simpson(self) -> bool:
        return self.rule in ("simpson", _SCIPY)

    def meets(self, demanded: Method) -> bool:
        rule = "simpson" if self.is_simpson else self.rule
        return rule == demanded.rule and demanded.points in (None, self.points)

    def __str__(self) -> str:
        if self.rule == _SCIPY:
            return "scipy's " + str(Method("simpson", None, self.interp))
        return str(Method(self.rule, self.points, self.interp))


class _Inverted(TableCurve):
    """The curve of someone who plotted -r_A where its reciprocal belongs."""

    def y(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        return np.asarray(self.scale / self.inverse_rate(x) / (1 + self.expansion * x))


class Methods:
    """The valid methods on one table, with the problem's `own` among them. The first is `auto` on `auto`."""

    def __init__(self, curve: TableCurve, own: tuple[Method, ...], inverted: bool = False) -> None:
        self._arguments = curve, own
        interps = list(dict.fromkeys([*_INTERPS, *(method.interp for method in own)]))
        self._rules = list(dict.fromkeys([*_RULES, *((method.rule, method.points) for method in own)]))
        kind = _Inverted if inverted else TableCurve
        self.curves = [
            kind(curve.rows, method=Method(interp=name), expansion=curve.expansion, extrapolate=True)
            for name in interps
        ]
        self.all = [Valid(rule, points, name) for rule, points in self._rules for name in interps]
        # The exact area under straight lines is the trapezoid rule, and is better known as that.
        self.unusual = range(1, len(interps))
        self.low, self.high = self.curves[0].reach
        self.size = lru_cache(maxsize=20_000)(self._size)
        self.outlets = lru_cache(maxsize=500)(self._outlets)
        self.inverted = lru_cache(maxsize=1)(lambda: Methods(*self._arguments, inverted=True))

    def heights(self, x: Array) -> Array:
        """y at each x, with a row for each method."""
        return np.tile(self._heights(x), (len(self._rules), 1))

    def each_curve(self, values: ArrayLike) -> Array:
        """A value for each method, from one for each interpolation."""
        return np.tile(values, len(self._rules))

    def sizes(self, vessel: ReactorModel, a: float, b: Array) -> Array:
        """The size from a to each b, with a row for each method. NaN where a method has none."""
        if vessel.well_mixed:
            return self.heights(b) * (b - a)
        start = np.broadcast_to(b - (b - a) / (vessel.recycle + 1) if vessel.recycle else a, b.shape)
        areas = np.vstack([self._areas(rule, points, start, b) for rule, points in self._rules])
        return np.where(
            (start >= self.low - X_TOLERANCE / 2) & (areas >= 0), areas * (vessel.recycle + 1), np.nan
        )

    def _size(self, vessel: ReactorModel, a: float, b: float) -> Array:
        if b <= a + X_TOLERANCE:
            return np.full(len(self.all), 0.0 if b > a - X_TOLERANCE else np.nan)
        return self.sizes(vessel, a, np.array([b]))[:, 0]

    def _outlets(self, vessel: ReactorModel, a: float) -> tuple[Array, Array]:
        """Outlets beyond a, close enough to interpolate between, and each method's size for each."""
        low = min(max(a, self.low), self.high - X_TOLERANCE)
        knots = self.curves[0].rows.break_points
        near_end = self.high - (self.high - low) * np.geomspace(1e-4, 0.2, 25)
        b = np.linspace(low, self.high, 600 if vessel.well_mixed else 50)
        b = np.unique([*b, *near_end, *knots[(knots > low) & (knots < self.high)][:: 1 + len(knots) // 50]])
        return b, self.sizes(vessel, a, b)

    def _heights(self, x: Array) -> Array:
        heights = np.array([curve.y(x) for curve in self.curves])
        return np.where(heights > 0, heights, np.nan)

    def _areas(self, rule: str, points: int | None, a: Array, b: Array) -> Array:
        if rule == "auto":
            inside = [(curve, np.clip(a, *curve.reach), np.clip(b, *curve.reach)) for curve in self.curves]
            return np.array(
                [np.where(high < b - X_TOLERANCE, np.nan, c.exact_area(low, high)) for c, low, high in inside]
            )
        if points:
            shares, weights = HAND_RULES[rule](np.linspace(0, 1, points))
            return np.asarray(self._heights(a[:, None] + (b - a)[:, None] * shares) @ weights * (b - a))
        nodes = [self.curves[0].nodes(low, high) for low, high in zip(a, b, strict=True)]
        if rule == _SCIPY:
            heights = np.split(
                self._heights(np.concatenate(nodes)), np.cumsum([len(x) for x in nodes[:-1]], dtype=int), 1
            )
            return np.column_stack([simpson(y, x=x) for x, y in zip(nodes, heights, strict=True)])
        x, weights = map(np.concatenate, zip(*(rules := [HAND_RULES[rule](x) for x in nodes]), strict=True))
        starts = np.cumsum([0, *(len(each) for each, _ in rules[:-1])])
        return np.asarray(np.add.reduceat(self._heights(x) * weights, starts, axis=1))


def crossings(b: Array, sizes: Array, size: float) -> list[Array]:
    """For each row of `sizes`, the outlets b at which it equals `size`, lowest first."""
    miss = (sizes - size) / (sizes + size)  # bounded, and so nearly straight even where the size soars
    miss[abs(miss) < 1e-9] = 0
    row, k = np.nonzero(miss[:, :-1] * miss[:, 1:] < 0)
    x = b[k] + (b[k + 1] - b[k]) * miss[row, k] / (miss[row, k] - miss[row, k + 1])
    hit_row, hit = np.nonzero(miss == 0)
    row, x = np.append(row, hit_row), np.append(x, b[hit])
    return [np.sort(x[row == index]) for index in range(len(sizes))]


def methods_for(curve: TableCurve, own: tuple[Method, ...], known: dict[object, Methods]) -> Methods:
    """The methods on this curve's rows, shared through `known` among the variants of one problem."""
    key = curve.rows.x.tobytes(), curve.expansion
    if key not in known:
        known[key] = Methods(replace(curve, scale=1.0), own)
    return known[key]
