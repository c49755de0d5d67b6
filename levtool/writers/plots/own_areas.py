"""The areas that a student's answers amount to, for a saved plot and for the page."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.integrate import trapezoid

from levtool.curves import X_TOLERANCE, Array
from levtool.homework.answer_key import Question, size_and_outlet
from levtool.homework.answers import Answer
from levtool.homework.marking import RIGHT, Marking
from levtool.homework.names import split_name
from levtool.homework.parts import PartKey
from levtool.reactors.sized import SizedStage

_LARGEST = 1e100  # the outline of a larger answer could overflow


class OwnArea(NamedTuple):
    """The region from the axis up to these points."""

    x: Array
    y: Array
    is_right: bool

    @property
    def label(self) -> str:
        return "Your area" if self.is_right else "Your area, not right"


def stage_answers(marking: Marking, part: PartKey) -> Iterator[tuple[Question, Answer]]:
    """The sizes and conversions that were given for the stages of this part."""
    for question, answer in zip(marking.questions, marking.answers, strict=True):
        if split_name(question.standard_name).part != part.name or question.symbol not in ("V", "X"):
            continue
        if question.source is not None and answer.given is not None:
            yield question.source, answer


def own_areas(marking: Marking, part: PartKey, hints: bool) -> Iterator[OwnArea]:
    assert part.key is not None
    stages = part.key.stages
    for question, answer in stage_answers(marking, part):
        index = question.stage_index
        assert index is not None
        assert answer.given is not None
        if hints and index > 0 and stages[index - 1].by_size:
            continue  # its left edge would give away the answer before it
        size, x_out = size_and_outlet(stages[index], question, answer.given)
        if stages[index].x_in + X_TOLERANCE < x_out <= 1 and 0 < size < _LARGEST:
            yield OwnArea(*_own_outline(stages[index], size, x_out), answer.verdict in RIGHT)


def _own_outline(stage: SizedStage, size: float, x_out: float) -> tuple[Array, Array]:
    """The reactor's outline up to `x_out`, stretched in height until its area is `size`.

    It is a rectangle for branches, and for a reactor that runs off the curve.
    """
    x, y = np.array([stage.x_in, x_out]), np.ones(2)
    curve = stage.curve.exact()
    low, high = curve.reach
    if not stage.branches and low <= stage.model.lowest_x(stage.x_in, x_out) and x_out <= high:
        outline = stage.model.outlines(curve, stage.x_in, x_out)[-1]
        x, y = outline.x, outline.y
    return x, y * size / trapezoid(y, x)
