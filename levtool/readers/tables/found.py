"""A table that was found, with what stands around it on its sheet."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from levtool.curves.feed import FEED_SYMBOLS, Feed
from levtool.curves.table import Origin
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, read_column
from levtool.readers.tables.headers import Header
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.statements import Statement, feed_of, unit_shown_with

_SKIPPED_ROWS_SHOWN = 8
_SKIPPED_ROW_WIDTH = 60  # characters


@dataclass(frozen=True, eq=False)
class FoundTable:
    block: Block
    sheet: Grid  # as it is in the file; the block's own grid is cleared of comments, and may be turned
    statements: list[Statement]  # feed values written on the sheet
    hints: Hints
    neighbours: list[Block]  # the blocks on the sheet that run down the page
    notes: tuple[str, ...] = ()

    def column(self, index: int, header: Header | None = None) -> Column:
        """The numbers in a column, under `header` if its own is not to be used."""
        return read_column(self.block, index, self.hints.decimal, header)

    def feed(self) -> Feed:
        """The feed that the sheet gives: in statements, in this table, or in a table of one row."""
        statements = [*self.statements, *self._constant_feed_columns(self.block)]
        for block in self.neighbours:
            if len(block.rows) == 1:
                statements += self._constant_feed_columns(block)
        decimal = self.hints.decimal
        if not decimal and len(self.sheet.decimal_marks) == 1:
            (decimal,) = self.sheet.decimal_marks
        return feed_of(statements, self.hints.overridden, decimal)

    def _constant_feed_columns(self, block: Block) -> list[Statement]:
        """A statement for each column such as "F_A0 (mol/s)" that holds just one value."""
        statements = []
        for index in block.with_role(*FEED_SYMBOLS):
            if len(block.distinct_texts(index)) != 1 or not block.starts_with_number(index):
                continue
            header = block.headers[index]
            value = np.nanmax(read_column(block, index, self.hints.decimal).values) * header.factor
            unit = header.unknown_unit or str(header.unit or "")
            unit = unit or unit_shown_with(block.grid, block.rows[-1], index, str(header.role))
            place = block.grid.place(block.rows[0], index)
            statements.append(Statement(str(header.role), f"{value:.16e}", unit, place))
        return statements

    def origin(self, used: Mapping[int, str]) -> Origin:
        """Where the table was read from. `used` says what each column that was read was taken for."""
        block = self.block
        columns = tuple(
            (block.grid.column_name(index), header.text, used.get(index, "not used"))
            for index, header in block.headers.items()
        )
        return Origin(self.sheet.name, self.sheet.sheet, block.range, columns, self._skipped_rows())

    def _skipped_rows(self) -> tuple[str, ...]:
        """The beginnings of the rows that are neither in the table nor a statement."""
        block, sheet = self.block, self.sheet
        read = {*block.header_rows, *block.rows}
        if block.grid.across:
            read = set(block.columns)
        for statement in self.statements:
            read.update(row for row, _ in statement.cells)
        skipped = [row for row, shape in enumerate(sheet.shapes) if shape and row not in read]
        lines = []
        for row in skipped[:_SKIPPED_ROWS_SHOWN]:
            cells = [sheet.text(row, column) for column in range(len(sheet.rows[row]))]
            text = " | ".join(cell for cell in cells if cell)
            lines.append(f"row {row + 1}: {text[:_SKIPPED_ROW_WIDTH]}")
        if len(skipped) > _SKIPPED_ROWS_SHOWN:
            lines.append(f"and {len(skipped) - _SKIPPED_ROWS_SHOWN} more rows")
        return tuple(lines)
