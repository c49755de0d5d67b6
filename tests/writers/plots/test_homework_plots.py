"""What the plots of a marking and of a class draw. The rate is 1 - X, and the feed 1 mol/min."""

import numpy as np
from matplotlib.figure import Figure
from pytest import approx
from scipy.integrate import trapezoid

import levtool
from levtool.writers.plots.homework import draw_gradebook, draw_marking

from support import FIRST


def drawn(stages, hints=False, **answers):
    ax = Figure().subplots()
    draw_marking(levtool.check(FIRST, stages, answers=answers, hints=hints, fa0="1 mol/min"), [ax])
    return ax


def own_areas(ax):
    return [line for line in ax.lines if line.get_label().startswith("Your area")]


def test_each_answer_is_an_area_of_its_size_in_the_shape_of_its_reactor():
    tank, tube = own_areas(drawn("cstr:0.5 pfr:0.8", V1=1, V2=3))
    assert (tank.get_label(), tube.get_label()) == ("Your area", "Your area, not right")
    assert tank.get_xydata() == approx(np.array([[0, 0], [0, 2], [0.5, 2], [0.5, 0]]))
    x, y = tube.get_xydata()[1:-1].T
    assert (x[0], x[-1], trapezoid(y, x)) == approx((0.5, 0.8, 3))
    assert y == approx(3 / np.log(2.5) / (1 - x), rel=1e-3)  # the curve is interpolated


def test_a_conversion_is_the_given_size_up_to_that_outlet():
    [tank] = own_areas(drawn("cstr:1L", X1=0.25))
    assert tank.get_xydata() == approx(np.array([[0, 0], [0, 4], [0.25, 4], [0.25, 0]]))


def test_a_tube_with_recycle_is_a_rectangle_from_its_own_inlet():
    [tube] = own_areas(drawn("pfr:0.8,recycle=1", V1=2))
    assert tube.get_xydata() == approx(np.array([[0, 0], [0, 2.5], [0.8, 2.5], [0.8, 0]]))


def test_hints_draw_neither_the_right_areas_nor_a_sought_inlet():
    shown, hinted = (drawn("cstr:1L pfr:0.8", hints, X1=0.3, V2=2) for hints in (False, True))
    assert (len(own_areas(shown)), len(own_areas(hinted))) == (2, 1)
    assert {"CSTR", "PFR"} <= set(shown.get_legend_handles_labels()[1])
    assert not {"CSTR", "PFR"} & set(hinted.get_legend_handles_labels()[1])


def test_the_histogram_counts_each_final_score():
    ax = Figure().subplots()
    draw_gradebook(levtool.grade("class/homework.toml", "class/answers.csv"), [ax])
    bars = {round(bar.get_center()[0]): bar.get_height() for bar in ax.patches if bar.get_height()}
    assert bars == {0: 1, 4: 4, 6: 2, 8: 1, 10: 3}  # of twelve students, one has an answer unread


def test_the_caption_raises_the_power_in_a_unit():
    ax = drawn("cstr:0.5", V1="1 dm3")
    assert any("= 1 dm³" in text.get_text() for text in ax.texts)


def test_with_hints_the_curve_reaches_the_problems_own_targets():
    ax = drawn("cstr:0.4 pfr:0.9", hints=True, V1=1)
    rows = next(line for line in ax.lines if line.get_label() == "Table rows")
    assert rows.get_xdata()[-1] == 0.9
