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

    def basis(at: Array) -> Array:
        position = np.clip((at - middle) / span, -1.2, 1.2) + _HALF_DOMAIN
        return np.hstack([trend(at), np.sin(position[:, None] * _FREQUENCIES) / np.sqrt(_HALF_DOMAIN)])

    typical = float(np.median(sd))
    seen = basis(x) if observe is None else observe(basis)
    reduced = _triangle(np.column_stack([seen, values]) * (typical / sd)[:, None])
    fixed = reduced.shape[1] - 1 - _SINES

    # One penalised least-squares problem for each length and ratio of amplitude to scatter.
    lengths, ratios = (grid.reshape(-1, 1) for grid in np.meshgrid(_LENGTHS, _SIGNAL_TO_NOISE))
    spectrum = 16 / 3 * 5**2.5 / lengths**5 / (5 / lengths**2 + _FREQUENCIES**2) ** 3
    penalty = np.hstack([np.full((len(ratios), fixed), 1e-9), 1 / (ratios * np.sqrt(spectrum))])
    prior = np.pad(penalty[:, :, None] * np.eye(penalty.shape[1]), ((0, 0), (0, 0), (0, 1)))
    solved = _triangle(np.hstack([np.broadcast_to(reduced, (len(prior), *reduced.shape)), prior]))
    roots = np.linalg.inv(solved[:, :-1, :-1])
    means = (roots @ solved[:, :-1, -1:])[:, :, 0]
    occam = np.sum(np.log(penalty / abs(np.diagonal(solved, axis1=1, axis2=2)[:, :-1])), axis=1)

    freedom = len(values) - fixed
    misfit = np.maximum(solved[:, -1, -1:] ** 2, 1e-20)
    around = np.exp(np.linspace(-4, 6, 21) / np.sqrt(2 * freedom))
    sigma = np.full_like(misfit, typical) if known else np.sqrt(misfit / freedom) * around
    log_weight = occam[:, None] - freedom * np.log(sigma) - misfit / (2 * sigma**2)
    log_weight -= np.log(ratios * sigma / amplitude) ** 2 / (2 * _LOG_PRIOR_WIDTH**2)
    weight = np.exp(log_weight - log_weight.max())
    weight /= weight.sum()

    share, variance = weight.sum(axis=1), np.sum(weight * sigma**2, axis=1)
    mean = share @ means
    spread = np.hstack([*(roots * np.sqrt(variance)[:, None, None]), (means - mean).T * np.sqrt(share)])
    patterns = _triangle(spread.T).T
    scatter = float(np.exp(np.sum(weight * np.log(sigma)))) / typical
    return Process(lambda at: basis(at) @ mean, lambda at: basis(at) @ patterns, scatter)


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
            f"--interp smooth needs at least {LEAST_POINTS} rows with a rate, "
            f"and the table has {len(rows.x)}. "
            "Use --interp auto, with --noise for the scatter."
        )
    coordinates = rows.coordinates
    count = np.ones_like(rows.x) if rows.count is None else rows.count
    sd = 1 / np.sqrt(count) if rows.sd is None else np.maximum(rows.sd, max(1e-6, rows.sd.max() / 1e3))

    def trend(x: Array) -> Array:
        # The zero that diving rows head for is itself noisy, so what moving it does is fitted too.
        moved = (
            [1 / (coordinates.focus - np.minimum(x, rows.x[-1]))]
            if coordinates.bend and len(rows.x) > 5
            else []
        )
        return np.column_stack([np.ones_like(x), coordinates.u(x), *moved])

    process = fit_process(rows.x, rows.log_rate, sd, trend, known=rows.scatter_is_known, amplitude=0.3)
    x = np.union1d(
        np.linspace(rows.x[0], rows.x[-1], _DENSE),
        coordinates.x(np.linspace(rows.u[0], rows.u[-1], 21))[1:-1],
    )
    x = x[np.diff(x, prepend=-np.inf) > 1e-7 * np.ptp(x)]
    # Across a wide gap a fit to very sure rows can swing far outside them all.
    log_rate = np.clip(process.mean(x), rows.log_rate.min() - 3, rows.log_rate.max() + 3)
    fitted = Rows(x, np.exp(log_rate) * coordinates.growth(x), coordinates, rows.ends_at_zero)
    return Smoothed(fitted, process, process.scatter * float(np.median(sd * np.sqrt(count))))
