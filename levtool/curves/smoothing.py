"""A smooth curve through scattered points, with its uncertainty: a Gaussian process.

The curve is a given trend plus a Matérn 5/2 process. The process is written as a sum of sines
(Solin and Särkkä's reduced-rank form), so the cost grows linearly with the points. Its length,
its amplitude and, when unknown, the scatter are averaged over by their posterior weight: with ten
points no single best value of them can be trusted.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from levtool.curves import Array
from levtool.curves.rows import Rows
from levtool.errors import LevtoolError

LEAST_POINTS = 4
_SINES = 40
_HALF_DOMAIN = 2.0  # the points span -0.5 to 0.5; the sines must reach well past them
_FREQUENCIES = np.pi * np.arange(1, _SINES + 1) / (2 * _HALF_DOMAIN)
_LENGTHS = np.array([0.3, 0.6, 1.2])
_SIGNAL_TO_NOISE = np.geomspace(0.1, 1e5, 25)
_LOG_PRIOR_WIDTH = 1.5
_DENSE = 81


@dataclass(frozen=True)
class Process:
    """A fitted curve. `errors(x)` has a column for each independent pattern of one standard deviation."""

    mean: Callable[[Array], Array]
    errors: Callable[[Array], Array]
    scatter: float  # what the stated errors are multiplied by; 1 when they were taken as known


def fit_process(
    x: Array,
    values: Array,
    sd: Array,
    trend: Callable[[Array], Array],
    *,
    known: bool,
    amplitude: float,
    observe: Callable[[Callable[[Array], Array]], Array] | None = None,
) -> Process:
    """Fit `values` with the columns of `trend(x)` plus a process of about `amplitude`.

    Unless they are `known`, the errors `sd` give only the proportions between the points. `observe`
    is for values that are not the curve at `x`: it says what each column of a basis adds to each value.
    """
    middle, span = (x.max() + x.min()) / 2, float(np.ptp(x))

    def basis(places: Array) -> Array:
        position = np.clip((places - middle) / span, -1.2, 1.2) + _HALF_DOMAIN
        return np.hstack([trend(places), np.sin(position[:, None] * _FREQUENCIES) / np.sqrt(_HALF_DOMAIN)])

    typical_sd = float(np.median(sd))
    columns = basis(x) if observe is None else observe(basis)
    # However many points there are, this triangle holds all that least squares needs of them.
    reduced = _triangle(np.column_stack([columns, values]) * (typical_sd / sd)[:, None])
    trend_terms = reduced.shape[1] - 1 - _SINES
    fits = _penalised_fits(reduced, trend_terms)

    # Fits x scatters: a known scatter is one column, and an unknown one is tried around each fit's own.
    freedom = len(values) - trend_terms
    if known:
        scatters = np.full_like(fits.misfit, typical_sd)
    else:
        scatters = np.sqrt(fits.misfit / freedom) * np.exp(np.linspace(-4, 6, 21) / np.sqrt(2 * freedom))
    log_evidence = fits.log_simplicity - freedom * np.log(scatters) - fits.misfit / (2 * scatters**2)
    log_prior = -(np.log(fits.signal_to_noise * scatters / amplitude) ** 2) / (2 * _LOG_PRIOR_WIDTH**2)
    weights = np.exp(log_evidence + log_prior - np.max(log_evidence + log_prior))
    weights /= weights.sum()

    # The mixture's covariance is that within each fit, plus that between their coefficients.
    by_fit = weights.sum(axis=1)
    mean = by_fit @ fits.coefficients
    within = fits.roots * np.sqrt(np.sum(weights * scatters**2, axis=1))[:, None, None]
    between = (fits.coefficients - mean).T * np.sqrt(by_fit)
    patterns = _triangle(np.hstack([*within, between]).T).T
    scatter = float(np.exp(np.sum(weights * np.log(scatters)))) / typical_sd
    return Process(lambda places: basis(places) @ mean, lambda places: basis(places) @ patterns, scatter)


@dataclass(frozen=True, eq=False)
class _Fits:
    """One fit for each length of the process and each ratio of its amplitude to the scatter.

    Attributes:
        coefficients: of the trend's columns and the sines.
        roots: R R' is their covariance, for a scatter of 1.
        misfit: the sum of squares, with the penalty.
        log_simplicity: ln of the share of the prior that the points leave standing. It marks down a fit that
            could have matched anything.
    """

    signal_to_noise: Array
    coefficients: Array
    roots: Array
    misfit: Array
    log_simplicity: Array


def _penalised_fits(reduced: Array, trend_terms: int) -> _Fits:
    """Least squares, with each sine held towards zero by the Matérn spectrum at its frequency ω:

    S(ω) = (16/3) 5^2.5 / (l^5 (5/l² + ω²)³)
    """
    lengths, ratios = (grid.reshape(-1, 1) for grid in np.meshgrid(_LENGTHS, _SIGNAL_TO_NOISE))
    spectrum = 16 / 3 * 5**2.5 / lengths**5 / (5 / lengths**2 + _FREQUENCIES**2) ** 3
    penalties = np.hstack([np.full((len(ratios), trend_terms), 1e-9), 1 / (ratios * np.sqrt(spectrum))])
    # A penalty is one more equation, penalty × coefficient = 0, under those of the points.
    equations = np.pad(penalties[:, :, None] * np.eye(penalties.shape[1]), ((0, 0), (0, 0), (0, 1)))
    solved = _triangle(np.hstack([np.broadcast_to(reduced, (len(equations), *reduced.shape)), equations]))
    roots = np.asarray(np.linalg.inv(solved[:, :-1, :-1]), dtype=float)
    diagonals = abs(np.diagonal(solved, axis1=1, axis2=2)[:, :-1])
    return _Fits(
        signal_to_noise=ratios,
        coefficients=(roots @ solved[:, :-1, -1:])[:, :, 0],
        roots=roots,
        misfit=np.maximum(solved[:, -1, -1:] ** 2, 1e-20),
        log_simplicity=np.sum(np.log(penalties / diagonals), axis=1, keepdims=True),
    )


def _triangle(matrices: Array) -> Array:
    """The R of a QR decomposition."""
    return np.asarray(np.linalg.qr(matrices, mode="r"))


@dataclass(frozen=True)
class Smoothed:
    rows: Rows  # the fit, closely sampled
    process: Process
    scatter: float  # of one measurement, relative


def smoothed(rows: Rows) -> Smoothed:
    """Fit ln(-r_A) with an nth-order trend, and a process for what is left over."""
    return rows.remembered("smooth", lambda: _smoothed(rows))


def _smoothed(rows: Rows) -> Smoothed:
    if len(rows.x) < LEAST_POINTS:
        raise LevtoolError(
            f'`interp="smooth"` needs at least {LEAST_POINTS} rows with a rate, '
            f"and the table has {len(rows.x)}. "
            'Use `interp="auto"`, with `noise` for the scatter.'
        )
    coordinates = rows.coordinates
    count = np.ones_like(rows.x) if rows.count is None else rows.count
    sd = 1 / np.sqrt(count) if rows.sd is None else np.maximum(rows.sd, max(1e-6, rows.sd.max() / 1e3))

    def trend(x: Array) -> Array:
        columns = [np.ones_like(x), coordinates.u(x)]
        if coordinates.dive and len(rows.x) > 5:
            # The zero that diving rows head for is itself noisy, so what moving it does is fitted too.
            columns.append(1 / (coordinates.dive.x_zero - np.minimum(x, rows.x[-1])))
        return np.column_stack(columns)

    process = fit_process(rows.x, rows.log_rate, sd, trend, known=rows.scatter_is_known, amplitude=0.3)
    x = np.union1d(
        np.linspace(rows.x[0], rows.x[-1], _DENSE),
        coordinates.x(np.linspace(rows.u[0], rows.u[-1], 21))[1:-1],
    )
    x = x[np.diff(x, prepend=-np.inf) > 1e-7 * np.ptp(x)]
    # Across a wide gap a fit to very sure rows can swing far outside them all.
    log_rate = np.clip(process.mean(x), rows.log_rate.min() - 3, rows.log_rate.max() + 3)
    fitted = Rows(x, np.exp(log_rate) * coordinates.autocatalytic_factor(x), coordinates, rows.ends_at_zero)
    return Smoothed(fitted, process, process.scatter * float(np.median(sd * np.sqrt(count))))
