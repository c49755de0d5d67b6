"""A problem's statement and its marked answers, as the page of `levtool app` shows them. Internal."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from levtool.api.arguments import Files
from levtool.api.assignments import load_homework
from levtool.api.editing import Edited
from levtool.api.page import picture
from levtool.errors import LevtoolError
from levtool.homework.answers import Answer, Entry
from levtool.homework.marking import Marking
from levtool.homework.parts import Asked, PartKey
from levtool.homework.scheme import UNREADABLE
from levtool.units.numbers import figures
from levtool.units.quantity import with_unit
from levtool.units.unit import unit_text
from levtool.writers.blocks import blocks, pieces
from levtool.writers.handouts import design_of_key, paragraphs, rates_given, stated_facts
from levtool.writers.pages.advice import without_advice
from levtool.writers.pages.statement import given_to_all, given_to_one, marks_text
from levtool.writers.plots.extent import extent_of
from levtool.writers.plots.own_areas import own_areas

Json = dict[str, Any]

_VERDICTS = {
    "correct": "Right",
    "follow_through": "Follows from your own answer",
    "other_method": "Right by another method",
    "wrong": "Not right",
    "missing": "No answer",
    UNREADABLE: "Could not be read",
}
_NOT_IN = ("missing", UNREADABLE)


def stages_to_check(
    source: str, stages: Sequence[str], options: Mapping[str, Any], files: Files
) -> list[str]:
    """If neither the user nor the file has set any, the one that Size starts from."""
    if stages:
        return list(stages)
    edited = Edited.of(source, options, files)
    if edited.problem.stages:
        return []
    return [str(edited.first_stage())]


def statement(
    source: str, stages: Sequence[str], student: str | None, options: Mapping[str, Any], files: Files
) -> Json:
    """What is given and what is asked. It holds no answer."""
    homework = load_homework(source, stages, None, options, files)
    key = homework.key(student)
    shared = given_to_all(key.parts)
    return {
        "title": homework.title,
        "varies": homework.vary is not None,
        "given": blocks([*paragraphs(homework.text), stated_facts(shared)]),
        "rates": blocks(rates_given(key.parts)),
        "parts": [
            {
                "name": part.name,
                "given": blocks([*paragraphs(part.text), stated_facts(given_to_one(part, shared))]),
                "questions": [_question(question, part) for question in part.questions],
            }
            for part in key.parts
        ],
    }


def _question(question: Asked, part: PartKey) -> Json:
    return {
        "name": question.name,
        "wording": pieces(question.wording),
        "unit": pieces(unit_text(question.unit) or ""),
        "marks": marks_text(question.marks),
        "choices": part.smallest,
    }


def verdicts(marking: Marking) -> Json:
    """The score, each answer's verdict, and for each part its plot or None."""
    answers = [_verdict(*each) for each in zip(marking.questions, marking.answers, strict=True)]
    return {
        "student": marking.id,
        "score": f"{figures(marking.score)} of {figures(marking.max_score)}",
        "unread": sum(answer.verdict == UNREADABLE for answer in marking.answers),
        "answers": answers,
        "plots": [_plot(marking, part) for part in marking.key.parts],
    }


def _verdict(question: Asked, answer: Answer) -> Json:
    feedback = "" if answer.verdict == "missing" else answer.feedback.removeprefix("Right.").strip()
    return {
        "name": answer.name,
        "verdict": answer.verdict,
        "words": _VERDICTS[answer.verdict],
        "marks": f"{figures(answer.score)} of {figures(answer.max_score)}",
        "feedback": pieces(without_advice(feedback)),
        "text": _as_typed(question, answer),
    }


def _as_typed(question: Asked, answer: Answer) -> str:
    """Text that means in a field what the answer meant in its file, which may have its unit apart."""
    if answer.given is None:
        return answer.text
    try:
        if Entry(answer.text).quantity(question.is_conversion).to(question.unit) == answer.given:
            return answer.text
    except LevtoolError:
        pass
    return with_unit(answer.given, answer.unit, 6)


def _plot(marking: Marking, part: PartKey) -> Json | None:
    """The right areas are labelled with their sizes, so they wait until all of the part has been answered."""
    if part.key is None:
        return None
    asked = {question.name for question in part.questions}
    is_complete = all(answer.verdict not in _NOT_IN for answer in marking.answers if answer.name in asked)
    concealed = marking.hints or not is_complete
    overlays = [
        {"label": area.label, "points": np.column_stack([area.x, area.y]).tolist(), "right": area.is_right}
        for area in own_areas(marking, part, concealed)
        if np.isfinite(area.y).all()
    ]
    if concealed and not overlays:
        return None
    drawn = picture(design_of_key(part.key)) | {"bands": [], "overlays": overlays}
    caption = "Your areas, over the right ones." if overlays else "The right areas."
    if concealed:
        extent = extent_of(part.key.problem, part.key.basis, [], [])
        drawn |= {"stages": [], "curves": drawn["curves"][:1]}
        drawn |= {"xRight": float(extent.x_right), "highest": float(extent.highest)}
        caption = "Your areas, against the curve."
        if not marking.hints:
            caption += " The right ones appear once all of these answers are in."
    return {"picture": drawn, "caption": caption}
