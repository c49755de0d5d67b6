"""A workbook with a sheet copied or deleted, a row or column inserted, or a cell moved."""

import re
import zipfile

import ironcalc
import openpyxl
import pytest
from live_workbooks import ENGINES, Export, calculated_by, in_ironcalc, parts_of, stored_in
from pytest import approx
from workbook_cases import COMPACT, FEED

import levtool

from engines import Workbook, by_libreoffice
from support import BOOK

pytestmark = pytest.mark.xdist_group("live workbooks")

# W = F_A0 (X - X_in) / (-r_A) = 120 mol/min × 0.4 / (1 mol/kg/min) = 48 kg. The sizes are in g.
BED = Export(
    {"X": [0, 0.5, 0.8], "-rA (mol/kg/min)": [2, 1, 0.4]},
    "cstr:0.5",
    fa0="2 mol/s",
    ca0="2 mol/L",
    x_in=0.1,
    rule="trapezoid",
    unit="g",
)
ON_A_LAW = Export(levtool.tabulate("A -> B", k="1 1/min", feed="A=1mol/L", v0="1 L/min"), "cstr:0.5")


@pytest.mark.parametrize("engine", ENGINES)
def test_an_edited_copy_of_the_design_sheet_shows_no_sizes(engine):
    workbook = Workbook(COMPACT.edited({("Stage", 1): "R-101"}).saved("tagged.xlsx"))
    copy, target = workbook.book.copy_worksheet(workbook.book["Design"]), workbook.cell("Stage1_X")
    copy[target.coordinate] = 0.2
    workbook.book.save("copied.xlsx")
    shown = recalculated("copied.xlsx", engine)
    assert shown["Volume", 1] == approx(100)
    assert shown.book[copy.title][shown.cell("Total_Size").coordinate].value == "n/a"
    assert "A copy" in shown.labelled("Status", copy.title).offset(1, 0).value
    assert any('sheet "Design"' in note for note in levtool.size("copied.xlsx").notes)


def test_an_inserted_stage_is_counted_and_pointed_out():
    export = Export(BOOK, "cstr:0.4 cstr:0.8", compact=False, **FEED)
    model, target = export.model, export.stored.cell("Stage2_X")
    model.insert_rows(0, target.row, 1)
    model.set_user_input(0, target.row, target.column - 1, "cstr")
    model.set_user_input(0, target.row, target.column, "0.6")
    workbook = calculated_by(model)
    total = next(cell for cell in workbook.book["Design"]["A"] if cell.value == "Total")
    assert total.offset(0, workbook.labelled("Volume").column - 1).value == approx(100 + 80 + 200)
    assert "inserted" in workbook["Up to date"]
    model.save_to_xlsx("inserted.xlsx")
    assert levtool.size("inserted.xlsx").total == approx(380)


def after_a_move(export, sheet, address, typed, engine):
    """What is shown once a cell is cut and pasted to Z99, and another value is typed in its place.

    As in a spreadsheet, references to the cell follow it, and ranges stay.
    """
    edited = export.edited({})
    index = export.titles.index(sheet)
    model = export.model
    column, row = address[0], address[1:]
    edited.cells[index, "Z99"] = model.get_cell_value(index, int(row), ord(column) - ord("A") + 1)
    edited.cells[index, address] = typed
    parts = parts_of(edited.saved("moved.xlsx").read_bytes())
    with zipfile.ZipFile("moved.xlsx", "w") as archive:
        for name, xml in parts.items():
            prefix = "" if name.endswith(f"/sheet{index + 1}.xml") else f"{sheet}!"
            reference = rf"(?<![:!\w]){prefix}\${column}\${row}(?![:\d])"
            archive.writestr(name, re.sub(reference.encode(), f"{prefix}$Z$99".encode(), xml))
    return recalculated("moved.xlsx", engine)


def recalculated(path, engine):
    if engine is in_ironcalc:
        return calculated_by(ironcalc.load_from_xlsx(path, "en", "UTC"))
    return stored_in(by_libreoffice([path])[0].read_bytes())


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("label", "address", "typed"),
    [("FA0", "B6", 3), ("CA0", "C7", "mol/m3"), ("X at the inlet", "B10", 0.2), ("Rule", "F6", "simpson")],
)
def test_a_moved_input_shows_no_sizes_and_is_named(label, address, typed, engine):
    shown = after_a_move(BED, "Design", address, typed, engine)
    assert shown["Total_Size"] == "n/a"
    assert "moved" in shown["Status", 1]
    assert shown["Feed and method"].startswith(f"{label}: ")
    assert (shown["v0"] == "n/a") == (label in ("FA0", "CA0"))
    assert not shown.errors()


@pytest.mark.parametrize(("label", "address"), [("X at the inlet", "B10"), ("FA0", "C6")])
def test_the_gap_that_a_moved_input_leaves_is_refused(label, address):
    assert after_a_move(BED, "Design", address, None, in_ironcalc)["Feed and method"].endswith("over it.")
    model = ironcalc.load_from_xlsx("moved.xlsx", "en", "UTC")
    model.evaluate()
    model.save_to_xlsx("calculated.xlsx")
    with pytest.raises(levtool.LevtoolError, match=f'"Design": a cell beside "{label}" was moved'):
        levtool.size("calculated.xlsx")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_moved_setting_of_a_law_is_stale(engine):
    shown = after_a_move(ON_A_LAW, "Law", "B9", "2 1/min", engine)
    assert shown["Total_Size"] == "n/a"
    assert "STALE" in shown["Up to date"]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_design_sheet_outlives_the_law_sheet(engine):
    book = openpyxl.load_workbook(ON_A_LAW.edited({}).saved("lawless.xlsx"))
    del book["Law"]
    for row in book["Edits"].iter_rows():
        for cell in row:
            if cell.data_type == "f":
                cell.value = re.sub(r"Law![$A-Z\d:]+", "#REF!", cell.value)
    book.save("lawless.xlsx")
    shown = recalculated("lawless.xlsx", engine)
    assert not shown.errors()
    assert "STALE" in shown["Up to date"]
    assert levtool.size("lawless.xlsx").total == approx(1)


@pytest.mark.parametrize(
    "column", [2, 3, 6], ids=["before the feed", "before its units", "before the method"]
)
def test_an_inserted_column_is_passed_over(column):
    model = ironcalc.load_from_xlsx(str(BED.edited({}).saved("tagged.xlsx")), "en", "UTC")
    model.insert_columns(0, column, 1)
    for row, text in {6: "7", BED.stored.labelled("Stage").row: "Tag"}.items():
        model.set_user_input(0, row, column, text)
    shown = calculated_by(model)
    assert shown[BED.design.basis.measure.name, 1] == approx(48_000)
    model.save_to_xlsx("inserted.xlsx")
    design = levtool.size("inserted.xlsx")
    assert (design.total, design.unit, design.method.rule) == (approx(48_000), "g", "trapezoid")


@pytest.mark.parametrize("first", ["B", "C", "F"])
def test_cells_inserted_among_the_stages_alone_leave_the_settings(first):
    book = openpyxl.load_workbook(BED.edited({}).saved("shifted.xlsx"))
    header = BED.stored.labelled("Stage").row
    total = next(cell.row for cell in book["Design"]["A"] if cell.value == "Total")
    book["Design"].move_range(f"{first}{header}:T{total}", cols=1)
    book.save("shifted.xlsx")
    assert levtool.size("shifted.xlsx").total == approx(48_000)
