"""What assign puts in its folder, and what a sheet from there knows of its problem."""

from pathlib import Path

import pytest

import levtool

pytestmark = pytest.mark.usefixtures("blank_plots")

PROBLEM = Path("class/varied.toml")


def test_each_student_has_a_sheet_a_handout_and_a_solution():
    written = levtool.save(levtool.assign(PROBLEM, ["student-01"]), "week")
    assert {path.relative_to("week").as_posix() for path in written} == {
        "key.xlsx",
        "gradescope.zip",
        "sheets/student-01.xlsx",
        "handouts/student-01.html",
        "solutions/student-01.html",
    }


def test_check_and_grade_warn_when_the_problem_has_changed():
    levtool.save(levtool.assign(PROBLEM, ["student-01"]), "week")

    def warned(**options):
        checked = levtool.check(PROBLEM, answers="week/sheets/student-01.xlsx", **options)
        graded = levtool.grade(PROBLEM, "week/sheets", **options)
        return ["the problem has changed" in " ".join(each.notes) for each in (checked, graded)]

    assert warned() == [False, False]
    assert warned(x_in=0.1) == [True, True]
