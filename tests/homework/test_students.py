"""Every mark goes to the right student, or to nobody. All the students are synthetic."""

import csv
import shutil
from dataclasses import replace
from io import StringIO
from pathlib import Path

import pytest
from class_support import PROBLEM, RIGHT, VARIED, finals

import levtool
from levtool.readers.cells.files import File
from levtool.readers.classroom.roster import roster_in
from levtool.writers.course_systems import canvas_csv, moodle_csv

from support import write

WRONG = "V1 = 5 L\nV2 = 5 L"
DATE = "maanantai 5. lokakuuta 2026, 10.15"
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Homework 2 (77)\n    Points Possible,,,,,10\n"
    "One,20417,31877,student-01,A,\nTwo,18230,20417,student-02,A,\n"
)


def graded(files, roster=None, problem=PROBLEM):
    for name, text in files.items():
        write(f"in/{name}", text)
    return levtool.grade(problem, "in", roster=roster and write("roster.csv", roster))


def worksheet(names, teams=None, team_header="Group", maximum="10.00", comments=None):
    """In the order of mod/assign/gradingtable.php. The participants are numbered from 11."""
    rows = [["Tunniste", "Nimi", "Tila", team_header, "Arvosana", "Max", "Muutettavissa", "Aika", "Arvioitu"]]
    for k, name in enumerate(names):
        team = teams[k] if teams else ""
        rows.append([f"Osallistuja {11 + k}", name, "Palautettu", team, "", maximum, "Kyllä", DATE, DATE])
    if comments:
        rows = [[*row, comment] for row, comment in zip(rows, ["Palaute", *comments], strict=True)]
    if not teams:
        rows = [row[:3] + row[4:] for row in rows]
    stream = StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def cells(data):
    return list(csv.reader(StringIO(data.decode(), newline="")))


def folder(prefix):
    return f"{prefix}_assignsubmission_file/answers.txt"


@pytest.mark.parametrize("header", ["Group", "Csoport"])
def test_a_teams_folder_goes_by_the_groups_name(header):
    roster = worksheet(["One", "Two", "Three"], ["R&D_1", "R&D_1", "Team B"], header)
    book = graded({folder("Ramp;D 1_13"): RIGHT, folder("Team B_12"): WRONG}, roster)
    assert finals(book) == {"11": 10, "12": 10, "13": 0}


@pytest.mark.parametrize(
    ("teams", "prefix", "problem"),
    [
        (["A:1", "A1"], "A1_11", PROBLEM),
        (["Default group"] * 2, "Default group", PROBLEM),
        (["A", "B"], "C_11", PROBLEM),
        (None, "Team C_11", PROBLEM),
        (["A", "A"], "A_11", VARIED),
    ],
)
def test_a_folder_in_doubt_gives_nobody_a_score(teams, prefix, problem):
    book = graded({folder(prefix): RIGHT}, worksheet(["One", "Two"], teams), problem)
    assert set(finals(book).values()) == {None}
    assert all(each.remarks for each in book.students)


def test_odd_names_and_times_in_moodle():
    files = {folder(". Two_12"): RIGHT, folder("Student_11"): RIGHT, folder("Osallistuja_13"): WRONG}
    book = graded(files, worksheet(["Student", ". Two", "Three"]))
    assert finals(book) == {"11": 10, "12": 10, "13": 0}
    assert [row[-1] for row in cells(moodle_csv(book))[1:]] == [DATE] * 3


def test_the_instructors_comment_is_kept_exactly():
    comment = '- see "me" , soon\r\n-----\r\n<b>é</b> '
    text = worksheet(["One", "Two"], comments=[comment, ""])
    book = graded({folder("One_11"): RIGHT, folder("Two_12"): RIGHT}, text)
    book = replace(book, roster=roster_in(File("roster.csv", text.encode()), None))
    _, first, second = cells(moodle_csv(book))
    assert (first[3], first[-1]) == ("10", comment)
    assert second[-1].startswith("V1: ")


def test_a_scale_cannot_be_filled_in():
    book = graded({folder("One_11"): RIGHT}, worksheet(["One", "Two"], maximum="Fail\nPass"))
    assert finals(book) == {"11": 10, "12": 0}
    assert "graded by a scale" in book.review[0]
    assert "moodle.csv" not in [path.name for path in levtool.save(book, "marked")]


