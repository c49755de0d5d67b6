"""Unsteady stirred tanks: the mole balance on A, integrated on a table of rate against concentration."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.integrate import quad, solve_ivp

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.feed import AGREEMENT
from levtool.curves.roots import roots
from levtool.curves.rows import rows_of
from levtool.curves.table import RATE, Tabular, concentration_of, conversion_of, titled
from levtool.curves.table_curve import TableCurve
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import settled_feed
from levtool.reactors.problem import Problem
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity, RateUnit, with_unit
from levtool.units.unit import Unit, unit_text

MODES = {"semibatch": "Semibatch", "startup": "Start-up"}
_POINTS = 201


@dataclass(frozen=True, eq=False, repr=False)
class Transient(Tabular):
    """A tank against `time`: its `ca`, `volume` and `conversion`, in the `units` of those names.

    A start-up also has the `steady_ca` that it tends to, and `time_to_99`, the time to cover 99% of the way.
    """

    mode: str
    time: Array
    ca: Array
    volume: Array
    conversion: Array
    units: dict[str, str | None]
    notes: tuple[str, ...]
    inputs: tuple[str, ...]
    steady_ca: float | None = None
    steady_conversion: float | None = None
    time_to_99: float | None = None

    def columns(self) -> dict[str, Any]:
        return {
            titled(name, self.units.get(name)): getattr(self, name)
            for name in ("time", "ca", "volume", "conversion")
        }


@dataclass(frozen=True)
class _Kinetics:
    """-r_A against C_A, in `unit` per `time`, and the concentrations that the table covers."""

    rate: Callable[[Any], Array]
    low: float
    high: float
    unit: Unit | None
    time: Unit | None
    basis: Unit | None

    def covers(self, low: float, high: float) -> bool:
        return low >= self.low - 1e-6 * self.high and high <= self.high * (1 + 1e-6)

    def __str__(self) -> str:
        return f"C_A = {figures(self.low)} to {with_unit(self.high, self.unit)}"


@dataclass(frozen=True)
class _Tank:
    """A stirred tank at constant pressure and temperature, which `fills` or else overflows.

    Each mole of A that reacts adds ε/C_A0 to the mixture's volume, so the tank fills or overflows at
    v = v0 + ε (-r_A) V/C_A0. With that, the mole balance on A is the same for both:

        dC_A/dt = (C_A0 - C_A) v0/V - (-r_A) (1 + ε C_A/C_A0)
    """

    kinetics: _Kinetics
    volume: float  # at the start
    flow: float
    fed: float
    epsilon: float
    fills: bool

    def change(self, c: Any, volume: float | None = None) -> Array:
        """dC_A/dt."""
        held = max(self.volume if volume is None else volume, 1e-12 * self.flow)
        reacted = self.kinetics.rate(c) * (1 + self.epsilon * c / self.fed)
        return np.asarray(self.flow / held * (self.fed - c) - reacted)

    def surplus(self, c: Any, volume: float) -> Array:
        """v, the flow that fills the tank or leaves it."""
        if not self.epsilon:
            return np.asarray(self.flow)
        return np.asarray(self.flow + self.epsilon * self.kinetics.rate(c) * volume / self.fed)

    def course(self, start: float, time: Array) -> tuple[Array, Array, tuple[float, float]]:
        """C_A and the volume at each time, and the lowest and highest C_A on the way."""

        def changes(t: float, state: Array) -> Array:
            c, volume = state[:1], float(state[1])
            growth = self.surplus(c, volume) if self.fills else 0.0
            return np.append(self.change(c, volume), growth)

        scales = np.array([max(self.fed, start), self.volume + self.flow * time[-1]])
        solution = solve_ivp(
            changes,
            (0.0, float(time[-1])),
            np.array([start, self.volume]),
            "LSODA",
            dense_output=True,
            rtol=1e-9,
            atol=1e-12 * scales,
        )
        if not solution.success or solution.sol is None:
            raise LevtoolError(
                "the mole balance could not be integrated. Check the table for a rate that jumps."
            )
        ca, held = np.maximum(solution.sol(time), 0)
        return ca, held, (max(float(solution.y[0].min()), 0), float(solution.y[0].max()))


def transient_of(
    problem: Problem, mode: str, volume: Quantity, initial: Quantity, until: Quantity | None
) -> Transient:
    notes = list(problem.table.notes)
    feed = settled_feed(problem.table, problem.feed, notes)
    if feed.ca0 is None or feed.v0 is None:
        raise LevtoolError(
            'the feed is missing. Give its flow and concentration, like --v0 "5 L/min" --ca0 "2 mol/L".'
        )
    kinetics = _kinetics(problem, feed.ca0, feed.epsilon or 0.0, notes)
    for flag, value, unit in (
        ("volume", volume, kinetics.basis),
        ("initial", initial, kinetics.unit),
        ("until", until, kinetics.time),
    ):
        if value and value.value and value.unit is None and unit:
            notes.append(f"--{flag} {value} has no unit, so it is taken in the table's: {unit}.")
    volume_unit = volume.unit or kinetics.basis
    time_unit = kinetics.time or (feed.v0.unit and feed.v0.unit.part("time"))
    flow = feed.v0.to(volume_unit and time_unit and volume_unit / time_unit)
    with error_context("--ca0 and --initial"):
        fed, start = feed.ca0.to(kinetics.unit), initial.to(kinetics.unit)
    start = start if volume.value else fed  # an empty tank's first drop is feed
    tank = _Tank(kinetics, volume.value, flow, fed, feed.epsilon or 0.0, mode == "semibatch")
    if 1 + tank.epsilon * start / fed <= 0:
        raise LevtoolError(
            f"--initial is {initial}, but with epsilon = {tank.epsilon:g} no mixture holds as much as "
            f"{with_unit(-fed / tank.epsilon, kinetics.unit)} of A. Give a lower one."
        )
    steady = settling = None
    if not tank.fills:
        steady, settling = _settling(tank.change, start, fed, kinetics, problem, notes)
    if until is None and not settling:
        raise LevtoolError('the length of the run is missing. Give it like --until "30 min".')
    time = np.linspace(0, until.to(time_unit) if until else float(figures(1.3 * (settling or 0), 2)), _POINTS)
    ca, held, visited = tank.course(start, time)
    if not kinetics.covers(*visited):
        span = f"C_A = {figures(visited[0])} to {with_unit(visited[1], kinetics.unit)}"
        if not problem.extrapolate:
            raise LevtoolError(
                f"the tank passes through {span}, but the table covers only {kinetics}. "
                "Add rows, or pass --extrapolate."
            )
        notes.append(f"The table covers {kinetics}; the curve is extrapolated to reach {span}.")
    if tank.fills:
        supplied = start * volume.value + fed * flow * time
        conversion = np.divide(supplied - ca * held, supplied, out=np.zeros_like(ca), where=supplied > 0)
    else:
        conversion = conversion_of(ca, fed, tank.epsilon)
    notes += _assumptions(tank, start, ca, problem.table.also_depends_on)
    units = {"time": time_unit, "ca": kinetics.unit, "volume": volume_unit}
    return Transient(
        mode,
        time,
        ca,
        held,
        conversion,
        {name: unit_text(unit) for name, unit in units.items()},
        tuple(notes),
        problem.inputs,
        steady,
        None if steady is None else float(conversion_of(np.array(steady), fed, tank.epsilon)),
        settling,
    )


def _assumptions(tank: _Tank, start: float, ca: Array, also_depends_on: str | None) -> list[str]:
    notes = []
    if tank.fills:
        notes.append("Conversion is of all the A charged and fed.")
    else:
        ratio = "(C_A0 - C_A)/(C_A0 + epsilon C_A)" if tank.epsilon else "1 - C_A/C_A0"
        notes.append(f"Conversion is {ratio} at the outlet; early on it counts dilution too.")
    steady = "pressure" if tank.epsilon else "density"
    if tank.epsilon:
        changing = "volume" if tank.fills else "outflow"
        notes.append(f"With epsilon = {tank.epsilon:g}, the {changing} changes as A reacts.")
        if not tank.fills and np.any(tank.surplus(ca, tank.volume) < 0):
            notes.append(
                "Warning: for a time the mixture shrinks faster than it is fed, so the tank cannot stay "
                "both full and at its pressure. The course is rough until the outflow begins."
            )
    if not also_depends_on:
        notes.append(
            f"This holds only where the rate depends on C_A alone, at constant {steady} and temperature."
        )
        return notes
    notes.append(f"This holds at constant {steady} and temperature.")
    if abs(start - tank.fed) > AGREEMENT * tank.fed:
        notes.append(
            f"Warning: the rate also depends on {also_depends_on}, so the course holds only if the tank "
            f"starts with feed that has reacted to C_A = {with_unit(start, tank.kinetics.unit)}, and not "
            "with solvent or diluted feed."
        )
    return notes


def _kinetics(problem: Problem, fed: Quantity, epsilon: float, notes: list[str]) -> _Kinetics:
    table = problem.table
    unit = table.value_unit if isinstance(table.value_unit, RateUnit) else None
    if table.quantity != RATE or (unit and unit.basis.kind != "volume"):
        raise LevtoolError(
            f"{table.origin.name} must give -rA per volume, such as mol/L/min, to simulate a tank."
        )
    own = table.feed.completed()
    ca, ca_unit = table.ca, table.ca_unit or fed.unit
    if ca is None:
        assert table.x is not None
        ca0 = own.ca0 or fed
        epsilon = epsilon if own.epsilon is None else own.epsilon
        ca, ca_unit = concentration_of(table.x, ca0.value, epsilon), ca0.unit or fed.unit
        notes.append(f"The table is in X; its concentrations follow from C_A0 = {ca0}.")
    if unit is None:
        notes.append("The table has no units, so it is taken in those of the feed. --rate-unit gives it one.")
    with error_context("--ca0"):
        per_rate = Quantity(1, unit.amount / unit.basis if unit else None).to(ca_unit)
    top = float(ca.max()) or 1.0
    with error_context(table.origin.name):
        rows, row_notes = rows_of(table, 1 - ca / top)
    curve = TableCurve(rows, method=replace(problem.method, points=None), extrapolate=True)

    def rate(c: Any) -> Array:
        inverse = curve.y(np.minimum(1 - c / top, rows.coordinates.x_equilibrium - X_TOLERANCE))
        # However the table ends, a reaction stops when there is no A left.
        return np.asarray(per_rate / np.where(inverse > 0, inverse, np.inf) * np.clip(c / top / 1e-7, -1, 1))

    notes += row_notes
    low = 0.0 if rows.ends_at_zero and rows.coordinates.x_equilibrium > 1 - X_TOLERANCE else float(ca.min())
    return _Kinetics(rate, low, top, ca_unit, unit.time if unit else None, unit.basis if unit else None)


def _settling(
    change: Callable[[Any], Array],
    start: float,
    fed: float,
    kinetics: _Kinetics,
    problem: Problem,
    notes: list[str],
) -> tuple[float | None, float | None]:
    """The steady state that a start-up tends to, and the time to cover 99% of the way there."""
    scale = float(abs(change(0.0)))
    grid = np.union1d(np.linspace(0, fed, 2001), np.geomspace(1e-12, 1, 100) * fed)
    states = roots(lambda c: change(c) / scale, grid)
    rising = change(start) > 0
    steady = min(
        (c for c in states if (c >= start) == rising or abs(c - start) < X_TOLERANCE * fed),
        key=lambda c: abs(c - start),
        default=None,
    )
    if steady is None or not (problem.extrapolate or kinetics.covers(steady, steady)):
        notes.append(f"The steady state lies outside the table, which covers {kinetics}.")
        return None, None
    if len(inside := [figures(c) for c in states if kinetics.covers(c, c)]) > 1:
        notes.append(
            f"The tank has steady states at C_A = {listing(inside)}; "
            f"from this start it reaches {figures(steady)}."
        )
    if abs(steady - start) < X_TOLERANCE * fed:
        return steady, 0.0
    return steady, float(
        quad(
            lambda c: 1 / float(change(c)), start, start + 0.99 * (steady - start), limit=200, full_output=1
        )[0]
    )
