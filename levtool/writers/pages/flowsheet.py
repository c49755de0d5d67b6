"""A small flowsheet of a design, as SVG."""

from html import escape

from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.writers.pages.sizing import stage_name
from levtool.writers.pages.typography import typeset

_ACROSS, _STEP, _HEIGHT, _MOST = 4, 170, 125, 24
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
_LOOP = '<path d="M47 0v-28h-94v22" marker-end="url(#arrow)"/>'


def flowsheet(design: Design) -> str:
    stages = design.stages[:_MOST]
    width, height = _STEP * min(len(stages), _ACROSS) + 100, _HEIGHT * -(-len(stages) // _ACROSS)
    drawn = "".join(
        _stage(design, k, stage, k == len(stages) - 1 or k % _ACROSS == _ACROSS - 1)
        for k, stage in enumerate(stages)
    )
    more = _text(width / 2, height - 2, f"and {len(design.stages) - _MOST} more stages") * (
        len(design.stages) > _MOST
    )
    return (
        f'<svg viewBox="0 0 {width} {height}" width="{width}" role="img" aria-label="Flowsheet" fill="none" '
        'stroke="#223" stroke-width="1.4"><marker id="arrow" viewBox="0 0 8 8" refX="7" '
        'refY="4" markerWidth="6" '
        'markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z" fill="#223" '
        f'stroke="none"/></marker>{drawn}{more}</svg>'
    )


def _stage(design: Design, k: int, stage: SizedStage, last_in_row: bool) -> str:
    def stream(x: float, conversion: float) -> str:
        return f'<path d="M{x} 0h90" marker-end="url(#arrow)"/>' + _text(
            x + 39, -8, f"X = {conversion_text(conversion)}"
        )

    parts = [
        stream(-130, stage.x_in),
        _SHAPES["parallel" if stage.branches else stage.model.symbol],
        stream(40, stage.x_out) * last_in_row,
    ]
    if stage.recycle:
        parts += [_LOOP, _text(0, -34, f"R = {figures(stage.recycle, 3)}")]
    parts += [_text(0, 46, stage_name(stage, k + 1)), _text(0, 62, with_unit(stage.size, design.unit))]
    return (
        f'<g transform="translate({135 + _STEP * (k % _ACROSS)} '
        f'{50 + _HEIGHT * (k // _ACROSS)})">{"".join(parts)}</g>'
    )


def _text(x: float, y: float, text: str) -> str:
    return (
        f'<text x="{x}" y="{y}" text-anchor="middle" font-size="12.5" fill="#223" '
        f'stroke="none">{escape(typeset(text))}</text>'
    )
