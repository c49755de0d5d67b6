"""A workbook of plain values: any result's tables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from levtool.writers.pages.advice import without_advice
from levtool.writers.workbook.sheets import Book, Sheet

# In characters.
_NUMBER_WIDTH = 9
_WIDEST_COLUMN = 70
_LONGEST_UNWRAPPED = 67


def table_workbook(
    tables: Mapping[str, Mapping[str, Any]], notes: Sequence[str], remarks: Sequence[str] = ()
) -> bytes:
    """A sheet for each table, with `remarks` above the first, and a sheet of notes."""
    book = Book()
    for name, columns in tables.items():
        sheet = book.sheet(name)
        for row, remark in enumerate(remarks):
            sheet.put(row, 0, f"# {remark}", "grey")
        top = len(remarks) + 1 if remarks else 0
        write_table(sheet, top, columns)
    if notes:
        sheet = book.sheet("Notes")
        sheet.native.set_column(0, 0, 120)
        for row, note in enumerate(notes):
            sheet.put(row, 0, without_advice(note), "wrap")
    return book.bytes()


def write_table(
    sheet: Sheet, top: int, columns: Mapping[str, Any], style_of: Callable[[str], str] = lambda title: ""
) -> None:
    """`style_of` gives the style of a column's numbers, from its title."""
    for column, (title, values) in enumerate(columns.items()):
        cells = values.tolist() if hasattr(values, "tolist") else list(values)
        sheet.put(top, column, title, "header")
        longest = max(map(_width, cells[:500]), default=0)
        sheet.native.set_column(column, column, min(max(longest, len(title)) + 4, _WIDEST_COLUMN))
        text_style, number_style = "text indent", style_of(title)
        if longest > _LONGEST_UNWRAPPED:
            text_style += " wrap"
        for row, cell in enumerate(cells, top + 1):
            if isinstance(cell, str):
                sheet.put(row, column, cell, text_style)
            else:
                sheet.put(row, column, cell, number_style)
    sheet.native.freeze_panes(top + 1, 0)
    sheet.native.repeat_rows(top)


def _width(cell: object) -> int:
    if cell is None:
        return 0
    if isinstance(cell, str):
        return len(cell)
    return _NUMBER_WIDTH
