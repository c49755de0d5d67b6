"""The hidden sheets, put together: from the input cells to each stage's size, by the chosen method
and by hand.
"""

from dataclasses import dataclass

from levtool.curves.table import RATE
from levtool.formats.helper_sheets import HELPER_MARK
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.writers.workbook.by_points import PointsSolver, rule_points
from levtool.writers.workbook.checks import Checks, write_checks
from levtool.writers.workbook.curve import CurveRows, cubics_through
from levtool.writers.workbook.formulas import IF, ISNUMBER, OR, Cells, Formula, first_of, lift
from levtool.writers.workbook.grid import Grid
from levtool.writers.workbook.inputs import SPARE_ROWS, SPARE_STAGES, Data, Settings, unit_label
from levtool.writers.workbook.liveness import is_stored_whole
from levtool.writers.workbook.method import MethodCells, method_cells
from levtool.writers.workbook.outcomes import Spans, spans_of
from levtool.writers.workbook.pieces import ChosenCurve, Pieces, Scale, StraightCurve
from levtool.writers.workbook.rows import SortedRows, sorted_rows
from levtool.writers.workbook.sequence import NO_VALUE, Outcome, StageSequence
from levtool.writers.workbook.sheets import Block, Book, Column, Listing, Sheet
from levtool.writers.workbook.solver import Rule, Solver
from levtool.writers.workbook.stages import StageCells
from levtool.writers.workbook.steps import Steps
from levtool.writers.workbook.tables import Table
from levtool.writers.workbook.working import Sums, introduce, live_working, stored_working

# Beyond these the formulas would make the workbook slow to write, to open and to edit.
MOST_LIVE_ROWS, MOST_LIVE_STAGES, MOST_STAGES_TIMES_ROWS = 200, 50, 4000
_HELPERS = {
    "Edits": "Compares the inputs with what they were at the export.",
    "Curve": "Sorts and averages the rows of Data, and joins them by each interpolation.",
    "Stages": "Follows each stage of Design, and keeps what it was at the export.",
    "Sequence": "Solves the stages in turn: by the chosen method, and by each hand rule.",
    "Grid": "A fine grid over the curve, with the area up to each point.",
    "ToRows": "A tube's size from its inlet to each row, by a hand rule.",
    "Bisection": "Halves the range that holds the outlet of a stage of given size.",
    "Trials": "Tries outlets for a tube of given size, by a rule on equally spaced points.",
    "Points": "The same rule on the true curve, to correct those trials.",
    "Steps": "Cuts the stages into steps, and weighs them by the rule.",
    "Products": "The arithmetic behind each line of Working.",
    "Lines": "The points that the chart draws.",
}


@dataclass(frozen=True)
class Machinery:
    """What the front sheet shows. `rows` is None for a long table, and `curve` and `sums` when nothing is
    live.

    Attributes:
        by_hand: each stage's outcome by the trapezoid rule and by Simpson's, on straight lines between the
            rows.
        unit: the unit of the sizes as people write it, or "". `unit_after` is " (L)", to follow a title.
    """

    checks: Checks
    method: MethodCells
    rows: SortedRows | None
    curve: ChosenCurve | None
    stages: StageCells
    spans: Spans
    sizes: Column
    sums: Sums | None
    by_hand: dict[str, list[Outcome]]
    unit: Formula
    unit_after: Formula


def helper_sheet(book: Book, name: str, charted: bool = False) -> Sheet:
    """A chart carries a copy of its numbers for previews, which XlsxWriter takes from cells that it wrote."""
    sheet = book.sheet(name) if charted else book.hidden_sheet(name)
    sheet.native.hide()
    sheet.introduce(name, f"{_HELPERS[name]} {HELPER_MARK}")
    sheet.native.set_column(0, 0, 30)
    sheet.native.set_column(1, 1, 14)
    return sheet


