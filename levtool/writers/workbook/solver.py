"""One stage in formulas: its size for a target, or its outlet for a size. This restates `reactors/steady.py`.

No spreadsheet formula may depend on itself, so an outlet is solved for in rows. A scan finds the short range
that holds it: along the grid for a tank or an exact area, and along the table's rows for a hand rule. Each
row of a bisection then halves that range.
"""

from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.roots import TOUCH
from levtool.writers.workbook.by_points import PointsSolver
from levtool.writers.workbook.by_rows import SizesAtRows, sizes_at_rows
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    IF,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    MIN,
    NOT,
    OR,
    Formula,
    Term,
    first_of,
    flag,
    largest_over,
    sum_over,
    where_number,
)
from levtool.writers.workbook.grid import Grid
from levtool.writers.workbook.pieces import StraightCurve
from levtool.writers.workbook.tables import Row, Table

_BISECTIONS = 22
OUTSIDE = "The stage is outside the table."
TOO_LARGE = "Its outlet is outside the table."


@dataclass(frozen=True)
class Rule:
    """The rule of one solution. Each test is a plain False or True where the solution has only one rule."""

    is_exact: Term
    is_simpson: Term
    has_points: Term


@dataclass(frozen=True)
class Asked:
    """What a stage asks for. Each is a cell.

    Attributes:
        is_tank, wants_low: 1 or 0; the second is for the lowest steady state.
        target, given: its outlet or its size; the other is blank.
        recycle: its recycle ratio, or 0.
    """

    is_tank: Formula
    wants_low: Formula
    target: Formula
    given: Formula
    recycle: Formula


@dataclass(frozen=True)
class Solved:
    """`fault` says why there is no outlet, or is "".

    `size` is for a target, and only by a rule on the rows.
    """

    x_out: Formula
    fault: Formula
    size: Formula
    several_states: Formula


@dataclass(frozen=True)
class _Range:
    """Where an outlet lies, if `low` is a number. A tube has the size `size` at `low`, and the height `y`."""

    low: Formula
    high: Formula
    size: Term = 0
    y: Term = 0


