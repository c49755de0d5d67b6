"""What a table that levtool wrote records about itself, above its rows."""

import re

from levtool.curves.table import RateTable
from levtool.errors import error_context
from levtool.formats import TABLE_FORMAT, require_known_format
from levtool.formats import workbook as layout
from levtool.formats.remarks import LABELS, restored
from levtool.readers.cells.grid import TEXT, Grid

# A line such as "# key = value", for the keys that levtool writes.
_COMMENT = re.compile(rf"# *({'|'.join([*LABELS, TABLE_FORMAT])}) *= *(.+)")
_MOST_ROWS = 40


def with_remarks(table: RateTable, sheet: Grid) -> RateTable:
    """The table with what its comments say, or the labels on a design workbook's Data sheet."""
    remarks = {}
    top_shapes = sheet.shapes[:_MOST_ROWS]
    first_cells = [sheet.text(row, 0) for row, shape in enumerate(top_shapes) if shape.startswith(TEXT)]
    for text in first_cells:
        if found := _COMMENT.fullmatch(text):
            remarks[found[1]] = found[2].strip()
    if TABLE_FORMAT in remarks:
        require_known_format(remarks[TABLE_FORMAT], sheet.name)
    if layout.DATA in first_cells:
        return with_labelled_remarks(table, sheet)
    with error_context(sheet.title):
        return restored(table, remarks)


def with_labelled_remarks(table: RateTable, sheet: Grid) -> RateTable:
    """The table with what stands beside the labels of a design workbook's Data sheet."""
    remarks = {}
    for key, label in LABELS.items():
        place = sheet.find(label)
        if place is None:
            continue
        row, column = place
        if text := sheet.text(row, column + 1):
            remarks[key] = text
    with error_context(sheet.title):
        return restored(table, remarks)
