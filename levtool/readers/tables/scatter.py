"""The columns of a rate table that say how sure its rates are."""

import re

import numpy as np
from scipy.special import ndtri

from levtool.curves import Array
from levtool.readers.tables.columns import Column, scaled
from levtool.readers.tables.headers import kind_of_unit
from levtool.readers.tables.inference import Measured
from levtool.readers.tables.search import Found


def stated_errors(
    found: Found,
    value: Column,
    own: Measured,
    kept: "np.typing.NDArray[np.bool_]",
    used: dict[int, str],
    notes: list[str],
) -> tuple[Array | None, Array | None]:
    """The standard deviation of each value, and the relative errors that the rows share."""
    block = found.block
    columns = [index for index in block.with_role("sd") if index not in used]
    if len(columns) > 1 or len(block.with_role(own.role)) > 1:
        columns = [index for index in columns if index == value.index + 1]
    # A bare "±" belongs to the column on its left.
    columns = [k for k in columns if k - 1 == value.index or k - 1 not in used or block.headers[k].unit]
    if not columns or np.isnan((column := found.column(columns[0])).values[kept]).all():
        return None, None
    column.refuse(column.values < 0, "the standard deviation", "it cannot be negative.")
    header, cells = column.header, abs(value.values)
    if header.percent or column.percents.any():
        relative = np.where(column.percents > 0, column.values, column.values / 100)
    elif re.search(r"(?i)\brel|\brsd|\bcv\b", header.text):
        relative = column.values
    elif header.unit and value.header.unit:
        if (
            kind_of_unit(header.unit) != kind_of_unit(value.header.unit)
            or header.unit.dimension != value.header.unit.dimension
        ):
            notes.append(f"The column {column.title} is not in the unit of {value.title}, and is not used.")
            return None, None
        spread = scaled(column, notes) * header.unit.factor(value.header.unit) / value.header.factor
        relative = spread / np.where(cells > 0, cells, np.inf)
    else:
        factor = header.factor / value.header.factor if header.factor != 1 else 1
        relative = column.values * factor / np.where(cells > 0, cells, np.inf)
    used[column.index] = "one standard deviation"
    if header.level:
        relative = relative / ndtri((1 + header.level) / 2)
        used[column.index] = f"the half-width at {header.level:.0%}"
        notes.append(f"The column {column.title} is read as {used[column.index]} of {value.title}.")
    elif not re.search(r"(?i)sd|st\w*\.? ?dev|std|σ|sigma", header.text):
        notes.append(f"The column {column.title} is read as one standard deviation of {value.title}.")
    patterns = block.with_role("shared")
    used |= dict.fromkeys(patterns, "an error that the rows share")
    shared = np.column_stack([found.column(index).values[kept] for index in patterns]) if patterns else None
    return (relative * own.values)[kept], shared
