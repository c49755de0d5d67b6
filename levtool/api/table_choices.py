"""For the page: a file's cells, and the sheets, tables, columns and groups that a user may pick from."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levtool.curves.table import Origin
from levtool.errors import LevtoolError
from levtool.readers.cells.files import File
from levtool.readers.cells.grid import Cell, Grid, letters, text_of
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.headers import header_words
from levtool.readers.tables.hints import Hints, column_named, with_given_headers
from levtool.readers.tables.labels import labels_of
from levtool.readers.tables.roles import AXIS_ROLES, RATE_ROLES, is_rate_table
from levtool.readers.tables.search import tables_on

_ROLES = AXIS_ROLES | RATE_ROLES
_ROLE_OF_MEANING = {meaning: role for role, meaning in _ROLES.items()}
_ROLES_OF_RUNS = ("time", "tau", "size_per_feed", "v0")
_MOST_TABLES = 40
_MOST_COLUMNS = 60
_MOST_GROUPS = 30
_ROWS_SHOWN = 40
_COLUMNS_SHOWN = 26
_CELL_WIDTH = 40  # characters


def choices_in(file: File, settings: Mapping[str, Any], origin: Origin | None) -> dict[str, Any] | None:
    """What there is to pick, ready for JSON; None if the file holds no numbers.

    `settings` are the reading options so far, and `origin` is where they led, if a table was read.
    """
    grids = file.grids(header_words)
    tables = [block for grid in grids for block in _tables(grid, Hints())]
    if not tables:
        return None
    try:
        hints = Hints.of(settings)
        block = _table_in_view(grids, tables, hints, origin)
    except LevtoolError:  # the options are at fault, and the reader has said how
        hints = Hints()
        block = _table_in_view(grids, tables, hints, None)
    sheet = next(grid for grid in grids if grid.sheet == block.grid.sheet)
    return {
        "tables": [_place(each) for each in tables[:_MOST_TABLES]],
        "table": _place(block),
        "columns": _columns(block, hints, origin),
        "cells": _cells(sheet, block),
        "has_runs": bool(block.with_role(*_ROLES_OF_RUNS)) and not block.with_role(*RATE_ROLES),
    }


def _tables(sheet: Grid, hints: Hints) -> list[Block]:
    """Those that might hold a curve. One runs across the page only if its headers say so."""
    for join_columns in (False, True):
        blocks = [found.block for found in tables_on([sheet], hints, join_columns)]
        blocks = [block for block in blocks if len(block.headers) > 1 and len(block.rows) > 1]
        across = [block for block in blocks if block.grid.across and block.with_role(*_ROLES)]
        upright = [block for block in blocks if not block.grid.across]
        if across:
            upright = [block for block in upright if block.header_rows]
        if upright or across:
            return upright + across
    return []


def _table_in_view(grids: list[Grid], tables: list[Block], hints: Hints, origin: Origin | None) -> Block:
    """The table that was read, or else the likeliest of those that the options leave."""
    sheet = origin.sheet if origin else hints.sheet
    on_sheet = [block for block in tables if block.grid.sheet == sheet] or tables
    if hints.range:
        grid = next(grid for grid in grids if grid.sheet == on_sheet[0].grid.sheet)
        on_sheet = _tables(grid, hints) or on_sheet

    def likelihood(block: Block) -> tuple[bool, ...]:
        was_read = origin is not None and _left_top(origin.range or "") == _left_top(block.range)
        return was_read, is_rate_table(block, Hints()), bool(block.header_rows), not block.grid.hidden

    return max(on_sheet, key=likelihood)


def _left_top(cells: str) -> str:
    return cells.partition(":")[0]


def _place(block: Block) -> dict[str, Any]:
    titles = [title[:_CELL_WIDTH] for title in block.titles.values() if title]
    return {"sheet": block.grid.sheet, "range": block.range, "headers": ", ".join(titles[:3])}


def _columns(block: Block, hints: Hints, origin: Origin | None) -> list[dict[str, Any]]:
    """`role` and `unit` are as the options have them, and `is_read` marks the two that make the curve."""
    try:
        renamed = with_given_headers(block, hints) or block
    except LevtoolError:
        renamed = block
    meanings = {place: meaning for place, _, meaning in origin.columns} if origin else {}
    if "X" in meanings.values():  # then C_A is only a check
        meanings = {place: meaning for place, meaning in meanings.items() if meaning != "C_A"}
    pointed_at = {column_named(renamed, name) for name in (hints.x_column, hints.rate_column) if name}
    wanted_labels = dict(filter(None, (rule.in_table(block) for rule in hints.where)))
    columns = []
    for index, header in list(renamed.headers.items())[:_MOST_COLUMNS]:
        place = block.grid.column_name(index)
        role = _ROLE_OF_MEANING.get(meanings.get(place, ""))
        is_read = role is not None or index in pointed_at
        if role is None and header.role in _ROLES and not header.change:
            role = header.role
        unit = "%" if header.percent else str(header.unit or "")
        columns.append(
            {
                "name": _name(block, index),
                "place": place,
                "header": block.titles[index],
                "role": role,
                "is_read": is_read,
                "unit": unit,
                "scale": "" if header.unknown_unit else _scale(header.factor),
                "groups": _groups(replace(block, renamed={}), index),
                "group": wanted_labels.get(index),
            }
        )
    return columns


def _name(block: Block, index: int) -> str:
    """What an option calls the column: its letter, unless that is the header of another."""
    letter = str(index + 1) if block.grid.across else letters(index)
    if column_named(block, letter) == index:
        return letter
    return block.titles[index] or letter


def _scale(factor: float) -> str:
    """What a new header must say after its name, to keep the old one's power of ten."""
    if factor == 1:
        return ""
    return f" x 10^{-round(math.log10(factor))}"


def _groups(block: Block, index: int) -> list[str]:
    """The column's labels, if they sort the rows into groups."""
    if block.headers[index].role in (*_ROLES, "sd", "shared"):
        return []
    labels = [label for label in labels_of(block, index) if label]
    distinct = list(dict.fromkeys(labels))
    if 1 < len(distinct) < len(labels) and len(distinct) <= _MOST_GROUPS:
        return distinct
    return []


def _cells(sheet: Grid, block: Block) -> dict[str, Any]:
    """The part of the sheet around the start of the table. Each row says which of its cells are in that."""
    table_rows = range((block.header_rows or block.rows)[0], block.rows[-1] + 1)
    table_columns = range(min(block.headers), max(block.headers) + 1)
    if block.grid.across:
        table_rows, table_columns = table_columns, table_rows
    top = max(table_rows.start - 3, 0)
    left = max(table_columns.start - 2, 0)
    while top < table_rows.start and not sheet.shapes[top]:
        top += 1
    rows = range(top, min(top + _ROWS_SHOWN, len(sheet.rows)))
    width = max(len(sheet.shapes[row]) for row in rows)
    columns = range(left, min(left + _COLUMNS_SHOWN, width))
    return {
        "letters": [letters(column) for column in columns],
        "rows": [
            {
                "number": row + 1,
                "texts": [_shown(sheet.cell(row, column)) for column in columns],
                "in_table": [row in table_rows and column in table_columns for column in columns],
            }
            for row in rows
        ],
        "more_rows": len(sheet.rows) - rows.stop,
    }


def _shown(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.6g}"
    return text_of(cell)[:_CELL_WIDTH]
