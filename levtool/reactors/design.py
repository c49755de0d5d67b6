"""The frozen result that every output renders."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from levtool.curves.method import Method
from levtool.curves.quadrature import HAND_RULES
from levtool.curves.table import Tabular, titled
from levtool.curves.uncertainty import CurveUncertainty
from levtool.errors import LevtoolError
from levtool.reactors.basis import DesignBasis, basis_of
from levtool.reactors.details import detailed
from levtool.reactors.intervals import intervals
from levtool.reactors.problem import Problem
from levtool.reactors.remarks import remarks
from levtool.reactors.series import solve, with_other_states
from levtool.reactors.sized import SizedStage
from levtool.reactors.thermal import with_conditions
from levtool.units.numbers import conversion_text
from levtool.units.quantity import with_unit
from levtool.units.unit import unit_text

# Nobody works more than this by hand, so larger designs are not compared with the hand rules.
_HAND_ROWS, _HAND_STAGES = 1000, 50
# An interval on rows without scatter that is wider than this earns the advice on where to measure next.
_WIDE = 0.05
DETAILS = {
    "recycle": "Recycle ratio",
    "x_mixed": "X at mixed inlet",
    "x_per_pass": "X per pass",
    "size_each": "Each unit",
    "volume": "Bed volume",
    "tubes": "Tubes",
    "tubes_to_buy": "Tubes to buy",
    "space_time": "Space time",
    "space_velocity": "Space velocity",
    "holding_time": "Holding time",
    "ca_out": "C_A out",
    "damkohler": "Damkohler number",
    "temperature_out": "T out",
    "duty": "Heat to add",
    "pressure_ratio": "P/P0 out",
}
_FIXED_UNITS = {"temperature_out": "K", "duty": "W"}


@dataclass(frozen=True)
class Alternative:
    """An arrangement that an optimum was weighed against. `saving` is the share of its size that is saved."""

    stages: tuple[str, ...]
    total: float
    x_out: float
    saving: float


@dataclass(frozen=True, eq=False, repr=False)
class Design(Tabular):
    """A sized sequence of reactors.

    Attributes:
        stages: one for each reactor, in flow order.
        total: the sum of their sizes; `total_low` and `total_high` are its 95% interval. They are NaN
            for a fitted law that has no errors.
        unit: the unit of every size, or None when the table has none.
        method: its `rule`, `points` and `interp`.
        notes: every warning and assumption.
    """

    stages: tuple[SizedStage, ...]
    total: float
    total_low: float
    total_high: float
    notes: tuple[str, ...]
    problem: Problem
    basis: DesignBasis
    uncertainty: CurveUncertainty
    next_x: float | None
    by_hand: Mapping[str, tuple[SizedStage, ...]]
    baselines: Mapping[str, Alternative] = field(default_factory=dict)
    runners_up: tuple[Alternative, ...] = ()

    @property
    def unit(self) -> str | None:
        return unit_text(self.basis.unit)

    @property
    def method(self) -> Method:
        return self.problem.method

    @property
    def method_text(self) -> str:
        return self.basis.method_text(self.method)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.problem.inputs

    def detail_units(self) -> dict[str, str | None]:
        """The DETAILS that some stage has, each with its unit."""
        basis = self.basis
        units = {"size_each": basis.unit}
        if basis.volume:
            units["volume"] = basis.volume.unit
        if basis.time and basis.time.unit:
            time = basis.time.unit
            units |= {"space_time": time, "space_velocity": time**-1, "holding_time": time}
        if basis.feed.ca0:
            units["ca_out"] = basis.feed.ca0.unit
        present = [name for name in DETAILS if any(getattr(stage, name) is not None for stage in self.stages)]
        return {name: _FIXED_UNITS.get(name) or unit_text(units.get(name)) for name in present}

    def columns(self) -> dict[str, Any]:
        units = {
            "kind": None,
            "x_in": None,
            "x_out": None,
            "size": self.unit,
            "low": self.unit,
            "high": self.unit,
        }
        if any(stage.x_low is not None for stage in self.stages):
            units |= {"x_low": None, "x_high": None}
        columns: dict[str, Any] = {"stage": list(range(1, len(self.stages) + 1))}
        for name, unit in (units | self.detail_units()).items():
            columns[titled(name, unit)] = [getattr(stage, name) for stage in self.stages]
        return columns

    def caption(self) -> str:
        return f"Total: {with_unit(self.total, self.unit)}. Method: {self.method_text}."


def design_of(problem: Problem, basis: DesignBasis | None = None) -> Design:
    """Solve the problem's stages, and work out all that follows from them."""
    if not problem.stages:
        raise LevtoolError("there are no stages to size. Name them after the file, such as cstr:0.4 pfr:0.7.")
    basis = basis or basis_of(problem)
    solved = [with_other_states(stage) for stage in solve(basis, basis.source, problem.stages, problem.x_in)]
    uncertainty = basis.source.uncertainty()
    bounds = intervals(basis, solved, uncertainty)
    stages = tuple(
        detailed(basis, stage, from_law=problem.table.exact)
        for stage in with_conditions(basis, bounds.stages)
    )
    total = sum(stage.size for stage in stages)
    low, high = bounds.total
    notes = [*basis.notes, *basis.source.notes(), *remarks(basis, stages), *bounds.notes, uncertainty.note()]
    is_wide = problem.method == Method() and high - low > 2 * _WIDE * total
    if bounds.next_x is not None and (uncertainty.has_scatter or is_wide):
        where = conversion_text(bounds.next_x)
        notes.append(f"One more measurement at X = {where} would narrow the interval most.")
    return Design(
        stages=stages,
        total=total,
        total_low=low,
        total_high=high,
        notes=tuple(dict.fromkeys(notes)),
        problem=problem,
        basis=basis,
        uncertainty=uncertainty,
        next_x=bounds.next_x,
        by_hand=_by_hand(problem, basis, len(stages)),
    )


def _by_hand(problem: Problem, basis: DesignBasis, count: int) -> dict[str, tuple[SizedStage, ...]]:
    """What the textbook rules give, shown beside the default method."""
    if problem.method != Method() or len(basis.curve.break_points) > _HAND_ROWS or count > _HAND_STAGES:
        return {}
    if basis.mixture is not None and any(stage.branches for stage in problem.stages):
        return {}  # finding the split again by each rule is slow, and on a law it shows nothing new
    results = {}
    for rule in HAND_RULES:
        with suppress(LevtoolError):
            source = basis.source.with_method(Method.parse(rule))
            results[rule] = tuple(solve(basis, source, problem.stages, problem.x_in))
    return results
