"""levtool's time beside what a user would write instead.

The two take turns, and each ratio is of their medians. Times are processor times, user and system, which
other programs disturb less than they do the clock. All the inputs are synthetic.

python benchmarks/speed.py [ROUNDS]
"""

import contextlib
import functools
import io
import os
import resource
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
from fitting import REACTION, random_law, study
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


def processor_time():
    """Of this process, and of its children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def in_turn(*jobs, rounds, clock=processor_time, warm=True):
    """The median time of each job, after one round that warms the caches."""
    times = [[] for _ in jobs]
    for _ in range(rounds + warm):
        for job, taken in zip(jobs, times, strict=True):
            start = clock()
            job()
            taken.append(clock() - start)
    return [statistics.median(taken[-rounds:]) for taken in times]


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
    pd.DataFrame(rows).to_csv(name := f"{Path(problem).stem}-{students}.csv", index=False)
    return name


def answer_sheets(count):
    assignment = levtool.assign("class/varied.toml", [f"student-{k}" for k in range(count)])
    sheets = [path for path in levtool.save(assignment, "week") if path.parent.name == "sheets"]
    for k, (path, student) in enumerate(zip(sheets, assignment.students, strict=True)):
        book = openpyxl.load_workbook(path)
        for name, value, *_ in book["Answers"].iter_rows():
            if name.value in student.answers:
                value.value = round(student.answers[name.value] * (1, 1, 2)[k % 3], 3)
        book.save(path)
    return sheets


def runs_table(runs):
    rng = np.random.default_rng(0)
    return study(random_law(rng), rng, runs=runs, readings=30)


def stage_list(count):
    return [f"{('cstr', 'pfr')[k % 2]}:{0.8 * (k + 1) / count}" for k in range(count)]


def class_in_parts(parts, students=20):
    """An assignment of so many varied parts, and the class's answers to it."""
    lines = ['table = "isomerisation.csv"', 'fa0 = "0.4 mol/s"']
    for k in range(parts):
        stages = f'["cstr:{0.2 + 0.4 * k / parts:.3f}", "pfr:0.8"]'
        lines += ["[[part]]", f'name = "part{k}"', f"stages = {stages}", "marks = { V1 = 1, V2 = 1 }"]
    lines += ["[vary]", 'seed = "parts"', 'fa0 = ["0.3 mol/s", "0.6 mol/s"]']
    problem = Path(f"parts-{parts}.toml")
    problem.write_text("\n".join(lines))
    return problem, parts_sheet(students, problem)


def start_up(rounds):
    """Each row is a job, its baseline, their two times, and the target for their ratio."""
    jobs = process(LEVTOOL, "--help"), process(LEVTOOL, *SIZE), process(sys.executable, "-c", SCRIPT)
    for_help, for_size, script = in_turn(*jobs, rounds=rounds)
    bare = "A script in which pandas reads a CSV and scipy's Simpson sizes it"
    yield "`levtool --help`, whole process", bare, for_help, script, 0.2
    yield "`levtool size` on a CSV, whole process", "The same script", for_size, script, 0.6
    both = process(LEVTOOL, *SIZE, "-o", "design.png", "-o", "design.xlsx")
    times = in_turn(both, process(sys.executable, "-c", SCRIPT + OUTPUTS), rounds=rounds)
    yield "The same, with a PNG and a workbook", "That script, with a plot and `to_excel`", *times, 1.2


def many_sizes(rounds):
    x, rate = pd.read_csv("cstr_pfr_cstr.csv").to_numpy().T
    outlets, pchip = np.random.default_rng(0).uniform(0, 0.8, 100_000), PchipInterpolator(x, 2 / rate)
    ours, theirs = in_turn(
        lambda: levtool.curve("cstr_pfr_cstr.csv", fa0="2 mol/s").pfr(0, outlets),
        lambda: [quad(pchip, 0, x_out, full_output=1) for x_out in outlets[::400]],
        rounds=3,
    )
    baseline = "`quad` on a PCHIP for each; timed on 250 and scaled"  # all of them would take minutes
    yield "100,000 PFR sizes through `curve.pfr`", baseline, ours, 400 * theirs, 0.005
    tables = (rate_table(count) for count in (100_000, 10))
    jobs = [process(LEVTOOL, "size", table, "pfr:0.8", "--fa0", "1 mol/s") for table in tables]
    times = in_turn(*jobs, rounds=rounds, warm=False)
    yield "Sizing a CSV of 100,000 rows, whole process", "The same with 10 rows", *times, 3


