"""Columns which show that a table's rows were not all measured under the same conditions."""

import numpy as np

from levtool.curves import Array
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.readers.tables.columns import Mask
from levtool.readers.tables.found import FoundTable

_SAME_TEMPERATURE = 2.0  # degrees; closer readings are taken as drift


def refuse_changing_feed(found: FoundTable, table: RateTable) -> None:
    """Rates against X from runs with different feed concentrations are not one curve."""
    if table.x is None:
        return
    block = found.block
    for index in block.with_role("ca0"):
        if len(block.distinct_texts(index)) > 1:
            raise LevtoolError(
                f'{found.sheet.title}: "{block.headers[index].text}" differs between rows, so their '
                "conversions are not on one curve. Use a C_A column with `x_column`, or choose one feed's "
                "rows with `where` or `range`."
            )


def varying_temperatures(found: FoundTable, kept: Mask) -> tuple[str, Array] | None:
    """The title and the values of the first complete column of temperatures, if it varies."""
    for index, header in found.block.headers.items():
        if not header.is_temperature:
            continue
        try:
            values = found.column(index).values[kept]
        except LevtoolError:
            continue  # such as "room", which is no reason to refuse the table
        if np.isnan(values).any():
            continue
        if np.ptp(values) > _SAME_TEMPERATURE:
            return header.text, values
        return None
    return None


def temperature_notes(found: FoundTable, kept: Mask, axis: Array) -> list[str]:
    """A temperature may change steadily along the axis (X or C_A), as in an adiabatic reactor, or peak once.

    Several at one X are several curves, and are refused.
    """
    varying = varying_temperatures(found, kept)
    if varying is None:
        return []
    title, temperatures = varying
    order = np.argsort(axis, kind="stable")
    steps = np.diff(temperatures[order])
    is_large = abs(steps) > _SAME_TEMPERATURE
    at_same_point = np.diff(axis[order]) == 0
    if np.any(is_large & at_same_point):
        raise LevtoolError(
            f'{found.sheet.title}: "{title}" differs between rows at the same conversion, so they are not '
            "on one curve. Choose one temperature's rows with `where` or `range`."
        )
    directions = np.sign(steps[is_large])
    turns = np.count_nonzero(np.diff(directions))
    if turns > 1:
        return [f'Warning: "{title}" goes up and down along the table. Its rows may not be on one curve.']
    return []
