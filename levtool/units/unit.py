"""A unit: read from the way this field types it, and written in ASCII."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from levtool.errors import LevtoolError
from levtool.units.capitals import recased
from levtool.units.numbers import plain
from levtool.units.registry import DIMENSIONS, Definition, look_up, unit_names
from levtool.units.words import in_symbols

Term = tuple[str, float]  # a symbol and its power: mol/L is ("mol", 1) and ("L", -1)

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
# Patterns and their replacements, applied in this order, that turn the ways of typing a unit into one.
_SPELLINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"\\(?:mathrm|text|rm|operatorname)\b|\\[,;! ]|\$", " "),  # LaTeX: $\mathrm{mol}\,s$
    (r"\\cdot|×", "*"),
    (r"\\mu ?|μ", "u"),
    (r"(?:°|\bdeg )\s*([CFR])\b", r"deg\1"),  # °C
    (r"\*\*", "^"),
    (r"\^[({]\s*([-+]?[\d./]+)\s*[)}]", r"^\1"),  # s^{-1}
    (r"\^1/2\b", "^0.5"),
    (r"\b(lb|kg|g)[ -](mole?s?)\b(?!\^|-?\d)", r"\1\2"),  # lb mol is one unit, but g mol-1 is two
    # kg cat, g_cat, kg of catalyst, g (cat.)
    (r"(?<=[A-Za-z\d])[ _.-]*(?:of )?(?i:[({](?:catalyst|cat|kat)\.?[)}]|(?:catalyst|cat|kat)\b\.?)", " "),
    (r"(?<=mol)(?:es?)?[ _]*(?:of )?A\b", ""),  # mol A, moles of A
    (r"\bper\b", "/"),
    (r"\b([Ll])(min|hr?|s)\b", r"\1 \2"),  # mol/Lmin
    (r"[а-я]+", lambda word: _CYRILLIC.get(word[0], word[0])),
    (r"\bcu\.? ?ft\b", "ft3"),
    (r"\b([mun]?)M\b", r"(\1mol/L)"),  # molar: M, mM
    (r"\bgpm\b", "(gal/min)"),
    (r" +(?=\^|-\d)", ""),  # s -1
]
_TOKEN = re.compile(
    r"(?P<base>[A-Za-z]+|\))(?:\^?(?P<power>[-+]?\d+(?:\.\d+)?))?"  # dm3, s^-1, or the )^2 that ends a group
    r"|[(/]"
    r"|1(?= ?/)"  # the 1 of 1/s
    r"|[ *.-]"  # ways to write a product
)
_HIGHEST_POWER = 12
_MOST_BRACKETS = 19


@dataclass(frozen=True)
class Unit:
    """A product of powers of known units. Terms of opposite sign stay apart: g/g/h is not 1/h."""

    terms: tuple[Term, ...] = ()

    @classmethod
    def single(cls, symbol: str, power: float) -> "Unit":
        """A unit of one term, such as dm3."""
        term = (symbol, power)
        return cls((term,))

    @cached_property
    def si(self) -> float:
        """How many SI units (mol, kg, m, s) this is."""
        return float(math.prod(_definition(name).si ** power for name, power in self.terms))

    @cached_property
    def dimension(self) -> tuple[float, ...]:
        """Its powers of amount, mass, length, time and temperature."""
        totals = [0.0] * len(DIMENSIONS)
        for name, power in self.terms:
            for index, own_power in enumerate(_definition(name).powers):
                totals[index] += own_power * power
        return tuple(round(total, 6) for total in totals)

    @property
    def kind(self) -> str | None:
        """What it measures, in words: "volume", "molar flow" and so on."""
        for kind, dimension in _KINDS.items():
            if dimension == self.dimension:
                return kind
        return None

    def factor(self, to: "Unit") -> float:
        """What a number in this unit is multiplied by, rounded so that dm3 to L is exactly 1."""
        return float(f"{self.si / to.si:.15g}")

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(self.terms + other.terms)

    def __pow__(self, power: float) -> "Unit":
        if power == 0:
            return Unit()
        return Unit(tuple(_raised(self.terms, power)))

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def part(self, *kinds: str) -> "Unit | None":
        """The first of its terms that is of one of `kinds`, above or below the line: the L of mol/L."""
        for name, power in self.terms:
            term = Unit.single(name, abs(power))
            if term.kind in kinds:
                return term
        return None

    def reduced(self) -> "Unit":
        """The same unit with like terms gathered and cancelled."""
        powers: dict[str, float] = {}
        for name, power in self.terms:
            powers[name] = round(powers.get(name, 0) + power, 9)
        return Unit(tuple((name, power) for name, power in powers.items() if power))

    def __str__(self) -> str:
        above = [_term_text(name, power) for name, power in self.terms if power > 0]
        below = [_term_text(name, -power) for name, power in self.terms if power < 0]
        numerator = "*".join(above) or "1"
        return "/".join([numerator, *below])


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read a unit. Everything after a slash is under the line, so `mol/L s` is mol/(L s).

    >>> [str(parse_unit(text)) for text in ("mol/dm³·s", "mol L-1 s-1", "lb mol/hr. kg cat")]
    ['mol/dm3/s', 'mol/L/s', 'lbmol/h/kg']
    """
    try:
        terms = _terms(recased(in_symbols(plain(text))))
    except LevtoolError as error:
        raise LevtoolError(f'the unit "{text}" is not understood: {error}') from None
    if not terms or any(not 0 < abs(power) <= _HIGHEST_POWER for _, power in terms):
        raise LevtoolError(f'the unit "{text}" is not understood. Write units like mol/L/s, dm3 or kmol/h.')
    return Unit(terms)


