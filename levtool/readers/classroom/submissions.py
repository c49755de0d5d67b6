"""A class's submissions: one class sheet, or a folder or zip of files.

Nothing in them is run or unpacked to disk.
"""

import os
import re
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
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

_CANVAS = re.compile(r"[^_]*_(LATE_)?(\d+)_(?:\d+_.+|text\.html|link\.html)")
_MOODLE = re.compile(r".*_(\d+)_assignsubmission_\w*?(?:_.*)?")
_CLUTTER = re.compile(r"(?:^|/)(?:\.|~\$|__MACOSX|Thumbs\.db|desktop\.ini)")
Progress = Callable[[list[Any], str], Iterable[Any]]


@dataclass(frozen=True)
class HandedIn:
    submissions: list[Submission]
    inputs: tuple[str, ...]  # the files that they came from
    notes: Sequence[str] = ()
    in_rows: bool = False  # of a class sheet


def rows_in(grids: Sequence[Grid], id_column: str | None, inputs: tuple[str, ...] = ()) -> HandedIn:
    submissions, notes = class_sheet(grids, id_column)
    return HandedIn(submissions, inputs, notes, in_rows=True)


def submissions_in(source: str | os.PathLike[str], id_column: str | None, progress: Progress) -> HandedIn:
    if Path(source).is_dir():
        paths = sorted(path for path in Path(source).rglob("*") if path.is_file())
        files = {path.relative_to(source).as_posix(): partial(load, path) for path in paths}
        return HandedIn(_from_files(files, progress), tuple(map(os.path.abspath, paths)))
    file = load(source)
    if file.is_zip and not {"[Content_Types].xml", "mimetype"} & set((archive := file.archive()).namelist()):
        members = sorted(
            (each for each in archive.infolist() if not each.is_dir()), key=lambda each: each.filename
        )
        files = {each.filename.replace("\\", "/"): partial(_member, archive, each) for each in members}
        return HandedIn(_from_files(files, progress), file.inputs)
    grids = file.grids(header_words, records=True)
    if any(grid.find(answer_sheet.VERSION) for grid in grids):
        return HandedIn([one_submission(file, Path(file.name).stem)], file.inputs)
    return rows_in(grids, id_column, file.inputs)


def _member(archive: ZipFile, member: ZipInfo) -> File:
    if member.file_size > MAX_BYTES:
        raise LevtoolError(f"{member.filename} is larger than 50 MB, which is the limit.")
    try:
        return File(member.filename, archive.read(member))
    except (RuntimeError, BadZipFile, zlib.error, EOFError, OSError):
        raise LevtoolError(f"{member.filename} is damaged, or protected by a password.") from None


def _from_files(files: dict[str, Any], progress: Progress) -> list[Submission]:
    names = [name for name in files if not _CLUTTER.search(name)]
    levels = zip(*(PurePosixPath(name).parts[:-1] for name in names), strict=False)
    # The folders that hold them all name no student.
    depth = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
    return [_submission(name, depth, files[name]) for name in progress(names, "Reading")]


def _submission(name: str, depth: int, read: Callable[[], File]) -> Submission:
    """The file's student is named by a course system's pattern, by its own folder, or by the file's name."""
    path = PurePosixPath(name)
    canvas = _CANVAS.fullmatch(path.name)
    moodle = next(filter(None, map(_MOODLE.fullmatch, path.parts)), None)
    account = moodle[1] if moodle else canvas[2] if canvas else None
    student = account or (path.parts[depth] if len(path.parts) > depth + 1 else path.stem)
    try:
        submission = one_submission(replace(read(), name=name), student)
    except LevtoolError as error:
        submission = Submission(student, name, fault=str(error))
    return replace(submission, account=account, late=bool(canvas and canvas[1]))
