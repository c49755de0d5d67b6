"""A stored rate law, made into a table again: at its own conditions, or at others."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levtool.api.arguments import argument_names
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context, unknown
from levtool.formats.law import fit_summary_of, in_unit_of, settings_of
from levtool.options.shared import ConditionOptions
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


def at_conditions(table: RateTable, options: Mapping[str, Any]) -> RateTable:
    """The table's law at the CONDITIONS among the options, such as its `feed`, if there are any."""
    given = {name: options[name] for name in CONDITIONS if options.get(name) is not None}
    if not given:
        return table
    stored = settings_of(table)
    if not stored:
        raise _not_a_law(table, next(iter(given)))
    if "law" in stored:
        given = _in_stored_units(given, stored, table)
    changed = tabulated(stored | given)
    _require_same_units(table, changed)
    fit = fit_summary_of(table)
    if fit is not None:
        from levtool.api.fitted_laws import with_fit

        changed = with_fit(changed, fit)
    notes = list(changed.notes)
    if fit is None or "T" not in fit.measured:  # otherwise the runs' own temperatures are the test
        notes += _temperature_notes(table, changed)
    return replace(changed, notes=tuple(notes), inputs=table.inputs)


def _not_a_law(table: RateTable, name: str) -> LevtoolError:
    remedy = "Leave it out."
    if name == "feed":
        remedy = "For a table, give `ca0`, `fa0` or `v0`."
    if table.exact:
        remedy = 'Save the law itself, with `output="law.toml"` on tabulate, and use that file.'
    return LevtoolError(
        f"`{name}` changes a rate law, but {table.origin.name} is a table, whose rates hold as they are. "
        f"{remedy}"
    )


def _in_stored_units(given: Mapping[str, Any], stored: Mapping[str, Any], table: RateTable) -> dict[str, Any]:
    """A typed law's constants go with the units of its pressure and its feed, so those must not change."""
    from levtool.kinetics.reaction import parse_pairs

    converted = dict(given)
    if "pressure" in given and "pressure" in stored:
        with error_context("`pressure`"):
            pressure = positive(given["pressure"], "pressure", bare=False)
        converted["pressure"] = in_unit_of(pressure, parse_quantity(stored["pressure"]))
    per_catalyst = table.size_unit is not None and table.size_unit.kind == "mass"
    if "feed" in given and per_catalyst and table.feed.ca0:
        with error_context("`feed`"):
            pairs = parse_pairs(given["feed"], "A=1mol/L,B=2mol/L")
            converted["feed"] = {
                species: in_unit_of(parse_quantity(amount), table.feed.ca0)
                for species, amount in pairs.items()
            }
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


def _temperature_notes(stored: RateTable, changed: RateTable) -> list[str]:
    if changed.temperature == stored.temperature:
        return []
    settings = settings_of(changed)
    if not _constants_follow_temperature(settings):
        return [
            "Warning: the law does not say how its constants depend on temperature, so at this `temperature` "
            "they are as they were stored. Give it an activation energy, or write it with T."
        ]
    if "kc" in settings and "kc_at" not in settings:
        return [
            "Warning: Kc is as it was stored, and does not follow `temperature`. "
            "Give the law its kc_at and heat_of_reaction."
        ]
    return []


def _constants_follow_temperature(settings: Mapping[str, Any]) -> bool:
    return "activation_energy" in settings or bool(re.search(r"\bT\b", str(settings.get("law", ""))))
