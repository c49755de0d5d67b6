"""Handouts, solutions and answer sheets of a problem in parts. The rates and the students are synthetic."""

import re
from io import BytesIO

import openpyxl
import pytest

import levtool
from levtool.formats import answer_sheet
from levtool.writers.handouts import handout_page, solution_page
from levtool.writers.workbook.answer_sheet import answer_workbook

# F_A0/(-r_A) = 10 + 20 X litres. To X = 0.7 a tank needs 16.8 L, and a tube at twice the feed 23.8 L.
RATES = "X,-rA (mol/L/min)\n0,1\n0.3,0.625\n0.5,0.5\n0.75,0.4"
PROBLEM = """
title = "Week 4"
text = "Keep <b>A</b> cold.\\n\\nShow your working."
table = "rates.csv"
fa0 = "10 mol/min"
ca0 = "2 mol/L"
[marking]
rule = "trapezoid"
[[part]]
name = "a"
stages = "cstr:0.7"
marks = { V1 = 2, tau1 = 1 }
[[part]]
name = "b"
text = "The feed doubles."
stages = "pfr:0.7"
fa0 = "20 mol/min"
[[part]]
name = "c"
smallest = ["a", "b"]
"""


@pytest.fixture
def assignment():
    return levtool.assign("week4.toml", ["student-01"], files={"week4.toml": PROBLEM, "rates.csv": RATES})


def words(page):
    return " ".join(re.sub(r"<[^>]*>", " ", page.decode().partition("<body>")[2]).split())


def test_a_handout_states_the_problem_and_no_answer(assignment):
    text = words(handout_page(assignment.students[0], assignment.homework))
    for given in ("student-01", "&lt;b&gt;A", "The feed doubles.", "20 mol/min", "X = 0.7", "0.625", "tau1"):
        assert given in text
    for answer in ("16.8", "23.8", "3.36"):
        assert answer not in text


def test_a_solution_works_each_part_by_the_demanded_rule(assignment):
    text = words(solution_page(assignment.students[0], assignment.homework))
    summary, _, working = text.partition("Part (a)")
    for answer in ("16.8", "23.8", "3.36"):
        assert answer in summary
        assert answer in working
    assert "trapezoid" in working.lower()
    assert "The smallest is (a)." in working


def test_each_handout_has_its_students_numbers():
    assignment = levtool.assign("class/varied.toml", ["student-01", "student-02"])
    for student in assignment.students:
        text = words(handout_page(student, assignment.homework))
        assert student.values["fa0"] in text
        assert f"X = {student.values['X1']}" in text


def test_a_filled_sheet_with_parts_is_right(assignment):
    student = assignment.students[0]
    book = openpyxl.load_workbook(BytesIO(answer_workbook(student)))
    cells = {row[0].value: row[1] for row in book["Answers"].iter_rows()}
    assert cells[answer_sheet.DIGEST].value == student.digest
    assert book["Answers"].data_validations.dataValidation[0].formula1 == '"a,b"'
    for name, value in {"a.V1": 16.8, "a.tau1": 3.36, "b.V1": 23.8, "c": "a"}.items():
        assert cells[name].value is None
        cells[name].value = value
    filled = BytesIO()
    book.save(filled)
    files = {"week4.toml": PROBLEM, "rates.csv": RATES, "mine.xlsx": filled.getvalue()}
    marking = levtool.check("week4.toml", answers="mine.xlsx", files=files)
    assert (marking.score, marking.max_score) == (5, 5)
