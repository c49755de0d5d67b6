"""A table's rows as a curve needs them: in order of conversion, one for each X, in plain floats."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.coordinates import RateCoordinates, dive_of
from levtool.curves.table import RATE, RateTable
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text, figures, listing

T = TypeVar("T")
Indices = np.typing.NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows with a positive rate, and what is known of their errors. Every error is relative.

    Attributes:
        ends_at_zero: whether the table also has a row with no rate, at the coordinates' `x_equilibrium`.
        count: how many measurements are behind each row.
        sd: the standard deviation of each row's mean, without the part that it shares with others.
        shared: rows x patterns: errors that the rows have in common.
        freedom: the degrees of freedom behind `sd`.
        scatter: where `sd` comes from, in words.
        rounding: half a unit in each row's last digit; None for exact rows.
        follows_law: whether they were chosen so that the default curve through them is a rate law.
    """

    x: Array
    rate: Array
    coordinates: RateCoordinates = field(default_factory=RateCoordinates)
    ends_at_zero: bool = False
    count: Array | None = None
    sd: Array | None = None
    shared: Array | None = None
    freedom: float = np.inf
    scatter: str | None = None
    rounding: Array | None = None
    follows_law: bool = False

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
        points = self.x
        if self.coordinates.x_onset is not None:
            points = np.append(self.coordinates.x_onset, points)
        if self.ends_at_zero:
            points = np.append(points, self.coordinates.x_equilibrium)
        return points

    @cached_property
    def u(self) -> Array:
        return self.coordinates.u(self.x)

    @cached_property
    def log_rate(self) -> Array:
        return np.log(self.rate / self.coordinates.autocatalytic_factor(self.x))


@dataclass(frozen=True, eq=False)
class _Replicates:
    """A table's measurements in order of conversion, grouped by it.

    Attributes:
        order: the table's rows that have a conversion, sorted by it.
        starts: where each group starts among those.
    """

    order: Indices
    starts: Indices

    @classmethod
    def of(cls, x: Array) -> "_Replicates":
        order = np.argsort(x, kind="stable")[: np.count_nonzero(~np.isnan(x))]  # NaN sorts last
        return cls(order, np.flatnonzero(np.diff(x[order], prepend=-np.inf) > X_TOLERANCE))

    @property
    def count(self) -> Array:
        return np.diff(self.starts, append=len(self.order)).astype(float)

    def sums(self, sorted_values: Array) -> Array:
        return np.add.reduceat(sorted_values, self.starts)


def rows_of(table: RateTable, x: Array, noise: float | None = None) -> tuple[Rows, list[str]]:
    """The table's rows at conversions `x`, with replicates averaged, and notes on that.

    Rows whose `x` is NaN are left out. `noise` is the stated relative scatter of one measurement; 0 says that
    the rows are exact.
    """
    groups = _Replicates.of(x)
    if len(groups.starts) < 2:
        raise LevtoolError("the table has only one row to go on, but a curve needs at least two. Add rows.")
    measured = (table.values if table.quantity == RATE else 1 / table.values)[groups.order]
    x, count = x[groups.order][groups.starts], groups.count
    rate = groups.sums(measured) / count
    kept = _positive_span(x, rate)
    rows = Rows(x[kept], rate[kept], _coordinates(x, rate, kept), kept.stop < len(x), count[kept])
    if table.follows_law and not noise:
        rows = replace(rows, follows_law=True)
    if noise != 0 and not table.exact:
        rows = replace(
            rows, rounding=np.maximum.reduceat(table.rounding()[groups.order], groups.starts)[kept]
        )

    over_mean = measured / np.repeat(np.where(rate > 0, rate, np.inf), count.astype(int))
    if noise:
        source = f"{figures(100 * noise, 3)}% scatter in each measurement"
        rows = replace(rows, sd=noise / np.sqrt(count[kept]), scatter=source)
    elif noise is None and table.sd is not None:
        rows = _with_stated_errors(rows, table, groups, over_mean, kept)
    elif noise is None:
        rows = _with_pooled_scatter(rows, groups, over_mean, kept)

    repeated = [conversion_text(value) for value in x[count > 1]]
    if repeated:
        return rows, [f"The rows at X = {listing(repeated)} are replicates: their mean rate is used."]
    return rows, []


def _with_stated_errors(
    rows: Rows, table: RateTable, groups: _Replicates, over_mean: Array, kept: slice
) -> Rows:
    """The errors of the rows' means, from the table's standard deviations. A blank takes the median one."""
    assert table.sd is not None
    sd = (table.sd / np.where(table.values > 0, table.values, np.inf))[groups.order]
    own_variance = np.where(np.isnan(sd), np.nanmedian(sd), sd) ** 2
    if table.shared is not None:
        shared = np.nan_to_num(table.shared[groups.order])
        own_variance = np.maximum(own_variance - np.sum(shared**2, axis=1), 0)
        rows = replace(rows, shared=(groups.sums(shared) / groups.count[:, None])[kept])
    of_mean = np.sqrt(groups.sums(own_variance * over_mean**2)) / groups.count
    return replace(rows, sd=of_mean[kept], scatter="the table's standard deviations")


def _with_pooled_scatter(rows: Rows, groups: _Replicates, over_mean: Array, kept: slice) -> Rows:
    """The errors of the rows' means, from how their replicates differ: s² = Σ(r/mean - 1)²/Σ(count - 1)."""
    count = groups.count[kept]
    freedom = float(np.sum(count - 1))
    if freedom == 0:
        return rows
    pooled = np.sqrt(groups.sums((over_mean - 1) ** 2)[kept].sum() / freedom)
    if pooled <= X_TOLERANCE:  # copies of a row, and not measurements
        return rows
    source = f"{figures(100 * pooled, 2)}% scatter among the replicates"
    return replace(rows, sd=pooled / np.sqrt(count), freedom=freedom, scatter=source)


def _positive_span(x: Array, rate: Array) -> slice:
    """The rows from the first with a rate to the last."""
    positive = np.flatnonzero(rate > 0)
    if not len(positive):
        raise LevtoolError(
            "every rate in the table is zero, so no reactor can be sized. Check the rate column."
        )
    kept = slice(int(positive[0]), int(positive[-1]) + 1)
    stalled = x[kept][rate[kept] <= 0]
    if len(stalled):
        raise LevtoolError(
            f"the rate is zero at X = {conversion_text(stalled[0])} but positive on both sides, and no "
            "reactor gets past a zero rate. Correct or remove that row."
        )
    return kept


def _coordinates(x: Array, rate: Array, kept: slice) -> RateCoordinates:
    """A zero rate before the `kept` rows is the onset, and one after them is the equilibrium."""
    x_onset = float(x[kept.start - 1]) if kept.start else None
    if kept.stop < len(x):
        if x[kept.stop] <= X_TOLERANCE:
            raise LevtoolError("the rate is already zero at the feed's concentration. Check `ca0`.")
        return RateCoordinates(float(x[kept.stop]), x_onset)
    x_equilibrium = 2.0 if x[-1] > 1 - X_TOLERANCE else 1.0
    return RateCoordinates(x_equilibrium, x_onset, dive_of(x[kept], rate[kept], x_equilibrium))
