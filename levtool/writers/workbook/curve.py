"""The rows on the curve, and the cubic through them, in formulas. They restate `curves/interpolation.py`."""

from collections.abc import Callable
from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.coordinates import DIVE_FALL, DIVE_GROWTH, DIVE_ORDER
from levtool.curves.interpolation import LEAST_ORDER
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    COUNT,
    EXP,
    IF,
    INDEX,
    LN,
    MAX,
    MIN,
    SIGN,
    Formula,
    Term,
    first_of,
    flag,
    where_number,
)
from levtool.writers.workbook.rows import PAD, TOO_MANY_ROWS, SortedRows
from levtool.writers.workbook.sheets import Column, Listing


class CurveRows:
    """The rows that have a positive rate.

    Attributes:
        count: how many there are; 0 while Data has a `fault`.
        has_onset, ends_at_zero: 1 if a row with no rate comes before them, or after them.
        x_onset: that first row; without one, a conversion well below all the rows.
        x_equilibrium: where the curve's rate is zero.
    """

    def __init__(self, rows: SortedRows, listing: Listing) -> None:
        self.sorted = rows
        block = rows.block
        places = block.column("Has a rate", lambda i: IF(rows.count > i, IF(rows.rate[i] > 0, i + 1, ""), ""))
        first = listing.add("First with a rate", MAX(MIN(places.all), 1))
        last = listing.add("Last with a rate", MAX(MAX(places.all), 1))
        fault = first_of(
            (rows.fault.equals(TOO_MANY_ROWS), "Too many rows on Data (see Checks)"),
            (rows.fault.differs(""), rows.fault),
            (COUNT(places.all) < 2, "Data needs two rows with a rate."),
            (COUNT(places.all) < last - first + 1, "Data has a zero rate between others."),
            otherwise="",
        )
        self.fault = listing.add("Fault in the curve", fault)
        self.count = count = listing.add("Rows on the curve", IF(self.fault.equals(""), last - first + 1, 0))
        self.has_onset = listing.add("Starts from a zero rate", flag(first > 1))
        self.ends_at_zero = listing.add("Ends at a zero rate", flag(last < rows.count))
        self.x_onset = listing.add(
            "X where it starts", IF(first > 1, INDEX(rows.x.all, first - 1), MIN(rows.x[0], 0) - 1)
        )
        without_zero = IF(INDEX(rows.x.all, last) > 1 - X_TOLERANCE, 2, 1)
        self.x_equilibrium = listing.add(
            "X where the rate would end", IF(last < rows.count, INDEX(rows.x.all, last + 1), without_zero)
        )
        self.x = block.column("X on the curve", lambda i: IF(count > i, INDEX(rows.x.all, first + i), PAD))
        self.rate = block.column("Its rate", lambda i: IF(count > i, INDEX(rows.rate.all, first + i), ""))
        self.last = listing.add("Last X on the curve", INDEX(self.x.all, MAX(count, 1)))
        self.first_in_table = rows.x[0]
        self.last_in_table = listing.add("Last X in the table", INDEX(rows.x.all, MAX(rows.count, 1)))

    def column(self, title: str, ahead: int, content: Callable[[int], Term], otherwise: Term = "") -> Column:
        """A column whose row i needs the rows up to i + `ahead`."""
        block = self.sorted.block

        def cell(i: int) -> Term | None:
            if i + ahead < block.count:
                return IF(self.count > i + ahead, content(i), otherwise)
            return None if otherwise == "" else otherwise

        return block.column(title, cell)


@dataclass(frozen=True)
class Cubics:
    """From each row on, ln(rate) = log_rate + slope d + square d² + cube d³, where d is the u past that row.

    Attributes:
        x_zero: the X_e in u among the rows.
        stretch: the factor on u beyond the last row, which keeps its slope there.
    """

    x_zero: Formula
    stretch: Formula
    log_rate: Column
    slope: Column
    square: Column
    cube: Column


