"""A class list: plain ids, a Canvas gradebook export, or a Moodle offline grading worksheet."""

import csv
import re
from collections.abc import Iterable
from dataclasses import replace
from io import StringIO

from levtool.errors import LevtoolError
from levtool.homework.roster import Account, Member, Roster
from levtool.homework.variants import same_id
from levtool.readers.cells.files import File
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.class_sheet import id_columns
from levtool.readers.classroom.forms import is_email
from levtool.readers.classroom.moodle import Worksheet, worksheet_of
from levtool.readers.tables.headers import header_words

Rows = list[list[str]]  # all of one length, with any header first
IdsByRow = dict[int, list[str]]  # every id that a row's student goes by, the preferred one first

# A cell that is surely a header, such as "Student ID" or "E-mail", so that any rows above it are titles.
_SURELY_A_HEADER = re.compile(
    r"(?i)(student|user)[ _]?(id|number|name)?|id(entifier)?|name|e-?mail( address)?"
)
_MOST_TITLE_ROWS = 10
_CANVAS_IDS = ("SIS Login ID", "SIS User ID", "ID")  # in order of preference


def roster_in(file: File, id_column: str | None) -> Roster:
    """The students in a file. The cells of a Moodle worksheet are kept exactly, since they are sent back."""
    grid = next(grid for grid in file.grids(header_words, records=True) if any(grid.shapes))
    if grid.delimiter in (",", ";", "\t"):
        rows = _exact_rows(file.text(), grid.delimiter)
        worksheet = worksheet_of(rows)
        if worksheet:
            return _moodle_roster(rows, worksheet, grid, id_column)
    return roster_of(grid, id_column)


def roster_of(grid: Grid, id_column: str | None) -> Roster:
    """The students in a sheet. `id_column` is the header of their ids, if the user named one."""
    all_rows = _filled_rows(grid)
    rows = _from_the_header_on(all_rows)
    # The whole sheet comes first, since a student called "Student" would pass for a header.
    for candidate in (all_rows, rows):
        worksheet = worksheet_of(candidate)
        if worksheet:
            return _moodle_roster(candidate, worksheet, grid, id_column)
    chosen = _columns_headed(id_column, rows[0], grid.name)
    if _is_canvas(rows):
        roster = _roster(_canvas_ids(rows, chosen), grid.name)
        numbers = [cells[rows[0].index("ID")] for cells in rows]
        roster = replace(_with_accounts(roster, "canvas", numbers), system="canvas")
    else:
        roster = _roster(_plain_ids(rows, chosen, grid.name), grid.name)
    roster = _with_addresses(roster, rows)
    notes = (*_encoding_notes(grid, roster), *roster.notes)
    return replace(roster, rows=rows, notes=notes)


def roster_headers(file: File) -> list[str]:
    """The headers that `id_column` may name. A list with one column leaves no choice."""
    grid = next(grid for grid in file.grids(header_words, records=True) if any(grid.shapes))
    headers = [header for header in _from_the_header_on(_filled_rows(grid))[0] if header]
    return headers if len(headers) > 1 else []


def listed_roster(students: Iterable[object]) -> Roster:
    ids = {row: [str(student).strip()] for row, student in enumerate(students)}
    return _roster(ids, "the roster")


def _exact_rows(text: str, delimiter: str) -> Rows:
    """The rows of a CSV file with every space and line break in their cells; none if it is irregular."""
    try:
        rows = list(csv.reader(StringIO(text, newline=""), delimiter=delimiter, strict=True))
    except csv.Error:
        return []
    rows = [cells for cells in rows if any(cells)]
    if len({len(cells) for cells in rows}) > 1:
        return []
    return rows


def _filled_rows(grid: Grid) -> Rows:
    """The sheet as text, without empty rows and comments."""
    width = max(len(cells) for cells in grid.rows)
    rows = []
    for row, shape in enumerate(grid.shapes):
        if shape:
            rows.append([grid.text(row, column) for column in range(width)])
    without_comments = [cells for cells in rows if not cells[0].startswith("# ")]
    return without_comments or rows


def _from_the_header_on(rows: Rows) -> Rows:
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


def _with_accounts(roster: Roster, system: str, numbers: list[str]) -> Roster:
    members = (replace(member, account=Account(system, numbers[member.row])) for member in roster.members)
    return replace(roster, members=tuple(members))


def _with_addresses(roster: Roster, rows: Rows) -> Roster:
    """A student also goes by any email address in their row."""
    members = []
    for member in roster.members:
        addresses = {same_id(cell) for cell in rows[member.row] if is_email(cell)}
        members.append(replace(member, aliases=member.aliases | addresses))
    return replace(roster, members=tuple(members))


def _moodle_roster(rows: Rows, worksheet: Worksheet, grid: Grid, id_column: str | None) -> Roster:
    """A student goes by any chosen id, the 12 of "Participant 12", that whole identifier, or their email."""
    chosen = _columns_headed(id_column, rows[0], grid.name)
    numbers = [re.sub(r"\D", "", cells[0]) for cells in rows]
    ids = {}
    for row, cells in enumerate(rows[1:], start=1):
        chosen_ids = [cells[column].strip() for column in chosen]
        addresses = [cell for cell in cells[1 : worksheet.grade_column] if is_email(cell)]
        ids[row] = [*chosen_ids, numbers[row], cells[0], *addresses]
    roster = _with_accounts(_roster(ids, grid.name), "moodle", numbers)
    notes = [*_encoding_notes(grid, roster), *roster.notes]
    if worksheet.has_scale:
        notes.append(
            f"{grid.name} is of an assignment that is graded by a scale, so it cannot be filled in, and no "
            "moodle.csv is written. Set the grade's type to Point in Moodle, and download it again."
        )
    return replace(
        roster,
        system=None if worksheet.has_scale else "moodle",
        rows=rows,
        grade_column=worksheet.grade_column,
        comments_column=worksheet.comments_column,
        team_column=worksheet.team_column,
        notes=tuple(notes),
    )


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
