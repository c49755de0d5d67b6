"""Curves that only a student would use. Each is made from any other curve."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import simpson

from levtool.curves import Array
from levtool.curves.curve import Curve
from levtool.errors import LevtoolError


@dataclass(frozen=True, eq=False)
class _DerivedCurve(Curve):
    """The same as `original` in every way that a subclass does not change."""

    original: Curve

    @classmethod
    def of(cls, curve: Curve) -> Self:
        return cls(
            curve,
            method=curve.method,
            scale=curve.scale,
            expansion=curve.expansion,
            extrapolate=curve.extrapolate,
        )

    def inverse_rate(self, x: Array) -> Array:
        return self.original.inverse_rate(x)

    @property
    def break_points(self) -> Array:
        return self.original.break_points

    @property
    def x_equilibrium(self) -> float:
        return self.original.x_equilibrium

    @property
    def x_onset(self) -> float | None:
        return self.original.x_onset

    @property
    def reach(self) -> tuple[float, float]:
        return self.original.reach

    @property
    def usable(self) -> tuple[float, float]:
        return self.original.usable

    def outside(self, subject: str) -> LevtoolError:
        return self.original.outside(subject)


class InvertedCurve(_DerivedCurve):
    """The curve of someone who plotted -r_A where its reciprocal belongs."""

    def inverse_rate(self, x: Array) -> Array:
        return 1 / self.original.inverse_rate(x)


class ScipySimpsonCurve(_DerivedCurve):
    """Simpson's rule as scipy.integrate.simpson has it: parabolas through uneven steps too."""

    def y(self, x: ArrayLike) -> Array:
        return self.original.y(x)

    def area(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        if self.method.rule != "simpson":
            return super().area(x_in, x_out)
        pairs = np.broadcast(x_in, x_out)
        nodes = [self.nodes(low, high) for low, high in pairs]
        # Ranges with the same number of nodes go to scipy in one call.
        places_by_count = defaultdict(list)
        for place, each in enumerate(nodes):
            places_by_count[len(each)].append(place)
        areas = np.empty(len(nodes))
        for places in places_by_count.values():
            x = np.array([nodes[place] for place in places])
            areas[places] = simpson(self.y(x), x=x)
        return areas.reshape(pairs.shape)
