"""Spreadsheet formulas as Python expressions. Each is written once and yields both its text and its value.

The value is stored beside the formula, so that previews and pandas show numbers. Only functions that Excel
2016, LibreOffice and Google Sheets share are here.
"""

import math
import operator
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

from levtool.units.numbers import exact

ERROR = float("nan")  # any error value; like one, it spreads through whatever uses it
_ATOM = 9


class Formula:
    __slots__ = ("rank", "text", "value")

    def __init__(self, text: str, value: Any, rank: int = _ATOM) -> None:
        self.text, self.value, self.rank = text, value, rank

    def __add__(self, other: "Term") -> "Formula":
        return _arithmetic(self, "+", other, 3, operator.add)

    def __radd__(self, other: "Term") -> "Formula":
        return _arithmetic(other, "+", self, 3, operator.add)

    def __sub__(self, other: "Term") -> "Formula":
        return _arithmetic(self, "-", other, 3, operator.sub)

    def __rsub__(self, other: "Term") -> "Formula":
        return _arithmetic(other, "-", self, 3, operator.sub)

    def __mul__(self, other: "Term") -> "Formula":
        return _arithmetic(self, "*", other, 4, operator.mul)

    def __rmul__(self, other: "Term") -> "Formula":
        return _arithmetic(other, "*", self, 4, operator.mul)

    def __truediv__(self, other: "Term") -> "Formula":
        return _arithmetic(self, "/", other, 4, operator.truediv)

    def __rtruediv__(self, other: "Term") -> "Formula":
        return _arithmetic(other, "/", self, 4, operator.truediv)

    def __and__(self, other: "Term") -> "Formula":
        """Join as text."""
        return _binary(self, "&", other, 2, lambda a, b: _text(a) + _text(b))

    def __lt__(self, other: "Term") -> "Formula":
        return _comparison(self, "<", other, operator.lt)

    def __le__(self, other: "Term") -> "Formula":
        return _comparison(self, "<=", other, operator.le)

    def __gt__(self, other: "Term") -> "Formula":
        return _comparison(self, ">", other, operator.gt)

    def __ge__(self, other: "Term") -> "Formula":
        return _comparison(self, ">=", other, operator.ge)

    def equals(self, other: "Term") -> "Formula":
        return _comparison(self, "=", other, operator.eq)

    def differs(self, other: "Term") -> "Formula":
        return _comparison(self, "<>", other, operator.ne)


class Cells(Formula):
    """A range of one column. Its value is the list of its cells' values."""

    @cached_property
    def numbers(self) -> list[float]:
        return [each for each in self.value if _is_number(each)]


Term = Formula | float | str | bool


def lift(term: Term) -> Formula:
    return term if isinstance(term, Formula) else _constant(term)


@lru_cache(maxsize=4096, typed=True)
def _constant(term: float | str | bool) -> Formula:
    if isinstance(term, str):
        return Formula('"' + term.replace('"', '""') + '"', term)
    if isinstance(term, bool):
        return Formula(f"{term}()".upper(), term)
    return Formula(exact(term).upper(), term, _ATOM if term >= 0 else 0)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and value == value


def _text(value: Any) -> str:
    return "" if value is None else exact(value) if _is_number(value) else str(value)


def _attempt(function: Callable[..., Any], *values: Any) -> Any:
    for value in values:
        if value != value:
            return ERROR
    try:
        return function(*values)
    except (ArithmeticError, TypeError, ValueError, IndexError):
        return ERROR


def _binary(left: Term, sign: str, right: Term, rank: int, function: Callable[[Any, Any], Any]) -> Formula:
    a, b = lift(left), lift(right)
    text = f"{a.text if a.rank >= rank else f'({a.text})'}{sign}{b.text if b.rank > rank else f'({b.text})'}"
    return Formula(text, _attempt(function, a.value, b.value), rank)


def _arithmetic(
    left: Term, sign: str, right: Term, rank: int, function: Callable[[Any, Any], Any]
) -> Formula:
    return _binary(
        left,
        sign,
        right,
        rank,
        lambda a, b: function(0.0 if a is None else a + 0.0, 0.0 if b is None else b + 0.0),
    )


