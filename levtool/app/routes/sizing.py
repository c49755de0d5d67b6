"""The Size view: a design, its worked solution, the smallest arrangement, and what can be taken away."""

from collections.abc import Callable
from io import BytesIO
from typing import Any

import levtool
from levtool.api.design_text import goals_of, headline, method_text, results_html, size_text, worked_html
from levtool.api.editing import Edited, by_exact_area, field_values, is_law, smallest_like
from levtool.api.page import picture
from levtool.api.restating import PROBLEM_FILE, call_for, problem_files, zipped
from levtool.app.questions import Answer, Download, Question
from levtool.app.stage_errors import at_its_stage, first_mistyped
from levtool.app.wording import said_of_reading
from levtool.errors import LevtoolError, unknown
from levtool.options.option import options_in
from levtool.options.shared import Options
from levtool.reactors.design import Design
from levtool.reactors.models import MODELS
from levtool.reactors.optimum import LEAST_SAVING

_OPTIONS = options_in(Options)
_KINDS = {kind: {"label": model.label, "options": model.options} for kind, model in MODELS.items()}
_FILES = {"xlsx": "design.xlsx", "html": "report.html", "png": "plot.png", "svg": "plot.svg"}


def size(question: Question) -> Answer:
    """What the fields show, and either the `result` or an `error`.

    A file that reads is no refusal, even if it cannot be sized yet: the fields still show its stages.
    """
    edited = _as_the_file_has_it(question)
    stages = _stages(question, edited)
    answer = {"form": _form(edited, stages)}
    if mistyped := first_mistyped(stages):
        return {**answer, "error": mistyped}
    try:
        design = edited.with_stages(stages).design()
    except LevtoolError as error:
        return {**answer, "error": at_its_stage(str(error), stages)}
    return {**answer, "result": _result(design), "picture": picture(design)}


def worked(question: Question) -> Answer:
    return {"html": worked_html(_edited(question).design())}


def smallest(question: Question) -> Answer:
    """The `stages` of the smallest arrangement, or none if the present one is as small, and what it saves."""
    shown = _edited(question).design()
    before = by_exact_area(shown)  # a hand rule's error would look like a saving
    after = smallest_like(before)
    saving = 1 - after.total / before.total
    if saving < LEAST_SAVING:
        return {"stages": None, "text": "No arrangement of up to three tanks and tubes is smaller than this."}
    text = (
        f"Saved {size_text(before.total - after.total, after)} ({saving:.1%}): "
        f"from {size_text(before.total, before)} to {size_text(after.total, after)}"
    )
    if shown.method.by_hand:
        text += ", by the exact area"
    return {"stages": list(map(str, after.problem.stages)), "text": f"{text}."}


def command(question: Question) -> Answer:
    call = call_for(_edited(question))
    return {"command": call.command(), "python": call.python(), "file": call.name}


def export(question: Question) -> Answer:
    """The `format` is one of levtool.save's, "problem", or "rates" for the file that the command names."""
    edited, wanted = _edited(question), question.get("format", str, "")
    if wanted == "rates":
        call = call_for(edited)
        return Download(call.name, call.content)
    if wanted == "problem":
        files = problem_files(edited)
        if len(files) == 1:
            return Download(PROBLEM_FILE, files[PROBLEM_FILE])
        return Download("problem.zip", zipped(files))
    if wanted not in _FILES:
        raise unknown("something to download", wanted, [*_FILES, "problem", "rates"])
    content = BytesIO()
    levtool.save(edited.design(), content, format=wanted)
    return Download(_FILES[wanted], content.getvalue())


def _as_the_file_has_it(question: Question) -> Edited:
    return Edited.of(
        question.source, question.options(_OPTIONS), question.files, question.get("part", str, "")
    )


def _edited(question: Question) -> Edited:
    edited = _as_the_file_has_it(question)
    return edited.with_stages(_stages(question, edited))


def _stages(question: Question, edited: Edited) -> list[str]:
    return question.texts("stages") or list(map(str, edited.problem.stages or [edited.first_stage()]))


def _form(edited: Edited, stages: list[str]) -> dict[str, Any]:
    parts = [part for part, _ in edited.loaded.parts if not part.smallest]
    return {
        "stages": stages,
        "isSuggested": not edited.problem.stages,
        "values": field_values(edited.problem),
        "isLaw": is_law(edited.problem),
        "kinds": _KINDS,
        "parts": [{"name": part.name, "text": part.text} for part in parts],
        "part": edited.part and edited.part.name,
    }


def _result(design: Design) -> dict[str, Any]:
    return {
        "headline": headline(design),
        "total": design.total,
        "tables": results_html(design),
        "method": method_text(design),
        "goals": goals_of(design),
        "feed": {name: str(value) for name, value in design.basis.feed.stated().items()},
        "notes": [said_of_reading(note, "To change that, open “How it was read”.") for note in design.notes],
    }


ROUTES: dict[str, Callable[[Question], Answer]] = {
    "size": size,
    "worked": worked,
    "smallest": smallest,
    "command": command,
    "export": export,
}
