"""A typed or named law, with its names bound to the species, and to values for its constants."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.constants import R

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.constants import Kelvin
from levtool.kinetics.expression import Expression, parse_law, symbol_of
from levtool.kinetics.named_laws import NAMED_LAWS, elementary_orders, law_name, named_law
from levtool.kinetics.reaction import Reaction
from levtool.kinetics.stated import StatedKinetics
from levtool.kinetics.stoichiometry import Stoichiometry
from levtool.units.numbers import figures, listing
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit, parse_unit


@dataclass(frozen=True)
class Variable:
    """What a name such as CA, pA or CA0 stands for."""

    kind: Literal["concentration", "pressure", "feed concentration"]
    species: str


@dataclass(frozen=True)
class TypedLaw:
    """-r of the first reactant in `rate_unit`. Its constants are plain numbers, in the law's own units."""

    reaction: Reaction
    expression: Expression
    constants: Mapping[str, float]
    variables: Mapping[str, Variable]  # those that it uses, besides T and X
    rate_unit: RateUnit
    concentration_unit: Unit
    pressure_unit: Unit | None = None
    name: str | None = None

    @property
    def depends_on_temperature(self) -> bool:
        return "T" in self.expression.names

    @property
    def units(self) -> dict[str, str]:
        """The unit of the rate, and of each kind of variable that it uses."""
        kinds = {variable.kind for variable in self.variables.values()}
        units = {"rate": str(self.rate_unit)}
        if kinds - {"pressure"}:
            units["concentrations"] = str(self.concentration_unit)
        if "pressure" in kinds:
            units["pressures"] = str(self.pressure_unit)
        if self.depends_on_temperature:
            units["T"] = "K"
        return units

    def rate(
        self, stoichiometry: Stoichiometry, x: Array, concentrations: Mapping[str, Array], temperature: Kelvin
    ) -> Array:
        """How fast the limiting reactant is used up. That and the concentrations are in SI."""
        kelvin = np.nan if temperature is None else temperature
        values: dict[str, Array | float] = {"X": x, "T": kelvin, **self.constants}
        for name, variable in self.variables.items():
            concentration = concentrations[variable.species]
            if variable.kind == "feed concentration":
                concentration = stoichiometry.concentrations(np.zeros(()))[variable.species]
            if variable.kind == "pressure" and self.pressure_unit is not None:
                values[name] = concentration * R * kelvin / self.pressure_unit.si
            else:
                values[name] = concentration / self.concentration_unit.si
        change = self.reaction.change
        ratio = change[stoichiometry.limiting] / change[self.reaction.first_reactant]
        everywhere = np.ones_like(concentrations[stoichiometry.limiting])  # a law may have no variable
        return np.asarray(self.expression.evaluate(values) * ratio * self.rate_unit.whole.si * everywhere)

    def with_constants(self, values: Mapping[str, float]) -> "TypedLaw":
        for name in values:
            if name not in self.constants:
                raise unknown("a constant of the law", name, self.constants)
        return replace(self, constants={**self.constants, **values})

    def __str__(self) -> str:
        values = [f"{name} = {figures(value, 7)}" for name, value in self.constants.items()]
        return ", ".join([f"-r_{self.reaction.first_reactant} = {self.expression.text}", *values])


def typed_law_of(stated: StatedKinetics, text: str, stoichiometry: Stoichiometry) -> TypedLaw:
    """The law that `text` writes out or names, once every name in it is found to have a value."""
    name = law_name(text)
    with error_context("`law`"):
        expression = _expression(text, name, stated.reaction)
        known = _variables_of(stoichiometry.names, expression)
    variables = {each: known[each] for each in expression.names if each in known}
    defaults = elementary_orders(stated.reaction) if name == "power" else {}
    constants = _constants(expression, variables, defaults | dict(stated.constants), stoichiometry)
    _require_conditions(stated, expression, variables)
    if stated.rate_unit is None:
        raise LevtoolError('`law` needs the unit of the rate that it gives, like `rate_unit="mol/L/min"`.')
    return TypedLaw(
        reaction=stated.reaction,
        expression=expression,
        constants=constants,
        variables=variables,
        rate_unit=stated.rate_unit,
        concentration_unit=_concentration_unit(stated, stated.rate_unit),
        pressure_unit=stated.pressure_unit,
        name=name,
    )


