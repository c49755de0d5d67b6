"""What a table's spare columns say about its feed, and whether they agree with its rates."""

from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import differ
from levtool.curves.table import RateTable, concentration_of
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import Quantity, RateUnit
from levtool.units.unit import Unit

_AGREEMENT = 0.02


@dataclass(frozen=True, eq=False)
class Measured:
    """A column as values of -r_A, or of F_A0/(-r_A) when its role is "levenspiel"."""

    role: str
    title: str
    values: Array
    unit: RateUnit | Unit | None


def with_other_columns(table: RateTable, other: Measured, notes: list[str]) -> RateTable:
    """Check another column against the rates. A column of F_A0/(-r_A) also gives F_A0."""
    own = table.value_unit if isinstance(table.value_unit, RateUnit) else None
    usable = (table.values > 0) & ~np.isnan(other.values)
    if not usable.any():
        return table
    if other.role == "inverse":
        alike = own and isinstance(other.unit, RateUnit) and own.whole.dimension == other.unit.whole.dimension
        factor = (
            other.unit.whole.factor(own.whole) if own and alike and isinstance(other.unit, RateUnit) else 1
        )
        ratios = other.values[usable] * factor / table.values[usable]
    else:
        alike = own and isinstance(other.unit, Unit) and own.basis.kind == other.unit.kind
        factor = other.unit.factor(own.basis) if own and alike and isinstance(other.unit, Unit) else 1
        flows = other.values[usable] * factor * table.values[usable]
        inferred = Quantity(float(f"{np.median(flows):.12g}"), own.amount / own.time if own else None)
        ratios = flows / inferred.value
        stated = table.feed.completed().fa0
        if stated is None:
            notes.append(f"F_A0 = {inferred} is inferred from {other.title} and the rates.")
            table = replace(table, feed=replace(table.feed, fa0=inferred))
        elif differ(stated, inferred, _AGREEMENT):
            notes.append(f"Warning: {other.title} implies F_A0 = {inferred}, but the file states {stated}.")
    off = abs(ratios - 1) > _AGREEMENT
    if off.any():
        axis, name = (table.ca, "C_A") if table.x is None else (table.x, "X")
        assert axis is not None
        where = listing([conversion_text(value) for value in axis[usable][off]])
        worst = figures(100 * float(abs(ratios - 1).max()), 2)
        notes.append(
            f"{other.title} differs from the rate column by up to {worst}%, at {name} = {where}. "
            "The rate is used."
        )
    return table


def with_concentration_feed(table: RateTable, notes: list[str]) -> RateTable:
    """With both X and C_A, the C_A0 at which the table was measured, and ε if it is plainly not zero."""
    x, ca, feed = table.x, table.ca, table.feed
    if x is None or ca is None or not np.any(usable := (x < 1) & (ca > 0)):
        return table

    def fitted(epsilon: float) -> tuple[float, float]:
        ca0 = float(np.median(ca[usable] / concentration_of(x[usable], 1.0, epsilon)))
        return ca0, float(abs(concentration_of(x, ca0, epsilon) - ca).max() / ca0)

    ca0, misfit = fitted(feed.epsilon or 0.0)
    if misfit > _AGREEMENT and feed.epsilon is None and len(x) > 2:
        # C_A (1 + εX) = C_A0 (1 - X) is linear in C_A0 and ε.
        epsilon = round(float(np.linalg.lstsq(np.column_stack([1 - x, -ca * x]), ca, rcond=None)[0][1]), 3)
        if epsilon > -1 and fitted(epsilon)[1] <= _AGREEMENT / 2:
            ca0, misfit = fitted(epsilon)
            feed = replace(feed, epsilon=epsilon)
            notes.append(f"epsilon = {epsilon:g} is inferred from the X and C_A columns.")
    if misfit > _AGREEMENT:
        notes.append("The X and C_A columns do not fit any one C_A0, so the C_A column is not used.")
        return replace(table, ca=None, ca_unit=None)
    if feed.completed().ca0 is None:
        feed = replace(feed, ca0=Quantity(float(f"{ca0:.12g}"), table.ca_unit))
    return replace(table, feed=feed)
