"""Grades for Canvas, Moodle and Gradescope. All the students are synthetic."""

import json
from pathlib import Path

import pandas as pd
import pytest
from class_support import PROBLEM, RIGHT, rows_of
from pytest import approx

import levtool

from support import write

pytestmark = pytest.mark.usefixtures("blank_plots")


def test_canvas(run):
    export = [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (1),Homework 2 (77),Current Score",
        "    Points Possible,,,,,5.00,20.00,(read only)",
        '"01, Student",101,s1,student-01,A,5,,50',
        '"02, Student",102,s2,student-02,A,5,,50',
        '"03, Student",103,s3,student-03,A,5,7,50',
    ]
    write("in/01student_101_9001_answers.txt", RIGHT)
    write("in/02student_LATE_102_9002_my_answers.txt", "V1 = 0.82")
    write("canvas.csv", "\n".join(export))
    assert (
        "student-02 (02student_LATE_102_9002_my_answers.txt): handed in late"
        in run(f"grade {PROBLEM} in --roster canvas.csv -o marked").words
    )
    rows = rows_of("marked/canvas.csv")
    assert rows[0] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Homework 2 (77)"]
    assert [(row[0].strip(), row[-1]) for row in rows[1:]] == [
        ("Points Possible", "20"),
        ("01, Student", "20"),
        ("02, Student", "8"),
        ("03, Student", "7"),
    ]


def test_moodle_in_another_language(run):
    worksheet = [
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,"
        "Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Feedback als Kommentar",
        'Teilnehmer/in41,Student 01,,Abgegeben,,"100,00",Ja,"5. Januar 2026, 09:00",-,',
        'Teilnehmer/in42,Student 02,,Keine Abgabe,,"100,00",Ja,-,-,',
    ]
    write("in/Student 01_41_assignsubmission_file/answers.txt", "V1 = 820\nV2 = 0.1")
    write("moodle.csv", "\n".join(worksheet), "utf-8-sig")
    run(f"grade {PROBLEM} in --roster moodle.csv -o marked")
    header, first, second = rows_of("marked/moodle.csv")
    assert ",".join(header) == worksheet[0]
    assert (first[4], first[8], second[4]) == ("30", "-", "")
    assert "This matches" in first[9]


def test_gradescope(run):
    run(f"check {PROBLEM} -a V1=0.82 -a V2=3.2 --gradescope results.json", 1)
    tests = json.loads(Path("results.json").read_text("utf-8"))["tests"]
    assert [(test["name"], test["score"], test["max_score"]) for test in tests] == [
        ("V1", 4, 4),
        ("V2", 0, 6),
    ]
    assert {test["visibility"] for test in tests} == {"after_published"}
    assert "CSTR" in tests[1]["output"]
    assert levtool.grade(PROBLEM, pd.DataFrame({"id": ["007"], "V1": [0.82]})).students[0].score == approx(4)
