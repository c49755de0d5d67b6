"""levtool's time beside what a user would write instead.

The two take turns, and each ratio is of their medians.

python benchmarks/speed.py [ROUNDS]
"""

import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from scipy.integrate import quad
from scipy.interpolate import PchipInterpolator

import levtool

SAMPLES = Path(__file__).resolve().parent.parent / "sample_data"
LEVTOOL = shutil.which("levtool", path=os.path.dirname(sys.executable))
SIZE = ["size", "cstr_pfr_cstr.csv", "cstr:0.4", "pfr:0.7", "cstr:0.8", "--fa0", "2 mol/s"]
SCRIPT = """
import pandas as pd
from scipy.integrate import simpson
table = pd.read_csv("cstr_pfr_cstr.csv")
x, y = table.iloc[:, 0], 2 / table.iloc[:, 1]
print(simpson(y, x=x))
"""
OUTPUTS = """
import matplotlib
matplotlib.use("agg")
import matplotlib.pyplot as plt
plt.plot(x, y, "o-")
plt.fill_between(x, y, alpha=0.3)
plt.xlabel("X")
plt.ylabel("FA0/-rA")
plt.savefig("script.png")
table.to_excel("script.xlsx")
"""


def process(*command):
    return lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def in_turn(ours, theirs, rounds):
    """The median time of each, after one round that warms the caches."""
    times = [], []
    for _ in range(rounds + 1):
        for job, taken in zip((ours, theirs), times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def rate_table(rows):
    x = np.linspace(0, 0.9, rows)
    pd.DataFrame({"X": x, "-rA (mol/L/s)": (1 - x) ** 2 / (1 + x)}).to_csv(
        name := f"rows-{rows}.csv", index=False
    )
    return name


def class_sheet(students):
    rng = np.random.default_rng(0)
    answers = {
        name: (right * rng.choice([1, 1, 1, 0.43, 2, 1000], students) * rng.normal(1, 0.02, students)).round(
            3
        )
        for name, right in (("V1", 0.82), ("V2", 1.61))
    }
    pd.DataFrame({"Student": [f"student-{k}" for k in range(students)], **answers}).to_csv(
        name := f"class-{students}.csv", index=False
    )
    return name


def parts_sheet(students, problem="assignment.toml"):
    """Each student's answers to their own variant, to three figures. One in three is doubled."""
    assignment = levtool.assign(problem, [f"student-{k}" for k in range(students)])
    rows = []
    for k, student in enumerate(assignment.students):
        row = {"Student": student.id}
        for place, (name, right) in enumerate(student.answers.items()):
            factor = (1, 1, 2)[(k + place) % 3]
            row[name] = right if isinstance(right, str) else f"{right * factor:.3g}"
        rows.append(row)
    pd.DataFrame(rows).to_csv(name := f"parts-{students}.csv", index=False)
    return name


def answer_sheets(count):
    assignment = levtool.assign("class/varied.toml", [f"student-{k}" for k in range(count)])
    sheets = levtool.save(assignment, "week")[1:]
    for k, (path, student) in enumerate(zip(sheets, assignment.students, strict=True)):
        book = openpyxl.load_workbook(path)
        for name, value, *_ in book["Answers"].iter_rows():
            if name.value in student.answers:
                value.value = round(student.answers[name.value] * (1, 1, 2)[k % 3], 3)
        book.save(path)
    return sheets


def ratios(rounds):
    python = sys.executable, "-c"
    rows = pd.read_csv("cstr_pfr_cstr.csv").to_numpy().T
    outlets, pchip = (
        np.random.default_rng(0).uniform(0, 0.8, 100_000),
        PchipInterpolator(rows[0], 2 / rows[1]),
    )
    sheets = answer_sheets(300)
    small, large = (["size", rate_table(count), "pfr:0.8", "--fa0", "1 mol/s"] for count in (10, 100_000))
    single = ["check", "class/homework.toml", "-a", "V1=0.82", "-a", "V2=1.61"]
    yield "`levtool --help`", 0.2, in_turn(process(LEVTOOL, "--help"), process(*python, SCRIPT), rounds)
    yield "`levtool size`", 1.0, in_turn(process(LEVTOOL, *SIZE), process(*python, SCRIPT), rounds)
    both = process(LEVTOOL, *SIZE, "-o", "design.png", "-o", "design.xlsx")
    yield "with a PNG and a workbook", 1.2, in_turn(both, process(*python, SCRIPT + OUTPUTS), rounds)
    many = (
        lambda: levtool.curve("cstr_pfr_cstr.csv", fa0="2 mol/s").pfr(0, outlets),
        lambda: [quad(pchip, 0, x, full_output=1) for x in outlets[::100]],
    )
    # quad would take minutes for them all, so it gets every hundredth, and its time is scaled.
    yield "100,000 PFR sizes", 0.005, np.multiply(in_turn(*many, 5), [1, 100])
    grading = (
        lambda: levtool.grade("class/varied.toml", "week/sheets"),
        lambda: [pd.read_excel(path, engine="openpyxl") for path in sheets],
    )
    yield "grading 300 workbooks", 1.5, in_turn(*grading, 7)
    yield "100,000 rows, against 10", 3, in_turn(process(LEVTOOL, *large), process(LEVTOOL, *small), rounds)
    whole = process(LEVTOOL, "grade", "class/homework.toml", class_sheet(1000), "-o", "marked")
    yield "1,000 students, against one check", 3, in_turn(whole, process(LEVTOOL, *single), rounds)
    in_parts = process(LEVTOOL, "grade", "assignment.toml", parts_sheet(1000))
    yield "the same, with four varied parts", 5, in_turn(in_parts, process(LEVTOOL, *single), 5)


def growth():
    """Each job at one size and at ten times that."""
    jobs = {
        "rows": (10_000, rate_table, lambda path: levtool.size(path, "pfr:0.8", fa0=1)),
        "stages": (
            100,
            lambda count: [f"{('cstr', 'pfr')[k % 2]}:{0.8 * (k + 1) / count}" for k in range(count)],
            lambda stages: levtool.size("cstr_pfr_cstr.csv", stages, fa0=1),
        ),
        "students": (1000, class_sheet, lambda path: levtool.grade("class/homework.toml", path)),
    }
    for name, (count, make, job) in jobs.items():
        small, large = make(count), make(10 * count)
        slow, quick = in_turn(
            lambda job=job, large=large: job(large), lambda job=job, small=small: job(small), 3
        )
        peaks = []
        for given in (large, small):
            tracemalloc.start()
            job(given)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        yield f"{count:,} to {10 * count:,} {name}", slow / quick, peaks[0] / peaks[1], peaks[0] / 1e6


def main(rounds=11):
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)),
    ):
        print("| Job | levtool | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |")
        for name, target, (ours, theirs) in ratios(rounds):
            print(
                f"| {name} | {ours:.3g} s | {theirs:.3g} s | {ours / theirs:.3g} | "
                f"{target}{' MISSED' if ours > target * theirs else ''} |",
                flush=True,
            )
        print(
            "\n| Ten times the input | Time grows by | Memory grows by | Peak allocated |\n| --- "
            "| --- | --- | --- |"
        )
        for name, slower, larger, peak in growth():
            print(f"| {name} | {slower:.1f} | {larger:.1f} | {peak:.0f} MB |")
        batch = rate_table(20)
        start = time.perf_counter()
        levtool.optimize(batch, 0.85, max_stages=5, fa0=1)
        print(f"\nOptimizing 5 stages on 20 rows: {time.perf_counter() - start:.2g} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
