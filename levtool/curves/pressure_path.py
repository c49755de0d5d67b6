"""The pressure along a bed, as a function of the conversion.

Ergun's equation for an ideal gas, with p = P/P0, and the design equation are

    dp/dW = -α (1 + εX)(T/T0)/(2p),    dW/dX = y(X, p)

Here `resistance(X)` is α (1 + εX)(T/T0), so that d(p²)/dW = -resistance.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.quadrature import Antiderivative
from levtool.curves.roots import roots

_LEAST_SQUARE = 1e-8  # of p. Below it, the pressure has run out
_RUN_OUT = 0.02  # a path that stalls below this p has stalled for lack of pressure
_STALLED = 1e-9  # the rise in X for each unit of fall in p², below which X has stopped rising
_LEAST_STEP = 1e-11  # in X, between the points of a path


@dataclass(frozen=True)
class PressurePath:
    """p(X) from a stage's inlet to `x_end`, and what ends it there.

    Attributes:
        end: "pressure" if that runs out, "reversal" if its fall turns the reaction back, and "rates" if the
            reaction or its measurements end.
        knots: the conversions at which the pieces of `pressure` join.
    """

    pressure: Callable[[Array], Array]
    x_end: float
    end: Literal["pressure", "reversal", "rates"]
    knots: Array


def path_of_order(
    height: Callable[[Array], Array],
    resistance: Callable[[Array], Array],
    edges: Array,
    p_in: float,
    order: float,
) -> PressurePath:
    """The path for a rate that goes as p^n, from the first of `edges` towards the last.

    With y = height(X)/p^n the two equations separate:

        p^(n+2) = p_in^(n+2) - (n + 2)/2 ∫ resistance × height dX
    """
    x_in, power = float(edges[0]), order + 2
    integral = Antiderivative(lambda x: resistance(x) * height(x), edges, x_in)

    def p_to_power(x: Array) -> Array:
        return np.asarray(p_in**power - power / 2 * integral(np.asarray(x_in), np.asarray(x)))

    def pressure(x: Array) -> Array:
        return np.asarray(np.maximum(p_to_power(x), np.finfo(float).eps * p_in**power) ** (1 / power))

    if p_to_power(edges[-1]) > 0:
        return PressurePath(pressure, float(edges[-1]), "rates", edges)
    x_end = min(roots(p_to_power, edges, touches=False), default=x_in)
    return PressurePath(pressure, max(x_end - X_TOLERANCE, x_in + _LEAST_STEP), "pressure", edges)


def path_of_law(
    speed: Callable[[Array, Array], Array], resistance: Callable[[Array], Array], x_in: float, p_in: float
) -> PressurePath:
    """The path for any `speed(X, p)`, which is dX/dW = 1/y.

    It is followed along s = (the rise in X) + (the fall in p²). Both slopes are then between 0 and 1, even
    where the rate or the pressure falls to zero.
    """
    from scipy.integrate import solve_ivp
    from scipy.interpolate import PchipInterpolator

    def share_in_x(state: Array) -> float:
        left, square = state.tolist()
        x = np.asarray(min(max(1 - left, 0.0), 1 - X_TOLERANCE / 2))
        rise = float(speed(x, np.sqrt(max(square, _LEAST_SQUARE / 2))))
        return rise / (abs(rise) + float(resistance(x)))

    def slopes(_: float, state: Array) -> list[float]:
        """Of 1 - X, which keeps its digits as the reaction ends, and of p²."""
        share = share_in_x(state)
        return [-share, abs(share) - 1]

    def to_go(_: float, state: Array) -> float:
        return float(min(state[0] - X_TOLERANCE, state[1] - _LEAST_SQUARE, share_in_x(state) - _STALLED))

    start = np.array([1 - x_in, p_in**2])
    x, squares = np.array([x_in]), start[1:]
    if to_go(0, start) > 0:
        stop: Any = to_go
        stop.terminal = True
        solution = solve_ivp(
            slopes, (0, 2), start, "LSODA", dense_output=True, events=stop, rtol=1e-8, atol=1e-12
        )
        assert solution.sol is not None
        left, squares = solution.sol(_close_together(solution.t))
        x = 1 - left
    p_last = float(np.sqrt(max(squares[-1], 0)))
    rising = np.diff(np.maximum.accumulate(x), prepend=-1) > _LEAST_STEP
    x, squares = x[rising], squares[rising]
    if len(x) == 1:
        x, squares = np.array([x_in, x_in + _LEAST_STEP]), np.full(2, p_in**2)
    square_at = PchipInterpolator(x, squares)

    def pressure(at: Array) -> Array:
        return np.asarray(np.sqrt(np.maximum(square_at(np.clip(at, x[0], x[-1])), _LEAST_SQUARE)))

    x_end = float(x[-1])
    if x_end > 1 - 2 * X_TOLERANCE:
        return PressurePath(pressure, 1 - X_TOLERANCE, "rates", x)
    if p_last < _RUN_OUT:
        return PressurePath(pressure, x_end, "pressure", x)
    # At an equilibrium that the pressure does not move, halving the pressure leaves the rate at zero.
    backwards = float(speed(np.asarray(x_end), np.asarray(p_last / 2)))
    if backwards < -1e-6 * abs(float(speed(np.asarray(x_in), np.asarray(p_in)))):
        return PressurePath(pressure, x_end, "reversal", x)
    return PressurePath(pressure, x_end, "rates", x)


def _close_together(steps: Array) -> Array:
    """The solver's steps, each cut in six, and points that crowd towards the end, where p(X) is steepest."""
    cut = np.interp(np.arange(6 * len(steps) - 5) / 6, np.arange(len(steps)), steps)
    return np.unique(np.concatenate([cut, steps[-1] * (1 - np.geomspace(1e-6, 1, 500))]))
