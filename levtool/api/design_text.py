"""A design in the report's own words and tables, for the page to show."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text
from levtool.units.quantity import with_unit
from levtool.units.ranges import conversion_interval_text, interval_text
from levtool.writers.html import html_fragment
from levtool.writers.pages.sizing import has_interval, inputs_of, results
from levtool.writers.pages.steps import steps
from levtool.writers.pages.typography import typeset

_ROOM_TO_ROUND = 0.02
_NEAR_THE_END = 0.001


def headline(design: Design) -> dict[str, str]:
    """What was asked for, with its interval: the total, the feed, or what reactors of given sizes convert."""
    last = design.stages[-1]
    shown = has_interval(design.basis, design.stages)
    total, x_out = size_text(design.total, design), conversion_text(last.x_out)
    if found := design.problem.found_feed:
        interval = interval_text(found.fa0_low, found.fa0_high) if shown else ""
        feed = design.basis.feed.fa0
        assert feed is not None
        value = typeset(with_unit(feed.value, feed.unit))
        return {
            "label": f"Feed that stage {found.stage} can take",
            "value": value,
            "interval": typeset(interval),
        }
    if all(stage.by_size for stage in design.stages):
        interval = ""
        if shown:
            interval = conversion_interval_text(last.x_low, last.x_high)
        return {"label": f"Conversion in {total}", "value": f"X = {x_out}", "interval": interval}
    interval = interval_text(design.total_low, design.total_high) if shown else ""
    label = f"Total {design.basis.measure.name.lower()} to X = {x_out}"
    return {"label": label, "value": total, "interval": typeset(interval)}


def method_text(design: Design) -> str:
    return typeset(design.method_text).replace("rA", "r_A")


def size_text(size: float, design: Design) -> str:
    return typeset(with_unit(size, design.unit))


def results_html(design: Design) -> str:
    """Without the hand rules' columns, since the page switches between the rules."""
    return html_fragment(results(replace(design, by_hand={})))


def worked_html(design: Design) -> str:
    names = [Path(each).name for each in design.inputs]
    parts = [inputs_of(design.problem, design.basis), *steps(design)]
    return html_fragment(parts, [*names, design.problem.table.origin.name])


def goals_of(design: Design) -> list[dict[str, Any]]:
    """For each stage as it was typed: its X, the size of one unit and its C_A, ready to be typed.

    `halfway` is a round conversion at which to split it in two, and `further` one for a stage after it.
    """
    goals = []
    x_in = design.stages[0].x_in
    for stage in design.stages:
        if stage.place < stage.asked.n - 1:
            continue
        ca = ""
        if stage.ca_out is not None:
            ca = with_unit(stage.ca_out, design.detail_units()["ca_out"])
        goals.append(
            {
                "x": conversion_text(stage.x_out),
                "size": with_unit(_size_of_one(stage), design.unit),
                "ca": ca,
                "halfway": _halfway(max(x_in, stage.curve.usable[0]), stage.x_out),
                "further": _halfway(stage.x_out, max(stage.x_out, stage.curve.usable[1])),
            }
        )
        x_in = stage.x_out
    return goals


def _size_of_one(stage: SizedStage) -> float:
    """Where the curve ends, a size that was rounded up would lead beyond it."""
    size = stage.size / stage.asked.parallel
    if size > 0 and stage.x_out > stage.curve.usable[1] - _NEAR_THE_END:
        step = 10.0 ** (math.floor(math.log10(size)) - 3)  # its fourth figure
        return math.floor(round(size / step, 6)) * step
    return size


def _halfway(low: float, high: float) -> float:
    middle = float(low + high) / 2
    return round(middle, 2) if high - low > _ROOM_TO_ROUND else middle
