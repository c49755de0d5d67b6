"""Weighted least squares on the readings themselves, and the covariance of what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import least_squares

from levtool.curves import Array
from levtool.lab.fitting.law import Law, Role
from levtool.lab.fitting.model import SIGNAL_END, Constants, Model
from levtool.limits import require_time_left

_ORDERS = (-10.0, 10.0)
LARGEST_ENERGY = 2000.0  # kJ/mol
_LOG_RANGE = 150.0
_NO_FIT = 1e6  # the residual where a law has no value, in sizes of the readings
_LARGEST_DENSE = 300_000  # entries of a Jacobian
_SINGULAR = 1e-7  # a direction in which the readings change less than this share is lost in rounding


@dataclass(frozen=True)
class Scale:
    """How a parameter is varied: as unit·e^z, which keeps its sign, or as unit·z."""

    unit: float
    is_log: bool = False
    limits: tuple[float, float] = (-np.inf, np.inf)  # of z

    def value(self, z: float) -> float:
        return float(self.unit * (np.exp(z) if self.is_log else z))

    def z(self, value: float) -> float:
        return float(np.log(value / self.unit) if self.is_log else value / self.unit)

    def slope(self, value: float) -> float:
        """d(value)/dz."""
        return value if self.is_log else self.unit


def scale_of(name: str, value: float, law: Law, model: Model) -> Scale:
    if name == SIGNAL_END and name not in law.roles:
        return Scale(model.signal_range)
    role = law.roles[name]
    if role is Role.ORDER:
        return Scale(1, limits=_ORDERS)
    if role is Role.ENERGY:
        return Scale(20, limits=(-LARGEST_ENERGY / 20, LARGEST_ENERGY / 20))
    if role is Role.EXPONENTIAL:
        return Scale(abs(value) or 1)
    return Scale(value or 1, is_log=True, limits=(-_LOG_RANGE, _LOG_RANGE))


@dataclass(frozen=True, eq=False)
class Estimate:
    """Values for a law's parameters, and what follows from them.

    Attributes:
        constants: the fixed and the free.
        scales: of the free ones.
        shifts: of each of the model's starts, in each run.
        spread: the standard deviation of each reading, but for a common factor.
        rival_sd: that of each reading under the other kind of scatter, if that may be true as well.
    """

    model: Model
    law: Law
    constants: Constants
    scales: Mapping[str, Scale]
    shifts: Array
    spread: Array
    scatter: str = "even"
    rival_sd: Array | None = None

    @cached_property
    def predicted(self) -> Array:
        return self.model.predicted(self.law, self.constants, self.shifts)

    @cached_property
    def residuals(self) -> Array:
        worst = _NO_FIT * (np.max(np.abs(self.model.measured)) or 1)
        misses = np.clip(np.nan_to_num(self.model.measured - self.predicted, nan=worst), -worst, worst)
        return np.asarray(misses / self.spread)

    @property
    def sum_of_squares(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def count(self) -> int:
        """Of all that is fitted."""
        return len(self.scales) + sum(len(runs) for runs in self.model.starts.values())

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.model.measured) - self.count

    @property
    def freedom_to_scatter(self) -> int:
        """The degrees of freedom, less the zeros that could be nothing else: a blank, or a spent reactant."""
        is_certain = (self.model.measured == 0) & (np.abs(self.residuals) < 1e-3 * self.negligible)
        return self.degrees_of_freedom - int(np.sum(is_certain))

    @property
    def variance(self) -> float:
        """s², of a weighted residual. Readings that happen to fit exactly are still only so precise."""
        of_rounding = float(np.min(self.model.rounding / self.spread)) ** 2 / 12
        return max(self.sum_of_squares / max(self.degrees_of_freedom, 1), of_rounding / 4, self._exact)

    @property
    def _exact(self) -> float:
        """The mean square of a misfit that is none: the balances are solved to about 1e-7."""
        return float(1e-14 * np.mean((self.model.measured / self.spread) ** 2)) + 1e-300

    @property
    def deviance(self) -> float:
        """-2 ln L = n ln(SS/n) + 2 Σ ln(spread), but for a constant."""
        n = len(self.residuals)
        return float(n * np.log(self.sum_of_squares / n + self._exact) + 2 * np.sum(np.log(self.spread)))

    @property
    def negligible(self) -> Array:
        """A weighted residual too small to matter: 0.3% of its column's range, or of a relative reading."""
        sizes = np.zeros(len(self.spread))
        for column in np.unique(self.model.column):
            own = self.model.column == column
            readings = self.model.measured[own]
            sizes[own] = max(np.ptp(readings), 0.01 * np.max(np.abs(readings))) / np.max(self.spread[own])
        return np.asarray(np.maximum(0.003 * sizes, self.model.rounding / 2 / self.spread) + 1e-300)

    @property
    def z(self) -> Array:
        """All that is fitted, as the optimiser sees it: the free parameters, and then the shifts."""
        own = [scale.z(self.constants[name]) for name, scale in self.scales.items()]
        shifts = [self.shifts[index, runs] for index, runs in enumerate(self.model.starts.values())]
        return np.concatenate([own, *shifts])

    def at(self, z: Array) -> "Estimate":
        require_time_left()
        constants = {name: scale.value(z[index]) for index, (name, scale) in enumerate(self.scales.items())}
        shifts, used = self.shifts.copy(), len(self.scales)
        for index, runs in enumerate(self.model.starts.values()):
            shifts[index, runs] = z[used : used + len(runs)]
            used += len(runs)
        return replace(self, constants={**self.constants, **constants}, shifts=shifts)

    def holding(self, name: str, value: float) -> "Estimate":
        """The same, with one parameter fixed."""
        scales = {other: scale for other, scale in self.scales.items() if other != name}
        return replace(self, constants={**self.constants, name: value}, scales=scales)

    def slopes(self, central: bool = False) -> tuple[Array, Any]:
        """d(residuals)/dz: an array for the free parameters, and a sparse one for the shifts."""
        z, size = self.z, len(self.residuals)

        def slope(which: slice) -> Array:
            step = np.zeros(len(z))
            step[which] = 1e-5 if central else 1e-7
            ahead = self.at(z + step).residuals
            if central:
                return np.asarray((ahead - self.at(z - step).residuals) / 2e-5)
            return np.asarray((ahead - self.residuals) / 1e-7)

        own = np.reshape([slope(slice(index, index + 1)) for index in range(len(self.scales))], (-1, size)).T
        entries, rows, columns = [np.zeros(0)], [np.zeros(0, int)], [np.zeros(0, int)]
        used = 0
        for runs in self.model.starts.values():
            # A run's shift moves only that run's readings, so one step serves all the runs.
            moved = np.flatnonzero(np.isin(self.model.run, runs))
            first = len(self.scales) + used
            entries.append(slope(slice(first, first + len(runs)))[moved])
            rows.append(moved)
            columns.append(used + np.searchsorted(runs, self.model.run[moved]))
            used += len(runs)
        places = np.concatenate(rows), np.concatenate(columns)
        return own, sparse.coo_array((np.concatenate(entries), places), shape=(size, used))

    @cached_property
    def linearised(self) -> "Linearised":
        return Linearised(*self.slopes(central=True))


