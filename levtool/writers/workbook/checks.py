"""What has been edited since the export, and whether the formulas can follow it."""

from dataclasses import dataclass

from levtool.curves.feed import AGREEMENT, EPSILON_AGREEMENT
from levtool.curves.table import RATE
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.units.quantity import Quantity
from levtool.writers.pages.typography import typeset
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    COUNT,
    COUNTA,
    EXACT,
    IF,
    ISNUMBER,
    NOT,
    OR,
    SUM,
    SUMPRODUCT,
    SUMSQ,
    Formula,
    Term,
    first_of,
    flag,
    lift,
)
from levtool.writers.workbook.inputs import Data, Settings
from levtool.writers.workbook.method import MethodCells
from levtool.writers.workbook.sheets import Listing
from levtool.writers.workbook.tables import Table

STALE = "STALE: run levtool size on this file"


@dataclass(frozen=True)
class Checks:
    scale: Formula  # F_A0, or C_A0 for a batch, in the units of the rate and the sizes
    fault: Formula  # why no size can be shown, or ""
    same_curve: Formula  # 1 while the feed and the rows are as exported
    same_errors: Formula
    feed_warning: Formula


def write_checks(
    listing: Listing, design: Design, settings: Settings, data: Data, method: MethodCells
) -> Checks:
    cells, table = settings.cells, design.problem.table
    fixed = [*settings.fixed, *data.fixed]
    if table.x is not None and table.ca is not None:
        fixed.append(cells["ca0"])  # it decides which of the two columns is used
    feed = [cells[name] for name in ("fa0", "ca0", "v0", "epsilon", "extrapolate")]
    sums = [SUM(data.axis), SUM(data.values), SUMSQ(data.values), SUMPRODUCT(data.axis, data.values)]
    counts = [COUNTA(data.axis), COUNTA(data.values), COUNT(data.below)]
    watched = Table(listing.sheet, left=3)
    same_labels = _is_same(listing, watched, "units and headers", fixed)
    same_curve = _is_same(listing, watched, "feed and rows", [*feed, *sums, *counts])
    same_errors = _is_same(listing, watched, "scatter", [cells["noise"], *map(SUMSQ, data.others)])

    scale = listing.add("Scale of the curve", _scale(listing, design, settings) * method.unit_factor)
    epsilon, x_in = cells["epsilon"], cells["x_in"]
    makes_sense = AND(scale > 0, ISNUMBER(epsilon), epsilon > -1, ISNUMBER(x_in), x_in >= 0)
    all_three = AND(*(ISNUMBER(cells[name]) for name in ("fa0", "ca0", "v0")))
    flow = cells["ca0"] * cells["v0"] * _flow_factor(design)
    disagree = IF(all_three, ABS(flow - cells["fa0"]) > AGREEMENT * cells["fa0"], False)
    fault = first_of(
        *_other_feeds(design, settings),
        (OR(same_labels.equals(0), method.unit_factor.equals(0)), STALE),
        (method.fault.differs(""), method.fault),
        (NOT(makes_sense), "The feed needs numbers that make sense."),
        (disagree, "The three feed values disagree. Clear one."),
        otherwise="",
    )
    fault = listing.add("Fault in the settings", fault)
    warning = IF(fault.equals(""), _feed_warning(design, settings, data), "")
    return Checks(scale, fault, same_curve, same_errors, listing.add("Warning about the feed", warning))


def _is_same(listing: Listing, table: Table, group: str, cells: list[Formula]) -> Formula:
    """A cell that is 1 while all of `cells` are as they were at the export."""
    tests = []
    for cell in cells:
        row = table.row()
        row.put("Belongs to", group)
        now = row.put("Now", IF(ISNUMBER(cell), cell, cell & "."))
        then = row.put("At the export", now.value)
        same = IF(AND(ISNUMBER(now), ISNUMBER(then)), ABS(now - then) <= 1e-11 * ABS(then), EXACT(now, then))
        tests.append(row.put("Same", flag(same)).equals(1))
    return listing.add(f"Same {group}", flag(AND(*tests)))


def _scale(listing: Listing, design: Design, settings: Settings) -> Formula:
    """The curve's scale in the exported unit of size."""
    exported, name = design.basis.curve.scale, _scaling_feed(design)
    if name is None:
        return lift(exported)
    cell = settings.cells[name]
    factor = listing.add("Unit conversion", float(f"{exported / cell.value:.15g}"))
    return IF(ISNUMBER(cell), cell * factor, 0)


def _feed_warning(design: Design, settings: Settings, data: Data) -> Term:
    """A table in X holds only for the C_A0 and ε that it records."""
    moved = []
    for name in ("ca0", "epsilon"):
        cell, recorded = settings.cells[name], data.recorded.get(name)
        if recorded and cell.value is not None and not design.basis.from_concentration:
            change = ABS(cell * _recorded_factor(design, name) - recorded)
            moved.append(change > AGREEMENT * ABS(recorded) + 1e-9)
    if not moved:
        return ""
    return IF(OR(*moved), "The rates were measured at another feed concentration or ε.", "")


def _other_feeds(design: Design, settings: Settings) -> list[tuple[Formula, str]]:
    """The tests for a feed that the table does not serve, each with what the status then says."""
    table, used = design.problem.table, design.basis.feed.ca0
    if not table.also_depends_on:
        return []
    own = table.feed.completed()
    fa0, ca0, v0, epsilon = (settings.cells[name] for name in ("fa0", "ca0", "v0", "epsilon"))
    faults = []
    if own.ca0 and used:
        measured = own.ca0.to(used.unit)
        from_flows = IF(AND(ISNUMBER(fa0), ISNUMBER(v0), v0 > 0), fa0 / v0 / _flow_factor(design), measured)
        moved = ABS(IF(ISNUMBER(ca0), ca0, from_flows) - measured) > AGREEMENT * measured
        faults.append((moved, f"Rates hold only at Cₐ₀ = {typeset(str(own.ca0))}"))
    if own.epsilon is not None:
        moved = IF(ISNUMBER(epsilon), ABS(epsilon - own.epsilon) > EPSILON_AGREEMENT, False)
        faults.append((moved, f"Rates hold only at ε = {own.epsilon:g}"))
    return faults


def _scaling_feed(design: Design) -> str | None:
    """The feed value that every size is proportional to."""
    table = design.problem.table
    if design.basis.measure is TIME:
        return "ca0" if table.quantity == RATE else None
    return "fa0" if design.basis.feed.fa0 and (table.quantity == RATE or table.feed.completed().fa0) else None


def _flow_factor(design: Design) -> float:
    feed = design.basis.feed
    if feed.fa0 and feed.ca0 and feed.v0:
        return (Quantity(1, feed.ca0.unit) * Quantity(1, feed.v0.unit)).to(feed.fa0.unit)
    return 1.0


def _recorded_factor(design: Design, name: str) -> float:
    own, used = design.problem.table.feed.ca0, design.basis.feed.ca0
    alike = own and used and own.unit and used.unit and own.unit.dimension == used.unit.dimension
    return Quantity(1, used.unit).to(own.unit) if name == "ca0" and own and used and alike else 1.0
