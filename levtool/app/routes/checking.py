"""The Check view: a problem's statement, and the verdicts on one student's answers."""

from collections.abc import Callable

import levtool
from levtool.api.page_checking import statement, verdicts
from levtool.app.questions import Answer, Question
from levtool.app.wording import all_said
from levtool.options.option import options_in
from levtool.options.shared import Options

_OPTIONS = options_in(Options)


def state(question: Question) -> Answer:
    options = question.options(_OPTIONS)
    return statement(question.source, question.texts("stages"), _student(question), options, question.files)


def check(question: Question) -> Answer:
    """The `answers` are typed, by name, unless `sheet` names a file of them among the files."""
    typed = {name: str(text) for name, text in question.get("answers", dict, {}).items()}
    marking = levtool.check(
        question.source,
        question.texts("stages"),
        answers=question.get("sheet", str, "") or typed,
        student=_student(question),
        hints=question.get("hints", bool, False),
        files=question.files,
        **question.options(_OPTIONS),
    )
    return verdicts(marking) | {"notes": all_said(marking.notes)}


def _student(question: Question) -> str | None:
    return question.get("student", str, "").strip() or None


ROUTES: dict[str, Callable[[Question], Answer]] = {"statement": state, "check": check}
