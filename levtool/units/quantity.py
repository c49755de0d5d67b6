"""A number with its unit, and the three parts of a rate's unit."""

from dataclasses import dataclass

from levtool.errors import LevtoolError
from levtool.units.numbers import exact, figures, split_number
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
        if self.unit and self.unit.kind == "temperature":
            return kelvin(self.value, str(self.unit))
        return self.value * (self.unit.si if self.unit else 1)

    def __mul__(self, other: "Quantity") -> "Quantity":
        return Quantity(self.value * other.value, self.unit and other.unit and self.unit * other.unit)

    def __truediv__(self, other: "Quantity") -> "Quantity":
        return Quantity(self.value / other.value, self.unit and other.unit and self.unit / other.unit)

    def tidy(self, above: tuple[str, ...], below: str) -> "Quantity":
        """The same quantity with one of its own terms above the line and one below."""
        top, bottom = self.unit and self.unit.part(*above), self.unit and self.unit.part(below)
        if self.unit and top and bottom and (top / bottom).dimension == self.unit.dimension:
            return Quantity(self.to(top / bottom), top / bottom)
        return self

    def written(self) -> str:
        """Text that reads back as the same quantity."""
        return f"{exact(self.value)} {self.unit or ''}".strip()

    def __str__(self) -> str:
        return with_unit(self.value, self.unit, 6)


def with_unit(value: float, unit: Unit | str | None, count: int = 4) -> str:
    return f"{figures(value, count)} {unit or ''}".strip()


def described(unit: Unit) -> str:
    """`a volume`, for messages."""
    kind = unit.kind
    return f"in {unit}" if kind is None else f"{'an' if kind[0] in 'ae' else 'a'} {kind}"


def parse_quantity(given: "str | float | Quantity", *kinds: str, bare: bool = True) -> Quantity:
    """Read `2 mol/s`. Its unit must be of one of `kinds`, and may be left out if `bare`."""
    if not isinstance(given, Quantity):
        value, rest = split_number(given)
        given = Quantity(value, parse_unit(rest) if rest else None)
    if kinds and (given.unit.kind not in kinds if given.unit else not bare):
        fault = f"is {described(given.unit)}" if given.unit else "has no unit"
        raise LevtoolError(f'{given} {fault}, but it must be a {kinds[0]}, such as "{_EXAMPLES[kinds[0]]}".')
    return given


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
        above = Unit(tuple(term for term in unit.terms if term[1] > 0))
        below = [Unit(((name, -power),)) for name, power in unit.terms if power < 0]
        if above.kind in ("amount", "mass") and len(below) == 2:
            for basis, time in (below, below[::-1]):
                if basis.kind in ("volume", "mass") and time.kind == "time":
                    return cls(above, basis, time)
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
