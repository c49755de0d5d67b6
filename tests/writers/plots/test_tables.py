"""What the plots of tables and of laboratory runs draw, for synthetic runs of -rA = 0.25 C_A²."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import levtool
from levtool.writers.plots.tables import draw_runs, draw_table


def drawn(draw, result, panels):
    axes = list(Figure().subplots(panels, squeeze=False)[:, 0])
    draw(result, axes)
    return axes


def test_a_table_from_a_law_is_drawn_against_conversion():
    (ax,) = drawn(draw_table, levtool.tabulate("A -> B", k="0.25 L/mol/min", orders="A=2", feed="A=2M"), 1)
    x, rate = ax.lines[0].get_data()
    assert (x[0], x[-1]) == (0, 1)
    assert rate == approx((1 - x) ** 2)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Conversion, X", "$-r_A$ (mol/L/min)")


def test_error_bars_reach_one_standard_deviation_each_way():
    table = levtool.RateTable(ca=np.array([1.0, 2.0]), values=np.array([0.25, 1]), sd=np.array([0.05, 0.1]))
    (ax,) = drawn(draw_table, table, 1)
    bars = np.array(ax.collections[0].get_segments())
    assert bars == approx(np.array([[(1, 0.2), (1, 0.3)], [(2, 0.9), (2, 1.1)]]))
    assert ax.get_xlabel() == "$C_{A}$"


@pytest.mark.parametrize("panels", [1, 2])
def test_a_batch_run_is_drawn_against_its_own_times(panels):
    t = np.arange(11.0)
    table = levtool.rates({"t (min)": t, "CA (M)": 2 / (1 + 0.5 * t)}, "batch")
    axes = drawn(draw_runs, table, panels)
    fit, runs = axes[0].lines
    line_t, line_x = fit.get_data()
    assert (line_t[0], line_t[-1]) == approx((0, 10))
    assert line_x == approx(line_t / (2 + line_t), abs=1e-4)  # the law is integrated on a grid
    assert runs.get_xydata() == approx(np.column_stack([t, t / (2 + t)]))
    assert axes[-1].get_xlabel() == "t (min)"


def test_a_reading_that_is_too_high_has_a_positive_residual():
    t = np.linspace(0, 10, 41)
    error = np.where(t == 5, 0.01, 0)
    table = levtool.rates({"t (min)": t, "X": t / (2 + t) + error}, "batch", ca0="2 M")
    _, residuals = drawn(draw_runs, table, 2)
    assert residuals.lines[1].get_ydata() == approx(error, abs=1e-3)  # the fit moves a little towards it


def test_tank_runs_are_drawn_as_rate_against_concentration():
    ca = np.array([0.125, 0.25, 0.5, 1])
    factors = np.array(
        [1.1, 1 / 1.1, 1 / 1.1, 1.1]
    )  # they move neither the level nor the slope in logarithms
    rate = 0.25 * ca**2 * factors
    table = levtool.rates({"tau (min)": (2 - ca) / rate, "CA (M)": ca}, "cstr", ca0="2 M")
    ax, residuals = drawn(draw_runs, table, 2)
    fit, runs = ax.lines
    assert fit.get_ydata() == approx(0.25 * fit.get_xdata() ** 2)
    assert runs.get_xydata() == approx(np.column_stack([ca, rate]))
    assert residuals.lines[1].get_ydata() == approx(100 * (factors - 1))
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
