"""The values that several methods give for one answer, and whether a student's number fits them."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from levtool.curves import Array

# Methods this close to the best estimate bound what a reading off the graph could give.
GRAPH_READING = 0.10
LEAST_CONVERSION_TOLERANCE = 0.005


@dataclass(frozen=True)
class Span:
    """One solution, such as one steady state, as each method gives it.

    The first value is the best estimate.
    """

    values: tuple[float, ...]
    methods: tuple[int, ...]  # the place of each value's method among the valid ones
    remark: str = ""

    @classmethod
    def of(cls, values: Array, remark: str = "") -> "list[Span]":
        """The span of a value for each method, less those that are NaN; none if all are."""
        known = np.flatnonzero(~np.isnan(values))
        return [cls(tuple(values[known].tolist()), tuple(known.tolist()), remark)] if len(known) else []

    def nearest(self, given: float, last_resorts: Container[int] = ()) -> tuple[float, int]:
        """The value nearest to `given`, and its method.

        A tie goes to the earlier one that is no last resort.
        """

        def distance(pair: tuple[float, int]) -> tuple[float, bool]:
            return round(abs(pair[0] - given) / (abs(given) or 1), 9), pair[1] in last_resorts

        return min(zip(self.values, self.methods, strict=True), key=distance)

    def only(self, methods: Sequence[bool]) -> "Span | None":
        kept = [k for k, method in enumerate(self.methods) if methods[method]]
        return (
            Span(tuple(self.values[k] for k in kept), tuple(self.methods[k] for k in kept), self.remark)
            if kept
            else None
        )


def by_state(outlets: Sequence[Array]) -> list[Span]:
    """Each method's solutions, gathered around those of the first method that has any. Lowest first."""
    centres = next((each for each in outlets if len(each)), np.empty(0))
    groups: dict[float, list[tuple[float, int]]] = {}
    for method, found in enumerate(outlets):
        for x in found.tolist():
            centre = float(centres[np.argmin(abs(centres - x))])
            # A state that only some methods have stands by itself.
            own = len(found) > len(centres) and x != found[np.argmin(abs(found - centre))]
            groups.setdefault(x if own else centre, []).append((x, method))
    ordered = (groups[centre] for centre in sorted(groups))
    return [Span(tuple(x for x, _ in group), tuple(method for _, method in group)) for group in ordered]


@dataclass(frozen=True)
class Tolerance:
    share: float
    conversion: bool

    def around(self, value: float) -> float:
        if self.conversion:
            return max(self.share * min(value, 1 - value), LEAST_CONVERSION_TOLERANCE) + 1e-12
        return self.share * abs(value) * (1 + 1e-9)

    def between(self, given: float, values: Sequence[float]) -> bool:
        """Whether `given` is within the tolerance of the span of `values`."""
        return bool(values) and min(values) - self.around(min(values)) <= given <= max(values) + self.around(
            max(values)
        )

    def accepts(self, given: float, span: Span, best: float) -> bool:
        """Whether `given` fits one of the span's values, or lies among those close to the `best` estimate."""
        if any(abs(given - value) <= self.around(value) for value in span.values):
            return True
        return self.between(
            given, [value for value in span.values if abs(value - best) <= GRAPH_READING * best]
        )
