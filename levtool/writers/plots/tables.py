"""A rate table, and the runs that it came from."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from levtool.curves.table import RATE, RateTable, titled
from levtool.lab.rates import Evidence, LabTable
from levtool.units.numbers import figures
from levtool.writers.plots.style import BLUE, GREY, POINTS, dress

_MOST_POINTS = 2000  # a longer table is thinned


def draw_table(table: RateTable, axes: Sequence[Axes]) -> None:
    ax = axes[0]
    if table.x is not None:
        abscissa, abscissa_title = table.x, "Conversion, X"
    else:
        assert table.ca is not None
        abscissa, abscissa_title = table.ca, titled("C_A", table.ca_unit)
    count = len(abscissa)
    if table.sd is not None and count < 200:
        ax.errorbar(abscissa, table.values, np.nan_to_num(table.sd), fmt="none", ecolor=GREY, linewidth=0.8)
    stride = 1 + count // _MOST_POINTS
    marker_size = 5.5 if count < 30 else 3
    ax.plot(abscissa[::stride], table.values[::stride], markersize=marker_size, clip_on=False, **POINTS)
    ax.set(xlim=(0, None), ylim=(0, None))
    quantity = "-rA" if table.quantity == RATE else "F_A0/(-rA)"
    dress(ax, abscissa_title, titled(quantity, table.unit), table.origin.name)


def draw_runs(table: LabTable, axes: Sequence[Axes]) -> None:
    """The measurements with the fitted law, and under them the residuals, if there is a second panel."""
    evidence, fit = table.evidence, table.fit
    assert evidence is not None
    assert fit is not None
    ax = axes[0]
    label = f"Fit: n = {figures(fit.order, 3)}, k = {figures(fit.k, 3)}"
    if not fit.good:
        label += " (a bad fit)"
    ax.plot(evidence.line_abscissa, evidence.line, color=BLUE, label=label)
    marker_size = 5.5 if len(evidence.measured) < 50 else 2
    ax.plot(evidence.abscissa, evidence.measured, label="Runs", markersize=marker_size, **POINTS)
    if evidence.logarithmic:
        _use_log_scales(ax, evidence)
    ax.legend(frameon=False)
    if len(axes) == 1:
        dress(ax, evidence.abscissa_title, evidence.ordinate_title, table.origin.name)
    else:
        dress(ax, None, evidence.ordinate_title, table.origin.name)
        _draw_residuals(axes[1], evidence)


def _use_log_scales(ax: Axes, evidence: Evidence) -> None:
    ax.set(xscale="log", yscale="log")
    for axis, values in ((ax.xaxis, evidence.abscissa), (ax.yaxis, evidence.measured)):
        axis.set_major_formatter("{x:g}")
        # Over less than a decade there may be no major tick to read.
        if values.max() < 8 * values.min():
            axis.set_minor_formatter("{x:g}")
        else:
            axis.set_minor_formatter("")


def _draw_residuals(ax: Axes, evidence: Evidence) -> None:
    if evidence.logarithmic:
        residuals, title = 100 * (evidence.measured / evidence.fitted - 1), "Residual (%)"
    else:
        residuals, title = evidence.measured - evidence.fitted, "Residual in X"
    ax.axhline(0, color=BLUE, linewidth=1)
    ax.plot(evidence.abscissa, residuals, markersize=4, **POINTS)
    dress(ax, evidence.abscissa_title, title)
