"""The Levenspiel curve of a stage that is below the feed's pressure, or loses pressure along its length."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.pressure_path import PressurePath, path_of_law, path_of_order
from levtool.curves.quadrature import Antiderivative
from levtool.curves.roots import roots
from levtool.curves.stream import Stream
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.units.unit import Unit

_HALVINGS = 0.5 ** np.arange(1, 31)


@dataclass(frozen=True, eq=False, kw_only=True)
class PressureCurve(Curve):
    """The curve `original`, with each height taken at the pressure that the stage has at that conversion.

    `drop` and `length` count for a scale of 1, so a change of scale multiplies every size and leaves p(X).

    Attributes:
        original: the same stage's curve at the feed's pressure.
        inlet: the stream that enters.
        drop: α × scale. It is 0 for a stage that stays at its inlet's pressure.
        order: the power of p in a table's rate; None for a rate law, which knows its own.
        feed_temperature: T0 in K, where the temperature is known.
        length: the size over the scale, if it is given. Pressure is still lost after the reaction has ended.
        unit: of a size.
    """

    original: Curve
    inlet: Stream
    drop: float = 0.0
    order: float | None = None
    epsilon: float = 0.0
    feed_temperature: float | None = None
    length: float | None = None
    unit: Unit | None = None
    paths: dict[object, PressurePath] = field(default_factory=dict, repr=False)  # shared by its copies

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"paths": {}}

    @property
    def alpha(self) -> float:
        """For each unit of size."""
        return self.drop / self.scale

    @cached_property
    def at_feed_pressure(self) -> Curve:
        """`original`, by this curve's method and at its scale."""
        return replace(self.original, method=self.method, scale=self.scale, extrapolate=self.extrapolate)

    def pressure_ratio(self, x: Array) -> Array:
        """p = P/P0 where the conversion is `x`."""
        if not self.drop:
            return np.full(np.shape(x), self.inlet.pressure_ratio)
        return self._path.pressure(x)

    def swelling(self, x: Array) -> Array:
        """(1 + εX)(T/T0): the volumetric flow over the feed's, were the pressure still the feed's."""
        temperature = self.temperature(x)
        if temperature is None or self.feed_temperature is None:
            return np.asarray(1 + self.epsilon * x)
        return np.asarray((1 + self.epsilon * x) * temperature / self.feed_temperature)

    def temperature(self, x: ArrayLike) -> Array | None:
        return self.original.temperature(x)

    def inverse_rate(self, x: Array) -> Array:
        p = self.pressure_ratio(x)
        if self.order is not None:
            return np.asarray(self.at_feed_pressure.inverse_rate(x) / p**self.order)
        # Within rounding of an equilibrium the rate may have either sign.
        return np.asarray(1 / np.maximum(abs(self._speed(x, p)), 1e-100))

    def stream_at(self, x: float) -> Stream:
        p = float(self.pressure_ratio(np.asarray(x)))
        if self.drop and self.length is not None and (self.is_end(x) or self.never_starts_from(x)):
            p = self._after_idle_bed(x)
        return replace(self.original.stream_at(x), pressure_ratio=p)

    @property
    def break_points(self) -> Array:
        return self.at_feed_pressure.break_points

    @property
    def x_equilibrium(self) -> float:
        if self.order is not None:
            return self.original.x_equilibrium
        if self._path.end == "rates":
            return self._path.x_end + X_TOLERANCE
        return np.inf

    @property
    def follows_law(self) -> bool:
        return self.original.follows_law

    @property
    def x_onset(self) -> float | None:
        return self.original.x_onset

    @property
    def reach(self) -> tuple[float, float]:
        if not self.drop:
            return min(self.at_feed_pressure.reach[0], self._x_first), self._path.x_end
        return self._x_first, self._path.x_end

    @property
    def usable(self) -> tuple[float, float]:
        if self.order is None:
            return self.reach
        low, high = self.at_feed_pressure.usable
        return max(low, self.reach[0]), min(high, self.reach[1])

    def require(self, x_low: float, x_high: float) -> None:
        if self._ends_early and x_high > self._path.x_end:
            raise self.outside(f"X = {conversion_text(x_high)} is")
        if self.order is not None:
            self.at_feed_pressure.require(x_low, x_high)
        elif x_high > self.x_equilibrium - X_TOLERANCE / 2:
            raise self.beyond_equilibrium(x_high)
        else:
            super().require(x_low, x_high)

    def outside(self, subject: str) -> LevtoolError:
        if not self._ends_early:
            return self.at_feed_pressure.outside(subject)
        x_end = self._path.x_end
        size = with_unit(float(self.exact_area(self._x_first, x_end)), self.unit)
        if self._path.end == "reversal":
            return LevtoolError(
                f"the conversion peaks at X = {conversion_text(x_end)}, after {size}: from there the "
                "falling pressure turns the reaction back. Aim below that, or lower alpha."
            )
        return self._run_out(x_end, size)

    def beyond_equilibrium(self, x: float) -> LevtoolError:
        if abs(min(self.x_equilibrium, 1) - min(self.original.x_equilibrium, 1)) < 1e-6:
            return self.original.beyond_equilibrium(x)
        return super().beyond_equilibrium(x)

    def range_notes(self, x_low: float, x_high: float) -> list[str]:
        return self.at_feed_pressure.range_notes(x_low, x_high)

    @property
    def _ends_early(self) -> bool:
        """Whether the pressure stops the reaction while its rates are still known."""
        if self._path.end == "rates":
            return False
        return self.order is None or self._path.x_end <= self.at_feed_pressure.usable[1]

    @property
    def _x_first(self) -> float:
        return max(self.inlet.x, self.at_feed_pressure.reach[0])

    @cached_property
    def _path(self) -> PressurePath:
        key = None if self.order is None else self.method.interp
        if key not in self.paths:
            self.paths[key] = self._falling_path() if self.drop else self._level_path()
        return self.paths[key]

    def _falling_path(self) -> PressurePath:
        def resistance(x: Array) -> Array:
            return self.drop * self.swelling(x)

        rates, p_in = self.at_feed_pressure, self.inlet.pressure_ratio
        if self.order is None:
            return path_of_law(self._speed, resistance, self._x_first, p_in)
        x_last = max(rates.reach[1], self._x_first + X_TOLERANCE / 10)
        edges = _edges(rates.break_points, self._x_first, x_last)
        return path_of_order(rates.inverse_rate, resistance, edges, p_in, self.order)

    def _level_path(self) -> PressurePath:
        """At one pressure, a law may still have an equilibrium that is not the feed's."""
        if self.order is not None:
            return PressurePath(self.pressure_ratio, self.at_feed_pressure.reach[1], "rates", np.empty(0))

        def speed(x: Array) -> Array:
            return self._speed(x, self.pressure_ratio(x))

        x = np.linspace(self._x_first, 1 - X_TOLERANCE, 401)
        if speed(x[:1])[0] < -1e-6 * abs(speed(x)).max():
            raise LevtoolError(
                f"at P/P0 = {figures(self.inlet.pressure_ratio)} its inlet, X = {conversion_text(x[0])}, is "
                "past equilibrium, so the reaction would run backwards. End the sequence before it."
            )
        zeros = []
        if speed(x).min() < 0:
            highest = abs(speed(x)).max()
            zeros = roots(lambda at: speed(at) / highest, x, touches=False) or [x[0]]
        return PressurePath(self.pressure_ratio, min(zeros, default=1.0) - X_TOLERANCE, "rates", np.empty(0))

    def _speed(self, x: Array, p: Array) -> Array:
        """dX/dW on a law, for a scale of 1. It is negative past equilibrium."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.original.scale / self.original.at_pressure(x, p))

    def _integrated(self) -> Antiderivative:
        edges = _edges(np.union1d(self.break_points, self._path.knots), *self.reach)
        return Antiderivative(self.inverse_rate, edges, edges[0])

    def _after_idle_bed(self, x: float) -> float:
        """p at the outlet of a bed in whose last part nothing reacts."""
        assert self.length is not None
        used, square = 0.0, self.inlet.pressure_ratio**2
        x_followed = min(x, float(self._path.knots[-1]))  # p(X) is known no farther
        if x_followed > self._x_first:
            used = float(self.exact_area(self._x_first, x_followed)) / self.scale
            square = float(self.pressure_ratio(np.asarray(x_followed))) ** 2
        resistance = self.drop * float(self.swelling(np.asarray(x)))
        left = square - resistance * max(self.length - used, 0)
        if left <= 0:
            raise self._run_out(round(x, 8), with_unit(self.scale * (used + square / resistance), self.unit))
        return float(np.sqrt(left))

    def _run_out(self, x: float, size: str) -> LevtoolError:
        return LevtoolError(
            f"the pressure runs out at X = {conversion_text(x)}, after {size}. Stay below that, or "
            "lower alpha with a wider bed or larger pellets."
        )


def _edges(inner: Array, low: float, high: float) -> Array:
    """Panels for an area: the `inner` points in the range, and more towards its ends."""
    from_an_end = (high - low) * _HALVINGS
    inside = inner[(inner > low) & (inner < high)]
    return np.unique(np.concatenate([[low, high], inside, low + from_an_end, high - from_an_end]))
