"""The columns of a sheet as a RateTable."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.curves.table import LEVENSPIEL, RATE, RateTable
from levtool.errors import LevtoolError, error_context
from levtool.formats.remarks import condition_notes
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, Mask, complete_rows, fractions_of, scaled
from levtool.readers.tables.conditions import refuse_changing_feed, temperature_notes
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.header_units import scaled_unit
from levtool.readers.tables.headers import Header
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.inference import RateColumn, checked_against, with_concentration_feed
from levtool.readers.tables.labels import hidden_row_notes, mixed_group_notes
from levtool.readers.tables.precision import typed_digits
from levtool.readers.tables.remarks import with_remarks
from levtool.readers.tables.roles import (
    AXIS_ROLES,
    RATE_ROLES,
    is_rate_table,
    rising_rate_notes,
    roles_in,
    unit_for,
)
from levtool.readers.tables.scatter import stated_errors
from levtool.readers.tables.search import find_table
from levtool.units.quantity import RateUnit, described
from levtool.units.unit import Unit, parse_unit

_WANTED = (
    'conversion and rate. Name its columns like "X" and "-rA (mol/L/s)", or say what each holds, like '
    '`column="A=X"` and `column="B=-rA (mol/L/s)"`. Among several, choose with `x_column` and `rate_column`. '
    "Laboratory runs go through levtool rates or levtool fit first."
)
_EXAMPLE_UNITS = {"rate": "mol/L/s", "inverse": "L*s/mol", "levenspiel": "L"}
_NAME_ERROR = re.compile(r"#\W?N\w+\?")  # #NAME?, #NOM?, #¿NOMBRE?
_SMALLEST = 1e-100


def rate_table(grids: Sequence[Grid], hints: Hints) -> RateTable:
    """The rate table on one of these sheets, with notes on whatever was assumed in reading it."""
    found = find_table(grids, hints, lambda block: is_rate_table(block, hints), _WANTED)
    block = found.block
    notes = list(found.notes)

    # Choose the two columns that make the curve, and the rows that have both.
    roles = roles_in(block, hints, notes)
    axis_role = "x" if "x" in roles else "ca"
    rate_role, *spare_roles = [role for role in RATE_ROLES if role in roles]
    rate_cells = found.column(
        roles[rate_role], _rate_header(block, roles[rate_role], rate_role, hints, notes)
    )
    axis_cells = found.column(roles[axis_role])
    kept = complete_rows([axis_cells, rate_cells], notes)
    _require_two_rows(block, kept)

    # Read them. `used` gathers what each column is taken for.
    used = {axis_cells.index: AXIS_ROLES[axis_role]}
    x = ca = ca_unit = None
    if axis_role == "x":
        axis = x = _conversions(axis_cells, notes)[kept]
        if "ca" in roles and (spare := _spare_concentrations(found, roles["ca"], kept, notes)):
            ca, ca_unit = spare
            used[roles["ca"]] = AXIS_ROLES["ca"]
    else:
        axis = ca = _concentrations(axis_cells, notes)[kept]
        ca_unit = axis_cells.header.unit
    rates = _rate_column(rate_cells, rate_role, notes)
    used[rate_cells.index] = RATE_ROLES[rate_role]
    sd, shared = stated_errors(found, rate_cells, rates, kept, used, notes)
    table = RateTable(
        values=rates.values[kept],
        x=x,
        ca=ca,
        value_unit=rates.unit,
        ca_unit=ca_unit,
        quantity=LEVENSPIEL if rate_role == "levenspiel" else RATE,
        sd=sd,
        shared=shared,
        digits=typed_digits(rate_cells, kept),
        inverted=rate_role == "inverse",
        feed=found.feed(),
    )

    # Hold the other columns against them.
    for role in spare_roles:
        if check := _spare_rate_column(found, roles[role], role, kept, notes):
            table = checked_against(table, check, notes)
            used[roles[role]] = f"{RATE_ROLES[role]}, as a check"
    table = with_concentration_feed(table, notes)
    refuse_changing_feed(found, table)
    notes += temperature_notes(found, kept, axis)
    notes += rising_rate_notes(block, roles, table)
    notes += mixed_group_notes(block, kept, [axis_cells.values[kept]], AXIS_ROLES[axis_role], used)
    notes += hidden_row_notes(block, kept)

    table = with_remarks(table, found.sheet)
    notes += condition_notes(table)
    distinct_notes = tuple(dict.fromkeys(notes))
    return replace(table, origin=found.origin(used), notes=distinct_notes)


def _require_two_rows(block: Block, kept: Mask) -> None:
    if kept.sum() < 2:
        count = "only one row" if kept.any() else "no row"
        raise LevtoolError(
            f"{block.grid.title} has {count} with both numbers, but a curve needs at least two. Add rows."
        )


def _rate_header(block: Block, index: int, role: str, hints: Hints, notes: list[str]) -> Header:
    """The header of the rate column, with the unit that the user gives."""
    header = block.headers[index]
    is_formula = any((row, index) in block.grid.formulas for row in block.header_rows)
    if _NAME_ERROR.search(header.text) or (is_formula and header.text.startswith("=-")):
        notes.append(
            f'The header "{header.text}" is read as -rA, '
            "which a spreadsheet turns into #NAME? when it is typed."
        )
    if not header.is_of_a:
        notes.append(f'"{header.text}" is taken as it stands for -rA, the rate at which A disappears.')
    if hints.rate_unit:
        return _with_given_unit(header, hints.rate_unit, role, notes)
    return header


def _with_given_unit(header: Header, rate_unit: str, role: str, notes: list[str]) -> Header:
    with error_context("`rate_unit`"):
        unit, unit_factor = _column_unit(rate_unit, role)
    if header.unit and unit:
        is_same = header.unit.dimension == unit.dimension and header.unit.factor(unit) == 1
        if not is_same:
            notes.append(f'`rate_unit="{rate_unit}"` replaces the unit in the header "{header.text}".')
        elif unit_factor == 1:
            unit_factor = header.unit_factor  # to repeat the unit does not cancel its power of ten
    name_factor = header.name_factor
    if header.unknown_unit and re.search(r"10|1[eE]", header.unknown_unit):
        name_factor = 1  # the given unit settles a power of ten whose sense was unclear
    return replace(header, unit=unit, unit_factor=unit_factor, name_factor=name_factor, unknown_unit=None)


def _column_unit(rate_unit: str, role: str) -> tuple[Unit | None, float]:
    """The column's unit and its power of ten. The user may give that unit, or that of the rate itself."""
    unit, factor = scaled_unit(rate_unit)
    if unit_for(unit, role):
        return unit, factor
    # These raise the error that says what is wrong with a unit that is not a rate's.
    unit = unit or parse_unit(rate_unit)
    of_rate = RateUnit.of(unit) or RateUnit.parse(str(unit))
    if role == "levenspiel":
        return of_rate.basis, 1 / factor
    return of_rate.whole**-1, 1 / factor


