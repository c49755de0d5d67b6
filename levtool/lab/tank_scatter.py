"""The errors of the rates from CSTR runs, from their scatter about a smooth law.

An error in the flow is the same share of every rate. An error in the outlet reading is not: the rate comes
from C_A0 - C_A, so it counts most where little is converted. A few runs seldom tell the two apart, so both
are fitted, and weighed by how likely each makes the runs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax, stdtrit

from levtool.curves import Array
from levtool.curves.normal import Z95
from levtool.lab.selection import LinearFit, is_significantly_better, linear_fit, log_likelihood
from levtool.lab.wild import wild_rows

_CONFIDENCE = 0.99  # the level of the F test that a curved law must pass
_LEAST_WILD = 0.1  # a rate that is off by less than this share is not worth a warning
_MOST_SCATTER = 0.15  # runs that scatter by more than this share follow no law


@dataclass(frozen=True, eq=False)
class Scatter:
    sd: Array  # of each rate, relative
    misfit: bool  # k C_A^n does not describe the runs


def tank_scatter(x: Array, ca: Array, rate: Array, epsilon: float, in_concentration: bool) -> Scatter:
    """Takes at least three runs, each with its conversion, outlet concentration and rate."""
    log_ca = np.log(ca) - np.log(ca).mean()
    log_rate = np.log(rate)
    order = max(float(np.polyfit(log_ca, log_rate, 1)[0]), 0.5)
    fits = [_smooth_law(log_ca, log_rate, sd) for sd in _error_models(x, order, epsilon, in_concentration)]
    weights = softmax([log_likelihood(fit) for fit in fits])
    variances = np.array([_variances(fit) for fit in fits])

    best = fits[int(np.argmax(weights))]
    typical_scatter = float(np.median(best.sd) * np.sqrt(best.sum_of_squares / best.degrees_of_freedom))
    curved = best.degrees_of_freedom < len(x) - 2
    return Scatter(np.sqrt(weights @ variances), misfit=curved or typical_scatter > _MOST_SCATTER)


def wild_runs(x: Array, ca: Array, rate: Array, epsilon: float, in_concentration: bool) -> list[int]:
    """The runs far off the others' line or, if they are enough to show it, parabola in the logarithms."""
    log_ca, log_rate = np.log(ca) - np.log(ca).mean(), np.log(rate)
    order = max(float(np.polyfit(log_ca, log_rate, 1)[0]), 0.5)
    design = np.vander(log_ca, 3 if len(x) > 6 else 2)
    error_models = _error_models(x, order, epsilon, in_concentration)[:3]
    return wild_rows(design, log_rate, error_models, least=np.full_like(x, _LEAST_WILD))


def _error_models(x: Array, order: float, epsilon: float, in_concentration: bool) -> list[Array]:
    """For each source of error, how far it puts each run from the law in ln(-r_A), in proportion only.

    An error in ln C_A moves the measured rate by |d ln X/d ln C_A| = (1 - X)(1 + εX)/((1 + ε) X), and
    moves the law's rate the other way by the order.
    """
    error_in_flow = np.ones_like(x)
    relative_error_in_ca = (1 - x) * (1 + epsilon * x) / ((1 + epsilon) * x) + order
    constant_error_in_reading = relative_error_in_ca / (1 - x)
    models = [error_in_flow, relative_error_in_ca, constant_error_in_reading]
    if not in_concentration:
        relative_error_in_x = relative_error_in_ca * x / (1 - x)
        models.append(relative_error_in_x)
    return models


def _variances(fit: LinearFit) -> Array:
    """Of each run. The scatter is itself estimated; widening it by t/z keeps a later 95% interval honest."""
    widening = stdtrit(fit.degrees_of_freedom, 0.975) / Z95
    return np.asarray(fit.sd**2 * fit.sum_of_squares / fit.degrees_of_freedom * widening**2)


def _smooth_law(log_ca: Array, log_rate: Array, sd: Array) -> LinearFit:
    """A straight line in the logarithms, or a parabola or cubic where that is significantly better."""
    best = linear_fit(np.vander(log_ca, 2), log_rate, sd)
    for terms in range(3, min(len(sd), 5)):
        curved = linear_fit(np.vander(log_ca, terms), log_rate, sd)
        if is_significantly_better(curved, best, _CONFIDENCE):
            best = curved
    return best
