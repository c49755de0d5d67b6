"""A small flowsheet of a design, as SVG."""

import math
from html import escape

from levtool.curves.stream import Stream
from levtool.reactors.design import Design
from levtool.reactors.path import changes_temperature
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.writers.pages.sizing import stage_name
from levtool.writers.pages.typography import typeset

_STAGES_IN_A_ROW = 4
_MOST_STAGES = 24
_STAGE_WIDTH, _ROW_HEIGHT = 170, 125
# Each shape is centred on the origin, and 80 wide.
_STIRRER = '<path d="M0-36V10M-13 5v10L13 5v10z"/>'
_TANK = f'<rect x="-26" y="-27" width="52" height="54" rx="9" fill="#dcebf7"/>{_STIRRER}'
_TUBE = '<rect x="-40" y="-12" width="80" height="24" rx="12" fill="#fbe6c4"/>'
_PORTS = '<path d="M-40 0h14M26 0h14"/>'
_SHAPES = {
    "tank": _TANK + _PORTS,
    "closed tank": _TANK,
    "tube": _TUBE,
    "bed": _TUBE + '<path d="M-28-12L28 12M-28 12L28-12M-28-12v24M28-12v24"/>',
    "parallel": '<path d="M-40-15v30M40-15v30M-40-15h80M-40 15h80"/>'
    + "".join(f'<rect x="-28" y="{y}" width="56" height="18" rx="9" fill="#e8e8e8"/>' for y in (-24, 6)),
}
_RECYCLE_LOOP = '<path d="M47 0v-28h-94v22" marker-end="url(#arrow)"/>'
_ARROWHEAD = (
    '<marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="6" markerHeight="6" orient="auto">'
    '<path d="M0 0L8 4L0 8z" fill="#223" stroke="none"/></marker>'
)


def flowsheet(design: Design) -> str:
    stages = design.stages[:_MOST_STAGES]
    width = _STAGE_WIDTH * min(len(stages), _STAGES_IN_A_ROW) + 100
    height = _ROW_HEIGHT * math.ceil(len(stages) / _STAGES_IN_A_ROW)
    parts = [_ARROWHEAD]
    shows_temperature = changes_temperature(design)
    inlet = design.basis.curve.stream_at(design.problem.x_in)
    for index, stage in enumerate(stages):
        row, column = divmod(index, _STAGES_IN_A_ROW)
        ends_a_row = column == _STAGES_IN_A_ROW - 1 or index == len(stages) - 1
        drawn = _stage(stage, index + 1, design.unit, with_outlet=ends_a_row)
        if shows_temperature:
            drawn += _temperatures(inlet, stage, with_outlet=ends_a_row)
        inlet = stage.outlet
        x, y = 135 + _STAGE_WIDTH * column, 50 + _ROW_HEIGHT * row
        parts.append(f'<g transform="translate({x} {y})">{drawn}</g>')
    left_out = len(design.stages) - len(stages)
    if left_out:
        parts.append(_text(width / 2, height - 2, f"and {left_out} more stages"))
    return (
        f'<svg viewBox="0 0 {width} {height}" width="{width}" role="img" aria-label="Flowsheet" fill="none" '
        f'stroke="#223" stroke-width="1.4">{"".join(parts)}</svg>'
    )


def _stage(stage: SizedStage, number: int, unit: str | None, with_outlet: bool) -> str:
    symbol = "parallel" if stage.branches else stage.model.symbol
    parts = [_stream(-130, stage.x_in), _SHAPES[symbol]]
    if with_outlet:
        parts.append(_stream(40, stage.x_out))
    if stage.recycle:
        parts += [_RECYCLE_LOOP, _text(0, -34, f"R = {figures(stage.recycle, 3)}")]
    parts += [_text(0, 46, stage_name(stage, number)), _text(0, 62, with_unit(stage.size, unit))]
    return "".join(parts)


def _temperatures(inlet: Stream, stage: SizedStage, with_outlet: bool) -> str:
    """Under each stream its temperature, and under that the one to which an exchanger brings it."""
    parts = []
    if inlet.temperature is not None:
        parts.append(_text(-91, 17, f"{figures(inlet.temperature, 5)} K"))
    if stage.asked.inlet_kelvin is not None:
        parts.append(_text(-91, 32, f"then {figures(stage.asked.inlet_kelvin, 5)} K"))
    if with_outlet and stage.outlet.temperature is not None:
        parts.append(_text(79, 17, f"{figures(stage.outlet.temperature, 5)} K"))
    return "".join(parts)


def _stream(start: float, conversion: float) -> str:
    arrow = f'<path d="M{start} 0h90" marker-end="url(#arrow)"/>'
    return arrow + _text(start + 39, -8, f"X = {conversion_text(conversion)}")


def _text(x: float, y: float, text: str) -> str:
    return (
        f'<text x="{x}" y="{y}" text-anchor="middle" font-size="12.5" fill="#223" '
        f'stroke="none">{escape(typeset(text))}</text>'
    )
