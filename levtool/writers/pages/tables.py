"""A rate table, and any columns of numbers, set out for a reader."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from levtool.curves.table import RateTable
from levtool.units.numbers import figures
from levtool.writers.pages import Facts, Notes, Part, Table, Verbatim


def numbers(columns: Mapping[str, Any], most: int = 40, count: int = 6) -> Iterator[Part]:
    """Columns of numbers. Of a long table, rows from all along it."""
    columns = {
        title.removeprefix("rate "): values
        for title, values in columns.items()
        if not title.startswith("shared")
    }
    length = len(next(iter(columns.values())))
    shown = range(length) if length <= most else np.linspace(0, length - 1, min(most, 21)).round().astype(int)
    rows = [
        ["" if np.isnan(values[k]) else figures(values[k], count) for values in columns.values()]
        for k in shown
    ]
    yield Table(list(columns), rows, "r" * len(columns))
    if length > most:
        yield f"These are {len(rows)} of the {length:,} rows; -o writes them all."


def table_page(table: RateTable) -> Iterator[Part]:
    origin = table.origin
    yield Facts(
        {
            "File": origin.name,
            "Sheet": origin.sheet,
            "Range": origin.range,
            "Feed": table.caption(),
            "Reaction": table.reaction,
        }
    )
    if origin.columns:
        rows = [[Verbatim(place), Verbatim(header), meaning] for place, header, meaning in origin.columns]
        yield Table(["Place", "Header", "Read as"], rows, "lll")
    yield from numbers(table.columns())
    yield Notes(origin.skipped, "Skipped")
    yield Notes([*table.notes, *["The table has no units. --rate-unit gives it one."] * (table.unit is None)])
