"""Files that a release stored must open, whole, in every later one. They are never regenerated."""

import shutil
from pathlib import Path

import pytest
from class_support import fill_in
from pytest import approx

import levtool

from support import BOOK_RATE, BOOK_X, notes, outlets, sizes

STORED = Path(__file__).with_name("format-1")


@pytest.mark.parametrize("name", ["design.xlsx", "design-saved-by-libreoffice.xlsx", "design.toml"])
def test_the_books_design(name):
    design = levtool.size(STORED / name)
    assert sizes(design) == approx([100, 120, 100])  # by hand, from the table
    assert (design.unit, design.method.rule, design.method.points) == ("dm3", "simpson", 3)
    table = levtool.read(STORED / name)
    assert (table.x.tolist(), table.values.tolist()) == (BOOK_X, BOOK_RATE)


def test_a_workbook_with_every_input():
    """-r_A = 0.5 C_A per kg, so with v0 = 2 L/min the curve is 4/(1 - X) kg."""
    design = levtool.size(STORED / "every-input.xlsx")
    assert [str(stage.asked) for stage in design.stages if not stage.place] == [
        "cstr:0.4,n=2",
        "pbr:0.5,recycle=1,diameter=5cm,length=2m",
        "cstr:1000g,parallel=2,state=low",
        "pbr:1kg|pbr:2kg",
    ]
    assert (design.unit, design.problem.title, design.stages[0].x_in) == ("g", "=Every input", 0.1)
    assert (design.problem.noise, design.problem.extrapolate) == (0.05, True)
    assert design.stages[0].size == approx(4000 * (1.5**0.5 - 1))
    assert design.stages[0].volume == approx(4 * (1.5**0.5 - 1) / 800)
    assert outlets(design)[3] == approx(1 - 0.5 / 1.5)


def test_a_table_from_a_rate_law():
    """2A -> B as a gas, with k = 1 L/mol/s and C_A0 = 2 mol/L: -r_A = 4 ((1 - X)/(1 - X/2))²."""
    stage = levtool.size(STORED / "law.csv", "cstr:0.5").stages[0]
    assert stage.size == approx(3 * 0.5 / (4 / 1.5**2))
    assert stage.ca_out == approx(2 / 1.5)
    assert stage.damkohler == approx(1.125)


def test_a_table_from_runs_keeps_its_feed_and_its_shared_errors():
    """The synthetic run behind it is second order with k = 0.12 L/mol/min."""
    design = levtool.size(STORED / "rates.csv", "batch:0.8")
    assert design.total_low < 4 / (0.12 * 2.06) < design.total_high
    assert design.unit == "min"
    assert levtool.read(STORED / "rates.csv").shared.shape == (10, 6)


def test_an_answer_sheet_is_marked_against_the_numbers_that_it_shows():
    """It shows F_A0 = 0.32 mol/s and X = 0.47, and was answered for those; V2 with a tank's equation."""
    marking = levtool.check(STORED / "homework.toml", answers=STORED / "student-01.xlsx")
    assert (marking.id, marking.score, marking.max_score) == ("student-01", 4 + 6 / 4, 10)
    assert not marking.notes
    assert [(answer.verdict, answer.slip) for answer in marking.answers] == [
        ("correct", None),
        ("wrong", "pfr_as_cstr"),
    ]


def test_an_answer_sheet_on_a_law_is_marked_on_the_rows_that_it_shows():
    """It shows F_A0 = 6 mol/min, and rates of 0.96 and 0.56 on either side of X = 0.5: V = 6 × 0.5/0.76 L.

    The law itself is refused at this student's C_A0, since its rate depends on B too.
    """
    fill_in(shutil.copy(STORED / "law-student-02.xlsx", "sheet.xlsx"), {"V1": 3.947})
    assert levtool.check(STORED / "law-homework.toml", answers="sheet.xlsx").all_right
    book = levtool.grade(STORED / "law-homework.toml", "sheet.xlsx")
    assert (book.students[0].score, book.review) == (1, ())
    assert "from levtool 1.0" in notes(book)
