"""Runs that were followed by a signal: any reading that is linear in C_A."""

from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.lab.fitting.study import Readings, StartEffects
from levtool.lab.studies.feeds import first_readings
from levtool.lab.studies.samples import (
    SIGNAL,
    TAU,
    TIME,
    Mask,
    Samples,
    Variable,
)
from levtool.lab.studies.settings import Settings
from levtool.units.numbers import figures

_OUTSIDE = 0.1  # how far noise may carry a reading outside its range, as a share of that
_AT_THE_FEED = 0.05  # a first reading within this share of the feed is the feed


@dataclass(frozen=True, eq=False)
class Followed:
    """The readings, with their values at X = 0 and at X = 1."""

    readings: Readings
    start: Array | None = None
    end: Array | float | None = None
    mole_change: float | None = None  # for each mole of A, as a total pressure shows it
    start_effects: StartEffects | None = None


def with_unnamed_readings_settled(samples: Samples, a: str, settings: Settings, notes: list[str]) -> Samples:
    """Columns that have only a label, such as "40 uM", and that start at their feed, are concentrations."""
    column, feed = samples.columns.get(SIGNAL), samples.columns.get(Variable("c0", a))
    if column is None or column.title:
        return samples
    if settings.has_signal_end:
        return samples.with_columns({SIGNAL: replace(column, title="signal")})
    if feed is None or TIME not in samples.columns:
        return samples
    at_zero = (samples.columns[TIME].values == 0) & ~np.isnan(column.values)
    if not at_zero.any() or not np.allclose(column.values[at_zero], feed.values[at_zero], _AT_THE_FEED, 0):
        return samples
    notes.append(f"The readings start at the feed's C_{a}0, so they are read as C_{a}.")
    return samples.without(SIGNAL).with_columns(
        {Variable("c", a): Series(column.values, feed.unit, f"C_{a}")}
    )


def starting_values(samples: Samples, variable: Variable, settings: Settings, notes: list[str]) -> Array:
    if settings.signal_start is not None:
        return np.full(len(samples), settings.signal_start)
    column, time = samples.columns[variable], samples.columns.get(TIME) or samples.columns.get(TAU)
    at_zero = np.zeros(len(samples), dtype=bool) if time is None else time.values == 0
    start = first_readings(samples, column, at_zero)
    samples.refuse(
        np.isnan(start),
        f'this run has no "{column.title}" at time zero. Give its value at no conversion with '
        "`signal_start`.",
    )
    notes.append(f'The starting value of "{column.title}" is taken from each run\'s reading at time zero.')
    return start


def followed_by_signal(samples: Samples, a: str, settings: Settings, notes: list[str]) -> Followed:
    """The signal is S = S_end + (S_start - S_end) C_A/C_A0."""
    column, end = samples.columns[SIGNAL], settings.signal_end
    if not settings.has_signal_end:
        name = f'"{column.title}"' if column.title else "a column without a name"
        raise LevtoolError(
            f"{name} is read as a signal, and needs its value at full conversion. Give `signal_end`: 0 if it "
            'is in proportion to C_A, or "fit". If it is a concentration, name it like "CA (mol/L)".'
        )
    is_late = settings.reactor == "batch" and settings.signal_start is None and _starts_late(samples)
    if is_late:
        start = first_readings(samples, column, _first_rows(samples))
        notes.append(f'There is no "{column.title}" at time zero, so its starting value is fitted.')
    else:
        start = starting_values(samples, SIGNAL, settings, notes)
    _require_one_end(samples, a, start, settings, notes)
    if end is not None:
        require_within(samples, column, start, np.full(len(samples), end))
    return Followed(
        Readings("signal", column.values, column.title, unit=column.unit), None if is_late else start, end
    )


def _starts_late(samples: Samples) -> bool:
    return bool(np.any(samples.columns[TIME].values[_first_rows(samples)] > 0))


def _first_rows(samples: Samples) -> Mask:
    return np.asarray(np.diff(samples.group, prepend=-1) != 0)


def _require_one_end(samples: Samples, a: str, start: Array, settings: Settings, notes: list[str]) -> None:
    """All the runs are taken to end at one signal. With different feeds, only a reactant's signal does."""
    column, feed = samples.columns[SIGNAL], samples.columns.get(Variable("c0", a))
    if feed is None or np.ptp(feed.values) == 0:
        if np.ptp(start) > 2 * _OUTSIDE * np.ptp(column.values):
            notes.append(
                f'Warning: the runs start at different values of "{column.title}", but are taken to have one '
                f'feed. If they do not, give each run\'s in a column or a header, like "C{a}0 = 40 uM".'
            )
        return
    if settings.signal_start is not None or np.sum(column.values - start) > 0:
        raise LevtoolError(
            f'the runs differ in C_{a}0, so "{column.title}" cannot go between the same two values in all. '
            "Turn it into concentrations, or fit one feed's runs with `where` or `x_column`."
        )
    if settings.signal_end != 0:
        notes.append(
            f'Warning: "{column.title}" is taken to end at one value whatever the feed. That is wrong if the '
            "products add to it: turn it into concentrations then."
        )


def require_within(samples: Samples, column: Series, start: Array, end: Array) -> None:
    samples.refuse(start == end, f'"{column.title}" starts at its final value. Check `signal_end`.')
    share = (column.values - start) / (end - start)
    wrong = (share > 1 + _OUTSIDE) | (share < -2 * _OUTSIDE)
    row = int(np.argmax(wrong))
    samples.refuse(
        wrong,
        f'"{column.title}" is {figures(column.values[row])}, outside its range from {figures(start[row])} to '
        f"{figures(end[row])}. Check `signal_start` and `signal_end`.",
    )
