"""The native chart, and the cells that it follows.

They never hold an error value: what is absent lies at zero.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from levtool.curves import X_TOLERANCE
from levtool.reactors.stages import BRANCHES
from levtool.writers.workbook.curve import LiveCurve
from levtool.writers.workbook.formulas import (
    AND,
    COUNT,
    IF,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    OR,
    SUM,
    Formula,
    Term,
)
from levtool.writers.workbook.sheets import Block, Column, Listing, Sheet
from levtool.writers.workbook.stages import StageCells
from levtool.writers.workbook.working import Heights

_CURVE_POINTS, _STRIPES, _MOST_STAGES, _MOST_LABELS, _MOST_MARKERS = 60, 12, 40, 10, 200
_TANK, _TUBE, _INK = "#0072B2", "#C98500", "#1B1F24"


def native_chart(
    sheet: Sheet, stages: StageCells, sizes: Column, curve: LiveCurve | None, heights: Heights
) -> Any:
    design = heights.design
    listing = Listing(sheet, 3)
    own = design.basis.curve

    def height(block: Block, x: Column) -> Column:
        if curve is None:
            return block.column(
                "Height", lambda i: float(own.y(np.clip(x[i].value, *own.reach))) if x[i].value != "" else ""
            )
        rate = block.column("Rate")
        curve.rates(block, x, rate)
        return block.column("Height", lambda i: heights.of(x[i], rate[i]))

    drawn = min(len(design.stages) + 3, _MOST_STAGES)
    outlines = Block(sheet, 3, drawn * (_STRIPES + 3), left=3)

    def each_point(content: Callable[[int, int, int], Term]) -> Callable[[int], Term]:
        """`content` takes the row, its stage, and its place along that stage's outline."""
        return lambda i: content(i, *divmod(i, _STRIPES + 3))

    def along(_: int, k: int, place: int) -> Formula:
        share = min(max(place - 1, 0), _STRIPES) / _STRIPES
        return IF(stages.drawn[k].equals(1), stages.a[k] + (stages.b[k] - stages.a[k]) * share, 0)

    def is_flat(k: int) -> Formula:
        return OR(stages.tank[k].equals(1), stages.ratio[k] > 0, stages.kind[k].equals(BRANCHES))

    x = outlines.column("X", each_point(along))
    y = height(
        outlines,
        outlines.column(
            "X on the curve",
            each_point(lambda i, k, _: IF(OR(stages.drawn[k].equals(0), is_flat(k)), "", x[i])),
        ),
    )
    mean = stages.block.column(
        "Mean height",
        lambda k: IF(
            AND(stages.drawn[k].equals(1), ISNUMBER(sizes[k])), sizes[k] / (stages.b[k] - stages.a[k]), 0
        ),
    )
    inner = range(1, _STRIPES + 2)
    tanks = outlines.column(
        "Rectangles", each_point(lambda i, k, place: IF(is_flat(k), mean[k], 0) if place in inner else 0)
    )
    tubes = outlines.column(
        "Areas", each_point(lambda i, _, place: IF(ISNUMBER(y[i]), y[i], 0) if place in inner else 0)
    )

    chart = sheet.book.native.add_chart({"type": "scatter", "subtype": "straight"})
    for name, column, colour, pale in (
        ("Mixed flow", tanks, _TANK, "#9CC7E4"),
        ("Plug flow", tubes, _TUBE, "#F0CB8A"),
    ):
        stripes = {
            "type": "percentage",
            "value": 100,
            "direction": "minus",
            "end_style": 0,
            "line": {"color": pale, "width": 1},
        }
        chart.add_series(
            {
                "name": name,
                **_series(x, column),
                "line": {"color": colour, "width": 1.5},
                "y_error_bars": stripes,
            }
        )
    line, rows = _curve_and_rows(
        Block(sheet, 3, _CURVE_POINTS, outlines.right + 1),
        listing,
        x,
        MAX(tanks.all, tubes.all),
        curve,
        heights,
        height,
    )
    chart.add_series({"name": "Curve", **_series(*line), "line": {"color": _INK, "width": 1.75}})
    marker = {"type": "circle", "size": 5, "border": {"color": _INK}, "fill": {"color": _INK}}
    chart.add_series({"name": "Rows", **_series(*rows), "line": {"none": True}, "marker": marker})

    labelled = range(min(drawn, _MOST_LABELS))
    for k in labelled:
        shown = stages.drawn[k].equals(1)
        number = listing.add(f"Label {k + 1}", IF(shown, str(k + 1), " "))
        across, up = (
            listing.add("Across", IF(shown, (stages.a[k] + stages.b[k]) / 2, 0)),
            listing.add("Up", mean[k] * 0.4),
        )
        label = {
            "series_name": True,
            "value": False,
            "position": "center",
            "font": {"bold": True, "size": 11},
        }
        chart.add_series(
            {
                "name": f"={number.text}",
                "categories": f"={across.text}",
                "values": f"={up.text}",
                "line": {"none": True},
                "data_labels": label,
            }
        )
    whole = AND(COUNT(sizes.all).equals(SUM(stages.used.all)), stages.fault.equals(""))
    title = listing.add("Chart title", IF(whole, "Levenspiel plot", "Incomplete: see the checks"))
    font = {"size": 9, "bold": False}
    chart.set_title({"name": f"={title.text}", "name_font": {"size": 11}})
    chart.set_x_axis({"name": "Conversion, X", "name_font": font, "min": 0, "num_format": "General"})
    chart.set_y_axis(
        {
            "name": heights.title,
            "name_font": font,
            "min": 0,
            "num_format": "General",
            "major_gridlines": {"visible": False},
        }
    )
    chart.set_legend({"position": "right", "font": font, "delete_series": [4 + k for k in labelled]})
    chart.set_size({"width": 590, "height": 305})
    return chart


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
