"""A class list: plain ids, a Canvas gradebook export, or a Moodle offline grading worksheet."""

import re
from collections.abc import Iterable
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.homework.students import Member, Roster
from levtool.homework.variants import same_id
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.class_sheet import id_columns

Rows = list[list[str]]  # all of one length, with any header first
IdsByRow = dict[int, list[str]]  # every id that a row's student goes by, the preferred one first

# A cell that is surely a header, such as "Student ID" or "E-mail", so that any rows above it are titles.
_SURELY_A_HEADER = re.compile(
    r"(?i)(student|user)[ _]?(id|number|name)?|id(entifier)?|name|e-?mail( address)?"
)
_MOST_TITLE_ROWS = 10
_CANVAS_IDS = ("SIS Login ID", "SIS User ID", "ID")  # in order of preference
_MOODLE_IDENTIFIER = re.compile(r"\D+\d+")  # "Participant 12", in the site's language


def roster_of(grid: Grid, id_column: str | None) -> Roster:
    """The students in a sheet. `id_column` is the header of their ids, if the user named one."""
    rows = _rows_from_the_header_on(grid)
    chosen = _columns_headed(id_column, rows[0], grid.name)
    if _is_canvas(rows):
        roster = replace(_roster(_canvas_ids(rows, chosen), grid.name), system="canvas")
    elif _is_moodle(rows):
        roster = _roster(_moodle_ids(rows, chosen), grid.name)
        roster = replace(roster, system="moodle", grade_column=_moodle_grade_column(rows))
    else:
        roster = _roster(_plain_ids(rows, chosen, grid.name), grid.name)
    notes = (*_encoding_notes(grid, roster), *roster.notes)
    return replace(roster, rows=rows, notes=notes)


def listed_roster(students: Iterable[object]) -> Roster:
    ids = {row: [str(student).strip()] for row, student in enumerate(students)}
    return _roster(ids, "the roster")


def _rows_from_the_header_on(grid: Grid) -> Rows:
    """The sheet as text, without empty rows, comments and titles."""
    width = max(len(cells) for cells in grid.rows)
    rows = []
    for row, shape in enumerate(grid.shapes):
        if shape:
            rows.append([grid.text(row, column) for column in range(width)])
    without_comments = [cells for cells in rows if not cells[0].startswith("# ")]
    if without_comments:
        rows = without_comments
    for row, cells in enumerate(rows[:_MOST_TITLE_ROWS]):
        if any(_SURELY_A_HEADER.fullmatch(cell) for cell in cells):
            return rows[row:]
    return rows


def _columns_headed(id_column: str | None, headers: list[str], file_name: str) -> list[int]:
    if id_column is None:
        return []
    columns = [column for column, header in enumerate(headers) if header.lower() == id_column.lower()]
    if not columns:
        raise LevtoolError(
            f'`id_column`: {file_name} has no column "{id_column}". It has {", ".join(headers)}.'
        )
    if not id_column:
        return []  # an empty header chooses nothing
    return columns


def _is_canvas(rows: Rows) -> bool:
    """Whether "ID" follows the student's name, which takes one column or two, and there is a "Section"."""
    headers = rows[0]
    return "ID" in headers[1:3] and "Section" in headers


def _canvas_ids(rows: Rows, chosen: list[int]) -> IdsByRow:
    headers = rows[0]
    columns = chosen + [headers.index(name) for name in _CANVAS_IDS if name in headers]
    canvas_id = headers.index("ID")
    ids = {}
    for row, cells in enumerate(rows[1:], start=1):
        if cells[canvas_id]:  # the row of "Points Possible" has none
            ids[row] = [cells[column] for column in columns]
    return ids


def _is_moodle(rows: Rows) -> bool:
    """Whether each row starts like "Participant 12", and has Moodle's columns of grades and dates."""
    headers = rows[0]
    identifiers = [cells[0] for cells in rows[1:]]
    if len(headers) < 5 or _has_digit(headers[0]):
        return False
    if not all(_MOODLE_IDENTIFIER.fullmatch(identifier) for identifier in identifiers):
        return False
    words = {re.sub(r"\d", "", identifier) for identifier in identifiers}
    if len(words) != 1:
        return False
    grade_column = _moodle_grade_column(rows)
    if grade_column is None:
        return False
    columns_after_the_grade = len(headers) - grade_column - 1
    return columns_after_the_grade >= 3


def _moodle_grade_column(rows: Rows) -> int | None:
    """The headers are in the site's language, but Grade always stands before the constant Maximum grade."""
    for column in reversed(range(2, len(rows[0]) - 1)):
        values = {cells[column] for cells in rows[1:]}
        if len(values) == 1 and re.fullmatch(r"\d+([.,]\d+)?", values.pop()):
            return column - 1
    return None


def _moodle_ids(rows: Rows, chosen: list[int]) -> IdsByRow:
    """Any chosen id, then the 12 of "Participant 12", that whole identifier, and any e-mail address."""
    ids = {}
    for row, cells in enumerate(rows[1:], start=1):
        identifier = cells[0]
        number = re.sub(r"\D", "", identifier)
        chosen_ids = [cells[column] for column in chosen]
        addresses = [cell for cell in cells[1:5] if "@" in cell]
        ids[row] = [*chosen_ids, number, identifier, *addresses]
    return ids


def _plain_ids(rows: Rows, chosen: list[int], file_name: str) -> IdsByRow:
    """The ids under their header, or in the first column of a list that has no header."""
    first_row = rows[0]
    column = chosen[0] if chosen else _column_of_ids(first_row)
    start = 1
    if column is None:
        if len(first_row) > 1 and not _has_digit(first_row[0]):
            raise LevtoolError(f"{file_name}: no column holds the students' ids. Name it with `id_column`.")
        column = 0
        start = 0
    # An apostrophe in front is how a spreadsheet is told to keep the zeros of 007.
    return {row: [rows[row][column].removeprefix("'")] for row in range(start, len(rows))}


def _column_of_ids(first_row: list[str]) -> int | None:
    """The column that is headed as ids. "student-01" has the word student in it, but is an id itself."""
    candidates = id_columns(first_row)
    if not candidates:
        return None
    header = first_row[candidates[0]]
    if _has_digit(header) or "@" in header:
        return None
    return candidates[0]


def _has_digit(text: str) -> bool:
    return re.search(r"\d", text) is not None


def _roster(ids_by_row: IdsByRow, file_name: str) -> Roster:
    members: dict[str, Member] = {}
    notes = []
    for row, cells in ids_by_row.items():
        ids = [cell for cell in cells if cell]
        if not ids:
            notes.append(f"Row {row + 1} of {file_name} has no id, and is left out.")
            continue
        preferred = ids[0]
        if same_id(preferred) in members:
            notes.append(f"{preferred} is on the roster twice.")
            continue
        aliases = frozenset(same_id(each) for each in ids)
        members[same_id(preferred)] = Member(preferred, aliases, row)
    if not members:
        raise LevtoolError(f"{file_name} names no students.")
    return Roster(tuple(members.values()), notes=tuple(notes))


def _encoding_notes(grid: Grid, roster: Roster) -> list[str]:
    """A wrong guess at the encoding would change an id with an accent, and so that student's variant."""
    if not grid.code_page or all(member.id.isascii() for member in roster.members):
        return []
    return [
        f"{grid.name} is not valid UTF-8, and is read as {grid.code_page}. "
        "If its ids look wrong, save it as CSV UTF-8."
    ]