def _rate_column(column: Column, role: str, notes: list[str]) -> RateColumn:
    """A column of -rA, 1/(-rA) or F_A0/(-rA), as positive values of the first or the last."""
    values = scaled(column, notes, "rate_unit")
    header, name = column.header, RATE_ROLES[role]
    unit = unit_for(header.unit, role)
    if (header.unit and not unit) or header.percent:
        fault = described(header.unit) if header.unit else "a percentage"
        raise LevtoolError(
            f"{column.block.grid.title}: {column.title} is {fault}, but {name} needs a unit like "
            f"{_EXAMPLE_UNITS[role]}. Correct the header, give the unit with `rate_unit`, or say what the "
            "column holds with `column`."
        )
    column.refuse(column.is_percentage, name, "it cannot be a percentage. Format the cell as a number.")
    values = _made_positive(column, values, name, notes)

    too_small = values < _SMALLEST
    if role == "rate":
        too_small &= values > 0  # a rate may be zero, at equilibrium, but its reciprocal may not
    column.refuse(too_small, name, "that is too small to be real. Correct it.")
    if role == "inverse":
        values = 1 / values
    return RateColumn(role, column.title, values, unit)


def _made_positive(column: Column, values: Array, name: str, notes: list[str]) -> Array:
    """A column that is negative throughout is r_A. One with both signs is refused, at the rarer sign."""
    negative, positive = values < 0, values > 0
    if negative.any() and not positive.any():
        notes.append(
            f"The values under {column.title} are negative, so they are read as rA and the sign is changed."
        )
        return abs(values)
    rarer = positive if negative.sum() > positive.sum() else negative
    rule = (
        "the other rows have the opposite sign, and a rate cannot be negative in some rows only. "
        "Correct or remove it."
    )
    column.refuse(rarer, name, rule)
    return values


def _spare_rate_column(
    found: FoundTable, index: int, role: str, kept: Mask, notes: list[str]
) -> RateColumn | None:
    """The kept rows of another column that gives the rate. It is only a check, so a fault stops nothing."""
    try:
        spare = _rate_column(found.column(index), role, notes=[])
    except LevtoolError:
        notes.append(f'The column "{found.block.headers[index].text}" could not be read, and is not used.')
        return None
    return replace(spare, values=spare.values[kept])


def _conversions(column: Column, notes: list[str]) -> Array:
    column.refuse(column.values < 0, "X", "a conversion cannot be negative. Correct or remove the row.")
    return fractions_of(column, notes)


def _concentrations(column: Column, notes: list[str]) -> Array:
    column.refuse(column.values < 0, "C_A", "a concentration cannot be negative. Correct or remove the row.")
    unit = column.header.unit
    if column.header.percent or (unit and unit.kind not in ("concentration", "density")):
        raise LevtoolError(
            f"{column.block.grid.title}: {column.title} needs the unit of a concentration, like mol/L."
        )
    return scaled(column, notes)


def _spare_concentrations(
    found: FoundTable, index: int, kept: Mask, notes: list[str]
) -> tuple[Array, Unit | None] | None:
    """The kept rows of C_A beside X, and their unit. It is not needed, so a fault or a gap stops nothing."""
    try:
        column = found.column(index)
        values = _concentrations(column, notes)[kept]
    except LevtoolError:
        return None
    if np.isnan(values).any():
        return None
    return values, column.header.unit
