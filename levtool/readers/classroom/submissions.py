"""A class's submissions: one class sheet, or a folder or zip of files.

Nothing in them is run or unpacked to disk.
"""

import os
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile, ZipInfo

from levtool.errors import LevtoolError
from levtool.formats import answer_sheet
from levtool.homework.students import Submission
from levtool.limits import require_time_left
from levtool.readers.cells.files import MAX_BYTES, File, is_workbook, load
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.answers import one_submission
from levtool.readers.classroom.class_sheet import class_sheet, is_class_sheet, other_headers
from levtool.readers.classroom.file_names import is_clutter, named_submissions, natural_order
from levtool.readers.tables.headers import header_words

_FEW_FILES = 5  # among more, only a CSV file is tried as a class sheet, to save reading each workbook twice

Progress = Callable[[list[Any], str], Iterable[Any]]  # goes through a list, with a label for a progress bar
FileReader = Callable[[], File]  # so that only one student's file is in memory at a time


@dataclass(frozen=True)
class HandedIn:
    submissions: list[Submission]
    inputs: tuple[str, ...]  # the files that they came from
    notes: Sequence[str] = ()
    headers: Sequence[str] = ()  # of a class sheet's columns that hold no answer


def rows_in(grids: Sequence[Grid], id_column: str | None, inputs: tuple[str, ...] = ()) -> HandedIn:
    submissions, notes = class_sheet(grids, id_column)
    return HandedIn(submissions, inputs, notes, other_headers(grids))


def submissions_in(
    source: str | os.PathLike[str] | File, id_column: str | None, progress: Progress
) -> HandedIn:
    """The submissions in a folder, a zip file, a class sheet or a single answer sheet."""
    if not isinstance(source, File) and Path(source).is_dir():
        return _from_folder(Path(source), id_column, progress)
    file = load(source)
    if file.is_zip:
        archive = file.archive()
        if not is_workbook(archive):
            return _from_files(_members(archive), id_column, progress, file.inputs)
    grids = file.grids(header_words, records=True)
    if any(grid.find(answer_sheet.VERSION) for grid in grids):
        return HandedIn([one_submission(file, Path(file.name).stem)], file.inputs)
    return rows_in(grids, id_column, file.inputs)


def id_headers_in(file: File) -> list[str]:
    """The headers that `id_column` may name, if the file is a class sheet or a zip of little else."""
    readers: list[FileReader] = [lambda: file]
    if file.is_zip and not is_workbook(file.archive()):
        readers = list(_members(file.archive()).values())
    if len(readers) > _FEW_FILES:
        return []
    headers = []
    for read in readers:
        with suppress(LevtoolError):  # it is no class sheet
            headers += other_headers(read().grids(header_words, records=True))
    return list(dict.fromkeys(headers))


def _from_folder(folder: Path, id_column: str | None, progress: Progress) -> HandedIn:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    readers = {path.relative_to(folder).as_posix(): partial(load, path) for path in paths}
    inputs = tuple(os.path.abspath(path) for path in paths)
    return _from_files(readers, id_column, progress, inputs)


def _members(archive: ZipFile) -> dict[str, FileReader]:
    readers: dict[str, FileReader] = {}
    checksums: dict[str, int] = {}
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        name = member.filename.replace("\\", "/")
        if member.is_dir() or is_clutter(name):
            continue
        if checksums.setdefault(name, member.CRC) != member.CRC:
            raise LevtoolError(
                f"two different submissions are both called {name}, so the name does not tell whose each is. "
                "Rename them, or put each in a folder that is named for its student."
            )
        readers[name] = partial(_member, archive, member)
    return readers


def _member(archive: ZipFile, member: ZipInfo) -> File:
    if member.file_size > MAX_BYTES:
        raise LevtoolError(f"{member.filename} is larger than 50 MB, which is the limit.")
    try:
        return File(member.filename, archive.read(member))
    except (RuntimeError, BadZipFile, zlib.error, EOFError, OSError):
        raise LevtoolError(f"{member.filename} is damaged, or protected by a password.") from None


def _from_files(
    readers: Mapping[str, FileReader], id_column: str | None, progress: Progress, inputs: tuple[str, ...]
) -> HandedIn:
    names = sorted((name for name in readers if not is_clutter(name)), key=natural_order)
    submissions: list[Submission] = []
    notes: list[str] = []
    headers: list[str] = []
    for named in progress(named_submissions(names), "Reading"):
        require_time_left()
        read = readers[named.source]
        grids = _class_sheet_grids(named, read, len(names))
        rows: list[Submission] = []
        if grids:
            rows, notes_on_columns = _rows_among_files(grids, id_column, alone=len(names) == 1)
            notes += notes_on_columns
        if rows:
            submissions += [
                replace(row, source=f"{named.source}, {row.source}", class_sheet=named.source) for row in rows
            ]
            headers += other_headers(grids)
        else:
            submissions.append(_with_content(named, read))
    return HandedIn(submissions, inputs, notes, headers)


def _class_sheet_grids(named: Submission, read: FileReader, file_count: int) -> list[Grid]:
    """The file's sheets, if they are laid out as a class sheet. What a student uploaded never is one."""
    if named.account or named.name_withheld or named.folder_name is not None:
        return []
    if file_count > _FEW_FILES and not named.source.lower().endswith(".csv"):
        return []
    try:
        grids = read().grids(header_words, records=True)
    except LevtoolError:
        return []  # the fault is listed when it is read as one student's
    if any(grid.find(answer_sheet.VERSION) for grid in grids) or not is_class_sheet(grids):
        return []
    return grids


def _rows_among_files(
    grids: Sequence[Grid], id_column: str | None, alone: bool
) -> tuple[list[Submission], list[str]]:
    """Beside other files, a sheet with a single student is that file's owner's own table."""
    try:
        rows, notes = class_sheet(grids, id_column)
    except LevtoolError:
        if alone:
            raise
        return [], []
    if alone or len({row.id for row in rows if not row.anonymous}) > 1:
        return rows, notes
    return [], []


def _with_content(named: Submission, read: FileReader) -> Submission:
    try:
        content = one_submission(replace(read(), name=named.source), named.id)
    except LevtoolError as error:
        return replace(named, fault=str(error))
    return replace(
        named,
        entries=content.entries,
        fault=content.fault,
        stray=content.stray,
        sheet_id=content.sheet_id,
        variant=content.variant,
        digest=content.digest,
        is_from_release_1=content.is_from_release_1,
    )
