"""Put finished outputs on disk, all or none, and never over someone's work."""

import logging
import os
import shutil
import threading
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from levtool.errors import LevtoolError
from levtool.writers.fingerprints import is_untouched

# Without this, two threads that save under the same names could leave some files from each, or back up a
# file that the other is replacing.
_ONE_AT_A_TIME = threading.Lock()


def write_all(
    outputs: Mapping[Path, bytes],
    inputs: Collection[str],
    force: bool,
    folders: Collection[Path] = (),
    precious: Collection[Path] = (),
) -> dict[Path, Path]:
    """Write each to a temporary file beside it, back up anyone's work, and only then rename them all.

    `folders` are created if need be. `precious` files are backed up even if they are levtool's own. Returns
    the backup of each file that needed one.
    """
    with _ONE_AT_A_TIME:
        _create_folders(folders)
        identities = {_identity(Path(name)) for name in inputs} - {None}
        for path in outputs:
            _require_writable(path)
            if os.path.exists(path) and not force:
                _require_expendable(path, identities)
        return _replace_all(outputs, precious)


def _create_folders(folders: Collection[Path]) -> None:
    for folder in set(folders):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LevtoolError(f"the folder {folder} cannot be created: {error.strerror}.") from None


def _replace_all(outputs: Mapping[Path, bytes], precious: Collection[Path]) -> dict[Path, Path]:
    drafts: dict[Path, Path] = {}
    backups: dict[Path, Path] = {}
    replaced: set[Path] = set()
    try:
        for path, data in outputs.items():
            real = Path(os.path.realpath(path))
            drafts[path] = real.with_name(f".levtool-{uuid.uuid4().hex}.tmp")
            drafts[path].write_bytes(data)
            if real.exists():
                shutil.copymode(real, drafts[path])
            if path in precious or _needs_backup(path, data):
                backups[path] = _reserve_backup(path)
                shutil.copymode(path, backups[path])  # first, so that a private file is never open to others
                shutil.copy2(path, backups[path])
        for path, draft in drafts.items():
            os.replace(draft, os.path.realpath(path))
            replaced.add(path)
    except OSError as error:
        _take_back(backups, replaced)
        message = f"{path} cannot be written: {error.strerror}."
        if isinstance(error, PermissionError) and path.exists():
            message += " Close it if it is open in Excel."
        raise LevtoolError(message) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    return backups


def backup_notes(backups: Mapping[Path, Path]) -> list[str]:
    return [
        f"The earlier {path} is kept as {backup}: it was not known as levtool's own, unedited output."
        for path, backup in backups.items()
    ]


def log_backups(backups: Mapping[Path, Path]) -> None:
    """Tell of each backup. Unless the program has set up logging, that is on standard error."""
    for note in backup_notes(backups):
        logging.getLogger("levtool").warning(note)


def _needs_backup(path: Path, data: bytes) -> bool:
    if not path.exists():
        return False
    size = path.stat().st_size
    if size == 0 or (size == len(data) and path.read_bytes() == data):
        return False
    return not is_untouched(path)


def _reserve_backup(path: Path) -> Path:
    """Create the first of NAME.bak, NAME.2.bak, NAME.3.bak, ... that does not exist."""
    backup, number = path.with_name(f"{path.name}.bak"), 1
    while True:
        if not os.path.lexists(backup):
            with suppress(FileExistsError):  # another run may have taken it meanwhile
                backup.touch(exist_ok=False)
                return backup
        number += 1
        backup = path.with_name(f"{path.name}.{number}.bak")


def _take_back(backups: Mapping[Path, Path], replaced: Collection[Path]) -> None:
    """After a failure, put each file back. A backup stays if that fails too."""
    for path, backup in backups.items():
        with suppress(OSError):
            if path in replaced:
                shutil.copy2(backup, path)
            backup.unlink()


def _identity(path: Path) -> tuple[int, int] | str | None:
    """What is the same for every name and link of one file; None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    if status.st_ino == 0:  # some file systems do not number their files
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def _require_writable(path: Path) -> None:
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


def _require_expendable(path: Path, inputs: Collection[object]) -> None:
    """Refuse to replace an input, or a workbook that is open or holds someone's work."""
    if _identity(path) in inputs:
        raise LevtoolError(
            f"{path} is an input of this run. Choose another name, or pass `force=True` to replace it."
        )
    if path.suffix.lower() == ".xlsx" and path.stat().st_size:
        if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
            raise LevtoolError(f"{path} is open in Excel or LibreOffice. Close it, or choose another name.")
        if not is_untouched(path):
            raise LevtoolError(
                f"{path} was not written by levtool, or has been edited since. Choose another name, or pass "
                "`force=True` to replace it."
            )
