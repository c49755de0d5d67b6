"""What a user says of a reaction, before any of it is combined."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from levtool.kinetics.reaction import Reaction
from levtool.units.quantity import Quantity, RateUnit
from levtool.units.unit import Unit


@dataclass(frozen=True)
class StatedKinetics:
    """A reaction with its constants, feed and conditions, as the user gave them. Plain numbers are in SI."""

    reaction: Reaction
    feed: Mapping[str, Quantity]
    k: Quantity | None = None  # of a power law, for the disappearance of the first reactant
    orders: Mapping[str, float] | None = None  # None for an elementary reaction
    gas: bool = False
    rigid: bool = False  # a gas at constant volume
    temperature: float | None = None
    pressure: float | None = None
    k_at: float | None = None  # the temperature at which k is given
    activation_energy: float | None = None
    kc: Quantity | None = None
    kc_at: float | None = None
    heat_of_reaction: float | None = None
    adiabatic: bool = False
    cp: Mapping[str, float] | None = None
    adiabatic_rise: float | None = None
    law: str | None = None  # an expression or a name, in place of `k`
    constants: Mapping[str, float] = field(default_factory=dict)  # of `law`, in its own units
    rate_unit: RateUnit | None = None
    pressure_unit: Unit | None = None  # in which `pressure` was typed

    @property
    def by_mass(self) -> bool:
        """Whether the feed is in mass concentrations, such as g/L. Amounts are then in kg, and not in mol."""
        return any(each.value and each.unit and each.unit.kind == "density" for each in self.feed.values())
