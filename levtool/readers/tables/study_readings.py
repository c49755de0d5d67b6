"""Whether a table holds a study's runs, and which of its columns are the readings."""

import re
from collections.abc import Sequence

from levtool.errors import LevtoolError
from levtool.lab.studies.samples import RATE, READINGS, SIGNAL, TIME, Variable
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import Hints, column_named, no_such_column, not_a_reading
from levtool.readers.tables.study_headers import OTHER
from levtool.readers.tables.study_layout import Field, Wanted, fields_of, has_numbers
from levtool.units.numbers import listing

_OF_THE_MIXTURE = ("c", "x", "remaining", "p", "y", "f", "cf", "pf", "signal")
_SPACE_TIMES = ("time", "tau", "size_per_feed", "volume", "mass", "v0", "f0")  # or what gives one
_SIGNAL_NAME = re.compile(r"(?i)abs|signal|conduct|intens|fluor|area|\bOD|\bA ?\d{3}|rotation|κ|leitf|extin")
_VELOCITY = re.compile(r"(?i)(?:initial )?[vr]_?[0oi]?(?![a-z])")  # an enzyme's v or v0


def holds_runs(block: Block, hints: Hints, wanted: Wanted) -> bool:
    """Whether the table has the columns that this kind of study needs."""
    if not _has_header(block):
        return False
    fields = _with_velocities(fields_of(block, wanted.species), wanted)
    if wanted.reactor is None:
        has_rates = hints.rate_column is not None or _any_holds(fields, "rate", "inverse")
        return has_rates and len(fields) > 1
    if wanted.reactor == "batch":
        return _holds_batch_runs(block, fields)
    return _holds_steady_states(block, fields)


def _holds_batch_runs(block: Block, fields: list[Field]) -> bool:
    """A time, beside a composition, a total pressure or what may be a signal."""
    if not _any_holds(fields, "time", "tau"):
        return False
    return _any_holds(fields, *_OF_THE_MIXTURE, "pressure") or _has_unnamed_numbers(block, fields)


def _holds_steady_states(block: Block, fields: list[Field]) -> bool:
    """The outlet of a flow reactor, beside what was varied: its space time, its feed or its temperature."""
    has_space_time = _any_holds(fields, *_SPACE_TIMES)
    if not _any_holds(fields, *_OF_THE_MIXTURE):
        return has_space_time and _has_unnamed_numbers(block, fields)
    has_feed = _any_holds(fields, "c0", "c_in", "cf", "p0", "p_in", "temperature", "x_in")
    has_label = any(field.conditions for field in fields)
    return has_space_time or has_feed or has_label


def _has_header(block: Block) -> bool:
    return bool(block.header_rows or block.renamed)


def _has_unnamed_numbers(block: Block, fields: list[Field]) -> bool:
    return any(field.variable is None and has_numbers(block, field.index) for field in fields)


def _any_holds(fields: list[Field], *quantities: str) -> bool:
    return any(field.holds(*quantities) for field in fields)


def fields_with_readings(table: FoundTable, wanted: Wanted, notes: list[str]) -> list[Field]:
    """The table's columns, once it is settled which of them were measured."""
    block = table.block
    fields = _with_velocities(fields_of(block, wanted.species), wanted)
    if wanted.reactor == "batch" and not _has_header(block):
        notes.append("The table has no header, so its first column is read as the time.")
        fields[0] = fields[0].read_as(TIME)
    fields = _with_users_choices(block, fields, table.hints, wanted)
    if wanted.reactor is None:
        return _for_measured_rates(fields)
    return _for_reactor_runs(block, fields, wanted)


