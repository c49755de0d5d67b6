"""One student's answers in the cells of a sheet."""

import re
from collections.abc import Iterator

from levtool.formats import answer_sheet
from levtool.homework.answers import Entry
from levtool.readers.cells.grid import EMPTY, NUMERIC, TEXT, Grid, kind_of
from levtool.readers.classroom.answer_cells import AnswerLabel, answer_named, entry_at, size_unit_in
from levtool.readers.classroom.answer_lines import answers_in_lines
from levtool.readers.classroom.answer_names import KIND, is_loose, split_part, under_part
from levtool.units.unit import as_unit

_MOST_ROWS = 5000
_WIDEST_GAP = 3  # empty cells between a label and its value, as a long label leaves
_ABOUT_AN_ANSWER = re.compile(r"(?i)volume|\bsize\b|answer|result|space time|reactor \d")


def answers_in_cells(grid: Grid) -> Iterator[tuple[str, Entry]]:
    """Each answer's key and entry: from the column headed as values, or else from next to its label."""
    value_header = grid.find(answer_sheet.VALUE) or grid.find("Value")
    in_the_table = dict(_under_a_header(grid, *value_header)) if value_header else {}
    is_our_sheet = grid.find(answer_sheet.VERSION) is not None
    part, rest = split_part(grid.sheet or "")
    if rest or is_our_sheet:
        part = None
    for row in range(min(len(grid.rows), _MOST_ROWS)):
        if row in in_the_table:
            answers = [in_the_table[row]]
        elif is_our_sheet and value_header:
            continue
        else:
            answers = [*_next_to_their_labels(grid, row), *_within_cells(grid, row)]
        if not is_our_sheet:
            part = _part_heading(grid, row) or part
        for key, entry in answers:
            if entry.text or not key.endswith(".") or is_our_sheet:
                yield under_part(part, key), entry


def stray_in_cells(grid: Grid) -> str | None:
    """The first cell that looks like an answer, or like the label of one, but does not say which."""
    for row, shape in enumerate(grid.shapes[:_MOST_ROWS]):
        if TEXT not in shape or any(not is_loose(label.key) for label in _labels_in(grid, row).values()):
            continue
        for column, kind in enumerate(shape):
            text = grid.text(row, column)
            if kind != TEXT or any(_within_cells(grid, row)):
                continue
            about_a_size = _ABOUT_AN_ANSWER.search(text) or KIND.search(text) or size_unit_in(text, False)
            if size_unit_in(text, after_a_number=True) or (
                about_a_size and _is_by_a_number(grid, row, column)
            ):
                return f'"{text[:60]}" in cell {grid.address(row, column)}'
    return None


def _is_by_a_number(grid: Grid, row: int, column: int) -> bool:
    return NUMERIC in grid.shapes[row] or kind_of(grid.cell(row + 1, column)) == NUMERIC


def _part_heading(grid: Grid, row: int) -> str | None:
    """The part whose label starts the row, and so holds for the rows below."""
    shape = grid.shapes[row]
    first = len(shape) - len(shape.lstrip(EMPTY))
    text = grid.text(row, first)
    if len(text) == 1 and shape[first + 1 : first + 2] == NUMERIC:
        return None  # a constant of the working: "a", 0.3
    return split_part(text)[0]


def _within_cells(grid: Grid, row: int) -> Iterator[tuple[str, Entry]]:
    """Answers that share a cell with their names: "V1 = 0.82 m3"."""
    for column, kind in enumerate(grid.shapes[row]):
        if kind != TEXT or not re.search(r"[=:≈] ?\S", grid.text(row, column)):
            continue
        entries, _ = answers_in_lines(grid.text(row, column))
        for key, entry in entries.items():
            if not is_loose(key) or (key.endswith(".") and len(entry.text) == 1):
                yield key, entry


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


