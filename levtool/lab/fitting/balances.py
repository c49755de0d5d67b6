"""The mole balances of the laboratory's reactors, solved for every reading at once.

They are written in the extent ξ = C_A0 X, the A that has reacted for each volume of feed:

    CSTR    τ = (ξ - ξ_in)/(-r_A)
    PFR     τ = ∫ dξ/(-r_A)
    batch   t = ∫ dξ/(-r_A (1 + εX))

A reaction goes from ξ_in towards an end: where a reactant runs out, or the rate falls to zero. The share of
that way is f = 1/(1 + e^-s), and the balances are solved in s. That resolves the slow start of an
autocatalytic reaction as finely as the last traces of a reactant, and no step can pass the end.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray
from scipy.special import expit

from levtool.curves import Array

Index = NDArray[np.intp]
OfExtent = Callable[[Array], Array]  # takes and gives an array with a row for each feed

_CELL = 0.5
_EDGES = np.arange(-22, 24.25, _CELL)  # f goes from 3e-10 to within 4e-11 of 1
_NODES = np.linspace(_EDGES[0], _EDGES[-1], 4 * (len(_EDGES) - 1) + 1)  # five to a cell, sharing its edges
_SHARES = expit(_NODES)
# From five values across a cell to the coefficients of the quartic through them. Its area is Boole's rule.
_QUARTIC = np.linalg.inv(np.vander(np.linspace(0, 1, 5), increasing=True)).T
_POWERS = np.arange(1, 6)
_NEVER = 1e200  # dt/ds where the reaction has stopped
_NEWTON_STEPS = 4
_ROOT_STEPS = 40


@dataclass(frozen=True, eq=False)
class Course:
    """The way that a reaction may go in each feed. The arrays are columns, with a row for each feed.

    Attributes:
        speed: dξ/dt at any extent.
        start: ξ_in.
        lowest, highest: the extents at which a product, and a reactant, runs out.
    """

    speed: OfExtent
    start: Array
    lowest: Array
    highest: Array


def plug_flow_extents(course: Course, feed: Index, time: Array) -> Array:
    """ξ after each `time` in a batch or a PFR. `feed` is the row of the course that each time belongs to."""
    first_speed = course.speed(course.start)
    way = _way_to_the_end(course, first_speed)
    slope = way * _SHARES * (1 - _SHARES) / course.speed(course.start + way * _SHARES)  # dt/ds
    slope = np.where((slope >= 0) & (slope < _NEVER), slope, _NEVER)
    cells = np.lib.stride_tricks.sliding_window_view(slope, 5, axis=1)[:, ::4]
    quartics = _CELL * cells @ _QUARTIC
    # Before the first node the rate is constant, so that t = dt/ds there.
    at_edges = np.cumsum(np.hstack([slope[:, :1], quartics @ (1 / _POWERS)]), axis=1)

    cell = _cell_holding(at_edges, feed, time)
    before, after = at_edges[feed, cell], at_edges[feed, cell + 1]
    within = _place_in_cell(quartics[feed, cell].T, time - before, after - before)
    share = expit(_EDGES[cell] + _CELL * within)
    share = np.where(time < at_edges[feed, 0], _SHARES[0] * time / at_edges[feed, 0], share)
    share = np.where((time <= 0) | (first_speed[feed, 0] == 0), 0, share)
    share = np.where(np.isnan(course.speed(course.start + way / 2))[feed, 0], np.nan, share)
    return np.asarray(course.start[feed, 0] + way[feed, 0] * share)


def stirred_tank_extents(course: Course, time: Array, measured: Array) -> Array:
    """ξ at each space time. Of several steady states, it is the nearest to the `measured` extent."""
    way = np.where(course.speed(course.start) < 0, course.lowest, course.highest) - course.start
    time = time[:, np.newaxis]

    def surplus(s: Array) -> Array:
        """What reacts less what the flow carries off, as a share of both."""
        carried = way * expit(s)
        reacted = time * course.speed(course.start + carried)
        return np.asarray(np.sign(way) * (reacted - carried) / (np.abs(reacted) + np.abs(carried)))

    at_edges = surplus(_EDGES)
    gains = at_edges > 0
    # Besides the roots inside, the tank may wash out at the first edge, or use up a reactant at the last.
    is_steady = np.hstack([~gains[:, :1], gains[:, :-1] != gains[:, 1:], gains[:, -1:]])
    middles = np.concatenate([[0], expit(_EDGES[:-1] + _CELL / 2), [1]])
    distance = np.abs(course.start + way * middles - measured[:, np.newaxis])
    state = np.argmin(np.where(is_steady, np.nan_to_num(distance), np.inf), axis=1)[:, np.newaxis]
    cell = np.clip(state - 1, 0, len(_EDGES) - 2)
    share = expit(_root(surplus, _EDGES[cell], _EDGES[cell + 1]))
    share = np.where(state == 0, 0, np.where(state == len(_EDGES), 1, share))
    share = np.where(np.isnan(course.speed(course.start + way / 2)), np.nan, share)
    return np.asarray(course.start + way * share)[:, 0]


def _way_to_the_end(course: Course, first_speed: Array) -> Array:
    """The change in ξ after an endless time. It is negative for a feed that is past equilibrium."""
    way = np.where(first_speed < 0, course.lowest, course.highest) - course.start

    def onwards(s: Array) -> Array:
        return np.asarray(np.sign(way) * course.speed(course.start + way * expit(s)))

    turns_back = onwards(_EDGES) < 0
    has_equilibrium = turns_back.any(axis=1, keepdims=True)
    if not has_equilibrium.any():
        return np.asarray(way)
    edge = np.maximum(np.argmax(turns_back, axis=1), 1)[:, np.newaxis]
    share = expit(_root(onwards, _EDGES[edge - 1], _EDGES[edge]))
    return np.where(has_equilibrium, way * share, way)


def _root(function: OfExtent, low: Array, high: Array) -> Array:
    """The root in each bracket, by the Illinois method. A bracket without one gives its upper end."""
    at_low, at_high = function(low), function(high)
    for _ in range(_ROOT_STEPS):
        is_open = (np.sign(at_low) * np.sign(at_high) <= 0) & (at_low != at_high)
        step = np.nan_to_num(np.where(is_open, at_high * (low - high) / (at_high - at_low), 0))
        if np.all(np.abs(step) < 1e-11 + 1e-15 * np.exp(np.abs(high))):  # near an end, s is lost in rounding
            return np.asarray(high + step)
        at_new = function(high + step)
        crossed = np.sign(at_new) != np.sign(at_high)
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = high + step, at_new
    return high


def _cell_holding(at_edges: Array, feed: Index, time: Array) -> Index:
    """The last edge that each time has passed, by bisection. It is never the very last edge."""
    cell = np.zeros(len(time), dtype=np.intp)
    last = at_edges.shape[1] - 2
    for bit in reversed(range(last.bit_length())):
        further = np.minimum(cell + 2**bit, last)
        cell = np.where(at_edges[feed, further] <= time, further, cell)
    return cell


def _place_in_cell(quartic: Array, elapsed: Array, duration: Array) -> Array:
    """u from 0 to 1, such that the area under the quartic up to u is `elapsed`. By Newton's method."""
    area = quartic / _POWERS[:, np.newaxis]
    place = np.clip(np.nan_to_num(elapsed / duration), 0, 1)
    for _ in range(_NEWTON_STEPS):
        excess = place * polyval(place, area, tensor=False) - elapsed
        height = polyval(place, quartic, tensor=False)
        place = np.clip(place - np.where(height > 0, excess / height, 0), 0, 1)
    return np.asarray(place)
