"""A student's areas over the right ones, and the scores of a class."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.homework.answer_key import AnswerKey
from levtool.homework.answers import Answer
from levtool.homework.gradebook import Gradebook
from levtool.homework.marking import Marking
from levtool.homework.slips import SLIPS
from levtool.reactors.sized import SizedStage
from levtool.writers.plots.content import height_title
from levtool.writers.plots.labels import mark_conversions
from levtool.writers.plots.levenspiel import caption, draw_curve, shade
from levtool.writers.plots.own_areas import OwnArea, own_areas, stage_answers
from levtool.writers.plots.style import BLUE, RED, dress


def draw_marking(marking: Marking, axes: Sequence[Axes]) -> None:
    """The right areas, with the area that each wrong answer amounts to drawn over them.

    Of several parts it draws the first with a mistake, or else the first.
    """
    parts = [part for part in marking.key.parts if part.key]
    wrong = {answer.name for answer in marking.answers if answer.verdict == "wrong"}
    part = next((each for each in parts if any(q.name in wrong for q in each.questions)), parts[0])
    ax, key = axes[0], part.key
    assert key is not None
    highest = _draw_right_areas(key, marking.hints, ax)
    ceiling = 3 * highest  # a wild answer must not flatten the curve
    said = [_in_words(answer) for _, answer in stage_answers(marking, part)]
    for area in own_areas(marking, part, marking.hints):
        _draw_own_area(ax, area)
        highest = max(highest, min(area.y.max(), ceiling))
    ax.set_ylim(0, 1.05 * highest)
    title = key.problem.title or "Your areas over the right ones"
    if part.name:
        title += f", part {part.name}"
    dress(ax, "Conversion, X", height_title(key.basis), title)
    if not marking.hints:
        mark_conversions(ax, sorted({key.stages[0].x_in, *(stage.x_out for stage in key.stages)}))
    caption(ax, " ".join(said)[:180])


def _draw_right_areas(key: AnswerKey, hints: bool, ax: Axes) -> float:
    """The curve, and the right areas unless only hints are given. Returns the height that they reach."""
    reactors: list[SizedStage] = []
    if not hints:
        for stage in key.stages:
            reactors += [reactor for reactor in stage.reactors() if reactor.converts]
    used = [each.lowest_x for each in reactors] + [each.x_out for each in reactors]
    if hints:
        used = [stage.x_out for stage in key.stages if not stage.by_size]  # which the problem states
    highest = draw_curve(key.problem, key.basis, ax, used, reactors)
    for reactor in reactors:
        shade(ax, reactor)
    return highest


def _in_words(answer: Answer) -> str:
    verdict = SLIPS[answer.slip].title if answer.slip else answer.verdict.replace("_", " ")
    return f"{answer.name} = {answer.text[:20]}: {verdict}."


def _draw_own_area(ax: Axes, area: OwnArea) -> None:
    x, y, is_right = area
    edge = [x[0], *x, x[-1]], [0, *y, 0]
    if is_right:
        ax.plot(*edge, color=BLUE, linewidth=1, label=area.label, zorder=6)
    else:
        ax.plot(*edge, linestyle="dashed", color=RED, linewidth=2, label=area.label, zorder=6)
    ax.set_xlim(0, max(ax.get_xlim()[1], min(1.04 * x[-1], 1)))


def draw_gradebook(book: Gradebook, axes: Sequence[Axes]) -> None:
    most = book.students[0].max_score or 1
    axes[0].hist(
        [each.score for each in book.students if not each.pending],
        np.linspace(-most / 20, 1.05 * most, 12).tolist(),
        color=BLUE,
        edgecolor="white",
    )
    axes[0].yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    dress(axes[0], "Score", "Students", book.caption())
