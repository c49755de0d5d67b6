"""Text files whose rows are longer than their header, so that cells stand under the wrong names."""

from levtool.errors import LevtoolError
from levtool.readers.cells.grid import NUMERIC
from levtool.readers.tables.blocks import Block, kind_at


def refuse_shifted_cells(block: Block) -> None:
    grid = block.grid
    if not grid.delimiter or grid.across:
        return
    # Without a header, only a pair of columns is read.
    width = max((len(grid.shapes[row]) for row in block.header_rows), default=2)
    long_shapes = {shape for shape in set(grid.shapes) if kind_at(shape, width) == NUMERIC}
    if not long_shapes:
        return
    long_rows = [row for row in block.rows if grid.shapes[row] in long_shapes]
    if grid.delimiter == ",":
        _refuse_decimal_commas(block, long_rows, width)
    if block.header_rows and len(long_rows) == len(block.rows):
        _refuse_unnamed_row_numbers(block)


def _refuse_decimal_commas(block: Block, long_rows: list[int], width: int) -> None:
    """Under the header `X,-rA`, the row `0,4,0,25` most likely means 0.4 and 0.25."""
    grid = block.grid
    for row in long_rows:
        last_named_cell, extra_cell = grid.text(row, width - 1), grid.text(row, width)
        if extra_cell.isdigit() and last_named_cell.lstrip("-").isdigit():
            raise LevtoolError(
                f"{grid.name}, row {row + 1} has more cells than the header, so its commas may be decimal "
                "commas as well as separators. Save it with semicolons or decimal points, or choose cells "
                "with `range`."
            )


def _refuse_unnamed_row_numbers(block: Block) -> None:
    """Under the header `X -rA`, the rows `1 0 0.45` and `2 0.1 0.37` begin with their own numbers."""
    first_cells = [block.grid.text(row, 0) for row in block.rows[:3]]
    numbered = first_cells in (["0", "1", "2"], ["1", "2", "3"])
    if numbered and block.headers[0].role in ("x", "ca", "rate"):
        raise LevtoolError(
            f"{block.grid.name}: the rows are numbered, but the header has no name for those numbers, so "
            "each name stands over the wrong column. Put a name in front of the header."
        )
