"""The methods that a student may fairly use, and what a reactor model gives by each.

A method is a curve: an interpolation, with a rule for its area. All the curves here have a scale of 1.
A size is proportional to the scale, so students with different feeds share the arithmetic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.method import Method
from levtool.curves.pressure_drop import PressureCurve
from levtool.curves.roots import TOUCH, roots
from levtool.errors import LevtoolError
from levtool.homework.spans import LEAST_CONVERSION_TOLERANCE
from levtool.homework.student_curves import InvertedCurve, ScipySimpsonCurve
from levtool.reactors.models.base import ReactorModel
from levtool.reactors.steady import steady_states

_INTERPS = ("auto", "linear", "linear-rate")
_SCIPY = "scipy"
# Each rule, with its number of equally spaced points; None is on the table's own rows.
_RULES = (
    ("auto", None),
    ("trapezoid", None),
    ("simpson", None),
    (_SCIPY, None),
    ("simpson", 3),
    ("simpson", 4),
    ("simpson", 5),
)
# A rate law has no rows to work from, so a hand rule on one takes equal steps.
_TRAPEZOID_POINTS_ON_A_LAW = range(4, 12)
# Each student may bring an inlet of their own, so only this many results are remembered.
_MOST_SIZES = 20_000
_MOST_SIZE_TABLES = 500


@dataclass(frozen=True)
class ValidMethod:
    rule: str
    points: int | None
    interp: str
    on_law: bool = False

    @property
    def is_simpson(self) -> bool:
        return self.rule in ("simpson", _SCIPY)

    @property
    def is_unusual(self) -> bool:
        """The exact area under straight lines is the trapezoid rule, and is better known as that."""
        return self.rule == "auto" and self.interp != "auto"

    @property
    def method(self) -> Method:
        return Method("simpson" if self.is_simpson else self.rule, self.points, self.interp)

    def meets(self, demanded: Method) -> bool:
        return self.method.rule == demanded.rule and demanded.points in (None, self.points)

    def applied_to(self, curve: Curve, inverted: bool = False) -> Curve:
        curve = curve.with_method(self.method)
        if inverted:
            curve = InvertedCurve.of(curve)
        if self.rule == _SCIPY:
            curve = ScipySimpsonCurve.of(curve)
        return curve

    def __str__(self) -> str:
        if self.on_law:
            return f"{self.method.rule_name}, on the rate law"
        if self.rule == _SCIPY:
            return f"scipy's {self.method}"
        return str(self.method)


def valid_methods(own: Sequence[Method]) -> tuple[ValidMethod, ...]:
    """Every rule on every interpolation, with the problem's `own`. The first is the best estimate."""
    interps = dict.fromkeys([*_INTERPS, *(method.interp for method in own)])
    rules = dict.fromkeys([*_RULES, *((method.rule, method.points) for method in own)])
    return tuple(ValidMethod(rule, points, interp) for rule, points in rules for interp in interps)


def valid_methods_on_law(own: Sequence[Method]) -> tuple[ValidMethod, ...]:
    """The methods that need no rows, with the problem's `own`. All take their heights from the true curve."""
    rules: list[tuple[str, int | None]] = [("auto", None)]
    rules += [(rule, points) for rule, points in _RULES if points]
    for method in own:
        rules.append((method.rule, method.points))
        if method.rule == "trapezoid" and method.points is None:
            rules += [("trapezoid", points) for points in _TRAPEZOID_POINTS_ON_A_LAW]
    return tuple(ValidMethod(rule, points, "auto", on_law=True) for rule, points in dict.fromkeys(rules))


