"""A reactor with part of its outlet returned to its inlet, and the ratio that serves it best."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.roots import roots
from levtool.reactors.models.base import Outline, ReactorModel
from levtool.reactors.models.working import Bracket, Fraction, Line, Notation
from levtool.units.numbers import conversion_text, figures

MAX_RECYCLE = 1e6
_AS_GOOD_AS_MIXED = 1000  # a best ratio above this means that a stirred tank is as good


class Recycle(ReactorModel):
    """`reactor` with the recycle ratio R: the flow that is returned, over the flow that leaves.

    R + 1 times the feed passes through it, starting from the mixed inlet:

        X_mix = (X_in + R X_out)/(R + 1),    V = (R + 1) × (the reactor's size from X_mix to X_out)
    """

    def __init__(self, reactor: ReactorModel, ratio: float) -> None:
        self.reactor = reactor
        self.recycle = ratio
        self.label, self.symbol, self.uses_rule = reactor.label, reactor.symbol, reactor.uses_rule

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recycle) and (self.reactor, self.recycle) == (other.reactor, other.recycle)

    def __hash__(self) -> int:
        return hash((self.reactor, self.recycle))

    def mixed_inlet(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """X_mix, counted back from the outlet, which keeps its digits when R is huge."""
        return np.asarray(np.asarray(x_out) - np.subtract(x_out, x_in) / (self.recycle + 1))

    def size(self, curve: Curve, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        return (self.recycle + 1) * self.reactor.size(curve, self.mixed_inlet(x_in, x_out), x_out)

    def lowest_x(self, x_in: float, x_out: float) -> float:
        return float(self.mixed_inlet(x_in, x_out))

    def lowest_outlet(self, x_in: float, x_first: float) -> float:
        """The outlet for which X_mix is `x_first`."""
        return max(x_in, x_first + (x_first - x_in) / self.recycle)

    def points(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        x, weights = self.reactor.points(curve, self.lowest_x(x_in, x_out), x_out)
        return x, (self.recycle + 1) * weights

    def profile(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        return self.reactor.profile(curve, self.lowest_x(x_in, x_out), x_out)

    def outlines(self, curve: Curve, x_in: float, x_out: float) -> list[Outline]:
        one_pass = self.reactor.outlines(curve, self.lowest_x(x_in, x_out), x_out)
        [whole] = super().outlines(curve, x_in, x_out)
        return [*one_pass, replace(whole, label="With recycle", style="recycle")]

    def working(self, curve: Curve, x_in: float, x_out: float, notation: Notation) -> Iterator[Line]:
        x_mixed, ratio = self.lowest_x(x_in, x_out), figures(self.recycle)
        in_symbols = Fraction(("X_in", "+", "R", "X_out"), ("R", "+", "1"))
        in_numbers = Fraction(
            (conversion_text(x_in), "+", ratio, "x", conversion_text(x_out)), (ratio, "+", "1")
        )
        yield "X_mix", "=", in_symbols, "=", in_numbers, "=", conversion_text(x_mixed)
        with_recycle = replace(
            notation,
            inlet="X_mix",
            factors=(*notation.factors, Bracket(("R", "+", "1"))),
            factor=notation.factor * (self.recycle + 1),
        )
        yield from self.reactor.working(curve, x_mixed, x_out, with_recycle)

    def remarks(self, curve: Curve, x_in: float, x_out: float, size: float) -> Iterator[str]:
        return self.reactor.remarks(curve, self.lowest_x(x_in, x_out), x_out, size / (self.recycle + 1))


def with_recycle(reactor: ReactorModel, ratio: float | None) -> ReactorModel:
    return Recycle(reactor, ratio) if ratio else reactor


def best_recycle(reactor: ReactorModel, curve: Curve, x_in: float, x_out: float) -> tuple[float, float]:
    """The ratio that makes the reactor smallest, and the size that it gives, on the exact area.

    The size is X_out - X_in times the mean height from the mixed inlet to the outlet, so the best mixed inlet
    is the one with the lowest mean. Then R = (X_mix - X_in)/(X_out - X_mix).
    """
    curve = curve.exact()
    lowest = max(x_in, curve.usable[0])
    highest = Recycle(reactor, MAX_RECYCLE).lowest_x(x_in, x_out)
    if highest - lowest <= X_TOLERANCE:
        return 0.0, float(curve.y(x_out)) * (x_out - x_in)

    def mean_height(x_mixed: Array) -> Array:
        return np.asarray(reactor.size(curve, x_mixed, x_out) / (x_out - x_mixed))

    grid = curve.grid(lowest, highest, 65)
    means = mean_height(grid)
    # Of equally good ratios take the smallest: it needs the least pumping.
    best = int(np.argmax(means <= means.min() * (1 + 1e-9)))
    x_mixed = grid[best]
    if 0 < best < len(grid) - 1:
        from scipy.optimize import minimize_scalar

        x_mixed = minimize_scalar(
            lambda x: float(mean_height(x)),
            bounds=(grid[best - 1], grid[best + 1]),
            method="bounded",
            options={"xatol": 1e-11},
        ).x
    ratio = float((x_mixed - x_in) / (x_out - x_mixed))
    if ratio > _AS_GOOD_AS_MIXED:
        ratio = MAX_RECYCLE
    return ratio, float(mean_height(np.asarray(x_mixed))) * (x_out - x_in)


def best_recycle_for_size(reactor: ReactorModel, curve: Curve, x_in: float, size: float) -> float:
    """The ratio at which a reactor of this size converts most."""
    lowest, highest = max(x_in, curve.usable[0]), curve.usable[1]
    if highest - lowest <= X_TOLERANCE:
        return 0.0

    def excess(outlets: Array) -> Array:
        least_sizes = [best_recycle(reactor, curve, x_in, x_out)[1] for x_out in outlets.flat]
        return np.asarray(np.reshape(least_sizes, outlets.shape) / size - 1)

    if excess(np.asarray(highest)) < 0:
        x_out = highest
    else:
        x_out = max(roots(excess, np.linspace(lowest, highest, 41), touches=False), default=lowest)
    return best_recycle(reactor, curve, x_in, x_out)[0]
