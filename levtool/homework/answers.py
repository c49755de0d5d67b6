"""An answer as it was handed in, the number in it, and the answer once it is marked."""

import re
from dataclasses import dataclass, replace

from levtool.errors import LevtoolError
from levtool.units.numbers import NUMBER, decimal_mark, plain, split_number
from levtool.units.quantity import Quantity
from levtool.units.unit import as_unit

# What people type for no answer: "", "-", "?", "n/a", "N.A." or "none".
_NOTHING = re.compile(r"(?i)[-?]*|n[./]?a\.?|none")
# The result again in another unit: the brackets of "1.6 m3 (1600 L)".
_RESTATED = re.compile(r"(?<=[\w%]) \([^()]*\d[^()]*\)$")
# What stands before a rounded number, as in "~1.6" or "about 1.6"; and Excel's mark of text, "'1.6".
_ROUGHLY = re.compile(r"(?i)^(?:[~'] ?|about |approx(?:\.|imately)? |around |roughly |ca\.? )+")
_STOPS = " .,;!✓✔"
_AS_REQUIRED = re.compile(r"(?i) ?[(\[](?:ans|answer|final answer|approx|rounded)\.?[)\]]$")
_LEADS_TO = re.compile(r"=>|-+>|[=≈≃≅→⇒]")
_PER_CENT = re.compile(r"(?i)^(?:%|per ?cent)(?: conversion)?$")


@dataclass(frozen=True)
class Entry:
    """An answer as it was handed in.

    `unit` is that of its column or row, and `fault` why it cannot be read.
    """

    text: str = ""
    unit: str | None = None
    decimal: str | None = None
    fault: str | None = None

    @property
    def is_blank(self) -> bool:
        return not self.fault and bool(_NOTHING.fullmatch(plain(self.text)))

    @property
    def result(self) -> str:
        """What the working ends in: the "1.6 m3" of "0.4*4 = 1.6 m3 (1600 L)."."""
        text = plain(self.text).rstrip(_STOPS)
        text = _AS_REQUIRED.sub("", text)
        text = _RESTATED.sub("", text)
        text = _LEADS_TO.split(text)[-1].strip()
        return _ROUGHLY.sub("", text).rstrip(_STOPS)

    def other_reading(self, is_conversion: bool) -> Quantity | None:
        """The quantity if its point or comma has the other meaning: 1600 L for "1.600 L"."""
        number = re.match(NUMBER, self.result)
        if self.fault or not number or is_conversion or decimal_mark(number[0]):
            return None
        if not re.search("[.,]", number[0]):
            return None
        other_mark = "." if self.decimal == "," else ","
        try:
            return replace(self, decimal=other_mark).quantity(is_conversion)
        except LevtoolError:
            return None

    def quantity(self, is_conversion: bool) -> Quantity:
        """Its number and unit. Working may stand before them, as in "0.4*4 = 1.6 m3"."""
        if self.fault:
            raise LevtoolError(self.fault)
        text = self.result
        decimal = self.decimal
        if not decimal and is_conversion and "," in text:
            decimal = ","  # no conversion is in the thousands
        value, rest = split_number(text, decimal)
        rest = _PER_CENT.sub("%", rest)
        if is_conversion and (rest or self.unit) == "%":
            # In a column of percentages, a bare number up to 1 is still a fraction.
            return Quantity(value / 100 if rest or value > 1 else value)
        rest = rest or self.unit or ""
        unit = as_unit(rest) or as_unit(rest.lower())
        if unit is None and rest.strip("-"):
            raise LevtoolError(f'"{self.text}" is not one number with its unit: "{rest}" is not understood.')
        return Quantity(value, unit)


@dataclass(frozen=True)
class Answer:
    """One marked answer. `given` and `expected` are in `unit`; `text` is what was handed in."""

    name: str
    verdict: str
    feedback: str
    max_score: float
    score: float = 0.0
    text: str = ""
    given: float | None = None
    expected: float | None = None
    unit: str | None = None
    method: str | None = None
    slip: str | None = None
