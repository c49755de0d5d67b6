"""The rate in an unsteady tank, against C_A: from a table's rows, or from a law in C_A alone."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.feed import Feed
from levtool.curves.rows import rows_of
from levtool.curves.table import RATE, concentration_of, conversion_of
from levtool.curves.table_curve import TableCurve
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import unused_interp_on_a_law
from levtool.reactors.feeding import note_on_overridden_feed
from levtool.reactors.problem import Problem
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, RateUnit, with_unit
from levtool.units.unit import Unit

if TYPE_CHECKING:
    from levtool.kinetics.mixture import Mixture

# However the rates end, a reaction stops when there is no A left. Below this share of the highest C_A, a
# straight line to zero keeps that continuous.
_LAST_TRACE = 1e-7


@dataclass(frozen=True)
class RateInConcentration(ABC):
    """-r_A against C_A, in `ca_unit` per `time_unit`."""

    unit_factor: float  # from the amount per volume in the rates to `ca_unit`
    ca_unit: Unit | None
    time_unit: Unit | None
    volume_unit: Unit | None

    @abstractmethod
    def rate(self, ca: Array | float) -> Array: ...

    @abstractmethod
    def covers(self, ca_low: float, ca_high: float) -> bool:
        """Whether the rate is known over this range."""


@dataclass(frozen=True)
class RateFromRows(RateInConcentration):
    """The curve through a table, which covers `ca_low` to `ca_high`."""

    curve: TableCurve  # 1/(-r_A) in the table's unit, against 1 - C_A/ca_high
    curve_end: float  # where the reaction stops, on that axis
    ca_low: float
    ca_high: float

    def rate(self, ca: Array | float) -> Array:
        share = ca / self.ca_high
        inverse = self.curve.y(np.minimum(1 - share, self.curve_end - X_TOLERANCE))
        rate = self.unit_factor / np.where(inverse > 0, inverse, np.inf)
        return np.asarray(rate * np.clip(share / _LAST_TRACE, -1, 1))

    def covers(self, ca_low: float, ca_high: float) -> bool:
        margin = 1e-6 * self.ca_high
        return ca_low >= self.ca_low - margin and ca_high <= self.ca_high + margin

    @property
    def range_text(self) -> str:
        return f"C_A = {figures(self.ca_low)} to {with_unit(self.ca_high, self.ca_unit)}"


@dataclass(frozen=True)
class RateFromLaw(RateInConcentration):
    """A law in C_A alone. It holds above its feed's C_A0 too, where X is below zero."""

    mixture: "Mixture"
    ca0: float

    def rate(self, ca: Array | float) -> Array:
        rate = self._by_the_law(ca)
        forward = np.where(np.isfinite(rate) & (rate > 0), rate, 0.0)
        return np.asarray(self.unit_factor * forward * np.clip(ca / self.ca0 / _LAST_TRACE, -1, 1))

    def covers(self, ca_low: float, ca_high: float) -> bool:
        return bool(np.isfinite(self._by_the_law(np.linspace(ca_low, ca_high, 201))).all())

    def _by_the_law(self, ca: Array | float) -> Array:
        at_least_a_trace = np.maximum(ca, _LAST_TRACE * self.ca0)
        return self.mixture.rate(
            conversion_of(at_least_a_trace, self.ca0, self.mixture.stoichiometry.epsilon)
        )


def rate_in_concentration(problem: Problem, feed: Feed, notes: list[str]) -> RateInConcentration:
    """The problem's rates against C_A, for a `feed` whose C_A0 is known."""
    table = problem.table
    if table.quantity != RATE or (table.rate_unit and table.rate_unit.basis.kind != "volume"):
        raise LevtoolError(
            f"{table.origin.name} must give -rA per volume, such as mol/L/min, to simulate a tank."
        )
    if getattr(table, "mixture", None) is not None and not table.also_depends_on:
        return _from_law(problem, feed, notes)
    assert feed.ca0 is not None
    return _from_rows(problem, feed.ca0, feed.epsilon or 0.0, notes)


def _from_law(problem: Problem, feed: Feed, notes: list[str]) -> RateFromLaw:
    law = problem.table.at_feed(feed)
    if law is not problem.table:
        notes.append(note_on_overridden_feed(problem.table, law))
    notes += unused_interp_on_a_law(problem.method)
    if problem.extrapolate:
        notes.append("`extrapolate` was not used: the rate law gives the rate at every concentration.")
    mixture: Mixture | None = getattr(law, "mixture", None)
    assert mixture is not None
    rate_unit, ca_unit = mixture.rate_unit, mixture.ca_unit
    return RateFromLaw(
        unit_factor=_unit_factor(rate_unit, ca_unit),
        ca_unit=ca_unit,
        time_unit=rate_unit.time,
        volume_unit=rate_unit.basis,
        mixture=mixture,
        ca0=mixture.stoichiometry.ca0 / ca_unit.si,
    )


def _from_rows(problem: Problem, ca0: Quantity, epsilon: float, notes: list[str]) -> RateFromRows:
    """`ca0` and `epsilon` serve a table in X that states no feed."""
    table = problem.table
    own_feed = table.feed.completed()
    ca, ca_unit = table.ca, table.ca_unit or ca0.unit
    if ca is None:
        assert table.x is not None
        table_ca0 = own_feed.ca0 or ca0
        if own_feed.epsilon is not None:
            epsilon = own_feed.epsilon
        ca = concentration_of(table.x, table_ca0.value, epsilon)
        ca_unit = table_ca0.unit or ca0.unit
        notes.append(f"The table is in X; its concentrations follow from C_A0 = {table_ca0}.")

    unit_factor, time_unit, volume_unit = 1.0, None, None
    if table.rate_unit is None:
        notes.append("The table has no units, so it is taken in those of the feed. `rate_unit` gives it one.")
    else:
        time_unit, volume_unit = table.rate_unit.time, table.rate_unit.basis
        unit_factor = _unit_factor(table.rate_unit, ca_unit)

    ca_low, ca_high = float(ca.min()), float(ca.max()) or 1.0
    with error_context(table.origin.name):
        rows, row_notes = rows_of(table, 1 - ca / ca_high)
    notes += row_notes
    if rows.follows_law:
        notes += unused_interp_on_a_law(problem.method)
    curve = TableCurve(rows, method=replace(problem.method, points=None), extrapolate=True)
    curve_end = rows.coordinates.x_equilibrium
    if rows.ends_at_zero and curve_end > 1 - X_TOLERANCE:
        ca_low = 0.0
    return RateFromRows(unit_factor, ca_unit, time_unit, volume_unit, curve, curve_end, ca_low, ca_high)


def _unit_factor(rate_unit: RateUnit, ca_unit: Unit | None) -> float:
    with error_context("`ca0`"):
        return Quantity(1, rate_unit.amount / rate_unit.basis).to(ca_unit)
