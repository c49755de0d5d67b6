"""A column of clock times or time stamps, as minutes since the first."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.lab.conversion import Clock
from levtool.readers.cells.grid import EMPTY, GAP, NUMERIC, OTHER, Uncalculated, kind_of
from levtool.readers.cells.stamps import DATE, Stamp, read_date, read_stamp
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, fault_of
from levtool.readers.tables.hints import SeveralChoicesError, suggestion
from levtool.units.numbers import listing, plain
from levtool.units.unit import parse_unit

_SAYS_MINUTES = re.compile(r"(?i)(?<![a-z:])(?:mm?|mins?|minutes?) ?[:_] ?s")  # "t (mm:ss)"
_SAYS_HOURS = re.compile(r"(?i)(?<![a-z])(?:hh?|hrs?|hours?) ?[:_] ?m|clock|of day|uhrzeit")  # "t (hh:mm)"
_MINUTES_IN_A_DAY = 24 * 60
_ROWS_LOOKED_AT = 20
_EARLIEST_WORKING_HOUR = 6  # times that begin before it are more likely from a stopwatch than from a clock

_Stamps = dict[int, Stamp]  # by their position in the column, which may have gaps


def is_clock(block: Block, index: int) -> bool:
    """Whether a column holds times of day or durations, going by its last cells."""
    cell = block.grid.cell(block.rows[-1], index)
    if kind_of(cell) != OTHER or isinstance(cell, Uncalculated | bool | float):
        return False
    kinds = [kind_of(block.grid.cell(row, index)) for row in block.rows[-_ROWS_LOOKED_AT:]]
    if kinds.count(NUMERIC) >= kinds.count(OTHER):
        return False  # a row that ends in its time, in a table seen from its side
    if isinstance(cell, dt.date):
        # Dates that are all at the same time of day are only dates.
        times_of_day = {str(block.grid.cell(row, index))[len("2000-01-01") :] for row in block.rows}
        return len(times_of_day) > 1
    return True


def is_dates(block: Block, index: int) -> bool:
    """Whether a column holds dates, going by its first cells. One like 04.03.2026 has a number's looks."""
    texts = [plain(block.grid.text(row, index)) for row in block.rows[:_ROWS_LOOKED_AT]]
    return any(texts) and all(DATE.fullmatch(text) for text in texts if text)


def clock_column(block: Block, index: int) -> Column:
    """Clock times as the minutes since the first.

    Two parts are hours and minutes, unless the header says mm:ss. Zones count, and so do the dates, whether
    they are in the same cells or in a column of their own.
    """
    stamps = _stamps_in(block, index)
    in_mm_ss = _is_in_mm_ss(block, index, stamps)
    notes = [_how_it_is_read(block, index, stamps, in_mm_ss)]
    times = _times_of_day(stamps, in_mm_ss) - _offsets(block, index, stamps)
    if dates := _dates(block, index, stamps):
        times = _with_dates(block, index, times, dates, notes)
    else:
        times = _unwrapped(times, in_mm_ss)
    minutes = np.full(len(block.rows), np.nan)
    minutes[list(stamps)] = times - times[0]

    header = replace(block.headers[index], text="t (min)", unit=parse_unit("min"), unknown_unit=None)
    is_reset = (times[1:] == times[0]) & (not dates and times[0] < 60)  # a stopwatch, for the next run
    is_backwards = (np.diff(times) < 0) & ~is_reset
    if is_backwards.any():
        row = block.rows[list(stamps)[int(np.argmax(is_backwards)) + 1]]
        raise SeveralChoicesError(
            f"{block.grid.place(row, index)}: the time is {block.grid.text(row, index)}, but that is before "
            "the row above. Use the 24-hour clock, in order. If another run starts there, choose one with "
            "`where` or `range`."
        )
    return Column(block, index, header, minutes, np.zeros(len(minutes), dtype=bool), tuple(notes))


