"""The errors of the rates from CSTR runs, from their scatter about a smooth law.

An error in the flow is the same share of every rate. An error in the outlet reading is not: the rate comes
from C_A0 - C_A, so it counts most where little is converted. A few runs seldom tell the two apart, so both
are fitted, and weighed by how likely each makes the runs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax, stdtrit

from levtool.curves import Array
from levtool.curves.doubts import Z95
from levtool.lab.selection import is_surely_better, log_likelihood

_SURELY = 0.99  # the level of the F test that a curved law must pass
_WILD = 0.15  # runs that scatter by more than this follow no law


@dataclass(frozen=True, eq=False)
class Scatter:
    sd: Array  # of each rate, relative
    misfit: bool  # k C_A^n does not describe the runs


@dataclass(frozen=True, eq=False)
class _Fitted:
    sd: Array
    cost: float
    freedom: int


def tank_scatter(x: Array, c: Array, rate: Array, epsilon: float, in_concentration: bool) -> Scatter:
    """Takes at least three runs, each with its conversion, outlet concentration and rate."""
    log_c = np.log(c) - np.log(c).mean()
    order = max(float(np.polyfit(log_c, np.log(rate), 1)[0]), 0.5)
    # What a share of error in C_A does to a run's distance from the law; and the same for an error in X.
    by_share = (1 - x) * (1 + epsilon * x) / ((1 + epsilon) * x) + order
    shapes = [
        np.ones_like(x),
        by_share,
        by_share / (1 - x),
        *[by_share * x / (1 - x)] * (not in_concentration),
    ]
    fits = [_smooth_law(log_c, np.log(rate), shape) for shape in shapes]
    weights = softmax([log_likelihood(fit) for fit in fits])
    # The scatter is itself estimated; widening it by t/z keeps a later 95% interval honest.
    variances = [
        fit.sd**2 * fit.cost / fit.freedom * (stdtrit(fit.freedom, 0.975) / Z95) ** 2 for fit in fits
    ]
    best = fits[int(np.argmax(weights))]
    wild = np.median(best.sd) * np.sqrt(best.cost / best.freedom) > _WILD
    return Scatter(np.sqrt(weights @ np.array(variances)), bool(wild) or best.freedom < len(x) - 2)


def _smooth_law(log_c: Array, log_rate: Array, sd: Array) -> _Fitted:
    """A straight line in the logarithms, or a parabola or cubic where that is surely better."""

    def polynomial(terms: int) -> _Fitted:
        design = np.vander(log_c, terms) / sd[:, None]
        residuals = log_rate / sd - design @ np.linalg.lstsq(design, log_rate / sd, rcond=None)[0]
        return _Fitted(sd, max(float(residuals @ residuals), 1e-24), len(sd) - terms)

    best = polynomial(2)
    for terms in range(3, min(len(sd), 5)):
        curved = polynomial(terms)
        best = curved if is_surely_better(curved, best, _SURELY) else best
    return best
