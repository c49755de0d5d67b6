"""The runs of a study, each with the fitted law's line through it."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from levtool.curves.table import titled
from levtool.lab.fitting.result import LawFit
from levtool.lab.fitting.study import Study
from levtool.units.numbers import figures
from levtool.writers.plots.style import BLUE, GREY, INK, ORANGE, RED, dress, shortened, typeset
from levtool.writers.study_conditions import (
    abscissa_column,
    composition_columns,
    run_labels,
    run_means,
    temperature_range,
    varies,
)

_MOST_PANELS = 12  # more runs than this share panels
_SHARED_PANELS = 6
_MOST_POINTS = 1500  # on a panel; longer runs are thinned
_LONGEST_NAME = 22  # in characters
_SAME_TEMPERATURE = 2.0  # K
# A species has its own marker and dashes, so that none is told by its colour alone.
_MARKERS = "os^DvPX"
_DASHES = ("solid", "dashed", "dashdot", "dotted")
_COLOURS = (BLUE, ORANGE, INK, RED, GREY)


def points_style(series: int, count: int) -> dict[str, Any]:
    """The marker of a series. It is smaller where the panel holds many."""
    style: dict[str, Any] = {
        "marker": _MARKERS[series % len(_MARKERS)],
        "color": _COLOURS[series % len(_COLOURS)],
        "linestyle": "none",
        "markerfacecolor": "white",
        "markersize": 5,
    }
    if count > 60:
        style |= {"markersize": 3, "markeredgewidth": 0.6}
    if count > 500:
        style |= {"markersize": 1.8, "markeredgewidth": 0.4, "rasterized": True}
    return style


def readings_by_axis(study: Study) -> list[list[int]]:
    """The study's readings, by their indices, with those of one kind together: they can share an axis."""
    kinds: dict[str, list[int]] = {}
    for index, readings in enumerate(study.readings):
        kinds.setdefault(readings.kind, []).append(index)
    return list(kinds.values())


def ordinate_title(study: Study, readings: Sequence[int]) -> str:
    first = study.readings[readings[0]]
    if len(readings) == 1:
        return first.title
    return titled(first.kind.capitalize(), first.unit)


def series_name(study: Study, readings: int) -> str:
    return study.readings[readings].species or study.readings[readings].kind


def run_groups(study: Study) -> list[list[int]]:
    """The runs of each panel: one each, or for a large study those of like temperature."""
    runs = np.arange(len(study.run_names))
    if len(runs) <= _MOST_PANELS:
        return [[int(run)] for run in runs]
    if study.temperature is not None:
        temperatures = run_means(study, study.temperature)
        runs = np.argsort(temperatures, kind="stable")
        steps = np.flatnonzero(np.diff(temperatures[runs]) > _SAME_TEMPERATURE) + 1
        if 0 < len(steps) < _SHARED_PANELS:
            return [group.tolist() for group in np.split(runs, steps)]
    return [group.tolist() for group in np.array_split(runs, _SHARED_PANELS)]


def draw_runs(fit: LawFit, runs: Sequence[int], readings: Sequence[int], ax: Axes, with_legend: bool) -> None:
    study = fit.study
    across, abscissa = abscissa_column(study)
    keys: dict[str, Any] = {}
    for index in readings:
        values = study.readings[index].values
        rows = np.flatnonzero(np.isin(study.run, runs) & np.isfinite(values))
        rows = rows[:: 1 + len(rows) // _MOST_POINTS]
        (points,) = ax.plot(abscissa[rows], values[rows], **points_style(index, len(rows)))
        lines = _draw_lines(fit, runs, index, ax, over_points=len(rows) > 60)
        if len(readings) > 1:
            keys[series_name(study, index)] = (*lines[:1], points)
        else:
            keys = dict(zip(("Measured", "Fitted law"), (points, *lines), strict=False))
        _mark_fitted_values(fit, rows, index, ax, keys)
    if with_legend or "Fitted value" in keys:
        ax.legend(keys.values(), [typeset(name) for name in keys], frameon=False, fontsize=8)
    if study.readings[readings[0]].kind not in ("signal", "pressure") and ax.dataLim.y0 >= 0:
        ax.set_ylim(0, 1.06 * ax.dataLim.y1 or 1)
    dress(ax, across, ordinate_title(study, readings))
    ax.set_title(_title(study, runs), loc="left", fontsize=9)


def _draw_lines(fit: LawFit, runs: Sequence[int], readings: int, ax: Axes, over_points: bool) -> list[Any]:
    style: dict[str, Any] = {
        "color": _COLOURS[readings % len(_COLOURS)],
        "linestyle": _DASHES[readings % len(_DASHES)],
        "linewidth": 1.4 if len(runs) == 1 else 0.6,
        "zorder": 1,
    }
    if over_points:
        style |= {"color": INK, "zorder": 3}
    drawn = []
    for line in fit.lines:
        if line.readings == readings and line.run in runs:
            drawn += ax.plot(line.abscissa, line.values, **style)
    return drawn


def _mark_fitted_values(
    fit: LawFit, rows: NDArray[np.intp], readings: int, ax: Axes, keys: dict[str, Any]
) -> None:
    """A run whose rows differ in more than the abscissa has no line. A cross marks the law at each row."""
    lined = [line.run for line in fit.lines if line.readings == readings]
    rows = rows[~np.isin(fit.study.run[rows], lined)]
    if len(rows):
        _, abscissa = abscissa_column(fit.study)
        (keys["Fitted value"],) = ax.plot(abscissa[rows], fit.fitted[readings][rows], "+", color=INK)


def _title(study: Study, runs: Sequence[int]) -> str:
    """The run's name and temperature, and under them what sets its feed apart from the others'."""
    temperature = _temperature_of(study, runs)
    if len(runs) > 1:
        return typeset(", ".join(filter(None, [f"{len(runs)} runs", temperature])))
    if len(study.run_names) == 1:
        return typeset(temperature)
    name = run_labels(study)[runs[0]]
    if name.isdigit() or len(name) == 1:
        name = f"Run {name}"
    heading = shortened(name, _LONGEST_NAME).replace("$", r"\$")
    if temperature and not _states(name, temperature):
        heading += f", {typeset(temperature)}"
    return "\n".join(filter(None, [heading, typeset(_feed_of(study, runs[0]))]))


def _states(name: str, temperature: str) -> bool:
    """Whether a run's name gives this temperature already, as a sheet "40 °C" or "40C" does."""
    number, _, unit = temperature.partition(" ")
    pattern = rf"(?<![\d.]){re.escape(number)}(?:[.,]0+)? ?(?:°|º|deg)? ?{unit[-1]}\b"
    return bool(re.search(pattern, shortened(name, _LONGEST_NAME).replace("℃", "°C"), re.IGNORECASE))


def _temperature_of(study: Study, runs: Sequence[int]) -> str:
    if study.temperature is None:
        return ""
    return temperature_range(study, run_means(study, study.temperature)[list(runs)])


def _feed_of(study: Study, run: int) -> str:
    """Such as "C_A0 = 0.5, C_B0 = 0.8 mol/L". It has room for three species."""
    stated, unit = [], ""
    for title, values in composition_columns(study).items():
        own = values[study.run == run]
        if varies(values) and len(own) and not varies(own):
            symbol, _, unit = title.partition(" (")
            stated.append(f"{symbol} = {figures(own[0], 3)}")
    if len(stated) > 2:
        return ", ".join(stated[:3])
    return f"{', '.join(stated)} {unit.removesuffix(')')}".strip()
