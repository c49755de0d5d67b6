"""Each student's own numbers, from a problem's `[vary]` table.

A draw uses only SHA-256 and decimal arithmetic, so that no upgrade of a library changes it: a sheet that
was handed out last term must be marked against the numbers that it shows.
"""

import hashlib
import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from levtool.curves.feed import FEED_KINDS
from levtool.errors import LevtoolError, error_context
from levtool.homework.scheme import TOTAL, answer_key
from levtool.reactors.problem import Problem, parse_conversion
from levtool.reactors.stages import Stage
from levtool.units.numbers import exact
from levtool.units.quantity import Quantity, positive

_LEAST_STEPS = 12
_ATTEMPTS = 200


@dataclass(frozen=True)
class Vary:
    seed: str
    choices: Mapping[str, Sequence[str]]  # for fa0, X1, V2 and so on: the round values, as they are typed

    @classmethod
    def parse(cls, table: Mapping[str, Any]) -> "Vary":
        choices = {}
        for given, ends in table.items():
            if given == "seed":
                continue
            with error_context(given):
                name = given if given in FEED_KINDS else answer_key(given)
                if name in (None, TOTAL):
                    raise LevtoolError("only fa0, ca0, v0 and stage targets such as X1 or V2 can vary.")
                if not isinstance(ends, list) or len(ends) != 2:
                    raise LevtoolError(
                        'give its lowest and highest value, like [0.3, 0.5] or ["1 mol/s", "3 mol/s"].'
                    )
                choices[str(name)] = _round_values(str(name), ends)
        return cls(str(table.get("seed", 0)), choices)

    def drawn(self, problem: Problem, student: str) -> dict[str, str]:
        """This student's values. They are drawn again until the conversions rise along the sequence."""
        for attempt in range(_ATTEMPTS):
            values = {}
            for name, choices in self.choices.items():
                draw = f"{self.seed}\n{same_id(student)}\n{name}\n{attempt}"
                digest = hashlib.sha256(draw.encode()).digest()
                values[name] = choices[int.from_bytes(digest[:8], "big") % len(choices)]
            targets = [
                float(values.get(f"X{number}", stage.conversion))
                for number, stage in _numbered(problem).items()
                if stage.conversion is not None
            ]
            if all(x_in < x_out for x_in, x_out in pairwise([problem.x_in, *targets])):
                return values
        raise LevtoolError("[vary]: the ranges leave no way for the conversions to rise from stage to stage.")


def same_id(student: str) -> str:
    """An id without the differences that come from retyping it."""
    return unicodedata.normalize("NFC", student).strip().lower()


def written(values: Mapping[str, str]) -> str:
    """A student's values in one line. Answer sheets store it, so its form is part of their format."""
    return ", ".join(f"{name} = {values[name]}" for name in sorted(values))


def variant(problem: Problem, values: Mapping[str, str]) -> Problem:
    """The problem with a student's values in place of its own."""
    stages = _numbered(problem)
    for name, value in values.items():
        if name in FEED_KINDS:
            continue
        number = int(name[1:])
        stage = stages.get(number)
        if stage and name.startswith("X") and stage.conversion is not None:
            stages[number] = replace(stage, conversion=float(value))
        elif stage and name.startswith("V") and stage.conversion is None and not stage.branches:
            stages[number] = replace(stage, size=value)
        else:
            raise LevtoolError(f"[vary]: {name} is not something that the problem gives, so it cannot vary.")
    feed = {name: values.get(name) for name in FEED_KINDS}
    return problem.updated(feed | {"stages": list(stages.values())})


def _numbered(problem: Problem) -> dict[int, Stage]:
    """The stages by the number that they are reported under: for equal tanks, that of the last."""
    numbered, count = {}, 0
    for stage in problem.stages:
        count += stage.n
        numbered[count] = stage
    return numbered


def _round_values(name: str, ends: Sequence[Any]) -> list[str]:
    """The values in a range that are multiples of the largest round step that leaves enough of them."""
    if name[0] == "X":
        first, last = (Quantity(parse_conversion(end)) for end in ends)
    else:
        first, last = (positive(end, *FEED_KINDS.get(name, ("volume", "mass", "time"))) for end in ends)
    low, high = (Decimal(f"{value:.12g}") for value in sorted((first.value, last.to(first.unit))))
    values = [low]
    if high > low:
        step = _round_step(high - low)
        values = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    unit = first.unit or last.unit or ""
    return [f"{exact(float(value))} {unit}".strip() for value in values]


def _round_step(width: Decimal) -> Decimal:
    """The largest of ..., 0.5, 0.2, 0.1, 0.05, ... that goes into `width` at least _LEAST_STEPS times."""
    exponent = width.adjusted()
    while True:
        for digit in (5, 2, 1):
            step = Decimal(digit).scaleb(exponent)
            if width / step >= _LEAST_STEPS:
                return step
        exponent -= 1
