"""Whether a table holds a study's runs, and which of its columns are the readings."""

import re
from collections.abc import Sequence

from levtool.errors import LevtoolError
from levtool.lab.studies.samples import PRESSURE, RATE, READINGS, SIGNAL, TIME, Variable
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import Hints, column_named, no_such_column
from levtool.readers.tables.study_headers import OTHER
from levtool.readers.tables.study_layout import Field, Wanted, fields_of, has_numbers
from levtool.units.numbers import listing

_OF_THE_MIXTURE = ("c", "x", "remaining", "p", "y", "f", "cf", "pf", "signal")
_SIGNAL_NAME = re.compile(r"(?i)abs|signal|conduct|intens|fluor|area|\bOD|\bA ?\d{3}|rotation|κ|leitf|extin")
_VELOCITY = re.compile(r"(?i)(?:initial )?[vr]_?[0oi]?(?![a-z])")  # an enzyme's v or v0


def holds_runs(block: Block, hints: Hints, wanted: Wanted) -> bool:
    if not block.header_rows and not block.renamed:
        return False
    fields = _with_velocities(fields_of(block, wanted.species), wanted)
    quantities = {field.variable.quantity for field in fields if field.variable}
    if wanted.reactor is None:
        has_rates = hints.rate_column is not None or bool(quantities & {"rate", "inverse"})
        return has_rates and len(fields) > 1
    has_unnamed = any(field.variable is None and has_numbers(block, field.index) for field in fields)
    has_readings = bool(quantities & {*_OF_THE_MIXTURE})
    if wanted.reactor == "batch":
        has_time = bool(quantities & {"time", "tau"})
        return has_time and (has_readings or has_unnamed or "pressure" in quantities)
    has_setting = bool(quantities & {"time", "tau", "size_per_feed", "volume", "mass", "v0", "f0"})
    has_feed = bool(quantities & {"c0", "c_in", "cf", "p0", "p_in", "temperature", "x_in"})
    has_label = any(field.conditions for field in fields)
    return (has_setting and (has_readings or has_unnamed)) or (has_readings and (has_feed or has_label))


def fields_with_readings(table: FoundTable, wanted: Wanted, notes: list[str]) -> list[Field]:
    block, hints = table.block, table.hints
    fields = _with_velocities(fields_of(block, wanted.species), wanted)
    if not block.header_rows and not block.renamed and wanted.reactor == "batch":
        notes.append("The table has no header, so its first column is read as the time.")
        fields[0] = fields[0].read_as(TIME)
    if hints.rate_column:
        fields = _with_chosen(block, fields, hints.rate_column, ("rate", "inverse"), RATE)
    if hints.x_column and wanted.reactor is None:
        fields = _with_chosen(block, fields, hints.x_column, ("x",), Variable("c", wanted.first_reactant))
    elif hints.x_column:
        fields = _with_chosen(block, fields, hints.x_column, ("c", "x", "remaining", "p", "y", "f"), SIGNAL)
    if wanted.reactor is None:
        # Where both are given, the rates are read and not their reciprocals.
        spare = ("inverse",) if any(field.holds("rate") for field in fields) else ()
        return [field.read_as(OTHER) if field.holds(*spare) else field for field in fields]

    fields = [field.read_as(OTHER) if field.holds("rate", "inverse") else field for field in fields]
    readings = [field for field in fields if field.holds(*_OF_THE_MIXTURE)]
    has_pressure = wanted.reactor == "batch" and any(field.variable == PRESSURE for field in fields)
    if has_pressure or any(field.variable == SIGNAL for field in fields):
        return fields
    if not wanted.signal:
        return fields if readings else _with_signals(block, fields)
    fields = _with_signals(block, fields)
    if any(field.variable == SIGNAL for field in fields):
        return fields
    # An absorbance may be called A, and a titre C.
    chosen = [field for field in readings if field.holds("c") and not field.meaning.header.unit] or readings
    return [
        field.read_as(SIGNAL) if chosen and field.variable == chosen[0].variable else field
        for field in fields
    ]


def _with_velocities(fields: list[Field], wanted: Wanted) -> list[Field]:
    if wanted.reactor is not None or any(field.holds("rate", "inverse") for field in fields):
        return fields
    result = []
    for field in fields:
        header = field.meaning.header
        is_of_a_vessel = header.unit is not None and header.unit.kind in ("volume", "volumetric flow")
        result.append(field.read_as(RATE) if _VELOCITY.match(header.text) and not is_of_a_vessel else field)
    return result


def _with_chosen(
    block: Block, fields: list[Field], name: str, rivals: Sequence[str], default: Variable
) -> list[Field]:
    """The user has pointed at one column, so its rivals are not read."""
    index = column_named(block, name)
    if index is None:
        raise no_such_column(block, name)
    chosen = next(field for field in fields if field.index == index)
    if not chosen.holds(*READINGS, "inverse", "pressure", "cf", "pf"):
        chosen = chosen.read_as(default)
    result = []
    for field in fields:
        if field.index == index:
            result.append(chosen)
        elif field.holds(*rivals) or field.variable == chosen.variable:
            result.append(field.read_as(OTHER))
        else:
            result.append(field)
    return result


def _with_signals(block: Block, fields: list[Field]) -> list[Field]:
    """The columns of numbers without a meaning are signals: those named like one, if there are any."""
    free = [field for field in fields if _may_be_a_signal(block, field)]
    likely = [field for field in free if _SIGNAL_NAME.search(field.text)]
    chosen = likely or [field for field in free if field.label] or free
    names = {field.meaning.header.text for field in chosen}
    are_wells = all(re.fullmatch(r"[A-P]\d\d?", name) for name in names)
    if len(names) > 1 and not are_wells:
        titles = [f'"{field.text}"' for field in chosen]
        raise LevtoolError(
            f"{block.grid.title} has several columns that could be the readings: {listing(titles)}. "
            'Choose one with `x_column`, or name them as runs, like "Abs run 1" and "Abs run 2".'
        )
    return [field.read_as(SIGNAL) if field in chosen else field for field in fields]


def _may_be_a_signal(block: Block, field: Field) -> bool:
    header = field.meaning.header
    if field.variable is not None or header.role in ("sd", "shared") or "blank" in field.text.lower():
        return False
    if header.change and not header.change.linear and not _SIGNAL_NAME.match(field.text):
        return False
    first_cells = [block.grid.text(row, field.index) for row in block.rows[:3]]
    numbers_the_rows = field.index == block.columns[0] and first_cells in (["1", "2", "3"], ["0", "1", "2"])
    return has_numbers(block, field.index) and not numbers_the_rows
