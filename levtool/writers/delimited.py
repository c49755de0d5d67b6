"""Results as CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from io import StringIO
from typing import Any

from levtool.curves.feed import FEED_SYMBOLS
from levtool.curves.table import RateTable
from levtool.formats import FORMAT, TABLE_FORMAT
from levtool.formats.remarks import remarks_of
from levtool.units.numbers import exact

_OPENS_A_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]")
_HARMLESS = re.compile(r"-\d+([.,]\d+)?|-")  # a negative number, or a dash for "none"


def csv_bytes(rows: Iterable[Iterable[Any]], comments: Sequence[str] = (), marked: bool = True) -> bytes:
    """`marked` puts a byte order mark in front of text that is not plain ASCII."""
    stream = StringIO()
    stream.writelines(f"# {comment}\n" for comment in comments)
    csv.writer(stream, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    if marked and not text.isascii():
        # Without the mark, Excel reads UTF-8 in a legacy code page.
        return text.encode("utf-8-sig", errors="replace")
    return text.encode("utf-8", errors="replace")


def columns_csv(columns: Mapping[str, Any], comments: Sequence[str] = ()) -> bytes:
    return csv_bytes([columns, *zip(*columns.values(), strict=True)], comments)


def columns_with_method(result: Any) -> dict[str, Any]:
    """The columns of a design or a comparison, with the method on every row: a CSV has no caption."""
    columns: dict[str, Any] = result.columns()
    rows = len(next(iter(columns.values())))
    return columns | {"method": [str(result.problem.method)] * rows}


def table_remarks(table: RateTable) -> list[str]:
    """What a written table carries besides its rows."""
    remarks = [f"{FEED_SYMBOLS[name]} = {value.written()}" for name, value in table.feed.stated().items()]
    for key, value in remarks_of(table).items():
        text = "true" if value is True else re.sub(r"[,;\r\n]", " ", str(value))
        remarks.append(f"{key} = {text}")
    if not remarks and table.shared is None:
        return []
    return [f"{TABLE_FORMAT} = {FORMAT}", *remarks]


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return exact(value)
    if isinstance(value, str) and _OPENS_A_FORMULA.match(value) and not _HARMLESS.fullmatch(value):
        return f"'{value}"
    return value
