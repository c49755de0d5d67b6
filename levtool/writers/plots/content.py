"""What a Levenspiel plot holds, whether it is saved as a file or drawn on the page."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.table import titled
from levtool.reactors.basis import TIME, DesignBasis
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import with_unit
from levtool.writers.pages.sizing import stage_name
from levtool.writers.plots.extent import lies_on

_MOST_SINGLE_LABELS = 12  # with more stages than this, equal tanks share a label
_MOST_LABELS = 30
_THINNEST_BAND = 1.006  # its top over its bottom; a thinner one hides behind the curve


class Band(NamedTuple):
    x: Array
    bottom: Array
    top: Array


class StageLabel(NamedTuple):
    """The words on the area from the inlet of the `first` stage to the outlet of the `last`."""

    name: str
    size: str
    first: SizedStage
    last: SizedStage


def height_title(basis: DesignBasis) -> str:
    if basis.measure is not TIME:
        return titled("F_A0/(-rA)", basis.unit)
    if basis.epsilon:
        return titled("C_A0/((-rA)(1 + eps X))", basis.unit)
    return titled("C_A0/(-rA)", basis.unit)


def converting_reactors(stages: Sequence[SizedStage]) -> list[SizedStage]:
    """The single reactors that have an area."""
    return [reactor for stage in stages for reactor in stage.reactors() if reactor.converts]


def conversions_used(reactors: Sequence[SizedStage]) -> list[float]:
    used: list[float] = []
    for reactor in reactors:
        used += [reactor.lowest_x, reactor.x_out, *(reactor.steady_states or ())]
    return used


def feed_curve_label(reactors: Sequence[SizedStage]) -> str:
    """The name of the problem's curve, when the reactors have others."""
    if any(each.asked.temperature or each.asked.inlet for each in reactors):
        return "Feed's own curve"
    return "No pressure drop"


def operating_line(stage: SizedStage) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    """The X and y of the line, and of the steady states on it.

    Every steady state is a rectangle of the same area, so their corners lie on y = area/(X - X_in).
    """
    x_in = stage.x_in
    area = float(stage.model.size(stage.curve, x_in, stage.x_out))
    states = np.array([x for x in stage.steady_states or () if x > x_in + X_TOLERANCE])
    a_little_before = x_in + (states[0] - x_in) * 0.8
    a_little_after = min(x_in + (states[-1] - x_in) * 1.15, 1)
    x = np.linspace(a_little_before, a_little_after, 200)
    return (x, area / (x - x_in)), (states, area / (states - x_in))


def bands(
    design: Design, reactors: Sequence[SizedStage], x: Array, knots: Array | None = None
) -> Iterator[Band]:
    """The 95% interval of the height: of each reactor's own curve if that is known, or else of the feed's.

    To save time, the feed's may be worked out only at a few `knots`, and interpolated in ln y between them.
    """
    uncertainty = design.uncertainty
    curve = uncertainty.curve
    if design.basis.fit is not None and not all(lies_on(each, design.basis.curve) for each in reactors):
        for reactor in reactors:
            own_x = np.linspace(max(reactor.x_in, reactor.curve.reach[0]), reactor.x_out, 100)
            if band := uncertainty.band_on(reactor.curve, own_x):
                yield from _if_visible(reactor.curve, own_x, band)
        return
    x = x[(x >= curve.reach[0]) & (x <= curve.reach[1])]
    if len(x) == 0:
        return
    if knots is None:
        low, high = uncertainty.band(x)
    else:
        knots = np.clip(knots, *curve.reach)
        low, high = (np.interp(x, knots, limit) for limit in uncertainty.band(knots))
    yield from _if_visible(curve, x, (low, high))


def _if_visible(curve: Curve, x: Array, band: tuple[Array, Array]) -> Iterator[Band]:
    # The band is given in ln y. Beyond a factor of e^5 it is off the plot anyway.
    low_factor, high_factor = np.exp(np.clip(band, -5, 5))
    if np.max(high_factor / low_factor) > _THINNEST_BAND:
        y = curve.y(x)
        yield Band(x, y * low_factor, y * high_factor)


def stage_labels(design: Design, most_single: int = _MOST_SINGLE_LABELS) -> Iterator[StageLabel]:
    """In flow order. There are none if there would be too many to read."""
    groups = _sharing_a_label(design.stages, most_single)
    if len(groups) > _MOST_LABELS:
        return
    number = 1
    for group in groups:
        first = group[0]
        size = with_unit(first.size, design.unit)
        if len(group) > 1:
            name = f"{len(group)} {first.label}s"
            size += " each"
        elif len(design.stages) > 1:
            name = stage_name(first, number)
        else:
            name = stage_name(first)
        yield StageLabel(name, size, first, group[-1])
        number += len(group)


def _sharing_a_label(stages: Sequence[SizedStage], most_single: int) -> list[list[SizedStage]]:
    """Each stage by itself, or, when there are many, each run of equal tanks together."""
    groups: list[list[SizedStage]] = []
    for stage in stages:
        if stage.place > 0 and len(stages) > most_single:
            groups[-1].append(stage)
        else:
            groups.append([stage])
    return groups
