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

Rate = Callable[[Array], Array]  # -r_A against X; NaN where it is not known

INLET = 1e-8  # stands for X = 0, where an autocatalytic rate is zero
_REACHED = 0.999  # the share of the way to the reaction's end that the rows cover closely
_ACCURACY = 2e-6  # of the curve between rows, so that sizes are good to 1e-5
_NARROWEST_GAP = 1e-6  # as a share of the table's range
_MOST_ROWS = 2000


def rate_at(rate: Rate, x: float) -> float:
    return float(rate(np.array([x]))[0])


def end_of_reaction(rate: Rate) -> float:
    """The first conversion at which the rate falls to zero or stops being known, or else 1."""
    near_inlet = np.geomspace(INLET, 1e-3, 20)
    near_completion = 1 - np.geomspace(5e-4, 1e-12, 30)
    x = np.concatenate([near_inlet, np.linspace(0.002, 0.999, 500), near_completion])
    reacting = rate(x) > 0
    if not reacting[0]:
        raise LevtoolError(
            "the rate is not positive at the inlet: the feed is at or past equilibrium, or cannot react."
        )
    if reacting.all():
        return 1.0

    def sign(conversion: float) -> float:
        """Only the sign is searched, since past the end the rate may be zero or NaN."""
        return 1.0 if rate_at(rate, conversion) > 0 else -1.0

    first_stopped = np.flatnonzero(~reacting)[0]
    return float(brentq(sign, float(x[first_stopped - 1]), float(x[first_stopped]), xtol=1e-15))


def end_of_range(rate: Rate, x_end: float) -> float | None:
    """The last conversion with a rate, if at `x_end` the rate stops being known without falling to zero.

    That is how an interpolation of data ends. None means that the reaction itself ends there.
    """
    if x_end == 1 or not np.isnan(rate_at(rate, min(x_end + X_TOLERANCE, 1))):
        return None
    for x_last in (round(x_end, 12), x_end - 1e-12):
        last_rate = rate_at(rate, x_last)
        if np.isnan(last_rate):
            continue
        # A root such as (X_e - X)^0.5 has no value beyond X_e either, but falls steeply to zero there.
        just_before = rate_at(rate, x_last * (1 - 1e-3))
        if last_rate > 0.5 * just_before:
            return x_last
        return None
    return None


def sampled(
    rate: Rate, x_end: float, rows: Sequence[float] | None, still_reacting: bool = False
) -> tuple[Array, Array]:
    """The conversions and rates of a table: the `rows` asked for, or as many as the default curve needs.

    The rate is zero at an `x_end` below 1, unless it is `still_reacting` there, and only unknown beyond.
    """

    def tabulated(x: Array) -> Array:
        if still_reacting:
            return rate(np.minimum(x, x_end))
        at_equilibrium = (x > x_end - X_TOLERANCE) & (x_end < 1)
        return np.where(at_equilibrium, 0.0, np.maximum(rate(x), 0))

    if rows is None:
        x = _starting_rows(tabulated, x_end)
        _require_finite(tabulated, x)
        x = _refined(tabulated, x, x_end)
        return x, tabulated(x)
    x = np.unique(rows)
    if len(x) < 2 or x[-1] > x_end + X_TOLERANCE:
        what = "the function" if still_reacting else "the reaction"
        raise LevtoolError(
            f"`rows` takes two or more conversions up to X = {conversion_text(x_end)}, where {what} ends."
        )
    _require_finite(tabulated, x)
    return x, tabulated(x)


def _starting_rows(rate: Rate, x_end: float) -> Array:
    """Even steps to 90% of the way, ever shorter ones after it, and the end itself if it has a rate."""
    shares = np.concatenate([np.linspace(0, 0.9, 10), 1 - np.geomspace(0.05, 1 - _REACHED, 6)])
    x = _rounded(shares * x_end, x_end)
    x[-1] = max(x[-1], _REACHED * x_end)  # in case it was rounded down
    if np.isfinite(rate_at(rate, x_end)):
        x = np.append(x, x_end)
    return x


def _require_finite(rate: Rate, x: Array) -> None:
    without_rate = x[~np.isfinite(rate(x))]
    if len(without_rate):
        raise LevtoolError(
            f"the rate is not finite at X = {conversion_text(without_rate[0])}. "
            "Check the orders and the feed."
        )


def _refined(rate: Rate, x: Array, x_end: float) -> Array:
    """Halve the gaps between rows until the curve through them follows the rate."""
    while len(x) < _MOST_ROWS:
        midpoints = _midpoints_of_inaccurate_gaps(rate, x, x_end)
        if len(midpoints) == 0:
            break
        x = np.union1d(x, _rounded(midpoints, x_end))
    return x


def _midpoints_of_inaccurate_gaps(rate: Rate, x: Array, x_end: float) -> Array:
    rows, _ = rows_of(RateTable(values=rate(x), x=x), x)
    curve = TableCurve(rows)
    widths = np.diff(x)
    quarters = x[:-1] + widths * np.array([[0.25], [0.5], [0.75]])  # a column for each gap
    true_rates = rate(quarters.ravel()).reshape(quarters.shape)
    # The curve is 1/(-r_A), so its product with the true rate should be 1.
    error = abs(curve.y(quarters) * true_rates - 1).max(axis=0)
    divisible = (x[1:] < x_end - X_TOLERANCE) & (widths > _NARROWEST_GAP * x_end)
    midpoints = quarters[1]
    return np.asarray(midpoints[(error > _ACCURACY) & divisible])


def _rounded(x: Array, x_end: float) -> Array:
    """To about nine figures of the table's range, so that rows print as 0.3 and not 0.30000000000000004."""
    return np.round(x, 9 - int(np.log10(x_end)))
