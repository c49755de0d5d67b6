"""Rates from conversion against time, without finite differences.

The integrated nth-order law is fitted first. What it leaves over is then put down to a smooth correction
of ln(rate), a Gaussian process that is seen only through its integral. The rate stays positive, the ends
are as well behaved as the middle, and the errors of all the rows come out together.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.curves.interpolation import Function
from levtool.curves.smoothing import fit_process
from levtool.curves.table import concentration_of
from levtool.lab.selection import is_surely_better, log_likelihood

_U = np.linspace(-0.7, 14, 3000)  # -ln(1 - X/pole), from before the start to the very end
_SURELY = 0.995  # the level of the F test that a wider law must pass
_MOST_STEPS = 10
_LONGEST_STEP = 1.0  # in ln(rate); a longer one leaves the range in which the fit is linear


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
    """ln(rate) = log_rate + order ln(C_A/C_A0), with C_A counted from where the run ends: X = `pole`.

    A run that this does not describe may need `bend` X added, or ln(1 + `autocatalysis` X).
    """

    sd: Array  # of each measurement, in proportion only
    log_rate: float = 0.0
    order: float = 1.0
    start: float = 0.0
    pole: float = 1.0
    bend: float = 0.0
    autocatalysis: float = 0.0
    covariance: Array = field(default_factory=lambda: np.empty(0))  # of log_rate and order
    freedom: int = 0
    cost: float = 0.0


@dataclass(frozen=True, eq=False)
class Differentiated:
    law: PowerLaw
    fitted: Function  # the law's conversion at any time
    log_rate: Function
    errors: Function  # patterns of relative error in the rate
    pole: float
    start: float  # the conversion at t = 0
    misfit: bool  # a wider law fits the run better than chance would
    miss: float  # how far the run lies from what the rates give, as a root mean square share of its start


def differentiate(run: Run) -> Differentiated:
    law = _fit(run, np.ones_like(run.x))
    base = _widened(run, law)
    if run.in_concentration and law.freedom > 2:
        relative = _fit(run, np.maximum(run.seen(run.x), 0.02))
        widened = _widened(run, relative)
        if log_likelihood(widened) > log_likelihood(base):
            law, base = relative, widened
    correction, errors = _corrected(run, base)

    def log_rate(x: Array) -> Array:
        return _log_rate(run, base, x) + correction(x)

    miss = float(np.std(_Linearised(run, base, correction).residuals))
    return Differentiated(
        law, _course(run, law), log_rate, errors, base.pole, base.start, base is not law, miss
    )


def _widened(run: Run, law: PowerLaw) -> PowerLaw:
    """The best law with one more term, if it is surely better; else the law itself."""
    if law.freedom < 3:
        return law
    wider = [_fit(run, law.sd, "bend", law), _fit(run, law.sd, "autocatalysis")]
    if run.x.max() < 0.97 and (short := _fit(run, law.sd, "pole")).pole < run.x.max() / 0.9:
        wider.append(short)
    best = min(wider, key=lambda each: each.cost)
    return best if is_surely_better(best, law, _SURELY) else law


def _log_c(run: Run, x: Array, pole: float) -> Array:
    return np.log(np.maximum(1 - x / pole, 1e-12) / np.maximum(1 + run.epsilon * x, 1e-6))


def _log_rate(run: Run, law: PowerLaw, x: Array) -> Array:
    wider = law.bend * x + np.log1p(law.autocatalysis * np.maximum(x, 0))
    return np.asarray(law.log_rate + law.order * _log_c(run, x, law.pole) + wider)


def _grid(run: Run, pole: float, log_rate: Function) -> tuple[Array, Array, Array]:
    """Conversions all along the run, dt/du at each, and the time to each."""
    x = -pole * np.expm1(-_U)
    pace = (pole - x) * np.exp(np.clip(-log_rate(x), -200, 200)) / np.maximum(1 + run.growth * x, 1e-6)
    return x, pace, cumulative_trapezoid(pace, _U, initial=0)


def _position(x: Array, times: Array, start: float, t: Array) -> Array:
    return np.asarray(np.interp(t + np.interp(start, x, times), times, _U))


def course_of(run: Run, log_rate: Function, pole: float, start: float) -> Function:
    """The conversion at any time, from X = `start`, for a rate that ends at X = `pole`."""
    x, _, times = _grid(run, pole, log_rate)
    return lambda t: -pole * np.expm1(-_position(x, times, start, t))


def _course(run: Run, law: PowerLaw) -> Function:
    return course_of(run, lambda x: _log_rate(run, law, x), law.pole, law.start)


def _fit(run: Run, sd: Array, extra: str | None = None, near: PowerLaw | None = None) -> PowerLaw:
    """Fit the integrated law, with the `extra` term if any, starting from `near` or else from first order."""
    top = float(np.clip(run.x.max(), 1e-3, 0.99))
    early = int(np.argmin(np.where(run.t > 0, abs(run.x - top / 2), np.inf)))
    first_order = float(np.log(-np.log(1 - np.clip(run.x[early], 1e-3, 0.99)) / run.t[early]))
    late = float(run.x[np.argmin(run.t)])
    late = late if late > 0.1 else 0.0  # the clock was started after the reaction
    # Each term's first guess and its bounds.
    terms = {
        "log_rate": (
            near.log_rate if near else first_order - 1.5 * (extra == "autocatalysis"),
            -np.inf,
            np.inf,
        ),
        "order": (near.order if near else 1.0, -3, 8),
        "start": (late, late - 0.3, late + 0.3),
        "pole": (min(top * 1.02, 0.999), top / 2, 1),
        "bend": (0.0, -30, 30),
        "autocatalysis": (20.0, 0, 1e4),
    }
    names = ["log_rate", "order", *["start"] * run.free_start, *filter(None, [extra])]
    guess, low, high = np.array([terms[name] for name in names]).T

    def law(values: Array) -> PowerLaw:
        return PowerLaw(sd, **dict(zip(names, values.tolist(), strict=True)))

    def residuals(values: Array) -> Array:
        return (run.seen(_course(run, law(values))(run.t)) - run.seen(run.x)) / sd

    tolerances: dict[str, Any] = {"xtol": 1e-12, "ftol": 1e-12, "gtol": 1e-14}
    best = least_squares(residuals, guess, "3-point", (low, high), x_scale="jac", max_nfev=100, **tolerances)
    cost = max(2 * float(best.cost), 1e-12 * len(sd))  # no surer than the grid is fine
    jacobian, freedom = np.asarray(best.jac), len(run.x) - len(names)
    covariance = np.linalg.pinv(jacobian.T @ jacobian)[:2, :2] * cost / freedom
    return replace(law(best.x), covariance=covariance, freedom=freedom, cost=cost)


def _corrected(run: Run, law: PowerLaw) -> tuple[Function, Function]:
    """The smooth correction to the law's ln(rate), and the error patterns of the two together."""

    def trend(x: Array) -> Array:
        """What each of the law's terms does. The start gets its column when the run is observed."""
        columns = [*[np.zeros_like(x)] * run.free_start, np.ones_like(x), _log_c(run, x, law.pole)]
        columns += [x / np.maximum(law.pole - x, 1e-3)] * (law.pole < 1) + [x] * bool(law.bend)
        columns += [1 / (1 + law.autocatalysis * np.maximum(x, 0))] * bool(law.autocatalysis)
        return np.column_stack(columns)

    span = np.array([0.0, min(run.x.max(), law.pole)])
    probes, steps = np.linspace(0, 0.98 * span[1], 30), []
    near = _Linearised(run, law, _none)
    for _ in range(_MOST_STEPS):
        values = near.residuals + near.gained(near.correction)[:, 0]
        process = fit_process(span, values, law.sd, trend, known=False, amplitude=0.15, observe=near.observe)
        moved = float(abs(process.mean(probes) - near.correction(probes)).max())
        near = _Linearised(
            run, law, _between(near.correction, process.mean, min(_LONGEST_STEP / (moved or 1), 1))
        )
        steps.append((near.cost, near.correction, process.errors))
        if moved < 1e-3:
            break
    else:  # it has not settled, so the closest fit stands, which may be the law's own
        steps = [min([*steps, (law.cost, _none, steps[0][2])], key=lambda step: step[0])]
    return steps[-1][1:]


