"""The rate table that files, lab runs and rate laws all become."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from levtool.curves import Array
from levtool.curves.digits import Digits
from levtool.curves.feed import Feed, differ, epsilons_differ
from levtool.errors import LevtoolError
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit, unit_text

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 200_000
RATE, LEVENSPIEL = "-rA", "FA0/-rA"
# What a rate may depend on besides C_A.
PRODUCTS, OTHER_REACTANTS = "the products", "the other reactants"


class Tabular:
    """A result that is a table at heart: it becomes a DataFrame, and shows as one in a notebook."""

    notes: tuple[str, ...]

    if TYPE_CHECKING:

        @property
        def inputs(self) -> tuple[str, ...]:
            """The files that it was made from, which no output may replace."""

    def columns(self) -> dict[str, Any]:
        raise NotImplementedError

    def caption(self) -> str:
        return ""

    def to_frame(self) -> "pd.DataFrame":
        """The result as a DataFrame, with units in the column names."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def __repr__(self) -> str:
        table = self.to_frame().to_string(index=False, max_rows=40)
        return "\n".join(filter(None, [table, self.caption(), *(f"Note: {note}" for note in self.notes)]))

    def _repr_html_(self) -> str:
        from html import escape

        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        table = self.to_frame().to_html(index=False, max_rows=40)
        return f"{table}<p>{escape(self.caption())}</p><ul>{notes}</ul>"


def titled(name: str, unit: object) -> str:
    """A column's title: `V (L)`, or `V` when there is no unit."""
    return f"{name} ({unit})" if unit else name


