"""Programs rely on everything in surface.json. Add to that file; never remove from it."""

import inspect
import json
import typing
from pathlib import Path

import pytest

import levtool
from levtool.cli import commands
from levtool.formats import fit
from levtool.reactors.stages import parse_stage
from levtool.readers import problem_file

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text("utf-8"))


def arguments_of(function):
    """Each argument with its default, and its place if it can be given by position."""
    found = set()
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            found |= set(typing.get_args(each.annotation)[0].__annotations__)
        else:
            default = "" if each.default is each.empty else f"={each.default!r}"
            found.add(f"{place}:" * (each.kind is not each.KEYWORD_ONLY) + each.name + default)
    return found


def flags_of(command):
    options = [each for each in commands.commands[command].params if each.param_type_name == "option"]
    return {spelling for each in options for spelling in each.opts}


def keys_of(value, prefix=""):
    """The path of every key. Names of answers, varied values and constants are the user's own."""
    if isinstance(value, list):
        return {path for each in value for path in keys_of(each, prefix)}
    if not isinstance(value, dict) or "V1" in value or "X1" in value or prefix == "set.":
        return set()
    return {path for key, each in value.items() for path in (prefix + key, *keys_of(each, f"{prefix}{key}."))}


@pytest.fixture
def results():
    """One call of each function, by its name."""
    feed = {"fa0": "0.4 mol/s"}
    branches = "isomerisation.csv", "pfr:200L|pfr:100L"
    return {
        "parts": "assignment.toml",
        "size": lambda file=None: levtool.size(file) if file else levtool.size(*branches, **feed),
        "read": lambda: levtool.read("isomerisation.csv"),
        "optimize": lambda: levtool.optimize("plateau.csv", 0.8, **feed),
        "compare": lambda: levtool.compare("isomerisation.csv", 0.8, **feed),
        "curve": lambda: levtool.curve("isomerisation.csv", **feed),
        "rates": lambda: levtool.rates("tank_runs.csv", "cstr", volume="0.1 L"),
        "fit": lambda **law: levtool.fit("first_order.csv", **law),
        "tabulate": lambda: levtool.tabulate("A -> B", k="1 1/s", feed="A=1M"),
        "check": lambda: levtool.check("class/homework.toml", answers={"V1": 0.82}),
        "grade": lambda: levtool.grade("class/homework.toml", "class/answers.csv"),
        "assign": lambda: levtool.assign("class/varied.toml", "class/roster.csv"),
        "simulate": lambda: levtool.simulate("first_order.csv", "startup", volume="10L", v0="5L/min"),
        "rtd": lambda: levtool.rtd("pulse.csv", rates="first_order.csv"),
        "example": lambda: levtool.example("cstr-pfr-cstr"),
    }


def test_every_public_name_is_released_and_there():
    assert sorted(levtool.__all__) == RELEASED["names"].split()
    assert all(getattr(levtool, name).__doc__ for name in levtool.__all__)
    assert issubclass(levtool.LevtoolError, ValueError)


@pytest.mark.parametrize("name", RELEASED["arguments"])
def test_arguments(name):
    assert arguments_of(getattr(levtool, name)) >= set(RELEASED["arguments"][name].split())


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    assert flags_of(command) >= set(RELEASED["flags"][command].split())


def test_nothing_is_public_without_being_listed():
    for name in set(levtool.__all__) - {"Design", "LevtoolError", "RateTable"}:
        assert arguments_of(getattr(levtool, name)) == set(RELEASED["arguments"][name].split()), name
    for command in commands.commands:
        assert flags_of(command) == set(RELEASED["flags"][command].split()), command


@pytest.mark.parametrize("kind", RELEASED["problem file keys"])
def test_problem_file_keys(kind):
    known = {"file": problem_file._KEYS, "part": problem_file._PART_KEYS, "fit": fit._EXAMPLES}
    assert set(known[kind]) >= set(RELEASED["problem file keys"][kind].split())


@pytest.mark.parametrize("text", RELEASED["stages"].split())
def test_stages(text):
    assert str(parse_stage(text)) == text


@pytest.mark.parametrize("line", RELEASED["json"])
def test_json_keys(run, line):
    assert keys_of(run(f"{line} --json").json) >= set(RELEASED["json"][line].split())


@pytest.mark.parametrize("source", RELEASED["attributes"])
def test_attributes(results, source):
    value = eval(source, results)
    assert [name for name in RELEASED["attributes"][source].split() if not hasattr(value, name)] == []


@pytest.mark.parametrize("name", RELEASED["columns"])
def test_a_result_is_a_table_in_pandas_and_in_a_notebook(results, name):
    result = results[name]()
    titles = [title.partition(" (")[0] for title in result.to_frame().columns]
    assert set(titles) >= set(RELEASED["columns"][name].split(", "))
    assert result._repr_html_().count("<tr") == 1 + min(len(result.to_frame()), 41)
    assert all(note in repr(result) for note in result.notes)
    assert titles[0] in repr(result)
