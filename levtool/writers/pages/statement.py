"""What a problem gives, in words, for handouts and answer sheets. Nothing here is worked out."""

from collections.abc import Mapping, Sequence
from typing import Any

from levtool.homework.answer_key import AnswerKey
from levtool.homework.parts import PartKey
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.typed_law import TypedLaw
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import Quantity
from levtool.writers.pages.sizing import inputs_of, law_facts


def given(key: AnswerKey) -> dict[str, str | float]:
    """What the problem states, by its label."""
    problem = key.problem
    given: dict[str, str | float] = {}
    for label, text in law_facts(problem, key.basis).items():
        if text:
            given[label] = text
    given |= _units_of_law(key.basis.mixture)
    given |= _heat_data(key.basis.mixture)
    feed = inputs_of(problem, key.basis).lines["Feed"]
    if feed:
        given["Feed"] = feed
    given |= _species_fed(key.basis.mixture, key.basis.feed.ca0)
    if problem.x_in:
        given["Conversion at the inlet"] = problem.x_in
    if problem.bulk_density:
        given["Bulk density"] = str(problem.bulk_density)
    if key.scheme.demanded:
        given["Method to use"] = key.scheme.demanded.rule_name
    for number, stage in enumerate(key.stages, 1):
        given[f"Stage {number}"] = _stated(stage)
    return given


def _units_of_law(mixture: Mixture | None) -> dict[str, str]:
    """A typed law's constants are bare numbers, which mean nothing without the units that they are for."""
    if mixture is None or not isinstance(mixture.law, TypedLaw):
        return {}
    return {"Units in the law": listing([f"{what} in {unit}" for what, unit in mixture.law.units.items()])}


def _species_fed(mixture: Mixture | None, ca0: Quantity | None) -> dict[str, str]:
    """C_j0 = Θ_j C_A0 for each species, if the feed holds more than the limiting reactant."""
    if mixture is None or ca0 is None:
        return {}
    fed = [
        f"{Quantity(species.theta * ca0.value, ca0.unit)} of {species.name}"
        for species in mixture.stoichiometry.species
        if species.theta
    ]
    if len(fed) == 1:
        return {}
    return {"The feed holds": listing(fed, len(fed))}


def _heat_data(mixture: Mixture | None) -> dict[str, str]:
    """What an energy balance needs, for each mole of the limiting reactant fed."""
    if mixture is None or mixture.heat is None:
        return {}
    heat = mixture.heat
    if not heat.in_joules:
        return {"Adiabatic rise": f"{figures(-heat.heat_of_reaction / heat.heat_capacity, 5)} K"}
    each_mole = f"for each mole of {mixture.stoichiometry.limiting}"
    data = {
        "Heat of reaction": f"{figures(heat.heat_of_reaction, 5)} J/mol at 298.15 K, {each_mole}",
        "Heat capacity of the feed": f"{figures(heat.heat_capacity, 5)} J/mol/K, {each_mole}",
    }
    if heat.heat_capacity_change:
        data["Change in heat capacity"] = f"{figures(heat.heat_capacity_change, 5)} J/mol/K, {each_mole}"
    return data


def _stated(stage: SizedStage) -> str:
    asked = stage.asked.as_typed
    if asked.branches:
        if any(reactor.share for reactor in asked.reactors()):
            return f"Parallel branches whose outlets are mixed: {asked}"
        return f"Parallel branches whose outlets match: {asked}"
    words = [stage.label]
    if asked.size is not None:
        words = [f"{stage.label} of size {asked.size}"]
    elif asked.multiple is not None:
        words = [f"{stage.label} of {asked.multiple:g} times the size of the stage before"]
    if asked.n > 1:
        words.append(f"tank {stage.place + 1} of {asked.n} equal ones")
    words += [f"{name} = {value}" for name, value in asked.options().items() if name != "n"]
    if asked.has_target:
        target = f"to C_A = {asked.concentration}"
        if asked.conversion is not None:
            target = f"to X = {conversion_text(asked.conversion)}"
        words.append(f"together {target}" if asked.n > 1 else target)
    return ", ".join(words)


def given_to_all(parts: Sequence[PartKey]) -> dict[str, str | float]:
    """What every part states alike. A named part keeps its stages to itself."""
    first, *others = [given(part.key) for part in parts if part.key]
    shared = {}
    for label, value in first.items():
        is_a_parts_stage = parts[0].name is not None and label.startswith("Stage ")
        if not is_a_parts_stage and all(other.get(label) == value for other in others):
            shared[label] = value
    return shared


def given_to_one(part: PartKey, shared: Mapping[str, str | float]) -> dict[str, str | float]:
    """What a part states beyond the `shared` lines."""
    if part.key is None:
        return {}
    return {label: value for label, value in given(part.key).items() if label not in shared}


def rate_tables(parts: Sequence[PartKey]) -> list[tuple[str, dict[str, Any]]]:
    """Each distinct table's columns, with words for the parts that use it if there are several."""
    tables: dict[str, dict[str, Any]] = {}
    users: dict[str, list[str]] = {}
    for part in parts:
        if part.key:
            columns = part.key.problem.table.columns()
            content = repr({title: list(values) for title, values in columns.items()})
            tables[content] = columns
            users.setdefault(content, []).append(f"({part.name})")
    if len(tables) == 1:
        return [("", columns) for columns in tables.values()]
    return [(f"For {listing(users[content])}", columns) for content, columns in tables.items()]


def marks_text(marks: float) -> str:
    return "1 mark" if marks == 1 else f"{marks:g} marks"
