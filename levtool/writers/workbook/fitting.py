"""The workbook of a fitted law. It holds values, since no formula can repeat the fit."""

from io import BytesIO

from levtool.lab.fitting.result import LawFit
from levtool.writers.fit_report import RESIDUALS_EXPLAINED
from levtool.writers.fit_tables import ranking_columns, residual_columns, run_columns
from levtool.writers.pages.advice import without_advice
from levtool.writers.pages.fitting import fit_facts, unit_of
from levtool.writers.workbook.plain import write_table
from levtool.writers.workbook.sheets import Book, Sheet

_HEADERS = ("Parameter", "Value", "Standard error", "95% low", "95% high", "Unit")
_SIDES = ("left", "right", "right", "right", "right", "indent")
_WIDTHS = (14, 16, 16, 16, 16, 36)  # in characters
_LINE_HEIGHT = 15  # in points
_PLOT_PIXELS = 900


def fit_workbook(fit: LawFit, picture: bytes) -> bytes:
    book = Book()
    _write_parameters(book.sheet("Parameters"), fit)
    if fit.ranking:
        write_table(book.sheet("Ranking"), 0, ranking_columns(fit), _style_of)
    write_table(book.sheet("Runs"), 0, run_columns(fit), _style_of)
    write_table(book.sheet("Residuals"), 0, residual_columns(fit), _style_of)
    plot = book.sheet("Plot").native
    plot.hide_gridlines(2)
    plot.fit_to_pages(1, 1)
    # Columns are as wide as the reader's font makes them, so a picture across several would be stretched.
    plot.set_column_pixels(0, 0, _PLOT_PIXELS)
    plot.insert_image(0, 0, "fit.png", {"image_data": BytesIO(picture), "description": "The fitted law"})
    return book.bytes()


def _style_of(title: str) -> str:
    """What was computed is shown rounded. What was measured stays as it is."""
    if title.endswith("(sd)") or title == "AICc":
        return "hundredths"
    if title.startswith("Fitted"):
        return "estimate"
    if title == "Weight":
        return "percent"
    return ""


def _write_parameters(sheet: Sheet, fit: LawFit) -> None:
    sheet.native.hide_gridlines(2)
    for column, width in enumerate(_WIDTHS):
        sheet.native.set_column(column, column, width)
    sheet.introduce(
        "Fitted rate law", "These are values: a change to the other sheets does not refit the law."
    )
    row = 3
    for label, text in fit_facts(fit).lines.items():
        if text:
            sheet.put(row, 0, label, "strong wrap")
            _write_paragraph(sheet, row, 1, text)
            row += 1
    row += 1
    for column, header in enumerate(_HEADERS):
        sheet.put(row, column, header, f"header {_SIDES[column]}")
    for name, parameter in fit.parameters.items():
        row += 1
        se = "fixed" if parameter.fixed else parameter.se
        sheet.put(row, 0, name, "text lined")
        for column, number in enumerate((parameter.value, se, parameter.low, parameter.high), 1):
            sheet.put(row, column, number, "estimate right lined")
        sheet.put(row, 5, unit_of(parameter), "text indent lined")
    row += 2
    sheet.put(row, 0, "Notes", "heading")
    for note in (*fit.notes, RESIDUALS_EXPLAINED):
        row += 1
        _write_paragraph(sheet, row, 0, without_advice(note))


def _write_paragraph(sheet: Sheet, row: int, column: int, text: str) -> None:
    """Text from `column` to the table's right edge. A merged cell does not grow to fit by itself."""
    sheet.merge(row, column, len(_WIDTHS) - 1, "wrap")
    sheet.put(row, column, text, "text wrap")
    lines = 1 + len(text) // sum(_WIDTHS[column:])
    sheet.native.set_row(row, _LINE_HEIGHT * lines + 2)
