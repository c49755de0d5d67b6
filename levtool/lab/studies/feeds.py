"""Each run's feed: every species' concentration or partial pressure, the change of volume, and the inlet."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.expression import symbol_of
from levtool.kinetics.reaction import Reaction
from levtool.lab.conversion import Series
from levtool.lab.studies.samples import (
    EPSILON,
    MASS,
    PRESSURE,
    SIZE_PER_FEED,
    TAU,
    TEMPERATURE,
    TIME,
    V0,
    VOLUME,
    X_IN,
    Columns,
    Mask,
    Samples,
    Variable,
    X,
    in_unit,
    product,
    rows_of_each,
)
from levtool.lab.studies.settings import Settings
from levtool.lab.studies.species import common_unit
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity, with_unit
from levtool.units.unit import parse_unit

GAS_CONSTANT = 8.314462618  # J/mol/K
_SAME_FEED = 0.1  # how far readings of one feed may differ, as a share of it


def change_per_mole_of_a(reaction: Reaction, species: str) -> float:
    """ν_j/(-ν_A): the moles of a species that are made as one of A is used."""
    return reaction.change.get(species, 0.0) / -reaction.change[reaction.first_reactant]


def conversion_from(values: Array, feed: Array, epsilon: Array | float) -> Array:
    """X from C_A = C_A0 (1 - X)/(1 + εX), or from p_A likewise."""
    return (feed - values) / (feed + epsilon * values)


def with_inlets_as_feeds(samples: Samples, a: str) -> Samples:
    """An inlet is the feed itself, unless the feed or the inlet's conversion is given too."""
    columns = dict(samples.columns)
    for stem in ("c", "p"):
        if X_IN in columns or {Variable(stem + "0", a), Variable(stem + "_in", a)} <= columns.keys():
            continue
        for name in samples.by_species(stem + "_in"):
            columns.setdefault(Variable(stem + "0", name), columns.pop(Variable(stem + "_in", name)))
    return replace(samples, columns=columns)


def with_feeds_from_flows(samples: Samples, settings: Settings) -> Samples:
    """C_j0 = F_j0/v0. For a gas, y_j0 = F_j0/ΣF_j0 and p_j = y_j P."""
    columns = dict(samples.columns)
    flows = samples.by_species("f0")
    if PRESSURE in columns and (len(flows) > 1 or (settings.gas and flows)) and not samples.by_species("p0"):
        total = sum(flow.values for flow in flows.values())
        if not samples.by_species("y0") and not samples.by_species("c0"):
            columns |= {Variable("y0", name): Series(flow.values / total) for name, flow in flows.items()}
    elif V0 in columns and not samples.by_species("p0"):
        unit = common_unit(samples, "c", "c0")
        for name, flow in flows.items():
            quotient = product(flow, columns[V0], -1)
            own_unit = Quantity(1, quotient.unit).tidy(("amount", "mass"), "volume").unit
            columns.setdefault(Variable("c0", name), in_unit(quotient, unit or own_unit))
    # A batch's pressure may change as it reacts, so its feed waits until the runs are told apart.
    fractions = ("y",) if settings.reactor == "batch" else ("y", "y0")
    for variable, share in list(columns.items()):
        if variable.quantity in fractions and PRESSURE in columns:
            total_pressure = columns[PRESSURE]
            title = share.title if variable.quantity == "y" else ""
            partial = Series(share.values * total_pressure.values, total_pressure.unit, title)
            columns.setdefault(Variable(variable.quantity.replace("y", "p"), variable.species), partial)
    return replace(samples, columns=columns)


def with_feeds_from_starting_pressure(samples: Samples) -> Samples:
    """p_j0 = y_j0 P0 in a batch, where P0 is the run's steady pressure, or else that at time zero."""
    fractions = samples.by_species("y0")
    if PRESSURE not in samples.columns or not fractions:
        return samples
    pressure = samples.columns[PRESSURE]
    at_start = samples.columns[TIME].values == 0
    for rows in rows_of_each(samples.group):
        at_start[rows] |= np.ptp(pressure.values[rows]) == 0
    start = first_readings(samples, pressure, at_start)
    fed = {Variable("p0", name): Series(y.values * start, pressure.unit) for name, y in fractions.items()}
    return samples.with_columns({name: each for name, each in fed.items() if name not in samples.columns})


def with_feeds_in_proportion(samples: Samples, a: str) -> Samples:
    """C_j0 = C_A0 y_j0/y_A0 for each species that has only its mole fraction, and p_j0 likewise."""
    columns, fractions = dict(samples.columns), samples.by_species("y0")
    for quantity in ("c0", "p0"):
        of_a = columns.get(Variable(quantity, a))
        if of_a is None or a not in fractions or not np.all(fractions[a].values > 0):
            continue
        for name, y in fractions.items():
            values = of_a.values * y.values / fractions[a].values
            columns.setdefault(Variable(quantity, name), Series(values, of_a.unit))
    return replace(samples, columns=columns)


