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
# Spaces before KIND:, unless they follow the | or + that joins the reactors of parallel branches.
_BETWEEN_STAGES = re.compile(r"(?<![\s|+])\s+(?=[A-Za-z]+:)")
_BETWEEN_REACTORS = re.compile(r"\+(?=\s*[A-Za-z]+\s*:)")  # of one branch; not the + of 1e+3
_BETWEEN_OPTIONS = re.compile(r",(?!\d)")  # not a decimal comma


@dataclass(frozen=True)
class Stage:
    """One stage of a design: the same as the text "cstr:0.4", as an object.

    Parameters
    ----------
    kind : str
        "cstr", "pfr", "pbr" or "batch"; or "parallel" for unequal branches.
    conversion : float, optional
        The outlet conversion to reach. Give this or `size`.
    size : str or float, optional
        The size of one unit, as "120 L" or as a number in the table's unit.
    n : int
        Equal tanks in series.
    parallel : int
        Equal units that share the feed.
    recycle : float or "best", optional
        The recycle ratio: the flow that is returned, over the flow that leaves.
    diameter : str, optional
        Of one tube, such as "5 cm". With `length`, the tubes are counted.
    length : str, optional
        Of one tube.
    state : str
        "high" or "low": the steady state to carry on from, if there are several.
    branches : list of lists of stages
        For "parallel": the stages of each branch, all given by their size.

    Examples
    --------
    >>> print(Stage("cstr", size="10 L", n=3), Stage("pfr", 0.8, recycle=1))
    cstr:10L,n=3 pfr:0.8,recycle=1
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
        kind = self.kind.strip().lower()
        self._settle("kind", SYNONYMS.get(kind, kind))
        if self.kind == BRANCHES:
            self._settle("branches", tuple(map(parse_stages, self.branches)))
            _check_branches(self)
        elif self.kind in MODELS:
            self._settle_target()
            self._settle_options()
        else:
            raise unknown("a kind of reactor", self.kind, MODELS)

    def _settle(self, name: str, value: object) -> None:
        """Put a field in its standard form. The class is frozen to everyone else."""
        object.__setattr__(self, name, value)

    def _settle_target(self) -> None:
        if self.branches:
            raise LevtoolError(f'a {self.kind} has no branches. Those go with the kind "{BRANCHES}".')
        if self.size is not None and self.conversion is None:
            self._settle("size", _compact(positive(self.size, "volume", "mass", "time")))
        elif self.conversion is not None and self.size is None:
            self._settle("conversion", _conversion(self.kind, self.conversion))
        else:
            raise LevtoolError("a stage takes either a conversion or a size, as in cstr:0.4 or cstr:120L.")

    def _settle_options(self) -> None:
        allowed = MODELS[self.kind].options
        for name in self.options():
            if name not in allowed:
                raise LevtoolError(
                    f'a {self.kind} has no option "{name}". It takes {", ".join(allowed) or "no options"}.'
                )
            with error_context(name):
                self._settle(name, _OPTIONS[name](getattr(self, name)))
        if (self.diameter is None) != (self.length is None):
            raise LevtoolError("counting tubes takes both sizes, as in pfr:0.8,diameter=5cm,length=10m.")

    def options(self) -> dict[str, str]:
        """The options that are not at their defaults, as they are typed."""
        typed = {}
        for name in _OPTIONS:
            value = getattr(self, name)
            if value != getattr(Stage, name):
                typed[name] = exact(value) if isinstance(value, float) else str(value)
        return typed

    def reactors(self) -> list["Stage"]:
        """The stage itself, or the stages in its branches."""
        return [reactor for branch in self.branches for reactor in branch] or [self]

    def __str__(self) -> str:
        if self.branches:
            return "|".join("+".join(map(str, branch)) for branch in self.branches)
        if self.conversion is not None:
            target = exact(self.conversion)
        elif split_number(self.size or 0)[1]:
            target = str(self.size)
        else:
            target = f"V={self.size}"  # without a unit it would read as a conversion
        return ",".join([f"{self.kind}:{target}", *map("=".join, self.options().items())])


def parse_stages(given: "str | Stage | Iterable[str | Stage]") -> tuple[Stage, ...]:
    """Stages from text or objects. One string may hold several, separated by spaces."""
    items: list[str | Stage]
    if isinstance(given, Stage):
        items = [given]
    elif isinstance(given, str):
        items = [each for each in _BETWEEN_STAGES.split(given.strip()) if each]
    else:
        items = list(given)
    stages = []
    for item in items[: MAX_STAGES + 1]:
        with error_context(f'stage "{item}"'):
            stages.append(item if isinstance(item, Stage) else parse_stage(str(item)))
    if sum(reactor.n for stage in stages for reactor in stage.reactors()) > MAX_STAGES:
        raise LevtoolError(f"there are more than {MAX_STAGES:,} stages, which is the limit. Use fewer.")
    return tuple(stages)


def parse_stage(text: str) -> Stage:
    """Read one stage.

    >>> print(parse_stage("PFR:70%,Recycle=1"), parse_stage("cstr:V=120"))
    pfr:0.7,recycle=1 cstr:V=120
    """
    text = plain(text)
    if "|" in text:
        branches = [_BETWEEN_REACTORS.split(branch) for branch in text.split("|")]
        return Stage(BRANCHES, branches=tuple(tuple(map(parse_stage, branch)) for branch in branches))
    kind, _, rest = text.partition(":")
    target, *options = (part.strip() for part in _BETWEEN_OPTIONS.split(rest))
    if not target:
        raise LevtoolError("write a stage as KIND:TARGET, such as cstr:0.4 or pfr:120L.")
    if _BETWEEN_REACTORS.search(rest):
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
    if stage.conversion is not None or stage.size is not None or stage.options():
        raise LevtoolError(
            "parallel branches have no conversion, size or options of their own. Give those to the reactors "
            "in each branch."
        )
    if len(stage.branches) < 2 or not all(stage.branches):
        raise LevtoolError('parallel branches come two or more at a time, as in "pfr:50L+pfr:30L|pfr:40L".')
    if any(each.size is None or not MODELS[each.kind].flows for each in stage.reactors()):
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
