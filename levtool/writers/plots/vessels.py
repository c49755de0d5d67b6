"""An unsteady tank, and a tracer test."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.vessels.residence import ResidenceTimes
from levtool.vessels.tracer import Response
from levtool.vessels.transient import MODES, Transient
from levtool.writers.plots.style import BLUE, GREY, INK, ORANGE, PALE_BLUE, POINTS, RED, dress


def draw_transient(run: Transient, axes: Sequence[Axes]) -> None:
    """C_A, conversion and volume against time, on as many panels as there are."""
    panels = {
        titled("C_A", run.units["ca"]): run.ca,
        "Conversion": run.conversion,
        titled("Volume", run.units["volume"]): run.volume,
    }
    for ax, values in zip(axes, panels.values(), strict=False):
        ax.plot(run.time, values, color=BLUE, linewidth=1.8)
        if ax is axes[0]:
            _mark_steady_state(ax, run)
        ax.set(xlim=(0, run.time[-1]), ylim=(min(0, values.min()), 1.08 * ax.get_ylim()[1]))
    _label_panels(axes, titled("Time", run.units["time"]), list(panels), MODES[run.mode])


def _mark_steady_state(ax: Axes, run: Transient) -> None:
    if run.steady_ca is None:
        return
    ax.axhline(run.steady_ca, color=GREY, linestyle="dashed", linewidth=1, label="Steady state")
    if run.time_to_99 and run.time_to_99 <= run.time[-1]:
        ax.axvline(run.time_to_99, color=GREY, linestyle="dotted", linewidth=1, label="99% of the way")
    ax.legend(frameon=False, fontsize=9)


def residence_panels(times: ResidenceTimes) -> tuple[float, ...]:
    """A third panel shows the log itself, if anything was removed from it."""
    if times.response.is_corrected:
        return (1, 1, 1.2)
    return (1, 1)


def draw_residence(times: ResidenceTimes, axes: Sequence[Axes]) -> None:
    """E(t), and under it F(t), beside those of the ideal reactors with the same mean time t_m.

    A CSTR has E = exp(-t/t_m)/t_m and F = 1 - exp(-t/t_m). A PFR has a spike in E, and a step in F, at t_m.
    """
    mean, end = times.mean, times.time[-1]
    measured_time = np.linspace(times.time[0], end, 400)
    ideal_time = np.linspace(0, end, 400)
    still_in_cstr = np.exp(-ideal_time / mean)

    def draw_panel(
        ax: Axes, readings: Array, vessel: Array, cstr: Array, pfr: list[tuple[float, float]]
    ) -> None:
        ax.plot(measured_time, vessel, color=INK, linewidth=1.6, label="This vessel")
        ax.plot(times.time, readings, markersize=4 if len(readings) < 60 else 0, **POINTS)
        ax.plot(ideal_time, cstr, linestyle="dashed", color=BLUE, label="Ideal CSTR")
        pfr_time, pfr_height = np.transpose(pfr)
        ax.plot(pfr_time, pfr_height, linestyle="dashdot", color=ORANGE, label="Ideal PFR")
        ax.set(xlim=(0, end), ylim=(min(0, readings.min()), None))

    e, f = times.cumulative(measured_time, nu=1), times.cumulative(measured_time)
    if times.rule != "auto" or times.noise:  # a smooth curve would only magnify the noise
        measured_time, e, f = times.time, times.e, times.f
    spike_height = 1.15 * max(e.max(), 1 / mean)
    draw_panel(axes[0], times.e, e, still_in_cstr / mean, [(0, 0), (mean, 0), (mean, spike_height)])
    axes[0].legend(frameon=False)
    if len(axes) > 1:
        draw_panel(axes[1], times.f, f, 1 - still_in_cstr, [(0, 0), (mean, 0), (mean, 1), (end, 1)])
    if len(axes) > 2:
        _draw_log(axes[2], times.response)
    titles = [titled("E(t)", times.unit_to_power(-1)), "F(t)", ""]
    time_title = "Time since the injection" if times.start else "Time"
    _label_panels(axes, titled(time_title, times.unit), titles, times.caption())
    if len(axes) > 2:  # the column's header is the user's own text, so it is not typeset
        header = textwrap.fill(times.reading_title or "Reading", 20, max_lines=2, placeholder=" ...")
        axes[2].set_ylabel(header, parse_math=False)


def _draw_log(ax: Axes, log: Response) -> None:
    """The readings as they were logged, the baseline under them, and the tracer that was counted."""
    time = log.time
    ax.fill_between(time, log.baseline, log.signal, color=PALE_BLUE, linewidth=0, label="Counted as tracer")
    ax.plot(time, log.readings, ".", color=GREY, markersize=3, label="Readings", rasterized=len(time) > 2000)
    ax.plot(time, log.baseline, color=RED, linewidth=1.2, label="Baseline, removed")
    if log.tail_from is not None:
        tail = time >= log.tail_from
        ax.plot(time[tail], log.signal[tail], color=INK, linestyle="dashed", linewidth=1, label="Fitted tail")
    ax.set_xlim(max(min(time[0], 0), -0.25 * time[-1]), time[-1])
    ax.legend(frameon=False, fontsize=8, ncols=4, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0)


def _label_panels(axes: Sequence[Axes], time_title: str, titles: Sequence[str], heading: str) -> None:
    """The heading goes over the top panel, and the time under the bottom one."""
    for ax, title in zip(axes, titles, strict=False):
        below = time_title if ax is axes[-1] else None
        above = heading if ax is axes[0] else None
        dress(ax, below, title, above)
