"""What should be built: the smallest new arrangement, or the best order for reactors already owned."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Integral

from levtool.curves import X_TOLERANCE
from levtool.curves.stream import Stream
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import DesignBasis, basis_of
from levtool.reactors.design import Alternative, Design, design_of
from levtool.reactors.models import MODELS
from levtool.reactors.optimum import MAX_SEARCHED, Arrangement, Search
from levtool.reactors.problem import Problem
from levtool.reactors.series import solve_stage
from levtool.reactors.stages import Stage, parse_stages
from levtool.units.numbers import conversion_text

MAX_OWNED = 8
MAX_OWNED_WITH_CONDITIONS = 5  # with temperatures or pressure drops, for which every order is tried
MAX_NAMED = 50
_DEFAULT_STAGES = 3
_RUNNERS_UP = 3
# A comma between two reactors, and not one before a stage's option or inside a number.
_BETWEEN_REACTORS = re.compile(r"\s*,\s*(?!\s*\w+\s*=|\d)")

Reactors = str | Iterable[str | Stage] | None


def choose(problem: Problem, to: float | None, reactors: Reactors, max_stages: int | None) -> Design:
    """The smallest arrangement that reaches `to`; or, for reactors with sizes, their best order."""
    named = _named(reactors, max_stages)
    owned = [each for each in named if isinstance(each, Stage) or ":" in each]
    if owned:
        if to is not None or len(owned) < len(named):
            raise LevtoolError(
                "`reactors` takes either kinds with `to` (cstr,pfr), or sizes without it (cstr:24L,pfr:72L)."
            )
        return best_order(problem, parse_stages(owned))
    if to is None:
        raise LevtoolError(
            "the target is missing. Pass it like `to=0.8`, or list your reactors with `reactors`."
        )
    if len(named) > MAX_NAMED:
        raise LevtoolError(f"`reactors` names {len(named)} reactors, but {MAX_NAMED} is the limit.")
    for kind in named:
        if "=" in str(kind):
            raise LevtoolError(
                f'`reactors`: "{kind}" has an option, but with `to` only kinds are searched, as in cstr,pfr. '
                "Size a design with options by levtool size, or give each reactor its size and leave out "
                "`to`."
            )
    with error_context("`reactors`"):
        stages = tuple(Stage(str(kind), to) for kind in named)
    return smallest(replace(problem, stages=stages), to, max_stages or _DEFAULT_STAGES)


def _named(reactors: Reactors, max_stages: int | None) -> list[str | Stage]:
    """The reactors as a list, checked against `max_stages`."""
    if reactors is None:
        named = []
    elif isinstance(reactors, str):
        named = _BETWEEN_REACTORS.split(reactors.strip())
    elif isinstance(reactors, Iterable):
        named = list(reactors)
    else:
        named = [reactors]
    if not all(isinstance(each, str | Stage) for each in named):
        raise LevtoolError("`reactors` takes a list such as cstr,pfr or cstr:24L,pfr:72L.")
    if max_stages is None:
        return named
    if not isinstance(max_stages, Integral) or not 1 <= max_stages <= MAX_SEARCHED:
        raise LevtoolError(
            f"`max_stages` is {max_stages!r}, but it must be a whole number from 1 to {MAX_SEARCHED}."
        )
    if len(named) > max_stages:
        raise LevtoolError(
            f"`reactors` names {len(named)} reactors, but `max_stages` is {max_stages}. Give one of the two."
        )
    return named


def flow_basis(problem: Problem, to: float) -> DesignBasis:
    """The basis for flow reactors that are to reach X = `to`."""
    if not all(MODELS[stage.kind].flows for stage in problem.stages):
        raise LevtoolError("a batch has no arrangement to choose. Size it with: levtool size FILE batch:X")
    basis = basis_of(problem)
    with error_context("`to`"):
        if to <= problem.x_in + X_TOLERANCE:
            raise LevtoolError(f"the target must be above the inlet's X = {conversion_text(problem.x_in)}.")
        basis.curve.require(to, to)
    return basis


def smallest(problem: Problem, to: float, max_stages: int) -> Design:
    """The smallest total size: of the problem's own kinds in their order, or else of any tanks and tubes."""
    basis = flow_basis(problem, to)
    search = Search(basis.curve, problem.x_in, to)
    kinds = tuple(stage.kind for stage in problem.stages)
    if kinds:
        best, others = search.best(kinds), _the_other_way_round(search, kinds)
        if best is None:
            basis.curve.require(problem.x_in, to)
            raise basis.curve.outside("the inlet is")
    else:
        best, *others = search.ranked(max_stages)

    def stages(arrangement: Arrangement) -> tuple[Stage, ...]:
        targets = [*(round(x, 9) for x in arrangement.outlets[:-1]), to]
        asked = [Stage(kind, min(x, to)) for kind, x in zip(arrangement.kinds, targets, strict=True)]
        return tuple(replace(stage, kind=basis.kind_of(stage)) for stage in asked)

    def alternative(arrangement: Arrangement) -> Alternative:
        saving = 1 - best.total / arrangement.total
        return Alternative(tuple(map(str, stages(arrangement))), arrangement.total, to, saving)

    design = design_of(replace(problem, stages=stages(best)), basis)
    singles = {kind: search.best((kind,)) for kind in ("cstr", "pfr")}
    runners_up = islice(filter(search.needs_every_stage, others), _RUNNERS_UP)
    notes = design.notes
    if problem.method.by_hand:
        notes = ("The search and its savings use the exact area; the sizes then use the hand rule.", *notes)
    return replace(
        design,
        baselines={kind: alternative(single) for kind, single in singles.items() if single},
        runners_up=tuple(map(alternative, runners_up)),
        notes=notes,
    )


