"""What a reader should know of a table from a rate law: what was assumed, and which feeds it serves."""

from collections.abc import Mapping

from levtool.curves import X_TOLERANCE
from levtool.curves.table import OTHER_REACTANTS, PRODUCTS
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.power_law import PowerLaw
from levtool.kinetics.stated import StatedKinetics
from levtool.kinetics.stoichiometry import Stoichiometry
from levtool.kinetics.typed_law import TypedLaw
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity

_NEGLIGIBLE = 0.02  # a species in such excess that it moves the rate by less than this share does not count
_ROUNDED_FRACTIONS = 0.015  # three of 0.33 make a whole


def law_notes(mixture: Mixture, stated: StatedKinetics) -> list[str]:
    notes = _species_notes(mixture.law, mixture.stoichiometry)
    notes += _fraction_notes(stated.feed)
    if absent := [name for name in stated.cp or () if name not in mixture.stoichiometry.names]:
        notes.append(f"The heat capacity of {listing(absent)} is not used: the feed has none of that.")
    if stated.by_mass:
        notes.append("The feed is by mass, so the reaction's coefficients are taken as ratios of masses.")
    if mixture.adiabatic:
        notes += _constants_held(mixture.law)
    elif stated.temperature is None:
        notes += _only_temperature_notes(stated)
    return notes


def _fraction_notes(feed: Mapping[str, Quantity]) -> list[str]:
    """A=50% alone is pure A, since a gas is given in proportions."""
    total = sum(amount.value for amount in feed.values())
    if any(amount.unit for amount in feed.values()) or total > 1 - _ROUNDED_FRACTIONS:
        return []
    return [
        f"Warning: the feed's fractions add up to {figures(100 * total)}%, so they are scaled to fill the "
        f"gas. If the rest is inert, add it to `feed`, like I={figures(1 - total)}."
    ]


def _only_temperature_notes(stated: StatedKinetics) -> list[str]:
    """A constant's own temperature changes no rate. It keeps the law from being used at another."""
    notes = []
    if stated.k_at is not None:
        notes.append(
            f"`k_at` changes no rate: with no `activation_energy`, k holds only at {stated.k_at:g} K."
        )
    if stated.kc_at is not None:
        notes.append(
            f"`kc_at` changes no rate: with no `heat_of_reaction`, Kc holds only at {stated.kc_at:g} K."
        )
    return notes


def _constants_held(law: PowerLaw | TypedLaw) -> list[str]:
    """An adiabatic reactor changes its temperature, and a constant that does not follow it is a doubt."""
    if isinstance(law, TypedLaw):
        if law.depends_on_temperature:
            return []
        return ["Warning: the law has no T in it, so its constants stay the same as the temperature changes."]
    notes = []
    if law.k.activation_energy is None:
        notes.append(
            "Warning: k stays the same as the temperature changes. Give `activation_energy` and `k_at`."
        )
    if law.kc is not None and law.kc.heat_of_reaction is None:
        notes.append(
            "Warning: Kc stays the same as the temperature changes. Give `heat_of_reaction` and `kc_at`."
        )
    return notes


def _species_notes(law: PowerLaw | TypedLaw, stoichiometry: Stoichiometry) -> list[str]:
    reaction, limiting = law.reaction, stoichiometry.limiting
    notes = []
    without_order = []
    if isinstance(law, PowerLaw):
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


def also_depends_on(mixture: Mixture) -> str | None:
    """What the rate depends on besides C_A, in a way that ties the table's rows to their feed."""
    if mixture.adiabatic:
        return "the temperature"
    if isinstance(mixture.law, TypedLaw):
        return _typed_law_depends_on(mixture.law, mixture.stoichiometry)
    return _power_law_depends_on(mixture.law, mixture.stoichiometry)


def _typed_law_depends_on(law: TypedLaw, stoichiometry: Stoichiometry) -> str | None:
    used = {variable.species for variable in law.variables.values()}
    species = [each for each in stoichiometry.species if each.name in used]
    if "X" in law.expression.names or any(each.change > 0 for each in species):
        return PRODUCTS
    if any(variable.kind == "feed concentration" for variable in law.variables.values()):
        return "the feed"
    # A reactant fed in the reaction's own ratio stays in proportion to C_A.
    if any(abs(each.theta + each.change) > X_TOLERANCE for each in species):
        return OTHER_REACTANTS
    return None


def _power_law_depends_on(law: PowerLaw, stoichiometry: Stoichiometry) -> str | None:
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
