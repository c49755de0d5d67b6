"""Tanks that are not at steady state, and vessels that are not ideal."""

from dataclasses import replace
from typing import Unpack

from levtool.api.loading import load_grids, load_problem
from levtool.api.options import CurveOptions, Source, Value, require_known
from levtool.errors import LevtoolError, error_context, unknown
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.measurements import tracer_test
from levtool.units.numbers import split_number
from levtool.units.quantity import parse_quantity, positive
from levtool.vessels.residence import ResidenceTimes, residence_times, with_conversion
from levtool.vessels.transient import MODES, Transient, transient_of

_OF_THE_TRACER = ("sheet", "range", "x_column", "decimal", "column", "where")


def simulate(
    source: Source,
    mode: str,
    *,
    volume: Value,
    initial: Value = None,
    until: Value = None,
    **options: Unpack[CurveOptions],
) -> Transient:
    """Concentration against time in a "semibatch" tank, or in the "startup" of a full one.

    V dC_A/dt = v0 (C_A0 - C_A) - (-r_A) V (1 + ε C_A/C_A0), from the starting `volume` and the `initial`
    concentration (0) `until` a time. The feed is `v0` and `ca0`.
    """
    require_known(options, CurveOptions)
    if (mode := mode.strip().lower().replace("-", "")) not in MODES:
        raise unknown("a kind of run", mode, MODES)
    if options.get("epsilon") is not None:
        raise LevtoolError(
            "an unsteady tank takes its epsilon from the table. Write it there, like # epsilon = 0.5."
        )
    with error_context("--volume"):
        if volume is None:
            raise LevtoolError("the tank's volume is missing. Give it like 10L.")
        size = parse_quantity(volume, "volume")
        size = size if mode == "semibatch" and size.value == 0 else positive(size, "volume")
    with error_context("--initial"):
        start = parse_quantity(initial or 0, "concentration", "density")
        if start.value < 0:
            raise LevtoolError("a concentration cannot be negative.")
    with error_context("--until"):
        end = None if until is None else positive(until, "time")
    return transient_of(load_problem(source, options).problem, mode, size, start, end)


def rtd(
    tracer: Source,
    *,
    step: bool = False,
    baseline: Value = None,
    signal_end: Value = None,
    rates: "Source | None" = None,
    bulk_density: Value = None,
    **options: Unpack[CurveOptions],
) -> ResidenceTimes:
    """E(t), F(t) and their moments from a pulse or a `step` response; with `rates`, the vessel's conversion.

    `sheet`, `range`, `x_column`, `decimal`, `column` and `where` apply to the tracer's file, and the other
    options to `rates`.

    >>> round(rtd({"t (min)": [0, 1, 2, 3, 4], "C": [0, 1, 2, 1, 0]}).mean, 9)
    2.0
    """
    require_known(options, CurveOptions)
    grids, inputs = load_grids(tracer)
    measured = tracer_test(grids, Hints.of({name: options.get(name) for name in _OF_THE_TRACER}))
    time, signal = measured.columns["time"], measured.columns["signal"]
    with error_context("--baseline and --signal-end"):
        base, end = (
            None
            if value is None
            else parse_quantity(value).to(signal.unit)
            if signal.unit
            else split_number(value)[0]
            for value in (baseline, signal_end)
        )
    if end is not None and not step:
        raise LevtoolError("--signal-end is the height of a step. Add --step, or leave it out.")
    with error_context(measured.origin.name):
        times = residence_times(time.values, signal.values, time.unit, step, base, end)
    unitless = ["The times have no unit, so the results have none. Name the column like t (min)."] * (
        time.unit is None
    )
    clocked = [
        "The first row is taken as the moment of injection. If it is later, add a row for that."
    ] * time.elapsed
    times = replace(times, notes=(*measured.notes, *unitless, *clocked, *times.notes), inputs=inputs)
    own = {
        name: value
        for name, value in {**options, "bulk_density": bulk_density}.items()
        if name not in _OF_THE_TRACER and value is not None
    }
    if rates is None and own:
        raise LevtoolError(
            f"--{next(iter(own)).replace('_', '-')} applies to a rate table. Name one with --rates."
        )
    return times if rates is None else with_conversion(times, load_problem(rates, own).problem)
