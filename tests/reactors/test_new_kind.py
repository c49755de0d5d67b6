"""A new kind of reactor is one class and one line.

Every output, the marking and the optimiser then follow.
"""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, minimize_scalar
from scipy.special import exp1

import levtool
from levtool.curves.quadrature import gauss
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import ReactorModel

from engines import Workbook, by_ironcalc
from support import FIRST, outlets, sizes

FEED = {"fa0": "1 mol/min"}


class LaminarFlow(ReactorModel):
    """Each streamline is a small tube. That at the radius r stays for V/(2 s), where s = 1 - (r/R)², and

    X = ∫ X_tube(V/(2 s)) 2 s ds from 0 to 1
    """

    label = "LFR"

    def size(self, curve, x_in, x_out):
        x_in, x_out = np.broadcast_arrays(x_in, x_out)
        found = np.zeros(x_in.shape)
        for inlet in np.unique(x_in):
            found[x_in == inlet] = self._from_one_inlet(curve.extended(), inlet, x_out[x_in == inlet])
        return found

    def _from_one_inlet(self, curve, x_in, x_out):
        x = 1 - (1 - x_in) * np.geomspace(1, 1e-6, 300)
        tube_sizes = curve.exact_area(x_in, x)
        s, weights = gauss(48)
        trial_sizes = tube_sizes[:200:2]
        tube = CubicSpline(tube_sizes, x)
        reached = tube(np.minimum(trial_sizes[:, None] / (2 * s), tube_sizes[-1])) @ (2 * s * weights)
        return CubicSpline(reached, trial_sizes)(np.clip(x_out, x_in, reached[-1]))


def laminar_size(x_in, x_out):
    """For -r_A = 1 - X and F_A0 = 1, the share of A that is left is (1 - h) exp(-h) + h² E1(h),
    with h = V/2.
    """
    left = (1 - x_out) / (1 - x_in)
    return 2 * brentq(lambda h: (1 - h) * np.exp(-h) + h**2 * exp1(h) - left, 1e-9, 20)


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(MODELS, "lfr", LaminarFlow())


@pytest.fixture
def design():
    return levtool.size(FIRST, "lfr:0.8", **FEED)


def test_its_size_in_both_directions(design):
    assert laminar_size(0, 0.8) == approx(2.137, abs=5e-4)
    assert design.total == approx(laminar_size(0, 0.8), rel=1e-4)
    assert design.total_low < design.total < design.total_high < 1.1 * design.total
    assert outlets(levtool.size(FIRST, "lfr:2.137L", **FEED)) == approx([0.8], abs=1e-4)
    assert pickle.loads(pickle.dumps(design)).stages[0].label == "LFR"


def test_every_written_output_has_its_size_and_not_the_tubes(run, design):
    levtool.save(levtool.read(FIRST), "first.csv")
    job = "size first.csv lfr:0.8 --fa0 1mol/min"
    assert "V = 2.6715 x (0.8 - 0) = 2.137 L" in run(f"{job} --steps").words
    for path in levtool.save(design, "d.html", "d.csv", "d.json", "d.svg"):
        text = path.read_text("utf-8")
        assert "2.137" in text, path
        assert ">1.609" not in text, path


def test_the_plots_draw_its_own_area_and_profile(design):
    ax = levtool.plot(design, Figure().add_subplot())
    [area] = [each for each in ax.collections if each.get_label() == "LFR"]
    x, y = area.get_paths()[0].vertices.T
    assert abs(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1])) / 2 == approx(2.137, rel=1e-3)
    volume, conversion = levtool.plot(design, Figure().add_subplot(), plot_kind="profile").lines[0].get_data()
    assert np.interp(0.5, conversion, volume) == approx(laminar_size(0, 0.5), rel=1e-3)


def test_the_workbook_stores_its_size_and_guards_it(design):
    levtool.save(design, "d.xlsx")
    same, edited = by_ironcalc(["d.xlsx", Workbook("d.xlsx").saved_with({"F_A0": 2}, "edited.xlsx")])
    assert Workbook(same, values=True)["Total_Size"] == approx(design.total)
    assert Workbook(edited, values=True)["Stage1_Size"] == "n/a"
    assert levtool.size("edited.xlsx").total == approx(2 * design.total)


def test_it_is_marked_on_its_own_equation():
    def marked(answer):
        [only] = levtool.check(FIRST, "lfr:0.8", answers={"V1": answer}, **FEED).answers
        return only.verdict, only.slip

    assert marked("2.137 L") == ("correct", None)
    assert marked("1.609 L")[0] == "wrong"
    assert marked("2137 L") == ("wrong", "unit_factor")


def test_the_optimiser_finds_its_best_boundary():
    best = minimize_scalar(lambda x: x / (1 - x) + laminar_size(x, 0.8), bounds=(0.01, 0.79))
    design = levtool.optimize(FIRST, 0.8, reactors="cstr,lfr", **FEED)
    assert design.total == approx(best.fun, rel=1e-4)
    assert sizes(design)[0] == approx(best.x / (1 - best.x), rel=0.02)
