"""The autograder, on folders laid out as Gradescope's specification says. All the students are synthetic."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

import levtool
from levtool.api import autograder
from levtool.writers.autograder import LIBRARIES, autograder_zip
from levtool.writers.workbook.answer_sheet import answer_workbook

from support import ROOT, write

IDS = ["student-01", "student-02", "student-03@example.edu"]
FIRST = {"sid": "student-01", "email": "first@example.edu"}
SECOND = {"sid": "student-02", "email": "second@example.edu"}


def unpack(problem="class/varied.toml", roster=IDS, *, with_levtool=False, **options):
    """Only the script needs the copy of levtool, which is hundreds of files."""
    assignment = levtool.assign(problem, roster, **options)
    archive = ZipFile(BytesIO(autograder_zip(assignment)))
    names = [name for name in archive.namelist() if with_levtool or not name.startswith("levtool/")]
    archive.extractall("autograder/source", names)
    return assignment.students


def hand_in(users, files):
    write("autograder/submission_metadata.json", json.dumps({"id": 1, "users": users}))
    Path("autograder/submission").mkdir()
    for name, content in files.items():
        path = Path("autograder/submission", name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def results():
    return json.loads(Path("autograder/results/results.json").read_text())


def marked(users, files):
    hand_in(users, files)
    autograder.run("autograder")
    return [test["score"] for test in results().get("tests", [])], results()["output"]


def typed(student, factor=1):
    return "\n".join(f"{name} = {factor * value:.5g}" for name, value in student.answers.items())


def filled_sheet(student):
    book = openpyxl.load_workbook(BytesIO(answer_workbook(student)))
    for name, value, *_ in book["Answers"].iter_rows():
        if name.value in student.answers:
            value.value = student.answers[name.value]
    stream = BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.skipif(os.name == "nt", reason="Gradescope's scripts are for bash")
def test_the_script_marks_with_nothing_but_the_zip():
    students = unpack(with_levtool=True)
    shutil.rmtree("class")
    os.remove("isomerisation.csv")
    write("autograder/source/venv/bin/python", f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    os.chmod("autograder/source/venv/bin/python", 0o755)
    with open("autograder/source/levtool/version.py", "a") as carried:
        carried.write('print("the carried levtool")\n')
    shutil.copy("autograder/source/run_autograder", "autograder")
    hand_in([SECOND], {"week 3/mine.xlsx": filled_sheet(students[1])})
    ran = subprocess.run(["bash", "run_autograder"], cwd="autograder", check=True, capture_output=True)
    assert b"the carried levtool" in ran.stdout
    assert [test["score"] for test in results()["tests"]] == [4, 6]


def test_the_scripts_are_executable_and_every_library_is_installed():
    archive = ZipFile(BytesIO(autograder_zip(levtool.assign("class/varied.toml", IDS))))
    for script in ("setup.sh", "run_autograder"):
        assert archive.getinfo(script).external_attr >> 16 & 0o111 == 0o111
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    only_for_the_page = {"flask", "waitress"}
    assert set(LIBRARIES) | only_for_the_page == {re.match(r"[\w-]+", each)[0] for each in needed}


@pytest.mark.parametrize(
    ("user", "index"),
    [
        (FIRST, 0),
        ({"sid": None, "email": "Student-02@example.edu"}, 1),
        ({"email": "student-03@example.edu"}, 2),
    ],
)
def test_the_account_decides_the_numbers(user, index):
    scores, output = marked([user], {"any name.txt": typed(unpack()[index])})
    assert scores == [4, 6]
    assert f"Marked for {IDS[index]}" in output


@pytest.mark.parametrize(
    ("users", "reason"),
    [
        ([{"sid": "", "email": "visitor@example.edu"}], "matches nobody"),
        ([{"sid": "student-01", "email": "student-03@example.edu"}], "more than one student"),
        ([{"sid": "student-01", "email": "student-02@example.org"}], "more than one student"),
        ([FIRST, SECOND], "different numbers"),
        ([], "names no student"),
    ],
)
def test_a_student_in_doubt_is_not_marked(users, reason):
    scores, output = marked(users, {"answers.txt": typed(unpack()[0])})
    assert (scores, results()["score"]) == ([], 0)
    assert output.startswith("Not marked:")
    assert reason in output


def test_anothers_sheet_is_not_marked():
    scores, output = marked([FIRST], {"sheet.xlsx": filled_sheet(unpack()[1])})
    assert scores == []
    assert "was made for student-02" in output


def test_a_group_is_marked_for_the_sheet_that_it_hands_in():
    assert marked([FIRST, SECOND], {"sheet.xlsx": filled_sheet(unpack()[1])})[0] == [4, 6]


def test_without_variants_anyone_is_marked():
    student = unpack("class/homework.toml")[0]
    scores, _ = marked([{"email": "visitor@example.edu"}], {"answers.txt": typed(student)})
    assert scores == [4, 6]


@pytest.mark.parametrize(("tolerance", "scores"), [(None, [0, 0]), ("20%", [4, 6])])
def test_the_options_of_assign_are_carried(tolerance, scores):
    student = unpack(tolerance=tolerance, unit="L")[0]
    assert marked([FIRST], {"answers.txt": typed(student, 1.17)})[0] == scores


@pytest.mark.parametrize("files", [{}, {"scan.pdf": b"%PDF-1.4\n\0\xff"}, {"answers.txt": "no idea"}])
def test_nothing_readable_says_so(files):
    unpack()
    _, output = marked([FIRST], files)
    assert output.startswith("Not marked:")
    assert all(name in output for name in files)


def test_an_absent_answer_may_be_in_a_file_that_was_not_read():
    first_line = typed(unpack()[0]).splitlines()[0]
    scores, output = marked([FIRST], {"a.txt": first_line, "scan.pdf": b"%PDF\0", ".DS_Store": b"\0"})
    assert scores == [4, 0]
    assert "Not marked: V2" in output
    assert "DS_Store" not in output


def test_files_that_disagree_are_not_chosen_between():
    scores, output = marked([FIRST], {"a.txt": typed(unpack()[0]), "b.txt": "V1 = 99"})
    assert scores == [0, 6]
    assert "Not marked: V1" in output


def test_a_sheet_from_before_a_change_earns_a_warning():
    old = levtool.assign("class/varied.toml", IDS).students[0]
    unpack(rule="trapezoid")
    assert "Warning:" in marked([FIRST], {"sheet.xlsx": filled_sheet(old)})[1]


def test_the_build_fails_if_the_answers_differ_from_the_key():
    unpack()
    autograder.verify("autograder/source")
    path = Path("autograder/source/class.json")
    students = json.loads(path.read_text())
    students["student-02"]["answers"]["V2"] *= 1.001
    path.write_text(json.dumps(students))
    with pytest.raises(levtool.LevtoolError, match="V2 of student-02"):
        autograder.verify("autograder/source")


def test_any_id_on_the_roster_finds_the_student():
    write("canvas.csv", "Student,ID,SIS User ID,SIS Login ID,Section\nOne,71,900001,student-01,A\n")
    student = unpack(roster="canvas.csv")[0]
    user = {"sid": "900001", "email": "first@example.edu"}
    assert marked([user], {"answers.txt": typed(student)})[0] == [4, 6]
