"""A student's answer sheet."""

from levtool.formats import FORMAT, answer_sheet
from levtool.homework.answer_key import AnswerKey, Question
from levtool.homework.homework import Variant
from levtool.homework.variants import written
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text
from levtool.writers.pages.sizing import inputs_of
from levtool.writers.workbook.plain import write_table
from levtool.writers.workbook.sheets import Book, Listing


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
    for label, text in _given(key).items():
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
        sheet.put(row, 3, _asked(question, key.basis.measure.name), "indent")
    footer: dict[str, str | int] = {
        answer_sheet.VARIANT: written(student.values),
        answer_sheet.VERSION: FORMAT,
    }
    for row, (label, value) in enumerate(footer.items(), top + len(key.questions) + 2):
        if value:
            sheet.put(row, 0, label, "grey")
            sheet.put(row, 1, value, "grey left")
    write_table(book.sheet("Rates"), 0, problem.table.columns())
    return book.bytes()


def _given(key: AnswerKey) -> dict[str, str | float]:
    """What the problem states, by its label."""
    problem = key.problem
    given: dict[str, str | float] = {}
    feed = inputs_of(problem, key.basis).lines["Feed"]
    if feed:
        given["Feed"] = feed
    if problem.x_in:
        given["Conversion at the inlet"] = problem.x_in
    if problem.bulk_density:
        given["Bulk density"] = str(problem.bulk_density)
    if key.scheme.demanded:
        given["Method to use"] = key.scheme.demanded.rule_name
    for number, stage in enumerate(key.stages, 1):
        given[f"Stage {number}"] = _stated(stage)
    return given


def _stated(stage: SizedStage) -> str:
    asked = stage.asked
    if asked.branches:
        return f"Parallel branches whose outlets match: {asked}"
    words = [f"{stage.label} of size {asked.size}" if asked.conversion is None else stage.label]
    if asked.n > 1:
        words.append(f"tank {stage.place + 1} of {asked.n} equal ones")
    words += [f"{name} = {value}" for name, value in asked.options().items() if name != "n"]
    if asked.conversion is not None:
        target = f"to X = {conversion_text(asked.conversion)}"
        words.append(f"together {target}" if asked.n > 1 else target)
    return ", ".join(words)


def _asked(question: Question, measure: str) -> str:
    marks = "1 mark" if question.marks == 1 else f"{question.marks:g} marks"
    if question.stage_index is None:
        return f"Total {measure.lower()} ({marks})"
    if question.is_conversion:
        return f"Conversion after stage {question.stage_index + 1} ({marks})"
    return f"{measure} of stage {question.stage_index + 1} ({marks})"
