"""The annotated Levenspiel plot of a design."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import Array
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import with_unit
from levtool.units.ranges import interval_text
from levtool.writers.pages.sizing import has_interval
from levtool.writers.pages.typography import typeset
from levtool.writers.plots.content import (
    bands,
    conversions_used,
    converting_reactors,
    height_title,
    stage_labels,
)
from levtool.writers.plots.extent import extent_of
from levtool.writers.plots.labels import Region, mark_conversions, place_labels
from levtool.writers.plots.levenspiel import caption, draw_curve_within, shade
from levtool.writers.plots.style import GREY, dress


def draw_design(design: Design, axes: Sequence[Axes]) -> None:
    ax, basis, stages = axes[0], design.basis, design.stages
    reactors = converting_reactors(stages)
    extent = extent_of(design.problem, basis, conversions_used(reactors), reactors)
    draw_curve_within(extent, basis.curve, reactors, ax)
    for stage in stages:
        for reactor in stage.reactors():
            if reactor.converts:
                shade(ax, reactor, overlaid=bool(stage.branches))
    for band in bands(design, reactors, extent.x, _band_knots(design, extent.x)):
        ax.fill_between(*band, color=GREY, alpha=0.3, linewidth=0, label="95% band", zorder=2)

    dress(ax, "Conversion, X", height_title(basis), design.problem.title or "Levenspiel plot")
    mark_conversions(ax, sorted({stages[0].x_in, *(stage.x_out for stage in stages)}))
    place_labels(ax, list(_regions(design)), extent.highest)
    total = with_unit(design.total, design.unit)
    interval = interval_text(design.total_low, design.total_high)
    if interval and has_interval(design.basis, design.stages):
        total += f" (95% interval {interval})"
    caption(ax, f"Total {total}. Method: {design.method_text}.")


def _band_knots(design: Design, x: Array) -> Array:
    """Every fourth of the points that are drawn, the rows, where the band has corners, and the outlets."""
    marked = np.append(design.basis.curve.break_points, [stage.x_out for stage in design.stages])
    return np.union1d(np.append(x[::4], x[-1]), marked[(marked > x[0]) & (marked < x[-1])])


def _regions(design: Design) -> Iterator[Region]:
    for name, size, first, last in stage_labels(design):
        middle = np.array([(first.x_in + last.x_out) / 2])
        top = float(_top_of_area(first, middle)[0])
        yield Region(typeset(name), typeset(size), first.x_in, last.x_out, partial(_clear_height, first), top)


def _top_of_area(stage: SizedStage, x: Array) -> Array:
    """The top of the region whose area is the stage's size."""
    if stage.branches or not stage.converts:
        return stage.curve.y(np.clip(x, *stage.curve.reach))
    outline = stage.outlines()[-1]
    return np.interp(x, outline.x, outline.y)


def _clear_height(stage: SizedStage, x: Array) -> Array:
    """The height below which neither the area's outline nor the curve would cross a label."""
    return np.minimum(_top_of_area(stage, x), stage.curve.y(np.clip(x, *stage.curve.usable)))
