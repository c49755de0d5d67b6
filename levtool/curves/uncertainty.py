"""How wrong the curve may be, as independent patterns of relative error in y.

Any result that is a weighted sum of heights on the curve then has one number for each pattern, and
the half-width of its 95% interval is their root sum of squares. Results that share the curve share
the patterns, so their errors are correlated as they should be.
"""

from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import ndtri, stdtrit

from levtool.curves import Array
from levtool.curves.curve import Curve
from levtool.curves.interpolation import Function, hermite, limited, linear_rate, model_slopes
from levtool.curves.smoothing import LEAST_POINTS, smoothed

Z95 = float(ndtri(0.975))
# The interval reaches this many times the distance to other good curves; see benchmarks/accuracy.py.
_SPREAD = 2.0
# With two or three rows other curves may agree by chance, so these doubts are added: the curvature of
# ln(-r_A) in u that two rows cannot show, and the doubt in the apparent order beyond the rows.
_UNSEEN_CURVATURE = 1.0
_DRIFT = 0.1


class Errors:
    """The error patterns of a curve drawn with `auto` or `smooth`."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        self._rows = curve.rows
        self._fit = smoothed(curve.rows).process if curve.method.interp == "smooth" else None

    def of_sum(self, x: Array, terms: Array) -> Array:
        """What each pattern adds to a sum of `terms`, each of which is proportional to y at its `x`."""
        parts = [terms @ self._shapes(x)]
        if self._rows.sd is not None or self._rows.shared is not None:
            index, share = self._neighbours(x)
            count = len(self._rows.x)
            lever = np.bincount(index, terms * (1 - share), count + 1)
            lever = (lever + np.bincount(index + 1, terms * share, count + 1))[:count]
            if self._rows.shared is not None:
                parts.append(Z95 * lever @ self._rows.shared)
            if self._rows.sd is not None and self._fit is None:
                parts.append(self._coverage * lever * self._rows.sd)
        return np.concatenate(parts)

    def band(self, x: Array) -> Array:
        """The relative half-width of the 95% band on y."""
        variance = np.sum(self._shapes(x) ** 2, axis=1)
        index, share = self._neighbours(x)
        after = np.minimum(index + 1, len(self._rows.x) - 1)
        if (shared := self._rows.shared) is not None:
            variance += Z95**2 * np.sum(
                (shared[index].T * (1 - share) + shared[after].T * share) ** 2, axis=0
            )
        if (sd := self._rows.sd) is not None and self._fit is None:
            variance += self._coverage**2 * ((sd[index] * (1 - share)) ** 2 + (sd[after] * share) ** 2)
        return np.asarray(np.sqrt(variance))

    def best_next_row(self, x: Array, terms: Array) -> float:
        """The conversion at which one more measurement would most narrow the interval on a sum of `terms`."""
        rows = self._rows
        candidates = np.unique(np.clip(np.round(np.linspace(x.min(), x.max(), 41), 2), x.min(), x.max()))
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

    @cached_property
    def _coverage(self) -> float:
        return Z95 if np.isinf(self._rows.freedom) else float(stdtrit(self._rows.freedom, 0.975))

    def _shapes(self, x: Array) -> Array:
        rows = self._rows
        u = rows.frame.u(x)
        outside = np.maximum(0, np.maximum(rows.u[0] - u, u - rows.u[-1]))
        shapes = [_DRIFT * outside * np.minimum(outside, 1)]
        if self._fit is not None:
            return np.column_stack([*shapes, Z95 * self._fit.errors(x)])
        own = self._curve.inverse_rate(x)
        weight = (
            _SPREAD if rows.sd is None else 1.0
        )  # scatter also drives the curves apart, and is counted already
        shapes += [weight * np.log(np.maximum(other(x) / own, 1e-3)) for other in self._rivals]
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
        return [hermite(rows, values) for values in slopes]
