"""The parts of a Levenspiel plot: the curve and its rows, each reactor's area, and the caption."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.reactors.basis import DesignBasis
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage
from levtool.writers.plots.content import feed_curve_label, operating_line
from levtool.writers.plots.extent import Extent, extent_of, lies_on
from levtool.writers.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE_BLUE,
    PALE_ORANGE,
    POINTS,
    RED,
    size_in_points,
    typeset,
)

_MOST_MARKERS = 400
_MOST_RULE_POINTS = 100
_OUTLINE_STYLES: dict[str, dict[str, Any]] = {
    "rectangle": {"facecolor": PALE_BLUE, "edgecolor": BLUE, "hatch": "///"},
    "area": {"facecolor": PALE_ORANGE, "edgecolor": ORANGE},
    "recycle": {"facecolor": "none", "edgecolor": ORANGE, "hatch": "\\\\", "linewidth": 1.3, "alpha": None},
}
# The layout under the axes, in points.
_LEGEND_DROP, _LEGEND_COLUMN, _LEGEND_ROW, _CHARACTER_WIDTH = 36, 105, 11, 4.5


def caption(ax: Axes, text: str) -> None:
    """The legend, and a line of text, under the axes."""
    handles, labels = ax.get_legend_handles_labels()
    one_for_each_label = dict(zip(labels, handles, strict=True))
    width, height = size_in_points(ax)
    columns = max(int(width / _LEGEND_COLUMN), 1)
    ax.legend(
        one_for_each_label.values(),
        one_for_each_label.keys(),
        loc="upper left",
        bbox_to_anchor=(0, -_LEGEND_DROP / height),
        ncols=columns,
        frameon=False,
        fontsize=8,
        borderpad=0,
        borderaxespad=0,
        columnspacing=1.2,
        labelspacing=0.3,
    )
    legend_height = _LEGEND_ROW * math.ceil(len(one_for_each_label) / columns)
    ax.annotate(
        typeset(textwrap.fill(text, max(int(width / _CHARACTER_WIDTH), 30))),
        xy=(0, 0),
        xycoords="axes fraction",
        xytext=(0, -(_LEGEND_DROP + legend_height + 3)),
        textcoords="offset points",
        va="top",
        fontsize=8,
        color=INK,
    )


def draw_curve(
    problem: Problem, basis: DesignBasis, ax: Axes, used: Sequence[float], reactors: Sequence[SizedStage] = ()
) -> float:
    """Draw the rows and the curve at least over the `used` conversions. Returns the height to be shown."""
    extent = extent_of(problem, basis, used, reactors)
    draw_curve_within(extent, basis.curve, reactors, ax)
    return extent.highest


def draw_curve_within(extent: Extent, curve: Curve, reactors: Sequence[SizedStage], ax: Axes) -> None:
    """The problem's curve, that of each reactor that has another, and the table's rows."""
    if all(lies_on(reactor, curve) for reactor in reactors):
        _draw_line(ax, curve, extent.x)
    else:
        _draw_own_curves(extent, curve, reactors, ax)
    if len(extent.row_x):
        step = 1 + len(extent.row_x) // _MOST_MARKERS
        x, y = extent.row_x[::step], extent.row_y[::step]
        marker_size = 5.5 if len(x) < 30 else 2.5
        ax.plot(x, y, markersize=marker_size, label="Table rows", zorder=4, clip_on=False, **POINTS)
    ax.set_xlim(0, min(max(extent.x_right * 1.04, 1e-6), 1.0))


def _draw_own_curves(extent: Extent, feed_curve: Curve, reactors: Sequence[SizedStage], ax: Axes) -> None:
    """Each reactor's curve over its own range, and faintly where that would lead if nothing were changed."""
    faint: dict[str, Any] = {"color": GREY, "linewidth": 1.1, "zorder": 2.8}
    y = feed_curve.y(extent.x)
    if y.min() < extent.highest:
        ax.plot(extent.x, y, linestyle="dashed", label=feed_curve_label(reactors), **faint)
    for reactor in reactors:
        curve = reactor.curve
        x = curve.grid(max(reactor.x_in, curve.reach[0]), reactor.x_out, 200)
        ax.plot(x, curve.y(x), color=INK, linewidth=1.6, zorder=3, label="Curve used")
        x_last = min(extent.x_right, curve.usable[1])
        if x_last > reactor.x_out + X_TOLERANCE and not lies_on(reactor, feed_curve):
            x = curve.grid(reactor.x_out, x_last, 200)
            ax.plot(x, curve.y(x), linestyle="dotted", label="If it went on", **faint)


def _draw_line(ax: Axes, curve: Curve, x: Array) -> None:
    """Solid between the first and the last break point, and dashed beyond them."""
    first, last = curve.break_points[[0, -1]]
    y = curve.y(x)
    measured = (x >= first - X_TOLERANCE) & (x <= last + X_TOLERANCE)
    look: dict[str, Any] = {"color": INK, "zorder": 3}
    ax.plot(x, np.where(measured, y, np.nan), linewidth=1.6, label="Curve used", **look)
    for beyond in (x <= first, x >= last):
        if np.any(beyond & ~measured):
            ax.plot(x[beyond], y[beyond], linestyle="dashed", linewidth=1.4, label="Extrapolated", **look)


def shade(ax: Axes, stage: SizedStage, overlaid: bool = False) -> None:
    """A reactor's textbook picture. Those of parallel branches are `overlaid`, and show through."""
    opacity = 0.55 if overlaid else 1.0
    for outline in stage.outlines():
        look: dict[str, Any] = {"alpha": opacity} | _OUTLINE_STYLES[outline.style]
        ax.fill_between(outline.x, outline.y, label=outline.label, **look)
        if 0 < len(outline.rule_x) <= _MOST_RULE_POINTS:
            _mark_rule_points(ax, outline.rule_x, stage.curve.y(outline.rule_x))
    if len(stage.steady_states or ()) > 1:
        _mark_steady_states(ax, stage)


def _mark_rule_points(ax: Axes, x: Array, y: Array) -> None:
    ax.vlines(x, 0, y, color=ORANGE, linewidth=0.6, linestyle=":")
    look: dict[str, Any] = {"color": RED, "markersize": 7, "markeredgewidth": 1.5, "zorder": 5}
    ax.plot(x, y, "x", label="Points of the rule", clip_on=False, **look)


def _mark_steady_states(ax: Axes, stage: SizedStage) -> None:
    line, states = operating_line(stage)
    look: dict[str, Any] = {"color": RED, "scalex": False}
    ax.plot(*line, "-.", linewidth=1, label="Operating line", zorder=3.5, **look)
    ax.plot(*states, "D", markersize=5, label="Steady states", zorder=5, **look)
