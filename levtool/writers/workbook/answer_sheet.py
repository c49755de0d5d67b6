"""A student's answer sheet."""

from collections.abc import Sequence

from levtool.formats import FORMAT, answer_sheet
from levtool.homework.homework import Variant
from levtool.homework.parts import PartKey
from levtool.homework.variants import written
from levtool.writers.pages.statement import given_to_all, given_to_one, marks_text, rate_tables
from levtool.writers.workbook.plain import write_table
from levtool.writers.workbook.sheets import Book, Listing, Sheet


def answer_workbook(student: Variant) -> bytes:
    """The student's problem, with a cell for each answer. Nothing in it is worked out."""
    parts, book = student.key.parts, Book()
    sheet = book.sheet("Answers")
    sheet.native.hide_gridlines(2)
    for column, width in enumerate([27, 16, 10, 56]):
        sheet.native.set_column(column, column, width)
    sheet.introduce(
        student.key.problem.title or "Reactor sizing",
        "Type your answers in the yellow cells. The rates are on the sheet Rates.",
    )
    listing = Listing(sheet, 3)
    listing.add(answer_sheet.STUDENT, student.id, "text")
    shared = given_to_all(parts)
    for label, text in shared.items():
        listing.add(label, text, "left")
    for part in parts:
        for label, text in given_to_one(part, shared).items():
            listing.add(f"{label} in part {part.name}", text, "left")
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
    for number, (users, columns) in enumerate(rate_tables(parts), 1):
        rates = book.sheet("Rates" if number == 1 else f"Rates{number}")
        if users:
            rates.put(0, 0, users, "heading")
        write_table(rates, 1 if users else 0, columns)
    return book.bytes()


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
