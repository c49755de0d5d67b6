"""The plots that test a fitted law: residuals, parity and Arrhenius."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.lab.fitting.result import LawFit, RateConstant
from levtool.units.numbers import figures
from levtool.writers.fit_tables import RESIDUAL
from levtool.writers.plots.fit_runs import ordinate_title, points_style, series_name
from levtool.writers.plots.style import BLUE, GREY, INK, PALE_BLUE, dress, shortened, size_in_points, typeset
from levtool.writers.study_conditions import run_labels

_GAS_CONSTANT = 8.314462618e-3  # kJ/mol/K
_MOST_RESIDUALS = 5000  # more are thinned, except for the largest
_MOST_RUN_LABELS = 12
_CHARACTER_WIDTH = 5.5  # in points
_LONGEST_UNIT = 14
_ROUND_STEPS = (1, 2, 5, 10)
_WIDE_RANGE = 50  # values that span a larger ratio go on logarithmic scales


def draw_residuals_against(fit: LawFit, title: str, abscissa: Array, ax: Axes) -> None:
    """The band is two standard deviations each way, and should hold 19 readings in 20."""
    ax.axhspan(-2, 2, color=PALE_BLUE, linewidth=0, zorder=0)
    ax.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    largest = 2.5
    for index, residuals in enumerate(fit.residuals):
        distance = np.abs(np.nan_to_num(residuals))
        shown = np.zeros(len(residuals), dtype=bool)
        shown[:: 1 + len(residuals) // _MOST_RESIDUALS] = True
        shown[np.argsort(distance)[-50:]] = True
        ax.plot(abscissa[shown], residuals[shown], **points_style(index, len(residuals)))
        largest = max(largest, distance.max())
    ax.set_ylim(-1.12 * largest, 1.12 * largest)
    dress(ax, title, RESIDUAL)


def draw_residuals_of_condition(fit: LawFit, title: str, condition: Array, ax: Axes) -> None:
    draw_residuals_against(fit, title, condition, ax)
    if condition.min() > 0 and condition.max() > _WIDE_RANGE * condition.min():
        ax.set_xscale("log")


def draw_residuals_by_run(fit: LawFit, ax: Axes) -> None:
    """Each run has a strip of its own, across which its readings stand in the order of the file."""
    study = fit.study
    count = len(study.run_names)
    position = np.zeros(len(study.run))
    for run in range(count):
        rows = np.flatnonzero(study.run == run)
        position[rows] = run + np.linspace(-0.5, 0.5, len(rows) + 2)[1:-1]
    draw_residuals_against(fit, "Run", position, ax)
    step = 1
    if count > _MOST_RUN_LABELS:
        step = math.ceil(2 * count / _MOST_RUN_LABELS)
    if count <= 2 * _MOST_RUN_LABELS:
        for edge in np.arange(0.5, count - 1):
            ax.axvline(edge, color=GREY, linewidth=0.4, zorder=1)
    labelled = range(0, count, step)
    labels = [shortened(label, 16) for label in run_labels(study)[::step]]
    ax.set_xticks(labelled, labels, parse_math=False)
    room = size_in_points(ax)[0] / _CHARACTER_WIDTH
    if len(labels) * (1 + max(map(len, labels))) > room:
        ax.set_xticks(labelled, labels, rotation=35, ha="right", rotation_mode="anchor", fontsize=8)
    ax.set_xlim(-0.5, count - 0.5)


def draw_parity(fit: LawFit, readings: Sequence[int], ax: Axes) -> None:
    """Each reading against the law's value for it: for runs that are single samples, and have no line."""
    study = fit.study
    for index in readings:
        label = series_name(study, index) if len(readings) > 1 else "Readings"
        style = points_style(index, len(study.run))
        ax.plot(fit.fitted[index], study.readings[index].values, label=typeset(label), **style)
    both = np.array([[fit.fitted[index], study.readings[index].values] for index in readings])
    low, high = np.nanmin(both), np.nanmax(both)
    if low > 0 and high > _WIDE_RANGE * low:
        ax.set(xscale="log", yscale="log")
    else:
        low = min(low, 0)
    ax.plot([low, high], [low, high], color=INK, linewidth=1, zorder=1, label="Measured = fitted")
    ax.legend(frameon=False, fontsize=8, loc="upper left")
    title = ordinate_title(study, readings)
    if len(readings) > 1:
        title = title[0].lower() + title[1:]
    dress(ax, f"Fitted {title}", f"Measured {title}")


def arrhenius_points(fit: LawFit) -> list[RateConstant]:
    """Those that a logarithmic scale can show."""
    return [point for point in fit.rate_constants if 0 < point.value < math.inf]


def draw_arrhenius(fit: LawFit, ax: Axes) -> None:
    """The constant from each temperature alone, ± 2 standard errors, and the line of the whole fit.

    k(T) = k(T_ref) exp[(E/R)(1/T_ref - 1/T)], which is straight as log k against 1/T.
    """
    points = arrhenius_points(fit)
    temperature = np.array([point.temperature for point in points])
    k = np.array([point.value for point in points])
    se = np.array([point.se or 0 for point in points])
    # On a logarithmic scale the bar is k exp(± 2 se/k), which never reaches zero.
    factor = np.exp(np.minimum(2 * se / k, 3))
    ax.errorbar(1000 / temperature, k, [k - k / factor, k * factor - k], fmt="none", ecolor=GREY)
    ax.plot(1000 / temperature, k, label="Each temperature", **points_style(0, len(k)))
    name = points[0].name
    constant = fit.parameters[name]
    energy = fit.parameters.get(points[0].energy)
    if energy and fit.k_at:
        ends = np.array([temperature.min(), temperature.max()])
        line = constant.value * np.exp(energy.value / _GAS_CONSTANT * (1 / fit.k_at - 1 / ends))
        label = typeset(f"{points[0].energy} = {figures(energy.value, 3)} kJ/mol")
        ax.plot(1000 / ends, line, color=BLUE, linewidth=1.4, zorder=1, label=label)
    _use_log_scale(ax)
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=_ROUND_STEPS))
    ax.legend(frameon=False, fontsize=8)
    # The unit of k at fractional orders is longer than the axis. The heading gives it.
    unit = constant.unit if len(constant.unit or "") <= _LONGEST_UNIT else None
    dress(ax, "1000/T (1/K)", titled(name, unit))
    ax.set_title("Arrhenius plot", loc="left", fontsize=9)


def _use_log_scale(ax: Axes) -> None:
    """Up the side, with plain numbers at enough ticks to read."""
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    if high < 4 * low:
        ax.yaxis.set_major_locator(MaxNLocator(7, steps=_ROUND_STEPS))
    elif high < 300 * low:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter("")
