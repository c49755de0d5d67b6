"""The Working sheet: every point, weight and product behind the sizes.

The stages are cut into steps, and the steps into points. Each is one continuous list, long enough for any
target, so that moving a boundary across a row only moves the lines along.
"""

from collections.abc import Callable
from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.quadrature import gauss
from levtool.curves.table import RATE, titled
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.writers.workbook.curve import LiveCurve
from levtool.writers.workbook.formulas import (
    ABS,
    EXP,
    IF,
    INDEX,
    ISNUMBER,
    LN,
    MATCH,
    MAX,
    MOD,
    SUM,
    SUMIF,
    Formula,
    Term,
    first_of,
)
from levtool.writers.workbook.sheets import Block, Column, Sheet
from levtool.writers.workbook.stages import StageCells

_GAUSS = 12
TOP = 4
Content = Callable[[int], Term]
Point = tuple[Formula, Callable[[Formula], Formula]]  # its X, and its weight given the cell of that X
# A step's number of points, the most that it can have, and the point at a place in a step.
Rule = tuple[Content, int, Callable[[Formula, Formula], Point]]


@dataclass(frozen=True)
class Heights:
    """Turns rates into heights of the curve."""

    design: Design
    scale: Formula
    epsilon: Formula

    def of(self, x: Formula, rate: Formula) -> Formula:
        height = (
            self.scale / rate / (1 + self.epsilon * x)
            if self.design.basis.measure is TIME
            else self.scale / rate
        )
        return IF(ISNUMBER(rate), IF(rate > 0, height, ""), "")

    @property
    def title(self) -> str:
        name = "C_A0/((-rA)(1 + eps X))" if self.design.basis.measure is TIME else "F_A0/(-rA)"
        return titled(name, self.design.unit)


@dataclass(frozen=True)
class Sums:
    """For each stage: its area, that area with each part divided by (1 + εX), and how many points failed."""

    area: Column
    unexpanded: Column | None
    failed: Column


class _Steps:
    """A row for each step: from a stage's end or a row to the next. A tank is one step."""

    def __init__(self, sheet: Sheet, design: Design, stages: StageCells, curve: LiveCurve) -> None:
        knots, points = curve.rows.x, design.method.points
        add = stages.block.column

        def rows_below(x: Formula) -> Formula:
            return IF(x < knots[0], 0, MATCH(x, knots.all, 1))

        below = add(
            "Rows below it",
            lambda i: IF(stages.worked[i].equals(1), rows_below(stages.start[i] + X_TOLERANCE), 0),
        )
        count = add(
            "Steps",
            lambda i: first_of(
                (stages.worked[i].equals(0), 0),
                (stages.tank[i].equals(1), 1),
                otherwise=points - 1
                if points
                else MAX(rows_below(stages.b[i] - X_TOLERANCE) - below[i], 0) + 1,
            ),
        )
        first = add("First step")
        first.fill(lambda i: first[i - 1] + count[i - 1] if i else 1)
        # A stage without steps shares its first with the next, and programs differ on a lookup among equals.
        keys = add("Key", lambda i: first[i] + i / 1000)
        total = stages.listing.add("Steps in all", SUM(count.all))

        rows = stages.block.count * (points - 1) if points else curve.rows.block.count + stages.block.count
        self.block = block = Block(sheet, 3, rows)
        self.stage = stage = block.column(
            "Stage", lambda i: IF(total > i, MATCH(i + 1.5, keys.all, 1), 0), "zero"
        )

        def own(column: Column, i: int) -> Formula:
            return INDEX(column.all, stage[i])

        self.place = place = self.column("Step of the stage", lambda i: i + 2 - own(first, i))
        self.tank = self.column("Tank", lambda i: own(stages.tank, i))
        self.factor = self.column("R + 1", lambda i: own(stages.ratio, i) + 1)

        def end(i: int) -> Formula:
            start, b = own(stages.start, i), own(stages.b, i)
            inner = (
                start + (b - start) * place[i] / (points - 1)
                if points
                else INDEX(knots.all, own(below, i) + place[i])
            )
            return IF(place[i].equals(own(count, i)), b, inner)

        self.left, self.right = block.column("From X"), self.column("To X", end)
        self.left.fill(
            lambda i: IF(
                stage[i] > 0,
                first_of(
                    (self.tank[i].equals(1), own(stages.a, i)),
                    (place[i].equals(1), own(stages.start, i)),
                    otherwise=self.right[max(i - 1, 0)],
                ),
                "",
            )
        )
        self.width = self.column("Width", lambda i: self.right[i] - self.left[i])

    def column(self, title: str, content: Content, otherwise: Term = "") -> Column:
        return self.block.column(title, lambda i: IF(self.stage[i] > 0, content(i), otherwise))


