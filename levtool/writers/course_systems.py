"""The instructor's own Canvas gradebook or Moodle worksheet, filled in.

A score that is not final stays as it was.
"""

import csv
import re
from collections.abc import Sequence
from html import escape
from io import StringIO

from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook
from levtool.homework.marking import Marking
from levtool.homework.scheme import INSTRUCTOR
from levtool.units.numbers import exact, figures
from levtool.writers.delimited import csv_bytes

_CANVAS_NUMBER = re.compile(r" \(\d+\)$")  # after an assignment's name, as in "Homework 2 (4711)"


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
    markings = _markings_by_row(book)
    for member in book.roster.members:
        row = rows[member.row]
        grade = _grade(markings.get(member.row), most)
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
    """The worksheet with the final grades, and with feedback where it has no comment yet."""
    assert book.roster is not None
    rows = [list(row) for row in book.roster.rows]
    grade_column = book.roster.grade_column
    if grade_column is None:
        raise LevtoolError("the Moodle worksheet has no Grade and Maximum grade columns.")
    comments_column = book.roster.comments_column
    comments = {each.id: each.comment for each in book.students}
    markings = _markings_by_row(book)
    for member in book.roster.members:
        row = rows[member.row]
        marking = markings.get(member.row)
        most = row[grade_column + 1]
        grade = _grade(marking, float(most.replace(",", ".")))
        if "," in most:
            grade = grade.replace(".", ",")
        if grade:
            row[grade_column] = grade
        if comments_column is not None and not row[comments_column].strip():
            text = _feedback(marking, marking.comment if marking else comments.get(member.id, ""))
            if text:
                # Moodle shows comments as HTML, in which a new line is only a space.
                row[comments_column] = "<br>".join(escape(text, quote=False).splitlines())
    # Not csv_bytes: its apostrophe before "- see me" would be saved in Moodle as part of the comment.
    stream = StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue().encode("utf-8", errors="replace")


def _feedback(marking: Marking | None, comment: str) -> str:
    """What the instructor said, and a line on each answer once the score is final."""
    sentences = []
    if marking and marking.adjusted is not None:
        total = f"{figures(marking.adjusted)} of {figures(marking.max_score)}"
        sentences.append(f"Total set by the instructor: {total}.")
    if comment:
        sentences.append(f"From the instructor: {comment}")
    lines = [" ".join(sentences)] if sentences else []
    for answer in marking.answers if marking else ():
        if answer.verdict == INSTRUCTOR:
            score = f"{figures(answer.score)} of {figures(answer.max_score)}"
            lines.append(f"{answer.name} ({score}, set by the instructor): {answer.feedback}")
        elif marking and not marking.pending:
            lines.append(f"{answer.name}: {answer.feedback}")
    return "\n".join(lines)


def _markings_by_row(book: Gradebook) -> dict[int, Marking]:
    """Of those who handed in, and of those who did not but have marks from the instructor."""
    assert book.roster is not None
    markings = dict(book.handed_in)
    by_id = {each.id: each for each in book.students}
    for member in book.roster.members:
        marking = by_id.get(member.id)
        if marking and member.row not in markings and _has_instructors_marks(marking):
            markings[member.row] = marking
    return markings


def _has_instructors_marks(marking: Marking) -> bool:
    verdicts = {answer.verdict for answer in marking.answers}
    return marking.adjusted is not None or INSTRUCTOR in verdicts


def _grade(marking: Marking | None, most: float) -> str:
    """The score out of `most`; nothing if it is not final."""
    if marking is None or marking.pending or not marking.max_score:
        return ""
    return exact(round(marking.score / marking.max_score * most, 2))


COURSE_SYSTEMS = {"canvas": canvas_csv, "moodle": moodle_csv}
