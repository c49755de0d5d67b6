"""The files in a class's folder. `whole` renders the class itself in the format of an extension."""

import re
from collections.abc import Callable, Iterable, Iterator

from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Assignment
from levtool.homework.overrides import COLUMNS, with_pending
from levtool.writers.course_systems import COURSE_SYSTEMS
from levtool.writers.delimited import csv_bytes
from levtool.writers.html import html_page
from levtool.writers.pages.homework import marking_page

FEEDBACK, SHEETS = "feedback", "sheets"
OVERRIDES = "overrides.csv"
# Windows' device names, a leading dot, and anything that is not plainly part of a name.
_UNSAFE = re.compile(r"^(?i:con|prn|aux|nul|com\d|lpt\d)(?=$|\.)|^\.|[^\w@.+-]")


def graded_class(book: Gradebook, whole: Callable[[str], bytes]) -> Iterator[tuple[str, bytes]]:
    yield "gradebook.xlsx", whole("xlsx")
    yield "gradebook.csv", whole("csv")
    yield "summary.html", whole("html")
    yield OVERRIDES, _overrides_csv(book)
    if book.roster and book.roster.system:
        yield f"{book.roster.system}.csv", COURSE_SYSTEMS[book.roster.system](book)
    for name, marking in zip(_file_names(each.id for each in book.students), book.students, strict=True):
        yield f"{FEEDBACK}/{name}.html", html_page(book.title or "Feedback", marking_page(marking))


def _overrides_csv(book: Gradebook) -> bytes:
    rows = with_pending(book.overrides, book.students)
    return csv_bytes([COLUMNS, *([row.id, row.answer, row.score, row.comment] for row in rows)])


def assigned_class(assignment: Assignment, whole: Callable[[str], bytes]) -> Iterator[tuple[str, bytes]]:
    from levtool.writers.autograder import autograder_zip
    from levtool.writers.handouts import handout_page, solution_page
    from levtool.writers.workbook.answer_sheet import answer_workbook

    students = assignment.students
    yield "key.xlsx", whole("xlsx")
    named = list(zip(_file_names(each.id for each in students), students, strict=True))
    for name, student in named:
        yield f"{SHEETS}/{name}.xlsx", answer_workbook(student)
    for name, student in named:
        yield f"handouts/{name}.html", handout_page(student, assignment.homework)
        yield f"solutions/{name}.html", solution_page(student, assignment.homework)
    yield "gradescope.zip", autograder_zip(assignment)


def _file_names(ids: Iterable[object]) -> Iterator[str]:
    """A safe and distinct file name for each id."""
    taken: set[str] = set()
    for student in ids:
        base = _UNSAFE.sub("_", str(student))[:80]
        name, suffix = base, ""
        while name.lower() in taken:
            suffix += f"-{len(taken)}"
            name = base + suffix
        taken.add(name.lower())
        yield name
