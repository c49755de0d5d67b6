"""How unsure the curve of a fitted law is."""

from collections.abc import Mapping

import numpy as np

from levtool.curves import Array
from levtool.curves.curve import Curve
from levtool.curves.law_curve import LawCurve
from levtool.curves.uncertainty import LawUncertainty
from levtool.kinetics.fitted import FitSummary
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.typed_law import TypedLaw
from levtool.units.numbers import listing

_STEP = 1e-4  # in standard deviations


class FitUncertainty(LawUncertainty):
    """The band around a fitted law's curve. Sizes get their intervals from `fit_intervals.py`."""

    def __init__(self, curve: LawCurve, mixture: Mixture, fit: FitSummary) -> None:
        super().__init__(curve)
        self._mixture = mixture
        self._fit = fit

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.curve, self._mixture, self._fit)

    def note(self) -> str:
        fit = self._fit
        if fit.edited:
            return "There is no interval, since the law is no longer the one that was fitted."
        if not fit.gives_interval:
            return "There is no interval, since the fit gave no standard errors."
        errors = f"standard error of {listing(list(fit.standard_errors))}"
        if fit.correlations:
            errors = f"standard errors and correlations of {listing(list(fit.standard_errors), 20)}"
        return (
            f"The 95% interval comes from the fit's {errors}. It takes the form of the law, and all else "
            "that was given, as exact."
        )

    def band(self, x: Array) -> tuple[Array, Array]:
        return self.band_on(self.curve, x)

    def band_on(self, curve: Curve, x: Array) -> tuple[Array, Array]:
        if not self._fit.gives_interval:
            return super().band(x)
        half_width = rate_doubt(self._mixture, self._fit, curve, x)
        return -half_width, half_width


def rate_doubt(mixture: Mixture, fit: FitSummary, curve: Curve, x: Array) -> Array:
    """Half of the 95% interval of ln(-r_A), at each conversion, with the curve's T and P there."""
    state = x, curve.temperature(x), curve.pressure_ratio(x)
    variance = np.zeros(np.shape(x))
    with np.errstate(all="ignore"):
        for shift in fit.independent_errors():
            above, below = (shifted(mixture, shift, step).rate(*state) for step in (_STEP, -_STEP))
            variance = variance + ((above - below) / (2 * _STEP) / mixture.rate(*state)) ** 2
    return np.asarray(fit.coverage_factor() * np.sqrt(np.nan_to_num(variance)))


def shifted(mixture: Mixture, shift: Mapping[str, float], times: float) -> Mixture:
    """The mixture, with each constant moved by `times` its shift."""
    assert isinstance(mixture.law, TypedLaw)
    constants = mixture.law.constants
    return mixture.with_constants({name: constants[name] + times * each for name, each in shift.items()})
