"""The samples of a laboratory study, from every table in a file: stacked, side by side, or on many sheets.

| Module           | Answers                                                          |
| ---------------- | ---------------------------------------------------------------- |
| study_headers    | what quantity a header names, and of which species               |
| study_conditions | what a label or a line of text says of a run: "CA at 300 K"      |
| study_layout     | which columns make up each run                                   |
| study_readings   | which tables hold runs, and which of their columns are readings  |
| study_statements | which run a statement outside the tables belongs to              |
| study_plan       | each run's conditions, from a table of them                      |
| study_values     | the numbers in a column                                          |
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves.table import Origin
from levtool.errors import LevtoolError, error_context
from levtool.lab.studies.samples import READINGS, Columns, Mask, Samples, Variable, stacked
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import Hints, suggestion
from levtool.readers.tables.labels import hidden_row_notes
from levtool.readers.tables.search import find_tables
from levtool.readers.tables.study_conditions import Conditions, split_off_conditions
from levtool.readers.tables.study_headers import OTHER, RUN
from levtool.readers.tables.study_layout import Field, Run, Wanted, runs_side_by_side, spans_of
from levtool.readers.tables.study_plan import Plan, find_plan
from levtool.readers.tables.study_readings import fields_with_readings, holds_runs
from levtool.readers.tables.study_statements import (
    Stated,
    conditions_within,
    general_conditions,
    region_of,
    stated_on,
)
from levtool.readers.tables.study_values import constant_series, series_of
from levtool.units.numbers import listing

_WANTED = {
    None: 'rates. Name its columns like "CA (mol/L)" and "-rA (mol/L/s)", in the file or with `column`. '
    "If it holds runs and not rates, say where they were made with `reactor`.",
    "batch": 'batch runs. Name its columns like "t (min)" and "CA (mol/L)", in the file or with `column`.',
}
_WANTED_FLOW = (
    'runs. Name one column like "tau (min)", "v0 (L/h)" or "W (kg)", and one like "CA (mol/L)" or "X", '
    "in the file or with `column`."
)
_OBVIOUS = {"the rate": ("r", "initialrate"), "a signal": ("signal",), "run": ("run", "exp")}
_AFFECTS_THE_RATE = re.compile(
    r"(?i)[ck]ataly|\bcat\b|\bpH\b|enzyme|inhibitor|solvent|stirr|rpm|ionic|particle|pellet"
)


@dataclass(frozen=True)
class StudyFile:
    samples: Samples
    origin: Origin
    notes: tuple[str, ...]


def read_study(grids: Sequence[Grid], hints: Hints, wanted: Wanted) -> StudyFile:
    what = _WANTED.get(wanted.reactor, _WANTED_FLOW)
    tables = find_tables(grids, hints, lambda block: holds_runs(block, hints, wanted), what)
    notes: list[str] = []
    plan = Plan()
    if len(grids) > 1 or len(tables[0].neighbours) >= len(tables):
        plan = find_plan(grids, hints, wanted, notes)
    reader = _Reader(tables, plan, wanted, notes)
    parts = [part for table in tables for part in reader.runs_in(table) if len(part)]
    if not parts:
        raise LevtoolError(f"{tables[0].sheet.title} has no row with a reading.")

    origin = replace(tables[0].origin({}), columns=tuple(dict.fromkeys(reader.columns)))
    summary = []
    if len(tables) > 1:
        origin = replace(origin, sheet=None, range=None, skipped=())
        summary.append(f"{len(tables)} tables are read: {listing([_table_name(each) for each in tables])}.")
    summary += _column_notes(origin)
    if reader.stated:
        summary.append(f"Stated in the file: {listing(list(dict.fromkeys(reader.stated)))}.")
    if plan.table and reader.used_the_plan:
        summary.append(f"The runs' conditions are read from {_table_name(plan.table)}.")
        tables = [*tables, plan.table]
    summary += _unread_sheet_notes(grids, tables, hints)
    return StudyFile(stacked(parts), origin, tuple(dict.fromkeys([*summary, *notes])))


class _Reader:
    """Reads a file's tables in turn, and keeps account of what it used."""

    def __init__(self, tables: Sequence[FoundTable], plan: Plan, wanted: Wanted, notes: list[str]) -> None:
        self.tables, self.plan, self.wanted, self.notes = tables, plan, wanted, notes
        self.columns: list[tuple[str, str, str]] = []  # the place, the header and what it became
        self.stated: list[str] = []
        self.used_the_plan = False
        self._on_sheet: dict[Grid, list[Stated]] = {}

    def runs_in(self, table: FoundTable) -> list[Samples]:
        block = table.block
        self.notes += table.notes
        fields = fields_with_readings(table, self.wanted, self.notes)
        runs = runs_side_by_side(block, fields)
        read = {field.index: str(name) for run in runs for name, field in run.items()}
        for field in fields:
            self.columns.append(
                (block.grid.column_name(field.index), field.text, read.get(field.index, "not used"))
            )
        self.notes += _spare_setting_notes(block, fields)
        parts = []
        for run, span in zip(runs, spans_of(runs), strict=True):
            conditions = self._conditions_around(table, span)
            parts.append(self._samples(table, run, conditions, is_alone=len(runs) == 1))
        return parts

    def _conditions_around(self, table: FoundTable, span: range) -> Conditions:
        """What the sheet's name and its text say of the run in these columns. The nearer statement holds."""
        sheet, species = table.sheet, self.wanted.species
        blocks = [each.block for each in self.tables if each.sheet is sheet]
        if sheet not in self._on_sheet:
            plans = [self.plan.table.block] if self.plan.table and self.plan.table.sheet is sheet else []
            self._on_sheet[sheet] = stated_on(sheet, [*blocks, *plans], species)
        stated = self._on_sheet[sheet]
        with error_context(sheet.title):
            _, conditions = split_off_conditions(sheet.sheet or "", species, is_label=True)
        rows, columns = region_of(table.block, blocks)
        conditions |= general_conditions(stated, blocks)
        conditions |= conditions_within(
            [each for each in stated if not each.of_one_run], rows, columns, set()
        )
        unclear: set[Variable] = set()
        own_columns = range(max(columns.start, span.start), min(columns.stop, span.stop))
        conditions |= conditions_within(stated, rows, own_columns, unclear)
        for name in unclear:
            self.notes.append(f"Warning: {sheet.title} states several values of {name}, so none is used.")
        return {name: value for name, value in conditions.items() if name not in unclear}

    def _samples(self, table: FoundTable, run: Run, around: Conditions, is_alone: bool) -> Samples:
        """The rows of one run's columns, with a constant column for each condition that is stated."""
        block, grid = table.block, table.block.grid
        readings = [
            field for field in run.values() if field.holds(*READINGS, "inverse", "pressure", "cf", "pf")
        ]
        self.stated += [f"{name} = {value}" for name, value in around.items() if name not in run]
        columns = _constant_columns(around, [*run.values(), *readings], len(block.rows))

        sheet = grid.sheet if len(self.tables) > 1 and grid.sheet else ""
        title = "" if is_alone else readings[0].meaning.label
        labels = _run_labels(block, run[RUN]) if RUN in run else [title or sheet] * len(block.rows)
        if planned := self.plan.columns_for(labels):
            columns |= planned
            self.used_the_plan = True
        for name, field in run.items():
            if name != RUN:
                columns[name] = series_of(table, field, labels, self.notes)

        if is_alone:
            places = _row_places(block, sheet)
            kept = np.ones(len(block.rows), dtype=bool)
        else:
            places = _row_places(block, sheet, readings[0])
            kept = _rows_with_a_reading(block, readings)  # a run that is shorter than its neighbours ends
        self.notes += hidden_row_notes(block, kept)
        names = np.array(labels, dtype=str)
        _, group = np.unique(names, return_inverse=True)
        return Samples(columns, group, names, np.array(places)).rows(kept)


