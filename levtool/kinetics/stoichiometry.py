"""The stoichiometric table: every concentration as a function of the limiting reactant's conversion."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.constants import R

from levtool.curves import X_TOLERANCE, Array
from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction
from levtool.units.numbers import figures, listing, split_number
from levtool.units.quantity import Quantity, parse_quantity


@dataclass(frozen=True)
class Species:
    """A line of the table, per mole of the limiting reactant fed: `theta` + `change` X moles remain."""

    name: str
    theta: float
    change: float

    def remaining(self) -> str:
        step = f"{figures(abs(self.change))} X".removeprefix("1 ")
        if not self.theta or not self.change:
            return step if self.change else figures(self.theta)
        return f"{figures(self.theta)} {'+' if self.change > 0 else '-'} {step}"


@dataclass(frozen=True)
class Stoichiometry:
    limiting: str
    species: tuple[Species, ...]
    ca0: float  # mol/m3
    epsilon: float

    @property
    def delta(self) -> float:
        """The change in total moles for each mole of the limiting reactant."""
        return round(sum(each.change for each in self.species), 12)

    def concentrations(self, x: Array) -> dict[str, Array]:
        """C_j = C_A0 (Θ_j + ν_j X) / (1 + εX), in mol/m3."""
        return {
            each.name: self.ca0 * np.maximum(each.theta + each.change * x, 0) / (1 + self.epsilon * x)
            for each in self.species
        }


def feed_amounts(pairs: Mapping[str, str], gas: bool) -> dict[str, Quantity]:
    """What is fed of each species: all concentrations, or for a gas all proportions or molar flows."""
    amounts = {
        name: Quantity(split_number(text)[0] / 100) if text.endswith("%") else parse_quantity(text)
        for name, text in pairs.items()
    }
    kinds = {amount.unit and (amount.unit.kind or "other") for amount in amounts.values() if amount.value}
    if any(amount.value < 0 for amount in amounts.values()):
        raise LevtoolError("an amount cannot be negative.")
    if len(kinds) != 1 or not kinds <= ({"concentration", "molar flow", None} if gas else {"concentration"}):
        if gas:
            raise LevtoolError("give a gas as proportions, all in the same way, like A=0.5,B=0.5.")
        raise LevtoolError(
            "a liquid needs each molar concentration, like A=1mol/L,B=2mol/L. For proportions add --gas."
        )
    return amounts


def stoichiometry_of(
    reaction: Reaction,
    feed: Mapping[str, Quantity],
    expands: bool,
    temperature: float | None,
    pressure: float | None,
) -> Stoichiometry:
    change = reaction.change
    moles = {name: amount.si for name, amount in feed.items()}
    used = [name for name, count in change.items() if count < 0]
    if absent := [name for name in used if not moles.get(name)]:
        raise LevtoolError(f"--feed has no {listing(absent)}, which the reaction needs. Letter case matters.")
    supply = {name: moles[name] / -change[name] for name in used}
    limiting = next(name for name in used if supply[name] <= min(supply.values()) * (1 + X_TOLERANCE))
    species = tuple(
        Species(name, moles.get(name, 0) / moles[limiting], change.get(name, 0) / -change[limiting])
        for name in dict.fromkeys([*change, *moles])
    )
    share = moles[limiting] / sum(moles.values())
    unit = feed[limiting].unit
    if unit and unit.kind == "concentration":
        if pressure:
            raise LevtoolError("--pressure cannot be used: the feed's concentrations already fix it.")
        ca0 = moles[limiting]
    elif temperature is None or pressure is None:
        raise LevtoolError(
            "a gas given in proportions needs --temperature and --pressure, such as 500K and 2atm."
        )
    else:
        ca0 = share * pressure / (R * temperature)
    epsilon = round(share * sum(each.change for each in species), 12) if expands else 0.0
    return Stoichiometry(limiting, species, ca0, epsilon)
