"""Right answers are never marked against numbers that were drawn for another id. The class is synthetic."""

import shutil
import zipfile

import pytest
from class_support import PROBLEM, RIGHT, fill_in, finals

import levtool
from levtool import LevtoolError

from support import notes, write

NUMBERS = [f"{37 * k:07}" for k in range(1, 7)]
CANVAS = "Student,ID,SIS User ID,SIS Login ID,Section,Week (77)\n" + "".join(
    f"student-{k},{3000 + k},{number},n{k}@example.edu,A,\n" for k, number in enumerate(NUMBERS, 1)
)
LOGINS = [f"n{k}@example.edu" for k in range(1, 7)]


@pytest.fixture(autouse=True)
def _with_a_problem(_in_a_copy_of_the_samples, blank_plots):
    write("rates.csv", "X,-rA (mol/L/min)\n0,1\n0.5,0.5\n0.9,0.1\n")
    write(
        "week.toml",
        'table = "rates.csv"\nstages = "cstr:0.5"\nfa0 = "1 mol/min"\n'
        '[vary]\nfa0 = ["10 mol/min", "90 mol/min"]\n',
    )
    write("canvas.csv", CANVAS)


def volumes(ids):
    """V = F_A0 X/(-r_A), which here is F_A0 in number."""
    return [float(each.values["fa0"].split()[0]) for each in levtool.assign("week.toml", ids).students]


def typed_into_canvas(ids):
    for k, volume in enumerate(volumes(ids), 1):
        write(f"in/name{k}_{3000 + k}_55_answers.txt", f"V1 = {volume} L")


def sheets_for(ids):
    levtool.save(levtool.assign("week.toml", ids), "week")
    for student, volume in zip(ids, volumes(ids), strict=True):
        fill_in(f"week/sheets/{student}.xlsx", {"V1": volume})


def hand_in_sheet(student, name):
    write(name, "")
    shutil.copy(f"week/sheets/{student}.xlsx", name)


def test_answers_to_another_column_of_ids_wait_for_it_to_be_named():
    typed_into_canvas(NUMBERS)
    book = levtool.grade("week.toml", "in", roster="canvas.csv")
    assert finals(book) == dict.fromkeys(LOGINS)
    assert '`id_column="SIS User ID"`' in notes(book)
    again = levtool.grade("week.toml", "in", roster="canvas.csv", id_column="SIS User ID")
    assert (finals(again), again.review) == (dict.fromkeys(NUMBERS, 1), ())


def test_the_column_may_be_the_rosters_beside_a_form():
    form = {"Student ID": NUMBERS, "V1 (L)": volumes(NUMBERS)}
    assert finals(levtool.grade("week.toml", form, roster="canvas.csv")) == dict.fromkeys(LOGINS)
    book = levtool.grade("week.toml", form, roster="canvas.csv", id_column="SIS User ID")
    assert finals(book) == dict.fromkeys(NUMBERS, 1)


def test_a_column_that_nothing_has_is_refused_or_noted():
    with pytest.raises(LevtoolError, match='no column "Code". It has Student'):
        levtool.grade(PROBLEM, {"Student": ["student-01"], "V1": [1]}, id_column="Code")
    write("in/student-01.txt", RIGHT)
    assert "`id_column` was not used" in notes(levtool.grade(PROBLEM, "in", id_column="Code"))


def test_the_rosters_own_ids_hold_nothing_up():
    typed_into_canvas(LOGINS)
    write("in/name1_3001_55_answers.txt", "V1 = 1 L")
    book = levtool.grade("week.toml", "in", roster="canvas.csv")
    assert finals(book) == dict.fromkeys(LOGINS, 1) | {LOGINS[0]: 0}
    assert "Warning" not in notes(book)


@pytest.mark.parametrize(
    ("ids", "remedy"), [(NUMBERS[:2], '`id_column="SIS User ID"`'), (["k1", "k2"], "Add those ids")]
)
def test_answer_sheets_show_which_ids_were_assigned(ids, remedy):
    sheets_for(ids)
    hand_in_sheet(ids[0], "in/name1_3001_55_answers.xlsx")
    write("in/name2_3002_55_answers.txt", "V1 = 1 L")
    book = levtool.grade("week.toml", "in", roster="canvas.csv")
    assert (finals(book)[ids[0]], finals(book)[LOGINS[1]]) == (1, None)
    assert remedy in notes(book)


def test_ids_that_nothing_shows_leave_a_warning():
    typed_into_canvas([f"k{k}" for k in range(6)])
    assert "of 6 answers are right" in notes(levtool.grade("week.toml", "in", roster="canvas.csv"))


def test_without_a_roster_a_folders_mark_stays_with_its_account():
    sheets_for(["103", "104", "105"])
    hand_in_sheet("104", "in/Name_103_assignsubmission_file/answers.xlsx")
    hand_in_sheet("105", "in/Name_105_assignsubmission_file/answers.xlsx")
    book = levtool.grade("week.toml", "in")
    assert finals(book) == {"103": 0, "105": 1}
    assert "the sheet was made for 104" in notes(book)


def test_the_roster_gives_back_the_zeros_in_front():
    sheets_for(NUMBERS[:2])
    fill_in("week/sheets/0000037.xlsx", {"Student id": 37})
    hand_in_sheet("0000037", "in/mine.xlsx")
    write("in/74.txt", f"V1 = {volumes(NUMBERS)[1]} L")
    book = levtool.grade("week.toml", "in", roster=NUMBERS[:2])
    assert finals(book) == dict.fromkeys(NUMBERS[:2], 1)
    assert "given as 74" in notes(book)


@pytest.mark.parametrize("roster", [["007", "7"], ["007", "07"]])
def test_but_not_where_that_could_be_another_student(roster):
    write("in/7.txt", RIGHT)
    assert finals(levtool.grade(PROBLEM, "in", roster=roster))["007"] == 0


@pytest.mark.parametrize(
    ("other", "content", "score"),
    [
        ("rest.txt", "V2 = 1.61", 10),
        ("draft.txt", "V1 = 0.82", 4),
        ("scan.pdf", "%PDF-1.4", None),
    ],
)
def test_what_one_file_lacks_may_be_in_another(other, content, score):
    write("in/student-01/first.txt", "V1 = 0.82\nV2 =")
    write(f"in/student-01/{other}", content)
    write("in/student-02/all.txt", RIGHT)
    write("in/student-02/scan.pdf", "%PDF-1.4")
    assert finals(levtool.grade(PROBLEM, "in")) == {"student-01": score, "student-02": 10}


def test_a_students_zip_is_not_called_damaged():
    write("in/student-02.txt", RIGHT)
    with zipfile.ZipFile("in/student-01.zip", "w") as archive:
        archive.writestr("answers.txt", RIGHT)
    assert "Unpack it" in notes(levtool.grade(PROBLEM, "in"))
