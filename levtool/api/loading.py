"""Whatever a user hands over (a table, a problem file or one of our workbooks) as one Problem."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from levtool.api.options import Source
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.reactors.problem import SETTINGS, Problem
from levtool.readers.cells.files import File, frame_grid, load
from levtool.readers.cells.grid import Grid
from levtool.readers.problem_file import GOALS, ProblemFile, flag_names, is_problem_file, problem_file
from levtool.readers.tables.headers import header_words
from levtool.readers.tables.hints import HINTS, Hints
from levtool.readers.tables.rate_table import rate_table
from levtool.readers.workbook import is_workbook, workbook_problem


@dataclass(frozen=True)
class Loaded:
    problem: Problem
    file: ProblemFile | None = None
    goals: Mapping[str, Any] = field(default_factory=dict)  # a problem file's to, reactors and max_stages

    def section(self, name: str) -> dict[str, Any]:
        return self.file.sections.get(name, {}) if self.file else {}


def load_problem(source: Source, options: Mapping[str, Any]) -> Loaded:
    """`options` override what the source carries."""
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(source, RateTable):
        if hints := [name for name in HINTS if name in given]:
            raise LevtoolError(
                f"{hints[0]} says how to read a file, but this table is read already. "
                "Pass it to levtool.read."
            )
        loaded = Loaded(Problem(source, inputs=source.inputs))
    elif not isinstance(source, str | os.PathLike):
        loaded = Loaded(Problem(rate_table([frame_grid(source)], Hints.of(given))))
    elif is_problem_file(file := load(source)):
        loaded = _from_problem_file(problem_file(file), file, given)
    else:
        loaded = Loaded(_from_file(file, Hints.of(given)))
    return replace(loaded, problem=loaded.problem.updated({name: given.get(name) for name in SETTINGS}))


def load_grids(source: Source, records: bool = False) -> tuple[list[Grid], tuple[str, ...]]:
    """The sheets of a file or a DataFrame, and the path that they came from."""
    if isinstance(source, RateTable):
        raise LevtoolError("this takes raw rows, in a file or a DataFrame, and not a rate table.")
    if isinstance(source, str | os.PathLike):
        file = load(source)
        return file.grids(header_words, records), file.inputs
    return [frame_grid(source)], ()


def _from_file(file: File, hints: Hints) -> Problem:
    grids = file.grids(header_words)
    if is_workbook(grids) and not (hints.sheet or hints.range):
        problem = workbook_problem(grids, hints)
    else:
        problem = Problem(rate_table(grids, hints))
    return replace(problem, table=replace(problem.table, inputs=file.inputs), inputs=file.inputs)


def _from_problem_file(text: ProblemFile, file: File, given: Mapping[str, Any]) -> Loaded:
    with error_context(text.name):
        if "tabulate" in text.sections:
            from levtool.api.kinetics import tabulate

            try:
                problem = Problem(tabulate(**flag_names(text.sections["tabulate"])))
            except TypeError as error:
                raise LevtoolError(
                    f"[tabulate] takes the flags of levtool tabulate, and a reaction: {error}."
                ) from None
        else:
            problem = _from_file(
                load(text.path(text.settings["table"])), Hints.of({**text.settings, **given})
            )
        problem = problem.updated({name: text.settings.get(name) for name in SETTINGS})
    goals = {name: text.settings[name] for name in GOALS if name in text.settings}
    return Loaded(replace(problem, inputs=(*problem.inputs, *file.inputs)), text, goals)
