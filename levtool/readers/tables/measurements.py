"""Raw measurements: the runs behind a rate table, and tracer tests."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from levtool.curves.feed import FEED_KINDS, Feed
from levtool.curves.table import Origin
from levtool.errors import LevtoolError
from levtool.lab.runs import Series
from levtool.readers.cells.grid import NUMERIC, Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.clocks import clock_column, is_clock
from levtool.readers.tables.columns import complete_rows, fractions_of, scaled
from levtool.readers.tables.conditions import temperatures
from levtool.readers.tables.headers import Header, kind_of_unit
from levtool.readers.tables.hints import Hints, column_named, no_such_column, offer, one_of
from levtool.readers.tables.labels import hidden_row_notes, mixed_group_notes
from levtool.readers.tables.search import Found, find_table

_KINDS = FEED_KINDS | {
    "ca": FEED_KINDS["ca0"],
    "time": ("time",),
    "tau": ("time",),
    "volume": ("volume",),
    "mass": ("mass",),
    "size_per_feed": ("inverse",),
}
_FLOW_AXES = ("size_per_feed", "tau", "time", "volume", "mass", "v0", "fa0")
_MEASURED = ("x", "ca", "pressure")


@dataclass(frozen=True)
class Measurements:
    columns: dict[str, Series]  # by their role in the glossary, with "signal" for any other reading
    feed: Feed
    origin: Origin
    notes: tuple[str, ...]


def lab_runs(grids: Sequence[Grid], hints: Hints, batch: bool, signal: bool) -> Measurements:
    """`signal` says that the readings are some linear measure of the concentration."""
    axes = ("time",) if batch else _FLOW_AXES
    wanted = (
        'a batch run. Name its columns like "t (min)" and "CA (mol/L)" or "X", in the file or with --column.'
        if batch
        else (
            'runs. Name one column like "tau (min)", "v0 (L/h)", "V (L)" or "W (kg)", '
            'and one like "CA (mol/L)" or "X", in the file or with --column.'
        )
    )
    found = find_table(
        grids, hints, lambda block: len(block.headers) > 1 and bool(_having(block, axes)), wanted
    )
    block, notes = found.block, []
    roles = _roles(block, (*axes, *(() if batch else ("ca0",))))
    if not block.head and batch and not roles:
        roles = {"time": block.columns[0]}
        notes.append("The table has no header, so its first column is read as the time.")
    if not roles:
        raise LevtoolError(f"{block.grid.title} has no table of {wanted}")
    reading = _reading(block, hints, list(roles.values()), _MEASURED)
    role = block.headers[reading].role
    if (signal and role != "pressure") or role not in _MEASURED:
        role = "signal"
    if re.search(r"(?i)\b(?:psi|bar|kpa|mpa) ?\(?[gü]\b|gauge|gage\b", block.headers[reading].text):
        raise LevtoolError(
            f'{block.grid.title}: "{block.headers[reading].text}" is a gauge pressure, '
            "but moles are in proportion "
            "to the absolute one. Add the atmosphere's pressure to it, and name its unit like (bar)."
        )
    roles[str(role)] = reading
    if role == "x" and len(others := block.with_role("ca")) == 1:
        roles["ca"] = others[0]
    return _read(found, roles, notes)


def tracer_test(grids: Sequence[Grid], hints: Hints) -> Measurements:
    wanted = 'time and tracer. Name its columns like "t (min)" and "C", in the file or with --column.'
    found = find_table(
        grids, hints, lambda block: len(block.headers) > 1 and bool(_having(block, ("time",))), wanted
    )
    block = found.block
    time = _roles(block, ("time",)).get("time")
    notes = []
    if time is None:
        time = block.columns[0]
        notes.append("The table has no header, so its two columns are read as time and tracer.")
    return _read(found, {"time": time, "signal": _reading(block, hints, [time], ("ca",))}, notes, signed=True)


def _having(block: Block, roles: Sequence[str]) -> list[int]:
    return block.with_role(*roles) + (
        [k for k in block.headers if is_clock(block, k)] if "time" in roles else []
    )


def _roles(block: Block, roles: Sequence[str]) -> dict[str, int]:
    filled = {}
    for role in roles:
        columns = list(dict.fromkeys(_having(block, [role])))
        # Elapsed times serve better than the clock times beside them.
        columns = [k for k in columns if not is_clock(block, k)] or columns
        if (index := one_of(block, columns, role.replace("_", " "), "--range")) is not None:
            filled[role] = index
    return filled


def _reading(block: Block, hints: Hints, taken: Sequence[int], roles: Sequence[str]) -> int:
    """The column of what was measured."""
    if hints.x_column:
        if (index := column_named(block, hints.x_column)) is None:
            raise no_such_column(block, hints.x_column)
        return index
    free = [k for k in block.headers if k not in taken]
    shapes = {block.grid.shapes[row] for row in block.rows}
    numeric = [k for k in free if any(shape[k : k + 1] == NUMERIC for shape in shapes)]
    unnamed = [k for k in numeric if block.headers[k].role is None and not _counts(block, k)]
    unnamed = [k for k in unnamed if not _is_nonlinear(block.headers[k])] or unnamed
    columns = next(
        filter(None, ([k for k in free if block.headers[k].role == role] for role in roles)), unnamed
    )
    columns = [
        k for k in columns if block.headers[k].is_of_a and not block.headers[k].is_temperature
    ] or columns
    if (index := one_of(block, columns, "readings", "--x-column")) is None:
        raise LevtoolError(
            f"{block.grid.title} has no column of readings, such as CA or X. Point to it with --x-column."
        )
    return index


def _is_nonlinear(header: Header) -> bool:
    """Whether it is a function such as ln(C_A). An absorbance, log(I0/I), is linear in the concentration."""
    of_ours = re.search(r"(?i)(?:(?<![a-z])|ln|log|inv)(?:c_?a?0?|x_?a?)(?![a-z])|con[cv]|\[A\]", header.text)
    return bool(of_ours and header.change and not header.change.linear)


def _counts(block: Block, index: int) -> bool:
    first = [block.grid.text(row, index) for row in block.rows[:3]]
    return index == block.columns[0] and first == ["1", "2", "3"]


def _read(found: Found, roles: dict[str, int], notes: list[str], signed: bool = False) -> Measurements:
    block = found.block
    notes = [*found.notes, *notes]
    for index in roles.values():
        if (header := block.headers[index]).change and _is_nonlinear(header):
            raise LevtoolError(
                f'{block.grid.title}: "{header.text}" is {header.change.what}, which is not linear in the '
                "concentration. Add a column of the reading itself. If the header misleads, say what the "
                f"column holds, like {offer('--column', block, index, 'CA (mol/L)')}."
            )
    clocks = {role for role, index in roles.items() if role == "time" and is_clock(block, index)}
    columns = {
        role: clock_column(block, index) if role in clocks else found.column(index)
        for role, index in roles.items()
    }
    kept = complete_rows(list(columns.values()), notes)
    if not kept.any():
        raise LevtoolError(f"{block.grid.title} has no row with all its numbers.")
    if not signed and (varying := temperatures(found, kept)):
        notes.append(
            f'Warning: "{varying[0]}" runs from {varying[1].min():g} to {varying[1].max():g}, '
            "but the runs are "
            "taken as one curve with one k. Choose one temperature's rows with --where or --range."
        )
    axes = [column.values[kept] for role, column in columns.items() if role not in (*_MEASURED, "signal")]
    notes += mixed_group_notes(block, kept, axes, "time" if "time" in roles else "setting", roles.values())
    notes += hidden_row_notes(block, kept)
    series = {}
    for role, column in columns.items():
        header = column.header
        if role in ("signal", "pressure"):
            values = column.values  # only proportions matter
        else:
            values = fractions_of(column, notes) if role == "x" else scaled(column, notes)
            if header.unit and kind_of_unit(header.unit) not in _KINDS.get(role, ()):
                raise LevtoolError(
                    f"{block.grid.title}: the unit of {column.title} does not suit that quantity."
                )
            # Noise may carry a reading a little below zero.
            floor = -0.1 * np.nanmax(values) if role in ("x", "ca") else 0
            column.refuse((values < floor) & (not signed), column.title, "it cannot be negative.")
            column.refuse((values == 0) & (role in FEED_KINDS), column.title, "a feed cannot be zero.")
        series[role] = Series(values[kept], header.unit, header.text, elapsed=role in clocks)
    origin = found.origin({index: role for role, index in roles.items()})
    return Measurements(series, found.feed(), origin, tuple(notes))
