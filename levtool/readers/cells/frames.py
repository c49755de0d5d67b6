"""Data that is in memory already (a DataFrame, a dict of columns, a pair of arrays) as a sheet."""

from collections.abc import Sized
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, TypeGuard

import numpy as np

from levtool.errors import LevtoolError
from levtool.readers.cells.grid import MAX_COLUMNS, Cell, Grid, too_many_columns


def frame_grid(source: Any) -> Grid:
    """A DataFrame, or a dict of columns, as a sheet with its headers on top."""
    import pandas as pd

    columns = source.columns if isinstance(source, pd.DataFrame) else source
    if isinstance(columns, Sized) and len(columns) > MAX_COLUMNS:
        raise too_many_columns("the DataFrame")
    try:
        frame = source if isinstance(source, pd.DataFrame) else pd.DataFrame(dict(source))
    except (TypeError, ValueError) as error:
        raise LevtoolError(
            f"a table is a path, an open file, a DataFrame or a dict of equal columns ({error}). "
            "A rate table may also be a tuple of two arrays, (x, rate)."
        ) from None
    if any(frame.index.names):  # a named index is a column too
        frame = frame.reset_index(allow_duplicates=True)

    def cell(value: Any) -> Cell:
        if pd.isna(value) is True:  # of a list it is an array
            return None
        if isinstance(value, Real | Decimal) and not isinstance(value, bool):
            return float(value)
        other: Cell = value
        return other

    rows: list[list[Cell]] = []
    if not isinstance(frame.columns, pd.RangeIndex):  # pandas numbers the columns that have no names
        for level in range(frame.columns.nlevels):
            rows.append([str(title) for title in frame.columns.get_level_values(level)])
    for row in frame.itertuples(index=False):
        rows.append([cell(value) for value in row])
    return Grid(rows, "the DataFrame")


def is_pair_of_arrays(source: object) -> TypeGuard[tuple[Any, Any]]:
    """Whether it is (x, rate). Two columns with their names, as dict() takes them, are not."""
    if not isinstance(source, tuple) or len(source) != 2:
        return False
    return all(np.asarray(each, dtype=object).ndim == 1 and not _is_named_column(each) for each in source)


def _is_named_column(item: Any) -> bool:
    return isinstance(item, tuple | list) and len(item) == 2 and np.ndim(item[1]) > 0


def pair_grid(x: Any, rate: Any) -> Grid:
    """Conversions and their rates, -r_A, matched by position."""
    if len(x) != len(rate):
        raise LevtoolError(
            f"(x, rate) has {len(x)} conversions and {len(rate)} rates. Give one rate for each conversion."
        )
    return replace(frame_grid({"X": list(x), "-rA": list(rate)}), name="the table (x, rate)")
