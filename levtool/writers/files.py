"""Put finished outputs on disk, all or none, and never over someone's work."""

import hashlib
import os
import shutil
import zipfile
from collections.abc import Collection, Mapping
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from levtool.errors import LevtoolError

FINGERPRINT = "levtool fingerprint"
BLANK_FINGERPRINT = "0" * 64
_PROPERTIES = "docProps/custom.xml"


def fingerprinted(workbook: bytes) -> bytes:
    """The workbook with a hash of all its inputs and sheets in place of the blank in its properties."""
    source, result = zipfile.ZipFile(BytesIO(workbook)), BytesIO()
    digest = _digest(source)
    with zipfile.ZipFile(result, "w") as target:
        for member in source.infolist():
            data = source.read(member)
            data = (
                data.replace(BLANK_FINGERPRINT.encode(), digest) if member.filename == _PROPERTIES else data
            )
            target.writestr(member, data, zipfile.ZIP_DEFLATED, 4)
    return result.getvalue()


def write_all(
    outputs: Mapping[Path, bytes], inputs: Collection[str], force: bool, folders: Collection[Path] = ()
) -> None:
    """Write each to a temporary file beside it, and only then rename them all.

    `folders` are created if need be.
    """
    for folder in set(folders):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LevtoolError(f"the folder {folder} cannot be created: {error.strerror}.") from None
    identities = {_identity(Path(name)) for name in inputs} - {None}
    for path in outputs:
        _require_replaceable(path, identities, force)
    drafts: dict[Path, Path] = {}
    try:
        for path, data in outputs.items():
            real = Path(os.path.realpath(path))
            drafts[path] = real.with_name(f".levtool-{os.getpid()}-{len(drafts)}.tmp")
            drafts[path].write_bytes(data)
            if real.exists():
                shutil.copymode(real, drafts[path])
        for path, draft in drafts.items():
            os.replace(draft, os.path.realpath(path))
    except OSError as error:
        hint = (
            " Close it if it is open in Excel."
            if isinstance(error, PermissionError) and path.exists()
            else ""
        )
        raise LevtoolError(f"{path} cannot be written: {error.strerror}.{hint}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _digest(archive: zipfile.ZipFile) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(set(archive.namelist()) - {_PROPERTIES}):
        own = hashlib.sha256()
        with archive.open(name) as member:
            while chunk := member.read(1 << 20):
                own.update(chunk)
        digest.update(name.encode() + own.digest())
    return digest.hexdigest().encode()


def _identity(path: Path) -> tuple[int, int] | str | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))


def _require_replaceable(path: Path, inputs: Collection[object], force: bool) -> None:
    if not os.path.isdir(path.parent):
        raise LevtoolError(
            f"{path} cannot be written: the folder {path.parent} does not exist. Create it first."
        )
    if not os.path.exists(path):
        return
    if not path.is_file():
        raise LevtoolError(f"{path} cannot be written: it is a folder or a device. Choose another name.")
    try:
        # Windows refuses this while Excel has the file open, before anything has been written.
        with open(path, "r+b"):
            pass
    except OSError:
        raise LevtoolError(
            f"{path} is open in Excel, or is read-only. Close it, or choose another name."
        ) from None
    if force:
        return
    if _identity(path) in inputs:
        raise LevtoolError(
            f"{path} is an input of this run. Choose another name, or pass --force to replace it."
        )
    if path.suffix.lower() == ".xlsx" and path.stat().st_size:
        if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
            raise LevtoolError(f"{path} is open in Excel or LibreOffice. Close it, or choose another name.")
        if not _is_untouched(path):
            raise LevtoolError(
                f"{path} was not written by levtool, or has been edited since. Choose another name, or pass "
                "--force to replace it."
            )


def _is_untouched(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _digest(archive) in archive.read(_PROPERTIES)
    except Exception:  # whatever cannot be read as one of ours is someone else's
        return False
