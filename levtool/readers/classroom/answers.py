"""One student's file of answers: an answer sheet, a small table, or lines like `V1 = 120 L`."""

from collections.abc import Sequence

from levtool.errors import LevtoolError
from levtool.formats import answer_sheet, require_known_format
from levtool.homework.marking import Entry
from levtool.homework.students import Submission
from levtool.readers.cells.files import File
from levtool.readers.cells.grid import NUMERIC, Grid
from levtool.readers.classroom.answer_cells import add_entry
from levtool.readers.classroom.answer_lines import answers_in_lines
from levtool.readers.classroom.answer_table import answers_in_cells
from levtool.readers.classroom.arithmetic import calculated
from levtool.readers.tables.headers import header_words


def one_submission(file: File, student: str) -> Submission:
    """What is in a file, under the id `student`."""
    if file.is_text:
        entries, stray = answers_in_lines(file.text())
        if entries:
            return Submission(student, file.name, entries, stray=stray)
    grids = file.grids(header_words, records=True, until=answer_sheet.VERSION)
    answer_sheets = [grid for grid in grids if grid.find(answer_sheet.VERSION)]
    if answer_sheets:
        submission = _from_sheets(answer_sheets[:1], grids, student, file.name)
    else:
        submission = _from_sheets(grids, grids, student, file.name)
        # Numbers that found no name are in a layout that was not understood, and must not pass for blanks.
        all_blank = not any(entry.text for entry in submission.entries.values())
        if all_blank and any(_has_numbers(grid) for grid in grids):
            raise _no_answers(file.name)
    if not submission.entries:
        raise _no_answers(file.name)
    return submission


def _from_sheets(sheets: Sequence[Grid], book: Sequence[Grid], student: str, file_name: str) -> Submission:
    """The answers in `sheets`, whose formulas may refer to any sheet of the `book`."""
    entries: dict[str, Entry] = {}
    sheet_id = None
    variant = None
    for sheet in sheets:
        grid = calculated(sheet, book)
        if grid.find(answer_sheet.VERSION):
            require_known_format(_beside(grid, answer_sheet.VERSION), file_name)
        if grid.find(answer_sheet.STUDENT):
            sheet_id = _beside(grid, answer_sheet.STUDENT) or None
        if grid.find(answer_sheet.VARIANT):
            variant = _beside(grid, answer_sheet.VARIANT)
        for key, entry in answers_in_cells(grid):
            add_entry(entries, key, entry)
    return Submission(student, file_name, entries, sheet_id=sheet_id, variant=variant)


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
