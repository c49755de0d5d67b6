"""Each stage in formulas: whether it is live, still as exported, or at fault, and its interval of X."""

from collections.abc import Callable

from levtool.curves import X_TOLERANCE
from levtool.curves.table_curve import NEAR_INLET
from levtool.formats import workbook as layout
from levtool.reactors.design import Design
from levtool.reactors.models import MODELS, SYNONYMS
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import BRANCHES
from levtool.writers.workbook.checks import STALE, Checks
from levtool.writers.workbook.curve import LiveCurve
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    COUNTA,
    EXACT,
    IF,
    INDEX,
    ISNUMBER,
    LEFT,
    LOWER,
    MAX,
    NOT,
    OR,
    ROWS,
    SUM,
    TRIM,
    Cells,
    Formula,
    Term,
    first_of,
)
from levtool.writers.workbook.inputs import SPARE_STAGES, Settings, flow_kinds
from levtool.writers.workbook.sheets import Block, Column, Listing, Sheet

NONE = "-"  # stands for an empty input
NO_VALUE = "n/a"
_ROOM = 2  # for stages inserted on top of the spare ones


def is_explicit(stage: SizedStage) -> bool:
    """Whether the stage's size follows from its conversions without solving for anything."""
    return not stage.by_size and stage.asked.n == 1 and stage.asked.recycle != "best"


