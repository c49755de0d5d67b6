"""Whether a study's temperatures call for an activation energy, and where k is then given."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.expression import Expression
from levtool.lab.fitting.law import activation_energy_name
from levtool.lab.fitting.model import Constants
from levtool.lab.fitting.study import Study
from levtool.units.numbers import figures

_CLEAR_SPAN = 5.0  # K, from the coldest to the hottest
_CLEAR_GAP = 2.5  # K, with no reading between
_SAME = 1.0  # K


def are_clearly_different(temperatures: Array) -> bool:
    """More than a thermostat's wobble."""
    gaps = np.diff(np.sort(temperatures))
    return bool(np.ptp(temperatures) >= _CLEAR_SPAN - 1e-9 or np.any(gaps >= _CLEAR_GAP - 1e-9))


def held_steady(study: Study) -> tuple[Study, list[str]]:
    """The study with each batch run at its mean temperature, and a warning if one was not steady."""
    if study.temperature is None or study.reactor != "batch":
        return study, []
    temperature = study.temperature.copy()
    notes: list[str] = []
    for run in np.unique(study.run):
        own = study.temperature[study.run == run]
        if not are_clearly_different(own):
            temperature[study.run == run] = np.mean(own)
        elif not notes:
            notes.append(
                f"Warning: {run_title(study, run)} goes from {figures(own.min())} to {figures(own.max())} K. "
                "Each reading is fitted as if the vessel had been at that reading's temperature from the "
                "start. Keep only the part at a steady temperature."
            )
    return replace(study, temperature=temperature), notes


def run_title(study: Study, run: int) -> str:
    name = study.run_names[run]
    if len(study.run_names) == 1:
        return "the run"
    return name if name.lower().startswith("run") else f"run {name}"


def reference_temperature(
    study: Study, law: Expression, fixed: Constants, k_at: float | None
) -> tuple[float | None, list[str]]:
    """Where k is given, in K, or None if the law gets no Arrhenius factor; and what to say of that."""
    temperature = study.temperature
    if "T" in law.names:
        if k_at is not None:
            raise LevtoolError("`k_at` cannot be used: the law has T in it, so no E is added. Leave it out.")
        return None, []
    energy = activation_energy_name(law)
    if temperature is None:
        if k_at is not None or energy in fixed:
            option = "`k_at`" if k_at is not None else f"{energy} in `set`"
            raise LevtoolError(f"{option} needs the runs' temperature. Add a column of T, or `temperature`.")
        return None, []
    mean = float(np.mean(temperature))
    if are_clearly_different(temperature) or energy in fixed:
        if k_at is not None:
            return k_at, []
        middle = _round_middle(temperature)
        return middle, [f"The constants are given at {middle:g} K, amid the runs. `k_at` chooses another."]
    if k_at is not None and abs(k_at - mean) > _SAME:
        raise LevtoolError(
            f"`k_at` is {k_at:g} K, but all the runs are near {figures(mean)} K, so they cannot give E. "
            'Leave it out, add runs at another temperature, or give E in kJ/mol, like `set="E=60"`.'
        )
    if np.ptp(temperature) > 1e-9:
        return None, [
            f"The temperature stays within {figures(np.ptp(temperature), 2)} K, which is too little to give "
            f"E. The constants are for its mean, {figures(mean)} K."
        ]
    return None, []


def _round_middle(temperature: Array) -> float:
    """Near the mean of 1/T, where the errors of k and E are least correlated."""
    middle = float(1 / np.mean(1 / temperature))
    for step in (10, 5, 1):
        rounded = float(step * round(middle / step))
        if abs(rounded - middle) <= np.ptp(temperature) / 4:
            return rounded
    return round(middle, 2)


def levels(temperature: Array) -> Array:
    """For each temperature, the number of its level: those within a thermostat's wobble share one."""
    distinct, index = np.unique(temperature, return_inverse=True)
    level, lowest, numbers = 0, distinct[0], []
    for previous, value in zip([lowest, *distinct], distinct, strict=False):
        if value - previous >= _CLEAR_GAP - 1e-9 or value - lowest >= _CLEAR_SPAN - 1e-9:
            level, lowest = level + 1, value
        numbers.append(level)
    return np.array(numbers)[index]
