"""The annotated Levenspiel plot."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.table import RATE, titled
from levtool.reactors.basis import TIME, DesignBasis
from levtool.reactors.design import Design
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import with_unit
from levtool.units.ranges import interval_text
from levtool.writers.pages.sizing import stage_name
from levtool.writers.plots.labels import Region, mark_conversions, place_labels
from levtool.writers.plots.style import BLUE, GREY, INK, ORANGE, PALE_BLUE, PALE_ORANGE, RED, dress, raised

_MOST_MARKERS, _MOST_LABELS = 400, 30
# Rows higher than this many times the tallest stage would flatten the areas, and are left out.
_HEADROOM = 3.0
_MOST_RULE_POINTS = 100
_OUTLINE_STYLES: dict[str, dict[str, Any]] = {
    "rectangle": {"facecolor": PALE_BLUE, "edgecolor": BLUE, "hatch": "///"},
    "area": {"facecolor": PALE_ORANGE, "edgecolor": ORANGE},
    "recycle": {"facecolor": "none", "edgecolor": ORANGE, "hatch": "\\\\", "linewidth": 1.3, "alpha": None},
}


def levenspiel_axes(figure: Figure) -> Axes:
    return figure.add_axes((0.125, 0.225, 0.83, 0.675))


def draw_design(design: Design, ax: Axes) -> None:
    basis, stages = design.basis, design.stages
    vessels = [each for stage in stages for each in stage.reactors() if each.x_out > each.x_in + X_TOLERANCE]
    used = [each.lowest_x for each in vessels] + [each.x_out for each in vessels]
    highest = draw_curve(
        design.problem, basis, ax, used + [x for each in vessels for x in each.steady_states or ()], vessels
    )
    for each in vessels:
        shade(ax, each, overlaid=not any(each is stage for stage in stages))
    _band(design, ax)
    dress(ax, "Conversion, X", height_title(basis), design.problem.title or "Levenspiel plot")
    mark_conversions(ax, sorted({stages[0].x_in, *(stage.x_out for stage in stages)}))
    place_labels(ax, list(_regions(design)), highest)
    total = with_unit(design.total, design.unit)
    if interval := interval_text(design.total_low, design.total_high):
        total += f" (95% interval {interval})"
    caption(ax, raised(f"Total {total}. Method: {design.method}."))


def height_title(basis: DesignBasis) -> str:
    batch = "C_A0/((-rA)(1 + eps X))" if basis.epsilon else "C_A0/(-rA)"
    return titled(batch if basis.measure is TIME else "F_A0/(-rA)", basis.unit)


def caption(ax: Axes, text: str) -> None:
    """The legend, and a line of text, under the axes."""
    entries = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    box = ax.get_window_extent()
    points = 72 / ax.figure.dpi
    ax.legend(
        entries.values(),
        entries,
        loc="upper left",
        bbox_to_anchor=(0, -36 / (box.height * points)),
        ncols=max(int(box.width * points / 105), 1),
        frameon=False,
        fontsize=8,
        borderpad=0,
        borderaxespad=0,
        columnspacing=1.2,
        labelspacing=0.3,
    )
    rows = -(-len(entries) // max(int(box.width * points / 105), 1))
    lines = textwrap.fill(text, max(int(box.width * points / 4.5), 30))
    ax.annotate(
        lines,
        (0, 0),
        (0, -39 - 11 * rows),
        "axes fraction",
        "offset points",
        va="top",
        fontsize=8,
        color=INK,
        parse_math=False,
    )


def draw_curve(
    problem: Problem, basis: DesignBasis, ax: Axes, used: Sequence[float], vessels: Sequence[SizedStage] = ()
) -> float:
    """Draw the rows and the curve at least over the `used` conversions. Returns the height to be shown."""
    curve, table = basis.curve, problem.table
    knots, rows = curve.rows.break_points, curve.rows.x
    used = np.clip(used if len(used) else rows[[0, len(rows) // 2]], *curve.reach).tolist()
    ends = [x for x in used if curve.x_onset is None or x > curve.x_onset + 1e-3] or used
    spans = [np.linspace(each.lowest_x, each.x_out, 50) for each in vessels]
    tallest = float(curve.y(np.clip(np.concatenate([ends, *spans]), *curve.reach)).max())
    # A stage that runs into a zero rate is infinitely tall; its mean height is what matters.
    tallest = min(
        tallest, 30 * max((each.size / (each.x_out - each.x_in) for each in vessels), default=np.inf)
    )
    if (
        max(used) >= curve.x_equilibrium - 2 * X_TOLERANCE
    ):  # one that is larger than it need be has no mean height
        tallest = min(tallest, _HEADROOM * float(curve.y(rows).max()))
    with np.errstate(divide="ignore", invalid="ignore"):
        y = (
            curve.scale
            * (1 / table.values if table.quantity == RATE else table.values)
            / (1 + curve.expansion * basis.x)
        )
    shown = (y <= _HEADROOM * tallest) & (basis.x >= min(problem.x_in, 0) - X_TOLERANCE)
    right = max([*used, *basis.x[shown]])
    left = min([*used, *np.maximum(basis.x[shown], 0)])
    x = curve.grid(max(left, curve.reach[0]), max(right, left + X_TOLERANCE), 400)
    inside = (x >= knots[0] - X_TOLERANCE) & (x <= knots[-1] + X_TOLERANCE)
    ax.plot(x, np.where(inside, curve.y(x), np.nan), color=INK, linewidth=1.6, label="Curve used", zorder=3)
    for part in (x <= knots[0], x >= knots[-1]):
        if np.count_nonzero(part & ~inside):
            ax.plot(x[part], curve.y(x[part]), "--", color=INK, linewidth=1.4, label="Extrapolated", zorder=3)
    every = np.flatnonzero(shown)[:: 1 + np.count_nonzero(shown) // _MOST_MARKERS]
    size = 5.5 if len(every) < 30 else 2.5
    ax.plot(
        basis.x[every],
        y[every],
        "o",
        color=INK,
        markerfacecolor="white",
        markersize=size,
        label="Table rows",
        zorder=4,
        clip_on=False,
    )
    ax.set_xlim(0, min(max(right * 1.04, 1e-6), 1.0))
    return max([tallest, *y[shown]])


def shade(ax: Axes, stage: SizedStage, overlaid: bool = False) -> None:
    """A reactor's textbook picture. Those of parallel branches are `overlaid`, and show through."""
    for outline in stage.outlines():
        look: dict[str, Any] = {"alpha": 0.55 if overlaid else 1.0} | _OUTLINE_STYLES[outline.style]
        ax.fill_between(outline.x, outline.y, label=outline.label, **look)
        if 0 < len(outline.rule_x) <= _MOST_RULE_POINTS:
            _mark_rule_points(ax, outline.rule_x, stage.curve.y(outline.rule_x))
    if len(stage.steady_states or ()) > 1:
        _mark_steady_states(ax, stage)


