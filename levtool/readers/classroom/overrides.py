"""The instructor's own scores: rows of id, answer, score and comment."""

import re

from levtool.errors import LevtoolError, error_context
from levtool.homework.overrides import COLUMNS, Override
from levtool.readers.cells.grid import Grid, Percent
from levtool.units.numbers import split_number

# The apostrophe that keeps a spreadsheet from taking text for a formula.
_MARK_OF_TEXT = re.compile(r"^'(?=\s*[-=+@])")


def overrides_in(grids: list[Grid]) -> list[Override]:
    """The rows of every sheet that has the headers, including those that are not filled in."""
    overrides: list[Override] = []
    has_headers = False
    for grid in grids:
        for row in range(len(grid.rows)):
            headers = [grid.text(row, column).lower() for column in range(len(grid.rows[row]))]
            if {"id", "answer", "score"} <= set(headers):
                has_headers = True
                overrides += _rows_under(grid, row, headers)
                break
    if not has_headers:
        raise LevtoolError(
            f"{grids[0].name}: overrides need a row of headers that reads {', '.join(COLUMNS)}. "
            "Start from the overrides.csv that grade writes in its folder."
        )
    return overrides


def _rows_under(grid: Grid, header_row: int, headers: list[str]) -> list[Override]:
    headers = ["comment" if header == "comments" else header for header in headers]
    for name in COLUMNS:
        if headers.count(name) > 1:
            raise LevtoolError(f'{grid.title} has more than one column "{name}". Keep one.')
    columns = {name: headers.index(name) for name in COLUMNS if name in headers}
    overrides = []
    for row in range(header_row + 1, len(grid.rows)):
        if grid.shapes[row]:
            place = f"{grid.title}, {grid.row_name(row)}"
            with error_context(place):
                _require_headers(grid, row, headers)
                overrides.append(_override(grid, row, columns, place))
    return overrides


def _require_headers(grid: Grid, row: int, headers: list[str]) -> None:
    """A comma that is not in quotes splits a score or a comment, and shifts the rest of the row."""
    if grid.delimiter is None:
        return
    for column in range(len(grid.rows[row])):
        has_header = column < len(headers) and headers[column]
        if grid.text(row, column) and not has_header:
            raise LevtoolError(
                f'"{grid.text(row, column)}" is in a column with no header. Give the column one, or put '
                f'double quotes around a score or comment that holds "{grid.delimiter}".'
            )


def _override(grid: Grid, row: int, columns: dict[str, int], place: str) -> Override:
    texts = {name: _MARK_OF_TEXT.sub("", grid.text(row, column)) for name, column in columns.items()}
    score = None
    if isinstance(grid.cell(row, columns["score"]), Percent):
        raise LevtoolError("the score is a percentage. Give a number of marks, like 4.5.")
    if texts["score"]:
        score = _score(texts["score"])
    student = texts["id"]
    override = Override(student, texts["answer"], score, texts.get("comment", ""), place)
    if override.is_filled_in and not student:
        raise LevtoolError("the id is blank. Give the student's id in every row.")
    return override


def _score(text: str) -> float:
    error = LevtoolError(f'the score is "{text}". Give a number of marks, like 4.5, or leave it blank.')
    try:
        value, rest = split_number(text)
    except LevtoolError:
        raise error from None
    if rest:
        raise error
    return value
