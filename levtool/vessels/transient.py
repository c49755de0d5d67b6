"""A semibatch run or a start-up: the tank's units, its course in time, and what was assumed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import AGREEMENT, Feed
from levtool.curves.table import Tabular, conversion_of, titled
from levtool.errors import LevtoolError, error_context
from levtool.reactors.feeding import settled_feed
from levtool.reactors.problem import Problem
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity, with_unit
from levtool.units.unit import Unit, unit_text
from levtool.vessels.tank import StirredTank, TankHistory
from levtool.vessels.tank_rates import RateFromRows, RateInConcentration, rate_in_concentration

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


def transient_of(
    problem: Problem,
    mode: str,
    volume: Quantity,
    initial: Quantity,
    until: Quantity | None,
    feed_has_a: bool = True,
) -> Transient:
    """The course of a tank that starts with `volume` at the `initial` concentration. `mode` is in MODES."""
    if problem.table.adiabatic:
        raise LevtoolError(
            f"{problem.table.origin.name} is adiabatic, but an unsteady tank is followed at one temperature "
            "only. Tabulate the law without `adiabatic` and `adiabatic_rise`, at the tank's `temperature`."
        )
    notes = list(problem.table.notes)
    if feed_has_a:
        feed = settled_feed(problem.table, problem.feed, notes)
    else:
        feed = _feed_without_a(problem, volume, initial, notes)
    if feed.ca0 is None or feed.v0 is None:
        raise LevtoolError(
            'the feed is missing. Give its flow and concentration, like `v0="5 L/min"` and `ca0="2 mol/L"`.'
        )
    epsilon = feed.epsilon or 0.0
    kinetics = rate_in_concentration(problem, feed, notes)
    notes += _unit_notes(kinetics, volume, initial, until)
    volume_unit = volume.unit or kinetics.volume_unit
    time_unit, v0 = _time_unit_and_flow(kinetics, feed.v0, volume_unit)
    with error_context("`ca0` and `initial`"):
        ca0 = feed.ca0.to(kinetics.ca_unit)
        initial_ca = initial.to(kinetics.ca_unit)
    if volume.value == 0:
        initial_ca = ca0  # an empty tank's first drop is feed
    if 1 + epsilon * initial_ca / ca0 <= 0:
        raise LevtoolError(
            f"`initial` is {initial}, but with epsilon = {epsilon:g} no mixture holds as much as "
            f"{with_unit(-ca0 / epsilon, kinetics.ca_unit)} of A. Give a lower one."
        )
    tank = StirredTank(kinetics, volume.value, initial_ca, v0, ca0, epsilon, mode == "semibatch", feed_has_a)

    steady_ca = steady_conversion = time_to_99 = None
    if not tank.semibatch:
        steady_ca = _steady_ca(tank, problem.extrapolate, notes)
    if steady_ca is not None:
        steady_conversion = float(conversion_of(np.array(steady_ca), ca0, epsilon))
        time_to_99 = tank.time_to_99(steady_ca)

    time = np.linspace(0, _duration(until, time_unit, time_to_99), _POINTS)
    history = tank.history(time)
    _check_range(history, kinetics, problem, notes)
    notes += _conversion_notes(tank, history)
    notes += _validity_notes(tank, problem.table.also_depends_on)
    return Transient(
        mode=mode,
        time=time,
        ca=history.ca,
        volume=history.volume,
        conversion=_conversion(tank, time, history),
        units={
            "time": unit_text(time_unit),
            "ca": unit_text(kinetics.ca_unit),
            "volume": unit_text(volume_unit),
        },
        notes=tuple(notes),
        inputs=problem.inputs,
        steady_ca=steady_ca,
        steady_conversion=steady_conversion,
        time_to_99=time_to_99,
    )


def _feed_without_a(problem: Problem, volume: Quantity, initial: Quantity, notes: list[str]) -> Feed:
    """The feed's flow, with the C_A0 that the table's X and ε refer to: its own, or else the charge's."""
    if not (volume.value and initial.value):
        raise LevtoolError(
            "the feed holds no A, so the tank must start with some. Give a `volume` above zero and its "
            'concentration, like `initial="2 mol/L"`.'
        )
    table = problem.table
    own = table.feed.completed()
    v0 = problem.feed.completed().v0 or own.v0
    if v0 is None:
        raise LevtoolError('the feed\'s flow is missing. Give it like `v0="5 L/min"`.')
    notes.append("The feed holds no A, and dilutes what was charged.")
    return settled_feed(table, Feed(ca0=own.ca0 or initial, v0=v0), [])


def _unit_notes(
    kinetics: RateInConcentration, volume: Quantity, initial: Quantity, until: Quantity | None
) -> list[str]:
    notes = []
    for option, given, unit in (
        ("volume", volume, kinetics.volume_unit),
        ("initial", initial, kinetics.ca_unit),
        ("until", until, kinetics.time_unit),
    ):
        if given and given.value and given.unit is None and unit:
            notes.append(f"`{option}={given}` has no unit, so it is taken in the table's: {unit}.")
    return notes


