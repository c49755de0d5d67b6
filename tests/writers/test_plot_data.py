"""What the plots draw, against closed forms.

The reaction is first order, -r_A = 1 - X with F_A0 = 2, so the curve is y = 2/(1 - X).
"""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import levtool

X = np.linspace(0, 0.9, 10)
FIRST_ORDER = {"X": X, "rate": 1 - X}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def plotted(stages, ax=None, **options):
    return levtool.plot(levtool.size(FIRST_ORDER, stages, fa0=2, **options), ax)


def line(ax, label):
    [found] = [each for each in ax.lines if each.get_label() == label]
    return np.asarray(found.get_xdata()), np.asarray(found.get_ydata())


def shaded(ax, label):
    """Each region with this label, as its conversions, its lower edge and its upper edge."""
    regions = []
    for collection in ax.collections:
        if collection.get_label() == label:
            corner_x, corner_y = collection.get_paths()[0].vertices.T
            x = np.unique(corner_x)
            heights = [corner_y[corner_x == each] for each in x]
            regions.append((x, np.array(list(map(min, heights))), np.array(list(map(max, heights)))))
    return regions


def test_the_curve_and_its_rows():
    ax = plotted("pfr:0.9")
    for label in ("Curve used", "Table rows"):
        x, y = line(ax, label)
        assert (x[0], x[-1]) == approx((0, 0.9))
        assert y == approx(2 / (1 - x))
    assert ax.get_ylim()[1] >= 20


def test_a_tank_is_a_rectangle_as_high_as_the_curve_at_its_outlet():
    [(x, bottom, top)] = shaded(plotted("pfr:0.2 cstr:0.6"), "CSTR")
    assert x == approx([0.2, 0.6])
    assert bottom == approx([0, 0])
    assert top == approx([5, 5])


def test_a_tube_is_the_area_under_the_curve():
    [(x, bottom, top)] = shaded(plotted("cstr:0.2 pfr:0.8"), "PFR")
    assert (x[0], x[-1]) == approx((0.2, 0.8))
    assert not bottom.any()
    assert top == approx(2 / (1 - x))


def test_recycle_is_the_mean_height_from_the_mixed_inlet():
    ax = plotted("pfr:0.8,recycle=1")
    [(one_pass, _, _)] = shaded(ax, "PFR")
    [(x, _, top)] = shaded(ax, "With recycle")
    assert (one_pass[0], one_pass[-1]) == approx((0.4, 0.8))
    assert x == approx([0, 0.8])
    assert top * 0.8 == approx(2 * 2 * np.log(0.6 / 0.2))  # V = (R + 1) F_A0 ln((1 - X_mix)/(1 - X))


def test_the_points_of_a_hand_rule():
    x, y = line(plotted("pfr:0.8", rule="simpson", points=3), "Points of the rule")
    assert x == approx([0, 0.4, 0.8])
    assert y == approx(2 / (1 - x))


def test_the_band_lies_on_both_sides_of_the_curve():
    design = levtool.size(FIRST_ORDER, "cstr:0.5", fa0=2, noise="5%")
    [(x, bottom, top)] = shaded(levtool.plot(design), "95% band")
    assert np.all(bottom < 0.97 * 2 / (1 - x))
    assert np.all(top > 1.03 * 2 / (1 - x))
    # A tank's size is its width times one height, so there the band is the tank's interval.
    at_the_outlet = [np.interp(0.5, x, bottom), np.interp(0.5, x, top)]
    assert at_the_outlet == approx([design.total_low / 0.5, design.total_high / 0.5])


def profile(stages, **options):
    design = levtool.size(FIRST_ORDER, stages, ca0=4, v0=0.5, **options)
    panels = levtool.plot(design, plot_kind="profile").figure.axes[:3]
    return panels[0].lines[0].get_xdata(), *(ax.lines[0].get_ydata() for ax in panels)


def test_the_profile_of_a_tube():
    volume, x, rate, ca = profile("pfr:0.8")
    assert x == approx(1 - np.exp(-volume / 2), abs=1e-9)
    assert rate == approx(np.exp(-volume / 2))
    assert ca == approx(4 * np.exp(-volume / 2))


def test_the_profile_of_a_gas_that_expands():
    _, x, _, ca = profile("pfr:0.8", epsilon=1)
    assert x[-1] == approx(0.8)
    assert ca == approx(4 * (1 - x) / (1 + x))


def test_the_profile_of_a_tank_is_a_step():
    volume, x, rate, _ = profile("cstr:0.6")
    assert volume == approx([0, 0, 3])
    assert x == approx([0, 0.6, 0.6])
    assert rate == approx([1, 0.4, 0.4])


def test_the_comparison():
    ax = levtool.plot(levtool.compare(FIRST_ORDER, to=0.8, fa0=2))
    x, volume = line(ax, "PFR")
    assert x[-1] == approx(0.8)
    assert volume == approx(-2 * np.log(1 - x))
    for count, label in {1: "1 CSTR", 2: "2 CSTRs", 5: "5 CSTRs", 10: "10 CSTRs"}.items():
        x, volume = line(ax, label)
        assert volume == approx(2 * count * ((1 - x) ** (-1 / count) - 1))
    assert len(ax.lines) == 11
    assert "2.49 times the PFR" in ax.get_title("left")  # 4 / ln 5


def test_the_band_on_axes_that_already_hold_a_line():
    [alone] = shaded(plotted("pfr:0.8", noise="5%"), "95% band")
    _, ax = plt.subplots()
    ax.plot([2, 3], [1, 1])
    [with_a_line] = shaded(plotted("pfr:0.8", ax, noise="5%"), "95% band")
    assert np.array_equal(with_a_line, alone)


def test_a_stage_with_a_curve_of_its_own():
    design = levtool.size(FIRST_ORDER, "pfr:0.4 pfr:0.8", fa0=2)
    first, second = design.stages
    half_as_fast = replace(second, curve=replace(second.curve, scale=4.0), size=2 * second.size)
    ax = levtool.plot(replace(design, stages=(first, half_as_fast)))
    _, own = [each.get_data() for each in ax.lines if each.get_label() == "Curve used"]
    _, (x, _, top) = shaded(ax, "PFR")
    assert own[1] == approx(4 / (1 - own[0]))
    assert top == approx(4 / (1 - x))
