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

import numpy as np

from levtool.units.numbers import exact

ERROR = float("nan")  # any error value; like one, it spreads through whatever uses it
_ATOM = 9  # the rank of what needs no brackets
_NUMBERS = (int, float)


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
        other = lift(other)
        value = _attempt(lambda one, two: _text(one) + _text(two), self.value, other.value)
        return Formula(_joined(self, "&", other, 2), value, 2)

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
    """A range of one column, or of one row. Its value is the list of its cells' values."""

    @cached_property
    def numbers(self) -> list[float]:
        return [each for each in self.value if _is_number(each)]

    @cached_property
    def each(self) -> Formula:
        """The range for arithmetic cell by cell, inside `sum_over` or `largest_over`."""
        values = [each if _is_number(each) else ERROR for each in self.value]
        return Formula(self.text, np.array(values, dtype=float))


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
    return isinstance(value, _NUMBERS) and not isinstance(value, bool) and value == value


def _text(value: Any) -> str:
    if value is None:
        return ""
    return exact(value) if _is_number(value) else str(value)


def _attempt(function: Callable[..., Any], *values: Any) -> Any:
    for value in values:
        if isinstance(value, float) and value != value:
            return ERROR
    try:
        return function(*values)
    except (ArithmeticError, TypeError, ValueError, IndexError):
        return ERROR


def _joined(left: Formula, sign: str, right: Formula, rank: int) -> str:
    """The text of two formulas with a sign between them, and brackets where they bind less tightly."""
    before = left.text if left.rank >= rank else f"({left.text})"
    after = right.text if right.rank > rank else f"({right.text})"
    return f"{before}{sign}{after}"


def _arithmetic(
    left: Term, sign: str, right: Term, rank: int, function: Callable[[Any, Any], Any]
) -> Formula:
    # This runs some 80,000 times for a workbook, so it lifts its terms itself.
    left = left if isinstance(left, Formula) else _constant(left)
    right = right if isinstance(right, Formula) else _constant(right)
    one, other = left.value, right.value
    if type(one) is str or type(other) is str:
        value = ERROR
    else:
        try:
            value = function(0.0 if one is None else one + 0.0, 0.0 if other is None else other + 0.0)
        except ArithmeticError:
            value = ERROR
    return Formula(_joined(left, sign, right, rank), value, rank)


def _comparison(left: Term, sign: str, right: Term, function: Callable[[Any, Any], Any]) -> Formula:
    left, right = lift(left), lift(right)
    return Formula(_joined(left, sign, right, 1), compared(left.value, right.value, function), 1)


def compared(one: Any, other: Any, function: Callable[[Any, Any], Any]) -> Any:
    """As a spreadsheet compares: any text is above any number, and letter case does not count."""
    if isinstance(one, np.ndarray):
        return function(one, other if _is_number(other) else ERROR)
    if one != one or other != other:
        return ERROR
    return function(_rank(one, other), _rank(other, one))


def _rank(value: Any, beside: Any) -> tuple[bool, Any]:
    """An empty cell is "" beside text, and 0 beside a number."""
    if value is None:
        value = "" if isinstance(beside, str) else 0
    if isinstance(value, str):
        return True, value.lower()
    return False, value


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
    place = bisect_right(values, value)
    if place == 0:
        raise ValueError("the value is below the first")
    return place


def _at(values: list[Any], place: float) -> Any:
    return values[int(place) - 1] if 1 <= place < len(values) + 1 else ERROR


def IF(test: Term, then: Term, otherwise: Term) -> Formula:
    """A test that is a plain True or False picks its result now, and leaves no IF in the formula."""
    if isinstance(test, bool):
        return lift(then if test else otherwise)
    test, then, otherwise = lift(test), lift(then), lift(otherwise)
    value = then.value if test.value else otherwise.value
    if test.value != test.value:
        value = ERROR
    return Formula(f"IF({test.text},{then.text},{otherwise.text})", value)


def IFERROR(attempt: Formula, otherwise: Term) -> Formula:
    otherwise = lift(otherwise)
    is_error = attempt.value != attempt.value
    return Formula(
        f"IFERROR({attempt.text},{otherwise.text})", otherwise.value if is_error else attempt.value
    )


def ISNUMBER(cell: Formula) -> Formula:
    return Formula(f"ISNUMBER({cell.text})", _is_number(cell.value))


def INDEX(cells: Formula, place: Term) -> Formula:
    place = lift(place)
    value = _at(cells.value, place.value) if _is_number(place.value) else ERROR
    return Formula(f"INDEX({cells.text},{place.text})", value)


def first_of(*cases: tuple[Term, Term], otherwise: Term) -> Formula:
    """The result of the first case whose test holds, as nested IFs."""
    result = lift(otherwise)
    for test, then in reversed(cases):
        result = IF(test, then, result)
    return result


def flag(test: Term) -> Formula:
    """1 if the test holds, else 0. Programs differ less about numbers than about TRUE and FALSE."""
    return IF(test, 1, 0)


def where_number(cell: Formula, content: Term) -> Formula:
    """`content`, or "" while `cell` is not a number. That is how a part that is not in use stays blank."""
    content = lift(content)
    return Formula(
        f'IF(ISNUMBER({cell.text}),{content.text},"")', content.value if _is_number(cell.value) else ""
    )


def sum_over(each: Formula) -> Formula:
    """The sum of an expression in ranges. Inside SUMPRODUCT it needs no array formula."""
    return Formula(f"SUMPRODUCT({each.text})", float(np.sum(each.value)))


def largest_over(each: Formula) -> Formula:
    return Formula(f"SUMPRODUCT(MAX({each.text}))", float(np.max(each.value)))


AND = _function("AND", lambda *tests: all(tests))
OR = _function("OR", lambda *tests: any(tests))
NOT = _function("NOT", operator.not_)
ABS = _function("ABS", abs)
SQRT = _function("SQRT", math.sqrt)
INT = _function("INT", math.floor)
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
MATCH = _function("MATCH", _position)
LOOKUP = _function("LOOKUP", lambda value, keys, values: values[_position(value, keys, 1) - 1])
ROWS = _function("ROWS", len)
COLUMNS = _function("COLUMNS", len)
EXACT = _function("EXACT", lambda a, b: _text(a) == _text(b))
LOWER = _function("LOWER", lambda value: _text(value).lower())
TRIM = _function("TRIM", lambda value: " ".join(_text(value).split()))
SUBSTITUTE = _function("SUBSTITUTE", lambda value, old, new: _text(value).replace(old, new))
LEFT = _function("LEFT", lambda value, count: _text(value)[:count])
