"""The [fit] of a stored law: one value for each dotted key, in a problem file and in a workbook alike."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.fitted import FitSummary
from levtool.options import OPTIONS
from levtool.units.numbers import plain
from levtool.units.quantity import Quantity, parse_quantity

SECTION = "fit"
# Each kind of key, with an example of its line.
_EXAMPLES = {
    "good": "good = true",
    "degrees_of_freedom": "degrees_of_freedom = 32",
    "standard_error": "standard_error.k = 0.002",
    "correlation": "correlation.k.E = 0.35",
    "measured": 'measured.CA = "0.1 mol/L to 1 mol/L"',
    "run": 'run = "run 1"',
    "run_conditions": 'run_conditions.temperature = "300 K"',
    "note": 'note.1 = "Any text."',
    "checksum": 'checksum = "f0123abcd"',
}
MEANINGS = {
    "good": "Whether the law followed the runs to within their scatter.",
    "degrees_of_freedom": "Readings less fitted constants, for Student's t.",
    "standard_error": "In the constant's own unit.",
    "correlation": "From -1 to 1. Keep every digit.",
    "measured": "The range of the runs. A design well outside it gets a warning.",
    "run": "The run whose conditions the law was saved with.",
    "checksum": "Tells whether the law was edited after the fit.",
}
_MOST_FREEDOM = 10**12
_ROUNDING = 1e-9  # of an eigenvalue of the correlations
_REMEDY = "Put it back as it was, or save the fit again."


def entries_of(fit: FitSummary) -> dict[str, str | float | bool]:
    entries: dict[str, str | float | bool] = {"good": fit.good, "degrees_of_freedom": fit.degrees_of_freedom}
    entries |= {f"standard_error.{name}": error for name, error in fit.standard_errors.items()}
    entries |= {f"correlation.{one}.{other}": each for (one, other), each in fit.correlations.items()}
    for name, (lowest, highest) in fit.measured.items():
        entries[f"measured.{name}"] = f"{lowest.written()} to {highest.written()}"
    if fit.run:
        entries["run"] = fit.run
    entries |= {f"run_conditions.{name}": text for name, text in fit.run_conditions.items()}
    entries |= {f"note.{number}": note for number, note in enumerate(fit.notes, 1)}
    if fit.checksum:
        entries["checksum"] = fit.checksum
    return entries


def meanings_of(entries: Mapping[str, Any]) -> dict[str, str]:
    """What each kind of key is, beside the first of its kind."""
    first: dict[str, str] = {}
    for key in entries:
        first.setdefault(key.partition(".")[0], key)
    return {key: MEANINGS[kind] for kind, key in first.items() if kind in MEANINGS}


def summary_from(entries: Mapping[str, Any]) -> FitSummary:
    """The entries may be nested, as TOML gives dotted keys, and their values may be text, as in a cell."""
    found: dict[str, dict[str, Any]] = {kind: {} for kind in _EXAMPLES}
    for key, value in _flattened(entries).items():
        kind, _, name = key.partition(".")
        kind = kind.replace("-", "_")
        _require_known(kind, key)
        with error_context(key):
            found[kind][name] = _value(kind, name, value)
    fit = FitSummary(
        standard_errors=found["standard_error"],
        correlations={(key.split(".")[0], key.split(".")[1]): r for key, r in found["correlation"].items()},
        degrees_of_freedom=found["degrees_of_freedom"].get("", 0),
        good=found["good"].get("", True),
        measured=found["measured"],
        run=found["run"].get(""),
        run_conditions=found["run_conditions"],
        checksum=found["checksum"].get(""),
        notes=tuple(found["note"].values()),
    )
    _require_covariance(fit)
    return fit


def _flattened(entries: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in entries.items():
        if isinstance(value, Mapping):
            flat |= {f"{key}.{inner}": each for inner, each in _flattened(value).items()}
        else:
            flat[key] = value
    return flat


def _require_known(kind: str, key: str) -> None:
    if kind in _EXAMPLES:
        if key.count(".") != _EXAMPLES[kind].partition(" ")[0].count("."):
            raise LevtoolError(f'"{key}" is not a whole key. Write it like {_EXAMPLES[kind]}.')
        return
    if kind in OPTIONS or kind == "stages":
        raise LevtoolError(
            f'"{key}" says nothing of the fit. Move its line up: under [tabulate] if it is a flag of '
            "levtool tabulate, and otherwise above that."
        )
    raise unknown("a key of it", key, _EXAMPLES)


def _value(kind: str, name: str, value: Any) -> Any:
    if kind == "good":
        if str(value).lower() not in ("true", "yes", "false", "no"):
            raise LevtoolError(f'it is "{value}", but it must be true or false.')
        return str(value).lower() in ("true", "yes")
    if kind == "degrees_of_freedom":
        number = _number(value, 0, _MOST_FREEDOM, "a whole number, 0 or more")
        if not number.is_integer():
            raise LevtoolError(f"it is {value}, but it must be a whole number. {_REMEDY}")
        return int(number)
    if kind == "standard_error":
        return _number(value, 0, 1e150, "a plain number, 0 or more")
    if kind == "correlation":
        return _number(value, -1, 1, "a number from -1 to 1")
    if kind == "measured":
        return _range(name, value)
    return str(value)


def _number(value: Any, lowest: float, highest: float, rule: str) -> float:
    try:
        number = float(str(value))
    except ValueError:
        number = math.nan
    if not lowest <= number <= highest:
        raise LevtoolError(f'it is "{value}", but it must be {rule}. {_REMEDY}')
    return number


def _range(name: str, value: Any) -> tuple[Quantity, Quantity]:
    ends = plain(str(value)).split(" to ")
    if len(ends) != 2:
        raise LevtoolError(f'"{value}" is not a range. Write it like {_EXAMPLES["measured"]}.')
    kinds: tuple[str, ...] = ("concentration", "density")
    if name == "T":
        kinds = ("temperature",)
    elif name.startswith("p"):
        kinds = ("pressure",)
    lowest, highest = (parse_quantity(end, *kinds, bare=False) for end in ends)
    if name == "T":
        lowest, highest = (parse_quantity(f"{end.si:.12g} K") for end in (lowest, highest))
    if not 0 <= lowest.value <= highest.to(lowest.unit):
        raise LevtoolError(f'"{value}" must run from the lowest value to the highest, with none below zero.')
    return lowest, highest


def _require_covariance(fit: FitSummary) -> None:
    """Every pair needs its correlation: one that was taken as zero could make the interval far off."""
    for one, other in fit.correlations:
        for name in (one, other):
            if name not in fit.standard_errors:
                raise LevtoolError(f"correlation.{one}.{other} needs standard_error.{name}. {_REMEDY}")
        if (other, one) in fit.correlations:
            raise LevtoolError(f"correlation.{one}.{other} must be of two constants, and be given once.")
    for one, other in combinations(fit.standard_errors, 2):
        if (one, other) not in fit.correlations and (other, one) not in fit.correlations:
            raise LevtoolError(f"correlation.{one}.{other} is missing, and every pair needs one. {_REMEDY}")
    if not fit.standard_errors:
        return
    if fit.degrees_of_freedom < 1:
        raise LevtoolError(f"standard errors need degrees_of_freedom, of 1 or more. {_REMEDY}")
    if np.linalg.eigvalsh(fit.correlation_matrix()).min() < -_ROUNDING:
        raise LevtoolError(
            "the correlations contradict each other, as they may once they are rounded or edited. "
            "Put them back with every digit, or save the fit again."
        )
