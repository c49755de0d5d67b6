"""Numbers from text, and back to text with sensible significant figures."""

import math
import re
import unicodedata

from levtool.errors import LevtoolError

_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("·•∙⋅∗", "*")
    | dict.fromkeys("′’‘`´", "'")
    | dict.fromkeys("\u200b\ufeff\u200e\u200f", "")
    | {"⁄": "/", "∕": "/"}
)
# A number as people type it, in text that is `plain` already. It has no groups, so it fits into any pattern.
NUMBER = (
    r"[-+]?"
    r"(?:\d{1,3}(?:[ ']\d{3})+(?![\d^])(?:[.,]\d+)?"  # 12 345,6 or 12'345.6
    r"|\d+(?:[.,]\d+)*\.?"  # 12, 1.5, 1,234.5 or 12.
    r"|[.,]\d+)"  # .5
    r"(?:[eEdD][-+]?\d+"  # then perhaps e-3, or Fortran's D-3
    r"|\s*[x×X*]\s*10\s*(?:\^|\*\*)\s*[({]?[-+]?\d+[)}]?"  # or × 10^-3
    r"|\s*[x×]\s*10-\d+)?"  # or × 10-3, whose power has lost its raised type
)
_POWER_OF_TEN = re.compile(r"(?:[eEdD]|[x×X*]10(?:\^|\*\*)?[({]?)(?P<exponent>[-+]?\d+)[)}]?$")
_IN_THOUSANDS = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+"),  # 1,234,567
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+"),  # 1.234.567
}
_OTHER_MARK = {",": ".", ".": ","}


def plain(text: str) -> str:
    """Text without its typography. Superscripts go first, since NFKC alone turns 10³ into 103.

    >>> plain("−rₐ × 10³ (mol·L⁻¹)")
    '-ra × 10^3 (mol*L^-1)'
    """
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda found: "^" + found[0], text.translate(_TYPOGRAPHY))
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    return " ".join(text.split())


def decimal_mark(digits: str) -> str | None:
    """The decimal mark that this number proves: "," or ".", or None for `12`, `1,234` and `1.234`."""
    digits = re.sub(r"[ ']", "", digits)
    marks = [mark for mark in digits if mark in ",."]
    if not marks:
        return None
    last_mark = marks[-1]
    if not _IN_THOUSANDS[last_mark].fullmatch(digits):
        return last_mark
    if len(marks) == 1:
        return None
    return _OTHER_MARK[last_mark]  # 1,234,567 has too many commas for one to be the decimal mark


def to_float(digits: str, decimal: str | None = None) -> float:
    """The value of text that matches NUMBER. `decimal` settles `1,234` and `1.234`.

    >>> to_float("4,5×10^-3"), to_float("1,234", "."), to_float("1.234,5")
    (0.0045, 1234.0, 1234.5)
    """
    mark = decimal_mark(digits) or decimal
    bare = re.sub(r"[ ']", "", digits)
    if mark is None and "," in bare:
        either = f"{bare.replace(',', '')} or {bare.replace(',', '.')}"
        raise LevtoolError(f'"{digits}" could be {either}. Write it as one of those.')
    mantissa, exponent = _mantissa_and_exponent(bare)
    whole, _, decimals = mantissa.partition(mark or ".")
    thousands = "." if mark == "," else ","
    badly_grouped = thousands in whole and not _IN_THOUSANDS[thousands].fullmatch(whole)
    if badly_grouped or re.search(r"\D", decimals):
        raise LevtoolError(f'"{digits}" is not a number.')
    return float(f"{whole.replace(thousands, '')}.{decimals}0e{exponent}")


def _mantissa_and_exponent(digits: str) -> tuple[str, str]:
    power = _POWER_OF_TEN.search(digits)
    if power is None:
        return digits, "0"
    return digits[: power.start()], power["exponent"]


def split_number(given: str | float, decimal: str | None = None) -> tuple[float, str]:
    """A finite number, and the text after it.

    >>> split_number("2,5mol/s")
    (2.5, 'mol/s')
    """
    text = plain(str(given))
    found = re.match(NUMBER, text)
    if found:
        value = to_float(found[0], decimal)
        if math.isfinite(value):
            return value, text[found.end() :].strip()
    raise LevtoolError(f'"{given}" is not a finite number.')


def fraction(given: str | float) -> float:
    """A plain number or a percentage: 0.4, "0.4" and "40%" are the same."""
    value, rest = split_number(given)
    if rest == "%":
        return value / 100
    if rest:
        raise LevtoolError(f'"{given}" should be a plain number or a percentage.')
    return value


def figures(value: float, count: int = 4) -> str:
    """`count` significant figures, with an exponent only for the very large and very small.

    >>> figures(110.456), figures(123456.0), figures(0.5), figures(1.5e-7)
    ('110.5', '123500', '0.5', '1.5e-07')
    """
    text = f"{value + 0.0:.{count}g}"  # adding zero turns -0.0 into 0.0
    if "e" in text and 1 <= abs(value) < 1e7:
        return f"{float(text):.0f}"
    return text


def conversion_text(x: float) -> str:
    """A conversion, with enough figures that 0.99995 does not look complete."""
    if x > 0.99:
        x = round(x, 8)  # a reaction that has run to its end stops just short of 1
    count = 4
    if 0.99 < x < 1:
        leading_nines = int(-math.log10(1 - x))
        count = max(count, leading_nines + 2)
    return figures(round(x, 10), count)


def exact(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0")


def counted(count: float, noun: str) -> str:
    """A count with its noun, which takes an s in the plural.

    >>> counted(1, "stage"), counted(12, "student")
    ('1 stage', '12 students')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{count:g} {noun}s"


def listing(items: list[str], most: int = 8) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most} more"
    if not items:
        return ""
    all_but_the_last = ", ".join(items[:-1])
    return " and ".join(part for part in (all_but_the_last, items[-1]) if part)
