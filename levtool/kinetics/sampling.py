"""Choose the rows of a table for a rate that is known at every conversion."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.rows import rows_of
from levtool.curves.table import RateTable
from levtool.curves.table_curve import TableCurve
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text

Rate = Callable[[Array], Array]

_REACHED = 0.999
_ACCURACY = 2e-6  # of the curve between rows, so that sizes are good to 1e-5
_MOST_ROWS = 2000


def end_of_reaction(rate: Rate) -> float:
    """The first conversion at which the rate falls to zero, or 1."""
    x = np.concatenate(
        [np.geomspace(1e-8, 1e-3, 20), np.linspace(0.002, 0.999, 500), 1 - np.geomspace(5e-4, 1e-12, 30)]
    )
    values = rate(x)
    if not values[0] > 0:
        raise LevtoolError(
            "the rate is not positive at the inlet: the feed is at or past equilibrium, or cannot react."
        )
    if not (ended := np.flatnonzero(~(values > 0))).size:
        return 1.0
    before, after = float(x[ended[0] - 1]), float(x[ended[0]])
    return float(brentq(lambda at: 1.0 if rate(np.array([at]))[0] > 0 else -1.0, before, after, xtol=1e-15))


def last_known(rate: Rate, end: float) -> float | None:
    """The last conversion that has a rate, if at `end` it stops being known without having fallen to zero."""
    if end == 1 or not np.isnan(rate(np.array([min(end + X_TOLERANCE, 1)]))[0]):
        return None
    for last in (round(end, 12), end - 1e-12):
        if not np.isnan(value := rate(np.array([last]))[0]):
            # A root such as (X_e - X)^0.5 falls to zero steeply, and has no value beyond.
            nearby = rate(np.array([last * (1 - 1e-3)]))[0]
            return last if value > 0.5 * nearby else None
    return None


def sampled(rate: Rate, end: float, rows: Sequence[float] | None, cut: bool = False) -> tuple[Array, Array]:
    """The conversions and rates of a table: the `rows` asked for, or as many as the default curve needs.

    The reaction stops at `end`, unless the rate is only `cut` off there.
    """

    def values(x: Array) -> Array:
        if cut:
            return rate(np.minimum(x, end))
        return np.where((x > end - X_TOLERANCE) & (end < 1), 0.0, np.maximum(rate(x), 0))

    if rows is not None:
        x = np.unique(rows)
        if len(x) < 2 or x[-1] > end + X_TOLERANCE:
            ending = "the function" if cut else "the reaction"
            raise LevtoolError(
                f"--rows takes two or more conversions up to X = {conversion_text(end)}, where {ending} ends."
            )
    else:
        x = _rounded(
            np.concatenate([np.linspace(0, 0.9, 10), 1 - np.geomspace(0.05, 1 - _REACHED, 6)]) * end, end
        )
        x[-1] = max(x[-1], _REACHED * end)
        x = np.append(x, [end] if np.isfinite(values(np.array([end]))[0]) else [])
    if not np.isfinite(found := values(x)).all():
        raise LevtoolError(
            f"the rate is not finite at X = {conversion_text(x[~np.isfinite(found)][0])}. "
            "Check the orders and the feed."
        )
    while rows is None and len(x) < _MOST_ROWS and len(rough := _rough_gaps(x, values, end)):
        x = np.union1d(x, _rounded(rough, end))
    return x, values(x)


def _rough_gaps(x: Array, values: Rate, end: float) -> Array:
    """The middle of each gap in which the curve through these rows misses the rate."""
    curve = TableCurve(rows_of(RateTable(values=values(x), x=x), x)[0])
    probes = x[:-1] + np.diff(x) * np.array([[0.25], [0.5], [0.75]])
    miss = abs(curve.y(probes) * values(probes.ravel()).reshape(probes.shape) - 1).max(axis=0)
    return np.asarray(probes[1][(miss > _ACCURACY) & (x[1:] < end - X_TOLERANCE) & (np.diff(x) > 1e-6 * end)])


def _rounded(x: Array, end: float) -> Array:
    return np.round(x, 9 - int(np.log10(end)))
