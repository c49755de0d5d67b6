"""A problem's stages, solved by every valid method."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from levtool.curves import Array
from levtool.curves.method import Method
from levtool.curves.pressure_drop import PressureCurve
from levtool.curves.stream import Stream
from levtool.curves.table import RATE
from levtool.errors import LevtoolError
from levtool.homework.calculation import Calculation, StageInterval
from levtool.homework.methods import MethodCurves, valid_methods, valid_methods_on_law
from levtool.homework.shared import SharedCurves
from levtool.reactors.problem import Problem
from levtool.reactors.series import solve, solve_stage
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import Quantity

_NEIGHBOURS = 10  # a stage may be mixed up with this many on each side of it


@dataclass(frozen=True, eq=False)
class StageSolution:
    """One stage by one method. It is NaN where the method has no solution.

    `outlets` are all of its steady states, and `x_out` is the one that the next stage starts from.
    """

    size: float = np.nan
    x_out: float = np.nan
    outlets: tuple[float, ...] = ()


class Solutions:
    """`stages` are solved by the problem's own `method`. The other methods are solved when asked for."""

    def __init__(self, problem: Problem, method: Method, shared: SharedCurves) -> None:
        self.problem = problem
        self.basis = shared.basis(problem)
        self._shared = shared
        if problem.table.follows_law:
            self.methods = valid_methods_on_law([problem.method, method])
        else:
            self.methods = valid_methods([problem.method, method])
        self.stages = solve(self.basis, self.basis.source.with_method(method), problem.stages, problem.x_in)
        distinct_curves = {stage.curve for stage in self.stages}
        self._curves = {curve: shared.by_methods(curve, self.methods) for curve in distinct_curves}

    def calculation(self, index: int, x_in: float | None = None) -> Calculation:
        """The stage at this index, from its own inlet or from `x_in`."""
        stage = self.stages[index]
        feed = None
        if self.problem.table.quantity == RATE:
            feed = stage.curve.scale / Quantity(1, self.basis.table_unit).to(self.basis.unit)
        nearby = range(max(index - _NEIGHBOURS, 0), min(index + _NEIGHBOURS + 1, len(self.stages)))
        others = [
            StageInterval(k + 1, self.stages[k].x_in, self.stages[k].x_out) for k in nearby if k != index
        ]
        if x_in is None:
            x_in = stage.x_in
        x_out = None if stage.by_size else stage.x_out
        curves = self._curves_from(index, x_in) or self._curves[stage.curve]
        return Calculation(curves, stage.curve.scale, feed, stage.model, x_in, x_out, others)

    def stream_after(self, index: int, x: float) -> Stream:
        """What leaves the stage at this index, or is fed if that is -1, were its conversion `x`.

        The temperature follows X as it does in that stage. The pressure, which its size sets, does not.
        """
        if index < 0:
            return self.basis.curve.stream_at(x)
        stage = self.stages[index]
        outlet = stage.outlet
        temperatures = stage.curve.temperature(np.array([stage.x_out, x]))
        if outlet.temperature is None or temperatures is None:
            return replace(outlet, x=x)
        return replace(outlet, x=x, temperature=outlet.temperature + float(np.diff(temperatures)[0]))

    def _curves_from(self, index: int, x_in: float) -> MethodCurves | None:
        """The stage's curves, with temperatures and pressures that start at this inlet; or None."""
        stage = self.stages[index]
        on_one_curve = self.basis.mixture is None and not isinstance(stage.curve, PressureCurve)
        if on_one_curve or x_in == stage.x_in:
            return self._curves[stage.curve]
        try:
            curve = self.basis.source.curve_for(stage.asked, self.stream_after(index - 1, x_in))
            return self._shared.by_methods(curve, self.methods)
        except LevtoolError:
            return None

    def highest_x(self, index: int) -> float:
        """The end of the curve of the stage at this index."""
        return self._curves[self.stages[index].curve].best.reach[1]

    @cached_property
    def in_sequence(self) -> list[list[StageSolution]]:
        """For each stage, its solution by each method, carrying on from that method's own outlet."""
        sequence: list[list[StageSolution]] = []
        inlets = [self.problem.x_in] * len(self.methods)
        for index, stage in enumerate(self.stages):
            if sequence and not is_later_equal_tank(stage):
                inlets = [solution.x_out for solution in sequence[-1]]
            solutions = [StageSolution()] * len(self.methods)
            for x_in in set(inlets):
                if not np.isnan(x_in):
                    places = [place for place, inlet in enumerate(inlets) if inlet == x_in]
                    for place, solution in zip(places, self._solved(index, x_in, places), strict=True):
                        solutions[place] = solution
            sequence.append(solutions)
        return sequence

    def of_stage(self, index: int, x_in: float | None) -> list[StageSolution]:
        """The stage by each method, in its sequence or from a student's own `x_in`."""
        if x_in is None:
            return self.in_sequence[index]
        return self._solved(index, x_in, list(range(len(self.methods))))

    def sizes(self, index: int, x_in: float | None = None) -> Array:
        return np.array([solution.size for solution in self.of_stage(index, x_in)])

    def totals(self) -> Array:
        return np.asarray(np.sum([self.sizes(index) for index in range(len(self.stages))], axis=0))

    def _solved(self, index: int, x_in: float, places: list[int]) -> list[StageSolution]:
        """The stage from this inlet, by the methods in these places."""
        stage = self.stages[index]
        if not is_one_reactor(stage):
            interps = [self.methods[place].interp for place in places]
            by_interp = {interp: self._arrangement(index, x_in, interp) for interp in set(interps)}
            return [by_interp[interp] for interp in interps]
        curves, scale = self._curves_from(index, x_in), stage.curve.scale
        if curves is None:
            return [StageSolution()] * len(places)
        if not stage.by_size:
            sizes = scale * curves.sizes(stage.model, x_in, stage.x_out)[places]
            return [StageSolution(size, stage.x_out, (stage.x_out,)) for size in sizes.tolist()]
        all_states = curves.steady_states(stage.model, x_in, stage.size / scale, places)
        return [_of_given_size(stage, tuple(states.tolist())) for states in all_states]

    def _arrangement(self, index: int, x_in: float, interp: str) -> StageSolution:
        """One of several equal tanks, or a set of branches, by the exact area on this interpolation."""
        stage = self.stages[index]
        inlet = self.stream_after(index - stage.place - 1, x_in)
        source = self.basis.source.with_method(Method(interp=interp)).extended()
        try:
            solved = solve_stage(self.basis, source, stage.asked, inlet)[stage.place]
        except LevtoolError:
            return StageSolution()
        return StageSolution(solved.size, solved.x_out, (solved.x_out,))


def _of_given_size(stage: SizedStage, states: tuple[float, ...]) -> StageSolution:
    if not states:
        return StageSolution(stage.size)
    x_out = states[0] if stage.asked.state == "low" else states[-1]
    return StageSolution(stage.size, x_out, states)


def is_one_reactor(stage: SizedStage) -> bool:
    """Whether the stage is one reactor that can be worked out by itself."""
    return not stage.branches and (stage.by_size or stage.asked.n == 1)


def is_later_equal_tank(stage: SizedStage) -> bool:
    """Equal tanks that share a target are solved together, from the inlet of the first."""
    return stage.place > 0 and not stage.by_size
