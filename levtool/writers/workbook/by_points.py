"""The outlet of a tube of given size, by a hand rule on equally spaced points.

Every point moves with the outlet, so each trial is a row of heights. A scan and a bisection use rough
heights, which take one cell each. Two steps of Newton's method on the true curve then remove what those left.
"""

from dataclasses import dataclass

from levtool.curves.roots import TOUCH
from levtool.writers.workbook.formulas import (
    AND,
    IF,
    ISNUMBER,
    MAX,
    MIN,
    MOD,
    OR,
    SUM,
    Formula,
    Term,
    first_of,
    where_number,
)
from levtool.writers.workbook.grid import Grid
from levtool.writers.workbook.method import MethodCells
from levtool.writers.workbook.sheets import Block, Column
from levtool.writers.workbook.tables import Row, Table

_SCAN_STEPS, _BISECTIONS, _NEWTON_STEPS = 12, 11, 2


@dataclass(frozen=True)
class RulePoints:
    """Each point's share of the way along a stage, and its weight as a share of the stage's width."""

    share: Column
    weight: Column


def rule_points(block: Block, method: MethodCells) -> RulePoints:
    steps = method.points - 1
    share = block.column("Share of the way", lambda n: IF(AND(method.points > n, steps > 0), n / steps, ""))

    def simpsons(n: int) -> Formula:
        """The 1/3 rule, and for an odd number of steps the 3/8 rule over the last three."""
        thirds_end = steps - 3 * MOD(steps, 2)
        inner_third = 4 / 3 if n % 2 else 2 / 3
        of_thirds = first_of(
            (OR(thirds_end < n, thirds_end.equals(0)), 0),
            (OR(thirds_end.equals(n), n == 0), 1 / 3),
            otherwise=inner_third,
        )
        of_eighths = first_of(
            (OR(thirds_end > n, thirds_end.equals(steps)), 0),
            (OR(thirds_end.equals(n), steps.equals(n)), 3 / 8),
            otherwise=9 / 8,
        )
        return of_thirds + of_eighths

    def weight(n: int) -> Formula:
        trapezoids = IF(OR(steps.equals(n), n == 0), 0.5, 1)
        return where_number(share[n], IF(method.rule.equals("simpson"), simpsons(n), trapezoids) / steps)

    return RulePoints(share, block.column("Weight", weight))


class PointsSolver:
    def __init__(self, rough: Table, accurate: Table, grid: Grid, points: RulePoints, count: int) -> None:
        self._rough, self._accurate = rough, accurate
        self._grid, self._points, self._count = grid, points, count

    def outlet(self, stage: Row, x_in: Formula, given: Formula) -> Formula:
        """The lowest outlet at which the rule gives the size `given`.

        It is blank if no outlet needs as much.
        """
        highest = self._grid.curve.highest
        step = stage.put("Step of the scan", where_number(x_in, (highest - x_in) / _SCAN_STEPS))
        scan = []
        for place in range(1, _SCAN_STEPS + 1):
            trial = highest if place == _SCAN_STEPS else x_in + place * step
            line = self._rough_trial(x_in, where_number(x_in, trial))
            # Rough heights are a little off, so the last trial is taken as enough, and tested afterwards.
            is_enough: Term = True if place == _SCAN_STEPS else line["Size"] >= given
            line.put("Enough", where_number(x_in, IF(is_enough, place, "")))
            scan.append(line)
        first_enough = MIN(self._rough.cells("Enough", scan))
        low = stage.put("Scanned outlet", where_number(x_in, x_in + (first_enough - 1) * step))
        for halving in range(1, _BISECTIONS + 1):
            line = self._rough_trial(x_in, where_number(x_in, low + step / 2**halving))
            low = line.put("Outlet at least", where_number(x_in, IF(line["Size"] < given, line["X"], low)))

        width = step / 2**_BISECTIONS
        under = self._rough_trial(x_in, where_number(x_in, low))
        over = self._rough_trial(x_in, where_number(x_in, MIN(low + width, highest)))
        slope = stage.put("Size for each X", where_number(x_in, (over["Size"] - under["Size"]) / width))
        outlet = low
        for number in range(1, _NEWTON_STEPS + 1):
            short = given - self._true_size(stage, number, x_in, outlet)
            move = IF(slope > 0, MIN(MAX(short / slope, 0 - step), step), 0)
            outlet = stage.put(f"Outlet, step {number}", where_number(x_in, MAX(outlet + move, x_in)))
            if number < _NEWTON_STEPS:
                outlet = stage.put(
                    f"Within the curve, step {number}", where_number(x_in, MIN(outlet, highest))
                )
        reaches = outlet <= highest + TOUCH
        return stage.put(
            "Outlet by the points", IF(ISNUMBER(x_in), IF(reaches, MIN(outlet, highest), ""), "")
        )

    def _rough_trial(self, x_in: Formula, x_out: Formula) -> Row:
        line = self._rough.row()
        x = line.put("X", x_out)
        width = line.put("Width", where_number(x, x - x_in))
        titles = [f"Weight × y, point {n + 1}" for n in range(self._count)]
        for n, title in enumerate(titles):
            share = self._points.share[n]
            height = self._grid.rough_height(x_in + width * share)
            line.put(title, IF(AND(ISNUMBER(x), ISNUMBER(share)), self._points.weight[n] * height, ""))
        line.put("Size", where_number(x, width * line.total(titles)))
        return line

    def _true_size(self, stage: Row, number: int, x_in: Formula, x_out: Formula) -> Formula:
        lines = []
        for n in range(self._count):
            line, share = self._accurate.row(), self._points.share[n]
            x = line.put("X", IF(AND(ISNUMBER(x_in), ISNUMBER(share)), x_in + (x_out - x_in) * share, ""))
            line.put(
                "Weight × y", where_number(x, self._points.weight[n] * self._grid.curve.height(line, "X", x))
            )
            lines.append(line)
        total = SUM(self._accurate.cells("Weight × y", lines))
        return stage.put(f"True size, step {number}", where_number(x_in, (x_out - x_in) * total))
