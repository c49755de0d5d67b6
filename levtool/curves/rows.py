"""A table's rows as a curve needs them: in order of conversion, one for each X, in plain floats."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.table import RATE, RateTable
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text, figures, listing

# Rows dive if in the last step the rate falls to this share, and its apparent order is this high and has
# grown this many times. No ordinary order does that, and neither does ordinary scatter.
DIVE_FALL, DIVE_ORDER, DIVE_GROWTH = 0.6, 2.5, 1.3
T = TypeVar("T")


def _towards(x: Array, x_equilibrium: float) -> Array:
    return -np.log(np.maximum(1 - x / x_equilibrium, 1e-300))


@dataclass(frozen=True)
class RateCoordinates:
    """The coordinates in which a rate is nearly straight: ln(-r_A) against u = -ln(1 - X/x_equilibrium).

    The x_equilibrium is where the rate reaches zero: X_e if the table shows it, else 1. A rate that is still
    positive at X = 1 has its x_equilibrium moved out to 2. A rate that starts from zero at `x_onset` is
    divided by (X - x_onset) first.

    Rows that dive towards an equilibrium without reaching it have a `bend`: their last X, and the X at which
    they would reach zero. That is the x_equilibrium up to the last row, and beyond it u goes on at the same
    slope.
    """

    x_equilibrium: float = 1.0
    x_onset: float | None = None
    bend: tuple[float, float] | None = None

    @property
    def focus(self) -> float:
        """The x_equilibrium of u among the rows."""
        return self.bend[1] if self.bend else self.x_equilibrium

    def u(self, x: Array) -> Array:
        if self.bend is None:
            return _towards(x, self.x_equilibrium)
        last, focus = self.bend
        beyond = (
            _towards(np.maximum(x - last, 0), self.x_equilibrium - last)
            * (self.x_equilibrium - last)
            / (focus - last)
        )
        return _towards(np.minimum(x, last), focus) + beyond

    def x(self, u: Array) -> Array:
        """The inverse of `u`, among the rows."""
        return -self.focus * np.expm1(-u)

    def growth(self, x: Array) -> Array | float:
        return 1.0 if self.x_onset is None else np.maximum(x - self.x_onset, 1e-300)


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows with a positive rate, and what is known of their errors."""

    x: Array
    rate: Array
    coordinates: RateCoordinates = RateCoordinates()
    ends_at_zero: bool = False  # the table has a row with no rate, at the coordinates's x_equilibrium
    count: Array | None = None  # measurements behind each row
    sd: Array | None = None  # relative error of each row's mean, its own part only
    shared: Array | None = None
    freedom: float = np.inf  # degrees of freedom behind `sd`
    scatter: str | None = None  # where `sd` comes from, in words
    rounding: Array | None = None  # half a unit in each row's last digit, relative; None for exact rows

    @property
    def exact(self) -> bool:
        """Whether the rows are a rate law's own values, or the user has said that they are as good."""
        return self.rounding is None

    @property
    def rounding_sd(self) -> Array:
        """A rounding error is spread evenly between -h and h, so its standard deviation is h/√3."""
        if self.rounding is None:
            return np.zeros_like(self.x)
        return np.asarray(self.rounding / np.sqrt(3))

    @property
    def scatter_is_known(self) -> bool:
        """A few replicates say less about the scatter than a fit through all the rows does."""
        return self.sd is not None and self.freedom >= 10

    def remembered(self, key: Hashable, work: Callable[[], T]) -> T:
        """The result of `work`, done once for all the curves on these rows, whatever their scale."""
        results: dict[Hashable, T] = self.__dict__.setdefault("_results", {})
        if key not in results:
            results[key] = work()
        return results[key]

    def __getstate__(self) -> dict[str, Any]:
        """Only the fields are pickled. What was worked out from them is worked out again."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def break_points(self) -> Array:
        """Every conversion in the table, those with a zero rate too."""
        start = [] if self.coordinates.x_onset is None else [self.coordinates.x_onset]
        return np.concatenate([start, self.x, [self.coordinates.x_equilibrium] if self.ends_at_zero else []])

    @cached_property
    def u(self) -> Array:
        return self.coordinates.u(self.x)

    @cached_property
    def log_rate(self) -> Array:
        return np.log(self.rate / self.coordinates.growth(self.x))


def rows_of(table: RateTable, x: Array, noise: float | None = None) -> tuple[Rows, list[str]]:
    """The table's rows at conversions `x`, with replicates averaged. Rows whose `x` is NaN are left out."""
    order = np.argsort(x, kind="stable")[: np.count_nonzero(~np.isnan(x))]
    rate = (table.values if table.quantity == RATE else 1 / table.values)[order]
    starts = np.flatnonzero(np.diff(x[order], prepend=-np.inf) > X_TOLERANCE)
    count = np.diff(starts, append=len(order)).astype(float)
    unique, mean = x[order][starts], np.add.reduceat(rate, starts) / count
    if len(unique) < 2:
        raise LevtoolError("the table has only one row to go on, but a curve needs at least two. Add rows.")
    kept = _positive_span(unique, mean)
    rows = Rows(unique[kept], mean[kept], _frame(unique, mean, kept), kept.stop < len(unique), count[kept])

    if noise != 0 and not table.exact:
        rows = replace(rows, rounding=np.maximum.reduceat(table.rounding()[order], starts)[kept])

    notes = []
    if repeated := [conversion_text(value) for value in unique[count > 1]]:
        notes.append(f"The rows at X = {listing(repeated)} are replicates: their mean rate is used.")
    relative = rate / np.repeat(np.where(mean > 0, mean, np.inf), count.astype(int))
    if noise is not None:
        said = f"{figures(100 * noise, 3)}% scatter in each measurement"
        rows = replace(rows, sd=noise / np.sqrt(count[kept]), scatter=said) if noise else rows
    elif table.sd is not None:
        own, shared = _stated_errors(table, order, relative)
        rows = replace(
            rows,
            sd=(np.sqrt(np.add.reduceat(own**2, starts)) / count)[kept],
            shared=None if shared is None else (np.add.reduceat(shared, starts) / count[:, None])[kept],
            scatter="the table's standard deviations",
        )
    elif freedom := float(np.sum(count[kept] - 1)):
        pooled = np.sqrt(np.add.reduceat((relative - 1) ** 2, starts)[kept].sum() / freedom)
        if pooled > X_TOLERANCE:
            said = f"{figures(100 * pooled, 2)}% scatter among the replicates"
            rows = replace(rows, sd=pooled / np.sqrt(count[kept]), freedom=freedom, scatter=said)
    return rows, notes


