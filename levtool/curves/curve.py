"""The Levenspiel curve y(X): its height anywhere, its area by any rule, and where it may be used."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.method import Method
from levtool.curves.quadrature import HAND_RULES, Antiderivative, gauss_points, hand_areas
from levtool.curves.stream import Stream
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text

# Shares of a range, for points that crowd towards its ends, where the curve may soar.
_HALVINGS = 0.5 ** np.arange(1, 31)
# Of a hand rule: with more, one pass over many ranges would take much memory and save no time.
_FEW_NODES = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve(ABC):
    """The height y = scale / ((-r_A)(1 + expansion X)), in the unit of the sizes.

    A subclass says what the rate is and where it holds. All else follows here.

    Attributes:
        method: the rule for areas, and for a table the way to join its rows.
        scale: F_A0 for a flow reactor, and C_A0 for a batch.
        expansion: ε for a batch at constant pressure, and otherwise 0.
        extrapolate: whether it may be used beyond the range that it was measured on.
    """

    method: Method = field(default_factory=Method)
    scale: float = 1.0
    expansion: float = 0.0
    extrapolate: bool = False

    @abstractmethod
    def inverse_rate(self, x: Array) -> Array:
        """1/(-r_A) at each conversion."""

    @property
    @abstractmethod
    def break_points(self) -> Array:
        """The conversions, in order, at which the curve's pieces join. They are a hand rule's points."""

    @property
    @abstractmethod
    def x_equilibrium(self) -> float:
        """Where the rate falls to zero; beyond 1 if it is still positive when all of A has gone."""

    @property
    @abstractmethod
    def x_onset(self) -> float | None:
        """Where the rate rises from zero, as in unseeded autocatalysis; None if it starts positive."""

    @property
    @abstractmethod
    def reach(self) -> tuple[float, float]:
        """The widest range of X on which the curve is positive, whether or not it was measured there."""

    @property
    @abstractmethod
    def usable(self) -> tuple[float, float]:
        """The range of X on which the curve may be used."""

    @abstractmethod
    def outside(self, subject: str) -> LevtoolError:
        """The error for something that lies outside the usable range. `subject` is like "X = 0.9 is"."""

    @property
    def follows_law(self) -> bool:
        """Whether its heights are a rate law's own, and so smooth and known everywhere."""
        return False

    def range_notes(self, x_low: float, x_high: float) -> list[str]:
        """What was assumed to use the curve over this range."""
        return []

    def stream_at(self, x: float) -> Stream:
        """The mixture at this conversion, on this curve."""
        temperature = self.temperature(x)
        return Stream(x, None if temperature is None else float(temperature))

    def streams_at(self, x: Array) -> list[Stream]:
        """The mixture at each of several conversions inside a stage."""
        temperatures = self.temperature(x)
        kelvin = [None] * len(x) if temperatures is None else temperatures.tolist()
        return list(map(Stream, x.tolist(), kelvin, self.pressure_ratio(x).tolist()))

    def pressure_ratio(self, x: Array) -> Array:
        """p = P/P0 at each conversion."""
        return np.ones(np.shape(x))

    def temperature(self, x: ArrayLike) -> Array | None:
        """T in K at each conversion, where the source of the rates knows it."""
        return None

    def at_pressure(self, x: ArrayLike, pressure_ratio: ArrayLike) -> Array:
        """The height y where the pressure is P/P0 of the feed's. Only a rate law can tell."""
        raise LevtoolError("a table cannot tell how its rate depends on pressure. Give the stage `order=`.")

    def y(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        height = self.scale * self.inverse_rate(x)
        if self.expansion:
            return np.asarray(height / (1 + self.expansion * x))
        return height

    def area(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """The area between two conversions by the method's rule. The two may be arrays that broadcast."""
        if not self.method.by_hand:
            return self.exact_area(x_in, x_out)
        pairs = np.broadcast(x_in, x_out)
        if pairs.size > 1 and (self.method.points or len(self.break_points)) <= _FEW_NODES:
            nodes = [self.nodes(low, high) for low, high in pairs]
            return hand_areas(self.method.rule, self.y, nodes).reshape(pairs.shape)
        areas = []
        for low, high in pairs:
            x, weights = self.points(low, high)
            areas.append(weights @ self.y(x))
        return np.reshape(areas, pairs.shape)

    def exact_area(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        return self.scale * self._antiderivative(
            np.asarray(x_in, dtype=float), np.asarray(x_out, dtype=float)
        )

    def nodes(self, x_in: float, x_out: float) -> Array:
        """A stage's two ends, with the break points between them or the method's equally spaced points."""
        if self.method.points:
            return np.linspace(x_in, x_out, self.method.points)
        return _between(self.break_points, x_in, x_out)

    def points(self, x_in: float, x_out: float) -> tuple[Array, Array]:
        """The conversions and weights that the rule uses: the area is the sum of weight × y."""
        if self.method.by_hand:
            return HAND_RULES[self.method.rule](self.nodes(x_in, x_out))
        return gauss_points(_between(self._antiderivative.edges, x_in, x_out))

    def grid(self, x_low: float, x_high: float, even: int = 257) -> Array:
        """Conversions close enough together to find every turn of the curve: `even` of them, and more."""
        breaks = _between(self.break_points, x_low, x_high)
        breaks = breaks[:: 1 + len(breaks) // (4 * even)]
        thirds = [breaks[:-1] + np.diff(breaks) * share for share in (1 / 3, 2 / 3)]
        from_an_end = (x_high - x_low) * _HALVINGS[4::2]
        evenly_spaced = np.linspace(x_low, x_high, even)
        return np.unique(
            np.concatenate([evenly_spaced, breaks, *thirds, x_low + from_an_end, x_high - from_an_end])
        )

    def with_method(self, method: Method) -> Self:
        return self if method == self.method else replace(self, method=method)

    def exact(self) -> Self:
        """The same curve, with the exact area in place of a hand rule."""
        return self._exact if self.method.by_hand else self

    def extended(self) -> Self:
        """The same curve, allowed over the whole of its reach."""
        return self if self.extrapolate else replace(self, extrapolate=True)

    @property
    def runs_to_completion(self) -> bool:
        """Whether the usable range ends because the reaction does, and not because the measurements do."""
        return self.is_end(self.usable[1])

    def is_end(self, x: float) -> bool:
        """Whether the reaction can go no further than `x`."""
        return x >= min(self.x_equilibrium, 1) - 2 * X_TOLERANCE

    def never_starts_from(self, x: float) -> bool:
        """Whether the rate is zero at `x` because no product has formed yet."""
        return self.x_onset is not None and x < self.x_onset + X_TOLERANCE

    def require(self, x_low: float, x_high: float) -> None:
        """Refuse to use the curve over a range that it does not allow."""
        reaches_zero = self.extrapolate or self.break_points[-1] >= self.x_equilibrium
        if reaches_zero and x_high > self.x_equilibrium - X_TOLERANCE / 2:
            raise self.beyond_equilibrium(x_high)
        if self.x_onset is not None and x_low < self.x_onset + X_TOLERANCE / 2:
            raise LevtoolError(
                f"the rate is zero at X = {conversion_text(self.x_onset)}, so the reaction never starts and "
                "the reactor would be infinite. Begin with a cstr, add recycle, or start higher with `x_in`."
            )
        for x in (x_high, x_low):
            if not self.usable[0] - X_TOLERANCE <= x <= self.usable[1] + X_TOLERANCE:
                raise self.outside(f"X = {conversion_text(x)} is")

    def beyond_equilibrium(self, x: float) -> LevtoolError:
        return LevtoolError(
            f"X = {conversion_text(x)} cannot be reached: the rate is zero at X = "
            f"{conversion_text(self.x_equilibrium)}, so the reactor would be infinite. Aim below that."
        )

    def __getstate__(self) -> dict[str, Any]:
        """Only the fields are pickled. What was worked out from them is worked out again."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def _exact(self) -> Self:
        return self.with_method(Method(interp=self.method.interp))

    @cached_property
    def _antiderivative(self) -> Antiderivative:
        return self._integrated()

    def _integrated(self) -> Antiderivative:
        """The antiderivative of the curve with a scale of 1."""
        low, high = self.reach
        from_an_end = (high - low) * _HALVINGS
        edges = np.concatenate(
            [_between(self.break_points, low, high), high - from_an_end, low + from_an_end]
        )
        return Antiderivative(replace(self, scale=1.0).y, np.unique(edges), self._x_fastest())

    def _x_fastest(self) -> float:
        """Near where the rate is highest."""
        x = np.linspace(*self.reach, 21)
        return float(x[np.argmin(self.inverse_rate(x))])


def _between(values: Array, low: float, high: float) -> Array:
    """`low`, the sorted `values` that lie strictly between, and `high`."""
    first, last = np.searchsorted(values, [low + X_TOLERANCE, high - X_TOLERANCE])
    return np.concatenate([[low], values[first:last], [high]])
