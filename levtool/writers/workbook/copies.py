"""The guard against a copy of the Design sheet, which the hidden sheets do not follow."""

from functools import reduce

from levtool.writers.workbook.formulas import COUNTA, COUNTIF, EXACT, IF, ROUND, SUM, SUMSQ, Cells, Formula
from levtool.writers.workbook.front import HIDDEN_ROW
from levtool.writers.workbook.inputs import Settings
from levtool.writers.workbook.sheets import Listing, Sheet


def is_original(sheet: Sheet, listing: Listing, settings: Settings, stages: list[Cells]) -> Formula:
    """A hidden cell on Design that is 1, except on an edited copy: the helpers follow the original.

    The same digest of the inputs is worked out on the sheet itself and on a helper, and the two are compared.
    """
    parts = [*settings.cells.values(), COUNTIF(stages[0], "CSTR")]
    parts += [ROUND(total(cells), 6) for cells in stages for total in (COUNTA, SUM, SUMSQ)]
    digest = reduce(lambda text, part: text & "|" & part, parts)
    original_digest = listing.add("Digest of the inputs", digest)
    sheet.put(HIDDEN_ROW, 2, "Sheet in use (0 on a copy)")
    return sheet.put(HIDDEN_ROW, 3, IF(EXACT(digest, original_digest), 1, 0))
