"""The 95% intervals. benchmarks/accuracy.py measures them on many more tables."""

import numpy as np
import pytest
from pytest import approx

import levtool

from accuracy import exact_rows, noisy_rows
from laws import near_equilibrium
from support import BOOK, FIRST, notes, table

UNIT_FEED = {"fa0": "1 mol/min"}


def test_a_tank_on_one_noisy_row():
    stage = levtool.size(BOOK, "cstr:0.8", fa0="2 mol/s", noise="5%").stages[0]
    assert (stage.low, stage.high) == approx((800 * np.exp(-0.098), 800 * np.exp(0.098)), rel=1e-3)


def test_a_column_of_deviations_is_the_same_as_the_flag():
    stated = levtool.size(FIRST | {"sd": 0.05 * FIRST["-rA (mol/L/min)"]}, "pfr:0.8", **UNIT_FEED)
    assert stated.total_high == approx(levtool.size(FIRST, "pfr:0.8", noise=0.05, **UNIT_FEED).total_high)
    assert "One more measurement at X" in notes(stated)


def test_replicates_give_the_scatter():
    design = levtool.size({"X": [0, 0, 0.5, 0.5], "-rA": [0.98, 1.02, 0.49, 0.51]}, "cstr:0.5", fa0=1)
    # Two degrees of freedom: t = 4.303, on a mean that is good to 2%.
    assert np.log(design.total_high) == approx(4.303 * 0.02, rel=1e-3)


def test_stages_share_the_errors_of_their_curve():
    whole, split = (
        levtool.size(FIRST, stages, noise="5%", **UNIT_FEED)
        for stages in ("pfr:0.8", "pfr:0.3 pfr:0.35 pfr:0.8")
    )
    assert split.total_high == approx(whole.total_high, rel=1e-4)


def test_a_solved_conversion_agrees_with_repeating_the_measurements():
    rng, x = np.random.default_rng(0), FIRST["X"]
    tables = (table(lambda x: (1 - x) * (1 + 0.04 * rng.standard_normal(len(x))), x) for _ in range(60))
    reached = [
        levtool.size(each, "cstr:0.6L pfr:0.7L", interp="auto", rule="auto", **UNIT_FEED).stages[1].x_out
        for each in tables
    ]
    stage = levtool.size(FIRST, "cstr:0.6L pfr:0.7L", noise="4%", **UNIT_FEED).stages[1]
    # 60 draws fix a deviation to 9%.
    assert stage.x_high - stage.x_low == approx(2 * 1.96 * np.std(reached), rel=0.2)


def test_sure_stages_leave_the_interval_of_the_total_alone():
    design = levtool.size("cstr_pfr_cstr.csv", "cstr:0.4 pfr:0.7 cstr:0.8", fa0="2 mol/s", noise=0)
    tube = design.stages[1]  # the tanks end on rows, so they are exactly 100 dm3 each
    assert (design.total_low, design.total_high) == approx((tube.low + 200, tube.high + 200))


def test_exact_rows_meet_the_targets():
    results, simpson = exact_rows(70, seed=5)
    error, holds, width = results["PFR"].T
    assert np.median(simpson) > 80 * np.median(error)
    assert holds.mean() >= 0.93
    assert np.median(width) <= 0.0015
    assert results["PFR, trapezoid rule"][:, 1].mean() >= 0.93


def test_noisy_rows_meet_the_targets():
    found = noisy_rows(28, seed=5)
    assert np.mean([results[:, 1] for results in found.values()]) >= 0.9
    for name, results in found.items():
        assert results[:, 1].mean() >= 0.82, name  # three standard errors below 95%
        assert name.startswith("CSTR") or np.median(results[:, 2]) <= 0.05, name


def test_smooth_estimates_the_scatter_and_is_suggested_for_it():
    x = np.linspace(0, 0.9, 60)
    noisy = table(lambda x: (1 - x) * (1 + 0.05 * np.random.default_rng(1).standard_normal(len(x))), x)
    assert '`interp="smooth' in notes(levtool.size(noisy, "pfr:0.9", **UNIT_FEED))
    assert "smooth" not in notes(levtool.size("plateau.csv", "pfr:0.9", **UNIT_FEED))
    design = levtool.size(noisy, "cstr:0.8", interp="smooth", **UNIT_FEED)
    assert design.total == approx(4, rel=0.03)
    assert float(notes(design).partition("about ")[2].partition("%")[0]) == approx(5, abs=1)


@pytest.mark.parametrize(("row", "factor"), [(0, 10), (3, 10), (3, 0.1), (6, 0.1)])
def test_a_typing_slip_is_flagged_and_kept(row, factor):
    slipped = table(lambda x: (1 - x) * np.where(np.arange(len(x)) == row, factor, 1))
    x = FIRST["X"][row]
    design = levtool.size(slipped, "cstr:0.4", **UNIT_FEED)
    assert f"X = {x:g} is about 10 times" in notes(design)
    assert design.total == approx(0.4 / 0.6 / (factor if row == 3 else 1))


def test_rows_that_approach_an_equilibrium():
    """-r_A = 0.15 (0.7 - X), so the PFR is ln(0.7/(0.7 - X))/0.15."""
    rates = table(lambda x: 0.15 * (0.7 - x), [0, 0.18, 0.37, 0.544, 0.665, 0.692])
    assert levtool.size(rates, "cstr:0.6", **UNIT_FEED).total == approx(40)
    assert levtool.size(rates, "pfr:0.69", **UNIT_FEED).total == approx(np.log(70) / 0.15)
    assert "zero rate near X = 0.7" in notes(levtool.size(rates, "cstr:0.75", extrapolate=True, **UNIT_FEED))
    results, _ = exact_rows(30, seed=5, laws=[near_equilibrium])
    assert results["PFR"][:, 1].mean() >= 0.9


@pytest.mark.parametrize("seed", [0.01, 0.02, 0.05, 0.2])
@pytest.mark.parametrize("x", [[0, 0.2, 0.4, 0.6, 0.8], [0.05, 0.2, 0.4, 0.6, 0.8], np.linspace(0, 0.8, 17)])
def test_a_rate_that_leaps_up_from_the_inlet(seed, x):
    design = levtool.size(table(lambda x: (seed + x) * (1 - x), x), "pfr:0.8", **UNIT_FEED)
    assert design.total_low < np.log((seed + 0.8) / 0.2 / seed) / (1 + seed) < design.total_high


def test_a_stage_that_converts_nothing_passes_on_its_inlets_interval():
    table = {"X": [0, 0.2, 0.4, 0.6], "-rA": [1, 0.8, 0.6, 0.4]}
    first, idle = levtool.size(table, "cstr:V=0.5 pfr:V=1e-12", fa0=1, noise="5%").stages
    assert first.x_high - first.x_low > 0.01
    assert [idle.x_low, idle.x_high] == pytest.approx([first.x_low, first.x_high], abs=1e-9)


def test_three_rows_are_not_said_to_show_their_scatter():
    design = levtool.size({"X": [0, 0.4, 0.8], "-rA": [0.451, 0.195, 0.0512]}, "pfr:0.8", fa0=1)
    (note,) = [note for note in design.notes if "95% interval" in note]
    assert "So few rows cannot show their scatter" in note
    assert "estimated from the rows" not in note
