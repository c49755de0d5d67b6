"""A file's bytes, within the limits, and the sheets in them. The content decides the format, not the name."""

import io
import os
import sys
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from levtool.errors import LevtoolError
from levtool.limits import is_limited, require_few
from levtool.readers.cells.grid import Grid
from levtool.readers.cells.text import HeaderSplitter, decoded, text_grid

MAX_BYTES = 50_000_000
MAX_UNPACKED = 200_000_000
_CHUNK = 500_000
_ZIP_STARTS = (b"PK\3", b"PK\5")  # with members, and without. An .xlsx or .ods is a zip.
_XLS_START = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class File:
    """`name` is what messages call it. `path` is where it is on disk, if it is there."""

    name: str
    data: bytes
    path: str | None = None

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(_ZIP_STARTS)

    @property
    def is_text(self) -> bool:
        return not self.is_zip and not self.data.startswith(_XLS_START)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.path,) if self.path else ()

    def text(self) -> str:
        return decoded(self.data, self.name)[0]

    def archive(self) -> zipfile.ZipFile:
        try:
            archive = zipfile.ZipFile(io.BytesIO(self.data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise LevtoolError(
                f"{self.name} is damaged, or was cut short. Save or download it again."
            ) from None
        unpacked = sum(member.file_size for member in archive.infolist())
        require_few("MB unpacked", unpacked / 1e6, self.name)
        require_few("files", len(archive.infolist()), self.name)
        if unpacked > MAX_UNPACKED:
            raise LevtoolError(f"{self.name} unpacks to more than 200 MB, which is the limit. Split it.")
        return archive

    def grids(
        self, split_header: HeaderSplitter, records: bool = False, until: str | None = None
    ) -> list[Grid]:
        """Its sheets, or at least those up to the one with the label `until`.

        `records` is for text whose rows hold words, such as a class sheet.
        """
        if self.is_text:
            text, code_page = decoded(self.data, self.name)
            grids = [replace(text_grid(text, self.name, split_header, records), code_page=code_page)]
        else:
            from levtool.readers.cells.spreadsheets import spreadsheet_grids  # a CSV need not wait for it

            archive = self.archive() if self.is_zip else None
            if archive and self.name.lower().endswith(".zip") and not is_workbook(archive):
                raise LevtoolError(f"{self.name} is a zip of other files, and not a workbook. Unpack it.")
            grids = spreadsheet_grids(self.data, archive, self.name, until)
        if is_limited():
            require_few("rows", sum(any(row) for grid in grids for row in grid.rows), self.name)
        if not any(any(grid.shapes) for grid in grids):
            raise LevtoolError(f"{self.name} is empty.")
        return grids


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """An .xlsx and an .ods are zip files too."""
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def load(source: str | os.PathLike[str] | File) -> File:
    """A file on disk, or standard input for "-". A File is loaded already."""
    if isinstance(source, File):
        return source
    name = os.fspath(source)
    if is_limited():
        raise LevtoolError(f"{name} is not among the files that were supplied. Supply it too.")
    if name == "-":
        return from_stream(sys.stdin.buffer, "standard input")
    try:
        if Path(name).is_dir():
            raise LevtoolError(f"{name} is a folder. Name the file in it.")
        with open(name, "rb") as stream:
            return from_stream(stream, name)
    except FileNotFoundError:
        raise LevtoolError(f"{name} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise LevtoolError(f"{name} cannot be read: {error.strerror}.") from None


def from_stream(stream: IO[Any], name: str | None = None) -> File:
    """What is left in an open file, text or binary. It stays open."""
    name = name or stream_name(stream) or "the open file"
    if getattr(stream, "closed", False):
        raise LevtoolError(f"{name} has been closed. Pass it while it is open.")
    try:
        data = _read_within_limit(stream)
    except UnicodeError:
        raise LevtoolError(
            f'{name} is not text in the encoding that it was opened with. Open it in binary mode, "rb".'
        ) from None
    except OSError as error:
        raise LevtoolError(
            f"{name} cannot be read: {error.strerror or 'it is not open for reading'}."
        ) from None
    if len(data) > MAX_BYTES:
        raise LevtoolError(f"{name} is larger than 50 MB, which is the limit. Keep only the table in it.")
    if not data and isinstance(stream, io.IOBase) and stream.seekable() and stream.tell() > 0:
        raise LevtoolError(f"{name} is at its end, so there is nothing to read. Rewind it with seek(0).")
    return File(name, data, _path_on_disk(stream))


def stream_name(stream: object) -> str | None:
    """The name of an open file. One that is in memory has none, and one from a descriptor has a number."""
    name = getattr(stream, "name", None)
    if isinstance(name, str | os.PathLike):
        return os.fsdecode(name)
    return None


def _path_on_disk(stream: object) -> str | None:
    """Where a file from open() is. The name of any other stream, such as an upload, is only a label."""
    binary = getattr(stream, "buffer", stream)
    raw = getattr(binary, "raw", binary)
    name = stream_name(raw)
    if isinstance(raw, io.FileIO) and name and name != "<stdin>":
        return os.path.abspath(name)
    return None


def _read_within_limit(stream: IO[Any]) -> bytes:
    """The stream's bytes, up to just past the limit. One large read would reserve all of that at once."""
    chunks = []
    size = 0
    while size <= MAX_BYTES:
        chunk = stream.read(_CHUNK)
        if not chunk:
            break
        if isinstance(chunk, str):
            chunk = chunk.encode("utf-8")
        chunks.append(chunk)
        size += len(chunk)
    return b"".join(chunks)
