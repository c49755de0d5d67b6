"""The columns of a sheet as a RateTable."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.curves.table import LEVENSPIEL, RATE, RateTable
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, complete_rows, fractions_of, scaled
from levtool.readers.tables.conditions import refuse_changing_feed, temperature_notes
from levtool.readers.tables.headers import Header, scaled_unit
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.inference import Measured, with_concentration_feed, with_other_columns
from levtool.readers.tables.labels import hidden_row_notes, mixed_group_notes
from levtool.readers.tables.precision import typed_digits
from levtool.readers.tables.remarks import with_remarks
from levtool.readers.tables.roles import VALUES, is_rate_table, rising_rate_notes, roles_in, unit_for
from levtool.readers.tables.scatter import stated_errors
from levtool.readers.tables.search import Found, find_table
from levtool.units.quantity import RateUnit, described
from levtool.units.unit import Unit, parse_unit

_WANTED = (
    'conversion and rate. Name its columns like "X" and "-rA (mol/L/s)", or say what each holds, like '
    "--column A=X --column 'B=-rA (mol/L/s)'. Among several, choose with --x-column and --rate-column."
)


def rate_table(grids: Sequence[Grid], hints: Hints) -> RateTable:
    found = find_table(grids, hints, lambda block: is_rate_table(block, hints), _WANTED)
    block = found.block
    notes = list(found.notes)
    roles = roles_in(block, hints, notes)
    role = next(role for role in VALUES if role in roles)
    value = found.column(roles[role], _value_header(block, roles[role], role, hints, notes))
    axes = {
        name: found.column(roles[name])
        for name in ("x", "ca")
        if name in roles and (name == "x" or "x" not in roles)
    }
    kept = complete_rows([*axes.values(), value], notes)
    if kept.sum() < 2:
        count = "only one row" if kept.any() else "no row"
        raise LevtoolError(
            f"{block.grid.title} has {count} with both numbers, but a curve needs at least two. Add rows."
        )

    x = ca = ca_unit = None
    if "x" in axes:
        axes["x"].refuse(
            axes["x"].values < 0, "X", "a conversion cannot be negative. Correct or remove the row."
        )
        x = fractions_of(axes["x"], notes)[kept]
    if "ca" in roles:
        ca, ca_unit = _concentrations(found, roles["ca"], kept, x is None, notes)
    own = _measured(value, role, notes)
    used = {roles["x"]: "X"} if x is not None else {}
    used |= {roles["ca"]: "C_A"} if ca is not None else {}
    used[value.index] = VALUES[role]
    sd, shared = stated_errors(found, value, own, kept, used, notes)
    table = RateTable(
        values=own.values[kept],
        x=x,
        ca=ca,
        value_unit=own.unit,
        ca_unit=ca_unit,
        quantity=LEVENSPIEL if role == "levenspiel" else RATE,
        sd=sd,
        shared=shared,
        digits=typed_digits(value, kept),
        inverted=role == "inverse",
        feed=found.feed(),
    )
    for other in VALUES:
        if (
            other != role
            and other in roles
            and (measured := _second_opinion(found, roles[other], other, notes))
        ):
            table = with_other_columns(table, replace(measured, values=measured.values[kept]), notes)
            used[roles[other]] = f"{VALUES[other]}, as a check"
    table = with_concentration_feed(table, notes)
    refuse_changing_feed(found, table)
    notes += temperature_notes(found, kept, ca if x is None else x)
    notes += rising_rate_notes(block, roles, table)
    axis = next(iter(axes.values())).values[kept]
    notes += mixed_group_notes(block, kept, [axis], "C_A" if x is None else "X", used)
    notes += hidden_row_notes(block, kept)
    return replace(
        with_remarks(table, found.sheet), origin=found.origin(used), notes=tuple(dict.fromkeys(notes))
    )


def _value_header(block: Block, index: int, role: str, hints: Hints, notes: list[str]) -> Header:
    header = block.headers[index]
    if re.search(r"#\W?N\w+\?", header.text) or any(
        (row, index) in block.grid.formulas for row in block.head if header.text[:2] == "=-"
    ):
        notes.append(
            f'The header "{header.text}" is read as -rA, '
            "which a spreadsheet turns into #NAME? when it is typed."
        )
    if not header.is_of_a:
        notes.append(f'"{header.text}" is taken as it stands for -rA, the rate at which A disappears.')
    if not hints.rate_unit:
        return header
    unit, factor = scaled_unit(hints.rate_unit)
    with error_context("--rate-unit"):
        if not unit_for(unit, role):
            rate = RateUnit.of(unit) if unit else None
            rate = rate or RateUnit.parse(str(unit or parse_unit(hints.rate_unit)))
            unit = rate.basis if role == "levenspiel" else rate.whole**-1
            factor = 1 / factor
    if header.unit and unit and (header.unit.dimension != unit.dimension or header.unit.factor(unit) != 1):
        notes.append(f'--rate-unit {hints.rate_unit} replaces the unit in the header "{header.text}".')
    unclear = header.stray and re.search(r"10|1[eE]", header.stray)
    same = header.unit and unit and header.unit.dimension == unit.dimension and header.unit.factor(unit) == 1
    unit_factor = header.unit_factor if same and factor == 1 else factor
    return replace(
        header,
        unit=unit,
        unit_factor=unit_factor,
        stray=None,
        name_factor=1 if unclear else header.name_factor,
    )


def _measured(column: Column, role: str, notes: list[str]) -> Measured:
    """A column of -rA, 1/(-rA) or F_A0/(-rA), as positive values of the first or the last."""
    values = scaled(column, notes, "--rate-unit")
    header, what = column.header, VALUES[role]
    unit = unit_for(header.unit, role)
    if (header.unit and not unit) or header.percent:
        example = {"rate": "mol/L/s", "inverse": "L*s/mol", "levenspiel": "L"}[role]
        fault = described(header.unit) if header.unit else "a percentage"
        raise LevtoolError(
            f"{column.block.grid.title}: {column.title} is {fault}, but {what} needs a unit like {example}. "
            "Correct the header, give the unit with --rate-unit, or say what the column holds with --column."
        )
    column.refuse(column.percents > 0, what, "it cannot be a percentage. Format the cell as a number.")
    if np.any(values < 0) and not np.any(values > 0):
        notes.append(
            f"The values under {column.title} are negative, so they are read as rA and the sign is changed."
        )
        values = abs(values)
    mostly_negative = np.sum(values < 0) > np.sum(values > 0)
    rule = (
        "the other rows have the opposite sign, and a rate cannot be negative in some rows only. "
        "Correct or remove it."
    )
    column.refuse(values > 0 if mostly_negative else values < 0, what, rule)
    column.refuse(
        (values < 1e-100) & ((values > 0) | (role != "rate")),
        what,
        "that is too small to be real. Correct it.",
    )
    return Measured(role, column.title, 1 / values if role == "inverse" else values, unit)


def _second_opinion(found: Found, index: int, role: str, notes: list[str]) -> Measured | None:
    """Another column that gives the rate. It is only a check, so a fault in it stops nothing."""
    try:
        return _measured(found.column(index), role, [])
    except LevtoolError:
        notes.append(f'The column "{found.block.headers[index].text}" could not be read, and is not used.')
        return None


def _concentrations(
    found: Found, index: int, kept: "np.typing.NDArray[np.bool_]", needed: bool, notes: list[str]
) -> tuple[Array | None, Unit | None]:
    try:
        column = found.column(index)
        unit = column.header.unit
        column.refuse(
            column.values < 0, "C_A", "a concentration cannot be negative. Correct or remove the row."
        )
        if column.header.percent or (unit and unit.kind not in ("concentration", "density")):
            raise LevtoolError(
                f"{found.sheet.title}: {column.title} needs the unit of a concentration, like mol/L."
            )
        values = scaled(column, notes)[kept]
    except LevtoolError:
        if needed:
            raise
        return None, None
    return (None, None) if np.isnan(values).any() else (values, unit)
