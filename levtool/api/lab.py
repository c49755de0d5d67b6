"""Rate tables from laboratory runs."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Unpack

import numpy as np

from levtool.api.arguments import Files, Rows, documented
from levtool.api.opening import load_grids
from levtool.curves.feed import FEED_SYMBOLS
from levtool.errors import LevtoolError, error_context, unknown
from levtool.lab.batch_log import run_in_log
from levtool.lab.conversion import Series, one_feed
from levtool.lab.other_feeds import with_other_feeds
from levtool.lab.rates import LabTable, from_integral_runs, from_tank_runs
from levtool.lab.runs import Conditions, runs_of
from levtool.options.option import Value, require_known
from levtool.options.shared import RunOptions
from levtool.reactors.problem import feed_of
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.lab_runs import lab_runs
from levtool.readers.tables.measurements import Measurements
from levtool.units.numbers import split_number
from levtool.units.quantity import positive

_REACTORS = {"batch": "batch", "cstr": "cstr", "mfr": "cstr", "pfr": "pfr", "pbr": "pfr"}


@documented
def rates(
    runs: Rows,
    reactor: str,
    *,
    volume: Value = None,
    signal_start: Value = None,
    signal_end: Value = None,
    start: Value = None,
    until: Value = None,
    files: Files | None = None,
    **options: Unpack[RunOptions],
) -> LabTable:
    """Make a rate table from laboratory runs. The feed values describe the laboratory's feed.

    Parameters
    ----------
    runs : path, open file, DataFrame or dict of columns
        For a batch, time with C_A, X, total pressure or any signal that is linear in C_A. For a cstr or
        pfr, tau, v0, V, W or W/F_A0 with the outlet's C_A or X.
    volume : str or float
        The laboratory reactor's volume, or its catalyst mass.

    Returns
    -------
    RateTable
        With each rate's error as `sd`, and a `fit` of k C_A^n.

    Examples
    --------
    >>> run = {"t (min)": [0, 1, 2, 3, 4], "CA (mol/L)": [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5]}
    >>> round(rates(run, "batch").fit.order, 3)
    2.0
    """
    require_known(options, RunOptions)
    kind = _kind_of(reactor, start, until)
    grids, inputs = load_grids(runs, files)
    measured = lab_runs(grids, Hints.of(options), kind, signal_end is not None, start, until)
    with error_context("`volume`"):
        size = None if volume is None else positive(volume, "volume", "mass")
    with error_context("`signal_start` and `signal_end`"):
        first_reading, last_reading = _reading(signal_start), _reading(signal_end)
    feed = feed_of(options).over(measured.feed)

    # An option overrides what the file says of the same quantity, beside the table or in a column.
    stated = {name: value for name, value in measured.feed.stated().items() if options.get(name) is None}
    columns = {name: column for name, column in measured.columns.items() if options.get(name) is None}
    notes = [f"From the file: {FEED_SYMBOLS[name]} = {value}." for name, value in stated.items()]
    conditions = Conditions(feed.completed(), size, first_reading, last_reading)
    if options.get("ca0") is not None and (feeds := measured.columns.get("ca0")) and np.ptp(feeds.values):
        notes.append(f'Warning: `ca0` is used for every run, though "{feeds.title}" differs between them.')
    with error_context(measured.origin.name):
        if kind != "cstr" and "ca0" in columns:
            columns["ca0"] = one_feed(columns["ca0"], notes)
        if kind == "batch":
            columns = run_in_log(columns, start, until, notes)
        notes += _late_start_notes(measured, columns, conditions, start)
        prepared = runs_of(columns, conditions, kind)
        for name in _unused_options(options, columns, conditions, prepared.t_from):
            notes.append(f"`{name}` is not needed for these runs, and changes nothing.")
        if kind == "cstr":
            table = from_tank_runs(prepared, measured.origin)
        else:
            table = from_integral_runs(prepared, measured.origin, kind == "batch")
    table = with_other_feeds(table, measured.other_feeds)
    return replace(table, notes=(*measured.notes, *notes, *table.notes), inputs=inputs)


def _kind_of(reactor: str, start: Value, until: Value) -> str:
    """The laboratory reactor. Only a batch has a log, of which a part may be chosen."""
    kind = _REACTORS.get(reactor.strip().lower())
    if kind is None:
        with error_context("`reactor`"):
            raise unknown("a laboratory reactor", reactor, _REACTORS)
    if kind != "batch" and (start is not None or until is not None):
        raise LevtoolError(
            f"`{'until' if start is None else 'start'}` chooses a part of a batch's log, but each row of a "
            f"{kind} is a run of its own. Choose rows with `where` or `range`."
        )
    return kind


def _late_start_notes(
    measured: Measurements, columns: Mapping[str, Series], conditions: Conditions, start: Value
) -> list[str]:
    lacks_first_reading = measured.lacks_first_reading
    if start is not None:
        lacks_first_reading = columns["time"].values.min() > 0
    if lacks_first_reading and (option := _option_for_unknown_start(columns, conditions)):
        return [
            "Warning: the earliest time has no reading, so X counts from a later row, when some A may "
            f"have reacted already. Give the starting value with `{option}`."
        ]
    return []


def _unused_options(
    options: Mapping[str, object], columns: Collection[str], conditions: Conditions, used: Collection[str]
) -> Iterator[str]:
    """`used` are the quantities that gave each run's V/F_A0."""
    if conditions.size is not None and "volume" not in used:
        yield "volume"
    if conditions.signal_start is not None and ("x" in columns or "ca" in columns):
        yield "signal_start"
    given = [name for name in ("fa0", "v0") if options.get(name) is not None]
    knows_ca0 = conditions.feed.ca0 is not None or "ca0" in columns
    gives_ca0 = len(given) == 2 or (not knows_ca0 and ("fa0" in columns or "v0" in columns))
    uses_stated_flow = any(name in used and name not in columns for name in ("fa0", "v0"))
    if not gives_ca0 and not uses_stated_flow:
        yield from given


def _option_for_unknown_start(columns: Collection[str], conditions: Conditions) -> str | None:
    """The option that gives the reading at X = 0, if nothing but the first row shows that reading."""
    if "x" in columns:
        return None
    if "ca" in columns:
        is_known = "ca0" in columns or conditions.feed.ca0 is not None
        return None if is_known else "ca0"
    if "pressure" in columns and conditions.epsilon and conditions.signal_end is not None:
        return None
    return "signal_start" if conditions.signal_start is None else None


def _reading(given: Value) -> float | None:
    """The number alone: a signal's unit cancels in the conversion."""
    if given is None:
        return None
    return split_number(given)[0]
