"""Grading again into a folder: its overrides are never lost, and its stale feedback pages go."""

import logging
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from levtool.api.opening import load_grids
from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook
from levtool.homework.overrides import Override, by_student, with_pending
from levtool.readers.classroom.overrides import overrides_in
from levtool.units.numbers import listing
from levtool.writers.class_files import FEEDBACK, OVERRIDES, SHEETS
from levtool.writers.files import write_all
from levtool.writers.fingerprints import is_untouched

_LOG = logging.getLogger("levtool")


def earlier_overrides(paths: Iterable[str]) -> str | None:
    """The overrides file in one of these output folders, if anything is filled in there."""
    for path in paths:
        file = Path(path) / OVERRIDES
        if file.is_file() and file.stat().st_size and any(row.is_filled_in for row in _rows(file)):
            return str(file)
    return None


def write_class(
    result: Tabular,
    files: Mapping[Path, bytes],
    class_folders: Collection[Path],
    force: bool,
    to_create: Collection[Path],
) -> tuple[dict[Path, bytes], dict[Path, Path]]:
    """Write a class's files. Returns those that were written, and the backup of each that needed one."""
    if not isinstance(result, Gradebook):
        backups = write_all(files, result.inputs, force, to_create)
        for folder in class_folders:
            _warn_of_earlier_sheets(folder, files)
        return dict(files), backups
    earlier = _EarlierFiles()
    for folder in class_folders:
        earlier.add(result, folder / OVERRIDES)
    written = {path: data for path, data in files.items() if path not in earlier.left_alone}
    backups = write_all(written, earlier.protected(result.inputs), force, to_create, earlier.backed_up)
    for warning in earlier.warnings:
        _LOG.warning(warning)
    for folder in class_folders:
        _remove_stale_pages(folder, written)
    return written, backups


def _warn_of_earlier_sheets(folder: Path, written: Collection[Path]) -> None:
    """They are kept, since `assign` may have been run again only for students who joined late."""
    current = {path.name.lower() for path in written if path.parent == folder / SHEETS}
    earlier = sorted(
        path.name for path in (folder / SHEETS).glob("*.xlsx") if path.name.lower() not in current
    )
    if earlier:
        _LOG.warning(
            f"{folder} also holds the sheets and handouts of an earlier run, which this key does not cover: "
            f"{listing(earlier)}. Delete them if the problem has changed."
        )


def _rows(file: Path) -> list[Override]:
    grids, _ = load_grids(file, None, records=True)
    return overrides_in(grids)


@dataclass
class _EarlierFiles:
    """What saving a gradebook does with the overrides files that its folders hold already."""

    left_alone: list[Path] = field(default_factory=list)
    carried_over: list[Path] = field(default_factory=list)  # the new file has all that these have
    backed_up: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, book: Gradebook, file: Path) -> None:
        if not file.is_file():
            return
        try:
            rows = _rows(file)
            applied = by_student(rows, book.students, book.ids)
        except LevtoolError:
            self._add_unapplied(book, file)
            return
        earlier = {override for each in applied.values() for override in each}
        if not earlier <= set(book.overrides):
            self._add_unapplied(book, file)
        elif not is_untouched(file) and _has_all(rows, earlier, book):
            self.left_alone.append(file)
        else:
            self.carried_over.append(file)

    def _add_unapplied(self, book: Gradebook, file: Path) -> None:
        if book.overrides:
            self.backed_up.append(file)
            self.warnings.append(
                f"Warning: the earlier {file} had overrides that this run changes or lacks. "
                "They are in its backup."
            )
        elif file.stat().st_size:
            self.left_alone.append(file)
            self.warnings.append(
                f"Warning: {file} is left as it is, but what it holds is not in these scores. "
                "To apply it, grade again with that file as the overrides."
            )

    def protected(self, inputs: Iterable[str]) -> list[str]:
        """The inputs that may not be replaced."""
        carried_over = {os.path.realpath(file) for file in self.carried_over}
        return [name for name in inputs if os.path.realpath(name) not in carried_over]


def _has_all(rows: list[Override], filled_in: set[Override], book: Gradebook) -> bool:
    """Whether a file already has every row that would be written."""
    return set(with_pending(book.overrides, book.students)) <= filled_in | set(rows)


def _remove_stale_pages(folder: Path, written: Collection[Path]) -> None:
    """Delete the feedback pages that this run did not write, if they are levtool's own and unedited."""
    # Where case is ignored, a page that was just written may keep its earlier spelling.
    current = {path.name.lower(): path for path in written if path.parent == folder / FEEDBACK}
    kept = []
    for page in sorted((folder / FEEDBACK).glob("*.html")):
        namesake = current.get(page.name.lower())
        if not page.is_file() or (namesake and page.samefile(namesake)):
            continue
        if not _removed(page):
            kept.append(page.name)
    if kept:
        _LOG.warning(
            f"{folder / FEEDBACK} also holds {listing(kept)}, not from this run. Only levtool's own, "
            "unedited pages are removed, so look at what is left before you hand the folder out."
        )


def _removed(page: Path) -> bool:
    try:
        if page.is_symlink() or not is_untouched(page):
            return False
        page.unlink()
    except OSError:
        return False
    return True
