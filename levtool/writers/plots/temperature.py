"""The X-T chart: the path of a design, over the equilibrium line and the contours of the rate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.ticker import LogLocator

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.errors import LevtoolError
from levtool.kinetics.mixture import Mixture
from levtool.reactors.design import Design
from levtool.reactors.path import SAME_TEMPERATURE, Passage, loses_pressure, passages
from levtool.units.numbers import figures
from levtool.units.quantity import with_unit
from levtool.writers.pages.sizing import stage_name
from levtool.writers.plots.levenspiel import caption
from levtool.writers.plots.style import BLUE, GREY, INK, ORANGE, POINTS, RED, dress, typeset

_GRID = 241  # points each way
_LEAST_MARGIN = 15.0  # K, on each side of the path
_MOST_LABELS = 12
_MOST_CONTOURS = 9
_ROOM_FOR_A_LABEL = 0.015  # as a share of the axes
_PAST_EQUILIBRIUM = "#f1f2f4"
_LABEL_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}


def draw_temperature(design: Design, axes: Sequence[Axes]) -> None:
    ax, mixture = axes[0], design.basis.mixture
    if mixture is None or mixture.temperature is None or not mixture.depends_on_temperature:
        raise LevtoolError(
            '`plot_kind="temperature"` needs a rate law that depends on temperature, and the feed\'s '
            "`temperature`. Make one with levtool tabulate, or choose levenspiel or profile."
        )
    path = list(passages(design))
    for passage in path:
        _draw_passage(ax, passage)
    feed = path[0].arriving
    assert feed.temperature is not None
    ax.plot([feed.temperature], [feed.x], label="Feed", markersize=6, zorder=6, clip_on=False, **POINTS)

    coldest, hottest = ax.dataLim.intervalx
    margin = max(0.2 * (hottest - coldest), _LEAST_MARGIN)
    temperature = np.linspace(max(coldest - margin, coldest / 2), hottest + margin, _GRID)
    x_top = min(max(1.6 * design.stages[-1].x_out, 0.05), 1.0)
    # A little below X = 0, so that the axis does not hide the heating of the feed.
    ax.set(xlim=(temperature[0], temperature[-1]), ylim=(-0.02 * x_top, x_top))
    _draw_rates(ax, mixture, temperature, np.linspace(0, x_top * (1 - 1e-6), _GRID))
    if len(path) <= _MOST_LABELS:
        _name_outlets(ax, design, path)

    dress(ax, "Temperature, T (K)", "Conversion, X", design.problem.title or "Conversion and temperature")
    contours = f"The thin lines are contours of {titled('-rA', design.problem.table.unit)}"
    if loses_pressure(design):
        contours += " at the feed's pressure"
    caption(ax, f"Total {with_unit(design.total, design.unit)}. {contours}.")


def _draw_passage(ax: Axes, passage: Passage) -> None:
    """A tube passes through every point of its line. A tank is all at one point, to which its feed jumps."""
    reactor, arriving = passage.reactor, passage.arriving
    curve = reactor.curve
    start, outlet = curve.stream_at(reactor.x_in), reactor.outlet
    entering, starting = arriving.temperature, start.temperature
    assert entering is not None
    assert starting is not None
    if reactor.model.well_mixed and reactor.asked.temperature is not None:
        starting = entering  # the heat is exchanged in the tank itself
    elif abs(starting - entering) > SAME_TEMPERATURE:
        ends = [entering, starting]
        label = "Cooling" if starting < entering else "Heating"
        look: dict[str, Any] = {"color": INK, "linewidth": 1.5, "zorder": 4, "clip_on": False}
        ax.plot(ends, [reactor.x_in] * 2, linestyle="dotted", label=label, **look)

    if reactor.model.well_mixed:
        ends_t, ends_x = np.array([starting, outlet.temperature]), [reactor.x_in, reactor.x_out]
        ax.plot(ends_t, ends_x, color=BLUE, linewidth=1.3, linestyle="dashed", zorder=4)
        look = {"color": BLUE, "marker": "s", "linestyle": "none", "zorder": 6}
        ax.plot(ends_t[1:], ends_x[1:], label=reactor.label, **look)
    else:
        x = np.linspace(reactor.lowest_x, reactor.x_out, 101)
        along = curve.temperature(x)
        assert along is not None
        look = {"color": ORANGE, "linewidth": 2.6, "marker": "o", "markevery": [-1], "zorder": 5}
        ax.plot(along, x, label=reactor.label, **look)

    others = np.array([x for x in reactor.steady_states or () if x != reactor.x_out])
    other_temperatures = curve.temperature(others) if len(others) else None
    if other_temperatures is not None:
        look = {"color": RED, "markersize": 5, "zorder": 6, "clip_on": False}
        ax.plot(other_temperatures, others, "D", label="Other steady states", **look)


def _draw_rates(ax: Axes, mixture: Mixture, temperature: Array, x: Array) -> None:
    """Contours of the rate, the line on which it is zero, and the line of its highest value at each X."""
    with np.errstate(all="ignore"):
        rates = np.ma.masked_invalid(mixture.rate(x[:, None], temperature[None, :]))
    levels = _round_rates(rates.compressed())
    if len(levels):
        contours = ax.contour(temperature, x, rates, levels, colors=GREY, linewidths=0.6)
        _label_contours(ax, contours)
    if rates.min() < 0 < rates.max():
        ax.contourf(temperature, x, rates, [rates.min(), 0], colors=[_PAST_EQUILIBRIUM], zorder=0)
        for piece in ax.contour(temperature, x, rates, [0], linewidths=0).allsegs[0]:
            ax.plot(piece[:, 0], piece[:, 1], color=INK, linewidth=1.6, label="Equilibrium", zorder=3)
    fastest = rates.argmax(axis=1)
    is_a_peak = (fastest > 0) & (fastest < len(temperature) - 1) & (rates.max(axis=1).filled(0) > 0)
    if np.count_nonzero(is_a_peak) > 1:
        best = np.where(is_a_peak, temperature[fastest], np.nan)
        ax.plot(best, x, color=RED, linewidth=0.9, linestyle="dashdot", label="Highest rate", zorder=3)


def _label_contours(ax: Axes, contours: ContourSet) -> None:
    """Each contour's value, where it is farthest from the other contours, the path and the frame."""
    to_shares = (ax.transData + ax.transAxes.inverted()).transform
    lines = [to_shares(path.vertices) for path in contours.get_paths()]
    taken = [to_shares(line.get_path().interpolated(10).vertices) for line in ax.lines]
    places = []
    for index, points in enumerate(lines):
        if len(points) == 0:
            continue
        others = np.concatenate([*lines[:index], *lines[index + 1 :], *taken])
        to_others = np.linalg.norm(points[:, None] - others[None, ::2], axis=2).min(axis=1)
        to_frame = np.minimum(points, 1 - points).min(axis=1)
        room = np.minimum(to_others, to_frame)
        if room.max() > _ROOM_FOR_A_LABEL:
            places.append(tuple(np.asarray(contours.get_paths()[index].vertices)[room.argmax()]))
    if places:
        ax.clabel(contours, fmt=lambda rate: typeset(f"{rate:g}"), fontsize=7.5, manual=places)


