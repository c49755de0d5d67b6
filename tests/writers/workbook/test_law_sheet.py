"""A law, and the questions that formulas cannot follow, through a workbook and back."""

from io import BytesIO

import openpyxl
import pytest
from live_workbooks import compact_workbook_of
from pytest import approx

import levtool
from levtool import LevtoolError

pytestmark = pytest.mark.xdist_group("law sheet")

FIRST = {"X": [0, 0.25, 0.5, 0.75, 0.9], "-rA (mol/L/min)": [1, 0.75, 0.5, 0.25, 0.1]}


def sized(data, edit=None, **options):
    if edit:
        book, stream = openpyxl.load_workbook(BytesIO(data)), BytesIO()
        edit(book)
        book.save(stream)
        data = stream.getvalue()
    return levtool.size("design.xlsx", files={"design.xlsx": data}, **options)


def beside(sheet, label):
    return next(row[1] for row in sheet.iter_rows() if row[0].value == label)


@pytest.fixture(scope="module")
def law_book():
    """V = v0 X / (k C_A0 (1 - X)) = 9 L."""
    law = levtool.tabulate("A -> B", k="1 L/mol/min", orders="A=2", feed="A=1mol/L", v0="1 L/min")
    return compact_workbook_of(levtool.size(law, "pfr:0.9"))


def test_the_law_comes_back_and_takes_another_feed(law_book):
    assert sized(law_book).total == approx(9, rel=1e-5)
    assert sized(law_book, feed="A=3mol/L").total == approx(3, rel=1e-5)


@pytest.mark.parametrize(("name", "value", "total"), [("k", "2 L/mol/min", 4.5), ("feed", "A=3mol/L", 3)])
def test_an_edit_of_the_law_is_followed(law_book, name, value, total):
    def edit(book):
        beside(book["Law"], name).value = value

    assert sized(law_book, edit).total == approx(total, rel=1e-5)


@pytest.mark.parametrize(("label", "value"), [(0.5, 0.2501), ("Basis species", "B")])
def test_an_edit_of_its_data_is_refused(law_book, label, value):
    def edit(book):
        beside(book["Data"], label).value = value

    with pytest.raises(LevtoolError, match="the sheet Data was edited"):
        sized(law_book, edit)


def test_a_found_feed_is_found_again():
    data = compact_workbook_of(levtool.size(FIRST, "cstr:0.5,V=6L"))
    assert sized(data).basis.feed.fa0.value == approx(6)

    def edit(book):
        book["Design"]["D18"] = 12

    assert sized(data, edit).basis.feed.fa0.value == approx(12)


def test_a_concentration_and_a_multiple_come_back():
    data = compact_workbook_of(levtool.size(FIRST, "cstr:0.5mol/L cstr:1x", fa0="1 mol/min", ca0="1 mol/L"))
    design = sized(data)
    assert [stage.target_text() for stage in design.problem.stages] == ["0.5mol/L", "1x"]
    assert design.stages[1].x_out == approx(0.75)


def test_a_v0_typed_over_its_formula_is_never_passed_over(law_book):
    def edit(v0, fa0):
        def retype(book):
            beside(book["Design"], "v0").value = v0
            beside(book["Design"], "FA0").value = fa0

        return retype

    with pytest.raises(LevtoolError, match="v0 is 2 L/min, but F_A0/C_A0 is 1 L/min.*empty the cell of F_A0"):
        sized(law_book, edit("=4/2", 1))
    assert sized(law_book, edit(2, None)).total == approx(18, rel=1e-5)


def test_a_detail_that_a_stage_lacks_is_blank_and_not_zero():
    design = levtool.size("examples/interstage-cooling.toml", "cstr:0.3 cstr:0.5,inlet=300K")
    stream = BytesIO()
    levtool.save(design, stream, format="xlsx")
    rows = list(openpyxl.load_workbook(stream, data_only=True)["Design"].values)
    header, first, second = next(rows[i : i + 3] for i, row in enumerate(rows) if row[0] == "Stage")
    column = header.index("Damköhler number")
    assert first[column] == approx(design.stages[0].damkohler)
    assert second[column] in (None, "")


def test_a_long_value_gets_the_lines_that_it_needs():
    constants = "k1=0.024082207136486164, n=0.9949423571715491, k2=0.984226503929485, m=1.70933665586975"
    law = levtool.tabulate(
        "A -> B", law="k1*CA^n/(1 + k2*CA^m)", set=constants, rate_unit="mol/L/min", feed="A=1mol/L"
    )
    data = compact_workbook_of(levtool.size(law, "cstr:0.5", v0="1 L/min"))
    sheet = openpyxl.load_workbook(BytesIO(data))["Law"]
    value = beside(sheet, "set")
    assert len(value.value) > sheet.column_dimensions["B"].width
    assert value.alignment.wrap_text
    assert sheet.row_dimensions[value.row].height == 2 * 15  # a line of 11-point type is 15 points high


def retyped(design=(), law=()):
    def edit(book):
        for sheet, cells in (("Design", design), ("Law", law)):
            for label, value in dict(cells).items():
                beside(book[sheet], label).value = value

    return edit


def test_a_typed_fa0_stands_when_the_laws_feed_is_edited_too(law_book):
    """V = F_A0 X/(k C_A0² (1 - X)) = 6 × 9/9 L."""
    assert sized(law_book, retyped({"FA0": 6}, {"feed": "A=3mol/L"})).total == approx(6, rel=1e-5)
    assert sized(law_book, retyped({"FA0": 6}), feed="A=3mol/L").total == approx(6, rel=1e-5)


def test_either_flow_overrides_the_workbooks(law_book):
    assert sized(law_book, fa0="2 mol/min").total == approx(18, rel=1e-5)
    assert sized(law_book, v0="3 L/min").total == approx(27, rel=1e-5)


def test_a_ca0_must_agree_with_an_edited_law(law_book):
    with pytest.raises(LevtoolError, match="C_A0 is 2 mol/L, but the edited law gives 3 mol/L. Empty"):
        sized(law_book, retyped({"CA0": 2}, {"feed": "A=3mol/L"}))
    emptied = retyped({"CA0": None, "FA0": 6}, {"feed": "A=3mol/L"})
    assert sized(law_book, emptied).total == approx(6, rel=1e-5)
    assert sized(law_book, retyped({"CA0": 3, "FA0": 6}, {"feed": "A=3mol/L"})).total == approx(6, rel=1e-5)


def test_an_edited_feed_needs_its_own_adiabatic_rise():
    """With k = 1/min at any temperature, V = v0 X/(k (1 - X))."""
    heat = {"temperature": "300K", "k_at": "300K", "activation_energy": "0 kJ/mol", "adiabatic_rise": "40K"}
    law = levtool.tabulate("A -> B", k="1 1/min", feed="A=1mol/L", v0="1 L/min", **heat)
    data = compact_workbook_of(levtool.size(law, "cstr:0.5"))
    with pytest.raises(LevtoolError, match="40 K for the feed A=1mol/L"):
        sized(data, retyped(law={"feed": "A=2mol/L"}))
    design = sized(data, retyped(law={"feed": "A=2mol/L", "adiabatic_rise": "80K"}))
    assert design.total == approx(1, rel=1e-5)
    assert design.stages[0].temperature_out == approx(340)
