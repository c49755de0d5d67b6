"""Signs that a table holds different runs, which one rate table would average."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.lab.replicates import SAME_RUN, first_that_differs, restarts
from levtool.readers.tables.columns import Mask
from levtool.readers.tables.conditions import varying_temperatures
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import suggestion
from levtool.readers.tables.labels import group_labels, labels_of, mixed_group_notes
from levtool.units.numbers import listing

OR_FIT = "or fit one law to them all with levtool fit."
SAME_FEED = 0.05  # feeds within this share of each other are one feed, measured several times
_NAMES_A_RUN = re.compile(
    r"(?i)(?<![a-z])(?:run|batch|trial|test|exp|expt|exp[eé]ri\w+|versuch|lauf|essai|ensa[iy]o|corrida|prova|proef)"
    r"(?![a-z])"
)
_NAMES_A_REPEAT = re.compile(r"(?i)(?<![a-z])(?:reps?|r[eé]pl\w*|repe\w*|duplicate|wiederholung)(?![a-z])")
_NAMED_REPEATS = 0.15  # the gap between runs that the file itself calls repeats, as a share of the range
_MOST_GROUPS = 200
_WANDERING = 3.0  # degrees, within which separate runs were meant to be at one temperature


@dataclass(frozen=True, eq=False)
class RunRows:
    """The rows of a table that are about to become one rate table."""

    found: FoundTable
    kept: Mask
    reactor: str
    roles: Mapping[str, int]  # the columns that are read
    other_feeds: Sequence[int]
    settings: Sequence[Array]  # of the kept rows: the time, or the sizes and flows
    readings: Array

    @property
    def setting(self) -> Array:
        """The first setting that varies."""
        return next((values for values in self.settings if np.ptp(values)), self.settings[0])

    def labels(self, index: int) -> list[str]:
        return list(compress(labels_of(self.found.block, index), self.kept))

    def row_name(self, position: int) -> str:
        block = self.found.block
        return block.grid.row_name(block.rows[np.flatnonzero(self.kept)[position]])


def one_run_notes(rows: RunRows) -> list[str]:
    """Refuse different runs. Repeats of one run, and a temperature that drifts during one, get a note."""
    _refuse_different_feeds(rows)
    notes = _temperature_notes(rows)
    block, used, shared = rows.found.block, list(rows.roles.values()), list(rows.settings)
    if "ca0" in rows.roles and _varies(numbers_in(rows, rows.roles["ca0"])):
        shared.append(numbers_in(rows, rows.roles["ca0"]))  # a tank's runs, which do not lie on one course
    elif sum(np.ptp(values) > 0 for values in rows.settings) == 1:
        _refuse_different_groups(rows)
        if rows.reactor != "cstr":
            notes += _replicate_notes(rows)
            used += _run_columns(rows)
    what = "time" if "time" in rows.roles else "setting"
    return notes + mixed_group_notes(block, rows.kept, shared, what, [*used, *rows.other_feeds])


def _different_runs(rows: RunRows, index: int, fault: str = "") -> LevtoolError:
    """The error for a column that tells the runs apart. The remedy goes by any column of runs."""
    block = rows.found.block
    values = [label for label in dict.fromkeys(rows.labels(index)) if label]
    fault = f'"{block.titles[index]}" differs between rows ({listing(values, 4)}){fault}'
    if rows.reactor == "batch":
        runs = [each for each in _run_columns(rows) if len(set(rows.labels(each))) > 1]
        index = (runs or [index])[0]
    choice = suggestion("where", block, index, next(filter(None, rows.labels(index))))
    return LevtoolError(
        f"{block.grid.title}: {fault}. Different runs do not make one rate table. "
        f"Choose rows like {choice}, {OR_FIT}"
    )


def _run_columns(rows: RunRows) -> list[int]:
    groups = group_labels(rows.found.block, rows.kept, rows.roles.values())
    return [index for index in groups if _NAMES_A_RUN.search(rows.found.block.titles[index])]


def numbers_in(rows: RunRows, index: int) -> Array:
    """A column's values in the kept rows, as far as they are numbers."""
    try:
        return rows.found.column(index).values[rows.kept]
    except LevtoolError:
        return np.full(len(rows.setting), np.nan)


