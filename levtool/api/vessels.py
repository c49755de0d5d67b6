"""Tanks that are not at steady state, and vessels that are not ideal."""

from dataclasses import replace
from typing import Any, Unpack

from levtool.api.arguments import Files, Rows, Source, documented
from levtool.api.loading import load_rates
from levtool.api.opening import load_grids
from levtool.curves.feed import FEED_KINDS
from levtool.curves.method import Method
from levtool.errors import LevtoolError, error_context, unknown
from levtool.lab.window import window
from levtool.options import parse_option
from levtool.options.option import Value, require_known
from levtool.options.shared import CurveOptions, FileOptions
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.measurements import tracer_test
from levtool.units.numbers import split_number
from levtool.units.quantity import Quantity, parse_quantity, positive, with_unit
from levtool.units.unit import Unit
from levtool.vessels.residence import ResidenceTimes, residence_times
from levtool.vessels.segregation import with_conversion
from levtool.vessels.tracer import TracerTest
from levtool.vessels.transient import MODES, Transient, transient_of


@documented
def simulate(
    source: Source,
    mode: str,
    *,
    volume: Value,
    initial: Value = None,
    until: Value = None,
    files: Files | None = None,
    **options: Unpack[CurveOptions],
) -> Transient:
    """Follow the concentration in a stirred tank through time. The feed is `v0` and `ca0`.

        V dC_A/dt = v0 (C_A0 - C_A) - (-r_A) V (1 + ε C_A/C_A0)

    Parameters
    ----------
    mode : str
        "semibatch", for a tank that fills from `volume`; or "startup", for one that is full, and overflows.
        A semibatch feed may hold no A: `ca0=0`.
    epsilon : None
        Refused: an unsteady tank takes its volume change from the table.

    Returns
    -------
    Transient
        The `ca`, `volume` and `conversion` at each `time`.

    Examples
    --------
    With k = 1/min and a space time of 1 min, the tank settles at half the feed's concentration:

    >>> table = {"CA (mol/L)": [0, 0.5, 1], "-rA (mol/L/min)": [0, 0.5, 1]}
    >>> round(simulate(table, "startup", volume="5 L", v0="5 L/min", ca0="1 mol/L").steady_ca, 6)
    0.5
    """
    require_known(options, CurveOptions)
    mode = mode.strip().lower().replace("-", "")
    if mode not in MODES:
        raise unknown("a kind of run", mode, MODES)
    if options.get("epsilon") is not None:
        raise LevtoolError(
            "an unsteady tank takes its epsilon from the table. Write it there, like # epsilon = 0.5."
        )
    with error_context("`volume`"):
        start_volume = _starting_volume(volume, mode)
    start_ca = parse_option("initial", initial or 0)
    end_time = parse_option("until", until)
    zeros = [name for name in ("ca0", "fa0") if _is_zero(name, options.get(name))]
    if zeros and mode != "semibatch":
        raise LevtoolError(
            f"`{zeros[0]}` is zero, so no A would ever be fed. Only a semibatch feed may hold none."
        )
    if len(zeros) == 1 and options.get("ca0") is not None and options.get("fa0") is not None:
        raise LevtoolError("one of `ca0` and `fa0` is zero, and the other is not. Give `ca0` and `v0` alone.")
    settings = {name: value for name, value in options.items() if name not in zeros}
    problem = load_rates(source, settings, files)
    return transient_of(problem, mode, start_volume, start_ca, end_time, feed_has_a=not zeros)


def _is_zero(name: str, given: Any) -> bool:
    """Whether a feed value is zero, which a steady reactor's may not be."""
    if given is None:
        return False
    with error_context(f"`{name}`"):
        return parse_quantity(given, *FEED_KINDS[name]).value == 0


def _starting_volume(given: Value, mode: str) -> Quantity:
    if given is None:
        raise LevtoolError("the tank's volume is missing. Give it like 10L.")
    volume = parse_quantity(given, "volume")
    if mode == "semibatch" and volume.value == 0:  # it may start empty
        return volume
    return positive(volume, "volume")


