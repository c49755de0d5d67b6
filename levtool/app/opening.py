"""All that the server reads from its disk: the file it opens on, those that this names, and the samples."""

import os
import posixpath
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from levtool.api.examples import sample_folder
from levtool.api.loading import load_problem
from levtool.api.opening import open_beside, open_file
from levtool.api.table_sources import tables_named_by
from levtool.app import limits
from levtool.app.wording import said
from levtool.errors import LevtoolError
from levtool.limits import OverLimit, within


@dataclass(frozen=True)
class Opening:
    """The problem that the page opens on. `source` is the name, among `files`, of the table or problem."""

    files: dict[str, bytes]
    source: str
    options: dict[str, Any] = field(default_factory=dict)
    stages: list[str] | None = None


def opening_on(path: str | os.PathLike[str]) -> Opening:
    """A file and the tables that it names, without the folders that they are in."""
    file = open_file(path, None)
    source = os.path.basename(file.name)
    tables = {posixpath.normpath(name): open_beside(file, name, None).data for name in tables_named_by(file)}
    short_names = {posixpath.basename(name): content for name, content in tables.items()}
    if len(short_names) == len(tables):  # or else only their folders tell them apart
        tables = short_names
    return Opening({**tables, source: file.data}, source)


def example_opening() -> Opening:
    """The CSTR, PFR and CSTR of the README, as a table, so that all of it can be edited."""
    table = sample("cstr_pfr_cstr.csv")
    return Opening(table.files, table.source, {"fa0": "2 mol/s"}, ["cstr:0.4", "pfr:0.7", "cstr:0.8"])


def sample(name: str) -> Opening:
    """A file of the samples, like "examples/butane.toml", or all the files of one of their folders."""
    if name not in samples():
        raise LevtoolError(f'there is no sample named "{name}".')
    return samples()[name]


@cache
def samples() -> dict[str, Opening]:
    root = sample_folder()
    return {path.relative_to(root).as_posix(): _sample_at(path) for path in root.rglob("*")}


def _sample_at(path: Path) -> Opening:
    if path.is_file():
        return opening_on(path)
    openings = [opening_on(each) for each in sorted(path.iterdir()) if each.is_file()]
    files = {name: content for each in openings for name, content in each.files.items()}
    problems = [name for name in files if name.endswith(".toml")]
    return Opening(files, problems[0] if problems else "")


def doubt_about(opening: Opening) -> str | None:
    """What stops it from being read, if a choice on the page can settle that. Anything else is an error."""
    try:
        limits.require_small(opening.files)
        with within(limits.WORK):
            load_problem(opening.source, opening.options, opening.files)
    except OverLimit as error:
        raise LevtoolError(limits.over_limit(str(error))) from None
    except LevtoolError as error:
        if error.message.option is None:
            raise
        # Only the first sentence: the remedies that follow are flags, which this command does not take.
        doubt = str(said(str(error))["text"]).partition(". ")[0].removesuffix(".") + "."
        if not _has_numbers(opening):
            raise LevtoolError(f"{doubt} It holds no numbers. Name another file, or none.") from None
        return doubt
    return None


def _has_numbers(opening: Opening) -> bool:
    return any(re.search(rb"\d", content) for content in opening.files.values())
