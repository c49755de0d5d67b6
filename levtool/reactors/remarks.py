"""The warnings and assumptions that go with a solved sequence."""

from collections.abc import Iterator, Sequence

import numpy as np

from levtool.reactors.basis import MASS, DesignBasis
from levtool.reactors.models.recycle import MAX_RECYCLE
from levtool.reactors.sized import SizedStage
from levtool.reactors.thermal import temperature_notes
from levtool.units.numbers import conversion_text, listing

_MOST_STAGE_NOTES = 12
_POINTS_ALONG = 21


def remarks(basis: DesignBasis, stages: Sequence[SizedStage]) -> list[str]:
    notes = []
    reactors = []
    for number, stage in enumerate(stages, 1):
        for reactor in stage.reactors():
            reactors.append(reactor)
            notes += [f"Stage {number} {note}" for note in _about_reactor(reactor)]
    if len(notes) > _MOST_STAGE_NOTES:
        notes[_MOST_STAGE_NOTES:] = [f"Later stages have {len(notes) - _MOST_STAGE_NOTES} more such notes."]
    working = [reactor for reactor in reactors if reactor.x_out > reactor.x_in]
    if working:
        x_low = min(reactor.lowest_x for reactor in working)
        notes += basis.curve.range_notes(x_low, max(reactor.x_out for reactor in working))
        notes += _beyond_the_runs(basis, working)
    has_tube = any(reactor.model.flows and not reactor.model.well_mixed for reactor in reactors)
    notes += temperature_notes(basis, stages)
    has_drop = any(reactor.asked.alpha is not None for reactor in reactors)
    if (has_tube or basis.measure is MASS) and not has_drop:
        notes.append("No pressure drop is assumed.")
    return notes


def _beyond_the_runs(basis: DesignBasis, reactors: Sequence[SizedStage]) -> list[str]:
    """Warnings for a fitted law, if any part of a reactor is well outside what was measured."""
    if basis.fit is None or basis.mixture is None:
        return []
    from levtool.kinetics.measured_range import range_warnings  # a plain table loads no kinetics

    streams = []
    for reactor in reactors:
        x = np.array([reactor.x_out])
        if not reactor.model.well_mixed:
            x = np.linspace(reactor.lowest_x, reactor.x_out, _POINTS_ALONG)
        streams += reactor.curve.streams_at(x)
    temperature = None
    if all(stream.temperature is not None for stream in streams):
        temperature = np.array([stream.temperature for stream in streams])
    x = np.array([stream.x for stream in streams])
    pressure_ratio = np.array([stream.pressure_ratio for stream in streams])
    return range_warnings(basis.fit.measured, basis.mixture, x, temperature, pressure_ratio)


def _about_reactor(stage: SizedStage) -> Iterator[str]:
    yield from _about_steady_states(stage)
    asked = stage.asked
    if asked.order is not None and asked.alpha is None and stage.outlet.pressure_ratio == 1:
        yield "is at the feed's pressure, so its order= was not used. alpha= gives it a pressure drop."
    if stage.asked.recycle == "best" and stage.size:
        if stage.recycle == 0:
            yield "does best with no recycle."
        elif stage.recycle == MAX_RECYCLE:
            yield "does best with endless recycle: build a CSTR."
    if not stage.converts:
        why = "the rate at its inlet is zero" if stage.by_size else "its target is its inlet's conversion"
        yield f"converts nothing: {why}."
    elif stage.by_size and stage.curve.is_end(stage.x_out):
        end = conversion_text(round(stage.x_out, 8))
        yield f"takes the reaction to its end at X = {end}; a smaller one would too."
    else:
        yield from stage.model.remarks(stage.curve, stage.x_in, stage.x_out, stage.size / stage.share)


def _about_steady_states(stage: SizedStage) -> Iterator[str]:
    states = stage.steady_states or ()
    outlet = conversion_text(stage.x_out)
    if len(states) > 1:
        if not stage.by_size:
            which = f"Reaching X = {outlet} depends on how it is started up."
        elif stage.asked.state == "low":
            which = "The lowest is used."
        else:
            which = "The highest is used; state=low picks the lowest."
        yield f"has {len(states)} steady states: X = {listing([conversion_text(x) for x in states])}. {which}"
    if stage.stable is False:
        yield f"is unstable at X = {outlet} by the slope test: a small upset would move it to another state."
    yield from stage.notes
