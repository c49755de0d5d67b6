"""The stoichiometric table: every concentration as a function of the limiting reactant's conversion."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.constants import R

from levtool.curves import X_TOLERANCE, Array
from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction
from levtool.units.numbers import listing, split_number
from levtool.units.quantity import Quantity, parse_quantity


@dataclass(frozen=True)
class Species:
    """A line of the table, per mole of the limiting reactant fed: `theta` + `change` X moles remain."""

    name: str
    theta: float  # Θ_j = F_j0/F_A0
    change: float  # ν_j/|ν_A|: negative for a reactant, and 0 for an inert


@dataclass(frozen=True)
class Stoichiometry:
    """The table of one feed. A is the limiting reactant."""

    limiting: str
    species: tuple[Species, ...]
    ca0: float  # mol/m3, or kg/m3 for a feed by mass
    epsilon: float  # y_A0 δ for a gas at constant pressure, and otherwise 0

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.species]

    @property
    def delta(self) -> float:
        """δ, the change in total moles for each mole of the limiting reactant."""
        return round(sum(each.change for each in self.species), 12)

    def concentrations(self, x: Array) -> dict[str, Array]:
        """C_j = C_A0 (Θ_j + ν_j X) / (1 + εX), in mol/m3, at the feed's temperature and pressure."""
        return {
            each.name: self.ca0 * np.maximum(each.theta + each.change * x, 0) / (1 + self.epsilon * x)
            for each in self.species
        }


def feed_amounts(pairs: Mapping[str, str], gas: bool) -> dict[str, Quantity]:
    """What is fed of each species: all concentrations, or for a gas all proportions or molar flows."""
    amounts = {name: amount_of(text) for name, text in pairs.items()}
    if any(amount.value < 0 for amount in amounts.values()):
        raise LevtoolError("an amount cannot be negative.")
    kinds = {_kind_of(amount) for amount in amounts.values() if amount.value}
    if gas and kinds not in ({"concentration"}, {"molar flow"}, {"proportion"}):
        raise LevtoolError("give a gas as proportions, all in the same way, like A=0.5,B=0.5.")
    if not gas and kinds not in ({"concentration"}, {"density"}):
        raise LevtoolError(
            "a liquid needs each molar concentration, like A=1mol/L,B=2mol/L, or else each by mass, like "
            "A=10g/L. For proportions add `gas=True`."
        )
    return amounts


def amount_of(text: str) -> Quantity:
    if text.endswith("%"):
        percentage, _ = split_number(text)
        return Quantity(percentage / 100)
    return parse_quantity(text)


def _kind_of(amount: Quantity) -> str | None:
    if amount.unit is None:
        return "proportion"
    return amount.unit.kind


def stoichiometry_of(
    reaction: Reaction,
    feed: Mapping[str, Quantity],
    expands: bool,
    temperature: float | None,
    pressure: float | None,
) -> Stoichiometry:
    """The table for a feed at `temperature` (K) and `pressure` (Pa). A gas at constant pressure `expands`."""
    coefficients = reaction.change
    moles = {name: amount.si for name, amount in feed.items()}
    limiting = _limiting_reactant(reaction, moles)
    species = []
    for name in dict.fromkeys([*coefficients, *moles]):  # those of the reaction, and then the inerts
        theta = moles.get(name, 0) / moles[limiting]
        change = coefficients.get(name, 0) / -coefficients[limiting]
        species.append(Species(name, theta, change))
    y_a0 = moles[limiting] / sum(moles.values())
    epsilon = 0.0
    if expands:
        epsilon = round(y_a0 * sum(each.change for each in species), 12)
    ca0 = _inlet_concentration(feed[limiting], y_a0, temperature, pressure)
    return Stoichiometry(limiting, tuple(species), ca0, epsilon)


def _limiting_reactant(reaction: Reaction, moles: Mapping[str, float]) -> str:
    """The reactant that runs out first. Of several that run out together, the first one written."""
    absent = [name for name in reaction.consumed if not moles.get(name)]
    if absent:
        raise LevtoolError(f"`feed` has no {listing(absent)}, which the reaction needs. Letter case matters.")
    extents = {name: moles[name] / -reaction.change[name] for name in reaction.consumed}
    least = min(extents.values())
    return next(name for name, extent in extents.items() if extent <= least * (1 + X_TOLERANCE))


def _inlet_concentration(
    fed: Quantity, y_a0: float, temperature: float | None, pressure: float | None
) -> float:
    """C_A0 in mol/m3: as it was given, or y_A0 P/(RT) for an ideal gas."""
    if _kind_of(fed) in ("concentration", "density"):
        if pressure:
            raise LevtoolError(
                "`pressure` cannot be used: the feed's concentrations already fix it. "
                "Leave it out, or give `feed` in proportions, like A=0.4,N2=0.6."
            )
        return fed.si
    if temperature is None or pressure is None:
        raise LevtoolError(
            "a gas given in proportions needs `temperature` and `pressure`, such as 500K and 2atm."
        )
    return y_a0 * pressure / (R * temperature)
