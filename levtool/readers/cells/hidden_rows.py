"""The rows and columns that a workbook hides. Neither openpyxl's fast mode nor calamine reports them."""

import re

from levtool.readers.cells.grid import MAX_COLUMNS

# In an .xlsx: <row r="5" hidden="1">. A row without a number follows the one before it.
_EXCEL_ROW = re.compile(rb"<(?:\w+:)?row\b(?P<attributes>[^>]*)>")
_EXCEL_HIDDEN = re.compile(rb"""\bhidden=["'](?:1|true)["']""")
_EXCEL_NUMBER = re.compile(rb"""\br=["'](\d+)""")
# <col min="3" max="4" hidden="1"> is columns C and D.
_EXCEL_COLUMNS = re.compile(rb"<(?:\w+:)?col\b(?P<attributes>[^>]*)>")
_EXCEL_LIMIT = re.compile(rb"""\b(?:min|max)=["'](\d+)""")
# In an .ods, where <table:table> starts each sheet:
# <table:table-row table:visibility="collapse" table:number-rows-repeated="2">.
_ODS_TAG = re.compile(rb"<table:(?P<element>table|table-row|table-column)(?=[\s>/])(?P<attributes>[^>]*)>")
_ODS_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_ODS_REPEATS = re.compile(rb'number-(?:rows|columns)-repeated="(\d+)"')


def hidden_in_excel(sheet_xml: bytes) -> frozenset[int]:
    """The hidden rows of an .xlsx sheet, counted from 0."""
    if b"hidden=" not in sheet_xml:
        return frozenset()
    hidden = set()
    row = 0
    for tag in _EXCEL_ROW.finditer(sheet_xml):
        number = _EXCEL_NUMBER.search(tag["attributes"])
        row = int(number[1]) if number else row + 1
        if _EXCEL_HIDDEN.search(tag["attributes"]):
            hidden.add(row - 1)
    return frozenset(hidden)


def hidden_columns_in_excel(sheet_xml: bytes) -> frozenset[int]:
    """The hidden columns of an .xlsx sheet, counted from 0."""
    hidden: set[int] = set()
    for tag in _EXCEL_COLUMNS.finditer(sheet_xml):
        limits = [int(number) for number in _EXCEL_LIMIT.findall(tag["attributes"])]
        if limits and _EXCEL_HIDDEN.search(tag["attributes"]):
            hidden.update(range(min(limits) - 1, min(max(limits), MAX_COLUMNS)))
    return frozenset(hidden)


def hidden_in_open_document(
    content_xml: bytes, sheet: int, count: int, element: bytes = b"table-row"
) -> frozenset[int]:
    """The hidden rows, or columns, among the first `count` of an .ods sheet. All count from 0."""
    if not _ODS_HIDDEN.search(content_xml):
        return frozenset()
    hidden: set[int] = set()
    current_sheet = -1
    row = 0
    for tag in _ODS_TAG.finditer(content_xml):
        if tag["element"] == b"table":
            current_sheet += 1
        elif current_sheet == sheet and tag["element"] == element:
            repeats = _ODS_REPEATS.search(tag["attributes"])
            end = row + (int(repeats[1]) if repeats else 1)
            if _ODS_HIDDEN.search(tag["attributes"]):
                hidden.update(range(row, min(end, count)))
            row = end
    return frozenset(hidden)
