"""A table of formulas that is written row by row, as a calculation whose each row needs the one before."""

import math

from xlsxwriter.utility import xl_col_to_name

from levtool.writers.workbook.formulas import Cells, Formula, Term
from levtool.writers.workbook.sheets import Sheet


class Table:
    """Its columns come into being as their titles are first used."""

    def __init__(self, sheet: Sheet, top: int = 3, left: int = 0) -> None:
        self.sheet = sheet
        self._top, self._left = top, left
        self._columns: dict[str, int] = {}
        self._rows = 0
        sheet.native.set_row(top, 48)

    @property
    def width(self) -> int:
        return len(self._columns)

    def row(self) -> "Row":
        self._rows += 1
        return Row(self, self._top + self._rows)

    def column(self, title: str) -> int:
        if title not in self._columns:
            column = self._columns[title] = self._left + len(self._columns)
            self.sheet.put(self._top, column, title, "header")
            self.sheet.native.set_column(column, column, 12)
        return self._columns[title]

    def cells(self, title: str, rows: list["Row"]) -> Cells:
        """The range of one column over rows that follow each other."""
        return self.sheet.cells(rows[0].number, rows[-1].number, self.column(title))


class Row:
    def __init__(self, table: Table, number: int) -> None:
        self.number = number
        self._table = table
        self._cells: dict[str, Formula] = {}

    def put(self, title: str, content: Term | None) -> Formula:
        """Write a cell, and give back a reference to it."""
        table = self._table
        self._cells[title] = table.sheet.put(self.number, table.column(title), content, fixed=False)
        return self._cells[title]

    def __getitem__(self, title: str) -> Formula:
        return self._cells[title]

    def total(self, titles: list[str]) -> Formula:
        """The sum of columns that follow each other. Blank ones count as nothing."""
        first, last = (xl_col_to_name(self._table.column(title)) for title in (titles[0], titles[-1]))
        cells = f"{self._table.sheet.name}!{first}{self.number + 1}:{last}{self.number + 1}"
        values = [self[title].value for title in titles]
        return Formula(f"SUM({cells})", math.fsum(value for value in values if value != ""))
