"""A stored rate law, made into a table again: at its own conditions, or at others."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levtool.api.arguments import argument_names
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context, unknown
from levtool.formats.law import (
    FLOWS,
    amounts_in,
    fit_summary_of,
    in_unit_of,
    is_fed_as_flows,
    is_gas,
    settings_of,
)
from levtool.options import parse_option
from levtool.options.shared import ConditionOptions
from levtool.reactors.sources import IN_THE_LAW
from levtool.units.quantity import parse_quantity, positive

CONDITIONS = tuple(ConditionOptions.__annotations__)


def tabulated(settings: Mapping[str, Any], place: str = "[tabulate]") -> RateTable:
    from levtool.api.kinetics import tabulate  # here, so that sizing from a table never waits for it

    known = argument_names(tabulate)
    for key in settings:
        if key not in known:
            raise unknown(f"a key of {place}", key, known)
    try:
        return tabulate(**settings)
    except TypeError as error:
        raise LevtoolError(f"{place} takes the flags of levtool tabulate, and a reaction: {error}.") from None


def conditions_in(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in CONDITIONS if options.get(name) is not None}


def at_conditions(table: RateTable, conditions: Mapping[str, Any], notes: list[str]) -> RateTable:
    """The table's law at other CONDITIONS, such as its `feed`. Adds to `notes` what gave way to them."""
    if not conditions:
        return table
    stored = settings_of(table)
    if not stored:
        raise _not_a_law(table, next(iter(conditions)))
    given = dict(conditions)
    if "law" in stored:
        given = _in_stored_units(given, stored, table)
    settings = stored | given
    if is_gas(stored):
        _settle_pressure(settings, given, table, notes)
    elif "pressure" in given:
        raise LevtoolError(
            "`pressure` applies to a gas, but this law is for a liquid. Leave it out; or if it is a gas, add "
            f"gas = true {IN_THE_LAW}."
        )
    _settle_flow(settings, given)
    _settle_heat(settings, given, notes)
    changed = tabulated(settings)
    _require_same_units(table, changed)
    fit = fit_summary_of(table)
    if fit is not None:
        from levtool.api.fitted_laws import with_fit

        still_of_run = {name: text for name, text in fit.run_conditions.items() if name not in given}
        changed = with_fit(changed, replace(fit, run_conditions=still_of_run))
    return replace(changed, inputs=table.inputs)


def _settle_pressure(
    settings: dict[str, Any], given: Mapping[str, Any], table: RateTable, notes: list[str]
) -> None:
    """A gas's concentrations fix its pressure, P = Σ C_j RT. Of the two, the one that is newly given wins."""
    if "pressure" not in settings or not _is_in_concentrations(settings["feed"]):
        return
    if "feed" in given and "pressure" in given:
        return  # which `tabulate` refuses
    concentrations = {name: amount.si for name, amount in amounts_in(settings["feed"]).items()}
    total = sum(concentrations.values())
    fractions = {name: float(f"{each / total:.12g}") for name, each in concentrations.items()}
    if "pressure" in given:
        settings["feed"] = fractions
        notes.append("The feed's concentrations give way to the new `pressure`, and serve as proportions.")
        return
    earlier = parse_quantity(settings.pop("pressure"))
    notes.append(f"The earlier pressure, {earlier}, gives way to the concentrations of the new `feed`.")
    if is_in_partial_pressures(table):
        from scipy.constants import R

        # Its constants are for pressures in the unit of `pressure`, so it cannot do without one.
        assert earlier.unit is not None
        pressure = total * R * parse_option("temperature", settings["temperature"]) / earlier.unit.si
        settings |= {"feed": fractions, "pressure": f"{pressure:.12g} {earlier.unit}"}


def _is_in_concentrations(feed: Any) -> bool:
    fed = [amount for amount in amounts_in(feed).values() if amount.value]
    return bool(fed) and all(
        each.value > 0 and each.unit and each.unit.kind == "concentration" for each in fed
    )


