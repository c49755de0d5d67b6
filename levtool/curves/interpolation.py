"""The ways to draw 1/(-r_A) between a table's rows. Each continues straight beyond them."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline, PchipInterpolator, PPoly

from levtool.curves import Array
from levtool.curves.rows import Rows
from levtool.curves.smoothing import smoothed
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text

Function = Callable[[Array], Array]

# Towards a zero rate the curve follows the apparent order at the last positive row. Below this
# order the rows give no hint of the fall, and first order is taken.
LEAST_ORDER = 0.1


def model_slopes(rows: Rows, terms: int = 4) -> Array:
    """d ln(-r_A)/du at each row, from ln(-r_A) = a + n u + b X + c X² through four neighbouring rows.

    The two most central windows are averaged. With fewer rows the last terms are dropped.
    """
    x, u, f = rows.x, rows.u, rows.log_rate
    terms = min(terms, len(x))
    index = np.arange(len(x))
    slopes = []
    for back in (terms // 2, (terms - 1) // 2):
        window = np.clip(index - back, 0, len(x) - terms) + np.arange(terms)[:, None]
        (f_top, f_slope), (u_top, u_slope) = (
            _newton(x[window], f[window], x),
            _newton(x[window], u[window], x),
        )
        # The highest divided difference removes the polynomial, and leaves n.
        order = np.divide(f_top, u_top, out=np.zeros_like(x), where=u_top != 0)
        slopes.append(order + (f_slope - order * u_slope) * (rows.coordinates.focus - x))
    return np.asarray(np.mean(slopes, axis=0))


def _newton(nodes: Array, values: Array, x: Array) -> tuple[Array, Array]:
    """The highest divided difference on each window, and the slope at x of the polynomial below it."""
    slope, basis, basis_slope = np.zeros_like(x), np.ones_like(x), np.zeros_like(x)
    for level in range(1, len(nodes)):
        slope = slope + values[0] * basis_slope
        basis, basis_slope = basis * (x - nodes[level - 1]), basis_slope * (x - nodes[level - 1]) + basis
        values = np.diff(values, axis=0) / (nodes[level:] - nodes[:-level])
    return values[0], slope


def limited(rows: Rows, slopes: Array) -> Array:
    """Slopes that cannot overshoot: zero at an extremum, and at most three times the smaller secant."""
    secants = np.diff(rows.log_rate) / np.diff(rows.u)
    left, right = np.append(secants[0], secants), np.append(secants, secants[-1])
    bounded = np.sign(right) * np.clip(slopes * np.sign(right), 0, 3 * np.minimum(abs(left), abs(right)))
    return np.where(left * right > 0, bounded, 0.0)


def hermite(rows: Rows, slopes: Array | None = None) -> Function:
    """The default curve: a cubic Hermite of ln(-r_A) against u. It is exact for an nth-order rate."""
    if len(rows.x) == 1:
        return linear_rate(rows)
    slopes = limited(rows, model_slopes(rows)) if slopes is None else slopes
    last = -1.0 if rows.ends_at_zero and slopes[-1] > -LEAST_ORDER else slopes[-1]
    log_rate = _continued(CubicHermiteSpline(rows.u, rows.log_rate, slopes), slopes[0], last)
    coordinates = rows.coordinates

    def inverse(x: Array) -> Array:
        return np.exp(np.clip(-log_rate(coordinates.u(x)), -300, 300))

    def inverse_from_seed(x: Array) -> Array:
        # The slope limits hold for the rate over (X - seed); the rate itself is held between its rows here.
        gap = np.searchsorted(rows.x, x, side="right")
        before = np.append(0.0, rows.rate)[gap]
        after = np.append(rows.rate, 0.0)[gap]
        rate = coordinates.growth(x) / inverse(x)
        held = np.clip(rate, np.minimum(before, after), np.maximum(before, after))
        return 1 / np.maximum(np.where(x > rows.break_points[-1], rate, held), 1e-300)

    return inverse if coordinates.x_onset is None else inverse_from_seed


def linear_rate(rows: Rows) -> Function:
    """Straight lines in -r_A."""
    rate = np.zeros_like(rows.break_points)
    rate[np.searchsorted(rows.break_points, rows.x)] = rows.rate
    line = _lines(rows.break_points, rate)

    def inverse(x: Array) -> Array:
        value = line(x)
        return 1 / np.where(value == 0, 1e-300, value)

    return inverse


def linear(rows: Rows) -> Function:
    """Straight lines in 1/(-r_A), as a ruler on the plot gives."""
    return _in_inverse(rows, _lines)


def pchip(rows: Rows) -> Function:
    return _in_inverse(rows, lambda x, y: _tangent_ends(PchipInterpolator(x, y)))


def spline(rows: Rows) -> Function:
    def build(x: Array, y: Array) -> Function:
        cubic = CubicSpline(x, y)
        if len(zeros := cubic.roots(extrapolate=False)):
            raise LevtoolError(
                f"the spline goes negative near X = {conversion_text(zeros[0])}, which no rate does. "
                "Use --interp pchip or auto."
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


def _lines(x: Array, y: Array) -> Function:
    secants = np.diff(y) / np.diff(x)
    return _tangent_ends(PPoly(np.array([secants, y[:-1]]), x))


def _tangent_ends(pieces: PPoly) -> Function:
    first, last = pieces(pieces.x[[0, -1]], 1)
    return _continued(pieces, first, last)


def _continued(pieces: PPoly, first: float, last: float) -> Function:
    """The piecewise polynomial, continued by a straight line of the given slope at each end."""
    low, high = pieces.x[[0, -1]]
    lines = np.zeros((len(pieces.c), 2))
    lines[-2:] = [[first, last], pieces(pieces.x[[0, -1]]) - np.array([first, 0])]
    coefficients = np.hstack([lines[:, :1], pieces.c, lines[:, 1:]])
    return PPoly(coefficients, np.concatenate([[low - 1], pieces.x, [high + 1]]))