@dataclass(frozen=True)
class Origin:
    """Where a table was found, and what became of the cells around it."""

    name: str = "the table"
    sheet: str | None = None
    range: str | None = None
    columns: tuple[tuple[str, str, str], ...] = ()  # place, header, what it became
    skipped: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RateTable(Tabular):
    """Rates against conversion or concentration. Rows stay as they were given, replicates included.

    Attributes:
        x: conversions, or None for a table in concentration alone.
        ca: concentrations of A, or None.
        values: -r_A, or F_A0/(-r_A) when `quantity` is "FA0/-rA".
        unit: the unit of `values`, or None.
        also_depends_on: what the rate is known to depend on besides C_A, such as "the products", or None.
            Such a table serves its own feed only.
        basis: the species that X and the rate are of, if the rows come from a rate law.
        temperature: in K, of the feed for which a rate law gave the rows, or None.
        adiabatic: whether the temperature follows X from there. Otherwise it is the same in every row.
        follows_law: whether the rows were chosen so that the curve through them is the rate law itself.
        from_fit: whether that law was fitted to laboratory runs, and so is unsure itself.
        notes: what was assumed in reading it.
    """

    values: Array
    x: Array | None = None
    ca: Array | None = None
    value_unit: RateUnit | Unit | None = None  # a plain Unit (volume or mass) goes with F_A0/(-r_A)
    ca_unit: Unit | None = None
    quantity: str = RATE
    sd: Array | None = None  # one standard deviation of each value; NaN where it is not known
    shared: Array | None = None  # rows x patterns: relative errors that the rows have in common
    digits: Digits | None = None  # of the values as they were typed, if that says more than the values do
    inverted: bool = False  # the file held 1/(-r_A), so it is the reciprocals that were rounded
    feed: Feed = field(default_factory=Feed)
    reaction: str | None = None  # set when the rows come from a rate law
    rigid: bool = False  # a gas at constant volume
    also_depends_on: str | None = None
    basis: str | None = None
    temperature: float | None = None
    adiabatic: bool = False
    follows_law: bool = False
    from_fit: bool = False
    origin: Origin = field(default_factory=Origin)
    notes: tuple[str, ...] = ()
    inputs: tuple[str, ...] = ()

    @property
    def unit(self) -> str | None:
        return unit_text(self.value_unit)

    @property
    def rate_unit(self) -> RateUnit | None:
        """The unit of the rates, if the values are rates and have one."""
        return self.value_unit if isinstance(self.value_unit, RateUnit) else None

    @property
    def size_unit(self) -> Unit | None:
        """The volume, or mass of catalyst, that the rate is per. It is the unit of a flow reactor's size."""
        return self.value_unit.basis if isinstance(self.value_unit, RateUnit) else self.value_unit

    @property
    def exact(self) -> bool:
        """Whether the rows were worked out from a rate law, and so have neither rounding nor scatter."""
        return self.reaction is not None

    def rounding(self) -> Array:
        """How far rounding may have moved each value, as a share of it: half a unit in its last digit."""
        if self.exact:
            return np.zeros_like(self.values)
        printed = self.values
        if self.inverted:
            printed = np.divide(1, self.values, out=np.zeros_like(self.values), where=self.values > 0)
        digits = Digits.of_values(printed)
        if digits is None:
            return np.zeros_like(printed)
        half_steps = digits.finest(self.digits).steps(printed) / 2
        return np.divide(half_steps, printed, out=np.zeros_like(printed), where=printed > 0)

    def with_feed(self, given: Feed) -> "RateTable":
        """This table, with the `given` values recorded over those of its own feed."""
        feed = given.over(self.feed)
        if self.also_depends_on:
            self.require_own_feed(feed.completed())
        table = self.at_feed(feed.completed()) if given.stated() else self
        return replace(table, feed=feed)

    def at_feed(self, feed: Feed) -> "RateTable":
        """The rates at this C_A0 and ε. Only a rate law can work them out again."""
        return self

    def require_own_feed(self, feed: Feed) -> None:
        """Refuse another C_A0 or ε, if the rate depends on more than C_A."""
        if not self.also_depends_on:
            return
        own = self.feed.completed()
        why = f"{self.origin.name}: the rate depends on {self.also_depends_on} as well as on C_A"
        if own.ca0 is None and self.x is None:
            raise LevtoolError(
                f"{why}, and the rows are not of one known feed, so they hold for no C_A0. "
                "Make the table from the runs at the plant's C_A0 alone."
            )
        remedy = (
            "tabulate the law for the new feed" if self.exact else "make a table from runs on the new feed"
        )
        if differ(feed.ca0, own.ca0):
            raise LevtoolError(
                f"{why}, so the table holds only for its own feed, C_A0 = {own.ca0}, and not for {feed.ca0}. "
                f"Keep that C_A0 and give only the flow, or {remedy}."
            )
        if own.epsilon is not None and epsilons_differ(feed.epsilon, own.epsilon):
            raise LevtoolError(
                f"{why}, so the table holds only for its own feed, with epsilon = {own.epsilon:g}, and not "
                f"for {feed.epsilon or 0:g}. Keep that epsilon, or {remedy}."
            )

    def columns(self) -> dict[str, Any]:
        # No title starts with "-", which a spreadsheet would take for a formula.
        value = "rate -rA" if self.quantity == RATE else self.quantity
        columns = {
            "X": self.x,
            titled("CA", self.ca_unit): self.ca,
            titled(value, self.unit): self.values,
            titled("sd", self.unit): self.sd,
        }
        if self.shared is not None:
            columns |= {f"shared error {k}": pattern for k, pattern in enumerate(self.shared.T, 1)}
        return {title: values for title, values in columns.items() if values is not None}

    def caption(self) -> str:
        if self.also_depends_on:
            limit = f"this feed only: the rate also depends on {self.also_depends_on}"
            return f"{self.feed} ({limit})".lstrip()
        return str(self.feed)


def conversion_of(ca: Array, ca0: float | Array, epsilon: float) -> Array:
    """X from C_A = C_A0 (1 - X) / (1 + εX)."""
    return np.asarray((ca0 - ca) / (ca0 + epsilon * ca))


def concentration_of(x: Array | float, ca0: float | Array, epsilon: float) -> Array:
    """C_A = C_A0 (1 - X) / (1 + εX)."""
    return np.asarray(ca0 * (1 - x) / (1 + epsilon * x))
