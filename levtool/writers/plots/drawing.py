"""Draw any result, with the plot that RESULT_TYPES gives it."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from levtool.errors import LevtoolError, unknown
from levtool.writers.plots.style import (
    axes_over_caption,
    figure_bytes,
    house_style,
    new_figure,
    panels,
    tiles_over_captions,
)
from levtool.writers.result_types import Plot, subject_of, type_of


def draw(result: object, kind: str | None, on: Figure | Sequence[Axes]) -> Sequence[Axes]:
    """Draw on a whole figure, or on as many axes as are given."""
    subject = subject_of(result)
    plot = _chosen_plot(subject, kind)
    with house_style():
        axes: Sequence[Axes]
        if not isinstance(on, Figure):
            axes = on
        elif plot.layout:
            axes = plot.layout(subject, on)
        elif plot.tiles:
            axes = tiles_over_captions(on, plot.tiles(subject))
        elif plot.captioned:
            axes = [axes_over_caption(on)]
        elif callable(plot.panels):
            axes = panels(on, plot.panels(subject))
        else:
            axes = panels(on, plot.panels)
        plot.draw(subject, axes)
    return axes


def _chosen_plot(result: object, kind: str | None) -> Plot:
    plots = type_of(result).plots
    if not plots:
        raise LevtoolError(f"there is no plot of this result, a {type(result).__name__}.")
    if kind is None:
        return next(iter(plots.values()))
    if len(plots) == 1:
        raise LevtoolError("`plot_kind` chooses among the plots of a design. This result has only one.")
    if kind not in plots:
        raise unknown("a kind of plot", kind, plots)
    return plots[kind]


class Drawing:
    """A result's plot, drawn once and rendered once for each format."""

    def __init__(self, result: object, kind: str | None) -> None:
        self._rendered: dict[str, bytes] = {}
        with house_style():
            self._figure = new_figure()
            draw(result, kind, self._figure)

    def bytes(self, extension: str) -> bytes:
        with house_style():
            if extension not in self._rendered:
                self._rendered[extension] = figure_bytes(self._figure, extension)
        return self._rendered[extension]
