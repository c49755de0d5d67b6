"""A stage as it is asked for, and the `KIND:TARGET[,OPTION=VALUE...]` text that asks for it."""

import re
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field

from levtool.errors import LevtoolError, error_context, unknown
from levtool.limits import require_few
from levtool.reactors.models import MODELS, SYNONYMS
from levtool.reactors.stage_goals import (
    is_goal,
    parse_concentration,
    parse_goal,
    parse_multiple,
    parse_target,
)
from levtool.reactors.stage_options import PARSERS, compact, typed_name
from levtool.reactors.stage_options import parse_options as parse_options
from levtool.units.numbers import exact, plain, split_number
from levtool.units.quantity import parse_quantity, positive

MAX_STAGES = 1000
BRANCHES = "parallel"  # the kind of a stage that is unequal branches
# Spaces before KIND:, unless they follow the | or + that joins the reactors of parallel branches.
_BETWEEN_STAGES = re.compile(r"(?<![\s|+])\s+(?=[A-Za-z]+:)")
_BETWEEN_REACTORS = re.compile(r"\+(?=\s*[A-Za-z]+\s*:)")  # of one branch; not the + of 1e+3
_BETWEEN_OPTIONS = re.compile(r",(?!\d)")  # not a decimal comma
_SHARES_AGREE = 1e-9


@dataclass(frozen=True)
class Stage:
    """One stage of a design: the same as the text "cstr:0.4", as an object.

    Parameters
    ----------
    kind : str
        "cstr", "pfr", "pbr" or "batch"; or "parallel" for unequal branches.
    conversion : float, optional
        The outlet conversion to reach. With `size` too, the feed that the reactor can take is found.
    size : str or float, optional
        The size of one unit, as "120 L" or as a number in the table's unit.
    concentration : str, optional
        The outlet's C_A to reach, such as "0.5 mol/L", in place of `conversion`.
    multiple : float, optional
        In place of `size`: one unit is this many times as large as one of the stage before. Typed `1x`.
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
    temperature : str, optional
        At which it is held, such as "350 K"; or "best", for that of the highest rate. Typed `T=`.
    inlet : str, optional
        The temperature to which its feed is cooled or heated. The stage is then adiabatic.
    max_temperature : str, optional
        The highest that "best" may be. Typed `max=`.
    alpha : str or float, optional
        The pressure drop parameter α, such as "0.008/kg".
    order : float, optional
        The power of the pressure in a table's rate, in or after a stage with `alpha`.
    share : float, optional
        For a reactor in a parallel branch: the part of the feed that its branch gets.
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
    concentration: str | None = None
    multiple: float | None = None
    n: int = 1
    parallel: int = 1
    recycle: float | str | None = None
    diameter: str | None = None
    length: str | None = None
    state: str = "high"
    temperature: str | None = None
    inlet: str | None = None
    max_temperature: str | None = None
    alpha: str | float | None = None
    order: float | None = None
    share: float | None = None
    branches: tuple[tuple["Stage", ...], ...] = ()
    _typed: "Stage | None" = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        kind = self.kind.strip().lower()
        self._settle("kind", SYNONYMS.get(kind, kind))
        if self.kind == BRANCHES:
            self._settle("branches", tuple(map(_stages_in, self.branches)))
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
        given = [self.conversion, self.concentration, self.size, self.multiple]
        count = len(given) - given.count(None)
        if count != 1 and not (count == 2 and self.finds_feed):
            raise LevtoolError(
                "a stage takes either a conversion or a size, as in cstr:0.4 or cstr:120L. "
                "With one of each, as in cstr:0.4,V=120L, it finds the feed."
            )
        if self.finds_feed and not MODELS[self.kind].flows:
            raise LevtoolError("a batch has no feed rate to find. Give it a target or a time, but not both.")
        if self.size is not None:
            self._settle("size", compact(positive(self.size, "volume", "mass", "time")))
        if self.conversion is not None:
            self._settle("conversion", parse_target(self.kind, self.conversion))
        if self.concentration is not None:
            self._settle("concentration", parse_concentration(self.concentration))
        if self.multiple is not None:
            self._settle("multiple", parse_multiple(self.multiple))

    def _settle_options(self) -> None:
        allowed = MODELS[self.kind].options
        for name, value in self._given_options().items():
            typed = typed_name(name)
            if typed not in allowed:
                raise LevtoolError(
                    f'a {self.kind} has no option "{typed}". It takes {", ".join(allowed) or "no options"}.'
                )
            with error_context(typed):
                self._settle(name, PARSERS[name](value))
        if (self.diameter is None) != (self.length is None):
            raise LevtoolError("counting tubes takes both sizes, as in pfr:0.8,diameter=5cm,length=10m.")
        if self.temperature is not None and self.inlet is not None:
            raise LevtoolError(
                "T= holds a stage at one temperature, and inlet= starts an adiabatic one. Give one of them."
            )
        if self.max_temperature is not None and self.temperature != "best":
            raise LevtoolError("max= limits the best temperature, as in cstr:0.8,T=best,max=95degC.")

    def _given_options(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in PARSERS if getattr(self, name) != getattr(Stage, name)}

    def options(self) -> dict[str, str]:
        """The options that are not at their defaults, as they are typed."""
        typed = {}
        for name, value in self._given_options().items():
            typed[typed_name(name)] = exact(value) if isinstance(value, float) else str(value)
        return typed

    @property
    def as_typed(self) -> "Stage":
        """What was asked: the `1x` or the concentration that a solved stage's size or target came from."""
        return self._typed or self

    def standing_for(self, spelled_out: "Stage") -> "Stage":
        """`spelled_out`, which is a new stage, with this one as its `as_typed`."""
        spelled_out._settle("_typed", self)
        return spelled_out

    @property
    def has_target(self) -> bool:
        """Whether its outlet is given, as a conversion or as a concentration."""
        return self.conversion is not None or self.concentration is not None

    @property
    def finds_feed(self) -> bool:
        """Whether it has both a target and a size, which leaves the feed rate to be found."""
        return self.has_target and self.size is not None

    @property
    def temperature_kelvin(self) -> float | None:
        """The temperature at which it is held; None if there is none, or if it is "best"."""
        if self.temperature == "best":
            return None
        return _kelvin(self.temperature)

    @property
    def inlet_kelvin(self) -> float | None:
        return _kelvin(self.inlet)

    @property
    def max_kelvin(self) -> float | None:
        return _kelvin(self.max_temperature)

    def reactors(self) -> list["Stage"]:
        """The stage itself, or the stages in its branches."""
        return [reactor for branch in self.branches for reactor in branch] or [self]

    def __str__(self) -> str:
        if self.branches:
            return "|".join("+".join(map(str, branch)) for branch in self.branches)
        return ",".join([f"{self.kind}:{self.target_text()}", *map("=".join, self.options().items())])

    def target_text(self) -> str:
        """Its target, its size, or both, as they are typed after the colon."""
        if self.multiple is not None:
            return f"{exact(self.multiple)}x"
        if not self.has_target:
            if split_number(self.size or 0)[1]:
                return str(self.size)
            return f"V={self.size}"  # without a unit it would read as a conversion
        target = str(self.concentration) if self.conversion is None else exact(self.conversion)
        if self.size is None:
            return target
        return f"{target},V={self.size}"


