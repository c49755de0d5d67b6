"""The columns that a form tool adds, known by their content, since their headers are in any language."""

import re
from collections.abc import Sequence

from levtool.readers.cells.grid import Grid
from levtool.readers.cells.stamps import read_date, read_stamp
from levtool.units.numbers import plain

_EMAIL = re.compile(r"[^@\s,;]+@[^@\s,;]+\.[^@\s,;]+")
_DATE_AND_TIME = re.compile(r"\d+[-./] ?\d+[-./] ?\d+.*\d[:.]\d\d|\d:\d\d")
_RESPONSE_NUMBER = re.compile(r"[1-9]\d{0,3}")
_TIME_COLUMNS = 2  # Google's time stamp is the first column, and Microsoft's start time the second


def is_email(text: str) -> bool:
    return _EMAIL.fullmatch(text.strip()) is not None


def email_column(grid: Grid, rows: range, columns: Sequence[int]) -> int | None:
    """The first column that is mostly email addresses. One address for all, a tutor's, names no student."""
    for column in columns:
        filled = _filled(grid, rows, column)
        addresses = [text.lower() for text in filled if is_email(text)]
        is_shared = len(addresses) > 2 and len(set(addresses)) == 1
        if 2 * len(addresses) > len(filled) and not is_shared:
            return column
    return None


def numbers_responses(grid: Grid, header_row: int, rows: range) -> bool:
    """Whether the first column only counts responses: Microsoft Forms has "ID", a start and an end time."""
    if grid.text(header_row, 0).lower() != "id":
        return False
    numbers = _filled(grid, rows, 0)
    times = _filled(grid, rows, 1) + _filled(grid, rows, 2)
    if not times or not all(_DATE_AND_TIME.search(text) for text in times):
        return False
    return all(_RESPONSE_NUMBER.fullmatch(text) for text in numbers)


def rows_in_order(grid: Grid, rows: range) -> list[int]:
    """The rows by their time stamps, if there are such and they allow one order; or else as they stand."""
    filled = [row for row in rows if grid.shapes[row]]
    for column in range(_TIME_COLUMNS):
        orders = {_by_stamps(grid, filled, column, day_first) for day_first in (True, False)} - {()}
        if len(orders) == 1:
            return list(orders.pop())
    return filled


def _by_stamps(grid: Grid, rows: list[int], column: int, day_first: bool) -> tuple[int, ...]:
    """No rows, unless each has a date and a time in this column."""
    minutes = {}
    for row in rows:
        stamp = read_stamp(plain(grid.text(row, column)))
        date = read_date(stamp.date, day_first) if stamp and stamp.date else None
        if stamp is None or date is None:
            return ()
        minutes[row] = 24 * 60 * date.toordinal() + stamp.minutes - (stamp.offset or 0)
    return tuple(sorted(rows, key=minutes.__getitem__))


def _filled(grid: Grid, rows: range, column: int) -> list[str]:
    return [grid.text(row, column) for row in rows if grid.text(row, column)]
