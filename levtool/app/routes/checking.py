"""The Check view: a problem's statement, and the verdicts on one student's answers."""

from collections.abc import Callable
from functools import partial

import levtool
from levtool.api.page_checking import stages_to_check, statement, verdicts
from levtool.app.questions import Answer, Question
from levtool.app.wording import all_said
from levtool.options.option import options_in
from levtool.options.shared import Options

_OPTIONS = options_in(Options)


def state(question: Question) -> Answer:
    options = question.options(_OPTIONS)
    return statement(question.source, _stages(question), _student(question), options, question.files)


def check(question: Question) -> Answer:
    """The `answers` are typed, by name, unless `sheet` names a file of them among the files."""
    typed = {name: str(text) for name, text in question.get("answers", dict, {}).items()}
    sheet, student = question.get("sheet", str, ""), _student(question)
    marked = partial(
        levtool.check,
        question.source,
        _stages(question),
        answers=sheet or typed,
        hints=question.get("hints", bool, False),
        files=question.files,
        **question.options(_OPTIONS),
    )
    # A sheet that names its student goes by that name, since the field may still hold the last one's.
    marking = marked(student=None if sheet else student)
    if student and marking.id is None:
        marking = marked(student=student)
    return verdicts(marking) | {"notes": all_said(marking.notes)}


def _stages(question: Question) -> list[str]:
    return stages_to_check(
        question.source, question.texts("stages"), question.options(_OPTIONS), question.files
    )


def _student(question: Question) -> str | None:
    return question.get("student", str, "").strip() or None


ROUTES: dict[str, Callable[[Question], Answer]] = {"statement": state, "check": check}