def parse_stages(given: "str | Stage | Iterable[str | Stage]") -> tuple[Stage, ...]:
    """Stages from text or objects. One string may hold several, separated by spaces."""
    stages = _stages_in(given)
    for stage in stages:
        if stage.share is not None:
            raise LevtoolError(
                f'stage "{stage}": share= is the part of the feed that a parallel branch gets, '
                'as in "cstr:1L,share=50%|pfr:1L".'
            )
    return stages


def _stages_in(given: "str | Stage | Iterable[str | Stage]") -> tuple[Stage, ...]:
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
    count = sum(reactor.n for stage in stages for reactor in stage.reactors())
    require_few("stages", count, "the design")
    if count > MAX_STAGES:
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
    goals = parse_goal(target)
    for option in filter(is_goal, options):
        for name, value in parse_goal(option).items():
            if name in goals:
                raise LevtoolError(f"it has more than one {name}. Give one.")
            goals[name] = value
    return Stage(kind, **goals, **parse_options(option for option in options if not is_goal(option)))


def _kelvin(temperature: str | None) -> float | None:
    return None if temperature is None else parse_quantity(temperature).si


def _check_branches(stage: Stage) -> None:
    if stage.has_target or stage.size is not None or stage.multiple is not None or stage.options():
        raise LevtoolError(
            "parallel branches have no conversion, size or options of their own. Give those to the reactors "
            "in each branch."
        )
    if len(stage.branches) < 2 or not all(stage.branches):
        raise LevtoolError('parallel branches come two or more at a time, as in "pfr:50L+pfr:30L|pfr:40L".')
    if any(each.size is None or each.has_target or not MODELS[each.kind].flows for each in stage.reactors()):
        raise LevtoolError(
            "every reactor in a parallel branch is a flow reactor given by its size, "
            'as in "pfr:50L|pfr:40L". '
            "For equal units that reach a conversion, write pfr:0.8,parallel=2."
        )
    for reactor in stage.reactors():
        for name in ("T", "inlet", "alpha"):
            if name in reactor.options():
                raise LevtoolError(
                    f"{name}= cannot be used in a parallel branch, since branches are mixed at one pressure "
                    "and with no heat added. Use parallel=2 for equal units, or size each branch by itself "
                    "with its own `fa0`."
                )
    _check_shares(stage)


def fixed_shares(stage: Stage) -> list[float | None]:
    """The part of the feed that each of a stage's branches is given, or None where that is left open."""
    shares = []
    for branch in stage.branches:
        stated = {reactor.share for reactor in branch if reactor.share is not None}
        if len(stated) > 1:
            raise LevtoolError("the reactors of one branch all get the same feed. Give share= once in each.")
        shares.append(min(stated, default=None))
    return shares


def _check_shares(stage: Stage) -> None:
    shares = fixed_shares(stage)
    total = sum(share for share in shares if share is not None)
    if None in shares and total > 1 - _SHARES_AGREE:
        raise LevtoolError(
            f"the shares add up to {100 * total:g}%, which leaves no feed for the other branches. Lower one."
        )
    if None not in shares and abs(total - 1) > _SHARES_AGREE:
        raise LevtoolError(
            f"the shares add up to {100 * total:g}%, but the whole feed is 100%. "
            "Leave share= off one branch, and it gets the rest."
        )