class Linearised:
    """The fit as a linear regression about its best values, with the runs' starts projected out."""

    def __init__(self, own: Array, of_shifts: Any) -> None:
        self._of_shifts = of_shifts.tocsr()
        self._shift_inverse = np.linalg.pinv((self._of_shifts.T @ self._of_shifts).toarray(), hermitian=True)
        self.slopes = self._without_shifts(own)
        sizes = np.linalg.norm(own, axis=0)
        sizes = np.maximum(sizes, 1e-2 * np.max(sizes, initial=0)) + 1e-100
        left, singular, right = np.linalg.svd(self.slopes / sizes, full_matrices=False)
        is_lost = singular < _SINGULAR
        self._basis = left[:, ~is_lost]
        root = right.T / np.maximum(singular, _SINGULAR) / sizes[:, np.newaxis]
        self.inverse: Array = root @ root.T  # (JᵀJ)⁻¹
        self._root = root[:, ~is_lost]
        self.is_lost = np.linalg.norm(right[is_lost], axis=0) > 1e-3  # for each parameter

    def excess(self, variances: Array) -> Array:
        """What (JᵀJ)⁻¹ JᵀVJ (JᵀJ)⁻¹ adds to (JᵀJ)⁻¹, in the directions in which it is the larger.

        That is the covariance if the weighted readings have these `variances` V, and not 1.
        """
        ratios, directions = np.linalg.eigh(self._basis.T @ (variances[:, np.newaxis] * self._basis))
        root = self._root @ directions * np.sqrt(np.maximum(ratios - 1, 0))
        return np.asarray(root @ root.T)

    def unexplained(self, patterns: Array) -> Array:
        """The part of each column that no change of the parameters can follow."""
        patterns = self._without_shifts(patterns)
        return np.asarray(patterns - self._basis @ (self._basis.T @ patterns))

    @property
    def leverage(self) -> Array:
        """How much of each reading's own error the fit follows."""
        of_shifts = self._of_shifts.multiply(self._of_shifts @ sparse.csr_array(self._shift_inverse))
        return np.asarray(np.sum(self._basis**2, axis=1) + np.ravel(of_shifts.sum(axis=1)))

    def _without_shifts(self, patterns: Array) -> Array:
        return np.asarray(patterns - self._of_shifts @ (self._shift_inverse @ (self._of_shifts.T @ patterns)))


def minimised(start: Estimate, tolerance: float = 1e-12, most_steps: int = 100) -> Estimate:
    """The least sum of squares that is reached from `start`, with its weights."""
    if not start.count:
        return start
    limits = [scale.limits for scale in start.scales.values()]
    limits += [(-np.inf, np.inf)] * (start.count - len(limits))
    lowest, highest = np.transpose(limits)
    origin = np.clip(start.z, lowest + 1e-6, highest - 1e-6)
    size = float(np.sqrt(np.mean((start.model.measured / start.spread) ** 2))) or 1.0
    is_sparse = bool(start.model.starts) and start.count * len(start.spread) > _LARGEST_DENSE
    latest = start

    def residuals(steps: Array) -> Array:
        nonlocal latest
        latest = start.at(origin + steps)
        return latest.residuals / size

    def jacobian(steps: Array) -> Any:
        own, of_shifts = latest.slopes()  # scipy asks for it only where it has just had the residuals
        if is_sparse:
            return sparse.csr_matrix(sparse.hstack([sparse.csr_array(own), of_shifts])) / size
        return np.hstack([own, of_shifts.toarray()]) / size

    with np.errstate(all="ignore"):
        found = least_squares(
            residuals,
            np.zeros(start.count),  # from zero, the first step is at most 1: a factor of e, or one order
            jacobian,
            bounds=(lowest - origin, highest - origin),
            ftol=tolerance,
            xtol=1e-10,
            gtol=1e-15,
            max_nfev=most_steps,
            tr_options={"atol": 1e-12, "btol": 1e-12, "maxiter": 1000} if is_sparse else {},
        )
    return start.at(origin + found.x)