def _with_users_choices(block: Block, fields: list[Field], hints: Hints, wanted: Wanted) -> list[Field]:
    """Follow `rate_column` and `x_column`."""
    if hints.rate_column:
        fields = _with_chosen(
            fields, _field_named(block, fields, hints.rate_column), ("rate", "inverse"), RATE
        )
    if not hints.x_column:
        return fields
    chosen = _field_named(block, fields, hints.x_column)
    if wanted.reactor is None:
        if chosen.holds("rate", "inverse"):
            raise LevtoolError(
                f'{block.grid.title}: `x_column` points at "{chosen.text}", which holds the rates. Point it '
                "at the concentration or the conversion at which they were measured."
            )
        return _with_chosen(fields, chosen, ("x",), Variable("c", wanted.first_reactant))
    if _is_a_needed_setting(chosen, fields, wanted):
        raise not_a_reading(block, chosen.index)
    return _with_chosen(fields, chosen, ("c", "x", "remaining", "p", "y", "f"), SIGNAL)


def _field_named(block: Block, fields: list[Field], name: str) -> Field:
    index = column_named(block, name)
    if index is None:
        raise no_such_column(block, name)
    return next(field for field in fields if field.index == index)


def _is_a_needed_setting(chosen: Field, fields: list[Field], wanted: Wanted) -> bool:
    """Whether it is the only column that says how long A had to react, or is the pressure of a flow."""
    others = [field for field in fields if field.index != chosen.index]
    if wanted.reactor == "batch":
        return chosen.holds("time", "tau") and not _any_holds(others, "time", "tau")
    return chosen.holds("pressure") or (chosen.holds(*_SPACE_TIMES) and not _any_holds(others, *_SPACE_TIMES))


def _for_measured_rates(fields: list[Field]) -> list[Field]:
    """Where both are given, the rates are read and not their reciprocals."""
    if _any_holds(fields, "rate"):
        return _ignoring(fields, "inverse")
    return fields


def _for_reactor_runs(block: Block, fields: list[Field], wanted: Wanted) -> list[Field]:
    """A reactor is followed by its composition, by a signal or, in a batch, by its total pressure."""
    fields = _ignoring(fields, "rate", "inverse")
    has_pressure = wanted.reactor == "batch" and _any_holds(fields, "pressure")
    if has_pressure or _any_holds(fields, "signal"):
        return fields
    has_composition = _any_holds(fields, *_OF_THE_MIXTURE)
    if has_composition and not wanted.signal:
        return fields
    fields = _with_signals(block, fields)
    if has_composition and not _any_holds(fields, "signal"):
        return _with_composition_as_signal(fields)
    return fields


def _with_composition_as_signal(fields: list[Field]) -> list[Field]:
    """The user says that there is a signal, and an absorbance may be called A, or a titre C."""
    readings = [field for field in fields if field.holds(*_OF_THE_MIXTURE)]
    without_unit = [field for field in readings if field.holds("c") and not field.meaning.header.unit]
    chosen = (without_unit or readings)[0]
    return [field.read_as(SIGNAL) if field.variable == chosen.variable else field for field in fields]


def _ignoring(fields: list[Field], *quantities: str) -> list[Field]:
    return [field.read_as(OTHER) if field.holds(*quantities) else field for field in fields]


def _with_velocities(fields: list[Field], wanted: Wanted) -> list[Field]:
    if wanted.reactor is not None or _any_holds(fields, "rate", "inverse"):
        return fields
    result = []
    for field in fields:
        header = field.meaning.header
        is_of_a_vessel = header.unit is not None and header.unit.kind in ("volume", "volumetric flow")
        result.append(field.read_as(RATE) if _VELOCITY.match(header.text) and not is_of_a_vessel else field)
    return result


def _with_chosen(fields: list[Field], chosen: Field, rivals: Sequence[str], default: Variable) -> list[Field]:
    """The user has pointed at one column, so its rivals are not read."""
    if default == RATE:
        keeps_its_meaning = chosen.holds("rate", "inverse")
    else:
        keeps_its_meaning = chosen.holds(*READINGS, "inverse", "pressure", "cf", "pf")
    if not keeps_its_meaning:
        chosen = chosen.read_as(default)
    result = []
    for field in fields:
        if field.index == chosen.index:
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
