"""The Working sheet: the chosen rule's points, weights and products, as a student would set them out.

A tank has one line. A hand rule has a line for each point. An exact area has a line for each piece of the
curve, with its width for a weight and its mean height. The sizes on Design are the sums of these products.
"""

from dataclasses import dataclass

from levtool.curves.table import RATE, titled
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.writers.workbook.formulas import (
    AND,
    IF,
    INDEX,
    ISNUMBER,
    MATCH,
    OR,
    SUM,
    SUMIF,
    Formula,
    Term,
    first_of,
    lift,
    where_number,
)
from levtool.writers.workbook.grid import Grid
from levtool.writers.workbook.inputs import unit_label
from levtool.writers.workbook.method import MethodCells
from levtool.writers.workbook.outcomes import Spans
from levtool.writers.workbook.sheets import Block, Column, Sheet
from levtool.writers.workbook.stages import StageCells
from levtool.writers.workbook.steps import BY_HAND, EXACT, STORED, TANK, Steps
from levtool.writers.workbook.tables import Row, Table

TOP = 4
_SHOWN = ("Stage", "X", "to X", "Rate", "Height", "Weight", "Product", "Size")


@dataclass(frozen=True)
class Sums:
    """For each stage: its area, and that area with each part divided by 1 + εX."""

    area: Column
    unexpanded: Column


def introduce(sheet: Sheet, method: MethodCells) -> None:
    rule = first_of(
        (method.rule.equals("trapezoid"), "The trapezoid rule"),
        (method.rule.equals("simpson"), "Simpson's rule"),
        otherwise="The exact area, piece by piece: each height is the mean from X to X",
    )
    where = first_of(
        (method.points > 0, lift(" with ") & method.points & " points"),
        (method.rule.differs("auto"), " on the rows"),
        otherwise="",
    )
    sheet.introduce("Working", "A stage's size is the sum of its products, each a height times a weight.")
    sheet.put(2, 0, rule & where & ". A tank has one line, and so has a stored value.", "hint")
    sheet.native.freeze_panes(TOP + 1, 0)
    sheet.native.repeat_rows(TOP)
    sheet.native.set_portrait()


def live_working(
    sheet: Sheet, hidden: Table, steps: Steps, stages: StageCells, spans: Spans, grid: Grid, unit: Formula
) -> Sums:
    """`hidden` gets the arithmetic behind each line. `unit` is the text that follows the titles of sizes."""
    lines_of_step = steps.column(
        "Lines", lambda i: IF(steps.kind[i].equals(BY_HAND), steps.opens[i] + steps.alone[i] + 1, 1), 0
    )
    first = steps.block.column("First line")
    first.fill(lambda i: first[i - 1] + lines_of_step[i - 1] if i else 1)
    total = stages.listing.add("Lines in all", SUM(lines_of_step.all))
    on_rows = 2 * (grid.curve.pieces.block.count + stages.block.count)
    room = max(steps.block.count, on_rows) + stages.block.count
    # The lines of an exact area are few, so only that many have the formulas for one.
    most_exact = grid.curve.pieces.block.count + stages.block.count

    lines = []
    for i in range(room):
        line = hidden.row()
        step = line.put("Step", IF(total > i, MATCH(i + 1, first.all, 1), ""))
        line.put("Line of the step", where_number(step, i + 2 - INDEX(first.all, step)))
        _place(line, steps, spans)
        _measure(line, steps, spans, grid, may_be_exact=i < most_exact)
        lines.append(line)
    stage_numbers = hidden.cells("Stage", lines)

    def summed(title: str, of: str) -> Column:
        return stages.block.column(title, lambda i: SUMIF(stage_numbers, i + 1, hidden.cells(of, lines)))

    sums = Sums(summed("Area", "Product"), summed("Area, unexpanded", "Product, unexpanded"))
    _show(sheet, stages.design, lines, sums, grid, unit)
    sheet.native.print_area(0, 0, TOP + min(int(total.value) + 30, room), len(_SHOWN) - 1)
    return sums


def _place(line: Row, steps: Steps, spans: Spans) -> None:
    """The line's stage, its X and its weight."""
    step, place = line["Step"], line["Line of the step"]

    def of_step(column: Column) -> Formula:
        return INDEX(column.all, step)

    stage = line.put("Stage", where_number(step, of_step(steps.stage)))
    kind = line.put("What it is", IF(ISNUMBER(step), of_step(steps.kind), 0))
    left, right, width = of_step(steps.left), of_step(steps.right), of_step(steps.width)
    at_left, at_right = place <= of_step(steps.opens), place > of_step(steps.opens) + of_step(steps.alone)
    by_hand = first_of((at_left, left), (at_right, right), otherwise=left + width / 2)
    x = first_of((kind.equals(TANK), right), (kind.equals(BY_HAND), by_hand), otherwise=left)
    line.put("X", where_number(step, x))
    line.put("to X", IF(OR(kind.equals(STORED), kind.equals(EXACT)), right, ""))
    hand_weight = first_of(
        (at_left, of_step(steps.at_left)), (at_right, of_step(steps.at_right)), otherwise=width * 2 / 3
    )
    passes = INDEX(spans.recycle.all, stage) + 1
    weight = first_of(
        (kind < EXACT, width), (kind.equals(EXACT), width * passes), otherwise=hand_weight * passes
    )
    line.put("Weight", where_number(step, weight))


