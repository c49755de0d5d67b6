"""The curve in formulas: the sorted rows, interpolated as `levtool.curves` does it."""

from collections.abc import Callable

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
    ISNUMBER,
    LN,
    MATCH,
    MAX,
    MIN,
    OR,
    SIGN,
    Formula,
    Term,
    first_of,
)
from levtool.writers.workbook.rows import PAD, SortedRows
from levtool.writers.workbook.sheets import Block, Column, Listing


class LiveCurve:
    """The rows with a positive rate, and the rate anywhere between or beyond them."""

    def __init__(self, rows: SortedRows, interp: str, listing: Listing) -> None:
        self.rows, self._interp = rows, interp
        block = rows.block
        positive = block.column(
            "Has a rate", lambda i: IF(rows.count > i, IF(rows.rate[i] > 0, i + 1, ""), "")
        )
        first, last = (
            listing.add("First with a rate", MAX(MIN(positive.all), 1)),
            listing.add("Last with a rate", MAX(MAX(positive.all), 1)),
        )
        too_few = OR(COUNT(positive.all) < 2, COUNT(positive.all) < last - first + 1)
        self.fault = listing.add(
            "Fault in the curve",
            first_of(
                (rows.fault.differs(""), rows.fault),
                (too_few, "Data needs two rows with a rate, and no zero rate between them."),
                otherwise="",
            ),
        )
        self.count = n = listing.add("Rows on the curve", IF(self.fault.equals(""), last - first + 1, 0))
        self.seeded = listing.add("Starts from a zero rate", IF(first > 1, 1, 0))
        self.ends = listing.add("Ends at a zero rate", IF(last < rows.count, 1, 0))
        self.seed = listing.add(
            "X where it starts", IF(first > 1, INDEX(rows.x.all, first - 1), MIN(rows.x[0], 0) - 1)
        )
        unfinished = IF(INDEX(rows.x.all, last) > 1 - X_TOLERANCE, 2, 1)
        self.pole = listing.add(
            "X where the rate would end", IF(last < rows.count, INDEX(rows.x.all, last + 1), unfinished)
        )
        self.x = block.column(
            "X on the curve", lambda i: IF(n > i, INDEX(rows.x.all, first + i), PAD), "padded"
        )
        self.rate = block.column("Its rate", lambda i: IF(n > i, INDEX(rows.rate.all, first + i), ""))
        self.last = listing.add("Last X on the curve", INDEX(self.x.all, MAX(n, 1)))
        self.focus = self.pole
        if interp == "auto":
            self.focus = self._focus(listing)
            self._hermite(block, listing)

    def rates(self, block: Block, x: Column, rate: Column) -> None:
        """Fill `rate` with -r_A at each of `x` that is a number, adding the columns that this needs."""
        knots = self.x
        highest = self.count if self._interp == "auto" else self.count - 1
        row = block.column(
            "Row before",
            lambda i: IF(
                ISNUMBER(x[i]), IF(x[i] < INDEX(knots.all, 1), 1, MIN(MATCH(x[i], knots.all, 1), highest)), ""
            ),
            "grey",
        )
        if self._interp != "auto":
            rate.fill(lambda i: IF(ISNUMBER(x[i]), self._straight(x[i], row[i]), ""))
            return
        past = block.column("u past it", lambda i: IF(ISNUMBER(x[i]), self._past(x[i], row[i]), ""), "grey")

        def cubic(i: int) -> Formula:
            f, slope, square, cube = (INDEX(column.all, row[i]) for column in self._terms)
            d = past[i]
            return IF(ISNUMBER(d), EXP(f + d * (slope + IF(d > 0, d * (square + d * cube), 0))), "")

        free = block.column("The cubic", cubic, "grey")

        def held(i: int) -> Formula:
            # From a zero rate the cubic is of rate/(X - start), and the rate is held between its two rows.
            own, before = free[i] * (x[i] - self.seed), past[i] < 0
            low = IF(before, 0, INDEX(self._lows.all, row[i]))
            high = IF(before, INDEX(self.rate.all, 1), INDEX(self._highs.all, row[i]))
            return IF(AND(self.seeded.equals(1), ISNUMBER(x[i])), MIN(MAX(own, low), high), free[i])

        rate.fill(held)

    def _u(self, x: Formula) -> Formula:
        return LN(self.focus / (self.focus - x))

    def _past(self, x: Formula, row: Formula) -> Formula:
        beyond = LN((self.pole - self.last) / (self.pole - x)) * self._stretch
        return IF(x > self.last, beyond, self._u(x) - INDEX(self._us.all, row))

    def _focus(self, listing: Listing) -> Formula:
        """The pole of u among the rows, as in `Frame`."""
        pole, enough = self.pole, AND(self.count > 2, self.ends.equals(0))
        x0, x1, x2, r0, r1, r2 = (
            listing.add(f"{name} of row n - {back}", IF(enough, INDEX(column.all, self.count - back), 0))
            for name, column in (("X", self.x), ("Rate", self.rate))
            for back in (2, 1, 0)
        )
        before, last = (
            LN(r0 / r1) / LN((pole - x0) / (pole - x1)),
            LN(r1 / r2) / LN((pole - x1) / (pole - x2)),
        )
        dives = IF(
            enough, AND(r2 <= DIVE_FALL * MIN(r0, r1), last >= MAX(DIVE_ORDER, DIVE_GROWTH * before)), False
        )
        long, short = (r0 - r2) / (x2 - x0), (r1 - r2) / (x2 - x1)
        change = MAX(MIN(LN(short / long) * (x2 + r2 / short - x1) / (x1 - x0), 1), -1)
        focus = listing.add(
            "X that the rows head for",
            IF(dives, MIN(x2 + MAX(r2 / short / EXP(change), X_TOLERANCE), pole), pole),
        )
        self._stretch = listing.add(
            "Stretch of u beyond them", IF(focus < pole, (pole - x2) / (focus - x2), 1)
        )
        return focus

    def _straight(self, x: Formula, row: Formula) -> Formula:
        x0, x1, r0, r1 = (INDEX(column.all, at) for column in (self.x, self.rate) for at in (row, row + 1))
        share = (x - x0) / (x1 - x0)
        between = (
            r0 + (r1 - r0) * share
            if self._interp == "linear-rate"
            else 1 / (1 / r0 + (1 / r1 - 1 / r0) * share)
        )
        return first_of(
            (AND(self.ends.equals(1), x > x1), r1 * (self.pole - x) / (self.pole - x1)),
            (AND(self.seeded.equals(1), x < x0), r0 * (x - self.seed) / (x0 - self.seed)),
            otherwise=between,
        )

    def _hermite(self, block: Block, listing: Listing) -> None:
        n, x, pole = self.count, self.x, self.focus

        def column(title: str, ahead: int, content: Callable[[int], Term], otherwise: Term = "") -> Column:
            """A column whose row i needs the rows up to i + `ahead`."""
            return block.column(
                title,
                lambda i: (
                    IF(n > i + ahead, content(i), otherwise) if i + ahead < block.count else otherwise or None
                ),
            )

        def difference(title: str, of: Column, level: int) -> Column:
            return column(title, level, lambda i: (of[i + 1] - of[i]) / (x[i + level] - x[i]))

        u = column("u", 0, lambda i: self._u(x[i]))
        f = column("ln rate", 0, lambda i: LN(self.rate[i] / IF(self.seeded.equals(1), x[i] - self.seed, 1)))
        secant = column("Secant", 1, lambda i: (f[i + 1] - f[i]) / (u[i + 1] - u[i]))
        f1, u1 = difference("1st difference of ln rate", f, 1), difference("1st of u", u, 1)
        f2, u2 = difference("2nd of ln rate", f1, 2), difference("2nd of u", u1, 2)
        terms = listing.add("Rows in a window", MIN(n, 4))

        def fitted(i: int) -> Formula:
            wide = (f2[i + 1] - f2[i]) / (u2[i + 1] - u2[i]) if i + 3 < block.count else secant[i]
            narrow = f2[i] / u2[i] if i + 2 < block.count else secant[i]
            return first_of(
                (n < terms + i, ""), (terms.equals(4), wide), (terms.equals(3), narrow), otherwise=secant[i]
            )

        # ln rate = a + n u + b X + c X², through the window of rows that starts at each one.
        order = column("n", 1, fitted)
        b = column(
            "b",
            1,
            lambda i: IF(
                ISNUMBER(order[i]),
                IF(
                    terms > 2,
                    f1[i]
                    - order[i] * u1[i]
                    - IF(terms > 3, (f2[i] - order[i] * u2[i]) * (x[i] + x[i + 1]), 0),
                    0,
                ),
                "",
            ),
        )
        c = column("c", 1, lambda i: IF(ISNUMBER(order[i]), IF(terms > 3, f2[i] - order[i] * u2[i], 0), ""))

        def window(title: str, back: Formula) -> Column:
            return column(title, 0, lambda i: MAX(MIN(i + 1 - back, n - terms + 1), 1))

        starts = window("Window 1", IF(terms > 3, 2, 1)), window("Window 2", IF(terms > 2, 1, 0))

        def model(i: int) -> Formula:
            one, two = (
                INDEX(order.all, s[i]) + (INDEX(b.all, s[i]) + 2 * INDEX(c.all, s[i]) * x[i]) * (pole - x[i])
                for s in starts
            )
            return (one + two) / 2

        raw = column("Slope of the fit", 0, model)

        def limited(i: int) -> Formula:
            left = secant[max(i - 1, 0)]
            right = IF(n > i + 1, secant[i], left)
            bounded = SIGN(left) * MIN(MAX(raw[i] * SIGN(left), 0), 3 * MIN(ABS(left), ABS(right)))
            return IF(left * right > 0, bounded, 0)

        slope = column("Slope, limited", 0, limited)
        falling = AND(self.ends.equals(1), n > 0)
        linear = column(
            "Term in u", 0, lambda i: IF(AND(n.equals(i + 1), falling, slope[i] > -LEAST_ORDER), -1, slope[i])
        )
        square = column(
            "Term in u²", 1, lambda i: (3 * secant[i] - 2 * slope[i] - slope[i + 1]) / (u[i + 1] - u[i]), 0
        )
        cube = column(
            "Term in u³",
            1,
            lambda i: (slope[i] + slope[i + 1] - 2 * secant[i]) / (u[i + 1] - u[i]) / (u[i + 1] - u[i]),
            0,
        )
        self._us, self._terms = u, (f, linear, square, cube)
        self._lows = column("Lowest rate to the next", 1, lambda i: MIN(self.rate[i], self.rate[i + 1]), 0)
        self._highs = column(
            "Highest",
            0,
            lambda i: IF(
                n > i + 1,
                MAX(self.rate[i], self.rate[min(i + 1, block.count - 1)]),
                IF(self.ends.equals(1), self.rate[i], 1e300),
            ),
        )
