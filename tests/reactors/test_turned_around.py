"""Questions turned around, against the closed forms of first and second order."""

import math
import pickle

import numpy as np
import pytest

import levtool
from levtool import LevtoolError

X = np.linspace(0, 0.95, 20)
FIRST = {"X": X, "-rA (mol/L/min)": 1 - X}
SECOND = {"X": X, "-rA (mol/L/min)": (1 - X) ** 2}
ROUNDED = {"X": [0, 0.2, 0.4, 0.6, 0.8, 0.9], "-rA (mol/L/min)": [1.0, 0.83, 0.58, 0.41, 0.19, 0.10]}


@pytest.mark.parametrize(
    ("stages", "fa0"),
    [
        ("cstr:0.75,V=6L", 2),
        ("cstr:0.75,V=3L,parallel=2", 2),
        ("cstr:0.75,V=3L,n=2", 3),
        ("pfr:0.75,V=0.006m3", 6 / math.log(4)),
        ("cstr:0.5 cstr:0.75,V=6L pfr:0.9", 6),
        ("cstr:30L cstr:0.75,V=30L", 30),
        ("pfr:2L pfr:1x pfr:0.75,V=1L", 5 / math.log(4)),
        ("cstr:0.25mol/L,V=6L", 2),
    ],
)
def test_a_target_with_a_size_finds_the_feed(stages, fa0):
    feed = levtool.size(FIRST, stages, ca0="1 mol/L").basis.feed
    assert (feed.fa0.value, feed.v0.value) == pytest.approx((fa0, fa0), rel=1e-6)


def test_a_stated_feed_rate_is_replaced_and_its_concentration_kept():
    design = levtool.size(FIRST, "cstr:0.75,V=6L", fa0="60 mol/h", v0="30 L/h")
    assert (design.basis.feed.fa0.value, design.basis.feed.v0.value) == pytest.approx((120, 60))
    assert "is not used" in design.notes[1]


def test_the_interval_of_a_feed_holds_the_feeds_at_which_the_size_is_an_end():
    design = levtool.size(ROUNDED, "pfr:0.8,V=6L")
    found = design.problem.found_feed
    assert found.fa0_low < design.basis.feed.fa0.value < found.fa0_high
    assert levtool.size(ROUNDED, "pfr:0.8", fa0=found.fa0_low).total_high == pytest.approx(6)
    assert levtool.size(ROUNDED, "pfr:0.8", fa0=found.fa0_high).total_low == pytest.approx(6)


def test_a_multiple_follows_the_stage_before_by_every_rule():
    design = levtool.size(SECOND, "pfr:0.5 cstr:2x", fa0="1 mol/min", unit="mL")
    assert design.total == pytest.approx(3000, rel=1e-6)
    assert design.stages[1].x_out == pytest.approx((5 - math.sqrt(5)) / 4, rel=1e-6)
    tube, tank = design.by_hand["trapezoid"]
    assert tank.size == pytest.approx(2 * tube.size, rel=1e-12)
    assert str(pickle.loads(pickle.dumps(design)).stages[1].asked.as_typed) == "cstr:2x"


@pytest.mark.parametrize(
    ("stage", "shares", "x_out"),
    [
        ("cstr:1L,share=50%|pfr:1L", [0.5, 0.5], (2 / 3 + 1 - math.exp(-2)) / 2),
        ("pfr:0.1L|cstr:1L,share=0.2|pfr:0.3L", [0.2, 0.2, 0.6], 0.2 * 5 / 6 + 0.8 * (1 - math.exp(-0.5))),
        ("cstr:1L,share=0.25|cstr:1L,share=0.75", [0.25, 0.75], 0.25 * 4 / 5 + 0.75 * 4 / 7),
    ],
)
def test_a_fixed_split_is_mixed(stage, shares, x_out):
    [solved] = levtool.size(FIRST, [stage], fa0="1 mol/min").stages
    assert [branch.fraction for branch in solved.branches] == pytest.approx(shares)
    assert solved.x_out == pytest.approx(x_out, rel=1e-6)


def test_a_concentration_as_a_target():
    assert levtool.size(FIRST, "batch:250mmol/L", ca0="1 mol/L").total == pytest.approx(math.log(4))
    [gas] = levtool.size(FIRST, "cstr:0.25mol/L", ca0="1 mol/L", v0="1 L/min", epsilon=1).stages
    assert (gas.x_out, gas.ca_out) == pytest.approx((0.6, 0.25))


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ("cstr:1x", "no stage before"),
        ("cstr:0 cstr:1x", "has no size"),
        ("cstr:2mol/L", "can only fall"),
        ("cstr:0.5 cstr:0.6mol/L", "above the 0.5 mol/L"),
        ("cstr:0.5g/L", "cannot be converted"),
        ("cstr:0.5,V=1L pfr:0.8,V=1L", "one feed"),
        ("cstr:0.5 cstr:0.5,V=1L", "converts nothing"),
        ("cstr:0.5,V=1kg", "here a size is a volume"),
        ("cstr:0.99,V=1L", "extrapolate"),
        ("cstr:1L,T=350K|pfr:1L", "parallel branch"),
    ],
)
def test_refused(stages, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.size(FIRST, stages, fa0="1 mol/min", ca0="1 mol/L")


def test_heights_of_an_unknown_feed_cannot_give_one():
    with pytest.raises(LevtoolError, match="for which F_A0"):
        levtool.size({"X": [0, 0.5], "FA0/-rA (L)": [1, 2]}, "cstr:0.5,V=2L")


@pytest.mark.parametrize("reactor", ["cstr:1x", "cstr:0.5mol/L", "cstr:0.5,V=1L"])
def test_reactors_to_put_in_order_have_sizes_of_their_own(reactor):
    with pytest.raises(LevtoolError, match="its size|size of its own"):
        levtool.optimize(FIRST, reactors=["pfr:1L", reactor], fa0="1 mol/min", ca0="1 mol/L")
