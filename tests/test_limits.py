import re
import zipfile
from io import BytesIO

import pytest

import levtool
from levtool.app.limits import FILE_MEGABYTES, WORK
from levtool.limits import Limits, OverLimit, within

from support import ROOT, SAMPLES, write_workbook

RATES = "X,-rA (mol/L/min)\n0,1\n0.4,0.6\n0.8,0.2\n"
PROBLEM = 'table = "rates.csv"\nfa0 = "1 mol/min"\nstages = "pfr:0.5"\n'
CLASS = "Student,V1\n" + "".join(f"student-{number:02},1\n" for number in range(5))


def fewer(things, most):
    return within(Limits({**WORK.most, things: most}, WORK.seconds))


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (PROBLEM.replace("pfr:0.5", "cstr:0.5,n=101"), "100 stages"),
        (PROBLEM + 'rule = "simpson"\npoints = 1003', "1,001 points"),
        (PROBLEM + '[marking]\nrule = "simpson"\npoints = 1003', "1,001 points"),
        (PROBLEM + '[[part]]\nname = "a"\nstages = "cstr:0.5,n=101"', "100 stages"),
        (PROBLEM + "#" * 2_000_000, "2,000,000 characters"),
        (PROBLEM.replace("rates", "long"), "20,000 rows"),
    ],
    ids=lambda text: text[-20:],
)
def test_the_limits_hold_inside_a_problem_file(problem, reason):
    files = {"p.toml": problem, "rates.csv": RATES, "long.csv": RATES + "0.9,0.1\n" * 20_000}
    with within(WORK), pytest.raises(OverLimit, match=reason):
        levtool.check("p.toml", answers={"V1": 1}, files=files)


def test_the_usual_limits_return_afterwards():
    with fewer("stages", 1), pytest.raises(OverLimit):
        levtool.size("r.csv", "cstr:0.5,n=2", fa0=1, files={"r.csv": RATES})
    assert len(levtool.size("cstr_pfr_cstr.csv", "cstr:0.5,n=2", fa0=1).stages) == 2


@pytest.mark.parametrize("things", ["rows", "cells"])
def test_a_large_sheet_is_not_called_damaged(things):
    write_workbook("r.xlsx", Rates=[["X", "-rA"], [0, 1], [0.4, 0.6], [0.8, 0.2]])
    with open("r.xlsx", "rb") as book, fewer(things, 3), pytest.raises(OverLimit, match=f"3 {things}"):
        levtool.read(book)


@pytest.mark.parametrize(("things", "most"), [("students", 4), ("files", 1), ("MB unpacked", 0), ("rows", 5)])
def test_a_class_over_a_limit_is_refused_and_not_marked_as_unreadable(things, most):
    with zipfile.ZipFile(stream := BytesIO(), "w") as archive:
        archive.writestr("class.csv", CLASS)
        archive.writestr("student-09.txt", "V1 = 1")
    files = {"p.toml": PROBLEM, "rates.csv": RATES, "class.zip": stream.getvalue()}
    with fewer(things, most), pytest.raises(OverLimit, match=f"{most} {things}"):
        levtool.grade("p.toml", "class.zip", files=files)


def test_the_runs_of_a_study_are_counted():
    files = {"study.csv": (SAMPLES / "study.csv").read_bytes()}
    with fewer("runs", 2), pytest.raises(OverLimit, match="2 runs"):
        levtool.fit("study.csv", "batch", files=files)


def test_work_stops_when_its_time_is_up():
    table = levtool.read("cstr_pfr_cstr.csv")
    with within(Limits(WORK.most, seconds=-1)), pytest.raises(OverLimit, match="seconds"):
        levtool.size(table, "pfr:0.5", fa0=1)


def test_the_manual_states_each_limit():
    table = (ROOT / "docs/app.md").read_text("utf-8").partition("| In one request")[2]
    stated = [int(number.replace(",", "")) for number in re.findall(r"\| ([\d,]+)\D*\|$", table, re.M)]
    assert sorted(stated) == sorted([*WORK.most.values(), WORK.seconds, FILE_MEGABYTES])
