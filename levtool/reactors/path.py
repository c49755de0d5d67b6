"""The way of the stream through a design: what enters each reactor, and whether T and P change."""

from collections.abc import Iterator
from dataclasses import dataclass

from levtool.curves.stream import Stream
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage

SAME_TEMPERATURE = 1e-6  # K


@dataclass(frozen=True)
class Passage:
    """One reactor of stage `number`, with the stream that arrives, before any heater or cooler."""

    number: int
    reactor: SizedStage
    arriving: Stream


def passages(design: Design) -> Iterator[Passage]:
    """Every single reactor in flow order, with parallel branches one after the other."""
    inlet = design.basis.curve.stream_at(design.problem.x_in)
    for number, stage in enumerate(design.stages, 1):
        lines = [branch.stages for branch in stage.branches] if stage.branches else [(stage,)]
        for reactors in lines:
            arriving = inlet
            for reactor in reactors:
                yield Passage(number, reactor, arriving)
                arriving = reactor.outlet
        inlet = stage.outlet


def changes_temperature(design: Design) -> bool:
    """Whether any reactor is at another temperature than the stream that arrives at it."""
    for passage in passages(design):
        before, after = passage.arriving.temperature, passage.reactor.outlet.temperature
        if after is not None and (before is None or abs(after - before) > SAME_TEMPERATURE):
            return True
    return False


def loses_pressure(design: Design) -> bool:
    return any(passage.reactor.outlet.pressure_ratio < 1 for passage in passages(design))