class StageCells:
    """A row for each stage row of Design. `curve` is None when nothing in the workbook can be live."""

    def __init__(
        self,
        sheet: Sheet,
        design: Design,
        inputs: list[Cells],
        settings: Settings,
        checks: Checks,
        curve: LiveCurve | None,
    ) -> None:
        self._design, self._settings, self._curve = design, settings, curve
        self.block = block = Block(sheet, 3, len(design.stages) + SPARE_STAGES + _ROOM, left=3)
        self.listing = Listing(sheet, 3)
        block.column("Stage", lambda i: i + 1, width=7)
        titles = (layout.REACTOR, layout.TARGET, layout.GIVEN, layout.OPTIONS, layout.RECYCLE)
        typed = [
            block.column(f"{title} now", _copy(cells, title == layout.REACTOR))
            for title, cells in zip(titles, inputs, strict=False)
        ]
        self.kind, self._target, self._given, self._options = typed[:4]
        self._recycle = typed[4] if len(typed) > 4 else block.column("No recycle", lambda _: NONE)
        before = [
            block.column(f"{title} then", _values(now)) for title, now in zip(titles, typed, strict=False)
        ]
        self.same_options = block.column(
            "Same options", lambda i: IF(EXACT(self._options[i], before[3][i]), 1, 0)
        )
        self.same = block.column(
            "Same",
            lambda i: IF(
                AND(
                    *(
                        EXACT(now[i], then[i]) if k in (0, 3) else now[i].equals(then[i])
                        for k, (now, then) in enumerate(zip(typed, before, strict=True))
                    )
                ),
                1,
                0,
            ),
        )
        self.used = block.column(
            "In use", lambda i: IF(AND(*(now[i].equals(NONE) for now in typed[:4])), 0, 1)
        )
        continued = block.column(
            "Goes on", lambda i: IF(LEFT(self.kind[i], 1).equals(layout.CONTINUED), 1, 0)
        )
        tanks = [name for name in [*MODELS, *SYNONYMS] if MODELS[SYNONYMS.get(name, name)].well_mixed]
        self.tank = block.column(
            "Tank",
            lambda i: IF(OR(continued[i].equals(1), *(self.kind[i].equals(name) for name in tanks)), 1, 0),
        )
        self._static = self.exported(
            "Not live", lambda stage: int(curve is None or not is_explicit(stage)), 0
        )
        too_many = COUNTA(inputs[0]) - 1 > SUM(self.used.all)
        rows_fault = curve.fault if curve else ""
        self.fault = self.listing.add(
            "Fault in all stages",
            first_of((checks.fault.differs(""), checks.fault), (too_many, STALE), otherwise=rows_fault),
        )
        self._intact = self.listing.add(
            "Stored values hold",
            IF(AND(checks.same_curve.equals(1), SUM(continued.all).equals(SUM(continued.all).value)), 1, 0),
        )
        unedited = AND(
            self._intact.equals(1),
            self.fault.equals(""),
            checks.same_errors.equals(1),
            SUM(self.same.all).equals(block.count),
            settings.cells["x_in"].equals(design.problem.x_in),
        )
        self.pristine = self.listing.add("Nothing edited", IF(unedited, 1, 0))
        self._follow()

    def exported(
        self, title: str, value: Callable[[SizedStage], Term | None], otherwise: Term = NONE
    ) -> Column:
        """A column of plain values from the design as it was exported."""
        stages = self._design.stages
        return self.block.column(
            title,
            lambda i: otherwise if i >= len(stages) or (own := value(stages[i])) is None else own,
            "grey",
        )

    def _follow(self) -> None:
        """Each stage starts where the one before it ends, so these columns are written row by row."""
        block, kind, target, recycle = self.block, self.kind, self._target, self._recycle
        inlet, outlet = (
            self.exported("X in then", lambda stage: stage.x_in, 0),
            self.exported("X out then", lambda stage: stage.x_out, 0),
        )
        ratio = self.exported("R then", lambda stage: stage.recycle, 0)
        titles = ("X in", "Live", "Stored", "R", "X sought", "Curve from", "Fault", "X out")
        self.a, self.live, self.stored, self.ratio, self.b, self.start, self.faults, self.out = map(
            block.column, titles
        )
        ends = self._ends()
        for i in range(block.count):
            self.a[i] = self.out[i - 1] if i else self._settings.cells["x_in"]
            a = self.a[i]
            plain = OR(
                self._options[i].equals(NONE), AND(self._static[i].equals(0), self.same_options[i].equals(1))
            )
            explicit = AND(
                ISNUMBER(target[i]),
                self._given[i].equals(NONE),
                plain,
                OR(recycle[i].equals(NONE), ISNUMBER(recycle[i])),
            )
            self.live[i] = IF(explicit, 1, 0) if self._curve else 0
            holds = AND(
                self._static[i].equals(1),
                self.same[i].equals(1),
                self._intact.equals(1),
                ABS(a - inlet[i]) < 1e-12,
            )
            self.stored[i] = IF(ISNUMBER(a), IF(holds, 1, 0), 0)
            self.ratio[i] = IF(ISNUMBER(recycle[i]), MAX(recycle[i], 0), ratio[i] * self.stored[i])
            self.b[i] = first_of(
                (self.stored[i].equals(1), outlet[i]), (self.live[i].equals(1), target[i]), otherwise=NONE
            )
            b, r = self.b[i], self.ratio[i]
            self.start[i] = IF(
                AND(ISNUMBER(a), ISNUMBER(b)),
                IF(self.tank[i].equals(1), b, IF(r > 0, b - (b - a) / (r + 1), a)),
                0,
            )
            known = OR(
                *(
                    kind[i].equals(name)
                    for name in [*flow_kinds(self._design), *SYNONYMS]
                    if SYNONYMS.get(name, name) in flow_kinds(self._design)
                )
            )
            self.faults[i] = first_of(
                (self.used[i].equals(0), ""),
                (self.fault.differs(""), self.fault),
                (self.stored[i].equals(1), ""),
                (
                    AND(target[i].equals(NONE), self._given[i].equals(NONE), self._static[i].equals(0)),
                    "Fill in its Target X.",
                ),
                (self.live[i].equals(0), STALE),
                (
                    OR(NOT(known), AND(self.tank[i].equals(1), r > 0), recycle[i] < 0),
                    "Check the reactor and its recycle.",
                ),
                (NOT(ISNUMBER(a)), "It needs the stage before it."),
                (b < a - X_TOLERANCE, "The target is below the inlet's X."),
                (b - a <= X_TOLERANCE, ""),
                *self._off_the_curve(self.start[i], b, ends),
                otherwise="",
            )
            self.out[i] = first_of(
                (self.used[i].equals(0), a), (self.faults[i].equals(""), b), otherwise=NO_VALUE
            )
        self.drawn = block.column(
            "Has an area",
            lambda i: IF(
                AND(self.used[i].equals(1), self.faults[i].equals("")),
                IF(self.b[i] - self.a[i] > X_TOLERANCE, 1, 0),
                0,
            ),
        )
        self.worked = block.column("Has working", lambda i: IF(kind[i].equals(BRANCHES), 0, self.drawn[i]))
        self.beyond = block.column(
            "Extrapolated",
            lambda i: (
                IF(
                    AND(
                        self.drawn[i].equals(1),
                        OR(self.start[i] < ends[0] - X_TOLERANCE, self.b[i] > ends[1] + X_TOLERANCE),
                    ),
                    1,
                    0,
                )
                if ends
                else 0
            ),
        )

    def _ends(self) -> tuple[Formula, ...]:
        """The table's first and last X, and the lowest and highest that may be used."""
        if self._curve is None:
            return ()
        rows, add = self._curve.rows, self.listing.add
        first, last = add("First X", rows.x[0]), add("Last X", INDEX(rows.x.all, MAX(rows.count, 1)))
        allowed = self._settings.cells["extrapolate"].equals("yes")
        return (
            first,
            last,
            add("Lowest usable X", IF(OR(allowed, first <= NEAR_INLET + X_TOLERANCE), 0, first)),
            add("Highest usable X", IF(allowed, 1, last)),
        )

    def _off_the_curve(
        self, start: Formula, b: Formula, ends: tuple[Formula, ...]
    ) -> list[tuple[Term, Term]]:
        if self._curve is None:
            return []
        curve = self._curve
        return [
            (OR(b > ends[3] + X_TOLERANCE, start < ends[2] - X_TOLERANCE), "The stage is outside the table."),
            (
                OR(b > curve.pole - X_TOLERANCE / 2, start < curve.seed + X_TOLERANCE / 2),
                "The rate is zero there: no size is enough.",
            ),
        ]


def _values(column: Column) -> Callable[[int], Term]:
    return lambda i: column[i].value


def _copy(cells: Cells, lower: bool) -> Callable[[int], Formula]:
    def copy(i: int) -> Formula:
        cell = INDEX(cells, i + 2)
        text = IF(TRIM(cell).equals(""), NONE, LOWER(TRIM(cell)) if lower else cell)
        return IF(ROWS(cells) <= i + 2, NONE, text)

    return copy
