"""A `ca0` or `epsilon` beside a law in C_A alone: the law is worked out again there."""

from math import log

import pytest
from pytest import approx

import levtool

from support import write

PROBLEM = """
stages = ["pfr:0.5"]
v0 = "1 L/min"
{more}
[tabulate]
reaction = "A -> B"
k = "0.1 L/mol/min"
orders = "A=2"
feed = "A=2mol/L"
"""


def test_another_ca0_gives_the_size_at_that_feed():
    """V = v0 X / (k C_A0 (1 - X))"""
    write("law.toml", PROBLEM.format(more='ca0 = "4 mol/L"'))
    design = levtool.size("law.toml")
    assert design.total == approx(2.5)
    assert any("worked out at C_A0 = 4 mol/L" in note for note in design.notes)
    levtool.save(design, "law.xlsx")
    assert levtool.size("law.xlsx").total == approx(2.5)


def test_another_epsilon_too():
    """k τ = (1 + ε) ln(1/(1 - X)) - εX"""
    law = levtool.tabulate("A -> B", k="0.1 1/min", feed="A=2mol/L")
    assert levtool.size(law, "pfr:0.5", v0="1 L/min", epsilon=1).total == approx(10 * (2 * log(2) - 0.5))


def test_a_class_may_vary_ca0():
    write("law.toml", PROBLEM.format(more="") + '[vary]\nseed = "a"\nca0 = ["3 mol/L", "5 mol/L"]\n')
    for student in levtool.assign("law.toml", ["student-01", "student-02"]).students:
        ca0 = float(str(student.values["ca0"]).split()[0])
        assert student.answers["V1"] == approx(10 / ca0)


def test_reading_at_another_ca0_gives_its_rates():
    write("law.toml", PROBLEM.format(more=""))
    assert levtool.read("law.toml", ca0="4 mol/L").values[0] == approx(0.1 * 4**2)


def test_a_law_in_two_reactants_points_to_its_feed():
    law = levtool.tabulate("A + B -> C", k="1 L/mol/min", feed="A=1mol/L,B=2mol/L")
    with pytest.raises(levtool.LevtoolError, match="with `feed`"):
        levtool.size(law, "pfr:0.5", v0="1 L/min", ca0="1.5 mol/L")


def test_a_new_feed_overrides_the_files_ca0():
    write("law.toml", PROBLEM.format(more='ca0 = "4 mol/L"'))
    assert levtool.size("law.toml", feed="A=5mol/L").total == approx(2)
