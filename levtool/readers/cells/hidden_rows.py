"""The rows that a workbook hides or filters out. Neither openpyxl's fast mode nor calamine reports them."""

import re

# In an .xlsx: <row r="5" hidden="1">. A row without a number follows the one before it.
_EXCEL_ROW = re.compile(rb"<(?:\w+:)?row\b(?P<attributes>[^>]*)>")
_EXCEL_HIDDEN = re.compile(rb"""\bhidden=["'](?:1|true)["']""")
_EXCEL_NUMBER = re.compile(rb"""\br=["'](\d+)""")
# In an .ods, where <table:table> starts each sheet:
# <table:table-row table:visibility="collapse" table:number-rows-repeated="2">.
_ODS_TAG = re.compile(rb"<table:(?P<element>table|table-row)(?=[\s>/])(?P<attributes>[^>]*)>")
_ODS_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_ODS_REPEATS = re.compile(rb'number-rows-repeated="(\d+)"')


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


def hidden_in_open_document(content_xml: bytes, sheet: int, row_count: int) -> frozenset[int]:
    """The hidden rows among the first `row_count` of an .ods sheet. Sheets and rows count from 0."""
    if not _ODS_HIDDEN.search(content_xml):
        return frozenset()
    hidden: set[int] = set()
    current_sheet = -1
    row = 0
    for tag in _ODS_TAG.finditer(content_xml):
        if tag["element"] == b"table":
            current_sheet += 1
        elif current_sheet == sheet:
            repeats = _ODS_REPEATS.search(tag["attributes"])
            end = row + (int(repeats[1]) if repeats else 1)
            if _ODS_HIDDEN.search(tag["attributes"]):
                hidden.update(range(row, min(end, row_count)))
            row = end
    return frozenset(hidden)
