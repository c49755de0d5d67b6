"""A fine grid over the chosen curve, with the area up to each of its points.

It is worked out once, and serves every stage: an exact area is a difference of two sums on it, and a tank's
steady states are found by a scan along it.

The points are evenly spaced in w = ln((X - X_start)/(X_end - X)) on each piece, so that they crowd where the
rate dies away at either end. A cell's area is Simpson's rule in w, where dX/dw is
(X - X_start)(X_end - X)/(X_end - X_start).
"""

from collections.abc import Callable
from dataclasses import dataclass

from levtool.writers.workbook.formulas import (
    ABS,
    COUNT,
    EXP,
    IF,
    INDEX,
    INT,
    ISNUMBER,
    LN,
    LOOKUP,
    MATCH,
    MAX,
    MIN,
    SUM,
    Cells,
    Formula,
    Term,
    where_number,
)
from levtool.writers.workbook.pieces import BELOW_ALL, STRAIGHT_RATE, ChosenCurve, StraightCurve
from levtool.writers.workbook.rows import PAD
from levtool.writers.workbook.sheets import Column, Listing
from levtool.writers.workbook.tables import Row, Table

_LEAST_CELLS = 200
_CELLS_FOR_A_PIECE = 3


@dataclass(frozen=True)
class _Spacing:
    """For each piece: the two ends in its w, its first w, and its cells' width, count and first place."""

    x_start: Column
    x_end: Column
    x_last: Column
    w_first: Column
    step: Column
    cells: Column
    before: Column
    key: Column
    total: Formula


class Grid:
    """`epsilon` asks for a second sum, of y/(1 + εX), from which a holding time follows.

    Attributes:
        x, area: each point, and the area from the first up to it.
        place: 1, 2, 3 and so on.
    """

    def __init__(
        self,
        table: Table,
        listing: Listing,
        curve: ChosenCurve,
        straight: StraightCurve,
        epsilon: Formula | None,
    ) -> None:
        self._table, self.curve, self._straight, self.epsilon = table, curve, straight, epsilon
        self.size = max(_LEAST_CELLS, _CELLS_FOR_A_PIECE * curve.pieces.block.count)
        self._spacing = _spacing(curve, listing, self.size)
        self._rows = [self._first_point()]
        for place in range(1, self.size + 1):
            self._rows.append(self._cell(place, self._rows[-1]))
        self.x, self.area, self.place = self._all("X"), self._all("Area up to X"), self._all("Place")
        self._key, self.y, self._straight_y = (
            self._all("Key"),
            self._all("y at X"),
            self._all("y at X, straight"),
        )
        self._slope, self._intercept = self._all("Slope to the next"), self._all("Its height at X = 0")
        self._unexpanded = self._all("Unexpanded area") if epsilon else self.area

    def heights_of(self, curve: StraightCurve) -> tuple[Cells, Cells, Cells]:
        """This curve's heights at all the points, at all but the last, and at all but the first."""
        title = "y at X" if curve is self.curve else "y at X, straight"
        return self._thrice(title)

    def conversions(self) -> tuple[Cells, Cells, Cells]:
        return self._thrice("X")

    def area_to(self, row: Row, name: str, x: Formula) -> tuple[Formula, Formula]:
        """The area from the grid's first point to `x`, and the same with each part divided by 1 + εX.

        From the last point before `x`, it is one step of Simpson's rule.
        """
        place = row.put(f"Grid point before {name}", where_number(x, MATCH(x, self._key, 1)))
        start, y_start = INDEX(self.x, place), INDEX(self.y, place)
        middle = row.put(f"Halfway to {name}", where_number(x, (start + x) / 2))
        piece = row.put(f"Piece halfway to {name}", where_number(x, self.curve.pieces.piece_at(middle)))
        y_middle = self.curve.height(row, f"halfway to {name}", middle, piece)
        y_end = self.curve.height(row, name, x, piece)
        rest = (x - start) / 6 * (y_start + 4 * y_middle + y_end)
        area = row.put(f"Area up to {name}", where_number(x, INDEX(self.area, place) + rest))
        if self.epsilon is None:
            return area, area
        start_part, middle_part, end_part = (
            y / (1 + self.epsilon * at) for y, at in ((y_start, start), (y_middle, middle), (y_end, x))
        )
        rest = (x - start) / 6 * (start_part + 4 * middle_part + end_part)
        return area, row.put(
            f"Unexpanded up to {name}", where_number(x, INDEX(self._unexpanded, place) + rest)
        )

    def rough_height(self, x: Formula) -> Formula:
        """The height at `x` by a straight line between grid points, in one formula."""
        return LOOKUP(x, self._key, self._intercept) + LOOKUP(x, self._key, self._slope) * x

    def _all(self, title: str) -> Cells:
        return self._table.cells(title, self._rows)

    def _thrice(self, title: str) -> tuple[Cells, Cells, Cells]:
        cells = self._table.cells
        return cells(title, self._rows), cells(title, self._rows[:-1]), cells(title, self._rows[1:])

    def _first_point(self) -> Row:
        row = self._table.row()
        row.put("Place", 1)
        x = row.put("X", IF(self._spacing.total > 0, self.curve.lowest, ""))
        row.put("Key", BELOW_ALL)
        piece = row.put("Piece", where_number(x, self.curve.pieces.piece_at(x)))
        self._heights(row, x, piece)
        row.put("Area up to X", 0)
        if self.epsilon:
            row.put("Unexpanded area", 0)
        return row

    def _cell(self, place: int, before: Row) -> Row:
        """The point that ends cell number `place`. Spare ones repeat the last point, and add nothing."""
        row, spacing, x_before = self._table.row(), self._spacing, before["X"]
        row.put("Place", place + 1)
        piece = row.put(
            "Piece", where_number(x_before, MATCH(MIN(spacing.total, place) - 0.5, spacing.key.all, 1))
        )

        def of_piece(title: str, column: Column) -> Formula:
            return row.put(title, where_number(piece, INDEX(column.all, piece)))

        start, end = of_piece("X start", spacing.x_start), of_piece("X end", spacing.x_end)
        step = row.put(
            "Step in w", where_number(piece, IF(spacing.total < place, 0, INDEX(spacing.step.all, piece)))
        )
        within = place - INDEX(spacing.before.all, piece)
        w = INDEX(spacing.w_first.all, piece) + within * step
        last = INDEX(spacing.x_last.all, piece)

        def conversion(w: Formula) -> Formula:
            return end - (end - start) / (1 + EXP(w))

        x = row.put(
            "X", where_number(piece, IF(within >= INDEX(spacing.cells.all, piece), last, conversion(w)))
        )
        row.put("Key", IF(ISNUMBER(x), x, PAD))
        middle = row.put("Halfway", where_number(piece, IF(step > 0, conversion(w - step / 2), x)))
        y = self._heights(row, x, piece)
        points = [
            (1, x_before, before["y at X"]),
            (4, middle, self.curve.height(row, "halfway", middle, piece)),
            (1, x, y),
        ]
        terms = [(at, weight * height * (at - start) * (end - at)) for weight, at, height in points]

        def add_to(title: str, parts: list[Formula]) -> None:
            area = step / 6 * (parts[0] + parts[1] + parts[2]) / (end - start)
            row.put(title, where_number(piece, before[title] + area))

        add_to("Area up to X", [term for _, term in terms])
        if self.epsilon:
            add_to("Unexpanded area", [term / (1 + self.epsilon * at) for at, term in terms])
        _line_to(before, x, y)
        if place == self.size:
            _line_to(row, x, y)
        return row

    def _heights(self, row: Row, x: Formula, piece: Formula) -> Formula:
        straight = self._straight
        on_straight = row.put("X, straight", where_number(x, MIN(MAX(x, straight.lowest), straight.highest)))
        straight.height(row, "X, straight", on_straight, piece)
        return self.curve.height(row, "X", x, piece)


