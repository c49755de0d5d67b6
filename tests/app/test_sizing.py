"""The Size view's routes."""

import json
import math
import re
import shlex
import zipfile
from io import BytesIO

import pytest
from click.testing import CliRunner

import levtool
from levtool.api.examples import sample_folder
from levtool.app.opening import sample
from levtool.cli import commands

# First order, with k C_A0 = 1 mol/L/min. At 1 mol/min a CSTR is ΔX/(1 - X) and a PFR ln((1 - X_in)/(1 - X)).
TABLE = "X,-rA (mol/L/min)\n0,1\n0.25,0.75\n0.5,0.5\n0.75,0.25\n0.9,0.1\n"
FIRST_ORDER = {"files": {"rates.csv": TABLE}, "source": "rates.csv"}
FED = {**FIRST_ORDER, "options": {"fa0": "1 mol/min"}}
PARTS = """
table = "rates.csv"
fa0 = "1 mol/min"
[[part]]
name = "a"
stages = ["cstr:0.5"]
[[part]]
name = "b"
text = "Twice the feed."
fa0 = "2 mol/min"
stages = ["pfr:0.75"]
[[part]]
name = "c"
smallest = ["a", "b"]
"""
IN_PARTS = {"files": {"rates.csv": TABLE, "set.toml": PARTS}, "source": "set.toml"}


def of_sample(name, **more):
    opening = sample(name)
    return {"files": opening.files, "source": opening.source, **more}


def test_a_design_comes_with_its_table_and_its_picture(ask):
    answer = ask("size", **FED, stages=["cstr:0.5", "pfr:0.75"]).json
    assert answer["result"]["total"] == pytest.approx(1 + math.log(2), rel=1e-4)
    assert answer["result"]["headline"]["value"] == "1.693 L"
    assert "95% interval" in answer["result"]["tables"]
    assert [goal["size"] for goal in answer["result"]["goals"]] == ["1 L", "0.6931 L"]
    assert len(answer["picture"]["stages"]) == 2


def test_a_stage_with_a_target_and_a_size_is_headed_by_its_feed(ask):
    headline = ask("size", **FIRST_ORDER, stages=["cstr:0.5,V=4L"]).json["result"]["headline"]
    assert headline["value"] == "4 mol/min"


def test_reactors_of_given_sizes_are_headed_by_their_conversion(ask):
    assert ask("size", **FED, stages=["cstr:1L"]).json["result"]["headline"]["value"] == "X = 0.5"


@pytest.mark.parametrize(
    ("rows", "stage"),
    [
        ("0,1\n0.5,0.5\n0.9,0.1", "pfr:0.8"),
        ("0,1\n0.3,0.7\n0.657,0.343", "pfr:0.65"),
        ("0.3,0.7\n0.6,0.4", "cstr:0.6"),
    ],
)
def test_a_plain_table_opens_with_a_stage_that_it_can_size(ask, rows, stage):
    answer = ask("size", **FED | {"files": {"rates.csv": f"X,-rA (mol/L/min)\n{rows}\n"}}).json
    assert answer["form"]["stages"] == [stage]
    assert "result" in answer


def test_a_missing_feed_is_asked_for_at_its_field_beside_the_stages(ask):
    answer = ask("size", **FIRST_ORDER).json
    assert (answer["error"]["field"], answer["form"]["stages"]) == ("fa0", ["pfr:0.8"])
    assert "`" not in answer["error"]["text"]


@pytest.mark.parametrize(
    ("stages", "index", "words"),
    [
        (["cstr:0.5,n=3", "pfr:0.4", "cstr:0.9"], 1, "below its inlet"),
        (["cstr:0.5", "pfr:0.6,n=2"], 1, "no option"),
        (["cstr:", "pfr:0.6"], 0, "Type a target or a size"),
        (["cstr:0.5", "cstr:40"], 1, "40%"),
        (["cstr:0.5", "pbr:0.6"], 1, "Choose PFR"),
        (["cstr:0.5,T=350K"], 0, "Fit a law in Runs"),
        (["pfr:0.5,alpha=0.01/L"], 0, "Under Options"),
        (["cstr:0.5", "pfr:0.95"], 1, "0.95"),
    ],
)
def test_an_error_about_a_stage_names_its_row(ask, stages, index, words):
    error = ask("size", **FED, stages=stages).json["error"]
    assert error["stage"] == index
    assert words in error["text"]
    assert not re.search("(cstr|pfr|KIND):", error["text"])


def test_the_fields_show_what_a_problem_file_or_a_workbook_says(ask):
    problem = of_sample("examples/cstr-pfr-cstr.toml")
    workbook = {"files": {"d.xlsx": ask("export", **problem, format="xlsx").data}, "source": "d.xlsx"}
    for question in (problem, workbook):
        form = ask("size", **question).json["form"]
        assert form["stages"] == ["cstr:0.4", "pfr:0.7", "cstr:0.8"]
        assert [form["values"][name] for name in ("fa0", "rule", "points")] == ["2 mol/s", "simpson", 3]


def test_a_law_shows_its_conditions(ask):
    form = ask("size", **of_sample("examples/interstage-cooling.toml")).json["form"]
    assert form["isLaw"]
    assert [form["values"][name] for name in ("feed", "adiabatic_rise")] == ["A=4 mol/L", "72 K"]


def test_a_part_keeps_its_own_feed_when_its_stages_are_edited(ask):
    first = ask("size", **IN_PARTS).json
    assert [part["name"] for part in first["form"]["parts"]] == ["a", "b"]
    assert first["result"]["total"] == pytest.approx(1)
    assert ask("size", **IN_PARTS, part="b", stages=["cstr:0.75"]).json["result"]["total"] == pytest.approx(6)


