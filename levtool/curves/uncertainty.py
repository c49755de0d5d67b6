"""How wrong a curve may be, and so how wrong any size on it may be.

A size is a weighted sum of heights on the curve, V = sum(w y). If the true curve is y exp(d), then

    error in V = sum(w y d)

to first order. That is linear in d, so it is kept as an *error vector*: one number for each cause of error.
Error vectors add and scale as the sizes do, which is how stages that share a curve get errors that are
correlated as they should be. Only at the end does `limits` turn one into a 95% interval.

An error vector is one flat array, in three parts that each have the unit of the size:

    1 number            the bias: how far the middle of the doubt lies from our value
    1 for each node     the sum's weight on that node of the posterior; there are none without a posterior
    1 for each cause    what that independent cause adds at the end of its own 95% interval: first the
                        patterns of `doubts.py`, then each row's own error. These add as squares

Which causes there are depends on what is known of the rows. The first case that fits is taken:

    nothing is stated, and rows are few    the posterior of `posterior.py`, which also estimates the scatter
    the curve is the `smooth` fit          that fit's own errors, and any rounding beyond its scatter
    nothing is stated, and rows are many   each row's error, with the scatter found among neighbouring rows
    their scatter is stated                each row's error, which is at least its rounding
    the rows are exact                     other good curves through them
"""

import numpy as np

from levtool.curves import Array, doubts
from levtool.curves.curve import Curve
from levtool.curves.doubts import FallToZero, Patterns, RowErrors, place_among
from levtool.curves.normal import Z95, mixture_quantile
from levtool.curves.posterior import MOST_ROWS, Posterior, posterior_of, scatter_among_neighbours
from levtool.curves.rivals import other_ends, other_slopes
from levtool.curves.smoothing import LEAST_POINTS, smoothed
from levtool.curves.table_curve import TableCurve
from levtool.units.numbers import figures

# A fit that estimates the scatter takes some of it for signal, and is too sure by about this factor.
ESTIMATED = 1.22
# On exact rows the interval reaches this many times the distance to other good curves.
_RIVAL_FACTOR = 2.5
_ARITHMETIC = 1e-7  # the relative error of an area on a law
_NODES_AMONG_ROWS = 60
_NOTICEABLE = 1e-4  # a relative error in the rows that is worth a mention