def _line_to(row: Row, x_next: Formula, y_next: Formula) -> None:
    """The straight line from this row's point to the next one."""
    x, y = row["X"], row["y at X"]
    slope = row.put("Slope to the next", where_number(x, IF(x_next > x, (y_next - y) / (x_next - x), 0)))
    row.put("Its height at X = 0", where_number(x, y - slope * x))


def _spacing(curve: ChosenCurve, listing: Listing, size: int) -> _Spacing:
    """Shares the cells among the pieces, by how much w and the rate change on each, to the power 3/4."""
    pieces, rows = curve.pieces, curve.pieces.rows
    block, last = pieces.block, pieces.block.count - 1
    x_first = pieces.column("Grid from X", lambda k: MAX(pieces.start[k], curve.lowest))
    x_last = pieces.column(
        "Grid to X", lambda k: MIN(pieces.start[k + 1] if k < last else PAD, curve.highest)
    )

    def used(title: str, content: Callable[[int], Term]) -> Column:
        return pieces.column(title, lambda k: IF(x_last[k] > x_first[k], content(k), ""))

    def own_zero(k: int, direction: int, otherwise: Formula) -> Formula:
        """A straight line in the rate has a zero of its own, ahead of it (1) or behind it (-1)."""
        has_one = IF(curve.form[k].equals(STRAIGHT_RATE), direction * curve.c1[k] < 0, False)
        return IF(has_one, pieces.origin[k] - curve.c0[k] / curve.c1[k], otherwise)

    x_start = used("X start in w", lambda k: MAX(rows.x_onset, own_zero(k, -1, rows.x_onset)))
    x_end = used("X end in w", lambda k: MIN(curve.x_zero[k], own_zero(k, 1, rows.x_equilibrium)))

    def w(k: int, x: Column) -> Formula:
        return LN((x[k] - x_start[k]) / (x_end[k] - x[k]))

    w_first = used("First w", lambda k: w(k, x_first))
    width = used("Width in w", lambda k: ABS(w(k, x_last) - w_first[k]))

    def weight(k: int) -> Formula:
        change: Term = width[k]
        if 0 < k < last:
            change = IF(rows.count > k, ABS(LN(rows.rate[k] / rows.rate[k - 1])), width[k])
        return EXP(0.75 * LN(width[k] + change + 1e-12))

    weights = used("Weight", weight)
    for_each_weight = listing.add(
        "Grid cells for each weight",
        IF(COUNT(weights.all) > 0, (size - COUNT(weights.all)) / SUM(weights.all), 0),
    )
    cells = block.column(
        "Cells", lambda k: IF(ISNUMBER(weights[k]), 1 + INT(weights[k] * for_each_weight), 0)
    )
    before = block.column("Cells before")
    before.fill(lambda k: before[k - 1] + cells[k - 1] if k else 0)
    return _Spacing(
        x_start=x_start,
        x_end=x_end,
        x_last=x_last,
        w_first=w_first,
        step=used("Step in w", lambda k: width[k] / cells[k]),
        cells=cells,
        before=before,
        # A piece without cells starts where the next does, and programs differ on a lookup among equals.
        key=block.column("Key", lambda k: before[k] + k / 10_000),
        total=listing.add("Grid cells in use", SUM(cells.all)),
    )
