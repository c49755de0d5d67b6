"""From a file of runs and the options of `fit` to a `Study`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levtool.api.arguments import Files, Rows
from levtool.api.opening import load_grids
from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.reaction import Reaction, parse_pairs, parse_reaction
from levtool.lab.fitting.study import LabReactor, Study
from levtool.lab.studies.assembly import study_of
from levtool.lab.studies.given_feed import with_given_feed
from levtool.lab.studies.samples import EPSILON, MASS, PRESSURE, TEMPERATURE, V0, VOLUME, Variable
from levtool.lab.studies.settings import FIRST_REACTANT, Settings
from levtool.limits import require_few
from levtool.options import parse_option
from levtool.reactors.problem import feed_of
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.study import read_study
from levtool.readers.tables.study_layout import Wanted
from levtool.units.numbers import split_number
from levtool.units.quantity import Quantity, parse_quantity, positive
from levtool.units.unit import parse_unit

_REACTORS: dict[str, LabReactor] = {
    "batch": "batch",
    "cstr": "cstr",
    "mfr": "cstr",
    "pfr": "pfr",
    "pbr": "pfr",
}
# The options that only some studies have a use for, with the reactors of those. None is for measured rates.
_ONLY_FOR: dict[str, tuple[str | None, ...]] = {
    "start": ("batch",),
    "until": ("batch",),
    "signal_start": ("batch", "cstr", "pfr"),
    "signal_end": ("batch", "cstr", "pfr"),
    "volume": ("cstr", "pfr"),
    "v0": ("cstr", "pfr"),
    "fa0": ("cstr", "pfr"),
    "rate_column": (None,),
    "rate_unit": (None,),
}

_Stated = dict[Variable, tuple[Quantity, str]]


def load_study(
    runs: Rows, given: Mapping[str, Any], law: str, files: Files | None
) -> tuple[Study, tuple[str, ...]]:
    """The study, and the path that it came from. `law` says which species need a feed."""
    settings = _settings(given, law)
    species = _species_named(settings)
    grids, inputs = load_grids(runs, files)
    file = read_study(grids, Hints.of(given), Wanted(settings.reactor, species, settings.has_signal_end))
    notes = list(file.notes)
    if given.get("feed") is not None:
        with error_context("`feed`"):
            settings = with_given_feed(settings, _feed(given["feed"]), file.samples, notes)
    with error_context(file.origin.name):
        study = study_of(file.samples, settings)
    require_few("runs", len(study.run_names), file.origin.name)
    return replace(study, origin=file.origin, notes=(*notes, *study.notes)), inputs


def _species_named(settings: Settings) -> list[str]:
    """The reaction's, from its first reactant on. Without one, a typed law's, unless just A, B and so on."""
    if settings.reaction:
        return list(dict.fromkeys([settings.reaction.first_reactant, *settings.reaction.change]))
    names = list(dict.fromkeys(re.findall(r"\b[Cp]_?([A-Z]\w*?)0?\b", str(settings.law))))
    if set(names) <= set("ABCDEIPR"):
        return []
    return sorted(names, key=lambda name: name != "A")


def _settings(given: Mapping[str, Any], law: str) -> Settings:
    reactor = _reactor(given.get("reactor"))
    _refuse_unused(given, reactor)
    reaction = None
    if given.get("reaction") is not None:
        with error_context("`reaction`"):
            reaction = parse_reaction(str(given["reaction"]))
    fits_end = str(given.get("signal_end")).strip().lower() == "fit"
    return Settings(
        reactor=reactor,
        reaction=reaction,
        stated=_stated(given, reaction),
        gas=bool(given.get("gas")),
        signal_start=_reading(given, "signal_start"),
        signal_end=None if fits_end else _reading(given, "signal_end"),
        fit_signal_end=fits_end,
        start=given.get("start"),
        until=given.get("until"),
        law=law,
    )


def _reactor(given: object) -> LabReactor | None:
    if given is None:
        return None
    kind = _REACTORS.get(str(given).strip().lower())
    if kind is None:
        with error_context("`reactor`"):
            raise unknown("a laboratory reactor", given, _REACTORS)
    return kind


def _refuse_unused(given: Mapping[str, Any], reactor: str | None) -> None:
    for name, reactors in _ONLY_FOR.items():
        if given.get(name) is None or reactor in reactors:
            continue
        if reactor is None:
            raise LevtoolError(
                f"`{name}` has no use with measured rates. Leave it out, or say where the runs were made "
                "with `reactor`."
            )
        raise LevtoolError(f"`{name}` has no use with the runs of a {reactor}. Leave it out.")


def _reading(given: Mapping[str, Any], name: str) -> float | None:
    """The number alone: a signal's unit cancels in the conversion."""
    if given.get(name) is None:
        return None
    with error_context(f"`{name}`"):
        return split_number(given[name])[0]


def _stated(given: Mapping[str, Any], reaction: Reaction | None) -> _Stated:
    """The values that hold for every run, each with the option that gives it."""
    a = reaction.first_reactant if reaction else FIRST_REACTANT
    variables = {"ca0": Variable("c0", a), "fa0": Variable("f0", a), "v0": V0, "epsilon": EPSILON}
    feed = feed_of(given)
    feed.completed()  # which refuses three values that disagree
    stated: _Stated = {variables[name]: (value, name) for name, value in feed.stated().items()}
    if given.get("volume") is not None:
        with error_context("`volume`"):
            size = positive(given["volume"], "volume", "mass")
        stated[MASS if size.unit and size.unit.kind == "mass" else VOLUME] = (size, "volume")
    if given.get("temperature") is not None:
        kelvin = parse_option("temperature", given["temperature"])
        stated[TEMPERATURE] = (Quantity(kelvin, parse_unit("K")), "temperature")
    if given.get("pressure") is not None:
        with error_context("`pressure`"):
            stated[PRESSURE] = (positive(given["pressure"], "pressure", bare=False), "pressure")
    return stated


def _feed(given: str | Mapping[str, str | float]) -> dict[str, Quantity]:
    """Each species' concentration, partial pressure or bare number."""
    amounts = {}
    for name, text in parse_pairs(given, "A=1mol/L,B=2mol/L").items():
        amounts[name] = parse_quantity(text, "concentration", "density", "pressure")
        if amounts[name].value < 0:
            raise LevtoolError(f"{name} is {amounts[name]}, but cannot be negative.")
    return amounts
