import numpy as np
from scipy.interpolate import CubicHermiteSpline

from levtool.curves.piecewise import hermite_cubics, straight_lines

X, Y, SLOPES = np.array([[0, 0.1, 0.5, 0.6], [1, 3, 2, 7], [4, -1, 0, 9]])


def test_the_cubics_are_scipys_for_any_shape_of_x():
    for x in (np.array(0.3), X, np.linspace(-0.2, 0.8, 30).reshape(5, 6)):
        expected = CubicHermiteSpline(X, Y, SLOPES)(x)
        np.testing.assert_allclose(hermite_cubics(X, Y, SLOPES)(x), expected, rtol=1e-12, strict=True)


def test_curves_continue_straight():
    x = np.array([-2, 0.3, 2.6])
    np.testing.assert_allclose(straight_lines(X, Y)(x), [1 - 2 * 20, 2.5, 7 + 2 * 50])
    np.testing.assert_allclose(
        hermite_cubics(X, Y, SLOPES).continued(3, 5)(x[[0, 2]]), [1 - 2 * 3, 7 + 2 * 5]
    )
