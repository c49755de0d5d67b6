"""The energy balance and the pressure equation of a reactor, for the worked solution."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from levtool.curves.stream import Stream
from levtool.curves.table import RATE, titled
from levtool.reactors.design import Design
from levtool.reactors.models.working import Bracket, Fraction, Line, Notation, NumberTable, Term, UnitName
from levtool.reactors.path import SAME_TEMPERATURE
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import parse_quantity

if TYPE_CHECKING:  # the steps of a plain table load no kinetics
    from levtool.kinetics.heat import Heat

_POINTS_ALONG = 5
_CONVERTED = Bracket(("X_out", "-", "X_in"))


def heat_constants(design: Design) -> Iterator[Line]:
    """What the energy balances of all the stages share."""
    heat = _heat(design)
    if heat is None or not heat.in_joules:
        return
    yield (
        "For each mole of the limiting reactant fed, C_p is the mixture's heat capacity, the sum of "
        "C_pj F_j0/F_A0, and H_rx is the heat of reaction."
    )
    capacity: Term = figures(heat.heat_capacity, 5)
    reaction: Term = figures(heat.heat_of_reaction, 5)
    if heat.heat_capacity_change:
        change = "+" if heat.heat_capacity_change > 0 else "-", figures(abs(heat.heat_capacity_change), 5)
        capacity = Bracket((capacity, *change, "X"))
        reaction = Bracket((reaction, *change, Bracket(("T", "-", "298.15"))))
    yield "C_p", "=", capacity, UnitName("J/mol/K")
    yield "H_rx", "=", reaction, UnitName("J/mol")


def energy_balance(design: Design, reactor: SizedStage, arriving: Stream) -> Iterator[Line]:
    """How the reactor's temperature comes about, and the heat that it takes."""
    start, end = reactor.curve.stream_at(reactor.x_in).temperature, reactor.outlet.temperature
    if start is None or end is None:
        return
    asked, heat = reactor.asked, _heat(design)
    if asked.temperature == "best":
        yield _best_temperature(reactor, start, end)
    elif asked.temperature is not None:
        yield f"The {reactor.label} is held at {_kelvin(end)} K."
    elif arriving.temperature is not None and abs(start - arriving.temperature) > SAME_TEMPERATURE:
        verb = "cooled" if start < arriving.temperature else "heated"
        yield f"Before it, the stream is {verb} from {_kelvin(arriving.temperature)} K to {_kelvin(start)} K."
    if heat is None:
        return
    if arriving.temperature is not None and reactor.duty:
        yield from _duty(design, heat, reactor, arriving.temperature, start, end)
    if asked.temperature is None and abs(end - start) > SAME_TEMPERATURE:
        yield from _adiabatic(heat, reactor, start, end)


def _best_temperature(reactor: SizedStage, start: float, end: float) -> str:
    limit = reactor.asked.max_kelvin
    allowed = "" if limit is None else f", up to {_kelvin(limit)} K"
    if reactor.model.well_mixed:
        return f"The tank is held where the rate at its outlet is highest{allowed}: at {_kelvin(end)} K."
    return (
        f"At each conversion the temperature is that of the highest rate{allowed}. "
        f"It goes from {_kelvin(start)} K to {_kelvin(end)} K."
    )


def _adiabatic(heat: "Heat", reactor: SizedStage, start: float, end: float) -> Iterator[Line]:
    """T_out = T_in - ΔH(T_in) (X_out - X_in) / Cp(X_out)."""
    slope: Term
    if heat.in_joules:
        where = ", with H_rx at the inlet and C_p at the outlet" if heat.heat_capacity_change else ""
        yield f"It is adiabatic, so the energy balance gives T{where}."
        yield "T_out", "=", "T_in", "+", Fraction("-H_rx", "C_p"), _CONVERTED
        slope = Fraction(
            figures(-_heat_of_reaction(heat, start), 5), figures(_heat_capacity(heat, reactor.x_out), 5)
        )
    else:
        rise = -heat.heat_of_reaction / heat.heat_capacity
        yield f"It is adiabatic, and full conversion would change T by T_rise = {figures(rise, 5)} K."
        yield "T_out", "=", "T_in", "+", "T_rise", _CONVERTED
        slope = _signed(rise)
    yield "T_out", "=", _kelvin(start), "+", slope, "x", _width(reactor), "=", _kelvin(end), UnitName("K")


