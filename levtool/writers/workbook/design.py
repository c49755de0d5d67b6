"""The live workbook of a design, put together."""

from io import BytesIO

from levtool.curves.table import RATE
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.writers.workbook import results
from levtool.writers.workbook.chart import native_chart
from levtool.writers.workbook.checks import write_checks
from levtool.writers.workbook.copies import is_original
from levtool.writers.workbook.curve import LiveCurve
from levtool.writers.workbook.front import CHART_COLUMN, write_frame
from levtool.writers.workbook.inputs import write_data, write_settings, write_stage_inputs
from levtool.writers.workbook.rows import sorted_rows
from levtool.writers.workbook.sheets import Book, Listing, Sheet
from levtool.writers.workbook.stages import StageCells
from levtool.writers.workbook.verdicts import as_exported, write_verdicts
from levtool.writers.workbook.working import TOP, Heights, live_working, stored_working

# Beyond these the formulas would make the workbook slow to write and to open.
MOST_LIVE_ROWS, MOST_LIVE_STAGES, MOST_LIVE_POINTS = 200, 50, 3000
_HELPERS = {
    "Curve": "Sorts and averages the rows of Data, and fits the curve between them.",
    "Stages": "Follows each stage of Design, and keeps what it was at the export.",
    "Steps": "Cuts the stages into steps, from row to row.",
    "Edits": "Compares the inputs with what they were at the export.",
    "Lines": "The points that the chart draws.",
}
_NAMES = {"F_A0": "fa0", "C_A0": "ca0", "Flow_v0": "v0", "Epsilon": "epsilon"}


def design_workbook(design: Design, picture: bytes) -> bytes:
    book = Book()
    live, small = _can_be_live(design), len(design.problem.table.values) <= MOST_LIVE_ROWS
    front, data_sheet, working, plot = map(book.sheet, ("Design", "Data", "Working", "Plot"))
    helpers = {
        name: _helper(book, name) for name in _HELPERS if {"Curve": small, "Steps": live}.get(name, True)
    }

    write_frame(front, design)
    settings = write_settings(front, design)
    inputs = write_stage_inputs(front, design, settings)
    data = write_data(data_sheet, design, settings)
    checks = write_checks(helpers["Edits"], design, settings, data)
    rows = curve = sums = None
    if small:
        listing = Listing(helpers["Curve"], 3)
        rows = sorted_rows(helpers["Curve"], design, data, settings, listing)
        curve = LiveCurve(rows, design.method.interp, listing) if live else None
    stages = StageCells(helpers["Stages"], design, inputs, settings, checks, curve)
    heights = Heights(design, checks.scale, settings.cells["epsilon"])

    how = "The points are Gauss points." if live and not design.method.by_hand else ""
    when = "" if live else "These are stored values, from the export."
    working.introduce(
        "Working",
        f"Method: {design.method}. {how}{when}",
        "A stage's size is the sum of its products, each a height times a weight. Hidden sheets feed it.",
    )
    working.native.freeze_panes(TOP + 1, 0)
    working.native.repeat_rows(TOP)
    working.native.set_portrait()
    data_sheet.native.set_portrait()
    if curve:
        sums = live_working(working, helpers["Steps"], stages, curve, heights)
    else:
        stored_working(working, design, heights.title)
    sizes = results.stage_sizes(stages, sums)
    original = is_original(front, stages.listing, settings, inputs)
    shown = results.write_results(front, design, settings, stages, sizes, sums, original)
    unit = settings.cells["unit"]
    write_verdicts(front, shown, design, checks, stages, rows, original, unit)
    front.native.insert_chart(
        0,
        CHART_COLUMN,
        native_chart(helpers["Lines"], stages, sizes, curve, heights, unit),
        {"x_offset": 14, "y_offset": 4, "object_position": 2},
    )
    for name, key in _NAMES.items():
        book.name(name, settings.cells[key])

    plot.native.hide_gridlines(2)
    plot.native.fit_to_pages(1, 1)
    plot.put(
        0,
        0,
        as_exported(
            stages,
            "The design as exported.",
            "STALE: this picture is from before the edits. The chart on Design is live.",
        ),
        "heading",
    )
    plot.native.insert_image(
        2, 0, "levenspiel.png", {"image_data": BytesIO(picture), "description": "Levenspiel plot"}
    )
    return book.bytes()


# The kinds whose design equations the workbook restates. Any other is exported as a stored value.
_WITH_FORMULAS = ("cstr", "pfr", "pbr", "batch")


def _can_be_live(design: Design) -> bool:
    method, table, count = design.method, design.problem.table, len(design.stages)
    interps = ("auto", "linear", "linear-rate") if method.by_hand else ("auto", "linear")
    sized = (
        len(table.values) <= MOST_LIVE_ROWS
        and count <= MOST_LIVE_STAGES
        and (method.points or 0) * (count + 5) <= MOST_LIVE_POINTS
    )
    scalable = table.quantity == RATE or design.basis.measure is not TIME
    known = all(each.kind in _WITH_FORMULAS for stage in design.stages for each in stage.reactors())
    return known and method.interp in interps and sized and scalable and len(design.basis.curve.rows.x) > 1


def _helper(book: Book, name: str) -> Sheet:
    sheet = book.sheet(name)
    sheet.introduce(name, f"{_HELPERS[name]} There is nothing to edit here.")
    sheet.native.hide()
    sheet.native.set_column(0, 0, 30)
    sheet.native.set_column(1, 1, 14)
    return sheet
