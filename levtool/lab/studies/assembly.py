"""A `Study`, from its file's samples and the user's options."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction
from levtool.lab.conversion import Series
from levtool.lab.fitting.study import Study
from levtool.lab.studies import feeds, measured_rates, signals
from levtool.lab.studies.checks import (
    complete_rows,
    require_possible_settings,
    unused_feed_rate_notes,
    unused_notes,
    without_what_does_not_count,
)
from levtool.lab.studies.contact import contact_time
from levtool.lab.studies.readings import measured_variables, reactor_readings
from levtool.lab.studies.runs import from_time_zero, run_names, split_into_runs
from levtool.lab.studies.samples import (
    EPSILON,
    PRESSURE,
    RATE,
    SIGNAL,
    TEMPERATURE,
    TIME,
    X_IN,
    Samples,
    Variable,
    in_unit,
    rows_of_each,
)
from levtool.lab.studies.settings import FIRST_REACTANT, Settings, with_stated_values
from levtool.lab.studies.species import (
    common_unit,
    first_reactant,
    implied_reaction,
    in_common_units,
    with_feed_or_final_settled,
)
from levtool.lab.studies.total_pressure import followed_by_pressure
from levtool.units.numbers import listing
from levtool.units.quantity import RateUnit

_MOST_RUNS_NAMED = 4


def study_of(samples: Samples, settings: Settings) -> Study:
    notes: list[str] = []
    a = settings.reaction.first_reactant if settings.reaction else first_reactant(samples)
    samples = with_stated_values(samples, _about(settings, a), notes)
    samples = with_feed_or_final_settled(samples, a, settings.reactor, notes)
    samples = without_what_does_not_count(samples, settings, notes)
    if settings.reactor is None:
        samples = measured_rates.with_rate_of_a(samples, settings.reaction, notes)
    samples = feeds.with_inlets_as_feeds(in_common_units(samples, notes), a)
    samples = signals.with_unnamed_readings_settled(samples, a, settings, notes)
    measured = [RATE] if settings.reactor is None else measured_variables(samples, a, settings)
    samples = complete_rows(samples, measured, settings, notes)
    require_possible_settings(samples, measured, settings)
    notes += unused_feed_rate_notes(samples, a, settings)
    if PRESSURE not in measured:
        samples = feeds.with_feeds_from_flows(samples, settings)
    samples = split_into_runs(samples, settings.reactor, notes)
    if settings.reactor is None:
        study = _study_of_rates(samples, a, settings, notes)
    else:
        study = _study_of_runs(samples, a, measured_variables(samples, a, settings), settings, notes)
    notes += unused_notes(samples, study, settings)
    if 1 < len(study.run_names) < len(study.run):
        notes.insert(0, f"The rows are read as {len(study.run_names)} runs: {_run_list(study)}.")
    return replace(study, notes=tuple(dict.fromkeys(notes)))


def _run_list(study: Study) -> str:
    names = [f"{name.replace(': ', ' (', 1)})" if ": " in name else name for name in study.run_names]
    return listing(names, _MOST_RUNS_NAMED)


def _about(settings: Settings, a: str) -> Settings:
    """`ca0` and `fa0` are the first reactant's, whatever it turns out to be called."""
    stated = {
        Variable(name.quantity, a) if name.species == FIRST_REACTANT else name: value
        for name, value in settings.stated.items()
    }
    return replace(settings, stated=stated)


def _study_of_rates(samples: Samples, a: str, settings: Settings, notes: list[str]) -> Study:
    reaction = settings.reaction or implied_reaction(samples, a, False, notes)
    samples = feeds.with_feeds_in_proportion(samples, a)
    has_feed = Variable("c0", a) in samples.columns or Variable("p0", a) in samples.columns
    if has_feed and any(name.quantity in ("x", "c", "p") for name in samples.columns):
        samples = feeds.with_epsilon(samples, reaction, settings, notes)
    concentrations = measured_rates.composition(samples, "c", reaction, settings)
    pressures = measured_rates.composition(samples, "p", reaction, settings)
    measured_rates.require_species({*concentrations, *pressures}, samples, reaction, settings)
    readings = measured_rates.rate_readings(samples, a, notes)
    return replace(
        _outline(samples, reaction, settings),
        readings=(readings,),
        concentrations=concentrations,
        pressures=pressures,
        rate_unit=RateUnit.of(readings.unit) if readings.unit else None,
    )


def _study_of_runs(
    samples: Samples, a: str, measured: list[Variable], settings: Settings, notes: list[str]
) -> Study:
    assert settings.reactor is not None
    if settings.reactor == "batch":
        samples = from_time_zero(samples, measured[0], settings, notes)
        if measured != [PRESSURE]:
            samples = feeds.with_feeds_from_starting_pressure(samples)
        samples = _from_first_row(samples, a, measured[0], settings, notes)
    names = run_names(samples)
    samples, read_at_start = feeds.with_feeds_from_first_rows(samples, notes)
    feed_is_a_reading = a in read_at_start or measured[0].species in read_at_start
    if a not in read_at_start:
        samples = feeds.with_feed_from_conversion(samples, a, notes)
    reaction = settings.reaction or implied_reaction(samples, a, True, notes)
    _require_feeds(samples, a)
    samples = feeds.with_feeds_in_proportion(samples, a)
    followed = None
    if measured == [PRESSURE]:
        samples, followed = followed_by_pressure(samples, reaction, settings, notes)
        if settings.reaction is None and followed.mole_change is not None and followed.mole_change > -1:
            moles_made = sum(reaction.reactants.values()) + followed.mole_change
            reaction = replace(reaction, products={next(iter(reaction.products)): moles_made})
    else:
        samples = feeds.with_epsilon(samples, reaction, settings, notes)
    samples = feeds.with_inlet_conversion(samples, reaction, notes)
    samples, measured = _with_concentrations(samples, a, measured, settings, notes)
    _require_feeds(samples, a)
    if measured == [SIGNAL]:
        followed = signals.followed_by_signal(samples, a, settings, notes)
    readings = (followed.readings,) if followed else reactor_readings(samples, measured, reaction, notes)
    time = contact_time(samples, a, settings.reactor)

    concentrations, pressures = _feed(samples, reaction, settings, notes)
    columns = samples.columns
    return replace(
        _outline(samples, reaction, settings),
        run_names=names,
        readings=readings,
        concentrations=concentrations,
        pressures=pressures,
        time=time.values,
        time_title=time.title,
        time_unit=time.unit,
        rate_unit=time.rate_unit,
        x_in=columns[X_IN].values if X_IN in columns and columns[X_IN].values.any() else None,
        epsilon=columns[EPSILON].values if EPSILON in columns and columns[EPSILON].values.any() else None,
        signal_start=followed.start if followed else None,
        signal_end=followed.end if followed else None,
        feed_is_a_reading=settings.signal_start is None if followed else feed_is_a_reading,
        start_effects=followed.start_effects if followed else None,
    )


