"""Which of several submissions counts, and files under a wrong name. All the students are synthetic."""

import csv
from pathlib import Path

import openpyxl
import pytest
from class_support import PROBLEM, RIGHT, VARIED, fill_in, finals

import levtool

from support import write

CLASS = ["student-01", "student-02"]
WRONG = "V1 = 5 L\nV2 = 5 L"


def graded(files, roster=None):
    for name, text in files.items():
        write(f"in/{name}", text)
    return levtool.grade(PROBLEM, "in", roster=roster)


@pytest.fixture
def sheets(blank_plots):
    """Each student's answer sheet, filled in rightly."""
    assignment = levtool.assign(VARIED, CLASS)
    levtool.save(assignment, "week")
    for student in assignment.students:
        fill_in(f"week/sheets/{student.id}.xlsx", student.answers)
    return {student: Path(f"week/sheets/{student}.xlsx").read_bytes() for student in CLASS}


def graded_sheets(files):
    Path("in").mkdir()
    for name, content in files.items():
        Path("in", name).write_bytes(content)
    return levtool.grade(VARIED, "in", roster=CLASS)


def test_a_classmates_misnamed_sheet_does_not_displace_ones_own(sheets):
    book = graded_sheets({"student-02.xlsx": sheets["student-01"], "hw.xlsx": sheets["student-02"]})
    assert finals(book) == {"student-01": None, "student-02": 10}


def test_a_sheet_under_an_absent_classmates_name_gives_neither_a_score(sheets):
    book = graded_sheets({"student-02.xlsx": sheets["student-01"]})
    assert finals(book) == {"student-01": None, "student-02": None}
    assert "who handed in nothing else" in book.review[0]
    assert "student-01" not in book.students[1].answers[0].feedback


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_an_answer_sheet_that_was_saved_as_csv(sheets, delimiter):
    rows = openpyxl.load_workbook("week/sheets/student-02.xlsx")["Answers"].values
    with write("in/hw.csv", "").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    assert finals(levtool.grade(VARIED, "in")) == {"student-02": 10}


def test_files_that_differ_with_no_order_are_left_for_the_instructor():
    book = graded({"s/answers.txt": "V1 = 0.82\nV2 = 5 L", "s/corrected.txt": RIGHT, "t.txt": RIGHT})
    assert (book.students[0].score, book.students[0].pending) == (4, 6)
    assert "either file may be the later" in " ".join(book.review)


@pytest.mark.parametrize(("earlier", "later"), [("", "-corrected"), ("_draft", ""), (" old", "_FINAL (1)")])
def test_a_word_in_a_files_name_may_tell_the_later(earlier, later):
    book = graded({f"student-01{earlier}.txt": WRONG, f"student-01{later}.txt": RIGHT}, CLASS[:1])
    assert finals(book) == {"student-01": 10}


def test_notes_that_agree_do_not_hold_a_score_back():
    assert finals(graded({"s/answers.txt": RIGHT, "s/notes.txt": "V1 = 0.82", "t.txt": RIGHT}))["s"] == 10


@pytest.mark.parametrize(
    ("first", "second", "score"),
    [
        ("2026/12/21 9:00:00 AM GMT+1", "2026/12/20 1:00:00 PM GMT+1", 10),
        ("21.12.2026 10:00", "21.12.2026 09:59", 10),
        ("12/20/2026 10:00:00", "12/21/2026 09:00:00", 0),
        ("01/02/2026 10:00", "02/01/2026 10:00", 0),  # either may be the later, so the lower row is
        ("", "", 0),
    ],
)
def test_the_latest_row_of_a_form_counts(first, second, score):
    form = f"Timestamp,Student,V1,V2\n{first},s,0.82,1.6\n{second},s,5 L,5 L\n"
    assert finals(levtool.grade(PROBLEM, write("form.csv", form))) == {"s": score}


def test_an_answer_that_only_an_earlier_row_has_is_left_for_the_instructor():
    book = levtool.grade(PROBLEM, write("form.csv", "Student,V1,V2\ns,5 L,1.6\ns,0.82,\n"))
    assert (book.students[0].score, book.students[0].pending) == (4, 6)


def test_an_id_among_the_words_of_a_files_name():
    book = graded({"hw5_student-02.txt": RIGHT, "Student 01 final.txt": WRONG}, [*CLASS, "student-0", "5"])
    assert finals(book) == {"5": 0, "student-0": 0, "student-01": 0, "student-02": 10}
    assert book.students[2].answers[0].text == "5 L"


@pytest.mark.parametrize(
    ("name", "roster"), [("student-01 and student-02.txt", CLASS), ("first try.txt", ["first", "try"])]
)
def test_an_id_that_may_be_there_by_chance_gives_no_score(name, roster):
    assert set(finals(graded({name: RIGHT}, roster)).values()) == {None}


def test_an_untouched_sheet_is_listed(blank_plots):
    levtool.save(levtool.assign(VARIED, CLASS[:1]), "week")
    assert "no answer is filled in" in " ".join(levtool.grade(VARIED, "week/sheets").review)


def test_the_sheets_of_an_earlier_run_are_kept_and_named(blank_plots, caplog):
    levtool.save(levtool.assign(VARIED, CLASS), "week")
    assert not caplog.text
    levtool.save(levtool.assign(VARIED, CLASS[:1]), "week")
    assert "which this key does not cover: student-02.xlsx" in caplog.text
    assert Path("week/sheets/student-02.xlsx").exists()
