"""Tables, design workbooks and answer sheets as Excel can save them: strict, or with Windows line breaks."""

import shutil
import zipfile

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

import levtool
from levtool.readers.cells.files import load
from levtool.readers.cells.grid import Percent
from levtool.readers.tables.headers import header_words

from engines import Workbook
from support import BOOK, BOOK_STAGES, rewrite_member, write_workbook

pytestmark = pytest.mark.usefixtures("quick_workbooks")

STRICT = {
    b"spreadsheetml/2006/main": b"spreadsheetml/main",
    b"officeDocument/2006/relationships": b"officeDocument/relationships",
    b"officeDocument/2006/custom-properties": b"officeDocument/customProperties",
    b"officeDocument/2006/extended-properties": b"officeDocument/extendedProperties",
    b"officeDocument/2006/docPropsVTypes": b"officeDocument/docPropsVTypes",
    b"drawingml/2006/": b"drawingml/",
}


def made_strict(path):
    def change(data):
        for ordinary, strict in STRICT.items():
            data = data.replace(
                b"http://schemas.openxmlformats.org/" + ordinary, b"http://purl.oclc.org/ooxml/" + strict
            )
        return data.replace(b"<workbook ", b'<workbook conformance="strict" ')

    with zipfile.ZipFile(path) as archive:
        members = archive.namelist()
    for member in members:
        rewrite_member(path, member, change)
    return path


def test_a_strict_table_keeps_its_percentages_and_formulas():
    rows = [["X (%)", "-rA (mol/L/s)"], [(0, "0%"), 1], [(0.4, "0%"), 0.8]]
    table = levtool.read(made_strict(write_workbook("t.xlsx", Data=rows)))
    assert (table.x.tolist(), table.values.tolist()) == ([0, 0.4], [1, 0.8])
    with pytest.raises(levtool.LevtoolError, match="never calculated"):
        levtool.read(made_strict(write_workbook("t.xlsx", Data=[*rows, [(0.6, "0%"), "=MAX(B2:B3)"]])))


def test_a_table_with_windows_line_breaks():
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["X\r\n(%)", "-rA\r\n(mol/L/s)"], [0, "1\r\n"], ["40\r", 0.8]]):
            sheet.write_row(row, 0, cells)
    table = levtool.read("t.xlsx")
    assert (table.x.tolist(), table.values.tolist(), str(table.unit)) == ([0, 0.4], [1, 0.8], "mol/L/s")


def test_a_strict_design_with_windows_line_breaks():
    levtool.save(levtool.size(BOOK, BOOK_STAGES, fa0="2 mol/s", rule="simpson", points=3), "design.xlsx")
    assert levtool.size(made_strict(shutil.copy("design.xlsx", "strict.xlsx"))).total == approx(320)
    edits = {"F_A0": "4 mol/s_x000D_\n", "Rule": "simpson_x000D_\n", ("Reactor", 1): "CSTR_x000d_\n"}
    assert levtool.size(made_strict(Workbook("design.xlsx").saved_with(edits, "e.xlsx"))).total == approx(640)


def test_a_strict_answer_sheet_with_windows_line_breaks():
    rows = [["Student id", "student-01_x000D_\n"], [], ["Answer", "Your value", "Unit"]]
    rows.append(["V1_x000D_\n", "100_x000D_\n", "L_x000D_\n"])
    sheet = made_strict(write_workbook("student-01.xlsx", Answers=rows))
    assert levtool.check(BOOK, "cstr:0.4", fa0="2 mol/s", answers=sheet).all_right


def test_a_style_that_openpyxl_refuses_does_not_hide_the_numbers_or_their_formats():
    rows = [["X", "-rA (mol/L/s)"], [(0, "0.0%"), 1], [(0.5, "0.0%"), 0.5]]
    path = write_workbook("odd.xlsx", Rates=rows)
    rewrite_member(path, "xl/styles.xml", lambda xml: xml.replace(b'family val="2"', b'family val="34"'))
    with pytest.raises(ValueError, match="stylesheet"):
        openpyxl.load_workbook(path)
    [grid] = load(path).grids(header_words)
    assert (type(grid.cell(2, 0)), grid.cell(2, 0)) == (Percent, 0.5)
