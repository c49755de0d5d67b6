"""Marked homework, a class's results and a worked example, set out for a reader."""

from collections.abc import Iterator

from levtool.homework.example import Example
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Assignment
from levtool.homework.marking import Answer, Marking
from levtool.homework.parts import HomeworkKey, PartKey
from levtool.homework.scheme import CREDIT, INSTRUCTOR, UNREADABLE
from levtool.homework.slips import SLIPS
from levtool.units.numbers import figures
from levtool.writers.pages import Facts, Heading, Notes, Part, Table, Verbatim
from levtool.writers.pages.stage_words import feed_in_words, stages_in_a_line

_MOST_STUDENTS = 40
_MOST_SLIPS = 10


def problem_lines(key: HomeworkKey) -> dict[str, str | None]:
    """What one variant gives the student, by label."""
    if key.has_parts:
        return {f"Part {part.name}": _part_in_words(part) for part in key.parts}
    [(_, only)] = key.sized()
    return {"Feed": feed_in_words(only), "Stages": stages_in_a_line(only)}


def marking_page(marking: Marking) -> Iterator[Part]:
    yield Facts({"Student": marking.id, **problem_lines(marking.key)})
    rows = []
    for answer in marking.answers:
        earned = "?" if answer.verdict == UNREADABLE else figures(answer.score)
        marks = f"{earned} of {figures(answer.max_score)}"
        rows.append([answer.name, Verbatim(answer.text[:60]), _verdict(answer.verdict), marks])
    score = f"{_score(marking)} of {figures(marking.max_score)}"
    set_by = "" if marking.adjusted is None else _verdict(INSTRUCTOR)
    yield Table(["Answer", "Yours", "Verdict", "Marks"], rows, "lllr", ["Score", "", set_by, score])
    own_words = [answer.feedback for answer in marking.answers if answer.verdict == INSTRUCTOR]
    yield Notes(list(map(_feedback, marking.answers)), "Feedback", list(filter(None, own_words)))
    if marking.comment:
        yield Notes([marking.comment], "From your instructor", [marking.comment])
    yield Notes(marking.notes)


def _part_in_words(part: PartKey) -> str:
    if part.key is None:
        return part.questions[0].wording
    stages, feed = stages_in_a_line(part.key), feed_in_words(part.key)
    return f"{stages}. Feed: {feed}" if feed else stages


def _verdict(verdict: str) -> str:
    if verdict == INSTRUCTOR:
        return "set by the instructor"
    return verdict.replace("_", " ")


def _feedback(answer: Answer) -> str:
    if answer.verdict == INSTRUCTOR:
        return f"{answer.name}, from your instructor: {answer.feedback}"
    return f"{answer.name}: {answer.feedback}"


def _score(marking: Marking) -> str:
    if marking.pending:
        return f"{figures(marking.score)} + ?"
    return figures(marking.score)


def _cell(value: str | float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    return figures(value)


def summary_tables(book: Gradebook) -> Iterator[Table]:
    yield _parts_table(book)
    slips = book.slips()[:_MOST_SLIPS]
    if slips:
        rows = [[f"{SLIPS[slip].title} ({slip})", name, str(count)] for slip, name, count in slips]
        yield Table(["Commonest slips", "Part", "Students"], rows, "llr")


def gradebook_page(book: Gradebook) -> Iterator[Part]:
    yield book.caption()
    yield from summary_tables(book)
    if len(book.students) <= _MOST_STUDENTS:
        yield Table(["Student", "Score"], [[Verbatim(each.id), _score(each)] for each in book.students], "lr")
    ids = tuple(str(each.id) for each in book.students)
    # A line about a student opens with the id, and the file that was handed in.
    who = [line.partition(": ")[0] for line in book.review if line.startswith(ids) and ": " in line]
    yield Notes(book.review, "To review", [*ids, *who])
    yield Notes(book.notes[: len(book.notes) - len(book.review)])


def _parts_table(book: Gradebook) -> Table:
    """A row for each answer, with a column for each verdict that anyone got."""
    parts = book.parts()
    verdicts = [
        each for each in [*CREDIT, UNREADABLE, INSTRUCTOR] if any(part.verdicts[each] for part in parts)
    ]
    rows = []
    for part in parts:
        mean = "" if part.mean is None else figures(part.mean, 3)
        counts = [str(part.verdicts[verdict]) for verdict in verdicts]
        rows.append([part.name, figures(part.marks), mean, *counts])
    headers = ["Part", "Marks", "Mean", *(verdict.replace("_", " ") for verdict in verdicts)]
    return Table(headers, rows, "l" + "r" * (len(headers) - 1))


def assignment_page(assignment: Assignment) -> Iterator[Part]:
    columns = assignment.columns()
    rows = [[Verbatim(student), *map(_cell, row)] for student, *row in zip(*columns.values(), strict=True)]
    yield Table(list(columns), rows[:_MOST_STUDENTS], "l" + "r" * (len(columns) - 1))
    if len(rows) > _MOST_STUDENTS:
        yield f"These are the first {_MOST_STUDENTS} of {len(rows):,} students; the key has them all."
    yield Notes(assignment.notes)


def example_page(example: Example) -> Iterator[Part]:
    yield Heading(Verbatim(example.title))
    yield Facts({"Source": example.source, "Method": example.method})
    columns = example.columns()
    rows = [list(map(_cell, row)) for row in zip(*columns.values(), strict=True)]
    yield Table(list(columns), rows, "l" + "r" * (len(columns) - 1))
    yield Notes(example.notes)
