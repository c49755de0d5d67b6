"""Reactors with no mixing along the way: the tube, the packed bed and the batch. Each is an area."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.pressure_drop import PressureCurve
from levtool.curves.table import titled
from levtool.reactors.models.base import Outline, ReactorModel
from levtool.reactors.models.working import Bracket, Fraction, Integral, Line, Notation, NumberTable, Term
from levtool.units.numbers import conversion_text, figures, listing

_MOST_PIECES = 20  # of an exact area, in a worked solution
_LITTLE_PRESSURE = 0.3  # P/P0
_MOST_LINES = 60
_MOST_WRITTEN_OUT = 7  # points of a rule that is also written on one line
# The trapezoid rule, and Simpson's 1/3 and 3/8 rules: each is h times this fraction, times whole weights.
_RULE_FRACTIONS = ((1, 2), (1, 3), (3, 8))


class PlugFlow(ReactorModel):
    label = "PFR"
    options: tuple[str, ...] = (
        *("parallel", "recycle", "diameter", "length", "state", "share"),
        *("T", "inlet", "max", "alpha", "order"),
    )
    uses_rule = True

    def size(self, curve: Curve, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """V = F_A0 ∫ dX/(-r_A) from X_in to X_out: the area under the curve."""
        return curve.area(x_in, x_out)

    def points(self, curve: Curve, x_in: float, x_out: float) -> tuple[Array, Array]:
        return curve.points(x_in, x_out)

    def size_table(self, curve: Curve, inlets: Array, outlets: Array) -> Array:
        """Areas add up, so each is a difference of two from the same start."""
        x_first = max(inlets.min(), curve.usable[0])
        x_in = inlets[:, None]
        to_outlets = curve.exact_area(x_first, np.maximum(outlets, x_first))
        to_inlets = curve.exact_area(x_first, np.maximum(x_in, x_first))
        possible = (x_in >= x_first - X_TOLERANCE / 2) & (outlets > x_in)
        return np.where(possible, to_outlets - to_inlets, np.inf)

    def outlines(self, curve: Curve, x_in: float, x_out: float) -> list[Outline]:
        x = curve.grid(x_in, x_out, 200)
        if curve.method.by_hand:
            return [Outline(x, curve.y(x), self.label, "area", rule_x=curve.points(x_in, x_out)[0])]
        return [Outline(x, curve.y(x), self.label, "area")]

    def working(self, curve: Curve, x_in: float, x_out: float, notation: Notation) -> Iterator[Line]:
        yield notation.symbol, "=", *notation.factors, Integral(notation.inlet, "X_out", notation.height)
        if curve.method.by_hand:
            x, weights = curve.points(x_in, x_out)
            heights = curve.y(x)
            headers = ["X", titled(notation.height_text, notation.unit), "Weight", "Product"]
            places = [conversion_text(each) for each in x]
            written_out = _as_in_a_textbook(x, weights, heights)
        else:
            edges = _pieces(curve, x_in, x_out)
            weights = np.diff(edges)
            heights = curve.area(edges[:-1], edges[1:]) / weights
            headers = ["X", titled(f"Mean {notation.height_text}", notation.unit), "Width", "Area"]
            ends = [conversion_text(each) for each in edges]
            places = [f"{start} to {end}" for start, end in pairwise(ends)]
            written_out = ()
        yield _sum_table(headers, places, heights, weights)
        area = float(np.sum(weights * heights))
        if notation.factor != 1 and not written_out:
            written_out = (figures(area, 5),)
        if written_out:
            written_out = "=", *notation.times_factor(), *written_out
        yield notation.symbol, *written_out, *notation.result(notation.factor * area)

    def remarks(self, curve: Curve, x_in: float, x_out: float, size: float) -> Iterator[str]:
        if isinstance(curve, PressureCurve) and curve.drop:
            yield from _about_pressure(curve, x_out)
        if curve.method.rule != "simpson":
            return
        x, weights = curve.points(x_in, x_out)
        nodes = set(curve.nodes(x[0], x[-1]))
        midpoints = [conversion_text(each) for each in x if each not in nodes]
        if midpoints:
            yield (
                "has uneven or single steps, so Simpson's rule uses an interpolated midpoint at X "
                f"= {listing(midpoints)}."
            )
        if abs(weights @ curve.y(x) / size - 1) > 1e-6:
            yield (
                "ends where Simpson's rule jumps past its size, so no conversion fits exactly. "
                '`rule="auto"` has no jumps.'
            )


class PackedBed(PlugFlow):
    """W = F_A0 ∫ dX/(-r'_A): a tube whose rate is per mass of catalyst."""

    label = "PBR"
    symbol = "bed"
    needs_catalyst = True


class Batch(PlugFlow):
    """t = C_A0 ∫ dX/((-r_A)(1 + εX)): the same area, on a curve whose height is a time."""

    label = "Batch"
    options = ("T", "inlet", "max")
    symbol = "closed tank"
    flows = False


def _about_pressure(curve: PressureCurve, x_out: float) -> Iterator[str]:
    if curve.order is not None:
        yield (
            f"takes the table's rates as those at the feed's pressure, times (P/P0)^{curve.order:g}, "
            f"for an isothermal gas with epsilon = {curve.epsilon:g}."
        )
    p_out = curve.stream_at(x_out).pressure_ratio
    if p_out < _LITTLE_PRESSURE:
        left = figures(p_out, 2)
        yield f"leaves only P/P0 = {left}: a slightly slower reaction or tighter bed would use it up."


def _pieces(curve: Curve, x_in: float, x_out: float) -> Array:
    """The edges of the pieces in which an exact area is shown."""
    edges = curve.nodes(x_in, x_out)
    if len(edges) <= _MOST_PIECES + 1:
        return edges
    return np.asarray(edges[np.linspace(0, len(edges) - 1, _MOST_PIECES + 1).round().astype(int)])


def _sum_table(headers: list[str], places: list[str], heights: Array, weights: Array) -> NumberTable:
    rows = [
        [place, figures(height, 5), figures(weight, 5), figures(weight * height, 5)]
        for place, height, weight in zip(places, heights, weights, strict=True)
    ]
    if len(rows) > _MOST_LINES:
        rows[_MOST_LINES // 2 : -_MOST_LINES // 2] = [["...", "...", "...", "..."]]
    return NumberTable(headers, rows, ["Sum", "", "", figures(np.sum(weights * heights), 5)])


def _as_in_a_textbook(x: Array, weights: Array, heights: Array) -> tuple[Term, ...]:
    """A short rule with equal steps in its familiar form, such as h/3 (y0 + 4 y1 + y2); else nothing."""
    steps = np.diff(x)
    if len(x) > _MOST_WRITTEN_OUT or np.ptp(steps) > X_TOLERANCE:
        return ()
    for above, below in _RULE_FRACTIONS:
        counts = weights / (steps[0] * above / below)
        if np.allclose(counts, counts.round()) and round(counts[0]) == 1:
            width: Term = figures(steps[0])
            if above != 1:
                width = str(above), "x", width
            return Fraction(width, str(below)), Bracket(_weighted_sum(counts, heights))
    return ()


def _weighted_sum(counts: Array, heights: Array) -> tuple[Term, ...]:
    terms: list[Term] = []
    for count, height in zip(counts, heights, strict=True):
        if terms:
            terms.append("+")
        if round(count) > 1:
            terms += [f"{count:.0f}", "x"]
        terms.append(figures(height))
    return tuple(terms)
