"""A reaction as people write it, and the lists of `A=2,B=1` that go with it. Nothing is evaluated as code."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from levtool.errors import LevtoolError
from levtool.units.numbers import plain

_BOTH_WAYS = r"<[-=]+>|[⇌⇄↔⇔⇋⇆⟷]"  # the arrow of a reversible reaction: <=>, <->, ⇌
_ARROW = re.compile(rf"({_BOTH_WAYS}|[-=]+>|[→⟶⇒=])")  # any arrow: those, and ->, =>, →, =
# A species with its coefficient, if it has one: A, 2A, 0.5 * B, (1/2) O2, (CH3)2CO.
_TERM = re.compile(
    r"(?:\(?(?P<numerator>\d*\.?\d+)(?: ?/ ?(?P<denominator>\d+))?\)?)?"
    r" ?\*? ?"
    r"(?P<species>[^\W\d_][\w()'-]*|\([A-Za-z][\w()]*)"
)
# A comma or semicolon that starts another NAME=, and so is no decimal comma: the second in A=0,5,B=1.
_BETWEEN_PAIRS = re.compile(r"[,;](?=[^,;]*=)")


@dataclass(frozen=True)
class Reaction:
    """The species on each side, with their stoichiometric coefficients."""

    reactants: Mapping[str, float]
    products: Mapping[str, float]
    reversible: bool

    @property
    def change(self) -> dict[str, float]:
        """ν_j, the moles of each species that the reaction makes as written; negative for a reactant."""
        names = [*self.reactants, *self.products]
        return {name: self.products.get(name, 0) - self.reactants.get(name, 0) for name in names}

    @property
    def mole_change(self) -> float:
        """Δn = Σ ν_j."""
        return round(sum(self.change.values()), 9)

    @property
    def consumed(self) -> list[str]:
        """The reactants that are used up. A catalyst, written on both sides, is not one."""
        return [name for name, coefficient in self.change.items() if coefficient < 0]

    @property
    def first_reactant(self) -> str:
        """The species whose disappearance k is given for."""
        return self.consumed[0]

    def __str__(self) -> str:
        arrow = "<=>" if self.reversible else "->"
        return f"{_side_text(self.reactants)} {arrow} {_side_text(self.products)}"


def _side_text(coefficients: Mapping[str, float]) -> str:
    terms = []
    for name, coefficient in coefficients.items():
        if coefficient == 1:
            terms.append(name)
        else:
            terms.append(f"{coefficient:g} {name}")
    return " + ".join(terms)


def parse_reaction(text: str) -> Reaction:
    """Read a reaction.

    >>> print(parse_reaction("A + 1/2 B → ½C"), "|", parse_reaction("N₂O₄ ⇌ 2NO₂"))
    A + 0.5 B -> 0.5 C | N2O4 <=> 2 NO2
    """
    parts = _ARROW.split(plain(text))
    if len(parts) != 3:
        raise LevtoolError(
            f'"{text}" is not one reaction with one arrow. Write it like "2A + B -> C" or "A <=> 2B".'
        )
    left, arrow, right = parts
    reversible = re.fullmatch(_BOTH_WAYS, arrow) is not None
    reaction = Reaction(_parse_side(left, text), _parse_side(right, text), reversible)
    if not reaction.consumed:
        raise LevtoolError(f'"{text}" uses nothing up, so there is no conversion to tabulate.')
    return reaction


def _parse_side(side: str, reaction: str) -> dict[str, float]:
    coefficients: dict[str, float] = {}
    for term in side.split("+"):
        species, coefficient = _parse_term(term.strip(), reaction)
        coefficients[species] = coefficients.get(species, 0) + coefficient
    return coefficients


def _parse_term(term: str, reaction: str) -> tuple[str, float]:
    found = _TERM.fullmatch(term)
    if found:
        numerator = float(found["numerator"] or 1)
        denominator = float(found["denominator"] or 1)
        if numerator > 0 and denominator > 0:
            return found["species"], numerator / denominator
    raise LevtoolError(f'"{term}" in "{reaction}" is not a species with its number, such as 2A or 1/2 O2.')


def parse_pairs(given: str | Mapping[str, str | float], example: str) -> dict[str, str]:
    """`A=2,B=1`, or the same as a dict."""
    if isinstance(given, Mapping):
        return {plain(name): str(value) for name, value in given.items()}
    pairs: dict[str, str] = {}
    for item in _BETWEEN_PAIRS.split(plain(given)):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value or name in pairs:
            raise LevtoolError(f'"{item}" is not a new species with its value. Write it like {example}.')
        pairs[name] = value
    return pairs
