"""The integral method: a rate law is integrated to conversion against time, and fitted to a run."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.curves.interpolation import Function
from levtool.curves.table import concentration_of
from levtool.lab.conversion import FirstReading
from levtool.lab.selection import Parameter

# Time is integrated on even steps of u = -ln(1 - X/X_e), in which a first-order run is a straight line.
# They run from before the start, X = -X_e, to within a millionth of the end.
_U, _STEP = np.linspace(-0.7, 14, 3000, retstep=True)
_SHARES_OF_EQUILIBRIUM = -np.expm1(-_U)
_LEAST_SQUARE = 1e-12  # of a residual: no fit is surer than the grid is fine


@dataclass(frozen=True, eq=False)
class ConversionHistory:
    """The conversions `x` of a batch at the times `t`, which are t/C_A0, or of a tube at V/F_A0.

    dX/dt = (-r_A) (1 + `volume_growth` X)
    """

    t: Array
    x: Array
    epsilon: float
    volume_growth: float  # ε for a batch at constant pressure, and 0 for a tube
    free_start: bool  # X at t = 0 is itself only a measurement
    in_concentration: bool  # so that the scatter is in C_A, and perhaps in proportion to it
    first_reading: FirstReading | None = None  # if `x` counts from one

    @property
    def even_sd(self) -> Array:
        """The errors of the readings in proportion, if all are alike. A mean of several is surer."""
        sd = np.ones_like(self.x)
        if self.first_reading is not None:
            sd[0] /= np.sqrt(self.first_reading.count)
        return sd

    def as_read(self, t: Array, x: Array, start_error: float) -> Array:
        """The true conversions `x` at the times `t`, as they seem when counted from the first reading."""
        if self.first_reading is None:
            return x
        x = np.where(t > 0, x, 0.0)
        return x + start_error * self.effect_of_start_error(x)

    def effect_of_start_error(self, x: Array) -> Array:
        """The error of each X, for each unit of that at the start.

        It goes in a straight line from 1 at the start to `moves_end` at X = 1. Where the volume changes, a
        signal is linear in C_A and not in X, which gives the factor 1 + εX.
        """
        assert self.first_reading is not None
        return (1 - x + self.first_reading.moves_end * x) * (1 + self.epsilon * x)

    def reading(self, x: Array) -> Array:
        """What is measured at the conversions `x`, as a share of its starting value."""
        if self.in_concentration:
            return concentration_of(x, 1.0, self.epsilon)
        return 1 - x


class IntegratedRate:
    """A rate integrated along a run, from X = `x_start` at t = 0 towards `x_equilibrium`.

    t = ∫ dX / ((-r_A) (1 + εX)), or in terms of u, dt/du = (X_e - X) / ((-r_A) (1 + εX)).
    """

    def __init__(
        self, run: ConversionHistory, log_rate: Function, x_equilibrium: float, x_start: float
    ) -> None:
        self._x_equilibrium = x_equilibrium
        self._x_start = x_start
        self._x = x_equilibrium * _SHARES_OF_EQUILIBRIUM
        inverse_rate = np.exp(np.clip(-log_rate(self._x), -200, 200))
        volume = np.maximum(1 + run.volume_growth * self._x, 1e-6)
        self._dt_du = (x_equilibrium - self._x) * inverse_rate / volume
        trapezoids = _STEP / 2 * (self._dt_du[:-1] + self._dt_du[1:])
        self._times = np.append(0, np.cumsum(trapezoids))

    def conversion(self, t: Array) -> Array:
        return self._conversion_at(self._u_at(t))

    def dt_du(self, t: Array) -> Array:
        return np.asarray(np.interp(self._u_at(t), _U, self._dt_du))

    def time_gained(self, change: Function, t: Array) -> Array:
        """∫ δ dt: how far ahead the run is at each time, if ln(-r_A) rises by a small δ = `change(X)`.

        The result has a column for each column of `change`.
        """
        changes = change(self._x).reshape(len(self._x), -1).T
        u = self._u_at(t)
        columns = []
        for integral in cumulative_trapezoid(changes * self._dt_du, _U, initial=0):
            columns.append(np.interp(u, _U, integral) - np.interp(self._x_start, self._x, integral))
        return np.column_stack(columns)

    def _u_at(self, t: Array) -> Array:
        time_of_start = np.interp(self._x_start, self._x, self._times)
        return np.asarray(np.interp(t + time_of_start, self._times, _U))

    def _conversion_at(self, u: Array) -> Array:
        return np.asarray(-self._x_equilibrium * np.expm1(-u))


@dataclass(frozen=True, eq=False)
class NthOrderFit:
    """ln(-r_A) = `log_inlet_rate` + `order` ln(C_A/C_A0) + `curvature` X + ln(1 + `autocatalysis` X).

    C_A is counted from where the run ends, at `x_equilibrium`. With the defaults of that and of the last
    two terms, this is -r_A = k C_A^n. A fit frees at most one of the three.

    `start_error` is the conversion that the unconverted feed seems to have, from the first reading's error.
    """

    run: ConversionHistory
    sd: Array  # of each measurement, in proportion only
    log_inlet_rate: float = 0.0
    order: float = 1.0
    x_start: float = 0.0
    start_error: float = 0.0
    x_equilibrium: float = 1.0
    curvature: float = 0.0
    autocatalysis: float = 0.0
    covariance: Array = field(default_factory=lambda: np.empty(0))  # of log_inlet_rate and order
    degrees_of_freedom: int = 0
    sum_of_squares: float = 0.0

    @property
    def is_exact(self) -> bool:
        """Whether no law could fit the readings more closely."""
        return self.sum_of_squares <= _LEAST_SQUARE * len(self.sd)

    def log_concentration(self, x: Array) -> Array:
        """ln(C_A/C_A0) = ln((1 - X/X_e)/(1 + εX))."""
        return np.log(relative_concentration(x, self.run.epsilon, self.x_equilibrium))

    def log_rate(self, x: Array) -> Array:
        log_rate = self.log_inlet_rate + self.order * self.log_concentration(x)
        if self.curvature:
            log_rate += self.curvature * x
        if self.autocatalysis:
            log_rate += np.log1p(self.autocatalysis * np.maximum(x, 0))
        return np.asarray(log_rate)

    def conversion(self, t: Array) -> Array:
        """The counterpart of the run's own `x`."""
        x = IntegratedRate(self.run, self.log_rate, self.x_equilibrium, self.x_start).conversion(t)
        return self.run.as_read(t, x, self.start_error)


