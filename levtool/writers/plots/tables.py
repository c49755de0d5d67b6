"""A rate table, and the runs that it came from."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves.table import RATE, RateTable, titled
from levtool.lab.rates import LabTable
from levtool.units.numbers import figures
from levtool.writers.plots.style import BLUE, GREY, POINTS, dress


def draw_table(table: RateTable, axes: Sequence[Axes]) -> None:
    at = table.ca if table.x is None else table.x
    assert at is not None
    every = slice(None, None, 1 + len(at) // 2000)
    across = titled("C_A", table.ca_unit) if table.x is None else "Conversion, X"
    values = table.values[every]
    if table.sd is not None and len(at) < 200:
        axes[0].errorbar(at, values, np.nan_to_num(table.sd), fmt="none", ecolor=GREY, linewidth=0.8)
    axes[0].plot(at[every], values, markersize=5.5 if len(at) < 30 else 3, clip_on=False, **POINTS)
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
    axes[0].plot(at, evidence.measured, label="Runs", markersize=5.5 if len(at) < 50 else 2, **POINTS)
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
            **POINTS,
        )
        dress(ax, evidence.titles[0], "Residual (%)" if logarithmic else "Residual in X")
