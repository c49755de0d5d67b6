"""What a stage is to reach, or how large it is: how each is typed, and its standard form."""

import re
from typing import Any

from levtool.errors import LevtoolError
from levtool.reactors.stage_options import compact
from levtool.units.numbers import exact, fraction, split_number
from levtool.units.quantity import parse_quantity

_NAMED_TARGET = re.compile(r"(?i)(V|W|t|size|X|C_?A)\s*=(.*)")
_TIMES = ("x", "X", "×")


def is_goal(option: str) -> bool:
    """Whether an option is a target or a size. T= is a temperature, and t= with a time is a batch's size."""
    named = _NAMED_TARGET.fullmatch(option)
    if named is None:
        return False
    if named[1].lower() != "t":
        return True
    try:
        parse_quantity(named[2], "time", bare=False)
    except LevtoolError:
        return False
    return True


def parse_goal(text: str) -> dict[str, Any]:
    """A target or a size, as the argument of a Stage that it is."""
    name, value = "", text
    if named := _NAMED_TARGET.fullmatch(text):
        name, value = named[1].lower(), named[2]
    number, rest = split_number(value)
    if name in ("ca", "c_a"):
        return {"concentration": value}
    if name == "x" or (not name and rest in ("", "%")):
        return {"conversion": fraction(value)}
    if rest in _TIMES:
        return {"multiple": number}
    unit = parse_quantity(value).unit
    if not name and unit is not None and unit.kind in ("concentration", "density"):
        return {"concentration": value}
    return {"size": value}


def parse_concentration(given: str) -> str:
    concentration = parse_quantity(given, "concentration", "density", bare=False)
    if concentration.value < 0:
        raise LevtoolError(f"a concentration cannot be negative, and {concentration} is.")
    return compact(concentration)


def parse_multiple(given: float) -> float:
    value, rest = split_number(given)
    if rest or not 1e-9 <= value <= 1e9:
        raise LevtoolError(
            f"{given} is not a multiple from 1e-9 to 1e9. 1x is as large as the stage before, and 2x twice."
        )
    return value


def parse_target(kind: str, given: float) -> float:
    x = fraction(given)
    if x < 0:
        raise LevtoolError(f"a conversion cannot be negative, and {exact(x)} is.")
    if x > 1:
        percent = f"{kind}:{exact(x)}% for a percentage, or " if x <= 100 else ""
        raise LevtoolError(
            f"a conversion cannot exceed 1, and {exact(x)} does. "
            f"Write {percent}{kind}:V={exact(x)} for a size."
        )
    return float(f"{x:.15g}")
