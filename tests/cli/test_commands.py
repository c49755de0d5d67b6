import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import levtool
from levtool.cli import commands

from support import write

JOB = "size cstr_pfr_cstr.csv cstr:0.4 pfr:0.7 cstr:0.8 --fa0 2mol/s"
EXAMPLES = {
    name: re.search(r"Example:\n +levtool (.*)", command.help)[1]
    for name, command in commands.commands.items()
    if name != "app"  # which runs until it is stopped
}


def in_new_process(code, *arguments, **environment):
    return subprocess.run(
        [sys.executable, *code, *arguments], capture_output=True, env=os.environ | environment, check=False
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_in_each_help_runs_within_80_columns_and_writes_its_files(run, name):
    """Any plot that can be an SVG can be a PNG or a PDF, so those are tried with two commands only."""
    assert "Example:" in run(f"{name} --help").out
    kinds = ["csv", "json", "html", "xlsx"]
    kinds += {"assign": [], "size": ["svg", "png", "pdf"], "fit": ["svg", "png"]}.get(name, ["svg"])
    out = run(EXAMPLES[name] + "".join(f" -o out.{kind}" for kind in kinds)).out
    assert 0 < max(map(len, out.splitlines())) <= 80
    assert json.loads(Path("out.json").read_bytes()).keys() >= {"format", "notes"}
    starts = {
        "png": b"\x89PNG",
        "pdf": b"%PDF",
        "xlsx": b"PK",
        "svg": b"<?xml",
        "html": b"<!DOC",
        "json": b"{",
        "csv": b"",
    }
    for kind in kinds:
        data = Path(f"out.{kind}").read_bytes()
        assert data.startswith(starts[kind])
        assert len(data) > 40


def test_a_flag_means_the_same_in_every_command():
    helps = {}
    for command in commands.commands.values():
        for option in (each for each in command.params if each.param_type_name == "option"):
            assert helps.setdefault(option.opts[0], option.help) == option.help


def test_a_busy_design_fits_80_columns(run):
    out = run(
        "size plateau.csv cstr:10L pfr:0.5,recycle=1,diameter=5cm,length=2m,parallel=12 cstr:0.7,n=2 "
        "--fa0 300mol/min --ca0 2M --unit mL --noise 9%"
    ).out
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "utf-8"])
def test_a_pipe_on_any_console(encoding):
    done = in_new_process(["-m", "levtool"], *JOB.split(), "--title", "ε 反応", PYTHONIOENCODING=encoding)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"310" in done.stdout
    assert b"\x1b" not in done.stdout


def test_bad_input_gives_status_2_and_one_message(run):
    finished = run("size lost.csv cstr:0.4 --json", 2)
    assert (finished.out, finished.err) == (
        "",
        "Error: lost.csv does not exist. Check the name and the folder.\n",
    )
    assert "once" in run("check class/homework.toml -a V1", 2).err


def test_show_tells_what_it_found(run):
    write("t.csv", "Run 14\nF_A0 = 2 mol/s\n\nX,T,r (mol/L s)\n0,300,1\n0.2,300,\n0.4,300,0.5\n")
    words = run("show t.csv").words
    for shown in (
        "Range: A4:C7",
        "F_A0 = 2 mol/s",
        "column B T not used",
        "column C r (mol/L s) -rA",
        "row 1: Run 14",
        "row 6",
    ):
        assert shown in words


@pytest.mark.parametrize(
    ("line", "unloaded"),
    [
        ("--help", "numpy scipy pint"),
        ("size --help", "numpy scipy pint"),
        (
            JOB,
            "pandas matplotlib openpyxl xlsxwriter xlrd python_calamine flask waitress "
            "scipy.optimize scipy.interpolate scipy.integrate scipy.linalg scipy.special scipy.constants "
            "levtool.homework levtool.kinetics levtool.lab levtool.vessels levtool.app",
        ),
        (f"{JOB} -o d.xlsx", "pandas openpyxl matplotlib.pyplot"),
        # pint imports the bare `scipy` to see whether it is there. It is the subpackages that take time.
        (f"{JOB} -o d.png -o d.xlsx", "pandas scipy.optimize scipy.interpolate scipy.linalg scipy.special"),
    ],
)
def test_libraries_load_only_when_used(line, unloaded):
    code = (
        "import atexit, sys, levtool.cli\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
        "levtool.cli.main()"
    )
    finished = in_new_process(["-c", code], *line.split())
    loaded = set(finished.stderr.decode().split())
    assert finished.returncode == 0
    assert "click" in loaded
    assert not loaded & set(unloaded.split())


def test_a_message_names_an_option_as_its_front_end_does(run):
    assert "Error: --from: 3 is not a conversion" in run(f"{JOB} --from 3", 2).err
    with pytest.raises(levtool.LevtoolError, match="^`x_in`: 3 is not a conversion"):
        levtool.size("cstr_pfr_cstr.csv", "cstr:0.4", fa0="2 mol/s", x_in=3)


def test_grading_shows_progress_only_on_a_terminal(run, monkeypatch):
    line = "grade class/homework.toml class/answers.csv"
    assert run(line).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert re.search(r"Marking +\[#+\] +100%", run(line).err)


def test_a_heat_flag_on_a_stored_law_says_where_it_goes(run):
    assert 'heat_of_reaction = "' in run(f"{JOB} --heat-of-reaction -80kJ/mol", 2).err


def test_a_feed_below_every_row_is_blamed_on_ca0(run):
    write("c.csv", "CA (mol/L),-rA (mol/L/min)\n2,4\n1,1\n0.5,0.25\n")
    assert "--ca0 is 2 mmol/L, but c.csv" in run("size c.csv pfr:0.5 --ca0 2mM --v0 1L/min", 2).err


def test_a_typed_law_is_reported_as_typed_with_its_units_and_feed():
    law = levtool.tabulate("A + B -> C", law="k*CA*CB", set="k=1", rate_unit="mol/L/s", feed="A=1M,B=2M")
    design = levtool.size(law, "cstr:0.5", feed="A=1M,B=3M", v0="1 L/s")
    levtool.save(design, "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    for text in ("k*CA*CB, k = 1", "concentrations in mol/L", "A = 1M, B = 3M"):
        assert text in page
    assert not any("95%" in note or "law's feed" in note for note in design.notes)
