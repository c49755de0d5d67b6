"""Which rows make up each run, and where its time starts."""

from dataclasses import replace

import numpy as np
from scipy.constants import zero_Celsius

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.lab.conversion import Series
from levtool.lab.lead_in import LeadIn, find_lead_in
from levtool.lab.studies.samples import (
    EPSILON,
    FEEDS,
    SAME_TEMPERATURE,
    TEMPERATURE,
    TIME,
    Indices,
    Mask,
    Samples,
    Variable,
    rows_of_each,
)
from levtool.lab.studies.settings import Settings
from levtool.lab.window import window
from levtool.units.numbers import figures, listing
from levtool.units.quantity import with_unit


def with_settings_filled_down(samples: Samples, variables: list[Variable]) -> Samples:
    """A feed or a temperature that is written once, at the top of its run, holds for the whole run."""
    columns = {}
    for variable in variables:
        column = samples.columns[variable]
        values = column.values.copy()
        for rows in rows_of_each(samples.group):
            is_given = ~np.isnan(values[rows])
            only_tops = is_given[0] and not np.any(is_given[1:] & is_given[:-1])
            if only_tops:
                last_given = np.maximum.accumulate(np.where(is_given, np.arange(len(rows)), 0))
                values[rows] = values[rows][last_given]
            elif samples.labels[rows[0]] and len(set(values[rows][is_given])) == 1:
                values[rows] = values[rows][is_given][0]
        columns[variable] = replace(column, values=values)
    return samples.with_columns(columns)


def split_into_runs(samples: Samples, reactor: str | None, notes: list[str]) -> Samples:
    """The samples in the order of their runs, with the run's number as their `group`.

    The rows of a run share the file's own group, their feed and their temperature. In a batch, a time that
    starts again begins a new run too.
    """
    feeds = [
        each.values for name, each in samples.columns.items() if name.quantity in FEEDS or name == EPSILON
    ]
    if reactor != "batch":
        feeds = _compositions(samples, reactor)
    group = samples.group
    if len(set(group.tolist())) == len(samples):
        # Each sample has a number of its own, which says nothing of what goes together.
        group = np.zeros_like(group)
        samples = replace(samples, labels=np.full(len(samples), ""))
    _, same_feed = np.unique(np.nan_to_num([group, *feeds], nan=-1.0), axis=1, return_inverse=True)
    runs = []
    for rows in rows_of_each(same_feed.ravel()):
        if reactor == "batch":
            runs += _batch_runs(samples, rows)
        else:
            runs += _by_temperature(samples, rows)
    runs.sort(key=lambda rows: rows[0])
    numbers = np.repeat(np.arange(len(runs)), [len(rows) for rows in runs])
    samples = replace(samples.rows(np.concatenate(runs)), group=numbers)
    if reactor == "batch":
        return _at_mean_temperatures(samples, notes)
    return samples


def _compositions(samples: Samples, reactor: str | None) -> list[Array]:
    """What sets one series of steady states, or of measured rates, apart from another."""
    if reactor is None:
        return []
    quantities = ("c0", "p0", "y0", "epsilon", "pressure")
    return [each.values for name, each in samples.columns.items() if name.quantity in quantities]


def _by_temperature(samples: Samples, rows: Indices) -> list[Indices]:
    """The rows in groups, parted wherever there is a gap between their temperatures."""
    if TEMPERATURE not in samples.columns:
        return [rows]
    temperatures = samples.columns[TEMPERATURE].values[rows]
    order = np.argsort(temperatures, kind="stable")
    gaps = np.flatnonzero(np.diff(temperatures[order]) > SAME_TEMPERATURE)
    return [np.sort(rows[each]) for each in np.split(order, gaps + 1)]


def _batch_runs(samples: Samples, rows: Indices) -> list[Indices]:
    times = samples.columns[TIME].values
    if np.all(np.diff(times[rows]) > 0) and not samples.columns[TIME].elapsed:
        by_temperature = _by_temperature(samples, rows)
        # One clock that goes on through a change of temperature is one run, that was not isothermal.
        has_a_start = samples.labels[rows[0]] or times[rows[0]] == 0
        if has_a_start or all(len(each) > 1 for each in by_temperature):
            return [rows]
    runs = []
    for own in _by_temperature(samples, rows):
        pieces = np.split(own, np.flatnonzero(np.diff(times[own]) < 0) + 1)
        # Rows that are only out of order give pieces of one row, or pieces that do not overlap in time.
        overlap = max(times[piece[0]] for piece in pieces) < min(times[piece[-1]] for piece in pieces)
        runs += pieces if overlap else [own[np.argsort(times[own], kind="stable")]]
    return runs


def _at_mean_temperatures(samples: Samples, notes: list[str]) -> Samples:
    column = samples.columns.get(TEMPERATURE)
    if column is None:
        return samples
    values = column.values.copy()
    drifts = []
    for rows in rows_of_each(samples.group):
        own, place = values[rows], samples.places[rows[0]]
        if np.ptp(own) > 2 * SAME_TEMPERATURE:
            span = f"{figures(own.min())} to {figures(own.max())} K"
            if samples.labels[rows[0]] or not _goes_in_steps(own):
                drifts.append(f"{span} in the run from {place}")
            else:
                notes.append(
                    f"Warning: the run from {place} is fitted at its mean temperature, but went from {span}. "
                    'If these are several runs, number them in a column "run", and count each one\'s time '
                    "from its start."
                )
        if np.ptp(own) > 0:
            values[rows] = own.mean()
    if drifts:
        notes.append(
            f"Warning: the temperature was not steady: {listing(drifts, 3)}. A run is fitted at its mean "
            "temperature, so such a change, as from the heat of reaction, biases the orders and E, and can "
            "make the right law fit badly. Repeat it more dilute, or with better control of the temperature."
        )
    return samples.with_columns({TEMPERATURE: replace(column, values=values)})


