"""Rates from conversion against time, without finite differences.

The integrated nth-order law is fitted first. What it leaves over is then put down to a smooth correction
of ln(rate), a Gaussian process that is seen only through its integral. The rate stays positive, the ends
are as well behaved as the middle, and the errors of all the rows come out together.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.curves.interpolation import Function
from levtool.curves.smoothing import fit_process
from levtool.curves.table import concentration_of

_U = np.linspace(-0.7, 14, 3000)  # -ln(1 - X/pole), from before the start to the very end
_SURELY_BETTER = 25  # the F statistic at which a run is taken to stop short of X = 1


@dataclass(frozen=True, eq=False)
class Run:
    """Conversions `x` at the times `t`, which for a tube are V/F_A0. dX/dt = rate × (1 + growth X)."""

    t: Array
    x: Array
    epsilon: float
    growth: float
    free_start: bool  # X at t = 0 is itself only a measurement
    in_concentration: bool  # so that the scatter is in C_A, and perhaps in proportion to it

    def seen(self, x: Array) -> Array:
        """What was measured, as a share of its starting value."""
        return concentration_of(x, 1.0, self.epsilon) if self.in_concentration else 1 - x


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """ln(rate) = log_rate + order ln(C_A/C_A0), with C_A counted from where the run ends: X = `pole`."""

    log_rate: float
    order: float
    start: float
    pole: float
    covariance: Array  # of log_rate and order
    freedom: int
    sd: Array  # of each measurement, in proportion only
    cost: float


@dataclass(frozen=True, eq=False)
class Differentiated:
    law: PowerLaw
    fitted: Function  # the law's conversion at any time
    log_rate: Function
    errors: Function  # patterns of relative error in the rate
    pole: float
    misfit: float  # the law's residuals over the scatter


def differentiate(run: Run) -> Differentiated:
    law = _fit(run, np.ones_like(run.x))
    if run.in_concentration and law.freedom > 2:
        relative = _fit(run, np.maximum(run.seen(_course(run, law)(run.t)), 0.02))
        law = min(law, relative, key=lambda each: len(run.x) * np.log(each.cost) / 2 + np.log(each.sd).sum())
    base = law
    if law.freedom > 3 and run.x.max() < 0.97:
        short = _fit(run, law.sd, to_equilibrium=True)
        if (
            law.cost - short.cost
        ) * short.freedom > _SURELY_BETTER * short.cost and run.x.max() > 0.9 * short.pole:
            base = short
    log_rate, errors, scatter = _corrected(run, base)
    misfit = float(np.sqrt(law.cost / law.freedom)) / scatter
    return Differentiated(law, _course(run, law), log_rate, errors, base.pole, misfit)


def _log_c(run: Run, x: Array, pole: float) -> Array:
    return np.log(np.maximum(1 - x / pole, 1e-12) / np.maximum(1 + run.epsilon * x, 1e-6))


def _log_rate(run: Run, law: PowerLaw, x: Array) -> Array:
    return law.log_rate + law.order * _log_c(run, x, law.pole)


def _grid(run: Run, pole: float, log_rate: Function) -> tuple[Array, Array, Array]:
    """Conversions all along the run, dt/du at each, and the time to each."""
    x = -pole * np.expm1(-_U)
    pace = (pole - x) * np.exp(np.clip(-log_rate(x), -200, 200)) / np.maximum(1 + run.growth * x, 1e-6)
    return x, pace, cumulative_trapezoid(pace, _U, initial=0)


def _position(x: Array, times: Array, start: float, t: Array) -> Array:
    return np.asarray(np.interp(t + np.interp(start, x, times), times, _U))


def _course(run: Run, law: PowerLaw) -> Function:
    x, _, times = _grid(run, law.pole, lambda x: _log_rate(run, law, x))
    return lambda t: -law.pole * np.expm1(-_position(x, times, law.start, t))


def _fit(run: Run, sd: Array, to_equilibrium: bool = False) -> PowerLaw:
    top = float(np.clip(run.x.max(), 1e-3, 0.99))
    free = np.array([True, True, run.free_start, to_equilibrium])
    early = int(np.argmin(np.where(run.t > 0, abs(run.x - top / 2), np.inf)))
    guess = np.array([np.log(-np.log(1 - np.clip(run.x[early], 1e-3, 0.99)) / run.t[early]), 1.0, 0.0, 1.0])
    guess[3] = min(top * 1.02, 0.999) if to_equilibrium else 1.0
    blank = PowerLaw(0, 0, 0, 1, np.empty(0), len(run.x) - int(free.sum()), sd, 0)

    def law(values: Array) -> PowerLaw:
        every = guess.copy()
        every[free] = values
        return replace(
            blank, **dict(zip(("log_rate", "order", "start", "pole"), every.tolist(), strict=True))
        )

    def residuals(values: Array) -> Array:
        return (run.seen(_course(run, law(values))(run.t)) - run.seen(run.x)) / sd

    bounds = np.array([[-np.inf, -3, -0.3, top / 2], [np.inf, 8, 0.3, 1]])[:, free]
    best = least_squares(
        residuals,
        guess[free],
        bounds=(bounds[0], bounds[1]),
        jac="3-point",
        diff_step=None,
        xtol=1e-12,
        ftol=1e-12,
        gtol=1e-14,
    )
    cost = max(2 * float(best.cost), 1e-12 * len(sd))  # no surer than the grid is fine
    jacobian = np.asarray(best.jac)
    covariance = np.linalg.pinv(jacobian.T @ jacobian)[:2, :2] * cost / blank.freedom
    return replace(law(best.x), covariance=covariance, cost=cost)


def _corrected(run: Run, law: PowerLaw) -> tuple[Function, Function, float]:
    """ln(rate) with its smooth correction, its error patterns, and the scatter that is left."""

    def trend(x: Array) -> Array:
        columns = [np.ones_like(x), _log_c(run, x, law.pole)]
        if law.pole < 1:
            columns.append(x / np.maximum(law.pole - x, 1e-3))  # what moving the pole does
        # The start has no part in the rate, and gets its column only when the run is observed.
        return np.column_stack([*columns, *[np.zeros_like(x)] * run.free_start])

    correction: Function = np.zeros_like
    span = np.array([0.0, min(run.x.max(), law.pole)])
    for _ in range(6):
        near = _Linearised(run, law, correction)
        values = run.seen(run.x) - run.seen(near.now) + near.gained(correction)[:, 0]
        process = fit_process(span, values, law.sd, trend, known=False, amplitude=0.15, observe=near.observe)
        moved = abs(process.mean(near.now) - correction(near.now)).max()
        correction = process.mean
        if moved < 1e-3:
            break
    return lambda x: _log_rate(run, law, x) + process.mean(x), process.errors, max(process.scatter, 1e-6)


class _Linearised:
    """How the measurements would answer a small change in ln(rate), about the law with a `correction`."""

    def __init__(self, run: Run, law: PowerLaw, correction: Function) -> None:
        self._run, self._law = run, law
        self._x, self._pace, times = _grid(run, law.pole, lambda x: _log_rate(run, law, x) + correction(x))
        self._u = _position(self._x, times, law.start, run.t)
        self.now = now = -law.pole * np.expm1(-self._u)
        slope = (run.seen(now + 1e-7) - run.seen(now)) / 1e-7
        # How far each measurement moves if the run gains a unit of time.
        self._speed = slope * (law.pole - now) / np.interp(self._u, _U, self._pace)

    def gained(self, change: Function) -> Array:
        """What each column of `change` adds to each measurement."""
        x, start = self._x, self._law.start
        columns = cumulative_trapezoid(change(x).reshape(len(x), -1).T * self._pace, _U, initial=0)
        times = np.column_stack(
            [np.interp(self._u, _U, each) - np.interp(start, x, each) for each in columns]
        )
        return np.asarray(times * self._speed[:, None])

    def observe(self, basis: Function) -> Array:
        seen = self.gained(basis)
        if self._run.free_start:
            seen[:, 2 + (self._law.pole < 1)] = self._speed * self._run.t.max()
        return seen
