"""One reactor as a student would work it out, by every valid method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from levtool.curves import Array
from levtool.homework.methods import MethodCurves
from levtool.reactors.models.base import ReactorModel


class StageInterval(NamedTuple):
    number: int  # counted from 1
    x_in: float
    x_out: float


@dataclass(frozen=True, eq=False)
class Calculation:
    """size = factor × scale × (the model's size from `x_in` to `x_out`, on a curve of scale 1).

    A slip is the same calculation with one of these changed.

    Attributes:
        scale: the curve's, in the unit of the sizes.
        feed: F_A0, or C_A0 for a batch, as the number that multiplies 1/(-r_A); None if the table has it.
        x_out: None when the size is given and the outlet is sought.
        other_stages: those that this one could be mixed up with.
        factor: one number, or one for each method, with NaN for a method that is left out.
    """

    curves: MethodCurves
    scale: float
    feed: float | None
    model: ReactorModel
    x_in: float
    x_out: float | None
    other_stages: Sequence[StageInterval] = ()
    factor: float | Array = 1.0

    def sizes(self) -> Array:
        """The size by each method, when the outlet is given."""
        assert self.x_out is not None
        return self.scale * self.curves.sizes(self.model, self.x_in, self.x_out) * self.factor

    def rough_outlets(self, size: float) -> list[Array]:
        """The outlets at which each method gives this size."""
        sizes = np.full(len(self.curves.methods), size / self.scale) / self.factor
        return self.curves.rough_outlets(self.model, self.x_in, sizes)
