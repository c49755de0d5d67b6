"""The temperatures, pressures and heat duties of a solved sequence, and the notes that go with them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from levtool.curves.stream import Stream
from levtool.reactors.basis import TIME, DesignBasis
from levtool.reactors.sized import SizedStage
from levtool.reactors.sources import IN_THE_LAW
from levtool.reactors.stages import Stage
from levtool.units.numbers import figures

if TYPE_CHECKING:
    from levtool.kinetics.mixture import Mixture

_LEAST_OF_A_LIQUID = 1.0  # kJ/L/K


def sets_temperature(stage: Stage) -> bool:
    return any(reactor.temperature is not None or reactor.inlet is not None for reactor in stage.reactors())


def with_conditions(basis: DesignBasis, stages: Sequence[SizedStage]) -> list[SizedStage]:
    """The stages with their `temperature_out`, `duty` and `pressure_ratio`, where those are of interest."""
    if basis.mixture is None and not any(map(_drops_pressure, stages)):
        return list(stages)
    inlet = basis.curve.stream_at(stages[0].x_in)
    return _along(basis, stages, inlet, _temperature_varies(basis, stages), after_drop=False)


def _along(
    basis: DesignBasis, stages: Sequence[SizedStage], inlet: Stream, show_temperature: bool, after_drop: bool
) -> list[SizedStage]:
    described = []
    for stage in stages:
        outlet = stage.outlet
        if stage.branches:
            branches = tuple(
                replace(
                    branch, stages=tuple(_along(basis, branch.stages, inlet, show_temperature, after_drop))
                )
                for branch in stage.branches
            )
            stage = replace(stage, branches=branches)
            duties = [reactor.duty for reactor in stage.reactors() if reactor.duty is not None]
            duty = sum(duties) if duties else None
        else:
            duty = _duty(basis, stage, inlet, outlet)
        after_drop = after_drop or _drops_pressure(stage)
        described.append(
            replace(
                stage,
                temperature_out=outlet.temperature if show_temperature else None,
                duty=duty,
                pressure_ratio=outlet.pressure_ratio if after_drop else None,
            )
        )
        inlet = outlet
    return described


def _drops_pressure(stage: SizedStage) -> bool:
    return any(reactor.alpha is not None for reactor in stage.asked.reactors())


def _temperature_varies(basis: DesignBasis, stages: Sequence[SizedStage]) -> bool:
    if basis.mixture is None:
        return False
    return basis.mixture.adiabatic or any(sets_temperature(stage.asked) for stage in stages)


def _duty(basis: DesignBasis, stage: SizedStage, inlet: Stream, outlet: Stream) -> float | None:
    """Q = F_A0 (H(X_out, T_out) - H(X_in, T_in)), in W: the heat to add to the stream that enters."""
    mixture = basis.mixture
    if mixture is None or mixture.heat is None or _why_no_duty(basis):
        return None
    if inlet.temperature is None or outlet.temperature is None or basis.feed.fa0 is None:
        return None
    if mixture.adiabatic and not sets_temperature(stage.asked):
        return None
    if stage.asked.inlet_kelvin is not None:
        outlet = Stream(inlet.x, stage.asked.inlet_kelvin)  # from there on the enthalpy stays the same
    gained = mixture.heat.enthalpy(outlet.x, outlet.temperature or 0.0)
    gained = gained - mixture.heat.enthalpy(inlet.x, inlet.temperature)
    return float(stage.share * basis.feed.fa0.si * gained)


def _why_no_duty(basis: DesignBasis) -> str | None:
    assert basis.mixture is not None
    heat, fa0 = basis.mixture.heat, basis.feed.fa0
    if basis.measure is TIME:
        return "a batch has no steady flow of heat"
    if heat is None:
        lines = 'heat_of_reaction = "-50 kJ/mol" and cp = "A=150 J/mol/K, B=..."'
        return f"it needs lines like {lines}, {IN_THE_LAW}"
    if not heat.in_joules:
        return f'it needs a line like heat_of_reaction = "-50 kJ/mol", {IN_THE_LAW}'
    if fa0 is None or fa0.unit is None or fa0.unit.kind != "molar flow":
        return "it needs a feed in moles"
    if basis.mixture.temperature is None:
        return "it needs the feed's `temperature`"
    return None


def temperature_notes(basis: DesignBasis, stages: Sequence[SizedStage]) -> Iterator[str]:
    """What was assumed of the temperature, on a law."""
    mixture = basis.mixture
    if mixture is None:
        return
    at_feed = "" if mixture.temperature is None else f" at {figures(mixture.temperature, 5)} K"
    reactors = [reactor for stage in stages for reactor in stage.reactors()]
    unset = [reactor for reactor in reactors if not sets_temperature(reactor.asked)]
    if len(unset) == len(reactors):
        if mixture.adiabatic:
            yield f"The result is adiabatic, from a feed{at_feed}."
            yield from _about_rise(mixture)
            yield from _about_heat_capacity(basis, mixture)
        else:
            yield f"The result is isothermal{at_feed}."
        return
    if unset and mixture.adiabatic:
        yield "A stage without T= is adiabatic."
    elif unset:
        yield f"A stage without T= or inlet= is isothermal{at_feed}, as the feed is."
    if mixture.adiabatic or any(reactor.asked.inlet is not None for reactor in reactors):
        yield from _about_rise(mixture)
    yield from _about_heat_capacity(basis, mixture)
    for number, stage in enumerate(stages, 1):
        if stage.place == 0:
            yield from (f"Stage {number} {note}" for note in _about_temperature(stage))
    why_not = _why_no_duty(basis)
    if why_not:
        yield f"The heat duty is not given: {why_not}."
    else:
        yield "The heat to add counts from the stream that enters a stage. Below zero, it is heat to remove."


def _about_rise(mixture: "Mixture") -> Iterator[str]:
    if mixture.heat is None or mixture.temperature is None:
        return
    rise = float(mixture.heat.adiabatic_temperature(1.0, 0.0, mixture.temperature)) - mixture.temperature
    yield f"The adiabatic rise of this feed is {figures(rise)} K at X = 1."


def _about_heat_capacity(basis: DesignBasis, mixture: "Mixture") -> Iterator[str]:
    """ρ c_p = C_A0 Σ Θ_j Cp_j. A textbook's is often too little, so only a fitted law is warned of."""
    if mixture.gas or mixture.heat is None or not mixture.heat.in_joules:
        return
    per_litre = mixture.stoichiometry.ca0 * mixture.heat.heat_capacity / 1e6  # kJ/L/K
    if per_litre < _LEAST_OF_A_LIQUID:
        start = "Warning: the" if basis.fit else "The"
        yield (
            f"{start} feed's heat capacity comes to {figures(per_litre, 2)} kJ/L/K, which is little for a "
            "liquid: water has 4.2. Any solvent belongs in the feed, with its heat capacity."
        )


def _about_temperature(stage: SizedStage) -> Iterator[str]:
    asked = stage.asked
    if asked.temperature_kelvin is not None:
        yield f"is isothermal at {figures(asked.temperature_kelvin, 5)} K."
    if asked.inlet_kelvin is not None:
        fresh = "has its fresh feed" if stage.recycle else "has its feed"
        yield f"{fresh} brought to {figures(asked.inlet_kelvin, 5)} K, and is then adiabatic."
    if asked.temperature == "best" and not stage.model.well_mixed:
        start, end = (stage.curve.stream_at(x).temperature or 0.0 for x in (stage.lowest_x, stage.x_out))
        if figures(start) == figures(end):
            yield f"does best at {figures(end)} K throughout."
        else:
            yield f"follows the best temperature, from {figures(start)} K to {figures(end)} K."
