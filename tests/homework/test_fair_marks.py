"""Rounding, readings between the curves, zeros, and how closely a slip must match.

FIRST has -r_A = 1 - X, so with a feed of 1 each size has a closed form.
"""

import pytest
from marking import meets_targets, outcomes
from pytest import approx

import levtool
from levtool.homework.rounding import Rounded, Written
from levtool.homework.verdicts import judge

from support import BOOK, FIRST, write

UNIT_FEED = {"fa0": "1 mol/min"}
# First order, with a row at each outlet, so that every method agrees on a tank.
HALVING = {"X": [0, 0.5, 0.75], "-rA (mol/L/min)": [1, 0.5, 0.25]}
# A curve whose height, F_A0/(-r_A), is 1, 2, 4, 8 and 16 L.
DOUBLING = {"X": [0, 0.2, 0.4, 0.6, 0.8], "-rA (mol/L/min)": [1, 0.5, 0.25, 0.125, 0.0625]}


def tank_of(volume, answer):
    """A tank to X = 0.5 needs as many litres as it is fed mol/min."""
    return levtool.check(HALVING, "cstr:0.5", answers={"V1": answer}, fa0=f"{volume} mol/min")


@pytest.mark.parametrize(
    ("volume", "answer", "verdict"),
    [
        (1.055, "1.1", "correct"),
        (1.055, "1100 mL", "correct"),
        (1.055, "1.1e-3 m3", "correct"),
        (1.045, "1.0", "correct"),
        (1.05, "1.1", "correct"),
        (1.045, "1.1", "wrong"),
        (1.055, "1.11", "wrong"),
        (1.42, "1", "wrong"),
        (142, "100", "wrong"),
        (0.96, "1.0", "wrong"),
    ],
)
def test_a_right_answer_may_be_rounded_to_two_figures(volume, answer, verdict):
    assert tank_of(volume, answer).answers[0].verdict == verdict


@pytest.mark.parametrize(
    ("text", "value", "half_step"),
    [
        ("1.1", 1.1, 0.05),
        ("1.10 m3", 1.1, 0.005),
        ("1,100 m3", 1.1, 0.0005),
        ("1,100 L", 1100, 50),
        ("0.0110", 0.011, 0.00005),
        ("1.10e3", 1100, 5),
        ("1.10 x 10^3", 1100, 5),
        ("0.4000*2.637 = 1.1", 1.1, 0.05),
        ("1.100*0.96 = 1.1", 1.1, 0.05),
        ("2", 2, 0.05),
    ],
)
def test_the_figures_are_those_that_were_written(text, value, half_step):
    number = Rounded.of(value, Written(text, value))
    assert (number.low, number.high) == approx((value - half_step, value + half_step))


def test_rounding_is_in_the_unit_that_was_written():
    key = tank_of(63.5, "1").key.parts[0].key
    [question] = key.questions
    assert judge(key, question, 66, {}, False, Written("1.1", 1.1)).verdict == "correct"
    assert judge(key, question, 66, {}, False, Written("66", 66)).verdict == "wrong"


def test_the_sum_of_rounded_sizes_is_right():
    answers = {"V1": 1.1, "V2": 1.1, "total": 2.2}
    assert levtool.check(HALVING, "cstr:0.5 cstr:0.75", answers=answers, fa0="1.055 mol/min").all_right


def test_every_reading_between_the_curves_is_right():
    def verdict(volume):
        return levtool.check(BOOK, "cstr:0.7", answers={"V1": volume}, fa0="2 mol/s").answers[0].verdict

    # Straight lines in the rate give 0.7 x 2/0.0035 = 400 L, and in its reciprocal 0.7 x 700 = 490 L.
    assert {verdict(volume) for volume in range(401, 491, 7)} == {"correct"}
    assert (verdict(385), verdict(505)) == ("wrong", "wrong")


