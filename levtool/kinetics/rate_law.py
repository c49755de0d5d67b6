"""A rate table from a rate law, by the textbook's steps: rate law, stoichiometry, combine."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.feed import Feed
from levtool.curves.table import OTHER_REACTANTS, PRODUCTS, Origin, RateTable
from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.heat import heat_of
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.power_law import PowerLaw, StatedKinetics, power_law_of
from levtool.kinetics.sampling import INLET, Rate, end_of_range, end_of_reaction, rate_at, sampled
from levtool.kinetics.stoichiometry import Stoichiometry, stoichiometry_of
from levtool.units.numbers import conversion_text, listing
from levtool.units.quantity import Quantity, RateUnit, with_unit
from levtool.units.unit import Unit, parse_unit

_NEGLIGIBLE = 0.02  # a species in such excess that it moves the rate by less than this share does not count


@dataclass(frozen=True, eq=False, repr=False)
class LawTable(RateTable):
    """A RateTable from a rate law.

    It adds the `limiting` reactant, `epsilon` and the `equilibrium` conversion.
    """

    stoichiometry: Stoichiometry | None = None
    equilibrium: float | None = None
    law: str | None = None  # written out, with its constants
    mixture: Mixture | None = None  # the law itself; None for a function of X
    settings: Mapping[str, Any] = field(default_factory=dict)  # `tabulate(**settings)` makes it again

    @property
    def limiting(self) -> str | None:
        if self.stoichiometry is None:
            return None
        return self.stoichiometry.limiting

    @property
    def epsilon(self) -> float:
        return self.feed.epsilon or 0.0


def law_table(stated: StatedKinetics, flow: Feed, rows: Sequence[float] | None) -> LawTable:
    """-r_A of the limiting reactant against its conversion, at one temperature and pressure.

    `flow` is F_A0 or v0, if either is given. Without `rows`, the conversions are chosen to suit the curve.
    """
    if stated.rigid and (flow.fa0 or flow.v0):
        raise LevtoolError("`rigid=True` is a closed vessel, which has no `fa0` or `v0`.")
    if stated.pressure and not stated.gas:
        raise LevtoolError("`pressure` applies to a gas. Add `gas=True`, or leave it out for a liquid.")
    reaction = stated.reaction
    expands = stated.gas and not stated.rigid
    stoichiometry = stoichiometry_of(reaction, stated.feed, expands, stated.temperature, stated.pressure)
    law = power_law_of(stated, _orders(stated, stoichiometry))
    rate_unit, ca_unit = _units(stated, stoichiometry.limiting, flow, law.k.per_mass)

    heat = heat_of(stoichiometry, reaction, stated.heat_of_reaction, stated.cp, stated.adiabatic_rise)
    mixture = Mixture(
        law,
        stoichiometry,
        rate_unit,
        ca_unit,
        stated.gas,
        stated.rigid,
        stated.temperature,
        heat,
        stated.adiabatic,
    )

    def rate(x: Array) -> Array:
        return mixture.rate(x, mixture.adiabatic_line(x))

    x_end = end_of_reaction(rate)
    feed = _feed(stated, stoichiometry, flow, ca_unit)
    x, values = sampled(rate, x_end, rows)

    notes = _species_notes(law, stoichiometry)
    x_equilibrium = None
    if reaction.reversible:
        x_equilibrium = x_end
        notes.append(f"The equilibrium conversion is X = {conversion_text(x_equilibrium)}.")
    if stated.rigid:
        notes.append("The gas is at constant volume, so this table serves batch stages only.")
    return LawTable(
        values=values,
        x=x,
        value_unit=rate_unit,
        feed=feed,
        reaction=str(reaction),
        rigid=stated.rigid,
        also_depends_on=_also_depends_on(law, stoichiometry),
        origin=Origin(str(reaction)),
        notes=tuple(notes),
        stoichiometry=stoichiometry,
        mixture=mixture,
        basis=stoichiometry.limiting,
        temperature=stated.temperature,
        adiabatic=stated.adiabatic,
        follows_law=rows is None,
        equilibrium=x_equilibrium,
        law=_with_its_constants(law, stated, ca_unit),
    )


def _orders(stated: StatedKinetics, stoichiometry: Stoichiometry) -> Mapping[str, float]:
    """The orders that were given, or else those of an elementary reaction."""
    if stated.orders is None:
        return dict(stated.reaction.reactants)
    for name in stated.orders:
        if name not in stoichiometry.names:
            with error_context("`orders`"):
                raise unknown("in the reaction or the feed", name, stoichiometry.names)
    return dict(stated.orders)


def _units(stated: StatedKinetics, limiting: str, flow: Feed, per_mass: bool) -> tuple[RateUnit, Unit]:
    """The units of the rate and of concentrations, made of those that the user typed.

    With k in 1/min and a feed in kmol/m3, for example, the rate is in kmol/m3/min.
    """
    fed = stated.feed[limiting]
    typed = [each.unit for each in (stated.k, fed, flow.fa0, flow.v0) if each and each.unit]

    def first_typed(kind: str, default: str) -> Unit:
        for unit in typed:
            part = unit.part(kind)
            if part:
                return part
        return parse_unit(default)

    amount = first_typed("amount", "mol")
    volume = first_typed("volume", "L")
    basis = first_typed("mass", "kg") if per_mass else volume
    rate_unit = RateUnit(amount, basis, first_typed("time", "s"))
    if fed.unit and fed.unit.kind == "concentration":
        return rate_unit, fed.unit
    return rate_unit, amount / volume


def _feed(stated: StatedKinetics, stoichiometry: Stoichiometry, flow: Feed, ca_unit: Unit) -> Feed:
    """The limiting reactant's feed. A gas given as molar flows states its own F_A0."""
    for name, value in flow.stated().items():
        if value.unit is None:
            raise LevtoolError(f'`{name}={value}` needs its unit, such as "2 mol/s" or "10 L/min".')
    fa0 = flow.fa0
    fed = stated.feed[stoichiometry.limiting]
    fed_as_flow = fed.unit is not None and fed.unit.kind == "molar flow"
    if fed_as_flow and not (flow.fa0 or flow.v0 or stated.rigid):
        fa0 = fed
    # Rounded, so that a concentration comes back from SI as it was typed.
    ca0 = Quantity(float(f"{stoichiometry.ca0 / ca_unit.si:.15g}"), ca_unit)
    feed = Feed(fa0, ca0, flow.v0, stoichiometry.epsilon)
    feed.completed()  # refuses an F_A0 and a v0 that disagree with C_A0
    return feed


