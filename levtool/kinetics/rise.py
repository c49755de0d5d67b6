"""An adiabatic rise belongs to one feed: ΔT = -ΔH C_A0/(ρ c_p), or for a gas -ΔH y_A0/Cp."""

import math
from collections.abc import Mapping

from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction, parse_pairs
from levtool.kinetics.stoichiometry import feed_amounts
from levtool.units.numbers import figures

_SAME = 1e-4  # as a share: a feed that is retyped in other units, or as mole fractions, is rounded

TypedFeed = str | Mapping[str, str | float]


def notes_on_reused_rise(
    rise: float, old_feed: TypedFeed, new_feed: TypedFeed, reaction: Reaction, gas: bool
) -> list[str]:
    """Refuse a `rise`, in K, that was given for the old feed and does not hold for the new one."""
    old, new = _composition(old_feed, gas), _composition(new_feed, gas)
    if old.keys() == new.keys() and all(math.isclose(old[name], new[name], rel_tol=_SAME) for name in old):
        return []
    scale = _extent(new, reaction) / _extent(old, reaction)
    if not gas and math.isclose(scale, 1, rel_tol=_SAME):
        return [
            f"The adiabatic rise of {figures(rise)} K was given for another feed. It is kept, since as much "
            "reacts in each litre, and the heat capacity is taken to be the same."
        ]
    estimate = ""
    if 0 < scale < math.inf:
        heat_capacity = "mole of gas" if gas else "litre"
        estimate = (
            f" If the heat capacity of each {heat_capacity} is the same, that is "
            f'`adiabatic_rise="{figures(rise * scale)}K"`.'
        )
    raise LevtoolError(
        f"`adiabatic_rise` is {figures(rise)} K for the feed {_as_typed(old_feed)}, but the feed is now "
        f"{_as_typed(new_feed)}. Give this feed's own rise with it: as an option, or where the feed was "
        f"edited.{estimate}"
    )


def _composition(feed: TypedFeed, gas: bool) -> dict[str, float]:
    """A gas's mole fractions, or a liquid's concentrations in SI."""
    amounts = feed_amounts(parse_pairs(feed, "A=1mol/L,B=2mol/L"), gas)
    present = {name: amount.si for name, amount in amounts.items() if amount.value}
    total = sum(present.values()) if gas else 1.0
    return {name: amount / total for name, amount in present.items()}


def _extent(composition: Mapping[str, float], reaction: Reaction) -> float:
    """How far the reaction can go before a reactant runs out. The heat released is in proportion."""
    fed = [name for name in reaction.consumed if name in composition]
    return min((composition[name] / -reaction.change[name] for name in fed), default=math.inf)


def _as_typed(feed: TypedFeed) -> str:
    return ",".join(f"{name}={amount}" for name, amount in parse_pairs(feed, "A=1mol/L").items())
