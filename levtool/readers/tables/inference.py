"""What a rate table's spare columns say about its feed, and whether they agree with its rates.

By now the table is read, from one column of X (or C_A) and one that gives the rate. It may have more:

- 1/(-r_A) beside -r_A is a check;
- F_A0/(-r_A) beside either is a check, and gives F_A0;
- C_A beside X gives C_A0, and ε if the volume changes.

A spare column never changes the rates, and never replaces a feed value that the file states.
"""

from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import differ
from levtool.curves.table import RateTable, concentration_of
from levtool.readers.tables.columns import Mask
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import Quantity, RateUnit
from levtool.units.unit import Unit

_AGREEMENT = 0.02  # columns within 2% of each other are taken to differ only by rounding


@dataclass(frozen=True, eq=False)
class RateColumn:
    """A column that gives the rate, in any of three ways.

    With the role "rate" or "inverse", `values` and `unit` are those of -r_A: an inverse is already turned
    over. With the role "levenspiel" they are those of F_A0/(-r_A).
    """

    role: str
    title: str
    values: Array
    unit: RateUnit | Unit | None


def checked_against(table: RateTable, spare: RateColumn, notes: list[str]) -> RateTable:
    """Note where a spare column disagrees with the rates. Returns the table, with any F_A0 it gives."""
    usable = (table.values > 0) & ~np.isnan(spare.values)
    if not usable.any():
        return table
    rates = table.values[usable]
    rate_unit = table.value_unit if isinstance(table.value_unit, RateUnit) else None
    spare_values = spare.values[usable] * _unit_factor(spare.unit, rate_unit)

    if spare.role == "inverse":
        ratios = spare_values / rates
    else:
        # F_A0 = [F_A0/(-r_A)] (-r_A) in every row. The median is not moved by one mistyped row.
        flows = spare_values * rates
        flow_unit = rate_unit.amount / rate_unit.time if rate_unit else None
        fa0 = Quantity(_without_float_error(float(np.median(flows))), flow_unit)
        table = _with_inferred_fa0(table, fa0, spare.title, notes)
        ratios = flows / fa0.value
    notes += _disagreement_notes(table, usable, ratios, spare.title)
    return table


def _unit_factor(spare_unit: RateUnit | Unit | None, rate_unit: RateUnit | None) -> float:
    """What puts a spare column into the units of the rates; 1 if the two cannot be compared."""
    if rate_unit is None:
        return 1.0
    if isinstance(spare_unit, RateUnit) and spare_unit.whole.dimension == rate_unit.whole.dimension:
        return spare_unit.whole.factor(rate_unit.whole)
    if isinstance(spare_unit, Unit) and spare_unit.kind == rate_unit.basis.kind:
        return spare_unit.factor(rate_unit.basis)
    return 1.0


def _with_inferred_fa0(table: RateTable, fa0: Quantity, title: str, notes: list[str]) -> RateTable:
    stated = table.feed.completed().fa0
    if stated is None:
        notes.append(f"F_A0 = {fa0} is inferred from {title} and the rates.")
        return replace(table, feed=replace(table.feed, fa0=fa0))
    if differ(stated, fa0, _AGREEMENT):
        notes.append(f"Warning: {title} implies F_A0 = {fa0}, but the file states {stated}.")
    return table


def _disagreement_notes(table: RateTable, usable: Mask, ratios: Array, title: str) -> list[str]:
    """`ratios` has a number for each `usable` row, which is 1 where the two columns agree."""
    deviations = abs(ratios - 1)
    disagrees = deviations > _AGREEMENT
    if not disagrees.any():
        return []
    axis_name, axis = "X", table.x
    if axis is None:
        axis_name, axis = "C_A", table.ca
    assert axis is not None
    places = listing([conversion_text(value) for value in axis[usable][disagrees]])
    worst = figures(100 * float(deviations.max()), 2)
    return [
        f"{title} differs from the rate column by up to {worst}%, at {axis_name} = {places}. "
        "The rate is used."
    ]


def with_concentration_feed(table: RateTable, notes: list[str]) -> RateTable:
    """With both X and C_A, the C_A0 at which the table was measured, and ε if it is plainly not zero.

        C_A = C_A0 (1 - X) / (1 + εX)

    The stated ε, or else 0, is tried first. If the columns fit no C_A0, the C_A column is dropped.
    """
    x, ca, feed = table.x, table.ca, table.feed
    if x is None or ca is None or not _gives_ca0(x, ca).any():
        return table

    ca0, misfit = _fitted_ca0(x, ca, feed.epsilon or 0.0)
    # Any two rows fit some C_A0 and ε, so it takes three to show that the volume changes.
    may_infer_epsilon = feed.epsilon is None and len(x) > 2
    if misfit > _AGREEMENT and may_infer_epsilon and (epsilon := _fitted_epsilon(x, ca)) is not None:
        ca0, misfit = _fitted_ca0(x, ca, epsilon)
        feed = replace(feed, epsilon=epsilon)
        notes.append(f"epsilon = {epsilon:g} is inferred from the X and C_A columns.")
    if misfit > _AGREEMENT:
        notes.append("The X and C_A columns do not fit any one C_A0, so the C_A column is not used.")
        return replace(table, ca=None, ca_unit=None)
    if feed.completed().ca0 is None:
        feed = replace(feed, ca0=Quantity(_without_float_error(ca0), table.ca_unit))
    return replace(table, feed=feed)


def _gives_ca0(x: Array, ca: Array) -> Mask:
    """A row in which A is used up says nothing about C_A0."""
    return (x < 1) & (ca > 0)


def _fitted_ca0(x: Array, ca: Array, epsilon: float) -> tuple[float, float]:
    """The median of C_A0 = C_A (1 + εX)/(1 - X), and the worst error in C_A as a fraction of that C_A0."""
    usable = _gives_ca0(x, ca)
    ca0 = float(np.median(ca[usable] / concentration_of(x[usable], 1.0, epsilon)))
    errors = abs(concentration_of(x, ca0, epsilon) - ca)
    return ca0, float(errors.max() / ca0)


def _fitted_epsilon(x: Array, ca: Array) -> float | None:
    """ε by least squares on C_A = C_A0 (1 - X) - ε C_A X, which is linear in C_A0 and ε.

    None unless it fits twice as closely as is asked of a stated ε, since a free parameter always helps.
    """
    terms = np.column_stack([1 - x, -ca * x])
    _ca0, epsilon = np.linalg.lstsq(terms, ca, rcond=None)[0]
    epsilon = round(float(epsilon), 3)
    if epsilon <= -1:
        return None  # the volume would vanish
    _ca0, misfit = _fitted_ca0(x, ca, epsilon)
    return epsilon if misfit <= _AGREEMENT / 2 else None


def _without_float_error(value: float) -> float:
    """0.4 for 0.39999999999999997."""
    return float(f"{value:.12g}")
