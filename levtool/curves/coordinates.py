"""The coordinates in which a rate is nearly a straight line.

An nth-order rate is k (1 - X)^n, so ln(-r_A) is straight against -ln(1 - X). A rate that stops at an
equilibrium X_e falls as (1 - X/X_e) near it. So the curve through a table is drawn as ln(-r_A) against

    u = -ln(1 - X/X_e)
"""

from dataclasses import dataclass

import numpy as np

from levtool.curves import X_TOLERANCE, Array

# Rows dive if in the last step the rate falls to this share, and its apparent order is this high and has
# grown this many times. No ordinary order does that, and neither does ordinary scatter.
DIVE_FALL, DIVE_ORDER, DIVE_GROWTH = 0.6, 2.5, 1.3
_TINY = 1e-300


@dataclass(frozen=True)
class Dive:
    """Rows that fall towards an equilibrium, and end before they reach it.

    Attributes:
        x_last: the last row.
        x_zero: where the rate would be zero, if it went on as the last three rows do.
    """

    x_last: float
    x_zero: float


@dataclass(frozen=True)
class RateCoordinates:
    """How one table's X becomes u.

    Attributes:
        x_equilibrium: where the curve's rate is zero: at a row with no rate, or else at X = 1. For a rate
            that is still positive at X = 1 it is moved out to 2.
        x_onset: where the rate starts from zero, as in autocatalysis; or None. Such a rate is divided by
            X - x_onset before its logarithm is taken.
        dive: if the rows dive, X_e among them is the dive's zero. That is only a guess, so beyond the last
            row u goes on at the same slope towards `x_equilibrium`.
    """

    x_equilibrium: float = 1.0
    x_onset: float | None = None
    dive: Dive | None = None

    @property
    def x_zero_among_rows(self) -> float:
        """The X_e in u between the first row and the last."""
        return self.dive.x_zero if self.dive else self.x_equilibrium

    def u(self, x: Array) -> Array:
        if self.dive is None:
            return _u(x, self.x_equilibrium)
        x_last, x_zero = self.dive.x_last, self.dive.x_zero
        room = self.x_equilibrium - x_last
        beyond = _u(np.maximum(x - x_last, 0), room) * room / (x_zero - x_last)
        return _u(np.minimum(x, x_last), x_zero) + beyond

    def x(self, u: Array) -> Array:
        """The inverse of `u`, among the rows."""
        return -self.x_zero_among_rows * np.expm1(-u)

    def autocatalytic_factor(self, x: Array) -> Array | float:
        """What the rate is divided by before its logarithm is taken."""
        if self.x_onset is None:
            return 1.0
        return np.maximum(x - self.x_onset, _TINY)


def _u(x: Array, x_equilibrium: float) -> Array:
    return -np.log(np.maximum(1 - x / x_equilibrium, _TINY))


def dive_of(x: Array, rate: Array, x_equilibrium: float) -> Dive | None:
    """The dive of these rows, if their last three make one."""
    x, rate = x[-3:], rate[-3:]
    if len(x) < 3 or rate[2] > DIVE_FALL * min(rate[:2]):
        return None
    order_before, last_order = -np.diff(np.log(rate)) / np.diff(_u(x, x_equilibrium))
    if last_order < max(DIVE_ORDER, DIVE_GROWTH * order_before):
        return None
    return Dive(float(x[2]), float(min(x[2] + gap_to_zero(x, rate), x_equilibrium)))


def gap_to_zero(x: Array, rate: Array) -> float:
    """How far beyond the last of three rows their rate, which is lowest there, would reach zero.

    The chord through the last two rows gives a first guess. The chord from the first row has another slope,
    and that change of slope is carried on to the zero.
    """
    long_chord, short_chord = (rate[:2] - rate[2]) / (x[2] - x[:2])
    straight_gap = rate[2] / short_chord
    log_change = np.log(short_chord / long_chord) * (x[2] + straight_gap - x[1]) / (x[1] - x[0])
    return float(max(straight_gap / np.exp(np.clip(log_change, -1, 1)), X_TOLERANCE))
