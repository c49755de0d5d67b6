"""Columns which show that a table's rows were not all measured under the same conditions."""

from contextlib import suppress

import numpy as np

from levtool.curves import Array
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.readers.tables.search import Found

_SAME_TEMPERATURE = 2.0  # degrees; closer readings are taken as drift


def refuse_changing_feed(found: Found, table: RateTable) -> None:
    """Rates against X from runs with different feed concentrations are not one curve."""
    block = found.block
    for index in block.with_role("ca0") if table.x is not None else ():
        if len({block.grid.text(row, index) for row in block.rows} - {""}) > 1:
            raise LevtoolError(
                f"{found.sheet.title}: "
                f'"{block.headers[index].text}" differs between rows, so their conversions '
                "are not on one curve. "
                "Use a C_A column with --x-column, or choose one feed's rows with --where or --range."
            )


def temperatures(found: Found, kept: "np.typing.NDArray[np.bool_]") -> tuple[str, Array] | None:
    """The title and the values of a column of temperatures, if there is one and it varies."""
    for index, header in found.block.headers.items():
        with suppress(LevtoolError):
            if header.is_temperature and not np.isnan(values := found.column(index).values[kept]).any():
                return (header.text, values) if np.ptp(values) > _SAME_TEMPERATURE else None
    return None


def temperature_notes(found: Found, kept: "np.typing.NDArray[np.bool_]", axis: Array | None) -> list[str]:
    """A temperature may change steadily with X, as in an adiabatic reactor.

    Several at one X are several curves.
    """
    if axis is None or (varying := temperatures(found, kept)) is None:
        return []
    title, values = varying
    order = np.argsort(axis, kind="stable")
    steps = np.diff(values[order])
    large = abs(steps) > _SAME_TEMPERATURE
    if np.any(large & (np.diff(axis[order]) == 0)):
        raise LevtoolError(
            f"{found.sheet.title}: "
            f'"{title}" differs between rows at the same conversion, so they are not on one '
            "curve. Choose one temperature's rows with --where or --range."
        )
    turns = int(np.count_nonzero(np.diff(np.sign(steps[large]))))
    return [f'Warning: "{title}" goes up and down along the table. Its rows may not be on one curve.'] * (
        turns > 1
    )
