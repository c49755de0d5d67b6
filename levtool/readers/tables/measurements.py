"""Raw measurements against time or another setting: a tracer test, and what it shares with runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import FEED_KINDS, Feed
from levtool.curves.table import Origin
from levtool.errors import LevtoolError
from levtool.lab.replicates import first_that_differs, restarts
from levtool.lab.runs import Series
from levtool.readers.cells.grid import NUMERIC, Grid
from levtool.readers.tables.blocks import Block, kind_at
from levtool.readers.tables.clocks import clock_column, clock_of, is_clock, is_dates
from levtool.readers.tables.columns import Column, Mask, complete_rows, fractions_of, scaled
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.header_units import kind_of_unit
from levtool.readers.tables.headers import Header
from levtool.readers.tables.hints import (
    Hints,
    column_named,
    no_such_column,
    not_a_reading,
    one_of,
    suggestion,
)
from levtool.readers.tables.labels import hidden_row_notes, mixed_group_notes
from levtool.readers.tables.search import find_table
from levtool.readers.tables.species import Place, concentrations_in
from levtool.units.quantity import Quantity

# The kinds of unit that suit each role.
_UNIT_KINDS = FEED_KINDS | {
    "ca": FEED_KINDS["ca0"],
    "time": ("time",),
    "tau": ("time",),
    "volume": ("volume",),
    "mass": ("mass",),
    "size_per_feed": ("inverse",),
}
_WANTED_TRACER = 'time and tracer. Name its columns like "t (min)" and "C", in the file or with `column`.'
# A concentration or a conversion anywhere in a header: "ln(CA/CA0)", "1/[A]", "log conv".
_NAMES_CA_OR_X = re.compile(r"(?i)(?:(?<![a-z])|ln|log|inv)(?:c_?a?0?|x_?a?)(?![a-z])|con[cv]|\[A\]")
_NOISE_BELOW_ZERO = 0.1  # how far noise may carry a reading below zero, as a fraction of the largest


@dataclass(frozen=True)
class Measurements:
    columns: dict[str, Series]  # by their role in the glossary, with "signal" for any other reading
    feed: Feed
    origin: Origin
    notes: tuple[str, ...]
    kept: Mask  # the table's rows that have all their numbers
    lacks_first_reading: bool = False  # the row with the earliest time was left out for an empty cell
    other_feeds: dict[str, Quantity] = field(default_factory=dict)  # C_j0 of the species beside A


def tracer_test(grids: Sequence[Grid], hints: Hints) -> Measurements:
    """A log of a tracer's signal against time."""
    found = find_table_with(("time",), grids, hints, _WANTED_TRACER)
    block, notes = found.block, list(found.notes)
    time = setting_columns(block, ("time",)).get("time")
    if time is None:
        time = block.columns[0]
        notes.append("The table has no header, so its two columns are read as time and tracer.")
    feeds = [index for index, each in concentrations_in(block).items() if each.place is Place.FEED]
    if len(feeds) + 1 == len(block.headers):
        feeds = []
    signal = reading_column(block, hints, [time], feeds, ("ca",))
    log = read_measurements(found, {"time": time, "signal": signal}, notes, is_tracer=True)
    return replace(log, notes=(*log.notes, *_second_test_notes(log.columns["time"], log.columns["signal"])))


def _second_test_notes(time: Series, signal: Series) -> list[str]:
    tests = restarts(time.values)
    if len(tests) == 1 or (pair := first_that_differs(time.values, signal.values, tests)) is None:
        return []
    return [
        f"Warning: the time starts again in {time.place(tests[max(pair)][0])} with other readings, as if "
        "another test began there. Choose one with `where` or `range`."
    ]


def find_table_with(settings: Sequence[str], grids: Sequence[Grid], hints: Hints, wanted: str) -> FoundTable:
    """The table that has one of these settings, and another column that could be the reading."""

    def fits(block: Block) -> bool:
        return len(block.headers) > 1 and any(_columns_for(block, role) for role in settings)

    return find_table(grids, hints, fits, wanted)


def _columns_for(block: Block, role: str) -> list[int]:
    """The columns with this role. Clock times count whatever their header, but give way to numbers."""
    named = block.with_role(role)
    clocks = [index for index in block.headers if is_clock(block, index)]
    if numbers := [index for index in named if index not in clocks]:
        return numbers
    if role == "time":
        return named + [index for index in clocks if index not in named]
    return named


def setting_columns(block: Block, roles: Sequence[str]) -> dict[str, int]:
    columns = {}
    for role in roles:
        index = one_of(block, _columns_for(block, role), role.replace("_", " "), "range")
        if index is not None:
            columns[role] = index
    return columns


