"""The cells of a hidden sheet, written straight to XML.

The hidden sheets hold some 25,000 formulas that need no formats. XlsxWriter would spend longer on them than
levtool does on everything else, so it writes only their headings, and these rows are put in after those.
"""

import re
from functools import cache
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

column_letters = cache(xl_col_to_name)
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?(\w+)"/>')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class BulkRows:
    def __init__(self) -> None:
        self._rows: dict[int, dict[int, str]] = {}

    def add(self, row: int, column: int, formula: str | None, value: Any) -> None:
        """A formula with its value, or without one a plain number or text."""
        place = f"{column_letters(column)}{row + 1}"
        if formula is None and isinstance(value, str):
            cell = f'<c r="{place}" t="inlineStr"><is><t xml:space="preserve">{_text(value)}</t></is></c>'
        elif formula is None:
            cell = f'<c r="{place}"><v>{float(value)!r}</v></c>'
        else:
            kind, stored = _stored(value)
            cell = f'<c r="{place}"{kind}><f>{_escaped(formula)}</f><v>{stored}</v></c>'
        self._rows.setdefault(row, {})[column] = cell

    def put_into(self, sheet_xml: bytes) -> bytes:
        """The sheet that XlsxWriter wrote, with these rows after its own."""
        if not self._rows:
            return sheet_xml
        rows = []
        for row, cells in sorted(self._rows.items()):
            rows.append(f'<row r="{row + 1}">{"".join(cells[column] for column in sorted(cells))}</row>')
        sheet_xml = _DIMENSION.sub(self._dimension, sheet_xml, count=1)
        return sheet_xml.replace(b"</sheetData>", "".join([*rows, "</sheetData>"]).encode(), 1)

    def _dimension(self, of_headings: re.Match[bytes]) -> bytes:
        """The size of the whole sheet. Without it, openpyxl reads every cell just to open the workbook."""
        _, last_heading = xl_cell_to_rowcol(of_headings[1].decode())
        last_column = max(last_heading, *(max(cells) for cells in self._rows.values()))
        return f'<dimension ref="A1:{column_letters(last_column)}{max(self._rows) + 1}"/>'.encode()


def _stored(value: Any) -> tuple[str, str]:
    """The type of a formula's value, as an attribute, and that value."""
    if isinstance(value, str):
        return ' t="str"', value and _text(value)
    if value != value:
        return ' t="e"', "#VALUE!"
    if isinstance(value, bool):
        return ' t="b"', str(int(value))
    return "", repr(float(value or 0))


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _text(text: str) -> str:
    return _escaped(_NOT_IN_XML.sub(" ", text))
