"""Species that were fed beside A. One run cannot show how the rate depends on them."""

from collections.abc import Mapping
from dataclasses import replace

from levtool.curves.table import OTHER_REACTANTS
from levtool.lab.rates import LabTable
from levtool.units.numbers import listing
from levtool.units.quantity import Quantity

_GREAT_EXCESS = 20.0  # Θ = C_j0/C_A0, at which C_j changes by 5% if it reacts one to one
_EQUIMOLAR = 0.02  # in Θ


def with_other_feeds(table: LabTable, feeds: Mapping[str, Quantity]) -> LabTable:
    """The table, tied to its own C_A0 unless each other species stays level or in step with A."""
    if not feeds:
        return table
    fed = listing([f"C_{name}0 = {value}" for name, value in feeds.items()])
    ca0 = table.feed.ca0
    remedy = "For another feed, fit a law with levtool fit."
    if ca0 is None or table.x is None or all(_is_in_step_or_excess(each, ca0) for each in feeds.values()):
        note = (
            f"Warning: the feed also held {listing(list(feeds))}, on which the rate may depend. The table "
            f"then holds only where each C_A goes with as much of that as in these runs. {remedy}"
        )
        return replace(table, notes=(*table.notes, note))
    note = (
        f"The feed also had {fed}, on which the rate may depend, so the table serves only this feed, at any "
        f"flow. {remedy}"
    )
    return replace(
        table, also_depends_on=table.also_depends_on or OTHER_REACTANTS, notes=(*table.notes, note)
    )


def _is_in_step_or_excess(feed: Quantity, ca0: Quantity) -> bool:
    if feed.unit is None or ca0.unit is None:
        theta = feed.value / ca0.value
    elif feed.unit.dimension == ca0.unit.dimension:
        theta = feed.si / ca0.si
    else:
        return False
    return theta >= _GREAT_EXCESS or abs(theta - 1) < _EQUIMOLAR
