"""What a study's columns have to be, and what is said of those that the fit does not use."""

from dataclasses import replace

import numpy as np

from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.lab.fitting.study import Study
from levtool.lab.studies.runs import with_settings_filled_down
from levtool.lab.studies.samples import (
    EPSILON,
    FEEDS,
    MASS,
    PRESSURE,
    READINGS,
    SAME_TEMPERATURE,
    SIGNAL,
    SIZE_PER_FEED,
    TAU,
    TEMPERATURE,
    TIME,
    V0,
    VOLUME,
    Columns,
    Samples,
    Variable,
    rows_of_each,
)
from levtool.lab.studies.settings import Settings
from levtool.units.numbers import listing

_OF_A_FLOW = ("tau", "size_per_feed", "volume", "mass", "v0", "f0", "f")


def without_what_does_not_count(samples: Samples, settings: Settings, notes: list[str]) -> Samples:
    """The columns that this kind of study has a use for."""
    columns = dict(samples.columns)
    if settings.reactor == "batch":
        if TAU in columns and TIME not in columns:
            columns[TIME] = columns.pop(TAU)
        notes += _catalyst_mass_notes(columns)
    if TEMPERATURE in columns and columns[TEMPERATURE].unit is None:
        _require_one_temperature(columns[TEMPERATURE])
        notes.append("The temperature has no unit, so it is not used. `temperature` gives it.")
        del columns[TEMPERATURE]
    spare = _not_needed(columns, settings.reactor)
    if spare:
        titles = [f'"{columns[name].title}"' if columns[name].title else str(name) for name in spare]
        notes.append(f"Not needed: {listing(titles)}.")
    return replace(samples, columns=columns).without(*spare)


def _catalyst_mass_notes(columns: Columns) -> list[str]:
    """A batch's rate is for each volume, so it cannot explain runs with different masses of catalyst."""
    if MASS in columns and np.nanmax(columns[MASS].values) > np.nanmin(columns[MASS].values):
        return [
            "Warning: the runs differ in their mass of catalyst, which the law takes no account of. "
            "Fit one mass with `where`, or give its concentration as a species on both sides of `reaction`."
        ]
    return []


def _require_one_temperature(without_unit: Series) -> None:
    if np.nanmax(without_unit.values) - np.nanmin(without_unit.values) > SAME_TEMPERATURE:
        raise LevtoolError(
            'the temperature has no unit. Write it like "T (K)" or "T (°C)", in the file or with `column`.'
        )


def _not_needed(columns: Columns, reactor: str | None) -> list[Variable]:
    """A batch has no flow, and measured rates need no time. Beside a space time, t is the time on stream."""
    if reactor == "batch":
        return [name for name in columns if name.quantity in _OF_A_FLOW]
    if reactor is None:
        return [name for name in columns if name.quantity in ("time", *_OF_A_FLOW)]
    has_size = MASS in columns or VOLUME in columns
    has_space_time = TAU in columns or SIZE_PER_FEED in columns or (has_size and V0 in columns)
    if has_space_time and TIME in columns:
        return [TIME]
    return []


def complete_rows(
    samples: Samples, measured: list[Variable], settings: Settings, notes: list[str]
) -> Samples:
    """The rows that have a reading, and all that is needed to explain it."""
    explaining = [name for name in samples.columns if name not in measured]
    if settings.reactor is not None:
        explaining = [name for name in explaining if name.quantity not in READINGS]
    samples = with_settings_filled_down(samples, [name for name in explaining if name != TIME])
    kept = np.asarray(~np.isnan([samples.columns[name].values for name in measured]).all(axis=0))
    for name in explaining:
        is_missing = np.isnan(samples.columns[name].values)
        for rows in rows_of_each(samples.group):
            if not is_missing[rows].all() or len(rows) == 1:
                continue
            if name.quantity not in ("c0", "p0") or Variable(name.quantity[0], name.species) not in measured:
                raise LevtoolError(
                    f"{samples.places[rows[0]]}: this run has no {name}, though others do. Give it for every "
                    "run."
                )
            is_missing[rows] = False  # its first reading may show it
        kept &= ~is_missing
    if not kept.any():
        raise LevtoolError("no row has all its numbers.")
    if not kept.all():
        notes.append(f"Left out for an empty or n/a cell: {listing(samples.places[~kept].tolist())}.")
    return samples.rows(kept)


def require_possible_settings(samples: Samples, measured: list[Variable], settings: Settings) -> None:
    for name, column in samples.columns.items():
        if name.quantity in (*FEEDS, *_OF_A_FLOW, "x_in") or (name == TIME and settings.reactor != "batch"):
            samples.refuse(column.values < 0, f"{name} is below zero. Correct it.")
        if name.quantity in ("v0", "temperature") or (name == PRESSURE and name not in measured):
            samples.refuse(column.values <= 0, f"{name} must be above zero. Correct it.")
        if name == EPSILON:
            samples.refuse(column.values <= -1, "epsilon must be above -1. Correct it.")
    if settings.signal_start is not None and measured[0] not in (SIGNAL, PRESSURE):
        raise LevtoolError(
            f"`signal_start` is for a signal, but the readings are {measured[0]}. Give `signal_end` too, or "
            "leave it out."
        )


def unused_feed_rate_notes(samples: Samples, a: str, settings: Settings) -> list[str]:
    """F_A0 adds nothing where the file gives v0, and C_A0 is known without it."""
    options = {option for _, option in settings.stated.values()}
    if "fa0" in options and "v0" not in options and {V0, Variable("c0", a)} <= samples.columns.keys():
        return ["`fa0` is not needed for these runs, and changes nothing."]
    return []


def unused_notes(samples: Samples, study: Study, settings: Settings) -> list[str]:
    """Options that changed nothing, and species that differ between the rows but are not in the law."""
    columns = samples.columns
    options = {option for _, option in settings.stated.values()}
    idle = set()
    if (TAU in columns and not {MASS, V0} <= columns.keys()) or SIZE_PER_FEED in columns:
        idle |= {"volume"} if {"v0", "fa0"} <= options else {"volume", "v0", "fa0"}
    if not _uses_total_pressure(samples, study, settings):
        idle |= {"pressure"}
    if settings.gas and EPSILON in columns and not _has(samples, "y0", "f0"):
        options |= {"gas"}
        idle |= {"gas"}
    if study.reactor is None and not _has(samples, "c0", "p0"):
        idle |= {"epsilon"}
    notes = [
        f"`{option}` is not needed for these runs, and changes nothing." for option in sorted(idle & options)
    ]
    for name, values in {**study.pressures, **study.concentrations}.items():
        is_outside = name not in study.reaction.change and name != "I"
        if is_outside and np.ptp(values) > 0 and not settings.law_needs(name, study.reaction):
            notes.append(
                f"Warning: the runs differ in {name}, which is in neither the `reaction` nor the law. "
                "If it is a catalyst, write it on both sides. If it is inert, call it I."
            )
    return notes


def _uses_total_pressure(samples: Samples, study: Study, settings: Settings) -> bool:
    """It turns mole fractions into partial pressures, or gives the y_A0 of an ε that is not stated."""
    if _has(samples, "y", "y0"):
        return True
    if EPSILON in samples.columns:
        return False
    expands = study.epsilon is not None
    if study.reactor is None:
        expands = _has(samples, "p0") or (settings.gas and _has(samples, "c0"))
    knows_partial_pressure = bool(study.pressures) or TEMPERATURE in samples.columns
    return expands and knows_partial_pressure


def _has(samples: Samples, *quantities: str) -> bool:
    return any(name.quantity in quantities for name in samples.columns)
