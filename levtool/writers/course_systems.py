"""The instructor's own Canvas gradebook or Moodle worksheet, filled in.

A score that is not final stays as it was.
"""

import re
from collections.abc import Sequence
from html import escape

from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook
from levtool.units.numbers import exact
from levtool.writers.delimited import csv_bytes

_CANVAS_NUMBER = re.compile(r" \(\d+\)$")  # after an assignment's name, as in "Homework 2 (4711)"
_TIME_OF_DAY = re.compile(r"\d:\d\d")


def canvas_csv(book: Gradebook) -> bytes:
    """The columns that identify the students, and that with the problem's title, new if need be."""
    assert book.roster is not None
    rows = book.roster.rows
    titles = rows[0]
    id_columns = titles.index("Section") + 1
    title = book.title or "levtool"
    most = book.students[0].max_score
    column = _canvas_column(titles, title, id_columns)
    if column is not None:
        title = titles[column]
        most = _points_possible(rows, column) or most
    filled = [
        [*titles[:id_columns], title],
        ["    Points Possible", *[""] * (id_columns - 1), exact(most)],
    ]
    for member in book.roster.members:
        row = rows[member.row]
        grade = _grade(book, member.row, most)
        if not grade and column is not None:
            grade = row[column]
        filled.append([*row[:id_columns], grade])
    return csv_bytes(filled, marked=False)


def _canvas_column(titles: Sequence[str], title: str, first: int) -> int | None:
    for column in range(first, len(titles)):
        if _CANVAS_NUMBER.sub("", titles[column]).lower() == title.lower():
            return column
    return None


def _points_possible(rows: Sequence[Sequence[str]], column: int) -> float | None:
    """What Canvas has the assignment out of, from one of the rows under the titles."""
    for row in rows[1:4]:
        if "Points Possible" in row[0] and re.fullmatch(r"[\d.,]+", row[column]):
            return float(row[column].replace(",", "."))
    return None


def moodle_csv(book: Gradebook) -> bytes:
    assert book.roster is not None
    rows = [list(row) for row in book.roster.rows]
    grade_column = book.roster.grade_column
    if grade_column is None:
        raise LevtoolError("the Moodle worksheet has no Grade and Maximum grade columns.")
    comments_column = _moodle_comments_column(rows, grade_column)
    for index, marking in book.handed_in.items():
        row = rows[index]
        most = row[grade_column + 1]
        grade = _grade(book, index, float(most.replace(",", ".")))
        if "," in most:
            grade = grade.replace(".", ",")
        if grade:
            row[grade_column] = grade
        if comments_column is not None:
            text = " ".join(f"{answer.name}: {answer.feedback}" for answer in marking.answers)
            row[comments_column] = escape(text, quote=False)  # Moodle shows comments as HTML
    return csv_bytes(rows, marked=False)


def _moodle_comments_column(rows: Sequence[Sequence[str]], grade_column: int) -> int | None:
    """The last column, if the assignment takes comments. Otherwise the last holds a date, or "-"."""
    last = len(rows[0]) - 1
    holds_dates = all(row[last] == "-" or _TIME_OF_DAY.search(row[last]) for row in rows[1:])
    if last <= grade_column + 4 or holds_dates:
        return None
    return last


def _grade(book: Gradebook, row: int, most: float) -> str:
    """The score of the student in this row of the roster, out of `most`; nothing if it is not final."""
    marking = book.handed_in.get(row)
    if marking is None or marking.pending or not marking.max_score:
        return ""
    return exact(round(marking.score / marking.max_score * most, 2))


COURSE_SYSTEMS = {"canvas": canvas_csv, "moodle": moodle_csv}