@pytest.mark.parametrize(
    ("stage", "answers", "slip"),
    [
        ("pfr:0.8", {"V1": 0.8 * (1 + 16) / 2}, "one_trapezoid"),
        ("pfr:2.7L", {"X1": 0.6}, "one_trapezoid"),
        ("pfr:0.75", {"V1": 0.2 * (1 / 2 + 2 + 4 + 8 / 2)}, "whole_rows"),
        ("pfr:0.8", {"V1": 0.2 * (1 / 2 + 2 + 4 + 8 / 2)}, None),
        ("cstr:0.6", {"V1": 0.601}, "inlet_rate"),
        ("cstr:0.6", {"V1": 0.609}, None),
    ],
)
def test_slips_are_matched_closely(stage, answers, slip):
    table = {"X": [*DOUBLING["X"], 0.9], "-rA (mol/L/min)": [*DOUBLING["-rA (mol/L/min)"], 0.044]}
    [answer] = levtool.check(table, stage, answers=answers, **UNIT_FEED).answers
    assert (answer.verdict, answer.slip) == ("wrong", slip)


def test_a_zero_matches_no_slip_and_is_not_followed_through():
    first, second = levtool.check(FIRST, "cstr:1L cstr:0.8", answers={"X1": 0, "V2": 4}, **UNIT_FEED).answers
    assert (first.slip, second.verdict, second.slip) == (None, "wrong", "from_zero")
    # X1 = 0.8 is the rate taken at the inlet, which leaves nothing for the second tank to do.
    answers = {"X1": 0.8, "V2": 0}
    first, second = levtool.check(FIRST, "cstr:0.8L cstr:0.8", answers=answers, **UNIT_FEED).answers
    assert (first.slip, second.verdict, second.slip) == ("inlet_rate", "wrong", None)


@pytest.mark.parametrize(
    ("sizes", "swapped"),
    [
        ((0.8, 0.4, 1.6), [True, True, False]),
        ((0.8, 1.6, 0.4), [True, True, True]),
        ((0.8, 0.8, 1.6), [False, False, False]),
        ((0.8, 7.77, 1.6), [False, False, False]),
    ],
)
def test_answers_in_each_others_boxes(sizes, swapped):
    answers = dict(zip(("V1", "V2", "V3"), sizes, strict=True))  # 0.4, 0.8 and 1.6 L are right
    marking = levtool.check(DOUBLING, "cstr:0.2 cstr:0.4 cstr:0.6", answers=answers, **UNIT_FEED)
    renamed = marking.answers
    assert [answer.slip == "swapped" for answer in renamed] == swapped


def test_a_swap_earns_the_credit_set_for_it():
    problem = write(
        "p.toml",
        'table = "isomerisation.csv"\nfa0 = "0.4 mol/s"\nstages = ["cstr:0.4", "pfr:0.8"]\n'
        "[marking]\ncredit = { swapped = 0.75 }",
    )
    marking = levtool.check(problem, answers={"V1": 1.6, "V2": 0.82})
    first, second = marking.answers
    assert (first.score, second.score) == (0.75, 0.75)
    assert "the answer to V2" in first.feedback


def test_few_guesses_are_blamed_and_true_slips_are_named():
    assert meets_targets(outcomes(count=14)["Sizes"])


@pytest.mark.parametrize(
    ("answer", "too_few"), [("3", True), ("3000 mL", True), ("3.0", False), ("4", False)]
)
def test_a_right_answer_to_one_figure_is_told_so(answer, too_few):
    [marked] = tank_of(3.2, answer).answers
    assert marked.verdict == "wrong"
    assert ("One figure is too few" in marked.feedback) == too_few


def test_a_total_is_not_put_down_to_a_stage_that_was_sized_right():
    """The tanks are 1.6 and 6.4 L. Sizing the second from X = 0 makes it 12.8 L, and the total 14.4 L."""

    def total(**answers):
        marking = levtool.check(DOUBLING, "cstr:0.4 cstr:0.8", answers=answers, **UNIT_FEED)
        return marking.answers[-1]

    assert total(total="14.4").slip is not None
    assert "stage 2" in total(V1="1.6", total="14.4").feedback
    summed = total(V1="1.6", V2="6.4", total="14.4")
    assert (summed.verdict, summed.slip) == ("wrong", None)
    assert "not their sum" in summed.feedback


def test_a_hint_names_a_missing_percent_sign():
    marking = levtool.check(HALVING, "cstr:1L", answers={"X1": "50"}, hints=True, **UNIT_FEED)
    assert "% sign" in marking.answers[0].feedback
