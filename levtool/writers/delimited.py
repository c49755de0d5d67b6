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


def csv_bytes(rows: Iterable[Iterable[Any]], comments: Sequence[str] = (), marked: bool = True) -> bytes:
    stream = StringIO()
    stream.writelines(f"# {comment}\n" for comment in comments)
    csv.writer(stream, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    # Without the mark, Excel reads UTF-8 in a legacy code page.
    return text.encode("utf-8-sig" if marked and not text.isascii() else "utf-8", errors="replace")


def columns_csv(columns: Mapping[str, Any], comments: Sequence[str] = ()) -> bytes:
    return csv_bytes([columns, *zip(*columns.values(), strict=True)], comments)


def table_remarks(table: RateTable) -> list[str]:
    """What a written table carries besides its rows."""
    remarks = [f"{FEED_SYMBOLS[name]} = {value.written()}" for name, value in table.feed.stated().items()]
    for key, value in remarks_of(table).items():
        text = "true" if value is True else re.sub(r"[,;\r\n]", " ", str(value))
        remarks.append(f"{key} = {text}")
    return [f"{TABLE_FORMAT} = {FORMAT}", *remarks] if remarks or table.shared is not None else []


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else exact(value)
    if (
        isinstance(value, str)
        and re.match(r"\s*[-=+@]|[\t\r]", value)
        and not re.fullmatch(r"-\d+([.,]\d+)?|-", value)
    ):
        return f"'{value}"
    return value
