"""One CSTR, equal tanks in series and a PFR, side by side."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from levtool.curves import Array
from levtool.curves.screening import screen
from levtool.curves.table import Tabular, titled
from levtool.errors import error_context
from levtool.reactors.basis import MASS, DesignBasis
from levtool.reactors.choice import flow_basis
from levtool.reactors.intervals import intervals, uncertainty_of
from levtool.reactors.problem import Problem
from levtool.reactors.remarks import interval_note, remarks
from levtool.reactors.series import solve_stage, with_other_states
from levtool.reactors.stages import Stage
from levtool.reactors.tanks import equal_tanks
from levtool.units.numbers import conversion_text, listing
from levtool.units.unit import unit_text

MOST_TANKS = 10


@dataclass(frozen=True)
class Option:
    """One way to reach the conversion: `n` equal tanks, or the PFR when `n` is None."""

    n: int | None
    total: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """Sizes, in `unit`, of one CSTR, of 1 to 10 equal `tanks` and of a PFR. `ratio` is cstr / pfr."""

    x_out: float
    tanks: tuple[Option, ...]
    tube: Option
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

    def name(self, option: Option) -> str:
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

    def sweep(self, option: Option) -> tuple[Array, Array]:
        """The option's total size against the conversion that it reaches."""
        curve = self.basis.curve
        a = self.problem.x_in
        x = np.linspace(a, self.x_out, 61)[1:]
        if option.n is None:
            return x, curve.area(a, x)
        return x, np.array([option.n * equal_tanks(curve, a, b, option.n)[0] for b in x])


def comparison_of(problem: Problem, to: float) -> Comparison:
    problem = replace(problem, stages=())
    basis = flow_basis(problem, to)

    uncertainty = uncertainty_of(basis)

    def option(n: int | None) -> tuple[Option, list[str], bool]:
        solved = solve_stage(
            basis, basis.curve, Stage("cstr", to, n=n) if n else Stage("pfr", to), problem.x_in
        )
        solved = [with_other_states(basis.curve, stage) for stage in solved]
        doubtful = any(stage.stable is False or len(stage.steady_states or ()) > 1 for stage in solved)
        sized = Option(n, sum(stage.size for stage in solved), *intervals(basis, solved, uncertainty).total)
        return sized, [] if n else remarks(basis, solved), doubtful

    with error_context("the PFR"):
        tube, notes, _ = option(None)
    tanks, doubts = [], []
    for n in range(1, MOST_TANKS + 1):
        sized, _, doubtful = option(n)
        tanks.append(sized)
        doubts += [str(n)] * doubtful
    notes = [note.replace("Stage 1", "The PFR") for note in notes]
    if doubts:
        notes.append(
            f"With {listing(doubts, MOST_TANKS)} tank(s), one is unstable or has several steady states. "
            f"levtool size FILE cstr:{to:g},n={doubts[0]} shows which."
        )
    every = (*basis.notes, *screen(basis.curve), *notes, interval_note(basis, uncertainty))
    return Comparison(to, tuple(tanks), tube, every, problem, basis)
