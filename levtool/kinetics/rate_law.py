"""A rate table from a rate law, by the textbook's steps: rate law, stoichiometry, combine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import Feed, differ, epsilons_differ
from levtool.curves.table import Origin, RateTable
from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.fitted import FitSummary
from levtool.kinetics.heat import Heat, heat_of
from levtool.kinetics.law_notes import also_depends_on, law_notes
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.power_law import PowerLaw, power_law_of
from levtool.kinetics.sampling import Rate, end_of_range, end_of_reaction, rate_at, sampled
from levtool.kinetics.stated import StatedKinetics
from levtool.kinetics.stoichiometry import Stoichiometry, stoichiometry_of
from levtool.kinetics.typed_law import TypedLaw, typed_law_of
from levtool.units.numbers import conversion_text
from levtool.units.quantity import Quantity, RateUnit, with_unit
from levtool.units.unit import Unit, parse_unit

_COLDEST = 0.25  # an adiabatic table ends where T has fallen to this share of the feed's, in K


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
    fit_summary: FitSummary | None = None

    @property
    def limiting(self) -> str | None:
        if self.stoichiometry is None:
            return None
        return self.stoichiometry.limiting

    @property
    def law_units(self) -> str | None:
        """What a typed law's numbers are in: "rate in mol/L/min, concentrations in mol/L"."""
        if self.mixture is None or not isinstance(self.mixture.law, TypedLaw):
            return None
        return ", ".join(f"{what} in {unit}" for what, unit in self.mixture.law.units.items())

    @property
    def epsilon(self) -> float:
        return self.feed.epsilon or 0.0

    def at_feed(self, feed: Feed) -> "LawTable":
        """The law worked out again at another C_A0 or ε. Every species keeps its ratio to A."""
        own = self.feed.completed()
        other_epsilon = epsilons_differ(feed.epsilon, self.epsilon)
        if self.mixture is None or self.x is None or not (differ(feed.ca0, own.ca0) or other_epsilon):
            return self
        self.require_own_feed(feed)
        ca0 = feed.ca0 or own.ca0
        assert ca0 is not None
        ca0 = Quantity(ca0.value, ca0.unit or self.mixture.ca_unit)
        ca0_in_si = ca0.to(self.mixture.ca_unit) * self.mixture.ca_unit.si
        epsilon = feed.epsilon or 0.0
        stoichiometry = replace(self.mixture.stoichiometry, ca0=ca0_in_si, epsilon=epsilon)
        mixture = replace(self.mixture, stoichiometry=stoichiometry)
        return replace(
            self,
            values=np.maximum(mixture.rate(self.x), 0),
            feed=Feed(ca0=ca0, epsilon=epsilon),
            stoichiometry=stoichiometry,
            mixture=mixture,
            settings={},
        )

    def require_own_feed(self, feed: Feed) -> None:
        own = self.feed.completed()
        if self.mixture is not None and self.also_depends_on and differ(feed.ca0, own.ca0):
            raise LevtoolError(
                f"`ca0`, or `fa0` over `v0`, is {feed.ca0}, but the rate law's feed has C_A0 = {own.ca0}, "
                f"and the rate depends on {self.also_depends_on} as well. Give one flow and no `ca0`, and "
                "change the concentrations with `feed` or a gas's `pressure`."
            )
        super().require_own_feed(feed)


def law_table(stated: StatedKinetics, flow: Feed, rows: Sequence[float] | None) -> LawTable:
    """-r_A of the limiting reactant against its conversion, at the feed's temperature or adiabatic from it.

    `flow` is F_A0 or v0, if either is given. Without `rows`, the conversions are chosen to suit the curve.
    """
    if stated.rigid and (flow.fa0 or flow.v0):
        raise LevtoolError("`rigid=True` is a closed vessel, which has no `fa0` or `v0`.")
    mixture = mixture_of(stated, flow)
    stoichiometry = mixture.stoichiometry

    def rate(x: Array) -> Array:
        temperature = mixture.adiabatic_line(x)
        if temperature is None or mixture.temperature is None:
            return mixture.rate(x)
        return np.where(temperature > _COLDEST * mixture.temperature, mixture.rate(x, temperature), np.nan)

    x_end = end_of_reaction(rate)
    feed = _feed(stated, stoichiometry, flow, mixture.ca_unit)
    notes = law_notes(mixture, stated)
    x_last = _last_with_a_rate(mixture, rate, x_end)
    x_equilibrium = None
    if x_last is not None:
        x, values = sampled(rate, x_last, rows, still_reacting=True)
        notes.append(_end_note(mixture, x_last))
    else:
        x, values = sampled(rate, x_end, rows)
        stops = x_end < 1 if isinstance(mixture.law, TypedLaw) else stated.reaction.reversible
        if stops:
            x_equilibrium = x_end
            kind = "adiabatic equilibrium" if mixture.adiabatic else "equilibrium"
            notes.append(f"The {kind} conversion is X = {conversion_text(x_equilibrium)}.")
        elif stated.reaction.reversible:
            notes.append('Warning: the reaction has the arrow "<=>", but the law reaches no equilibrium.')
    if stated.rigid:
        notes.append("The gas is at constant volume, so this table serves batch stages only.")
    return LawTable(
        values=values,
        x=x,
        value_unit=mixture.rate_unit,
        feed=feed,
        reaction=str(stated.reaction),
        rigid=stated.rigid,
        also_depends_on=also_depends_on(mixture),
        origin=Origin(str(stated.reaction)),
        notes=tuple(notes),
        stoichiometry=stoichiometry,
        mixture=mixture,
        basis=stoichiometry.limiting,
        temperature=stated.temperature,
        adiabatic=stated.adiabatic,
        follows_law=rows is None,
        equilibrium=x_equilibrium,
        law=_with_its_constants(mixture, stated),
    )


