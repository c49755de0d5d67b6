"""What has been edited since the export, and whether the formulas can follow it."""

from dataclasses import dataclass

from levtool.curves.feed import AGREEMENT, EPSILON_AGREEMENT
from levtool.curves.table import RATE
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.units.quantity import Quantity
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
)
from levtool.writers.workbook.inputs import Data, Settings
from levtool.writers.workbook.sheets import Block, Listing, Sheet

STALE = "STALE: run levtool size on this file"


@dataclass(frozen=True)
class Checks:
    scale: Formula  # F_A0, or C_A0 for a batch, in the units of the rate and the sizes
    fault: Formula  # why no size can be shown, or ""
    same_curve: Formula  # 1 while the feed and the rows are as exported
    same_errors: Formula
    feed_warning: Formula


def write_checks(sheet: Sheet, design: Design, settings: Settings, data: Data) -> Checks:
    cells, basis, table = settings.cells, design.basis, design.problem.table
    fixed = [*settings.fixed, *data.fixed]
    if table.x is not None and table.ca is not None:
        fixed.append(cells["ca0"])  # it decides which of the two columns is used
    sums = [SUM(data.axis), SUM(data.values), SUMSQ(data.values), SUMPRODUCT(data.axis, data.values)]
    counts = [COUNTA(data.axis), COUNTA(data.values), COUNT(data.below)]
    groups = {
        "method, units and headers": fixed,
        "feed and rows": [
            *(cells[name] for name in ("fa0", "ca0", "v0", "epsilon", "extrapolate")),
            *sums,
            *counts,
        ],
        "scatter": [cells["noise"], *map(SUMSQ, data.others)],
    }
    watched = [(group, each) for group, members in groups.items() for each in members]
    block = Block(sheet, 3, len(watched), left=3)
    block.column("Belongs to", lambda i: watched[i][0], width=26)
    now = block.column(
        "Now", lambda i: IF(ISNUMBER(watched[i][1]), watched[i][1], watched[i][1] & "."), width=22
    )
    then = block.column("At the export", lambda i: now[i].value, width=22)
    same = block.column(
        "Same",
        lambda i: IF(
            IF(
                AND(ISNUMBER(now[i]), ISNUMBER(then[i])),
                ABS(now[i] - then[i]) <= 1e-11 * ABS(then[i]),
                EXACT(now[i], then[i]),
            ),
            1,
            0,
        ),
    )
    listing = Listing(sheet, 3)
    method, curve, errors = (
        listing.add(
            f"Same {group}",
            IF(AND(*(same[i].equals(1) for i, (own, _) in enumerate(watched) if own == group)), 1, 0),
        )
        for group in groups
    )

    needed = _scaling_feed(design)
    exported = basis.curve.scale
    scale: Term = exported
    tests = [ISNUMBER(cells["epsilon"]), cells["epsilon"] > -1, ISNUMBER(cells["x_in"]), cells["x_in"] >= 0]
    if needed:
        factor = listing.add("Unit conversion", float(f"{exported / cells[needed].value:.15g}"))
        scale = IF(ISNUMBER(cells[needed]), cells[needed] * factor, 0)
    scale = listing.add("Scale of the curve", scale)
    three = AND(*(ISNUMBER(cells[name]) for name in ("fa0", "ca0", "v0")))
    flow = cells["ca0"] * cells["v0"] * _flow_factor(design)
    fault = first_of(
        *_other_feeds(design, settings),
        (method.equals(0), STALE),
        (NOT(AND(scale > 0, *tests)), "The feed needs numbers that make sense."),
        (
            IF(three, ABS(flow - cells["fa0"]) > AGREEMENT * cells["fa0"], False),
            "F_A0, C_A0 and v0 disagree. Clear one.",
        ),
        otherwise="",
    )
    moved = [
        ABS(cells[name] * _recorded_factor(design, name) - data.recorded[name])
        > AGREEMENT * ABS(data.recorded[name]) + 1e-9
        for name in ("ca0", "epsilon")
        if name in data.recorded and not basis.from_concentration and cells[name].value is not None
    ]
    usable = listing.add("Fault in the settings", fault)
    warning = IF(
        usable.equals(""),
        IF(OR(False, *moved), "The rates were measured at another C_A0 or epsilon.", ""),
        "",
    )
    return Checks(scale, usable, curve, errors, listing.add("Warning about the feed", warning))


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
        faults.append((moved, f"Rates hold only at C_A0 = {own.ca0}"))
    if own.epsilon is not None:
        moved = IF(ISNUMBER(epsilon), ABS(epsilon - own.epsilon) > EPSILON_AGREEMENT, False)
        faults.append((moved, f"Rates hold only at epsilon = {own.epsilon:g}"))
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
