"""From a path, an open file or data in memory to a file's bytes or its sheets."""

import os
import posixpath
from collections.abc import Mapping
from io import BytesIO, StringIO
from pathlib import Path
from typing import TypeGuard

from levtool.api.arguments import Files, PathOrFile, Source
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.readers.cells.files import File, from_stream, load
from levtool.readers.cells.frames import frame_grid
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.headers import header_words


def is_file(source: object) -> TypeGuard[PathOrFile]:
    """Whether it is a path or an open file, rather than data."""
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


def open_file(source: PathOrFile, files: Files | None) -> File:
    """A path is looked up in `files` if there are any, and else on disk."""
    if not isinstance(source, str | os.PathLike):
        return from_stream(source)
    if isinstance(source, str) and "\n" in source.strip() and files is None and not os.path.exists(source):
        raise LevtoolError(
            "text of several lines is no file's name. If it is the file's content, pass io.StringIO(text)."
        )
    if files is None:
        return load(source)
    return _supplied([_tidied(source)], files)


def open_beside(problem_file: File, name: str, files: Files | None) -> File:
    """The file that a problem file names, by a path from its own folder."""
    name = name.replace("\\", "/")
    if files is None:
        folder = Path(problem_file.name).parent if problem_file.path else Path()
        return load(folder / name)
    from_its_folder = posixpath.join(posixpath.dirname(_tidied(problem_file.name)), name)
    return _supplied([_tidied(from_its_folder), _tidied(name)], files)


def load_grids(
    source: Source, files: Files | None, records: bool = False
) -> tuple[list[Grid], tuple[str, ...]]:
    """The sheets of a file or a DataFrame, and the path that they came from."""
    if isinstance(source, RateTable):
        raise LevtoolError("this takes raw rows, in a file or a DataFrame, and not a rate table.")
    if is_file(source):
        file = open_file(source, files)
        return file.grids(header_words, records), file.inputs
    return [frame_grid(source)], ()


def _supplied(names: list[str], files: Files) -> File:
    """The first of these names that is among the caller's files."""
    if not isinstance(files, Mapping):
        raise TypeError("files must map each name to its content, or be {} to forbid every file")
    contents = {_tidied(name): content for name, content in files.items()}
    if not any("/" in name for name in contents):
        # Uploads lose their folders, so "rates.csv" stands for "../data/rates.csv".
        names = [posixpath.basename(name) for name in names]
    for name in names:
        if name in contents:
            content = contents[name]
            if isinstance(content, str):
                return from_stream(StringIO(content), name)
            if isinstance(content, bytes | bytearray | memoryview):
                return from_stream(BytesIO(content), name)
            if not callable(getattr(content, "read", None)):
                raise TypeError(
                    f'files["{name}"] is a {type(content).__name__}, but must be the content of the file: '
                    "bytes, str or an open file"
                )
            return from_stream(content, name)
    raise LevtoolError(
        f"{names[-1]} is not among the `files` that were supplied ({', '.join(contents) or 'none'}), "
        "and no other may be opened. Supply it too."
    )


def _tidied(name: str | os.PathLike[str]) -> str:
    """One spelling for each name: "data/rates.csv" for "./data/old/../rates.csv", with either slash."""
    return posixpath.normpath(os.fspath(name).replace("\\", "/"))