def _duty(
    design: Design, heat: "Heat", reactor: SizedStage, arriving: float, start: float, end: float
) -> Iterator[Line]:
    """Q = F_A0 (Cp(X_in) (T - T_feed) + ΔH(T) (X_out - X_in)). A cooler before the stage converts nothing."""
    fa0 = design.basis.feed.fa0
    assert fa0 is not None
    assert reactor.duty is not None
    flow = figures(reactor.share * fa0.si, 5)
    capacity = figures(_heat_capacity(heat, reactor.x_in), 5)
    result = "=", figures(reactor.duty), UnitName("W")
    yield "The heat to add, with F_A0 in mol/s and T_feed the temperature of the stream that arrives:"
    if reactor.asked.temperature is None:
        yield "Q", "=", "F_A0", "C_p", Bracket(("T_in", "-", "T_feed"))
        yield "Q", "=", flow, "x", capacity, "x", Bracket((_kelvin(start), "-", _kelvin(arriving))), *result
        return
    yield "Q", "=", "F_A0", Bracket(("C_p", Bracket(("T_out", "-", "T_feed")), "+", "H_rx", _CONVERTED))
    warming = capacity, "x", Bracket((_kelvin(end), "-", _kelvin(arriving)))
    reacting = _signed(_heat_of_reaction(heat, end)), "x", _width(reactor)
    yield "Q", "=", flow, "x", Bracket((*warming, "+", *reacting)), *result


def pressure_equation(
    design: Design, reactor: SizedStage, arriving: Stream, notation: Notation
) -> Iterator[Line]:
    """dp/dW = -α (1 + εX)(T/T0)/(2p), less the factors that are 1."""
    asked, before = reactor.asked, figures(arriving.pressure_ratio)
    if asked.alpha is None:
        if arriving.pressure_ratio < 1:
            yield f"The pressure stays at p = P/P0 = {before}, and the rate is taken at that pressure."
        return
    constants = f"alpha = {parse_quantity(asked.alpha)}"
    factors: list[Term] = []
    if design.basis.epsilon:
        constants += f" and epsilon = {figures(design.basis.epsilon)}"
        factors.append(Bracket(("1", "+", "eps", "X")))
    temperatures = reactor.curve.temperature(np.array([reactor.x_in, reactor.x_out]))
    feed_temperature = design.basis.mixture.temperature if design.basis.mixture else None
    if temperatures is not None and feed_temperature and not np.allclose(temperatures, feed_temperature):
        factors.append(Fraction("T", "T_0"))
    yield f"The pressure ratio p = P/P0 is integrated together with X, with {constants}."
    yield Fraction("dp", f"d{notation.symbol}"), "=", "-", Fraction("alpha", ("2", "p")), *factors
    effect = "Each rate is at its own pressure"
    if asked.order is not None:
        effect = f"Each rate is the table's, times p^{asked.order:g}"
    yield f"p falls from {before} to {figures(reactor.outlet.pressure_ratio)}. {effect}."


def conditions_along(design: Design, reactor: SizedStage) -> Iterator[Line]:
    """T, p and the rate at a few conversions, in a reactor along which T or p changes."""
    if reactor.model.well_mixed or reactor.curve.never_starts_from(reactor.lowest_x):
        return
    x = np.linspace(reactor.lowest_x, reactor.x_out, _POINTS_ALONG)
    streams = [reactor.curve.stream_at(float(each)) for each in x]
    columns = {"X": [conversion_text(each) for each in x]}
    temperatures = [stream.temperature for stream in streams if stream.temperature is not None]
    if temperatures and np.ptp(temperatures) > SAME_TEMPERATURE:
        columns["T (K)"] = list(map(_kelvin, temperatures))
    if reactor.asked.alpha is not None:
        columns["P/P0"] = [figures(stream.pressure_ratio) for stream in streams]
    if len(columns) == 1:
        return
    table = design.problem.table
    if table.quantity == RATE:
        columns[titled("-rA", table.unit)] = [figures(1 / each) for each in reactor.curve.inverse_rate(x)]
    yield NumberTable(list(columns), list(zip(*columns.values(), strict=True)), ())


def _heat(design: Design) -> "Heat | None":
    mixture = design.basis.mixture
    return None if mixture is None else mixture.heat


def _heat_capacity(heat: "Heat", x: float) -> float:
    return heat.heat_capacity + heat.heat_capacity_change * x


def _heat_of_reaction(heat: "Heat", temperature: float) -> float:
    return float(heat.enthalpy(1, temperature) - heat.enthalpy(0, temperature))


def _width(reactor: SizedStage) -> Term:
    return Bracket((conversion_text(reactor.x_out), "-", conversion_text(reactor.x_in)))


def _kelvin(temperature: float) -> str:
    return figures(temperature, 5)


def _signed(value: float) -> Term:
    """A number that follows an operator, in brackets if it is negative."""
    text = figures(value, 5)
    return Bracket(text) if value < 0 else text
