"""What a few printed rows say about the true rate, when nobody has stated their errors.

The model is

    ln(-r_A) = a - n u + g(u) + scatter + rounding,    u = -ln(1 - X/X_e)

that is, an nth-order rate, times a smooth departure g from it. g is a Gaussian process, and the rounding is
known from the digits. Five rows cannot settle in what way g is smooth, how large it is, or how much the rows
scatter. So the model is fitted for many guesses at those three, and each fit counts by how well it explains
the rows. The true curve is then a mixture of normal distributions, one for each guess.

The equations of one fit are those of a Gaussian process with noisy readings f, whose covariance is S:

    mean = k' S^-1 f,    variance = k0 - k' S^-1 k,    ln(evidence) = -(f' S^-1 f + ln det S)/2

where k0 is the prior variance of what is predicted, and k its covariance with the readings. With the
Cholesky factor L, for which L L' = S, they need only L^-1 f (`whitened`) and L^-1 k (`explained`).

All the guesses are fitted at once, so most arrays have one vector or matrix for each guess on their first
axis. A *shape* is one way in which g may be smooth.
"""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from levtool.curves import Array
from levtool.curves.rows import Rows

# With more rows than this, neighbouring rows show the scatter by themselves.
MOST_ROWS = 40

# The guesses, chosen with benchmarks/accuracy.py. Amplitudes and scatters are deviations of ln(-r_A).
_AMPLITUDES = np.geomspace(0.003, 3, 7)
_SCATTERS = np.array([0, 0.005, 0.012, 0.025, 0.045, 0.08, 0.14, 0.25])
_SCATTER_PRIOR = np.array([0.55, 0.015, 0.025, 0.08, 0.15, 0.13, 0.04, 0.01])
_LENGTHS = (0.4, 1.0, 2.5)  # over which g changes, as shares of the rows' span
_LENGTH_NEAR_EQUILIBRIUM = 3.0

# On a few rows some of the scatter passes for g, which makes a fit with scatter too sure by this factor.
_TOO_SURE = 1.1
_TREND_SD = 5.0  # of a and of n about the least-squares line: wide enough to leave them to the rows
_LEAST_SD = 2e-5  # keeps S invertible when the rows have many digits
_NEGLECTED = 1e-3  # the total weight of the unlikely guesses that are dropped


def _matern(distance: Array) -> Array:
    """The Matérn 5/2 correlation: a curve with a continuous slope and curvature, and no more."""
    scaled = np.sqrt(5) * distance
    return np.asarray((1 + scaled + scaled**2 / 3) * np.exp(-scaled))


def _squared_exponential(distance: Array) -> Array:
    """The correlation of a curve that is as smooth as a formula."""
    return np.asarray(np.exp(-(distance**2) / 2))


@dataclass(frozen=True, eq=False)
class Posterior:
    """The true ln(-r_A) at some nodes in u, as a mixture over the guesses.

    Attributes:
        weights: the probability of each guess.
        scatters: each guess's relative scatter of a row.
        means: guesses x nodes.
    """

    weights: Array
    scatters: Array
    means: Array
    _trend: Array  # nodes x nodes: the prior covariance of a - n u
    _correlations: Array  # shapes x nodes x nodes: the prior correlation of g, for each way to be smooth
    _shapes: "np.typing.NDArray[np.intp]"  # which of those each guess has
    _amplitudes: Array  # the standard deviation of g in each guess
    _explained: Array  # guesses x rows x nodes: L^-1 k, where L L' = S

    def variances(self, sums: Array) -> Array:
        """Guesses x sums: the variance of weighted sums of the nodes, given as sums x nodes."""
        of_trend = np.sum((sums @ self._trend) * sums, axis=-1)
        of_shapes = np.sum((sums @ self._correlations) * sums, axis=-1)  # shapes x sums
        prior = of_trend + self._amplitudes[:, None] ** 2 * of_shapes[self._shapes]
        explained = np.sum((self._explained @ sums.T) ** 2, axis=1)
        widening = np.where(self.scatters > 0, _TOO_SURE**2, 1.0)
        return np.asarray(widening[:, None] * np.maximum(prior - explained, 0))

    def covariance(self) -> Array:
        """Nodes x nodes, of the whole mixture: that within the guesses, plus that between their means."""
        by_shape = np.bincount(self._shapes, self.weights * self._amplitudes**2, len(self._correlations))
        prior = self._trend + np.tensordot(by_shape, self._correlations, 1)
        root_weights = np.sqrt(self.weights)
        explained = np.vstack(list(self._explained * root_weights[:, None, None]))  # (guesses × rows) x nodes
        between = (self.means - self.weights @ self.means) * root_weights[:, None]
        return np.asarray(prior - explained.T @ explained + between.T @ between)

    def scatter(self) -> float:
        """The typical scatter of a row, beyond its rounding; 0 if it is likelier that there is none."""
        some = self.scatters > 0
        if self.weights[some].sum() < 0.5:
            return 0.0
        return float(np.exp(np.average(np.log(self.scatters[some]), weights=self.weights[some])))


