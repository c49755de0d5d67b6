"""A unit: read from the way this field types it, and written in ASCII."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from levtool.errors import LevtoolError
from levtool.units.capitals import recased
from levtool.units.numbers import plain
from levtool.units.registry import look_up, unit_names

Term = tuple[str, float]

# Powers of amount, mass, length, time and temperature.
_KINDS = {
    "amount": (1, 0, 0, 0, 0),
    "mass": (0, 1, 0, 0, 0),
    "length": (0, 0, 1, 0, 0),
    "volume": (0, 0, 3, 0, 0),
    "time": (0, 0, 0, 1, 0),
    "temperature": (0, 0, 0, 0, 1),
    "molar flow": (1, 0, 0, -1, 0),
    "mass flow": (0, 1, 0, -1, 0),
    "volumetric flow": (0, 0, 3, -1, 0),
    "concentration": (1, 0, -3, 0, 0),
    "density": (0, 1, -3, 0, 0),
    "pressure": (0, 1, -1, -2, 0),
    "energy per mole": (-1, 1, 2, -2, 0),
}
_CYRILLIC = {"моль": "mol", "кмоль": "kmol", "ммоль": "mmol", "г": "g", "кг": "kg", "л": "L", "мл": "mL"}
_CYRILLIC |= {"м": "m", "дм": "dm", "см": "cm", "с": "s", "мин": "min", "ч": "h"}
_SPELLINGS: list[tuple[str, Any]] = [
    (r"\\(?:mathrm|text|rm|operatorname)\b|\\[,;! ]|\$", " "),
    (r"\\cdot|×", "*"),
    (r"\\mu ?|μ", "u"),
    (r"(?:°|\bdeg )\s*([CFR])\b", r"deg\1"),
    (r"\*\*", "^"),
    (r"\^[({]\s*([-+]?[\d./]+)\s*[)}]", r"^\1"),
    (r"\^1/2\b", "^0.5"),
    (r"\b(lb|kg|g)[ -](mole?s?)\b(?!\^|-?\d)", r"\1\2"),
    (r"(?<=[A-Za-z\d])[ _.-]*(?:of )?(?i:[({](?:catalyst|cat|kat)\.?[)}]|(?:catalyst|cat|kat)\b\.?)", " "),
    (r"(?<=mol)(?:es?)?[ _]*(?:of )?A\b", ""),
    (r"\bper\b", "/"),
    (r"\b([Ll])(min|hr?|s)\b", r"\1 \2"),
    (r"[а-я]+", lambda found: _CYRILLIC.get(found[0], found[0])),
    (r"\bcu\.? ?ft\b", "ft3"),
    (r"\b([mun]?)M\b", r"(\1mol/L)"),
    (r"\bgpm\b", "(gal/min)"),
    (r" +(?=\^|-\d)", ""),
]
_TOKEN = re.compile(r"([A-Za-z]+|\))(?:\^?([-+]?\d+(?:\.\d+)?))?|[(/]|1(?= ?/)|[ *.-]")


@dataclass(frozen=True)
class Unit:
    """A product of powers of known units. Terms of opposite sign stay apart: g/g/h is not 1/h."""

    terms: tuple[Term, ...] = ()

    @cached_property
    def si(self) -> float:
        """How many SI units (mol, kg, m, s) this is."""
        return float(math.prod(_known(name)[1] ** power for name, power in self.terms))

    @cached_property
    def dimension(self) -> tuple[float, ...]:
        return tuple(
            round(sum(_known(name)[2][axis] * power for name, power in self.terms), 6) for axis in range(5)
        )

    @property
    def kind(self) -> str | None:
        """What it measures, in words: "volume", "molar flow" and so on."""
        return next((name for name, powers in _KINDS.items() if powers == self.dimension), None)

    def factor(self, to: "Unit") -> float:
        """What a number in this unit is multiplied by, rounded so that dm3 to L is exactly 1."""
        return float(f"{self.si / to.si:.15g}")

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(self.terms + other.terms)

    def __pow__(self, power: float) -> "Unit":
        return Unit(tuple((name, own * power) for name, own in self.terms if power))

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def part(self, *kinds: str) -> "Unit | None":
        """The first of its terms that is of one of `kinds`, above or below the line: the L of mol/L."""
        terms = (Unit(((name, abs(power)),)) for name, power in self.terms)
        return next((term for term in terms if term.kind in kinds), None)

    def reduced(self) -> "Unit":
        """The same unit with like terms gathered and cancelled."""
        powers: dict[str, float] = {}
        for name, power in self.terms:
            powers[name] = round(powers.get(name, 0) + power, 9)
        return Unit(tuple((name, power) for name, power in powers.items() if power))

    def __str__(self) -> str:
        written = [
            (name + (f"{abs(power):g}" if abs(power) != 1 else ""), power) for name, power in self.terms
        ]
        above = "*".join(text for text, power in written if power > 0) or "1"
        return "/".join([above, *(text for text, power in written if power < 0)])


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read a unit. Everything after a slash is under the line, so `mol/L s` is mol/(L s).

    >>> [str(parse_unit(text)) for text in ("mol/dm³·s", "mol L-1 s-1", "lb mol/hr. kg cat")]
    ['mol/dm3/s', 'mol/L/s', 'lbmol/h/kg']
    """
    try:
        terms = _terms(recased(plain(text)))
    except LevtoolError as error:
        raise LevtoolError(f'the unit "{text}" is not understood: {error}') from None
    if not terms or any(not 0 < abs(power) <= 12 for _, power in terms):
        raise LevtoolError(f'the unit "{text}" is not understood. Write units like mol/L/s, dm3 or kmol/h.')
    return Unit(terms)


def unit_text(unit: object) -> str | None:
    """A unit as results give it: in ASCII, or None."""
    return None if unit is None else str(unit)


def as_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None.

    On their own, one or two capitals such as S or PA are a symbol; in brackets they are a unit, but for
    the D, G or T of `X (D)`.
    """
    if re.fullmatch("[A-Z][A-Za-z]?", word := text.strip()) and word != "M" and word not in unit_names():
        return None
    if word.strip("()[] ") in ("D", "G", "T"):
        return None
    try:
        return parse_unit(text)
    except LevtoolError:
        return None


def _terms(spelled: str) -> tuple[Term, ...]:
    for pattern, replacement in _SPELLINGS:
        spelled = re.sub(pattern, replacement, spelled)
    spelled = spelled.translate(str.maketrans("[]{}", "()()"))
    tokens = list(_TOKEN.finditer(spelled))
    whole = "".join(token[0] for token in tokens) == spelled and spelled.count("(") == spelled.count(")") < 20
    return tuple(_group(iter(tokens), nested=False)) if whole else ()


def _group(tokens: Iterator[re.Match[str]], nested: bool) -> list[Term]:
    terms: list[Term] = []
    sign = 1
    for token in tokens:
        power = float(token[2] or 1)
        if token[0] == "/":
            sign = -1
        elif token[0] == "(":
            terms += [(name, own * sign) for name, own in _group(tokens, nested=True)]
        elif token[1] == ")":
            return [(name, own * power) for name, own in terms if nested]
        elif token[1]:
            terms.append((_known(token[1])[0], power * sign))
    return terms


def _known(name: str) -> tuple[str, float, tuple[float, ...]]:
    found = look_up(name)
    if found is None:
        raise LevtoolError(f'levtool has no unit "{name}". Write units like mol/L/s.')
    return found
