"""Areas under a curve: the hand rules, and Gauss-Legendre panels refined until they stop changing."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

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
    left, middle, right = _simpson_shares(steps, np.arange(len(steps)) == 0)
    weights = np.append(left * steps, 0) + np.append(0, right * steps)
    lone = np.flatnonzero(middle)
    midpoints = nodes[lone] + steps[lone] / 2
    return np.insert(nodes, lone + 1, midpoints), np.insert(weights, lone + 1, middle[lone] * steps[lone])


def _simpson_shares(steps: Array, opens_range: NDArray[np.bool_]) -> tuple[Array, Array, Array]:
    """What each step gives to its left end, its midpoint and its right end, in units of its own width."""
    run_starts = np.flatnonzero(opens_range | (abs(np.diff(steps, prepend=np.inf)) > X_TOLERANCE))
    run_lengths = np.diff(run_starts, append=len(steps))
    # For each step: the length of its run, its place in that run, and how many steps an odd run has left.
    length = np.repeat(run_lengths, run_lengths)
    place = np.arange(len(steps)) - np.repeat(run_starts, run_lengths)
    to_go = np.where(length % 2, length - place, 0)
    # Each kind of step, with its shares to the left and to the right.
    kinds_of_step = [
        (length == 1, 1 / 6, 1 / 6),  # alone; its midpoint gets the rest
        (to_go == 3, 3 / 8, 9 / 16),  # the three steps of the 3/8 rule
        (to_go == 2, 9 / 16, 9 / 16),
        (to_go == 1, 9 / 16, 3 / 8),
        (place % 2 == 0, 1 / 3, 2 / 3),  # the two steps of the 1/3 rule
        (place % 2 == 1, 2 / 3, 1 / 3),
    ]
    cases, to_left, to_right = zip(*kinds_of_step, strict=True)
    return np.select(cases, to_left), np.where(length == 1, 2 / 3, 0), np.select(cases, to_right)


HAND_RULES = {"trapezoid": trapezoid, "simpson": simpson}


def hand_panels(rule: str, nodes: Array) -> list[Array]:
    """The points of each panel of a hand rule. The rule's area is that under the polynomials through them.

    >>> [panel.tolist() for panel in hand_panels("simpson", np.array([0.0, 1, 2, 3, 4, 5, 7]))]
    [[0.0, 1.0, 2.0], [2.0, 3.0, 4.0, 5.0], [5.0, 6.0, 7.0]]
    """
    if rule == "trapezoid":
        return [nodes[first : first + 2] for first in range(len(nodes) - 1)]
    steps = np.diff(nodes)
    left = _simpson_shares(steps, np.arange(len(steps)) == 0)[0]
    # The share that a step gives to its left end tells whether it opens a panel, and of how many steps.
    steps_in_panel = {1 / 3: 2, 3 / 8: 3}
    panels = []
    for first, share in enumerate(left):
        if share == 1 / 6:
            panels.append(np.linspace(nodes[first], nodes[first + 1], 3))
        elif share in steps_in_panel:
            panels.append(nodes[first : first + steps_in_panel[share] + 1])
    return panels


def hand_areas(rule: str, function: Callable[[Array], Array], nodes: Sequence[Array]) -> Array:
    """The area by a hand rule on each of several sets of nodes, all in one pass."""
    x_left = np.concatenate([each[:-1] for each in nodes])
    x_right = np.concatenate([each[1:] for each in nodes])
    steps = x_right - x_left
    owner = np.repeat(np.arange(len(nodes)), [len(each) - 1 for each in nodes])
    if rule == "trapezoid":
        mean_heights = (function(x_left) + function(x_right)) / 2
    else:
        left, middle, right = _simpson_shares(steps, np.diff(owner, prepend=-1) > 0)
        x_middle = x_left + steps / 2
        mean_heights = left * function(x_left) + middle * function(x_middle) + right * function(x_right)
    return np.asarray(np.bincount(owner, mean_heights * steps), dtype=float)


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
    """The integral of a positive function between any two points, after one pass over its range.

    The range is cut into panels, and each is halved until two Gauss rules agree on it. The running sum of
    their areas counts from `anchor`, so that a huge area at one end costs the rest no precision.
    """

    def __init__(self, function: Callable[[Array], Array], edges: Array, anchor: float) -> None:
        low, high = edges[:-1], edges[1:]
        starts, areas = [], []
        while len(low):
            area = _panel(function, low, high)
            disagreement = abs(area - _panel(function, low, high, _ORDER - 2))
            # Next to a zero rate the rounding of X itself limits the accuracy, however narrow the panel.
            tolerance = _TOLERANCE + 1e-14 / (high - low)
            rough = (disagreement > tolerance * area) & (high - low > 1e-12)
            starts.append(low[~rough])
            areas.append(area[~rough])
            middle = (low[rough] + high[rough]) / 2
            low, high = np.append(low[rough], middle), np.append(middle, high[rough])
        order = np.argsort(np.concatenate(starts))
        self._function = function
        self.edges = np.append(np.concatenate(starts)[order], edges[-1])
        before, after = np.split(np.concatenate(areas)[order], [np.searchsorted(self.edges[:-1], anchor)])
        self._sums = np.concatenate([-np.cumsum(before[::-1])[::-1], [0], np.cumsum(after)])

    def __call__(self, low: Array, high: Array) -> Array:
        """The area from `low` up to `high`: the whole panels between them, and a part of one at each end.

        The two may have any shapes that broadcast.
        """
        first = np.clip(np.searchsorted(self.edges, low, side="right"), 1, len(self.edges) - 1)
        last = np.clip(np.searchsorted(self.edges, high, side="left") - 1, 0, len(self.edges) - 2)
        head = _panel(self._function, low, self.edges[first])
        tail = _panel(self._function, self.edges[last], high)
        area = np.asarray(head + (self._sums[last] - self._sums[first]) + tail)
        in_one_panel = first > last
        if np.any(in_one_panel):
            low, high = np.broadcast_arrays(low, high)
            area[in_one_panel] = _panel(self._function, low[in_one_panel], high[in_one_panel])
        return area
