"""Rates from conversion against time, without finite differences.

The integrated nth-order law is fitted first. What it leaves over is then put down to a smooth correction
of ln(rate), a Gaussian process that is seen only through its integral. The rate stays positive, the ends
are as well behaved as the middle, and the errors of all the rows come out together.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from levtool.curves import Array
from levtool.curves.interpolation import Function
from levtool.curves.smoothing import fit_process
from levtool.lab.integrated_law import ConversionHistory, IntegratedRate, NthOrderFit, fit_nth_order
from levtool.lab.selection import is_significantly_better, log_likelihood
from levtool.lab.wild import wild_rows

_CONFIDENCE = 0.995  # the level of the F test that a law with an extra term must pass
_ROWS_FOR_A_BEND = 9
_LEAST_WILD = 0.02  # a reading that is off by less than this share of the range is not worth a warning
_MOST_STEPS = 10
_LONGEST_STEP = 1.0  # in ln(rate); a longer one leaves the range in which the fit is linear
_CONVERGED = 1e-3  # a step in ln(rate) that is too short to matter


@dataclass(frozen=True, eq=False)
class DerivedRates:
    """The rate along a run: ln(-r_A) is that of the `best_law`, plus a smooth `correction`."""

    power_law: NthOrderFit  # plain k C_A^n
    best_law: NthOrderFit  # the same, or one with an extra term
    correction: Function
    errors: Function  # patterns of relative error in the rate, a column for each
    scatter: float  # of the readings about what the rates give, as a share of the starting reading

    @property
    def needs_extra_term(self) -> bool:
        return self.best_law is not self.power_law

    def rate(self, x: Array) -> Array:
        return np.exp(self.best_law.log_rate(x) + self.correction(x))


def differentiate(run: ConversionHistory) -> DerivedRates:
    power_law = fit_nth_order(run, sd=run.even_sd)
    best_law = _with_extra_term(power_law)
    if run.in_concentration and power_law.degrees_of_freedom > 2:
        # The error of an analysis may be a share of each reading, and not the same in all of them.
        weighted = fit_nth_order(run, sd=np.maximum(run.reading(run.x), 0.02))
        best_weighted = _with_extra_term(weighted)
        if log_likelihood(best_weighted) > log_likelihood(best_law):
            power_law, best_law = weighted, best_weighted
    correction, errors = _smooth_correction(best_law)
    scatter = float(np.std(_Linearised(best_law, correction).residuals))
    return DerivedRates(power_law, best_law, correction, errors, scatter)


def wild_readings(law: NthOrderFit) -> list[int]:
    """The readings far off the course of the others: that of the `law`, with ln(-r_A) free to bend."""
    run = law.run

    def bends(x: Array) -> Array:
        columns = [_effects_of_parameters(law, x)]
        if len(run.x) >= _ROWS_FOR_A_BEND:
            columns.append(x)
        if len(run.x) >= 2 * _ROWS_FOR_A_BEND:
            columns.append(x**2)
        return np.column_stack(columns)

    linearised = _Linearised(law, _no_correction)
    expected = run.reading(law.conversion(run.t))
    error_models = [np.ones_like(run.x), np.maximum(expected, 0.1)]
    least = np.full_like(run.x, _LEAST_WILD * np.ptp(expected))
    return wild_rows(linearised.design_matrix(bends), linearised.residuals, error_models, least)


def _with_extra_term(law: NthOrderFit) -> NthOrderFit:
    """The best law with one more term, if it is significantly better; else the law itself."""
    if law.degrees_of_freedom < 3 or law.is_exact:
        return law
    run = law.run
    candidates = [fit_nth_order(run, law.sd, "curvature", law), fit_nth_order(run, law.sd, "autocatalysis")]
    # An equilibrium is believed only if the run stops short of completion, and gets 90% of the way to it.
    if run.x.max() < 0.97:
        reversible = fit_nth_order(run, law.sd, "x_equilibrium")
        if reversible.x_equilibrium < run.x.max() / 0.9:
            candidates.append(reversible)
    best = min(candidates, key=lambda each: each.sum_of_squares)
    if is_significantly_better(best, law, _CONFIDENCE):
        return best
    return law


def _smooth_correction(law: NthOrderFit) -> tuple[Function, Function]:
    """The smooth correction to the law's ln(rate), and the error patterns of the two together.

    The readings are not linear in the correction, so this takes Gauss-Newton steps: linearise about the
    correction so far, fit the process to that, and move towards its mean.
    """
    x_range = np.array([0.0, min(law.run.x.max(), law.x_equilibrium)])
    x_checked = np.linspace(0, 0.98 * x_range[1], 30)
    trend = partial(_effects_of_parameters, law)
    current = _Linearised(law, _no_correction)
    steps = []
    for _ in range(_MOST_STEPS):
        # What the whole correction has to explain: what is left over, and what it explains already.
        unexplained = current.residuals + current.response(current.correction)[:, 0]
        process = fit_process(
            x_range, unexplained, law.sd, trend, known=False, amplitude=0.15, observe=current.design_matrix
        )
        step_length = float(abs(process.mean(x_checked) - current.correction(x_checked)).max())
        current = _Linearised(law, _step_towards(current.correction, process.mean, step_length))
        if step_length < _CONVERGED:
            return current.correction, process.errors
        steps.append(_Step(current.sum_of_squares, current.correction, process.errors))
    # It has not converged, so the closest fit stands, which may be the law's own.
    steps.append(_Step(law.sum_of_squares, _no_correction, steps[0].errors))
    closest = min(steps, key=lambda step: step.sum_of_squares)
    return closest.correction, closest.errors


@dataclass(frozen=True)
class _Step:
    sum_of_squares: float
    correction: Function
    errors: Function


def _effects_of_parameters(law: NthOrderFit, x: Array) -> Array:
    """∂ln(-r_A)/∂p for each fitted parameter p, as columns. Their scale, and any constant, do not matter."""
    # The start moves the readings, and not the rate: see design_matrix.
    starts = int(law.run.free_start) + int(law.run.first_reading is not None)
    columns = [np.zeros_like(x) for _ in range(starts)]
    columns.append(np.ones_like(x))
    columns.append(law.log_concentration(x))
    if law.x_equilibrium < 1:
        columns.append(x / np.maximum(law.x_equilibrium - x, 1e-3))
    if law.curvature:
        columns.append(x)
    if law.autocatalysis:
        columns.append(1 / (1 + law.autocatalysis * np.maximum(x, 0)))
    return np.column_stack(columns)


def _no_correction(x: Array) -> Array:
    return np.zeros_like(x)


def _step_towards(old: Function, new: Function, step_length: float) -> Function:
    """The `new` correction, or as much of the way to it as the longest step allows."""
    if step_length <= _LONGEST_STEP:
        return new
    share = _LONGEST_STEP / step_length
    return lambda x: (1 - share) * old(x) + share * new(x)


class _Linearised:
    """How the readings would answer a small change in ln(rate), about the law with a `correction`."""

    def __init__(self, law: NthOrderFit, correction: Function) -> None:
        def log_rate(x: Array) -> Array:
            return law.log_rate(x) + correction(x)

        run = law.run
        self.correction = correction
        self._run = run
        self._sd = law.sd
        self._integrated = IntegratedRate(run, log_rate, law.x_equilibrium, law.x_start)
        x = self._integrated.conversion(run.t)
        self.residuals = run.reading(run.x) - run.reading(run.as_read(run.t, x, law.start_error))
        reading_per_x = (run.reading(x + 1e-7) - run.reading(x)) / 1e-7
        dx_du = law.x_equilibrium - x
        self._reading_per_time = reading_per_x * dx_du / self._integrated.dt_du(run.t)
        self._effects_of_start = []  # on the readings: of a shift in time, and of the first reading's error
        if run.free_start:
            can_shift = (run.t > 0) | (run.first_reading is None)
            self._effects_of_start.append(self._reading_per_time * run.t.max() * can_shift)
        if run.first_reading is not None:
            self._effects_of_start.append(reading_per_x * run.effect_of_start_error(x))

    @property
    def sum_of_squares(self) -> float:
        """Of the weighted residuals, less what another start would explain."""
        residuals = self.residuals / self._sd
        if self._effects_of_start:
            effects = np.column_stack(self._effects_of_start) / self._sd[:, None]
            residuals = residuals - effects @ np.linalg.lstsq(effects, residuals, rcond=None)[0]
        return float(residuals @ residuals)

    def response(self, change: Function) -> Array:
        """What each column of a `change` in ln(rate) adds to each reading."""
        time_gained = self._integrated.time_gained(change, self._run.t)
        return np.asarray(time_gained * self._reading_per_time[:, None])

    def design_matrix(self, basis: Function) -> Array:
        """The response to the fit's `basis`. Its first columns are for the start, where that is fitted."""
        matrix = self.response(basis)
        for column, effect in enumerate(self._effects_of_start):
            matrix[:, column] = effect
        return matrix