def is_in_partial_pressures(table: RateTable) -> bool:
    """Whether the table's law is a formula with pA in it, which is in the unit of its `pressure`."""
    law = getattr(getattr(table, "mixture", None), "law", None)
    return "pressures" in getattr(law, "units", ())


def _settle_flow(settings: dict[str, Any], given: Mapping[str, Any]) -> None:
    """A new feed in molar flows replaces the stored flow. Two stored flows would hold on to the old C_A0."""
    if is_fed_as_flows(given.get("feed")):
        for name in FLOWS:
            settings.pop(name, None)
    if "fa0" in settings:
        settings.pop("v0", None)


def _settle_heat(settings: dict[str, Any], given: Mapping[str, Any], notes: list[str]) -> None:
    """A new rise replaces the stored heat capacities."""
    if "cp" in settings and "adiabatic_rise" in given:
        del settings["cp"]
        notes.append("The law's heat capacities give way to `adiabatic_rise`.")


def _not_a_law(table: RateTable, name: str) -> LevtoolError:
    remedy = "Leave it out."
    if name == "feed":
        remedy = "For a table, give `ca0`, `fa0` or `v0`."
    if table.exact:
        remedy = "Tabulate the law again, save it as law.toml, and use that file."
    return LevtoolError(
        f"`{name}` changes a rate law, but {table.origin.name} is a table, whose rates hold as they are. "
        f"{remedy}"
    )


def _in_stored_units(given: Mapping[str, Any], stored: Mapping[str, Any], table: RateTable) -> dict[str, Any]:
    """A typed law's constants go with the units of its pressure and its feed, so those must not change."""
    converted = dict(given)
    if "pressure" in given and "pressure" in stored:
        with error_context("`pressure`"):
            pressure = positive(given["pressure"], "pressure", bare=False)
        converted["pressure"] = in_unit_of(pressure, parse_quantity(stored["pressure"]))
    per_catalyst = table.size_unit is not None and table.size_unit.kind == "mass"
    if "feed" in given and per_catalyst and table.feed.ca0:
        amounts = amounts_in(given["feed"])
        converted["feed"] = {species: in_unit_of(each, table.feed.ca0) for species, each in amounts.items()}
    return converted


def _require_same_units(stored: RateTable, changed: RateTable) -> None:
    """A gas in proportions has its concentrations per litre, which the law's constants may not be for."""
    before, after = (getattr(getattr(each, "mixture", None), "law", None) for each in (stored, changed))
    if before is None or after is None or "concentrations" not in getattr(before, "units", ()):
        return
    if not math.isclose(before.concentration_unit.si, after.concentration_unit.si):
        raise LevtoolError(
            f"the law's constants are for concentrations in {before.concentration_unit}, but this `feed` "
            f"would put them in {after.concentration_unit}. Give it like A=1{before.concentration_unit}."
        )


def temperature_notes(stored: RateTable, changed: RateTable) -> list[str]:
    """Warns of constants that do not follow a change of temperature."""
    if changed.temperature == stored.temperature:
        return []
    fit = fit_summary_of(changed)
    if fit is not None and "T" in fit.measured:
        return []  # the runs' own temperatures are the test
    settings = settings_of(changed)
    if not _constants_follow_temperature(settings):
        remedy = "Give it an activation energy, or write it with T."
        if fit is not None:
            remedy = (
                "Fit again with runs at another temperature, or give the fit the runs' `temperature` and a "
                'known E in kJ/mol, like `set="E=60"`.'
            )
        return [
            "Warning: the law does not say how its constants depend on temperature, so at this `temperature` "
            f"they are as they were stored. {remedy}"
        ]
    if "kc" in settings and "kc_at" not in settings:
        return [
            "Warning: Kc is as it was stored, and does not follow `temperature`. "
            "Give the law its kc_at and heat_of_reaction."
        ]
    return []


def _constants_follow_temperature(settings: Mapping[str, Any]) -> bool:
    return "activation_energy" in settings or bool(re.search(r"\bT\b", str(settings.get("law", ""))))
