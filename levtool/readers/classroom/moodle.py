"""The columns of Moodle's offline grading worksheet.

Its headers are in the site's language, but their order is fixed (mod/assign/gradingtable.php):
Identifier, [Full name, Email, ...], Status, [Group], [Marker], Grade, Maximum grade or Scale,
[Workflow state], Grade can be changed, Last modified (submission), [Online text], Last modified (grade),
[Feedback comments].
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

_IDENTIFIER = re.compile(r"\D+\d+")  # "Participant 12"
_POINTS = re.compile(r"\d+([.,]\d+)?")
_DATE = re.compile(r"-|.*(\d{4}|\d[:.]\d\d).*")  # "-" for never; otherwise it has a year or a time of day
_TEAM_HEADER = re.compile(r"(?i)group|groupe|gruppe|grupo|gruppo|groep|grupp|grupa|ryhmä|группа")

Rows = Sequence[Sequence[str]]


class Worksheet(NamedTuple):
    grade_column: int
    has_scale: bool
    comments_column: int | None
    team_column: int | None


def worksheet_of(rows: Rows) -> Worksheet | None:
    """Its columns, if each row starts like "Participant 12" and has Moodle's grades and dates."""
    if len(rows) < 2 or re.search(r"\d", rows[0][0]):
        return None
    identifiers = _cells(rows, 0)
    if not all(_IDENTIFIER.fullmatch(identifier) for identifier in identifiers):
        return None
    if len({re.sub(r"\d", "", identifier) for identifier in identifiers}) != 1:
        return None
    maximum_column = _maximum_column(rows)
    if maximum_column is None:
        return None
    grade_column = maximum_column - 1
    teams = (column for column in range(2, grade_column) if _TEAM_HEADER.fullmatch(rows[0][column]))
    return Worksheet(
        grade_column,
        has_scale=not _POINTS.fullmatch(rows[1][maximum_column].strip()),
        comments_column=_comments_column(rows, grade_column),
        team_column=next(teams, None),
    )


def _cells(rows: Rows, column: int) -> set[str]:
    return {cells[column].strip() for cells in rows[1:]}


def _maximum_column(rows: Rows) -> int | None:
    """The column that is the same in every row: the maximum grade, or a scale with an item on each line."""
    candidates = []
    for column in range(2, len(rows[0]) - 2):
        value, *others = _cells(rows, column)
        if not others and (_POINTS.fullmatch(value) or "\n" in value or rows[0][column] == "Scale"):
            candidates.append(column)
    # A word such as "Yes" follows it. A date follows an online text that happens to be a number.
    before_a_word = [column for column in candidates if not _holds_dates(rows, column + 1)]
    return max(before_a_word or candidates, default=None)


def _holds_dates(rows: Rows, column: int) -> bool:
    return all(_DATE.fullmatch(cell) for cell in _cells(rows, column))


def _comments_column(rows: Rows, grade_column: int) -> int | None:
    """The one after Last modified (grade), which is the last column of dates."""
    width = len(rows[0])
    dates = [column for column in range(grade_column + 4, width) if _holds_dates(rows, column)]
    if not dates or dates[-1] == width - 1:
        return None
    return dates[-1] + 1
