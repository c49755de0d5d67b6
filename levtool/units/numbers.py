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
NUMBER = (
    r"[-+]?(?:\d{1,3}(?:[ ']\d{3})+(?![\d^])(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
    r"(?:[eEdD][-+]?\d+|\s*[x×X*]\s*10\s*(?:\^|\*\*)\s*[({]?[-+]?\d+[)}]?|\s*[x×]\s*10-\d+)?"
)
_POWER = re.compile(r"(?:[eEdD]|[x×X*]10(?:\^|\*\*)?[({]?)([-+]?\d+)[)}]?$")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}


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
    if _GROUPED[marks[-1]].fullmatch(digits):
        return None if len(marks) == 1 else ",.".replace(marks[-1], "")
    return marks[-1]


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
    power = _POWER.search(bare)
    whole, _, fraction = bare[: power.start() if power else None].partition(mark or ".")
    thousands = "." if mark == "," else ","
    grouped = thousands not in whole or _GROUPED[thousands].fullmatch(whole)
    if not grouped or re.search(r"\D", fraction):
        raise LevtoolError(f'"{digits}" is not a number.')
    return float(f"{whole.replace(thousands, '')}.{fraction}0e{power[1] if power else 0}")


def split_number(given: str | float, decimal: str | None = None) -> tuple[float, str]:
    """A finite number, and the text after it.

    >>> split_number("2,5mol/s")
    (2.5, 'mol/s')
    """
    text = plain(str(given))
    found = re.match(NUMBER, text)
    if not found or not math.isfinite(value := to_float(found[0], decimal)):
        raise LevtoolError(f'"{given}" is not a finite number.')
    return value, text[found.end() :].strip()


def fraction(given: str | float) -> float:
    """A plain number or a percentage: 0.4, "0.4" and "40%" are the same."""
    value, rest = split_number(given)
    if rest not in ("", "%"):
        raise LevtoolError(f'"{given}" should be a plain number or a percentage.')
    return value / 100 if rest else value


def figures(value: float, count: int = 4) -> str:
    """`count` significant figures, with an exponent only for the very large and very small.

    >>> figures(110.456), figures(123456.0), figures(0.5), figures(1.5e-7)
    ('110.5', '123500', '0.5', '1.5e-07')
    """
    text = f"{value + 0.0:.{count}g}"
    return f"{float(text):.0f}" if 1 <= abs(value) < 1e7 and "e" in text else text


def conversion_text(x: float) -> str:
    """A conversion, with enough figures that 0.99995 does not look complete."""
    x = round(x, 8) if x > 0.99 else x  # a reaction that has run to its end stops just short of 1
    nines = -math.log10(1 - x) if 0.99 < x < 1 else 0
    return figures(round(x, 10), max(4, int(nines) + 2))


def exact(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0")


def listing(items: list[str], most: int = 8) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