def _none(x: Array) -> Array:
    return np.zeros_like(x)


def _between(old: Function, new: Function, share: float) -> Function:
    return new if share == 1 else lambda x: (1 - share) * old(x) + share * new(x)


class _Linearised:
    """How the measurements would answer a small change in ln(rate), about the law with a `correction`."""

    def __init__(self, run: Run, law: PowerLaw, correction: Function) -> None:
        self._run, self._law, self.correction = run, law, correction
        self._x, self._pace, times = _grid(run, law.pole, lambda x: _log_rate(run, law, x) + correction(x))
        self._u = _position(self._x, times, law.start, run.t)
        now = -law.pole * np.expm1(-self._u)
        self.residuals = run.seen(run.x) - run.seen(now)
        slope = (run.seen(now + 1e-7) - run.seen(now)) / 1e-7
        # How far each measurement moves if the run gains a unit of time.
        self._speed = slope * (law.pole - now) / np.interp(self._u, _U, self._pace)

    @property
    def cost(self) -> float:
        """The weighted sum of squares, at the best start if that is free."""
        residuals, shift = self.residuals / self._law.sd, self._speed / self._law.sd * self._run.free_start
        return float(residuals @ residuals - (residuals @ shift) ** 2 / (shift @ shift or 1))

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
            seen[:, 0] = self._speed * self._run.t.max()
        return seen