def live_working(
    sheet: Sheet, steps_sheet: Sheet, stages: StageCells, curve: LiveCurve, heights: Heights
) -> Sums:
    design = heights.design
    steps = _Steps(steps_sheet, design, stages, curve)
    rule = _by_hand if design.method.by_hand else _by_gauss
    count, most, point = rule(steps, design, curve)
    counts = steps.column("Points", lambda i: IF(steps.tank[i].equals(1), 1, count(i)), 0)
    first = steps.block.column("First point")
    first.fill(lambda i: first[i - 1] + counts[i - 1] if i else 1)
    total = stages.listing.add("Points in all", SUM(counts.all))

    block = Block(sheet, TOP, most * steps.block.count + stages.block.count * design.method.by_hand)
    table = design.problem.table
    stage, x, rate, y, weight, product = (
        block.column(title, style="left" if title == "Stage" else "fine", width=width + 3)
        for title, width in (
            ("Stage", 8),
            ("X", 14),
            (titled("Rate -rA", table.unit) if table.quantity == RATE else "1 / the table's value", 16),
            (heights.title, 16),
            ("Weight", 14),
            (titled("Product", design.unit), 16),
        )
    )
    step = block.column("Step", lambda i: IF(total > i, MATCH(i + 1, first.all, 1), ""), "grey", 8)
    place = block.column(
        "Point of the step", lambda i: IF(total > i, i + 2 - INDEX(first.all, step[i]), ""), "grey", 9
    )
    stage.fill(lambda i: IF(total > i, INDEX(steps.stage.all, step[i]), ""))
    for i in range(block.count):
        at, share = point(step[i], place[i])
        tank = INDEX(steps.tank.all, step[i]).equals(1)
        x[i] = IF(total > i, IF(tank, INDEX(steps.right.all, step[i]), at), "")
        weight[i] = IF(
            total > i,
            IF(tank, INDEX(steps.width.all, step[i]), share(x[i]) * INDEX(steps.factor.all, step[i])),
            "",
        )
    curve.rates(block, x, rate)
    y.fill(lambda i: heights.of(x[i], rate[i]))
    product.fill(lambda i: IF(ISNUMBER(y[i]), y[i] * weight[i], ""))
    failed = block.column("No height", lambda i: IF(total > i, IF(ISNUMBER(y[i]), 0, 1), ""), "grey", 8)
    sheet.native.print_area(0, 0, TOP + int(total.value) + _GAUSS + 6, 5)

    def summed(title: str, column: Column) -> Column:
        return stages.block.column(title, lambda i: SUMIF(stage.all, i + 1, column.all))

    unexpanded = None
    if "holding_time" in design.detail_units():
        parts = block.column(
            "Product / (1 + eps X)",
            lambda i: IF(ISNUMBER(y[i]), product[i] / (1 + heights.epsilon * x[i]), ""),
            "grey",
        )
        unexpanded = summed("Area, unexpanded", parts)
    return Sums(summed("Area", product), unexpanded, summed("Points that failed", failed))


def _by_gauss(steps: _Steps, design: Design, curve: LiveCurve) -> Rule:
    """Gauss points, even in w = ln((X - start)/(end - X)), so that they crowd where the rate dies away."""
    seed = curve.seed
    end = steps.column(
        "End", lambda i: IF(steps.right[i] > curve.last + X_TOLERANCE / 2, curve.pole, curve.focus)
    )

    def w(i: int, x: Column) -> Formula:
        return LN((x[i] - seed) / (end[i] - x[i]))

    low = steps.column("From w", lambda i: IF(steps.tank[i].equals(1), 0, w(i, steps.left)))
    span = steps.column("Width in w", lambda i: IF(steps.tank[i].equals(1), 0, w(i, steps.right) - low[i]))
    table = Block(steps.block.sheet, 3, _GAUSS, left=steps.block.right + 3)
    nodes, weights = (
        table.column(title, values.tolist().__getitem__)
        for title, values in zip(("Gauss point", "Gauss weight"), gauss(_GAUSS), strict=True)
    )

    def point(step: Formula, place: Formula) -> Point:
        width, pole = INDEX(span.all, step), INDEX(end.all, step)
        x = pole - (pole - seed) / (1 + EXP(INDEX(low.all, step) + width * INDEX(nodes.all, place)))
        return x, lambda at: width * INDEX(weights.all, place) * (at - seed) * (pole - at) / (pole - seed)

    return lambda _: _GAUSS, _GAUSS, point


