"""Each stage's input cells: what it asks for, whether formulas can follow that, and whether it is
as exported.
"""

from collections.abc import Callable

from levtool.formats import workbook as layout
from levtool.reactors.design import Design
from levtool.reactors.models import MODELS, SYNONYMS
from levtool.reactors.sized import SizedStage
from levtool.writers.workbook.checks import STALE, Checks
from levtool.writers.workbook.formulas import (
    AND,
    COUNTA,
    EXACT,
    IF,
    INDEX,
    ISNUMBER,
    LEFT,
    LOWER,
    NOT,
    OR,
    ROWS,
    SUBSTITUTE,
    SUM,
    TRIM,
    Cells,
    Formula,
    Term,
    first_of,
    flag,
)
from levtool.writers.workbook.inputs import SPARE_STAGES, Settings, flow_kinds
from levtool.writers.workbook.liveness import is_stored_whole
from levtool.writers.workbook.method import MethodCells
from levtool.writers.workbook.moves import MOVED
from levtool.writers.workbook.sheets import Block, Column, Listing, Sheet
from levtool.writers.workbook.solver import Asked

NONE = "-"  # stands for an empty input
# The kinds whose design equations the workbook restates. Any other is exported as a stored value.
WITH_FORMULAS = ("cstr", "pfr", "pbr", "batch")
_INPUTS = (layout.REACTOR, layout.TARGET, layout.GIVEN, layout.OPTIONS, layout.RECYCLE)
_WORDS = (layout.REACTOR, layout.OPTIONS)


