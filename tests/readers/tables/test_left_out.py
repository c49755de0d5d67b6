"""Nothing that may be data is left out in silence. The tables are synthetic."""

import openpyxl
import pytest

import levtool
from levtool import LevtoolError

from support import notes, write

pytestmark = pytest.mark.usefixtures("quick_workbooks")

TABLE = "X,-rA\n0,1\n0.4,0.5\n0.8,0.1\n"
CLUTTER = "a,b\n1,2\n\n" * 500


@pytest.mark.parametrize("row", ["O.9,0.02", "o.9,O.O2", "x0.9,0.02", "l,0.02"])
def test_a_mistyped_last_row_after_a_blank_line_is_refused(row):
    with pytest.raises(LevtoolError, match="row 6"):
        levtool.read(write("t.csv", f"{TABLE}\n{row}\n"))


@pytest.mark.parametrize("text", ["second day,new batch", "repeat,Tuesday", "later on,rate was low"])
def test_numbers_that_go_on_under_a_remark_get_a_warning(text):
    table = levtool.read(write("t.csv", f"{TABLE}\n{text}\n0.85,0.05\n0.9,0.02\n"))
    assert "Warning: the table ends at the text in row 6, so the numbers from row 7" in notes(table)


def test_a_remark_in_one_cell_between_numbers_is_refused():
    with pytest.raises(LevtoolError, match="row 6"):
        levtool.read(write("t.csv", f"{TABLE}\nsecond day\n0.85,0.05\n0.9,0.02\n"))


@pytest.mark.parametrize(
    "below", ["Measured in May, by hand", "p.12", "R2,0.99", "Mean,0.53", "T (K),k\n300,1\n320,2"]
)
def test_a_footnote_or_another_table_is_passed_over_quietly(below):
    table = levtool.read(write("t.csv", f"{TABLE}\n{below}\n"))
    assert list(table.x) == [0, 0.4, 0.8]
    assert "Warning" not in notes(table)


def test_a_summary_under_its_own_heading_is_passed_over_quietly():
    text = "Run,X,-rA\na,0,1\nb,0.4,0.5\nc,0.8,0.1\n\nFor the report\nMean,0.4,0.53\n"
    assert "Warning" not in notes(levtool.read(write("t.csv", text)))


def test_a_range_settles_where_the_table_ends():
    path = write("t.csv", f"{TABLE}\nsecond day,new batch\n0.9,0.02\n")
    assert "Warning" not in notes(levtool.read(path, range="A1:B4"))


def test_a_single_row_in_view_is_preferred_to_one_on_a_hidden_sheet():
    book = openpyxl.Workbook()
    for sheet, rate in ((book.active, 1), (book.create_sheet("New"), 2)):
        sheet.append(["X", "-rA"])
        sheet.append([0.5, rate])
    book.active.sheet_state = "hidden"
    book.active = 1
    book.save("t.xlsx")
    with pytest.raises(LevtoolError, match='sheet "New" has only one row'):
        levtool.read("t.xlsx")


def test_a_table_beyond_the_end_of_the_search_is_found_by_its_range():
    path = write("t.csv", CLUTTER + TABLE)
    with pytest.raises(LevtoolError, match="searched only as far as row 1499"):
        levtool.read(path)
    assert list(levtool.read(path, range="A1501:B1504").x) == [0, 0.4, 0.8]


def test_a_search_that_stopped_early_gets_a_warning():
    assert "searched only as far as" in notes(levtool.read(write("t.csv", f"{TABLE}\n{CLUTTER}{TABLE}")))


def test_our_own_workbook_hides_no_data():
    levtool.save(levtool.size(write("t.csv", TABLE), "cstr:0.4", fa0="2 mol/s"), "design.xlsx")
    assert "hidden" not in notes(levtool.read("design.xlsx"))
