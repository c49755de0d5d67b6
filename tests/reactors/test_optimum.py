from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import FIRST, SECOND, outlets, sizes, table, write

UNIT_FEED = {"fa0": "1 mol/min"}


def kinds(design):
    return [stage.kind for stage in design.stages]


def test_two_tanks_of_first_order_are_equal():
    design = levtool.optimize(FIRST, 0.9, reactors="cstr,cstr", **UNIT_FEED)
    assert sizes(design) == approx([10**0.5 - 1] * 2, rel=1e-5)
    assert design.baselines["cstr"].saving == approx(1 - design.total / 9)


@pytest.mark.parametrize("rule", ["auto", "trapezoid"])
def test_a_rate_that_only_falls_wants_one_tube(rule):
    assert kinds(levtool.optimize(SECOND, 0.8, rule=rule, max_stages=5, **UNIT_FEED)) == ["pfr"]


def test_a_tie_takes_fewer_stages_and_then_the_higher_outlet():
    assert len(levtool.optimize(table(lambda x: 1), 0.8, **UNIT_FEED).stages) == 1
    design = levtool.optimize("plateau.csv", 0.8, fa0="300 mol/min", interp="linear")
    assert (kinds(design), outlets(design)) == (["cstr", "pfr"], approx([0.6, 0.8]))


@pytest.mark.parametrize("seed", range(6))
def test_against_brute_force_on_curves_with_valleys_and_flats(seed):
    rng = np.random.default_rng(seed)
    rates = {"X": np.linspace(0, 0.9, 13), "-rA (mol/L/min)": rng.choice([0.2, 0.5, 1, 1, 3, 5], 13)}
    options = {"interp": ["auto", "linear"][seed % 2], **UNIT_FEED}
    curve = levtool.curve(rates, **options)
    x = np.linspace(0, 0.9, 241)
    a, b = (x[index] for index in np.triu_indices(len(x)))
    best = {}
    for order in product(("cstr", "pfr"), repeat=3):
        first, second, third = (getattr(curve, kind) for kind in order)
        best[order] = (first(0, a) + second(a, b) + third(b, 0.9)).min()
    # Each of the two stages that may be left out costs up to 0.1%.
    assert levtool.optimize(rates, 0.9, **options).total <= min(best.values()) * 1.0021
    fixed = ("cstr", "pfr", "cstr")
    assert levtool.optimize(rates, 0.9, reactors=fixed, **options).total == approx(best[fixed], rel=2e-3)
    assert levtool.optimize(rates, 0.9, reactors=fixed, **options).total <= best[fixed] * (1 + 1e-9)


def test_the_best_order_of_reactors_already_owned():
    owned, options = ["pfr:30L", "cstr:24L", "cstr:5L"], {"fa0": "300 mol/min"}
    most = max(outlets(levtool.size("plateau.csv", order, **options))[-1] for order in permutations(owned))
    design = levtool.optimize("plateau.csv", reactors=",".join(owned), **options)
    assert outlets(design)[-1] == approx(most)
    assert all(rival.x_out <= most + 1e-9 for rival in design.runners_up)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "`to"),
        ({"to": 0.99}, "outside the table"),
        ({"to": 0.5, "max_stages": 0}, "`max_stages"),
        ({"to": 0.5, "reactors": "cstr:2L"}, "either"),
        ({"to": 0.5, "reactors": "batch"}, "batch"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.optimize(FIRST, **options, **UNIT_FEED)


def test_no_runner_up_is_the_winner_with_a_sliver_added():
    design = levtool.optimize("butane.csv", 0.6, fa0="50 kmol/h")
    assert design.runners_up
    assert all(rival.saving > 0.001 for rival in design.runners_up)


@pytest.mark.parametrize(
    "line", ['max-stages = "2"', "max-stages = 2.5", "reactors = 3", 'reactors = "cstr,pfr"\nmax-stages = 1']
)
def test_goals_that_make_no_sense(run, line):
    write("p.toml", f'table = "butane.csv"\nfa0 = 1\nto = 0.6\n{line}')
    assert f"--{line.partition(' ')[0]}" in run("optimize p.toml", 2).err
