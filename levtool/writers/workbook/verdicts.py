"""The headline result, the checks and the notes on the Design sheet."""

from levtool.messages import Message
from levtool.reactors.design import Design
from levtool.writers.pages.advice import without_advice
from levtool.writers.workbook.checks import STALE
from levtool.writers.workbook.formulas import (
    COUNT,
    COUNTIF,
    IF,
    ISNUMBER,
    SUM,
    Cells,
    Formula,
    first_of,
)
from levtool.writers.workbook.front import EXPORT_AGAIN, HEADLINE_TOP, METHOD_COLUMN, write_heading
from levtool.writers.workbook.machinery import Machinery
from levtool.writers.workbook.results import COPY, Shown, colour
from levtool.writers.workbook.sheets import Listing, Sheet
from levtool.writers.workbook.stages import StageCells

OK = "OK"
_ALL_OK = "The checks below are all OK."
_STALE_ADVICE = f"STALE: an edit needs levtool. Save this file, run {EXPORT_AGAIN}, and open the new file."
_BY_HAND = (
    "Trapezoid and Simpson are what those rules give by hand: on the rows, with straight lines between them."
)
_NOTE_WIDTH = 165  # characters in a line


def as_exported(stages: StageCells, unedited: str, edited: str) -> Formula:
    return IF(stages.pristine.equals(1), unedited, edited)


def write_verdicts(
    sheet: Sheet, shown: Shown, design: Design, machinery: Machinery, original: Formula
) -> None:
    checks, stages, rows = machinery.checks, machinery.stages, machinery.rows

    def verdict(message: Formula) -> Formula:
        return IF(message.equals(""), OK, message)

    top, status = shown.total_row + 2, shown.status
    write_heading(sheet, top, 0, shown.status_column, "Checks")
    listing = Listing(sheet, top + 1)
    for row in range(top + 1, top + (6 if rows else 4)):
        sheet.merge(row, 1, shown.status_column)
    stale = COUNTIF(status.all, STALE)
    fine = COUNT(machinery.sizes.all)
    listing.add(
        "Up to date",
        first_of(
            (
                original.equals(0),
                f"{COPY}. To try another design, save the whole workbook under another name.",
            ),
            (stale > 0, _STALE_ADVICE),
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
    listing.add("Feed and method", verdict(checks.remark))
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
    _write_headline(sheet, design, shown.total, machinery.unit, sheet.cells(top + 1, listing.row - 1, 1))
    _write_notes(sheet, listing.row + 1, shown.status_column, design, machinery)


def _write_headline(sheet: Sheet, design: Design, total: Formula, unit: Formula, verdicts: Cells) -> None:
    """The total in large type, and whether to trust it."""
    last, row = METHOD_COLUMN + 1, HEADLINE_TOP + 1
    write_heading(sheet, HEADLINE_TOP, 0, last, "Result")
    sheet.put(row, 0, f"Total {design.basis.measure.name.lower()}", "band middle")
    sheet.merge(row, 1, 2, "band")
    sheet.put(row, 1, total, "headline band middle rounded")
    sheet.merge(row, 3, last, "band")
    sheet.put(row, 3, IF(ISNUMBER(total), unit & "", ""), "headline band middle indent")
    all_ok = COUNTIF(verdicts, OK).equals(len(verdicts.value))
    sheet.merge(row + 1, 0, last)
    sheet.put(row + 1, 0, IF(all_ok, _ALL_OK, "Something needs attention: see the checks below."), "hint")
    colour(sheet, row + 1, row + 1, 0, [_ALL_OK], [])


def _write_notes(sheet: Sheet, top: int, last_column: int, design: Design, machinery: Machinery) -> None:
    heading = as_exported(
        machinery.stages, "Notes", "Notes on the design as it was exported, before the edits"
    )
    sheet.merge(top, 0, last_column, "ruled")
    sheet.put(top, 0, heading, "heading ruled")
    notes = [f"Method: {design.method_text}.", *map(without_advice, design.notes)]
    if machinery.by_hand and not design.problem.table.follows_law:
        notes.insert(1, _BY_HAND)
    for row, note in enumerate(notes, top + 1):
        style = "wrap caution" if Message(note).is_warning else "wrap"
        sheet.merge(row, 0, last_column, style)
        sheet.put_typeset(row, 0, note, style)
        sheet.native.set_row(row, 2 + 15 * (1 + len(note) // _NOTE_WIDTH))
