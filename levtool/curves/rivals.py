"""Other curves through the same rows. How far they lie from ours shows what the rows leave open."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.curves.coordinates import gap_to_zero
from levtool.curves.interpolation import Function, hermite, limited, linear_rate, model_slopes
from levtool.curves.rows import Rows
from levtool.curves.table_curve import NEAR_INLET

# Rows that dive may reach their zero rate this many times as far beyond the last one as they seem to.
_FURTHER = 1.05
# A rate leaps up from the inlet if the first is at most this share of the next two.
_LEAP = 0.7


def other_slopes(rows: Rows, scattered: bool) -> list[Function]:
    """Curves whose slopes at the rows are found in other good ways. All are exact for an nth-order rate."""
    if len(rows.x) < 2:
        return []
    if len(rows.x) == 2:
        return [linear_rate(rows)]
    if len(rows.x) == 3:
        from scipy.interpolate import PchipInterpolator

        slopes = [PchipInterpolator(rows.u, rows.log_rate)(rows.u, 1), model_slopes(rows)]
    elif scattered:
        slopes = [limited(rows, model_slopes(rows, 3))]
    else:
        from scipy.interpolate import CubicSpline

        slopes = [
            _tamed(rows, CubicSpline(rows.u, rows.log_rate)(rows.u, 1)),
            _tamed(rows, model_slopes(rows, 5)),
        ]
    return [hermite(rows, each) for each in slopes]


def other_ends(rows: Rows) -> list[Function]:
    """Curves that differ about a zero rate just outside the table, towards which the end rows plunge."""
    rivals = []
    dive = rows.coordinates.dive
    if dive:
        further = replace(dive, x_zero=dive.x_last + _FURTHER * (dive.x_zero - dive.x_last))
        rivals.append(hermite(replace(rows, coordinates=replace(rows.coordinates, dive=further))))
    x_onset = _unseen_onset(rows)
    if x_onset is not None:
        rivals.append(hermite(replace(rows, coordinates=replace(rows.coordinates, x_onset=x_onset))))
    return rivals


def _unseen_onset(rows: Rows) -> float | None:
    """Where a rate that leaps up from its first row, as with autocatalysis, would have started from zero."""
    if len(rows.x) < 3 or rows.coordinates.x_onset is not None:
        return None
    x, rate = rows.x[:3], rows.rate[:3]
    first, second = np.diff(np.log(rate)) / np.diff(x)
    if rate[0] > _LEAP * min(rate[1:]) or first < 1.1 * second:
        return None
    gap = gap_to_zero(-x[::-1], rate[::-1])
    if x[0] <= NEAR_INLET:  # the curve is extended back to X = 0, so its zero must lie before that
        return float(min(x[0] - gap, -gap / 10))
    return float(x[0] - gap)


def _tamed(rows: Rows, slopes: Array) -> Array:
    """Slopes within reach of the secants around them: a rival may peak between rows, but not swing wildly."""
    secants = np.pad(np.diff(rows.log_rate) / np.diff(rows.u), 1, mode="edge")
    low, high = np.minimum(secants[:-1], secants[1:]), np.maximum(secants[:-1], secants[1:])
    spare = 1.5 * np.maximum(abs(low), abs(high))
    return np.asarray(np.clip(slopes, low - spare, high + spare))
