"""Workbooks of plain values: any result's table, and a student's answer sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from levtool.formats import FORMAT, answer_sheet
from levtool.homework.homework import Variant
from levtool.homework.key import Question
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text
from levtool.writers.design_page import inputs_of
from levtool.writers.workbook.sheets import Book, Listing, Sheet


def table_workbook(
    tables: Mapping[str, Mapping[str, Any]], notes: Sequence[str], remarks: Sequence[str] = ()
) -> bytes:
    """A sheet for each table, with `remarks` above the first, and a sheet of notes."""
    book = Book()
    for name, columns in tables.items():
        sheet = book.sheet(name)
        for row, remark in enumerate(remarks):
            sheet.put(row, 0, f"# {remark}", "grey")
        _table(sheet, len(remarks) + bool(remarks), columns)
    if notes:
        sheet = book.sheet("Notes")
        sheet.native.set_column(0, 0, 120)
        for row, note in enumerate(notes):
            sheet.put(row, 0, note, "wrap")
    return book.bytes()


def _table(sheet: Sheet, top: int, columns: Mapping[str, Any]) -> None:
    for column, (title, values) in enumerate(columns.items()):
        cells = values.tolist() if hasattr(values, "tolist") else list(values)
        sheet.put(top, column, title, "header")
        longest = max(
            (len(cell) if isinstance(cell, str) else 9 for cell in cells[:500] if cell is not None), default=0
        )
        sheet.native.set_column(column, column, min(max(longest, len(title)) + 3, 70))
        for row, cell in enumerate(cells, top + 1):
            sheet.put(
                row, column, cell, ("text wrap" if longest > 67 else "text") if isinstance(cell, str) else ""
            )
    sheet.native.freeze_panes(top + 1, 0)
    sheet.native.repeat_rows(top)


def answer_workbook(student: Variant) -> bytes:
    """The student's problem, with a cell for each answer. Nothing in it is worked out."""
    key = student.key
    problem, book = key.problem, Book()
    sheet = book.sheet("Answers")
    sheet.native.hide_gridlines(2)
    for column, width in enumerate([27, 16, 10, 50]):
        sheet.native.set_column(column, column, width)
    sheet.introduce(
        problem.title or "Reactor sizing",
        "Type your answers in the yellow cells. The rates are on the sheet Rates.",
    )
    listing = Listing(sheet, 3)
    listing.add(answer_sheet.STUDENT, student.id, "text")
    given = {
        "Feed": inputs_of(problem, key.plant).lines["Feed"],
        "Conversion at the inlet": problem.x_in,
        "Bulk density": problem.bulk_density and str(problem.bulk_density),
        "Method to use": key.scheme.demanded and key.scheme.demanded.rule_name,
    }
    given |= {f"Stage {number}": _stated(stage) for number, stage in enumerate(key.stages, 1)}
    for label, text in given.items():
        if text:
            listing.add(label, text, "left")
    top = listing.row + 1
    for column, title in enumerate(
        [answer_sheet.NAME, answer_sheet.VALUE, answer_sheet.UNIT, "What is asked"]
    ):
        sheet.put(top, column, title, "header")
    for row, question in enumerate(key.questions, top + 1):
        sheet.put(row, 0, question.name)
        sheet.put(row, 1, None, "input")
        sheet.put(row, 2, str(question.unit or ""), "input" if question.unit else "")
        sheet.put(row, 3, _asked(question, key.plant.measure.name), "indent")
    sheet.put(top + len(key.questions) + 2, 0, answer_sheet.VERSION, "grey")
    sheet.put(top + len(key.questions) + 2, 1, FORMAT, "grey left")
    _table(book.sheet("Rates"), 0, problem.table.columns())
    return book.bytes()


def _stated(stage: SizedStage) -> str:
    asked = stage.asked
    if asked.branches:
        return f"Parallel branches whose outlets match: {asked}"
    options = "".join(f", {name} = {value}" for name, value in asked.options().items() if name != "n")
    tank = f", tank {stage.place + 1} of {asked.n} equal ones" * (asked.n > 1)
    if asked.conversion is None:
        return f"{stage.label} of size {asked.size}{tank}{options}"
    return (
        f"{stage.label}{tank}{options}, "
        + "together " * (asked.n > 1)
        + f"to X = {conversion_text(asked.conversion)}"
    )


def _asked(question: Question, measure: str) -> str:
    marks = f"{question.marks:g} mark{'s' * (question.marks != 1)}"
    if question.stage is None:
        return f"Total {measure.lower()} ({marks})"
    return f"{'Conversion after' if question.conversion else f'{measure} of'} stage {question.stage + 1} ({marks})"
