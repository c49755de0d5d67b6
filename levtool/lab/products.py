"""Whether runs show that the rate depends on the products, as at an equilibrium or in autocatalysis.

Along one feed's runs the products rise as A falls, so any rate could be written as a function of C_A. What
tells the two apart is which kind of law fits: one with the products in it, or one in C_A alone, such as
Michaelis-Menten or Langmuir-Hinshelwood kinetics.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.curves.interpolation import Function
from levtool.lab.integral import DerivedRates
from levtool.lab.integrated_law import IntegratedRate, relative_concentration
from levtool.lab.selection import Parameter, is_significantly_better, linear_fit, log_likelihood

_CONFIDENCE = 0.99  # the level of the F test against k C_A^n
# The lead in log likelihood that a law with the products needs over the laws in C_A alone.
_LEAD_IF_VISIBLE = 1.5  # where the runs level off, or the rate rises
_LEAD_OTHERWISE = 5.0
_NEAR_EQUILIBRIUM = 0.9  # runs that reach this share of the equilibrium conversion level off
_VISIBLE_RISE = 1.1  # a rate that grows by this factor is seen to rise
_FEED_EFFECT = 0.05  # in ln(rate); a smaller one is not worth a refusal

# The residuals of the measurements, given the rate against X and the equilibrium conversion.
Residuals = Callable[[Function, float], Array]


@dataclass(frozen=True, eq=False)
class _CandidateLaw:
    rate: Function
    x_equilibrium: float
    sd: Array
    sum_of_squares: float
    degrees_of_freedom: int


def products_matter_in_run(rates: DerivedRates) -> bool:
    """For a batch or a tube."""
    # A rate that saturates in C_A falls so steeply at the end that it can seem to stop just short of X = 1.
    if rates.best_law.x_equilibrium < _NEAR_EQUILIBRIUM:
        return True
    if not rates.needs_extra_term:
        return False
    power_law = rates.power_law
    run = power_law.run

    def residuals(rate: Function, x_equilibrium: float) -> Array:
        def log_rate(x: Array) -> Array:
            return np.log(np.maximum(rate(x), 1e-300))

        x = IntegratedRate(run, log_rate, x_equilibrium, rates.best_law.x_start).conversion(run.t)
        x = run.as_read(run.t, x, rates.best_law.start_error)
        return (run.reading(x) - run.reading(run.x)) / power_law.sd

    return _products_fit_best(residuals, run.x, run.epsilon, power_law.log_inlet_rate, power_law.order)


def products_matter_in_tank(x: Array, rate: Array, epsilon: float) -> bool:
    """For the runs of a CSTR on one feed."""
    size_per_feed = x / rate  # V/F_A0

    def residuals(law: Function, x_equilibrium: float) -> Array:
        """How far each outlet is from the balance X = (-r_A) V/F_A0, as a conversion."""
        slope = (law(x) - law(x - 1e-6)) / 1e-6
        return np.asarray((x - size_per_feed * law(x)) / (1 + size_per_feed * abs(slope)))

    order, log_rate = np.polyfit(np.log(relative_concentration(x, epsilon)), np.log(rate), 1).tolist()
    return _products_fit_best(residuals, x, epsilon, log_rate, order)


def feed_matters(ca: Array, ca0: Array, rate: Array) -> bool:
    """Whether CSTR runs on several feeds have different rates at the same C_A.

    ln(-r_A) is fitted as a polynomial in ln C_A, with and without a term in ln C_A0.
    """
    terms = min(4, len(rate) - 4)
    if terms < 3:
        return False
    polynomial = np.vander(np.log(ca) - np.log(ca).mean(), terms)
    sd = np.ones_like(rate)
    without_feed = linear_fit(polynomial, np.log(rate), sd)
    with_feed = linear_fit(np.column_stack([polynomial, np.log(ca0)]), np.log(rate), sd)
    effect = float(np.ptp(without_feed.residuals - with_feed.residuals))
    return effect > _FEED_EFFECT and is_significantly_better(with_feed, without_feed, _CONFIDENCE)


def _products_fit_best(residuals: Residuals, x: Array, epsilon: float, log_rate: float, order: float) -> bool:
    """`log_rate` (at the inlet) and `order` are those of k C_A^n, from which each fit starts."""
    if len(x) < 5:
        return False
    x_highest = float(np.clip(x.max(), 1e-3, 0.99))
    fit = partial(_fit, residuals, epsilon)
    level = Parameter(log_rate, log_rate - 30, log_rate + 30)
    near_first_order = Parameter(1.0, -3, 8)
    x_equilibrium = Parameter(min(1.02 * x_highest, 0.999), x_highest / 2, 1)

    power_law = fit(_power, log_rate=level, order=Parameter(float(np.clip(order, -2, 7)), -3, 8))
    reversible = fit(_reversible, log_rate=level, order=Parameter(0.0, -2, 4), x_equilibrium=x_equilibrium)
    autocatalytic = fit(
        _autocatalytic, log_rate=level, order=near_first_order, log_gain=Parameter(3.0, -5, 12)
    )
    with_products = min(reversible, autocatalytic, key=lambda law: law.sum_of_squares)
    if not is_significantly_better(with_products, power_law, _CONFIDENCE):
        return False

    adsorbed = partial(fit, _adsorbed, log_rate=level, log_k=Parameter(1.5, -7, 9))
    in_a_alone = [
        adsorbed(sites=Parameter(2.0, -3, 4)),
        adsorbed(sites=Parameter(-1.0, -3, 4)),
        adsorbed(sites=Parameter(1.0, -3, 4), order=near_first_order),
    ]
    lead = log_likelihood(with_products) - max(log_likelihood(law) for law in in_a_alone)
    rates = with_products.rate(np.linspace(x.min(), x_highest, 50))
    levels_off = with_products.x_equilibrium < min(x_highest / _NEAR_EQUILIBRIUM, 0.99)
    rises = rates.max() > _VISIBLE_RISE * rates[0]
    if levels_off or rises:
        return lead > _LEAD_IF_VISIBLE
    return lead > _LEAD_OTHERWISE


# The candidate laws. Each takes X, c = C_A/C_A0, and then its parameters.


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


def _fit(
    residuals: Residuals, epsilon: float, law: Callable[..., Array], **parameters: Parameter
) -> _CandidateLaw:
    def with_values(values: Array) -> tuple[Function, float]:
        """The law's rate against X, and its equilibrium conversion."""
        named = dict(zip(parameters, values, strict=True))

        def rate(x: Array) -> Array:
            return law(x, relative_concentration(x, epsilon), **named)

        return rate, float(named.get("x_equilibrium", 1.0))

    def residuals_with(values: Array) -> Array:
        return residuals(*with_values(values))

    guess, low, high = np.array(list(parameters.values())).T
    best = least_squares(residuals_with, guess, bounds=(low, high), max_nfev=60)
    rate, x_equilibrium = with_values(best.x)
    count = len(best.fun)
    sum_of_squares = max(2 * float(best.cost), 1e-9 * count)  # no reading is surer than its fourth figure
    return _CandidateLaw(rate, x_equilibrium, np.ones(count), sum_of_squares, count - len(parameters))