def _stated_errors(
    table: RateTable, order: "np.typing.NDArray[np.intp]", relative: Array
) -> tuple[Array, Array | None]:
    """Each measurement's own relative error, and the shared ones. A blank takes the median of the rest."""
    assert table.sd is not None
    sd = (table.sd / np.where(table.values > 0, table.values, np.inf))[order]
    sd = np.where(np.isnan(sd), np.nanmedian(sd), sd)
    if table.shared is None:
        return sd * relative, None
    shared = np.nan_to_num(table.shared[order])
    return np.sqrt(np.maximum(sd**2 - np.sum(shared**2, axis=1), 0)) * relative, shared


def _positive_span(x: Array, rate: Array) -> slice:
    live = np.flatnonzero(rate > 0)
    if not len(live):
        raise LevtoolError(
            "every rate in the table is zero, so no reactor can be sized. Check the rate column."
        )
    kept = slice(int(live[0]), int(live[-1]) + 1)
    if len(dead := x[kept][rate[kept] <= 0]):
        raise LevtoolError(
            f"the rate is zero at X = {conversion_text(dead[0])} but positive on both sides, and no reactor "
            "gets past a zero rate. Correct or remove that row."
        )
    return kept


def _frame(x: Array, rate: Array, kept: slice) -> RateCoordinates:
    x_onset = float(x[kept.start - 1]) if kept.start else None
    if kept.stop == len(x):
        x_equilibrium = 2.0 if x[-1] > 1 - X_TOLERANCE else 1.0
        return RateCoordinates(x_equilibrium, x_onset, _bend(x[kept][-3:], rate[kept][-3:], x_equilibrium))
    if x[kept.stop] <= X_TOLERANCE:
        raise LevtoolError("the rate is already zero at the feed's concentration. Check --ca0.")
    return RateCoordinates(float(x[kept.stop]), x_onset)


def _bend(x: Array, rate: Array, x_equilibrium: float) -> tuple[float, float] | None:
    """If these last three rows dive: the last X, and where they would reach a zero rate."""
    if len(x) < 3 or rate[2] > DIVE_FALL * min(rate[:2]):
        return None
    before, last = -np.diff(np.log(rate)) / np.diff(_towards(x, x_equilibrium))
    if last < max(DIVE_ORDER, DIVE_GROWTH * before):
        return None
    return float(x[2]), float(min(x[2] + gap_to_zero(x, rate), x_equilibrium))


def gap_to_zero(x: Array, rate: Array) -> float:
    """How far beyond the last of three rows their rate, which is lowest there, would reach zero."""
    # The chords that end at the last row change their slope; carry that change on to the zero.
    long, short = (rate[:2] - rate[2]) / (x[2] - x[:2])
    gap = rate[2] / short
    change = np.clip(np.log(short / long) * (x[2] + gap - x[1]) / (x[1] - x[0]), -1, 1)
    return float(max(gap / np.exp(change), X_TOLERANCE))
