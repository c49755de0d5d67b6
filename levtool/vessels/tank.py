"""The unsteady mole balance on a stirred tank, with its rate from a table against concentration."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import quad, solve_ivp

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.roots import roots
from levtool.curves.rows import rows_of
from levtool.curves.table import RATE, concentration_of
from levtool.curves.table_curve import TableCurve
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import unused_interp_on_a_law
from levtool.reactors.problem import Problem
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, RateUnit, with_unit
from levtool.units.unit import Unit


@dataclass(frozen=True)
class RateInConcentration:
    """-r_A against C_A, in `ca_unit` per `time_unit`. The table covers `ca_low` to `ca_high`."""

    curve: TableCurve  # 1/(-r_A) in the table's unit, against 1 - C_A/ca_high
    curve_end: float  # where the reaction stops, on that axis
    unit_factor: float  # from the amount per volume in the table's rates to `ca_unit`
    ca_low: float
    ca_high: float
    ca_unit: Unit | None
    time_unit: Unit | None
    volume_unit: Unit | None

    def rate(self, ca: Array | float) -> Array:
        share = ca / self.ca_high
        inverse = self.curve.y(np.minimum(1 - share, self.curve_end - X_TOLERANCE))
        rate = self.unit_factor / np.where(inverse > 0, inverse, np.inf)
        # However the table ends, a reaction stops when there is no A left. A ramp keeps that continuous.
        return np.asarray(rate * np.clip(share / 1e-7, -1, 1))

    def covers(self, ca_low: float, ca_high: float) -> bool:
        margin = 1e-6 * self.ca_high
        return ca_low >= self.ca_low - margin and ca_high <= self.ca_high + margin

    @property
    def range_text(self) -> str:
        return f"C_A = {figures(self.ca_low)} to {with_unit(self.ca_high, self.ca_unit)}"


def rate_in_concentration(
    problem: Problem, ca0: Quantity, epsilon: float, notes: list[str]
) -> RateInConcentration:
    """The problem's table against C_A. `ca0` and `epsilon` serve a table in X that states no feed."""
    table = problem.table
    rate_unit = table.value_unit if isinstance(table.value_unit, RateUnit) else None
    if table.quantity != RATE or (rate_unit and rate_unit.basis.kind != "volume"):
        raise LevtoolError(
            f"{table.origin.name} must give -rA per volume, such as mol/L/min, to simulate a tank."
        )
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
    if rate_unit is None:
        notes.append("The table has no units, so it is taken in those of the feed. `rate_unit` gives it one.")
    else:
        time_unit, volume_unit = rate_unit.time, rate_unit.basis
        with error_context("`ca0`"):
            unit_factor = Quantity(1, rate_unit.amount / volume_unit).to(ca_unit)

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
    return RateInConcentration(
        curve, curve_end, unit_factor, ca_low, ca_high, ca_unit, time_unit, volume_unit
    )


@dataclass(frozen=True, eq=False)
class TankHistory:
    """C_A and the volume at each time asked for, and the extremes of C_A, which may lie between."""

    ca: Array
    volume: Array
    ca_lowest: float
    ca_highest: float


@dataclass(frozen=True)
class StirredTank:
    """A tank at constant pressure and temperature, which fills if it is `semibatch`, and otherwise overflows.

    Each mole of A that reacts adds ε/C_A0 to the mixture's volume, so the tank fills or overflows at
    v = v0 + ε (-r_A) V/C_A0. With that, the mole balance on A is the same for both:

        dC_A/dt = (C_A0 - C_A) v0/V - (-r_A) (1 + ε C_A/C_A0)

    If the feed holds no A, the first C_A0 is zero, and `ca0` is only the concentration that ε refers to.
    """

    kinetics: RateInConcentration
    initial_volume: float
    initial_ca: float
    v0: float
    ca0: float
    epsilon: float
    semibatch: bool
    feed_has_a: bool = True

    @property
    def feed_ca(self) -> float:
        return self.ca0 if self.feed_has_a else 0.0

    def dca_dt(self, ca: Array | float, volume: float) -> Array:
        volume = max(volume, 1e-12 * self.v0)  # a semibatch tank may start empty
        reaction = self.kinetics.rate(ca) * (1 + self.epsilon * ca / self.ca0)
        return np.asarray(self.v0 / volume * (self.feed_ca - ca) - reaction)

    def net_flow(self, ca: Array, volume: float) -> Array:
        """v, the flow that fills the tank or leaves it."""
        if not self.epsilon:
            return np.asarray(self.v0)
        return np.asarray(self.v0 + self.epsilon * self.kinetics.rate(ca) * volume / self.ca0)

    def history(self, time: Array) -> TankHistory:
        def derivatives(t: float, state: Array) -> Array:
            ca, volume = state[:1], float(state[1])
            dv_dt = self.net_flow(ca, volume) if self.semibatch else 0.0
            return np.append(self.dca_dt(ca, volume), dv_dt)

        scales = np.array([max(self.ca0, self.initial_ca), self.initial_volume + self.v0 * time[-1]])
        solution = solve_ivp(
            derivatives,
            (0.0, float(time[-1])),
            np.array([self.initial_ca, self.initial_volume]),
            "LSODA",
            dense_output=True,
            rtol=1e-9,
            atol=1e-12 * scales,
        )
        if not solution.success or solution.sol is None:
            raise LevtoolError(
                "the mole balance could not be integrated. Check the table for a rate that jumps."
            )
        ca, volume = np.maximum(solution.sol(time), 0)
        ca_at_steps = solution.y[0]
        return TankHistory(ca, volume, max(float(ca_at_steps.min()), 0), float(ca_at_steps.max()))

    def steady_states(self) -> list[float]:
        """Every C_A at which dC_A/dt = 0 in the overflowing tank."""
        scale = float(abs(self.dca_dt(0.0, self.initial_volume)))
        near_zero = np.geomspace(1e-12, 1, 100) * self.ca0
        grid = np.union1d(np.linspace(0, self.ca0, 2001), near_zero)
        return list(roots(lambda ca: self.dca_dt(ca, self.initial_volume) / scale, grid))

    def steady_state_reached(self, steady_states: list[float]) -> float | None:
        """The first of them in the direction in which C_A starts to move."""
        rising = self.dca_dt(self.initial_ca, self.initial_volume) > 0
        ahead = [ca for ca in steady_states if (ca >= self.initial_ca) == rising or self._starts_at(ca)]
        return min(ahead, key=lambda ca: abs(ca - self.initial_ca), default=None)

    def time_to_99(self, steady_ca: float) -> float:
        """t = ∫ dC_A/(dC_A/dt), over 99% of the way from the start to the steady state."""
        if self._starts_at(steady_ca):
            return 0.0

        def dt_dca(ca: float) -> float:
            return 1 / float(self.dca_dt(ca, self.initial_volume))

        ca_end = self.initial_ca + 0.99 * (steady_ca - self.initial_ca)
        # full_output keeps quad from warning of the kinks at the table's rows.
        return float(quad(dt_dca, self.initial_ca, ca_end, limit=200, full_output=1)[0])

    def _starts_at(self, ca: float) -> bool:
        return abs(ca - self.initial_ca) < X_TOLERANCE * self.ca0
