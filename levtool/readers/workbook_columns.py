"""Columns that a user has inserted on a workbook's Design sheet, between a label and its value or unit.

The settings lie above the table of stages, so its headers tell our columns from the user's:

    FA0      120       mol/min    ...   Rule      auto
    Stage    Reactor   Target X   ...   Options   X in
"""

from levtool.formats import workbook as layout
from levtool.readers.cells.grid import Grid


def column_after(grid: Grid, column: int) -> int:
    """The column that came next when the workbook was exported."""
    inserted = {*_inserted_in_feed(grid), *_inserted_in_method(grid)}
    column += 1
    while column in inserted:
        column += 1
    return column


def _inserted_in_feed(grid: Grid) -> list[int]:
    """The hidden row has a cell above the feed's labels, values and units, but none in an inserted column."""
    version, target = grid.find(layout.VERSION), grid.find(layout.TARGET)
    if version is None or target is None:
        return []
    (hidden_row, first), (header_row, last) = version, target
    return [
        column
        for column in range(first + 1, last)
        if not grid.text(hidden_row, column) and grid.text(header_row, column) != layout.REACTOR
    ]


def _inserted_in_method(grid: Grid) -> range:
    rule, target = grid.find(layout.SETTINGS["rule"]), grid.find(layout.TARGET)
    if rule is None or target is None:
        return range(0)
    (_, labels), (header_row, _) = rule, target
    if grid.text(header_row, labels) != layout.OPTIONS:
        return range(0)
    for column in range(labels + 1, len(grid.rows[header_row])):
        if grid.text(header_row, column) in (layout.RECYCLE, layout.X_IN):
            # Cells that were inserted in the table of stages alone leave the method where it was.
            if _holds_a_setting(grid, column, labels):
                return range(labels + 1, column)
            break
    return range(0)


def _holds_a_setting(grid: Grid, column: int, labels: int) -> bool:
    """Whether this column has anything beside the method's labels, which are in the column `labels`."""
    places = filter(None, map(grid.find, layout.SETTINGS.values()))
    return any(grid.text(row, column) for row, left in places if left == labels)
