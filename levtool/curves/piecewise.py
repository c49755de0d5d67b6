"""Curves that are joined from polynomials.

scipy.interpolate takes longer to import than a design takes to work out, so straight lines and cubics with
known slopes are evaluated here. Splines, whose slopes must be solved for, come from scipy.
"""

from dataclasses import dataclass

import numpy as np

from levtool.curves import Array


@dataclass(frozen=True, eq=False)
class Piecewise:
    """One polynomial between each two knots. The first and the last also hold beyond the knots.

    Attributes:
        knots: in rising order.
        coefficients: powers x pieces, highest power first, in the distance from the piece's left knot.
    """

    knots: Array
    coefficients: Array

    def __call__(self, x: Array) -> Array:
        piece = self.knots[1:-1].searchsorted(x, side="right")
        distance = x - self.knots.take(piece)
        value = self.coefficients[0].take(piece)
        for of_this_power in self.coefficients[1:]:  # Horner's rule
            value *= distance
            value += of_this_power.take(piece)
        return np.asarray(value)

    def continued(self, first_slope: float, last_slope: float) -> "Piecewise":
        """The same curve, continued by a straight line of the given slope at each end."""
        first, last = self(self.knots[[0, -1]])
        before, after = np.zeros((2, len(self.coefficients)))
        before[-2:] = first_slope, first - first_slope  # its piece starts 1 before the first knot
        after[-2:] = last_slope, last
        return Piecewise(
            np.concatenate([[self.knots[0] - 1], self.knots, [self.knots[-1] + 1]]),
            np.column_stack([before, self.coefficients, after]),
        )


def straight_lines(x: Array, y: Array) -> Piecewise:
    """From each point to the next."""
    secants = np.diff(y) / np.diff(x)
    return Piecewise(x, np.array([secants, y[:-1]])).continued(secants[0], secants[-1])


def hermite_cubics(x: Array, y: Array, slopes: Array) -> Piecewise:
    """The cubics that have the value y and the given slope at each x.

    Over a step h with the secant s, and the slopes m0 and m1 at its ends:

        y = y0 + m0 d + (3 s - 2 m0 - m1) d²/h + (m0 + m1 - 2 s) d³/h²,    d = x - x0
    """
    steps = np.diff(x)
    secants = np.diff(y) / steps
    left, right = slopes[:-1], slopes[1:]
    quadratic = (3 * secants - 2 * left - right) / steps
    cubic = (left + right - 2 * secants) / steps**2
    return Piecewise(x, np.array([cubic, quadratic, left, y[:-1]]))
