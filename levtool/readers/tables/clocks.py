"""A column of clock times, as minutes since the first."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.lab.conversion import Clock
from levtool.readers.cells.grid import CLOCK, EMPTY, GAP, OTHER, Cell, Uncalculated, kind_of
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, fault_of
from levtool.units.numbers import plain
from levtool.units.unit import parse_unit

_SAYS_MINUTES = re.compile(r"(?i)\b(?:mm?|min):s")  # "t (mm:ss)"
_MINUTES_IN_A_DAY = 24 * 60
_FIRST_DAY = 730_000  # an ordinal in 1999; counting from it keeps fractions of a second within a float


def is_clock(block: Block, index: int) -> bool:
    """Whether a column holds times of day or durations, going by its last cell."""
    cell = block.grid.cell(block.rows[-1], index)
    if kind_of(cell) != OTHER or isinstance(cell, Uncalculated | bool | float):
        return False
    if isinstance(cell, dt.date):
        # Dates that are all at the same time of day are only dates.
        times_of_day = {str(block.grid.cell(row, index))[len("2000-01-01") :] for row in block.rows}
        return len(times_of_day) > 1
    return True


def clock_column(block: Block, index: int) -> Column:
    """Clock times as the minutes since the first.

    Two parts are hours and minutes, unless the header says mm:ss.
    """
    grid, header = block.grid, block.headers[index]
    first = str(grid.cell(block.rows[0], index))
    last = str(grid.cell(block.rows[-1], index))
    says_minutes = bool(_SAYS_MINUTES.search(header.text))
    two_parts = last.count(":") == 1
    starts_at_zero = bool(re.match(r"0+:", first))
    if two_parts and starts_at_zero and str(header.unit) in ("min", "s") and not says_minutes:
        raise LevtoolError(
            f'{grid.title}: times like {last} under "{header.text}" may be minutes and seconds, or hours and '
            'minutes. Name the column "t (mm:ss)" or "t (h:mm)".'
        )

    as_mm_ss = two_parts and says_minutes
    minutes = _minutes_in_column(block, index, as_mm_ss)
    filled = ~np.isnan(minutes)
    if says_minutes and not two_parts and minutes[filled].max() >= 60 and not np.any(minutes[filled] % 1):
        raise LevtoolError(
            f'{grid.title}: "{header.text}" says minutes and seconds, but a spreadsheet stores a typed 5:00 '
            "as five hours. Type the times as plain minutes."
        )
    minutes[filled] = _elapsed(minutes[filled])

    parts = "minutes and seconds" if as_mm_ss else "hours and minutes"
    column = Column(
        block,
        index,
        header=replace(header, text="t (min)", unit=parse_unit("min"), unknown_unit=None),
        values=minutes,
        is_percentage=np.zeros(len(minutes), dtype=bool),
        notes=(f"The clock times are read as {parts}, and counted in minutes from the first.",),
    )
    backwards = np.zeros(len(minutes), dtype=bool)
    backwards[filled] = np.diff(minutes[filled], prepend=0) < 0
    column.refuse(backwards, "the time", "that is before the row above. Use the 24-hour clock, in order.")
    return column


def clock_of(block: Block, index: int) -> Clock:
    """What the clock showed in the first row, so that a time on it can be found in the column."""
    last = str(block.grid.cell(block.rows[-1], index))
    as_mm_ss = last.count(":") == 1 and bool(_SAYS_MINUTES.search(block.headers[index].text))
    minutes = _minutes_in_column(block, index, as_mm_ss)
    return Clock(float(minutes[~np.isnan(minutes)][0] % _MINUTES_IN_A_DAY), as_mm_ss)


def _elapsed(minutes: Array) -> Array:
    """The minutes since the first. A step back of more than half a day is the clock passing midnight."""
    steps = np.diff(minutes, prepend=minutes[0])
    steps[steps < -_MINUTES_IN_A_DAY / 2] += _MINUTES_IN_A_DAY
    return np.cumsum(steps)


def _minutes_in_column(block: Block, index: int, as_mm_ss: bool) -> Array:
    minutes = np.full(len(block.rows), np.nan)
    for position, row in enumerate(block.rows):
        cell = block.grid.cell(row, index)
        if kind_of(cell) in (EMPTY, GAP):
            continue
        value = _minutes(cell, as_mm_ss)
        if value is None:
            raise LevtoolError(f"{block.grid.place(row, index)}: among clock times, {fault_of(cell)}")
        minutes[position] = value
    return minutes


def _minutes(cell: Cell, as_mm_ss: bool) -> float | None:
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60
    found = CLOCK.fullmatch(plain(str(cell)))
    if found is None:
        return None
    date, first_part, second_part, third_part, am_or_pm = found.groups()
    if as_mm_ss and third_part is None:
        return int(first_part) + int(second_part) / 60

    hours = int(first_part)
    if am_or_pm:
        hours %= 12
        if am_or_pm.lower() == "pm":
            hours += 12
    if date:
        hours += 24 * (dt.date.fromisoformat(date[:10]).toordinal() - _FIRST_DAY)
    seconds = float((third_part or "0").replace(",", "."))
    return hours * 60 + int(second_part) + seconds / 60
