"""How much of the curve a Levenspiel plot shows. The curve may soar, and the areas must stay legible."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.table import RATE
from levtool.reactors.basis import DesignBasis
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage

# Rows higher than this many times the tallest stage would flatten the areas, and are left out.
_HEADROOM = 3.0
# A stage that runs into a zero rate is infinitely tall. It is cut off at this many times its mean height.
_MOST_MEAN_HEIGHTS = 30
# With several curves, this many times the tallest stage is shown, so that one can see where each is heading.
_ABOVE_THE_STAGES = 1.3


@dataclass(frozen=True, eq=False)
class Extent:
    """The curve is drawn at each `x`, and the rows at `row_x` and `row_y`, up to `x_right` and `highest`.

    A rate law has no rows to draw.
    """

    x: Array
    row_x: Array
    row_y: Array
    x_right: float
    highest: float


def extent_of(
    problem: Problem, basis: DesignBasis, used: Sequence[float], reactors: Sequence[SizedStage]
) -> Extent:
    """Enough to show the `used` conversions and the reactors; without any, the first half of the table."""
    if all(lies_on(reactor, basis.curve) for reactor in reactors):
        extent = _of_one_curve(problem, basis, used, reactors)
    else:
        extent = _of_several_curves(problem, basis, used, reactors)
    if basis.mixture is None:
        return extent
    # A law holds all the way from the inlet, even where it is too high to be seen.
    x_left = min(max(problem.x_in, basis.curve.reach[0]), extent.x[0])
    x = basis.curve.grid(x_left, extent.x[-1], 400)
    return replace(extent, x=x, row_x=np.empty(0), row_y=np.empty(0))


def lies_on(reactor: SizedStage, curve: Curve) -> bool:
    """Whether the reactor was sized on this curve, and not at another temperature or pressure."""
    if reactor.curve is curve:
        return True
    if reactor.x_out > curve.reach[1] + X_TOLERANCE:
        return False
    x = np.clip(np.linspace(reactor.x_in, reactor.x_out, 5)[1:], *curve.reach)
    return bool(np.allclose(reactor.curve.y(x), curve.y(x), rtol=1e-6, atol=0))


def _of_several_curves(
    problem: Problem, basis: DesignBasis, used: Sequence[float], reactors: Sequence[SizedStage]
) -> Extent:
    """The reactors alone set the scale, since the feed's own curve may be far from all of them."""
    curve = basis.curve
    tallest = max(_tallest(each.curve, np.array([each.x_out]), [each]) for each in reactors)
    highest = _ABOVE_THE_STAGES * tallest
    x_right = min(1.1 * max([*used, *(reactor.x_out for reactor in reactors)]), 1.0)
    heights = row_heights(problem, basis)
    shown = (heights <= highest) & (basis.x >= 0) & (basis.x <= x_right)
    low, high = curve.usable
    x = curve.grid(low, max(min(x_right, high), low + X_TOLERANCE), 400)
    return Extent(x, basis.x[shown], heights[shown], x_right, highest)


def _of_one_curve(
    problem: Problem, basis: DesignBasis, used: Sequence[float], reactors: Sequence[SizedStage]
) -> Extent:
    curve = basis.curve
    if len(used) == 0:
        points = _points_with_a_rate(curve)
        used = [points[0], points[len(points) // 2]]
    x_used = np.clip(used, *curve.reach)
    tallest = _tallest(curve, x_used, reactors)

    heights = row_heights(problem, basis)
    shown = (heights <= _HEADROOM * tallest) & (basis.x >= min(problem.x_in, 0) - X_TOLERANCE)
    row_x, row_y = basis.x[shown], heights[shown]

    x_left = min([*x_used, *np.maximum(row_x, 0)])
    x_right = max([*x_used, *row_x])
    x = curve.grid(max(x_left, curve.reach[0]), max(x_right, x_left + X_TOLERANCE), 400)
    return Extent(x, row_x, row_y, x_right, highest=max([tallest, *row_y]))


def _tallest(curve: Curve, x_used: Array, reactors: Sequence[SizedStage]) -> float:
    """The greatest height that has to be seen."""
    x = x_used
    if curve.x_onset is not None:
        past_the_onset = x_used[x_used > curve.x_onset + 1e-3]  # at the onset itself the curve is infinite
        if len(past_the_onset):
            x = past_the_onset
    tallest = _greatest_height(curve, x)
    for reactor in reactors:
        inside = np.linspace(reactor.lowest_x, reactor.x_out, 50)
        tallest = max(tallest, _greatest_height(reactor.curve, inside))
    if reactors:
        mean_height = max(reactor.size / (reactor.x_out - reactor.x_in) for reactor in reactors)
        tallest = min(tallest, _MOST_MEAN_HEIGHTS * mean_height)
    if x_used.max() >= curve.x_equilibrium - 2 * X_TOLERANCE:
        # A reactor that reaches equilibrium may be any amount too large, so its mean height is no guide.
        tallest = min(tallest, _HEADROOM * float(curve.y(_points_with_a_rate(curve)).max()))
    return tallest


def _greatest_height(curve: Curve, x: Array) -> float:
    return float(curve.y(np.clip(x, *curve.reach)).max())


def _points_with_a_rate(curve: Curve) -> Array:
    """The break points, less those where the rate is zero and the curve infinite."""
    points = curve.break_points[curve.break_points < curve.x_equilibrium]
    if curve.x_onset is not None:
        points = points[points > curve.x_onset]
    return points


def row_heights(problem: Problem, basis: DesignBasis) -> Array:
    """y = scale / ((-r_A)(1 + εX)) of each row as it was measured; infinite where its rate is zero."""
    table, curve = problem.table, basis.curve
    with np.errstate(divide="ignore", invalid="ignore"):
        inverse_rates = 1 / table.values if table.quantity == RATE else table.values
        return np.asarray(curve.scale * inverse_rates / (1 + curve.expansion * basis.x))
