"""The rows of Data in formulas: sorted, with replicates averaged."""

from collections.abc import Callable
from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.table import RATE
from levtool.reactors.design import Design
from levtool.writers.workbook.formulas import (
    AND,
    COUNT,
    COUNTA,
    COUNTIF,
    IF,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    MIN,
    OR,
    ROWS,
    SMALL,
    SUM,
    SUMIF,
    Formula,
    first_of,
)
from levtool.writers.workbook.front import EXPORT_AGAIN
from levtool.writers.workbook.inputs import Data, Settings, conversion_formula
from levtool.writers.workbook.sheets import Block, Column, Listing, Sheet

TOO_MANY_ROWS = f"Data has more rows than the formulas reach. Save, and run: {EXPORT_AGAIN}"
PAD = 9  # stands in for X after the last row, so that a lookup always sees numbers in order
_ROOM = 3  # for rows inserted on top of the spare ones


@dataclass(frozen=True)
class SortedRows:
    x: Column
    rate: Column
    count: Formula
    unsorted: Formula
    fault: Formula  # what is wrong with the rows, or ""
    block: Block


def sorted_rows(sheet: Sheet, design: Design, data: Data, settings: Settings, listing: Listing) -> SortedRows:
    block = Block(sheet, 3, data.count + _ROOM, left=3)
    basis, is_rate = design.basis, design.problem.table.quantity == RATE

    def copied(cells: Formula) -> Callable[[int], Formula]:
        return lambda i: IF(
            ROWS(cells) < i + 2, "", IF(ISNUMBER(INDEX(cells, i + 2)), INDEX(cells, i + 2), "")
        )

    axis, value = block.column("From Data", copied(data.axis)), block.column("Its value", copied(data.values))

    def conversion(i: int) -> Formula:
        x = conversion_formula(design, settings, axis[i]) if basis.from_concentration else axis[i]
        return IF(AND(ISNUMBER(axis[i]), ISNUMBER(value[i])), x, "")

    x = block.column("X", conversion)
    own = (
        value
        if is_rate
        else block.column("1 / value", lambda i: IF(ISNUMBER(x[i]), IF(value[i] > 0, 1 / value[i], 0), ""))
    )
    filled = listing.add("Rows with both numbers", COUNT(x.all))
    ordered = block.column("X in order", lambda i: IF(filled > i, SMALL(x.all, i + 1), PAD))
    number = block.column("Its place")
    number.fill(
        lambda i: IF(
            filled > i, number[i - 1] + IF(ordered[i] - ordered[i - 1] > X_TOLERANCE, 1, 0) if i else 1, ""
        )
    )
    place = block.column(
        "Place of the row", lambda i: IF(ISNUMBER(x[i]), INDEX(number.all, MATCH(x[i], ordered.all, 0)), "")
    )
    highest = block.column("Highest so far")
    highest.fill(
        lambda i: (
            IF(ISNUMBER(place[i]), MAX(place[i], highest[i - 1]), highest[i - 1])
            if i
            else IF(ISNUMBER(place[i]), place[i], 0)
        )
    )
    late = block.column("Out of order", lambda i: IF(ISNUMBER(place[i]), IF(place[i] < highest[i], 1, 0), ""))
    count = listing.add("Different conversions", MAX(number.all))
    distinct = block.column(
        "X, once each", lambda i: IF(count > i, INDEX(ordered.all, MATCH(i + 1, number.all, 0)), PAD)
    )
    rate = block.column(
        "Mean rate", lambda i: IF(count > i, SUMIF(place.all, i + 1, own.all) / COUNTIF(place.all, i + 1), "")
    )
    words = OR(*(COUNTA(cells) - 1 > COUNT(cells) for cells in (data.axis, data.values)))
    fault = first_of(
        (words, "A cell on Data is not a number."),
        (
            OR(COUNT(data.values) > COUNT(value.all), COUNT(data.below) > 0),
            TOO_MANY_ROWS,
        ),
        (OR(MIN(data.axis) < 0, MAX(x.all) > 1), "A row on Data is outside X = 0 to 1."),
        (
            MIN(data.values) < 0 if is_rate else MIN(data.values) <= 0,
            "A value on Data is negative." if is_rate else "A value on Data is zero or negative.",
        ),
        otherwise="",
    )
    return SortedRows(
        distinct,
        rate,
        count,
        listing.add("Rows out of order", SUM(late.all)),
        listing.add("Fault in the rows", fault),
        block,
    )
