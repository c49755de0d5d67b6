"""For the page: which of some uploaded files is the source, and which holds its table."""

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tomlkit

from levtool.api.loading import load_problem
from levtool.api.opening import open_beside, open_file
from levtool.errors import LevtoolError
from levtool.formats import answer_sheet
from levtool.options.shared import RateFileOptions
from levtool.reactors.problem import Problem
from levtool.readers.cells.files import File
from levtool.readers.problem_file import is_problem_file, problem_file, read_toml, with_underscores
from levtool.readers.tables.headers import header_words
from levtool.readers.workbook import is_workbook
from levtool.readers.workbook_law import law_sheets
from levtool.units.numbers import listing

READING_OPTIONS = tuple(RateFileOptions.__annotations__)

Contents = Mapping[str, bytes]


@dataclass(frozen=True)
class TableSource:
    """`file` holds the rows, and is None for a rate law. `settings` are a problem file's for reading it."""

    file: File | None
    settings: dict[str, Any]


def source_among(files: Contents) -> str:
    """The one problem file, apart from the stored laws that it names; or else the one file."""
    problems = [name for name in files if is_problem_file(open_file(name, files))]
    if len(problems) > 1:
        named = [table for name in problems for table in tables_named_by(open_file(name, files))]
        laws = set(map(posixpath.basename, named))
        problems = [name for name in problems if posixpath.basename(name) not in laws] or problems
    candidates = problems or list(files)
    if len(candidates) != 1:
        raise LevtoolError(
            f"{listing(candidates) or 'no files'} cannot be opened together. "
            "Choose one table, or one problem file with its tables."
        )
    return candidates[0]


def tables_named_by(file: File) -> list[str]:
    """The paths of a problem file's tables, as it writes them. Any other file names none."""
    if not is_problem_file(file):
        return []
    stated = problem_file(file)
    all_settings = [stated.settings, *(part.settings for part in stated.parts)]
    return [str(settings["table"]).replace("\\", "/") for settings in all_settings if "table" in settings]


def missing_tables(source: str, files: Contents) -> list[str]:
    """The tables that a problem file names, and that are not among the files."""
    file = open_file(source, files)
    missing = []
    for name in tables_named_by(file):
        try:
            open_beside(file, name, files)
        except LevtoolError:
            missing.append(posixpath.basename(name))
    return list(dict.fromkeys(missing))


def table_source(source: str, files: Contents) -> TableSource:
    file = open_file(source, files)
    if not is_problem_file(file):
        return TableSource(file, {})
    settings = problem_file(file).settings
    if "table" not in settings:
        return TableSource(None, {})
    named = open_beside(file, str(settings["table"]), files)
    if is_problem_file(named):
        return TableSource(None, {})
    return TableSource(named, {name: settings[name] for name in READING_OPTIONS if name in settings})


def has_law(file: File) -> bool:
    """Whether it is a workbook on a rate law, whose rows are no table to pick from."""
    try:
        return not file.is_text and bool(law_sheets(file.grids(header_words)))
    except LevtoolError:
        return False


def is_answer_sheet(file: File) -> bool:
    try:
        return any(grid.find(answer_sheet.VERSION) for grid in file.grids(header_words))
    except LevtoolError:
        return False


def with_table(
    source: str, files: Contents, options: Mapping[str, Any], name: str, content: bytes
) -> tuple[str, dict[str, bytes]]:
    """The source and the files of the same problem, on other rows that need no reading options."""
    old = table_source(source, files)
    if old.file is None:
        raise LevtoolError("these rates come from a rate law. Edit the law in its problem file.")
    file = open_file(source, files)
    entries: dict[str, Any] = {}
    kept_files = {}
    if is_problem_file(file):
        entries = with_underscores(read_toml(file))
        kept_files = dict(files)
    reading = {**old.settings, **options}
    is_part_of_a_sheet = reading.get("sheet") or reading.get("range")
    if not is_part_of_a_sheet and is_workbook(old.file.grids(header_words)):
        entries |= _entries_of(load_problem(source, options, files).problem)
    if not entries:
        return name, {name: content}

    for part in entries.get("part", []):
        if "table" in part or with_underscores(part).keys() & set(READING_OPTIONS):
            # A part that reads rows of its own goes on reading them as it did.
            inherited = {"table": entries["table"], **old.settings}
            part.update({key: value for key, value in inherited.items() if key not in with_underscores(part)})
    entries = {key: value for key, value in entries.items() if key not in READING_OPTIONS}
    if not is_problem_file(file):
        source = posixpath.splitext(source)[0] + ".toml"
    toml = tomlkit.dumps(entries | {"table": name}).encode()
    return source, kept_files | {source: toml, name: content}


def _entries_of(problem: Problem) -> dict[str, Any]:
    """The design in one of our workbooks, as the keys of a problem file."""
    entries: dict[str, Any] = {name: value.written() for name, value in problem.feed.stated().items()}
    entries |= {
        "title": problem.title,
        "stages": [str(stage) for stage in problem.stages],
        "from": problem.x_in or None,
        "rule": problem.method.rule,
        "points": problem.method.points,
        "interp": problem.method.interp,
        "extrapolate": problem.extrapolate or None,
        "noise": problem.noise,
    }
    if problem.unit:
        entries["unit"] = str(problem.unit)
    if problem.bulk_density:
        entries["bulk_density"] = problem.bulk_density.written()
    return {key: value for key, value in entries.items() if value is not None}
