"""The values that several methods give for one answer, and whether a student's number fits them."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from levtool.curves import Array
from levtool.homework.rounding import Rounded

# Methods this close to the best estimate bound what a reading off the graph could give.
GRAPH_READING = 0.10
LEAST_CONVERSION_TOLERANCE = 0.005
SLIP_SHARE = 0.25  # of the tolerance, within which a number matches a slip
SLIP_SHARE_IN_TOTAL = 0.05  # a total has the slips of every stage, all crowded around it


@dataclass(frozen=True)
class Span:
    """One solution, such as one steady state, as each method gives it."""

    values: tuple[float, ...]
    methods: tuple[int, ...]  # the place of each value's method among the valid ones
    remark: str = ""

    @classmethod
    def of(cls, values: Array) -> "list[Span]":
        """The span of a value for each method, less those that are NaN; none if all are."""
        known = np.flatnonzero(~np.isnan(values))
        if not len(known):
            return []
        return [cls(tuple(values[known].tolist()), tuple(known.tolist()))]

    @property
    def best(self) -> float:
        """The best estimate."""
        return self.values[0]

    def times(self, factor: float, remark: str = "") -> "Span":
        return Span(tuple(factor * value for value in self.values), self.methods, remark)

    def nearest(self, given: float, last_resorts: Container[int] = ()) -> tuple[float, int]:
        """The value nearest to `given`, and its method.

        A tie goes to the earlier one that is no last resort.
        """

        def rank(pair: tuple[float, int]) -> tuple[float, bool]:
            value, method = pair
            return round(relative_miss(value, given), 9), method in last_resorts

        return min(zip(self.values, self.methods, strict=True), key=rank)

    def only(self, methods: Container[int]) -> "Span | None":
        """What these methods give; None if none of them has this solution."""
        kept = [k for k, method in enumerate(self.methods) if method in methods]
        if not kept:
            return None
        return Span(tuple(self.values[k] for k in kept), tuple(self.methods[k] for k in kept), self.remark)


def relative_miss(value: float, given: float) -> float:
    return abs(value - given) / (abs(given) or 1)


def by_state(outlets: Sequence[Array]) -> list[Span]:
    """Each method's outlets, gathered around those of the first method that has any. Lowest first."""
    reference = next((each for each in outlets if len(each)), np.empty(0))
    values, methods = defaultdict(list), defaultdict(list)
    for method, found in enumerate(outlets):
        for x in found.tolist():
            state = _nearest(reference, x)
            if len(found) > len(reference) and x != _nearest(found, state):
                state = x  # a state that only some methods have stands by itself
            values[state].append(x)
            methods[state].append(method)
    return [Span(tuple(values[state]), tuple(methods[state])) for state in sorted(values)]


def _nearest(values: Array, x: float) -> float:
    return float(values[np.argmin(abs(values - x))])


@dataclass(frozen=True)
class Tolerance:
    share: float
    is_conversion: bool

    def around(self, value: float) -> float:
        """A share of a size. For a conversion, a share of X or of 1 - X, whichever is less.

        A hair is added, so that an answer on the very edge is not lost to rounding.
        """
        if self.is_conversion:
            return max(self.share * min(value, 1 - value), LEAST_CONVERSION_TOLERANCE) + 1e-12
        return self.share * abs(value) * (1 + 1e-9)

    def between(self, given: float, values: Sequence[float]) -> bool:
        """Whether `given` is within the tolerance of the span of `values`."""
        if not values:
            return False
        low, high = min(values), max(values)
        return low - self.around(low) <= given <= high + self.around(high)

    def accepts(self, number: Rounded, values: Sequence[float]) -> bool:
        """Whether the number is within the tolerance of the span of `values`, or is rounded from it."""
        if not values:
            return False
        return self.between(number.value, values) or number.could_be(min(values), max(values))

    def matches_slip(self, number: Rounded, span: Span, is_total: bool) -> bool:
        """Whether the number is what one method gives with a slip, but for its rounding.

        There are many slips, so at the full tolerance a number would often match one by chance.
        """
        slip_share = SLIP_SHARE_IN_TOTAL if is_total else SLIP_SHARE
        for value in set(span.values):  # many methods agree
            margin = slip_share * self.around(value)
            if self.is_conversion:
                margin = min(margin, self.share * value)  # or any tiny conversion would match any other
            if number.could_be(value - margin, value + margin):
                return True
        return False