class CurveUncertainty:
    """The errors of a curve that is drawn with `auto` or `smooth`.

    Attributes:
        curve: the best estimate, from which the errors count.
        estimated_scatter: the relative scatter that was found in the rows; None if it was not looked for.
        no_error: the error vector of something that is known exactly.
    """

    def __init__(self, curve: TableCurve) -> None:
        self.curve: Curve = curve
        self._rows = rows = curve.rows
        self.estimated_scatter: float | None = None
        self._patterns: list[Patterns] = []
        self._row_errors: RowErrors | None = None
        self._posterior: Posterior | None = None
        self._nodes = np.empty(0)  # the conversions at which the posterior is known
        self._fall: FallToZero | None = None

        unstated = rows.sd is None and not rows.exact
        if unstated and len(rows.x) <= MOST_ROWS:
            self._add_posterior(curve)
        elif curve.method.interp == "smooth":
            self._add_smooth_fit()
        elif unstated:
            self.estimated_scatter = scatter_among_neighbours(rows)
            self._add_interpolation(np.hypot(self.estimated_scatter, rows.rounding_sd))
        elif rows.sd is not None:
            self._add_interpolation(np.maximum(rows.sd, rows.rounding_sd))
        else:
            self._add_interpolation(None)
        if self._posterior is None:
            self._patterns.append(doubts.order_drift(rows))
        if rows.shared is not None:
            self._patterns.append(doubts.shared_errors(rows, rows.shared))
        if rows.ends_at_zero:
            self._fall = FallToZero(rows, curve.inverse_rate)
            self._patterns.append(self._fall.patterns)
        self.no_error = self.of_sum(rows.x[:1], np.zeros(1))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """It is pickled as its curve, from which all of it follows."""
        return type(self), (self.curve,)

    @property
    def has_scatter(self) -> bool:
        return self._rows.sd is not None or bool(self.estimated_scatter)

    def note(self) -> str:
        """What the 95% interval takes the rows' errors to be."""
        rows = self._rows
        found_scatter = (self.estimated_scatter or 0) >= _NOTICEABLE
        too_few = rows.sd is None and not rows.exact and len(rows.x) <= 3
        causes = []
        if rows.rounding is not None and rows.rounding.max() >= _NOTICEABLE:
            causes.append(f"the rounding of the rates (up to {_percent(rows.rounding.max())})")
        if found_scatter and not too_few:
            causes.append(f"about {_percent(self.estimated_scatter or 0)} scatter, estimated from the rows")
        elif rows.scatter:
            causes.append(rows.scatter)
        if rows.exact and not causes:
            return "The 95% interval takes the rows as exact."
        note = f"The 95% interval includes {' and '.join(causes) or 'what may lie between the rows'}."
        if rows.sd is not None or rows.exact:
            return note
        if too_few:
            return f"{note} So few rows cannot show their scatter, so some is allowed for; `noise` states it."
        if not found_scatter:
            return f"{note} The rows show little or no scatter; `noise=0` takes them as exact."
        return note

    def of_sum(self, x: Array, terms: Array) -> Array:
        """The error vector of a sum of `terms`, each of which is proportional to y at its `x`."""
        parts = [np.array([terms @ self._bias(x)]), terms @ self._on_nodes(x)]
        parts += [terms @ patterns(x) for patterns in self._patterns]
        if self._row_errors:
            parts.append(self._row_errors.of_sum(x, terms))
        return np.concatenate(parts)

    def limits(self, error: Array) -> tuple[float, float]:
        """The 95% interval of (true value - our value), from its error vector. It always holds zero."""
        bias, on_nodes, independent = np.split(error, [1, 1 + len(self._nodes)])
        low, high = self._limits(bias, on_nodes[None, :], np.array([np.linalg.norm(independent)]))
        return float(low[0]), float(high[0])

    def band(self, x: Array) -> tuple[Array, Array]:
        """The 95% interval of ln(true y / our y) at each x."""
        squares = np.zeros_like(x)
        for patterns in self._patterns:
            squares += np.sum(patterns(x) ** 2, axis=1)
        if self._row_errors:
            squares += np.sum(self._row_errors.effects(x) ** 2, axis=0)
        return self._limits(self._bias(x), self._on_nodes(x), np.sqrt(squares))

    def band_on(self, curve: Curve, x: Array) -> tuple[Array, Array] | None:
        """The same on a stage's own curve, at its temperatures and pressures. None if that is not known."""
        return None

    def best_next_row(self, x: Array, terms: Array) -> float | None:
        """The conversion at which one more measurement would most narrow the interval on a sum of `terms`.

        A measurement removes cov(sum, y there)² / var(the measurement) from the sum's variance.
        """
        rows = self._rows
        candidates: Array = np.unique(
            np.clip(np.round(np.linspace(x.min(), x.max(), 41), 2), x.min(), x.max())
        )
        if self._fall and x.max() > rows.x[-1]:
            return self._middle_of_worst_gap(x, terms)
        if self._posterior:
            on_nodes = self._on_nodes(candidates)
            with_nodes = on_nodes @ self._posterior.covariance()
            covariance = with_nodes @ (terms @ self._on_nodes(x))
            of_a_row = self._posterior.scatter() ** 2 + np.median(rows.rounding_sd) ** 2
            variance = np.sum(with_nodes * on_nodes, axis=1) + of_a_row
        elif self.curve.method.interp == "smooth" or (rows.sd is not None and len(rows.x) >= LEAST_POINTS):
            fit = smoothed(rows)
            patterns = fit.process.errors(candidates)
            covariance = patterns @ (terms @ fit.process.errors(x))
            variance = np.sum(patterns**2, axis=1) + fit.scatter**2
        else:
            return self._middle_of_worst_gap(x, terms)
        return float(candidates[np.argmax(covariance**2 / np.maximum(variance, 1e-12))])

    def _middle_of_worst_gap(self, x: Array, terms: Array) -> float:
        """An exact row removes the doubt in its own gap: take the worst gap, where its doubt is greatest."""
        low, high = self.band(x)
        doubt = terms * (high - low)
        gap = np.searchsorted(self._rows.x, x)
        worst = gap == gap[np.argmax(np.bincount(gap, doubt)[gap])]
        middle = np.average(x[worst], weights=doubt[worst] + 1e-300)
        return float(np.clip(round(middle, 2), 0, x.max()))

    def _add_posterior(self, curve: TableCurve) -> None:
        rows = self._rows
        self._nodes = _nodes_of(curve)
        self._posterior = posterior_of(rows, rows.coordinates.u(self._nodes))
        self.estimated_scatter = self._posterior.scatter()
        # A smooth departure from an nth-order rate cannot stand for a zero rate just outside the table.
        if self.curve.method.interp == "auto":
            self._patterns.append(
                doubts.distance_to(other_ends(rows), self.curve.inverse_rate, _RIVAL_FACTOR)
            )

    def _add_smooth_fit(self) -> None:
        rows, fit = self._rows, smoothed(self._rows)
        factor = Z95
        if not rows.scatter_is_known:
            self.estimated_scatter = fit.scatter
            factor = Z95 * ESTIMATED
        self._patterns.append(lambda x: factor * fit.process.errors(x))
        allowed_for = fit.scatter if rows.sd is None else rows.sd
        if np.any(rows.rounding_sd > allowed_for):
            self._row_errors = RowErrors(rows, np.sqrt(np.maximum(rows.rounding_sd**2 - allowed_for**2, 0)))

    def _add_interpolation(self, sd: Array | None) -> None:
        """The doubts about a curve through every row, whose rows have the relative errors `sd` or none."""
        rows = self._rows
        rivals = [*other_slopes(rows, scattered=sd is not None), *other_ends(rows)]
        factor = _RIVAL_FACTOR
        if sd is not None:
            self._row_errors = RowErrors(rows, sd)
            factor = 1.0  # scatter also drives the curves apart, and is counted already
        self._patterns.append(doubts.distance_to(rivals, self.curve.inverse_rate, factor))
        if len(rows.x) <= 3:
            self._patterns.append(doubts.unseen_curvature(rows))

    def _our_log_rate(self, x: Array) -> Array:
        """ln(-r_A) on our curve, as the posterior has it: with any autocatalytic factor divided out."""
        return -np.log(self.curve.inverse_rate(x) * self._rows.coordinates.autocatalytic_factor(x))

    def _bias(self, x: Array) -> Array:
        return self._fall.bias(x) if self._fall else np.zeros_like(x)

    def _on_nodes(self, x: Array) -> Array:
        """Conversions x nodes: the weights that join the posterior's nodes by straight lines."""
        if len(self._nodes) < 2:
            return np.ones((len(x), len(self._nodes)))
        u = self._rows.coordinates.u
        before, share = place_among(u(self._nodes), u(x))
        share = np.clip(share, 0, 1)
        weights = np.zeros((len(x), len(self._nodes)))
        weights[np.arange(len(x)), before] = 1 - share
        weights[np.arange(len(x)), before + 1] = share
        return weights

    def _limits(self, bias: Array, on_nodes: Array, half_width: Array) -> tuple[Array, Array]:
        """The 95% intervals of several errors. `half_width` is that of their independent patterns alone."""
        if self._posterior is None:
            low, high = bias - half_width, bias + half_width
        else:
            # Guesses x errors. As y goes with 1/rate, ln(true y / our y) = ln(our rate / true rate).
            means = bias + (self._our_log_rate(self._nodes) - self._posterior.means) @ on_nodes.T
            sds = np.sqrt(self._posterior.variances(on_nodes) + (half_width / Z95) ** 2)
            low = mixture_quantile(self._posterior.weights, means, sds, 0.025)
            high = mixture_quantile(self._posterior.weights, means, sds, 0.975)
        return np.minimum(low, 0), np.maximum(high, 0)


