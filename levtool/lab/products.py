"""Whether runs show that the rate depends on the products, as at an equilibrium or in autocatalysis.

Along one feed's runs the products rise as A falls, so any rate could be written as a function of C_A. What
tells the two apart is which kind of law fits: one with the products in it, or one in C_A alone, such as
Michaelis-Menten or Langmuir-Hinshelwood kinetics.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.curves.interpolation import Function
from levtool.lab.integral import Differentiated, Run, course_of
from levtool.lab.selection import is_surely_better, log_likelihood

_SURELY = 0.99  # the level of the F test against k C_A^n
# The lead in log likelihood that the products need: if the runs show it plainly, and if only the fit does.
_LIKELY, _DECISIVE = 1.5, 5.0
_NEAR_THE_END = 0.9  # runs that reach this share of the equilibrium conversion level off
_RISE = 1.1  # a rate that grows by this factor is seen to rise
_FEED_EFFECT = 0.05  # in ln(rate); a smaller one is not worth a refusal

# The misses of the measurements, given the rate against X and the X at which it ends.
Misses = Callable[[Function, float], Array]
Term = tuple[float, float, float]  # a first guess, and its bounds


@dataclass(frozen=True, eq=False)
class _Fitted:
    rate: Function
    end: float
    sd: Array
    cost: float
    freedom: int


def products_matter_in_run(run: Run, found: Differentiated) -> bool:
    """For a batch or a tube, whose rates have been `found`."""
    # A rate that saturates in C_A falls so steeply at the end that it can seem to stop just short of X = 1.
    if found.pole < _NEAR_THE_END:
        return True
    if not found.misfit:
        return False

    def misses(rate: Function, end: float) -> Array:
        course = course_of(run, lambda x: np.log(np.maximum(rate(x), 1e-300)), end, found.start)
        return (run.seen(course(run.t)) - run.seen(run.x)) / found.law.sd

    return _products_fit_best(misses, run.x, run.epsilon, found.law.log_rate, found.law.order)


def products_matter_in_tank(x: Array, rate: Array, epsilon: float) -> bool:
    """For the runs of a CSTR on one feed."""
    contact = x / rate  # V/F_A0

    def misses(law: Function, end: float) -> Array:
        """How far each outlet is from the balance X = (-r_A) V/F_A0, as a conversion."""
        slope = (law(x) - law(x - 1e-6)) / 1e-6
        return np.asarray((x - contact * law(x)) / (1 + contact * abs(slope)))

    order, log_rate = np.polyfit(np.log(_left(x, epsilon)), np.log(rate), 1).tolist()
    return _products_fit_best(misses, x, epsilon, log_rate, order)


def feed_matters(ca: Array, ca0: Array, rate: Array) -> bool:
    """Whether CSTR runs on several feeds have different rates at the same C_A.

    ln(-r_A) is fitted as a polynomial in ln C_A, with and without a term in ln C_A0.
    """
    terms = min(4, len(rate) - 4)
    if terms < 3:
        return False
    smooth = np.vander(np.log(ca) - np.log(ca).mean(), terms)
    fits = []
    for design in (smooth, np.column_stack([smooth, np.log(ca0)])):
        misses = np.log(rate) - design @ np.linalg.lstsq(design, np.log(rate), rcond=None)[0]
        cost = max(float(misses @ misses), 1e-24)
        fits.append((misses, _Fitted(np.exp, 1.0, np.ones_like(rate), cost, len(rate) - design.shape[1])))
    (plain_misses, plain), (wider_misses, wider) = fits
    effect = float(np.ptp(plain_misses - wider_misses))
    return effect > _FEED_EFFECT and is_surely_better(wider, plain, _SURELY)


def _products_fit_best(misses: Misses, x: Array, epsilon: float, log_rate: float, order: float) -> bool:
    """`log_rate` and `order` are those of k C_A^n, from which each fit starts."""
    if len(x) < 5:
        return False
    top = float(np.clip(x.max(), 1e-3, 0.99))
    fit = partial(_fit, misses, epsilon)
    level, first_order = (log_rate, log_rate - 30, log_rate + 30), (1.0, -3.0, 8.0)
    power = fit(_power, [level, (float(np.clip(order, -2, 7)), -3, 8)])
    reversible = fit(_reversible, [level, (0.0, -2, 4), (min(1.02 * top, 0.999), top / 2, 1)])
    autocatalytic = fit(_autocatalytic, [level, first_order, (3.0, -5, 12)])
    best = min(reversible, autocatalytic, key=lambda each: each.cost)
    if not is_surely_better(best, power, _SURELY):
        return False
    adsorption = (1.5, -7.0, 9.0)
    in_a_alone = [fit(_adsorbed, [level, adsorption, (sites, -3, 4)]) for sites in (2.0, -1.0)]
    in_a_alone.append(fit(_adsorbed, [level, adsorption, (1.0, -3, 4), first_order]))
    rates = best.rate(np.linspace(x.min(), top, 50))
    in_plain_sight = best.end < min(top / _NEAR_THE_END, 0.99) or rates.max() > _RISE * rates[0]
    lead = log_likelihood(best) - max(map(log_likelihood, in_a_alone))
    return lead > (_LIKELY if in_plain_sight else _DECISIVE)


def _left(x: Array, epsilon: float) -> Array:
    """C_A/C_A0."""
    return np.asarray(np.maximum(1 - x, 1e-12) / np.maximum(1 + epsilon * x, 1e-6))


def _power(x: Array, c: Array, log_rate: float, order: float) -> Array:
    """-r_A = k C_A^n."""
    return np.asarray(np.exp(log_rate) * c**order)


def _reversible(x: Array, c: Array, log_rate: float, order: float, x_equilibrium: float) -> Array:
    """-r_A = k C_A^n (1 - X/X_e)."""
    return _power(x, c, log_rate, order) * (1 - x / x_equilibrium)


def _autocatalytic(x: Array, c: Array, log_rate: float, order: float, log_gain: float) -> Array:
    """-r_A = k C_A^n (1 + a X), with k scaled so that a changes little at X = 0.5."""
    gain = np.exp(log_gain)
    return np.asarray(_power(x, c, log_rate, order) * (1 + gain * np.maximum(x, 0)) / (1 + gain / 2))


def _adsorbed(x: Array, c: Array, log_rate: float, log_k: float, sites: float, order: float = 1.0) -> Array:
    """-r_A = k C_A^n / (1 + K C_A)^m, in C_A alone, with k scaled likewise."""
    k = np.exp(log_k)
    return np.asarray(_power(x, c, log_rate, order) * ((1 + k / 2) / (1 + k * c)) ** sites)


def _fit(misses: Misses, epsilon: float, law: Callable[..., Array], terms: Sequence[Term]) -> _Fitted:
    def curve(values: Array) -> tuple[Function, float]:
        end = float(values[-1]) if law is _reversible else 1.0

        def rate(x: Array) -> Array:
            return law(x, _left(x, epsilon), *values)

        return rate, end

    def residuals(values: Array) -> Array:
        return misses(*curve(values))

    guess, low, high = np.array(terms).T
    best = least_squares(residuals, guess, bounds=(low, high), max_nfev=60)
    count = len(best.fun)
    # No reading is surer than its fourth figure.
    cost = max(2 * float(best.cost), 1e-9 * count)
    return _Fitted(*curve(best.x), np.ones(count), cost, count - len(terms))