def _by_hand(steps: _Steps, design: Design, curve: LiveCurve) -> Rule:
    """Each step gives a share of its width to the point on its left and on its right, as in `quadrature`."""
    last = steps.block.count - 1
    lone: Column | None = None
    if design.method.rule == "simpson":
        place = steps.block.column("Place in its run")
        place.fill(
            lambda i: (
                IF(
                    steps.stage[i] > 0,
                    IF(
                        steps.place[i] > 1,
                        IF(ABS(steps.width[i] - steps.width[i - 1]) > X_TOLERANCE, 0, place[i - 1] + 1),
                        0,
                    ),
                    0,
                )
                if i
                else 0
            )
        )
        length = steps.block.column("Steps in the run")
        for i in reversed(range(last + 1)):
            length[i] = IF(place[i + 1] > 0, length[i + 1], place[i] + 1) if i < last else place[i] + 1
        to_go = steps.column(
            "Left of an odd run", lambda i: IF(MOD(length[i], 2).equals(1), length[i] - place[i], 0)
        )
        lone = steps.column("Alone", lambda i: IF(length[i].equals(1), 1, 0), 0)

        def shares(i: int, *weights: float) -> Formula:
            tests = [
                length[i].equals(1),
                *(to_go[i].equals(k) for k in (3, 2, 1)),
                MOD(place[i], 2).equals(0),
            ]
            return first_of(*zip(tests, weights, strict=False), otherwise=weights[-1]) * steps.width[i] / 48

        left = steps.column("To its left", lambda i: shares(i, 8, 18, 27, 27, 16, 32))
        right = steps.column("To its right", lambda i: shares(i, 8, 27, 27, 18, 32, 16))
    else:
        left = right = steps.column("To each side", lambda i: steps.width[i] / 2)
    alone = lone or steps.column("Alone", lambda _: 0, 0)
    ending = steps.column(
        "Weight at its end",
        lambda i: (
            right[i] + IF(steps.stage[i + 1].equals(steps.stage[i]), left[i + 1], 0) if i < last else right[i]
        ),
    )
    opens = steps.column("Opens the stage", lambda i: IF(steps.place[i].equals(1), 1, 0))

    def point(step: Formula, place: Formula) -> Point:
        def own(column: Column) -> Formula:
            return INDEX(column.all, step)

        at_start, at_end = place <= own(opens), place > own(opens) + own(alone)
        x = first_of(
            (at_start, own(steps.left)),
            (at_end, own(steps.right)),
            otherwise=own(steps.left) + own(steps.width) / 2,
        )
        return x, lambda _: first_of(
            (at_start, own(left)), (at_end, own(ending)), otherwise=own(steps.width) * 2 / 3
        )

    return lambda i: opens[i] + alone[i] + 1, 2 if lone and not design.method.points else 1, point


def stored_working(sheet: Sheet, design: Design, title: str) -> None:
    """The working as plain values, for a workbook that cannot be live."""
    lines = []
    for number, stage in enumerate(design.stages, 1):
        for reactor in stage.reactors():
            lines += [(number, *line) for line in _stored_lines(reactor)]
    block = Block(sheet, TOP, len(lines))
    for k, name in enumerate(
        ["Stage", "X", "to X", f"Mean {title}", "Weight", titled("Product", design.unit)]
    ):
        block.column(name, [line[k] for line in lines].__getitem__, "fine" if k else "left", 18)


def _stored_lines(reactor: SizedStage) -> list[tuple[float, ...]]:
    """From X, to X, height, weight and product: a line for each point of a hand rule, or else one in all."""
    if not reactor.converts:
        return []
    model, curve, x_in, x_out = reactor.model, reactor.curve, reactor.x_in, reactor.x_out
    if model.well_mixed or (model.uses_rule and curve.method.by_hand):
        x, weights = model.points(curve, x_in, x_out)
        points = zip(x.tolist(), curve.y(x).tolist(), (reactor.share * weights).tolist(), strict=True)
        return [(place, place, height, weight, weight * height) for place, height, weight in points]
    height, weight = model.mean_height(curve, x_in, x_out), reactor.share * (x_out - x_in)
    return [(reactor.lowest_x, x_out, height, weight, weight * height)]
