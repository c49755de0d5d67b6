"""One student's file of answers: an answer sheet, a small table, or lines like `V1 = 120 L`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.formats import answer_sheet, require_known_format
from levtool.homework.answers import Entry
from levtool.homework.students import Submission
from levtool.readers.cells.files import File
from levtool.readers.cells.grid import NUMERIC, Grid
from levtool.readers.classroom.answer_cells import add_entry
from levtool.readers.classroom.answer_lines import A_PICTURE, answers_in_lines
from levtool.readers.classroom.answer_names import is_loose
from levtool.readers.classroom.answer_table import answers_in_cells, stray_in_cells
from levtool.readers.classroom.arithmetic import calculated
from levtool.readers.classroom.online_text import is_html
from levtool.readers.tables.headers import header_words

_SAVED_SHEET = re.compile(rf'(?m)^"?{answer_sheet.VERSION}"?[,;\t]')  # an answer sheet as a CSV file


def one_submission(file: File, student: str) -> Submission:
    """What is in a file, under the id `student`."""
    if not file.is_text:
        return _with_blanks_in_doubt(_from_cells(file, student))
    text = file.text()
    if _SAVED_SHEET.search(text):  # its own lines, such as "X1 = 0.26", are no answers
        return _with_blanks_in_doubt(_from_cells(file, student))
    entries, stray = answers_in_lines(text)
    typed = _with_blanks_in_doubt(Submission(student, file.name, entries, stray=stray))
    if any(not is_loose(key) for key in entries):
        return typed
    if not is_html(text):
        try:
            return _with_blanks_in_doubt(_from_cells(file, student, or_lines=bool(entries)))
        except LevtoolError:
            if not entries:
                raise
    if entries:
        return typed
    if stray == A_PICTURE:
        raise LevtoolError(f"{file.name} holds a picture, and no answers that are typed.")
    raise _no_answers(file.name)


def _from_cells(file: File, student: str, or_lines: bool = False) -> Submission:
    """The answers in a table. With `or_lines`, the file also reads as lines, so a doubtful table fails."""
    grids = file.grids(header_words, records=True, until=answer_sheet.VERSION)
    answer_sheets = [grid for grid in grids if grid.find(answer_sheet.VERSION)]
    if answer_sheets:
        submission = _from_sheets(answer_sheets[:1], grids, student, file.name)
        if _is_blank(submission):
            submission = _with_other_sheets(submission, file)
    else:
        submission = _from_sheets(grids, grids, student, file.name)
        strays = (stray_in_cells(grid) for grid in grids)
        submission = replace(submission, stray=next(filter(None, strays), None))
        # Numbers that found no name are in a layout that was not understood, and must not pass for blanks.
        if _is_blank(submission) and any(_has_numbers(grid) for grid in grids):
            raise _no_answers(file.name)
    if not submission.entries:
        raise _no_answers(file.name)
    if or_lines and (_is_blank(submission) or not _has_columns(grids[0])):
        raise _no_answers(file.name)
    if _has_pictures(file):
        return replace(submission, stray=submission.stray or A_PICTURE)
    return submission


def _with_other_sheets(submission: Submission, file: File) -> Submission:
    """An answer sheet that was left empty, with the answers on any sheets that the student added to it."""
    grids = file.grids(header_words, records=True)
    others = [grid for grid in grids if not grid.find(answer_sheet.VERSION)]
    entries = dict(submission.entries)
    for key, entry in _from_sheets(others, grids, submission.id, file.name).entries.items():
        if entry.text and not is_loose(key):
            entries[key] = entry
    if entries == submission.entries:
        return submission
    return replace(submission, entries={key: entry for key, entry in entries.items() if entry.text})


def _with_blanks_in_doubt(submission: Submission) -> Submission:
    """With something in the file that may be an answer, a name without a value is not known to be blank."""
    if not submission.stray:
        return submission
    unread = Entry(fault=f"nothing follows its name, but {submission.stray} may be it.")
    entries = {
        key: entry if entry.text or entry.fault else unread for key, entry in submission.entries.items()
    }
    return replace(submission, entries=entries)


def _is_blank(submission: Submission) -> bool:
    return not any(entry.text for entry in submission.entries.values())


def _has_columns(grid: Grid) -> bool:
    return grid.delimiter in (",", ";", "\t") and any(len(shape) > 1 for shape in grid.shapes)


def _has_pictures(file: File) -> bool:
    return file.is_zip and any(
        name.startswith(("xl/media/", "Pictures/")) for name in file.archive().namelist()
    )


def _from_sheets(sheets: Sequence[Grid], book: Sequence[Grid], student: str, file_name: str) -> Submission:
    """The answers in `sheets`, whose formulas may refer to any sheet of the `book`."""
    entries: dict[str, Entry] = {}
    sheet_id = None
    variant = None
    digest = None
    for sheet in sheets:
        grid = calculated(sheet, book)
        if grid.find(answer_sheet.VERSION):
            require_known_format(_beside(grid, answer_sheet.VERSION), file_name)
        if grid.find(answer_sheet.STUDENT):
            sheet_id = _beside(grid, answer_sheet.STUDENT) or None
        if grid.find(answer_sheet.VARIANT):
            variant = _beside(grid, answer_sheet.VARIANT)
        if grid.find(answer_sheet.DIGEST):
            digest = _beside(grid, answer_sheet.DIGEST) or None
        for key, entry in answers_in_cells(grid):
            add_entry(entries, key, entry)
    submission = Submission(student, file_name, entries, sheet_id=sheet_id, variant=variant, digest=digest)
    is_answer_sheet = any(sheet.find(answer_sheet.VERSION) for sheet in sheets)
    return replace(submission, is_from_release_1=is_answer_sheet and digest is None)


def _beside(grid: Grid, label: str) -> str | None:
    """The text in the cell to the right of a label."""
    place = grid.find(label)
    if place is None:
        return None
    row, column = place
    return grid.text(row, column + 1)


def _has_numbers(grid: Grid) -> bool:
    return any(NUMERIC in shape for shape in grid.shapes)


def _no_answers(file_name: str) -> LevtoolError:
    return LevtoolError(
        f"{file_name} holds no answers. Write them like V1 = 120 L, or as names beside values."
    )
