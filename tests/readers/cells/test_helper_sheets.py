"""Of all the sheets in a workbook, only levtool's hidden helpers are passed over."""

import openpyxl
import pytest

from levtool.formats.helper_sheets import HELPER_MARK
from levtool.readers.cells.files import load
from levtool.readers.tables.headers import header_words

pytestmark = pytest.mark.usefixtures("blank_plots")


@pytest.mark.parametrize(
    ("state", "line", "is_read"),
    [("hidden", HELPER_MARK, False), ("visible", HELPER_MARK, True), ("hidden", "My own data.", True)],
)
def test_only_a_hidden_sheet_with_the_mark_is_left_unread(state, line, is_read):
    book = openpyxl.Workbook()
    book.active.append(["first"])
    sheet = book.create_sheet("Grid")
    for row in (["Grid"], [f"Areas. {line}"], [7, "=A3+1"]):
        sheet.append(row)
    sheet.sheet_state = state
    book.create_sheet("Last").append([3])
    book.save("t.xlsx")
    _, grid, last = load("t.xlsx").grids(header_words)
    assert (grid.cell(2, 0) == 7) is is_read
    assert bool(grid.formulas) is is_read
    assert last.cell(0, 0) == 3
