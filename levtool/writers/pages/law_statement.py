"""A rate law as a problem gives it: with all that it takes to find the rate at any X, T and P."""

import re
from collections.abc import Iterator

from scipy.constants import R

from levtool.homework.answer_key import AnswerKey
from levtool.kinetics.constants import EquilibriumConstant
from levtool.kinetics.heat import STANDARD_TEMPERATURE
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.power_law import PowerLaw
from levtool.kinetics.rate_law import LawTable
from levtool.kinetics.typed_law import TypedLaw
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity, parse_quantity, with_unit
from levtool.units.unit import Unit, parse_unit
from levtool.writers.pages import Table, Verbatim
from levtool.writers.pages.stage_words import feed_pressure, kelvin_text

# `fit` writes each energy over the gas constant in kJ/mol/K.
_FITTED_ENERGY = re.compile(r"([A-Za-z]\w*)/0\.008314462618\*\(")


def law_given(key: AnswerKey) -> dict[str, str]:
    """The reaction, its law and its energy balance, by their labels; nothing for a table."""
    mixture, table = key.basis.mixture, key.problem.table
    if mixture is None:
        return {}
    assert isinstance(table, LawTable)
    law = mixture.law
    lines = {"Reaction": str(law.reaction), "Phase": _phase(mixture)}
    if mixture.ca_unit.kind == "density":
        lines["Reaction"] += ", with its coefficients by mass"
    limiting = mixture.stoichiometry.limiting
    if limiting != "A" or limiting != law.reaction.first_reactant:
        lines["Basis"] = f"{limiting}, the limiting reactant: X, F_A0 and C_A0 are those of {limiting}"
    if isinstance(law, TypedLaw):
        lines |= _typed_law(law, table)
    else:
        lines |= _power_law(law, mixture, table)
    return lines | _energy_balance(mixture)


def species_fed(key: AnswerKey) -> str | None:
    """Mole fractions for a gas at a stated pressure, and otherwise C_j0 = Θ_j C_A0. None for a table."""
    mixture, ca0 = key.basis.mixture, key.basis.feed.ca0
    if mixture is None or ca0 is None:
        return None
    fed = [species for species in mixture.stoichiometry.species if species.theta]
    if feed_pressure(key):
        total = sum(species.theta for species in fed)
        amounts = [f"{figures(100 * species.theta / total, 6)} mol% of {species.name}" for species in fed]
    else:
        amounts = [f"{Quantity(species.theta * ca0.value, ca0.unit)} of {species.name}" for species in fed]
    return listing(amounts, len(amounts))


def constants_at_outlets(key: AnswerKey) -> Iterator[Table]:
    """For a worked solution: k and Kc at the temperature of each stage's outlet, if they follow it."""
    mixture, table = key.basis.mixture, key.problem.table
    if mixture is None or not isinstance(mixture.law, PowerLaw) or not mixture.depends_on_temperature:
        return
    assert isinstance(table, LawTable)
    law = mixture.law
    k_unit = _k_unit(law, mixture, table)
    rows = []
    for number, stage in enumerate(key.stages, 1):
        temperature = stage.outlet.temperature
        assert temperature is not None
        k = _from_si(float(law.k.at_temperature(temperature)), k_unit)
        row = [str(number), with_unit(temperature, "K", 5), with_unit(k.value, k.unit)]
        if law.kc is not None:
            constant = _from_si(_kc_at(law.kc, temperature), _kc_unit(law.kc, mixture, table))
            row.append(with_unit(constant.value, constant.unit))
        rows.append(row)
    headers = ["Outlet of stage", "T", "k"]
    if law.kc is not None:
        headers.append(_kc_name(law.kc))
    yield Table(headers, rows, "l" + "r" * (len(headers) - 1))


def _phase(mixture: Mixture) -> str:
    if mixture.rigid:
        return "ideal gas, at constant volume"
    if mixture.gas:
        return "ideal gas"
    if mixture.stoichiometry.epsilon:
        return "a fluid whose volume goes as 1 + epsilon X"
    return "liquid, of constant density"


def _typed_law(law: TypedLaw, table: LawTable) -> dict[str, str]:
    """Its constants are bare numbers, which mean nothing without the units that they are for."""
    units = dict(law.units)
    energies = _FITTED_ENERGY.findall(law.expression.text)
    units |= dict.fromkeys(energies, "kJ/mol")
    if energies and law.expression.text not in str(table.law):  # the gas constant is shown by its name
        units["R"] = "kJ/mol/K"
    said = listing([f"{what} in {unit}" for what, unit in units.items()], len(units))
    if law.constants.keys() - units.keys():
        said += f". {'The other' if energies else 'Its'} constants are in units to match"
    return {"Rate law": Verbatim(table.law), "Units in the law": said}


