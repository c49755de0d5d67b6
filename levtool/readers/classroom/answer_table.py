"""One student's answers in the cells of a sheet."""

import re
from collections.abc import Iterator

from levtool.formats import answer_sheet
from levtool.homework.marking import Entry
from levtool.readers.cells.grid import EMPTY, TEXT, Grid, kind_of
from levtool.readers.classroom.answer_cells import AnswerLabel, answer_named, entry_at
from levtool.units.unit import as_unit

_MOST_ROWS = 500


def answers_in_cells(grid: Grid) -> Iterator[tuple[str, Entry]]:
    """Each answer's key and entry: from the column headed as values, or else from next to its label."""
    value_header = grid.find(answer_sheet.VALUE) or grid.find("Value")
    if value_header is None:
        return _next_to_their_labels(grid)
    return _under_a_header(grid, *value_header)


def _labels_in(grid: Grid, row: int) -> dict[int, AnswerLabel]:
    """The cells of a row that name an answer, by column."""
    labels = {}
    for column, kind in enumerate(grid.shapes[row]):
        if kind != TEXT:
            continue
        label = answer_named(grid.text(row, column))
        if label:
            labels[column] = label
    return labels


def _under_a_header(grid: Grid, header_row: int, value_column: int) -> Iterator[tuple[str, Entry]]:
    """A table like our answer sheet: Answer, Your value, Unit."""
    unit_header = grid.find(answer_sheet.UNIT) or grid.find("Units")
    unit_column = value_column + 1
    if unit_header and unit_header[0] == header_row:
        unit_column = unit_header[1]
    for row in range(header_row + 1, min(len(grid.rows), _MOST_ROWS)):
        labels = _labels_in(grid, row)
        labels.pop(value_column, None)
        if not labels:
            continue
        label_column = min(labels)
        key, unit = labels[label_column]
        typed_unit = grid.text(row, unit_column)
        # Without a header for units, the cell after the value may be a comment.
        if typed_unit and unit_column != label_column and (unit_header or as_unit(typed_unit)):
            unit = typed_unit
        entry = entry_at(grid, row, value_column, unit)
        if not entry.text:
            entry = _blank_or_misplaced(grid, row, value_column)
        yield key, entry


def _blank_or_misplaced(grid: Grid, row: int, value_column: int) -> Entry:
    """An empty answer, unless a number stands further along its row."""
    for column in range(value_column + 1, len(grid.shapes[row])):
        text = grid.text(row, column)
        if re.match(r"[-+.]?\d", text):
            fault = (
                f"it is in cell {grid.address(row, column)}, and not in {grid.address(row, value_column)}."
            )
            return Entry(text, fault=fault)
    return Entry()


def _next_to_their_labels(grid: Grid) -> Iterator[tuple[str, Entry]]:
    """Values to the right of their labels, or below them."""
    for row in range(min(len(grid.rows), _MOST_ROWS)):
        labels = _labels_in(grid, row)
        side_by_side = any(column + 1 in labels for column in labels)
        for column, label in labels.items():
            beside = column + 1
            if grid.text(row, beside) == "=":
                beside += 1
            nothing_beside = kind_of(grid.cell(row, beside)) == EMPTY
            if side_by_side or (nothing_beside and _may_hold_a_value(grid, row + 1, column)):
                yield label.key, entry_at(grid, row + 1, column, label.unit)
            else:
                yield label.key, _entry_along_the_row(grid, row, beside, label.unit)


def _may_hold_a_value(grid: Grid, row: int, column: int) -> bool:
    return row < len(grid.rows) and answer_named(grid.text(row, column)) is None


def _entry_along_the_row(grid: Grid, row: int, column: int, unit: str | None) -> Entry:
    """The value in a cell, with any unit from the cell after it."""
    value = grid.text(row, column)
    after = grid.text(row, column + 1)
    if grid.delimiter == "," and value.isdigit() and re.match(r"\d", after):  # V1,12,5
        return Entry(f"{value},{after}", fault="its comma may be a decimal comma or a separator.")
    if _is_meant_as_a_unit(after):
        unit = after
    return entry_at(grid, row, column, unit)


def _is_meant_as_a_unit(text: str) -> bool:
    """Any single word counts, so that a misspelt unit is reported and not passed over."""
    if not text or answer_named(text):
        return False
    return len(text.split()) == 1 or as_unit(text) is not None
