"""Answers as students write them. All of them are synthetic."""

import io

import openpyxl
import pytest
from pytest import approx

from levtool.errors import LevtoolError
from levtool.homework.answers import Entry
from levtool.readers.cells.files import File
from levtool.readers.classroom.answer_cells import answer_asked
from levtool.readers.classroom.answers import one_submission
from levtool.units.unit import parse_unit

CANVAS = "<html><head><title>{0}</title></head><body>\n<h1>{0}</h1>\n<div>{1}</div></body>"


def read(content):
    data = content.encode() if isinstance(content, str) else content
    return one_submission(File("mine", data), "student-01")


def results(content):
    entries = read(content).entries
    return {key: None if entry.fault else entry.result for key, entry in entries.items()}


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "1.6 M^3",
        "1.6 cubic meters.",
        "1.6 Cubic Metres",
        "1.6 cu. m",
        "1.6 metres cubed",
        "1600 cubic decimeters",
        "1600 LITERS!",
        "0.4*4 => 1.6 m³ (ans)",
        "1.6 m3 (1600 L).",
        "1.6 m3 at X = 0.8",
        "1.6 m3, k = 3",
    ],
)
def test_units_and_stops(text):
    assert Entry(text).quantity(False).to(parse_unit("L")) == approx(1600)


@pytest.mark.parametrize("text", ["95%.", "95 percent", "0.95.", "about 95 % conversion"])
def test_conversions(text):
    assert Entry(text).quantity(True).value == approx(0.95)


def test_the_other_reading():
    assert Entry("1.600 L").other_reading(False).value == 1600
    assert Entry("1,600 L", decimal=".").other_reading(False).value == 1.6
    assert Entry("1,600 L", decimal=",").other_reading(False).value == 1600
    for text in ("0.820", "1.60 L", "1600", "see my scan"):
        assert Entry(text).other_reading(False) is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("V1 = FA0 X/(-rA)\n  = 0.4*0.4/0.195\n  = 0.82 m3", {"V1": "0.82 m3"}),
        ("V1 = 0.4*0.4/0.195\nV1 = 0.82 m3\nSo V1 = 820 L.", {"V1": "0.82 m3"}),
        ("V1 = 0.82\nV1 = 0.9", {"V1": None}),
        ("V1 = 0.82\nV1 + V2 = 2.42", {"V1": "0.82"}),
        ("V1 = 0.82\nThe sum of V1 and V2 is 2.42", {"V1": "0.82"}),
        ("total = V1 + V2 = 2.42", {"total": "2.42"}),
        ("V2 = total - V1 = 1.6", {"V2": "1.6"}),
        ("V1 = 0.82 m3 - V2 = 1.6 m3", {"V1": None}),
        ("V1 = 0.82 m3 for X = 0.4 and V2 = 1.6 m3", {"V1": "0.82 m3", "V2": "1.6 m3"}),
        ("V1 = 2.05 X1 = 0.82 m3 (CSTR)", {"V1": "0.82 m3"}),
        ("CA1 = CA0 (1 - X1) = 0.04 mol/L", {"CA1": "0.04 mol/L"}),
        ("V1 equals 0.82\nV2 -> 1.6", {"V1": "0.82", "V2": "1.6"}),
        ("(a) V1 = 6.4 m3 (d) b", {"a.V1": "6.4 m3", "d.": "b"}),
        ("V1 = FA0 X/(-rA)\nV_CSTR = 0.82", {"V@cstr": "0.82"}),
        ("V2 = V_PFR = 1.6", {"V2": "1.6", "V@pfr": "1.6"}),
        ("- **V1** = 0.82\nReactor 2 - V2 = 1.6", {"V1": "0.82", "V2": "1.6"}),
        ("CSTR volume: 0.82\nThe volume of the PFR is 1.6 m3.", {"V@cstr": "0.82", "V@pfr": "1.6 m3"}),
        ("CSTR:\nV = 0.82\nPFR: V = 1.6", {"V@cstr": "0.82", "V@pfr": "1.6"}),
        ("CSTR: V1 = 0.82\nv0 = 2 L/s", {"V1": "0.82"}),
        ("(a) V1 = 6.4, (b) V1 = 0.82", {"a.V1": "6.4", "b.V1": "0.82"}),
        ("a) V = 6.4\nτ = 3200 s\nb V1 = 0.82", {"a.V": "6.4", "a.tau": "3200 s", "b.V1": "0.82"}),
        (
            "## Part b\nk: 3\nV1 = 0.82\n(c)\ntotal = 3.75\nd: b",
            {"b.V1": "0.82", "c.total": "3.75", "d.": "b"},
        ),
        ("b.V1 = 0.82\n(d)\n(b)", {"b.V1": "0.82", "d.": "b"}),
        ("(a) 6.4 m3\nd = b", {"a.": "6.4 m3", "d.": "b"}),
        ('{"a.V1": 6.4, "b.V1": 0.82, "d": "b"}', {"a.V1": "6.4", "b.V1": "0.82", "d.": "b"}),
        ("a.V1,6.4\nb.V1,0.82\nd,b\n", {"a.V1": "6.4", "b.V1": "0.82", "d.": "b"}),
        (r"$V_{1} = \frac{0.16}{0.195} \approx 0.82\,\text{m}^{3}$", {"V1": "0.82 m^3"}),
    ],
)
def test_lines(text, expected):
    assert results(text) == expected


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("a V1 (m3)", ("a.V1", "m3")),
        ("(a) tau1 (s)", ("a.tau1", "s")),
        ("d", ("d.", None)),
        ("(d) Which order needs less total volume?", ("d.", None)),
        ("Part b: what is V2 in L?", ("b.V2", "L")),
        ("(a) For X = 0.8, find the volume in L", ("a.V", "L")),
        ("What is CA1, in mol/L, at the outlet?", ("CA1", "mol/L")),
        ("PFR volume (L)", ("V@pfr", "L")),
        ("CSTR volume, V1 (L)", ("V1", "L")),
        ("Student", None),
        ("Time", None),
        ("E-mail", None),
    ],
)
def test_headers(header, expected):
    assert answer_asked(header) == expected


