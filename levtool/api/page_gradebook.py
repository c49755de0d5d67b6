"""A problem and its gradebook as the page shows them, with every number already written out."""

from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any

from levtool.api.classes import ClassToMark
from levtool.api.opening import open_file
from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Homework
from levtool.homework.marking import Answer, Marking
from levtool.homework.parts import HomeworkKey
from levtool.homework.scheme import INSTRUCTOR, UNREADABLE
from levtool.readers.classroom.roster import roster_headers
from levtool.readers.classroom.submissions import id_headers_in
from levtool.units.numbers import figures
from levtool.writers.course_systems import COURSE_SYSTEMS
from levtool.writers.pages import Table
from levtool.writers.pages.advice import without_advice
from levtool.writers.pages.homework import problem_lines, summary_tables


def problem_shown(homework: Homework) -> dict[str, Any]:
    key = homework.key()
    lines = _lines(key)
    lines.append(["Marks", ", ".join(f"{each.name}: {figures(each.marks)}" for each in key.questions)])
    demanded = dict.fromkeys(str(part.scheme.demanded) for part in key.parts if part.scheme.demanded)
    if demanded:
        lines.append(["Demanded", "; ".join(demanded)])
    return {"title": homework.title, "lines": lines, "varies": homework.vary is not None}


def gradebook_shown(book: Gradebook) -> dict[str, Any]:
    # The review ends in each student's remarks, in order, and the notes end in the review.
    about_the_class = len(book.review) - sum(len(each.remarks) for each in book.students)
    students = []
    line = about_the_class
    for index, marking in enumerate(book.students):
        review = book.review[line : line + len(marking.remarks)]
        students.append({"index": index, **_student(marking, review)})
        line += len(marking.remarks)
    return {
        "caption": book.caption(),
        "tables": [_table(table) for table in summary_tables(book)],
        "review": [without_advice(text) for text in book.review[:about_the_class]],
        "notes": book.notes[: len(book.notes) - len(book.review)],
        "students": students,
        "system": book.roster.system if book.roster else None,
    }


def course_system_file(book: Gradebook) -> tuple[str, bytes]:
    """The name and the content of the filled-in Canvas gradebook or Moodle worksheet."""
    if book.roster is None or book.roster.system is None:
        raise LevtoolError("the roster is no Canvas gradebook or Moodle worksheet that can be filled in.")
    return f"{book.roster.system}.csv", COURSE_SYSTEMS[book.roster.system](book)


def id_headers(students: ClassToMark | None, submissions: IO[bytes], roster: IO[bytes] | None) -> list[str]:
    """The headers that `id_column` may name. `students` is None if the submissions could not be read."""
    headers: list[str] = []
    with suppress(LevtoolError):  # grading has reported it
        headers += students.handed_in.headers if students else id_headers_in(open_file(submissions, {}))
        if roster is not None:
            headers += roster_headers(open_file(roster, {}))
    return list(dict.fromkeys(headers))


def _lines(key: HomeworkKey) -> list[list[str]]:
    return [[label, text] for label, text in problem_lines(key).items() if text]


def _table(table: Table) -> dict[str, Any]:
    return {"headers": table.headers, "rows": table.rows, "align": table.align}


def _student(marking: Marking, review: Sequence[str]) -> dict[str, Any]:
    """A line of the review reads "id (file or row): remark"."""
    source = ""
    if review:
        who = review[0].removesuffix(f": {marking.remarks[0]}")
        source = who.removeprefix(str(marking.id)).removeprefix(" (").removesuffix(")")
    is_set = marking.adjusted is not None or any(each.verdict == INSTRUCTOR for each in marking.answers)
    return {
        "id": marking.id,
        "source": source,
        "lines": _lines(marking.key),
        "score": figures(marking.score),
        "most": figures(marking.max_score),
        "isPending": bool(marking.pending),
        "isTotalSet": marking.adjusted is not None,
        "isOverridden": is_set or bool(marking.comment),
        "remarks": marking.remarks,
        "notes": [without_advice(note) for note in marking.notes],
        "answers": [_answer(each) for each in marking.answers],
    }


def _answer(answer: Answer) -> dict[str, Any]:
    return {
        "name": answer.name,
        "text": answer.text,
        "verdict": answer.verdict,
        "feedback": answer.feedback,
        "score": "?" if answer.verdict == UNREADABLE else figures(answer.score),
        "most": figures(answer.max_score),
    }