def posterior_of(rows: Rows, nodes: Array) -> Posterior:
    """Fit the model to the rows, for the true ln(-r_A) at `nodes`: values of u, with the rows' among them."""
    at_rows = np.searchsorted(nodes, rows.u)

    # 1. The prior: a - n u is centred on the least-squares line, and g on zero.
    line = np.polyval(np.polyfit(rows.u, rows.log_rate, min(len(rows.u) - 1, 1)), nodes)
    residuals = rows.log_rate - line[at_rows]
    centred = nodes - rows.u.mean()
    trend = _TREND_SD**2 * (1 + np.outer(centred, centred))  # nodes x nodes
    correlations = _correlations(nodes - rows.u[0], float(np.ptp(rows.u)) or 1.0)  # shapes x nodes x nodes
    from_rows = correlations[:, at_rows]  # shapes x rows x nodes

    # 2. The guesses: every shape, with every amplitude and every scatter.
    counts = len(correlations), len(_AMPLITUDES), len(_SCATTERS)
    shapes, which_amplitude, which_scatter = np.indices(counts).reshape(3, -1)
    amplitudes, scatters = _AMPLITUDES[which_amplitude], _SCATTERS[which_scatter]

    # 3. S, the covariance of the readings. It and its parts are guesses x rows x rows.
    of_departure = amplitudes[:, None, None] ** 2 * from_rows[:, :, at_rows][shapes]
    row_variances = scatters[:, None] ** 2 + rows.rounding_sd**2 + _LEAST_SD**2  # guesses x rows
    of_errors = row_variances[:, :, None] * np.eye(len(at_rows))
    factors = np.linalg.cholesky(trend[at_rows][:, at_rows] + of_departure + of_errors)
    inverse_factors = np.linalg.inv(factors)

    # 4. Each guess's weight: its prior probability times its evidence.
    whitened = inverse_factors @ residuals  # guesses x rows
    log_determinants = 2 * np.sum(np.log(np.diagonal(factors, axis1=1, axis2=2)), axis=1)
    log_evidence = -(np.sum(whitened**2, axis=1) + log_determinants) / 2
    weights = _SCATTER_PRIOR[which_scatter] * np.exp(log_evidence - log_evidence.max())

    # 5. What the likely guesses predict at the nodes. k and L^-1 k are guesses x rows x nodes.
    kept = _likeliest(weights)
    shapes, amplitudes = shapes[kept], amplitudes[kept]
    with_nodes = trend[at_rows] + amplitudes[:, None, None] ** 2 * from_rows[shapes]
    explained = inverse_factors[kept] @ with_nodes
    means = line + np.sum(whitened[kept][:, :, None] * explained, axis=1)  # guesses x nodes
    return Posterior(
        weights=weights[kept] / weights[kept].sum(),
        scatters=scatters[kept],
        means=means,
        _trend=trend,
        _correlations=correlations,
        _shapes=shapes,
        _amplitudes=amplitudes,
        _explained=explained,
    )


def _correlations(u: Array, span: float) -> Array:
    """Shapes x nodes x nodes: the correlation of g between two nodes, for each way to be smooth.

    A change of order is smooth in u. Inhibition, a second reactant or a temperature rise is smooth in X. The
    pull of an equilibrium just beyond the rows is smooth in 1/(1 - X). `u` counts from the first row, and
    each coordinate is scaled to 1 at the last.
    """
    u = np.minimum(u, span + 30)  # so far beyond the rows nothing is known, and exp(u) would overflow
    in_u = _distances(u / span)
    in_x = _distances(np.expm1(-u) / np.expm1(-span))
    in_reciprocal = _distances(np.expm1(u) / np.expm1(span))
    shapes = [
        kernel(distances / length)
        for distances in (in_u, in_x)
        for kernel in (_matern, _squared_exponential)
        for length in _LENGTHS
    ]
    return np.array([*shapes, _matern(in_reciprocal / _LENGTH_NEAR_EQUILIBRIUM)])


def _distances(places: Array) -> Array:
    return np.asarray(abs(places[:, None] - places))


def _likeliest(weights: Array) -> "np.typing.NDArray[np.intp]":
    """The guesses that hold nearly all of the weight."""
    lightest_first = np.argsort(weights)
    negligible = np.cumsum(weights[lightest_first]) <= _NEGLECTED * weights.sum()
    return lightest_first[np.count_nonzero(negligible) :]


def scatter_among_neighbours(rows: Rows) -> float:
    """The relative scatter of many close rows, beyond their rounding.

    The fourth divided difference of five neighbouring rows removes any cubic, so all that is left of them is
    their errors. The median of its size is not moved by a kink in the true curve.
    """
    u = np.lib.stride_tricks.sliding_window_view(rows.u, 5)
    log_rate = np.lib.stride_tricks.sliding_window_view(rows.log_rate, 5)
    coefficients = np.ones(u.shape)  # windows x 5: for each row, 1/Π(its gaps to the other four)
    for row, other in permutations(range(5), 2):
        coefficients[:, row] /= u[:, row] - u[:, other]
    coefficients /= np.linalg.norm(coefficients, axis=1, keepdims=True)
    median_size_of_a_normal = 0.6745
    found = np.median(abs(np.sum(coefficients * log_rate, axis=1))) / median_size_of_a_normal
    return float(np.sqrt(max(found**2 - np.median(rows.rounding_sd) ** 2, 0)))
