import datetime as dt
import re
import shutil
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import xlsxwriter
import xlwt

import levtool
from levtool import LevtoolError
from levtool.readers.cells.files import load

from engines import converted, needs_libreoffice
from support import notes, rewrite_member, write, write_workbook

HEAD = ["X", "-rA (mol/L/s)"]
ROWS = [HEAD, [0, 1], [0.4, 0.8], [0.6, 0.5]]


def assert_rows(table):
    assert (table.x.tolist(), table.values.tolist()) == ([0, 0.4, 0.6], [1, 0.8, 0.5])


def test_a_table_far_down_the_second_sheet_below_others():
    rows = [
        [None, None, "W", "rA", None, "W", "X"],
        [None, None, 1, 5, None, 1, 0.1],
        [None, None, 2, 4, None, 2, 0.2],
        *[[]] * 61,
    ]
    rows += [[None, None, "X", "W", "'=-rA"], *([None, None, x, 7, r, 3] for x, r in ROWS[1:])]
    table = levtool.read(write_workbook("t.xlsx", Notes=[["Lab book"]], Run=rows))
    assert_rows(table)
    assert (table.origin.sheet, table.origin.range) == ("Run", "C65:F68")


def test_percent_cells_and_numbers_stored_as_text():
    rows = [["X (%)", HEAD[1]], [(0, "0%"), "1"], [(0.4, "0.0%"), " 0.8"], [(60, '0"%"'), 0.5]]
    assert_rows(levtool.read(write_workbook("t.xlsx", Data=rows)))


@pytest.mark.parametrize("header", ["#NAME?", "=-rA"])
def test_a_header_that_became_a_formula(header):
    table = levtool.read(write_workbook("t.xlsx", Data=[["X", header], *ROWS[1:]]))
    assert_rows(table)
    assert "read as -rA" in notes(table)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (dt.datetime(2026, 10, 9), "date"),
        ("#DIV/0!", "error #DIV/0!"),
        ("=B2*0.8", "never calculated"),
        (True, '"True"'),
    ],
)
def test_a_bad_cell_is_named(cell, message):
    with pytest.raises(LevtoolError, match=f'sheet "Data", cell B3: .*{message}'):
        levtool.read(write_workbook("t.xlsx", Data=[HEAD, [0, 1], [0.4, cell], [0.6, 0.5]]))


@pytest.mark.parametrize("stored", [True, False])
def test_formulas_count_only_with_their_values(stored):
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEAD)
        for k, (x, rate) in enumerate(ROWS[1:], 1):
            sheet.write(k, 0, x)
            sheet.write_formula(k, 1, f"={rate}", None, rate if stored else 0)
    if stored:
        assert_rows(levtool.read("t.xlsx"))
    else:
        with pytest.raises(LevtoolError, match="never calculated"):
            levtool.read("t.xlsx")


def test_recorded_dimensions_are_not_trusted():
    write_workbook("t.xlsx", Data=ROWS)
    rewrite_member(
        "t.xlsx",
        "xl/worksheets/sheet1.xml",
        lambda data: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1:B2"', data),
    )
    assert_rows(levtool.read("t.xlsx"))


def test_tables_on_several_sheets():
    write_workbook("t.xlsx", Cold=[HEAD, [0, 2], [0.5, 1]], Hot=ROWS)
    with pytest.raises(LevtoolError, match="Cold.*Hot.*`sheet`"):
        levtool.read("t.xlsx")
    with pytest.raises(LevtoolError, match='Did you mean "Hot"'):
        levtool.read("t.xlsx", sheet="Hott")
    assert_rows(levtool.read("t.xlsx", sheet="hot"))
    assert_rows(levtool.read("t.xlsx", sheet=2))


def test_the_content_decides_the_format():
    shutil.copy(write_workbook("t.xlsx", Data=ROWS), "really-a-workbook.csv")
    assert_rows(levtool.read("really-a-workbook.csv"))
    assert_rows(levtool.read(write("really-text.xlsx", "X,-rA\n0,1\n0.4,0.8\n0.6,0.5\n")))


def test_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate([["X (%)", HEAD[1]], *ROWS[1:]], 3):
        for c, value in enumerate(row, 2):
            sheet.write(r, c, value, xlwt.easyxf(num_format_str="0%" if c == 2 else "General"))
    book.save("t.xls")
    table = levtool.read("t.xls")
    assert_rows(table)
    assert table.origin.range == "C4:D7"


@needs_libreoffice
@pytest.mark.parametrize("kind", ["ods", "xls", "xlsm"])
def test_files_that_libreoffice_saves(kind):
    write_workbook(
        "good.xlsx", Data=[[], [None, "X (%)", HEAD[1]], *([None, (x, "0%"), f"={r}"] for x, r in ROWS[1:])]
    )
    write_workbook("bad.xlsx", Data=[HEAD, [0, 1], [0.4, "=1/0"], [0.6, 0.5]])
    good, bad = converted(["good.xlsx", "bad.xlsx"], kind)
    assert_rows(levtool.read(good))
    with pytest.raises(LevtoolError, match="B3.*error"):
        levtool.read(bad)


def test_damaged_and_locked_workbooks():
    whole = open(write_workbook("t.xlsx", Data=ROWS), "rb").read()  # noqa: SIM115
    with open("cut.xlsx", "wb") as file:
        file.write(whole[:2000])
    with open("locked.xlsx", "wb") as file:
        file.write(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le"))
    rewrite_member("t.xlsx", "xl/worksheets/sheet1.xml", lambda data: data[:-200])
    for name, message in (("cut.xlsx", "damaged"), ("t.xlsx", "damaged"), ("locked.xlsx", "password")):
        with pytest.raises(LevtoolError, match=message):
            levtool.read(name)


def test_a_workbook_that_unpacks_too_large():
    with (
        zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _ in range(201):
            member.write(bytes(1_000_000))
    with pytest.raises(LevtoolError, match="200 MB"):
        levtool.read("t.xlsx")


def test_reading_in_threads_leaves_the_warning_filters_alone():
    file = load(write_workbook("rates.xlsx", Lab=[["X", "rate"], [0, 2], [0.4, 1]]))
    file.grids(str.split)  # an import may add filters of its own
    filters = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: file.grids(str.split), range(40)))
    assert warnings.filters == filters
