"""The profile along a design, and the comparison of tanks with a tube."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves.table import titled
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design
from levtool.reactors.profile import profile_of
from levtool.units.numbers import conversion_text, figures
from levtool.writers.plots.style import BLUE, GREY, ORANGE, dress


def draw_profile(design: Design, axes: Sequence[Axes]) -> None:
    profile = profile_of(design)
    for ax, (title, values) in zip(axes, profile.series.items(), strict=False):
        ax.plot(profile.position, values, color=BLUE, linewidth=1.8)
        for end in profile.ends[:-1][:50]:
            ax.axvline(end, color=GREY, linewidth=0.6, linestyle=":")
        ax.set(xlim=(0, profile.ends[-1] or 1), ylim=(0, None))
        dress(
            ax,
            profile.title if ax is axes[-1] else None,
            title.replace(" (", "\n("),
            (design.problem.title or "Along the reactors") if ax is axes[0] else None,
        )
    spans = np.diff(profile.ends, prepend=0)
    wide = np.flatnonzero(spans > 0.1 * profile.ends[-1])
    top = axes[0].secondary_xaxis("top")
    top.set_xticks(
        (profile.ends - spans / 2)[wide], [f"{design.stages[k].label} {k + 1}" for k in wide], fontsize=9
    )
    top.tick_params(length=0)
    top.spines["top"].set_visible(False)


def draw_comparison(comparison: Comparison, axes: Sequence[Axes]) -> None:
    ax = axes[0]
    styles = {1: "-", 2: "--", 3: "-.", 5: (0, (5, 1, 1, 1, 1, 1)), 10: ":"}
    for option in comparison.tanks:
        x, sizes = comparison.sweep(option)
        named = option.n in styles
        label = comparison.name(option) if named else None
        ax.plot(
            x,
            sizes,
            color=BLUE if named else "#c3d6e4",
            linewidth=1.6 if named else 0.6,
            linestyle=styles.get(option.n or 0, "-"),
            label=label,
            zorder=2 + named,
        )
    ax.plot(
        *comparison.sweep(comparison.tube),
        color=ORANGE,
        linewidth=2.8,
        label=comparison.name(comparison.tube),
    )
    steep = comparison.ratio > 20
    ax.set(
        xlim=(comparison.problem.x_in, comparison.x_out),
        **({"yscale": "log"} if steep else {"ylim": (0, None)}),
    )
    times = f"{figures(comparison.ratio, 3)} times the {comparison.name(comparison.tube)}"
    title = f"To X = {conversion_text(comparison.x_out)}, one CSTR is {times}"
    dress(
        ax,
        f"Conversion, X\nMethod: {comparison.problem.method}",
        titled(f"Total {comparison.basis.measure.name.lower()}", comparison.unit),
        title,
    )
    ax.legend(frameon=False)
