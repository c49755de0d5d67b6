"""The profile along a design, and the comparison of tanks with a tube."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design
from levtool.reactors.path import changes_temperature, loses_pressure
from levtool.reactors.profile import TEMPERATURE, profile_of
from levtool.units.numbers import conversion_text, figures
from levtool.writers.plots.style import BLUE, GREY, ORANGE, dress, set_title

_MOST_DIVIDERS = 50
# The numbers of tanks that the legend names. The others are faint lines between them.
_LINE_STYLES: dict[int | None, Any] = {
    1: "solid",
    2: "dashed",
    3: "dashdot",
    5: (0, (5, 1, 1, 1, 1, 1)),
    10: "dotted",
}
_FAINT_BLUE = "#c3d6e4"
_LOG_SCALE_RATIO = 20  # with a tank this many times the tube, a linear scale would flatten the tube


def profile_panels(design: Design) -> tuple[float, ...]:
    """Panels of one height: X, the rate and C_A, then the temperature and the pressure if they change."""
    count = 3
    if changes_temperature(design):
        count += 1
    if loses_pressure(design):
        count += 1
    return (1,) * count


def draw_profile(design: Design, axes: Sequence[Axes]) -> None:
    profile = profile_of(design)
    for ax, (quantity, values) in zip(axes, profile.series.items(), strict=False):
        ax.plot(profile.position, values, color=BLUE, linewidth=1.8)
        for end in profile.ends[:-1][:_MOST_DIVIDERS]:
            ax.axvline(end, color=GREY, linewidth=0.6, linestyle=":")
        ax.set_xlim(0, profile.ends[-1] or 1)
        if quantity != TEMPERATURE:
            ax.set_ylim(0, None)
        across = profile.title if ax is axes[-1] else None
        dress(ax, across, quantity.replace(" (", "\n("))
    set_title(axes[0], design.problem.title or "Along the reactors")
    _name_stages(axes[0], design, profile.ends)


def _name_stages(ax: Axes, design: Design, ends: Array) -> None:
    """Over the plot, name each stage that takes up a tenth of it."""
    spans = np.diff(ends, prepend=0)
    middles = ends - spans / 2
    wide = np.flatnonzero(spans > 0.1 * ends[-1])
    top = ax.secondary_xaxis("top")
    top.set_xticks(middles[wide], [f"{design.stages[k].label} {k + 1}" for k in wide], fontsize=9)
    top.tick_params(length=0)
    top.spines["top"].set_visible(False)


def draw_comparison(comparison: Comparison, axes: Sequence[Axes]) -> None:
    ax = axes[0]
    for tanks in comparison.tanks:
        x, sizes = comparison.sweep(tanks)
        if tanks.n in _LINE_STYLES:
            style = _LINE_STYLES[tanks.n]
            ax.plot(
                x, sizes, color=BLUE, linewidth=1.6, linestyle=style, label=comparison.name(tanks), zorder=3
            )
        else:
            ax.plot(x, sizes, color=_FAINT_BLUE, linewidth=0.6)
    tube = comparison.name(comparison.tube)
    ax.plot(*comparison.sweep(comparison.tube), color=ORANGE, linewidth=2.8, label=tube)
    ax.set_xlim(comparison.problem.x_in, comparison.x_out)
    if comparison.ratio > _LOG_SCALE_RATIO:
        ax.set_yscale("log")
    else:
        ax.set_ylim(0, None)
    finding = (
        f"To X = {conversion_text(comparison.x_out)}, "
        f"one CSTR is {figures(comparison.ratio, 3)} times the {tube}"
    )
    dress(
        ax,
        f"Conversion, X\nMethod: {comparison.basis.method_text(comparison.problem.method)}",
        titled(f"Total {comparison.basis.measure.name.lower()}", comparison.unit),
        comparison.problem.title or finding,
    )
    ax.legend(frameon=False)