def _round_rates(rates: Array) -> Array:
    """Round values that span most of the chart: 1, 2 and 5 times the powers of ten, or fewer of those."""
    positive = rates[rates > 0]
    if len(positive) == 0:
        return np.empty(0)
    low, high = np.percentile(positive, [3, 99])
    for multiples in ((1, 2, 5), (1, 3), (1,)):
        levels = np.asarray(LogLocator(subs=multiples, numticks=1000).tick_values(low, high))
        levels = levels[(levels >= low) & (levels <= high)]
        if len(levels) <= _MOST_CONTOURS:
            return np.asarray(levels)
    return np.asarray(levels[:: 1 + len(levels) // _MOST_CONTOURS])


def _name_outlets(ax: Axes, design: Design, path: Sequence[Passage]) -> None:
    for passage in path:
        reactor = passage.reactor
        outlet = reactor.outlet
        assert outlet.temperature is not None
        name = stage_name(reactor, passage.number if len(design.stages) > 1 else None)
        ax.annotate(
            typeset(f"{name}, {figures(outlet.temperature, 5)} K"),
            (outlet.temperature, outlet.x),
            xytext=(0, 8),
            textcoords="offset points",
            ha="center",
            fontsize=9,
            color=INK,
            bbox=_LABEL_BOX,
            zorder=7,
        )