def _comparison(left: Term, sign: str, right: Term, function: Callable[[Any, Any], bool]) -> Formula:
    def order(value: Any, other: Any) -> tuple[bool, Any]:
        """Any text is above any number, letter case does not count, and an empty cell is 0 or ""."""
        value = ("" if isinstance(other, str) else 0) if value is None else value
        return (True, value.lower()) if isinstance(value, str) else (False, value)

    return _binary(left, sign, right, 1, lambda a, b: function(order(a, b), order(b, a)))


def _function(name: str, function: Callable[..., Any], raw: bool = False) -> Callable[..., Formula]:
    """`raw` hands the function its arguments themselves, errors and ranges included, and not their values."""

    def call(*terms: Term) -> Formula:
        parts = list(map(lift, terms))
        value = _attempt(function, *(parts if raw else [part.value for part in parts]))
        return Formula(f"{name}({','.join([part.text for part in parts])})", value)

    return call


def _numbers(*parts: Formula) -> list[float]:
    return [
        number
        for part in parts
        for number in (part.numbers if isinstance(part, Cells) else [(part.value or 0) + 0.0])
    ]


def _extreme(pick: Callable[..., float]) -> Callable[..., float]:
    return lambda *parts: _attempt(lambda *values: pick(values, default=0.0), *_numbers(*parts))


def _position(value: float, values: list[Any], kind: int) -> int:
    if kind == 0:
        return values.index(value) + 1
    return bisect_right(values, value) or int(ERROR)


def _at(values: list[Any], place: float) -> Any:
    return values[int(place) - 1] if place >= 1 else ERROR


def IF(test: Term, then: Term, otherwise: Term) -> Formula:
    test, then, otherwise = lift(test), lift(then), lift(otherwise)
    value = ERROR if test.value != test.value else then.value if test.value else otherwise.value
    return Formula(f"IF({test.text},{then.text},{otherwise.text})", value)


def first_of(*cases: tuple[Term, Term], otherwise: Term) -> Formula:
    """The result of the first case whose test holds, as nested IFs."""
    return IF(*cases[0], first_of(*cases[1:], otherwise=otherwise)) if cases else lift(otherwise)


AND = _function("AND", lambda *tests: all(tests))
OR = _function("OR", lambda *tests: any(tests))
NOT = _function("NOT", operator.not_)
ISNUMBER = _function("ISNUMBER", lambda part: _is_number(part.value), raw=True)
ABS = _function("ABS", abs)
LN = _function("LN", math.log)
EXP = _function("EXP", math.exp)
SIGN = _function("SIGN", lambda value: (value > 0) - (value < 0))
MOD = _function("MOD", operator.mod)
ROUND = _function("ROUND", round)
ROUNDUP = _function("ROUNDUP", lambda value, _: math.ceil(value))
MIN = _function("MIN", _extreme(min), raw=True)
MAX = _function("MAX", _extreme(max), raw=True)
SUM = _function("SUM", lambda *parts: math.fsum(_numbers(*parts)), raw=True)
SUMSQ = _function("SUMSQ", lambda cells: math.fsum(each * each for each in cells.numbers), raw=True)
SUMPRODUCT = _function(
    "SUMPRODUCT",
    lambda a, b: math.fsum(x * y for x, y in zip(a, b, strict=True) if _is_number(x) and _is_number(y)),
)
COUNT = _function("COUNT", lambda cells: len(cells.numbers), raw=True)
COUNTA = _function("COUNTA", lambda values: sum(each is not None for each in values))
COUNTIF = _function("COUNTIF", lambda values, wanted: values.count(wanted))
SUMIF = _function(
    "SUMIF",
    lambda keys, key, values: sum(v for k, v in zip(keys, values, strict=True) if k == key and _is_number(v)),
)
SMALL = _function("SMALL", lambda cells, k: _at(sorted(cells.numbers), k.value), raw=True)
INDEX = _function("INDEX", _at)
MATCH = _function("MATCH", _position)
ROWS = _function("ROWS", len)
EXACT = _function("EXACT", lambda a, b: _text(a) == _text(b))
LOWER = _function("LOWER", lambda value: _text(value).lower())
TRIM = _function("TRIM", lambda value: " ".join(_text(value).split()))
LEFT = _function("LEFT", lambda value, count: _text(value)[:count])
