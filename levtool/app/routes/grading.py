"""The Grade view."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import levtool
from levtool.api.assignments import load_homework
from levtool.api.classes import ClassToMark, load_submissions
from levtool.api.page_gradebook import course_system_file, gradebook_shown, id_headers, problem_shown
from levtool.api.page_overrides import Outcome, Typed, graded_with, typed_rows
from levtool.api.progress import no_progress_bar
from levtool.api.table_sources import missing_tables
from levtool.app.questions import Answer, Download, Question
from levtool.app.uploads import Upload, as_one, only_upload, uploads
from levtool.app.wording import all_said, said
from levtool.errors import LevtoolError, unknown
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Homework
from levtool.homework.overrides import COLUMNS
from levtool.options.option import options_in
from levtool.options.shared import Options
from levtool.units.numbers import listing

_DOWNLOADS = {"zip": "marked.zip", "xlsx": "gradebook.xlsx", "csv": "gradebook.csv"}
_COURSE_SYSTEM = "system"


@dataclass
class _Grading:
    """One question, as far as it gets. `place` is the field whose input is being read."""

    question: Question
    place: str = "problem"
    homework: Homework | None = None
    submissions: Upload | None = None
    roster: Upload | None = None
    students: ClassToMark | None = None
    book: Gradebook | None = None
    outcomes: list[Outcome] = field(default_factory=list)

    def run(self) -> None:
        question = self.question
        homework = self.homework = self._homework()

        self.place = "submissions"
        handed_in = uploads(question, "submissions")
        if not handed_in:
            return
        self.submissions = as_one(handed_in)
        id_column = question.get("idColumn", str, "") or None
        read = load_submissions(self.submissions.opened(), id_column, no_progress_bar, question.files)
        self.students = ClassToMark(homework, read)

        self.place = "roster"
        self.roster = only_upload(question, "roster")
        roster = self.roster.opened() if self.roster else None
        self.students = self.students.with_roster(roster, id_column, question.files)

        self.place = "submissions"
        hints = question.get("hints", bool, False)
        self.book, self.outcomes = graded_with(self.students, _overrides(question), hints)

    def _homework(self) -> Homework:
        question = self.question
        options = question.options(options_in(Options))
        source, stages = question.source, question.texts("stages")
        missing = missing_tables(source, question.files)
        if missing:
            raise LevtoolError(f"{source} needs its table, {listing(missing)}. Drop that here too.")
        homework = load_homework(source, stages, None, options, question.files)
        if not homework.parts and not homework.problem.stages:
            raise LevtoolError(
                f"{source} names no reactors. Drop a problem file that does, or set them up in Size."
            )
        homework.key()  # which refuses a problem that cannot be solved
        tolerance = question.get("tolerance", str, "").strip()
        if not tolerance:
            return homework
        self.place = "tolerance"
        try:
            return load_homework(source, stages, tolerance, options, question.files)
        except LevtoolError as error:
            raise LevtoolError(str(error).partition("tolerance: ")[2] or str(error)) from None

    def id_headers(self) -> list[str]:
        if self.submissions is None:
            return []
        roster = self.roster.opened() if self.roster else None
        return id_headers(self.students, self.submissions.opened(), roster)


def _stamp(question: Question) -> str:
    """A digest of all that decides what is asked and who each id is. Overrides are kept under it."""
    body = question.body
    problem = [body.get(key) for key in ("files", "source", "options", "stages", "idColumn")]
    students = [sorted(question.get(key, list, []), key=str) for key in ("submissions", "roster")]
    return hashlib.sha256(json.dumps([problem, students], sort_keys=True).encode()).hexdigest()


def _overrides(question: Question) -> list[Typed]:
    """Only those that were entered for this very problem and class."""
    rows = question.get("overrides", dict, {}).get(_stamp(question), [])
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise LevtoolError('"overrides" in the request is not what this page sends. Reload the page.')
    return [{name: str(row.get(name, "")) for name in COLUMNS} for row in rows]


def _grade(question: Question) -> Answer:
    """A refusal is part of the answer, beside what was understood up to it."""
    grading = _Grading(question)
    answer: dict[str, Any] = {"stamp": _stamp(question), "problem": None, "book": None, "refusal": None}
    try:
        grading.run()
    except LevtoolError as error:
        answer["refusal"] = _refusal(str(error), grading.place)
    if grading.homework:
        answer["problem"] = problem_shown(grading.homework)
    if grading.book is not None:
        book = gradebook_shown(grading.book)
        answer["book"] = book | {"notes": all_said(book["notes"])}
    outcomes = [
        {"id": each.id, "answer": each.answer, "error": each.error and said(each.error)["text"]}
        for each in grading.outcomes
    ]
    return answer | {"idHeaders": grading.id_headers(), "outcomes": outcomes}


def _refusal(text: str, place: str) -> dict[str, Any]:
    refusal = said(text)
    if refusal["field"] == "id_column":
        return refusal
    return refusal | {"field": place}


def _download(question: Question) -> Answer:
    kind = question.get("format", str, "")
    if kind not in (*_DOWNLOADS, _COURSE_SYSTEM):
        raise unknown("a download", kind, [*_DOWNLOADS, _COURSE_SYSTEM])
    grading = _Grading(question)
    grading.run()
    if grading.book is None:
        raise LevtoolError("there are no submissions yet. Drop them on the page.")
    for outcome in grading.outcomes:
        if outcome.error:
            raise LevtoolError(
                f"an override of {outcome.id} cannot be applied, so nothing is downloaded. "
                "Correct it, or remove it."
            )
    if kind == _COURSE_SYSTEM:
        return Download(*course_system_file(grading.book))
    content = BytesIO()
    levtool.save(grading.book, content, format=kind)
    return Download(_DOWNLOADS[kind], content.getvalue())


def _read_overrides(question: Question) -> Answer:
    file = only_upload(question, "overrides")
    if file is None:
        raise LevtoolError("there is no file yet. Drop one on the page.")
    rows = typed_rows(file.opened())
    if not rows:
        raise LevtoolError(f"{file.name} has no score or comment filled in, so it changes nothing.")
    return {"rows": rows}


ROUTES: dict[str, Callable[[Question], Answer]] = {
    "grade": _grade,
    "grade-download": _download,
    "grade-overrides": _read_overrides,
}
