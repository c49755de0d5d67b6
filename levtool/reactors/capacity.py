"""The feed that a reactor of a given size can take, and still reach its target."""

import math
from dataclasses import dataclass, replace

from levtool.curves.feed import Feed
from levtool.curves.table import RATE
from levtool.errors import LevtoolError, error_context
from levtool.reactors.basis import basis_of
from levtool.reactors.design import Design, design_of
from levtool.reactors.feeding import conversions, settled_feed
from levtool.reactors.problem import FoundFeed, Problem
from levtool.reactors.series import solve
from levtool.units.quantity import Quantity
from levtool.units.ranges import interval_text

_AGREES = 1e-10  # the size needed and the size given, as a difference of logarithms
_FITS = 1e-6
_MOST_TRIALS = 80
_SLOPE_STEP = 1e-4


def design_at_its_feed(problem: Problem) -> Design:
    """The design of a problem. If a stage has both a target and a size, the feed is found first.

    The design's own problem is then a plain one: that feed, and that stage with its target alone.
    """
    places = [place for place, stage in enumerate(problem.stages) if stage.finds_feed]
    if not places:
        return design_of(problem)
    if len(places) > 1:
        both = " and ".join(f'"{problem.stages[place]}"' for place in places[:2])
        raise LevtoolError(f"{both} each fix the feed, and there is one feed. Take the size off one of them.")
    question = _FeedQuestion.of(problem, places[0])
    log_flow = question.solved()
    design = design_of(question.at(log_flow))
    found = question.with_interval(design, log_flow)
    notes = _notes(problem, design, found)
    solved = replace(design.problem, found_feed=found, stages_with_size=problem.stages)
    return replace(design, problem=solved, notes=(*notes, *design.notes))


@dataclass(frozen=True)
class _FeedQuestion:
    """A search over ln(F_A0/`start`), at a fixed C_A0, for where stage `place` needs just `size`."""

    problem: Problem  # whose stage `place` has its target alone
    place: int
    size: str | float
    start: Quantity
    ca0: Quantity | None

    @classmethod
    def of(cls, problem: Problem, place: int) -> "_FeedQuestion":
        table, stage = problem.table, problem.stages[place]
        assert stage.size is not None
        feed = settled_feed(table, problem.feed, [])
        conversions(table, feed, [])  # which refuses a table of concentrations that has no C_A0
        start = feed.fa0
        if table.quantity != RATE:
            start = settled_feed(table, Feed(), []).fa0
            if start is None:
                raise LevtoolError(
                    f'stage "{stage}" asks for the feed, but {table.origin.name} holds F_A0/(-rA) and does '
                    "not say for which F_A0. Write that above the table, like # FA0 = 2 mol/s."
                )
        elif start is None or start.unit is None:
            start = Quantity(1, table.rate_unit.amount / table.rate_unit.time if table.rate_unit else None)
        stages = list(problem.stages)
        stages[place] = replace(stage, size=None)
        return cls(replace(problem, stages=tuple(stages)), place, stage.size, start, feed.ca0)

    def at(self, log_flow: float) -> Problem:
        fa0 = Quantity(float(f"{self.start.value * math.exp(log_flow):.13g}"), self.start.unit)
        given = self.problem.feed
        states_ca0 = given.ca0 or given.fa0 or given.v0
        feed = Feed(fa0, self.ca0 if states_ca0 else None, epsilon=given.epsilon)
        return replace(self.problem, feed=feed)

    def excess(self, log_flow: float) -> float:
        """ln(size needed/size given). It rises with the feed."""
        problem = self.at(log_flow)
        basis = basis_of(problem)
        stages = problem.stages[: self.place + 1]
        with error_context(f"stage {self.number}"):
            given = basis.size_of(self.size) * stages[-1].parallel
        needed = solve(basis, basis.source, stages, problem.x_in)[-1].size
        if needed <= 0:
            raise LevtoolError(
                f"stage {self.number} converts nothing, so no feed fills it. Raise its target."
            )
        return math.log(needed / given)

    @property
    def number(self) -> int:
        """Under which the stage is reported: for equal tanks, that of the first."""
        return 1 + sum(stage.n for stage in self.problem.stages[: self.place])

    def solved(self) -> float:
        """Sizes are in proportion to the feed, so one trial is usually enough.

        They are not after a stage of given size, or with a pressure drop. Then the root is bracketed.
        """
        log_flow, excess = self._first_that_works()
        step = -excess
        for _ in range(_MOST_TRIALS):
            if abs(excess) < _AGREES:
                return log_flow
            try:
                next_excess = self.excess(log_flow + step)
            except LevtoolError:
                if abs(step) < _FITS:
                    raise
                step /= 2
                continue
            if next_excess * excess < 0 and abs(next_excess) >= _AGREES:
                return self._between(log_flow, log_flow + step)
            log_flow, excess = log_flow + step, next_excess
            step = -math.copysign(min(2 * abs(step), 5), excess)
        raise self._no_feed()

    def _first_that_works(self) -> tuple[float, float]:
        """At too little feed an earlier stage passes the target; at too much a bed runs out of pressure."""
        failures = []
        for decades in (0, 1, -1, 2, -2, 4, -4, 8, -8):
            log_flow = decades * math.log(10)
            try:
                return log_flow, self.excess(log_flow)
            except LevtoolError as error:
                failures.append(error)
        raise failures[0]

    def _between(self, one: float, other: float) -> float:
        from scipy.optimize import brentq

        log_flow = float(brentq(self.excess, one, other, xtol=1e-13))
        if abs(self.excess(log_flow)) > _FITS:
            raise self._no_feed()
        return log_flow

    def _no_feed(self) -> LevtoolError:
        return LevtoolError(
            f"no feed makes stage {self.number} reach its target in just {self.size}. Change the size, or "
            "give the feed and leave the size off."
        )

    def with_interval(self, design: Design, log_flow: float) -> FoundFeed:
        """If the stage truly needs a larger size at this feed, the feed that it can take is smaller.

        d ln F_A0 = -d ln V / (∂ ln V/∂ ln F_A0), where the slope is 1 if sizes are in proportion to the feed.
        """
        stage, fa0 = design.stages[self.number - 1], design.basis.feed.fa0
        assert fa0 is not None
        try:
            slope = self.excess(log_flow + _SLOPE_STEP) / _SLOPE_STEP
        except LevtoolError:
            slope = -self.excess(log_flow - _SLOPE_STEP) / _SLOPE_STEP
        if stage.low is None or stage.high is None:
            return FoundFeed(self.number, math.nan, math.nan)
        ends = [fa0.value * (stage.size / size) ** (1 / slope) for size in (stage.low, stage.high)]
        return FoundFeed(self.number, min(ends), max(ends))


def _notes(asked: Problem, design: Design, found: FoundFeed) -> list[str]:
    feed = design.basis.feed
    assert feed.fa0 is not None
    answer = f"Stage {found.stage} can take F_A0 = {feed.fa0}"
    if interval := interval_text(found.fa0_low, found.fa0_high):
        answer += f" (95% interval {interval})"
    if feed.v0:
        answer += f", which is v0 = {feed.v0}"
    notes = [f"{answer}. All sizes and their intervals are for that feed."]
    if flow := asked.feed.fa0 or asked.feed.v0:
        notes.append(f"The feed rate that was given, {flow}, is not used: the target and the size fix it.")
    return notes
