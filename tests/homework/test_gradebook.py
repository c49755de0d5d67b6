"""Grading a whole class. All the students are synthetic."""

import shutil
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from class_support import PROBLEM, RIGHT, VARIED, fill_in, scores

import levtool

from support import notes, write, write_workbook

pytestmark = pytest.mark.usefixtures("blank_plots")


def test_the_sample_class(run):
    assert (
        "the equation of a CSTR (pfr_as_cstr) V2 2"
        in run(f"grade {PROBLEM} class/answers.csv -o marked").words
    )
    gradebook = pd.read_excel("marked/gradebook.xlsx").set_index("id")
    assert gradebook["score"].tolist()[:8] == [10, 10, 6, 4, 4, 0, 7.5, 4]
    assert pd.isna(gradebook.loc["student-09", "score"])
    assert "see my notes" in Path("marked/summary.html").read_text("utf-8")
    assert "inlet" in Path("marked/feedback/student-03.html").read_text("utf-8")


@pytest.mark.parametrize(
    "text",
    [
        "Student;V1 (m3);V2\n007;0,82;1614 L\n",
        'Timestamp,Email Address,Student ID,"What is V1, the tank\'s volume (in L)?",Q2: V2 [m3]\n'
        "2026/01/05 9:00,,007,820,1.61\n",
        "ID,Start time,Completion time,Name,V1,Points - V1,V2,Total points\n1,9:00,9:10,007,0.82,0,1.61,0\n",
        "who\tv_1\tv_2\n007\t0.82\t1.61\n\n",
    ],
)
def test_class_sheets_as_form_tools_export_them(text):
    assert scores(levtool.grade(PROBLEM, write("class.csv", text))) == {"007": 10}


def test_nothing_odd_stops_the_class_or_passes_silently():
    rows = [
        ["Student", "V1", "V2"],
        ["student-01", 0.1, 0.1],
        ["student-01", "=0.4*0.4/0.195", 1.61],
        ["student-02", "#REF!", 1.61],
        ["'=1+1", 0.82, None],
        [None, 0.82, 1.61],
    ]
    book = levtool.grade(
        PROBLEM, write_workbook("class.xlsx", Form=rows), roster=["student-01", "student-02", "student-03"]
    )
    assert scores(book) == {
        "student-01": 10,
        "student-02": 6,
        "student-03": 0,
        "=1+1": 4,
        "(no id, row 6)": 10,
    }
    for listed in (
        "student-01 (row 3): handed in twice",
        "#REF!",
        "student-03: nothing",
        "=1+1 (row 5): not on the roster",
        "no id",
    ):
        assert listed in " ".join(book.review)
    levtool.save(book, "marked")
    assert "'=1+1" in Path("marked/gradebook.csv").read_text("utf-8")
    assert all(
        cell.data_type != "f"
        for sheet in openpyxl.load_workbook("marked/gradebook.xlsx")
        for row in sheet.iter_rows()
        for cell in row
    )


def test_a_folder_and_its_zip():
    write("in/week/007.txt", RIGHT)
    write("in/week/student-02/answers.csv", "V1,0.82\n")
    write("in/week/student-02/photo.png", "\0\1\2")
    write("in/week/student-03.xlsx", "PK\3\4 cut short")
    write("in/week/.DS_Store", "\0")
    shutil.make_archive("all", "zip", "in")
    for source in ("in", "all.zip"):
        book = levtool.grade(PROBLEM, source)
        assert scores(book) == {"007": 10, "student-02": 4, "student-03": 0}
        assert [answer.verdict for answer in book.students[2].answers] == ["unreadable"] * 2
        assert "damaged" in notes(book)


def test_names_in_a_zip_cannot_lead_out_of_the_folder():
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("a:b*.txt", RIGHT)
    written = levtool.save(levtool.grade(PROBLEM, write("class.csv", "id,V1\n../../x,1\nCON,1\n")), "marked")
    assert {path.parent.as_posix() for path in written} == {"marked", "marked/feedback"}
    assert list(scores(levtool.grade(PROBLEM, "all.zip"))) == ["a:b*"]


def test_an_output_does_not_replace_a_submission(run):
    assert "input" in run(f"grade {PROBLEM} class/answers.csv -o class/answers.csv", 2).err


@pytest.mark.parametrize(
    "header",
    [
        "V2 in L (4 marks)",
        "V2 (L) [4 points]",
        "V2 (L) for F_A0 = 0.4 mol/s (X from 0.4 to 0.8)",
        "What is the volume (L) of the second reactor (V2)?",
        "What is V2? (answer in dm3, 3 s.f.)",
        "Using V1 = 0.82 m3 from above, what is V2 (L)?",
        "V2_L",
    ],
)
def test_the_unit_in_a_question(header):
    book = levtool.grade(
        PROBLEM, {"Student": ["student-01"], "V1": [0.82], header: [1600], "How did you find V1?": ["graph"]}
    )
    assert scores(book) == {"student-01": 10}
    assert f'V2 from "{header}" in ' in notes(book)


@pytest.mark.parametrize(
    "text",
    [
        "Student ID,V1,Units,V2,Units\nstudent-01,820,L,1.6,m3",
        "Student,V1,V2,Unit of V1\nstudent-01,820,1.6,L",
        "Student,V1,4,V2,6\nstudent-01,0.82,0,1.6,0",
        "Id,Start time,Completion time,Email,Name,V1,V2\nstudent-01,9:00,9:10,anonymous,,0.82,1.6",
        "Student,V1,V2\nstudent-01,0.82,1.6\nstudent-01,,",
    ],
)
def test_class_sheets_with_other_columns_and_rows(text):
    assert scores(levtool.grade(PROBLEM, write("c.csv", text))) == {"student-01": 10}


def test_a_question_without_its_name_is_left_for_the_instructor():
    book = levtool.grade(PROBLEM, write("c.csv", "Student,V1,Volume of the tube (m3)\nstudent-01,0.82,1.6"))
    assert (book.students[0].score, book.students[0].pending) == (4, 6)


def test_every_section_is_marked_and_a_sheet_of_scores_is_not():
    header = ["Student", "V1", "V2"]
    sheets = {
        "A": [header, ["student-01", 0.82, 1.6]],
        "B": [header, ["student-02", 0.82, 9]],
        "Scores": [header, ["student-01", 4, 6]],
    }
    book = levtool.grade(PROBLEM, write_workbook("c.xlsx", **sheets))
    assert scores(book) == {"student-01": 10, "student-02": 4}
    assert '"Scores" is left out' in notes(book)


def test_a_changed_id_and_a_misplaced_answer_in_a_sheet():
    assignment = levtool.assign(VARIED, ["student-01"])
    path = levtool.save(assignment, "week")[1]
    fill_in(path, assignment.students[0].answers, **{"Student id": "Student One"})
    book = levtool.grade(VARIED, "week/sheets")
    assert scores(book) == {"student-01": 10}
    assert "changed to Student One" in book.to_frame()["review"][0]
    sheet = openpyxl.load_workbook(path)
    sheet["Answers"]["B11"], sheet["Answers"]["C11"] = None, 1.15
    sheet.save(path)
    assert levtool.grade(VARIED, "week/sheets").students[0].pending == 6


def test_variants_without_a_roster_are_warned_of_and_an_email_finds_its_student():
    sheet = write("c.csv", "Email,V1,V2\nstudent-02@example.edu,0.921,2.152")
    assert "`roster`" in notes(levtool.grade(VARIED, sheet))
    assert scores(levtool.grade(VARIED, sheet, roster=["student-02"])) == {"student-02": 10}