def write_machinery(
    working: Sheet, design: Design, settings: Settings, inputs: list[Cells], data: Data
) -> Machinery:
    book = working.book
    edits = Listing(helper_sheet(book, "Edits"), 3)
    method = method_cells(edits, design, settings)
    checks = write_checks(edits, design, settings, data, method)
    typed_unit = settings.cells["unit"] & ""
    unit = edits.add(
        "Unit, shown", IF(typed_unit.equals(""), unit_label(design.basis.table_unit), typed_unit)
    )
    unit_after = edits.add("Unit, after a title", IF(unit.equals(""), "", lift(" (") & unit & ")"))

    rows = solvers = None
    if len(design.problem.table.values) <= MOST_LIVE_ROWS:
        listing = Listing(helper_sheet(book, "Curve"), 3)
        rows = sorted_rows(listing.sheet, design, data, settings, listing)
        if _can_be_live(design):
            solvers = _solvers(listing, rows, design, settings, checks, method)
    chosen = solvers["chosen"] if solvers else None
    curve_fault = chosen.curve.pieces.rows.fault if chosen else ""
    stages = StageCells(helper_sheet(book, "Stages"), design, inputs, settings, checks, method, curve_fault)

    table, x_in = Table(helper_sheet(book, "Sequence")), settings.cells["x_in"]
    is_live, is_same = method.is_live.equals(1), method.is_same.equals(1)
    sequence = StageSequence(
        table, "Chosen", stages, chosen, is_live, is_same, design.stages, method.unit_factor
    )
    spans = spans_of(stages, sequence.outcomes(x_in))
    by_hand = {}
    for rule in ("trapezoid", "simpson"):
        exported = design.by_hand.get(rule, ())
        if exported or (solvers and not design.problem.table.follows_law):
            # The formulas' hand rules join the rows by straight lines, which a law's table does not.
            solver = solvers[rule] if solvers and not design.problem.table.follows_law else None
            sequence = StageSequence(table, rule, stages, solver, True, True, exported, method.unit_factor)
            by_hand[rule] = sequence.outcomes(x_in)

    introduce(working, method)
    sums = None
    if chosen:
        steps = Steps(helper_sheet(book, "Steps"), stages, spans, chosen.curve.pieces, method)
        products = Table(helper_sheet(book, "Products"))
        sums = live_working(working, products, steps, stages, spans, chosen.grid, unit_after)
    else:
        stored_working(working, stages, spans, unit_after)
    curve = chosen.grid.curve if chosen else None
    sizes = _sizes(stages, spans, sums)
    return Machinery(checks, method, rows, curve, stages, spans, sizes, sums, by_hand, unit, unit_after)


def _can_be_live(design: Design) -> bool:
    if is_stored_whole(design):
        return False
    table, stages = design.problem.table, len(design.stages)
    has_room = (stages + SPARE_STAGES) * (len(table.values) + SPARE_ROWS) <= MOST_STAGES_TIMES_ROWS
    has_scale = table.quantity == RATE or design.basis.measure is not TIME
    return stages <= MOST_LIVE_STAGES and has_room and has_scale and len(design.basis.rows.x) > 1


def _solvers(
    listing: Listing,
    rows: SortedRows,
    design: Design,
    settings: Settings,
    checks: Checks,
    method: MethodCells,
) -> dict[str, Solver]:
    """For the chosen method, and for the two hand rules."""
    book = listing.sheet.book
    typed = settings.cells["epsilon"]
    epsilon = listing.add("Epsilon in use", IF(ISNUMBER(typed), IF(typed > -1, typed, 0), 0))
    scale = Scale(checks.scale, epsilon if design.basis.measure is TIME else None)
    on_curve = CurveRows(rows, listing)
    cubics = cubics_through(on_curve, listing)
    block = Block(listing.sheet, 3, rows.block.count + 1, left=rows.block.right + 1)
    pieces = Pieces(block, on_curve, scale, settings.cells["extrapolate"].equals("yes"))
    straight = StraightCurve(pieces, listing, "By hand")
    curve = ChosenCurve(pieces, listing, cubics, method.interp)
    wants_holding_time = "holding_time" in design.detail_units()
    grid = Grid(
        Table(helper_sheet(book, "Grid")), listing, curve, straight, epsilon if wants_holding_time else None
    )

    to_rows, bisections = Table(helper_sheet(book, "ToRows")), Table(helper_sheet(book, "Bisection"))
    trials, points_sheet = Table(helper_sheet(book, "Trials")), helper_sheet(book, "Points")
    points = rule_points(Block(points_sheet, 3, method.most_points), method)
    by_points = PointsSolver(trials, Table(points_sheet, left=3), grid, points, method.most_points)
    chosen = Rule(method.rule.equals("auto"), method.rule.equals("simpson"), method.points > 0)
    return {
        "chosen": Solver(curve, chosen, grid, to_rows, bisections, by_points),
        "trapezoid": Solver(straight, Rule(False, False, False), grid, to_rows, bisections),
        "simpson": Solver(straight, Rule(False, True, False), grid, to_rows, bisections),
    }


def _sizes(stages: StageCells, spans: Spans, sums: Sums | None) -> Column:
    """A size that is neither given nor stored is the sum on the Working sheet."""

    def size(i: int) -> Formula:
        is_known = OR(spans.is_stored[i].equals(1), ISNUMBER(stages.asked[i].given))
        return first_of(
            (stages.used[i].equals(0), ""),
            (spans.fault[i].differs(""), NO_VALUE),
            (is_known, spans.size[i]),
            otherwise=sums.area[i] if sums else NO_VALUE,
        )

    return stages.block.column("Size", size)