def reading_column(
    block: Block, hints: Hints, settings: Sequence[int], feeds: Sequence[int], roles: Sequence[str]
) -> int:
    """The column of what was measured: as the user says, or with one of these roles, or else unnamed."""
    if hints.x_column:
        index = column_named(block, hints.x_column)
        if index is None:
            raise no_such_column(block, hints.x_column)
        if index in settings:
            raise not_a_reading(block, index)
        return index
    free = [index for index in block.headers if index not in (*settings, *feeds)]
    for role in roles:
        columns = [index for index in block.with_role(role) if index in free]
        if columns:
            break
    else:
        columns = _unnamed_numbers(block, free)
    likely = [index for index in columns if _may_measure_a(block.headers[index])]
    index = one_of(block, likely or columns, "readings", "x_column")
    if index is None:
        raise LevtoolError(
            f"{block.grid.title} has no column of readings, such as CA or X. Point to it with `x_column`."
        )
    return index


def _may_measure_a(header: Header) -> bool:
    return header.is_of_a and not header.is_temperature


def _unnamed_numbers(block: Block, free: list[int]) -> list[int]:
    """The columns of numbers that have no role, such as "Absorbance". Linear ones come first."""
    shapes = {block.grid.shapes[row] for row in block.rows}
    columns = []
    for index in free:
        has_numbers = any(kind_at(shape, index) == NUMERIC for shape in shapes) and not is_dates(block, index)
        if has_numbers and block.headers[index].role is None and not _numbers_the_rows(block, index):
            columns.append(index)
    linear = [index for index in columns if not _is_nonlinear(block.headers[index])]
    return linear or columns


def _is_nonlinear(header: Header) -> bool:
    """Whether it is a function such as ln(C_A). An absorbance, log(I0/I), is linear in the concentration."""
    if header.change is None or header.change.linear:
        return False
    return bool(_NAMES_CA_OR_X.search(header.text))


def _numbers_the_rows(block: Block, index: int) -> bool:
    first_cells = [block.grid.text(row, index) for row in block.rows[:3]]
    return index == block.columns[0] and first_cells == ["1", "2", "3"]


def read_measurements(
    found: FoundTable, roles: dict[str, int], notes: list[str], is_tracer: bool
) -> Measurements:
    """The numbers in the column of each role, from the rows that have them all."""
    block = found.block
    for index in roles.values():
        _refuse_nonlinear(block, index)
    has_clock = "time" in roles and is_clock(block, roles["time"])
    columns = {}
    for role, index in roles.items():
        if role == "time" and has_clock:
            columns[role] = clock_column(block, index)
        else:
            columns[role] = found.column(index)
    if "ca0" in columns and len(block.distinct_texts(roles["ca0"])) == 1:
        columns["ca0"].values[:] = np.fmax.reduce(columns["ca0"].values)  # it may be written only once
    kept = complete_rows(list(columns.values()), notes)
    if not kept.any():
        raise LevtoolError(f"{block.grid.title} has no row with all its numbers.")

    if is_tracer:
        notes += mixed_group_notes(block, kept, [columns["time"].values[kept]], "time", roles.values())
    notes += hidden_row_notes(block, kept)

    series = {}
    places = tuple(block.grid.row_name(row) for row in compress(block.rows, kept))
    for role, column in columns.items():
        values = _values(column, role, notes, is_tracer)[kept]
        header = column.header
        clock = clock_of(block, column.index) if role == "time" and has_clock else None
        series[role] = Series(values, header.unit, header.text, clock is not None, clock, places)
    origin = found.origin({index: role for role, index in roles.items()})
    lacks_first_reading = False
    if "time" in columns:
        times = columns["time"].values
        lacks_first_reading = bool(np.nanmin(times) < times[kept].min())
    feed = Feed() if is_tracer else found.feed()  # residence times need none
    return Measurements(series, feed, origin, tuple(notes), kept, lacks_first_reading)


def _refuse_nonlinear(block: Block, index: int) -> None:
    header = block.headers[index]
    if header.change and _is_nonlinear(header):
        raise LevtoolError(
            f'{block.grid.title}: "{header.text}" is {header.change.what}, which is not linear in the '
            "concentration. Add a column of the reading itself. If the header misleads, say what the "
            f"column holds, like {suggestion('column', block, index, 'CA (mol/L)')}."
        )


def _values(column: Column, role: str, notes: list[str], is_tracer: bool) -> Array:
    """The column's values in its header's unit, if they are possible for this role."""
    if role in ("signal", "pressure"):
        return column.values  # only proportions matter
    values = fractions_of(column, notes) if role == "x" else scaled(column, notes)
    unit = column.header.unit
    if unit and kind_of_unit(unit) not in _UNIT_KINDS.get(role, ()):
        raise LevtoolError(
            f"{column.block.grid.title}: the unit of {column.title} does not suit that quantity."
        )
    if not is_tracer:  # whose log may start before the injection
        lowest = 0.0
        if role in ("x", "ca"):
            lowest = -_NOISE_BELOW_ZERO * np.nanmax(values)
        if role == "time" and np.all(np.diff(values[~np.isnan(values)]) > 0):
            lowest = -np.inf  # a logger that counts down to the mixing
        column.refuse(values < lowest, column.title, "it cannot be negative.")
    if role in FEED_KINDS:
        column.refuse(values == 0, column.title, "a feed cannot be zero.")
    return values