def clock_of(block: Block, index: int) -> Clock:
    """What the clock showed in the first row, so that a time on it can be found in the column."""
    stamps = _stamps_in(block, index)
    in_mm_ss = _is_in_mm_ss(block, index, stamps)
    return Clock(float(_times_of_day(stamps, in_mm_ss)[0]), in_mm_ss)


def _stamps_in(block: Block, index: int) -> _Stamps:
    stamps = {}
    for position, row in enumerate(block.rows):
        cell = block.grid.cell(row, index)
        if isinstance(cell, dt.timedelta):
            stamps[position] = Stamp(None, cell.total_seconds() / 60, False, None, None)
        elif stamp := read_stamp(plain(str(cell))):
            stamps[position] = stamp
        elif kind_of(cell) not in (EMPTY, GAP):
            raise LevtoolError(f"{block.grid.place(row, index)}: among clock times, {fault_of(cell)}")
    return stamps


def _is_in_mm_ss(block: Block, index: int, stamps: _Stamps) -> bool:
    """Whether 1:30 is a minute and a half: the header says so, or the stopwatch goes on to 1:00:00."""
    grid, header = block.grid, block.headers[index]
    first, last = stamps[min(stamps)], stamps[max(stamps)]
    says_minutes = bool(_SAYS_MINUTES.search(header.text))
    if not any(stamp.is_unclear for stamp in stamps.values()):
        minutes = _times_of_day(stamps, in_mm_ss=False)
        if says_minutes and minutes.max() >= 60 and not np.any(minutes % 1):
            raise LevtoolError(
                f'{grid.title}: "{header.text}" says minutes and seconds, but a spreadsheet stores a typed '
                "5:00 as five hours. Type the times as plain minutes."
            )
        return False
    latest_unclear = max(stamp.minutes for stamp in stamps.values() if stamp.is_unclear)
    if says_minutes or (not last.is_unclear and latest_unclear > last.minutes and first.minutes < 60):
        return True
    if first.minutes < 60 and str(header.unit) in ("min", "s") and not _SAYS_HOURS.search(header.text):
        raise LevtoolError(
            f'{grid.title}: times like {grid.text(block.rows[-1], index)} under "{header.text}" may be '
            'minutes and seconds, or hours and minutes. Name the column "t (mm:ss)" or "t (h:mm)".'
        )
    return False


def _how_it_is_read(block: Block, index: int, stamps: _Stamps, in_mm_ss: bool) -> str:
    header = block.headers[index]
    minutes = _times_of_day(stamps, in_mm_ss=False)
    # A spreadsheet stores a typed 0:30 as 0:30:00.
    in_a_sheet = isinstance(block.grid.cell(block.rows[-1], index), dt.time | dt.timedelta)
    has_two_parts = all(stamp.is_unclear for stamp in stamps.values()) or (
        in_a_sheet and not any(minutes % 1)
    )
    if not in_mm_ss and not has_two_parts:
        return "The clock times are counted in minutes from the first."
    is_settled = (
        _SAYS_MINUTES.search(header.text) or _SAYS_HOURS.search(header.text) or str(header.unit) == "h"
    )
    like_a_stopwatch = minutes[0] < 60 * _EARLIEST_WORKING_HOUR or minutes.max() > _MINUTES_IN_A_DAY
    if in_mm_ss or is_settled or not like_a_stopwatch:
        parts = "minutes and seconds" if in_mm_ss else "hours and minutes"
        return f"The clock times are read as {parts}, and counted in minutes from the first."
    hours, rest = divmod(round(minutes[min(1, len(minutes) - 1)]), 60)
    return (
        f"Warning: times like {hours}:{rest:02} are read as hours and minutes, but may be minutes and "
        'seconds. The header "Time (mm:ss)" or "Time (hh:mm)" settles it, in the file or like '
        f"{suggestion('column', block, index, 'Time (mm:ss)')}."
    )


