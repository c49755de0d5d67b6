"""The steps of grading: read the submissions, the roster and the overrides, and mark the class."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from levtool.api.arguments import Files, Rows
from levtool.api.opening import is_file, load_grids, open_file
from levtool.api.progress import no_progress_bar
from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook, gradebook_of
from levtool.homework.homework import Homework
from levtool.homework.overrides import Override
from levtool.homework.students import Roster
from levtool.readers.classroom.class_sheet import is_among
from levtool.readers.classroom.overrides import overrides_in
from levtool.readers.classroom.roster import listed_roster, roster_in, roster_of
from levtool.readers.classroom.submissions import HandedIn, Progress, rows_in, submissions_in
from levtool.units.numbers import counted


class Overrides(NamedTuple):
    """The `rows` that are filled in, and what a note calls their `origin`."""

    rows: Sequence[Override]
    origin: str
    inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class ClassToMark:
    """A class that has been read. It can be marked many times, with different overrides."""

    homework: Homework
    handed_in: HandedIn
    roster: Roster | None = None
    roster_inputs: tuple[str, ...] = ()

    def with_roster(self, roster: Any, id_column: str | None, files: Files | None) -> "ClassToMark":
        """`id_column` is about the class sheet if that has such a column, and else about the roster."""
        if is_among(id_column, self.handed_in.headers):
            id_column = None
        if roster is None and id_column:
            return self._with_no_use_for(id_column)
        if roster is None:
            return self
        listed, inputs = load_roster(roster, id_column, files)
        return replace(self, roster=listed, roster_inputs=inputs)

    def _with_no_use_for(self, id_column: str) -> "ClassToMark":
        handed_in = self.handed_in
        if handed_in.headers:
            headers = ", ".join(handed_in.headers)
            raise LevtoolError(f'`id_column`: the class sheet has no column "{id_column}". It has {headers}.')
        note = "`id_column` was not used: there is no class sheet and no `roster`."
        return replace(self, handed_in=replace(handed_in, notes=[*handed_in.notes, note]))

    def graded(
        self, overrides: Overrides | None, hints: bool, progress: Progress = no_progress_bar
    ) -> Gradebook:
        inputs = (*self.homework.inputs, *self.handed_in.inputs, *self.roster_inputs)
        notes = list(self.handed_in.notes)
        rows: Sequence[Override] = ()
        if overrides is not None:
            rows = overrides.rows
            inputs += overrides.inputs
            notes.append(f"Applied {counted(len(rows), 'override')} from {overrides.origin}.")
        submissions = self.handed_in.submissions
        book = gradebook_of(self.homework, submissions, self.roster, inputs, hints, progress, rows)
        return replace(book, notes=(*notes, *book.notes))


def load_overrides(overrides: Rows, files: Files | None) -> Overrides:
    grids, inputs = load_grids(overrides, files, records=True)
    return Overrides([row for row in overrides_in(grids) if row.is_filled_in], grids[0].name, inputs)


def load_submissions(
    submissions: Rows, id_column: str | None, progress: Progress, files: Files | None
) -> HandedIn:
    if not is_file(submissions):
        grids, _ = load_grids(submissions, files)
        return rows_in(grids, id_column)
    if isinstance(submissions, str | os.PathLike) and files is None:
        return submissions_in(submissions, id_column, progress)
    return submissions_in(open_file(submissions, files), id_column, progress)


def load_roster(roster: Any, id_column: str | None, files: Files | None) -> tuple[Roster, tuple[str, ...]]:
    """The class list, and the path that it came from."""
    is_dataframe = hasattr(roster, "columns")
    if not is_file(roster) and not is_dataframe:
        return listed_roster(roster), ()
    if is_file(roster):
        file = open_file(roster, files)
        return roster_in(file, id_column), file.inputs
    grids, inputs = load_grids(roster, files, records=True)
    first_in_use = next(grid for grid in grids if any(grid.shapes))
    return roster_of(first_in_use, id_column), inputs
