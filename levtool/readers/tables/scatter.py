"""The columns of a rate table that say how sure its rates are."""

import re
from statistics import NormalDist

import numpy as np

from levtool.curves import Array
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Column, Mask, scaled
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.header_units import kind_of_unit
from levtool.readers.tables.inference import RateColumn

_SAYS_RELATIVE = re.compile(r"(?i)\brel|\brsd|\bcv\b")  # "rel. error", "RSD", "CV"
_SAYS_STANDARD_DEVIATION = re.compile(r"(?i)sd|st\w*\.? ?dev|std|σ|sigma")  # and not just "error" or "±"


def stated_errors(
    found: FoundTable, cells: Column, rates: RateColumn, kept: Mask, used: dict[int, str], notes: list[str]
) -> tuple[Array | None, Array | None]:
    """The standard deviation of each kept value, and the relative errors that the rows share.

    `cells` is the rate column as it was typed, and `rates` as it is read. The deviation goes from one to the
    other as a fraction of the value, which to first order is the same for a rate and for its inverse.
    The columns that are read are added to `used`.
    """
    index = _scatter_column(found.block, cells.index, rates.role, used)
    if index is None:
        return None, None
    scatter = found.column(index)
    if np.isnan(scatter.values[kept]).all():
        return None, None
    scatter.refuse(scatter.values < 0, "the standard deviation", "it cannot be negative.")
    relative = _as_fractions(scatter, cells, notes)
    if relative is None:
        notes.append(f"The column {scatter.title} is not in the unit of {cells.title}, and is not used.")
        return None, None

    used[index] = "one standard deviation"
    confidence = scatter.header.confidence
    if confidence:
        # A normal interval's half-width is z standard deviations: z = 1.96 at 95%.
        relative = relative / NormalDist().inv_cdf((1 + confidence) / 2)
        used[index] = f"the half-width at {confidence:.0%}"
    if confidence or not _SAYS_STANDARD_DEVIATION.search(scatter.header.text):
        notes.append(f"The column {scatter.title} is read as {used[index]} of {cells.title}.")
    return (relative * rates.values)[kept], _shared_errors(found, kept, used)


def _scatter_column(block: Block, rate_index: int, rate_role: str, used: dict[int, str]) -> int | None:
    """The column of scatter that belongs to the rates. If there is any doubt, it must be on their right."""
    columns = [index for index in block.with_role("sd") if index not in used]
    if rate_index + 1 in columns:
        return rate_index + 1
    if len(columns) != 1 or len(block.with_role(rate_role)) > 1:
        return None
    index = columns[0]
    if index - 1 in used and not block.headers[index].unit:
        return None  # a bare "±" belongs to the column on its left
    return index


def _as_fractions(scatter: Column, cells: Column, notes: list[str]) -> Array | None:
    """The scatter as a fraction of each cell; None if the units of the two cannot be compared."""
    own, theirs = scatter.header, cells.header
    if own.percent or scatter.is_percentage.any():
        return np.where(scatter.is_percentage, scatter.values, scatter.values / 100)
    if _SAYS_RELATIVE.search(own.text):
        return scatter.values

    if own.unit and theirs.unit:
        if kind_of_unit(own.unit) != kind_of_unit(theirs.unit) or own.unit.dimension != theirs.unit.dimension:
            return None
        spread = scaled(scatter, notes) * own.unit.factor(theirs.unit) / theirs.factor
    elif own.factor != 1:
        spread = scatter.values * (own.factor / theirs.factor)
    else:
        spread = scatter.values  # a bare "sd" shares the power of ten of the rates
    sizes = abs(cells.values)
    return spread / np.where(sizes > 0, sizes, np.inf)  # a rate of zero gets no scatter


def _shared_errors(found: FoundTable, kept: Mask, used: dict[int, str]) -> Array | None:
    """The "shared error" columns of a table that levtool wrote, side by side."""
    columns = found.block.with_role("shared")
    if not columns:
        return None
    used.update(dict.fromkeys(columns, "an error that the rows share"))
    return np.column_stack([found.column(index).values[kept] for index in columns])
