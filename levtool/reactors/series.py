"""Solve a sequence of stages: each one's outlet is the next one's inlet."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from levtool.curves import X_TOLERANCE
from levtool.curves.curve import Curve
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import MASS, DesignBasis
from levtool.reactors.kinds import BRANCHES, KINDS, Vessel
from levtool.reactors.parallel import split_feed
from levtool.reactors.recycle import best_recycle, best_recycle_for_size
from levtool.reactors.sized import Branch, SizedStage
from levtool.reactors.stages import Stage
from levtool.reactors.steady import States, is_stable, steady_states
from levtool.reactors.tanks import equal_tanks
from levtool.units.numbers import conversion_text

_OWN_STATE = 1e-5  # a root this near the outlet that was asked for is that outlet


def solve(basis: DesignBasis, curve: Curve, stages: Sequence[Stage], x_in: float) -> list[SizedStage]:
    """The stages on `curve`, which is the plant's own or the same by another method."""
    solved: list[SizedStage] = []
    for stage in stages:
        with error_context(f"stage {len(solved) + 1} ({stage})"):
            solved += solve_stage(basis, curve, stage, solved[-1].x_out if solved else x_in)
    return solved


def solve_stage(
    basis: DesignBasis, curve: Curve, stage: Stage, a: float, share: float = 1.0
) -> list[SizedStage]:
    """One stage from the inlet a, with `share` of the feed. Equal tanks come back one by one."""
    if stage.branches:
        return [_branches(basis, curve, stage, a)]
    kind = "pbr" if stage.kind == "pfr" and basis.measure is MASS else stage.kind
    if stage.conversion is not None:
        return _to_conversion(curve, stage, kind, a, stage.conversion)
    assert stage.size is not None
    size = basis.size_of(stage.size) * stage.parallel
    solved = []
    for place in range(stage.n):
        solved.append(replace(_of_size(curve, stage, kind, a, size / share), size=size, place=place))
        a = solved[-1].x_out
    return solved


def _to_conversion(curve: Curve, stage: Stage, kind: str, a: float, b: float) -> list[SizedStage]:
    if b < a - X_TOLERANCE:
        raise LevtoolError(
            f"its target X = {conversion_text(b)} is below its inlet's X = {conversion_text(a)}. Conversion "
            "counts from the original feed, so it can only rise along a sequence. "
            "Reorder or raise the targets."
        )
    if b - a <= X_TOLERANCE:
        return [SizedStage(kind, a, a, 0.0, stage, place) for place in range(stage.n)]
    curve.require(b, b)
    recycle = best_recycle(curve, a, b)[0] if stage.recycle == "best" else _ratio(stage)
    vessel = Vessel(KINDS[kind], recycle or 0.0)
    curve.require(vessel.start(a, b), b)
    size, outlets = (
        equal_tanks(curve, a, b, stage.n) if stage.n > 1 else (float(vessel.size(curve, a, b)), [b])
    )
    curve.require(outlets[0], b)
    spans = enumerate(zip([a, *outlets], outlets, strict=False))
    return [
        SizedStage(kind, inlet, outlet, size, stage, place, recycle=recycle)
        for place, (inlet, outlet) in spans
    ]


def with_other_states(curve: Curve, stage: SizedStage) -> SizedStage:
    """A stage that was sized for a conversion, with the other steady states that its size allows."""
    if stage.by_size or not stage.size or not stage.vessel.back_mixed:
        return stage
    exact, vessel = curve.exact(), stage.vessel
    states = steady_states(
        exact, vessel, stage.x_in, float(vessel.size(exact, stage.x_in, stage.x_out)) or stage.size
    )
    others = [x for x in states.found if abs(x - stage.x_out) > _OWN_STATE]
    return _with_states(
        curve, stage, replace(states, found=tuple(sorted([*others, stage.x_out]))), stage.size
    )


def _of_size(curve: Curve, stage: Stage, kind: str, a: float, size: float) -> SizedStage:
    recycle = best_recycle_for_size(curve, a, size) if stage.recycle == "best" else _ratio(stage)
    vessel = Vessel(KINDS[kind], recycle or 0.0)
    states = steady_states(curve, vessel, a, size)
    sized = SizedStage(kind, a, states.pick(curve, stage.state), size, stage, recycle=recycle)
    return _with_states(curve, sized, states, size) if vessel.back_mixed else sized


def _with_states(curve: Curve, stage: SizedStage, states: States, size: float) -> SizedStage:
    stable = is_stable(curve, stage.vessel, stage.x_in, stage.x_out, size)
    sides = [side for side, there in (("below", states.below), ("beyond", states.beyond)) if there]
    notes = tuple(f"has another steady state {side} the table's range." for side in sides)
    return replace(stage, steady_states=states.found, stable=stable, notes=notes)


def _ratio(stage: Stage) -> float | None:
    return None if stage.recycle is None else float(stage.recycle)


def _branches(basis: DesignBasis, curve: Curve, stage: Stage, a: float) -> SizedStage:
    def run(branch: Sequence[Stage], share: float, on: Curve) -> list[SizedStage]:
        solved: list[SizedStage] = []
        for each in branch:
            solved += solve_stage(basis, on, each, solved[-1].x_out if solved else a, share)
        return solved

    # A trial split may leave the table; only the one that is found must stay inside it.
    wide = replace(curve, extrapolate=True)

    def outlet(branch: Sequence[Stage]) -> Callable[[float], float]:
        def reached(share: float) -> float:
            try:
                return run(branch, share, wide)[-1].x_out
            except LevtoolError:
                return 1.0

        return reached

    sizes = [sum(basis.size_of(s.size or 0) * s.n * s.parallel for s in branch) for branch in stage.branches]
    fractions = split_feed([outlet(branch) for branch in stage.branches], sizes)
    branches = []
    for branch, share in zip(stage.branches, fractions, strict=True):
        solved = run(branch, share, curve)
        branches.append(Branch(share, solved[-1].x_out, tuple(solved)))
    x_out = sum(branch.fraction * branch.x_out for branch in branches)
    return SizedStage(
        BRANCHES, a, min(x_out, max(b.x_out for b in branches)), sum(sizes), stage, branches=tuple(branches)
    )
