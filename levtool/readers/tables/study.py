"""The samples of a laboratory study, from every table in a file: stacked, side by side, or on many sheets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import Array
from levtool.curves.table import Origin
from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.lab.studies.samples import (
    PRESSURE,
    RATE,
    READINGS,
    SIGNAL,
    TEMPERATURE,
    TIME,
    Columns,
    Samples,
    Variable,
    stacked,
)
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.clocks import clock_column, clock_of, is_clock
from levtool.readers.tables.columns import fractions_of, scaled
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.header_units import kind_of_unit
from levtool.readers.tables.hints import Hints, column_named, no_such_column
from levtool.readers.tables.labels import hidden_row_notes
from levtool.readers.tables.search import find_tables
from levtool.readers.tables.study_conditions import UNIT_KINDS, Conditions, stem_of
from levtool.readers.tables.study_headers import RUN
from levtool.readers.tables.study_layout import (
    Field,
    Wanted,
    conditions_around,
    fields_of,
    has_numbers,
    runs_side_by_side,
    with_signals,
)
from levtool.units.numbers import listing
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, parse_unit

_UNIT_KINDS = UNIT_KINDS | {"time": ("time",), "tau": ("time",), "size_per_feed": ("inverse",)}
_GAUGE = re.compile(r"(?i)\b(?:psi|bar|kpa|mpa) ?\(?[gü]\b|gauge|gage\b")  # psig, bar(g), barü
_HOW_TO_NAME = "in the file or with `column`."
_WANTED = {
    None: 'rates. Name its columns like "CA (mol/L)" and "-rA (mol/L/s)", '
    + _HOW_TO_NAME
    + " If it holds runs and not rates, say where they were made with `reactor`.",
    "batch": 'batch runs. Name its columns like "t (min)" and "CA (mol/L)" or "X", ' + _HOW_TO_NAME,
    "flow": 'runs. Name its columns like "tau (min)", "v0 (L/h)" or "W (kg)", and "CA (mol/L)" or "X", '
    + _HOW_TO_NAME,
}
_MOST_LABELS = 12  # a spare column with more values than this holds readings, and not settings


@dataclass(frozen=True)
class StudyFile:
    samples: Samples
    origin: Origin
    notes: tuple[str, ...]


def read_study(grids: Sequence[Grid], hints: Hints, wanted: Wanted) -> StudyFile:
    what = _WANTED.get(wanted.reactor, _WANTED["flow"])
    tables = find_tables(grids, hints, lambda block: _fits(block, hints, wanted), what)
    notes: list[str] = []
    parts: list[Samples] = []
    used: list[tuple[str, str, str]] = []
    for table in tables:
        notes += table.notes
        fields = _fields(table.block, hints, wanted, notes)
        around = conditions_around(table, tables, wanted.species, notes)
        runs = runs_side_by_side(table.block, fields)
        for run in runs:
            part = _samples(table, run, around, len(tables), len(runs), notes)
            if len(part):
                parts.append(part)
        notes += _spare_setting_notes(table.block, fields)
        read = {field.index: str(name) for run in runs for name, field in run.items()}
        grid = table.block.grid
        used += [
            (grid.column_name(each.index), each.text, read.get(each.index, "not used")) for each in fields
        ]
    if not parts:
        raise LevtoolError(f"{tables[0].sheet.title} has no row with a reading.")
    origin = replace(tables[0].origin({}), columns=tuple(dict.fromkeys(used)))
    if len(tables) > 1:
        origin = replace(origin, sheet=None, range=None, skipped=())
        notes.insert(0, f"{len(tables)} tables are read: {listing([_table_name(each) for each in tables])}.")
    notes += _unread_sheet_notes(grids, tables, hints)
    return StudyFile(stacked(parts), origin, tuple(dict.fromkeys(notes)))


def _fits(block: Block, hints: Hints, wanted: Wanted) -> bool:
    if not block.header_rows and not block.renamed:
        return False
    fields = fields_of(block, wanted.species)
    quantities = {field.variable.quantity for field in fields if field.variable}
    if wanted.reactor is None:
        has_rates = hints.rate_column is not None or bool(quantities & {"rate", "inverse"})
        return has_rates and len(fields) > 1
    has_unnamed = any(field.variable is None and has_numbers(block, field.index) for field in fields)
    has_readings = bool(quantities & {*READINGS, "cf", "pf"} - {"rate"})
    if wanted.reactor == "batch":
        return bool(quantities & {"time", "tau"}) and (
            has_readings or has_unnamed or "pressure" in quantities
        )
    has_setting = bool(quantities & {"time", "tau", "size_per_feed", "volume", "mass", "v0", "f0"})
    has_feed = bool(quantities & {"c0", "c_in", "cf", "p0", "p_in", "temperature", "x_in"})
    has_label = any(field.conditions for field in fields)
    return (has_setting and (has_readings or has_unnamed)) or (has_readings and (has_feed or has_label))


def _fields(block: Block, hints: Hints, wanted: Wanted, notes: list[str]) -> list[Field]:
    """The columns, with those that hold the readings settled."""
    fields = fields_of(block, wanted.species)
    if not block.header_rows and not block.renamed and wanted.reactor == "batch":
        notes.append("The table has no header, so its first column is read as the time.")
        fields[0] = fields[0].read_as(TIME)
    if hints.rate_column:
        fields = _with_chosen(block, fields, hints.rate_column, ("rate", "inverse"), RATE)
    if hints.x_column:
        default = SIGNAL if wanted.reactor else Variable("c", (*wanted.species, "A")[0])
        rivals = [each for each in READINGS if each != "rate"] if wanted.reactor else ["x"]
        fields = _with_chosen(block, fields, hints.x_column, rivals, default)
    if wanted.reactor is None:
        return fields
    fields = [
        field.read_as(Variable("other")) if _holds(field, "rate", "inverse") else field for field in fields
    ]
    readings = [field for field in fields if _holds(field, *READINGS, "cf", "pf")]
    has_pressure = wanted.reactor == "batch" and any(field.variable == PRESSURE for field in fields)
    if wanted.signal and not has_pressure and not any(field.variable == SIGNAL for field in fields):
        unitless = [field for field in readings if field.meaning.header.unit is None and _holds(field, "c")]
        fields = with_signals(block, fields)
        if not any(field.variable == SIGNAL for field in fields):
            chosen = unitless or readings
            chosen = [field for field in chosen if field.variable == chosen[0].variable]
            fields = [field.read_as(SIGNAL) if field in chosen else field for field in fields]
    elif not readings and not has_pressure:
        fields = with_signals(block, fields)
    return fields


def _holds(field: Field, *quantities: str) -> bool:
    return field.variable is not None and field.variable.quantity in quantities


def _with_chosen(
    block: Block, fields: list[Field], name: str, rivals: Sequence[str], default: Variable
) -> list[Field]:
    """The user has pointed at one column, so its rivals are not read."""
    index = column_named(block, name)
    if index is None:
        raise no_such_column(block, name)
    chosen = next(field for field in fields if field.index == index)
    if not _holds(chosen, *READINGS, "inverse", "pressure"):
        chosen = chosen.read_as(default)
    others = [field for field in fields if field.index != index]
    others = [
        field.read_as(Variable("other"))
        if _holds(field, *rivals) or field.variable == chosen.variable
        else field
        for field in others
    ]
    return sorted([chosen, *others], key=lambda field: field.index)


def _samples(
    table: FoundTable,
    run: dict[Variable, Field],
    around: Conditions,
    table_count: int,
    run_count: int,
    notes: list[str],
) -> Samples:
    """The rows of one set of columns, with a constant column for each condition that is stated."""
    block, grid = table.block, table.block.grid
    count = len(block.rows)
    readings = [
        field for field in run.values() if _holds(field, *READINGS, "inverse", "pressure", "cf", "pf")
    ]
    conditions = dict(around)
    for field in (*run.values(), *readings):
        conditions |= field.conditions
    columns: Columns = {name: _constant(value, count) for name, value in conditions.items()}
    for name, field in run.items():
        if name != RUN:
            variable, series = _series(table, name, field, notes)
            columns[variable] = series

    title = readings[0].meaning.label if readings and run_count > 1 else ""
    where = ""
    if table_count > 1 and grid.sheet is not None:
        where = f'sheet "{grid.sheet}", '
        title = f"{grid.sheet} {title}".strip()
    places = [where + grid.row_name(row) for row in block.rows]
    if run_count > 1:
        places = [
            f"{place} ({grid.address(row, readings[0].index)})"
            for place, row in zip(places, block.rows, strict=True)
        ]
    labels = [title] * count
    if RUN in run:
        labels = [f"{title} {label}".strip() for label in _run_labels(block, run[RUN])]
    _, group = np.unique(labels, return_inverse=True)
    samples = Samples(columns, group, np.array(labels), np.array(places))

    # A run that is shorter than its neighbours just ends.
    is_filled = np.zeros(count, dtype=bool)
    for field in readings:
        is_filled |= [bool(grid.text(row, field.index)) for row in block.rows]
    kept = is_filled if run_count > 1 else np.ones(count, dtype=bool)
    notes += hidden_row_notes(block, kept)
    return samples.rows(kept)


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


def _constant(value: Quantity, count: int) -> Series:
    return _in_kelvin(Series(np.full(count, value.value), value.unit))


def _in_kelvin(series: Series) -> Series:
    if series.unit is None or series.unit.kind != "temperature":
        return series
    zero, hundred = Quantity(0, series.unit).si, Quantity(100, series.unit).si
    kelvin = np.round(zero + series.values * (hundred - zero) / 100, 9)
    return replace(series, values=kelvin, unit=parse_unit("K"))


def _series(table: FoundTable, variable: Variable, field: Field, notes: list[str]) -> tuple[Variable, Series]:
    block = table.block
    if variable == TIME and is_clock(block, field.index):
        clock = clock_column(block, field.index)
        notes += clock.notes
        return variable, Series(
            clock.values,
            clock.header.unit,
            clock.header.text,
            elapsed=True,
            clock=clock_of(block, field.index),
        )
    header = replace(field.meaning.header, text=field.text)
    if variable.species and header.unit is None and header.unknown_unit in (variable.species, "t"):
        header = replace(header, unknown_unit=None)
    column = table.column(field.index, header)
    notes += column.notes
    title = field.meaning.header.text or field.text
    if variable == SIGNAL:
        return variable, Series(column.values, header.unit, field.meaning.header.text or "signal")
    if _GAUGE.search(field.text):
        raise LevtoolError(
            f'{block.grid.title}: "{field.text}" is a gauge pressure, but rates follow the absolute one. '
            "Add the atmosphere's pressure to it, and name its unit like (bar)."
        )
    if stem_of(variable) in ("x", "y"):
        return variable, Series(fractions_of(column, notes), None, title)
    if variable.quantity in ("rate", "inverse"):
        return RATE, _rates(scaled(column, notes), header.unit, title, variable.quantity == "inverse")
    if header.percent or (header.unit and kind_of_unit(header.unit) not in _UNIT_KINDS[stem_of(variable)]):
        raise LevtoolError(
            f"{block.grid.title}: {column.title} is read as {variable}, but its unit does not suit that. "
            "Say what it holds with `column`."
        )
    series = _in_kelvin(Series(scaled(column, notes), header.unit, title))
    if variable == TEMPERATURE and series.unit:
        column.refuse(series.values <= 0, column.title, "that is not above absolute zero. Check its unit.")
    return variable, series


def _rates(values: Array, unit: Unit | None, title: str, inverted: bool) -> Series:
    if not inverted:
        return Series(values, unit, title)
    with np.errstate(divide="ignore"):
        return Series(np.where(values == 0, np.nan, 1 / values), unit and unit**-1, "-rA")


def _spare_setting_notes(block: Block, fields: list[Field]) -> list[str]:
    """A warning for each column that is not read, but sets groups of rows apart, as a pH may."""
    notes = []
    for field in fields:
        if field.variable is not None or field.meaning.header.role or field.meaning.header.change:
            continue
        if not re.search(
            r"(?i)[ck]ataly|\bcat\b|\bpH\b|enzyme|inhibitor|solvent|stirr|rpm|ionic|particle", field.text
        ):
            continue
        values = sorted(block.distinct_texts(field.index))
        if 1 < len(values) <= min(_MOST_LABELS, len(block.rows) / 2):
            notes.append(
                f'Warning: the rows differ in "{field.text}" ({listing(values, 4)}), which the law takes no '
                "account of. To fit one group, choose it with `where`."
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
