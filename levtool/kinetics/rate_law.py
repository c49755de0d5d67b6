"""A rate table from a rate law, by the textbook's steps: rate law, stoichiometry, combine."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.constants import R

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.feed import Feed
from levtool.curves.table import OTHER_REACTANTS, PRODUCTS, Origin, RateTable
from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.constants import at_temperature, is_in_pressure, rate_constant_form
from levtool.kinetics.reaction import Reaction
from levtool.kinetics.sampling import end_of_reaction, last_known, sampled
from levtool.kinetics.stoichiometry import Stoichiometry, stoichiometry_of
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import Quantity, RateUnit, with_unit
from levtool.units.unit import Unit, parse_unit

_HARDLY = 0.02  # a species in such excess that it moves the rate by less than this share does not count


@dataclass(frozen=True)
class Law:
    """A power law and its conditions. Temperatures, pressure and energies are in SI."""

    reaction: Reaction
    k: Quantity
    feed: Mapping[str, Quantity]
    orders: Mapping[str, float] | None = None
    gas: bool = False
    rigid: bool = False
    temperature: float | None = None
    pressure: float | None = None
    k_at: float | None = None
    activation_energy: float | None = None
    kc: Quantity | None = None
    kc_at: float | None = None
    heat_of_reaction: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class LawTable(RateTable):
    """A RateTable from a rate law.

    It adds the `limiting` reactant, `epsilon` and the `equilibrium` conversion.
    """

    stoichiometry: Stoichiometry | None = None
    equilibrium: float | None = None
    law: str | None = None

    @property
    def limiting(self) -> str | None:
        return self.stoichiometry.limiting if self.stoichiometry else None

    @property
    def epsilon(self) -> float:
        return self.feed.epsilon or 0.0


def law_table(law: Law, flow: Feed, rows: Sequence[float] | None) -> LawTable:
    reaction, notes = law.reaction, []
    if law.rigid and (flow.fa0 or flow.v0):
        raise LevtoolError("--rigid is a closed vessel, which has no --fa0 or --v0.")
    if law.pressure and not law.gas:
        raise LevtoolError("--pressure applies to a gas. Add --gas, or leave it out for a liquid.")
    table = stoichiometry_of(reaction, law.feed, law.gas and not law.rigid, law.temperature, law.pressure)
    names = [each.name for each in table.species]
    orders = dict(reaction.reactants if law.orders is None else law.orders)
    for name in orders.keys() - set(names):
        with error_context("--orders"):
            raise unknown("in the reaction or the feed", name, names)
    if left_out := [name for name in reaction.reactants if name not in orders]:
        notes.append(f"--orders does not name {listing(left_out)}, so the rate is of order zero in it.")
    if inert := [name for name in names if name not in reaction.change]:
        notes.append(f"{listing(inert)} is not in the reaction, and is taken as inert.")

    first = next(name for name, count in reaction.change.items() if count < 0)
    if table.limiting != first:
        notes.append(
            f"{table.limiting} is the limiting reactant, so X, -rA, "
            f"C_A0 and F_A0 are those of {table.limiting}, not {first}."
        )
    order = sum(orders.values())
    with error_context("--k"):
        per_mass, in_pressure = rate_constant_form(law.k, order, law.gas)
    k = _moved(law.k.si, law.activation_energy, law.k_at, law.temperature, ("--activation-energy", "--k-at"))
    if in_pressure and law.temperature is None:
        raise LevtoolError("a rate in partial pressures needs --temperature.")
    scale = (
        k
        * (R * (law.temperature or 0)) ** (order * in_pressure)
        * reaction.change[table.limiting]
        / reaction.change[first]
    )
    kc = _equilibrium_constant(law)
    unit, ca_unit = _units(law, table, flow, per_mass)

    def rate(x: Array) -> Array:
        # k ΠC^order (1 - Q/Kc) is the elementary law, and for any other orders still stops at equilibrium.
        c = table.concentrations(x)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            forward = math.prod((c[name] ** power for name, power in orders.items()), start=np.ones_like(x))
            powers = {name: orders.get(name, 0) + reaction.change.get(name, 0) for name in names}
            back = math.prod(c[name] ** power for name, power in powers.items()) / kc if kc else 0.0
            return np.asarray(scale * (forward - back) / unit.whole.si)

    end = end_of_reaction(rate)
    if kc:
        notes.append(f"The equilibrium conversion is X = {conversion_text(end)}.")
    if law.rigid:
        notes.append("The gas is at constant volume, so this table serves batch stages only.")
    fed = law.feed[table.limiting]
    fa0 = flow.fa0 or (
        fed if fed.unit and fed.unit.kind == "molar flow" and not flow.v0 and not law.rigid else None
    )
    feed = Feed(fa0, Quantity(float(f"{table.ca0 / ca_unit.si:.15g}"), ca_unit), flow.v0, table.epsilon)
    for name, value in flow.stated().items():
        if value.unit is None:
            raise LevtoolError(f'--{name} {value} needs its unit, such as "2 mol/s" or "10 L/min".')
    feed.completed()
    x, values = sampled(rate, end, rows)
    said = _written(
        law, orders, first, with_unit(k / law.k.si * law.k.value, law.k.unit), "p" if in_pressure else "C"
    )
    if kc:
        change = sum(reaction.change.values())
        said += f", Kc = {with_unit(kc / ca_unit.si**change, ca_unit**change if change else None)}"
    return LawTable(
        values=values,
        x=x,
        value_unit=unit,
        feed=feed,
        reaction=str(reaction),
        rigid=law.rigid,
        also_depends_on=_dependence(table, orders, reversible=kc is not None),
        origin=Origin(str(reaction)),
        notes=tuple(notes),
        stoichiometry=table,
        equilibrium=end if kc else None,
        law=said,
    )


def function_table(
    function: Callable[[float], float], unit: RateUnit | None, feed: Feed, rows: Sequence[float] | None
) -> LawTable:
    """A table from any function of X that gives -r_A. It ends where the function has no more values."""
    failures: dict[float, Exception] = {}

    def one(x: float) -> float:
        try:
            return float(function(x))
        except (ArithmeticError, ValueError) as error:
            failures[x] = error
            return math.nan

    def rate(x: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.array([one(each) for each in x.tolist()])

    first = max(min(rows or [0.0]), 1e-8)
    if math.isnan(rate(np.array([first]))[0]):
        reason = f" ({failures[first]!r})" if first in failures else ""
        raise LevtoolError(
            f"the function gives no rate at X = {conversion_text(round(first, 7))}{reason}. "
            "Correct it, or pass rows= with the conversions that it covers."
        ) from failures.get(first)
    # A function that starts at the first of the rows is searched from there.
    lowest = first if math.isnan(rate(np.array([1e-8]))[0]) else 0.0
    end = end_of_reaction(lambda x: rate(np.maximum(x, lowest)))
    last, notes = last_known(rate, end), []
    if last is None:
        x, values = sampled(rate, end, rows)
    else:
        x, values = sampled(rate, last, rows, cut=True)
        notes.append(
            f"The function gives no rate beyond X = {conversion_text(last)}, where the rate is not zero. "
            "That is the end of its range, and not an equilibrium."
        )
    equilibrium = end if end < 1 and last is None else None
    return LawTable(
        values=values,
        x=x,
        value_unit=unit,
        feed=feed,
        reaction="a function of X",
        origin=Origin("the function"),
        also_depends_on=PRODUCTS if equilibrium else None,
        notes=tuple(notes),
        equilibrium=equilibrium,
    )


def _dependence(table: Stoichiometry, orders: Mapping[str, float], reversible: bool) -> str | None:
    """What the rate depends on besides C_A, in a way that ties the table to its feed."""
    if abs(sum(orders.values())) < X_TOLERANCE and not (reversible and table.delta):
        return None  # with no overall order, the rate at each X is the same at any C_A0
    if reversible:
        return PRODUCTS
    varying = [
        each
        for each in table.species
        if abs(orders.get(each.name, 0) * each.change) > _HARDLY * each.theta
        # A reactant fed in the reaction's own ratio stays in proportion to C_A.
        and abs(each.theta + each.change) > X_TOLERANCE
    ]
    if any(each.change > 0 for each in varying):
        return PRODUCTS
    return OTHER_REACTANTS if varying else None


def _moved(
    value: float, energy: float | None, known: float | None, wanted: float | None, flags: tuple[str, str]
) -> float:
    if energy is None and (
        known is None or (wanted is not None and math.isclose(known, wanted)) or wanted is None
    ):
        return value
    if energy is None or known is None or wanted is None:
        raise LevtoolError(f"{flags[0]}, {flags[1]} and --temperature go together. Give all three.")
    return at_temperature(value, energy, known, wanted)


def _equilibrium_constant(law: Law) -> float | None:
    """Kc in SI, at the reactor's temperature."""
    if (law.kc is not None) != law.reaction.reversible:
        raise LevtoolError(
            'a reversible reaction takes both the arrow "<=>" and --kc; any other takes neither.'
        )
    if law.kc is None:
        if law.kc_at or law.heat_of_reaction:
            raise LevtoolError("--kc-at and --heat-of-reaction apply to --kc, which is not given.")
        return None
    change = round(sum(law.reaction.change.values()), 9)
    with error_context("--kc"):
        is_kp = is_in_pressure(law.kc, change, law.gas)
    moved = _moved(
        law.kc.si, law.heat_of_reaction, law.kc_at, law.temperature, ("--heat-of-reaction", "--kc-at")
    )
    if is_kp:
        if law.temperature is None:
            raise LevtoolError("an equilibrium constant in pressures needs --temperature.")
        return float(moved / (R * law.temperature) ** change)
    # For a gas van 't Hoff holds for Kp = Kc (RT)^change.
    return (
        float(moved * (law.kc_at / law.temperature) ** change)
        if law.gas and law.kc_at and law.temperature
        else moved
    )


def _units(law: Law, table: Stoichiometry, flow: Feed, per_mass: bool) -> tuple[RateUnit, Unit]:
    """The units of the rate and of concentrations, made of those that the user typed."""
    fed = law.feed[table.limiting].unit
    typed = [unit for unit in (law.k.unit, fed, flow.fa0 and flow.fa0.unit, flow.v0 and flow.v0.unit) if unit]

    def part(kind: str, default: str) -> Unit:
        return next(filter(None, (unit.part(kind) for unit in typed)), parse_unit(default))

    amount, volume = part("amount", "mol"), part("volume", "L")
    unit = RateUnit(amount, part("mass", "kg") if per_mass else volume, part("time", "s"))
    return unit, fed if fed and fed.kind == "concentration" else amount / volume


def _written(law: Law, orders: Mapping[str, float], first: str, k: str, symbol: str) -> str:
    powers = "".join(
        f" {symbol}_{name}" + (f"^{figures(power)}" if power != 1 else "")
        for name, power in orders.items()
        if power
    )
    return f"-r_{first} = k{powers}{' (1 - Q/Kc)' if law.kc else ''}, k = {k}"
