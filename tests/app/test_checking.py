"""The routes of the Check view."""

import json
import zipfile
from io import BytesIO

import openpyxl
import pytest
from scipy.integrate import trapezoid

import levtool

# -rA = 1 - X and F_A0 = 1, so a tank to X = 0.8 is 4 L. Two tanks, by way of X = 0.5, are 1 L and 1.5 L.
RATES = "X,-rA (mol/L/min)\n0,1\n0.2,0.8\n0.5,0.5\n0.8,0.2\n"
PARTS = """
table = "rates.csv"
fa0 = "1 mol/min"
text = "<b>One</b> tank_A or two?"
[[part]]
name = "a"
stages = ["cstr:0.8"]
[[part]]
name = "b"
stages = ["cstr:0.5", "cstr:0.8"]
[[part]]
name = "c"
smallest = ["a", "b"]
"""
VARIED = (
    'table = "rates.csv"\nstages = "cstr:0.8"\nfa0 = "1 mol/min"\n[vary]\nfa0 = ["2 mol/min", "9 mol/min"]'
)


@pytest.fixture
def ask_about(ask):
    def ask_about(route, problem=PARTS, more_files=None, **body):
        files = {"rates.csv": RATES, "set.toml": problem, **(more_files or {})}
        return ask(route, files=files, source="set.toml", **body).json

    return ask_about


def verdicts_of(marked):
    return {answer["name"]: answer["verdict"] for answer in marked["answers"]}


def test_the_statement_asks_each_question_and_holds_no_answer(ask_about):
    statement = ask_about("statement")
    asked = {each["name"]: each["choices"] for part in statement["parts"] for each in part["questions"]}
    assert asked == {"a.V1": [], "b.V1": [], "b.V2": [], "c": ["a", "b"]}
    assert statement["given"][0] == {"paragraph": ["<b>One</b> tank_A or two?"]}
    assert "1.5" not in json.dumps(statement)


def test_a_students_area_is_their_answer_and_a_blank_part_shows_nothing(ask_about):
    marked = ask_about("check", answers={"a.V1": "", "b.V1": "500 mL", "b.V2": "1.5", "c": "b"})
    assert verdicts_of(marked) == {"a.V1": "missing", "b.V1": "wrong", "b.V2": "correct", "c": "correct"}
    assert marked["score"] == "2 of 4"
    blank, drawn, choice = marked["plots"]
    assert blank is choice is None
    assert len(drawn["picture"]["stages"]) == 2
    areas = {}
    for overlay in drawn["picture"]["overlays"]:
        x, y = zip(*overlay["points"], strict=True)
        areas[overlay["right"]] = trapezoid(y, x)
    assert areas == pytest.approx({False: 0.5, True: 1.5})


@pytest.mark.parametrize(("second", "hints"), [("0.7", True), ("", False), ("one or two", False)])
def test_hints_and_an_unfinished_part_keep_the_right_areas_back(ask_about, second, hints):
    marked = ask_about("check", answers={"b.V1": "1", "b.V2": second}, hints=hints)
    assert marked["plots"][1]["picture"]["stages"] == []
    assert "1.5 L" not in json.dumps(marked)


def test_an_answer_too_large_to_draw_is_still_marked(ask_about):
    marked = ask_about("check", answers={"a.V1": "1e308"})
    assert verdicts_of(marked)["a.V1"] == "wrong"
    assert marked["plots"][0]["picture"]["overlays"] == []


def test_a_unit_in_another_cell_goes_into_the_field(ask_about):
    sheet = {"mine.csv": "Answer,Value,Unit\na.V1,4000,mL\nb.V1,1,L\n"}
    marked = ask_about("check", more_files=sheet, sheet="mine.csv")
    typed = {answer["name"]: answer["text"] for answer in marked["answers"]}
    assert verdicts_of(marked)["a.V1"] == "correct"
    assert verdicts_of(ask_about("check", answers=typed)) == verdicts_of(marked)


def test_a_sheet_is_marked_for_the_student_that_it_names(ask_about):
    assignment = levtool.assign("set.toml", ["student-01"], files={"rates.csv": RATES, "set.toml": VARIED})
    saved, filled = BytesIO(), BytesIO()
    levtool.save(assignment, saved, format="zip")
    archive = zipfile.ZipFile(saved)
    name = next(name for name in archive.namelist() if name.endswith("student-01.xlsx"))
    book = openpyxl.load_workbook(BytesIO(archive.read(name)))
    rows = list(book.active.iter_rows())
    column = next(cell.column for row in rows for cell in row if cell.value == "Your value")
    row = next(cell.row for row in rows for cell in row if cell.value == "V1")
    book.active.cell(row, column, 4 * float(assignment.students[0].values["fa0"].split()[0]))
    book.save(filled)

    files = {"mine.xlsx": filled.getvalue()}
    marked = ask_about("check", VARIED, files, sheet="mine.xlsx", student="student-02")
    assert (marked["student"], marked["score"]) == ("student-01", "1 of 1")


def test_a_file_that_names_nobody_is_marked_for_the_typed_id(ask_about):
    marked = ask_about("check", VARIED, {"mine.txt": "V1 = 4 L"}, sheet="mine.txt", student="student-02")
    assert (marked["student"], marked["score"]) == ("student-02", "0 of 1")


def test_a_bare_table_is_set_with_the_stage_that_size_starts_from(ask):
    problem = {"files": {"rates.csv": RATES}, "source": "rates.csv", "options": {"fa0": "1 mol/min"}}
    assert ask("check", **problem, answers={"V1": "1.609"}).json["score"] == "1 of 1"  # -ln(1 - 0.8)
    assert ask("check", **problem, answers={"V1": "4"}, stages=["cstr:0.8"]).json["score"] == "1 of 1"