class MethodCurves:
    """One stage's curve by each valid method. A method's place is its index in `methods`."""

    def __init__(self, curve: Curve, methods: tuple[ValidMethod, ...], inverted: bool = False) -> None:
        self.methods = methods
        self._curve = replace(curve, scale=1.0).extended()
        self._is_inverted = inverted
        self.curves = [method.applied_to(self._curve, inverted) for method in methods]
        self.best = self.curves[0]
        self._sizes: dict[tuple[ReactorModel, float, float], Array] = {}
        self._size_tables: dict[tuple[ReactorModel, float], tuple[Array, list[Array]]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """What was worked out is not pickled."""
        return MethodCurves, (self._curve, self.methods, self._is_inverted)

    @cached_property
    def inverted(self) -> "MethodCurves":
        return MethodCurves(self._curve, self.methods, inverted=True)

    @property
    def on_law(self) -> bool:
        return self.methods[0].on_law

    @cached_property
    def at_feed_pressure(self) -> "MethodCurves | None":
        """The same stage with no loss of pressure in it or before it; None if it has none."""
        if not isinstance(self._curve, PressureCurve):
            return None
        return MethodCurves(self._curve.at_feed_pressure, self.methods, self._is_inverted)

    @cached_property
    def as_one_trapezoid(self) -> "MethodCurves":
        """Each method's interpolation, with a single trapezoid in place of its rule."""
        methods = tuple(replace(method, rule="trapezoid", points=2) for method in self.methods)
        return MethodCurves(self._curve, methods, self._is_inverted)

    def sizes(self, model: ReactorModel, x_in: float, x_out: float) -> Array:
        """The size by each method; NaN where a method has none."""
        if x_out < x_in - X_TOLERANCE:
            return np.full(len(self.methods), np.nan)
        if x_out <= x_in + X_TOLERANCE:
            return np.zeros(len(self.methods))
        sizes = self._sizes.get((model, x_in, x_out))
        if sizes is None:
            sizes = np.array(self._by_each(model, lambda k: _size(self.curves[k], model, x_in, x_out)))
            if len(self._sizes) >= _MOST_SIZES:
                self._sizes.clear()
            self._sizes[model, x_in, x_out] = sizes
        return sizes

    def steady_states(
        self, model: ReactorModel, x_in: float, size: float, places: Sequence[int]
    ) -> list[Array]:
        """Every outlet that a reactor of this size can have, lowest first, by the methods in these places."""
        return self._by_each(model, lambda k: _steady_states(self.curves[k], model, x_in, size), places)

    def rough_outlets(self, model: ReactorModel, x_in: float, sizes: Array) -> list[Array]:
        """The outlets at which each method gives its entry in `sizes`, read off a plot of size against X.

        That is close enough to recognise a slip, and one plot serves every slip that only changes a factor.
        """
        outlets, table = self._size_table(model, x_in)
        return self._by_each(model, lambda k: _read_off(outlets, table[k], sizes[k]))

    def _size_table(self, model: ReactorModel, x_in: float) -> tuple[Array, list[Array]]:
        """Outlets close enough to interpolate between, and each method's size for each."""
        found = self._size_tables.get((model, x_in))
        if found is None:
            outlets = _trial_outlets(self.best, model, x_in)
            found = outlets, self._by_each(model, lambda k: _sizes(self.curves[k], model, x_in, outlets))
            if len(self._size_tables) >= _MOST_SIZE_TABLES:
                self._size_tables.clear()
            self._size_tables[model, x_in] = found
        return found

    def _by_each(
        self, model: ReactorModel, result_of: Callable[[int], Any], places: Sequence[int] = ()
    ) -> list[Any]:
        """The result of each method, or of those in `places`."""
        places = places or range(len(self.methods))
        methods: list[object] = [self.methods[place] for place in places]
        if model.well_mixed:
            # A stirred tank has no area, so all the rules on one interpolation agree.
            methods = [self.methods[place].interp for place in places]
        results = {}
        for place, method in zip(places, methods, strict=True):
            if method not in results:
                results[method] = result_of(place)
        return [results[method] for method in methods]


def _outlet_range(curve: Curve, model: ReactorModel, x_in: float) -> tuple[float, float]:
    """The lowest and highest outlet at which the reactor stays on the curve. The range may be empty."""
    low, high = curve.reach
    if not model.back_mixed and x_in < low - X_TOLERANCE / 2:
        return np.inf, high
    return model.lowest_outlet(x_in, low) - X_TOLERANCE / 2, high + X_TOLERANCE / 2


def _size(curve: Curve, model: ReactorModel, x_in: float, x_out: float) -> float:
    lowest, highest = _outlet_range(curve, model, x_in)
    if not lowest <= x_out <= highest:
        return np.nan
    size = float(model.size(curve, x_in, x_out))
    return size if size >= 0 else np.nan


def _sizes(curve: Curve, model: ReactorModel, x_in: float, outlets: Array) -> Array:
    lowest, highest = _outlet_range(curve, model, x_in)
    possible = (lowest <= outlets) & (outlets <= highest)
    sizes = np.full(len(outlets), np.nan)
    if possible.any():
        sizes[possible] = model.size(curve, x_in, outlets[possible])
    return np.where(sizes >= 0, sizes, np.nan)


def _trial_outlets(curve: Curve, model: ReactorModel, x_in: float) -> Array:
    """Evenly spaced outlets, with more at the break points and near the end, where the size soars."""
    high = curve.reach[1]
    low = min(max(x_in, curve.reach[0]), high - X_TOLERANCE)
    evenly_spaced = np.linspace(low, high, 600 if model.well_mixed else 50)
    near_end = high - (high - low) * np.geomspace(1e-4, 0.2, 25)
    breaks = curve.break_points
    some_breaks = breaks[(breaks > low) & (breaks < high)][:: 1 + len(breaks) // 50]
    return np.unique(np.concatenate([evenly_spaced, near_end, some_breaks]))


def _steady_states(curve: Curve, model: ReactorModel, x_in: float, size: float) -> Array:
    try:
        found = steady_states(curve, model, x_in, size).found
    except LevtoolError:
        return np.empty(0)
    return _with_continua(found, lambda x_out: model.size(curve, x_in, x_out) / size - 1)


def _read_off(outlets: Array, sizes: Array, size: float) -> Array:
    # This measure of the miss is bounded, and so is nearly straight even where the size soars.
    misses = (sizes - size) / (sizes + size)
    if not ((misses <= TOUCH).any() and (misses >= -TOUCH).any()):
        return np.empty(0)

    def miss(x_out: Array) -> Array:
        return np.asarray(np.interp(x_out, outlets, misses))

    return _with_continua(roots(miss, outlets, touches=False), miss)


def _with_continua(found: Sequence[float], miss: Callable[[Array], Array]) -> Array:
    """The roots, filled in where two are the ends of a range in which every outlet fits."""
    outlets = list(found)
    for low, high in pairwise(found):
        if abs(miss(np.asarray((low + high) / 2))) <= TOUCH:
            outlets += np.arange(low, high, LEAST_CONVERSION_TOLERANCE / 2)[1:].tolist()
    return np.array(sorted(outlets))
