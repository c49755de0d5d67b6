"""A workbook's sheets and styles. Writing a cell gives back a reference to it, for the next formula."""

import datetime as dt
import math
from collections.abc import Callable
from io import BytesIO
from itertools import cycle
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from levtool.writers.fingerprints import BLANK_FINGERPRINT, FINGERPRINT, fingerprinted
from levtool.writers.pages.typography import typeset, with_subscripts
from levtool.writers.pages.users_words import rewrite_ours
from levtool.writers.workbook.bulk import BulkRows, column_letters
from levtool.writers.workbook.formulas import Cells, Formula, Term

_INPUT = {
    "bg_color": "#FFF8DC",
    "font_color": "#0000C0",
    "border": 1,
    "border_color": "#D0C89A",
}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": "#1F3864"},
    "headline": {"bold": True, "font_size": 16, "font_color": "#1F3864"},
    "ruled": {"bottom": 1, "bottom_color": "#1F3864"},
    "lined": {"bottom": 1, "bottom_color": "#D9DEE8"},
    "band": {"bg_color": "#E8EDF6"},
    "subscript": {"font_script": 2},
    "plain": {"font_size": 11},
    "middle": {"valign": "vcenter"},
    "centre": {"align": "center"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#1F3864"},
    "hint": {"font_color": "#666666", "italic": True},
    "header": {
        "bold": True,
        "font_color": "#FFFFFF",
        "bg_color": "#1F3864",
        "text_wrap": True,
        "align": "center",
        "valign": "vcenter",
    },
    "input": _INPUT,
    "text": {"num_format": "@"},
    "total": {"bold": True, "top": 1},
    "size": {"num_format": "[<0.01]0.000E+00;[<100]0.0000;#,##0.00", "align": "right"},
    "rounded": {"num_format": "[<0.1]0.000E+00;[<100]0.000;#,##0.0", "align": "right"},
    "conversion": {"num_format": "0.0000#", "align": "right"},
    "figures": {"num_format": "[<0.001]0.0000E+00;[<100]0.00000;#,##0.00", "align": "right"},
    "signed": {"num_format": "#,##0.0##", "align": "right"},
    "hundredths": {"num_format": "0.00"},
    "estimate": {"num_format": "[<=-0.001]-0.00000;[<0.001]0.000E+00;0.00000"},
    "strong": {"bold": True},
    "percent": {"num_format": "0.0%"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "wrap": {"text_wrap": True, "valign": "top"},
    "grey": {"font_color": "#808080"},
    "alarm": {"bg_color": "#FFC7CE", "font_color": "#9C0006", "bold": True},
    "caution": {"bg_color": "#FFEB9C", "font_color": "#6B4E00"},
}

# An empty cell that formulas read gets these through a conditional format. Some programs save a cell that has
# only a style in a way that others read as zero.
_OF_EMPTY_CELLS = ("input", "input right", "input percent", "total", "grey")

_SUBSCRIPT_MARK = "\N{INVISIBLE SEPARATOR}"  # on both sides of a subscript, until the text is cut there
_LAST_HEADING_ROW = 3
_MOST_CHARACTERS = 32_000  # in a cell


class _Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Skip XlsxWriter's slow search for functions newer than Excel 2016, since we use none."""
        return formula.removeprefix("=")


def _stored(value: Any) -> Any:
    """What a formula with this value shows: NaN is an error, and a reference to an empty cell is 0."""
    if value != value:
        return "#VALUE!"
    return 0 if value is None else value


class Book:
    def __init__(self) -> None:
        self._stream = BytesIO()
        self._sheets: list[Sheet] = []
        self._formats: dict[str, Any] = {}
        self.native = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.native.set_properties({"created": dt.datetime(2000, 1, 1)})  # the same input gives the same file
        self.native.set_custom_property(FINGERPRINT, BLANK_FINGERPRINT)

    def style(self, names: str) -> Any:
        """The format made of these STYLES, such as "total size"."""
        if names not in self._formats:
            merged = {key: value for name in names.split() for key, value in STYLES[name].items()}
            self._formats[names] = self.native.add_format(merged) if merged else None
        return self._formats[names]

    def sheet(self, name: str) -> "Sheet":
        self._sheets.append(Sheet(self, name))
        return self._sheets[-1]

    def hidden_sheet(self, name: str) -> "Sheet":
        self._sheets.append(HiddenSheet(self, name))
        return self._sheets[-1]

    def name(self, name: str, cells: Formula) -> None:
        self.native.define_name(name, f"={cells.text}")

    def bytes(self) -> bytes:
        for sheet in self._sheets:
            sheet.finish()
        self.native.close()
        finishing = {
            f"xl/worksheets/sheet{number}.xml": sheet.rows.put_into
            for number, sheet in enumerate(self._sheets, 1)
            if isinstance(sheet, HiddenSheet)
        }
        return fingerprinted(self._stream.getvalue(), finishing)


class Sheet:
    """Its name is one word, so that a reference to it needs no quotes."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.native = book.native.add_worksheet(name, _Worksheet)
        self.native.set_landscape()
        self.native.set_paper(9)
        self.native.fit_to_pages(1, 0)
        self.native.set_footer("&L&F, &A&RPage &P of &N")
        self._values: dict[tuple[int, int], Any] = {}
        self._empty: dict[str, list[str]] = {}

    def put(
        self, row: int, column: int, content: Term | None, style: str = "", fixed: bool = True
    ) -> Formula:
        """Write a cell. Text is always written as text, whatever it starts with."""
        look, value = self.book.style(style), content
        if isinstance(content, Formula):
            value = content.value
            self.native.write_formula(
                row, column, "=" + content.text.replace(f"{self.name}!", ""), look, _stored(value)
            )
        elif content is None or content == "" or (isinstance(content, float) and not math.isfinite(content)):
            if style in _OF_EMPTY_CELLS:
                self._empty.setdefault(style, []).append(f"{xl_col_to_name(column)}{row + 1}")
            elif style != "indent":
                self.native.write_blank(row, column, None, look)
            value = None
        elif isinstance(content, str):
            self.native.write_string(row, column, content[:_MOST_CHARACTERS], look)
        else:
            self.native.write_number(row, column, content, look)
        self._values[row, column] = value
        return self.cell(row, column, fixed)

    def put_typeset(self, row: int, column: int, text: str, style: str = "") -> Formula:
        """Write our own words as print has them: dm³, ε, and real subscripts. Quoted words stay as typed."""
        form = f"{{letter}}{_SUBSCRIPT_MARK}{{index}}{_SUBSCRIPT_MARK}"
        text = text[:_MOST_CHARACTERS].replace(_SUBSCRIPT_MARK, "")
        marked = rewrite_ours(text, lambda ours: with_subscripts(typeset(ours), form))
        pieces = marked.split(_SUBSCRIPT_MARK)
        cell = self.put(row, column, "".join(pieces), style)
        if len(pieces) > 1:
            level, lowered = self.book.style(f"plain {style}"), self.book.style(f"{style} subscript")
            runs = []
            for font, piece in zip(cycle([level, lowered]), pieces):
                if piece:
                    runs += [font, piece]
            self.native.write_rich_string(row, column, *runs, level)
        return cell

    def cell(self, row: int, column: int, fixed: bool = True) -> Formula:
        mark = "$" if fixed else ""
        return Formula(
            f"{self.name}!{mark}{column_letters(column)}{mark}{row + 1}", self._values.get((row, column))
        )

    def cells(self, first: int, last: int, column: int) -> Cells:
        letters = xl_col_to_name(column)
        values = [self._values.get((row, column)) for row in range(first, last + 1)]
        return Cells(f"{self.name}!${letters}${first + 1}:${letters}${last + 1}", values)

    def across(self, row: int, first: int, last: int) -> Cells:
        """The cells of one row, from the column `first` to `last`."""
        left, right = xl_col_to_name(first), xl_col_to_name(last)
        values = [self._values.get((row, column)) for column in range(first, last + 1)]
        return Cells(f"{self.name}!${left}${row + 1}:${right}${row + 1}", values)

    def merge(self, row: int, first: int, last: int, style: str = "") -> None:
        """Widen the cell at `first`, which is written afterwards."""
        self.native.merge_range(row, first, row, last, "", self.book.style(style) or self.book.style("left"))

    def finish(self) -> None:
        for style, cells in self._empty.items():
            look = self.book.style(style.split()[0])
            self.native.conditional_format(
                cells[0],
                {"type": "formula", "criteria": "=1=1", "format": look, "multi_range": " ".join(cells)},
            )

    def introduce(self, title: str, *hints: str) -> None:
        self.put(0, 0, title, "title")
        for row, hint in enumerate(hints, 1):
            self.put(row, 0, hint, "hint")

    def validate(self, first: int, last: int, column: int, message: str, **rule: Any) -> None:
        self.native.data_validation(
            first, column, last, column, {"error_title": "levtool", "error_message": message, **rule}
        )


class HiddenSheet(Sheet):
    """Its headings are in its first four rows. The cells below have no formats, and are written in bulk."""

    def __init__(self, book: Book, name: str) -> None:
        super().__init__(book, name)
        self.rows = BulkRows()
        self._prefix = f"{name}!"

    def put(
        self, row: int, column: int, content: Term | None, style: str = "", fixed: bool = True
    ) -> Formula:
        if row <= _LAST_HEADING_ROW:
            return super().put(row, column, content, style, fixed)
        value = None
        if isinstance(content, Formula):
            value = content.value
            self.rows.add(row, column, content.text.replace(self._prefix, ""), value)
        elif content is not None and content != "":
            value = content
            self.rows.add(row, column, None, value)
        self._values[row, column] = value
        return self.cell(row, column, fixed)


class Column:
    """One column of a Block. `column[i]` refers to a row's cell, and assigning to it writes the cell."""

    def __init__(self, block: "Block", index: int, style: str) -> None:
        self._sheet, self._top, self._count = block.sheet, block.top + 1, block.count
        self._index, self._style = index, style
        self._references: dict[int, Formula] = {}
        self._all: Cells | None = None

    def __setitem__(self, row: int, content: Term | None) -> None:
        self._references[row] = self._sheet.put(
            self._top + row, self._index, content, self._style, fixed=False
        )

    def __getitem__(self, row: int) -> Formula:
        return self._references[row]

    def fill(self, content: Callable[[int], Term | None]) -> "Column":
        for row in range(self._count):
            self[row] = content(row)
        return self

    @property
    def all(self) -> Cells:
        """The whole column, once it is written."""
        self._all = self._all or self._sheet.cells(self._top, self._top + self._count - 1, self._index)
        return self._all


class Block:
    """A table of `count` rows under a header row, built column by column."""

    def __init__(self, sheet: Sheet, top: int, count: int, left: int = 0) -> None:
        self.sheet, self.top, self.count, self.right = sheet, top, count, left
        sheet.native.set_row(top, 32)

    def column(
        self,
        title: str,
        content: Callable[[int], Term | None] | None = None,
        style: str = "",
        width: float = 12,
    ) -> Column:
        self.sheet.put(self.top, self.right, title, "header")
        self.sheet.native.set_column(self.right, self.right, width)
        column = Column(self, self.right, style)
        self.right += 1
        return column.fill(content) if content else column


class Listing:
    """Single values, one below the other, each with its label."""

    def __init__(self, sheet: Sheet, top: int, left: int = 0) -> None:
        self.sheet, self.row, self._left = sheet, top, left

    def add(self, label: str, content: Term | None, style: str = "") -> Formula:
        self.sheet.put(self.row, self._left, label)
        self.row += 1
        return self.sheet.put(self.row - 1, self._left + 1, content, style)