def with_feeds_from_first_rows(samples: Samples, notes: list[str]) -> tuple[Samples, set[str]]:
    """A species without a feed takes its reading at time zero. Also the species that did so."""
    clocks = [name for name in (TIME, TAU, SIZE_PER_FEED, MASS, VOLUME) if name in samples.columns]
    if not clocks:
        return samples, set()
    at_zero = samples.columns[clocks[0]].values == 0
    columns: Columns = {}
    for variable, reading in samples.columns.items():
        feed = Variable(variable.quantity + "0", variable.species)
        if variable.quantity not in ("c", "p") or (feed in samples.columns and _is_complete(samples, feed)):
            continue
        first = first_readings(samples, reading, at_zero)
        if feed in samples.columns:
            first = np.where(np.isnan(samples.columns[feed].values), first, samples.columns[feed].values)
        if not np.isnan(first).all():
            columns[feed] = Series(first, reading.unit)
    if columns:
        notes.append(
            f"Taken from each run's reading at time zero: {listing([str(name) for name in columns])}."
        )
    return samples.with_columns(columns), {str(name.species) for name in columns}


def _is_complete(samples: Samples, variable: Variable) -> bool:
    return not np.isnan(samples.columns[variable].values).any()


def first_readings(samples: Samples, reading: Series, at_start: Mask) -> Array:
    """For each row, its run's mean reading at the start, or NaN. Readings that disagree are refused."""
    first = np.full(len(samples), np.nan)
    for rows in rows_of_each(samples.group):
        own = rows[at_start[rows] & ~np.isnan(reading.values[rows])]
        if len(own) == 0:
            continue
        values = reading.values[own]
        if np.ptp(values) > _SAME_FEED * np.nanmax(np.abs(reading.values[rows])):
            raise LevtoolError(
                f'"{reading.title}" starts at {listing([figures(each) for each in values], 4)} in '
                f"{listing(samples.places[own].tolist(), 4)}, so these are different runs. "
                'Tell them apart with a column "run", or with a column of their feeds.'
            )
        first[rows] = values.mean()
    return first


def with_feed_from_conversion(samples: Samples, a: str, notes: list[str]) -> Samples:
    """C_A0 = C_A (1 + εX)/(1 - X), where both were given and all the rows of a run agree on it."""
    measured, feed = Variable("c", a), Variable("c0", a)
    if feed in samples.columns or not {measured, X} <= samples.columns.keys():
        return samples
    x, ca = samples.columns[X].values, samples.columns[measured]
    epsilon = samples.columns[EPSILON].values if EPSILON in samples.columns else 0.0
    implied = np.where(x < 0.9, ca.values * (1 + epsilon * x) / np.maximum(1 - x, 0.1), np.nan)
    values = np.full(len(samples), np.nan)
    for rows in rows_of_each(samples.group):
        own = implied[rows][~np.isnan(implied[rows])]
        if len(own) == 0:
            continue
        if np.ptp(own) > _SAME_FEED * np.median(own):
            raise LevtoolError(
                f"{measured} and X imply feeds from {with_unit(own.min(), ca.unit)} to "
                f'{with_unit(own.max(), ca.unit)}. Add a column of each row\'s feed, like "C{a}0".'
            )
        values[rows] = np.median(own)
    notes.append(f"{feed} is worked out from {measured} and X.")
    return samples.with_columns({feed: Series(values, ca.unit)})


def as_concentration(pressure: Series, samples: Samples) -> Series | None:
    """C = p/(RT) in mol/L, or None if T or a unit is not known."""
    temperature = samples.columns.get(TEMPERATURE)
    if temperature is None or pressure.unit is None:
        return None
    in_si = pressure.values * pressure.unit.si / (GAS_CONSTANT * temperature.values)
    return Series(in_si / 1000, parse_unit("mol/L"))


def as_pressure(concentration: Series, samples: Samples) -> Series | None:
    """p = CRT in the unit of the other pressures, or None if T or a unit is not known."""
    temperature, unit = samples.columns.get(TEMPERATURE), common_unit(samples, "p", "p0", "pressure")
    if (
        temperature is None
        or unit is None
        or not concentration.unit
        or concentration.unit.kind != "concentration"
    ):
        return None
    in_si = concentration.values * concentration.unit.si * GAS_CONSTANT * temperature.values
    return Series(in_si / unit.si, unit)


