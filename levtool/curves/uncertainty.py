"""How wrong the curve may be, as independent patterns of relative error in y.

Any result that is a weighted sum of heights on the curve then has one number for each pattern, and
the half-width of its 95% interval is their root sum of squares. Results that share the curve share
the patterns, so their errors are correlated as they should be.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import ndtri, stdtrit

from levtool.curves import Array
from levtool.curves.curve import NEAR_INLET, Curve
from levtool.curves.interpolation import Function, hermite, limited, linear_rate, model_slopes
from levtool.curves.rows import Rows, gap_to_zero
from levtool.curves.smoothing import LEAST_POINTS, smoothed

Z95 = float(ndtri(0.975))
# The interval reaches this many times the distance to other good curves; see benchmarks/accuracy.py.
_SPREAD = 2.5
# With two or three rows other curves may agree by chance, so these doubts are added: the curvature of
# ln(-r_A) in u that two rows cannot show, and the doubt in the apparent order beyond the rows.
_UNSEEN_CURVATURE = 1.0
_DRIFT = 0.1
# A fit that estimates the scatter takes some of it for signal, and is too sure by about this factor.
ESTIMATED = 1.22
# Rows that dive may reach their zero rate this many times as far beyond the last one as they seem to.
_FURTHER = 1.05
_LEAP = 0.7  # the first rate is at most this share of the next
_REACH = 6  # the rows that shape the curve in one gap


class Errors:
    """The error patterns of a curve drawn with `auto` or `smooth`."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        self._rows = curve.rows
        self._fit = smoothed(curve.rows).process if curve.method.interp == "smooth" else None
        self._scatters = curve.rows.sd is not None and self._fit is None

    def of_sum(self, x: Array, terms: Array) -> Array:
        """What each pattern adds to a sum of `terms`, each of which is proportional to y at its `x`."""
        parts = [terms @ self._shapes(x)]
        if self._scatters:
            rows, effects = self._row_effects(x)
            by_row = np.bincount(rows.ravel(), (effects * terms).ravel(), len(self._rows.x))
            parts.append(by_row.astype(float))
        return np.concatenate(parts)

    def band(self, x: Array) -> Array:
        """The relative half-width of the 95% band on y."""
        variance = np.sum(self._shapes(x) ** 2, axis=1)
        if self._scatters:
            variance += np.sum(self._row_effects(x)[1] ** 2, axis=0)
        return np.asarray(np.sqrt(variance))

    def best_next_row(self, x: Array, terms: Array) -> float:
        """The conversion at which one more measurement would most narrow the interval on a sum of `terms`."""
        rows = self._rows
        candidates: Array = np.unique(
            np.clip(np.round(np.linspace(x.min(), x.max(), 41), 2), x.min(), x.max())
        )
        if self._fit is not None or (rows.sd is not None and len(rows.x) >= LEAST_POINTS):
            fit = smoothed(rows)
            patterns = fit.process.errors(candidates)
            # A measurement removes cov(sum, y there)² / var(the measurement) from the sum's variance.
            covariance = patterns @ (terms @ fit.process.errors(x))
            return float(
                candidates[np.argmax(covariance**2 / (np.sum(patterns**2, axis=1) + fit.scatter**2))]
            )
        # An exact row removes the doubt in its own gap: take the worst gap, where its doubt is greatest.
        gap = np.searchsorted(rows.x, x)
        band = self.band(x)
        worst = gap == gap[np.argmax(np.bincount(gap, terms * band)[gap])]
        return float(
            np.clip(round(np.average(x[worst], weights=(terms * band)[worst] + 1e-300), 2), 0, x.max())
        )

    def _neighbours(self, x: Array) -> tuple["np.typing.NDArray[np.intp]", Array]:
        """The row before each x, and the share that the row after has in the curve there."""
        u, at = self._rows.u, self._rows.frame.u(x)
        if len(u) == 1:
            return np.zeros(len(x), dtype=np.intp), np.zeros_like(x)
        index = np.clip(np.searchsorted(u, at) - 1, 0, len(u) - 2)
        return index, (at - u[index]) / (u[index + 1] - u[index])

    def _row_effects(self, x: Array) -> tuple["np.typing.NDArray[np.intp]", Array]:
        """The rows that shape the curve at each x, and how far each one's own error may move it there."""
        rows = self._rows
        first = np.clip(self._neighbours(x)[0] - 2, 0, max(len(rows.x) - _REACH, 0))
        nearby = first + (np.arange(len(self._nudged))[:, None] - first) % _REACH
        coverage = Z95 if np.isinf(rows.freedom) else float(stdtrit(rows.freedom, 0.975))
        return nearby, coverage * np.array([np.log(up(x) / down(x)) / 2 for up, down in self._nudged])

    @cached_property
    def _nudged(self) -> list[tuple[Function, Function]]:
        """Curves with every sixth row moved by its error: those are too far apart to affect each other."""
        rows = self._rows
        assert rows.sd is not None
        moves = (
            np.minimum(rows.sd, 1) * (np.arange(len(rows.x)) % _REACH == k)
            for k in range(min(_REACH, len(rows.x)))
        )
        return [
            (
                hermite(replace(rows, rate=rows.rate * np.exp(move))),
                hermite(replace(rows, rate=rows.rate / np.exp(move))),
            )
            for move in moves
        ]

    def _shapes(self, x: Array) -> Array:
        rows = self._rows
        u = rows.frame.u(x)
        outside = np.maximum(0, np.maximum(rows.u[0] - u, u - rows.u[-1]))
        shapes = [_DRIFT * outside * np.minimum(outside, 1)]
        if rows.shared is not None:
            index, share = self._neighbours(x)
            after = np.minimum(index + 1, len(rows.x) - 1)
            shapes += list(Z95 * (rows.shared[index].T * (1 - share) + rows.shared[after].T * share))
        if self._fit is not None:
            return np.column_stack(
                [*shapes, Z95 * (1 if rows.scatter_is_known else ESTIMATED) * self._fit.errors(x)]
            )
        own = self._curve.inverse_rate(x)
        # Scatter also drives the curves apart, and is counted already.
        weight = _SPREAD if rows.sd is None else 1.0
        shapes += [weight * np.log(np.clip(other(x) / own, 1e-3, 1e3)) for other in self._rivals]
        if len(rows.x) <= 3:
            index, share = self._neighbours(x)
            width = np.diff(rows.u, append=rows.u[-1] + 1)[index]
            shapes.append(
                _UNSEEN_CURVATURE / 4 ** (len(rows.x) - 2) * abs(share * (1 - share)) * width**2 / 2
            )
        return np.column_stack(shapes)

    @cached_property
    def _rivals(self) -> list[Function]:
        """Other curves through the same rows that are about as good, and as exact for an nth-order rate."""
        rows = self._rows
        if len(rows.x) < 3:
            return [linear_rate(rows)] if len(rows.x) == 2 else []
        slopes = [limited(rows, model_slopes(rows, 3))]
        if len(rows.x) == 3:
            slopes = [PchipInterpolator(rows.u, rows.log_rate)(rows.u, 1), model_slopes(rows)]
        elif rows.sd is None:
            slopes = [CubicSpline(rows.u, rows.log_rate)(rows.u, 1), model_slopes(rows, 5)]
            slopes = [_tamed(rows, each) for each in slopes]
        rivals = [hermite(rows, values) for values in slopes]
        if rows.frame.bend:
            last, focus = rows.frame.bend
            rivals.append(
                hermite(
                    replace(rows, frame=replace(rows.frame, bend=(last, last + _FURTHER * (focus - last))))
                )
            )
        if (seed := _unseen_seed(rows)) is not None:
            rivals.append(hermite(replace(rows, frame=replace(rows.frame, seed=seed))))
        return rivals


def _unseen_seed(rows: Rows) -> float | None:
    """Where a rate that leaps up from its first row, as with autocatalysis, would have started from zero."""
    x, rate = rows.x[:3], rows.rate[:3]
    first, second = np.diff(np.log(rate)) / np.diff(x)
    if rows.frame.seed is not None or rate[0] > _LEAP * min(rate[1:]) or first < 1.1 * second:
        return None
    gap = gap_to_zero(-x[::-1], rate[::-1])
    return float(min(x[0] - gap, -gap / 10) if x[0] <= NEAR_INLET else x[0] - gap)


def _tamed(rows: Rows, slopes: Array) -> Array:
    """Slopes within reach of the secants around them.

    A rival may peak between two rows, but not swing wildly.
    """
    secants = np.pad(np.diff(rows.log_rate) / np.diff(rows.u), 1, mode="edge")
    low, high = np.minimum(secants[:-1], secants[1:]), np.maximum(secants[:-1], secants[1:])
    spare = 1.5 * np.maximum(abs(low), abs(high))
    return np.asarray(np.clip(slopes, low - spare, high + spare))