def _measure(line: Row, steps: Steps, spans: Spans, grid: Grid, may_be_exact: bool) -> None:
    """The line's height and product."""
    kind, x, x_end, weight = line["What it is"], line["X"], line["to X"], line["Weight"]
    point = line.put("Point", IF(ISNUMBER(x_end), "", x))
    at_point = grid.curve.height(line, "the point", point)
    mean: Term = ""
    unexpanded_mean: Term = ""
    if may_be_exact:
        start = line.put("Exact from", IF(kind.equals(EXACT), x, ""))
        before, unexpanded_before = grid.area_to(line, "its start", start)
        after, unexpanded_after = grid.area_to(
            line, "its end", line.put("Exact to", where_number(start, x_end))
        )
        mean = where_number(start, (after - before) / (x_end - x))
        unexpanded_mean = where_number(start, (unexpanded_after - unexpanded_before) / (x_end - x))
    stored = INDEX(spans.size.all, line["Stage"]) / weight
    height = line.put(
        "Height", first_of((kind.equals(STORED), stored), (kind.equals(EXACT), mean), otherwise=at_point)
    )
    product = line.put("Product", where_number(height, height * weight))
    unexpanded: Term = product
    if grid.epsilon:
        unexpanded = IF(kind.equals(EXACT), unexpanded_mean * weight, product / (1 + grid.epsilon * x))
    line.put("Product, unexpanded", where_number(product, unexpanded))


def _show(sheet: Sheet, design: Design, lines: list[Row], sums: Sums, grid: Grid, unit: Formula) -> None:
    block = _framed(sheet, design, len(lines), unit)

    def size(i: int) -> Formula:
        stage = lines[i]["Stage"]
        is_last = lines[i + 1]["Stage"].differs(stage) if i + 1 < len(lines) else True
        return IF(AND(ISNUMBER(stage), is_last), INDEX(sums.area.all, stage), "")

    def rate(i: int) -> Formula:
        x = lines[i]["Point"]
        return where_number(x, grid.curve.pieces.scale.rate(x, lines[i]["Height"]))

    for title, column in block.items():
        if title == "Size":
            column.fill(size)
        elif title == "Rate":
            column.fill(rate)
        else:
            column.fill(lambda i, title=title: lines[i][title])  # type: ignore[misc]


def stored_working(sheet: Sheet, stages: StageCells, spans: Spans, unit: Formula) -> None:
    """For a design without formulas: a line for each stage, while its stored value holds."""
    design = stages.design
    columns = _framed(sheet, design, len(design.stages), unit)
    for i in range(len(design.stages)):
        width = spans.x_out[i] - spans.x_in[i]
        line: dict[str, Term] = {
            "Stage": i + 1,
            "X": spans.x_in[i],
            "to X": spans.x_out[i],
            "Height": spans.size[i] / width,
            "Weight": width,
        }
        for title, content in (line | {"Product": spans.size[i], "Size": spans.size[i]}).items():
            columns[title][i] = IF(spans.converts[i].equals(1), content, "")


def _framed(sheet: Sheet, design: Design, count: int, unit: Formula) -> dict[str, Column]:
    """The empty columns of the sheet, by their names in _SHOWN."""
    table = design.problem.table
    height = "Cₐ₀ / [(−rₐ)(1 + εX)]" if design.basis.measure is TIME else "Fₐ₀ / (−rₐ)"
    rate = titled("Rate, −rₐ", table.rate_unit and unit_label(table.rate_unit.whole))
    titles: dict[str, Term] = {
        "Rate": rate if table.quantity == RATE else "1 / the table's value",
        "Height": lift(f"Height, {height}") & unit,
        "Product": lift("Product") & unit,
        "Size": lift(design.basis.measure.name) & unit,
    }
    styles = {"Stage": "centre", "X": "conversion", "to X": "conversion", "Size": "size strong"}
    block = Block(sheet, TOP, count)
    columns = {}
    for place, name in enumerate(_SHOWN):
        columns[name] = block.column(
            name, style=styles.get(name, "figures"), width=8 if name == "Stage" else 15
        )
        sheet.put(TOP, place, titles.get(name, name), "header")
    sheet.native.set_row(TOP, 48)
    return columns
