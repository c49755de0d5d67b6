"""Intervals as text: a range, with only the digits that its width supports."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_MOST_FIGURES = 5


def interval_text(low: float | None, high: float | None) -> str:
    """An interval of a size, rounded outwards. Empty if there is none.

    >>> [interval_text(*ends) for ends in ((96.3, 103.8), (1.5412, 1.5968), (19.4, 868), (99.99999, 100))]
    ['96 to 104', '1.54 to 1.60', '19 to 870', '99.99 to 100.00']
    """
    if low is None or high is None or not high > low:
        return ""
    return _range(low, high, finest_place=_leading_place(high) + 1 - _MOST_FIGURES)


def conversion_interval_text(low: float | None, high: float | None) -> str:
    """The same for a conversion, with enough digits that 0.99995 does not look complete.

    >>> conversion_interval_text(0.552, 0.604), conversion_interval_text(0.999946, 0.999953)
    ('0.55 to 0.61', '0.999946 to 0.999953')
    """
    if low is None or high is None or high <= low:
        return ""
    distance_from_0_or_1 = max(min(high, 1 - low), 1e-5)
    return _range(low, high, finest_place=_leading_place(distance_from_0_or_1) - 3)


def _range(low: float, high: float, finest_place: int) -> str:
    # The last digit is at most a fifth of the width, so that rounding outwards adds little to it.
    place = max(_leading_place((high - low) / 5), finest_place)
    return f"{_end(low, place, ROUND_FLOOR)} to {_end(high, place, ROUND_CEILING)}"


def _end(value: float, place: int, rounding: str) -> str:
    """One end of an interval, rounded to a multiple of 10^place."""
    if value <= 0:
        return "0"
    place = min(place, _leading_place(value) - 1)  # however wide the interval, an end keeps two figures
    rounded = Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(place), rounding)
    if 1e-4 <= value < 1e7:
        return f"{rounded:f}"
    return f"{float(rounded):.{_leading_place(value) - place}e}"


def _leading_place(value: float) -> int:
    """The power of ten of the first digit: 2 for 345, and -2 for 0.05."""
    return math.floor(math.log10(value))
