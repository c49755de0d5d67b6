"""`optimize`, `compare` and `curve` on an adiabatic law, against scipy on the same equations."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import levtool

HOT = "examples/adiabatic-tank.toml"
BED = "examples/pressure-drop.toml"


def height(x):
    k = 0.01 * np.exp(41840 / 8.314462618 * (1 / 300 - 1 / (300.15 + 200 * x)))
    return 0.2 / (k * (0.1 * (1 - x)) ** 2)


def test_the_tank_ends_at_the_highest_rate():
    fastest = minimize_scalar(height, bounds=(0.1, 0.95), method="bounded", options={"xatol": 1e-9}).x
    design = levtool.optimize(HOT, to=0.95)
    assert [stage.kind for stage in design.stages] == ["cstr", "pfr"]
    assert design.total == approx(fastest * height(fastest) + quad(height, fastest, 0.95)[0], rel=1e-5)
    assert design.stages[0].temperature_out == approx(300.15 + 200 * fastest, abs=0.05)


def test_compare_and_curve_follow_the_adiabatic_line():
    expected = approx([0.85 * height(0.85), quad(height, 0, 0.85)[0]], rel=1e-5)
    comparison, curve = levtool.compare(HOT, to=0.85), levtool.curve(HOT)
    assert [comparison.cstr, comparison.pfr] == expected
    assert [curve.cstr(0, 0.85), curve.pfr(0, 0.85)] == expected


@pytest.mark.parametrize(
    ("example", "owned"),
    [
        (HOT, ["cstr:20L,T=380K", "pfr:30L,inlet=350K", "pfr:10L"]),
        (BED, ["pbr:10kg,alpha=0.04/kg", "cstr:15kg"]),
    ],
)
def test_the_best_order_with_heat_or_pressure_drop(example, owned):
    outlets = [levtool.size(example, list(order)).stages[-1].x_out for order in permutations(owned)]
    assert max(outlets) > min(outlets) + 0.01
    assert levtool.optimize(example, reactors=",".join(owned)).stages[-1].x_out == approx(max(outlets))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"to": 0.8, "reactors": "pfr,pfr,inlet=310K"}, "only kinds are searched"),
        ({"reactors": "cstr:5L,cstr:1x"}, "each with its size"),
        ({"reactors": "cstr:5L,cstr:0.01mol/L"}, "each with its size"),
        ({"reactors": [f"cstr:{size}L,T=350K" for size in range(1, 7)]}, "5 is the limit"),
    ],
)
def test_what_cannot_be_searched_is_refused_by_name(options, words):
    with pytest.raises(levtool.LevtoolError, match=words):
        levtool.optimize(HOT, **options)
