"""A workbook with titles retyped, or rows and columns inserted or deleted, is read rightly or refused."""

from io import BytesIO
from unittest.mock import patch

import openpyxl
import pytest
from live_workbooks import workbook_of
from pytest import approx

import levtool
from levtool import LevtoolError

pytestmark = pytest.mark.xdist_group("workbook layout")

RICHER = "A=2mol/L,B=4mol/L"


def exported(source, stages, **options):
    """The sheets that levtool reads. The others only slow a test down."""
    with patch("levtool.writers.workbook.machinery._can_be_live", lambda design: False):
        book = opened(workbook_of(levtool.size(source, stages, **options)))
    for name in set(book.sheetnames) - {"Design", "Law", "Data"}:
        del book[name]
    return saved(book)


def opened(data):
    return openpyxl.load_workbook(BytesIO(data))


def saved(book):
    book.save(stream := BytesIO())
    return stream.getvalue()


def sized(book, **options):
    return levtool.size("design.xlsx", files={"design.xlsx": saved(book)}, **options)


def retype(sheet, **values):
    for row in sheet.iter_rows(max_col=2):
        if row[0].value in values:
            row[1].value = values[row[0].value]


@pytest.fixture(scope="module")
def liquid_file():
    law = levtool.tabulate("A + B -> C", k="0.5 L/mol/min", feed="A=1mol/L,B=2mol/L", v0="10 L/min")
    return exported(law, "cstr:0.5")


@pytest.fixture
def liquid(liquid_file):
    return opened(liquid_file)


def tank(k=0.5, ca0=1, v0=10):
    """V = v0 X/(k C_A0 (1 - X)(2 - X)), at X = 0.5."""
    return approx(v0 / (1.5 * k * ca0))


@pytest.fixture(scope="module")
def adiabatic_file():
    heat = {"temperature": "300K", "k_at": "300K", "activation_energy": "0 kJ/mol", "adiabatic_rise": "40K"}
    return exported(levtool.tabulate("A -> B", k="1 1/min", feed="A=1mol/L", v0="1 L/min", **heat), "pfr:0.5")


@pytest.fixture
def adiabatic(adiabatic_file):
    return opened(adiabatic_file)


@pytest.mark.parametrize("is_deleted", [False, True])
def test_the_law_outlives_its_title(liquid, is_deleted):
    retype(liquid["Law"], k="1 L/mol/min")
    liquid["Law"]["A1"] = "Esterification"
    if is_deleted:
        liquid["Law"].delete_rows(1)
    assert sized(liquid).total == tank(k=1)


@pytest.mark.parametrize(("first", "count"), [(3, 1), (1, 6)])
def test_a_law_without_its_hidden_row_is_refused(liquid, first, count):
    liquid["Law"].delete_rows(first, count)
    with pytest.raises(LevtoolError, match='"Law" has lost .* hidden row .* from the law\'s own file'):
        sized(liquid)


def test_a_law_is_not_passed_over_with_the_design_sheet(liquid):
    del liquid["Design"]
    with pytest.raises(LevtoolError, match='lost the sheet with "Target X"'):
        sized(liquid, stages="cstr:0.5", v0="10 L/min")


def test_columns_inserted_on_law_are_passed_over(liquid, adiabatic):
    retype(liquid["Law"], feed=RICHER)
    retype(adiabatic["Law"], feed="A=2mol/L")
    for column in range(10, 0, -1):
        liquid["Law"].insert_cols(column)
        adiabatic["Law"].insert_cols(column)
    liquid["Law"]["C7"], liquid["Law"]["C9"] = "Old", "0.4 L/mol/min"
    assert sized(liquid).total == tank(ca0=2)
    with pytest.raises(LevtoolError, match="40 K for the feed A=1mol/L"):
        sized(adiabatic)


@pytest.mark.parametrize("column", [3, 4, 6, 8, 10])
def test_a_column_deleted_from_the_hidden_row_is_refused(adiabatic, column):
    adiabatic["Law"].delete_cols(column)
    with pytest.raises(LevtoolError, match='"Law" has lost .* hidden row'):
        sized(adiabatic)


@pytest.mark.parametrize(
    ("address", "message"), [("B3", 'has both "Value" and'), ("B7", 'row 7 needs the header "Value" just')]
)
def test_an_inserted_column_that_may_be_the_values_is_refused(liquid, address, message):
    liquid["Law"].insert_cols(2)
    liquid["Law"][address] = "Value"
    with pytest.raises(LevtoolError, match=message):
        sized(liquid)


def test_a_law_takes_no_option_for_reading_a_table(liquid):
    with pytest.raises(LevtoolError, match='`rate_unit` says how to read a table.*"Law". Leave it out'):
        sized(liquid, rate_unit="mol/L/s")


@pytest.fixture(scope="module")
def measured_file():
    """V = (F_A0/-r_A) X = 200 L × 0.5, at the F_A0 of the rows."""
    return exported({"X": [0, 0.5], "FA0/-rA (L)": [100, 200], "FA0 (mol/s)": [2, 2]}, "cstr:0.5")


def test_the_data_outlive_their_title(measured_file):
    book = opened(measured_file)
    book["Data"]["A1"] = "Pilot data"
    assert sized(book).total == approx(100)


@pytest.mark.parametrize("column", [2, 3])
def test_a_column_inserted_on_data_keeps_the_feed_of_the_rows(measured_file, column):
    book = opened(measured_file)
    book["Data"].insert_cols(column)
    assert sized(book, fa0="240 mol/min").total == approx(200)


def test_the_rows_alone_still_say_that_they_are_adiabatic(adiabatic):
    del adiabatic["Law"]
    assert sum("adiabatic, from a feed at 300 K" in note for note in sized(adiabatic).notes) == 1


@pytest.mark.parametrize(
    ("label", "fault"), [("CA0", "C_A0 in B7 is 2 mol/L.* Put 1 mol/L back"), ("ε", "epsilon in B9 is 2")]
)
def test_a_value_that_only_the_law_can_set_is_sent_there(liquid, label, fault):
    retype(liquid["Design"], **{label: 2})
    with pytest.raises(LevtoolError, match=f'design.xlsx, sheet "Design": {fault}.*edit "feed" on the law'):
        sized(liquid)


@pytest.mark.parametrize(("feed", "ca0"), [(RICHER, 2), ("A=1mol/L,B=2mol/L", 1)])
def test_two_flows_that_disagree_with_the_law_are_named(liquid, feed, ca0):
    retype(liquid["Law"], feed=feed)
    retype(liquid["Design"], v0=20, CA0=None)
    with pytest.raises(LevtoolError, match="F_A0 over v0 is 0.5 mol/L.* this v0, empty the cell of F_A0, B6"):
        sized(liquid)
    retype(liquid["Design"], FA0=None)
    assert sized(liquid).total == tank(ca0=ca0, v0=20)


def test_a_formula_among_the_laws_values_is_refused(liquid):
    retype(liquid["Law"], k='=2*0.5&" L/mol/min"')
    liquid["Law"]["B9"].data_type = "s"  # as a spreadsheet stores it in a cell that is formatted as text
    with pytest.raises(LevtoolError, match='"Law", cell B9 holds =2.*Type the value itself'):
        sized(liquid)


def test_with_ca0_retyped_too_v0_is_as_its_formula_shows(liquid):
    retype(liquid["Law"], feed=RICHER)
    retype(liquid["Design"], CA0=2)
    assert sized(liquid).total == tank(ca0=2, v0=10 / 2)
