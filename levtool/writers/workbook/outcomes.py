"""The result of each stage by the chosen method, in columns beside its inputs, for the other sheets
to show.
"""

from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.writers.workbook.formulas import AND, IF, ISNUMBER, Formula, flag
from levtool.writers.workbook.sequence import Outcome
from levtool.writers.workbook.sheets import Column
from levtool.writers.workbook.stages import StageCells


@dataclass(frozen=True)
class Spans:
    """Where each stage lies on the curve.

    Attributes:
        recycle: its recycle ratio, or 0.
        x_lowest: the lowest X in it: a tank's outlet, or a tube's inlet after any mixing.
        converts: 1 if it has a result, and an outlet above its inlet.
        size: as in `Outcome`.
    """

    x_in: Column
    x_out: Column
    recycle: Column
    x_lowest: Column
    converts: Column
    is_stored: Column
    fault: Column
    size: Column
    several_states: Column


def spans_of(stages: StageCells, outcomes: list[Outcome]) -> Spans:
    column = stages.block.column
    x_in, x_out = column("X in", lambda i: outcomes[i].x_in), column("X out", lambda i: outcomes[i].x_out)
    is_stored = column("Stored", lambda i: outcomes[i].is_stored)
    ratio_then = stages.exported("R then", lambda stage: stage.recycle, 0)
    ratio = column("R in use", lambda i: IF(is_stored[i].equals(1), ratio_then[i], stages.asked[i].recycle))
    converts = column(
        "Converts",
        lambda i: IF(AND(ISNUMBER(x_in[i]), ISNUMBER(x_out[i])), flag(x_out[i] - x_in[i] > X_TOLERANCE), 0),
    )

    def lowest(i: int) -> Formula:
        mixed = IF(ratio[i] > 0, x_out[i] - (x_out[i] - x_in[i]) / (ratio[i] + 1), x_in[i])
        return IF(converts[i].equals(1), IF(stages.tank[i].equals(1), x_out[i], mixed), "")

    return Spans(
        x_in=x_in,
        x_out=x_out,
        recycle=ratio,
        x_lowest=column("Lowest X in it", lowest),
        converts=converts,
        is_stored=is_stored,
        fault=column("Fault", lambda i: outcomes[i].fault),
        size=column("Size, if known here", lambda i: outcomes[i].size),
        several_states=column("Several states", lambda i: outcomes[i].several_states),
    )
