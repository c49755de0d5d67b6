"""Each parameter with its standard error and 95% interval, and their covariance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from levtool.curves import Array
from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.model import SIGNAL_END
from levtool.lab.fitting.parameter_units import units_of
from levtool.lab.fitting.result import FittedParameter
from levtool.units.numbers import figures
from levtool.units.unit import unit_text

_NO_INTERVAL = 50.0  # ln of a factor that is not worth printing
_LOGGED = 30  # readings in a run, from which their errors are tested for independence


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The errors of a fit, from the linear regression about its best values."""

    estimate: Estimate

    @cached_property
    def student(self) -> float:
        return float(stdtrit(max(self.estimate.degrees_of_freedom, 1), 0.975))

    @cached_property
    def inflation(self) -> float:
        """(1 + ρ)/(1 - ρ): so many readings count as one, if neighbours' errors correlate by ρ."""
        model = self.estimate.model
        if model.study.reactor != "batch" or len(model.run) < _LOGGED * len(np.unique(model.run)):
            return 1.0
        order = np.lexsort((model.time[model.row], model.run, model.column))
        residuals = self.estimate.residuals[order]
        products = (residuals[1:] * residuals[:-1])[np.diff(model.run[order]) == 0]
        correlation = float(np.mean(products)) / self.estimate.variance
        if correlation < max(3 / np.sqrt(len(products)), 0.1):
            return 1.0
        correlation = min(correlation + (1 + self.estimate.count) / len(products), 0.999)  # a fit hides some
        return min((1 + correlation) / (1 - correlation), len(residuals) / (self.estimate.count + 1))

    @property
    def variance(self) -> float:
        return self.estimate.variance * self.inflation

    @cached_property
    def of_z(self) -> Array:
        """The covariance of z: s² (JᵀJ)⁻¹, and more if the scatter may be of the other kind."""
        estimate = self.estimate
        inverse = estimate.linearised.inverse
        if estimate.rival_sd is not None:
            variances = (estimate.rival_sd / estimate.spread) ** 2 / estimate.variance
            inverse = inverse + estimate.linearised.excess(variances)
        return np.asarray(self.variance * inverse)

    @cached_property
    def errors(self) -> dict[str, float]:
        """The standard error of z, for each parameter that has one."""
        estimate = self.estimate
        if estimate.degrees_of_freedom < 1:
            return {}
        errors = {}
        for index, (name, scale) in enumerate(estimate.scales.items()):
            error = float(np.sqrt(self.of_z[index, index]))
            is_endless = scale.is_log and self.student * error > _NO_INTERVAL
            if not estimate.linearised.is_lost[index] and not is_endless:
                errors[name] = error
        return errors

    @property
    def covariance(self) -> Array | None:
        """Of the free parameters, on their natural scale."""
        estimate = self.estimate
        if estimate.degrees_of_freedom < 1:
            return None
        slopes = np.array([scale.slope(estimate.constants[name]) for name, scale in estimate.scales.items()])
        return np.asarray(self.of_z * np.outer(slopes, slopes))

    @property
    def notes(self) -> list[str]:
        if self.estimate.degrees_of_freedom < 1:
            return ["There are only as many readings as parameters, so their errors are not known."]
        if self.inflation == 1 or not self.estimate.scales:
            return []
        return [
            "Neighbouring readings err together, so they tell less than their number suggests. The standard "
            f"errors are widened {figures(np.sqrt(self.inflation), 2)} times for that."
        ]


def parameters_of(uncertainty: Uncertainty, unbounded: list[str]) -> dict[str, FittedParameter]:
    """The interval is Student's, on the scale of the fit: that of a positive constant never reaches zero."""
    estimate = uncertainty.estimate
    study = estimate.model.study
    units = units_of(estimate.law, estimate.constants, study)
    if estimate.model.fits_signal_end:
        signal = next(readings for readings in study.readings if readings.kind in ("signal", "pressure"))
        units[SIGNAL_END] = unit_text(signal.unit)
    parameters = {}
    for name in dict.fromkeys([*estimate.law.roles, *estimate.scales]):
        value, error = float(estimate.constants[name]), uncertainty.errors.get(name)
        if error is None or name in unbounded:
            is_fixed = name not in estimate.scales
            parameters[name] = FittedParameter(value, None, None, None, units[name], is_fixed)
            continue
        scale, reach = estimate.scales[name], uncertainty.student * error
        low, high = sorted(scale.value(scale.z(value) + side * reach) for side in (-1, 1))
        parameters[name] = FittedParameter(value, abs(scale.slope(value)) * error, low, high, units[name])
    return parameters
