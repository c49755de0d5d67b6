"""The numbers behind a reactor's size, as a worked solution sets them out."""

from dataclasses import dataclass

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.reactors.sized import SizedStage

_MOST_PIECES = 20


@dataclass(frozen=True)
class Working:
    """size = factor × the sum of weight × y.

    For a tank or a hand rule there is a line for each point x. The exact area has a line for each piece
    of the curve, from x to x_end: its weight is its width, and its y its mean height.
    """

    x: Array
    x_end: Array | None
    y: Array
    weights: Array
    factor: float


def working(curve: Curve, stage: SizedStage, share: float = 1.0) -> Working:
    vessel, b = stage.vessel, stage.x_out
    factor = share * (vessel.recycle + 1)
    if b - stage.x_in <= X_TOLERANCE:
        return Working(np.empty(0), None, np.empty(0), np.empty(0), factor)
    start = stage.x_in if vessel.kind.mixed else vessel.start(stage.x_in, b)
    if vessel.kind.mixed or curve.method.by_hand:
        x, weights = vessel.kind.points(curve, start, b)
        return Working(x, None, curve.y(x), weights, factor)
    edges = curve.nodes(start, b)
    if len(edges) > _MOST_PIECES + 1:
        edges = edges[np.linspace(0, len(edges) - 1, _MOST_PIECES + 1).round().astype(int)]
    return Working(
        edges[:-1], edges[1:], curve.area(edges[:-1], edges[1:]) / np.diff(edges), np.diff(edges), factor
    )
