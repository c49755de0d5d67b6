"""The annotated Levenspiel plot of a design."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import Array
from levtool.curves.curve import Curve
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import with_unit
from levtool.units.ranges import interval_text
from levtool.writers.pages.sizing import has_interval, stage_name
from levtool.writers.pages.typography import typeset
from levtool.writers.plots.extent import extent_of, lies_on
from levtool.writers.plots.labels import Region, mark_conversions, place_labels
from levtool.writers.plots.levenspiel import caption, draw_curve_within, height_title, shade
from levtool.writers.plots.style import GREY, dress

_MOST_SINGLE_LABELS = 12  # with more stages than this, equal tanks share a label
_MOST_LABELS = 30
_THINNEST_BAND = 1.006  # its top over its bottom; a thinner one hides behind the curve


def draw_design(design: Design, axes: Sequence[Axes]) -> None:
    ax, basis, stages = axes[0], design.basis, design.stages
    reactors: list[SizedStage] = []
    used: list[float] = []
    for stage in stages:
        reactors += [reactor for reactor in stage.reactors() if reactor.converts]
    for reactor in reactors:
        used += [reactor.lowest_x, reactor.x_out, *(reactor.steady_states or ())]

    extent = extent_of(design.problem, basis, used, reactors)
    draw_curve_within(extent, basis.curve, reactors, ax)
    for stage in stages:
        for reactor in stage.reactors():
            if reactor.converts:
                shade(ax, reactor, overlaid=bool(stage.branches))
    _draw_band(design, reactors, extent.x, ax)

    dress(ax, "Conversion, X", height_title(basis), design.problem.title or "Levenspiel plot")
    mark_conversions(ax, sorted({stages[0].x_in, *(stage.x_out for stage in stages)}))
    place_labels(ax, list(_regions(design)), extent.highest)
    total = with_unit(design.total, design.unit)
    interval = interval_text(design.total_low, design.total_high)
    if interval and has_interval(design.basis, design.stages):
        total += f" (95% interval {interval})"
    caption(ax, f"Total {total}. Method: {design.method_text}.")


def _draw_band(design: Design, reactors: Sequence[SizedStage], x: Array, ax: Axes) -> None:
    """The 95% interval of the height: of each reactor's own curve if that is known, or else of the feed's."""
    uncertainty = design.uncertainty
    curve = uncertainty.curve
    if design.basis.fit is not None and not all(lies_on(each, design.basis.curve) for each in reactors):
        for reactor in reactors:
            own_x = np.linspace(max(reactor.x_in, reactor.curve.reach[0]), reactor.x_out, 100)
            if band := uncertainty.band_on(reactor.curve, own_x):
                _fill_band(reactor.curve, own_x, band, ax)
        return
    x = x[(x >= curve.reach[0]) & (x <= curve.reach[1])]
    if len(x):
        _fill_band(curve, x, uncertainty.band(x), ax)


def _fill_band(curve: Curve, x: Array, band: tuple[Array, Array], ax: Axes) -> None:
    # The band is given in ln y. Beyond a factor of e^5 it is off the plot anyway.
    low_factor, high_factor = np.exp(np.clip(band, -5, 5))
    if np.max(high_factor / low_factor) > _THINNEST_BAND:
        bottom, top = curve.y(x) * low_factor, curve.y(x) * high_factor
        ax.fill_between(x, bottom, top, color=GREY, alpha=0.3, linewidth=0, label="95% band", zorder=2)


def _regions(design: Design) -> Iterator[Region]:
    groups = _sharing_a_label(design.stages)
    if len(groups) > _MOST_LABELS:
        return
    number = 1
    for group in groups:
        first, last = group[0], group[-1]
        size = with_unit(first.size, design.unit)
        if len(group) > 1:
            name = f"{len(group)} {first.label}s"
            size += " each"
        elif len(design.stages) > 1:
            name = stage_name(first, number)
        else:
            name = stage_name(first)
        middle = np.array([(first.x_in + last.x_out) / 2])
        top = float(_top_of_area(first, middle)[0])
        yield Region(typeset(name), typeset(size), first.x_in, last.x_out, partial(_clear_height, first), top)
        number += len(group)


def _sharing_a_label(stages: Sequence[SizedStage]) -> list[list[SizedStage]]:
    """Each stage by itself, or, when there are many, each run of equal tanks together."""
    groups: list[list[SizedStage]] = []
    for stage in stages:
        if stage.place > 0 and len(stages) > _MOST_SINGLE_LABELS:
            groups[-1].append(stage)
        else:
            groups.append([stage])
    return groups


def _top_of_area(stage: SizedStage, x: Array) -> Array:
    """The top of the region whose area is the stage's size."""
    if stage.branches or not stage.converts:
        return stage.curve.y(np.clip(x, *stage.curve.reach))
    outline = stage.outlines()[-1]
    return np.interp(x, outline.x, outline.y)


def _clear_height(stage: SizedStage, x: Array) -> Array:
    """The height below which neither the area's outline nor the curve would cross a label."""
    return np.minimum(_top_of_area(stage, x), stage.curve.y(np.clip(x, *stage.curve.usable)))
