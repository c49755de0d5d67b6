"""A result as the content of an open file. Nothing here touches the disk."""

import io
import zipfile
from pathlib import Path
from typing import IO, Any

from levtool.errors import LevtoolError, error_context, unknown
from levtool.readers.cells.files import stream_name
from levtool.writers.outputs import FORMATS, Output

TEXT_FORMATS = ("csv", "html", "json", "svg", "toml")


def format_of(stream: IO[Any], given: str | None) -> str:
    """The format that was asked for, or else the extension of the file's name."""
    choices = [*FORMATS, "zip"]
    extension = given or Path(stream_name(stream) or "").suffix
    format = extension.lower().lstrip(".")
    if format in choices:
        return format
    if given:
        with error_context("`format`"):
            raise unknown("a format", given, choices)
    raise LevtoolError(
        f'an open file needs a format, like `format="svg"`. Choose from: {", ".join(choices)}.'
    )


def content_for(stream: IO[Any], format: str, data: bytes) -> bytes | str:
    """The data as this stream takes it."""
    _require_writable(stream)
    is_text = isinstance(stream, io.TextIOBase) or hasattr(stream, "encoding")
    if not is_text:
        return data
    if format not in TEXT_FORMATS:
        raise LevtoolError(f'{format} is not text. Open the file in binary mode, "wb", or use io.BytesIO.')
    return data.decode("utf-8-sig")


def _require_writable(stream: IO[Any]) -> None:
    name = stream_name(stream) or "the open file"
    if getattr(stream, "closed", False):
        raise LevtoolError(f"{name} has been closed. Pass it while it is open.")
    # A caller's own class may have write() and still inherit a writable() that says no.
    is_from_open = isinstance(stream, io.TextIOWrapper | io.BufferedReader | io.FileIO)
    if is_from_open and not stream.writable():
        raise LevtoolError(f'{name} is not open for writing. Open it with the mode "wb".')


def rendered(result: object, output: Output, format: str) -> bytes:
    if format == "zip":
        return _zipped(result, output)
    return FORMATS[format](output)


def _zipped(result: object, output: Output) -> bytes:
    """The files that a class's folder would hold."""
    from levtool.homework.gradebook import Gradebook
    from levtool.homework.homework import Assignment

    if not isinstance(result, Gradebook | Assignment):
        raise LevtoolError(
            '`format="zip"` is for the many files of grade and assign. '
            f"For this result, choose from: {', '.join(FORMATS)}."
        )
    folder = Path("class")
    archive_bytes = io.BytesIO()
    with zipfile.ZipFile(archive_bytes, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, data in output.files([folder]).items():
            archive.writestr(path.relative_to(folder).as_posix(), data)
    return archive_bytes.getvalue()