def mole_fraction_of_a(samples: Samples, a: str, notes: list[str]) -> Array | None:
    """y_A0: as given, or from the total pressure, or else from the sum of the species that are fed."""
    columns = samples.columns
    if Variable("y0", a) in columns:
        return columns[Variable("y0", a)].values
    partial = columns.get(Variable("p0", a))
    if partial is None and Variable("c0", a) in columns:
        partial = as_pressure(columns[Variable("c0", a)], samples)
    if partial is not None and PRESSURE in columns:
        share = partial.values / columns[PRESSURE].values
        samples.refuse(share > 1.02, f"the feed holds more {a} than the total pressure allows. Check both.")
        return np.minimum(share, 1.0)
    for quantity in ("p0", "c0", "f0"):
        fed = samples.by_species(quantity)
        if a in fed:
            lacking = "the total `pressure`"
            if quantity == "c0" and TEMPERATURE not in columns:
                lacking += " and the `temperature`"
            notes.append(
                f"The gas that is fed is taken to hold only {listing(list(fed))}. If there is an inert too, "
                f"give {lacking}."
            )
            return fed[a].values / sum(each.values for each in fed.values())
    return None


def with_epsilon(samples: Samples, reaction: Reaction, settings: Settings, notes: list[str]) -> Samples:
    """ε = y_A0 δ for a gas at constant pressure. A flow that is given in pressures is such a gas."""
    in_pressures = any(name.quantity in ("p0", "y0") for name in samples.columns)
    is_gas = settings.gas or (in_pressures and settings.reactor != "batch")
    if EPSILON in samples.columns or not is_gas:
        return samples
    if settings.reaction is None:
        if settings.gas:
            raise LevtoolError("`gas` needs the change in moles. Give the `reaction`, or `epsilon`.")
        notes.append("The moles are taken not to change. If they do, give the `reaction`, or `epsilon`.")
        return samples
    a = reaction.first_reactant
    delta = reaction.mole_change / -reaction.change[a]
    if delta == 0:
        return samples
    share = mole_fraction_of_a(samples, a, notes)
    if share is None:
        raise LevtoolError(
            '`gas` needs the feed\'s composition. Give it like `feed="A=1,I=3"`, or give `epsilon`.'
        )
    epsilon = share * delta
    low, high = figures(np.nanmin(epsilon), 3), figures(np.nanmax(epsilon), 3)
    notes.append(
        f"The gas is at constant pressure, with epsilon = {low if low == high else f'{low} to {high}'}."
    )
    return samples.with_columns({EPSILON: Series(epsilon)})


def with_inlet_conversion(samples: Samples, reaction: Reaction, notes: list[str]) -> Samples:
    """X_in from A's inlet and feed; then each missing feed, C_j0 = C_j,in (1 + εX) - ν_j C_A0 X."""
    a, columns = reaction.first_reactant, dict(samples.columns)
    epsilon = columns[EPSILON].values if EPSILON in columns else 0.0
    for stem in ("c", "p"):
        inlets, feed_of_a = samples.by_species(stem + "_in"), Variable(stem + "0", a)
        if a in inlets and X_IN not in columns:
            x_in = conversion_from(inlets[a].values, columns[feed_of_a].values, epsilon)
            samples.refuse(
                x_in < -0.02,
                f'"{inlets[a].title}" is above the feed\'s {feed_of_a}. If each row has its own feed, leave '
                "that out.",
            )
            columns[X_IN] = Series(np.maximum(x_in, 0.0))
            notes.append(f'"{inlets[a].title}" is read as the feed after part of it has reacted upstream.')
        if not inlets or X_IN not in columns:
            continue
        x_in = columns[X_IN].values
        if feed_of_a not in columns and a in inlets:
            samples.refuse(x_in >= 1, "X at the inlet is 1, so nothing is left to react. Correct it.")
            values = inlets[a].values * (1 + epsilon * x_in) / (1 - x_in)
            columns[feed_of_a] = Series(values, inlets[a].unit)
        for name, inlet in inlets.items():
            if feed_of_a in columns:
                made = change_per_mole_of_a(reaction, name) * columns[feed_of_a].values * x_in
                values = np.maximum(inlet.values * (1 + epsilon * x_in) - made, 0.0)
                columns.setdefault(Variable(stem + "0", name), Series(values, inlet.unit))
    return replace(samples, columns=columns)


def complete_feed(fed: dict[str, Series], reaction: Reaction, settings: Settings) -> dict[str, Array]:
    """Products that are not mentioned are not fed. A reactant that the law needs has to be."""
    if not fed:
        return {}
    values = {name: column.values for name, column in fed.items()}
    count = len(next(iter(values.values())))
    for name in reaction.change:
        if name in values:
            continue
        if name not in reaction.reactants:
            values[name] = np.zeros(count)
        elif settings.law_needs(name, reaction):
            symbol = symbol_of(name)
            raise LevtoolError(
                f'the law needs {name}, but its feed is not given. Add a column like "C{symbol}0 (mol/L)", '
                f'or give it like `feed="{name}=1mol/L"`. If it is in great excess, leave it out of the law, '
                f'like `law="k*C{symbol_of(reaction.first_reactant)}^n"`.'
            )
    return values
