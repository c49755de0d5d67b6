"""The curve as a table of pieces: one before the first row, one in each gap, and one after the last row.

Every interpolation has the same table, so one formula gives the height by any of them. On a piece,
p = c0 + c1 d + c2 d² + c3 d³, and its form says what p and d are:

    form   p                d
    1      ln(rate)         the u past the piece's origin
    2      1/rate           the X past it
    3      the rate         the X past it
"""

from collections.abc import Callable
from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.table_curve import NEAR_INLET
from levtool.writers.workbook.curve import Cubics, CurveRows
from levtool.writers.workbook.formulas import (
    AND,
    EXP,
    IF,
    INDEX,
    LN,
    MATCH,
    MAX,
    MIN,
    OR,
    Formula,
    Term,
    first_of,
    where_number,
)
from levtool.writers.workbook.sheets import Block, Column, Listing
from levtool.writers.workbook.tables import Row

CUBIC, STRAIGHT_INVERSE, STRAIGHT_RATE = 1, 2, 3
# A column that is looked up in starts with this, so no lookup can fall off its top. Testing X against the
# first row would not do: Excel's "<" compares 15 digits, but its MATCH compares every bit.
BELOW_ALL = -1e99
_TINY = 1e-100


@dataclass(frozen=True)
class Scale:
    """What turns 1/rate into a height: y = scale/(rate (1 + εX)), where ε is None unless it is a batch."""

    scale: Formula
    epsilon: Formula | None

    def height(self, x: Formula, inverse_rate: Formula) -> Formula:
        if self.epsilon is None:
            return self.scale * inverse_rate
        return self.scale * inverse_rate / (1 + self.epsilon * x)

    def rate(self, x: Formula, height: Formula) -> Formula:
        return self.height(x, 1 / height)


class Pieces:
    """Where the pieces lie. Piece k follows row k, so piece 0 is the one before all the rows.

    Attributes:
        start: where each piece starts; after the last piece, a number beyond any X.
        origin: the row from which its d counts.
    """

    def __init__(self, block: Block, rows: CurveRows, scale: Scale, extrapolates: Formula) -> None:
        self.block, self.rows, self.scale, self.extrapolates = block, rows, scale, extrapolates
        self.start = block.column("Piece from X", lambda k: rows.x[k - 1] if k else BELOW_ALL)
        self.origin = self.column("Origin", lambda k: rows.x[_row_of(k)])

    def column(self, title: str, content: Callable[[int], Term]) -> Column:
        """A column that is blank after the last piece."""
        return self.block.column(title, lambda k: IF(self.rows.count >= max(k, 1), content(k), ""))

    def is_last(self, k: int) -> Term:
        return self.rows.count.equals(k) if k > 1 else False

    def piece_at(self, x: Formula) -> Formula:
        """The place of the piece that holds `x`, counted from 1."""
        return MATCH(x, self.start.all, 1)


def _row_of(k: int) -> int:
    """The row at the origin of piece k, counted from 0."""
    return max(k - 1, 0)


def _of(column: Column, piece: Formula | int) -> Formula:
    """A piece's cell: by its place in a cell, or by k where that is known when the formula is written."""
    return column[piece] if isinstance(piece, int) else INDEX(column.all, piece)


class StraightCurve:
    """Straight lines through the rows: in the rate where `in_rate` holds, and otherwise in 1/rate.

    Next to a zero rate 1/rate is infinite, so there it is always the rate that is straight.

    Attributes:
        lowest, highest: the range of X on which the curve may be used.
    """

    def __init__(self, pieces: Pieces, listing: Listing, name: str, in_rate: Term = False) -> None:
        self.pieces, self._name = pieces, name
        self.form, self.c0, self.c1 = self._coefficients(in_rate)
        self.lowest, self.highest = self._usable(listing)

    def height(self, row: Row, name: str, x: Formula, piece: Formula | int | None = None) -> Formula:
        """The height at `x`, worked out in cells of `row`. It is blank while `x` is."""
        piece = self._piece(row, name, x, piece)
        line = _of(self.c0, piece) + _of(self.c1, piece) * (x - _of(self.pieces.origin, piece))
        inverse_rate = IF(_of(self.form, piece).equals(STRAIGHT_INVERSE), line, 1 / line)
        return row.put(f"y at {name}", where_number(x, self.pieces.scale.height(x, inverse_rate)))

    @property
    def completes(self) -> Formula:
        """Whether the usable range ends because the reaction does."""
        return self.highest >= MIN(self.pieces.rows.x_equilibrium, 1) - 2 * X_TOLERANCE

    def _piece(self, row: Row, name: str, x: Formula, piece: Formula | int | None) -> Formula | int:
        if piece is None:
            return row.put(f"Piece at {name}", where_number(x, self.pieces.piece_at(x)))
        return piece

    def _coefficients(self, in_rate: Term) -> tuple[Column, Column, Column]:
        pieces, rows = self.pieces, self.pieces.rows

        def beside_zero(k: int) -> Formula:
            if k == 0:
                return rows.has_onset.equals(1)
            return AND(rows.count.equals(k), rows.ends_at_zero.equals(1))

        form = pieces.column(
            f"{self._name}: form",
            lambda k: IF(beside_zero(k), STRAIGHT_RATE, IF(in_rate, STRAIGHT_RATE, STRAIGHT_INVERSE)),
        )

        def value(k: int, row: int) -> Formula:
            return IF(form[k].equals(STRAIGHT_RATE), rows.rate[row], 1 / rows.rate[row])

        def chord(k: int, row: int) -> Term:
            if not 0 <= row < pieces.block.count - 2:
                return 0
            return (value(k, row + 1) - value(k, row)) / (rows.x[row + 1] - rows.x[row])

        def slope(k: int) -> Formula:
            row = _row_of(k)
            x_zero = rows.x_equilibrium if k else rows.x_onset
            return first_of(
                (beside_zero(k), rows.rate[row] / (rows.x[row] - x_zero)),
                (pieces.is_last(k), chord(k, row - 1)),
                otherwise=chord(k, row),
            )

        c0 = pieces.column(f"{self._name}: c0", lambda k: value(k, _row_of(k)))
        return form, c0, pieces.column(f"{self._name}: c1", slope)

    def _usable(self, listing: Listing) -> tuple[Formula, Formula]:
        """As `TableCurve.reach` and `usable`."""
        rows, extrapolates = self.pieces.rows, self.pieces.extrapolates
        top = MIN(rows.x_equilibrium - X_TOLERANCE, 1)
        low = IF(rows.has_onset.equals(1), rows.x_onset + X_TOLERANCE, self._positive_until(0, 0, 1e-6))
        high = IF(rows.ends_at_zero.equals(1), top, self._positive_until(rows.count + 1, top, -1e-6))
        from_inlet = OR(extrapolates, rows.first_in_table <= NEAR_INLET + X_TOLERANCE)
        lowest = MAX(low, IF(from_inlet, 0, rows.first_in_table))
        highest = MIN(high, IF(extrapolates, 1, rows.last_in_table))
        return (
            listing.add(f"{self._name}: lowest X", IF(rows.count > 0, lowest, 0)),
            listing.add(f"{self._name}: highest X", IF(rows.count > 0, highest, 0)),
        )

    def _positive_until(self, piece: Formula | int, end: Term, margin: float) -> Formula:
        """`end`, unless the straight line of this outer piece reaches zero first."""
        form, c0, c1, origin = (
            _of(each, piece) for each in (self.form, self.c0, self.c1, self.pieces.origin)
        )
        stays_positive = OR(form.equals(CUBIC), c0 + c1 * (end - origin) > 0, margin * (end - origin) > 0)
        return IF(stays_positive, end, origin - c0 / c1 + margin)


