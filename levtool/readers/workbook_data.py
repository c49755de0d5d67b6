"""The two parts of a workbook's Data sheet: what is recorded at its top, and the table below that."""

from dataclasses import replace

from levtool.formats import workbook as layout
from levtool.formats.remarks import LABELS
from levtool.readers.cells.grid import EMPTY, Cell, Grid


def is_data_sheet(grid: Grid) -> bool:
    """By its title, or by its other labels if the title was retyped."""
    return bool(grid.find(layout.DATA) or (grid.find(layout.SOURCE) and grid.find(layout.DATA_ROWS)))


def only_the_records(grid: Grid) -> Grid:
    """The labelled rows, without any empty column that was inserted among their cells."""
    labels = [*layout.RECORDED.values(), *layout.IN_VERSION_1.values(), *LABELS.values()]
    labelled = {row for row, _ in filter(None, map(grid.find, labels))}
    filled = {column for row in labelled for column in range(len(grid.rows[row])) if grid.text(row, column)}
    rows: list[list[Cell]] = [[] for _ in grid.rows]
    for row in labelled:
        rows[row] = [grid.cell(row, column) for column in sorted(filled)]
    return replace(grid, rows=rows)


def only_the_table(grid: Grid, marker_row: int) -> Grid:
    """The sheet made empty above the table's header, and in the column of X that our own formulas fill."""
    header_row = marker_row
    for row in range(marker_row + 1, len(grid.rows)):
        if len(grid.shapes[row].strip(EMPTY)) > 1:
            header_row = row
            break
    width = len(grid.rows[header_row])
    titles = (layout.X_USED, layout.IN_VERSION_1[layout.X_USED])
    computed = {column for column in range(width) if grid.text(header_row, column) in titles}
    rows: list[list[Cell]] = [[] for _ in range(header_row)]
    for cells in grid.rows[header_row:]:
        rows.append([None if column in computed else cell for column, cell in enumerate(cells)])
    return replace(grid, rows=rows)
