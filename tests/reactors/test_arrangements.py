"""Batches, beds, equal tanks, parallel units, recycle and tubes. Expected values are closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import levtool
from levtool import LevtoolError

from support import FIRST, SECOND, notes, outlets, sizes, table

UNIT_FEED = {"fa0": "1 mol/min"}
PER_MASS = table(lambda x: 1 - x, unit="mol/kg/min")
AUTOCATALYTIC = table(lambda x: x * (1 - x), [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])


def test_batch_at_constant_volume_and_pressure():
    rigid = levtool.size(SECOND, "batch:0.9", ca0="1 M", unit="s")
    assert (rigid.total, "constant volume" in notes(rigid)) == (approx(540), True)
    assert outlets(levtool.size(SECOND, "batch:540s", ca0="1 M")) == approx([0.9])
    gas = levtool.tabulate(lambda x: (1 - x) / (1 + x), rate_unit="mol/L/min")
    swelling = levtool.size(gas, "batch:0.8", ca0="1 M", epsilon=1)
    assert (swelling.total, "constant pressure" in notes(swelling)) == (approx(math.log(5), rel=1e-5), True)


def test_a_bed_is_sized_in_mass_and_has_times_only_with_its_density():
    design = levtool.size(PER_MASS, "cstr:0.5 pfr:0.75", ca0="1 M", **UNIT_FEED)
    assert ([stage.kind for stage in design.stages], design.unit) == (["cstr", "pbr"], "kg")
    assert sizes(design) == approx([1, math.log(2)])
    assert design.stages[0].space_time is None
    tank = levtool.size(PER_MASS, "cstr:0.5", ca0="1 M", bulk_density="500 kg/m3", **UNIT_FEED).stages[0]
    assert (tank.volume, tank.space_time) == approx((0.002, 2))
    with pytest.raises(LevtoolError, match="`bulk_density"):
        levtool.size(PER_MASS, "batch:0.5", ca0="1 M")
    assert levtool.size(PER_MASS, "batch:0.5", ca0="1 M", bulk_density="0.5 kg/L").total == approx(
        2 * math.log(2)
    )


def test_equal_tanks_in_both_directions():
    for stage in ("cstr:0.875,n=3", "cstr:1L,n=3"):
        design = levtool.size(FIRST, stage, **UNIT_FEED)
        assert (sizes(design), outlets(design)) == (approx([1, 1, 1]), approx([0.5, 0.75, 0.875]))


def test_equal_units_in_parallel():
    for stage in ("cstr:0.8,parallel=4", "cstr:1L,parallel=4"):
        solved = levtool.size(FIRST, stage, **UNIT_FEED).stages[0]
        assert (solved.size, solved.size_each, solved.x_out) == approx((4, 1, 0.8))


def test_unequal_branches():
    stage = levtool.size(FIRST, "cstr:1L|pfr:1L", **UNIT_FEED).stages[0]
    share = brentq(lambda f: 1 / (1 + 1 / f) - math.exp(-1 / (1 - f)), 0.01, 0.99)
    assert [branch.fraction for branch in stage.branches] == approx([share, 1 - share])
    assert stage.x_out == approx(1 / (1 + share))
    with pytest.raises(LevtoolError, match="no split"):
        levtool.size(AUTOCATALYTIC, "cstr:4L|pfr:4L", **UNIT_FEED)


@pytest.mark.parametrize("ratio", [0, 0.5, 4])
def test_recycle_of_first_order(ratio):
    size = (ratio + 1) * math.log((1 + ratio * 0.2) / ((ratio + 1) * 0.2))
    stage = levtool.size(FIRST, f"pfr:0.8,recycle={ratio}", **UNIT_FEED).stages[0]
    mixed = 0.8 * ratio / (ratio + 1)
    assert (stage.size, stage.x_mixed, stage.x_per_pass) == approx((size, mixed, (0.8 - mixed) / (1 - mixed)))
    assert outlets(levtool.size(FIRST, f"pfr:{size}L,recycle={ratio}", **UNIT_FEED)) == approx([0.8])


def test_the_best_recycle():
    # The inlet's height then equals the mean height. For X (1 - X) the area is the rise in ln(X/(1 - X)).
    mixed = brentq(lambda a: math.log(9 * (1 - a) / a) / (0.9 - a) - 1 / (a * (1 - a)), 0.01, 0.6)
    stage = levtool.size(AUTOCATALYTIC, "pfr:0.9,recycle=best", **UNIT_FEED).stages[0]
    assert stage.recycle == approx(mixed / (0.9 - mixed), rel=1e-5)
    assert outlets(levtool.size(AUTOCATALYTIC, f"pfr:{stage.size}L,recycle=best", **UNIT_FEED)) == approx(
        [0.9]
    )
    assert levtool.size(FIRST, "pfr:0.8,recycle=best", **UNIT_FEED).stages[0].recycle == 0


@pytest.mark.parametrize("rule", ["trapezoid", "simpson"])
@pytest.mark.parametrize("stage", ["pfr:{},recycle=2", "pfr:{},parallel=3", "batch:{}", "cstr:{},n=4"])
def test_every_kind_returns_under_a_hand_rule(rule, stage):
    options = {"rule": rule, "ca0": "1 M", **UNIT_FEED}
    solved = levtool.size(SECOND, stage.format(0.7), **options).stages[-1]
    assert levtool.size(SECOND, stage.format(f"V={solved.size_each or solved.size}"), **options).stages[
        -1
    ].x_out == approx(0.7)


def test_tubes_times_and_concentration():
    gas = levtool.tabulate(lambda x: (1 - x) / (1 + x), rate_unit="mol/L/min", ca0="1 M", epsilon=1)
    tube, tank = levtool.size(gas, "pfr:0.5,diameter=2cm,length=1m cstr:0.75", v0="2 L/min").stages
    space_time = 2 * math.log(2) - 0.5
    assert (tube.space_time, tube.space_velocity, tube.holding_time) == approx(
        (space_time, 1 / space_time, math.log(2)), rel=1e-5
    )
    assert (tube.tubes, tube.tubes_to_buy) == (approx(2 * space_time / (math.pi / 10), rel=1e-5), 6)
    assert (tank.holding_time, tank.ca_out, tank.damkohler) == approx((1, 0.25 / 1.75, 1.75), rel=1e-5)


def test_compare():
    comparison = levtool.compare(FIRST, 0.9, **UNIT_FEED)
    assert [each.total for each in comparison.tanks] == approx(
        [n * (10 ** (1 / n) - 1) for n in range(1, 11)]
    )
    assert comparison.ratio == approx(9 / math.log(10))


def test_equal_tanks_from_a_zero_rate_light_off_or_are_refused():
    """With -r_A = X (1 - X) and F_A0 = 1, a first tank of 1 L or less washes out."""
    rates = table(lambda x: x * (1 - x), np.linspace(0, 0.9, 10))
    tanks = levtool.size(rates, "cstr:0.8,n=3", fa0=1)
    assert levtool.size(rates, f"cstr:V={tanks.stages[0].size},n=3", fa0=1).stages[2].x_out == approx(0.8)
    with pytest.raises(LevtoolError, match="washout"):
        levtool.size(rates, "cstr:0.8,n=9", fa0=1)


def test_the_best_recycle_for_a_rising_rate_is_a_tank():
    rates = table(lambda x: (x + 0.05) * (1 - x), np.linspace(0, 0.9, 10))
    assert "build a CSTR" in notes(levtool.size(rates, "pfr:0.4,recycle=best", fa0=1))


@pytest.mark.parametrize("own", [{"conversion": 0.2}, {"size": "1 L"}, {"n": 2}, {"recycle": 1}])
def test_parallel_branches_take_nothing_of_their_own(own):
    with pytest.raises(levtool.LevtoolError, match="no conversion, size or options of their own"):
        levtool.Stage("parallel", branches=[["pfr:1L"], ["pfr:2L"]], **own)


def test_only_parallel_has_branches():
    with pytest.raises(levtool.LevtoolError, match="a cstr has no branches"):
        levtool.Stage("cstr", 0.5, branches=[["pfr:1L"], ["pfr:2L"]])
