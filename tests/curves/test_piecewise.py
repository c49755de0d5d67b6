import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import levtool
from levtool.curves.piecewise import hermite_cubics, straight_lines

X, Y, SLOPES = np.array([[0, 0.1, 0.5, 0.6], [1, 3, 2, 7], [4, -1, 0, 9]])


def test_the_cubics_are_scipys_for_any_shape_of_x():
    for x in (np.array(0.3), X, np.linspace(-0.2, 0.8, 30).reshape(5, 6)):
        expected = CubicHermiteSpline(X, Y, SLOPES)(x)
        values = hermite_cubics(X, Y, SLOPES)(x)
        assert values.shape == expected.shape
        np.testing.assert_allclose(values, expected, rtol=1e-12)


def test_curves_continue_straight():
    x = np.array([-2, 0.3, 2.6])
    np.testing.assert_allclose(straight_lines(X, Y)(x), [1 - 2 * 20, 2.5, 7 + 2 * 50])
    np.testing.assert_allclose(
        hermite_cubics(X, Y, SLOPES).continued(3, 5)(x[[0, 2]]), [1 - 2 * 3, 7 + 2 * 5]
    )


@pytest.mark.parametrize(
    ("interp", "rates", "reach"),
    [
        ("linear", [1, 1 / 3], (0.3, 1)),  # y = 1 + 10 (X - 0.4)
        ("linear", [1 / 3, 1], (0, 0.7)),
        ("linear-rate", [1, 3], (0.3, 1)),
        ("linear-rate", [3, 1], (0, 0.7)),
    ],
)
def test_a_straight_extension_holds_until_it_reaches_zero(interp, rates, reach):
    design = levtool.size({"X": [0.4, 0.6], "-rA": rates}, "cstr:0.5", fa0=1, interp=interp)
    assert design.stages[0].curve.reach == pytest.approx(reach, abs=2e-6)  # it stops 1e-6 short
