"""The parts of a worked solution. A reactor model sets out its own in these, and a writer typesets them."""

from collections.abc import Sequence
from dataclasses import dataclass

from levtool.units.numbers import figures


@dataclass(frozen=True)
class Fraction:
    above: "Term"
    below: "Term"


@dataclass(frozen=True)
class Bracket:
    inside: "Term"


@dataclass(frozen=True)
class Integral:
    """Over X."""

    low: str
    high: str
    body: "Term"


@dataclass(frozen=True)
class UnitName:
    """A unit after its number. None is no unit."""

    name: str | None


# A string is one operator ("=", "+", "-", or "x" for times), one number, or one symbol such as "F_A0".
# A tuple is its terms side by side.
Term = str | Fraction | Bracket | Integral | UnitName | tuple["Term", ...]


@dataclass(frozen=True)
class NumberTable:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    total: Sequence[str]


# A tuple of terms is an equation on a line of its own, and a string is a sentence.
Line = str | tuple[Term, ...] | NumberTable


@dataclass(frozen=True)
class Notation:
    """How a problem writes its quantities.

    Attributes:
        symbol: of a size: V, W or t.
        height: the curve's height, such as F_A0/(-r_A). `height_text` is the same on one line.
        unit: of a size.
        fa0: F_A0 with its unit, where the height is that over a rate in `rate_unit`; else None.
        inlet: the symbol of the conversion that the reactor starts from.
        factors: what multiplies the design equation, such as a branch's share of the feed.
        factor: the product of those.
    """

    symbol: str
    height: Term
    height_text: str
    unit: str | None
    fa0: str | None = None
    rate_unit: str | None = None
    inlet: str = "X_in"
    factors: tuple[Term, ...] = ()
    factor: float = 1.0

    def times_factor(self) -> tuple[Term, ...]:
        """The factor as a number, to go in front of a product; nothing if it is 1."""
        if self.factor == 1:
            return ()
        return figures(self.factor), "x"

    def result(self, size: float) -> tuple[Term, ...]:
        """The end of an equation: "= 120 L"."""
        return "=", figures(size), UnitName(self.unit)
