"""The part of a log that is the experiment: from the mixing or the injection, to where it is cut off."""

import re

import numpy as np
from numpy.typing import NDArray

from levtool.errors import LevtoolError, error_context
from levtool.lab.conversion import Series
from levtool.lab.lead_in import flat_start
from levtool.options.option import Value
from levtool.units.quantity import parse_quantity, with_unit

__all__ = ["flat_start", "window"]

_CLOCK_TIME = re.compile(r"(?i)\s*(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.? ?m\.?)?\s*")
_MINUTES_IN_A_DAY = 24 * 60


def window(time: Series, start: Value, until: Value) -> tuple[NDArray[np.bool_], float]:
    """The rows from `start` to `until`, and time zero in the column's unit: `start`, or else 0.

    Both are read on the log's own time axis. A bare number is in the column's unit, which for a column of
    clock times is minutes since the first row. For such a column, a clock time will do too.

    >>> kept, zero = window(Series(np.array([0.0, 10, 20, 30])), 10, 20)
    >>> kept.tolist(), zero
    ([False, True, True, False], 10.0)
    """
    times = time.values
    rounding = 1e-9 * float(np.ptp(times))  # so that 0.1 min keeps the row at 6 s
    kept = np.ones(len(times), dtype=bool)
    zero = 0.0
    if start is not None:
        with error_context("`start`"):
            zero = _on_the_axis(start, time)
            kept &= times >= zero - rounding
            _require_rows(kept, time, f"from {start} on")
        nearest = float(times[np.argmin(np.abs(times - zero))])
        if abs(nearest - zero) <= rounding:
            zero = nearest
    if until is not None:
        with error_context("`until`"):
            kept &= times <= _on_the_axis(until, time) + rounding
            _require_rows(kept, time, f"up to {until}" if start is None else f"from {start} to {until}")
    return kept, zero


def _require_rows(kept: NDArray[np.bool_], time: Series, span: str) -> None:
    if not kept.any():
        first, last = with_unit(time.values.min(), time.unit), with_unit(time.values.max(), time.unit)
        raise LevtoolError(
            f"there is no reading {span}. Give a time within the log, which runs from {first} to {last}."
        )


def _on_the_axis(given: str | float, time: Series) -> float:
    if isinstance(given, str) and (clock_time := _CLOCK_TIME.fullmatch(given)):
        return _minutes_since_first_row(clock_time, time)
    quantity = parse_quantity(given, "time")
    if quantity.unit and not time.unit:
        raise LevtoolError(
            f'"{time.title}" has no unit, so {quantity} cannot be found in it. '
            'Give a bare number, or name the column like "t (min)".'
        )
    return quantity.to(time.unit)


def _minutes_since_first_row(clock_time: re.Match[str], time: Series) -> float:
    if time.clock is None:
        raise LevtoolError(
            f'{clock_time[0]} is a clock time, but "{time.title}" holds plain numbers. '
            "Give a time like 80s, or a number in the column's unit."
        )
    first_part, second_part, seconds, half_of_day = clock_time.groups()
    if time.clock.in_mm_ss and seconds is None:
        return int(first_part) + int(second_part) / 60 - time.clock.first
    hours = int(first_part)
    if half_of_day:
        hours = hours % 12 + 12 * (half_of_day.lower() == "p")
    minutes = 60 * hours + int(second_part) + float(seconds or 0) / 60 - time.clock.first
    # Of today and tomorrow, the day is meant that puts the time nearer the log.
    if -minutes > minutes + _MINUTES_IN_A_DAY - time.values.max() and minutes < 0:
        minutes += _MINUTES_IN_A_DAY
    return minutes
