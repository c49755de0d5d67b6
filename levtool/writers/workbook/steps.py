"""The stages cut into steps, each with the weights that the chosen rule gives to its ends.

A step runs from a row, or a stage's end, to the next; or between two equally spaced points. A tank, and a
stage with a stored value, is one step. All the stages' steps are one list, long enough for any target, so
that moving a boundary across a row only moves the lines along.
"""

from collections.abc import Callable

from levtool.curves import X_TOLERANCE
from levtool.writers.workbook.formulas import (
    ABS,
    AND,
    IF,
    INDEX,
    MATCH,
    MAX,
    MOD,
    OR,
    SUM,
    Formula,
    Term,
    first_of,
    flag,
)
from levtool.writers.workbook.method import MethodCells
from levtool.writers.workbook.outcomes import Spans
from levtool.writers.workbook.pieces import Pieces
from levtool.writers.workbook.sheets import Block, Column, Sheet
from levtool.writers.workbook.stages import StageCells

# What a step is: all of a tank, all of a stored stage, a piece of an exact area, or a step of a hand rule.
TANK, STORED, EXACT, BY_HAND = 1, 2, 3, 4


class Steps:
    """Attributes:
    stage: the stage's number, or 0 after the last step.
    opens: 1 for the first step of its stage.
    alone: 1 if Simpson's rule takes it through its midpoint.
    at_left, at_right: a hand rule's weights at its two ends. That at the right includes the next step's.
    """

    def __init__(
        self, sheet: Sheet, stages: StageCells, spans: Spans, pieces: Pieces, method: MethodCells
    ) -> None:
        self._method = method
        add, points = stages.block.column, method.points

        def what(i: int) -> Formula:
            return first_of(
                (spans.is_stored[i].equals(1), STORED),
                (stages.tank[i].equals(1), TANK),
                (method.rule.equals("auto"), EXACT),
                otherwise=BY_HAND,
            )

        def count_steps(i: int) -> Formula:
            between_rows = MAX(pieces.piece_at(spans.x_out[i] - X_TOLERANCE) - first_piece[i], 0) + 1
            return first_of(
                (spans.converts[i].equals(0), 0),
                (kinds[i] < EXACT, 1),
                (points > 0, points - 1),
                otherwise=between_rows,
            )

        kinds = add("What its steps are", what)
        first_piece = add(
            "Its first piece",
            lambda i: IF(spans.converts[i].equals(1), pieces.piece_at(spans.x_lowest[i] + X_TOLERANCE), 0),
        )
        counts = add("Steps", count_steps)
        first = add("First step")
        first.fill(lambda i: first[i - 1] + counts[i - 1] if i else 1)
        # A stage without steps shares its first with the next, and programs differ on a lookup among equals.
        keys = add("Key", lambda i: first[i] + i / 1000)
        total = stages.listing.add("Steps in all", SUM(counts.all))

        room = max(stages.block.count * (method.most_points - 1), pieces.block.count + stages.block.count)
        self.block = Block(sheet, 3, room)
        self.stage = self.block.column("Stage", lambda i: IF(total > i, MATCH(i + 1.5, keys.all, 1), 0))
        place = self.column("Step of the stage", lambda i: i + 2 - self.of_stage(first, i), 0)
        self.kind = self.column("What it is", lambda i: self.of_stage(kinds, i), 0)
        self.opens = self.block.column("Opens the stage", lambda i: flag(place[i].equals(1)))

        def right(i: int) -> Formula:
            start, end = self.of_stage(spans.x_lowest, i), self.of_stage(spans.x_out, i)
            return first_of(
                (place[i].equals(self.of_stage(counts, i)), end),
                (points > 0, start + (end - start) * place[i] / (points - 1)),
                otherwise=INDEX(pieces.start.all, self.of_stage(first_piece, i) + place[i]),
            )

        def left(i: int) -> Formula:
            return first_of(
                (self.kind[i] < EXACT, self.of_stage(spans.x_in, i)),
                (self.opens[i].equals(1), self.of_stage(spans.x_lowest, i)),
                otherwise=self.right[max(i - 1, 0)],
            )

        self.right = self.column("To X", right)
        self.left = self.column("From X", left)
        self.width = self.column("Width", lambda i: self.right[i] - self.left[i])
        self._weigh()

    def column(self, title: str, content: Callable[[int], Term], otherwise: Term = "") -> Column:
        return self.block.column(title, lambda i: IF(self.stage[i] > 0, content(i), otherwise))

    def of_stage(self, column: Column, i: int) -> Formula:
        return INDEX(column.all, self.stage[i])

    def _weigh(self) -> None:
        """As `trapezoid` and `simpson` in `curves/quadrature.py`."""
        last, width = self.block.count - 1, self.width
        is_simpson = self._method.rule.equals("simpson")
        place = self.block.column("Place in its run")
        place[0] = 0
        for i in range(1, last + 1):
            is_equal = IF(
                AND(self.stage[i] > 0, self.opens[i].equals(0)),
                ABS(width[i] - width[i - 1]) <= X_TOLERANCE,
                False,
            )
            place[i] = IF(is_equal, place[i - 1] + 1, 0)
        length = self.block.column("Steps in the run")
        length[last] = place[last] + 1
        for i in reversed(range(last)):
            length[i] = IF(place[i + 1] > 0, length[i + 1], place[i] + 1)
        to_go = self.column(
            "Left of an odd run", lambda i: IF(MOD(length[i], 2).equals(1), length[i] - place[i], 0)
        )
        self.alone = self.column(
            "Alone", lambda i: flag(AND(is_simpson, self.kind[i].equals(BY_HAND), length[i].equals(1))), 0
        )

        def weight(i: int, lone: int, three: int, two: int, one: int, even: int) -> Formula:
            """In 48ths of the width: for a lone step, the three steps of the 3/8 rule, and the 1/3
            rule's first.
            """
            by_simpson = first_of(
                (length[i].equals(1), lone),
                (to_go[i].equals(3), three),
                (to_go[i].equals(2), two),
                (to_go[i].equals(1), one),
                (MOD(place[i], 2).equals(0), even),
                otherwise=48 - even,
            )
            return IF(is_simpson, by_simpson, 24) * width[i] / 48

        self.at_left = self.column("Weight at its left", lambda i: weight(i, 8, 18, 27, 27, 16))

        def at_right(i: int) -> Formula:
            own = weight(i, 8, 27, 27, 18, 32)
            if i == last:
                return own
            return own + IF(
                OR(self.stage[i + 1].equals(0), self.opens[i + 1].equals(1)), 0, self.at_left[i + 1]
            )

        self.at_right = self.column("Weight at its right", at_right)