def mixture_of(stated: StatedKinetics, flow: Feed) -> Mixture:
    """The law at the stated feed. `flow` only lends its units."""
    if stated.pressure and not stated.gas:
        raise LevtoolError("`pressure` applies to a gas. Add `gas=True`, or leave it out for a liquid.")
    expands = stated.gas and not stated.rigid
    stoichiometry = stoichiometry_of(
        stated.reaction, stated.feed, expands, stated.temperature, stated.pressure
    )
    heat = _energy_balance(stated, stoichiometry)
    law: PowerLaw | TypedLaw
    if stated.k is not None:
        law = power_law_of(stated, stated.k, _orders(stated, stoichiometry))
        rate_unit, ca_unit = _units(stated, stoichiometry.limiting, flow, law.k.per_mass)
    else:
        law = typed_law_of(stated, stated.law or "", stoichiometry)
        rate_unit, ca_unit = law.rate_unit, law.concentration_unit
    fed = stated.feed[stoichiometry.limiting].unit
    if fed is not None and fed.kind in ("concentration", "density"):
        ca_unit = fed
    return Mixture(
        law=law,
        stoichiometry=stoichiometry,
        rate_unit=rate_unit,
        ca_unit=ca_unit,
        gas=stated.gas,
        rigid=stated.rigid,
        temperature=stated.temperature,
        heat=heat,
        adiabatic=stated.adiabatic,
    )


def _energy_balance(stated: StatedKinetics, stoichiometry: Stoichiometry) -> Heat | None:
    if stated.by_mass and (stated.cp or stated.heat_of_reaction is not None):
        raise LevtoolError(
            "`heat_of_reaction` and `cp` are per mole, and the feed is by mass. "
            "Give the feed in moles, or use `adiabatic_rise` alone."
        )
    heat = heat_of(
        stoichiometry,
        stated.reaction,
        stated.heat_of_reaction,
        stated.cp,
        stated.adiabatic_rise,
        rigid=stated.rigid,
    )
    if stated.adiabatic and heat is None:
        raise LevtoolError(
            '`adiabatic=True` needs `heat_of_reaction` and `cp`, or else `adiabatic_rise="72K"`.'
        )
    if heat is not None and stated.temperature is None:
        raise LevtoolError(
            'an energy balance starts from the feed\'s temperature. Give it like `temperature="300K"`.'
        )
    if heat is None and stated.heat_of_reaction and stated.kc is None:
        raise LevtoolError(
            "`heat_of_reaction` applies to `kc`, or to an energy balance with `cp` or `adiabatic_rise`. "
            "Give one of those, or leave it out."
        )
    return heat


def _last_with_a_rate(mixture: Mixture, rate: Rate, x_end: float) -> float | None:
    """Where the rate stops being known without falling to zero. None if the reaction ends at `x_end`."""
    if x_end == 1:
        return None
    close, farther = (rate_at(rate, x_end * (1 - gap)) for gap in (1e-9, 1e-6))
    if close > 10 * farther:
        raise LevtoolError(
            f"the law's rate becomes infinite at X = {conversion_text(x_end)}. "
            "Check its signs, and the constants under the line."
        )
    if _is_too_cold(mixture, x_end):
        return x_end * (1 - 1e-9)
    return end_of_range(rate, x_end)


def _is_too_cold(mixture: Mixture, x: float) -> bool:
    temperature = mixture.adiabatic_line(x * (1 + 1e-6))
    if temperature is None or mixture.temperature is None:
        return False
    return bool(temperature <= _COLDEST * mixture.temperature)


def _end_note(mixture: Mixture, x_last: float) -> str:
    if _is_too_cold(mixture, x_last):
        return (
            f"The table ends at X = {conversion_text(x_last)}, where the reaction has cooled the mixture to "
            f"{with_unit(_COLDEST * (mixture.temperature or 0), 'K')}."
        )
    return f"The law gives no rate beyond X = {conversion_text(x_last)}. That is not an equilibrium."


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
    if stated.by_mass and fed.unit:
        amount = fed.unit.part("mass") or parse_unit("g")
    volume = first_typed("volume", "L")
    basis = first_typed("mass", "kg") if per_mass else volume
    return RateUnit(amount, basis, first_typed("time", "s")), amount / volume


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


def _with_its_constants(mixture: Mixture, stated: StatedKinetics) -> str:
    """The law, with k and Kc at the feed's temperature: "-r_A = k C_A^2, k = 0.5 L/mol/min"."""
    law, ca_unit = mixture.law, mixture.ca_unit
    if isinstance(law, TypedLaw) or stated.k is None:
        return str(law)
    temperature_factor = float(law.k.at_temperature(stated.temperature)) / stated.k.si
    text = f"{law}, k = {with_unit(temperature_factor * stated.k.value, stated.k.unit)}"
    if law.kc is None:
        return text
    mole_change = law.kc.mole_change
    kc = float(law.kc.for_concentrations(stated.temperature)) / ca_unit.si**mole_change
    kc_unit = ca_unit**mole_change if mole_change else None
    return f"{text}, Kc = {with_unit(kc, kc_unit)}"
