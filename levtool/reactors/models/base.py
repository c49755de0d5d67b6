"""What every kind of reactor can tell. Only its design equation is required; the rest has defaults."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.errors import LevtoolError
from levtool.reactors.models.working import Bracket, Line, Notation
from levtool.units.numbers import conversion_text, figures


@dataclass(frozen=True, eq=False)
class Outline:
    """A region of the Levenspiel plot, from the axis up to `y` at each `x`.

    `rule_x` are the conversions at which a hand rule read the curve.
    """

    x: Array
    y: Array
    label: str
    style: Literal["rectangle", "area", "recycle"]
    rule_x: Array = field(default_factory=lambda: np.empty(0))


class ReactorModel(ABC):
    """One kind of reactor. Sizing, marking, the optimiser and every output ask it, and know no equations.

    Attributes:
        label: its name for a reader.
        options: the stage options that it takes.
        symbol: its shape on a flowsheet: "tank", "closed tank", "tube" or "bed".
        flows: False for a batch, whose size is a time.
        needs_catalyst: whether its size can only be a mass of catalyst.
        well_mixed: whether all of it is at its outlet's composition.
        uses_rule: whether its size depends on the rule by which an area is found.
        recycle: the flow that is returned to its inlet, over the flow that leaves.
    """

    label: str
    options: tuple[str, ...] = ("parallel", "share")
    symbol = "tube"
    flows = True
    needs_catalyst = False
    well_mixed = False
    uses_rule = False
    recycle = 0.0

    @abstractmethod
    def size(self, curve: Curve, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """The design equation: the size that takes the conversion from `x_in` to `x_out`.

        The two may be arrays that broadcast. The size is in the unit of the curve's height.
        """

    @property
    def back_mixed(self) -> bool:
        """Whether product gets back to the inlet, so that there can be several steady states."""
        return self.well_mixed or self.recycle > 0

    def lowest_x(self, x_in: float, x_out: float) -> float:
        """The lowest conversion inside it, and so the lowest at which it needs the curve."""
        return x_in

    def lowest_outlet(self, x_in: float, x_first: float) -> float:
        """The lowest outlet at which it stays on a curve that starts at `x_first`."""
        return max(x_in, x_first)

    def mean_height(self, curve: Curve, x_in: float, x_out: float) -> float:
        return float(self.size(curve, x_in, x_out)) / (x_out - x_in)

    def points(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        """Conversions and weights such that the size is the sum of weight × y.

        The interval of a size follows from them. By default the size leans on the curve as a tube's does.
        """
        x, weights = curve.points(x_in, x_out)
        return x, weights * float(self.size(curve, x_in, x_out)) / float(weights @ curve.y(x))

    def size_table(self, curve: Curve, inlets: Array, outlets: Array) -> Array:
        """The size from each inlet (rows) to each outlet (columns); infinite where that cannot be built."""
        x_in, x_out = np.meshgrid(inlets, outlets, indexing="ij")
        possible = (x_out > x_in) & (x_in >= curve.usable[0] - X_TOLERANCE / 2)
        sizes = np.full(x_in.shape, np.inf)
        sizes[possible] = self.size(curve, x_in[possible], x_out[possible])
        return sizes

    def equal_in_series(
        self, curve: Curve, x_in: float, x_out: float, count: int
    ) -> tuple[float, list[float]]:
        """The size of each of `count` equal reactors that together reach `x_out`, and their outlets."""
        raise LevtoolError(f"equal {self.label}s in series cannot share a target. Give each its own.")

    def profile(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        """Shares of the way through it, and the conversion at each."""
        x = curve.grid(x_in, x_out, 81)
        sizes = np.append(0, self.size(curve.exact(), x_in, x[1:]))
        return sizes / sizes[-1], x

    def outlines(self, curve: Curve, x_in: float, x_out: float) -> list[Outline]:
        """Its picture on the Levenspiel plot. The area of the last outline is its size."""
        height = self.mean_height(curve, x_in, x_out)
        return [Outline(np.array([x_in, x_out]), np.array([height, height]), self.label, "rectangle")]

    def working(self, curve: Curve, x_in: float, x_out: float, notation: Notation) -> Iterator[Line]:
        """Its size, set out as a textbook would."""
        height = self.mean_height(curve, x_in, x_out)
        width = Bracket((conversion_text(x_out), "-", conversion_text(x_in)))
        size = notation.factor * height * (x_out - x_in)
        yield f"The design equation of the {self.label} gives the mean height over this range."
        yield (
            notation.symbol,
            "=",
            *notation.times_factor(),
            figures(height, 5),
            "x",
            width,
            *notation.result(size),
        )

    def remarks(self, curve: Curve, x_in: float, x_out: float, size: float) -> Iterator[str]:
        """What a reader should know about this size. Each follows the words "Stage 1"."""
        yield from ()
