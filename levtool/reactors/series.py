"""Solve a sequence of stages: each one's outlet is the next one's inlet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from levtool.curves import X_TOLERANCE
from levtool.curves.curve import Curve
from levtool.curves.stream import Stream
from levtool.errors import LevtoolError, error_context
from levtool.limits import require_time_left
from levtool.reactors.basis import DesignBasis
from levtool.reactors.implied import spelled_out
from levtool.reactors.models import MODELS
from levtool.reactors.models.recycle import best_recycle, best_recycle_for_size, with_recycle
from levtool.reactors.parallel import shares_of_feed
from levtool.reactors.sized import Branch, SizedStage
from levtool.reactors.sources import RateSource
from levtool.reactors.stages import BRANCHES, Stage, fixed_shares
from levtool.reactors.steady import SteadyStates, is_stable, steady_states
from levtool.units.numbers import conversion_text

_OWN_STATE = 1e-5  # a root this near the outlet that was asked for is that outlet


def solve(basis: DesignBasis, source: RateSource, stages: Sequence[Stage], x_in: float) -> list[SizedStage]:
    """The stages in flow order. `source` is the basis's own, or the same by another method."""
    solved: list[SizedStage] = []
    inlet = source.curve.stream_at(x_in)
    for stage in stages:
        with error_context(f"stage {len(solved) + 1} ({stage.as_typed})"):
            before = solved[-1] if solved else None
            solved += solve_stage(basis, source, spelled_out(basis, source, stage, inlet, before), inlet)
        inlet = solved[-1].outlet
    return solved


def solve_stage(
    basis: DesignBasis, source: RateSource, stage: Stage, inlet: Stream, share: float = 1.0
) -> list[SizedStage]:
    """One stage, which gets `share` of the feed. Equal tanks come back one by one."""
    require_time_left()
    if stage.branches:
        return [_in_parallel(basis, source, stage, inlet)]
    _require_plain(stage)
    kind = basis.kind_of(stage)
    if stage.conversion is not None:
        return _to_conversion(source.curve_for(stage, inlet), stage, kind, inlet.x, stage.conversion)
    size = basis.size_of_one(stage) * stage.parallel
    solved = []
    for place in range(stage.n):
        # With a share of the feed, a reactor converts what a larger one would with all of it.
        with_all_feed = _of_size(source.curve_for(stage, inlet), stage, kind, inlet.x, size / share)
        solved.append(replace(with_all_feed, size=size, place=place, share=share))
        inlet = solved[-1].outlet
    return solved


def _require_plain(stage: Stage) -> None:
    if stage.finds_feed:
        raise LevtoolError(
            "a target with a size asks for the feed, which only `size` finds. Here, give the feed, and "
            "either the target or the size."
        )
    if stage.conversion is None and stage.size is None:
        raise LevtoolError(f"here a reactor needs a size of its own, such as {stage.kind}:24L.")


def with_other_states(stage: SizedStage) -> SizedStage:
    """A stage that was sized for a conversion, with the other steady states that its size allows."""
    if stage.by_size or not stage.size or not stage.model.back_mixed:
        return stage
    curve = stage.curve.exact()
    exact_size = float(stage.model.size(curve, stage.x_in, stage.x_out)) or stage.size
    states = steady_states(curve, stage.model, stage.x_in, exact_size, known=stage.x_out)
    others = [x for x in states.found if abs(x - stage.x_out) > _OWN_STATE]
    return _with_states(stage, replace(states, found=tuple(sorted([*others, stage.x_out]))))


def _to_conversion(curve: Curve, stage: Stage, kind: str, x_in: float, x_out: float) -> list[SizedStage]:
    if x_out < x_in - X_TOLERANCE:
        raise LevtoolError(
            f"its target X = {conversion_text(x_out)} is below its inlet's X = {conversion_text(x_in)}. "
            "Conversion counts from the original feed, so it can only rise along a sequence. "
            "Reorder or raise the targets."
        )
    if x_out - x_in <= X_TOLERANCE:
        return [SizedStage(kind, x_in, x_in, 0.0, stage, curve, place) for place in range(stage.n)]
    curve.require(x_out, x_out)
    if stage.recycle == "best":
        ratio: float | None = best_recycle(MODELS[kind], curve, x_in, x_out)[0]
    else:
        ratio = _stated_ratio(stage)
    model = with_recycle(MODELS[kind], ratio)
    curve.require(model.lowest_x(x_in, x_out), x_out)
    if stage.n == 1:
        size, outlets = float(model.size(curve, x_in, x_out)), [x_out]
    else:
        size, outlets = model.equal_in_series(curve, x_in, x_out, stage.n)
        curve.require(outlets[0], x_out)
    inlets = [x_in, *outlets]
    return [
        SizedStage(kind, inlets[place], outlets[place], size, stage, curve, place, recycle=ratio)
        for place in range(stage.n)
    ]


def _of_size(curve: Curve, stage: Stage, kind: str, x_in: float, size: float) -> SizedStage:
    if stage.recycle == "best":
        ratio: float | None = best_recycle_for_size(MODELS[kind], curve, x_in, size)
    else:
        ratio = _stated_ratio(stage)
    model = with_recycle(MODELS[kind], ratio)
    states = steady_states(curve, model, x_in, size)
    sized = SizedStage(kind, x_in, states.pick(curve, stage.state), size, stage, curve, recycle=ratio)
    if model.back_mixed:
        return _with_states(sized, states)
    return sized


def _stated_ratio(stage: Stage) -> float | None:
    return None if stage.recycle is None else float(stage.recycle)


def _with_states(stage: SizedStage, states: SteadyStates) -> SizedStage:
    notes = []
    if states.below:
        notes.append("has another steady state below the table's range.")
    if states.beyond:
        notes.append("has another steady state beyond the table's range.")
    stable = is_stable(stage.curve, stage.model, stage.x_in, stage.x_out, stage.size)
    return replace(stage, steady_states=states.found, stable=stable, notes=tuple(notes))


def _in_parallel(basis: DesignBasis, source: RateSource, stage: Stage, inlet: Stream) -> SizedStage:
    """Unequal branches, mixed at their outlets. Those with no share split the rest so that they match."""
    extended = source.extended()

    def trial_outlet(branch: Sequence[Stage], share: float) -> float:
        try:
            return _branch(basis, extended, branch, inlet, share).x_out
        except LevtoolError:
            return 1.0  # so little feed that it runs off the end of the curve

    sizes = [
        sum(basis.size_of_one(reactor) * reactor.n * reactor.parallel for reactor in branch)
        for branch in stage.branches
    ]
    outlets = [partial(trial_outlet, branch) for branch in stage.branches]
    fractions = shares_of_feed(fixed_shares(stage), outlets, sizes)
    branches = tuple(
        _branch(basis, source, branch, inlet, share)
        for branch, share in zip(stage.branches, fractions, strict=True)
    )
    mixed = sum(branch.fraction * branch.x_out for branch in branches)
    x_out = min(mixed, max(branch.x_out for branch in branches))  # rounding must not carry it past them all
    curve = source.curve_for(stage, inlet)
    return SizedStage(BRANCHES, inlet.x, x_out, sum(sizes), stage, curve, branches=branches)


def _branch(
    basis: DesignBasis, source: RateSource, stages: Sequence[Stage], inlet: Stream, share: float
) -> Branch:
    solved: list[SizedStage] = []
    for stage in stages:
        solved += solve_stage(basis, source, stage, inlet, share)
        inlet = solved[-1].outlet
    return Branch(share, inlet.x, tuple(solved))
