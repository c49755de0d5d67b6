"""The runs behind a rate table: one batch, or the runs of a flow reactor."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from levtool.errors import LevtoolError
from levtool.lab.conversion import READINGS
from levtool.lab.window import window
from levtool.options.option import Value
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.feed_columns import (
    Concentrations,
    feed_of_reading,
    feeds_among,
    outlets_of_a,
    settled_concentrations,
)
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import Hints, SeveralChoicesError, one_of, suggestion
from levtool.readers.tables.measurements import (
    Measurements,
    find_table_with,
    read_measurements,
    reading_column,
    setting_columns,
)
from levtool.readers.tables.mixed_runs import RunRows, numbers_in, one_run_notes
from levtool.readers.tables.study_statements import stated_on
from levtool.units.quantity import Quantity

# A run has settings, which the experimenter chose, and a reading.
_FLOW_SETTINGS: tuple[str, ...] = ("size_per_feed", "tau", "time", "volume", "mass", "v0", "fa0")
_WANTED_BATCH = (
    'a batch run. Name its columns like "t (min)" and "CA (mol/L)" or "X", in the file or with `column`.'
)
_WANTED_FLOW = (
    'runs. Name one column like "tau (min)", "v0 (L/h)", "V (L)" or "W (kg)", '
    'and one like "CA (mol/L)" or "X", in the file or with `column`.'
)
_GAUGE = re.compile(r"(?i)\b(?:psi|bar|kpa|mpa) ?\(?[gü]\b|gauge|gage\b")  # psig, bar(g), barü


def lab_runs(
    grids: Sequence[Grid], hints: Hints, reactor: str, signal: bool, start: Value = None, until: Value = None
) -> Measurements:
    """The runs of a "batch", "cstr" or "pfr". `signal` says that readings are linear in the concentration.

    All the rows are returned. Those of a batch must be of one run only from `start` to `until`.
    """
    try:
        found, roles, notes = _table_and_settings(grids, hints, reactor == "batch")
        concentrations = settled_concentrations(found, notes)
        roles |= _readings(found, concentrations, list(roles.values()), signal)
        reading = next(role for role in READINGS if role in roles)
        feed = feed_of_reading(found, concentrations, roles[reading])
        if feed is not None:
            roles["ca0"] = feed
        other_feeds = [index for index in feeds_among(concentrations) if index not in roles.values()]
        measured = read_measurements(found, roles, notes, is_tracer=False)
    except SeveralChoicesError as error:
        raise LevtoolError(
            f"{error} If they are different runs, levtool fit takes them all. It also takes an inlet beside "
            "an outlet, as in a differential bed: there, neither column alone gives the rate."
        ) from None
    if set(other_feeds) & set(found.block.with_role("ca0")):  # such as "initial conc. of B"
        measured = replace(measured, feed=_with_unnamed(found, other_feeds).feed())

    used = np.ones(len(measured.columns[reading].values), dtype=bool)
    if reactor == "batch":
        used, _ = window(measured.columns["time"], start, until)
    kept = measured.kept.copy()
    kept[measured.kept] = used
    settings = [measured.columns[role].values[used] for role in _FLOW_SETTINGS if role in roles]
    rows = RunRows(found, kept, reactor, roles, other_feeds, settings, measured.columns[reading].values[used])
    notes = [*measured.notes, *one_run_notes(rows)]
    return replace(measured, notes=tuple(notes), other_feeds=_other_species(rows, concentrations, reading))


def _other_species(rows: RunRows, columns: Concentrations, reading: str) -> dict[str, Quantity]:
    """C_j0 of each species beside the one that was read, from a column or a line of text. I is inert."""
    found = rows.found
    feeds = {}
    for each in stated_on(found.sheet, [found.block], []):
        if each.variable.quantity == "c0" and each.variable.species not in (None, "A"):
            feeds[str(each.variable.species)] = each.value
    for index in rows.other_feeds:
        values = numbers_in(rows, index)
        if columns[index].species and np.isfinite(values).any():
            unit = found.block.headers[index].unit
            feeds[columns[index].species] = Quantity(float(np.nanmax(values)), unit)
    own = "A"
    if rows.roles[reading] in columns:
        own = columns[rows.roles[reading]].species or "A"
    return {name: each for name, each in feeds.items() if name not in (own, "I") and each.value > 0}


def _table_and_settings(
    grids: Sequence[Grid], hints: Hints, batch: bool
) -> tuple[FoundTable, dict[str, int], list[str]]:
    """The table, the column of each setting, and the notes so far."""
    settings, wanted = _FLOW_SETTINGS, _WANTED_FLOW
    if batch:
        settings, wanted = ("time",), _WANTED_BATCH
    found = find_table_with(settings, grids, hints, wanted)
    block, notes = found.block, list(found.notes)
    roles = setting_columns(block, settings)
    if batch and not roles and not block.header_rows:
        roles = {"time": block.columns[0]}
        notes.append("The table has no header, so its first column is read as the time.")
    if not roles:
        raise LevtoolError(f"{block.grid.title} has no table of {wanted}")
    return found, roles, notes


def _readings(
    found: FoundTable, columns: Concentrations, settings: list[int], signal: bool
) -> dict[str, int]:
    """The column of what was measured, by its role; and beside X, any column of C_A."""
    block, hints = found.block, found.hints
    outlets = [index for index in outlets_of_a(columns) if index not in settings]
    index = None
    if not hints.x_column and not block.with_role("x"):
        named = [each for each in outlets if block.headers[each].role or columns[each].species == "A"]
        index = one_of(block, named, "readings", "x_column")
    if index is None:
        feeds = feeds_among(columns)
        if feeds and len(settings) + len(feeds) == len(block.headers) and not hints.x_column:
            raise LevtoolError(
                f'{block.grid.title}: "{block.headers[feeds[0]].text}" is a feed, and there is no column of '
                "readings, such as CA or X. If the header misleads, say what the column holds, like "
                f"{suggestion('column', block, feeds[0], 'CA (mol/L)')}."
            )
        index = reading_column(block, hints, settings, feeds, ("x", "ca", "pressure"))
    _refuse_gauge_pressure(block, index)

    role = block.headers[index].role
    if role == "pressure":
        return {"pressure": index}
    if role == "x" and not signal:
        plain = [
            each for each in outlets if block.headers[each].role == "ca" and not block.headers[each].change
        ]
        return {"x": index, "ca": plain[0]} if len(plain) == 1 else {"x": index}
    if index in columns and not signal:
        return {"ca": index}
    return {"signal": index}


def _refuse_gauge_pressure(block: Block, index: int) -> None:
    header = block.headers[index]
    if _GAUGE.search(header.text):
        raise LevtoolError(
            f'{block.grid.title}: "{header.text}" is a gauge pressure, but moles are in proportion to the '
            "absolute one. Add the atmosphere's pressure to it, and name its unit like (bar)."
        )


def _with_unnamed(found: FoundTable, columns: list[int]) -> FoundTable:
    """The table with these columns unnamed, so that none is taken for a statement of C_A0."""
    renamed = found.block.renamed | dict.fromkeys(columns, "")
    return replace(found, block=replace(found.block, renamed=renamed))