def _times_of_day(stamps: _Stamps, in_mm_ss: bool) -> Array:
    minutes = np.array([stamp.minutes for stamp in stamps.values()])
    if in_mm_ss:
        minutes[[stamp.is_unclear for stamp in stamps.values()]] /= 60
    return minutes


def _offsets(block: Block, index: int, stamps: _Stamps) -> Array:
    """The minutes that each time is ahead of UTC. Zeros, if all are in one zone that is not known."""
    offsets = [stamp.offset for stamp in stamps.values()]
    if None not in offsets:
        return np.array(offsets, dtype=float)
    zones = {stamp.zone or ("none" if stamp.offset is None else "an offset") for stamp in stamps.values()}
    if len(zones) > 1:
        raise LevtoolError(
            f"{block.grid.title}: the times in {block.grid.column_name(index)} differ in their zone "
            f"({listing(sorted(zones))}). Give each its offset, like +01:00, or write all in one zone."
        )
    return np.zeros(len(offsets))


def _dates(block: Block, index: int, stamps: _Stamps) -> list[str]:
    """Each time's date: its own, or that in a column of dates. An empty cell has the date above it."""
    candidates = [[stamp.date or "" for stamp in stamps.values()]]
    for other in block.headers:
        if other != index and DATE.fullmatch(_date_text(block, min(stamps), other)):
            candidates.append([_date_text(block, position, other) for position in stamps])
    for dates in candidates:
        if dates[0] and all(DATE.fullmatch(date) for date in set(dates) if date):
            for position in range(1, len(dates)):
                dates[position] = dates[position] or dates[position - 1]
            if len(set(dates)) > 1:
                return dates
    return []


def _date_text(block: Block, position: int, index: int) -> str:
    return plain(block.grid.text(block.rows[position], index)).removesuffix(" 00:00:00")


def _with_dates(block: Block, index: int, times: Array, dates: list[str], notes: list[str]) -> Array:
    """The minutes since the first date began. Of two ways to read 05/03/2024, the shorter log is taken."""
    readings = []
    for day_first in (True, False):
        days = {text: date.toordinal() for text in set(dates) if (date := read_date(text, day_first))}
        if len(days) == len(set(dates)):
            readings.append(
                times + _MINUTES_IN_A_DAY * np.array([days[text] - days[dates[0]] for text in dates])
            )
    if not readings:
        raise LevtoolError(
            f"{block.grid.title}: the dates of {block.grid.column_name(index)}, from {dates[0]} to "
            f"{dates[-1]}, are not all days of the calendar. Write them like 2024-03-05."
        )
    in_order = [each for each in readings if np.all(np.diff(each) >= 0)] or readings[:1]
    shortest = min(in_order, key=lambda each: float(each[-1]))
    if any(each[-1] != shortest[-1] for each in in_order) and np.diff(shortest).max() >= _MINUTES_IN_A_DAY:
        notes.append(
            f"Dates like {dates[-1]} may have the day or the month first. As read, the log lasts "
            f"{(shortest[-1] - shortest[0]) / _MINUTES_IN_A_DAY:.3g} days. The form 2024-03-05 is clear."
        )
    return np.asarray(shortest)


def _unwrapped(minutes: Array, in_mm_ss: bool) -> Array:
    """The times, counted on past midnight; or past the hour, where a logger shows only mm:ss."""
    steps = np.diff(minutes, prepend=minutes[0])
    if in_mm_ss:
        wraps = (steps < -30) & (steps + 60 <= 2 * steps.max())
        return np.asarray(minutes + 60 * np.cumsum(wraps))
    is_reset = (minutes == minutes[0]) & (minutes[0] < 60) & (steps + _MINUTES_IN_A_DAY > 2 * steps.max())
    wraps = (steps < -_MINUTES_IN_A_DAY / 2) & ~is_reset
    return np.asarray(minutes + _MINUTES_IN_A_DAY * np.cumsum(wraps))