def test_a_workbook_with_working_and_labels_on_any_sheet():
    book = workbook(
        Data=[["X", "-rA", "V2"], [0, 0.45, 0], [0.4, 0.195, 0.5], ["FA0", 0.4]],
        Part_b=[
            ["Name", "Value"],
            ["FA0", 0.4],
            [],
            [None] * 5 + ["CSTR volume (L)", None, 820],
            ["V2 =", 1.6],
        ],
        Last=[["(c)"], ["total = 3.75 m3"], ["d", "b"]],
    )
    assert results(book) == {"V2": None, "b.V@cstr": "820", "b.V2": "1.6", "c.total": "3.75 m3", "d.": "b"}


@pytest.mark.parametrize("rest", ["V2 - 1.6", "V2\n1.6", "V1 + V2 = 2.42"])
def test_a_line_that_may_be_an_answer_is_pointed_out(rest):
    assert read(f"V1 = 0.82\n{rest}").stray


def test_numbers_under_part_labels_alone_are_pointed_out():
    assert read("(a) 0.82\n(b) 1.6").stray == '"0.82"'


def test_a_cell_that_may_be_an_answer_is_pointed_out():
    assert "A2" in read(workbook(Work=[["V1", 0.82], ["Second reactor size", 1.6]])).stray


def test_canvas_equations_are_read_and_its_heading_is_not():
    body = r"<p><img data-equation-content='V_1=8.2\times10^{2}\:L'></p><p>V<sub>2</sub> = <s>9</s> 1.6</p>"
    assert results(CANVAS.format("W2: Plots: student-01", body)) == {"V1": "8.2×10^2 L", "V2": "1.6"}


def test_any_other_picture_is_unread_and_not_missing():
    assert read(CANVAS.format("HW", "<p>V1 = 0.82</p><img src='scan.png'>")).stray == "a picture"
    with pytest.raises(LevtoolError, match="holds a picture"):
        read(CANVAS.format("W2: 5", "<img src='scan.png'>"))