def _varies(values: Array) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 0 and bool(np.ptp(values) > SAME_FEED * np.abs(values).max())


def _refuse_different_feeds(rows: RunRows) -> None:
    """Only a tank's runs may differ in their feed, and then only in its dilution."""
    own = rows.roles.get("ca0")
    if own is not None and rows.reactor != "cstr" and _varies(numbers_in(rows, own)):
        raise _different_runs(rows, own)
    for index in rows.other_feeds:
        values = numbers_in(rows, index)
        if _varies(values) and (own is None or _varies(values / numbers_in(rows, own))):
            raise _different_runs(rows, index)


def _temperature_notes(rows: RunRows) -> list[str]:
    varying = varying_temperatures(rows.found, rows.kept)
    if varying is None:
        return []
    title, temperatures = varying
    block = rows.found.block
    steps = np.diff(rows.setting)
    is_one_course = rows.reactor != "cstr" and (np.all(steps > 0) or np.all(steps < 0))
    jumps = len(temperatures) > 3 and np.abs(np.diff(temperatures)).max() > 0.8 * np.ptp(temperatures) > 4
    if not is_one_course and np.ptp(temperatures) <= _WANDERING:
        return [
            f'Warning: "{title}" wanders from {temperatures.min():g} to {temperatures.max():g}, but the runs '
            "are taken as at one temperature. That adds to their scatter."
        ]
    if not is_one_course or (jumps and _is_set_in_steps(temperatures)):
        raise _different_runs(rows, next(each for each in block.headers if block.headers[each].text == title))
    return [
        f'Warning: "{title}" runs from {temperatures.min():g} to {temperatures.max():g}, but the run is '
        "taken as one curve with one k. Choose one temperature's rows with `where` or `range`."
    ]


def _is_set_in_steps(temperatures: Array) -> bool:
    """Whether several rows lie at each end of the range, and not one slip among many."""
    is_high = temperatures > (temperatures.min() + temperatures.max()) / 2
    return bool(min(is_high.sum(), (~is_high).sum()) > 1)


def _refuse_different_groups(rows: RunRows) -> None:
    block = rows.found.block
    for index, labels in group_labels(block, rows.kept, rows.roles.values()).items():
        names = [name for name in dict.fromkeys(labels) if name]
        if len(names) > _MOST_GROUPS:
            continue
        label_of_row = np.array(labels)
        groups = [np.flatnonzero(label_of_row == name) for name in names]
        if first_that_differs(rows.setting, rows.readings, groups):
            raise _different_runs(rows, index, ", and so do their readings")
        # On a clock that goes on, one run follows another, and there is no time at which to compare them.
        in_turn = np.all(np.diff(rows.setting) > 0) and all(
            np.ptp(each) + 1 == len(each) > 2 for each in groups
        )
        if rows.reactor == "batch" and in_turn and _NAMES_A_RUN.search(block.titles[index]):
            raise _different_runs(rows, index)


def _replicate_notes(rows: RunRows) -> list[str]:
    block, runs = rows.found.block, restarts(rows.setting)
    if len(runs) == 1:
        titles = [block.titles[index] for index in _run_columns(rows)]
        return [f'The rows differ in "{title}", but are taken as one run.' for title in titles]
    repeats = [index for index, title in block.titles.items() if _NAMES_A_REPEAT.search(title)]
    if pair := first_that_differs(rows.setting, rows.readings, runs, _NAMED_REPEATS if repeats else SAME_RUN):
        for index in [*repeats, *(each for each in block.headers if each not in rows.roles.values())]:
            labels = rows.labels(index)
            if [len({labels[row] for row in runs[each]}) for each in pair] == [1, 1] and len(set(labels)) > 1:
                raise _different_runs(rows, index, ", and so do their readings")
        raise LevtoolError(
            f"{block.grid.title}: the time starts again in {rows.row_name(runs[max(pair)][0])} with other "
            "readings. Different runs do not make one rate table. Choose one with `range`, "
            f"or with `where` and a column of run numbers, {OR_FIT}"
        )
    starts = [rows.row_name(run[0]) for run in runs[1:]]
    return [
        f"The time starts again in {listing(starts, 4)}. The readings agree, and are taken as replicates."
    ]
