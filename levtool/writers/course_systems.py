"""The instructor's own Canvas gradebook or Moodle worksheet, filled in.

A score that is not final stays as it was.
"""

import re
from html import escape

from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook
from levtool.units.numbers import exact
from levtool.writers.delimited import csv_bytes


def canvas_csv(book: Gradebook) -> bytes:
    """The columns that identify the students, and that with the problem's title, new if need be."""
    assert book.roster is not None
    rows = book.roster.rows
    titles = list(rows[0])
    kept = titles.index("Section") + 1
    title = book.title or "levtool"
    column = next(
        (
            k
            for k, name in enumerate(titles)
            if k >= kept and re.sub(r" \(\d+\)$", "", name).lower() == title.lower()
        ),
        None,
    )
    possible = next((row for row in rows[1:4] if "Points Possible" in row[0]), None)
    most = book.students[0].max_score
    if column is not None and possible and re.fullmatch(r"[\d.,]+", possible[column]):
        most = float(possible[column].replace(",", ".")) or most
    filled = [
        [*titles[:kept], title if column is None else titles[column]],
        ["    Points Possible", *[""] * (kept - 1), exact(most)],
    ]
    for member in book.roster.members:
        row = rows[member.row]
        filled.append(
            [*row[:kept], _grade(book, member.row, most) or ("" if column is None else row[column])]
        )
    return csv_bytes(filled, marked=False)


def moodle_csv(book: Gradebook) -> bytes:
    assert book.roster is not None
    rows, grade = [list(row) for row in book.roster.rows], book.roster.grade_column
    if grade is None:
        raise LevtoolError("the Moodle worksheet has no Grade and Maximum grade columns.")
    # The comments are the last column, if the assignment has them: the one before is a date, or "-".
    last = len(rows[0]) - 1
    has_comments = last > grade + 4 and not all(
        row[last] == "-" or re.search(r"\d:\d\d", row[last]) for row in rows[1:]
    )
    for index, marking in book.handed_in.items():
        most = rows[index][grade + 1]
        score = _grade(book, index, float(most.replace(",", ".")))
        rows[index][grade] = (score.replace(".", ",") if "," in most else score) or rows[index][grade]
        if has_comments:
            text = " ".join(f"{answer.name}: {answer.feedback}" for answer in marking.answers)
            rows[index][last] = escape(text, quote=False)  # Moodle shows comments as HTML
    return csv_bytes(rows, marked=False)


def _grade(book: Gradebook, row: int, most: float) -> str:
    marking = book.handed_in.get(row)
    if marking is None or marking.pending or not marking.max_score:
        return ""
    return exact(round(marking.score / marking.max_score * most, 2))


COURSE_SYSTEMS = {"canvas": canvas_csv, "moodle": moodle_csv}