def _constant_columns(around: Conditions, fields: list[Field], length: int) -> Columns:
    """A column for each stated condition. A header overrides the text around, and any earlier header."""
    conditions = dict(around)
    for field in fields:
        conditions |= field.conditions
    return {name: constant_series(value, length) for name, value in conditions.items()}


def _row_places(block: Block, sheet: str, reading: Field | None = None) -> list[str]:
    """Where each row is, for a message. Of runs side by side, the `reading`'s cell tells which is meant."""
    places = []
    for row in block.rows:
        place = block.grid.row_name(row)
        if reading is not None:
            place = f"{place} ({block.grid.address(row, reading.index)})"
        if sheet:
            place = f'sheet "{sheet}", {place}'
        places.append(place)
    return places


def _rows_with_a_reading(block: Block, readings: list[Field]) -> Mask:
    has_reading = [any(block.grid.text(row, field.index) for field in readings) for row in block.rows]
    return np.array(has_reading, dtype=bool)


def _run_labels(block: Block, field: Field) -> list[str]:
    """Each row's run, as in "run 3". An empty cell goes on with the run above."""
    labels: list[str] = []
    for row in block.rows:
        cell = block.grid.text(row, field.index)
        if not cell:
            labels.append(labels[-1] if labels else "")
        elif cell[0].isdigit() or len(cell) == 1:
            labels.append(f"run {cell}")
        else:
            labels.append(cell)
    return labels


def _column_notes(origin: Origin) -> list[str]:
    """What each column is taken for, where its header does not start with that very symbol."""
    read, unused = [], []
    for place, header, meaning in origin.columns:
        name = f'"{header}"' if header else place
        symbol = re.sub(r"^the |[\W_]", "", meaning).lower()
        if meaning == "not used":
            unused.append(name)
        elif not re.sub(r"[\W_]", "", header).lower().startswith(_OBVIOUS.get(meaning, symbol)):
            read.append(f"{name} as {meaning}")
    notes = []
    if read:
        notes.append(f"Columns are read so: {listing(list(dict.fromkeys(read)))}.")
    if unused:
        notes.append(f"Not used: {listing(list(dict.fromkeys(unused)))}.")
    return notes


def _spare_setting_notes(block: Block, fields: list[Field]) -> list[str]:
    """A warning for each column that is not read, but sets groups of rows apart, as a pH may."""
    notes = []
    for field in fields:
        if field.variable not in (None, OTHER) or not _AFFECTS_THE_RATE.search(field.text):
            continue
        values = sorted(block.distinct_texts(field.index))
        if 1 < len(values) <= len(block.rows) / 2:
            notes.append(
                f'Warning: the rows differ in "{field.text}" ({listing(values, 4)}), which the law takes no '
                "account of. To fit one group, choose it like "
                f"{suggestion('where', block, field.index, values[0])}."
            )
    return notes


def _table_name(table: FoundTable) -> str:
    if table.sheet.sheet is None:
        return table.block.range
    return f'"{table.sheet.sheet}" {table.block.range}'


def _unread_sheet_notes(grids: Sequence[Grid], tables: Sequence[FoundTable], hints: Hints) -> list[str]:
    read = {table.sheet.sheet for table in tables}
    unread = [f'"{grid.sheet}"' for grid in grids if grid.sheet not in read and any(grid.shapes)]
    if not unread or hints.sheet or hints.range:
        return []
    return [f"No runs are read from these sheets: {listing(unread)}."]