def test_the_smallest_arrangement_says_what_it_saved(ask):
    answer = ask("smallest", **FED, stages=["cstr:0.75"]).json
    assert answer == {"stages": ["pfr:0.75"], "text": "Saved 1.614 L (53.8%): from 3 L to 1.386 L."}


def test_a_hand_rules_error_is_no_saving(ask):
    question = FED | {"options": {"fa0": "1 mol/min", "rule": "trapezoid", "points": 2}}
    assert ask("smallest", **question, stages=["pfr:0.75"]).json["stages"] is None


def test_the_search_does_not_drop_a_cooler(ask):
    refusal = ask("smallest", **of_sample("examples/interstage-cooling.toml"), status=400).json
    assert "temperatures" in refusal["error"]["text"]


def test_the_worked_solution_has_equations_and_keeps_a_name_as_text(ask):
    question = FED | {"files": {"<i>.csv": TABLE}, "source": "<i>.csv"}
    worked = ask("worked", **question, stages=["cstr:0.5"]).json["html"]
    assert "<mfrac>" in worked
    assert "&lt;i&gt;.csv" in worked


AWKWARD = "Catalyst,conv,y\nnew,0,1\nnew,0.5,0.5\nnew,0.9,0.1\nold,0,0.5\nold,0.5,0.25\nold,0.9,0.05\n"
QUESTIONS = {
    "a table": lambda: {
        "files": {"Ann's $5 rates.csv": AWKWARD},
        "source": "Ann's $5 rates.csv",
        "stages": ["cstr:0.4,n=2", "pfr:0.2L|pfr:0.1L", "pfr:0.92,recycle=1"],
        "options": {
            **{"column": {"conv": "X", "y": "-rA (mol/L/min)"}, "where": ["Catalyst=new"]},
            **{"ca0": "2 mol/L", "v0": "0.5 L/min", "epsilon": "-0.5", "x_in": "10%", "noise": "3%"},
            **{"extrapolate": True, "unit": "mL", "title": 'The "best" one!'},
        },
    },
    "a rule taken back": lambda: of_sample("examples/cstr-pfr-cstr.toml", options={"rule": "auto"}),
    "a hand rule": lambda: of_sample("examples/cstr-pfr-cstr.toml", options={"v0": "1 L/s"}),
    "a part": lambda: IN_PARTS | {"part": "b"},
    "a found feed": lambda: FIRST_ORDER | {"stages": ["cstr:0.5,V=4L", "pfr:0.8"]},
    "a law": lambda: of_sample(
        "examples/interstage-cooling.toml", options={"temperature": "315 K", "v0": "100 L/min"}
    ),
}


def fitted_law():
    law = BytesIO()
    levtool.save(
        levtool.fit(sample_folder() / "batch_run.csv", reactor="batch", law="power"), law, format="toml"
    )
    options = {"v0": "1 L/min"}
    return {"files": {"law.toml": law.getvalue()}, "source": "law.toml", "options": options}


def run(*arguments):
    result = CliRunner().invoke(commands, [*arguments, "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize("make", [*QUESTIONS.values(), fitted_law], ids=[*QUESTIONS, "a fitted law"])
def test_the_command_the_python_and_the_problem_file_give_the_pages_result(ask, make, tmp_path, monkeypatch):
    question = make()
    total = pytest.approx(ask("size", **question).json["result"]["total"], rel=1e-9)
    monkeypatch.chdir(tmp_path)

    code = ask("command", **question).json
    (tmp_path / code["file"]).write_bytes(ask("export", **question, format="rates").data)
    program, *arguments = shlex.split(code["command"])
    by_command = run(*arguments)
    assert (program, by_command["total"]) == ("levtool", total)
    variables = {}
    exec(code["python"], variables)
    assert variables["design"].total == total

    (tmp_path / code["file"]).unlink()
    content = ask("export", **question, format="problem").data
    if zipfile.is_zipfile(BytesIO(content)):
        zipfile.ZipFile(BytesIO(content)).extractall(tmp_path)
    else:
        (tmp_path / "problem.toml").write_bytes(content)
    by_file = run("size", "problem.toml")
    assert by_file["total"] == total
    assert by_file["total_high"] == pytest.approx(by_command["total_high"], rel=1e-6)


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), ("html", b"<!DOCTYPE html>")])
def test_the_plot_and_the_report_download(ask, format, start):
    assert ask("export", **FED, format=format).data.startswith(start)


def test_a_problem_file_keeps_the_warning_of_a_temperature_that_the_law_ignores(ask):
    question = of_sample("examples/pressure-drop.toml", stages=["pbr:0.5"], options={"temperature": "600 K"})
    content = ask("export", **question, format="problem").data
    design = levtool.size("problem.toml", files={"problem.toml": content})
    assert any(note.startswith("Warning: the law does not say how") for note in design.notes)


def test_a_files_extrapolation_can_be_switched_off(ask):
    files = {
        "a.csv": "X,-rA (mol/L/min)\n0,1\n0.3,0.7\n0.5,0.5",
        "a.toml": 'table = "a.csv"\nfa0 = "1 mol/min"\nstages = ["cstr:0.55"]\nextrapolate = true',
    }
    assert not ask("size", files, source="a.toml").json.get("error")
    refusal = ask("size", files, source="a.toml", options={"extrapolate": False}).json["error"]
    assert refusal["field"] == "extrapolate"
