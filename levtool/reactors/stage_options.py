"""The options of a stage: how each is typed, and its standard form."""

from collections.abc import Callable, Iterable
from typing import Any

from levtool.errors import LevtoolError, unknown
from levtool.reactors.models.recycle import MAX_RECYCLE
from levtool.units.numbers import exact, fraction, split_number
from levtool.units.quantity import Quantity, parse_quantity, positive

_HIGHEST_ORDER = 10


def parse_options(options: Iterable[str]) -> dict[str, Any]:
    """Options as they are typed, as arguments of a Stage.

    >>> parse_options(["n=3", "T=350K"])
    {'n': '3', 'temperature': '350K'}
    """
    fields = {name: name for name in PARSERS} | {typed.lower(): name for name, typed in _TYPED_AS.items()}
    values: dict[str, Any] = {}
    for option in options:
        typed, _, value = (part.strip() for part in option.partition("="))
        if typed.lower() not in fields:
            raise unknown("a stage option", typed.lower(), [typed_name(name) for name in PARSERS])
        name = fields[typed.lower()]
        if name in values or not value:
            raise LevtoolError(f'give "{typed_name(name)}" one value, as {typed_name(name)}=VALUE.')
        values[name] = value
    return values


def typed_name(field: str) -> str:
    return _TYPED_AS.get(field, field)


def compact(quantity: Quantity) -> str:
    """Without a space, so that it is one word on a command line: 120L, or 0.008/kg."""
    return quantity.written().replace(" 1/", "/").replace(" ", "")


def _count(given: str | float) -> int:
    value, rest = split_number(given)
    if rest or value != int(value) or not 1 <= value <= 1e6:
        raise LevtoolError(f"{given} is not a whole number from 1 to 1,000,000.")
    return int(value)


def _recycle(given: str | float) -> float | str:
    if str(given).lower() == "best":
        return "best"
    value, rest = split_number(given)
    if rest or not 0 <= value <= 1000 * MAX_RECYCLE:
        raise LevtoolError(f'{given} is not a ratio from 0 to 1e9, or "best".')
    return value


def _length(given: str) -> str:
    return compact(positive(given, "length", bare=False))


def _state(given: str) -> str:
    if given.lower() not in ("low", "high"):
        raise unknown("a steady state", given, ["low", "high"])
    return given.lower()


def _temperature(given: str) -> str:
    return compact(positive(given, "temperature", bare=False))


def _temperature_or_best(given: str) -> str:
    if str(given).strip().lower() == "best":
        return "best"
    return _temperature(given)


def _alpha(given: str | float) -> str:
    alpha = parse_quantity(given)
    if alpha.unit is not None and (alpha.unit**-1).kind not in ("mass", "volume"):
        raise LevtoolError(f"{alpha} is not per mass of catalyst or per volume. Write it like 0.008/kg.")
    if alpha.value < 0:
        raise LevtoolError(f"{alpha} is negative, but the pressure can only fall along a bed.")
    return compact(alpha)


def _order(given: str | float) -> float:
    value, rest = split_number(given)
    if rest or abs(value) > _HIGHEST_ORDER:
        raise LevtoolError(
            f"{given} is not a number from -{_HIGHEST_ORDER} to {_HIGHEST_ORDER}. "
            "It is the power of the pressure in the rate, such as 1."
        )
    return value


def _share(given: str | float) -> float:
    share = fraction(given)
    if not 0 < share < 1:
        raise LevtoolError(
            f"{exact(share)} is not between 0 and 1. Give the branch's part of the feed, like 0.4 or 40%."
        )
    return float(f"{share:.15g}")


# By the field of a Stage that holds the option.
PARSERS: dict[str, Callable[[Any], object]] = {
    "n": _count,
    "parallel": _count,
    "recycle": _recycle,
    "diameter": _length,
    "length": _length,
    "state": _state,
    "temperature": _temperature_or_best,
    "inlet": _temperature,
    "max_temperature": _temperature,
    "alpha": _alpha,
    "order": _order,
    "share": _share,
}
_TYPED_AS = {"temperature": "T", "max_temperature": "max"}
