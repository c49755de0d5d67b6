"""A fitted law: the runs with its lines, then the residuals, and an Arrhenius plot if there is one."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from levtool.lab.fitting.result import LawFit
from levtool.units.quantity import with_unit
from levtool.writers.pages.fitting import unit_of
from levtool.writers.plots.fit_checks import (
    arrhenius_points,
    draw_arrhenius,
    draw_parity,
    draw_residuals_against,
    draw_residuals_by_run,
    draw_residuals_of_condition,
)
from levtool.writers.plots.fit_runs import draw_runs, readings_by_axis, run_groups
from levtool.writers.plots.style import INK, RED, SIZE, shortened
from levtool.writers.study_conditions import abscissa_column, condition_columns, varies

Panel = Callable[[Axes], None]
Row = list[Panel]

_ACROSS = 3
_HEADING_WIDTH = 84  # in characters
_BETWEEN = ";  "
_MOST_CONDITIONS = 6
_ROW_HEIGHT, _HEADING_HEIGHT, _WIDE = 2.5, 0.7, 9.0  # inches


def fit_axes(fit: LawFit, figure: Figure) -> list[Axes]:
    """Axes for each panel, under a heading that names the law. The figure grows to hold them."""
    rows = _rows(fit)
    heights = [1.0] * len(rows)
    if len(rows) <= 2 and len(rows[0]) < _ACROSS:
        heights[0] = 1.4
    width = _WIDE if max(map(len, rows)) >= _ACROSS else SIZE[0]
    figure.set_size_inches(width, _HEADING_HEIGHT + _ROW_HEIGHT * sum(heights))
    figure.set_layout_engine("constrained")
    figure.suptitle(
        _heading(fit), x=0.01, ha="left", fontsize=10, parse_math=False, color=INK if fit.good else RED
    )
    grid = figure.add_gridspec(len(rows), 1, height_ratios=heights)
    axes = []
    for place, row in enumerate(rows):
        cells = grid[place].subgridspec(1, len(row))
        axes += [figure.add_subplot(cells[column]) for column in range(len(row))]
    return axes


def panel_count(fit: LawFit) -> int:
    return sum(map(len, _rows(fit)))


def draw_fit(fit: LawFit, axes: Sequence[Axes]) -> None:
    """Given one axes only, all the runs share it."""
    if len(axes) == 1 and _has_courses(fit):
        every_run = list(range(len(fit.study.run_names)))
        draw_runs(fit, every_run, readings_by_axis(fit.study)[0], axes[0], with_legend=True)
        return
    panels = [panel for row in _rows(fit) for panel in row]
    for panel, ax in zip(panels, axes, strict=False):
        panel(ax)
    if _has_courses(fit) and len(fit.study.run_names) == 1 and len(panels) == 2:
        axes[1].set_xlim(axes[0].get_xlim())  # each residual stands under its reading


def _heading(fit: LawFit) -> str:
    """The file, the law and its constants, so that the plot can stand alone."""
    name = fit.study.origin.name if fit.study.origin else "The runs"
    if not fit.good:
        name = f"A bad fit to {name}"
    lines = [name, fit.caption(), ""]
    for symbol, parameter in fit.parameters.items():
        constant = f"{symbol} = {with_unit(parameter.value, unit_of(parameter), 3)}"
        if len(lines[-1]) + len(constant) > _HEADING_WIDTH - len(_BETWEEN):
            lines.append("")
        lines[-1] = _BETWEEN.join(filter(None, [lines[-1], constant]))
    return "\n".join(shortened(line, _HEADING_WIDTH) for line in lines)


def _has_courses(fit: LawFit) -> bool:
    """Whether the runs are series of samples, each of which a line can follow."""
    study = fit.study
    runs = len(study.run_names)
    return bool(fit.lines) and (runs == 1 or len(study.run) >= 2 * runs)


def _rows(fit: LawFit) -> list[Row]:
    arrhenius: Row = []
    if len(arrhenius_points(fit)) > 1:
        arrhenius.append(partial(draw_arrhenius, fit))
    if _has_courses(fit):
        rows = [*_in_rows(_run_panels(fit)), _residuals_of_runs(fit) + arrhenius]
    else:
        parity: Row = [partial(draw_parity, fit, each) for each in readings_by_axis(fit.study)]
        rows = [*_in_rows(parity + arrhenius), *_in_rows(_residuals_of_conditions(fit))]
    return [row for row in rows if row]


def _run_panels(fit: LawFit) -> list[Panel]:
    panels: list[Panel] = []
    for readings in readings_by_axis(fit.study):
        for place, runs in enumerate(run_groups(fit.study)):
            panels.append(partial(draw_runs, fit, runs, readings, with_legend=place == 0))
    return panels


def _residuals_of_runs(fit: LawFit) -> list[Panel]:
    if fit.degrees_of_freedom < 1:
        return []
    if len(fit.study.run_names) > 1:
        return [partial(draw_residuals_by_run, fit)]
    return [partial(draw_residuals_against, fit, *abscissa_column(fit.study))]


def _residuals_of_conditions(fit: LawFit) -> list[Panel]:
    """Against each thing that was varied: a trend there shows where the law is wrong."""
    if fit.degrees_of_freedom < 1:
        return []
    conditions = dict([abscissa_column(fit.study)]) | condition_columns(fit.study)
    varied = [(title, values) for title, values in conditions.items() if varies(values)]
    if not varied:
        varied = [("Reading", np.arange(1.0, len(fit.study.run) + 1))]
    return [partial(draw_residuals_of_condition, fit, *each) for each in varied[:_MOST_CONDITIONS]]


def _in_rows(panels: list[Panel]) -> list[Row]:
    """As evenly as can be: four panels are two and two."""
    count = math.ceil(len(panels) / _ACROSS)
    rows = []
    for remaining in range(count, 0, -1):
        across = math.ceil(len(panels) / remaining)
        rows.append(panels[:across])
        panels = panels[across:]
    return rows
