"""A reaction as people write it, and the lists of `A=2,B=1` that go with it. Nothing is evaluated as code."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from levtool.errors import LevtoolError
from levtool.units.numbers import plain

_BOTH_WAYS = r"<[-=]+>|[⇌⇄↔⇔⇋⇆⟷]"
_ARROW = re.compile(rf"({_BOTH_WAYS}|[-=]+>|[→⟶⇒=])")
_TERM = re.compile(r"(?:\(?(\d*\.?\d+)(?: ?/ ?(\d+))?\)?)? ?\*? ?([^\W\d_][\w()'-]*|\([A-Za-z][\w()]*)")


@dataclass(frozen=True)
class Reaction:
    reactants: Mapping[str, float]
    products: Mapping[str, float]
    reversible: bool

    @property
    def change(self) -> dict[str, float]:
        """The moles of each species that the reaction makes, as it is written; negative for a reactant."""
        names = [*self.reactants, *self.products]
        return {name: self.products.get(name, 0) - self.reactants.get(name, 0) for name in names}

    def __str__(self) -> str:
        left, right = (
            " + ".join(f"{count:g} {name}" if count != 1 else name for name, count in side.items())
            for side in (self.reactants, self.products)
        )
        return f"{left} {'<=>' if self.reversible else '->'} {right}"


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
    reaction = Reaction(
        _side(parts[0], text), _side(parts[2], text), bool(re.fullmatch(_BOTH_WAYS, parts[1]))
    )
    if min(reaction.change.values()) >= 0:
        raise LevtoolError(f'"{text}" uses nothing up, so there is no conversion to tabulate.')
    return reaction


def _side(side: str, text: str) -> dict[str, float]:
    counts: dict[str, float] = {}
    for term in side.split("+"):
        found = _TERM.fullmatch(term.strip())
        if not found or not float(found[1] or 1) or not float(found[2] or 1):
            raise LevtoolError(
                f'"{term.strip()}" in "{text}" is not a species with its number, such as 2A or 1/2 O2.'
            )
        counts[found[3]] = counts.get(found[3], 0) + float(found[1] or 1) / float(found[2] or 1)
    return counts


def parse_pairs(given: str | Mapping[str, str | float], example: str) -> dict[str, str]:
    """`A=2,B=1`, or the same as a dict."""
    if isinstance(given, Mapping):
        return {plain(name): str(value) for name, value in given.items()}
    pairs: dict[str, str] = {}
    for item in re.split(r"[,;](?=[^,;]*=)", plain(given)):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value or name in pairs:
            raise LevtoolError(f'"{item}" is not a new species with its value. Write it like {example}.')
        pairs[name] = value
    return pairs
