"""A study's columns as numbers: conversions as fractions, temperatures in kelvin, clock times in minutes."""

import re
from dataclasses import replace
from itertools import groupby

import numpy as np

from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.lab.studies.samples import REMAINING, SIGNAL, TEMPERATURE, TIME
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.clocks import clock_column, clock_of, is_clock
from levtool.readers.tables.columns import Column, fractions_of, scaled
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.header_units import kind_of_unit
from levtool.readers.tables.study_conditions import UNIT_KINDS, stem_of
from levtool.readers.tables.study_layout import Field
from levtool.units.quantity import Quantity, RateUnit
from levtool.units.unit import parse_unit

_UNIT_KINDS = UNIT_KINDS | {"time": ("time",), "tau": ("time",), "size_per_feed": ("inverse",)}
_GAUGE = re.compile(r"(?i)\b(?:psi|bar|kpa|mpa) ?\(?[gü]\b|gauge|gage\b")  # psig, bar(g), barü
_ZERO_ON_A_STOPWATCH = re.compile(r"0+(?::00)+(?:[.,]0+)?")
_FIRST_HOUR = 60  # minutes; times that begin within it are a stopwatch's


def series_of(table: FoundTable, field: Field, labels: list[str], notes: list[str]) -> Series:
    """`labels` name each row's run."""
    block, variable = table.block, field.variable
    assert variable is not None
    if variable == TIME and is_clock(block, field.index):
        return _clock_times(block, field.index, labels, notes)
    header = replace(field.meaning.header, text=field.text)
    if variable.species and header.unit is None and header.unknown_unit in (variable.species, "t"):
        header = replace(header, unknown_unit=None)  # as in "conc (NaOH)" and "CA(t)"
    column = table.column(field.index, header)
    notes += column.notes
    title = field.meaning.header.text or field.text
    if variable == SIGNAL:
        return Series(column.values, header.unit, field.meaning.header.text)
    if _GAUGE.search(field.text):
        raise LevtoolError(
            f'{block.grid.title}: "{field.text}" is a gauge pressure, but rates follow the absolute one. '
            "Add the atmosphere's pressure to it, and name its unit like (bar)."
        )
    if stem_of(variable) in ("x", "y"):
        return Series(fractions_of(column, notes), None, title)
    if variable == REMAINING:
        return Series(
            np.where(header.percent & ~column.is_percentage, column.values / 100, column.values), None, title
        )
    if variable.quantity in ("rate", "inverse"):
        return _rates(column, table.hints.rate_unit, variable.quantity == "inverse", notes)
    if header.percent or (header.unit and kind_of_unit(header.unit) not in _UNIT_KINDS[stem_of(variable)]):
        raise LevtoolError(
            f"{block.grid.title}: {column.title} is read as {variable}, but its unit does not suit that. "
            "Say what it holds with `column`."
        )
    series = in_kelvin(Series(scaled(column, notes), header.unit, title))
    if variable == TEMPERATURE and series.unit:
        column.refuse(series.values <= 0, column.title, "that is not above absolute zero. Check its unit.")
    return series


def constant_series(value: Quantity, count: int) -> Series:
    return in_kelvin(Series(np.full(count, value.value), value.unit))


def in_kelvin(series: Series) -> Series:
    if series.unit is None or series.unit.kind != "temperature":
        return series
    zero, hundred = Quantity(0, series.unit).si, Quantity(100, series.unit).si
    kelvin = np.round(zero + series.values * (hundred - zero) / 100, 9)
    return replace(series, values=kelvin, unit=parse_unit("K"))


def _rates(column: Column, given_unit: str | None, inverted: bool, notes: list[str]) -> Series:
    """A law can be fitted to rates in any unit, such as counts a minute. Only a factor must be understood."""
    header = column.header
    unit = header.unit**-1 if inverted and header.unit else header.unit
    if given_unit is not None:
        unit = RateUnit.parse(given_unit).whole
    if header.unknown_unit and (given_unit or not re.search(r"\d\d|[eE]-?\d", header.unknown_unit)):
        column = replace(column, header=replace(header, unknown_unit=None))
        if not given_unit:
            unit = None
            notes.append(f"The unit of {column.title} is not understood, so the constants have none.")
    values = scaled(column, notes, "rate_unit")
    if inverted:
        column.refuse(values == 0, column.title, "the reciprocal of a rate cannot be zero.")
        values = 1 / values
    return Series(values, unit, header.text)


def _clock_times(block: Block, index: int, labels: list[str], notes: list[str]) -> Series:
    """A stopwatch's times count from its zero, and times of day from each run's first row."""
    restarts = np.cumsum(
        [bool(_ZERO_ON_A_STOPWATCH.fullmatch(block.grid.text(row, index))) for row in block.rows]
    )
    keys = dict(zip(block.rows, zip(labels, restarts.tolist(), strict=True), strict=True))
    pieces = [replace(block, rows=list(rows)) for _, rows in groupby(block.rows, keys.get)]
    pieces = pieces if all(is_clock(piece, index) for piece in pieces) else [block]
    clocks = [clock_of(piece, index) for piece in pieces]
    columns = [clock_column(piece, index) for piece in pieces]
    unit, title = columns[0].header.unit, columns[0].header.text
    if all(clock.in_mm_ss or clock.first < _FIRST_HOUR for clock in clocks):
        notes += [note.replace(" from the first", "") for note in columns[0].notes]
        values = [column.values + clock.first for column, clock in zip(columns, clocks, strict=True)]
        return Series(np.concatenate(values), unit, title, clock=replace(clocks[0], first=0.0))
    notes += columns[0].notes
    values = [column.values for column in columns]
    return Series(np.concatenate(values), unit, title, elapsed=True, clock=clocks[0])
