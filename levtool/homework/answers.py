"""An answer as it was handed in, the number in it, and the answer once it is marked."""

import math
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
# What a result holds for, after it: the "at X = 0.4" of "0.82 m3 at X = 0.4".
_CONDITION = re.compile(
    r"(?:[,;] |,? (?:at|for|with|where|when|since|using|because|and) )"
    r"(?:[A-Za-z-][\w'-]* ){0,3}[A-Za-z-][\w'-]* ?[=≈].*"
)
_FORMULA = re.compile(r"(?![\d.]).*[*/×∫^+].*|[A-Z][\w ]*\(.*\)")  # FA0 X/(-rA)
_ARITHMETIC = re.compile(rf"{NUMBER}(?: ?[A-Za-z][\w^/]*)? ?(?:[*/×+]|[-x] |\() ?[-(\d].*")  # 0.4*0.4/0.195
_STOPS = " .,;!✓✔"
# Words after a result that leave it as it is: "(ans)", "(3 s.f.)", "for the PFR".
_REMARK = re.compile(
    r"(?i) ?[(\[](?:ans|answer|final answer|approx|rounded|cstr|pfr|pbr)\.?[)\]]$"
    r"| (?:for|in) the (?:cstr|pfr|pbr)$"
)
_LEADS_TO = re.compile(r"=>|-+>|[=≈≃≅→⇒]")
_LENGTH = r"(?:(?:deci|centi)?met(?:re|er)s?|[dc]?m|feet|foot|ft)"
_CUBIC = re.compile(rf"(?i)\b(?:(?:cubic|cu\.?) ?(?P<before>{_LENGTH})|(?P<after>{_LENGTH}) cubed?)\b")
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
        text = _REMARK.sub("", text)
        condition = _CONDITION.search(text)
        if condition and re.search(r"\d", text[: condition.start()]):
            text = text[: condition.start()]
        text = _RESTATED.sub("", text)
        text = _LEADS_TO.split(text)[-1].strip()
        return _ROUGHLY.sub("", text).rstrip(_STOPS)

    @property
    def is_formula(self) -> bool:
        """Whether it ends in an expression that does not start with a number, as "FA0 X/(-rA)" does."""
        return not self.fault and not self.is_blank and bool(_FORMULA.fullmatch(self.result))

    @property
    def is_working(self) -> bool:
        """Whether it stops short of a result, in symbols or in numbers."""
        if self.fault or self._quantity_or_none():
            return False
        return self.is_formula or bool(_ARITHMETIC.fullmatch(self.result))

    def agrees_with(self, other: "Entry") -> bool:
        """Whether two entries are one answer, as "820 L" and "0.4*2.05 = 0.82 m3" are."""
        if self.text == other.text and (self.unit == other.unit or not other.unit):
            return True
        first, second = self._quantity_or_none(), other._quantity_or_none()
        if first is None or second is None:
            return False
        if first.unit is None or second.unit is None:
            return second.unit is None and first.value == second.value
        if first.unit.dimension != second.unit.dimension:
            return False
        return math.isclose(first.to(second.unit), second.value)

    def _quantity_or_none(self) -> Quantity | None:
        try:
            return self.quantity(is_conversion=self.result.endswith("%"))
        except LevtoolError:
            return None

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
        spelt = _CUBIC.sub(r"\g<before>\g<after>3", rest)
        unit = as_unit(spelt) or as_unit(spelt.lower())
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
