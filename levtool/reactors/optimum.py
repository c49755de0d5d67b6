"""The smallest arrangement that reaches a conversion.

For a given order of reactor kinds, the question is where to put the boundaries between them. A Levenspiel
curve can have several valleys and flat parts, on which a local search stalls. So:

1. On a grid of conversions, dynamic programming finds the best boundaries of all. The least size that reaches
   X with one more stage is the least, over every inlet, of (least size to that inlet + that stage to X).
2. The same search is repeated on ever finer grids around each boundary, to polish it.
3. When the kinds are free, each order of tanks and tubes goes through step 1, and the best few through step
   2.

All of it uses the exact area: a hand rule's error would look like a saving.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from levtool.curves import Array
from levtool.curves.curve import Curve
from levtool.reactors.models import MODELS

MAX_SEARCHED = 10  # stages, when their kinds are free
LEAST_SAVING = 0.001  # the share of the total that one more stage must save
_GRID_STEPS = 160
_ORDERS_POLISHED = 6  # for each number of stages
_POLISHING_ROUNDS = 12
_FINE_GRID = np.linspace(-1, 1, 13)
_TIE = 1e-11
_IDLE = 1e-6  # a stage that converts less than this does nothing

Kinds = tuple[str, ...]
Indices = np.typing.NDArray[np.intp]


@dataclass(frozen=True)
class Arrangement:
    kinds: Kinds
    outlets: tuple[float, ...]
    sizes: tuple[float, ...]

    @property
    def total(self) -> float:
        return sum(self.sizes)


@dataclass(frozen=True, eq=False)
class _BestRoutes:
    """The best way through some stages to each conversion on a grid.

    Attributes:
        totals: the least total size that reaches each conversion; infinite if none does.
        inlets: for each stage, and each of its outlets, the place on the grid of the best inlet.
    """

    totals: Array
    inlets: tuple[Indices, ...] = ()

    def with_stage(self, sizes: Array) -> "_BestRoutes":
        """The routes with one more stage, whose size from each inlet (rows) to each outlet is `sizes`.

        Where the curve is flat, a tank and a tube are the same size, and any boundary there is as good. A tie
        goes to the higher conversion, so that rounding does not pick the answer: the earlier stage takes all
        of the flat part, and a later stage that adds nothing is left idle, which is how it gets dropped.
        """
        sums = self.totals[:, None] + sizes
        least = sums.min(axis=0)
        as_good = sums <= least * (1 + _TIE)
        highest_as_good = len(self.totals) - 1 - np.argmax(as_good[::-1], axis=0)
        return _BestRoutes(least, (*self.inlets, highest_as_good))

    def places(self) -> list[int]:
        """The place on its grid of every boundary, along the best route to the last conversion."""
        places = [len(self.totals) - 1]
        for best_inlet in reversed(self.inlets):
            places.append(int(best_inlet[places[-1]]))
        return places[::-1]


class Search:
    """Arrangements from `x_in` to `x_out` on one curve."""

    def __init__(self, curve: Curve, x_in: float, x_out: float) -> None:
        self._curve, self._x_in, self._x_out = curve.exact(), x_in, x_out
        # A first tank may start below the curve, but no later boundary may lie there.
        self._x_first = max(x_in, curve.usable[0])
        self._grid = np.union1d([x_in], curve.grid(self._x_first, x_out, _GRID_STEPS + 1))
        self._grid_sizes: dict[str, Array] = {}
        at_the_inlet = _BestRoutes(np.where(self._grid == x_in, 0.0, np.inf))
        self._grid_routes: dict[Kinds, _BestRoutes] = {(): at_the_inlet}

    def best(self, kinds: Kinds) -> Arrangement | None:
        """The best boundaries for these kinds in this order; None if the curve does not allow them."""
        routes = self._on_the_grid(kinds)
        if not np.isfinite(routes.totals[-1]):
            return None
        boundaries = self._tidied(kinds, self._polished(kinds, self._grid[routes.places()]))
        return Arrangement(kinds, tuple(map(float, boundaries[1:])), self._sizes(kinds, boundaries))

    def ranked(self, most: int) -> list[Arrangement]:
        """The best arrangement of up to `most` tanks and tubes, then the others with no idle stage."""
        found = []
        for count in range(1, most + 1):
            promising = sorted(_orders(count), key=self._rough_total)[:_ORDERS_POLISHED]
            for kinds in promising:
                arrangement = self.best(kinds)
                if arrangement and not self._has_idle_stage(arrangement):
                    found.append(arrangement)
        least = min(map(_handicapped_total, found))
        tied = [each for each in found if _handicapped_total(each) <= least * (1 + 1e-8)]
        # Of equal totals take the fewest stages, and then the higher conversions, as `with_stage` does.
        winner = max(tied, key=lambda each: (-len(each.kinds), each.outlets))
        found.remove(winner)
        return [winner, *sorted(found, key=_handicapped_total)]

    def needs_every_stage(self, arrangement: Arrangement) -> bool:
        """Whether it has several stages, and leaving any one out would cost more than a stage must save."""
        kinds = arrangement.kinds
        if len(kinds) == 1:
            return False
        without_one = [self._rough_total(kinds[:k] + kinds[k + 1 :]) for k in range(len(kinds))]
        return arrangement.total < (1 - LEAST_SAVING) * min(without_one)

    def _has_idle_stage(self, arrangement: Arrangement) -> bool:
        widths = np.diff([self._x_in, *arrangement.outlets])
        return len(widths) > 1 and min(widths) <= _IDLE

    def _rough_total(self, kinds: Kinds) -> float:
        return float(self._on_the_grid(kinds).totals[-1])

    def _on_the_grid(self, kinds: Kinds) -> _BestRoutes:
        """Step 1. Orders that begin alike share the work on that beginning."""
        if kinds not in self._grid_routes:
            last = kinds[-1]
            if last not in self._grid_sizes:
                self._grid_sizes[last] = self._size_table(last, self._grid, self._grid)
            self._grid_routes[kinds] = self._on_the_grid(kinds[:-1]).with_stage(self._grid_sizes[last])
        return self._grid_routes[kinds]

    def _polished(self, kinds: Kinds, boundaries: Array) -> Array:
        """Step 2.

        Each inner boundary may first move by two grid steps, and then by a third as much each time.
        """
        reach = 2 * (self._x_out - self._x_first) / _GRID_STEPS
        for _ in range(_POLISHING_ROUNDS):
            inner = [self._around(x, reach) for x in boundaries[1:-1]]
            grids = [boundaries[:1], *inner, boundaries[-1:]]
            routes = _BestRoutes(np.zeros(1))
            for k, kind in enumerate(kinds):
                routes = routes.with_stage(self._size_table(kind, grids[k], grids[k + 1]))
            boundaries = np.array([grid[place] for grid, place in zip(grids, routes.places(), strict=True)])
            reach /= 3
        return boundaries

    def _around(self, x: float, reach: float) -> Array:
        return np.union1d(np.clip(x + reach * _FINE_GRID, self._x_first, self._x_out), [x])

    def _tidied(self, kinds: Kinds, boundaries: Array) -> Array:
        """Polishing stops a hair past the end of a flat part. A row that is as good is tidier."""
        landmarks = np.union1d(self._curve.break_points, [self._x_in, self._x_out])
        for k in range(1, len(boundaries) - 1):
            nearest = landmarks[np.argmin(abs(landmarks - boundaries[k]))]
            if abs(nearest - boundaries[k]) >= 1e-4:
                continue
            moved = np.where(abs(boundaries - boundaries[k]) < 1e-7, nearest, boundaries)
            if sum(self._sizes(kinds, moved)) <= sum(self._sizes(kinds, boundaries)) * (1 + 1e-9):
                boundaries = moved
        return boundaries

    def _size_table(self, kind: str, inlets: Array, outlets: Array) -> Array:
        """The model's sizes, where a stage may also be idle, with no size at all."""
        sizes = MODELS[kind].size_table(self._curve, inlets, outlets)
        return np.where(inlets[:, None] == outlets, 0.0, sizes)

    def _sizes(self, kinds: Sequence[str], boundaries: Array) -> tuple[float, ...]:
        return tuple(
            self._size_table(kind, boundaries[k : k + 1], boundaries[k + 1 : k + 2]).item()
            for k, kind in enumerate(kinds)
        )


def _handicapped_total(arrangement: Arrangement) -> float:
    """The total, made larger for each stage by what a stage must save."""
    return arrangement.total / (1 - LEAST_SAVING) ** len(arrangement.kinds)


def _orders(count: int) -> Iterator[Kinds]:
    """Every order of `count` tanks and tubes in which no two tubes meet, since those are one tube."""
    if count == 0:
        yield ()
        return
    for start in _orders(count - 1):
        yield (*start, "cstr")
        if start[-1:] != ("pfr",):
            yield (*start, "pfr")
