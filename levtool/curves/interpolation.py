"""The ways to draw 1/(-r_A) between a table's rows. Each continues straight beyond them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from levtool.curves import Array
from levtool.curves.piecewise import Piecewise, hermite_cubics, straight_lines
from levtool.curves.rows import Rows
from levtool.curves.smoothing import smoothed
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

Function = Callable[[Array], Array]

# Towards a zero rate the curve follows the apparent order at the last positive row. Below this
# order the rows give no hint of the fall, and first order is taken.
LEAST_ORDER = 0.1


def model_slopes(rows: Rows, terms: int = 4) -> Array:
    """d ln(-r_A)/du at each row, from a small model through the rows around it:

        ln(-r_A) = n u + (a polynomial in X)

    With four `terms` that is n u + a + b X + c X², through four rows. The two most central windows of rows
    are averaged. A table with fewer rows drops the last terms.

    The highest divided difference in X removes the polynomial, so n is that of ln(-r_A) over that of u. The
    polynomial is then the one through ln(-r_A) - n u, and dX/du = X_e - X.
    """
    x = rows.x
    terms = min(terms, len(x))
    slopes = []
    for rows_back in (terms // 2, (terms - 1) // 2):
        window = np.clip(np.arange(len(x)) - rows_back, 0, len(x) - terms) + np.arange(terms)[:, None]
        rate_difference, rate_slope = _divided_differences(x[window], rows.log_rate[window], x)
        u_difference, u_slope = _divided_differences(x[window], rows.u[window], x)
        order = np.divide(rate_difference, u_difference, out=np.zeros_like(x), where=u_difference != 0)
        polynomial_slope = rate_slope - order * u_slope
        slopes.append(order + polynomial_slope * (rows.coordinates.x_zero_among_rows - x))
    return np.asarray(np.mean(slopes, axis=0))


def _divided_differences(nodes: Array, values: Array, x: Array) -> tuple[Array, Array]:
    """On each window (a column): the highest divided difference, and the slope at x of Newton's polynomial
    without that last term.
    """
    slope = np.zeros_like(x)
    product, product_slope = np.ones_like(x), np.zeros_like(x)  # of (x - x_0)(x - x_1)...
    for level in range(1, len(nodes)):
        slope = slope + values[0] * product_slope
        product_slope = product_slope * (x - nodes[level - 1]) + product
        product = product * (x - nodes[level - 1])
        values = np.diff(values, axis=0) / (nodes[level:] - nodes[:-level])
    return values[0], slope


def limited(rows: Rows, slopes: Array) -> Array:
    """Slopes that cannot overshoot: zero at an extremum, and at most three times the smaller secant."""
    secants = np.diff(rows.log_rate) / np.diff(rows.u)
    left, right = np.append(secants[0], secants), np.append(secants, secants[-1])
    steepest = 3 * np.minimum(abs(left), abs(right))
    direction = np.sign(right)
    return np.where(left * right > 0, direction * np.clip(direction * slopes, 0, steepest), 0.0)


def hermite(rows: Rows, slopes: Array | None = None) -> Function:
    """The default curve: a cubic Hermite of ln(-r_A) against u. It is exact for an nth-order rate."""
    if len(rows.x) == 1:
        return linear_rate(rows)
    if slopes is None:
        slopes = limited(rows, model_slopes(rows))
    last_slope = slopes[-1]
    if rows.ends_at_zero and last_slope > -LEAST_ORDER:
        last_slope = -1.0
    log_rate = hermite_cubics(rows.u, rows.log_rate, slopes).continued(slopes[0], last_slope)
    coordinates = rows.coordinates

    def inverse(x: Array) -> Array:
        return np.exp(np.clip(-log_rate(coordinates.u(x)), -300, 300))

    def autocatalytic_inverse(x: Array) -> Array:
        # The limits on the slopes hold only for the rate over its factor, so the rate itself is held here.
        gap = np.searchsorted(rows.x, x, side="right")
        before = np.append(0.0, rows.rate)[gap]
        after = np.append(rows.rate, 0.0)[gap]
        rate = coordinates.autocatalytic_factor(x) / inverse(x)
        between_its_rows = np.clip(rate, np.minimum(before, after), np.maximum(before, after))
        return 1 / np.maximum(np.where(x > rows.break_points[-1], rate, between_its_rows), 1e-300)

    return inverse if coordinates.x_onset is None else autocatalytic_inverse


def linear_rate(rows: Rows) -> Function:
    """Straight lines in -r_A."""
    rate = np.zeros_like(rows.break_points)
    rate[np.searchsorted(rows.break_points, rows.x)] = rows.rate
    line = straight_lines(rows.break_points, rate)

    def inverse(x: Array) -> Array:
        value = line(x)
        return 1 / np.where(value == 0, 1e-300, value)

    return inverse


def linear(rows: Rows) -> Function:
    """Straight lines in 1/(-r_A), as a ruler on the plot gives."""
    return _in_inverse(rows, straight_lines)


def pchip(rows: Rows) -> Function:
    from scipy.interpolate import PchipInterpolator

    return _in_inverse(rows, lambda x, y: _tangent_ends(PchipInterpolator(x, y)))


def spline(rows: Rows) -> Function:
    from scipy.interpolate import CubicSpline

    def build(x: Array, y: Array) -> Function:
        cubic = CubicSpline(x, y)
        if len(zeros := cubic.roots(extrapolate=False)):
            raise LevtoolError(
                f"the spline goes negative near X = {conversion_text(zeros[0])}, which no rate does. "
                'Use `interp="pchip"` or auto.'
            )
        return _tangent_ends(cubic)

    return _in_inverse(rows, build)


def smooth(rows: Rows) -> Function:
    """A fit through scattered measurements, not through each one."""
    return hermite(smoothed(rows).rows)


INTERPOLATIONS: dict[str, Callable[[Rows], Function]] = {
    "auto": hermite,
    "linear": linear,
    "linear-rate": linear_rate,
    "pchip": pchip,
    "spline": spline,
    "smooth": smooth,
}


def _in_inverse(rows: Rows, build: Callable[[Array, Array], Function]) -> Function:
    """A curve in 1/(-r_A). That is infinite at a zero rate, so next to one the rate is drawn straight."""
    if len(rows.x) == len(rows.break_points):
        return build(rows.x, 1 / rows.rate)
    beside_zero = linear_rate(rows)
    if len(rows.x) == 1:
        return beside_zero
    inner = build(rows.x, 1 / rows.rate)
    low = -np.inf if rows.coordinates.x_onset is None else rows.x[0]
    high = rows.x[-1] if rows.ends_at_zero else np.inf
    return lambda x: np.where((x < low) | (x > high), beside_zero(x), inner(x))


def _tangent_ends(cubic: "PPoly") -> Function:
    first_slope, last_slope = cubic(cubic.x[[0, -1]], 1)
    return Piecewise(cubic.x, cubic.c).continued(first_slope, last_slope)
