"""A typed law is arithmetic, or it is refused with our own error."""

import math
import random
from collections import Counter

import pytest
from pytest import approx

from levtool import LevtoolError
from levtool.kinetics.expression import parse_law


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("k*CA/(1 + k*CA)^2", 6 / 49),
        ("-CA^2", -9),
        ("k^CA^2", 512),
        ("k*CA**-1", 2 / 3),
        ("−rA = k·CA²", 18),
        ("exp(k) + ln(CA) - log10(1e3)*sqrt(4)", math.exp(2) + math.log(3) - 6),
        ("9^9^9^9", math.inf),
        ("1/0", math.inf),
    ],
)
def test_arithmetic(text, expected):
    assert parse_law(text).evaluate({"k": 2, "CA": 3}) == approx(expected)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("CA*open(1)", '"open" is not a function'),
        ("max(CA, 1)", '"max" is not a function'),
        ("log(CA)", "Write ln"),
        ("k(1 - X)", r"write k\*"),
        ("(k)(CA)(2)", "every product"),
        ("2CA", "every product"),
        ("0,5*CA", "with a point"),
        ("CA # + 1", '"#"'),
        ("CA.real", "not arithmetic"),
        ("CA if k else 1", "not arithmetic"),
        ("CA//2", "not arithmetic"),
        ("True", "not arithmetic"),
        ("2j", "not arithmetic"),
        ("exp*CA", "needs its brackets"),
        ("1e999", "too large"),
        ("9" * 400, "too large"),
        ("CA+" * 400 + "1", "1000 at most"),
        ("-" * 900 + "1", "deep|cannot be read"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_refused(text, said):
    with pytest.raises(LevtoolError, match=said):
        parse_law(text)


def test_any_text_yields_a_law_or_our_own_error():
    likely = ["CA", "k", "T", "2", "0.5", "+", "-", "*", "/", "^", "(", ")", "exp(", "ln(", " "]
    odd = [
        *"\0\n\\'[]{}:=,.;%@~²µ٣\ud800",
        "lambda ",
        " for ",
        " in ",
        "await ",
        "not ",
        "None",
        "...",
        "1e999",
    ]
    draw = random.Random(1)
    outcomes = Counter()
    for _ in range(5000):
        text = "".join(draw.choices(likely * 10 + odd, k=draw.randint(0, 7)))
        try:
            law = parse_law(text)
        except LevtoolError:
            outcomes["refused"] += 1
        else:
            assert law.evaluate(dict.fromkeys(law.names, 1.5)).dtype == float
            outcomes["law"] += 1
    assert min(outcomes["law"], outcomes["refused"]) > 200
