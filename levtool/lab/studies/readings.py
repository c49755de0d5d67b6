"""What was measured in a reactor's runs. Each sample counts once, however many columns describe it."""

from dataclasses import dataclass

import numpy as np

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction
from levtool.lab.conversion import Series
from levtool.lab.fitting.study import Readings
from levtool.lab.studies.feeds import change_per_mole_of_a
from levtool.lab.studies.samples import (
    EPSILON,
    PRESSURE,
    REMAINING,
    SIGNAL,
    TIME,
    X_IN,
    Mask,
    Samples,
    Variable,
    X,
)
from levtool.lab.studies.settings import Settings
from levtool.units.numbers import figures, listing

_DISAGREEMENT = 0.1  # in X, between two columns of the same samples, as a root mean square
_NOISE = 0.1  # how far noise may carry a conversion outside 0 to 1
_ABOVE_THE_FEED = 0.2
_MOST_AT_THE_START = 0.5  # a higher conversion at time zero is a wrong feed, or a product's column


def measured_variables(samples: Samples, a: str, settings: Settings) -> list[Variable]:
    """The columns that show how far the reaction went, from the most direct to the least."""
    if SIGNAL in samples.columns:
        return [SIGNAL]
    of_a = [Variable("c", a), X, REMAINING, Variable("p", a), Variable("f", a), Variable("y", a)]
    others = [name for name in samples.columns if name.quantity in ("c", "p", "f") and name.species != a]
    if settings.reaction:
        others = [name for name in others if settings.reaction.change.get(str(name.species))]
    found = [name for name in (*of_a, *others) if name in samples.columns]
    if settings.reactor == "batch" and PRESSURE in samples.columns and (not found or settings.has_signal_end):
        return [PRESSURE]
    if not found:
        raise LevtoolError(
            f'no column holds readings of the reaction, such as "C{a}" or "X". Point to it with `x_column`, '
            "or name it with `column`."
        )
    return found


@dataclass(frozen=True, eq=False)
class _Candidate:
    variable: Variable
    column: Series
    x: Array


def reactor_readings(
    samples: Samples, variables: list[Variable], reaction: Reaction, notes: list[str]
) -> tuple[Readings, ...]:
    """Each row's first reading. The others check it: fitting them too would count the sample again."""
    candidates = []
    for variable in variables:
        x = _conversion(samples, variable, reaction)
        if x is not None:
            candidates.append(_Candidate(variable, samples.columns[variable], x))
    if not candidates:
        a = reaction.first_reactant
        if Variable("y0", a) in samples.columns:
            raise LevtoolError(
                f"the feed's proportions do not show how much {a} it held. Give the total `pressure`, with "
                "the `temperature` if the readings are concentrations."
            )
        raise LevtoolError(
            f"the runs do not show the feed that {variables[0]} started from. Add a column of it, like "
            f'"C{a}0 (mol/L)", or a row at time zero, or give it with `ca0` or `feed`.'
        )
    readings, spare = [], []
    is_covered = np.zeros(len(samples), dtype=bool)
    for candidate in candidates:
        is_new = ~np.isnan(candidate.x) & ~is_covered
        if is_new.any():
            _require_possible(samples, candidate, is_new, reaction)
            readings.append(_readings(candidate, is_new))
        elif candidate.column.title != candidates[0].column.title:  # p = yP is the same column
            spare.append(f'"{candidate.column.title}"')
        is_covered |= is_new
        notes += _disagreement_notes(candidates[0], candidate)
    if spare:
        notes.append(
            f'Each sample counts once, so "{candidates[0].column.title}" is fitted, and not '
            f"{listing(list(dict.fromkeys(spare)))}. `x_column` chooses another."
        )
    return tuple(readings)


def _conversion(samples: Samples, variable: Variable, reaction: Reaction) -> Array | None:
    """X from C_j = (C_j0 + ν_j C_A0 X)/(1 + εX). Pressures go likewise, and molar flows without the ε."""
    columns, values = samples.columns, samples.columns[variable].values
    if variable == X:
        return values
    if variable == REMAINING:
        return (1 - values) / (1 + values * (columns[EPSILON].values if EPSILON in columns else 0.0))
    name, feed = str(variable.species), variable.quantity + "0"
    change = change_per_mole_of_a(reaction, name)
    of_a, own = columns.get(Variable(feed, reaction.first_reactant)), columns.get(Variable(feed, name))
    if of_a is None or change == 0 or (own is None and change < 0):
        return None
    epsilon = columns[EPSILON].values if EPSILON in columns and variable.quantity != "f" else 0.0
    fed = 0.0 if own is None else own.values
    with np.errstate(all="ignore"):
        return (values - fed) / (change * of_a.values - epsilon * values)


def _readings(candidate: _Candidate, rows: Mask) -> Readings:
    variable, column = candidate.variable, candidate.column
    if variable.quantity != "c":
        return Readings("conversion", np.where(rows, candidate.x, np.nan), "X")
    symbol = "p" if column.unit and column.unit.kind == "pressure" else "C"
    title = titled(f"{symbol}_{variable.species}", column.unit)
    return Readings(
        "concentration", np.where(rows, column.values, np.nan), title, variable.species, column.unit
    )


def _require_possible(samples: Samples, candidate: _Candidate, rows: Mask, reaction: Reaction) -> None:
    wrong = rows & ((candidate.x < -_ABOVE_THE_FEED) | (candidate.x > 1 + _NOISE))
    if TIME in samples.columns and X_IN not in samples.columns:
        wrong |= rows & (samples.columns[TIME].values == 0) & (candidate.x > _MOST_AT_THE_START)
    if wrong.any():
        row = int(np.argmax(wrong))
        raise LevtoolError(
            f'{samples.places[row]}: "{candidate.column.title}" is {figures(candidate.column.values[row])}, '
            f"which would be a conversion of {figures(candidate.x[row], 2)}. Check that cell, the feed, and "
            f"that the column is {candidate.variable} in {reaction}."
        )


def _disagreement_notes(first: _Candidate, other: _Candidate) -> list[str]:
    differences = (first.x - other.x)[np.isfinite(first.x - other.x)]
    if len(differences) == 0:
        return []
    # A reactant in great excess shows X poorly, so it is a bias that counts, and not scatter.
    bias, scatter = abs(differences.mean()), differences.std() / np.sqrt(len(differences))
    if bias < _DISAGREEMENT / 3 or bias < 3 * scatter:
        return []
    return [
        f'Warning: "{first.column.title}" and "{other.column.title}" give conversions that differ by '
        f"{figures(bias, 2)} on average. Check the `reaction` and the feed, and whether a gas expands."
    ]