def _feed(
    samples: Samples, reaction: Reaction, settings: Settings, notes: list[str]
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Each species' concentration and partial pressure in the feed. What A has not, none has."""
    a = reaction.first_reactant
    concentrations, pressures = samples.by_species("c0"), samples.by_species("p0")
    if a in concentrations and a in pressures:
        fed = feeds.complete_feed(concentrations, reaction, settings)
        return fed, {name: values * pressures[a].values / fed[a] for name, values in fed.items()}
    if a in pressures:
        return {}, feeds.complete_feed(pressures, reaction, settings)
    if not concentrations and not pressures:
        relative = samples.with_columns({Variable("c0", a): Series(np.ones(len(samples)))})
        concentrations = feeds.with_feeds_in_proportion(relative, a).by_species("c0")
        notes.append(
            f"C_{a}0 is not given, so the law is in C_{a}/C_{a}0. Unless it is of first order, k then holds "
            "for this feed only. `ca0` gives it."
        )
    if a not in concentrations:
        raise LevtoolError(f'the feed of {a} is not given. Add a column like "C{a}0 (mol/L)", or give `ca0`.')
    return feeds.complete_feed(concentrations, reaction, settings), {}


def _from_first_row(
    samples: Samples, a: str, reading: Variable, settings: Settings, notes: list[str]
) -> Samples:
    """Where nothing but its first reading shows how a run began, its time counts from there."""
    has_feed = any(name.quantity in ("c0", "p0") for name in samples.columns)
    if has_feed or reading.species != a or Variable("x") in samples.columns:
        return samples
    time = samples.columns[TIME]
    times = time.values.copy()
    for rows in rows_of_each(samples.group):
        if len(rows) > 1:
            times[rows] -= times[rows].min()
    if np.any(times != time.values):
        notes.append("No feed is given, so each run is taken to start at its first reading.")
    return samples.with_columns({TIME: replace(time, values=times)})


def _with_concentrations(
    samples: Samples, a: str, measured: list[Variable], settings: Settings, notes: list[str]
) -> tuple[Samples, list[Variable]]:
    """A batch's balance is in concentrations, so partial pressures become those: C = p/RT."""
    in_pressures = {name: each for name, each in samples.columns.items() if name.quantity in ("p", "p0")}
    has_concentrations = any(name.quantity in ("c", "c0") for name in samples.columns)
    if not in_pressures or not (settings.reactor == "batch" or has_concentrations):
        return samples, measured
    columns = dict(samples.columns)
    unit = common_unit(samples, "c", "c0")
    for name, pressure in in_pressures.items():
        concentration = feeds.as_concentration(pressure, samples)
        if concentration is not None:
            concentration = replace(in_unit(concentration, unit), title=pressure.title)
            notes.append("Partial pressures are turned into concentrations, by C = p/RT.")
        elif has_concentrations:
            continue
        else:
            concentration = pressure
            notes.append(
                "With no `temperature`, pressures stand for the concentrations, and the rate is -dp/dt."
            )
        columns.setdefault(Variable(name.quantity.replace("p", "c"), name.species), concentration)
    as_concentrations = [Variable("c", name.species) if name.quantity == "p" else name for name in measured]
    measured = [name for name in dict.fromkeys(as_concentrations) if name in columns] or measured
    return replace(samples, columns=columns), measured


def _require_feeds(samples: Samples, a: str) -> None:
    for name, column in samples.columns.items():
        if name.quantity in ("c0", "p0"):
            samples.refuse(
                np.isnan(column.values),
                f"this run does not show {name}. Add a column of it, or a row at time zero.",
            )
        if name.quantity in ("c0", "p0", "f0") and name.species == a:
            samples.refuse(column.values <= 0, f"the feed holds no {a}. Correct it, or leave that run out.")


def _outline(samples: Samples, reaction: Reaction, settings: Settings) -> Study:
    """What every kind of study has."""
    temperature = samples.columns.get(TEMPERATURE)
    has_pressures = any(name.quantity in ("p", "p0") for name in samples.columns)
    return Study(
        reactor=settings.reactor,
        reaction=reaction,
        readings=(),
        run=samples.group,
        run_names=run_names(samples),
        places=tuple(samples.places.tolist()),
        concentrations={},
        pressures={},
        temperature=None if temperature is None else temperature.values,
        reaction_was_given=settings.reaction is not None,
        concentration_unit=common_unit(samples, "c", "c0"),
        pressure_unit=common_unit(samples, "p", "p0") if has_pressures else None,
    )
