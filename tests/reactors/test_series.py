"""Sequences of tanks and tubes, against closed forms and published answers."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import levtool
from levtool import LevtoolError, Stage

from support import BOOK, BOOK_STAGES, FIRST, SECOND, notes, outlets, sizes, table

UNIT_FEED = {"fa0": "1 mol/min"}
PLATEAU = {"fa0": "300 mol/min", "interp": "linear"}
random_tables = st.lists(st.floats(0.05, 20), min_size=2, max_size=9).map(
    lambda rates: {"X": np.linspace(0, 0.9, len(rates)), "-rA (mol/L/min)": rates}
)


@pytest.mark.parametrize(
    ("order", "tank", "tube"),
    [(0, 0.6, 0.6), (1, 0.6 / 0.2, math.log(4)), (2, 0.6 / 0.04, 1 / 0.2 - 1 / 0.8)],
)
def test_closed_forms_from_02_to_08(order, tank, tube):
    rates = table(lambda x: (1 - x) ** order)
    for kind, size in (("cstr", tank), ("pfr", tube)):
        # The default curve is exact for these, and its area is found to 1e-8.
        assert levtool.size(rates, f"{kind}:0.8", x_in=0.2, **UNIT_FEED).total == approx(size, rel=1e-8)
        assert outlets(levtool.size(rates, f"{kind}:V={size}", x_in=0.2, **UNIT_FEED)) == approx(
            [0.8], rel=1e-8
        )


@pytest.mark.parametrize(
    ("options", "published"),
    [
        ({"rule": "trapezoid"}, 2.2001),
        ({"rule": "simpson"}, 2.1499),
        ({"rule": "simpson", "points": 5}, 2.1656),
    ],
)
def test_published_hand_rules(options, published):
    assert levtool.size("isomerisation.csv", "pfr:0.8", fa0="0.4 mol/s", **options).total == approx(
        published, abs=1e-4
    )


def test_the_default_method_also_shows_the_hand_rules():
    design = levtool.size(BOOK, BOOK_STAGES, fa0="2 mol/s")
    # By hand: 0.2 (250 + 400)/2 + 0.1 (400 + 700)/2.
    assert design.by_hand["trapezoid"][1].size == approx(120)
    assert not levtool.size(BOOK, BOOK_STAGES, fa0="2 mol/s", rule="simpson").by_hand


@given(random_tables, st.floats(0.01, 0.44), st.floats(0.45, 0.9))
def test_tubes_in_series_add_up(rates, middle, end):
    whole, split = (
        levtool.size(rates, [Stage("pfr", x) for x in ends], **UNIT_FEED) for ends in ([end], [middle, end])
    )
    assert split.total == approx(whole.total, rel=1e-8)


@given(random_tables, st.floats(0.01, 0.89), st.sampled_from(["pfr", "cstr"]))
def test_size_to_conversion_to_size_returns(rates, x, kind):
    size = levtool.size(rates, Stage(kind, x), **UNIT_FEED).total
    reached = levtool.size(rates, Stage(kind, size=size), extrapolate=True, **UNIT_FEED).stages[0]
    # A touching root is flat.
    assert min(abs(state - x) for state in reached.steady_states or [reached.x_out]) < 1e-4
    if reached.x_out < 0.99:
        assert levtool.size(rates, Stage(kind, reached.x_out), extrapolate=True, **UNIT_FEED).total == approx(
            size, rel=1e-7
        )


@given(random_tables, st.sampled_from(["auto", "trapezoid", "simpson"]))
def test_units_do_not_change_the_physics(rates, rule):
    other = {"X": rates["X"], "-rA (kmol/m3/h)": np.array(rates["-rA (mol/L/min)"]) * 60}
    here = levtool.size(rates, "cstr:0.3 pfr:0.8", rule=rule, **UNIT_FEED)
    there = levtool.size(other, "cstr:30% pfr:80%", rule=rule, fa0=f"{1 / 60} mol/s", unit="mL")
    assert sizes(there) == approx([1000 * size for size in sizes(here)], rel=1e-9)


class TestSteadyStates:
    def test_all_are_reported_and_the_highest_goes_on(self):
        stage = levtool.size("plateau.csv", "cstr:30L", **PLATEAU).stages[0]
        # Roots of X y(X) = 30 on each straight piece of y.
        assert stage.steady_states == approx([0.138454, 0.361617, 0.5], rel=1e-5)
        assert stage.x_out == approx(0.5)
        assert outlets(levtool.size("plateau.csv", "cstr:30L,state=low", **PLATEAU)) == approx(
            [0.138454], rel=1e-5
        )

    def test_one_that_only_touches(self):
        assert levtool.size("plateau.csv", "cstr:24L", **PLATEAU).stages[0].steady_states == approx(
            [0.1001, 0.4], rel=1e-3
        )

    def test_an_unstable_target(self):
        design = levtool.size("plateau.csv", "cstr:0.3", **PLATEAU)
        assert design.stages[0].stable is False
        assert "unstable" in notes(design)

    def test_washout(self):
        autocatalytic = table(lambda x: x * (1 - x), [0, 0.2, 0.5, 0.8, 0.9])
        assert levtool.size(autocatalytic, "cstr:4L", **UNIT_FEED).stages[0].steady_states == approx(
            [0, 0.75]
        )
        assert outlets(levtool.size(autocatalytic, "cstr:0.5L", **UNIT_FEED)) == [0]
        with pytest.raises(LevtoolError, match="never starts"):
            levtool.size(autocatalytic, "pfr:0.5", **UNIT_FEED)


def test_a_first_row_near_the_inlet_is_extended_with_a_note():
    design = levtool.size(table(lambda x: 1 - x, [0.05, 0.3, 0.6]), "pfr:0.5", **UNIT_FEED)
    assert design.total == approx(math.log(2))
    assert "starts at X = 0.05" in notes(design)


def test_a_tank_needs_the_curve_only_at_its_outlet():
    late = table(lambda x: 1 - x, [0.4, 0.6, 0.8])
    assert levtool.size(late, "cstr:0.5", **UNIT_FEED).total == approx(1)
    with pytest.raises(LevtoolError, match="0.4 to 0.8.*`extrapolate"):
        levtool.size(late, "pfr:0.5", **UNIT_FEED)


def test_extrapolation_is_on_request_and_noted():
    design = levtool.size(SECOND, "pfr:0.95", extrapolate=True, **UNIT_FEED)
    assert design.total == approx(19)
    assert "extrapolated" in notes(design)


@pytest.mark.parametrize(
    ("stages", "options", "message"),
    [
        ("pfr:0.95", {}, "outside the table.*0.9.*`extrapolate"),
        ("pfr:100L", {}, "outside the table"),
        ("pfr:1", {"extrapolate": True}, "infinite"),
        ("cstr:0.6 pfr:0.4", {}, "0.4.*0.6"),
        ("cstr:80", {}, "cstr:80%.*cstr:V=80"),
        ("cstr:-0.1", {}, "negative"),
        ("cstr:nan", {}, "finite"),
        ("cstr:-5L", {}, "above zero"),
        ("cstr:5kg", {}, "a mass.*volume"),
        ("cstr:5ML", {}, "not understood"),
        ("ctsr:0.5", {}, 'Did you mean "cstr"'),
        ("cstr", {}, "KIND:TARGET"),
        ("cstr:0.5,recycle=1", {}, "no option"),
        ("cstr:0.5,n=2.5", {}, "whole number"),
        ("cstr:0.5,n=1001", {}, "1,000 stages"),
        ("pfr:0.5,diameter=5cm", {}, "both"),
        ("pbr:0.5", {}, "catalyst mass"),
        ("batch:0.5 cstr:0.6", {"ca0": "1 M"}, "does not mix"),
        ("batch:0.5", {}, "`ca0"),
        ([], {}, "no stages"),
        ("cstr:0.5", {"fa0": None}, "`fa0"),
        ("cstr:0.5", {"fa0": "2 L/s"}, "`fa0.*volumetric flow"),
        ("cstr:0.5", {"fa0": "2 kg/s"}, "`fa0.*mass flow"),
        ("cstr:0.5", {"fa0": math.inf}, "`fa0.*finite"),
        ("cstr:0.5", {"fa0": "0 mol/s"}, "above zero"),
        ("cstr:0.5", {"ca0": "1 M", "v0": "2 L/min"}, "disagree"),
        ("cstr:0.5", {"epsilon": -1}, "above -1"),
        ("cstr:0.5", {"unit": "kg"}, "`unit"),
        ("pfr:0.5", {"points": 3}, "hand rule"),
        ("pfr:0.5", {"rule": "simpson", "points": 100_002}, "100,001"),
        ("pfr:0.5", {"rule": "simson"}, 'Did you mean "simpson"'),
        ("pfr:0.5", {"noise": 5}, "5%"),
    ],
)
def test_refusals(stages, options, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.size(FIRST, stages, **UNIT_FEED | options)


def test_no_unit_is_guessed_silently():
    assert "mol/min" in notes(levtool.size(FIRST, "cstr:0.5", fa0=1))
    design = levtool.size({"X": [0, 0.5], "-rA": [1, 0.5]}, "cstr:0.5", fa0=1)
    assert design.unit is None
    assert "`rate_unit" in notes(design)