class LawUncertainty(CurveUncertainty):
    """A law whose constants are stated, and so taken as exact. Only the arithmetic is in doubt."""

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self.estimated_scatter = None
        self.no_error = np.zeros(1)

    @property
    def has_scatter(self) -> bool:
        return False

    def note(self) -> str:
        return "The law and its constants are taken as exact."

    def of_sum(self, x: Array, terms: Array) -> Array:
        return np.array([_ARITHMETIC * terms.sum()])

    def limits(self, error: Array) -> tuple[float, float]:
        half_width = float(np.linalg.norm(error))
        return -half_width, half_width

    def band(self, x: Array) -> tuple[Array, Array]:
        return np.full_like(x, -_ARITHMETIC), np.full_like(x, _ARITHMETIC)

    def best_next_row(self, x: Array, terms: Array) -> None:
        return None


def _percent(share: float) -> str:
    return f"{figures(100 * share, 2)}%"


def _nodes_of(curve: TableCurve) -> Array:
    """The rows, and conversions between and beyond them, close enough to be joined by straight lines."""
    rows = curve.rows
    low, high = curve.reach
    pieces = max(_NODES_AMONG_ROWS // len(rows.x), 3)
    between = rows.u[:-1, None] + np.diff(rows.u)[:, None] * np.arange(1, pieces) / pieces
    nodes = [rows.x, rows.coordinates.x(between.ravel())]
    if low < rows.x[0]:
        nodes.append(np.linspace(low, rows.x[0], 8, endpoint=False))
    if high > rows.x[-1] and not rows.ends_at_zero:
        x_equilibrium = rows.coordinates.x_equilibrium
        beyond = x_equilibrium - (x_equilibrium - rows.x[-1]) * np.exp(-np.geomspace(0.03, 21, 24))
        nodes.append(np.minimum(beyond, high))
    return np.unique(np.concatenate(nodes))