@documented
def rtd(
    tracer: Rows,
    *,
    step: bool = False,
    baseline: Value = None,
    signal_end: Value = None,
    start: Value = None,
    until: Value = None,
    rule: str | None = None,
    rates: "Source | None" = None,
    bulk_density: Value = None,
    files: Files | None = None,
    **options: Unpack[CurveOptions],
) -> ResidenceTimes:
    """Find E(t), F(t) and their moments from a tracer test, and with `rates` the vessel's conversion.

    `sheet`, `range`, `x_column`, `decimal`, `column` and `where` apply to the tracer's file, and the other
    options about a table or a feed to `rates`.

    Parameters
    ----------
    tracer : path, open file, DataFrame or dict of columns
        The time, and the reading at the outlet.
    start : str or number
        When in the log the tracer went in, like "80 s" or "10:42". Earlier rows serve for the baseline.
    rule : str
        "auto" (the default) removes the baseline, its drift and the noise. "trapezoid" or "simpson" gives
        the textbook's sums on the rows as they stand.
    rates : path, open file, DataFrame, dict of columns, tuple (x, rate) or RateTable
        A rate table, for the conversion in this vessel.

    Returns
    -------
    ResidenceTimes
        `e` and `f` at each `time`, their `mean` and `variance`, and the `conversion`.

    Examples
    --------
    >>> round(rtd({"t (min)": [0, 1, 2, 3, 4], "C": [0, 1, 2, 1, 0]}).mean, 9)
    2.0
    """
    require_known(options, CurveOptions)
    for_tracer, for_rates = {}, {}
    for name, value in {**options, "bulk_density": bulk_density}.items():
        if name in FileOptions.__annotations__:
            for_tracer[name] = value
        elif value is not None:
            for_rates[name] = value

    grids, inputs = load_grids(tracer, files)
    measured = tracer_test(grids, Hints.of(for_tracer))
    time, signal = measured.columns["time"], measured.columns["signal"]
    with error_context("`baseline` and `signal_end`"):
        base, end = _reading(baseline, signal.unit), _reading(signal_end, signal.unit)
    if end is not None and not step:
        raise LevtoolError("`signal_end` is the height of a step. Add `step=True`, or leave it out.")
    rule = Method.parse(rule).rule
    _, zero = window(time, start, until)
    kept, _ = window(time, None, until)  # the rows before `start` show the baseline
    test = TracerTest(
        time.values[kept] - zero, signal.values[kept], time.unit, step, base, end, start is not None
    )
    with error_context(measured.origin.name):
        times = residence_times(test, rule)

    notes = list(measured.notes)
    if time.unit is None:
        notes.append("The times have no unit, so the results have none. Name the column like t (min).")
    if time.elapsed and start is None:
        notes.append("The first row is taken as the moment of injection. If it is later, give `start`.")
    notes += times.notes
    if rates is None:
        notes += _feed_notes(for_rates, times)
    times = replace(
        times,
        notes=tuple(notes),
        inputs=inputs,
        start=zero,
        reading_title=signal.title,
        reading_unit=signal.unit,
    )
    if rates is None:
        return times
    return with_conversion(times, load_rates(rates, for_rates, files))


def _feed_notes(options: dict[str, Any], times: ResidenceTimes) -> list[str]:
    """Without a rate table no feed value is needed, though a flow tells the volume: V = v0 t_m."""
    notes = []
    for name, given in options.items():
        if name not in FEED_KINDS:
            raise LevtoolError(f"`{name}` applies to a rate table. Name one with `rates`.")
        with error_context(f"`{name}`"):
            value = parse_quantity(given, *FEED_KINDS[name])
        if name == "v0" and value.value > 0 and value.unit and times.time_unit:
            litres = value.value * value.unit.si * times.mean * times.time_unit.si * 1000
            notes.append(f"At {value}, this mean time is that of a volume of {with_unit(litres, 'L')}.")
        else:
            notes.append(f"`{name}` is not used: it matters only to the conversion, with `rates`.")
    return notes


def _reading(given: Value, unit: Unit | None) -> float | None:
    """A reading in the unit of the tracer's column, if that has one."""
    if given is None:
        return None
    if unit is None:
        return split_number(given)[0]
    return parse_quantity(given).to(unit)
