"""What has been edited since the export, and whether the formulas can follow it."""

from dataclasses import dataclass

from levtool.formats.law import settings_of
from levtool.reactors.design import Design
from levtool.writers.workbook.feed import (
    curve_scale,
    feed_warning,
    needs_levtool,
    other_feeds,
    senseless_feeds,
)
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    COUNT,
    COUNTA,
    EXACT,
    IF,
    IFERROR,
    ISNUMBER,
    OR,
    SUM,
    SUMPRODUCT,
    SUMSQ,
    Formula,
    first_of,
    flag,
)
from levtool.writers.workbook.inputs import Data, Settings
from levtool.writers.workbook.method import MethodCells
from levtool.writers.workbook.moves import MOVED, write_moved
from levtool.writers.workbook.sheets import Listing
from levtool.writers.workbook.tables import Table

STALE = "STALE: run levtool size with -o"


@dataclass(frozen=True)
class Checks:
    scale: Formula  # F_A0, or C_A0 for a batch, in the units of the rate and the sizes
    fault: Formula  # why no size can be shown, or ""
    same_curve: Formula  # 1 while the feed and the rows are as exported
    same_errors: Formula
    remark: Formula  # the fault at length, or else a warning about the feed, or ""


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

    scale = listing.add("Scale of the curve", curve_scale(listing, design, settings) * method.unit_factor)
    moved = write_moved(listing, settings.in_place)
    beyond_formulas = [
        same_labels.equals(0),
        method.unit_factor.equals(0),
        needs_levtool(design, settings, data),
    ]
    if settings_of(table):
        beyond_formulas.append(same_curve.equals(0))
    fault = first_of(
        (moved.differs(""), MOVED),
        (OR(*beyond_formulas), STALE),
        *other_feeds(design, settings),
        (method.fault.differs(""), method.fault),
        *senseless_feeds(design, settings, scale),
        otherwise="",
    )
    fault = listing.add("Fault in the settings", fault)
    remark = first_of(
        (moved.differs(""), moved), (fault.differs(""), fault), otherwise=feed_warning(design, settings, data)
    )
    return Checks(scale, fault, same_curve, same_errors, listing.add("Remark on the settings", remark))


def _is_same(listing: Listing, table: Table, group: str, cells: list[Formula]) -> Formula:
    """A cell that is 1 while all of `cells` are as they were at the export.

    It is 0, and no error, when they have been deleted, as with the sheet Law.
    """
    rows = []
    for cell in cells:
        row = table.row()
        row.put("Belongs to", group)
        now = row.put("Now", IFERROR(IF(ISNUMBER(cell), cell, cell & "."), "lost"))
        then = row.put("At the export", now.value)
        same = IF(AND(ISNUMBER(now), ISNUMBER(then)), ABS(now - then) <= 1e-11 * ABS(then), EXACT(now, then))
        row.put("Same", flag(same))
        rows.append(row)
    return listing.add(f"Same {group}", flag(SUM(table.cells("Same", rows)).equals(len(rows))))
