"""The native chart, and the cells that it follows.

They never hold an error value: what is absent lies at zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from levtool.curves import X_TOLERANCE
from levtool.formats.law import settings_of
from levtool.reactors.basis import MASS, TIME
from levtool.reactors.design import Design
from levtool.reactors.models import MODELS
from levtool.reactors.stages import BRANCHES
from levtool.writers.workbook.formulas import (
    AND,
    COUNT,
    COUNTIF,
    IF,
    INDEX,
    ISNUMBER,
    MAX,
    MIN,
    OR,
    SUM,
    Formula,
    Term,
    first_of,
    lift,
    where_number,
)
from levtool.writers.workbook.front import CHART_PIXELS
from levtool.writers.workbook.inputs import SPARE_STAGES, flow_kinds, kind_label
from levtool.writers.workbook.liveness import curve_at, is_stored_whole
from levtool.writers.workbook.machinery import Machinery
from levtool.writers.workbook.pieces import ChosenCurve
from levtool.writers.workbook.sheets import Block, Column, Listing, Sheet
from levtool.writers.workbook.stages import WITH_FORMULAS, StageCells
from levtool.writers.workbook.tables import Table

_CURVE_POINTS, _STRIPES, _MOST_STAGES, _MOST_LABELS, _MOST_MARKERS = 60, 12, 40, 15, 200
_OUTLINE_POINTS = _STRIPES + 3  # a stage's top edge, and a foot at each end
_INK = "#1B1F24"
# The colours of an outline and of its stripes.
_TANK, _TUBE, _MEAN = ("#0072B2", "#BBD9EC"), ("#C98500", "#F3D9A9"), ("#007A5A", "#B5E0D3")
_HEADROOM = 3  # a last row higher than this many times the tallest stage is left off
_Points = tuple[Column, Column]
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


def native_chart(sheet: Sheet, design: Design, machinery: Machinery) -> Any:
    stages, sizes, listing = machinery.stages, machinery.sizes, Listing(sheet, 3)
    outlines = _outlines(sheet, design, machinery)
    tube = listing.add("Name of plug flow", _tube_name(design, stages))
    tallest = listing.add("Tallest stage", MAX(outlines.tanks.all, outlines.tubes.all, outlines.means.all))
    reached = listing.add("Last conversion", MAX(outlines.x.all))
    block = Block(sheet, 3, _CURVE_POINTS, outlines.block.right + 1)
    if machinery.curve:
        line, rows = _live_curve_and_rows(block, listing, reached, tallest, machinery, machinery.curve)
    else:
        line, rows = _stored_curve_and_rows(block, reached.value, tallest.value, machinery)

    series = _areas(design, outlines, tube)
    series.append({"name": "Curve", **_series(*line), "line": {"color": _INK, "width": 2}})
    marker = {"type": "circle", "size": 6, "border": {"color": _INK}, "fill": {"color": _INK}}
    if not settings_of(design.problem.table):  # a law's rows are not measurements
        series.append({"name": "Data", **_series(*rows), "line": {"none": True}, "marker": marker})
    labels = _labels(listing, design, machinery, outlines.mean_height, tube)

    chart = sheet.book.native.add_chart({"type": "scatter", "subtype": "straight"})
    for each in [*series, *labels]:
        chart.add_series(each)
    whole = AND(COUNT(sizes.all).equals(SUM(stages.used.all)), stages.fault.equals(""))
    title = listing.add("Chart title", IF(whole, "Levenspiel plot", "Incomplete: see the checks"))
    chart.set_title({"name": f"={title.text}", "name_font": {"size": 13, "color": "#1F3864"}})
    chart.set_x_axis(_axis("Conversion, X"))
    chart.set_y_axis(
        _axis(f"={listing.add('Title of the heights', _height_title(design, machinery.unit)).text}")
    )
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


def _heights(machinery: Machinery, block: Block, x: Column, by_stage: bool = False) -> Column:
    """The curve's height at each X: live where the method has formulas, and else as exported until
    an edit. `by_stage` says that these are the points of the stages' outlines.
    """
    design, method = machinery.stages.design, machinery.method

    def stored(i: int) -> Term:
        if x[i].value == "" or (machinery.curve and method.is_live.value):
            return ""
        exported = curve_at(design, x[i].value, i // _OUTLINE_POINTS if by_stage else None)
        height = float(exported.y(np.clip(x[i].value, *exported.reach)))
        return IF(machinery.stages.pristine.equals(1), height * method.unit_factor, "")

    curve = machinery.curve
    if curve is None:
        return block.column("Height", stored)
    table, live = Table(block.sheet, block.top, block.right), []
    for i in range(block.count):
        row = table.row()
        on_curve = row.put("On the curve", where_number(x[i], MIN(MAX(x[i], curve.lowest), curve.highest)))
        live.append(curve.height(row, "X", on_curve))
    block.right += table.width
    return block.column("Height", lambda i: IF(method.is_live.equals(1), live[i], stored(i)))


def _outlines(sheet: Sheet, design: Design, machinery: Machinery) -> _Outlines:
    stages, spans, sizes = machinery.stages, machinery.spans, machinery.sizes
    count = min(len(design.stages) + SPARE_STAGES, _MOST_STAGES)
    block = Block(sheet, 3, count * _OUTLINE_POINTS, left=3)

    def width(k: int) -> Formula:
        return spans.x_out[k] - spans.x_in[k]

    def along(i: int) -> Formula:
        k, place = divmod(i, _OUTLINE_POINTS)
        share = min(max(place - 1, 0), _STRIPES) / _STRIPES
        return IF(spans.converts[k].equals(1), spans.x_in[k] + width(k) * share, 0)

    def is_mean(k: int) -> Formula:
        others = [kind for kind in [*MODELS, BRANCHES] if kind not in WITH_FORMULAS]
        return OR(spans.recycle[k] > 0, *(stages.kind[k].equals(kind) for kind in others))

    def on_the_curve(i: int) -> Formula:
        k = i // _OUTLINE_POINTS
        return IF(OR(spans.converts[k].equals(0), stages.tank[k].equals(1), is_mean(k)), "", x[i])

    def mean_height(k: int) -> Formula:
        return IF(AND(spans.converts[k].equals(1), ISNUMBER(sizes[k])), sizes[k] / width(k), 0)

    def top_edge(title: str, content: Callable[[int, int], Term]) -> Column:
        """`content` takes the row and its stage."""
        feet = (0, _OUTLINE_POINTS - 1)
        return block.column(
            title, lambda i: 0 if i % _OUTLINE_POINTS in feet else content(i, i // _OUTLINE_POINTS)
        )

    x = block.column("X", along)
    y = _heights(machinery, block, block.column("X on the curve", on_the_curve), by_stage=True)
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
    others += {stage.label for stage in design.stages if stage.kind not in (*WITH_FORMULAS, BRANCHES)}
    if others:
        shapes.append((f"{' or '.join(others)}, mean height", outlines.means, _MEAN))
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
    listing: Listing, design: Design, machinery: Machinery, mean_height: Column, tube: Formula
) -> list[dict[str, Any]]:
    """For each stage, a series of one unseen point that shows its own name, such as CSTR 1."""
    stages, spans = machinery.stages, machinery.spans
    last_x = max(design.stages[-1].x_out, float(design.basis.rows.x[-1]))
    upright = any(stage.x_out - stage.x_in < _NARROW * last_x for stage in design.stages)
    font: dict[str, Any] = {"bold": True, "size": 11}
    if upright:
        font["rotation"] = -90
    look = {"series_name": True, "value": False, "position": "above", "font": font}
    kinds = [kind for kind in [*flow_kinds(design), BRANCHES] if kind not in ("pfr", "pbr")]
    series = []
    for k in range(min(len(design.stages) + SPARE_STAGES, _MOST_LABELS)):
        shown = spans.converts[k].equals(1)
        kind = first_of(
            *((stages.kind[k].equals(each), kind_label(each)) for each in kinds),
            (stages.tank[k].equals(1), kind_label("cstr")),
            otherwise=tube,
        )
        name = listing.add(f"Label {k + 1}", IF(shown, kind & f" {k + 1}", " "))
        across = listing.add("Across", IF(shown, (spans.x_in[k] + spans.x_out[k]) / 2, 0))
        up = listing.add("Up", mean_height[k] * (0.05 if upright else 0.25))
        point = {"categories": f"={across.text}", "values": f"={up.text}"}
        series.append({"name": f"={name.text}", **point, "line": {"none": True}, "data_labels": look})
    return series


def _live_curve_and_rows(
    block: Block,
    listing: Listing,
    reached: Formula,
    tallest: Formula,
    machinery: Machinery,
    curve: ChosenCurve,
) -> tuple[_Points, _Points]:
    """The curve and the rows, up to the last stage or, if they do not dwarf the stages, to the last row."""
    rows, scale = curve.pieces.rows, curve.pieces.scale
    usable = AND(rows.count > 1, scale.scale > 0)
    fits_all = scale.scale / INDEX(rows.rate.all, rows.count) <= _HEADROOM * tallest
    low = listing.add("Curve from", MAX(rows.x[0], 0))
    to_last_row = IF(OR(fits_all, reached.equals(0)), rows.last, 0)
    high = listing.add("Curve to", IF(usable, MAX(reached, low, to_last_row), 0))
    x = block.column("X", lambda i: IF(usable, low + (high - low) * (i / (block.count - 1)), ""))
    line = _zero_where_blank(block, x, _heights(machinery, block, x))

    last_shown = listing.add(
        "Last row shown", IF(usable, MAX(curve.pieces.piece_at(high + X_TOLERANCE) - 1, 1), 0)
    )
    markers = Block(block.sheet, 3, rows.sorted.block.count, block.right + 1)
    row = markers.column("Row", lambda i: IF(AND(rows.x[i] >= 0, last_shown > i), i + 1, last_shown))
    across = markers.column("X", lambda i: IF(usable, INDEX(rows.x.all, row[i]), 0))
    up = markers.column(
        "Height", lambda i: IF(usable, scale.height(across[i], 1 / INDEX(rows.rate.all, row[i])), 0)
    )
    return line, (across, up)


def _stored_curve_and_rows(
    block: Block, reached: float, tallest: float, machinery: Machinery
) -> tuple[_Points, _Points]:
    """The same, as they were exported."""
    design = machinery.stages.design
    curve, rows = design.basis.curve, design.basis.rows
    at_rows = rows.x
    first, last = float(max(at_rows[0], 0)), reached
    if not is_stored_whole(design) and curve.y(at_rows[-1]) <= _HEADROOM * tallest:
        last = max(reached, float(at_rows[-1]))
    x = block.column("X", lambda i: first + (last - first) * i / (block.count - 1))
    line = _zero_where_blank(block, x, _heights(machinery, block, x))

    shown = np.flatnonzero((at_rows <= last + X_TOLERANCE) & (at_rows >= 0))
    shown = shown[:: 1 + len(shown) // _MOST_MARKERS] if len(shown) else np.zeros(1, dtype=int)
    heights = curve.scale / rows.rate[shown] / (1 + curve.expansion * at_rows[shown])
    markers = Block(block.sheet, 3, len(shown), block.right + 1)
    across = markers.column("X", lambda i: float(at_rows[shown[i]]))
    return line, (
        across,
        markers.column("Height", lambda i: float(heights[i]) * machinery.method.unit_factor),
    )


def _zero_where_blank(block: Block, x: Column, y: Column) -> _Points:
    return (
        block.column("Across", lambda i: IF(ISNUMBER(y[i]), x[i], 0)),
        block.column("Up", lambda i: IF(ISNUMBER(y[i]), y[i], 0)),
    )


def _series(x: Column, y: Column) -> dict[str, str]:
    return {"categories": f"={x.all.text}", "values": f"={y.all.text}"}
