"""The rows that a workbook hides or filters out. Neither openpyxl's fast mode nor calamine reports them."""

import re

_EXCEL_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_EXCEL_HIDDEN = re.compile(rb"""\bhidden=["'](?:1|true)["']""")
_EXCEL_NUMBER = re.compile(rb"""\br=["'](\d+)""")
_OPEN_TAG = re.compile(rb"<table:(table|table-row)(?=[\s>/])([^>]*)>")
_OPEN_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_OPEN_REPEATS = re.compile(rb'number-rows-repeated="(\d+)"')


def hidden_in_excel(sheet_xml: bytes) -> frozenset[int]:
    """The hidden rows of an .xlsx sheet, counted from 0."""
    if b"hidden=" not in sheet_xml:
        return frozenset()
    hidden, row = set(), 0
    for tag in _EXCEL_ROW.finditer(sheet_xml):
        number = _EXCEL_NUMBER.search(tag[1])
        row = int(number[1]) if number else row + 1
        if _EXCEL_HIDDEN.search(tag[1]):
            hidden.add(row - 1)
    return frozenset(hidden)


def hidden_in_open_document(content_xml: bytes, sheet: int, row_count: int) -> frozenset[int]:
    """The hidden rows among the first `row_count` of an .ods sheet. Sheets and rows count from 0."""
    if not _OPEN_HIDDEN.search(content_xml):
        return frozenset()
    hidden: set[int] = set()
    current, row = -1, 0
    for tag in _OPEN_TAG.finditer(content_xml):
        if tag[1] == b"table":
            current += 1
        elif current == sheet:
            repeats = _OPEN_REPEATS.search(tag[2])
            end = row + (int(repeats[1]) if repeats else 1)
            if _OPEN_HIDDEN.search(tag[2]):
                hidden.update(range(row, min(end, row_count)))
            row = end
    return frozenset(hidden)
