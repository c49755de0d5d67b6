"""A number with its unit, and the three parts of a rate's unit."""

from dataclasses import dataclass
from itertools import permutations

from levtool.errors import LevtoolError
from levtool.units.conventions import why_not_convertible
from levtool.units.numbers import exact, figures, plain, split_number
from levtool.units.registry import kelvin
from levtool.units.unit import Unit, parse_unit

_EXAMPLES = {
    "molar flow": "2 mol/s",
    "concentration": "0.5 mol/L",
    "volumetric flow": "10 L/min",
    "volume": "120 L",
    "mass": "20 kg",
    "time": "30 min",
    "length": "5 cm",
    "density": "800 kg/m3",
    "temperature": "350 K",
    "pressure": "2 atm",
    "energy per mole": "80 kJ/mol",
}


@dataclass(frozen=True)
class Quantity:
    """A number and its unit. A bare number has none, and takes the unit of its context."""

    value: float
    unit: Unit | None = None

    def to(self, unit: Unit | None) -> float:
        """The value in `unit`; unchanged when either unit is unknown."""
        if self.unit is None or unit is None:
            return self.value
        if self.unit.dimension != unit.dimension:
            raise LevtoolError(f"{self} is {described(self.unit)}, which cannot be converted to {unit}.")
        return self.value * self.unit.factor(unit)

    @property
    def si(self) -> float:
        """The value in mol, kg, m, s and K; unchanged when it has no unit."""
        if self.unit is None:
            return self.value
        if self.unit.kind == "temperature":
            return kelvin(self.value, str(self.unit))
        return self.value * self.unit.si

    def __mul__(self, other: "Quantity") -> "Quantity":
        if self.unit is None or other.unit is None:
            return Quantity(self.value * other.value)
        return Quantity(self.value * other.value, self.unit * other.unit)

    def __truediv__(self, other: "Quantity") -> "Quantity":
        if self.unit is None or other.unit is None:
            return Quantity(self.value / other.value)
        return Quantity(self.value / other.value, self.unit / other.unit)

    def tidy(self, above: tuple[str, ...], below: str) -> "Quantity":
        """The same quantity with one of its own terms above the line and one below, chosen by their kinds.

        >>> flow = parse_quantity("2 mol/L") * parse_quantity("3 m3/h")
        >>> print(flow.tidy(above=("amount",), below="time"))
        6000 mol/h
        """
        if self.unit is None:
            return self
        numerator = self.unit.part(*above)
        denominator = self.unit.part(below)
        if numerator is None or denominator is None:
            return self
        unit = numerator / denominator
        if unit.dimension != self.unit.dimension:
            return self
        return Quantity(self.to(unit), unit)

    def written(self) -> str:
        """Text that reads back as the same quantity."""
        return f"{exact(self.value)} {self.unit or ''}".strip()

    def __str__(self) -> str:
        return with_unit(self.value, self.unit, 6)


def with_unit(value: float, unit: Unit | str | None, count: int = 4) -> str:
    """A value to `count` significant figures, and any unit."""
    return f"{figures(value, count)} {unit or ''}".strip()


def described(unit: Unit) -> str:
    """`a volume`, for messages."""
    kind = unit.kind
    if kind is None:
        return f"in {unit}"
    if kind.startswith(("a", "e")):
        return f"an {kind}"
    return f"a {kind}"


def parse_quantity(given: "str | float | Quantity", *kinds: str, bare: bool = True) -> Quantity:
    """Read `2 mol/s`. Its unit must be of one of `kinds`, and may be left out if `bare`."""
    if isinstance(given, Quantity):
        quantity = given
    else:
        value, unit = split_number(given)
        if reason := why_not_convertible(plain(unit)):
            raise LevtoolError(reason)
        quantity = Quantity(value, parse_unit(unit) if unit else None)
    if not kinds:
        return quantity
    if quantity.unit is None and not bare:
        raise _wrong_kind(quantity, "has no unit", kinds[0])
    if quantity.unit is not None and quantity.unit.kind not in kinds:
        raise _wrong_kind(quantity, f"is {described(quantity.unit)}", kinds[0])
    return quantity


def _wrong_kind(quantity: Quantity, fault: str, kind: str) -> LevtoolError:
    article = "an" if kind[0] in "aeiou" else "a"
    return LevtoolError(f'{quantity} {fault}, but it must be {article} {kind}, such as "{_EXAMPLES[kind]}".')


def positive(given: "str | float | Quantity", *kinds: str, bare: bool = True) -> Quantity:
    """As `parse_quantity`, for what must be above zero."""
    quantity = parse_quantity(given, *kinds, bare=bare)
    if quantity.si <= 0:
        raise LevtoolError(f"{quantity} cannot be used: it must be above zero.")
    if not 1e-100 < quantity.si < 1e100:
        raise LevtoolError(f"{quantity} is too extreme to calculate with. Check its exponent.")
    return quantity


@dataclass(frozen=True)
class RateUnit:
    """Amount of A (moles or mass), per basis (reactor volume or catalyst mass), per time."""

    amount: Unit
    basis: Unit
    time: Unit

    @classmethod
    def of(cls, unit: Unit) -> "RateUnit | None":
        """Split a rate's unit into its parts; None if it is not a rate's."""
        amount = Unit(tuple((name, power) for name, power in unit.terms if power > 0))
        below = [Unit.single(name, -power) for name, power in unit.terms if power < 0]
        if amount.kind not in ("amount", "mass") or len(below) != 2:
            return None
        for basis, time in permutations(below):  # mol/L/s or mol/s/L
            if basis.kind in ("volume", "mass") and time.kind == "time":
                return cls(amount, basis, time)
        return None

    @classmethod
    def parse(cls, text: str) -> "RateUnit":
        found = cls.of(parse_unit(text))
        if found is None:
            raise LevtoolError(
                f'"{text}" is not the unit of a rate: an amount per volume (or catalyst mass) per time, '
                "such as mol/L/s or mol/kg/h."
            )
        return found

    @property
    def whole(self) -> Unit:
        return self.amount / self.basis / self.time

    def __str__(self) -> str:
        return str(self.whole)