def _the_other_way_round(search: Search, kinds: tuple[str, ...]) -> list[Arrangement]:
    """The natural rival to a given order, if it has one."""
    if kinds == kinds[::-1]:
        return []
    rival = search.best(kinds[::-1])
    return [rival] if rival else []


@dataclass(frozen=True)
class _Order:
    """Some of the owned reactors in one order, with the stream that enters them and that leaves each."""

    stages: tuple[Stage, ...]
    streams: tuple[Stream, ...]

    @property
    def x_out(self) -> float:
        return self.streams[-1].x

    def rank(self) -> tuple[float, ...]:
        """The highest final conversion comes first; on a tie, the higher outlets on the way."""
        return tuple(-round(stream.x, 8) for stream in (self.streams[-1], *self.streams))


def best_order(problem: Problem, owned: tuple[Stage, ...]) -> Design:
    """The order of the `owned` reactors that converts most."""
    if len(owned) > MAX_OWNED or any(stage.has_target or stage.multiple for stage in owned):
        raise LevtoolError(
            f"`reactors` takes up to {MAX_OWNED} reactors, each with its size, such as cstr:24L."
        )
    if len(owned) > MAX_OWNED_WITH_CONDITIONS and _change_conditions(owned):
        raise LevtoolError(
            f"`reactors` lists {len(owned)} reactors, but with T=, inlet= or alpha= every order must be "
            f"tried, and {MAX_OWNED_WITH_CONDITIONS} is the limit. List fewer."
        )
    basis = basis_of(replace(problem, stages=owned))
    orders = [_Order((), (basis.curve.stream_at(problem.x_in),))]
    for _ in owned:
        orders = _one_reactor_longer(basis, orders, owned)
    best, *others = orders[: _RUNNERS_UP + 1]
    design = design_of(replace(problem, stages=best.stages), basis)
    rivals = tuple(
        Alternative(tuple(map(str, each.stages)), design.total, each.x_out, 0.0) for each in others
    )
    notes = design.notes
    if basis.mixture is None and any(rival.x_out > basis.curve.usable[1] + X_TOLERANCE for rival in rivals):
        notes = (*notes, "A runner-up's conversion is extrapolated.")
    return replace(design, runners_up=rivals, notes=notes)


def _change_conditions(owned: tuple[Stage, ...]) -> bool:
    """Whether some reactor sets its own temperature or loses pressure."""
    reactors = [reactor for stage in owned for reactor in stage.reactors()]
    return any(each.temperature or each.inlet or each.alpha for each in reactors)


def _one_reactor_longer(basis: DesignBasis, orders: list[_Order], owned: tuple[Stage, ...]) -> list[_Order]:
    """Each order, followed by each reactor that it has not used yet.

    On one curve a higher inlet never lowers an outlet, so of the orders of one set of reactors only the best
    few are kept. Where T or P differ as well, an order that is behind may yet win, so all are kept; and one
    that cannot run, such as for want of pressure, is left out.
    """
    on_one_curve = not _change_conditions(owned)
    source = basis.source.exact().extended()
    by_set: dict[tuple[str, ...], list[_Order]] = {}
    failures = []
    for order in orders:
        for stage in dict.fromkeys(owned):
            if order.stages.count(stage) == owned.count(stage):
                continue
            try:
                with error_context(f'`reactors`, "{stage}"'):
                    outlet = solve_stage(basis, source, stage, order.streams[-1])[-1].outlet
            except LevtoolError as error:
                if on_one_curve:
                    raise
                failures.append(error)
                continue
            longer = _Order((*order.stages, stage), (*order.streams, outlet))
            by_set.setdefault(tuple(sorted(map(str, longer.stages))), []).append(longer)
    if not by_set:
        raise failures[0]
    most_kept = _RUNNERS_UP + 1 if on_one_curve else None
    kept = []
    for rivals in by_set.values():
        kept += sorted(rivals, key=_Order.rank)[:most_kept]
    return kept
