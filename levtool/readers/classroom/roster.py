"""A class list: plain ids, a Canvas gradebook export, or a Moodle offline grading worksheet."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.homework.students import Member, Roster
from levtool.homework.variants import same_id
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.class_sheet import id_columns

# A cell that is surely a header, so that any rows above it are titles.
_TITLE = re.compile(r"(?i)(student|user)[ _]?(id|number|name)?|id(entifier)?|name|e-?mail( address)?")
_CANVAS_IDS = ("SIS Login ID", "SIS User ID", "ID")


def roster_of(grid: Grid, chosen: str | None) -> Roster:
    width = max(map(len, grid.rows))
    rows = [[grid.text(row, k) for k in range(width)] for row, shape in enumerate(grid.shapes) if shape]
    rows = [row for row in rows if not row[0].startswith("# ")] or rows
    rows = rows[next((k for k, row in enumerate(rows[:10]) if any(map(_TITLE.fullmatch, row))), 0) :]
    titles, system = rows[0], None
    if chosen is not None and chosen.lower() not in map(str.lower, titles):
        raise LevtoolError(f'--id-column: {grid.name} has no column "{chosen}". It has {", ".join(titles)}.')
    named = [k for k, title in enumerate(titles) if chosen and title.lower() == chosen.lower()]
    if "ID" in titles[1:3] and "Section" in titles:
        system, columns = "canvas", [titles.index(name) for name in _CANVAS_IDS if name in titles]
        ids = {
            k: [row[column] for column in named + columns]
            for k, row in enumerate(rows)
            if k and row[columns[-1]]
        }
    elif (
        len(rows) > 1
        and width > 4
        and all(re.fullmatch(r"\D+\d+", row[0]) for row in rows[1:])
        and _is_moodle(rows)
    ):
        system = "moodle"
        ids = {
            k: [
                *(row[column] for column in named),
                re.sub(r"\D", "", row[0]),
                row[0],
                *(cell for cell in row[1:5] if "@" in cell),
            ]
            for k, row in enumerate(rows)
            if k
        }
    else:
        column = next(iter(named or id_columns(titles)), None)
        # A first row such as "student-01" is an id, though it has the word student in it.
        headed = column is not None and (bool(named) or not re.search(r"[\d@]", titles[column]))
        if not headed and width > 1 and not re.search(r"\d", titles[0]):
            raise LevtoolError(f"{grid.name}: no column holds the students' ids. Name it with --id-column.")
        ids = {
            k: [row[column or 0 if headed else 0].removeprefix("'")]
            for k, row in enumerate(rows)
            if k or not headed
        }
    roster = _roster(ids, grid.name, system, rows)
    if grid.code_page and not all(member.id.isascii() for member in roster.members):
        guess = f"{grid.name} is not valid UTF-8, and is read as {grid.code_page}."
        return replace(roster, notes=(f"{guess} If its ids look wrong, save it as CSV UTF-8.", *roster.notes))
    return roster


def listed_roster(students: Iterable[object]) -> Roster:
    return _roster({k: [str(each).strip()] for k, each in enumerate(students)}, "the roster", None, [])


def moodle_grade_column(rows: Sequence[Sequence[str]]) -> int | None:
    """The headers are in the site's language, but Grade always stands before the constant Maximum grade."""
    for k in reversed(range(2, len(rows[0]) - 1)):
        values = {row[k] for row in rows[1:]}
        if len(values) == 1 and re.fullmatch(r"\d+([.,]\d+)?", values.pop()):
            return k - 1
    return None


def _is_moodle(rows: Sequence[Sequence[str]]) -> bool:
    """Whether each row starts like "Participant 12", and has Moodle's columns of grades and dates."""
    prefixes = {re.sub(r"\d", "", row[0]) for row in rows[1:]}
    grade = moodle_grade_column(rows)
    return (
        len(prefixes) == 1
        and not re.search(r"\d", rows[0][0])
        and grade is not None
        and len(rows[0]) > grade + 3
    )


def _roster(
    ids: dict[int, list[str]], name: str, system: str | None, rows: Sequence[Sequence[str]]
) -> Roster:
    members: dict[str, Member] = {}
    notes = []
    for row, names in ids.items():
        if not (names := list(filter(None, names))):
            notes.append(f"Row {row + 1} of {name} has no id, and is left out.")
        elif same_id(names[0]) in members:
            notes.append(f"{names[0]} is on the roster twice.")
        else:
            members[same_id(names[0])] = Member(names[0], frozenset(map(same_id, names)), row)
    if not members:
        raise LevtoolError(f"{name} names no students.")
    column = moodle_grade_column(rows) if system == "moodle" else None
    return Roster(tuple(members.values()), system, rows, column, tuple(notes))
