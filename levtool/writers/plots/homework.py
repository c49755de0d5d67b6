"""A student's areas over the right ones, and the scores of a class."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import X_TOLERANCE
from levtool.homework.gradebook import Gradebook
from levtool.homework.marking import RIGHT, Marking
from levtool.homework.slips import SLIPS
from levtool.writers.plots.labels import mark_conversions
from levtool.writers.plots.levenspiel import caption, draw_curve, height_title, shade
from levtool.writers.plots.style import BLUE, RED, dress, raised


def draw_marking(marking: Marking, axes: Sequence[Axes]) -> None:
    """The right areas, with the area that each wrong answer amounts to drawn over them."""
    ax, key = axes[0], marking.key
    curve = key.basis.curve
    vessels = [
        each for stage in key.stages for each in stage.reactors() if each.x_out > each.x_in + X_TOLERANCE
    ]
    used = [x for each in vessels for x in (each.lowest_x, each.x_out)]
    highest = draw_curve(
        key.problem, key.basis, ax, [] if marking.hints else used, [] if marking.hints else vessels
    )
    for each in () if marking.hints else vessels:
        shade(ax, each)
    said, ceiling = [], 3 * highest
    for question, answer in zip(marking.questions, marking.answers, strict=True):
        if question.stage is None or answer.given is None:
            continue
        stage = key.stages[question.stage]
        size, b = (stage.size, answer.given) if question.conversion else (answer.given, stage.x_out)
        verdict = SLIPS[answer.slip].title if answer.slip else answer.verdict.replace("_", " ")
        said.append(f"{answer.name} = {answer.text[:20]}: {verdict}.")
        if (
            stage.x_in + X_TOLERANCE < b <= 1
            and size > 0
            and not (marking.hints and question.stage and key.stages[question.stage - 1].by_size)
        ):
            x = np.linspace(stage.x_in, b, 100)
            plug = not stage.branches and not stage.model.back_mixed
            shape = curve.y(np.clip(x, *curve.reach)) if plug else np.ones_like(x)
            y = shape * size / (np.mean((shape[1:] + shape[:-1]) / 2) * (b - stage.x_in))
            good = answer.verdict in RIGHT
            ax.plot(
                [x[0], *x, b],
                [0, *y, 0],
                "-" if good else "--",
                color=BLUE if good else RED,
                linewidth=1 if good else 2,
                label="Your area" + ", not right" * (not good),
                zorder=6,
            )
            highest = max(highest, min(y.max(), ceiling))
            ax.set_xlim(0, max(ax.get_xlim()[1], min(1.04 * b, 1)))
    ax.set_ylim(0, 1.05 * highest)
    dress(ax, "Conversion, X", height_title(key.basis), key.problem.title or "Your areas over the right ones")
    if not marking.hints:
        mark_conversions(ax, sorted({key.stages[0].x_in, *(stage.x_out for stage in key.stages)}))
    caption(ax, raised(" ".join(said))[:180])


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