def _species_notes(law: PowerLaw, stoichiometry: Stoichiometry) -> list[str]:
    reaction, limiting = law.reaction, stoichiometry.limiting
    notes = []
    without_order = [name for name in reaction.reactants if name not in law.orders]
    if without_order:
        notes.append(f"`orders` does not name {listing(without_order)}, so the rate is of order zero in it.")
    inerts = [name for name in stoichiometry.names if name not in reaction.change]
    if inerts:
        notes.append(f"{listing(inerts)} is not in the reaction, and is taken as inert.")
    if limiting != reaction.first_reactant:
        notes.append(
            f"{limiting} is the limiting reactant, so X, -rA, C_A0 and F_A0 are those of {limiting}, "
            f"not {reaction.first_reactant}."
        )
    return notes


def _also_depends_on(law: PowerLaw, stoichiometry: Stoichiometry) -> str | None:
    """What the rate depends on besides C_A, in a way that ties the table to its feed."""
    reversible = law.reaction.reversible
    dilution_moves_equilibrium = reversible and stoichiometry.delta != 0
    if abs(law.k.order) < X_TOLERANCE and not dilution_moves_equilibrium:
        return None  # with no overall order, the rate at each X is the same at any C_A0
    if reversible:
        return PRODUCTS
    dependence = None
    for species in stoichiometry.species:
        # Over the whole reaction, C_j^n changes by a share of about n ν_j/Θ_j.
        moves_the_rate = abs(law.orders.get(species.name, 0) * species.change) > _NEGLIGIBLE * species.theta
        # A reactant fed in the reaction's own ratio stays in proportion to C_A.
        follows_a = abs(species.theta + species.change) <= X_TOLERANCE
        if moves_the_rate and not follows_a:
            if species.change > 0:
                return PRODUCTS
            dependence = OTHER_REACTANTS
    return dependence


def _with_its_constants(law: PowerLaw, stated: StatedKinetics, ca_unit: Unit) -> str:
    """The law, with k and Kc at the reactor's temperature: "-r_A = k C_A^2, k = 0.5 L/mol/min"."""
    temperature_factor = float(law.k.at_temperature(stated.temperature)) / stated.k.si
    text = f"{law}, k = {with_unit(temperature_factor * stated.k.value, stated.k.unit)}"
    if law.kc is None:
        return text
    mole_change = law.kc.mole_change
    kc = float(law.kc.for_concentrations(stated.temperature)) / ca_unit.si**mole_change
    kc_unit = ca_unit**mole_change if mole_change else None
    return f"{text}, Kc = {with_unit(kc, kc_unit)}"


def function_table(
    function: Callable[[float], float], unit: RateUnit | None, feed: Feed, rows: Sequence[float] | None
) -> LawTable:
    """A table from any function of X that gives -r_A. It ends where the function has no more values."""
    x_first = max(min(rows or [0.0]), INLET)
    _require_a_rate(function, x_first)
    rate = _on_arrays(function)
    # A function that starts at the first of the rows is searched from there.
    x_lowest = x_first if math.isnan(rate_at(rate, INLET)) else 0.0
    x_end = end_of_reaction(lambda x: rate(np.maximum(x, x_lowest)))
    x_last = end_of_range(rate, x_end)

    notes = []
    x_equilibrium = also_depends_on = None
    if x_last is not None:
        x, values = sampled(rate, x_last, rows, still_reacting=True)
        notes.append(
            f"The function gives no rate beyond X = {conversion_text(x_last)}, where the rate is not zero. "
            "That is the end of its range, and not an equilibrium."
        )
    else:
        x, values = sampled(rate, x_end, rows)
        if x_end < 1:
            x_equilibrium, also_depends_on = x_end, PRODUCTS
    return LawTable(
        values=values,
        x=x,
        value_unit=unit,
        feed=feed,
        reaction="a function of X",
        origin=Origin("the function"),
        follows_law=rows is None,
        also_depends_on=also_depends_on,
        notes=tuple(notes),
        equilibrium=x_equilibrium,
    )


def _require_a_rate(function: Callable[[float], float], x: float) -> None:
    failure, reason = None, ""
    try:
        with np.errstate(all="ignore"):
            if not math.isnan(float(function(x))):
                return
    except (ArithmeticError, ValueError) as error:
        failure, reason = error, f" ({error!r})"
    raise LevtoolError(
        f"the function gives no rate at X = {conversion_text(round(x, 7))}{reason}. "
        "Correct it, or pass `rows` with the conversions that it covers."
    ) from failure


def _on_arrays(function: Callable[[float], float]) -> Rate:
    """The function of one X, made to take an array, and to give NaN where it has no value."""

    def value_or_nan(x: float) -> float:
        try:
            return float(function(x))
        except (ArithmeticError, ValueError):
            return math.nan

    def rate(x: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.array([value_or_nan(each) for each in x.tolist()])

    return rate
