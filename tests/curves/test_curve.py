"""Interpolation and quadrature, through `levtool.curve`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.interpolate import CubicSpline, PchipInterpolator

import levtool
from levtool import LevtoolError
from levtool.curves.quadrature import simpson

from support import BOOK, BOOK_RATE, BOOK_X, notes, table

conversions = st.sets(st.integers(1, 95), min_size=1, max_size=9).map(
    lambda points: np.array([0, *sorted(points)]) / 100
)


def heights(curve, x):
    return curve.cstr(0, x) / x


@given(conversions, st.floats(-1, 4))
def test_auto_is_exact_for_any_order(x, order):
    between = np.linspace(0.001, x[-1], 50)
    assert heights(levtool.curve(table(lambda x: (1 - x) ** order, x), fa0=1), between) == approx(
        (1 - between) ** -order, rel=1e-7
    )


@given(conversions, st.data())
def test_auto_passes_through_the_rows_and_never_overshoots(x, data):
    rates = np.array(data.draw(st.lists(st.floats(0.01, 100), min_size=len(x), max_size=len(x))))
    curve = levtool.curve({"X": x, "-rA": rates}, fa0=1)
    assert 1 / heights(curve, x[1:]) == approx(rates[1:])
    inside = 1 / heights(curve, x[:-1] + np.diff(x) * np.linspace(0.01, 1, 30)[:, None])
    assert np.all(inside <= np.maximum(rates[:-1], rates[1:]) * (1 + 1e-9))
    assert np.all(inside >= np.minimum(rates[:-1], rates[1:]) * (1 - 1e-9))


@pytest.mark.parametrize(
    ("interp", "reference"),
    [
        ("linear", lambda x: np.interp(x, BOOK_X, 1 / np.array(BOOK_RATE))),
        ("linear-rate", lambda x: 1 / np.interp(x, BOOK_X, BOOK_RATE)),
        ("pchip", PchipInterpolator(BOOK_X, 1 / np.array(BOOK_RATE))),
        ("spline", CubicSpline(BOOK_X, 1 / np.array(BOOK_RATE))),
    ],
)
def test_areas_against_scipy(interp, reference):
    ends = np.array([0.15, 0.5, 0.8])
    expected = [quad(reference, 0.1, end, points=BOOK_X, epsrel=1e-12)[0] for end in ends]
    assert levtool.curve(BOOK, fa0=1, interp=interp).pfr(0.1, ends) == approx(expected, rel=1e-8)


@given(conversions)
def test_simpson_has_no_negative_weight_and_is_exact_for_a_cubic(nodes):
    x, weights = simpson(nodes)
    assert weights.min() > 0
    assert weights @ x**3 == approx(nodes[-1] ** 4 / 4)


def test_an_odd_run_ends_with_the_three_eighths_rule():
    assert simpson(np.arange(6.0))[1] == approx([1 / 3, 4 / 3, 1 / 3 + 3 / 8, 9 / 8, 9 / 8, 3 / 8])


def test_a_zero_rate_ends_the_curve():
    reversible = table(lambda x: 1 - x / 0.8, [0, 0.3, 0.6, 0.8])
    assert levtool.curve(reversible, fa0=1).pfr(0, 0.799) == approx(0.8 * np.log(800))
    with pytest.raises(LevtoolError, match="infinite"):
        levtool.curve(reversible, fa0=1).pfr(0, [0.5, 0.8])


def test_a_spline_that_misbehaves():
    assert "overshoots" in notes(levtool.size("plateau.csv", "pfr:0.8", fa0=1, interp="spline"))
    with pytest.raises(LevtoolError, match="negative"):
        levtool.size(
            {"X": [0, 0.1, 0.2, 0.7, 0.8], "-rA": [0.01, 1, 1, 1, 0.01]}, "pfr:0.8", fa0=1, interp="spline"
        )


def test_an_extrapolated_curve_must_stay_positive():
    with pytest.raises(LevtoolError, match="no longer positive"):
        levtool.size(BOOK, "pfr:0.99", fa0=1, interp="linear-rate", extrapolate=True)


@pytest.mark.parametrize(("a", "b"), [(0, [0.5, 0.9]), (0.5, 0.4), (0, np.nan), (-0.1, 0.4)])
def test_arrays_are_checked_like_stages(a, b):
    with pytest.raises(LevtoolError):
        levtool.curve(BOOK, fa0=1).pfr(a, b)
