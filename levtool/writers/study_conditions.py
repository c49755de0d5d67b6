"""The conditions of a laboratory study, under the titles that its plots and tables give them."""

import re

import numpy as np

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.lab.fitting.study import Study
from levtool.units.numbers import figures

ZERO_CELSIUS = 273.15
# How a run's name ends when runs differ in their conditions: "run 2: 300 K, C_A0 = 1 mol/L".
_CONDITIONS = re.compile(
    r": (?:-?[\d.]+ (?:K|degC)|\w+ = [^:,]+)(?:, (?:-?[\d.]+ (?:K|degC)|\w+ = [^:,]+))*$"
)


def run_labels(study: Study) -> list[str]:
    """The runs' names without their conditions, which a plot or a table gives apart. "run 2" is "2"."""
    return [_CONDITIONS.sub("", name).removeprefix("run ") for name in study.run_names]


def in_celsius(study: Study) -> bool:
    """Whether its temperatures are rounder in degrees Celsius than in kelvin."""
    if study.temperature is None:
        return False
    celsius = study.temperature - ZERO_CELSIUS
    return bool(np.allclose(celsius, celsius.round(1), rtol=0, atol=1e-6))


def temperature_range(study: Study, kelvin: Array) -> str:
    """Some of its temperatures, as "20 to 50 degC" or "300 K"."""
    values, unit = kelvin, "K"
    if in_celsius(study):
        values, unit = kelvin - ZERO_CELSIUS, "degC"
    coldest, hottest = figures(round(values.min(), 1), 5), figures(round(values.max(), 1), 5)
    if coldest == hottest:
        return f"{coldest} {unit}"
    return f"{coldest} to {hottest} {unit}"


def temperature_column(study: Study) -> dict[str, Array]:
    if study.temperature is None:
        return {}
    if in_celsius(study):
        return {"T (degC)": (study.temperature - ZERO_CELSIUS).round(6)}
    return {"T (K)": study.temperature}


def composition_columns(study: Study) -> dict[str, Array]:
    """The feed, or the mixture in which each rate was measured. Absent species are left out."""
    symbol, amounts, unit = "C", study.concentrations, study.concentration_unit
    if study.pressures:
        symbol, amounts, unit = "p", study.pressures, study.pressure_unit
    of_feed = "" if study.reactor is None else "0"
    return {
        titled(f"{symbol}_{species}{of_feed}", unit): values
        for species, values in amounts.items()
        if values.any()
    }


def condition_columns(study: Study) -> dict[str, Array]:
    """All that was set for each row, except its time."""
    columns = temperature_column(study) | composition_columns(study)
    if study.x_in is not None:
        columns["X in"] = study.x_in
    return columns


def abscissa_column(study: Study) -> tuple[str, Array]:
    """The title and the values of what a run's line is drawn against: time, or for measured rates C_A."""
    if study.time is not None:
        return study.time_title or "Time", study.time
    first = study.reaction.first_reactant
    if first in study.concentrations:
        return titled(f"C_{first}", study.concentration_unit), study.concentrations[first]
    return titled(f"p_{first}", study.pressure_unit), study.pressures[first]


def run_means(study: Study, values: Array) -> Array:
    """The mean of a column over each run's rows."""
    count = len(study.run_names)
    rows = np.bincount(study.run, minlength=count)
    return np.bincount(study.run, weights=values, minlength=count) / np.maximum(rows, 1)


def varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())
