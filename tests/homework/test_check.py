"""Verdicts and slips. The students' answers are worked out here, from the book's formulas."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson

import levtool
from levtool import LevtoolError
from levtool.homework.answers import Entry
from levtool.homework.marking import mark

from laws import random_tables
from support import BOOK, BOOK_STAGES, FIRST, SECOND, notes, write

ISOMERISATION = {"source": "isomerisation.csv", "fa0": "0.4 mol/s"}
UNIT_FEED = {"fa0": "1 mol/min"}


def marked(stages, source, options=None, **answers):
    return levtool.check(source, stages, answers=answers, **(options or UNIT_FEED)).answers


def verdicts(answers):
    return [answer.verdict for answer in answers]


@pytest.mark.parametrize(
    ("answer", "method"),
    [
        ("2.2001", "trapezoid"),
        ("2.1499 m3", "Simpson's rule on the rows"),
        ("2165.6 L", "5 points"),
        ("2,280 m³", None),
        ("≈ 2280 dm3.", "3 points"),
    ],
)
def test_every_valid_method_is_right_and_is_named(answer, method):
    [result] = levtool.check(stages="pfr:0.8", answers={"V1": answer}, **ISOMERISATION).answers
    assert result.verdict == ("correct" if method else "unreadable")
    assert method is None or method in result.method


def test_a_demanded_rule():
    for answer, verdict, score in ((2.166, "correct", 1), (2.28, "other_method", 0.5)):
        marking = levtool.check(
            stages="pfr:0.8", answers={"V1": answer}, rule="simpson", points=5, **ISOMERISATION
        )
        assert (marking.answers[0].verdict, marking.score) == (verdict, score)
    problem = 'table = "isomerisation.csv"\nfa0 = "0.4 mol/s"\nstages = ["pfr:0.8"]\nrule = "trapezoid"\n'
    assert levtool.check(write("own.toml", problem), answers={"V1": 2.28}).all_right
    assert not levtool.check(
        write("asks.toml", problem + '[marking]\nrule = "trapezoid"'), answers={"V1": 2.28}
    ).all_right


def test_the_printed_solution_against_its_own_table():
    first, second, third = marked(BOOK_STAGES, BOOK, {"fa0": "2 mol/s"}, V1=120, V2=119, V3=180)
    assert (first.slip, second.verdict, third.slip) == ("misread", "correct", "wrong_interval")
    assert "300 dm3" in first.feedback
    assert "250 dm3" in first.feedback
    assert "This matches" in third.feedback


def slipped(y, feed, a, b, other):
    """What each slip gives for a tank and for a tube from a to b. A tube is done by five-point Simpson."""

    def tube(f, low, high):
        return simpson(f(np.linspace(low, high, 5)), dx=(high - low) / 4)

    def tank(f, low, high):
        return f(high) * (high - low)

    def both(size):
        right = size(y, a, b)
        return {
            "from_zero": size(y, 0, b),
            "wrong_interval": size(y, *other),
            "no_width": y(b),
            "no_feed": right / feed,
            "not_inverted": size(lambda x: feed**2 / y(x), a, b),
            "stage_feed": right * (1 - a),
            "unit_factor": right * 60,
        }

    return {
        "cstr": (tank(y, a, b), both(tank) | {"inlet_rate": y(a) * (b - a), "cstr_as_pfr": tube(y, a, b)}),
        "pfr": (
            tube(y, a, b),
            both(tube) | {"pfr_as_cstr": tank(y, a, b), "simpson_step": 4 * tube(y, a, b)},
        ),
    }


def test_generated_problems():
    """No valid answer is marked wrong, and 95% of slips that stand 10% clear of all else are named."""
    named = []
    for rate, x, _, rng in random_tables(21, (6, 9), seed=8):
        feed, a, b = rng.uniform(2, 9), round(rng.uniform(0.15, 0.35), 2), round(rng.uniform(0.5, 0.7), 2)
        table = levtool.read({"X": x, "-rA (mol/L/s)": rate(x)})

        def y(at, feed=feed, x=x, rate=rate):
            return np.interp(at, x, feed / rate(x))

        for kind, (right, slips) in slipped(y, feed, a, b, (0, a)).items():
            key = levtool.check(table, f"cstr:{a} {kind}:{b}", answers={}, fa0=f"{feed} mol/s").key

            def second(value, key=key):
                return mark(key, {"V2": Entry(f"{value:.3g}")}).answers[1]

            assert second(right).verdict == "correct"
            for slip, value in slips.items():
                others = [right, *(other for name, other in slips.items() if name != slip)]
                if min(abs(math.log(value / other)) for other in others) > 0.1:
                    named.append(second(value).slip == slip)
    assert len(named) > 200
    assert np.mean(named) >= 0.95


@pytest.mark.parametrize(
    ("stage", "answer", "slip"),
    [
        ("cstr:2L", 2 / 3, "cstr_as_pfr"),
        ("pfr:2L", 0.5, "pfr_as_cstr"),
        ("cstr:2L", 1 - 0.5**0.5, "no_width"),
        ("cstr:0.3L", 0.3, "inlet_rate"),
        ("cstr:2L", 50, "unit_factor"),
        ("cstr:2L", 0.58, "misread"),
        ("cstr:2L", 0.12, None),
    ],
)
def test_slips_in_a_conversion(stage, answer, slip):
    [result] = marked(stage, SECOND, X1=answer)
    assert (result.verdict, result.slip) == ("wrong", slip)


def test_the_tolerance_of_a_conversion_narrows_near_one():
    rates = levtool.tabulate("A -> B", k="1 1/min", feed="A=1M")
    assert [marked("cstr:19L", rates, X1=x)[0].verdict for x in (0.954, "95%", 0.96)] == [
        "correct",
        "correct",
        "wrong",
    ]


def test_steady_states():
    def one(x):
        return marked("cstr:30L", "plateau.csv", {"fa0": "300 mol/min"}, X1=x)[0]

    assert verdicts([one(0.5), one(0.138), one(0.43)]) == ["correct", "correct", "wrong"]
    assert "lower steady state" in one(0.138).feedback


@pytest.mark.parametrize(
    ("x1", "second"),
    [(2 / 3, "follow_through"), (0.56, "follow_through"), (0.79, "wrong"), (0.505, "correct")],
)
def test_follow_through_needs_an_earnest_earlier_answer(x1, second):
    assert marked("cstr:2L pfr:0.8", SECOND, X1=x1, V2=5 - 1 / (1 - x1))[1].verdict == second


def test_the_total():
    stages = "cstr:0.5 cstr:0.75"  # 1 L each
    assert verdicts(marked(stages, FIRST, V1=1, V2=1, total="2000 mL")) == ["correct"] * 3
    assert verdicts(marked(stages, FIRST, V1=1, V2=3, total=4)) == ["correct", "wrong", "follow_through"]
    assert verdicts(marked(stages, FIRST, V1=1, V2=17, total=18)) == ["correct", "wrong", "wrong"]
    assert marked(stages, FIRST, total=4)[2].slip == "from_zero"


@pytest.mark.parametrize(
    ("stages", "answers"),
    [
        (["cstr:0.875,n=3"], {"V1": 1, "V2": 1, "V3": 1, "X2": 0.75}),
        (["cstr:1L,n=2", "pfr:0.9"], {"X1": 0.5, "X2": 0.75, "V3": 0.916}),
        (["cstr:0.8,parallel=4"], {"V1": 1}),
        (["cstr:0.8,parallel=4"], {"V1": 4}),
        (["pfr:0.8,recycle=1"], {"V1": 2 * math.log(3)}),
        (["pfr:2.197L,recycle=1"], {"X1": 0.8}),
        (["pfr:0.5L|pfr:0.5L", "cstr:0.8"], {"X1": 0.632, "V2": 0.84}),
        (["batch:0.8"], {"t1": "96.6 s"}),
    ],
)
def test_every_kind_of_stage(stages, answers):
    assert levtool.check(FIRST, stages, answers=answers, ca0="1 M", **UNIT_FEED).all_right


def test_answers_that_are_not_numbers_of_the_right_kind():
    answers = marked("cstr:0.2 cstr:0.4 cstr:0.6 cstr:0.8", FIRST, V1="3 kg", V2="n/a", V3="see page 2")
    assert verdicts(answers) == ["wrong", "missing", "unreadable", "missing"]
    assert "a mass" in answers[0].feedback
    with pytest.raises(LevtoolError, match="no V5"):
        marked("cstr:0.2", FIRST, V5=1)


def test_hints_reveal_nothing():
    marking = levtool.check(
        stages="cstr:0.4 pfr:0.8", answers={"V1": 0.356, "V2": 1.2}, hints=True, **ISOMERISATION
    )
    levtool.save(marking, "hints.json", "hints.csv")
    text = open("hints.json").read() + open("hints.csv").read()  # noqa: SIM115
    assert "inlet" in text
    assert not any(secret in text for secret in ("0.82", "1.59", "1.6", "3.9"))


def test_methods_that_differ_widely_are_warned_of():
    assert "differ" in notes(levtool.check(SECOND, "pfr:0.9", answers={"V1": 9}, **UNIT_FEED))
    assert "differ" not in notes(levtool.check(FIRST, "pfr:0.4", answers={"V1": 0.51}, **UNIT_FEED))


def test_credit_by_slip():
    assert levtool.check("class/homework.toml", answers={"V1": 820, "V2": 1.61}).score == approx(3 + 6)


@pytest.mark.parametrize(
    "text",
    [
        "V1 = 0.82 m3\nV2: 1610 L\n",
        "name,value,unit\nV1,820,L\nV2,1.61,m3\n",
        "V1 (L);V2\n820;1,61\n",
        '{"V1": 0.82, "V2": "1610 L"}',
        'V1 = 0.82\nV2 = "1.61 m3" # Simpson',
        "V_1\t0,82\nv2\t1,61\n",
        "My answers: V1=0.82, V2=1.61",
    ],
)
def test_answer_files(text):
    assert levtool.check("class/homework.toml", answers=write("mine.txt", text)).all_right


def test_answers_in_any_order_of_columns_are_read_or_refused_but_never_blank():
    headed = write("a.csv", "unit,value,name\nL,820,V1\nm3,1.61,V2\n")
    assert levtool.check("class/homework.toml", answers=headed).all_right
    with pytest.raises(LevtoolError, match="names beside values"):
        levtool.check("class/homework.toml", answers=write("b.csv", "820,V1\n1.61,V2\n"))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("tolerence = 1", 'Did you mean "tolerance"'),
        ("tolerance = 2", "2%"),
        ("marks = { V9 = 1 }", "no V9"),
        ("credit = { typo = 1 }", "verdict or a slip"),
        ("credit = { wrong = 2 }", "0 to 1"),
    ],
)
def test_a_bad_marking_table(table, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.check(
            write("p.toml", f'table = "butane.csv"\nfa0 = 1\nstages = ["cstr:0.2"]\n[marking]\n{table}'),
            answers={},
        )


@pytest.mark.parametrize(
    "second",
    [
        "The PFR volume V2 is 1.6 m3",
        "V2 1.6 m3",
        "V 2 = 1.6 M3",
        "V2 =\n1.6 m3",
        "V2 = 0.4*4 = 1.6 m3 (1600 L)",
    ],
)
def test_answers_in_prose(second):
    assert levtool.check("class/homework.toml", answers=write("a.txt", f"V1 = 0.82 m3\n{second}")).all_right


@pytest.mark.parametrize(
    ("second", "verdict"), [("The tube: 1.6 m3", "unreadable"), ("Homework 2, 5 May", "missing")]
)
def test_an_answer_without_a_name_is_not_a_zero(second, verdict):
    marking = levtool.check("class/homework.toml", answers=write("a.txt", f"V1 = 0.82 m3\n{second}"))
    assert [answer.verdict for answer in marking.answers] == ["correct", verdict]


def test_online_text():
    page = write("onlinetext.html", "<p>V1 = 0.82 m<sup>3</sup></p><p>V2&nbsp;= 1.6 m<sup>3</sup></p>")
    assert levtool.check("class/homework.toml", answers=page).all_right
