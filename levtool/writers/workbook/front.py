"""The frame of the Design sheet: where its parts lie, how large they are, and how it prints.

    title, hint      |
    feed, method     |  chart
    result           |
    the stages: their inputs, then their results
    checks, notes

Rows and columns count from 0.
"""

from levtool.formats import workbook as layout
from levtool.formats.law import settings_of
from levtool.reactors.design import Design
from levtool.writers.workbook.formulas import Term
from levtool.writers.workbook.sheets import Sheet

TITLE_ROW = 2
HIDDEN_ROW = 3  # for the format's version and the guards, which must travel with the sheet
SETTINGS_TOP = 4
HEADLINE_TOP = 12
STAGES_TOP = 16
METHOD_COLUMN = 4
CHART_COLUMN = 6
CHART_PIXELS = {"width": 730, "height": 444}

EXPORT_AGAIN = "levtool size FILE -o NEW.xlsx"  # without -o, levtool only prints

_WIDTHS = (19, 14, 11, 12, 20, 12)  # of the columns left of the chart, in characters
_ROW_HEIGHT, _HEADING_HEIGHT = 21, 29  # in points
_MOST_STAGES_ON_A_PAGE = 25


def write_frame(sheet: Sheet, design: Design) -> None:
    others = "Law" if settings_of(design.problem.table) else "Data"
    sheet.introduce(
        "Reactor design", f"Edit the yellow cells, here and on {others}. levtool size reads them back."
    )
    sheet.put(HIDDEN_ROW, 0, layout.VERSION)
    sheet.put(HIDDEN_ROW, 1, layout.FORMAT)

    native = sheet.native
    native.hide_gridlines(2)
    for column, width in enumerate(_WIDTHS):
        native.set_column(column, column, width)
    for row in range(STAGES_TOP):
        is_heading = row in (0, SETTINGS_TOP, HEADLINE_TOP, HEADLINE_TOP + 1)
        native.set_row(row, _HEADING_HEIGHT if is_heading else _ROW_HEIGHT)
    native.set_row(HIDDEN_ROW, None, None, {"hidden": True})

    native.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.6)
    native.center_horizontally()
    if len(design.stages) <= _MOST_STAGES_ON_A_PAGE:
        native.fit_to_pages(1, 1)


def write_heading(sheet: Sheet, row: int, first: int, last: int, title: Term) -> None:
    """A heading with a line under it, from the column `first` to `last`."""
    sheet.put(row, first, title, "heading ruled")
    for column in range(first + 1, last + 1):
        sheet.put(row, column, None, "ruled")
