"""The native chart, and the cells that it follows.

They never hold an error value: what is absent lies at zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from levtool.curves import X_TOLERANCE
from levtool.reactors.basis import MASS, TIME
from levtool.reactors.design import Design
from levtool.reactors.stages import BRANCHES
from levtool.writers.workbook.curve import LiveCurve
from levtool.writers.workbook.formulas import (
    AND,
    COUNT,
    COUNTIF,
    IF,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    OR,
    SUM,
    Formula,
    Term,
    first_of,
    lift,
)
from levtool.writers.workbook.front import CHART_PIXELS
from levtool.writers.workbook.inputs import SPARE_STAGES, flow_kinds, kind_label
from levtool.writers.workbook.sheets import Block, Column, Listing, Sheet
from levtool.writers.workbook.stages import StageCells
from levtool.writers.workbook.working import Heights

_CURVE_POINTS, _STRIPES, _MOST_STAGES, _MOST_LABELS, _MOST_MARKERS = 60, 12, 40, 15, 200
_OUTLINE_POINTS = _STRIPES + 3  # a stage's top edge, and a foot at each end
_INK = "#1B1F24"
# The colours of an outline and of its stripes.
_TANK, _TUBE, _MEAN = ("#0072B2", "#BBD9EC"), ("#C98500", "#F3D9A9"), ("#007A5A", "#B5E0D3")
_NARROW = 0.1  # the share of the X axis that a label needs to lie flat


@dataclass(frozen=True)
class _Outlines:
    """The points round every stage. Its heights are in one of three columns, with zeros in the rest."""

    block: Block
    x: Column
    tanks: Column
    tubes: Column
    means: Column  # recycle and parallel branches: a rectangle whose area is the size
    mean_height: Column  # one for each stage


def native_chart(
    sheet: Sheet, stages: StageCells, sizes: Column, curve: LiveCurve | None, heights: Heights, unit: Formula
) -> Any:
    """`unit` is the cell with the unit of the sizes."""
    design, listing = heights.design, Listing(sheet, 3)
    height = partial(_heights, curve, heights)
    outlines = _outlines(sheet, design, stages, sizes, height)
    tube = listing.add("Name of plug flow", _tube_name(design, stages))
    tallest = MAX(outlines.tanks.all, outlines.tubes.all, outlines.means.all)
    block = Block(sheet, 3, _CURVE_POINTS, outlines.block.right + 1)
    line, rows = _curve_and_rows(block, listing, outlines.x, tallest, curve, heights, height)

    series = _areas(design, outlines, tube)
    series.append({"name": "Curve", **_series(*line), "line": {"color": _INK, "width": 2}})
    marker = {"type": "circle", "size": 6, "border": {"color": _INK}, "fill": {"color": _INK}}
    series.append({"name": "Data", **_series(*rows), "line": {"none": True}, "marker": marker})
    labels = _labels(listing, design, stages, outlines.mean_height, tube)

    chart = sheet.book.native.add_chart({"type": "scatter", "subtype": "straight"})
    for each in [*series, *labels]:
        chart.add_series(each)
    whole = AND(COUNT(sizes.all).equals(SUM(stages.used.all)), stages.fault.equals(""))
    title = listing.add("Chart title", IF(whole, "Levenspiel plot", "Incomplete: see the checks"))
    chart.set_title({"name": f"={title.text}", "name_font": {"size": 13, "color": "#1F3864"}})
    chart.set_x_axis(_axis("Conversion, X"))
    chart.set_y_axis(_axis(f"={listing.add('Title of the heights', _height_title(design, unit)).text}"))
    not_in_legend = list(range(len(series), len(series) + len(labels)))
    chart.set_legend({"position": "bottom", "font": {"size": 11}, "delete_series": not_in_legend})
    chart.set_chartarea({"border": {"color": "#D9DEE8"}})
    chart.set_size(CHART_PIXELS)
    return chart


def _axis(name: str) -> dict[str, Any]:
    return {
        "name": name,
        "name_font": {"size": 12, "bold": False},
        "num_font": {"size": 11},
        "min": 0,
        "num_format": "General",
        "major_gridlines": {"visible": False},
    }


def _height_title(design: Design, unit: Formula) -> Formula:
    """A title that follows a cell has one font, so its subscripts are Unicode's."""
    name = "Cₐ₀ / [(−rₐ)(1 + εX)]" if design.basis.measure is TIME else "Fₐ₀ / (−rₐ)"
    return IF((unit & "").equals(""), name, lift(f"{name}  (") & unit & ")")