def _power_law(law: PowerLaw, mixture: Mixture, table: LawTable) -> dict[str, str]:
    """The constants as they were given, each with its temperature and its way to any other."""
    k = f"k = {_from_si(law.k.value, _k_unit(law, mixture, table))}"
    if law.k.reference_temperature is not None:
        k += f" at {kelvin_text(law.k.reference_temperature)}"
    if law.k.activation_energy is not None:
        k += f". It follows Arrhenius's equation, with E = {_energy(law.k.activation_energy)}"
    elif mixture.adiabatic:
        k += " at every temperature"
    lines = {"Rate law": str(law), "Rate constant": k}
    if law.kc is not None:
        lines["Rate law"] = law.equation(with_kp=law.kc.in_pressures)
        lines["Equilibrium constant"] = _equilibrium_constant(law.kc, mixture, table)
    return lines


def _equilibrium_constant(kc: EquilibriumConstant, mixture: Mixture, table: LawTable) -> str:
    said = f"{_kc_name(kc)} = {_from_si(kc.value, _kc_unit(kc, mixture, table))}"
    if kc.reference_temperature is None:
        return f"{said} at every temperature" if mixture.adiabatic else said
    said += f" at {kelvin_text(kc.reference_temperature)}"
    if kc.heat_of_reaction is None:
        return said
    follower = "It"
    if kc.gas and kc.mole_change and not kc.in_pressures:
        follower = "Kp = Kc (RT)"
        if kc.mole_change != 1:
            follower += f"^{kc.mole_change:g}"
    heat = _energy(kc.heat_of_reaction)
    if kc.heat_capacity_change:
        sign = "+" if kc.heat_capacity_change > 0 else "-"
        change = with_unit(abs(kc.heat_capacity_change), "J/mol/K", 6)
        heat += f" {sign} ({change})(T - {STANDARD_TEMPERATURE} K)"
    return (
        f"{said}. {follower} follows van 't Hoff's equation, "
        f"with a heat of reaction of {heat} for the reaction as written"
    )


def _kc_at(kc: EquilibriumConstant, temperature: float) -> float:
    """In SI, and of the kind that was given: Kc, or Kp = Kc (RT)^Δn."""
    value = float(kc.for_concentrations(temperature))
    if kc.in_pressures:
        value *= (R * temperature) ** kc.mole_change
    return value


def _kc_name(kc: EquilibriumConstant) -> str:
    return "Kp" if kc.in_pressures else "Kc"


def _k_unit(law: PowerLaw, mixture: Mixture, table: LawTable) -> Unit | None:
    """As it was typed. A law that was worked out again at another C_A0 no longer has what was typed."""
    if "k" in table.settings:
        return parse_quantity(table.settings["k"]).unit
    composition = _composition_unit(law.k.in_pressures, mixture)
    return (composition**-law.k.order * mixture.rate_unit.whole).reduced()


def _kc_unit(kc: EquilibriumConstant, mixture: Mixture, table: LawTable) -> Unit | None:
    if not kc.mole_change:
        return None
    if "kc" in table.settings:
        return parse_quantity(table.settings["kc"]).unit
    return _composition_unit(kc.in_pressures, mixture) ** kc.mole_change


def _composition_unit(in_pressures: bool, mixture: Mixture) -> Unit:
    return parse_unit("atm") if in_pressures else mixture.ca_unit


def _from_si(value: float, unit: Unit | None) -> Quantity:
    return Quantity(value / unit.si if unit else value, unit)


def _energy(joules_per_mole: float) -> str:
    return with_unit(joules_per_mole / 1000, "kJ/mol", 6)


def _energy_balance(mixture: Mixture) -> dict[str, str]:
    """What it needs, for each mole of the limiting reactant fed. A rigid vessel has ΔU and Cv."""
    heat, limiting = mixture.heat, mixture.stoichiometry.limiting
    if heat is None:
        return {}
    if not heat.in_joules:
        rise = kelvin_text(-heat.heat_of_reaction / heat.heat_capacity)
        return {"Adiabatic rise": f"{rise} from X = 0 to X = 1, in proportion to X"}
    each_mole = f"for each mole of {limiting}"
    if mixture.rigid:
        each_mole += ", at constant volume"
    lines = {
        "Heat of reaction": f"{_energy(heat.heat_of_reaction)} at {STANDARD_TEMPERATURE} K, {each_mole}",
        "Heat capacity of the feed": f"{figures(heat.heat_capacity, 6)} J/mol/K, {each_mole}",
    }
    if heat.heat_capacity_change:
        change = figures(heat.heat_capacity_change, 6)
        lines["Change in heat capacity"] = f"{change} J/mol/K on reaction, {each_mole}"
    return lines
