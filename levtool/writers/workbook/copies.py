"""The guard against a copy of the Design sheet, which the hidden sheets do not follow."""

from functools import reduce

from levtool.writers.workbook.formulas import COUNTA, COUNTIF, EXACT, IF, ROUND, SUM, SUMSQ, Cells, Formula
from levtool.writers.workbook.inputs import STAGES_TOP, Settings
from levtool.writers.workbook.sheets import Listing, Sheet


def is_original(sheet: Sheet, listing: Listing, settings: Settings, stages: list[Cells]) -> Formula:
    """A cell on Design that is 1, except on an edited copy: the helper sheets follow the original.

    The same digest of the inputs is worked out on the sheet itself and on a helper, and the two are compared.
    """
    parts = [*settings.cells.values(), COUNTIF(stages[0], "cstr")]
    parts += [ROUND(total(cells), 6) for cells in stages for total in (COUNTA, SUM, SUMSQ)]
    digest = reduce(lambda text, part: text & "|" & part, parts)
    sheet.put(STAGES_TOP - 3, 4, "Sheet in use (0 on a copy)", "grey")
    return sheet.put(
        STAGES_TOP - 3, 5, IF(EXACT(digest, listing.add("Digest of the inputs", digest)), 1, 0), "grey"
    )