def grading():
    sheets = answer_sheets(300)
    times = in_turn(
        lambda: levtool.grade("class/varied.toml", "week/sheets"),
        lambda: [pd.read_excel(path, engine="openpyxl") for path in sheets],
        rounds=5,
        warm=False,
    )
    yield "Grading 300 answer workbooks", "`pandas.read_excel` on each", *times, 1.5
    whole, in_parts, single = in_turn(
        process(LEVTOOL, "grade", "class/homework.toml", class_sheet(1000), "-o", "marked"),
        process(LEVTOOL, "grade", "assignment.toml", parts_sheet(1000)),
        process(LEVTOOL, "check", "class/homework.toml", "-a", "V1=0.82", "-a", "V2=1.61"),
        rounds=3,
        warm=False,
    )
    yield "Grading 1,000 students into a folder, whole process", "One `levtool check`", whole, single, 3
    yield "Grading 1,000 students on four varied parts, whole process", "The same", in_parts, single, 5


def computing():
    """Jobs in a process that has its libraries loaded, each with its time and any target in seconds."""
    laws = {"A size on a law: the butane example": "butane", "The same, with pressure drop": "pressure-drop"}
    for name, example in laws.items():
        yield name, *in_turn(functools.partial(levtool.size, f"examples/{example}.toml"), rounds=5), 0.1
    choose = functools.partial(levtool.optimize, rate_table(20), 0.85, max_stages=5, fa0=1)
    yield "Choosing up to 5 stages on a table of 20 rows", *in_turn(choose, rounds=1), None


def growth():
    """Each job at one size and at ten times that: how its time and its memory grow, and its peak in MB."""
    jobs = {
        "rows": (10_000, rate_table, lambda path: levtool.size(path, "pfr:0.8", fa0=1)),
        "stages": (30, stage_list, lambda stages: levtool.size("cstr_pfr_cstr.csv", stages, fa0=1)),
        "runs of 30 readings, fitted": (
            6,
            runs_table,
            lambda table: levtool.fit(io.BytesIO(table), "batch", reaction=REACTION),
        ),
        "parts, graded for 20 students": (2, class_in_parts, lambda files: levtool.grade(*files)),
        "students": (200, class_sheet, lambda path: levtool.grade("class/homework.toml", path)),
    }
    for name, (count, make, job) in jobs.items():
        small, large = (functools.partial(job, make(size)) for size in (count, 10 * count))
        small()  # loads the libraries
        quick, slow = in_turn(small, large, rounds=2, warm=False)
        least, most = peak_memory(small), peak_memory(large)
        yield f"{count:,} to {10 * count:,} {name}", slow / quick, most / least, most / 1e6


def peak_memory(job):
    tracemalloc.start()
    job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_headers(*headers):
    print()
    print_row(*headers)
    print_row(*["---"] * len(headers))


def main(rounds=5):
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)),
    ):
        print_headers("Job", "Baseline", "levtool", "Ratio", "Target")
        for rows in (start_up(rounds), many_sizes(rounds), grading()):
            for name, baseline, ours, theirs, target in rows:
                missed = " MISSED" * (ours > target * theirs)
                print_row(name, baseline, f"{ours:.2g} s", f"{ours / theirs:.3g}", f"{target}{missed}")
        print_headers("Computing alone", "levtool", "Target")
        for name, taken, target in computing():
            print_row(name, f"{taken:.2g} s", f"{target} s{' MISSED' * (taken > target)}" if target else "")
        print_headers("Ten times the input", "Time grows by", "Memory grows by", "Peak allocated")
        for name, slower, larger, peak in growth():
            print_row(name, f"{slower:.1f}", f"{larger:.1f}", f"{peak:.0f} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
