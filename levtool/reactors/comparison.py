"""One CSTR, equal tanks in series and a PFR, side by side."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from levtool.curves import Array
from levtool.curves.table import Tabular, titled
from levtool.errors import error_context
from levtool.reactors.basis import MASS, DesignBasis
from levtool.reactors.choice import flow_basis
from levtool.reactors.intervals import intervals
from levtool.reactors.models import MODELS
from levtool.reactors.problem import Problem
from levtool.reactors.remarks import remarks
from levtool.reactors.series import solve_stage, with_other_states
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import Stage
from levtool.units.numbers import conversion_text, listing
from levtool.units.unit import unit_text

MOST_TANKS = 10


@dataclass(frozen=True)
class Candidate:
    """One way to reach the conversion: `n` equal tanks, or the PFR when `n` is None."""

    n: int | None
    total: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """Sizes, in `unit`, of one CSTR, of 1 to 10 equal `tanks` and of a PFR. `ratio` is cstr / pfr."""

    x_out: float
    tanks: tuple[Candidate, ...]
    tube: Candidate
    notes: tuple[str, ...]
    problem: Problem
    basis: DesignBasis

    @property
    def cstr(self) -> float:
        return self.tanks[0].total

    @property
    def pfr(self) -> float:
        return self.tube.total

    @property
    def ratio(self) -> float:
        return self.cstr / self.pfr

    @property
    def unit(self) -> str | None:
        return unit_text(self.basis.unit)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.problem.inputs

    def name(self, option: Candidate) -> str:
        if option.n is None:
            return "PBR" if self.basis.measure is MASS else "PFR"
        return "1 CSTR" if option.n == 1 else f"{option.n} CSTRs"

    def columns(self) -> dict[str, Any]:
        options = [*self.tanks, self.tube]
        sizes = {
            titled(key, self.unit): [getattr(each, key) for each in options]
            for key in ("total", "low", "high")
        }
        ratios = [each.total / self.pfr for each in options]
        return {"reactors": list(map(self.name, options)), **sizes, "ratio": ratios}

    def caption(self) -> str:
        return f"To X = {conversion_text(self.x_out)}. Method: {self.problem.method}."

    def sweep(self, option: Candidate) -> tuple[Array, Array]:
        """Conversions up to the target, and the candidate's total size for each."""
        curve, x_in = self.basis.curve, self.problem.x_in
        x = np.linspace(x_in, self.x_out, 61)[1:]
        if option.n is None:
            return x, MODELS["pfr"].size(curve, x_in, x)
        sizes = [MODELS["cstr"].equal_in_series(curve, x_in, x_out, option.n)[0] for x_out in x]
        return x, option.n * np.array(sizes)


def comparison_of(problem: Problem, to: float) -> Comparison:
    problem = replace(problem, stages=())
    basis = flow_basis(problem, to)
    uncertainty = basis.source.uncertainty()
    inlet = basis.curve.stream_at(problem.x_in)

    def solved(stage: Stage) -> list[SizedStage]:
        return [with_other_states(each) for each in solve_stage(basis, basis.source, stage, inlet)]

    def candidate(n: int | None, stages: list[SizedStage]) -> Candidate:
        bounds = intervals(basis, stages, uncertainty)
        notes.extend(note for note in bounds.notes if note not in notes)
        return Candidate(n, sum(stage.size for stage in stages), *bounds.total)

    with error_context("the PFR"):
        tube = solved(Stage("pfr", to))
    tanks = {n: solved(Stage("cstr", to, n=n)) for n in range(1, MOST_TANKS + 1)}
    notes = [*basis.notes, *basis.source.notes()]
    notes += [note.replace("Stage 1", "The PFR") for note in remarks(basis, tube)]
    doubtful = [str(n) for n, stages in tanks.items() if any(map(_may_not_stay, stages))]
    if doubtful:
        notes.append(
            f"With n = {listing(doubtful, MOST_TANKS)}, a tank is unstable or has several steady states. "
            f"levtool size FILE cstr:{to:g},n={doubtful[0]} shows which."
        )
    candidates = tuple(candidate(n, stages) for n, stages in tanks.items())
    plug_flow = candidate(None, tube)
    notes.append(uncertainty.note())
    return Comparison(to, candidates, plug_flow, tuple(notes), problem, basis)


def _may_not_stay(tank: SizedStage) -> bool:
    return tank.stable is False or len(tank.steady_states or ()) > 1
