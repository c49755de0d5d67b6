"""A workbook of plain values: any result's tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from levtool.writers.workbook.sheets import Book, Sheet


def table_workbook(
    tables: Mapping[str, Mapping[str, Any]], notes: Sequence[str], remarks: Sequence[str] = ()
) -> bytes:
    """A sheet for each table, with `remarks` above the first, and a sheet of notes."""
    book = Book()
    for name, columns in tables.items():
        sheet = book.sheet(name)
        for row, remark in enumerate(remarks):
            sheet.put(row, 0, f"# {remark}", "grey")
        write_table(sheet, len(remarks) + bool(remarks), columns)
    if notes:
        sheet = book.sheet("Notes")
        sheet.native.set_column(0, 0, 120)
        for row, note in enumerate(notes):
            sheet.put(row, 0, note, "wrap")
    return book.bytes()


def write_table(sheet: Sheet, top: int, columns: Mapping[str, Any]) -> None:
    for column, (title, values) in enumerate(columns.items()):
        cells = values.tolist() if hasattr(values, "tolist") else list(values)
        sheet.put(top, column, title, "header")
        longest = max(
            (len(cell) if isinstance(cell, str) else 9 for cell in cells[:500] if cell is not None), default=0
        )
        sheet.native.set_column(column, column, min(max(longest, len(title)) + 4, 70))
        words = "text indent wrap" if longest > 67 else "text indent"
        for row, cell in enumerate(cells, top + 1):
            sheet.put(row, column, cell, words if isinstance(cell, str) else "")
    sheet.native.freeze_panes(top + 1, 0)
    sheet.native.repeat_rows(top)
