"""For the page: a rate table as the text in a grid, and such a grid as a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from levtool.curves import Array
from levtool.curves.digits import MOST_FIGURES, Digits
from levtool.curves.table import LEVENSPIEL, RateTable, titled
from levtool.errors import LevtoolError
from levtool.units.numbers import NUMBER, decimal_mark, plain, to_float
from levtool.writers.delimited import csv_bytes, table_remarks

TRACED = "Traced from a picture"
# By role. No header starts with "-", which a spreadsheet would take for a formula.
HEADERS = {
    "x": "X",
    "ca": "CA",
    "rate": "rate -rA",
    "inverse": "1/(-rA)",
    "levenspiel": "FA0/(-rA)",
    "sd": "sd",
    "shared": "shared error",
}
_MOST_PADDED = 6  # figures. Longer numbers were calculated, and zeros after them would say nothing.
RATE_ROLES = ("rate", "inverse", "levenspiel")


class CellError(LevtoolError):
    """A fault in one cell of a grid. Its row and column count from 0."""

    def __init__(self, text: str, row: int, column: int) -> None:
        super().__init__(text)
        self.row = row
        self.column = column


@dataclass(frozen=True)
class TypedColumn:
    role: str
    unit: str


@dataclass(frozen=True)
class TypedTable:
    """`remarks` are what the file says above its rows, such as its feed."""

    columns: list[TypedColumn]
    rows: list[list[str]]
    remarks: list[str]


def as_typed(table: RateTable) -> TypedTable:
    """The table as text that reads back with the same values, and with the digits that set its interval."""
    columns, cells = [], []
    if table.x is not None:
        columns.append(TypedColumn("x", ""))
        cells.append(_texts(table.x))
    if table.ca is not None:
        columns.append(TypedColumn("ca", str(table.ca_unit or "")))
        cells.append(_texts(table.ca))

    printed, role, unit = table.values, "rate", table.unit or ""
    sd = table.sd
    if table.quantity == LEVENSPIEL:
        role = "levenspiel"
    elif table.inverted and np.all(table.values > 0):
        printed, role = 1 / table.values, "inverse"
        if table.rate_unit:
            unit = str(table.rate_unit.whole**-1)
        if sd is not None:
            sd = sd * printed**2  # the same share of each value
    columns.append(TypedColumn(role, unit))
    cells.append(_with_digits(printed, table.digits))

    if sd is not None:
        columns.append(TypedColumn("sd", ""))
        cells.append(_texts(sd))
    if table.shared is not None:
        for pattern in table.shared.T:
            columns.append(TypedColumn("shared", ""))
            cells.append(_texts(pattern))
    # The cells themselves now show the digits, so no remark may outlive an edit of them.
    remarks = table_remarks(replace(table, digits=None, inverted=False))
    return TypedTable(columns, [list(row) for row in zip(*cells, strict=True)], remarks)


def _texts(values: Array) -> list[str]:
    return ["" if np.isnan(value) else f"{value:.{MOST_FIGURES}g}" for value in values]


def _with_digits(values: Array, typed: Digits | None) -> list[str]:
    """Each value down to its last digit, so that 0.0040 does not become 0.004."""
    shown = Digits.of_values(values)
    if shown is None:
        return _texts(values)
    if typed is None and (shown.decimals <= 0 or shown.figures > _MOST_PADDED):
        return _texts(values)
    steps = shown.finest(typed).steps(values)
    return [to_place(value, round(np.log10(step))) for value, step in zip(values, steps, strict=True)]


def to_place(value: float, place: int) -> str:
    """The value, with its last digit in the place of 10**place.

    >>> to_place(0.004, -4), to_place(1234.0, 0), to_place(1204.0, 1)
    ('0.0040', '1234', '1.20e+3')
    """
    rounded = Decimal(f"{round(value / 10.0**place)}e{place}")
    if rounded == 0:
        return "0"
    ends_in_zero = rounded.as_tuple().digits[-1] == 0
    if place < -9 or (place >= 0 and ends_in_zero):
        return f"{rounded:e}"  # in 1200, no zero would count
    return f"{rounded:f}"


def typed_csv(typed: TypedTable) -> bytes:
    """The grid as a file. Its rows follow the remarks and one line of headers."""
    marks = {decimal_mark(_mantissa(cell)) for row in typed.rows for cell in row} - {None}
    rows = []
    for row, cells in enumerate(typed.rows):
        numbers = []
        for column, cell in enumerate(cells):
            try:
                numbers.append(_with_point(plain(cell), marks))
            except LevtoolError as error:
                raise CellError(str(error), row, column) from None
        _require_whole_row(typed.columns, numbers, row)
        rows.append(numbers)
    if sum(any(row) for row in rows) < 2:
        raise LevtoolError("a curve needs at least two rows. Add rows.")
    remarks = [re.sub(r"[\r\n,;\"]", " ", remark) for remark in typed.remarks]
    return csv_bytes([_headers(typed.columns), *rows], remarks)


def _headers(columns: Sequence[TypedColumn]) -> list[str]:
    headers, shared = [], 0
    for column in columns:
        name = HEADERS[column.role]
        if column.role == "shared":
            shared += 1
            name = f"{name} {shared}"
        headers.append(titled(name, plain(column.unit)))
    return headers


def _require_whole_row(columns: Sequence[TypedColumn], numbers: list[str], row: int) -> None:
    needed = [0, *(index for index, column in enumerate(columns) if column.role in RATE_ROLES)]
    for column in needed:
        if any(numbers) and not numbers[column]:
            raise CellError("this cell is empty. Fill it in, or remove the row.", row, column)


def _mantissa(cell: str) -> str:
    found = re.match(NUMBER, plain(cell))
    return re.split("[eEdD×xX*]", found[0])[0] if found else ""


def _with_point(cell: str, marks: set[str | None]) -> str:
    """A number with a decimal point and the digits that were typed. `marks` are those that the grid proves.

    Loaded rows have points, and their owner may type commas among them, so each cell goes by its own mark.
    """
    if not cell:
        return ""
    if not re.fullmatch(rf"{NUMBER} ?%?", cell):
        raise LevtoolError(f'"{cell}" is not a number. Type only the number; its unit is above the column.')
    mantissa = _mantissa(cell)
    rest = cell[len(mantissa) :]
    mark = decimal_mark(mantissa)
    if mark is None and "," in mantissa and (marks == {","} or rest.strip(" %")):
        mark = ","
    if mark is None and "." in mantissa and marks == {","}:
        raise LevtoolError(
            f'"{cell}" could be {mantissa.replace(".", "")} or {mantissa.replace(".", ",")}. '
            "Write it as one of those."
        )
    to_float(mantissa, mark)  # refuses 1,234, which could be either
    thousands = "." if mark == "," else ","
    return re.sub(rf"[ '{thousands}]", "", mantissa).replace(",", ".") + rest
