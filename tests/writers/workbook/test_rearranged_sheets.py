"""A workbook whose design sheet was copied, or has a row inserted."""

import ironcalc
import pytest
from live_workbooks import ENGINES, Export, calculated_by, in_ironcalc, stored_in
from pytest import approx
from workbook_cases import COMPACT, FEED

import levtool

from engines import Workbook, by_libreoffice
from support import BOOK

pytestmark = pytest.mark.xdist_group("live workbooks")


@pytest.mark.parametrize("engine", ENGINES)
def test_an_edited_copy_of_the_design_sheet_shows_no_sizes(engine):
    workbook = Workbook(COMPACT.edited({("Stage", 1): "R-101"}).saved("tagged.xlsx"))
    copy, target = workbook.book.copy_worksheet(workbook.book["Design"]), workbook.cell("Stage1_X")
    copy[target.coordinate] = 0.2
    workbook.book.save("copied.xlsx")
    if engine is in_ironcalc:
        shown = calculated_by(ironcalc.load_from_xlsx("copied.xlsx", "en", "UTC"))
    else:
        shown = stored_in(by_libreoffice(["copied.xlsx"])[0].read_bytes())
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
