"""A file's bytes, within the limits, and the sheets in them. The content decides the format, not the name."""

import os
import sys
import zipfile
from collections.abc import Mapping, Sized
from dataclasses import dataclass, replace
from decimal import Decimal
from io import BytesIO
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from levtool.errors import LevtoolError
from levtool.readers.cells.grid import MAX_COLUMNS, Cell, Grid, too_many_columns
from levtool.readers.cells.spreadsheets import spreadsheet_grids
from levtool.readers.cells.text import HeaderSplitter, decoded, text_grid

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES = 50_000_000
MAX_UNPACKED = 200_000_000
_CHUNK = 500_000
_ZIP, _OLE = b"PK", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    path: str | None = None

    @property
    def is_zip(self) -> bool:
        return self.data[:2] == _ZIP and self.data[2:3] in (b"\3", b"\5")

    @property
    def is_text(self) -> bool:
        return not self.is_zip and not self.data.startswith(_OLE)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.path,) if self.path else ()

    def text(self) -> str:
        return decoded(self.data, self.name)[0]

    def archive(self) -> zipfile.ZipFile:
        try:
            archive = zipfile.ZipFile(BytesIO(self.data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise LevtoolError(
                f"{self.name} is damaged, or was cut short. Save or download it again."
            ) from None
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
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
            grids = spreadsheet_grids(self.data, self.archive() if self.is_zip else None, self.name, until)
        if not any(any(grid.shapes) for grid in grids):
            raise LevtoolError(f"{self.name} is empty.")
        return grids


def load(source: str | os.PathLike[str]) -> File:
    """A file, or standard input for "-"."""
    name = os.fspath(source)
    try:
        if name == "-":
            file = File("standard input", _limited(sys.stdin.buffer))
        elif Path(name).is_dir():
            raise LevtoolError(f"{name} is a folder. Name the file in it.")
        else:
            with open(name, "rb") as stream:
                file = File(name, _limited(stream), os.path.abspath(name))
    except FileNotFoundError:
        raise LevtoolError(f"{name} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise LevtoolError(f"{name} cannot be read: {error.strerror}.") from None
    if len(file.data) > MAX_BYTES:
        raise LevtoolError(
            f"{file.name} is larger than 50 MB, which is the limit. Keep only the table in it."
        )
    return file


def _limited(stream: BinaryIO) -> bytes:
    """The stream's bytes, up to just past the limit. One large read would reserve all of that at once."""
    return b"".join(islice(iter(lambda: stream.read(_CHUNK), b""), MAX_BYTES // _CHUNK + 1))


def frame_grid(source: "pd.DataFrame | Mapping[str, Any]") -> Grid:
    """A DataFrame, or a dict of columns, as a sheet with its headers on top."""
    import pandas as pd

    columns = source.columns if isinstance(source, pd.DataFrame) else source
    if isinstance(columns, Sized) and len(columns) > MAX_COLUMNS:
        raise too_many_columns("the DataFrame")
    try:
        frame = source if isinstance(source, pd.DataFrame) else pd.DataFrame(dict(source))
    except (TypeError, ValueError) as error:
        raise LevtoolError(f"a table is a path, a DataFrame or a dict of equal columns ({error}).") from None
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def cell(value: Any) -> Cell:
        if pd.isna(value) is True:
            return None
        return float(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else value

    levels = 0 if isinstance(frame.columns, pd.RangeIndex) else frame.columns.nlevels
    headers: list[list[Cell]] = [list(map(str, frame.columns.get_level_values(k))) for k in range(levels)]
    return Grid(headers + [list(map(cell, row)) for row in frame.itertuples(index=False)], "the DataFrame")
