"""Export, edit, recalculate with a real engine, and compare with what levtool makes of the edited file."""

import io
from itertools import takewhile

import pytest
from live_workbooks import ENGINES, Export, saved_by_libreoffice, stored_in
from pytest import approx
from workbook_cases import COMPACT, FEED, LIVE, MIXED, MOVED, REFUSED, STORED, edited

import levtool

from engines import needs_libreoffice
from support import BOOK, outlets, sizes

pytestmark = pytest.mark.xdist_group("live workbooks")


def assert_followed(name, design, workbook):
    title = design.basis.measure.name
    rows = takewhile(lambda k: workbook["Stage", k] != "Total", range(1, 10))
    in_use = [k for k in rows if isinstance(workbook[title, k], int | float)]
    assert [workbook["X out", k] for k in in_use] == approx(outlets(design), rel=1e-4), name
    shown = [workbook[title, k] for k in in_use]
    tolerance = 1e-9 if design.method.by_hand else 5e-5
    assert shown == approx(sizes(design), rel=tolerance), name
    assert workbook["Total_Size"] == approx(design.total, rel=tolerance), name
    assert workbook["Up to date"] == workbook["Targets"] == "OK", name
    assert not workbook.errors(), name


def assert_refused(name, workbook):
    reason = REFUSED[name][4]
    assert reason in workbook["Status", 1], name
    assert workbook["Total_Size"] == workbook["Volume", 1] == "n/a", name
    assert ("STALE" in workbook["Up to date"]) == (reason == "STALE"), name
    assert not workbook.errors(), name


def assert_stored_values(export, theirs):
    ours = export.stored
    assert ours["Total_Size"] == approx(export.design.total, rel=1e-6)
    assert ours["Up to date"] == ours["Targets"] == ours["Feed and method"] == "OK"
    for sheet in (ours.book[title] for title in ("Design", "Data", "Working", "Lines")):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            assert theirs.book[sheet.title][cell.coordinate].value == (
                cell.value if isinstance(cell.value, str) else approx(cell.value, rel=1e-7, abs=1e-9)
            ), (sheet.title, cell.coordinate)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", LIVE)
def test_an_edit_is_followed(name, engine):
    workbook = edited(name)
    assert_followed(name, workbook.sized(), *engine([workbook]))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", REFUSED)
def test_a_wrong_or_stale_number_is_never_shown(name, engine):
    assert_refused(name, *engine([edited(name)]))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", STORED)
def test_stored_values_are_what_the_formulas_give(name, engine):
    assert_stored_values(STORED[name], *engine([STORED[name].edited({})]))


@needs_libreoffice
def test_libreoffice_follows_and_refuses_the_same():
    """Every kind of stage, and the edits that turn on how a program treats blanks and text."""
    blanks = COMPACT.edited(LIVE["a replicate"][3] | LIVE["a stage removed"][3])
    workbooks = [blanks, COMPACT.edited(REFUSED["a word for a rate"][3]), MIXED.edited({})]
    followed, refused, unedited = saved_by_libreoffice(workbooks)
    design = blanks.sized()
    assert_followed("blanks", design, stored_in(followed))
    assert levtool.size(io.BytesIO(followed)).total == approx(design.total, rel=1e-12)
    assert_refused("a word for a rate", stored_in(refused))
    assert_stored_values(MIXED, stored_in(unedited))


@pytest.mark.parametrize("engine", ENGINES)
def test_details_checks_and_the_chart_follow_an_edit(engine):
    export = Export(BOOK, "cstr:0.3 pfr:0.7,diameter=5cm,length=2m", ca0="1 M", epsilon=0.5, **FEED)
    moved = export.edited(MOVED)
    design, (workbook,) = moved.sized(), engine([moved])
    tube = design.stages[1]
    shown = [
        workbook[title, 2] for title in ("Tubes", "Tubes to buy", "Space time", "Holding time", "C_A out")
    ]
    assert shown == approx(
        [tube.tubes, tube.tubes_to_buy, tube.space_time, tube.holding_time, tube.ca_out], rel=1e-5
    )
    assert "unsorted" in workbook["Order of the rows"]
    assert not workbook["95% interval", 2]
    rectangles = workbook.labelled("Rectangles", "Lines")
    assert rectangles.offset(2, 0).value == approx(design.stages[0].size / 0.15)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_stored_stage_holds_while_a_later_one_is_edited(engine):
    later = MIXED.edited({("Target X", 6): 0.88})
    (workbook,) = engine([later])
    assert workbook["Total_Size"] == approx(later.sized().total, rel=1e-5)
    assert workbook["Total_Size"] != approx(MIXED.design.total, rel=1e-3)
    assert "Stored" in workbook["Status", 3]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_fault_on_data_fits_the_status_column(engine):
    far_below = COMPACT.edited({})
    far_below.cells[COMPACT.titles.index("Data"), "B60"] = 0.001
    cases = {
        "Too many rows": far_below,
        "zero rate between": COMPACT.edited({("Data_Rate", 2): 0}),
        "negative": COMPACT.edited({("Data_Rate", 2): -1}),
    }
    column = COMPACT.stored.labelled("Status").column_letter
    width = COMPACT.front().book["Design"].column_dimensions[column].width
    workbooks = engine(list(cases.values()))
    for words, shown in zip(cases, workbooks, strict=True):
        assert words in shown["Status", 1]
        assert len(shown["Status", 1]) <= width
