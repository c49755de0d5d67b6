"""A design's Levenspiel plot as plain lists, for the page to draw. Its plot-types.js describes them."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.quadrature import hand_panels
from levtool.reactors.design import Design
from levtool.reactors.models.base import Outline
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text
from levtool.writers.pages.typography import typeset
from levtool.writers.plots import content
from levtool.writers.plots.extent import Extent, extent_of, lies_on, row_heights

Json = dict[str, Any]

_MOST_POINTS = 400  # of one line
_MOST_AREA_POINTS = 4000  # of all the areas together
_MOST_ROWS = 200
_MOST_RULE_POINTS = 100  # with more, the panels cannot be told from the curve
_BAND_POINTS = 100
_BAND_KNOTS = 25  # each takes about as long as a whole curve
_MOST_SINGLE_LABELS = 4  # with more stages, equal tanks share a label
_INFINITE = 1e300  # JSON has no infinity
_LEAST_STEPS = 25  # of an arrow key, across the plot
_PANEL_NAMES = {"trapezoid": "Trapezoids", "simpson": "Simpson's parabolas"}


def geometry_of(design: Design) -> Json:
    basis = design.basis
    reactors = content.converting_reactors(design.stages)
    extent = extent_of(design.problem, basis, content.conversions_used(reactors), reactors)
    curves, curve_numbers = _distinct_curves(basis.curve, reactors)
    on_own_curves = any(curve_numbers.values())
    x_last = max(extent.x_right, *(stage.curve.usable[1] for stage in design.stages))
    step = 10.0 ** math.floor(math.log10(max(x_last, 1e-6) / _LEAST_STEPS))
    area_points = min(max(_MOST_AREA_POINTS // max(len(reactors), 1), 4), _MOST_POINTS)

    stages = []
    for number, group in _as_typed(design.stages):
        areas = [
            _reactor(reactor, curve_numbers[id(reactor.curve)], area_points)
            for reactor in content.converting_reactors(group)
        ]
        stages.append(_stage(group, number, step) | {"reactors": areas, "labels": []})
    _add_labels(design, stages)
    return {
        "title": typeset(content.height_title(basis)).replace("rA", "r_A"),
        "xRight": float(extent.x_right),
        "xLast": float(x_last),
        "highest": float(extent.highest),
        "step": step,
        "curves": [_curve(curve, extent) for curve in curves],
        "feedLabel": content.feed_curve_label(reactors) if on_own_curves else None,
        "rows": _rows(design),
        "bands": _bands(design, reactors, extent),
        "panelName": _PANEL_NAMES.get(design.method.rule),
        "equalPanels": bool(design.method.points),
        "stages": stages,
    }


def _points(x: Array, y: Array) -> list[list[float]]:
    heights = np.nan_to_num(y, nan=_INFINITE, posinf=_INFINITE, neginf=0)
    points: list[list[float]] = np.column_stack([x, heights]).tolist()
    return points


def _thinned(values: Array, most: int) -> Array:
    """Evenly chosen ones, with the first and the last."""
    if len(values) <= most:
        return values
    return np.asarray(values[np.linspace(0, len(values) - 1, most).round().astype(int)])


def _distinct_curves(feed_curve: Curve, reactors: Sequence[SizedStage]) -> tuple[list[Curve], dict[int, int]]:
    """The feed's curve and then the others; and by the id of each reactor's curve, its place among them."""
    curves, places = [feed_curve], {}
    for reactor in reactors:
        if id(reactor.curve) in places:
            continue
        if lies_on(reactor, feed_curve):
            places[id(reactor.curve)] = 0
        else:
            places[id(reactor.curve)] = len(curves)
            curves.append(reactor.curve)
    return curves, places


def _curve(curve: Curve, extent: Extent) -> Json:
    """Over all of its usable range, since a boundary may be dragged anywhere on it."""
    low, high = curve.usable
    x = _thinned(curve.grid(low, high, 160), _MOST_POINTS)
    # Where it soars, its two ends say little about the part between them that is seen.
    seen = np.linspace(low, np.clip(extent.x_right, low, high), 60)
    x = np.union1d(x, seen)
    return {"points": _points(x, curve.y(x)), "measured": curve.break_points[[0, -1]].tolist()}


def _rows(design: Design) -> list[list[float]]:
    basis = design.basis
    if basis.mixture is not None:
        return []
    heights = row_heights(design.problem, basis)
    shown = np.isfinite(heights) & (basis.x >= 0)
    return _points(_thinned(basis.x[shown], _MOST_ROWS), _thinned(heights[shown], _MOST_ROWS))


def _bands(design: Design, reactors: Sequence[SizedStage], extent: Extent) -> list[list[list[float]]]:
    """A band is narrowest at the rows and widest between them, so that is where its knots are."""
    curve = design.basis.curve
    low, high = curve.usable
    high = float(
        np.clip(max(extent.x_right, curve.break_points[-1]), low, high)
    )  # far beyond, it fills the plot
    rows = np.unique(np.clip([low, *_thinned(curve.break_points, _BAND_KNOTS), high], low, high))
    per_gap = max(_BAND_KNOTS // len(rows), 1)
    knots = np.interp(np.arange(per_gap * (len(rows) - 1) + 1) / per_gap, np.arange(len(rows)), rows)
    x_drawn = np.union1d(np.linspace(low, high, _BAND_POINTS), knots)
    return [
        _points(np.append(x, x[::-1]), np.append(bottom, top[::-1]))
        for x, bottom, top in content.bands(design, reactors, x_drawn, knots)
    ]


def _as_typed(stages: Sequence[SizedStage]) -> Iterator[tuple[int, Sequence[SizedStage]]]:
    """Each stage as it was typed, which may be several equal tanks, and the number of its first."""
    starts = [index for index, stage in enumerate(stages) if stage.place == 0]
    for start, end in pairwise([*starts, len(stages)]):
        yield start + 1, stages[start:end]


def _stage(group: Sequence[SizedStage], number: int, step: float) -> Json:
    first, last = group[0], group[-1]
    name = f"{first.label} {number}"
    if len(group) > 1:
        name = f"{first.label}s {number} to {number + len(group) - 1}"
    return {
        "name": name,
        "xIn": float(first.x_in),
        "xOut": float(last.x_out),
        "xText": typeset(conversion_text(last.x_out)),
        "bySize": last.by_size,
        "targets": None if first.branches else _targets(first, step),
    }


def _targets(stage: SizedStage, step: float) -> list[float]:
    """The lowest and highest target on its curve. The highest is the last row, or else a round number."""
    curve = stage.curve
    low, high = curve.usable
    lowest = stage.model.lowest_outlet(stage.x_in, low)
    ends_at_a_row = np.any(abs(curve.break_points - high) < X_TOLERANCE) and not curve.follows_law
    if curve.runs_to_completion or not ends_at_a_row:
        high = math.floor((high - 10 * X_TOLERANCE) / step) * step
    return [round(math.ceil(lowest / step - 1e-6) * step, 12), round(float(high), 12)]


def _reactor(reactor: SizedStage, curve_number: int, most_points: int) -> Json:
    """`span` is the share of its range of X that is found inside it: 0 in a tank, and 1 in a plain tube."""
    described = {
        "xIn": float(reactor.x_in),
        "xOut": float(reactor.x_out),
        "span": float((reactor.x_out - reactor.lowest_x) / (reactor.x_out - reactor.x_in)),
        "curve": curve_number,
        "inBranch": reactor.share != 1,
        "outlines": [_outline(outline, reactor.curve, most_points) for outline in reactor.outlines()],
    }
    if len(reactor.steady_states or ()) > 1:
        line, states = content.operating_line(reactor)
        described |= {"operatingLine": _points(*line), "steadyStates": _points(*states)}
    return described


def _outline(outline: Outline, curve: Curve, most_points: int) -> Json:
    panels = []
    if 0 < len(outline.rule_x) <= _MOST_RULE_POINTS:
        panel_x = hand_panels(curve.method.rule, curve.nodes(outline.x[0], outline.x[-1]))
        ends = np.cumsum([len(x) for x in panel_x])
        all_x = np.concatenate(panel_x)
        points = _points(all_x, curve.y(all_x))
        panels = [points[start:end] for start, end in pairwise([0, *ends])]
    return {
        "style": outline.style,
        "label": outline.label,
        "points": _points(_thinned(outline.x, most_points), _thinned(outline.y, most_points)),
        "panels": panels,
    }


def _add_labels(design: Design, stages: list[Json]) -> None:
    index = -1
    for name, size, first, last in content.stage_labels(design, _MOST_SINGLE_LABELS):
        if first.place == 0:
            index += 1
        label = {"name": typeset(name), "size": typeset(size)}
        stages[index]["labels"].append(label | {"xIn": float(first.x_in), "xOut": float(last.x_out)})