def _under_a_header(
    grid: Grid, header_row: int, value_column: int
) -> Iterator[tuple[int, tuple[str, Entry]]]:
    """By row, the answers of a table like our answer sheet: Answer, Your value, Unit."""
    unit_header = grid.find(answer_sheet.UNIT) or grid.find("Units")
    unit_column = value_column + 1
    if unit_header and unit_header[0] == header_row:
        unit_column = unit_header[1]
    for row in range(header_row + 1, min(len(grid.rows), _MOST_ROWS)):
        labels = _labels_in(grid, row)
        labels.pop(value_column, None)
        if not labels:
            continue
        # In the row "(a)", "V1", the first label is only a heading.
        label_column = min(labels, key=lambda column: (_vagueness(labels[column].key), column))
        if label_column > value_column + 2:
            continue  # it belongs to another table
        key, unit = labels[label_column]
        typed_unit = grid.text(row, unit_column)
        # Without a header for units, the cell after the value may be a comment.
        if typed_unit and unit_column != label_column and (unit_header or as_unit(typed_unit)):
            unit = typed_unit
        entry = entry_at(grid, row, value_column, unit)
        if not entry.text:
            entry = _blank_or_misplaced(grid, row, value_column)
        yield row, (key, entry)


def _vagueness(key: str) -> int:
    if key.endswith("."):
        return 2
    if is_loose(key):
        return 1
    return 0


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


def _next_to_their_labels(grid: Grid, row: int) -> Iterator[tuple[str, Entry]]:
    """Values to the right of a row's labels, or below them."""
    labels = _labels_in(grid, row)
    parts = {column: label for column, label in labels.items() if label.key.endswith(".")}
    labels = {column: label for column, label in labels.items() if column not in parts}
    if parts and not labels:
        column = min(parts)
        if grid.text(row, column + 1) and _part_heading(grid, row):
            yield parts[column].key, _entry_along_the_row(grid, row, column + 1, parts[column].unit)
        return
    # "CSTR", "V1", 0.82: the first label only describes the second.
    for column in list(labels):
        if KIND.fullmatch(grid.text(row, column)) and column + 1 in labels and NUMERIC in grid.shapes[row]:
            del labels[column]
    side_by_side = any(column + 1 in labels for column in labels) and NUMERIC not in grid.shapes[row]
    if side_by_side:
        labels |= parts
    for column, label in labels.items():
        beside = _column_of_value(grid, row, column)
        no_value_beside = kind_of(grid.cell(row, beside)) == EMPTY
        is_a_header = NUMERIC not in grid.shapes[row] and _heads_numbers(grid, row, column)
        if is_a_header and is_loose(label.key):
            continue  # a column of the working, such as X
        if is_a_header:
            fault = f"it heads several numbers, in cell {grid.address(row, column)}, and not one."
            yield label.key, Entry(fault=fault)
        elif side_by_side or (no_value_beside and _may_hold_a_value(grid, row + 1, column)):
            yield label.key, entry_at(grid, row + 1, column, label.unit)
        elif not (is_loose(label.key) and grid.shapes[row][beside : beside + 2] == NUMERIC * 2):
            yield label.key, _entry_along_the_row(grid, row, beside, label.unit)


def _column_of_value(grid: Grid, row: int, label_column: int) -> int:
    """The column after a label, or that of a number just past an equals sign, a formula or empty cells."""
    for column in range(label_column + 1, label_column + 2 + _WIDEST_GAP):
        text = grid.text(row, column)
        if text in ("", "=") or (kind_of(grid.cell(row, column)) == TEXT and Entry(text).is_formula):
            continue
        if column == label_column + 1 or not answer_named(text):
            is_a_value = re.match(r"[-+.=]?\d", text) or kind_of(grid.cell(row, column)) != TEXT
            if is_a_value:
                return column
        break
    if grid.text(row, label_column + 1) == "=":
        return label_column + 2
    return label_column + 1


def _heads_numbers(grid: Grid, row: int, column: int) -> bool:
    return all(kind_of(grid.cell(row + down, column)) == NUMERIC for down in (1, 2))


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
