"""From what is typed for an option to its value."""

from collections.abc import Iterable

from levtool.errors import LevtoolError
from levtool.units.numbers import fraction
from levtool.units.quantity import Quantity, parse_quantity, positive
from levtool.units.unit import Unit, parse_unit


def conversion(given: str | float) -> float:
    x = fraction(given)
    if not 0 <= x <= 1:
        raise LevtoolError(
            f"{given} is not a conversion. Give a number from 0 to 1, or a percentage such as 40%."
        )
    return x


def temperature_rise(given: str | float) -> float:
    """A difference of temperature in K, so that 72 degC is 72 K."""
    rise = parse_quantity(given, "temperature", bare=False)
    return round(rise.si - Quantity(0, rise.unit).si, 10)


def conversions(given: str | Iterable[float]) -> list[float]:
    """From a list, or from text such as "0,0.2,0.4" or "0;20%"."""
    if isinstance(given, str):
        return [conversion(each) for each in given.replace(";", ",").split(",")]
    return [conversion(each) for each in given]


def share_of_rate(given: str | float) -> float:
    share = fraction(given)
    if not 0 <= share < 1:
        raise LevtoolError(f"{given} is not a share of the rate from 0 to 100%. Write it like 5%.")
    return share


def switch(given: object) -> bool:
    if given not in (True, False):
        raise LevtoolError(f'"{given}" is neither true nor false.')
    return bool(given)


def unit(given: object) -> Unit:
    return parse_unit(str(given))


def constant(given: str | float) -> Quantity:
    """A rate or equilibrium constant. Its unit depends on the orders, so any is accepted here."""
    return positive(given)


def density(given: str | float) -> Quantity:
    return positive(given, "density", bare=False)


def duration(given: str | float) -> Quantity:
    return positive(given, "time")


def concentration(given: str | float) -> Quantity:
    value = parse_quantity(given, "concentration", "density")
    if value.value < 0:
        raise LevtoolError("a concentration cannot be negative.")
    return value


def kelvin(given: str | float) -> float:
    return positive(given, "temperature", bare=False).si


def pascals(given: str | float) -> float:
    return positive(given, "pressure", bare=False).si


def joules_per_mole(given: str | float) -> float:
    return parse_quantity(given, "energy per mole", bare=False).si
