"""The values that a student's number may have been rounded from."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

LEAST_FIGURES = 2
# A number with decimals, and any exponent: "1.10", "0,820" or "1.10e3".
_DECIMAL = re.compile(r"(\d*)[.,](\d+)([eE][-+]?\d{1,3})?")
_TIMES_TEN = re.compile(r"\s*[x×*·]\s*10")


@dataclass(frozen=True)
class Written:
    """An answer's `text`, and the `value` that was read from it, in the unit that the student chose."""

    text: str
    value: float


@dataclass(frozen=True)
class Rounded:
    """A student's number, and the range of values that round to it, all in the question's unit."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, given: float, written: Written | None = None) -> "Rounded":
        """Without `written`, the number is taken to have been written in the question's unit.

        One figure is held to two: 1 stands for 1.0, which is how a spreadsheet stores it, and not for 1.4.

        >>> number = Rounded.of(66.0, Written("1.1 min", 1.1))
        >>> round(number.low, 6), round(number.high, 6)
        (63.0, 69.0)
        """
        written = written or Written("", given)
        if not (0 < given < math.inf and 0 < written.value < math.inf):
            return cls(given, given, given)
        number = Decimal(f"{written.value:.12g}").normalize()
        digits = "".join(map(str, number.as_tuple().digits))
        figures = max(len(digits), _figures_shown(written, digits), LEAST_FIGURES)
        # A hair is added, so that a value exactly half way may be rounded in either direction.
        above = 0.5 * (1 + 1e-9) * 10.0 ** (number.adjusted() - figures + 1) / written.value
        below = above
        if digits == "1":
            below = above / 10  # 0.96 has two figures already, and does not round to 1.0
        return cls(given, given * (1 - below), given * (1 + above))

    def could_be(self, low: float, high: float) -> bool:
        """Whether some value from `low` to `high` rounds to this number."""
        return self.low <= high and low <= self.high


def is_to_one_figure(right: float, given: float, written: Written | None = None) -> bool:
    """Whether `given` is the `right` value rounded to one figure, in the unit that it was written in.

    >>> is_to_one_figure(0.8205, 0.8), is_to_one_figure(0.8205, 0.8, Written("0.80", 0.8))
    (True, False)
    """
    written = written or Written("", given)
    rounded = f"{right * written.value / given:.0e}"
    return math.isclose(float(rounded), written.value) and _figures_shown(written, rounded[0]) <= 1


def _figures_shown(written: Written, digits: str) -> int:
    """How many figures the text shows, with zeros that end its decimals; 0 if it shows no decimals."""
    result = re.split("[=≈]", written.text)[-1]
    for found in _DECIMAL.finditer(result):
        shown = (found[1] + found[2]).lstrip("0")
        value = float(f"0{found[1]}.{found[2]}{found[3] or ''}")
        # The digits alone do not tell: 1,100 may have been read as 1100, whose zeros say nothing.
        is_scaled = _TIMES_TEN.match(result, found.end())
        if shown.rstrip("0") == digits and (is_scaled or math.isclose(value, written.value)):
            return len(shown)
    return 0
