"""A class's submissions: one class sheet, or a folder or zip of files.

Nothing in them is run or unpacked to disk.
"""

import os
import re
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile, ZipInfo

from levtool.errors import LevtoolError
from levtool.formats import answer_sheet
from levtool.homework.students import Submission
from levtool.readers.cells.files import MAX_BYTES, File, load
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.answers import one_submission
from levtool.readers.classroom.class_sheet import class_sheet
from levtool.readers.tables.headers import header_words

# Canvas: name_LATE_1001_55_answers.xlsx, where 1001 is the student's account and 55 the file's number.
_CANVAS = re.compile(r"[^_]*_(?P<late>LATE_)?(?P<account>\d+)_(?:\d+_.+|text\.html|link\.html)")
# Moodle: Name_12_assignsubmission_file_, as a folder or at the start of a file's name.
_MOODLE = re.compile(r".*_(?P<account>\d+)_assignsubmission_\w*?(?:_.*)?")
# Hidden files, Excel's lock files, and what macOS and Windows leave in folders.
_CLUTTER = re.compile(r"(?:^|/)(?:\.|~\$|__MACOSX|Thumbs\.db|desktop\.ini)")
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}  # an .xlsx and an .ods are zip files too

Progress = Callable[[list[Any], str], Iterable[Any]]  # goes through a list, with a label for a progress bar
FileReader = Callable[[], File]  # so that only one student's file is in memory at a time


@dataclass(frozen=True)
class HandedIn:
    submissions: list[Submission]
    inputs: tuple[str, ...]  # the files that they came from
    notes: Sequence[str] = ()
    in_rows: bool = False  # of a class sheet


def rows_in(grids: Sequence[Grid], id_column: str | None, inputs: tuple[str, ...] = ()) -> HandedIn:
    submissions, notes = class_sheet(grids, id_column)
    return HandedIn(submissions, inputs, notes, in_rows=True)


def submissions_in(
    source: str | os.PathLike[str] | File, id_column: str | None, progress: Progress
) -> HandedIn:
    """The submissions in a folder, a zip file, a class sheet or a single answer sheet."""
    if not isinstance(source, File) and Path(source).is_dir():
        return _from_folder(Path(source), progress)
    file = load(source)
    if file.is_zip:
        archive = file.archive()
        if _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
            return HandedIn(_from_zip(archive, progress), file.inputs)
    grids = file.grids(header_words, records=True)
    if any(grid.find(answer_sheet.VERSION) for grid in grids):
        return HandedIn([one_submission(file, Path(file.name).stem)], file.inputs)
    return rows_in(grids, id_column, file.inputs)


def _from_folder(folder: Path, progress: Progress) -> HandedIn:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    readers = {path.relative_to(folder).as_posix(): partial(load, path) for path in paths}
    inputs = tuple(os.path.abspath(path) for path in paths)
    return HandedIn(_from_files(readers, progress), inputs)


def _from_zip(archive: ZipFile, progress: Progress) -> list[Submission]:
    readers = {}
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        if not member.is_dir():
            readers[member.filename.replace("\\", "/")] = partial(_member, archive, member)
    return _from_files(readers, progress)


def _member(archive: ZipFile, member: ZipInfo) -> File:
    if member.file_size > MAX_BYTES:
        raise LevtoolError(f"{member.filename} is larger than 50 MB, which is the limit.")
    try:
        return File(member.filename, archive.read(member))
    except (RuntimeError, BadZipFile, zlib.error, EOFError, OSError):
        raise LevtoolError(f"{member.filename} is damaged, or protected by a password.") from None


def _from_files(readers: Mapping[str, FileReader], progress: Progress) -> list[Submission]:
    names = [name for name in readers if not _CLUTTER.search(name)]
    shared_folders = _count_shared_folders(names)
    return [_submission(name, shared_folders, readers[name]) for name in progress(names, "Reading")]


def _count_shared_folders(names: Sequence[str]) -> int:
    """How many folders, from the top down, hold all of the files. Those name no student."""
    folders = [PurePosixPath(name).parent.parts for name in names]
    count = 0
    for at_one_depth in zip(*folders, strict=False):
        if len(set(at_one_depth)) > 1:
            break
        count += 1
    return count


def _submission(name: str, shared_folders: int, read: FileReader) -> Submission:
    """The file's student is named by a course system's pattern, by its own folder, or by the file's name."""
    path = PurePosixPath(name)
    account = _account(path)
    own_folders = path.parent.parts[shared_folders:]
    if account:
        student = account
    elif own_folders:
        student = own_folders[0]
    else:
        student = path.stem
    try:
        submission = one_submission(replace(read(), name=name), student)
    except LevtoolError as error:
        submission = Submission(student, name, fault=str(error))
    return replace(submission, account=account, late=_is_late(path))


def _account(path: PurePosixPath) -> str | None:
    """The student's number in Moodle or Canvas, if one of them named the file."""
    for part in path.parts:
        moodle = _MOODLE.fullmatch(part)
        if moodle:
            return moodle["account"]
    canvas = _CANVAS.fullmatch(path.name)
    return canvas["account"] if canvas else None


def _is_late(path: PurePosixPath) -> bool:
    canvas = _CANVAS.fullmatch(path.name)
    return canvas is not None and canvas["late"] is not None