class StageCells:
    """A row for each stage row of Design. A column that answers a question holds 1 or 0.

    Attributes:
        kind, tank, used: its kind in small letters; is it a stirred tank; has the row anything in it.
        by_size: is it given by its size, and not by a target.
        has_formulas: can formulas size what it asks for.
        same, same_options: are all its inputs, or its options, as exported.
        units: how many equal units share its feed.
        input_fault: what is wrong with its inputs, or "".
        fault: one cell: why no stage can be sized, or "".
        intact: one cell: are the feed, the rows and the number of equal tanks as exported.
        pristine: one cell: is nothing edited, apart from the unit.
    """

    def __init__(
        self,
        sheet: Sheet,
        design: Design,
        inputs: list[Cells],
        settings: Settings,
        checks: Checks,
        method: MethodCells,
        curve_fault: Term,
    ) -> None:
        self.design, self._unit_factor = design, method.unit_factor
        self.block = block = Block(sheet, 3, len(design.stages) + SPARE_STAGES, left=3)
        self.listing = listing = Listing(sheet, 3)
        block.column("Stage", lambda i: i + 1, width=7)
        self._now = {title: self._copy(title, cells) for title, cells in zip(_INPUTS, inputs, strict=False)}
        self._then = {title: self._values_of(title, now) for title, now in self._now.items()}
        self._recycle = self._now.get(layout.RECYCLE) or block.column("No recycle", lambda _: NONE)
        self.kind, self._target, self._given, self._options = (self._now[title] for title in _INPUTS[:4])
        self.same_options = block.column("Same options", lambda i: flag(self._is_same(layout.OPTIONS, i)))
        self.same = block.column(
            "Same", lambda i: flag(AND(*(self._is_same(title, i) for title in self._now)))
        )
        self.used = block.column(
            "In use", lambda i: flag(OR(*(self._now[title][i].differs(NONE) for title in _INPUTS[:4])))
        )
        goes_on = block.column("Goes on", lambda i: flag(LEFT(self.kind[i], 1).equals(layout.CONTINUED)))
        self.tank = block.column(
            "Tank", lambda i: flag(OR(goes_on[i].equals(1), self._is_one_of(i, ["cstr"])))
        )
        self.by_size = block.column("Given by size")
        for i in range(block.count):
            as_before = self.by_size[i - 1] if i else 0
            self.by_size[i] = IF(goes_on[i].equals(1), as_before, flag(self._target[i].equals(NONE)))
        self._follow_options()
        self.input_fault = block.column("Fault in its inputs", lambda i: self._input_fault(i, goes_on[i]))

        too_many = COUNTA(inputs[0]) - 1 > SUM(self.used.all)
        has_both = block.column(
            "Target and size",
            lambda i: flag(AND(self._target[i].differs(NONE), self._given[i].differs(NONE))),
        )
        finds_feed = AND(TRIM(settings.cells["fa0"]).equals(""), SUM(has_both.all) > 0)
        fault = first_of(
            (checks.fault.equals(MOVED), MOVED),
            (finds_feed, STALE),
            (checks.fault.differs(""), checks.fault),
            (too_many, STALE),
            otherwise=curve_fault,
        )
        self.fault = listing.add("Fault in all stages", fault)
        same_tanks = SUM(goes_on.all).equals(SUM(goes_on.all).value)
        intact = AND(checks.same_curve.equals(1), same_tanks)
        if is_stored_whole(design):
            same_inlet = settings.cells["x_in"].equals(design.problem.x_in)
            intact = AND(intact, same_inlet, SUM(self.same.all).equals(block.count))
        self.intact = listing.add("Stored values hold", flag(intact))
        unedited = AND(
            self.intact.equals(1),
            self.fault.equals(""),
            method.is_same.equals(1),
            checks.same_errors.equals(1),
            SUM(self.same.all).equals(block.count),
            settings.cells["x_in"].equals(design.problem.x_in),
        )
        self.pristine = listing.add("Nothing edited", flag(unedited))
        self.asked = self._asked()

    def exported(
        self, title: str, value: Callable[[SizedStage], Term | None], otherwise: Term = NONE
    ) -> Column:
        """A column of plain values from the design as it was exported."""
        values = [value(stage) for stage in self.design.stages]
        values += [None] * SPARE_STAGES
        return self.block.column(title, lambda i: otherwise if values[i] is None else values[i])

    def _copy(self, title: str, cells: Cells) -> Column:
        """`cells` start at the header, so that they survive an inserted row."""

        def copy(i: int) -> Formula:
            cell = INDEX(cells, i + 2)
            content = LOWER(TRIM(cell)) if title == layout.REACTOR else cell
            return first_of((ROWS(cells) <= i + 2, NONE), (TRIM(cell).equals(""), NONE), otherwise=content)

        return self.block.column(f"{title} now", copy)

    def _values_of(self, title: str, now: Column) -> Column:
        return self.block.column(f"{title} then", lambda i: now[i].value)

    def _is_same(self, title: str, i: int) -> Formula:
        now, then = self._now[title][i], self._then[title][i]
        return EXACT(now, then) if title in _WORDS else now.equals(then)

    def _is_one_of(self, i: int, kinds: list[str]) -> Formula:
        names = [name for name in [*MODELS, *SYNONYMS] if SYNONYMS.get(name, name) in kinds]
        return OR(*(self.kind[i].equals(name) for name in names))

    def _follow_options(self) -> None:
        """Formulas follow a typed state=, and the exported options while those are left as they were."""
        block = self.block
        typed = block.column("Options, bare", lambda i: SUBSTITUTE(LOWER(self._options[i]), " ", ""))
        was_single = self.exported("Was one reactor", lambda stage: int(stage.asked.n == 1), 0)
        had_tubes = self.exported("Had tubes", lambda stage: int(stage.asked.length is not None), 0)
        was_low = self.exported("Was low", lambda stage: int(stage.asked.state == "low"), 0)
        units_then = self.exported("Units then", lambda stage: stage.asked.parallel, 1)

        def has_formulas(i: int) -> Formula:
            kept = AND(
                self.same_options[i].equals(1), was_single[i].equals(1), had_tubes[i] * self.tank[i] < 1
            )
            typed_state = OR(typed[i].equals("state=low"), typed[i].equals("state=high"))
            options = OR(typed[i].equals(NONE), kept, AND(typed_state, self.kind[i].differs("batch")))
            ratio = self._recycle[i]
            recycle = OR(
                ratio.equals(NONE), ratio.equals(0), AND(ISNUMBER(ratio), self._given[i].equals(NONE))
            )
            numbers = OR(ISNUMBER(self._target[i]), ISNUMBER(self._given[i]))
            return flag(AND(self._is_one_of(i, list(WITH_FORMULAS)), options, recycle, numbers))

        self.has_formulas = block.column("Has formulas", has_formulas)
        self.units = block.column("Units", lambda i: IF(self.same_options[i].equals(1), units_then[i], 1))
        self._wants_low = block.column(
            "Lowest state",
            lambda i: IF(self.same_options[i].equals(1), was_low[i], flag(typed[i].equals("state=low"))),
        )

    def _input_fault(self, i: int, goes_on: Formula) -> Term:
        if is_stored_whole(self.design):
            return ""  # any edit makes it stale, and levtool then judges it
        target, given, ratio = self._target[i], self._given[i], self._recycle[i]
        has_target, has_size = target.differs(NONE), given.differs(NONE)
        misplaced_recycle = AND(ISNUMBER(ratio), OR(self.tank[i].equals(1), ratio < 0))
        return first_of(
            (OR(goes_on.equals(1), self.kind[i].equals("parallel")), ""),
            (AND(has_target, has_size), "Clear its Target X or its Given size."),
            (NOT(OR(has_target, has_size)), "Fill in its Target X or its Given size."),
            (AND(ISNUMBER(given), given <= 0), "A size is a number above zero."),
            (
                OR(NOT(self._is_one_of(i, flow_kinds(self.design))), misplaced_recycle),
                "Check the reactor and its recycle.",
            ),
            otherwise="",
        )

    def _asked(self) -> list[Asked]:
        """A given size is typed for one unit, in the exported unit of size."""
        column = self.block.column
        target = column("Target", lambda i: IF(ISNUMBER(self._target[i]), self._target[i], ""))
        given = column(
            "Whole size",
            lambda i: IF(ISNUMBER(self._given[i]), self._given[i] * self.units[i] * self._unit_factor, ""),
        )
        ratio = column("R", lambda i: IF(ISNUMBER(self._recycle[i]), self._recycle[i], 0))
        return [
            Asked(self.tank[i], self._wants_low[i], target[i], given[i], ratio[i])
            for i in range(self.block.count)
        ]
