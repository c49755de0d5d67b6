"""The checks and the notes on the Design sheet."""

from levtool.reactors.design import Design
from levtool.writers.pages.advice import without_advice
from levtool.writers.workbook.checks import STALE, Checks
from levtool.writers.workbook.formulas import (
    COUNT,
    COUNTIF,
    IF,
    SUM,
    Formula,
    first_of,
)
from levtool.writers.workbook.results import COPY, EXTRAPOLATED, LIVE, STORED, Shown, colour
from levtool.writers.workbook.rows import SortedRows
from levtool.writers.workbook.sheets import Listing, Sheet
from levtool.writers.workbook.stages import StageCells

OK = "OK"


def as_exported(stages: StageCells, unedited: str, edited: str) -> Formula:
    return IF(stages.pristine.equals(1), unedited, edited)


def write_verdicts(
    sheet: Sheet,
    shown: Shown,
    design: Design,
    checks: Checks,
    stages: StageCells,
    rows: SortedRows | None,
    original: Formula,
) -> None:
    def verdict(message: Formula) -> Formula:
        return IF(message.equals(""), OK, message)

    top, status = shown.total_row + 2, shown.status
    sheet.put(top, 0, "Checks", "heading")
    listing = Listing(sheet, top + 1)
    for row in range(top + 1, top + (6 if rows else 4)):
        sheet.merge(row, 1, 6)
    stale = COUNTIF(status.all, STALE)
    fine = COUNTIF(status.all, LIVE) + COUNTIF(status.all, STORED) + COUNTIF(status.all, EXTRAPOLATED)
    listing.add(
        "Up to date",
        first_of(
            (
                original.equals(0),
                f"{COPY}. To try another design, save the whole workbook under another name.",
            ),
            (stale > 0, "STALE: an edit needs levtool. Save this file and run levtool size on it."),
            (
                COUNT(shown.sizes) < shown.expected,
                "An inserted stage is in the total, but shows no size. Fill the formulas down.",
            ),
            otherwise=OK,
        ),
    )
    listing.add(
        "Targets", IF(fine + stale < SUM(stages.used.all), "A stage cannot be sized: see its status.", OK)
    )
    listing.add("Feed and method", verdict(IF(checks.fault.equals(""), checks.feed_warning, checks.fault)))
    if rows:
        listing.add("Data", verdict(rows.fault))
        listing.add(
            "Order of the rows",
            IF(
                rows.unsorted > 0,
                "The rows on Data are unsorted. The sizes sort them, but look for a typing slip.",
                OK,
            ),
        )
    colour(sheet, top + 1, listing.row - 1, 1, [OK], [])

    heading = as_exported(stages, "Notes", "Notes on the design as it was exported, before the edits")
    sheet.put(listing.row + 1, 0, heading, "heading")
    by_hand = [f"{rule} {sum(each.size for each in solved):.4g}" for rule, solved in design.by_hand.items()]
    notes = [
        f"Method: {design.method}.",
        *[f"By hand the total is: {', '.join(by_hand)}."] * bool(by_hand),
        *map(without_advice, design.notes),
    ]
    for row, note in enumerate(notes, listing.row + 2):
        sheet.merge(row, 0, 9, "wrap")
        sheet.put(row, 0, note, "wrap")
        sheet.native.set_row(row, 15 * (1 + len(note) // 150))
