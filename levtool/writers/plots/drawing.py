"""Which plot goes with which result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from levtool.errors import LevtoolError, unknown
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design
from levtool.writers.plots.levenspiel import draw_design, levenspiel_axes
from levtool.writers.plots.sizing import draw_comparison, draw_profile
from levtool.writers.plots.style import figure_bytes, house_style, new_figure, panels
from levtool.writers.views import subject_of


@dataclass(frozen=True)
class Plot:
    draw: Callable[[Any, Sequence[Axes]], None]
    axes: Callable[[Figure], list[Axes]] = lambda figure: panels(figure, 1)


_DESIGN_PLOTS = {
    "levenspiel": Plot(
        lambda design, axes: draw_design(design, axes[0]), lambda figure: [levenspiel_axes(figure)]
    ),
    "profile": Plot(draw_profile, lambda figure: panels(figure, 3)),
}


def _other_plots() -> dict[type, Plot]:
    """Loaded apart, so that a design's plot never waits for them."""
    from levtool.curves.table import RateTable
    from levtool.homework.gradebook import Gradebook
    from levtool.homework.marking import Marking
    from levtool.kinetics.rate_law import LawTable
    from levtool.lab.rates import LabTable
    from levtool.vessels.residence import ResidenceTimes
    from levtool.vessels.transient import Transient
    from levtool.writers.plots import homework, tables, vessels

    return {
        Comparison: Plot(draw_comparison),
        RateTable: Plot(tables.draw_table),
        LawTable: Plot(tables.draw_table),
        LabTable: Plot(tables.draw_runs, lambda figure: panels(figure, 2, [3, 1])),
        Transient: Plot(vessels.draw_transient, lambda figure: panels(figure, 3)),
        ResidenceTimes: Plot(vessels.draw_residence, lambda figure: panels(figure, 2)),
        Marking: Plot(homework.draw_marking, lambda figure: [levenspiel_axes(figure)]),
        Gradebook: Plot(homework.draw_gradebook),
    }


def draw(result: object, kind: str | None, on: Figure | Sequence[Axes]) -> Sequence[Axes]:
    """Draw on a whole figure, or on as many axes as are given."""
    result = subject_of(result)
    if kind is not None and kind not in _DESIGN_PLOTS:
        raise unknown("a kind of plot", kind, _DESIGN_PLOTS)
    if kind is not None and not isinstance(result, Design):
        raise LevtoolError("--plot-kind chooses among the plots of a design. This result has only one.")
    plot = (
        _DESIGN_PLOTS[kind or "levenspiel"]
        if isinstance(result, Design)
        else _other_plots().get(type(result))
    )
    if plot is None:
        raise LevtoolError(f"there is no plot of this result, a {type(result).__name__}.")
    with house_style():
        axes = plot.axes(on) if isinstance(on, Figure) else on
        plot.draw(result, axes)
    return axes


class Drawing:
    """A result's plot, drawn once and rendered once for each format."""

    def __init__(self, result: object, kind: str | None) -> None:
        self._figure = new_figure()
        self._rendered: dict[str, bytes] = {}
        draw(result, kind, self._figure)

    def bytes(self, kind: str) -> bytes:
        if kind not in self._rendered:
            with house_style():
                self._rendered[kind] = figure_bytes(self._figure, kind)
        return self._rendered[kind]