class ChosenCurve(StraightCurve):
    """The curve by the interpolation that the cell `interp` names: the cubics, or either kind of line.

    Attributes:
        x_zero: for each piece, the X_e in its u.
    """

    def __init__(self, pieces: Pieces, listing: Listing, cubics: Cubics, interp: Formula) -> None:
        self._cubics, self._is_cubic = cubics, interp.equals("auto")
        super().__init__(pieces, listing, "Chosen", interp.equals("linear-rate"))
        rows = pieces.rows

        def among_rows(title: str, terms: Column) -> Column:
            return pieces.column(title, lambda k: IF(self._is_cubic, terms[k - 1], 0) if k else 0)

        self.c2, self.c3 = among_rows("c2", cubics.square), among_rows("c3", cubics.cube)
        self.x_zero = pieces.column(
            "X_e in its u", lambda k: IF(pieces.is_last(k), rows.x_equilibrium, cubics.x_zero)
        )
        self._least = pieces.column("Least rate", lambda k: self._bounds(k)[0])
        self._most = pieces.column("Most rate", lambda k: self._bounds(k)[1])

    def height(self, row: Row, name: str, x: Formula, piece: Formula | int | None = None) -> Formula:
        piece = self._piece(row, name, x, piece)
        rows, form = self.pieces.rows, _of(self.form, piece)
        origin, x_zero = _of(self.pieces.origin, piece), _of(self.x_zero, piece)
        past = IF(self._is_cubic, LN((x_zero - origin) / (x_zero - x)), x - origin)
        d = row.put(f"d at {name}", where_number(x, past))
        c0, c1, c2, c3 = (_of(each, piece) for each in (self.c0, self.c1, self.c2, self.c3))
        p = row.put(f"p at {name}", where_number(x, c0 + d * (c1 + d * (c2 + d * c3))))
        # From a zero rate the cubic is of rate/(X - X_onset), and the rate is held between its two rows.
        held = MIN(MAX(EXP(p) * (x - rows.x_onset), _of(self._least, piece)), _of(self._most, piece))
        of_cubic = IF(rows.has_onset.equals(1), 1 / held, EXP(MIN(0 - p, 300)))
        inverse_rate = first_of(
            (self._is_cubic, of_cubic), (form.equals(STRAIGHT_INVERSE), p), otherwise=1 / p
        )
        return row.put(f"y at {name}", where_number(x, self.pieces.scale.height(x, inverse_rate)))

    def _coefficients(self, in_rate: Term) -> tuple[Column, Column, Column]:
        pieces, cubics, is_cubic = self.pieces, self._cubics, self._is_cubic
        form, c0, c1 = super()._coefficients(in_rate)

        def slope(k: int) -> Formula:
            own = cubics.slope[_row_of(k)]
            return IF(pieces.is_last(k), own * cubics.stretch, own)

        return (
            pieces.column("Form", lambda k: IF(is_cubic, CUBIC, form[k])),
            pieces.column("c0", lambda k: IF(is_cubic, cubics.log_rate[_row_of(k)], c0[k])),
            pieces.column("c1", lambda k: IF(is_cubic, slope(k), c1[k])),
        )

    def _bounds(self, k: int) -> tuple[Term, Term]:
        """The least and the most that a rate from zero may be on piece k."""
        rows = self.pieces.rows
        if k == 0:
            return _TINY, rows.rate[0]
        here, after = rows.rate[k - 1], rows.rate[min(k, self.pieces.block.count - 2)]
        is_last = self.pieces.is_last(k)
        at_most = IF(is_last, IF(rows.ends_at_zero.equals(1), here, 1 / _TINY), MAX(here, after))
        return IF(is_last, _TINY, MIN(here, after)), at_most
