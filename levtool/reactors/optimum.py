"""The smallest arrangement that reaches a conversion.

A Levenspiel curve can have several valleys and flat parts, on which a local search stalls. Dynamic
programming on a grid finds the global optimum, and the same search on ever finer grids around each
boundary polishes it. All of it uses the exact area: a hand rule's error would look like a saving.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.reactors.kinds import KINDS

MAX_SEARCHED = 10
LEAST_SAVING = 0.001
_TIE = 1e-11
_POLISHED = 6  # sequences polished for each number of stages
_ZOOM = np.linspace(-1, 1, 13)


@dataclass(frozen=True)
class Arrangement:
    kinds: tuple[str, ...]
    outlets: tuple[float, ...]
    sizes: tuple[float, ...]

    @property
    def total(self) -> float:
        return sum(self.sizes)


class Search:
    """Arrangements from X = a to X = b on one curve."""

    def __init__(self, curve: Curve, a: float, b: float) -> None:
        self._curve, self._a, self._b = curve.exact(), a, b
        self._low = max(a, curve.usable[0])
        self._grid = np.union1d([a], curve.grid(self._low, b, 161))
        self._tables: dict[str, Array] = {}
        self._passes: dict[tuple[str, ...], tuple[Array, list[Array]]] = {}

    def best(self, kinds: tuple[str, ...]) -> Arrangement | None:
        """The best boundaries for these kinds in this order; None if the curve does not allow them."""
        totals, links = self._coarse(kinds)
        if not np.isfinite(totals[-1]):
            return None
        index = _trace(links, len(self._grid) - 1)
        x = self._grid[index]
        reach = np.full_like(x, 2 * (self._b - self._low) / 160)
        reach[[0, -1]] = 0
        for _ in range(12):
            x = self._path(kinds, [self._near(*pair) for pair in zip(x, reach, strict=True)])
            reach /= 3
        # The polish stops a hair past the end of a flat part; a row or a neighbour that is as good is tidier.
        marks = np.union1d(self._curve.rows.break_points, [self._a, self._b])
        for k in range(1, len(x) - 1):
            tidy = np.where(abs(x - x[k]) < 1e-7, marks[np.argmin(abs(marks - x[k]))], x)
            close = abs(tidy[k] - x[k]) < 1e-4
            if close and sum(self._sizes(kinds, tidy)) <= sum(self._sizes(kinds, x)) * (1 + 1e-9):
                x = tidy
        return Arrangement(kinds, tuple(map(float, x[1:])), self._sizes(kinds, x))

    def ranked(self, most: int) -> list[Arrangement]:
        """The best arrangement of up to `most` stages, then the others with no idle stage."""
        found: list[Arrangement] = []
        for count in range(1, most + 1):
            sequences = sorted(_sequences(count), key=lambda kinds: self._coarse(kinds)[0][-1])
            found += filter(None, map(self.best, sequences[:_POLISHED]))
        found = [
            each for each in found if min(np.diff([self._a, *each.outlets])) > 1e-6 or len(each.kinds) == 1
        ]

        def merit(each: Arrangement) -> float:
            return each.total / (1 - LEAST_SAVING) ** len(each.kinds)

        least = min(map(merit, found))
        tied = [each for each in found if merit(each) <= least * (1 + 1e-8)]
        winner = max(tied, key=lambda each: (-len(each.kinds), each.outlets))
        return [winner, *sorted((each for each in found if each is not winner), key=merit)]

    def needs_every_stage(self, found: Arrangement) -> bool:
        """Whether it has several stages, and leaving any one out would cost more than a stage must save."""
        kinds = found.kinds
        shorter = (self._coarse(kinds[:k] + kinds[k + 1 :])[0][-1] for k in range(len(kinds)))
        return len(kinds) > 1 and found.total < (1 - LEAST_SAVING) * min(shorter)

    def _near(self, x: float, reach: float) -> Array:
        if not reach:
            return np.array([x])
        return np.union1d(np.clip(x + reach * _ZOOM, self._low, self._b), [x])

    def _costs(self, kind: str, inlets: Array, outlets: Array) -> Array:
        """The size from each inlet (rows) to each outlet (columns); infinite where that cannot be built."""
        a, b = inlets[:, None], outlets[None, :]
        inside = np.maximum(b, self._low)
        if KINDS[kind].mixed:
            size, allowed = KINDS[kind].size(self._curve, a, inside), b >= self._low
        else:
            size = self._curve.exact_area(self._low, inside) - self._curve.exact_area(
                self._low, np.maximum(a, self._low)
            )
            allowed = a >= self._low - X_TOLERANCE / 2
        return np.where(a == b, 0.0, np.where(allowed & (b > a), size, np.inf))

    def _coarse(self, kinds: tuple[str, ...]) -> tuple[Array, list[Array]]:
        if not kinds:
            return np.where(self._grid == self._a, 0.0, np.inf), []
        if kinds not in self._passes:
            if kinds[-1] not in self._tables:
                self._tables[kinds[-1]] = self._costs(kinds[-1], self._grid, self._grid)
            before, links = self._coarse(kinds[:-1])
            totals, link = _step(before, self._tables[kinds[-1]])
            self._passes[kinds] = totals, [*links, link]
        return self._passes[kinds]

    def _path(self, kinds: Sequence[str], grids: Sequence[Array]) -> Array:
        totals, links = np.zeros(1), []
        for kind, inlets, outlets in zip(kinds, grids, grids[1:], strict=False):
            totals, link = _step(totals, self._costs(kind, inlets, outlets))
            links.append(link)
        return np.array([grid[k] for grid, k in zip(grids, _trace(links, 0), strict=True)])

    def _sizes(self, kinds: Sequence[str], x: Array) -> tuple[float, ...]:
        return tuple(self._costs(kind, x[k : k + 1], x[k + 1 : k + 2]).item() for k, kind in enumerate(kinds))


def _step(totals: Array, costs: Array) -> tuple[Array, Array]:
    """The least total at each outlet, and the inlet that gives it: on a tie, the highest."""
    sums = totals[:, None] + costs
    least = sums.min(axis=0)
    return least, len(totals) - 1 - np.argmax((sums <= least * (1 + _TIE))[::-1], axis=0)


def _trace(links: Sequence[Array], last: int) -> list[int]:
    index = [last]
    for link in reversed(links):
        index.append(int(link[index[-1]]))
    return index[::-1]


def _sequences(count: int) -> Iterator[tuple[str, ...]]:
    """Every order of tanks and tubes in which no two tubes meet, since those are one tube."""
    for start in _sequences(count - 1) if count else ():
        yield (*start, "cstr")
        if start[-1:] != ("pfr",):
            yield (*start, "pfr")
    if not count:
        yield ()
