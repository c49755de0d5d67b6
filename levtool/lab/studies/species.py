"""The species' columns: which hold the feed, in what unit, and the reaction that they imply."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.kinetics.reaction import Reaction
from levtool.lab.studies.samples import RATE, TAU, TIME, Columns, Samples, Variable, X, in_unit, rows_of_each
from levtool.units.numbers import listing
from levtool.units.unit import Unit

_CONCENTRATIONS = ("c", "c0", "c_in")
_PRESSURES = ("p", "p0", "p_in", "pressure")
_INERT, _ENZYME = "I", "E"


def with_feed_or_final_settled(samples: Samples, a: str, reactor: str | None, notes: list[str]) -> Samples:
    """C_Af is the feed's if another column shows the outlet, and else the final concentration.

    Beside X alone, it is the final one if the feed is known, or if it falls as 1 - X does.
    """
    columns = dict(samples.columns)
    for stem in ("c", "p"):
        unsettled = samples.by_species(stem + "f")
        if not unsettled:
            continue
        name = a if a in unsettled else next(iter(unsettled))
        has_feed = Variable(stem + "0", name) in columns or Variable(stem + "_in", name) in columns
        is_feed = Variable(stem, a) in columns and reactor is not None
        if not is_feed and X in columns and not has_feed:
            is_feed = not _falls_with_conversion(unsettled[name].values, columns[X].values)
        titles = listing([f'"{column.title}"' for column in unsettled.values()])
        notes.append(f"The f of {titles} is read as {'the feed' if is_feed else 'the final value'}.")
        for name, column in unsettled.items():
            del columns[Variable(stem + "f", name)]
            variable = Variable(stem + "0" if is_feed else stem, name)
            columns[variable] = column
    return replace(samples, columns=columns)


def _falls_with_conversion(values: Array, x: Array) -> bool:
    known = ~np.isnan(values + x) & (x < 0.95)
    if known.sum() < 2:
        return False
    return bool(np.std(values[known] / (1 - x[known])) < 0.25 * np.std(values[known]))


def in_common_units(samples: Samples, notes: list[str]) -> Samples:
    """All the concentrations in the unit of the first measured one, and all the pressures likewise."""
    columns: Columns = {}
    for quantities in (_CONCENTRATIONS, _PRESSURES, ("f0", "f")):
        names = [name for quantity in quantities for name in samples.columns if name.quantity == quantity]
        unit = common_unit(samples, *quantities)
        bare = [str(name) for name in names if samples.columns[name].unit is None]
        if unit and bare:
            notes.append(f"No unit is given for {listing(bare)}, so {unit} is taken, as for the others.")
        columns |= {name: in_unit(samples.columns[name], unit) for name in names}
    return samples.with_columns(columns)


def common_unit(samples: Samples, *quantities: str) -> Unit | None:
    for quantity in quantities:
        for name, column in samples.columns.items():
            if name.quantity == quantity and column.unit:
                return column.unit
    return None


def species_in(samples: Samples) -> list[str]:
    return list(dict.fromkeys(name.species for name in samples.columns if name.species))


def first_reactant(samples: Samples) -> str:
    """Without a reaction, that is A, or else the first species that is not plainly a product."""
    names = species_in(samples)
    if "A" in names:
        return "A"
    reactants = [name for name in names if name not in ("P", "R", _INERT) and not _rises(samples, name)]
    return reactants[0] if reactants else "A"


def _rises(samples: Samples, name: str) -> bool:
    """Whether its readings go up as the reaction has more time."""
    time = samples.columns.get(TIME) or samples.columns.get(TAU)
    measured = samples.columns.get(Variable("c", name)) or samples.columns.get(Variable("p", name))
    if time is None or measured is None or RATE in samples.columns:
        return False
    return bool(np.nansum(np.sign(np.diff(time.values) * np.diff(measured.values))) > 0)


def implied_reaction(samples: Samples, a: str, has_reactor: bool, notes: list[str]) -> Reaction:
    """A reaction of the species that have columns. Its one product is called P if none of them is made.

    Where a species was measured, ν_j = ΔC_j/(-ΔC_A), to the nearest half. One that is only fed is taken to
    react one to one with A.
    """
    reactants, products = {a: 1.0}, {}
    catalysts: dict[str, float] = {}
    assumed = []
    for name in species_in(samples):
        if name == a or (name == _INERT and has_reactor):
            continue
        change = _made_per_mole_of_a(samples, name, a) if has_reactor else None
        if change is None:
            if name == _ENZYME and has_reactor:
                reactants[name] = catalysts[name] = 1.0
            elif name in ("P", "R") or not _is_ever_present(samples, name):
                products[name] = 1.0
            else:
                reactants[name] = 1.0
                assumed.append(name)
        elif change < 0:
            reactants[name] = -change
        elif change > 0:
            products[name] = change
    made_up = next(name for name in ("P", "R", "Q", "product") if name not in species_in(samples))
    reaction = Reaction(reactants, (products or {made_up: 1.0}) | catalysts, reversible=False)
    if has_reactor and assumed:
        notes.append(
            f"Warning: no `reaction` is given, so {listing(assumed)} is taken to react one to one with {a}."
        )
    elif has_reactor and len(reactants) + len(products) > 1:
        notes.append(f"No `reaction` is given. The way that the columns change suggests {reaction}.")
    return reaction


def _is_ever_present(samples: Samples, name: str) -> bool:
    return any(
        np.any(each.values > 0) for variable, each in samples.columns.items() if variable.species == name
    )


def _made_per_mole_of_a(samples: Samples, name: str, a: str) -> float | None:
    made, used = _change(samples, name), _change(samples, a)
    if used is None and X in samples.columns and Variable("c0", a) in samples.columns:
        used = -samples.columns[X].values * samples.columns[Variable("c0", a)].values
    if made is None:
        return None
    if used is None:
        return float(np.sign(np.nansum(made)))
    known = ~np.isnan(made + used)
    if not np.any(used[known]):
        return None
    ratio = -float(made[known] @ used[known] / (used[known] @ used[known]))
    return round(2 * ratio) / 2


def _change(samples: Samples, name: str) -> Array | None:
    """How far the species has gone from its feed, or from its first reading, in each row."""
    for stem in ("c", "p", "f"):
        measured = samples.columns.get(Variable(stem, name))
        if measured is None:
            continue
        feed = samples.columns.get(Variable(stem + "_in", name)) or samples.columns.get(
            Variable(stem + "0", name)
        )
        if feed is not None:
            return measured.values - feed.values
        if TIME not in samples.columns:
            return measured.values
        change = measured.values.copy()
        for rows in rows_of_each(samples.group):
            change[rows] -= change[rows[0]]
        return change
    return None
