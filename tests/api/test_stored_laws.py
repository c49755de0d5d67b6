"""Rate laws in problem files, and tables saved from them. Expected sizes are closed forms."""

import math
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

import levtool
from levtool import LevtoolError
from levtool.cli import commands

SECOND = {"k": "1 L/mol/min", "orders": {"A": 2}, "feed": {"A": "1 mol/L"}, "v0": "1 L/min"}
GAS = {"k": "2 mol/L/h/atm", "gas": True, "feed": "A=1", "temperature": "500K", "pressure": "5atm"}
TABLE = {"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, reaction="A -> B", **settings):
    levtool.save(levtool.tabulate(reaction, **settings), name)
    return name


def test_the_file_holds_the_law_as_it_was_typed():
    text = Path(saved("law.toml", **SECOND)).read_text()
    assert tomllib.loads(text) == {"format": 1, "tabulate": {"reaction": "A -> B", **SECOND}}
    assert "Rates are in mol/L/min" in text


def test_another_feed_keeps_the_flow():
    law = saved("law.toml", **SECOND)
    assert levtool.size(law, "pfr:0.9").total == approx(9, rel=1e-5)
    assert levtool.size(law, "pfr:0.9", feed="A=3mol/L").total == approx(3, rel=1e-5)


def test_a_flow_that_is_given_later_is_saved():
    levtool.save(levtool.read(saved("law.toml", **SECOND), v0="2 L/min"), "double.toml")
    assert levtool.size("double.toml", "pfr:0.9").total == approx(18, rel=1e-5)


def test_another_pressure():
    law = saved("law.toml", **GAS, fa0="10 mol/h")
    assert levtool.size(law, "cstr:0.5", pressure="10atm").total == approx(0.5, rel=1e-5)


def test_another_temperature():
    heat = {"k_at": "300K", "temperature": "300K", "activation_energy": "50 kJ/mol"}
    design = levtool.size(saved("law.toml", **SECOND, **heat), "pfr:0.9", temperature="320K")
    assert design.total == approx(9 / math.exp(50e3 / 8.314462618 * (1 / 300 - 1 / 320)), rel=1e-5)
    assert not any(note.startswith("Warning") for note in design.notes)


def test_a_law_that_cannot_follow_the_temperature_warns():
    design = levtool.size(saved("law.toml", **SECOND, temperature="300K"), "pfr:0.9", temperature="320K")
    assert any(note.startswith("Warning: the law does not say") for note in design.notes)


@pytest.mark.parametrize("option", [{"feed": "A=1M"}, {"temperature": "300K"}, {"pressure": "1atm"}])
def test_a_table_refuses_a_laws_conditions(option):
    with pytest.raises(LevtoolError, match=f"`{next(iter(option))}` changes a rate law"):
        levtool.size(TABLE, "cstr:0.5", fa0=1, **option)


def test_only_a_law_is_saved_as_one():
    for result in (levtool.read(TABLE), levtool.tabulate(lambda x: 1 - x)):
        with pytest.raises(LevtoolError, match=r"\.csv"):
            levtool.save(result, "law.toml")


@pytest.mark.parametrize("from_release_1", [False, True])
@pytest.mark.parametrize("rule", ["trapezoid", "simpson"])
def test_hand_rules_follow_a_saved_law(rule, from_release_1):
    path = Path(saved("law.csv", **SECOND))
    if from_release_1:
        lines = path.read_text().splitlines(keepends=True)
        path.write_text("".join(line for line in lines if not line.startswith(("# basis", "# exact"))))
    assert levtool.size(path, "cstr:0.85", rule=rule).total == approx(0.85 / 0.15**2, rel=1e-5)
    assert levtool.size(path, "pfr:0.95", rule=rule).total == approx(19, rel=2e-3)


def test_rows_that_were_asked_for_are_the_hand_rules_points():
    path = saved("law.csv", **SECOND, rows=[0, 0.5])
    assert levtool.size(path, "pfr:0.5", rule="trapezoid").total == approx(0.5 * (1 + 4) / 2)


def test_a_saved_table_says_its_basis_and_temperature():
    path = saved("law.csv", "A + 2B -> C", k="1 L2/mol2/min", feed="A=2M,B=3M", temperature="310K")
    notes = " ".join(levtool.size(path, "cstr:0.5", fa0="1 mol/min").notes)
    assert "The basis is B" in notes
    assert "310 K, so the reactors are taken as isothermal" in notes


def test_the_help_leaves_laws_to_the_end():
    text = CliRunner().invoke(commands, ["size", "--help"]).output
    places = [
        text.index(part) for part in ("The feed:", "--fa0 FLOW", "Output:", "holds a rate law", "--feed")
    ]
    assert places == sorted(places)
    assert "law" not in text[: places[0]]


def test_a_table_from_a_law_does_not_claim_straight_lines():
    design = levtool.size(saved("law.csv", **SECOND), "pfr:0.9", rule="trapezoid")
    assert design.method_text == "trapezoid rule, with heights from the rate law"
