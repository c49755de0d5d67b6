"""The feed of a design, from what is given and what its table records; and the rows' conversions at that
feed.

Each function adds what it assumed to `notes`.
"""

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import FEED_KINDS, FEED_SYMBOLS, Feed, differ, epsilons_differ
from levtool.curves.table import RateTable, conversion_of
from levtool.errors import LevtoolError, error_context
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit


def settled_feed(table: RateTable, given: Feed, notes: list[str]) -> Feed:
    """The given feed over the table's own, with a unit for each bare number, and completed."""
    feed = given.over(table.feed)
    is_law = getattr(table, "mixture", None) is not None
    taken = ("fa0", "v0") if is_law else FEED_SYMBOLS  # a law's C_A0 and ε follow from its `feed`
    from_table = [
        f"{FEED_SYMBOLS[name]} = {value}"
        for name, value in feed.stated().items()
        if name in taken and name not in given.stated() and value.value
    ]
    if from_table:
        where = "law's feed" if is_law else "table"
        notes.append(f"From the {where}: {', '.join(from_table)}.")
    for name, value in feed.stated().items():
        if name not in FEED_KINDS or value.unit is not None:
            continue
        unit = _tables_unit(table, name)
        if unit:
            feed = feed.with_value(name, Quantity(value.value, unit))
            notes.append(
                f"{FEED_SYMBOLS[name]} = {value} has no unit, so it is taken in the table's: {unit}."
            )
        elif table.rate_unit:
            raise LevtoolError(f"`{name}={value}` needs a unit, since the rate has no volume to lend it one.")
    feed = feed.completed()
    table.require_own_feed(feed)
    return feed


def note_on_overridden_feed(own: RateTable, changed: RateTable) -> str:
    """For a law that was worked out at a C_A0 or an ε that does not follow from its `feed`."""
    used, replaced = [], []
    if differ(changed.feed.ca0, own.feed.ca0):
        used.append(f"C_A0 = {changed.feed.ca0}")
        replaced.append(f"{own.feed.ca0}")
    epsilon, own_epsilon = changed.feed.epsilon or 0.0, own.feed.epsilon or 0.0
    other_epsilon = epsilons_differ(epsilon, own_epsilon)
    if other_epsilon:
        used.append(f"epsilon = {epsilon:g}")
        replaced.append(f"{own_epsilon:g}")
    note = f"law is worked out at {listing(used)}, as given, in place of its own feed's {listing(replaced)}."
    if other_epsilon:
        return (
            f"Warning: the {note} The reaction does not give that epsilon. Leave `epsilon` out to follow it."
        )
    if getattr(getattr(own, "mixture", None), "gas", False):
        return f"Warning: the {note} That is a gas at another pressure than the law's. `pressure` sets it."
    return f"The {note}"


def _tables_unit(table: RateTable, name: str) -> Unit | None:
    """The unit that the table lends to a feed value that has none."""
    rate = table.rate_unit
    if rate is None:
        own = table.feed.stated().get(name)
        if own and own.unit:
            return own.unit
        return table.ca_unit if name == "ca0" else None
    if name == "fa0":
        return rate.amount / rate.time
    if name == "ca0" and table.ca_unit:
        return table.ca_unit
    if rate.basis.kind != "volume":
        return None
    return rate.amount / rate.basis if name == "ca0" else rate.basis / rate.time


def conversions(table: RateTable, feed: Feed, notes: list[str]) -> tuple[Array, bool]:
    """The conversion of each row, and whether it had to come from the concentration.

    A table that has both is used by its X, unless the feed's C_A0 is not the table's own.
    """
    own = table.feed.completed()
    other_ca0 = differ(feed.ca0, own.ca0)
    if table.x is not None and (table.ca is None or not other_ca0):
        notes += _warn_of_another_feed(own, feed)
        return table.x, False
    assert table.ca is not None
    if other_ca0 and np.any((table.values == 0) & (table.ca > 0)):
        notes.append(
            "Warning: the rate is zero while A is left, as at an equilibrium or in autocatalysis. If it "
            f"depends on the products, the table holds only for its own C_A0 = {own.ca0}."
        )
    return _from_concentrations(table, table.ca, feed, notes), True


def require_rows_below_feed(table: RateTable, feed: Feed, x: Array) -> None:
    """Refuse a C_A0 so low that every row has more A than the feed, as after a slip of its unit."""
    assert table.ca is not None
    if np.any(x >= 0):
        return
    highest = Quantity(float(table.ca.max()), table.ca_unit)
    raise LevtoolError(
        f"`ca0` is {feed.ca0}, but {table.origin.name} has rates only from C_A = {figures(table.ca.min())} "
        f"to {highest}, which is all above it. Check the unit of `ca0`, or add rows at a lower C_A."
    )


def _warn_of_another_feed(own: Feed, feed: Feed) -> list[str]:
    recorded = []
    if differ(feed.ca0, own.ca0):
        recorded.append(f"C_A0 = {own.ca0}")
    if own.epsilon is not None and not np.isclose(feed.epsilon or 0, own.epsilon, atol=1e-4):
        recorded.append(f"epsilon = {figures(own.epsilon)}")
    if not recorded:
        return []
    return [
        f"Warning: the table's rates hold for {' and '.join(recorded)}, as it records, but the feed "
        "differs. Rates against X do not carry over to another feed."
    ]


def _from_concentrations(table: RateTable, ca: Array, feed: Feed, notes: list[str]) -> Array:
    if feed.ca0 is None:
        raise LevtoolError(
            f"{table.origin.name} gives rates against concentration, so conversions need the feed's. "
            'Pass it with `ca0`, such as `ca0="2 mol/L"`.'
        )
    with error_context("`ca0`"):
        ca0 = feed.ca0.to(table.ca_unit)
    epsilon = feed.epsilon or 0.0
    note = f"X comes from the C_A column, with epsilon = {epsilon:g} and C_A0 = {feed.ca0}"
    if table.x is not None:
        note += f", since it differs from the table's own {table.feed.completed().ca0}"
    if feed.ca0.unit and not table.ca_unit:
        note += ". The C_A column has no unit, and is taken in that one"
    notes.append(f"{note}.")
    possible = ca0 + epsilon * ca > 0
    if not possible.all():
        notes.append("Rows with C_A above C_A0/|epsilon| match no conversion, and are left out.")
    return conversion_of(np.where(possible, ca, np.nan), ca0, epsilon)
