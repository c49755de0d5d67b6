"""A stage as it is asked for, and the `KIND:TARGET[,OPTION=VALUE...]` text that asks for it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from levtool.errors import LevtoolError, error_context, unknown
from levtool.reactors.models import MODELS, SYNONYMS
from levtool.reactors.models.recycle import MAX_RECYCLE
from levtool.units.numbers import exact, fraction, plain, split_number
from levtool.units.quantity import Quantity, positive

MAX_STAGES = 1000
BRANCHES = "parallel"  # the kind of a stage that is unequal branches


@dataclass(frozen=True)
class Stage:
    """One stage of a design. `Stage("cstr", 0.4)` is the same as the text "cstr:0.4".

    Args:
        kind: "cstr", "pfr", "pbr", "batch", or "parallel" for unequal branches.
        conversion: the outlet conversion to reach. Give this or `size`.
        size: the size of one unit, as "120 L" or as a number in the table's unit.
        n: equal tanks in series.
        parallel: equal units that share the feed.
        recycle: the recycle ratio (returned / leaving), or "best".
        diameter, length: of one tube, to count the tubes.
        state: "high" or "low", the steady state to carry on from.
        branches: for "parallel", the stages of each branch, all given by size.
    """

    kind: str
    conversion: float | None = None
    _: KW_ONLY
    size: str | float | None = None
    n: int = 1
    parallel: int = 1
    recycle: float | str | None = None
    diameter: str | None = None
    length: str | None = None
    state: str = "high"
    branches: tuple[tuple["Stage", ...], ...] = ()

    def __post_init__(self) -> None:
        def settle(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        settle("kind", SYNONYMS.get(self.kind.strip().lower(), self.kind.strip().lower()))
        if self.kind == BRANCHES:
            settle("branches", tuple(map(parse_stages, self.branches)))
            _check_branches(self)
            return
        if self.kind not in MODELS:
            raise unknown("a kind of reactor", self.kind, MODELS)
        if (self.conversion is None) == (self.size is None):
            raise LevtoolError("a stage takes either a conversion or a size, as in cstr:0.4 or cstr:120L.")
        if self.size is not None:
            settle("size", _compact(positive(self.size, "volume", "mass", "time")))
        elif self.conversion is not None:
            settle("conversion", _conversion(self.kind, self.conversion))
        for name in self.options():
            if name not in MODELS[self.kind].options:
                allowed = ", ".join(MODELS[self.kind].options) or "no options"
                raise LevtoolError(f'a {self.kind} has no option "{name}". It takes {allowed}.')
            with error_context(name):
                settle(name, _OPTIONS[name](getattr(self, name)))
        if (self.diameter is None) != (self.length is None):
            raise LevtoolError("counting tubes takes both sizes, as in pfr:0.8,diameter=5cm,length=10m.")

    def options(self) -> dict[str, str]:
        """The options that are not at their defaults, as they are typed."""
        values = {name: getattr(self, name) for name in _OPTIONS}
        return {
            name: exact(value) if isinstance(value, float) else str(value)
            for name, value in values.items()
            if value != getattr(Stage, name)
        }

    def __str__(self) -> str:
        if self.branches:
            return "|".join("+".join(map(str, branch)) for branch in self.branches)
        target = exact(self.conversion) if self.conversion is not None else f"V={self.size}"
        if self.size is not None and split_number(self.size)[1]:
            target = str(self.size)
        return ",".join([f"{self.kind}:{target}", *map("=".join, self.options().items())])


def parse_stages(given: "str | Stage | Iterable[str | Stage]") -> tuple[Stage, ...]:
    """Stages from text or objects. One string may hold several, separated by spaces."""
    if isinstance(given, str):
        given = re.split(r"(?<![\s|+])\s+(?=[A-Za-z]+:)", given.strip()) if given.strip() else []
    items = [given] if isinstance(given, Stage) else list(given)
    stages = []
    for item in items[: MAX_STAGES + 1]:
        with error_context(f'stage "{item}"'):
            stages.append(item if isinstance(item, Stage) else parse_stage(str(item)))
    if (
        sum(stage.n + sum(inner.n for branch in stage.branches for inner in branch) for stage in stages)
        > MAX_STAGES
    ):
        raise LevtoolError(f"there are more than {MAX_STAGES:,} stages, which is the limit. Use fewer.")
    return tuple(stages)


def parse_stage(text: str) -> Stage:
    """Read one stage.

    >>> print(parse_stage("PFR:70%,Recycle=1"), parse_stage("cstr:V=120"))
    pfr:0.7,recycle=1 cstr:V=120
    """
    text = plain(text)
    if "|" in text:
        branches = [re.split(r"\+(?=\s*[A-Za-z]+\s*:)", branch) for branch in text.split("|")]
        return Stage(BRANCHES, branches=tuple(tuple(map(parse_stage, branch)) for branch in branches))
    kind, _, rest = text.partition(":")
    target, *options = (part.strip() for part in re.split(r",(?!\d)", rest))
    if not target:
        raise LevtoolError("write a stage as KIND:TARGET, such as cstr:0.4 or pfr:120L.")
    if re.search(r"\+\s*[A-Za-z]+\s*:", rest):
        raise LevtoolError(
            '"+" joins reactors inside a parallel branch. Separate stages in series with spaces.'
        )
    if named := re.fullmatch(r"(?i)(V|W|t|size)\s*=(.*)", target):
        return Stage(kind, size=named[2], **parse_options(options))
    target = re.sub(r"(?i)^X\s*=", "", target)
    if split_number(target)[1] in ("", "%"):
        return Stage(kind, fraction(target), **parse_options(options))
    return Stage(kind, size=target, **parse_options(options))


def parse_options(options: Iterable[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for option in options:
        name, _, value = (part.strip() for part in option.partition("="))
        if (name := name.lower()) not in _OPTIONS:
            raise unknown("a stage option", name, _OPTIONS)
        if name in values or not value:
            raise LevtoolError(f'give "{name}" one value, as {name}=VALUE.')
        values[name] = value
    return values


def _conversion(kind: str, given: float) -> float:
    x = fraction(given)
    if x < 0:
        raise LevtoolError(f"a conversion cannot be negative, and {exact(x)} is.")
    if x > 1:
        percent = f"{kind}:{exact(x)}% for a percentage, or " if x <= 100 else ""
        raise LevtoolError(
            f"a conversion cannot exceed 1, and {exact(x)} does. "
            f"Write {percent}{kind}:V={exact(x)} for a size."
        )
    return float(f"{x:.15g}")


def _check_branches(stage: Stage) -> None:
    inner = [each for branch in stage.branches for each in branch]
    if len(stage.branches) < 2 or not all(stage.branches):
        raise LevtoolError('parallel branches come two or more at a time, as in "pfr:50L+pfr:30L|pfr:40L".')
    if any(each.size is None or not MODELS[each.kind].flows for each in inner):
        raise LevtoolError(
            "every reactor in a parallel branch is a flow reactor given by its size, "
            'as in "pfr:50L|pfr:40L". '
            "For equal units that reach a conversion, write pfr:0.8,parallel=2."
        )


def _compact(quantity: Quantity) -> str:
    return quantity.written().replace(" ", "")


def _count(given: str | float) -> int:
    value, rest = split_number(given)
    if rest or value != int(value) or not 1 <= value <= 1e6:
        raise LevtoolError(f"{given} is not a whole number from 1 to 1,000,000.")
    return int(value)


def _recycle(given: str | float) -> float | str:
    if str(given).lower() == "best":
        return "best"
    value, rest = split_number(given)
    if rest or not 0 <= value <= 1000 * MAX_RECYCLE:
        raise LevtoolError(f'{given} is not a ratio from 0 to 1e9, or "best".')
    return value


def _length(given: str) -> str:
    return _compact(positive(given, "length", bare=False))


def _state(given: str) -> str:
    if given.lower() not in ("low", "high"):
        raise unknown("a steady state", given, ["low", "high"])
    return given.lower()


_OPTIONS: dict[str, Callable[[Any], object]] = {
    "n": _count,
    "parallel": _count,
    "recycle": _recycle,
    "diameter": _length,
    "length": _length,
    "state": _state,
}