def _goes_in_steps(kelvin: Array) -> bool:
    """Several runs on one clock show as jumps between steady temperatures. One run's own heat does not."""
    changes = np.abs(np.diff(kelvin))
    is_a_jump = changes > SAME_TEMPERATURE
    return bool(0 < is_a_jump.sum() < len(changes) and changes[~is_a_jump].max() < changes.max() / 4)


def from_time_zero(samples: Samples, reading: Variable, settings: Settings, notes: list[str]) -> Samples:
    """Each batch run within `start` and `until`, or else after any flat lead-in, with its time from there."""
    time = samples.columns[TIME]
    times = time.values.copy()
    kept = np.ones(len(samples), dtype=bool)
    lead_ins = []
    runs = rows_of_each(samples.group)
    for rows in runs:
        place = f"the run from {samples.places[rows[0]]}"
        if time.elapsed and len(runs) > 1:
            times[rows] -= times[rows].min()
        with error_context(place):
            inside, zero = window(replace(time, values=times[rows]), settings.start, settings.until)
        slow = None
        if settings.start is None:
            slow = _slow_start(times[rows], samples.columns[reading].values[rows], inside)
        if slow and slow.kind == "mixing":
            zero = slow.time
            before = rows[times[rows] <= zero]
            if slow.level is not None and len(before):
                times[before[-1]] = zero  # the last reading before the mixing shows the start
            inside &= times[rows] >= zero
            lead_ins.append(with_unit(zero, time.unit) + (f" in {place}" if len(runs) > 1 else ""))
        elif slow and slow.kind == "unclear" and settings.law == "power":
            notes.append(
                f"Warning: {place} starts slowly. If the mixing was later than time zero, give it with "
                "`start`."
            )
        kept[rows] = inside
        times[rows] -= zero
    notes += _window_notes(lead_ins, kept, settings)
    samples = samples.with_columns({TIME: replace(time, values=times)}).rows(kept)
    if np.any(samples.columns[TIME].values < 0):
        raise LevtoolError(
            f'"{time.title}" has times below zero. Give the time of mixing with `start`, such as `start=0`.'
        )
    return samples


def _slow_start(times: Array, readings: Array, inside: Mask) -> LeadIn | None:
    """Any lead-in of one run, from those of its readings that are `inside` the times asked for."""
    is_read = inside & ~np.isnan(readings)
    if not is_read.any():
        return None
    return find_lead_in(times[is_read], readings[is_read])


def _window_notes(mixing_times: list[str], kept: Mask, settings: Settings) -> list[str]:
    notes = []
    if mixing_times:
        notes.append(
            f"The readings are flat at first, so time counts from the mixing, at {listing(mixing_times, 4)}. "
            "`start` sets it by hand."
        )
    if settings.start is not None or settings.until is not None:
        notes.append(f"{kept.sum()} of the {len(kept)} rows are within the times that were given.")
    return notes


def run_names(samples: Samples) -> tuple[str, ...]:
    """The file's own name for each run, or its number; then the conditions in which the runs differ."""
    runs = rows_of_each(samples.group)
    labels = _distinct_labels([str(samples.labels[rows[0]]) for rows in runs])
    conditions = [
        _condition_of_each(name, column, runs)
        for name, column in samples.columns.items()
        if _sets_runs_apart(name, column, runs)
    ]
    if not conditions:
        return tuple(labels)
    names = []
    for number, label in enumerate(labels):
        stated = ", ".join(texts[number] for texts in conditions)
        names.append(f"{label}: {stated}")
    return tuple(names)


def _distinct_labels(labels: list[str]) -> list[str]:
    """A run without a label is "run 3". The second with the label "hot" is "hot (2)"."""
    distinct = []
    for number, label in enumerate(labels, start=1):
        if not label:
            distinct.append(f"run {number}")
        elif labels.count(label) > 1:
            distinct.append(f"{label} ({labels[:number].count(label)})")
        else:
            distinct.append(label)
    return distinct


def _sets_runs_apart(name: Variable, column: Series, runs: list[Indices]) -> bool:
    """Whether it is a temperature or a feed that every run has, and that is not the same in all."""
    if name.quantity not in ("temperature", "c0", "p0", "y0") or np.isnan(column.values).any():
        return False
    spread = np.ptp(_mean_of_each(column, runs))
    if name == TEMPERATURE:
        return bool(spread > SAME_TEMPERATURE)
    is_constant_in_each = all(np.ptp(column.values[rows]) == 0 for rows in runs)
    return is_constant_in_each and bool(spread > 0)


def _condition_of_each(name: Variable, column: Series, runs: list[Indices]) -> list[str]:
    """A text for each run, such as "45 degC" or "C_A0 = 0.4 mol/L"."""
    means = _mean_of_each(column, runs)
    values = [with_unit(mean, column.unit) for mean in means]
    if name == TEMPERATURE:
        return _in_celsius_if_rounder(means, column.values) or values
    return [f"{name} = {value}" for value in values]


def _mean_of_each(column: Series, runs: list[Indices]) -> Array:
    return np.array([column.values[rows].mean() for rows in runs])


def _in_celsius_if_rounder(means: Array, readings: Array) -> list[str]:
    """Temperatures are held in K. Readings that are round in degC were taken in that, and are named so."""
    celsius = readings - zero_Celsius
    if not np.allclose(celsius, celsius.round(1), rtol=0, atol=1e-6):
        return []
    return [f"{figures(round(mean - zero_Celsius, 1))} degC" for mean in means]
