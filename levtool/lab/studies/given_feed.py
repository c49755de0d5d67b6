"""The option `feed`: concentrations, partial pressures, or the proportions of a gas."""

from collections.abc import Mapping
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.lab.studies.samples import PRESSURE, Samples, Variable
from levtool.lab.studies.settings import Settings
from levtool.lab.studies.species import common_unit, first_reactant
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity

_OF_A_GAS = ("pressure", "p", "p0", "p_in", "pf")


def with_given_feed(
    settings: Settings, amounts: Mapping[str, Quantity], samples: Samples, notes: list[str]
) -> Settings:
    """Bare numbers are proportions where an option or a column of pressures shows that it is a gas."""
    has_pressures = any(name.quantity in _OF_A_GAS for name in samples.columns)
    is_gas = settings.gas or PRESSURE in settings.stated or has_pressures
    bare = [name for name, amount in amounts.items() if amount.unit is None]
    if is_gas and bare:
        a = settings.reaction.first_reactant if settings.reaction else first_reactant(samples)
        feed = _mole_fractions(amounts, a)
        share = feed[Variable("y0", a)].value
        notes.append(f"`feed` is read as a gas's proportions, with {figures(100 * share, 3)}% of {a}.")
    else:
        if len(bare) == len(amounts) > 1:
            notes.append(_bare_concentrations_note(samples, bare[0]))
        feed = {_variable(name, amount): amount for name, amount in amounts.items()}
    for variable in feed:
        if variable in settings.stated:
            raise LevtoolError(f"`ca0` gives {variable} too. Keep one.")
    stated = {variable: (value, "feed") for variable, value in feed.items()}
    return replace(settings, stated={**settings.stated, **stated})


def _variable(species: str, amount: Quantity) -> Variable:
    if amount.unit and amount.unit.kind == "pressure":
        return Variable("p0", species)
    return Variable("c0", species)


def _mole_fractions(amounts: Mapping[str, Quantity], a: str) -> dict[Variable, Quantity]:
    """A lone A=0.5 is refused: as a proportion it would be pure A, which is hardly what was meant."""
    has_a = a in amounts and amounts[a].value > 0
    if not has_a or any(each.unit for each in amounts.values()) or _is_lone_share(amounts, a):
        raise LevtoolError(
            f"a gas's bare numbers are proportions, which must cover all of it. Give them like {a}=1,I=3, "
            f"or {a}=1 for pure {a}. Or give every species a unit."
        )
    total = sum(each.value for each in amounts.values())
    return {Variable("y0", name): Quantity(each.value / total) for name, each in amounts.items()}


def _is_lone_share(amounts: Mapping[str, Quantity], a: str) -> bool:
    return len(amounts) == 1 and amounts[a].value != 1


def _bare_concentrations_note(samples: Samples, species: str) -> str:
    """Beside concentrations that have a unit, bare numbers are refused: they may as well be proportions."""
    unit = common_unit(samples, "c", "c0", "c_in", "cf")
    if unit is not None:
        raise LevtoolError(
            f"the numbers have no unit, but the file's concentrations are in {unit}. Give each its unit, "
            f"like {species}=1{unit}. If they are the proportions of a gas at constant pressure, add `gas`."
        )
    return (
        "Warning: the numbers of `feed` have no unit, and are read as concentrations. If they are the "
        "proportions of a gas at constant pressure, add `gas` and its `pressure`."
    )
