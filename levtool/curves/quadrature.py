"""Areas under a curve: the hand rules, and Gauss-Legendre panels refined until they stop changing."""

from collections.abc import Callable
from functools import cache

import numpy as np

from levtool.curves import X_TOLERANCE, Array

_TOLERANCE = 1e-9
_ORDER = 6


def trapezoid(nodes: Array) -> tuple[Array, Array]:
    """The points and weights of the trapezoid rule."""
    half = np.diff(nodes) / 2
    return nodes, np.append(half, 0) + np.append(0, half)


def simpson(nodes: Array) -> tuple[Array, Array]:
    """The points and weights of Simpson's rule, split into runs of equal steps.

    A run takes the 1/3 rule, with the 3/8 rule for the last three steps of an odd count. A lone step
    takes the 1/3 rule through its midpoint, so no weight is ever negative.

    >>> (simpson(np.linspace(0, 12, 5))[1]).tolist()
    [1.0, 4.0, 2.0, 4.0, 1.0]
    """
    steps = np.diff(nodes)
    starts = np.flatnonzero(abs(np.diff(steps, prepend=np.inf)) > X_TOLERANCE)
    lengths = np.diff(starts, append=len(steps))
    length = np.repeat(lengths, lengths)
    place = np.arange(len(steps)) - np.repeat(starts, lengths)
    to_go = np.where(length % 2, length - place, 0)
    # What each step gives to the point on its left and on its right, in units of its own width.
    cases = [length == 1, to_go == 3, to_go == 2, to_go == 1, place % 2 == 0]
    left = np.select(cases, [1 / 6, 3 / 8, 9 / 16, 9 / 16, 1 / 3], 2 / 3) * steps
    right = np.select(cases, [1 / 6, 9 / 16, 9 / 16, 3 / 8, 2 / 3], 1 / 3) * steps
    weights = np.append(left, 0) + np.append(0, right)
    lone = np.flatnonzero(length == 1)
    midpoints = nodes[lone] + steps[lone] / 2
    return np.insert(nodes, lone + 1, midpoints), np.insert(weights, lone + 1, 2 / 3 * steps[lone])


HAND_RULES = {"trapezoid": trapezoid, "simpson": simpson}


@cache
def gauss(order: int) -> tuple[Array, Array]:
    """Gauss-Legendre points and weights on 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(order)
    return (points + 1) / 2, weights / 2


def gauss_points(edges: Array, order: int = _ORDER) -> tuple[Array, Array]:
    """The points and weights of a Gauss rule on each panel between `edges`."""
    points, weights = gauss(order)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * points).ravel(), (widths * weights).ravel()


def _panel(function: Callable[[Array], Array], low: Array, high: Array, order: int = _ORDER) -> Array:
    points, weights = gauss(order)
    width = high - low
    return np.asarray(function(low[..., None] + width[..., None] * points) @ weights * width)


class Antiderivative:
    """The integral of a positive function between any two points, after one pass over its range."""

    def __init__(self, function: Callable[[Array], Array], edges: Array, anchor: float) -> None:
        low, high = edges[:-1], edges[1:]
        starts, areas = [], []
        while len(low):
            area = _panel(function, low, high)
            # Next to a pole the rounding of X itself limits the accuracy, however narrow the panel.
            tolerance = _TOLERANCE + 1e-14 / (high - low)
            rough = (abs(area - _panel(function, low, high, _ORDER - 2)) > tolerance * area) & (
                high - low > 1e-12
            )
            starts.append(low[~rough])
            areas.append(area[~rough])
            middle = (low[rough] + high[rough]) / 2
            low, high = np.append(low[rough], middle), np.append(middle, high[rough])
        order = np.argsort(np.concatenate(starts))
        self._function = function
        self.edges = np.append(np.concatenate(starts)[order], edges[-1])
        # Sums run outwards from the anchor, so that a huge area at one end costs the rest no precision.
        before, after = np.split(np.concatenate(areas)[order], [np.searchsorted(self.edges[:-1], anchor)])
        self._sums = np.concatenate([-np.cumsum(before[::-1])[::-1], [0], np.cumsum(after)])

    def __call__(self, a: Array, b: Array) -> Array:
        """The area from a to b, where a <= b. The two may have any shapes that broadcast."""
        first = np.clip(np.searchsorted(self.edges, a, side="right"), 1, len(self.edges) - 1)
        last = np.clip(np.searchsorted(self.edges, b, side="left") - 1, 0, len(self.edges) - 2)
        head, tail = _panel(self._function, a, self.edges[first]), _panel(self._function, self.edges[last], b)
        area = np.asarray(head + (self._sums[last] - self._sums[first]) + tail)
        if np.any(close := first > last):
            a, b = np.broadcast_arrays(a, b)
            area[close] = _panel(self._function, a[close], b[close])
        return area
