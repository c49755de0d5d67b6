"""The ideal reactors. Each is a way to turn the curve between two conversions into a size."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import Array
from levtool.curves.curve import Curve


def tank_size(curve: Curve, a: ArrayLike, b: ArrayLike) -> Array:
    """V = y(b) (b - a): all of a stirred tank is at its outlet's composition."""
    return curve.y(b) * np.subtract(b, a)


def tank_points(curve: Curve, a: float, b: float) -> tuple[Array, Array]:
    return np.array([b]), np.array([b - a])


@dataclass(frozen=True)
class Kind:
    label: str
    size: Callable[[Curve, ArrayLike, ArrayLike], Array]
    points: Callable[[Curve, float, float], tuple[Array, Array]]
    options: tuple[str, ...] = ()
    mixed: bool = False
    flows: bool = True


_TUBE_OPTIONS = ("parallel", "recycle", "diameter", "length", "state")
KINDS = {
    "cstr": Kind("CSTR", tank_size, tank_points, ("n", "parallel", "state"), mixed=True),
    "pfr": Kind("PFR", Curve.area, Curve.points, _TUBE_OPTIONS),
    "pbr": Kind("PBR", Curve.area, Curve.points, _TUBE_OPTIONS),
    "batch": Kind("Batch", Curve.area, Curve.points, flows=False),
}
SYNONYMS = {"mfr": "cstr"}
BRANCHES = "parallel"  # the kind reported for unequal branches


@dataclass(frozen=True)
class Vessel:
    """One reactor, with its recycle ratio R (returned / leaving).

    With recycle, V = (R + 1) times the size from the mixed inlet (a + R b)/(R + 1) to b.
    """

    kind: Kind
    recycle: float = 0.0

    @property
    def back_mixed(self) -> bool:
        """Whether product returns to the inlet, so that there can be several steady states."""
        return self.kind.mixed or self.recycle > 0

    def start(self, a: float, b: float) -> float:
        """The lowest conversion at which the curve is needed."""
        return b if self.kind.mixed else float(self._mixed(a, b))

    def size(self, curve: Curve, a: ArrayLike, b: ArrayLike) -> Array:
        return (self.recycle + 1) * self.kind.size(curve, self._mixed(a, b), b)

    def points(self, curve: Curve, a: float, b: float) -> tuple[Array, Array]:
        """Conversions and weights: the size is the sum of weight × y."""
        x, weights = self.kind.points(curve, float(self._mixed(a, b)), b)
        return x, (self.recycle + 1) * weights

    def _mixed(self, a: ArrayLike, b: ArrayLike) -> Array:
        return np.asarray(np.asarray(b) - np.subtract(b, a) / (self.recycle + 1) if self.recycle else a)