def _mark_rule_points(ax: Axes, x: Array, y: Array) -> None:
    ax.vlines(x, 0, y, color=ORANGE, linewidth=0.6, linestyle=":")
    ax.plot(
        x,
        y,
        "x",
        color=RED,
        markersize=7,
        markeredgewidth=1.5,
        label="Points of the rule",
        zorder=5,
        clip_on=False,
    )


def _mark_steady_states(ax: Axes, stage: SizedStage) -> None:
    """Every steady state is a rectangle of the same area, so their corners lie on y = area/(X - X_in)."""
    x_in = stage.x_in
    area = float(stage.model.size(stage.curve, x_in, stage.x_out))
    states = np.array([x for x in stage.steady_states or () if x > x_in + X_TOLERANCE])
    x = np.linspace(x_in + (states[0] - x_in) * 0.8, min(x_in + (states[-1] - x_in) * 1.15, 1), 200)
    ax.plot(
        x, area / (x - x_in), "-.", color=RED, linewidth=1, label="Operating line", zorder=3.5, scalex=False
    )
    ax.plot(
        states,
        area / (states - x_in),
        "D",
        color=RED,
        markersize=5,
        label="Steady states",
        zorder=5,
        scalex=False,
    )


def _band(design: Design, ax: Axes) -> None:
    curve = design.uncertainty.curve
    drawn = np.asarray(ax.lines[0].get_xdata())
    x = drawn[(drawn >= curve.reach[0]) & (drawn <= curve.reach[1])]
    if not len(x):
        return
    below, above = np.exp(np.clip(design.uncertainty.band(x), -5, 5))
    if np.max(above / below) > 1.006:
        ax.fill_between(
            x,
            curve.y(x) * below,
            curve.y(x) * above,
            color=GREY,
            alpha=0.3,
            linewidth=0,
            label="95% band",
            zorder=2,
        )


def _regions(design: Design) -> Iterator[Region]:
    """A label for each stage, or one for a whole run of equal tanks when there are many stages."""
    numbered = list(enumerate(design.stages, 1))
    groups = [
        list(group)
        for _, group in groupby(numbered, lambda pair: pair[0] - pair[1].place * (len(numbered) > 12))
    ]
    for group in groups if len(groups) <= _MOST_LABELS else ():
        (number, first), last = group[0], group[-1][1]
        name = (
            stage_name(first, number if len(numbered) > 1 else None)
            if len(group) == 1
            else f"{len(group)} {first.label}s"
        )
        size = raised(with_unit(first.size, design.unit)) + " each" * (len(group) > 1)
        top = float(_outline(first, np.array([(first.x_in + last.x_out) / 2]))[0])
        yield Region(name, size, first.x_in, last.x_out, partial(_floor, first), top)


def _outline(stage: SizedStage, x: Array) -> Array:
    """The top of the region whose area is the stage's size."""
    if stage.branches or not stage.converts:
        return stage.curve.y(np.clip(x, *stage.curve.reach))
    top = stage.outlines()[-1]
    return np.interp(x, top.x, top.y)


def _floor(stage: SizedStage, x: Array) -> Array:
    return np.minimum(_outline(stage, x), stage.curve.y(np.clip(x, *stage.curve.usable)))