@dataclass(frozen=True)
class Solver:
    """Solves stages on one curve by one rule. `steps` and `bisections` are the tables that it writes in."""

    curve: StraightCurve
    rule: Rule
    grid: Grid
    steps: Table
    bisections: Table
    points: PointsSolver | None = None

    def solve(self, row: Row, asked: Asked, x_in: Formula) -> Solved:
        """Everything is blank while `x_in` is."""
        curve, given = self.curve, asked.given
        is_tank, by_size = asked.is_tank.equals(1), ISNUMBER(given)
        target = row.put("Target", where_number(x_in, asked.target))
        mixed = IF(asked.recycle > 0, target - (target - x_in) / (asked.recycle + 1), x_in)
        lowest = row.put("Lowest X in it", where_number(target, IF(is_tank, target, mixed)))
        never_starts = x_in < curve.pieces.rows.x_onset + X_TOLERANCE
        is_done = AND(x_in >= curve.highest, curve.completes)
        idle = IF(by_size, OR(is_done, AND(never_starts, NOT(is_tank))), target - x_in <= X_TOLERANCE)
        idle = row.put("Converts nothing", where_number(x_in, flag(idle))).equals(1)
        fault = row.put(
            "Fault before solving", where_number(x_in, self._fault(asked, x_in, target, lowest, idle))
        )
        works = row.put("To work out", IF(ISNUMBER(x_in), flag(AND(fault.equals(""), NOT(idle))), 0)).equals(
            1
        )

        tank_inlet = row.put("Tank from", IF(AND(works, is_tank), x_in, ""))
        tank_outlet = row.put("Tank to", IF(AND(works, is_tank), target, ""))
        tank_height = curve.height(row, "the tank's outlet", tank_outlet)
        tank_size = row.put(
            "Tank's size", where_number(tank_inlet, IF(by_size, given, tank_height * (target - x_in)))
        )
        tube_inlet = row.put("Tube from", IF(AND(works, NOT(is_tank)), IF(by_size, x_in, lowest), ""))
        at_rows = self._at_rows(row, tube_inlet, target, given)

        in_tank, without_range, several = self._scan_tank(row, asked, tank_inlet, tank_size, never_starts)
        found = self._bisect(row, asked, x_in, in_tank, self._scan_tube(row, tube_inlet, given, at_rows))
        if self.points:
            from_inlet = row.put("Points from", IF(AND(self.rule.has_points, by_size), tube_inlet, ""))
            found = IF(ISNUMBER(from_inlet), self.points.outlet(row, from_inlet, given), found)
        found = row.put("Outlet found", found)
        to_the_end = IF(curve.completes, curve.highest, "")
        x_out = first_of(
            (idle, x_in),
            (NOT(works), ""),
            (ISNUMBER(target), target),
            (ISNUMBER(found), found),
            (is_tank, without_range),
            otherwise=to_the_end,
        )
        x_out = row.put("Outlet", x_out)
        size = first_of(
            (idle, 0),
            (NOT(works), ""),
            (is_tank, tank_size),
            otherwise=where_number(at_rows.total, (asked.recycle + 1) * at_rows.total),
        )
        return Solved(x_out, IF(AND(works, NOT(ISNUMBER(x_out))), TOO_LARGE, fault), size, several)

    def _fault(self, asked: Asked, x_in: Formula, target: Formula, lowest: Formula, idle: Formula) -> Formula:
        """As `Curve.require`."""
        curve, rows = self.curve, self.curve.pieces.rows
        below = AND(asked.is_tank.equals(0), x_in < curve.lowest - X_TOLERANCE)
        for_a_size = first_of((idle, ""), (OR(below, x_in >= curve.highest), TOO_LARGE), otherwise="")
        has_zero = OR(curve.pieces.extrapolates, rows.ends_at_zero.equals(1))
        at_equilibrium = AND(has_zero, target > rows.x_equilibrium - X_TOLERANCE / 2)
        for_a_target = first_of(
            (target < x_in - X_TOLERANCE, "The target is below the inlet's X."),
            (idle, ""),
            (
                OR(at_equilibrium, lowest < rows.x_onset + X_TOLERANCE / 2),
                "The rate is zero there: no size is enough.",
            ),
            (OR(target > curve.highest + X_TOLERANCE, lowest < curve.lowest - X_TOLERANCE), OUTSIDE),
            otherwise="",
        )
        return IF(ISNUMBER(asked.given), for_a_size, for_a_target)

    def _at_rows(self, row: Row, tube_inlet: Formula, target: Formula, given: Formula) -> SizesAtRows:
        on_rows = IF(self.rule.is_exact, "", IF(self.rule.has_points, "", tube_inlet))
        start = row.put("Rows from", on_rows)
        end = row.put("Rows to", where_number(start, IF(ISNUMBER(given), self.curve.highest, target)))
        return sizes_at_rows(self.steps, row, self.curve, self.rule.is_simpson, start, end, given)

    def _scan_tank(
        self, row: Row, asked: Asked, x_in: Formula, size: Formula, never_starts: Formula
    ) -> tuple[_Range, Formula, Formula]:
        """Compare y (X - X_in) with the size at every grid point.

        Returns the range of the steady state that is wanted; the outlet if there is no such range, which is
        washout, the end of the reaction, or blank; and 1 if there are several steady states.
        """
        grid, last = self.grid, self.grid.size + 1
        x, y = grid.conversions(), grid.heights_of(self.curve)
        needed, needed_before, needed_after = (y[k].each * (x[k].each - x_in) for k in range(3))
        at_most, at_least = size * (1 + TOUCH), size * (1 - TOUCH)
        highest_fit = largest_over((needed <= at_most) * grid.place.each)
        before_first_miss = last - largest_over((needed >= at_least) * (last + 1 - grid.place.each))
        wants_low = asked.wants_low.equals(1)
        wanted = IF(wants_low, IF(never_starts, 0, before_first_miss), highest_fit)
        place = row.put(
            "Last grid point that fits", IF(ISNUMBER(asked.given), where_number(x_in, wanted), "")
        )
        inside = AND(ISNUMBER(place), place > 0, place < last)
        found = _Range(
            IF(inside, MAX(INDEX(x[0], place), x_in), ""),
            IF(inside, INDEX(x[0], place + 1), ""),
        )
        just_reaches = INDEX(y[0], last) * (INDEX(x[0], last) - x_in) >= at_least
        at_the_end = IF(OR(self.curve.completes, just_reaches), self.curve.highest, "")
        without_range = IF(place.equals(0), IF(never_starts, x_in, ""), at_the_end)

        # A state at a corner of the curve only touches the size, and so crosses just one of these levels.
        crossings = MAX(
            *(sum_over(ABS((needed_before <= size) - (needed_after <= size))) for size in (at_least, at_most))
        )
        one_below = OR(never_starts, INDEX(y[0], 1) * (INDEX(x[0], 1) - x_in) > at_most)
        several = row.put("Several states", IF(ISNUMBER(x_in), flag(crossings + flag(one_below) > 1), 0))
        return found, without_range, several

    def _scan_tube(self, row: Row, x_in: Formula, given: Formula, at_rows: SizesAtRows) -> _Range:
        place = row.put("First row that is enough", at_rows.first_enough)
        is_found = place > 0
        by_rows = _Range(
            IF(is_found, INDEX(at_rows.x, place - 1), ""),
            IF(is_found, INDEX(at_rows.x, place), ""),
            INDEX(at_rows.size, place - 1),
            INDEX(at_rows.y, place - 1),
        )
        if self.rule.is_exact is False:
            return by_rows
        grid = self.grid
        start = row.put("Exact area from", IF(AND(self.rule.is_exact, ISNUMBER(given)), x_in, ""))
        before, _ = grid.area_to(row, "the inlet", start)
        whole = INDEX(grid.area, grid.size + 1)
        goal = MAX(before + given * (1 - TOUCH), 0)
        point = row.put(
            "Grid point before the outlet",
            where_number(start, IF(goal < whole, MATCH(goal, grid.area, 1), "")),
        )
        is_exact = ISNUMBER(point)
        return _Range(
            IF(is_exact, INDEX(grid.x, point), by_rows.low),
            IF(is_exact, INDEX(grid.x, MIN(point + 1, grid.size + 1)), by_rows.high),
            IF(is_exact, INDEX(grid.area, point) - before, by_rows.size),
            IF(is_exact, INDEX(grid.y, point), by_rows.y),
        )

    def _bisect(self, row: Row, asked: Asked, x_in: Formula, in_tank: _Range, in_tube: _Range) -> Formula:
        """The outlet within its range. A tube's last step from there is a lone one, by its rule."""
        curve, is_tank = self.curve, asked.is_tank.equals(1)
        start = row.put("Outlet above", IF(is_tank, in_tank.low, in_tube.low))
        end = row.put("Outlet below", where_number(start, IF(is_tank, in_tank.high, in_tube.high)))
        size_so_far = row.put("Size up to there", where_number(start, IF(is_tank, 0, in_tube.size)))
        y_start = row.put("y there", where_number(start, IF(is_tank, 0, in_tube.y)))
        width = row.put("Width of the range", where_number(start, end - start))
        piece = row.put("Piece of the outlet", where_number(start, curve.pieces.piece_at(start + width / 2)))
        takes_midpoint = IF(self.rule.is_exact, True, self.rule.is_simpson)
        low = start
        for halving in range(1, _BISECTIONS + 1):
            line = self.bisections.row()
            x = line.put("X", where_number(start, low + width / 2**halving))
            y = curve.height(line, "X", x, piece)
            mean_height = (y_start + y) / 2
            if self.rule.is_simpson is not False:
                y_middle = curve.height(
                    line, "halfway", line.put("Halfway", where_number(x, (start + x) / 2)), piece
                )
                mean_height = IF(takes_midpoint, (y_start + 4 * y_middle + y) / 6, mean_height)
            size = IF(is_tank, y * (x - x_in), size_so_far + mean_height * (x - start))
            low = line.put("Outlet at least", where_number(x, IF(size <= asked.given, x, low)))
        # An outlet on a row must be exactly there, since the next stage's steps count from it.
        last_width = width / 2**_BISECTIONS
        outlet = first_of(
            (low.equals(start), start), (end - low < 1.5 * last_width, end), otherwise=low + last_width / 2
        )
        return where_number(start, MAX(outlet, x_in))
