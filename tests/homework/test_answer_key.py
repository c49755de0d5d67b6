"""What the key takes from the reactor models and the slips, what variants share, and what can be stored."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool.homework.answer_key import AnswerKey
from levtool.homework.scheme import Scheme
from levtool.homework.shared import SharedCurves
from levtool.homework.slips import SLIPS, Slip
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import ReactorModel

from support import FIRST

UNIT_FEED = {"fa0": "1 mol/min"}


class Midpoint(ReactorModel):
    """An invented kind that reacts at its mean conversion. For -r_A = 1 - X, V = X/(1 - X/2) from zero."""

    label = "Midpoint reactor"

    def size(self, curve, x_in, x_out):
        return curve.y(np.add(x_in, x_out) / 2) * np.subtract(x_out, x_in)


@pytest.mark.parametrize(
    ("stage", "answers", "verdict", "slip"),
    [
        ("midpoint:0.8", {"V1": 4 / 3}, "correct", None),
        ("midpoint:0.8", {"V1": 1.609}, "wrong", "misread"),
        ("midpoint:0.8", {"V1": 4}, "wrong", "pfr_as_cstr"),
        ("midpoint:0.8", {"V1": 80}, "wrong", "unit_factor"),
        ("midpoint:0.8", {"V1": 0.6 * 0.8}, "wrong", "not_inverted"),
        ("midpoint:1L", {"X1": 2 / 3}, "correct", None),
        ("midpoint:1L", {"X1": 0.5}, "wrong", "pfr_as_cstr"),
    ],
)
def test_a_new_kind_is_marked_on_its_own_equation(monkeypatch, stage, answers, verdict, slip):
    monkeypatch.setitem(MODELS, "midpoint", Midpoint())
    [answer] = levtool.check(FIRST, stage, answers=answers, **UNIT_FEED).answers
    assert (answer.verdict, answer.slip) == (verdict, slip)


def test_an_appended_slip_is_found_in_a_stage_and_in_the_total(monkeypatch):
    def sevenfold(right):
        yield "seven times the size", replace(right, factor=7)

    monkeypatch.setitem(SLIPS, "sevenfold", Slip("a factor of seven", "Leave it out.", sevenfold))
    for answers, where in (({"V1": 7}, "size,"), ({"total": 8}, "in stage 1"), ({"total": 14}, "throughout")):
        marking = levtool.check(FIRST, "cstr:0.5 cstr:0.75", answers=answers, **UNIT_FEED)  # 1 L each
        [answer] = [each for each in marking.answers if each.text]
        assert answer.slip == "sevenfold"
        assert where in answer.feedback


def test_problems_with_the_same_conversions_do_not_share_their_rates():
    shared = SharedCurves()
    for rate, volume in ((0.5, 1), (0.25, 2)):
        table = {"X": [0, 0.5], "-rA (mol/L/min)": [1, rate]}
        key = AnswerKey(levtool.size(table, "cstr:0.5", **UNIT_FEED).problem, Scheme(), shared)
        [span] = key.right_answers(key.questions[0])
        assert (key.questions[0].expected, span.best) == approx((volume, volume))


def test_variants_share_their_curves():
    students = levtool.assign("class/varied.toml", ["student-01", "student-02"]).students
    assert students[0].values != students[1].values
    first, second = (student.key.parts[0].key.solutions.calculation(0).curves for student in students)
    assert first is second


def test_every_outlet_in_a_continuum_of_steady_states_is_right():
    # Where -r_A = X, a tank of 1 L fits any outlet.
    table = {"X": [0.1, 0.2, 0.4, 0.6, 0.8], "-rA (mol/L/min)": [0.15, 0.2, 0.4, 0.6, 0.3]}
    assert levtool.check(table, "cstr:1L", answers={"X1": 0.333}, interp="linear-rate", **UNIT_FEED).all_right


@pytest.mark.parametrize(
    "make",
    [
        lambda: levtool.check(FIRST, "pfr:1L,recycle=1 cstr:0.8", answers={"X1": 0.4, "V2": 9}, **UNIT_FEED),
        lambda: levtool.grade("class/homework.toml", "class/answers.csv", roster="class/roster.csv"),
        lambda: levtool.assign("class/varied.toml", "class/roster.csv"),
        lambda: levtool.example("butane"),
    ],
)
def test_results_pickle(make):
    result = make()
    assert pickle.loads(pickle.dumps(result)).columns() == result.columns()


def test_a_hand_rule_gives_the_outlet_that_sizing_gives():
    stage, feed = "pfr:30L,recycle=2", {"fa0": "300 mol/min"}
    x_out = levtool.size("plateau.csv", stage, rule="trapezoid", **feed).stages[0].x_out
    [answer] = levtool.check("plateau.csv", stage, answers={"X1": x_out}, **feed).answers
    assert (
        f"trapezoid rule on the rows, straight lines in 1/(-rA), which gives {x_out:.4f}" in answer.feedback
    )
