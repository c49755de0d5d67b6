"""A study whose rates were measured directly, each at a known composition."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.errors import LevtoolError
from levtool.kinetics.expression import symbol_of
from levtool.kinetics.reaction import Reaction
from levtool.lab.fitting.study import Readings
from levtool.lab.studies.feeds import change_per_mole_of_a, conversion_from
from levtool.lab.studies.samples import EPSILON, RATE, Samples, X
from levtool.lab.studies.settings import Settings


def with_rate_of_a(samples: Samples, reaction: Reaction | None, notes: list[str]) -> Samples:
    """The rate of another species gives that of A: -r_A = |r_j ν_A/ν_j|."""
    rates = {name: each for name, each in samples.columns.items() if name.quantity in ("rate", "inverse")}
    variable = min(rates, key=lambda name: name.species is not None)
    column = rates[variable]
    if variable.species and reaction:
        per_mole_of_a = abs(change_per_mole_of_a(reaction, variable.species))
        if per_mole_of_a == 0:
            raise LevtoolError(f'"{column.title}" is the rate of a species that {reaction} does not change.')
        column = replace(column, values=column.values / per_mole_of_a)
        notes.append(
            f'"{column.title}" is the rate of {variable.species}, which is {per_mole_of_a:g} times that of '
            f"{reaction.first_reactant}. The law is for {reaction.first_reactant}."
        )
    return samples.without(*rates).with_columns({RATE: column})


def rate_readings(samples: Samples, a: str, notes: list[str]) -> Readings:
    column = samples.columns[RATE]
    values = column.values
    if np.all(values <= 0) and np.any(values < 0):
        notes.append("The rates are all negative, so they are read as r_A, and their signs are turned.")
        values = -values
    return Readings("rate", values, titled(f"-r_{a}", column.unit), unit=column.unit)


def composition(samples: Samples, stem: str, reaction: Reaction, settings: Settings) -> dict[str, Array]:
    """Each species' concentration (`stem` is "c") or partial pressure ("p") where the rate was measured.

    One that has only a feed follows from C_j = (C_j0 + ν_j C_A0 X)/(1 + εX). With neither X nor a reading of
    A beside its feed, the rates are initial ones.
    """
    a = reaction.first_reactant
    known = {name: each.values for name, each in samples.by_species(stem).items()}
    fed = {name: each.values for name, each in samples.by_species(stem + "0").items()}
    epsilon = samples.columns[EPSILON].values if EPSILON in samples.columns else 0.0
    if a in fed:
        x = np.zeros(len(samples))
        if a in known:
            samples.refuse(fed[a] <= 0, f"the feed holds no {a}. Correct it, or delete the row.")
            x = conversion_from(known[a], fed[a], epsilon)
        elif X in samples.columns:
            x = samples.columns[X].values
        products = {name: np.zeros(len(samples)) for name in reaction.products if x.any()}
        for name, feed in (products | fed).items():
            made = change_per_mole_of_a(reaction, name) * fed[a] * x
            known.setdefault(name, (feed + made) / (1 + epsilon * x))
    known = fed | known
    for name, values in known.items():
        samples.refuse(
            values < 0, f"{name} comes to less than zero. Check that row, the feed and the `reaction`."
        )
    return known


def require_species(known: set[str], samples: Samples, reaction: Reaction, settings: Settings) -> None:
    a = reaction.first_reactant
    if a not in known and X in samples.columns:
        raise LevtoolError(
            'a law needs the concentration that X is a share of. Give it like `ca0="1 mol/L"`.'
        )
    for name in reaction.change:
        if name not in known and (name == a or settings.law_needs(name, reaction)):
            raise LevtoolError(
                f'the law needs {name}, but no column gives it. Name one like "C{symbol_of(name)} (mol/L)" '
                f'or "p{symbol_of(name)} (kPa)", in the file or with `column`; or give its value with `feed`.'
            )
