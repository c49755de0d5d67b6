"""How a problem is marked: its `[marking]` table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from levtool.curves.method import Method
from levtool.errors import LevtoolError, error_context, unknown
from levtool.homework.names import TOTAL, answer_key, split_name
from levtool.homework.slips import SLIPS
from levtool.units.numbers import fraction

__all__ = ["CREDIT", "INSTRUCTOR", "TOTAL", "UNREADABLE", "Scheme", "answer_key", "marks_from"]

CREDIT = {"correct": 1.0, "follow_through": 1.0, "other_method": 0.5, "wrong": 0.0, "missing": 0.0}
UNREADABLE = "unreadable"
INSTRUCTOR = "instructor"  # the verdict of an answer whose score the instructor set
_KEYS = ("tolerance", "marks", "credit", "rule", "points")


@dataclass(frozen=True)
class Scheme:
    tolerance: float = 0.02
    marks: Mapping[str, float] | None = None  # by standard name; None asks for each stage's unknown
    credit: Mapping[str, float] = field(default_factory=lambda: CREDIT)
    demanded: Method | None = None

    @classmethod
    def parse(cls, table: Mapping[str, Any]) -> "Scheme":
        for key in table.keys() - set(_KEYS):
            raise unknown("a key of [marking]", key, _KEYS)
        with error_context("tolerance"):
            tolerance = fraction(table.get("tolerance", cls.tolerance))
            if not 0 < tolerance <= 0.5:
                raise LevtoolError(f'{table["tolerance"]} is not between 0 and 50%. Write it like "2%".')
        with error_context("marks"):
            marks = {_named(name): marks_from(value) for name, value in _table(table, "marks").items()}
        with error_context("credit"):
            credit = {name: _number(value, 1) for name, value in _table(table, "credit").items()}
            for name in credit.keys() - CREDIT.keys() - SLIPS.keys():
                raise unknown("a verdict or a slip", name, [*CREDIT, *SLIPS])
        method = None
        if table.get("rule") is not None or table.get("points") is not None:
            method = Method.parse(table.get("rule"), table.get("points"))
        return cls(tolerance, marks or None, CREDIT | credit, method)

    def share(self, verdict: str, slip: str | None) -> float:
        """The share of an answer's marks that it earns."""
        if slip is not None and slip in self.credit:
            return self.credit[slip]
        return self.credit.get(verdict, 0.0)


def _table(table: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    inner = table.get(key, {})
    if not isinstance(inner, Mapping):
        raise LevtoolError("it must be a table, like { V1 = 3, V2 = 4 }.")
    return inner


def _named(name: str) -> str:
    key = answer_key(name)
    if key is None:
        raise LevtoolError(
            f'"{name}" is not the name of an answer. Names are like V1, X2, tau1, CA1 and total.'
        )
    if split_name(key).part:
        raise LevtoolError(
            f'"{name}" names a part. Put its marks in that [[part]], like marks = {{ V1 = 3 }}.'
        )
    return key


def marks_from(given: str | float) -> float:
    if not isinstance(given, str | int | float):
        raise LevtoolError("the marks of one answer are one number, like 2.")
    return _number(given, 1e6)


def _number(given: str | float, most: float) -> float:
    value = fraction(given)
    if not 0 <= value <= most:
        raise LevtoolError(f"{given} is not a number from 0 to {most:g}.")
    return value
