"""What the plots, the steps and the JSON show of a rate law, against closed forms."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import levtool

HOT = "examples/adiabatic-tank.toml"  # T = 300.15 + 200 X
COOLED = "examples/interstage-cooling.toml"  # T rises by 72 K for the whole conversion
BED = "examples/pressure-drop.toml"
FIRST_ORDER = {"X": np.linspace(0, 0.9, 10), "-rA (mol/kg/s)": 1 - np.linspace(0, 0.9, 10)}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def equilibrium_constant(temperature):
    return np.exp(75300 / (8.314 * temperature) - 24.7)


def rate(x, temperature):
    return np.exp(17.2 - 48900 / (8.314 * temperature)) * 4 * (1 - x - x / equilibrium_constant(temperature))


def lines(ax, label):
    return [np.asarray(each.get_xydata()).T for each in ax.lines if each.get_label() == label]


def test_each_stage_is_drawn_on_its_own_curve():
    ax = levtool.plot(levtool.size(COOLED, "pfr:0.5 pfr:0.8,inlet=310K"))
    (x1, y1), (x2, y2) = lines(ax, "Curve used")
    assert [x1[0], x1[-1], x2[0], x2[-1]] == approx([0, 0.5, 0.5, 0.8])
    assert y1 == approx(1000 / rate(x1, 310 + 72 * x1))
    assert y2 == approx(1000 / rate(x2, 310 + 72 * (x2 - 0.5)))
    assert ax.get_xlim()[1] > 0.8
    assert max(*y1, *y2) < ax.get_ylim()[1] < 2 * max(*y1, *y2)


@pytest.mark.parametrize("example", [HOT, COOLED, BED, "examples/gas-cstr.toml"])
def test_a_law_has_no_data_markers(example):
    ax = levtool.plot(levtool.size(example))
    assert lines(ax, "Curve used")
    assert not lines(ax, "Table rows")


def test_a_table_with_pressure_drop_keeps_its_rows():
    ax = levtool.plot(levtool.size(FIRST_ORDER, "pbr:0.6,alpha=0.5/kg,order=1", fa0="1 mol/s"))
    [(x, y)] = lines(ax, "Table rows")
    assert y == approx(1 / (1 - x))
    [(x, y)] = lines(ax, "Curve used")
    # -ln(1 - X) = 2 (1 - p³)/(3α)
    p = np.cbrt(1 + 0.75 * np.log(1 - x))
    assert y == approx(1 / ((1 - x) * p), rel=1e-4)


def test_the_path_on_the_temperature_chart():
    ax = levtool.plot(levtool.size(COOLED, "pfr:0.5 cstr:0.8,inlet=310K"), plot_kind="temperature")
    [(temperature, x)] = lines(ax, "PFR")
    assert temperature == approx(310 + 72 * x)
    assert lines(ax, "Cooling")[0] == approx(np.array([[346, 310], [0.5, 0.5]]))
    assert lines(ax, "CSTR")[0].ravel() == approx([331.6, 0.8])
    [(temperature, x)] = lines(ax, "Equilibrium")
    constant = equilibrium_constant(temperature)
    assert x == approx(constant / (1 + constant), abs=1e-4)


def test_the_contours_and_the_line_of_the_highest_rate():
    ax = levtool.plot(levtool.size(COOLED), plot_kind="temperature")
    contours = ax.collections[0]
    assert len(contours.levels) >= 4
    for level, pieces in zip(contours.levels, contours.allsegs, strict=True):
        temperature, x = np.concatenate(pieces).T
        assert rate(x, temperature) == approx(level, rel=0.02)  # interpolated on a grid
    [(temperature, x)] = lines(ax, "Highest rate")
    drawn = np.isfinite(temperature)
    # dr/dT = 0 where K = X/(1 - X) × E_reverse/E_forward
    constant = x[drawn] / (1 - x[drawn]) * (48900 + 75300) / 48900
    assert temperature[drawn] == approx(75300 / 8.314 / (np.log(constant) + 24.7), abs=0.2)


@pytest.mark.parametrize("example", ["examples/isomerisation.toml", BED])
def test_the_temperature_chart_needs_a_law_in_temperature(run, example):
    assert "--plot-kind temperature" in run(f"size {example} --plot-kind temperature -o chart.png", 2).err


def test_the_profile_shows_the_temperature():
    panels = levtool.plot(levtool.size(HOT, "pfr:0.85"), plot_kind="profile").figure.axes
    x, _, ca, temperature = (ax.lines[0].get_ydata() for ax in panels)
    assert temperature == approx(300.15 + 200 * x)
    assert ca == approx(0.1 * (1 - x))


def test_the_profile_shows_the_pressure():
    design = levtool.size(BED)
    panels = levtool.plot(design, plot_kind="profile").figure.axes
    x, _, ca, p = (ax.lines[0].get_ydata() for ax in panels)
    assert [p[0], p[-1]] == approx([1, 0.821238], rel=1e-5)  # by scipy's solve_ivp
    assert ca / ca[0] == approx((1 - x) / (1 + x) * p)


@pytest.mark.parametrize(
    ("stages", "count"),
    [("cstr:0.85", 1), ("cstr:0.5,T=350K", 1), ("pfr:0.4 pfr:0.8,inlet=320K cstr:0.9,T=400K", 4)],
)
def test_the_arithmetic_of_the_energy_balance_adds_up(run, stages, count):
    text = run(f"size {HOT} {stages} --steps").words
    sums = re.findall(r"(?:T_out|Q) = ([-+x/()\d. ]+) = (-?[\d.]+) [KW]", text)
    assert len(sums) == count
    for arithmetic, result in sums:
        assert eval(arithmetic.replace("x", "*")) == approx(float(result), rel=1e-3)


def test_the_steps_give_the_pressure_equation(run):
    text = run(f"size {BED} --steps").words
    assert "dp/dW = - alpha/(2 p) (1 + eps X)" in text
    assert "p falls from 1 to 0.8212" in text


def test_the_law_is_named_and_a_table_has_none(run):
    assert "fed at 300.15 K, adiabatic" in run(f"size {HOT}").words
    law = run(f"size {HOT} --json").json["law"]
    assert (law["reaction"], law["temperature"], law["adiabatic"]) == ("A + B -> C", approx(300.15), True)
    assert "law" not in run("size examples/isomerisation.toml --json").json


def test_the_feed_is_shown_as_the_answer(run):
    command = "size isomerisation.csv cstr:0.8,V=3.2m3"  # -r_A is 0.05 mol/m3/s at X = 0.8
    text = run(f"{command} --steps").words
    assert "Feed that stage 1 can take" in text
    assert "= 3.2/16 = 0.2 mol/s" in text
    found = run(f"{command} --json").json["found_feed"]
    assert found["stage"] == 1
    assert found["fa0_low"] <= 0.2 <= found["fa0_high"]


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ("cstr:0.5 cstr:1x", "as large as the stage before it"),
        ("pfr:0.025mol/L", "The target is C_A = 0.025 mol/L. From C_A0 = 0.1 mol/L, that is X = 0.75."),
        ("'pfr:9L,share=25%|pfr:9L'", "Branch 2 takes 0.75 of the feed, which is the rest."),
    ],
)
def test_the_steps_say_what_was_asked(run, stages, words):
    assert words in run(f"size {HOT} {stages} --steps").words
