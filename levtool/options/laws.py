"""The options that state a rate law, and its heat effects."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated

from levtool.errors import LevtoolError
from levtool.options import parsers
from levtool.options.option import Option, Subject, Value
from levtool.options.shared import ConditionOptions
from levtool.units.numbers import plain, split_number
from levtool.units.quantity import positive
from levtool.units.unit import parse_unit


def heat_capacity(given: str) -> float:
    """In J/mol/K."""
    cp = positive(given)
    if cp.unit is None or cp.unit.dimension != parse_unit("J/mol/K").dimension:
        raise LevtoolError(f'{cp} is not a molar heat capacity. Give each its unit, like "A=75 J/mol/K".')
    return cp.si


def constant_values(given: str | Iterable[str] | Mapping[str, str | float]) -> dict[str, float]:
    """From "k=1.75", "k=1.75,K=10", a list of such texts, or a dict."""
    values: dict[str, float] = {}
    for name, text in _assignments(given):
        if name in values:
            raise LevtoolError(f"{name} is given twice. Keep one.")
        values[name], unit = split_number(text)
        if unit:
            raise LevtoolError(
                f'{name} is "{text}", but a constant is a plain number. Give it in the units of the law: '
                "those of `rate_unit`, and of `pressure` for a partial pressure."
            )
    return values


def _assignments(given: str | Iterable[str] | Mapping[str, str | float]) -> list[tuple[str, str | float]]:
    if isinstance(given, Mapping):
        return [(plain(str(name)), value) for name, value in given.items()]
    texts = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    pairs: list[tuple[str, str | float]] = []
    for text in texts:
        # A comma that starts no other NAME= is a decimal comma.
        for item in re.split(r"[,;](?=[^,;]*=)", plain(str(text))):
            name, _, value = (part.strip() for part in item.partition("="))
            if not name or not value:
                raise LevtoolError(f'"{item}" is not a constant with its value. Write it like k=1.75.')
            pairs.append((name, value))
    return pairs


class LawOptions(ConditionOptions, total=False):
    """A rate law. Each is also a key of a problem file's [tabulate]."""

    k: Annotated[
        Value,
        Option(
            Subject.LAW,
            "CONSTANT",
            'For the first reactant written, like "0.5 L/mol/min".',
            parse=parsers.constant,
        ),
    ]
    law: Annotated[
        str | None,
        Option(
            Subject.LAW,
            "LAW",
            "A formula like 'k*CA/(1 + K*CA)^2', or power, reversible, michaelis-menten, "
            "substrate-inhibition, product-inhibition, langmuir-hinshelwood or autocatalytic.",
        ),
    ]
    set: Annotated[
        str | Iterable[str] | Mapping[str, str | float] | None,
        Option(
            Subject.LAW,
            "NAME=VALUE",
            "A constant of `law`, like K=10.",
            parse=constant_values,
            repeatable=True,
            in_python="One such text, a list of them, or {name: value}.",
        ),
    ]
    orders: Annotated[
        str | Mapping[str, float] | None, Option(Subject.LAW, "LIST", "Like A=2,B=1. Default: elementary.")
    ]
    gas: Annotated[bool, Option(Subject.LAW, None, "An ideal gas at constant pressure.")]
    rigid: Annotated[bool, Option(Subject.LAW, None, "A gas at constant volume, for batch stages only.")]
    k_at: Annotated[
        Value, Option(Subject.LAW, "T", "The temperature at which k holds.", parse=parsers.kelvin)
    ]
    activation_energy: Annotated[
        Value, Option(Subject.LAW, "ENERGY", 'Like "80 kJ/mol".', parse=parsers.joules_per_mole)
    ]
    kc: Annotated[
        Value,
        Option(
            Subject.LAW,
            "CONSTANT",
            "The equilibrium constant of a reversible reaction as written.",
            parse=parsers.constant,
        ),
    ]
    kc_at: Annotated[
        Value, Option(Subject.LAW, "T", "The temperature at which `kc` holds.", parse=parsers.kelvin)
    ]
    heat_of_reaction: Annotated[
        Value,
        Option(
            Subject.LAW,
            "ENERGY",
            "For the reaction as written; negative if exothermic.",
            parse=parsers.joules_per_mole,
        ),
    ]
    rows: Annotated[
        str | Iterable[float] | None,
        Option(
            Subject.LAW, "LIST", "The conversions to tabulate, like 0,0.2,0.4.", parse=parsers.conversions
        ),
    ]
    adiabatic: Annotated[
        bool, Option(Subject.LAW, None, "T follows X from the feed's. Needs `heat_of_reaction` and `cp`.")
    ]
    cp: Annotated[
        str | Mapping[str, str] | None,
        Option(Subject.LAW, "LIST", "Heat capacities, of inerts too, like A=75J/mol/K,B=110J/mol/K."),
    ]
