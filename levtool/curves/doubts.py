"""The separate doubts about a curve. Each is a function of X that gives patterns of error in ln y.

A pattern is one column: how far the whole curve would move if that one cause were at the end of its 95%
interval. The causes are independent of each other.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from levtool.curves import Array
from levtool.curves.interpolation import Function, hermite
from levtool.curves.normal import Z95
from levtool.curves.rows import Rows

Patterns = Callable[[Array], Array]  # conversions to conversions x patterns
Indices = np.typing.NDArray[np.intp]

# The constants were chosen with benchmarks/accuracy.py.
_UNSEEN_CURVATURE = 1.0  # of ln(-r_A) in u, between two rows
_ORDER_DRIFT = 0.1  # how far the apparent order may change beyond the rows
_ORDER_NEAR_ZERO = 0.3  # the same, on the way to a zero rate
_ROWS_IN_REACH = 6  # the rows that shape the curve in one gap
_MANY = 10_000  # rows and points in an area, from which moving the whole curve for each row is slow


def order_drift(rows: Rows) -> Patterns:
    """Outside the rows the apparent order may change, by more the further the curve goes."""

    def patterns(x: Array) -> Array:
        u = rows.coordinates.u(x)
        outside = np.maximum(0, np.maximum(rows.u[0] - u, u - rows.u[-1]))
        return np.asarray(_ORDER_DRIFT * outside * np.minimum(outside, 1))[:, None]

    return patterns


def shared_errors(rows: Rows, shared: Array) -> Patterns:
    """Errors that the table says its rows have in common, joined by straight lines in u."""

    def patterns(x: Array) -> Array:
        before, share = _place_among(rows, x)
        after = np.minimum(before + 1, len(rows.x) - 1)
        return np.asarray(Z95 * (shared[before] * (1 - share[:, None]) + shared[after] * share[:, None]))

    return patterns


def distance_to(rivals: Sequence[Function], own: Function, factor: float) -> Patterns:
    """The truth may lie `factor` times as far from our curve as other good curves through the rows do."""

    def patterns(x: Array) -> Array:
        ratios = np.reshape([rival(x) for rival in rivals], (len(rivals), len(x))) / own(x)
        return np.asarray(factor * np.log(np.clip(ratios.T, 1e-3, 1e3)))

    return patterns


def unseen_curvature(rows: Rows) -> Patterns:
    """Through two or three rows, other curves may agree with ours by chance. This is a sag in each gap."""
    curvature = _UNSEEN_CURVATURE / 4 ** (len(rows.x) - 2)

    def patterns(x: Array) -> Array:
        before, share = _place_among(rows, x)
        width = np.diff(rows.u, append=rows.u[-1] + 1)[before]
        return np.asarray(curvature * abs(share * (1 - share)) * width**2 / 2)[:, None]

    return patterns


class FallToZero:
    """Between the last measured row and a zero rate, no row shows how the rate falls.

    It may keep the apparent order n of the last two rows nearly to the end, as an inhibited rate does. Or it
    may turn at once to the straight line with which most rates reach zero, which is first order in u:

        ln y = ln y_last + n (u - u_last)    or    ln y = ln y_last + (u - u_last)

    The interval spans both, with a margin.
    """

    def __init__(self, rows: Rows, own: Function) -> None:
        self._rows, self._own = rows, own
        self._order = 0.0
        if len(rows.x) > 1:
            self._order = float(-np.diff(rows.log_rate[-2:])[0] / np.diff(rows.u[-2:])[0])

    def bias(self, x: Array) -> Array:
        """How far the middle of the two lies above our own ln y."""
        rows, last = self._rows, self._rows.x[-1:]
        x = np.maximum(x, last)
        own_rise = np.log(
            self._own(x)
            * rows.coordinates.autocatalytic_factor(x)
            / (self._own(last) * rows.coordinates.autocatalytic_factor(last))
        )
        return np.asarray((self._order + 1) / 2 * self._beyond(x) - own_rise)

    def patterns(self, x: Array) -> Array:
        return ((abs(self._order - 1) / 2 + _ORDER_NEAR_ZERO) * self._beyond(x))[:, None]

    def _beyond(self, x: Array) -> Array:
        return np.asarray(np.maximum(self._rows.coordinates.u(x) - self._rows.u[-1], 0))


class RowErrors:
    """Each row's own error is a pattern too. It moves the curve only nearby, so only that much is kept."""

    def __init__(self, rows: Rows, sd: Array) -> None:
        self._rows = rows
        self._sd = np.minimum(sd, 1)
        self._coverage = _coverage_factor(rows.freedom)

    def of_sum(self, x: Array, terms: Array) -> Array:
        """What each row's error adds to a sum of `terms`, each of which is proportional to y at its `x`."""
        x, terms = x[terms != 0], terms[terms != 0]
        if min(len(x), len(self._rows.x)) < _MANY:
            return self._on_moved_curves(x, terms)
        among = (x >= self._rows.x[0]) & (x <= self._rows.x[-1])
        on_lines = self._on_straight_lines(x[among], terms[among])
        return on_lines + self._on_moved_curves(x[~among], terms[~among])

    def effects(self, x: Array) -> Array:
        """Nearby rows x conversions: how far each of those rows' errors may move ln y there."""
        moves = [np.log(raised(x) / lowered(x)) / 2 for raised, lowered in self._moved_curves]
        return self._coverage * np.array(moves)

    @cached_property
    def _moved_curves(self) -> list[tuple[Function, Function]]:
        """Every sixth row is raised, and lowered, at once: those are too far apart to affect each other."""
        rows, pairs = self._rows, []
        for first in range(min(_ROWS_IN_REACH, len(rows.x))):
            factors = np.ones_like(rows.rate)
            factors[first::_ROWS_IN_REACH] = np.exp(self._sd[first::_ROWS_IN_REACH])
            raised = hermite(replace(rows, rate=rows.rate * factors))
            lowered = hermite(replace(rows, rate=rows.rate / factors))
            pairs.append((raised, lowered))
        return pairs

    def _on_moved_curves(self, x: Array, terms: Array) -> Array:
        if not len(x):
            return np.zeros_like(self._rows.x)
        moves = np.arange(len(self._moved_curves))[:, None]
        last_start = max(len(self._rows.x) - _ROWS_IN_REACH, 0)
        start = np.clip(_place_among(self._rows, x)[0] - 2, 0, last_start)
        moved_rows = start + (moves - start) % _ROWS_IN_REACH
        added = self.effects(x) * terms
        return np.bincount(moved_rows.ravel(), added.ravel(), len(self._rows.x)).astype(float)

    def _on_straight_lines(self, x: Array, terms: Array) -> Array:
        """In an area over thousands of rows, a row has very nearly its weight in the trapezoid rule."""
        count = len(self._rows.x)
        before, share = _place_among(self._rows, x)
        weights = np.bincount(before, terms * (1 - share), count) + np.bincount(
            before + 1, terms * share, count
        )
        return np.asarray(-self._coverage * self._sd * weights)


def _coverage_factor(freedom: float) -> float:
    """The standard deviations in half of a 95% interval: Student's t, if they come from a few repeats."""
    if np.isinf(freedom):
        return Z95
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 0.975))


def _place_among(rows: Rows, x: Array) -> tuple[Indices, Array]:
    """The row before each x, and how far x is from it to the next, as a share of the gap in u."""
    if len(rows.u) == 1:
        return np.zeros(len(x), dtype=np.intp), np.zeros_like(x)
    return place_among(rows.u, rows.coordinates.u(x))


def place_among(nodes: Array, values: Array) -> tuple[Indices, Array]:
    """The node before each value, and how far the value is from it to the next, as a share of the gap."""
    before = np.clip(np.searchsorted(nodes, values) - 1, 0, len(nodes) - 2)
    return before, (values - nodes[before]) / (nodes[before + 1] - nodes[before])
