"""A batch reactor's log, cut down to the run itself and timed from the mixing."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.lab.conversion import FLAT_START, READINGS, Series
from levtool.lab.lead_in import LeadIn, find_lead_in, scatter_of
from levtool.lab.wild import wild_reading_notes
from levtool.lab.window import window
from levtool.options.option import Value
from levtool.units.numbers import figures
from levtool.units.quantity import with_unit


def run_in_log(
    columns: Mapping[str, Series], start: Value, until: Value, notes: list[str]
) -> dict[str, Series]:
    """The rows of the run. Without a `start`, a flat lead-in is looked for."""
    if start is None and columns["time"].values.min() < 0:
        start = 0.0
    kept, zero = window(columns["time"], start, until)
    before_the_end, _ = window(columns["time"], None, until)
    if start is not None or until is not None:
        notes.append(_window_note(columns["time"], kept, None if start is None else zero))
    run = {role: column.rows(before_the_end) for role, column in columns.items()}
    time, reading = run["time"], next(run[role] for role in READINGS if role in run)

    lead_in = find_lead_in(time.values, reading.values)
    if start is not None:
        is_at_the_corner = lead_in is not None and _is_near(lead_in, zero, time.values)
        run = _timed_from(run, zero, from_level=is_at_the_corner, is_estimate=False)
    elif lead_in is not None:
        notes.append(_lead_in_note(lead_in, time))
        if lead_in.kind == "mixing":
            zero = lead_in.time
            run = _timed_from(run, zero, from_level=lead_in.level is not None, is_estimate=True)
    if run["time"].places[:1] == (FLAT_START,):
        notes += _wild_notes(reading, reading.rows(time.values <= zero))
    _refuse_second_charge(run["time"], next(run[role] for role in READINGS if role in run))
    return run


def _window_note(time: Series, kept: NDArray[np.bool_], zero: float | None) -> str:
    first, last = time.values[kept].min(), time.values[kept].max()
    note = f"The log is used from {figures(first)} to {with_unit(last, time.unit)}"
    note += f": {kept.sum()} of {len(kept)} rows."
    if zero:
        note += f" Time counts from {with_unit(zero, time.unit, 6)}."
    return note


def _is_near(lead_in: LeadIn, zero: float, t: Array) -> bool:
    """Whether the rows before the given start are level, and so show the reading at no conversion."""
    if lead_in.level is None or np.sum(t < zero) < 2:
        return False
    return bool(zero <= lead_in.time + np.median(np.diff(np.unique(t))) / 2)


def _lead_in_note(lead_in: LeadIn, time: Series) -> str:
    when = with_unit(lead_in.time, time.unit, 6 if lead_in.time > 100 * np.ptp(time.values) else 4)
    chosen = f'`start="{when.replace(" ", "")}"`'
    from_the_first_row = f"`start={time.values.min():g}`"
    if lead_in.kind == "induction":
        return (
            "The readings start slowly and gather speed, which is taken as the reaction's own induction "
            "period. If the log began before the mixing, give that time with `start`."
        )
    if lead_in.kind == "unclear":
        return (
            f"Warning: little happens until about {when}. That is taken as the reaction's own induction "
            f"period, but the log may have begun before the mixing. Say which, with {chosen} or "
            f"{from_the_first_row}."
        )
    if lead_in.level is None:
        return (
            "The readings start flat and then jump, which is taken as the mixing. Time counts from "
            f"{when}, and earlier rows are left out. `start` sets another time."
        )
    return (
        f"The readings are flat until {when}, which is taken as the time of mixing. Time counts from there, "
        f"and the earlier rows count as one. If that was an induction period, give {from_the_first_row}."
    )


def _wild_notes(log: Series, lead_in: Series) -> list[str]:
    """The fit sees only the mean of the lead-in, so its readings are checked here."""
    allowed = max(6 * scatter_of(log.values), 0.05 * float(np.ptp(log.values)))
    is_wild = np.abs(lead_in.values - np.median(lead_in.values)) > allowed
    return wild_reading_notes(lead_in, np.flatnonzero(is_wild).tolist())


def _timed_from(
    run: Mapping[str, Series], zero: float, from_level: bool, is_estimate: bool
) -> dict[str, Series]:
    """The rows from `zero` on. With `from_level`, the mean of those up to it stands as the row at t = 0."""
    t = run["time"].values
    later = t > zero if from_level else t >= zero
    timed = {}
    for role, column in run.items():
        timed[role] = column.rows(later)
        if from_level:
            level = zero if role == "time" else float(f"{column.values[~later].mean():.9g}")
            places = (FLAT_START, *timed[role].places)
            values = np.append(level, timed[role].values)
            timed[role] = replace(column, values=values, places=places, rows_in_first=int(np.sum(~later)))
    times = timed["time"].values - zero
    timed["time"] = replace(timed["time"], values=times, elapsed=is_estimate, clock=None, is_from_mixing=True)
    return timed


def _refuse_second_charge(time: Series, reading: Series) -> None:
    """On a clock that goes on, another run shows as a lasting jump back towards the first reading."""
    values = reading.values
    if len(values) < 8 or np.any(np.diff(time.values) <= 0):
        return
    scatter = scatter_of(values)
    for row in np.flatnonzero(np.abs(np.diff(values)) > max(0.3 * np.ptp(values), 10 * scatter)) + 1:
        if not 4 <= row <= len(values) - 3:
            continue
        direction = np.sign(values[row - 1] - values[0])
        is_back = direction * (values[row - 1] - values[row : row + 2]) > 0.2 * np.ptp(values)
        was_there = direction * (values[row - 2] - values[row]) > 0.1 * np.ptp(values)
        if is_back.all() and was_there:
            raise LevtoolError(
                f'"{reading.title}" jumps back in {reading.place(row)}, as if another run began there. '
                "Choose one with `start` and `until`. Or add a column of run numbers, and choose with "
                "`where` or fit one law to them all with levtool fit."
            )
