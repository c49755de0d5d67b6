"""What a table that levtool wrote records about itself, in the comments above its rows."""

import re
from dataclasses import replace

from levtool.curves.table import RateTable
from levtool.formats import TABLE_FORMAT, require_known_format
from levtool.readers.grid import TEXT, Grid


def with_remarks(table: RateTable, sheet: Grid) -> RateTable:
    """What the comments of a table that levtool wrote say about it."""
    for row, shape in enumerate(sheet.shapes[:20]):
        text = sheet.text(row, 0) if shape.startswith(TEXT) else ""
        if found := re.fullmatch(r"# *(reaction|rigid|" + TABLE_FORMAT + r") *= *(.+)", text):
            if found[1] == TABLE_FORMAT:
                require_known_format(found[2], sheet.name)
            elif found[1] == "rigid":
                table = replace(table, rigid=found[2].strip().lower() == "true")
            else:
                table = replace(table, reaction=found[2])
    return table
