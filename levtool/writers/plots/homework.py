"""A student's areas over the right ones, and the scores of a class."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy.integrate import trapezoid

from levtool.curves import X_TOLERANCE, Array
from levtool.homework.answer_key import AnswerKey, size_and_outlet
from levtool.homework.answers import Answer
from levtool.homework.gradebook import Gradebook
from levtool.homework.marking import RIGHT, Marking
from levtool.homework.names import split_name
from levtool.homework.slips import SLIPS
from levtool.reactors.sized import SizedStage
from levtool.writers.plots.content import height_title
from levtool.writers.plots.labels import mark_conversions
from levtool.writers.plots.levenspiel import caption, draw_curve, shade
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
    said = []
    for question, answer in zip(marking.questions, marking.answers, strict=True):
        index = question.stage_index
        if split_name(question.standard_name).part != part.name or question.symbol not in ("V", "X"):
            continue
        if index is None or question.source is None or answer.given is None:
            continue
        said.append(_in_words(answer))
        if marking.hints and index > 0 and key.stages[index - 1].by_size:
            continue  # its left edge would give away the answer before it
        stage = key.stages[index]
        size, x_out = size_and_outlet(stage, question.source, answer.given)
        if stage.x_in + X_TOLERANCE < x_out <= 1 and size > 0:
            x, y = _own_outline(stage, size, x_out)
            _draw_own_area(ax, x, y, answer.verdict in RIGHT)
            highest = max(highest, min(y.max(), ceiling))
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
    highest = draw_curve(key.problem, key.basis, ax, used, reactors)
    for reactor in reactors:
        shade(ax, reactor)
    return highest


def _in_words(answer: Answer) -> str:
    verdict = SLIPS[answer.slip].title if answer.slip else answer.verdict.replace("_", " ")
    return f"{answer.name} = {answer.text[:20]}: {verdict}."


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


def _draw_own_area(ax: Axes, x: Array, y: Array, is_right: bool) -> None:
    edge = [x[0], *x, x[-1]], [0, *y, 0]
    if is_right:
        ax.plot(*edge, color=BLUE, linewidth=1, label="Your area", zorder=6)
    else:
        ax.plot(*edge, linestyle="dashed", color=RED, linewidth=2, label="Your area, not right", zorder=6)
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
