"""The stages in flow order, by one method: each is solved by formulas, or keeps its stored value,
or is stale.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from levtool.reactors.sized import SizedStage
from levtool.writers.workbook.checks import STALE
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    IF,
    ISNUMBER,
    NOT,
    OR,
    Formula,
    Term,
    first_of,
    flag,
    lift,
)
from levtool.writers.workbook.solver import Solved, Solver
from levtool.writers.workbook.stages import StageCells
from levtool.writers.workbook.tables import Row, Table

NO_VALUE = "n/a"
_UNSOLVED = Solved(lift(""), lift(""), lift(""), lift(0))


@dataclass(frozen=True)
class Outcome:
    """The cells of one stage's result.

    Attributes:
        x_in, x_out: numbers, or n/a. A row that is not in use hands its inlet on.
        size: given, stored, or worked out by a rule on the rows. Other methods leave it to the Working sheet.
        is_stored: 1 if it is the value from the export, which still holds.
        fault: why there is no result, or "".
    """

    x_in: Formula
    x_out: Formula
    size: Formula
    is_stored: Formula
    fault: Formula
    several_states: Formula


@dataclass(frozen=True)
class StageSequence:
    """`exported` are the stages as this method solved them, if it did. `solver` is None if nothing is live.

    Attributes:
        is_live: whether there are formulas for the method.
        is_same: whether the method is the one that `exported` is by.
        unit_factor: what turns an exported size into the chosen unit.
    """

    table: Table
    name: str
    stages: StageCells
    solver: Solver | None
    is_live: Term
    is_same: Term
    exported: Sequence[SizedStage]
    unit_factor: Formula

    def outcomes(self, x_in: Formula) -> list[Outcome]:
        found = []
        unchanged: Term = x_in.equals(self.stages.design.problem.x_in)
        for i in range(self.stages.block.count):
            row = self.table.row()
            row.put("Method", self.name)
            row.put("Stage", i + 1)
            found.append(self._outcome(row, i, row.put("X in", x_in), unchanged))
            x_in = found[-1].x_out
            unchanged = row.put(
                "Unchanged so far", flag(AND(unchanged, self.stages.same[i].equals(1)))
            ).equals(1)
        return found

    def _outcome(self, row: Row, i: int, x_in: Formula, unchanged_before: Term) -> Outcome:
        stages, asked = self.stages, self.stages.asked[i]
        can_solve: Term = False
        if self.solver:
            can_solve = AND(self.is_live, stages.has_formulas[i].equals(1))
        is_live = row.put("Live", flag(can_solve)).equals(1)
        holds, x_stored, size_stored = self._stored(i, x_in, unchanged_before)
        is_stored = row.put("Stored", IF(is_live, 0, flag(holds)))
        fault = first_of(
            (stages.used[i].equals(0), ""),
            (stages.fault.differs(""), stages.fault),
            (is_stored.equals(1), ""),
            (stages.input_fault[i].differs(""), stages.input_fault[i]),
            (NOT(is_live), STALE),
            (NOT(ISNUMBER(x_in)), "It needs the stage before it."),
            otherwise="",
        )
        fault = row.put("Fault in what is asked", fault)
        solved = _UNSOLVED
        if self.solver:
            inlet = row.put("Solve from", IF(AND(is_live, fault.equals("")), x_in, ""))
            solved = self.solver.solve(row, asked, inlet)
        fault = row.put("Fault", IF(fault.equals(""), solved.fault, fault))

        def result(unused: Term, stored: Term, live: Term) -> Formula:
            return first_of(
                (stages.used[i].equals(0), unused),
                (fault.differs(""), NO_VALUE),
                (is_stored.equals(1), stored),
                otherwise=live,
            )

        x_out = row.put("X out", result(x_in, x_stored, solved.x_out))
        size = row.put("Size", result("", size_stored, IF(ISNUMBER(asked.given), asked.given, solved.size)))
        return Outcome(x_in, x_out, size, is_stored, fault, solved.several_states)

    def _stored(self, i: int, x_in: Formula, unchanged_before: Term) -> tuple[Term, Term, Term]:
        """Whether the exported result of this stage still holds, and its outlet and size."""
        if i >= len(self.exported):
            return False, 0, 0
        stage = self.exported[i]
        same_inlet = IF(ISNUMBER(x_in), OR(unchanged_before, ABS(x_in - stage.x_in) < 1e-12), False)
        holds = AND(self.stages.same[i].equals(1), self.stages.intact.equals(1), self.is_same, same_inlet)
        return holds, stage.x_out, stage.size * self.unit_factor