def _expression(text: str, name: str | None, reaction: Reaction) -> Expression:
    if name is not None:
        return parse_law(named_law(name, reaction))
    only_words = all(character.isalpha() or character in " -_" for character in text)
    nearly_a_name = difflib.get_close_matches(text.lower(), NAMED_LAWS, cutoff=0.55)
    if only_words and nearly_a_name:
        raise unknown("the name of a law", text, NAMED_LAWS)
    return parse_law(text)


def _variables_of(species: list[str], expression: Expression) -> dict[str, Variable]:
    """Every spelling of every species' variables."""
    known: dict[str, Variable] = {}
    for each in species:
        for prefix in ("C", "C_"):
            known[f"{prefix}{symbol_of(each)}0"] = Variable("feed concentration", each)
    spelled: dict[str, str] = {}
    for each in species:  # second, so that a species called A0 keeps its own CA0
        symbol = symbol_of(each)
        for joint in ("", "_"):
            spellings = {f"C{joint}{symbol}": Variable("concentration", each)}
            spellings[f"p{joint}{symbol}"] = Variable("pressure", each)
            if symbol in spelled and spellings.keys() & set(expression.names):
                raise LevtoolError(f"{spelled[symbol]} and {each} are both {symbol} in a law. Rename one.")
            known |= spellings
        spelled[symbol] = each
    return known


def _constants(
    expression: Expression,
    variables: Mapping[str, Variable],
    given: Mapping[str, float],
    stoichiometry: Stoichiometry,
) -> dict[str, float]:
    wanted = [name for name in expression.names if name not in variables and name not in ("T", "X")]
    missing = [name for name in wanted if name not in given]
    for name in missing:
        if name in expression.variables:
            raise LevtoolError(
                f"`law`: {name} in {expression.text} is of no species in the reaction or the feed, which "
                f'have {listing(stoichiometry.names)}. Correct it, or give a value like `set="{name}=1.5"`.'
            )
    if missing:
        raise LevtoolError(
            f"`law`: there is no value for {listing(missing)} in {expression.text}. Give each constant one, "
            f'like `set="{missing[0]}=1.5"`. Letter case matters.'
        )
    for name in given:
        if name in variables or name in ("T", "X"):
            raise LevtoolError(f"`set`: {name} is a variable, which follows from the feed. Leave it out.")
        if name not in wanted:
            raise LevtoolError(
                f"`set`: {name} is not in the law, {expression.text}. Correct it, or leave it out."
            )
    return {name: given[name] for name in wanted}


def _require_conditions(
    stated: StatedKinetics, expression: Expression, variables: Mapping[str, Variable]
) -> None:
    if "T" in expression.names and stated.temperature is None:
        raise LevtoolError('the law has T in it, so it needs the feed\'s, like `temperature="350K"`.')
    for name, variable in variables.items():
        if variable.kind == "pressure" and stated.pressure_unit is None:
            raise LevtoolError(
                f"{name} is a partial pressure, in the unit of `pressure`. Give `gas=True`, `temperature` "
                "and `pressure`, with the feed in proportions."
            )


def _concentration_unit(stated: StatedKinetics, rate_unit: RateUnit) -> Unit:
    """The rate's own amount and volume. A rate per catalyst mass has no volume, and takes the feed's unit."""
    if stated.by_mass != (rate_unit.amount.kind == "mass"):
        raise LevtoolError(
            f"`rate_unit` is {rate_unit}, but the feed is not counted that way. "
            "Give both in moles, or both by mass."
        )
    if rate_unit.basis.kind == "volume":
        return rate_unit.amount / rate_unit.basis
    fed = stated.feed[stated.reaction.first_reactant].unit
    if fed is not None and fed.kind in ("concentration", "density"):
        return fed
    return rate_unit.amount / parse_unit("L")