def unit_text(unit: object) -> str | None:
    """A unit as results give it: in ASCII, or None."""
    return None if unit is None else str(unit)


@lru_cache(maxsize=1024)  # for text that is no unit, which parse_unit cannot remember
def as_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None.

    On their own, one or two capitals such as S or PA are a symbol; in brackets they are a unit, but for
    the D, G or T of `X (D)`.
    """
    word = text.strip()
    if re.fullmatch("[A-Z][A-Za-z]?", word) and word != "M" and word not in unit_names():
        return None
    if word.strip("()[] ") in ("D", "G", "T"):
        return None
    try:
        return parse_unit(text)
    except LevtoolError:
        return None


def _terms(text: str) -> tuple[Term, ...]:
    """The terms of a unit. There are none if any of the text is not part of a unit."""
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    text = text.translate(str.maketrans("[]{}", "()()"))
    tokens = list(_TOKEN.finditer(text))
    if "".join(token[0] for token in tokens) != text:
        return ()
    if text.count("(") != text.count(")") or text.count("(") > _MOST_BRACKETS:
        return ()
    return tuple(_read_group(iter(tokens), in_brackets=False))


def _read_group(tokens: Iterator[re.Match[str]], in_brackets: bool) -> list[Term]:
    """Take tokens up to the bracket that closes this group, or to the end, and give their terms."""
    terms: list[Term] = []
    sign = 1  # -1 under the line
    for token in tokens:
        power = float(token["power"] or 1)
        if token[0] == "/":
            sign = -1
        elif token[0] == "(":
            terms += _raised(_read_group(tokens, in_brackets=True), sign)
        elif token["base"] == ")":
            if not in_brackets:
                return []  # it closes nothing
            return _raised(terms, power)
        elif token["base"]:
            terms.append((_definition(token["base"]).symbol, power * sign))
    return terms


def _raised(terms: Iterable[Term], power: float) -> list[Term]:
    return [(name, own_power * power) for name, own_power in terms]


def _term_text(name: str, power: float) -> str:
    if power == 1:
        return name
    return f"{name}{power:g}"


def _definition(name: str) -> Definition:
    definition = look_up(name)
    if definition is None:
        raise LevtoolError(f'levtool has no unit "{name}". Write units like mol/L/s.')
    return definition