def _time_unit_and_flow(
    kinetics: RateInConcentration, v0: Quantity, volume_unit: Unit | None
) -> tuple[Unit | None, float]:
    """The table's unit of time, or else the feed's; and v0 in `volume_unit` per that time."""
    time_unit = kinetics.time_unit
    if time_unit is None and v0.unit is not None:
        time_unit = v0.unit.part("time")
    if volume_unit is None or time_unit is None:
        return time_unit, v0.value
    return time_unit, v0.to(volume_unit / time_unit)


def _steady_ca(tank: StirredTank, extrapolate: bool, notes: list[str]) -> float | None:
    """The steady state that a start-up tends to, if the table reaches it."""
    kinetics = tank.kinetics
    steady_states = tank.steady_states()
    reached = tank.steady_state_reached(steady_states)
    if isinstance(kinetics, RateFromRows):
        if reached is None or not (extrapolate or kinetics.covers(reached, reached)):
            notes.append(f"The steady state lies outside the table, which covers {kinetics.range_text}.")
            return None
    elif reached is None or not kinetics.covers(reached, reached):
        notes.append("The law gives no steady state that the tank reaches from this start.")
        return None
    in_table = [figures(ca) for ca in steady_states if kinetics.covers(ca, ca)]
    if len(in_table) > 1:
        notes.append(
            f"The tank has steady states at C_A = {listing(in_table)}; "
            f"from this start it reaches {figures(reached)}."
        )
    return reached


def _duration(until: Quantity | None, time_unit: Unit | None, time_to_99: float | None) -> float:
    """As it was given, or else a round time by which a start-up has settled."""
    if until is not None:
        return until.to(time_unit)
    if not time_to_99:
        raise LevtoolError('the length of the run is missing. Give it like `until="30 min"`.')
    return float(figures(1.3 * time_to_99, 2))


def _check_range(
    history: TankHistory, kinetics: RateInConcentration, problem: Problem, notes: list[str]
) -> None:
    if kinetics.covers(history.ca_lowest, history.ca_highest):
        return
    passed = f"C_A = {figures(history.ca_lowest)} to {with_unit(history.ca_highest, kinetics.ca_unit)}"
    if not isinstance(kinetics, RateFromRows):
        raise LevtoolError(
            f"the tank passes through {passed}, but the law gives no rate in part of that range. "
            "Check its formula, or start from another `initial`."
        )
    if not problem.extrapolate:
        remedy = "Add rows"
        if problem.table.exact and problem.table.also_depends_on:
            remedy = (
                f"The rate also depends on {problem.table.also_depends_on}, so it is known only for the feed "
                "as it reacts. Give an `initial` in that range"
            )
        raise LevtoolError(
            f"the tank passes through {passed}, but the table covers only {kinetics.range_text}. "
            f"{remedy}, or pass `extrapolate=True`."
        )
    notes.append(f"The table covers {kinetics.range_text}; the curve is extrapolated to reach {passed}.")


def _conversion(tank: StirredTank, time: Array, history: TankHistory) -> Array:
    """At the outlet; or in a semibatch tank, X = 1 - C_A V/(N_A0 + F_A0 t)."""
    if not tank.semibatch:
        return conversion_of(history.ca, tank.ca0, tank.epsilon)
    supplied = tank.initial_ca * tank.initial_volume + tank.feed_ca * tank.v0 * time
    reacted = supplied - history.ca * history.volume
    return np.asarray(np.divide(reacted, supplied, out=np.zeros_like(time), where=supplied > 0))


def _conversion_notes(tank: StirredTank, history: TankHistory) -> list[str]:
    """What conversion means in this tank, and what a change in volume does to it."""
    if tank.semibatch:
        notes = ["Conversion is of all the A charged and fed."]
        if tank.epsilon:
            notes.append(f"With epsilon = {tank.epsilon:g}, the volume changes as A reacts.")
        return notes
    if not tank.epsilon:
        return ["Conversion is 1 - C_A/C_A0 at the outlet; early on it counts dilution too."]
    notes = [
        "Conversion is (C_A0 - C_A)/(C_A0 + epsilon C_A) at the outlet; early on it counts dilution too.",
        f"With epsilon = {tank.epsilon:g}, the outflow changes as A reacts.",
    ]
    if np.any(tank.net_flow(history.ca, tank.initial_volume) < 0):
        notes.append(
            "Warning: for a time the mixture shrinks faster than it is fed, so the tank cannot stay "
            "both full and at its pressure. The course is rough until the outflow begins."
        )
    return notes


def _validity_notes(tank: StirredTank, also_depends_on: str | None) -> list[str]:
    constant = "pressure" if tank.epsilon else "density"
    if not also_depends_on:
        return [
            f"This holds only where the rate depends on C_A alone, at constant {constant} and temperature."
        ]
    notes = [f"This holds at constant {constant} and temperature."]
    if not tank.feed_has_a:
        notes.append(
            f"Warning: the rate also depends on {also_depends_on}. The table has those as in its own feed "
            "after reaction, and a feed without A changes them in another way, so the course may be far off."
        )
    elif abs(tank.initial_ca - tank.ca0) > AGREEMENT * tank.ca0:
        initial = with_unit(tank.initial_ca, tank.kinetics.ca_unit)
        notes.append(
            f"Warning: the rate also depends on {also_depends_on}, so the course holds only if the tank "
            f"starts with feed that has reacted to C_A = {initial}, and not with solvent or diluted feed."
        )
    return notes
