"""Each student's own numbers, from a problem's `[vary]` table.

A draw uses only SHA-256 and decimal arithmetic, so that no upgrade of a library changes it: a sheet that
was handed out last term must be marked against the numbers that it shows.
"""

import hashlib
import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from levtool.curves.feed import FEED_KINDS
from levtool.errors import LevtoolError, error_context
from levtool.homework.names import answer_key, in_part, part_named, split_name
from levtool.homework.parts import Part
from levtool.reactors.problem import Problem, parse_conversion
from levtool.reactors.stages import Stage
from levtool.units.numbers import exact
from levtool.units.quantity import Quantity, positive

_LEAST_STEPS = 12
_ATTEMPTS = 200
_NOT_GIVEN = "[vary]: {} is not something that the problem gives, so it cannot vary."


@dataclass(frozen=True)
class Vary:
    seed: str
    choices: Mapping[str, Sequence[str]]  # for fa0, X1, V2 and so on: the round values, as they are typed
    links: Mapping[str, str] = field(default_factory=dict)  # a name, and the one whose value it takes

    @classmethod
    def parse(cls, table: Mapping[str, Any]) -> "Vary":
        choices, links = {}, {}
        for given, ends in _flattened(table).items():
            if given == "seed":
                continue
            with error_context(given):
                name = _varied_name(given)
                if isinstance(ends, str) and (answer_key(ends) or ends.rpartition(".")[2] in FEED_KINDS):
                    links[name] = _varied_name(ends)
                elif isinstance(ends, list) and len(ends) == 2:
                    choices[name] = _round_values(_own_name(name), ends)
                else:
                    raise LevtoolError(
                        'give its lowest and highest value, like [0.3, 0.5] or ["1 mol/s", "3 mol/s"].'
                    )
        for name, other in links.items():
            if other not in choices or _own_name(name).rstrip("0123456789") != _own_name(other).rstrip(
                "0123456789"
            ):
                raise LevtoolError(
                    f"{name} cannot take the value of {other}. Name one of its kind that has a range."
                )
        return cls(str(table.get("seed", 0)), choices, links)

    def drawn(self, parts: Sequence[Part], student: str) -> dict[str, str]:
        """This student's values. They are drawn again until the conversions rise in every part."""
        for attempt in range(_ATTEMPTS):
            values = {}
            for name, choices in self.choices.items():
                draw = f"{self.seed}\n{same_id(student)}\n{name}\n{attempt}"
                digest = hashlib.sha256(draw.encode()).digest()
                values[name] = choices[int.from_bytes(digest[:8], "big") % len(choices)]
            values |= {name: values[other] for name, other in self.links.items()}
            if all(_rises(part.problem, values_in(part, values)) for part in parts):
                return values
        raise LevtoolError("[vary]: the ranges leave no way for the conversions to rise from stage to stage.")

    def require_used(self, parts: Sequence[Part]) -> None:
        for name in [*self.choices, *self.links]:
            if not any(values_in(part, {name: ""}) for part in parts):
                raise LevtoolError(_NOT_GIVEN.format(name))


def values_in(part: Part, values: Mapping[str, str]) -> dict[str, str]:
    """The values that apply to a part, by their names within it.

    One that names no part applies to every part that gives it, but a part's own feed stays its own.
    """
    if part.smallest:
        return {}
    shared, own = {}, {}
    for name, value in values.items():
        owner, _, own_name = name.rpartition(".")
        if owner == part.name:
            own[own_name] = value
        elif not owner and (part.name is None or _is_shared_with(part, name)):
            shared[name] = value
    return shared | own


def _is_shared_with(part: Part, name: str) -> bool:
    if name in FEED_KINDS:
        return name not in part.own_settings
    stage = _numbered(part.problem).get(int(name[1:]))
    if stage is None or stage.branches:
        return False
    return name.startswith("X") == (stage.conversion is not None)


def _rises(problem: Problem, values: Mapping[str, str]) -> bool:
    targets = [
        float(values.get(f"X{number}", stage.conversion))
        for number, stage in _numbered(problem).items()
        if stage.conversion is not None
    ]
    return all(x_in < x_out for x_in, x_out in pairwise([problem.x_in, *targets]))


def _flattened(table: Mapping[str, Any]) -> dict[str, Any]:
    """TOML reads b.X1, without quotes, as X1 in a table b."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        if isinstance(value, dict):
            flat |= {in_part(name, inner): each for inner, each in value.items()}
        else:
            flat[name] = value
    return flat


def _varied_name(given: str) -> str:
    owner, _, own_name = given.rpartition(".")
    if own_name in FEED_KINDS and (not owner or part_named(f"part {owner}")):
        return given.lower()
    name = answer_key(given)
    if name is None or split_name(name).symbol not in ("V", "X") or split_name(name).number is None:
        raise LevtoolError("only fa0, ca0, v0 and stage targets such as X1 or V2 can vary.")
    return name


def _own_name(name: str) -> str:
    return name.rpartition(".")[2]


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
            raise LevtoolError(_NOT_GIVEN.format(name))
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
