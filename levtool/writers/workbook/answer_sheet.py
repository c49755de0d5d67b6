"""A student's answer sheet."""

import textwrap
from collections.abc import Sequence

from levtool.formats import FORMAT, answer_sheet
from levtool.homework.homework import Variant
from levtool.homework.parts import PartKey
from levtool.homework.variants import written
from levtool.writers.pages.given_rates import GivenRates, rate_tables, without_a_table
from levtool.writers.pages.statement import given_to_all, given_to_one, marks_text
from levtool.writers.workbook.plain import write_table
from levtool.writers.workbook.sheets import Book, Listing, Sheet

_WIDTHS = (36, 16, 10, 56)  # of the columns, in characters
_LINE_HEIGHT = 15  # in points


def answer_workbook(student: Variant) -> bytes:
    """The student's problem, with a cell for each answer. Nothing in it is worked out."""
    parts, book = student.key.parts, Book()
    sheet = book.sheet("Answers")
    sheet.native.hide_gridlines(2)
    for column, width in enumerate(_WIDTHS):
        sheet.native.set_column(column, column, width)
    tables = rate_tables(parts)
    sheet.introduce(
        student.key.problem.title or "Reactor sizing",
        f"Type your answers in the yellow cells. {_where_the_rates_are(tables)}".strip(),
    )
    listing = Listing(sheet, 3)
    listing.add(answer_sheet.STUDENT, student.id, "text")
    shared = given_to_all(parts)
    for label, text in shared.items():
        _add_given(listing, label, text)
    for part in parts:
        for label, text in given_to_one(part, shared).items():
            _add_given(listing, f"{label} in part {part.name}", text)
    if sentence := without_a_table(parts):
        _add_given(listing, "Rates", sentence)
    below = _answer_cells(sheet, listing.row + 1, parts)
    footer: dict[str, str | int] = {
        answer_sheet.VARIANT: written(student.values),
        answer_sheet.VERSION: FORMAT,
        answer_sheet.DIGEST: student.digest,
    }
    for row, (label, value) in enumerate(footer.items(), below + 1):
        if value:
            sheet.put(row, 0, label, "grey")
            sheet.put(row, 1, value, "grey left")
    for number, rates in enumerate(tables, 1):
        _write_rates(book.sheet(_rates_sheet(number)), rates)
    return book.bytes()


def _rates_sheet(number: int) -> str:
    return "Rates" if number == 1 else f"Rates{number}"


def _where_the_rates_are(tables: Sequence[GivenRates]) -> str:
    if not tables:
        return ""
    if len(tables) > 1:
        return (
            f"The sheets Rates to {_rates_sheet(len(tables))} have rates, and say which stages they are for."
        )
    if tables[0].users:
        return "The sheet Rates has rates, and says which stages they are for."
    return "The rates are on the sheet Rates."


def _add_given(listing: Listing, label: str, value: str | float) -> None:
    """A long text is folded across the columns. Excel does not fit a row's height to merged cells."""
    sheet, row = listing.sheet, listing.row
    lines = textwrap.wrap(str(value), sum(_WIDTHS[1:]))
    if len(lines) == 1:
        listing.add(label, value, "left")
        return
    sheet.merge(row, 1, len(_WIDTHS) - 1, "left wrap")
    sheet.native.set_row(row, _LINE_HEIGHT * len(lines))
    sheet.put(row, 0, label, "wrap")
    sheet.put(row, 1, value, "left wrap")
    listing.row += 1


def _write_rates(sheet: Sheet, rates: GivenRates) -> None:
    row = 0
    for text, style in ((rates.users, "heading"), (rates.remark, "hint")):
        if text:
            sheet.put(row, 0, text, style)
            row += 1
    write_table(sheet, row, rates.columns)


def _answer_cells(sheet: Sheet, top: int, parts: Sequence[PartKey]) -> int:
    """Write the table of answers, and return the first row below it."""
    headers = [answer_sheet.NAME, answer_sheet.VALUE, answer_sheet.UNIT, "What is asked"]
    for column, title in enumerate(headers):
        sheet.put(top, column, title, "header")
    row = top + 1
    for part in parts:
        for question in part.questions:
            sheet.put(row, 0, question.name)
            sheet.put(row, 1, None, "input")
            sheet.put(row, 2, str(question.unit or ""), "input" if question.unit else "")
            sheet.put(row, 3, f"{question.wording} ({marks_text(question.marks)})", "indent")
            if part.key is None:
                message = "Choose one of the parts in the list."
                sheet.validate(row, row, 1, message, validate="list", source=list(part.smallest))
            row += 1
    return row
