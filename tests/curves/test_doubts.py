"""The rows' own errors in a very long table, where they are joined by straight lines."""

import numpy as np
import pytest

import levtool
from levtool.curves import doubts


def half_width(x, stage, **options):
    table = {"X": x, "-rA (mol/L/s)": 1 - x}
    design = levtool.size(table, stage, fa0="1 mol/s", noise=0.01, **options)
    return (design.total_high - design.total_low) / 2


def test_the_interval_of_a_long_area_is_that_of_a_sum_of_independent_rows():
    # Each row adds y h, so the variance is (0.01 h)² Σ y² = 0.01² h ∫ y² dX, and ∫ dX/(1 - X)² = 4 up to 0.8.
    x, step = np.linspace(0, 0.9, 12_000, retstep=True)
    assert half_width(x, "pfr:0.8") == pytest.approx(1.96 * 0.01 * np.sqrt(4 * step), rel=0.005)


@pytest.mark.parametrize("stages", [["pfr:0.8"], ["cstr:0.4", "pfr:0.901"]])
def test_straight_lines_give_nearly_the_interval_of_the_curve_on_uneven_rows(monkeypatch, stages):
    x = np.linspace(0, 0.9, 500)
    x[1:-1] += np.random.default_rng(0).uniform(-0.35, 0.35, 498) * x[1]
    on_the_curve = half_width(x, stages, extrapolate=True)
    monkeypatch.setattr(doubts, "_MANY", 100)
    assert half_width(x, stages, extrapolate=True) == pytest.approx(on_the_curve, rel=0.03)
