"""The plots of laboratory runs with one panel under another, to be read on a phone."""

from levtool.lab.fitting.result import LawFit
from levtool.lab.rates import LabTable
from levtool.writers.plots.drawing import draw
from levtool.writers.plots.fitting import panel_count
from levtool.writers.plots.style import figure_bytes, house_style, new_figure

_WIDTH, _PANEL_HEIGHT = 3.8, 2.4  # inches
_RUNS_AND_RESIDUALS = [1.2, 0.7]


def narrow_png(result: LawFit | LabTable) -> bytes:
    heights = _RUNS_AND_RESIDUALS
    if isinstance(result, LawFit):
        heights = [1.0] * panel_count(result)
    with house_style():
        figure = new_figure()
        figure.set_size_inches(_WIDTH, _PANEL_HEIGHT * sum(heights))
        figure.set_layout_engine("constrained")
        axes = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
        draw(result, None, list(axes))
        return figure_bytes(figure, "png")