def test_the_instructors_marks_reach_moodle_as_theirs():
    book = graded({folder("One_11"): RIGHT}, worksheet(["One", "Two"], comments=["", ""]))
    one, absent = book.students
    answer = replace(one.answers[1], verdict="instructor", score=5, feedback="No units.")
    one = replace(one, answers=(one.answers[0], answer))
    absent = replace(absent, adjusted=8, comment="On paper.")
    _, first, second = cells(moodle_csv(replace(book, students=(one, absent), handed_in={1: one})))
    assert (first[3], second[3]) == ("9", "8")
    assert "V2 (5 of 6, set by the instructor): No units." in first[-1]
    assert second[-1].startswith("Total set by the instructor: 8 of 10. From the instructor: On paper.")


@pytest.mark.parametrize("name", ["one_20417", "one_smith_LATE_20417", "team_2_20417", "_20417"])
def test_canvas_numbers_are_of_the_id_column(name):
    book = graded({f"{name}_9001_answers.txt": RIGHT}, CANVAS)
    assert [row[-1] for row in cells(canvas_csv(book))[2:]] == ["10", ""]


@pytest.mark.parametrize("name", ["anon_20417", "LATE_anon_aB3xZ"])
def test_anonymous_canvas_files_leave_scores_blank(name):
    assert list(finals(graded({f"{name}_9001_answers.txt": RIGHT}, CANVAS)).values()) == [None] * 3


def test_an_id_that_two_students_have_is_in_doubt():
    assert finals(graded({"20417.txt": RIGHT}, CANVAS)) == {"student-01": None, "student-02": None}


def test_a_date_in_file_names_is_no_canvas_account():
    book = graded({"a_one_2026_10_05.txt": RIGHT, "a_two_2026_10_05.txt": WRONG})
    assert list(finals(book).values()) == [10, 0]


ROSTER = "Student ID,Courriel\n1,one@example.edu\n2,two@example.edu\n"
FORM = "ID,Début,Fin,Adresse,V1,V2\n1,05.10.2026 10.00,05.10.2026 10.09,{},0.82,1.6\n"


def test_a_form_in_a_zip_goes_by_email_and_not_by_response_number():
    write("in/form.csv", FORM.format("Two@example.edu"))
    shutil.make_archive("form", "zip", "in")
    assert finals(levtool.grade(PROBLEM, "form.zip", roster=write("r.csv", ROSTER))) == {"1": 0, "2": 10}


def test_an_anonymous_form_asks_for_its_column_of_ids():
    with pytest.raises(levtool.LevtoolError, match="no column holds the students' ids"):
        graded({"form.csv": FORM.format("anonyme")}, ROSTER)


def test_an_id_and_an_email_of_different_students():
    form = "Email,Student ID,V1,V2\ntwo@example.edu,1,0.82,1.6\n"
    assert finals(graded({"form.csv": form}, ROSTER)) == {"1": None, "2": None}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("s.txt", "s (1).txt"),
        ("s_v2.txt", "s_v10.txt"),
        ("s/a.txt", "s (1)/a.txt"),
        ("s(9).txt", "s(10).txt"),
    ],
)
def test_the_latest_version_counts(earlier, later):
    book = graded({earlier: WRONG, later: "V1 = 820 L"})
    assert finals(book) == {"s": 4}
    assert f"{later} is marked" in " ".join(book.review)


def test_an_unreadable_resubmission_is_left_for_the_instructor():
    assert finals(graded({"s.txt": WRONG, "s (1).pdf": "%PDF-1.4"})) == {"s": None}


def test_an_id_on_the_roster_is_no_version():
    assert finals(graded({"s.txt": WRONG, "s_v2.txt": RIGHT}, "id\ns\ns_v2\n")) == {"s": 0, "s_v2": 10}


@pytest.mark.parametrize("names", [["other_555_9001_a.xlsx"], ["student-01.xlsx", "unknown.xlsx"]])
def test_a_students_sheet_from_an_unknown_sender(names):
    sheets = levtool.save(levtool.assign(VARIED, ["student-01"]), "week")
    sheet = next(path for path in sheets if path.name == "student-01.xlsx")
    Path("in").mkdir()
    for name in names:
        shutil.copy(sheet, f"in/{name}")
    assert finals(graded({}, CANVAS, VARIED)) == {"student-01": None, "student-02": 0}


def test_a_roster_without_the_systems_numbers_gives_no_zeros():
    book = graded({folder("One_11"): RIGHT}, "id\nstudent-01\n")
    assert finals(book) == {"One_11": None, "student-01": None}
    assert "Moodle's own export" in " ".join(book.review)


def test_late_work_in_moodle_is_listed():
    roster = worksheet(["One", "Two"]).replace("Tila", "Status")
    roster = roster.replace("Palautettu", "Submitted for grading - 2 days late", 1)
    one, two = graded({folder("One_11"): RIGHT, folder("Two_12"): RIGHT}, roster).students
    assert (one.remarks, two.remarks) == (("handed in late.",), ())
