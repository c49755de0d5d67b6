"""Clock times and time stamps, as loggers and spreadsheets write them in different countries."""

import datetime as dt
import re
from typing import NamedTuple

from levtool.units.words import without_accents

_MORNING = r"a\.? ?m\.?|vorm\.?|上午|午前|오전|π\.?μ\.?|öö|ص"
_AFTERNOON = r"p\.? ?m\.?|nachm\.?|下午|午後|오후|μ\.?μ\.?|ös|م"
_MONTH = r"[^\W\d_]{3,10}\.?"
_DATE = (
    r"(?:[^\W\d_]{2,10}\.?,? )??"  # the day of the week
    r"(?:\d{1,4}(?:[-/]|\. ?)\d\d?(?:[-/]|\. ?)\d{1,4}\.?"  # 2024-03-05, 5/3/24, 2024. 3. 5.
    r"|\d{4} ?[年년] ?\d\d? ?[月월] ?\d\d? ?[日일]"
    rf"|\d\d?\.?[- ]{_MONTH}[- ]\d{{2,4}}"  # 05-Mar-24
    rf"|{_MONTH} \d\d?,? \d{{4}})"  # March 5, 2024
)
DATE = re.compile(_DATE)
CLOCK = re.compile(
    r"(?!\d+:\d\d ?-)"  # 10:00-10:30 is a span of time, and has no offset
    rf"(?:(?P<date>{_DATE})(?:,? |[T_]| - ))?"
    rf"(?:(?P<half_before>(?i:{_MORNING}|{_AFTERNOON})) ?)?"
    r"(?P<hours>\d+):(?P<minutes>\d\d)(?::(?P<seconds>\d\d))?(?P<fraction>[.,]\d+|(?<=:\d\d:\d\d):\d{3})?"
    rf" ?(?P<half_after>(?i:{_MORNING}|{_AFTERNOON}))?(?:Uhr|h)?"
    r" ?(?P<zone>Z|UTC|[A-Z]{1,4}T|MES?Z|MSK)?"
    r"(?:(?P<offset>[-+]\d\d?(?::?\d\d)?)(?: [A-Z]{3,4}| ?\[[\w/]+\])?)?"  # +01:00, +0100 CET
)
# The hours ahead of UTC, of zones that change in summer. Others matter only if a log mixes them.
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}
_ZONES |= {"EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6}
_ZONES |= {"PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
# How each month's name begins, in English, Spanish, Portuguese, French, German, Italian and Dutch.
_MONTHS = (
    "jan|ene|gen",
    "fe[bv]",
    "mar|mrz|mrt|maa",
    "a[pbv]r",
    "ma[yig]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ago|aou",
    "se[pt]",
    "o[ckut]t",
    "nov",
    "de[cz]|dic",
)


class Stamp(NamedTuple):
    """A clock time, taken apart."""

    date: str | None
    minutes: float  # since 0:00, if two parts are hours and minutes
    is_unclear: bool  # just two parts, such as 1:30, which may be minutes and seconds
    offset: float | None  # the minutes that its zone is ahead of UTC
    zone: str | None  # the zone's name, if its offset is not known


def read_stamp(text: str) -> Stamp | None:
    """The parts of a clock time, or None if the text is not one.

    >>> read_stamp("2024-03-05T13:30:00+01:00")[:4], read_stamp("오후 1:30").minutes
    (('2024-03-05', 810.0, False, 60), 810.0)
    """
    found = CLOCK.fullmatch(text)
    if found is None:
        return None
    hours, minutes = int(found["hours"]), int(found["minutes"])
    fraction = float("0." + (found["fraction"] or ".0")[1:])
    if found["fraction"] and not found["seconds"]:  # a stopwatch's 1:30.5
        return Stamp(None, hours + (minutes + fraction) / 60, False, None, None)

    half = found["half_before"] or found["half_after"]
    if half:
        hours %= 12
        if re.fullmatch(f"(?i){_AFTERNOON}", half):
            hours += 12
    since_midnight = 60 * hours + minutes + (int(found["seconds"] or 0) + fraction) / 60
    offset = _offset(found["offset"], found["zone"])
    is_unclear = bool(re.fullmatch(r"\d+:\d\d", text))
    return Stamp(found["date"], since_midnight, is_unclear, offset, found["zone"] if offset is None else None)


def _offset(offset: str | None, zone: str | None) -> float | None:
    if offset is None:
        return 60 * _ZONES[zone] if zone in _ZONES else None
    digits = offset[1:].replace(":", "")
    minutes = 60 * int(digits)
    if len(digits) > 2:
        minutes = 60 * int(digits[:-2]) + int(digits[-2:])
    return -minutes if offset[0] == "-" else minutes


def read_date(text: str, day_first: bool) -> dt.date | None:
    """The date, or None if there is no such day. `day_first` settles only dates like 05/03/2024."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 2:
        name = without_accents(re.findall(r"[^\W\d_]+", text)[-1])
        month = next((index for index, each in enumerate(_MONTHS, 1) if re.match(each, name)), 0)
        day, year = map(int, numbers)
    elif len(numbers[0]) == 4:
        year, month, day = map(int, numbers)
    elif day_first:
        day, month, year = map(int, numbers)
    else:
        month, day, year = map(int, numbers)
    try:
        return dt.date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        return None
