"""The Levenspiel curve of a rate law, which is known at every conversion."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.pressure_path import PressurePath
from levtool.curves.quadrature import Antiderivative
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text

_NO_RATE = 1e-100  # a reaction that is this slow has stopped, and its inverse is about to overflow
_SCAN = np.concatenate(
    [[0], np.geomspace(1e-9, 1e-3, 7), np.linspace(0.005, 0.995, 199), 1 - np.geomspace(1e-3, 1e-9, 7)]
)
_HAND_STEP = 0.05
_HAND_ERROR = 0.004  # of the trapezoid on any one step
_SHORTEST_STEP = 1e-7
_MOST_BEDS = 64


class RatePath(Protocol):
    """A rate law along one course of temperatures."""

    def rate(self, x: Array, pressure_ratio: ArrayLike) -> Array: ...

    def temperature(self, x: Array) -> Array | None: ...

    def thermal_expansion(self, x: Array) -> Array: ...

    def stops_at(self, x: float) -> str: ...


@dataclass(frozen=True, eq=False)
class LawRates:
    """The rates of a path around one inlet. Curves that differ only in scale or method share them.

    Attributes:
        x_start: a conversion at which the reaction goes forward. The curve is the stretch that holds it.
        pressure_ratio: P/P0.
        rows: the conversions that the user chose to tabulate, if any. A hand rule reads the curve there.
    """

    path: RatePath
    x_start: float = 0.0
    pressure_ratio: float = 1.0
    rows: Array | None = None
    areas: dict[object, Antiderivative] = field(default_factory=dict, init=False, repr=False)
    _pressure_paths: dict[object, dict[object, PressurePath]] = field(
        default_factory=dict, init=False, repr=False
    )

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return LawRates, (self.path, self.x_start, self.pressure_ratio, self.rows)

    def rate(self, x: Array) -> Array:
        return self.path.rate(x, self.pressure_ratio)

    def pressure_paths(self, bed: object) -> dict[object, PressurePath]:
        """Where the pressure along one bed is kept, so that the hand rules need not integrate it again."""
        if len(self._pressure_paths) >= _MOST_BEDS:
            self._pressure_paths.clear()
        return self._pressure_paths.setdefault(bed, {})

    @cached_property
    def ends(self) -> tuple[float, float, bool]:
        """The first X with a rate, the X at which the rate is zero, and whether it also starts from zero."""
        start = float(np.clip(self.x_start, _SCAN[1], _SCAN[-1]))
        x = np.union1d(_SCAN, [start])
        rates = self.rate(x)
        stopped = ~(rates > _NO_RATE)
        before, after = np.flatnonzero(stopped & (x < start)), np.flatnonzero(stopped & (x > start))
        has_onset = bool(rates[0] == 0 and not np.any(before > 0))
        x_first = float(x[before[-1] + 1]) if len(before) else 0.0
        if len(after):
            return x_first, self._zero_between(x[after[0] - 1], x[after[0]]), has_onset
        if _NO_RATE < self.rate(np.asarray(1.0)) < np.inf:
            return x_first, 2.0, has_onset
        return x_first, 1.0, has_onset

    def _zero_between(self, low: float, high: float) -> float:
        """Only the sign is searched, since past the end the rate may be zero or not a number."""
        while high - low > 1e-14:
            x = np.linspace(low, high, 65)
            first_stopped = 1 + int(np.argmax(np.append(~(self.rate(x[1:-1]) > _NO_RATE), True)))
            low, high = x[first_stopped - 1], x[first_stopped]
        return float(high)

    @cached_property
    def reach(self) -> tuple[float, float]:
        x_first, x_zero, _ = self.ends
        return max(min(x_first, x_zero - 2 * X_TOLERANCE), 0.0), min(x_zero - X_TOLERANCE, 1.0)

    @cached_property
    def break_points(self) -> Array:
        """Steps of 0.05 in X, each halved until a trapezoid on it is close to the true area."""
        low, high = self.reach
        x = np.round(np.arange(0, 1 + _HAND_STEP / 2, _HAND_STEP), 12)
        while True:
            left, right = x[:-1], x[1:]
            middle = (left + right) / 2
            with np.errstate(all="ignore"):
                heights = 1 / self.rate(np.clip([left, middle, right], low, high))
                # A trapezoid is off by 2/3 of the gap between its chord and the curve's middle.
                error = 2 / 3 * abs((heights[0] + heights[2]) / 2 / heights[1] - 1)
            in_reach = (right > low) & (left < high)
            too_long = in_reach & (error > _HAND_ERROR) & (right - left > _SHORTEST_STEP)
            if not too_long.any():
                break
            x = np.union1d(x, middle[too_long])
        if self.rows is not None:
            x = np.union1d(x[(x < self.rows[0]) | (x > self.rows[-1])], self.rows)
        x_first, x_zero, has_onset = self.ends
        first, last = 0.0 if has_onset else x_first, min(x_zero, 1.0)
        return np.concatenate([[first], x[(x > first + X_TOLERANCE) & (x < last - X_TOLERANCE)], [last]])


@dataclass(frozen=True, eq=False)
class LawCurve(Curve):
    """The true curve of a law. The method's `interp` has no say, since there is nothing to interpolate.

    Attributes:
        batch: whether the height is a time, and so also follows the swelling of a gas with T:
            t = C_A0 ∫ dX / ((-r_A)(1 + εX) T/T0).
    """

    rates: LawRates
    batch: bool = False

    def inverse_rate(self, x: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(1 / self.rates.rate(x))

    def y(self, x: ArrayLike) -> Array:
        height = super().y(x)
        if self.batch:
            return np.asarray(height / self.rates.path.thermal_expansion(np.asarray(x, dtype=float)))
        return height

    def at_pressure(self, x: ArrayLike, pressure_ratio: ArrayLike) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self.scale / self.rates.path.rate(np.asarray(x, dtype=float), pressure_ratio))

    def temperature(self, x: ArrayLike) -> Array | None:
        return self.rates.path.temperature(np.asarray(x, dtype=float))

    @property
    def break_points(self) -> Array:
        return self.rates.break_points

    @property
    def x_equilibrium(self) -> float:
        return self.rates.ends[1]

    @property
    def x_onset(self) -> float | None:
        return 0.0 if self.rates.ends[2] else None

    @property
    def reach(self) -> tuple[float, float]:
        return self.rates.reach

    @property
    def usable(self) -> tuple[float, float]:
        return self.reach

    @property
    def follows_law(self) -> bool:
        return True

    def extended(self) -> Self:
        return self

    def outside(self, subject: str) -> LevtoolError:
        low, high = (conversion_text(round(x, 8)) for x in self.reach)
        return LevtoolError(f"{subject} outside X = {low} to {high}, where the law's rate is positive.")

    def beyond_equilibrium(self, x: float) -> LevtoolError:
        why = self.rates.path.stops_at(self.x_equilibrium)
        return LevtoolError(f"X = {conversion_text(x)} cannot be reached: {why}")

    def _integrated(self) -> Antiderivative:
        key = self.expansion, self.batch
        if key not in self.rates.areas:
            self.rates.areas[key] = super()._integrated()
        return self.rates.areas[key]
