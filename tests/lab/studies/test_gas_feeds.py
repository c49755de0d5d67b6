"""A gas's feed, given in proportions. The rows are written from closed forms."""

import numpy as np
import pytest
from study_support import R, fit, said, second_order, values

import levtool
from levtool import LevtoolError

T = np.array([0, 3, 6, 12, 25, 50.0])
RT = R * 450  # kPa L/mol
# A + B -> C in a closed vessel, from 50 kPa of A and 150 of B, with k = 3 L/mol/min.
PA = RT * second_order(T, 50 / RT, 150 / RT, 3)
READINGS = {"P (kPa)": 150 + PA, "pA (kPa)": PA, "X": 1 - PA / 50, "CA (mol/L)": PA / RT}
A_AND_B = {"reaction": "A + B -> C", "law": "k*CA*CB", "temperature": "450 K"}


def with_half_inert(p0=200):
    """2A -> B with -r_A = 2 C_A²: P = P0 (1 - X/4)."""
    x = 1 - 1 / (1 + 2 * p0 / 2 / RT * T)
    return {"t (min)": T, "P (kPa)": p0 * (1 - x / 4)}


@pytest.mark.parametrize(
    "given",
    [
        {"feed": "A=1,I=1", "temperature": "450 K"},
        {"feed": "A=1,I=1", "ca0": f"{100 / RT} mol/L"},
        {"feed": f"A={100 / RT}mol/L,I={100 / RT}mol/L"},
    ],
)
def test_an_inert_counts_in_a_total_pressure(given):
    result = fit(with_half_inert(), "batch", reaction="2A -> B", **given)
    assert values(result) == pytest.approx({"k": 2, "n_A": 2}, rel=1e-3)
    assert "pure A" not in said(result)


@pytest.mark.parametrize(
    "titles",
    [["P (kPa)"], ["pA (kPa)"], ["pA (kPa)", "P (kPa)"], ["X", "P (kPa)"], ["CA (mol/L)", "P (kPa)"]],
)
def test_pressures_show_that_bare_numbers_are_proportions(titles):
    runs = {"t (min)": T} | {title: READINGS[title] for title in titles}
    result = fit(runs, "batch", feed="A=1,B=3", **A_AND_B)
    assert values(result) == pytest.approx({"k": 3}, rel=1e-3)
    assert "25% of A" in said(result)


def test_proportions_in_a_tank_need_the_total_pressure():
    """A -> 3B of first order, half inert: kτ = X (1 + X)/(1 - X), and p_A = p_A0 (1 - X)/(1 + X)."""
    x = np.array([0.2, 0.4, 0.6, 0.8])
    runs = {"tau (min)": x * (1 + x) / (1 - x) / 0.5, "pA (kPa)": 100 * (1 - x) / (1 + x)}
    given = {"reaction": "A -> 3B", "feed": "A=1,I=1", "temperature": "450 K", "law": "k*pA"}
    with pytest.raises(LevtoolError, match="Give the total `pressure`"):
        fit(runs, "cstr", **given)
    result = fit(runs | {"P (kPa)": [200] * 4}, "cstr", **given)
    assert values(result) == pytest.approx({"k": 0.5 / RT}, rel=1e-3)


@pytest.mark.parametrize("feed", ["A=0.5", "B=1,I=1", "A=50kPa,I=1"])
def test_proportions_must_cover_the_whole_gas(feed):
    with pytest.raises(LevtoolError, match="must cover all of it"):
        fit(with_half_inert(), "batch", reaction="2A -> B", feed=feed)


def test_bare_numbers_are_not_silently_concentrations():
    with pytest.raises(LevtoolError, match="like A=1mol/L"):
        fit({"t (min)": T, "CA (mol/L)": PA / RT}, "batch", feed="A=1,B=3", **A_AND_B)
    result = fit({"t (min)": T, "X": READINGS["X"]}, "batch", feed="A=1,B=3", **A_AND_B)
    assert "Warning: the numbers of `feed` have no unit" in said(result)


def test_a_mole_fraction_is_not_its_own_rival():
    """A -> B of first order in a tank: y_A = 1/(1 + kτ)."""
    runs = {"tau (min)": T[1:], "yA": 1 / (1 + 0.1 * T[1:])}
    given = {"reaction": "A -> B", "feed": "A=1", "pressure": "1 bar", "temperature": "450 K"}
    assert "counts once" not in said(fit(runs, "cstr", **given))
    assert '"X" is fitted, and not "yA".' in said(fit(runs | {"X": 1 - runs["yA"]}, "cstr", **given))


def test_runs_from_different_pressures_need_their_composition():
    low, high = with_half_inert(100), with_half_inert(300)
    runs = {title: np.append(low[title], high[title]) for title in low}
    given = {"epsilon": -0.25, "temperature": "450 K"}
    with pytest.raises(LevtoolError, match="they differ in C_A0"):
        fit(runs, "batch", **given)
    assert values(fit(runs, "batch", feed="A=1,I=1", **given)) == pytest.approx({"k": 2, "n_A": 2}, rel=1e-3)


@pytest.mark.parametrize(
    ("given", "named", "remedy"),
    [
        ({"reaction": "2A -> B", "feed": "A=1,I=1"}, "`temperature=", {"temperature": "450 K"}),
        ({"signal_end": 150}, "`ca0=", {"ca0": f"{100 / RT} mol/L"}),
        ({"epsilon": -0.25}, "`feed=", {"feed": "A=1,I=1", "temperature": "450 K"}),
    ],
)
def test_a_law_that_cannot_size_names_what_it_lacks(given, named, remedy, tmp_path):
    lacking = fit(with_half_inert(), "batch", **given)
    with pytest.raises(LevtoolError, match=named):
        levtool.save(lacking, tmp_path / "law.toml")
    with pytest.raises(LevtoolError, match=named):
        levtool.size(lacking, "batch:0.5")
    mended = fit(with_half_inert(), "batch", **given, **remedy)
    levtool.save(mended, tmp_path / "law.toml")
    assert values(mended) == pytest.approx({"k": 2, "n_A": 2}, rel=1e-3)


@pytest.mark.parametrize(
    "given",
    [
        {"epsilon": -0.25, "ca0": f"{100 / RT} mol/L"},
        {"reaction": "2A -> B", "ca0": f"{100 / RT} mol/L"},
        {"reaction": "2A -> B", "signal_end": 150},
    ],
)
def test_a_design_keeps_the_inert_that_the_pressure_shows(given):
    """A CSTR at X = 0.8 and ε = -0.25: τ = X (1 + εX)²/(k C_A0 (1 - X)²)."""
    result = fit(with_half_inert(), "batch", temperature="450 K", **given)
    expected = 0.8 * 0.8**2 / (2 * 100 / RT * 0.2**2)
    assert levtool.size(result, "cstr:0.8", v0="1 L/min").total == pytest.approx(expected, rel=2e-3)