def _tube_name(design: Design, stages: StageCells) -> Term:
    """Where sizes are masses of catalyst, every tube is a packed bed."""
    if design.basis.measure is TIME:
        return kind_label("batch")
    if design.basis.measure is MASS:
        return kind_label("pbr")
    return IF(COUNTIF(stages.kind.all, "pbr") > 0, kind_label("pbr"), kind_label("pfr"))


def _heights(curve: LiveCurve | None, heights: Heights, block: Block, x: Column) -> Column:
    """The curve's height at each X: live, or as it was exported."""
    if curve is None:
        own = heights.design.basis.curve
        return block.column(
            "Height", lambda i: float(own.y(np.clip(x[i].value, *own.reach))) if x[i].value != "" else ""
        )
    rate = block.column("Rate")
    curve.rates(block, x, rate)
    return block.column("Height", lambda i: heights.of(x[i], rate[i]))


def _outlines(
    sheet: Sheet, design: Design, stages: StageCells, sizes: Column, height: Callable[[Block, Column], Column]
) -> _Outlines:
    count = min(len(design.stages) + SPARE_STAGES, _MOST_STAGES)
    block = Block(sheet, 3, count * _OUTLINE_POINTS, left=3)

    def along(i: int) -> Formula:
        k, place = divmod(i, _OUTLINE_POINTS)
        share = min(max(place - 1, 0), _STRIPES) / _STRIPES
        return IF(stages.drawn[k].equals(1), stages.a[k] + (stages.b[k] - stages.a[k]) * share, 0)

    def is_mean(k: int) -> Formula:
        return OR(stages.ratio[k] > 0, stages.kind[k].equals(BRANCHES))

    def on_the_curve(i: int) -> Formula:
        k = i // _OUTLINE_POINTS
        return IF(OR(stages.drawn[k].equals(0), stages.tank[k].equals(1), is_mean(k)), "", x[i])

    def mean_height(k: int) -> Formula:
        has_size = AND(stages.drawn[k].equals(1), ISNUMBER(sizes[k]))
        return IF(has_size, sizes[k] / (stages.b[k] - stages.a[k]), 0)

    def top_edge(title: str, content: Callable[[int, int], Term]) -> Column:
        """`content` takes the row and its stage."""
        feet = (0, _OUTLINE_POINTS - 1)
        return block.column(
            title, lambda i: 0 if i % _OUTLINE_POINTS in feet else content(i, i // _OUTLINE_POINTS)
        )

    x = block.column("X", along)
    y = height(block, block.column("X on the curve", on_the_curve))
    mean = stages.block.column("Mean height", mean_height)
    tanks = top_edge("Rectangles", lambda _, k: IF(stages.tank[k].equals(1), mean[k], 0))
    tubes = top_edge("Areas", lambda i, _: IF(ISNUMBER(y[i]), y[i], 0))
    means = top_edge("Mean heights", lambda _, k: IF(is_mean(k), mean[k], 0))
    return _Outlines(block, x, tanks, tubes, means, mean)


def _areas(design: Design, outlines: _Outlines, tube: Formula) -> list[dict[str, Any]]:
    """A series for each shape that a stage can take. A scatter chart has no fill, so error bars hatch it."""
    shapes = []
    if design.basis.measure is not TIME:
        shapes.append((kind_label("cstr"), outlines.tanks, _TANK))
    shapes.append((f"={tube.text}", outlines.tubes, _TUBE))
    others = []
    if any(stage.asked.recycle is not None for stage in design.stages):
        others.append("Recycle")
    if any(stage.asked.branches for stage in design.stages):
        others.append("Parallel")
    if others:
        shapes.append((f"{' or '.join(others).capitalize()}, mean height", outlines.means, _MEAN))
    stripes = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
    return [
        {
            "name": name,
            **_series(outlines.x, column),
            "line": {"color": colour, "width": 1.75},
            "y_error_bars": {**stripes, "line": {"color": pale, "width": 1}},
        }
        for name, column, (colour, pale) in shapes
    ]


def _labels(
    listing: Listing, design: Design, stages: StageCells, mean_height: Column, tube: Formula
) -> list[dict[str, Any]]:
    """For each stage, a series of one unseen point that shows its own name, such as CSTR 1."""
    last_x = max(design.stages[-1].x_out, float(design.basis.curve.rows.x[-1]))
    upright = any(stage.x_out - stage.x_in < _NARROW * last_x for stage in design.stages)
    font: dict[str, Any] = {"bold": True, "size": 11}
    if upright:
        font["rotation"] = -90
    look = {"series_name": True, "value": False, "position": "above", "font": font}
    kinds = [kind for kind in [*flow_kinds(design), BRANCHES] if kind not in ("pfr", "pbr")]
    series = []
    for k in range(min(len(design.stages) + SPARE_STAGES, _MOST_LABELS)):
        shown = stages.drawn[k].equals(1)
        kind = first_of(
            *((stages.kind[k].equals(each), kind_label(each)) for each in kinds),
            (stages.tank[k].equals(1), kind_label("cstr")),
            otherwise=tube,
        )
        name = listing.add(f"Label {k + 1}", IF(shown, kind & f" {k + 1}", " "))
        across = listing.add("Across", IF(shown, (stages.a[k] + stages.b[k]) / 2, 0))
        up = listing.add("Up", mean_height[k] * (0.05 if upright else 0.25))
        point = {"categories": f"={across.text}", "values": f"={up.text}"}
        series.append({"name": f"={name.text}", **point, "line": {"none": True}, "data_labels": look})
    return series


def _curve_and_rows(
    block: Block,
    listing: Listing,
    outline: Column,
    tallest: Formula,
    curve: LiveCurve | None,
    heights: Heights,
    height: Callable[[Block, Column], Column],
) -> tuple[tuple[Column, Column], tuple[Column, Column]]:
    """The curve and the rows, up to the last stage or, if they do not dwarf the stages, to the last row."""
    own = heights.design.basis.curve
    reached = listing.add("Last conversion", MAX(outline.all))
    if curve is None:
        fits = own.y(own.rows.x[-1]) <= 3 * tallest.value
        first, last = float(max(own.rows.x[0], 0)), float(max(reached.value, own.rows.x[-1] * fits))
        x = block.column("X", lambda i: first + (last - first) * i / (block.count - 1))
        line = x, height(block, x)
        shown = (
            np.flatnonzero((own.rows.x <= last + X_TOLERANCE) & (own.rows.x >= 0))
            if last >= first
            else np.zeros(1, dtype=int)
        )
        shown = shown[:: 1 + len(shown) // _MOST_MARKERS] if len(shown) else np.zeros(1, dtype=int)
        rows = Block(block.sheet, 3, len(shown), block.right + 1)
        at, rates = own.rows.x[shown], own.rows.rate[shown]
        return line, (
            rows.column("X", at.tolist().__getitem__),
            rows.column("Height", (own.scale / rates / (1 + own.expansion * at)).tolist().__getitem__),
        )
    usable = AND(curve.count > 1, heights.scale > 0)
    fits_all = heights.scale / INDEX(curve.rate.all, curve.count) <= 3 * tallest
    low = listing.add("Curve from", MAX(curve.x[0], 0))
    high = listing.add(
        "Curve to", IF(usable, MAX(reached, low, IF(OR(fits_all, reached.equals(0)), curve.last, 0)), 0)
    )
    x = block.column("X", lambda i: IF(usable, low + (high - low) * (i / (block.count - 1)), ""))
    y = height(block, x)
    line = (
        block.column("Across", lambda i: IF(ISNUMBER(y[i]), x[i], 0)),
        block.column("Up", lambda i: IF(ISNUMBER(y[i]), y[i], 0)),
    )
    count = listing.add("Last row shown", IF(usable, MATCH(high + X_TOLERANCE, curve.x.all, 1), 0))
    rows = Block(block.sheet, 3, curve.rows.block.count, block.right + 1)
    row = rows.column("Row", lambda i: IF(AND(curve.x[i] >= 0, count > i), i + 1, count))
    across = rows.column("X", lambda i: IF(usable, INDEX(curve.x.all, row[i]), 0))
    return line, (
        across,
        rows.column("Height", lambda i: IF(usable, heights.of(across[i], INDEX(curve.rate.all, row[i])), 0)),
    )


def _series(x: Column, y: Column) -> dict[str, str]:
    return {"categories": f"={x.all.text}", "values": f"={y.all.text}"}