def cubics_through(rows: CurveRows, listing: Listing) -> Cubics:
    x, count, column = rows.x, rows.count, rows.column
    x_zero = _zero_among_rows(rows, listing)
    dives = x_zero < rows.x_equilibrium
    stretch = listing.add(
        "Stretch of u beyond them", IF(dives, (rows.x_equilibrium - rows.last) / (x_zero - rows.last), 1)
    )
    u = column("u", 0, lambda i: LN(x_zero / (x_zero - x[i])))
    log_rate = column(
        "ln rate", 0, lambda i: LN(rows.rate[i] / IF(rows.has_onset.equals(1), x[i] - rows.x_onset, 1))
    )
    secant = column("Secant", 1, lambda i: (log_rate[i + 1] - log_rate[i]) / (u[i + 1] - u[i]))
    fitted = _model_slopes(rows, listing, u, log_rate, secant, x_zero)

    def limited(i: int) -> Formula:
        left = secant[max(i - 1, 0)]
        right = IF(count > i + 1, secant[i], left)
        bounded = SIGN(left) * MIN(MAX(fitted[i] * SIGN(left), 0), 3 * MIN(ABS(left), ABS(right)))
        return IF(left * right > 0, bounded, 0)

    slope = column("Slope, limited", 0, limited)

    def onward_slope(i: int) -> Formula:
        falls_unseen = AND(count.equals(i + 1), rows.ends_at_zero.equals(1), slope[i] > -LEAST_ORDER)
        return IF(falls_unseen, -1, slope[i])

    def square(i: int) -> Formula:
        return (3 * secant[i] - 2 * slope[i] - slope[i + 1]) / (u[i + 1] - u[i])

    def cube(i: int) -> Formula:
        return (slope[i] + slope[i + 1] - 2 * secant[i]) / (u[i + 1] - u[i]) / (u[i + 1] - u[i])

    return Cubics(
        x_zero,
        stretch,
        log_rate,
        column("Term in u", 0, onward_slope),
        column("Term in u²", 1, square, 0),
        column("Term in u³", 1, cube, 0),
    )


def _zero_among_rows(rows: CurveRows, listing: Listing) -> Formula:
    """As `dive_of` and `gap_to_zero` in `curves/coordinates.py`."""
    end = rows.x_equilibrium
    enough = AND(rows.count > 2, rows.ends_at_zero.equals(0))

    def last_three(name: str, column: Column) -> list[Formula]:
        return [
            listing.add(f"{name} of row n - {back}", IF(enough, INDEX(column.all, rows.count - back), 0))
            for back in (2, 1, 0)
        ]

    x0, x1, x2 = last_three("X", rows.x)
    r0, r1, r2 = last_three("Rate", rows.rate)
    order_before = LN(r0 / r1) / LN((end - x0) / (end - x1))
    last_order = LN(r1 / r2) / LN((end - x1) / (end - x2))
    steep = AND(r2 <= DIVE_FALL * MIN(r0, r1), last_order >= MAX(DIVE_ORDER, DIVE_GROWTH * order_before))
    long_chord, short_chord = (r0 - r2) / (x2 - x0), (r1 - r2) / (x2 - x1)
    log_change = MAX(MIN(LN(short_chord / long_chord) * (x2 + r2 / short_chord - x1) / (x1 - x0), 1), -1)
    zero = MIN(x2 + MAX(r2 / short_chord / EXP(log_change), X_TOLERANCE), end)
    return listing.add("X that the rows head for", IF(IF(enough, steep, False), zero, end))


def _model_slopes(
    rows: CurveRows, listing: Listing, u: Column, log_rate: Column, secant: Column, x_zero: Formula
) -> Column:
    """As `model_slopes`: ln(rate) = a + n u + b X + c X², through the window of rows that starts at each."""
    x, column, capacity = rows.x, rows.column, rows.sorted.block.count

    def divided(title: str, of: Column, level: int) -> Column:
        return column(title, level, lambda i: (of[i + 1] - of[i]) / (x[i + level] - x[i]))

    rate_1, u_1 = divided("1st difference of ln rate", log_rate, 1), divided("1st of u", u, 1)
    rate_2, u_2 = divided("2nd of ln rate", rate_1, 2), divided("2nd of u", u_1, 2)
    terms = listing.add("Rows in a window", MIN(rows.count, 4))

    def apparent_order(i: int) -> Formula:
        cases: list[tuple[Term, Term]] = [(rows.count < terms + i, "")]
        if i + 3 < capacity:
            cases.append((terms.equals(4), (rate_2[i + 1] - rate_2[i]) / (u_2[i + 1] - u_2[i])))
        if i + 2 < capacity:
            cases.append((terms.equals(3), rate_2[i] / u_2[i]))
        return first_of(*cases, otherwise=secant[i])

    order = column("n", 1, apparent_order)
    square = column("c", 1, lambda i: where_number(order[i], IF(terms > 3, rate_2[i] - order[i] * u_2[i], 0)))

    def linear_term(i: int) -> Formula:
        term = rate_1[i] - order[i] * u_1[i] - square[i] * (x[i] + x[i + 1])
        return where_number(order[i], IF(terms > 2, term, 0))

    linear = column("b", 1, linear_term)

    def window(title: str, rows_back: Formula) -> Column:
        return column(title, 0, lambda i: MAX(MIN(i + 1 - rows_back, rows.count - terms + 1), 1))

    first, second = window("Window 1", IF(terms > 3, 2, 1)), window("Window 2", flag(terms > 2))

    def slope(i: int, start: Formula) -> Formula:
        of_polynomial = INDEX(linear.all, start) + 2 * INDEX(square.all, start) * x[i]
        return INDEX(order.all, start) + of_polynomial * (x_zero - x[i])

    return column("Slope of the fit", 0, lambda i: (slope(i, first[i]) + slope(i, second[i])) / 2)
