"""Setting each student their own numbers. All the students are synthetic."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from class_support import PROBLEM, VARIED, fill_in, scores

import levtool
from levtool import LevtoolError

from support import notes, write

pytestmark = pytest.mark.usefixtures("blank_plots")


class TestAssign:
    def test_the_draws_never_change(self):
        """Sheets already handed out depend on these.

        They follow from SHA-256 of seed, id, name and attempt.
        """
        students = levtool.assign(VARIED, ["student-01", "007"]).students
        assert [dict(student.values) for student in students] == [
            {"X1": "0.47", "fa0": "0.32 mol/s"},
            {"X1": "0.5", "fa0": "0.44 mol/s"},
        ]

    def test_sheets_hold_no_answers_and_only_answers_are_trusted(self, run):
        run(f"assign {VARIED} class/roster.csv -o week")
        key = pd.read_excel("week/key.xlsx").set_index("id")
        assert key["X1"].astype(float).between(0.3, 0.5).all()
        for student in key.index:
            sheet = f"week/sheets/{student}.xlsx"
            answers = {"V1": key.loc[student, "answer V1 (m3)"], "V2": key.loc[student, "answer V2 (m3)"]}
            cells = [
                cell.value
                for page in openpyxl.load_workbook(sheet)
                for row in page.iter_rows()
                for cell in row
            ]
            assert not any(
                f"{value:.3f}"[:4] in str(cell)
                for value in answers.values()
                for cell in cells
                if isinstance(cell, str) or cell == value
            )
            if student != "student-12":
                fill_in(sheet, answers, Feed="F_A0 = 99 mol/s")
        shutil.copy("week/sheets/student-01.xlsx", "week/sheets/student-02.xlsx")
        book = levtool.grade(VARIED, "week/sheets")
        assert [name for name, score in scores(book).items() if score < 10] == ["student-02", "student-12"]
        assert "made for student-01" in notes(book)
        assert levtool.check(VARIED, answers="week/sheets/student-05.xlsx").all_right
        assert "edited since" in run(f"assign {VARIED} class/roster.csv -o week", 2).err

    def test_a_sheet_for_other_numbers_is_listed(self):
        sheet = levtool.save(levtool.assign(VARIED, ["student-01"]), "week")[1]
        assert "was made for" not in notes(levtool.grade(VARIED, "week/sheets"))
        write(VARIED, Path(VARIED).read_text("utf-8").replace("seed = 1", "seed = 2"))
        assert "made for X1 = 0.47, fa0 = 0.32 mol/s" in levtool.grade(VARIED, "week/sheets").review[0]
        assert "has changed" in notes(levtool.check(VARIED, answers=sheet))

    @pytest.mark.parametrize("above", ["", "Class list\n\n", "# Exported: 2026-01-05\n", "```csv\n"])
    def test_titles_above_a_roster(self, above):
        roster = write("roster.csv", f"{above}Student\nstudent-01\n007\n")
        assert [each.id for each in levtool.assign(VARIED, roster).students] == ["student-01", "007"]

    def test_a_guessed_code_page_is_named(self):
        assignment = levtool.assign(VARIED, write("roster.csv", "Student\nСтудент-01\n", "cp1251"))
        assert assignment.students[0].id == "Студент-01"
        assert "cp1251" in notes(assignment)

    def test_a_problem_that_cannot_tell_a_slip(self):
        flat = write(
            "flat.toml", 'table = "plateau.csv"\nfa0 = "300 mol/min"\nfrom = 0.4\nstages = ["cstr:0.6"]'
        )
        assert "V1 cannot tell the rate taken at the inlet" in notes(levtool.assign(flat, ["student-01"]))

    @pytest.mark.parametrize(
        ("line", "message"),
        [
            ("X1 = [0.85, 0.9]", "rise"),
            ("X2 = [0.85, 0.95]", "variant of student-01.*outside"),
            ("V1 = [1, 2]", "cannot vary"),
            ("T = [1, 2]", "only fa0"),
            ("X1 = 0.3", "lowest and highest"),
        ],
    )
    def test_bad_ranges(self, line, message):
        problem = write("class/bad.toml", Path(PROBLEM).read_text("utf-8") + f"[vary]\n{line}")
        with pytest.raises(LevtoolError, match=message):
            levtool.assign(problem, ["student-01"])
