"""A block: the place of one table on a sheet, and the headers of its columns.

Tables are found from the *shapes* of rows. A shape has one letter for each cell (see `cells/grid.py`), so the
row `run 1, 0.4, , n/a` has the shape "tn.-": text, numeric, empty, gap. A *value* is a cell that belongs
among a table's numbers, even if it is refused later: a number, a clock time, a date.
"""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from levtool.readers.cells.grid import EMPTY, NUMERIC, OTHER, Grid
from levtool.readers.tables.headers import Header, joined, parse_header

VALUE = re.compile(f"[{NUMERIC}{OTHER}]")  # finds a value in a shape
_SETTINGS = ("time", "tau", "size_per_feed", "v0")


def kind_at(shape: str, column: int) -> str:
    """The letter of one cell. A shape leaves out the empty cells at the end of its row."""
    return shape[column : column + 1] or EMPTY


def shape_within(grid: Grid, row: int, columns: range) -> str:
    """The shape of the part of a row that is in these columns: "" if that part is empty."""
    if row >= len(grid.rows):
        return ""
    return grid.shapes[row][columns.start : columns.stop].rstrip(EMPTY)


@dataclass(frozen=True, eq=False)
class Block:
    """Rows and columns are indices into `grid`, from 0.

    A table that runs across the page is a block on a grid that is turned on its side (`grid.across`), so a
    column is always one quantity and a row one measurement.
    """

    grid: Grid
    columns: range
    header_rows: list[int]  # from the top; none if the table has no header
    rows: list[int]  # the rows of data
    renamed: dict[int, str] = field(default_factory=dict)  # the headers that `hints.column` gives
    left_out: list[int] = field(default_factory=list)  # the rows that `hints.where` does not keep

    @cached_property
    def titles(self) -> dict[int, str]:
        """The text above each column that holds any data, as the file has it."""
        lines = [[self.grid.text(row, column) for column in self.columns] for row in self.header_rows]
        for upper, lower in pairwise(lines):
            _spread_merged_cells(upper, lower)
        shapes = {self.grid.shapes[row] for row in (*self.rows, *self.left_out)}
        titles = {}
        for position, column in enumerate(self.columns):
            if any(kind_at(shape, column) != EMPTY for shape in shapes):
                titles[column] = joined([line[position] for line in lines])
        return titles

    @cached_property
    def headers(self) -> dict[int, Header]:
        """The header of each column that holds any data, as it is to be read."""
        headers = {}
        for column, title in self.titles.items():
            header = parse_header(self.renamed.get(column, title))
            headers[column] = self._with_unit_from_cells(column, header)

        # "h" or "min" is the time only if nothing else says how long A reacted. It may be a height.
        lone_units = [column for column, header in headers.items() if _is_only_a_symbol_of_time(header)]
        if any(header.role in _SETTINGS for column, header in headers.items() if column not in lone_units):
            for column in set(lone_units) - set(self.renamed):
                headers[column] = Header(headers[column].text)

        # A bare S is a substrate, but beside C_A it is more likely a product, and beside X a selectivity.
        has_x = any(header.role == "x" for header in headers.values())
        has_ca = any(_is_plainly_ca(header) for header in headers.values())
        for column, header in headers.items():
            if not header.substrate or column in self.renamed:
                continue
            if has_ca or (has_x and not header.unit):
                headers[column] = replace(header, role=None)
        return headers

    def _with_unit_from_cells(self, column: int, header: Header) -> Header:
        """A header without a unit takes the first that its cells have: "t" over `5 min` is "t (min)"."""
        if header.unit or not self.grid.units:
            return header
        for row in self.rows:
            if unit := self.grid.units.get((row, column)):
                return parse_header(f"{header.text or 'column'} ({unit})")
        return header

    @property
    def range(self) -> str:
        """Its cells, header included, as a spreadsheet names them: A1:B8."""
        columns = list(self.headers) or self.columns
        top = (self.header_rows or self.rows)[0]
        return f"{self.grid.address(top, columns[0])}:{self.grid.address(self.rows[-1], columns[-1])}"

    def with_role(self, *roles: str) -> list[int]:
        """The columns whose header has one of these roles."""
        return [column for column, header in self.headers.items() if header.role in roles]

    def starts_with_number(self, column: int) -> bool:
        return kind_at(self.grid.shapes[self.rows[0]], column) == NUMERIC

    def distinct_texts(self, column: int) -> set[str]:
        """What the column's cells say, leaving out the empty ones."""
        return {self.grid.text(row, column) for row in self.rows} - {""}


def _is_only_a_symbol_of_time(header: Header) -> bool:
    return header.role == "time" and not header.name and len(header.text) <= 3 and header.text.isalpha()


def _is_plainly_ca(header: Header) -> bool:
    return header.role == "ca" and header.is_of_a and not header.substrate


def _spread_merged_cells(upper: list[str], lower: list[str]) -> None:
    """Copy the text of a merged cell, which only its first column holds, over the others. Changes `upper`.

        |     | Rate (mol/L/s) |       |
        | X   | 300 K          | 320 K |      "320 K" is a rate too.

    It does not spread from a conversion, nor over a name that is a quantity of its own.
    """
    for position in range(1, len(upper)):
        left = position - 1
        if upper[position] or not lower[position] or not lower[left]:
            continue
        stands_alone = parse_header(lower[position]).role not in (None, "rate", "sd")
        if not stands_alone and parse_header(upper[left]).role != "x":
            upper[position] = upper[left]
