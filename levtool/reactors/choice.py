"""What should be built: the smallest new arrangement, or the best order for reactors already owned."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from numbers import Integral

from levtool.curves import X_TOLERANCE
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import MASS, DesignBasis, basis_of
from levtool.reactors.design import Alternative, Design, design_of
from levtool.reactors.kinds import KINDS
from levtool.reactors.optimum import MAX_SEARCHED, Arrangement, Search
from levtool.reactors.problem import Problem
from levtool.reactors.series import solve_stage
from levtool.reactors.stages import Stage, parse_stages
from levtool.units.numbers import conversion_text

MAX_OWNED = 8
MAX_NAMED = 50
_RUNNERS_UP = 3


def choose(
    problem: Problem, to: float | None, reactors: str | Iterable[str | Stage] | None, most: int | None
) -> Design:
    if isinstance(reactors, str):
        reactors = re.split(r"\s*,\s*(?!\s*\w+\s*=|\d)", reactors.strip())
    named = list(reactors or ()) if isinstance(reactors, Iterable | None) else [reactors]
    if not all(isinstance(each, str | Stage) for each in named):
        raise LevtoolError("--reactors takes a list such as cstr,pfr or cstr:24L,pfr:72L.")
    if most is not None and (not isinstance(most, Integral) or not 1 <= most <= MAX_SEARCHED):
        raise LevtoolError(
            f"--max-stages is {most!r}, but it must be a whole number from 1 to {MAX_SEARCHED}."
        )
    if most is not None and len(named) > most:
        raise LevtoolError(
            f"--reactors names {len(named)} reactors, but --max-stages is {most}. Give one of the two."
        )
    owned = [each for each in named if isinstance(each, Stage) or ":" in each]
    if owned and (to is not None or len(owned) < len(named)):
        raise LevtoolError(
            "--reactors takes either kinds with --to (cstr,pfr), or sizes without it (cstr:24L,pfr:72L)."
        )
    if owned:
        return best_order(problem, parse_stages(owned))
    if to is None:
        raise LevtoolError(
            "the target is missing. Pass it like --to 0.8, or list your reactors with --reactors."
        )
    if len(named) > MAX_NAMED:
        raise LevtoolError(f"--reactors names {len(named)} reactors, but {MAX_NAMED} is the limit.")
    with error_context("--reactors"):
        stages = tuple(Stage(str(kind), to) for kind in named)
    return smallest(replace(problem, stages=stages), to, most or 3)


def flow_basis(problem: Problem, to: float) -> DesignBasis:
    """The plant for flow reactors that are to reach X = `to`."""
    if not all(KINDS[stage.kind].flows for stage in problem.stages):
        raise LevtoolError("a batch has no arrangement to choose. Size it with: levtool size FILE batch:X")
    basis = basis_of(problem)
    with error_context("--to"):
        if to <= problem.x_in + X_TOLERANCE:
            raise LevtoolError(f"the target must be above the inlet's X = {conversion_text(problem.x_in)}.")
        basis.curve.require(to, to)
    return basis


def smallest(problem: Problem, to: float, most: int) -> Design:
    """The smallest total size: of the problem's own kinds in their order, or else of any up to `most`."""
    basis = flow_basis(problem, to)
    search = Search(basis.curve, problem.x_in, to)
    if kinds := tuple(stage.kind for stage in problem.stages):
        best = search.best(kinds)
        if best is None:
            basis.curve.require(problem.x_in, to)
            raise basis.curve.outside("the inlet is")
        # The same reactors the other way round are the natural rival.
        others = list(filter(None, [search.best(kinds[::-1])] if kinds != kinds[::-1] else []))
    else:
        best, *others = search.ranked(most)

    def stages(each: Arrangement) -> tuple[Stage, ...]:
        names = ["pbr" if kind == "pfr" and basis.measure is MASS else kind for kind in each.kinds]
        return tuple(
            Stage(kind, round(x, 9) if x != to else x) for kind, x in zip(names, each.outlets, strict=True)
        )

    def rival(each: Arrangement) -> Alternative:
        return Alternative(tuple(map(str, stages(each))), each.total, to, 1 - best.total / each.total)

    design = design_of(replace(problem, stages=stages(best)), basis)
    singles = {kind: search.best((kind,)) for kind in ("cstr", "pfr")}
    notes = ["The search and its savings use the exact area; the sizes then use the hand rule."]
    return replace(
        design,
        baselines={kind: rival(each) for kind, each in singles.items() if each},
        runners_up=tuple(map(rival, islice(filter(search.needs_every_stage, others), _RUNNERS_UP))),
        notes=(*(notes if problem.method.by_hand else []), *design.notes),
    )


def best_order(problem: Problem, owned: tuple[Stage, ...]) -> Design:
    """The order that converts most.

    A higher inlet never lowers an outlet, so each subset keeps its best few.
    """
    if len(owned) > MAX_OWNED or any(stage.conversion is not None for stage in owned):
        raise LevtoolError(
            f"--reactors takes up to {MAX_OWNED} reactors, each with its size, such as cstr:24L."
        )
    basis = basis_of(replace(problem, stages=owned))
    # A trial order may leave the table; only the one that is chosen must stay inside it.
    curve = replace(basis.curve.exact(), extrapolate=True)
    level: dict[tuple[Stage, ...], tuple[float, ...]] = {(): (problem.x_in,)}
    for _ in owned:
        subsets: dict[tuple[str, ...], dict[tuple[Stage, ...], tuple[float, ...]]] = {}
        for order, outlets in level.items():
            for stage in dict.fromkeys(owned):
                if order.count(stage) < owned.count(stage):
                    with error_context(f'--reactors, "{stage}"'):
                        outlet = solve_stage(basis, curve, stage, outlets[-1])[-1].x_out
                    longer = (*order, stage)
                    subsets.setdefault(tuple(sorted(map(str, longer))), {})[longer] = (*outlets, outlet)
        level = {
            order: outlets
            for orders in subsets.values()
            for order, outlets in sorted(orders.items(), key=lambda item: _merit(item[1]))[: _RUNNERS_UP + 1]
        }
    best, *others = level
    design = design_of(replace(problem, stages=best), basis)
    rivals = tuple(
        Alternative(tuple(map(str, order)), design.total, level[order][-1], 0.0) for order in others
    )
    outside = any(rival.x_out > basis.curve.usable[1] + X_TOLERANCE for rival in rivals)
    notes = ("A runner-up's conversion is extrapolated.",) if outside else ()
    return replace(design, runners_up=rivals, notes=(*design.notes, *notes))


def _merit(outlets: tuple[float, ...]) -> tuple[float, ...]:
    """The highest final conversion first; on a tie, the higher outlets on the way."""
    return tuple(-round(x, 8) for x in (outlets[-1], *outlets))
