"""A column of clock times, as minutes since the first."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from levtool.errors import LevtoolError
from levtool.readers.cells.grid import CLOCK, EMPTY, GAP, OTHER, Cell, Uncalculated, kind_of
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, fault_of
from levtool.units.numbers import plain
from levtool.units.unit import parse_unit


def is_clock(block: Block, index: int) -> bool:
    cell = block.grid.cell(block.rows[-1], index)
    dated = (
        isinstance(cell, dt.date) and len({str(block.grid.cell(row, index))[10:] for row in block.rows}) == 1
    )
    return kind_of(cell) == OTHER and not isinstance(cell, Uncalculated | bool | float) and not dated


def clock_column(block: Block, index: int) -> Column:
    """Clock times as the minutes since the first.

    Two parts are hours and minutes, unless the header says mm:ss.
    """
    grid, header = block.grid, block.headers[index]
    first, last = (grid.cell(block.rows[k], index) for k in (0, -1))
    says_minutes = bool(re.search(r"(?i)\b(?:mm?|min):s", header.text))
    two_parts = str(last).count(":") == 1
    of_minutes = two_parts and says_minutes
    if two_parts and re.match(r"0+:", str(first)) and str(header.unit) in ("min", "s") and not says_minutes:
        raise LevtoolError(
            f'{grid.title}: times like {last} under "{header.text}" may be minutes and seconds, or hours and '
            'minutes. Name the column "t (mm:ss)" or "t (h:mm)".'
        )
    minutes = np.full(len(block.rows), np.nan)
    for k, row in enumerate(block.rows):
        cell = grid.cell(row, index)
        if kind_of(cell) not in (EMPTY, GAP):
            if (value := _minutes(cell, of_minutes)) is None:
                raise LevtoolError(f"{grid.place(row, index)}: among clock times, {fault_of(cell)}")
            minutes[k] = value
    timed = ~np.isnan(minutes)
    if says_minutes and not two_parts and minutes[timed].max() >= 60 and not np.any(minutes[timed] % 1):
        raise LevtoolError(
            f'{grid.title}: "{header.text}" says minutes and seconds, '
            "but a spreadsheet stores a typed 5:00 as "
            "five hours. Type the times as plain minutes."
        )
    steps = np.diff(minutes[timed], prepend=minutes[timed][0])
    elapsed = np.cumsum(np.where(steps < -720, steps + 1440, steps))  # past midnight
    minutes[timed] = elapsed
    said = "minutes and seconds" if of_minutes else "hours and minutes"
    note = f"The clock times are read as {said}, and counted in minutes from the first."
    column = Column(
        block,
        index,
        replace(header, text="t (min)", unit=parse_unit("min"), stray=None),
        minutes,
        np.zeros(len(minutes)),
        (note,),
    )
    backwards = np.zeros(len(minutes), dtype=bool)
    backwards[timed] = np.diff(elapsed, prepend=0) < 0
    column.refuse(backwards, "the time", "that is before the row above. Use the 24-hour clock, in order.")
    return column


def _minutes(cell: Cell, of_minutes: bool) -> float | None:
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60
    found = CLOCK.fullmatch(plain(str(cell)))
    if found is None:
        return None
    day, first, second, third, half = found.groups()
    if of_minutes and third is None:
        return int(first) + int(second) / 60
    hours = int(first) % 12 + 12 * (half.lower() == "pm") if half else int(first)
    days = dt.date.fromisoformat(day[:10]).toordinal() - 730_000 if day else 0
    return (days * 24 + hours) * 60 + int(second) + float((third or "0").replace(",", ".")) / 60
