"""The live workbook of a design, put together."""

from io import BytesIO

from levtool.formats.law import settings_of
from levtool.reactors.design import Design
from levtool.writers.workbook.chart import native_chart
from levtool.writers.workbook.copies import is_original
from levtool.writers.workbook.front import CHART_COLUMN, write_frame
from levtool.writers.workbook.inputs import write_data, write_settings, write_stage_inputs
from levtool.writers.workbook.law import write_law
from levtool.writers.workbook.machinery import Machinery, helper_sheet, write_machinery
from levtool.writers.workbook.results import write_results
from levtool.writers.workbook.sheets import Book, Sheet
from levtool.writers.workbook.verdicts import as_exported, write_verdicts

_NAMES = {"F_A0": "fa0", "C_A0": "ca0", "Flow_v0": "v0", "Epsilon": "epsilon"}


def design_workbook(design: Design, picture: bytes) -> bytes:
    book = Book()
    front = book.sheet("Design")
    law_sheet = book.sheet("Law") if settings_of(design.problem.table) else None
    data_sheet, working, plot = map(book.sheet, ("Data", "Working", "Plot"))
    write_frame(front, design)
    settings = write_settings(front, design)
    if law_sheet:
        settings.fixed.extend(write_law(law_sheet, design))
    inputs = write_stage_inputs(front, design, settings)
    data = write_data(data_sheet, design, settings)
    data_sheet.native.set_portrait()
    for name, key in _NAMES.items():
        book.name(name, settings.cells[key])

    machinery = write_machinery(working, design, settings, inputs, data)
    original = is_original(front, machinery.stages.listing, settings, inputs)
    shown = write_results(front, design, settings, machinery, original)
    write_verdicts(front, shown, design, machinery, original)
    chart = native_chart(helper_sheet(book, "Lines", charted=True), design, machinery)
    front.native.insert_chart(0, CHART_COLUMN, chart, {"x_offset": 14, "y_offset": 4, "object_position": 2})
    _write_plot(plot, picture, machinery)
    return book.bytes()


def _write_plot(sheet: Sheet, picture: bytes, machinery: Machinery) -> None:
    sheet.native.hide_gridlines(2)
    sheet.native.fit_to_pages(1, 1)
    stale = "STALE: this picture is from before the edits. The chart on Design is live."
    sheet.put(0, 0, as_exported(machinery.stages, "The design as exported.", stale), "heading")
    sheet.native.insert_image(
        2, 0, "levenspiel.png", {"image_data": BytesIO(picture), "description": "Levenspiel plot"}
    )
