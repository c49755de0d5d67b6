"""Every plot but the Levenspiel plot of a design."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves import SAME
from levtool.curves.table import RATE, RateTable, titled
from levtool.homework.gradebook import Gradebook
from levtool.homework.marking import RIGHT, Marking
from levtool.homework.slips import SLIPS
from levtool.kinetics.lab import LabTable
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design
from levtool.reactors.profile import profile_of
from levtool.reactors.residence import ResidenceTimes
from levtool.reactors.transient import MODES, Transient
from levtool.units.numbers import conversion_text, figures
from levtool.writers.plots.labels import mark_conversions
from levtool.writers.plots.levenspiel import caption, draw_curve, height_title, shade
from levtool.writers.plots.style import BLUE, GREY, INK, ORANGE, RED, dress, raised

_POINTS = {"marker": "o", "linestyle": "none", "color": INK, "markerfacecolor": "white"}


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
    title = f"To X = {conversion_text(comparison.x_out)}, one CSTR is {figures(comparison.ratio, 3)} times the {comparison.name(comparison.tube)}"
    dress(
        ax,
        f"Conversion, X\nMethod: {comparison.problem.method}",
        titled(f"Total {comparison.plant.measure.name.lower()}", comparison.unit),
        title,
    )
    ax.legend(frameon=False)


def draw_table(table: RateTable, axes: Sequence[Axes]) -> None:
    at = table.ca if table.x is None else table.x
    assert at is not None
    every = slice(None, None, 1 + len(at) // 2000)
    across = titled("C_A", table.ca_unit) if table.x is None else "Conversion, X"
    values = table.values[every]
    if table.sd is not None and len(at) < 200:
        axes[0].errorbar(at, values, np.nan_to_num(table.sd), fmt="none", ecolor=GREY, linewidth=0.8)
    axes[0].plot(at[every], values, markersize=5.5 if len(at) < 30 else 3, clip_on=False, **_POINTS)  # type: ignore[arg-type]
    axes[0].set(xlim=(0, None), ylim=(0, None))
    dress(
        axes[0],
        across,
        titled("-rA" if table.quantity == RATE else "F_A0/(-rA)", table.unit),
        table.origin.name,
    )


def draw_runs(table: LabTable, axes: Sequence[Axes]) -> None:
    evidence, fit = table.evidence, table.fit
    assert evidence is not None
    assert fit is not None
    at, logarithmic = evidence.at, evidence.logarithmic
    line = np.geomspace(at.min(), at.max(), 100) if logarithmic else np.linspace(0, at.max(), 300)
    axes[0].plot(
        line,
        evidence.law(line),
        color=BLUE,
        label=f"Fit: n = {figures(fit.order, 3)}, k = {figures(fit.k, 3)}" + " (a bad fit)" * (not fit.good),
    )
    axes[0].plot(at, evidence.measured, label="Runs", markersize=5.5 if len(at) < 50 else 2, **_POINTS)  # type: ignore[arg-type]
    if logarithmic:
        axes[0].set(xscale="log", yscale="log")
        for axis, values in ((axes[0].xaxis, at), (axes[0].yaxis, evidence.measured)):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("{x:g}" if values.max() < 8 * values.min() else "")
    axes[0].legend(frameon=False)
    dress(axes[0], evidence.titles[0] if len(axes) == 1 else None, evidence.titles[1], table.origin.name)
    for ax in axes[1:]:
        fitted = evidence.law(at)
        ax.axhline(0, color=BLUE, linewidth=1)
        ax.plot(
            at,
            100 * (evidence.measured / fitted - 1) if logarithmic else evidence.measured - fitted,
            markersize=4,
            **_POINTS,
        )  # type: ignore[arg-type]
        dress(ax, evidence.titles[0], "Residual (%)" if logarithmic else "Residual in X")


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
        ax.plot(times.time, points, markersize=4 if len(points) < 60 else 0, **_POINTS)  # type: ignore[arg-type]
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


def draw_marking(marking: Marking, axes: Sequence[Axes]) -> None:
    """The right areas, with the area that each wrong answer amounts to drawn over them."""
    ax, key = axes[0], marking.key
    curve = key.plant.curve
    vessels = [each for stage in key.stages for _, each in stage.vessels() if each.x_out > each.x_in + SAME]
    used = [x for each in vessels for x in (each.vessel.start(each.x_in, each.x_out), each.x_out)]
    highest = draw_curve(
        key.problem, key.plant, ax, [] if marking.hints else used, [] if marking.hints else vessels
    )
    for each in () if marking.hints else vessels:
        shade(ax, curve, each)
    said, ceiling = [], 3 * highest
    for question, answer in zip(marking.questions, marking.answers, strict=True):
        if question.stage is None or answer.given is None:
            continue
        stage = key.stages[question.stage]
        size, b = (stage.size, answer.given) if question.conversion else (answer.given, stage.x_out)
        said.append(
            f"{answer.name} = {answer.text[:20]}: {SLIPS[answer.slip].title if answer.slip else answer.verdict.replace('_', ' ')}."
        )
        if (
            stage.x_in + SAME < b <= 1
            and size > 0
            and not (marking.hints and question.stage and key.stages[question.stage - 1].by_size)
        ):
            x = np.linspace(stage.x_in, b, 100)
            plug = not stage.branches and not stage.vessel.back_mixed
            shape = curve.y(np.clip(x, *curve.reach)) if plug else np.ones_like(x)
            y = shape * size / (np.mean((shape[1:] + shape[:-1]) / 2) * (b - stage.x_in))
            good = answer.verdict in RIGHT
            ax.plot(
                [x[0], *x, b],
                [0, *y, 0],
                "-" if good else "--",
                color=BLUE if good else RED,
                linewidth=1 if good else 2,
                label="Your area" + ", not right" * (not good),
                zorder=6,
            )
            highest = max(highest, min(y.max(), ceiling))
            ax.set_xlim(0, max(ax.get_xlim()[1], min(1.04 * b, 1)))
    ax.set_ylim(0, 1.05 * highest)
    dress(ax, "Conversion, X", height_title(key.plant), key.problem.title or "Your areas over the right ones")
    if not marking.hints:
        mark_conversions(ax, sorted({key.stages[0].x_in, *(stage.x_out for stage in key.stages)}))
    caption(ax, raised(" ".join(said))[:180])


def draw_gradebook(book: Gradebook, axes: Sequence[Axes]) -> None:
    most = book.students[0].max_score or 1
    axes[0].hist(
        [each.score for each in book.students if not each.pending],
        np.linspace(-most / 20, 1.05 * most, 12).tolist(),
        color=BLUE,
        edgecolor="white",
    )
    axes[0].yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    dress(axes[0], "Score", "Students", book.caption())