def relative_concentration(x: Array, epsilon: float, x_equilibrium: float = 1.0) -> Array:
    """C_A/C_A0 = (1 - X/X_e)/(1 + εX), kept above zero wherever a fit may stray."""
    return np.asarray(np.maximum(1 - x / x_equilibrium, 1e-12) / np.maximum(1 + epsilon * x, 1e-6))


def fit_nth_order(
    run: ConversionHistory, sd: Array, extra_term: str | None = None, guess: NthOrderFit | None = None
) -> NthOrderFit:
    """Fit the integrated law to the readings by least squares, starting from `guess` or from first order.

    `extra_term` is "x_equilibrium", "curvature" or "autocatalysis", to fit that too.
    """
    parameters = _parameters(run, extra_term, guess)

    def law(values: Array) -> NthOrderFit:
        return NthOrderFit(run, sd, **dict(zip(parameters, values.tolist(), strict=True)))

    def residuals(values: Array) -> Array:
        return (run.reading(law(values).conversion(run.t)) - run.reading(run.x)) / sd

    start, low, high = np.array(list(parameters.values())).T
    tolerances: dict[str, Any] = {"xtol": 1e-12, "ftol": 1e-12, "gtol": 1e-14}
    best = least_squares(residuals, start, "3-point", (low, high), x_scale="jac", max_nfev=100, **tolerances)
    sum_of_squares = max(2 * float(best.cost), _LEAST_SQUARE * len(sd))
    degrees_of_freedom = len(run.x) - len(parameters)
    jacobian = np.asarray(best.jac)
    # The covariance of least-squares estimates is s² (J'J)^-1.
    covariance = np.linalg.pinv(jacobian.T @ jacobian)[:2, :2] * sum_of_squares / degrees_of_freedom
    return replace(
        law(best.x),
        covariance=covariance,
        degrees_of_freedom=degrees_of_freedom,
        sum_of_squares=sum_of_squares,
    )


def _parameters(
    run: ConversionHistory, extra_term: str | None, guess: NthOrderFit | None
) -> dict[str, Parameter]:
    """What is to be fitted, by its name in NthOrderFit."""
    x_highest = float(np.clip(run.x.max(), 1e-3, 0.99))
    if guess is not None:
        log_inlet_rate, order = guess.log_inlet_rate, guess.order
    else:
        log_inlet_rate, order = _log_first_order_rate(run, x_highest / 2), 1.0
        if extra_term == "autocatalysis":
            log_inlet_rate -= 1.5  # such a run starts slowly
    parameters = {
        "log_inlet_rate": Parameter(log_inlet_rate, -np.inf, np.inf),
        "order": Parameter(order, -3, 8),
    }
    if run.free_start:
        x_first = float(run.x[np.argmin(run.t)])
        # A first reading well above zero means that the clock was started after the reaction.
        x_start = x_first if x_first > 0.1 else 0.0
        parameters["x_start"] = Parameter(x_start, x_start - 0.3, x_start + 0.3)
    if run.first_reading is not None:
        parameters["start_error"] = Parameter(0.0, -0.3, 0.3)
    if extra_term is not None:
        extra_terms = {
            "x_equilibrium": Parameter(min(x_highest * 1.02, 0.999), x_highest / 2, 1),
            "curvature": Parameter(0.0, -30, 30),
            "autocatalysis": Parameter(20.0, 0, 1e4),
        }
        parameters[extra_term] = extra_terms[extra_term]
    return parameters


def _log_first_order_rate(run: ConversionHistory, x_wanted: float) -> float:
    """ln k, with k = -ln(1 - X)/t from the one reading after the start that is nearest to `x_wanted`."""
    distance = np.where(run.t > 0, abs(run.x - x_wanted), np.inf)
    nearest = int(np.argmin(distance))
    x = np.clip(run.x[nearest], 1e-3, 0.99)
    return float(np.log(-np.log(1 - x) / run.t[nearest]))
