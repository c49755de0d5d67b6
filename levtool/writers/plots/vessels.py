"""An unsteady tank, and a tracer test."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves.table import titled
from levtool.vessels.residence import ResidenceTimes
from levtool.vessels.transient import MODES, Transient
from levtool.writers.plots.style import BLUE, GREY, INK, ORANGE, POINTS, dress


def draw_transient(run: Transient, axes: Sequence[Axes]) -> None:
    series = {
        titled("C_A", run.units["ca"]): run.ca,
        "Conversion": run.conversion,
        titled("Volume", run.units["volume"]): run.volume,
    }
    for ax, (title, values) in zip(axes, series.items(), strict=False):
        ax.plot(run.time, values, color=BLUE, linewidth=1.8)
        if ax is axes[0] and run.steady_ca is not None:
            ax.axhline(run.steady_ca, color=GREY, linestyle="--", linewidth=1, label="Steady state")
            if run.time_to_99 and run.time_to_99 <= run.time[-1]:
                ax.axvline(run.time_to_99, color=GREY, linestyle=":", linewidth=1, label="99% of the way")
            ax.legend(frameon=False, fontsize=9)
        ax.set(xlim=(0, run.time[-1]), ylim=(min(0, values.min()), 1.08 * ax.get_ylim()[1]))
        dress(
            ax,
            titled("Time", run.units["time"]) if ax is axes[-1] else None,
            title,
            MODES[run.mode] if ax is axes[0] else None,
        )


def draw_residence(times: ResidenceTimes, axes: Sequence[Axes]) -> None:
    line, ideal = np.linspace(times.time[0], times.time[-1], 400), np.linspace(0, times.time[-1], 400)
    decay = np.exp(-ideal / times.mean)
    panels = (
        (
            titled("E(t)", times.time_unit and times.time_unit**-1),
            times.e,
            times.cumulative(line, 1),
            decay / times.mean,
        ),
        ("F(t)", times.f, times.cumulative(line), 1 - decay),
    )
    for ax, (title, points, curve, tank) in zip(axes, panels, strict=False):
        ax.plot(line, curve, color=INK, linewidth=1.6, label="This vessel")
        ax.plot(times.time, points, markersize=4 if len(points) < 60 else 0, **POINTS)
        ax.plot(ideal, tank, "--", color=BLUE, label="Ideal CSTR")
        top = 1.0 if title == "F(t)" else 1.15 * max(curve.max(), tank.max())
        ax.plot(
            [0, times.mean, times.mean, times.mean if top != 1 else ideal[-1]],
            [0, 0, top, top],
            "-.",
            color=ORANGE,
            label="Ideal PFR",
        )
        ax.set(xlim=(0, ideal[-1]), ylim=(min(0, points.min()), None))
        dress(
            ax,
            titled("Time", times.unit) if ax is axes[-1] else None,
            title,
            times.caption() if ax is axes[0] else None,
        )
    axes[0].legend(frameon=False)
