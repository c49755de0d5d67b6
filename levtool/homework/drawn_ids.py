"""Whether the roster has the ids that the students' numbers were drawn from.

An answer sheet holds its id. Any other submission is marked for the id that the roster gives its student. A
course system's export has several ids for each, and if the handouts were made from another of them, or from
another list, right answers would be marked against numbers that the student never saw.
"""

from collections.abc import Sequence
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.homework.homework import Homework
from levtool.homework.marking import Marking, mark
from levtool.homework.roster import Roster
from levtool.homework.students import Student
from levtool.homework.variants import same_id
from levtool.limits import require_time_left

_STUDENTS_TRIED = 12
_COLUMNS_TRIED = 8  # ids come first in a roster; a gradebook's scores follow them
_FEWEST_TO_JUDGE = 5  # students; fewer may well be mostly wrong


def doubt_about_ids(homework: Homework, students: Sequence[Student], roster: Roster | None) -> str | None:
    """A warning, with its remedy, if the numbers seem to come from other ids than the roster's."""
    by_roster_id = [student for student in students if _goes_by_the_rosters_id(student)]
    if not homework.vary or roster is None or not by_roster_id:
        return None
    return _doubt_from_sheets(students, roster) or _doubt_from_answers(homework, by_roster_id, roster)


def held_back(student: Student) -> Student:
    """With no mark, unless an answer sheet says which numbers are theirs."""
    if not _goes_by_the_rosters_id(student):
        return student
    fault = "Their numbers may have been drawn for another id."
    return replace(student, submission=replace(student.submission, fault=fault))


def few_right_notes(markings: Sequence[Marking]) -> list[str]:
    """The only sign that is left when no submission and no column of the roster has the handouts' ids."""
    answered = [marking for marking in markings if _count_given(marking)]
    given, right = sum(map(_count_given, answered)), sum(map(_count_right, answered))
    if len(answered) < _FEWEST_TO_JUDGE or right > given / 3:
        return []
    return [
        f"Warning: only {right} of {given} answers are right. Each student's numbers follow from their id "
        "and from [vary], so check that both are as they were when the handouts were made."
    ]


def _goes_by_the_rosters_id(student: Student) -> bool:
    return student.member is not None and not student.submission.sheet_id and not student.submission.fault


def _doubt_from_sheets(students: Sequence[Student], roster: Roster) -> str | None:
    """Most of the class's answer sheets hold other ids than the roster's."""
    sheets = [each for each in students if each.member and each.submission.sheet_id]
    other_ids = {}  # by the roster's row
    for student in sheets:
        if student.member and same_id(student.submission.id) != same_id(student.member.id):
            other_ids[student.member.row] = same_id(student.submission.id)
    if len(other_ids) <= len(sheets) / 2:
        return None
    finding = "Warning: the class's answer sheets were made for other ids than the roster's"
    for header, cells in _id_columns(roster).items():
        if all(same_id(cells[row]) == sheet_id for row, sheet_id in other_ids.items()):
            return f'{finding}. Grade again with `id_column="{header}"`.'
    return f"{finding}. Add those ids to the roster, and name their column with `id_column`."


def _doubt_from_answers(homework: Homework, students: Sequence[Student], roster: Roster) -> str | None:
    """Most answers are right for the ids of another column, and fewer for those in use."""
    tried = [student for student in students if student.submission.answered][:_STUDENTS_TRIED]
    rows = [student.member.row for student in tried if student.member]
    own_ids = [student.submission.id for student in tried]
    given = sum(student.submission.answered for student in tried)
    most_right, best = _right_with(homework, tried, own_ids), None
    if most_right == given:
        return None
    for header, cells in _id_columns(roster).items():
        ids = [cells[row] for row in rows]
        if ids == own_ids:
            continue
        right = _right_with(homework, tried, ids)
        if right > most_right and right >= given / 2:
            most_right, best = right, header
    if best is None:
        return None
    return (
        f'Warning: the class\'s answers fit the numbers of the ids under "{best}" in the roster. '
        f'If the handouts were made from those, grade again with `id_column="{best}"`.'
    )


def _id_columns(roster: Roster) -> dict[str, list[str]]:
    """The cells of each column in which the students differ, by its header."""
    if not roster.rows or roster.members[0].row == 0:
        return {}  # a bare list, which has no headers
    columns = {}
    for column, header in enumerate(roster.rows[0][:_COLUMNS_TRIED]):
        cells = [row[column].strip() for row in roster.rows]
        ids = [cells[member.row] for member in roster.members if cells[member.row]]
        if header and ids and len(set(ids)) == len(ids):
            columns[header] = cells
    return columns


def _right_with(homework: Homework, students: Sequence[Student], ids: Sequence[str]) -> int:
    """How many of the students' answers are right, if their numbers are those of these ids."""
    right = 0
    for student, each_id in zip(students, ids, strict=True):
        require_time_left()
        try:
            key = homework.key(each_id)
        except LevtoolError:
            continue  # a variant that cannot be solved was never handed out
        right += _count_right(mark(key, student.submission.entries_for(key), hints=True))
    return right


def _count_right(marking: Marking) -> int:
    return sum(answer.verdict in ("correct", "other_method") for answer in marking.answers)


def _count_given(marking: Marking) -> int:
    return sum(bool(answer.text) for answer in marking.answers)
