"""Marking on a rate law: every rule reads the true curve, and the stage's own temperatures and pressures."""

from math import log

import pytest

import levtool

from support import SAMPLES

BED = SAMPLES / "examples/pressure-drop.toml"
COOLED = SAMPLES / "examples/interstage-cooling.toml"


def marked(source, stages=(), **answers):
    return {each.name: each for each in levtool.check(source, stages, answers=answers).answers}


def test_a_bed_is_right_with_its_pressure_drop():
    assert marked(BED, W1="26.3 kg")["W1"].verdict == "correct"


def test_a_bed_without_it_is_a_named_slip():
    at_feed_pressure = 10 * (2 * log(5) - 0.8)
    answer = marked(BED, W1=f"{at_feed_pressure:.4g} kg")["W1"]
    assert (answer.slip, answer.expected) == ("no_pressure_drop", pytest.approx(26.29, abs=0.005))


def test_each_stage_is_marked_on_its_own_temperatures():
    answers = marked(COOLED, V1="265 L", V2="908 L")
    assert [answers[name].verdict for name in ("V1", "V2")] == ["correct", "correct"]


def test_no_trapezoid_on_unseen_rows_makes_a_wrong_size_right():
    law = levtool.tabulate("2A -> B", k="1 L/mol/min", feed="A=1mol/L", v0="1 L/min")
    assert marked(law, "pfr:0.95", V1="19 L")["V1"].verdict == "correct"  # X/(1 - X)
    assert marked(law, "pfr:0.95", V1="23 L")["V1"].score == 0


@pytest.mark.parametrize(("x1", "verdict"), [(0.9502, "wrong"), (0.912, "correct")])
def test_a_rough_rules_size_needs_that_rules_inlet(x1, verdict):
    """The tube gives X = 1 - exp(-3), or 0.912 by Simpson's three points. The tank is (0.97 - X)/0.03 L."""
    law = levtool.tabulate("A -> B", k="1 1/min", feed="A=1mol/L", v0="1 L/min")
    marking = levtool.check(law, "pfr:3L cstr:0.97", answers={"X1": x1, "V2": 1.93})
    assert [answer.verdict for answer in marking.answers] == ["correct", verdict]
    assert "is on the rate law" not in marking.answers[1].feedback
