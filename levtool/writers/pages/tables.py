"""A rate table, and any columns of numbers, set out for a reader."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from levtool.curves.table import RateTable
from levtool.units.numbers import figures
from levtool.writers.pages import Facts, Notes, Part, Table, Verbatim


def numbers(columns: Mapping[str, Any], most: int = 40, count: int = 6) -> Iterator[Part]:
    """Columns of numbers, to `count` figures. Of more than `most` rows, some from all along the table."""
    # The "shared" columns hold the errors that rows have in common. They are for levtool to read back.
    columns = {
        title.removeprefix("rate "): values
        for title, values in columns.items()
        if not title.startswith("shared")
    }
    length = len(next(iter(columns.values())))
    shown = np.arange(length)
    if length > most:
        shown = np.linspace(0, length - 1, min(most, 21)).round().astype(int)
    rows = []
    for row in shown:
        rows.append([_cell(values[row], count) for values in columns.values()])
    yield Table(list(columns), rows, "r" * len(columns))
    if length > most:
        yield f"These are {len(rows)} of the {length:,} rows; `output` writes them all."


def _cell(value: float, count: int) -> str:
    if np.isnan(value):
        return ""
    return figures(value, count)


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
    notes = list(table.notes)
    if table.unit is None:
        notes.append("The table has no units. `rate_unit` gives it one.")
    yield Notes(notes)
