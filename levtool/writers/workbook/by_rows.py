"""A hand rule on the rows: the size of a tube from its inlet to each row in turn, as in
`curves/quadrature.py`.

Simpson's rule goes by runs of equal steps. If a tube ended after step p of a run, its size would be

    p = 1      the size one step back, plus the 1/3 rule through this step's midpoint
    p even     the size two steps back, plus the 1/3 rule over those two
    p odd      the size three steps back, plus the 3/8 rule over those three
"""

from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.roots import TOUCH
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    IF,
    ISNUMBER,
    MAX,
    MIN,
    MOD,
    Cells,
    Formula,
    Term,
    first_of,
    where_number,
)
from levtool.writers.workbook.pieces import StraightCurve
from levtool.writers.workbook.tables import Row, Table


@dataclass(frozen=True)
class SizesAtRows:
    """Each range starts at the inlet, and has a cell for each row. Rows outside the tube repeat its ends.

    Attributes:
        total: the size of the whole tube.
        first_enough: the place of the first row by which the `given` size is used up; 0 if there is none.
    """

    x: Cells
    y: Cells
    size: Cells
    total: Formula
    first_enough: Formula


def sizes_at_rows(
    table: Table,
    stage: Row,
    curve: StraightCurve,
    is_simpson: Term,
    x_in: Formula,
    x_out: Formula,
    given: Formula,
) -> SizesAtRows:
    """The rule from `x_in` to `x_out`. All is blank while `x_in` is."""
    y_in, y_out = curve.height(stage, "the tube's inlet", x_in), curve.height(stage, "its end", x_out)
    rows, first = curve.pieces.rows, table.row()
    for title, content in (("X", x_in), ("y", y_in), ("Step of its run", 0), ("Size", 0), ("Enough", "")):
        first.put(title, content)
    lines = [first]
    count = curve.pieces.block.count
    for piece in range(count):
        line = table.row()
        if piece < count - 1:
            x, y = rows.x[piece], curve.pieces.scale.height(rows.x[piece], 1 / rows.rate[piece])
            before, after = x < x_in + X_TOLERANCE, x >= x_out - X_TOLERANCE
            line.put("X", where_number(x_in, first_of((before, x_in), (after, x_out), otherwise=x)))
            line.put("y", where_number(x_in, first_of((before, y_in), (after, y_out), otherwise=y)))
        else:
            line.put("X", x_out)
            line.put("y", y_out)
        lines.append(line)
        just_before = _add_step(lines, curve, piece, is_simpson)
        is_enough = MAX(just_before, line["Size"]) >= given * (1 - TOUCH)
        line.put("Enough", IF(AND(ISNUMBER(x_in), ISNUMBER(given)), IF(is_enough, piece + 2, ""), ""))
    x_cells, y_cells, sizes, enough = (table.cells(title, lines) for title in ("X", "y", "Size", "Enough"))
    return SizesAtRows(x_cells, y_cells, sizes, lines[-1]["Size"], MIN(enough))


def _add_step(lines: list[Row], curve: StraightCurve, piece: int, is_simpson: Term) -> Formula:
    """Fill in the last line's size.

    Returns the size of a tube that ends a hair before it, with a lone step.
    """
    line, before = lines[-1], lines[-2]
    x, width = line["X"], line["X"] - before["X"]
    by_trapezoid = before["Size"] + width * (before["y"] + line["y"]) / 2
    if is_simpson is False:
        return line.put("Size", where_number(x, by_trapezoid))

    in_step = IF(ISNUMBER(x), IF(is_simpson, width > 0, False), False)
    middle = line.put("Halfway", IF(in_step, (before["X"] + x) / 2, ""))
    y_middle = curve.height(line, "halfway", middle, piece)
    by_midpoint = before["Size"] + width * (before["y"] + 4 * y_middle + line["y"]) / 6
    alone = line.put(
        "Size with a lone step", IF(ISNUMBER(middle), by_midpoint, where_number(x, by_trapezoid))
    )

    place_before = before["Step of its run"]
    is_equal: Term = False
    if len(lines) > 2:
        is_equal = ABS(width - (before["X"] - lines[-3]["X"])) <= X_TOLERANCE
    place = line.put("Step of its run", IF(ISNUMBER(middle), IF(is_equal, place_before + 1, 1), 0))
    y = [each["y"] for each in lines[-4:]]
    cases: list[tuple[Term, Term]] = [(place < 2, alone)]
    if len(lines) > 2:
        cases.append((MOD(place, 2).equals(0), lines[-3]["Size"] + width / 3 * (y[-3] + 4 * y[-2] + y[-1])))
    by_three_eighths = alone
    if len(lines) > 3:
        by_three_eighths = lines[-4]["Size"] + 3 * width / 8 * (y[-4] + 3 * y[-3] + 3 * y[-2] + y[-1])
    line.put("Size", first_of(*cases, otherwise=by_three_eighths))
    return alone
