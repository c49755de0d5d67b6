"""The rate laws that go by a name. Each is a line of one table, and becomes an expression for a reaction."""

import re
from collections.abc import Mapping

from levtool.errors import LevtoolError
from levtool.kinetics.expression import symbol_of
from levtool.kinetics.reaction import Reaction

# {A} is the concentration of the first reactant, and {P} that of the first product. The other fields run
# over all the reactants or products: see `_fields`.
NAMED_LAWS = {
    "power": "k*{powers}",
    "reversible": "k*({forward} - {reverse}/Kc)",
    "michaelis-menten": "vmax*{A}/(Km + {A})",
    "substrate-inhibition": "vmax*{A}/(Km + {A} + {A}^2/Ki)",
    "product-inhibition": "vmax*{A}/(Km*(1 + {P}/Ki) + {A})",
    "langmuir-hinshelwood": "k*{reactants}/{sites}",
    "autocatalytic": "k*{A}*{P}",
}


def law_name(text: str) -> str | None:
    """The name in the table that `text` spells, in any letter case and with spaces or dashes; or None."""
    name = re.sub(r"[\s_–-]+", "-", text.strip().lower())
    return name if name in NAMED_LAWS else None


def named_law(name: str, reaction: Reaction) -> str:
    """The expression that a name stands for.

    >>> from levtool.kinetics.reaction import parse_reaction
    >>> named_law("langmuir-hinshelwood", parse_reaction("A + B -> C"))
    'k*CA*CB/(1 + KA*CA + KB*CB)^2'
    """
    try:
        return NAMED_LAWS[name].format_map(_fields(reaction))
    except KeyError:
        raise LevtoolError(f'{name} needs a product, and "{reaction}" makes none.') from None


def elementary_orders(reaction: Reaction) -> dict[str, float]:
    """The orders of the named power law, by their names in it, if the reaction is elementary."""
    return {_order(species): order for species, order in reaction.reactants.items()}


def _fields(reaction: Reaction) -> dict[str, str]:
    reactants = list(reaction.reactants)
    adsorbed = " + ".join(f"{_own('K', each, reaction)}*{_concentration(each)}" for each in reactants)
    fields = {
        "A": _concentration(reaction.first_reactant),
        "reactants": "*".join(map(_concentration, reactants)),
        "powers": "*".join(f"{_concentration(each)}^{_order(each)}" for each in reactants),
        "forward": _mass_action(reaction.reactants),
        "reverse": _mass_action(reaction.products),
        "sites": _raised(f"(1 + {adsorbed})", len(reactants)),  # each reactant takes one site
    }
    made = [species for species, change in reaction.change.items() if change > 0]
    if made:
        fields["P"] = _concentration(made[0])
    return fields


def _order(species: str) -> str:
    return "n_" + symbol_of(species)


def _own(constant: str, species: str, reaction: Reaction) -> str:
    """A constant that each reactant has: K if there is one reactant, and KA, KB if there are more."""
    if len(reaction.reactants) == 1:
        return constant
    return constant + symbol_of(species)


def _concentration(species: str) -> str:
    return "C" + symbol_of(species)


def _mass_action(coefficients: Mapping[str, float]) -> str:
    return "*".join(_raised(_concentration(species), power) for species, power in coefficients.items())


def _raised(base: str, power: float) -> str:
    if power == 1:
        return base
    return f"{base}^{power:.12g}"
