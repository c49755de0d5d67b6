"""Whatever a user hands over (a table, a problem file or one of our workbooks) as one Problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

from levtool.api.arguments import Files, Source
from levtool.api.drafts import Draft
from levtool.api.opening import is_file, open_beside, open_file
from levtool.api.stored_laws import conditions_in, is_in_partial_pressures, tabulated
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.formats import workbook as layout
from levtool.formats.law import fit_summary_of
from levtool.options.shared import RateFileOptions
from levtool.reactors.problem import Problem
from levtool.reactors.stages import parse_stages
from levtool.readers.cells.files import File
from levtool.readers.cells.frames import frame_grid, is_pair_of_arrays, pair_grid
from levtool.readers.cells.grid import Grid
from levtool.readers.problem_file import (
    ProblemFile,
    StatedPart,
    is_problem_file,
    problem_file,
    with_underscores,
)
from levtool.readers.tables.headers import header_words, parse_header
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.rate_table import rate_table
from levtool.readers.tables.roles import AXIS_ROLES, RATE_ROLES
from levtool.units.numbers import listing

if TYPE_CHECKING:
    from levtool.lab.fitting.result import LawFit

_ROWS_OF_A_LAW = (
    "Warning: only these rows are read, as they were exported. The workbook's rate law and design, and any "
    "edits to them, are not used."
)


@dataclass(frozen=True)
class Loaded:
    """A problem, and the problem file that it came from, if there is one.

    For a file with `parts`, each with its own problem, `problem` is what they share.
    """

    problem: Problem
    file: ProblemFile | None = None
    parts: tuple[tuple[StatedPart, Problem], ...] = ()

    def section(self, name: str) -> dict[str, Any]:
        if self.file is None:
            return {}
        return self.file.sections.get(name, {})

    def setting(self, name: str, given: object) -> Any:
        """The value that was given, or else the problem file's."""
        if given is None and self.file is not None:
            return self.file.settings.get(name)
        return given


def load_problem(source: Source, options: Mapping[str, Any], files: Files | None) -> Loaded:
    """`options` override what the source carries."""
    given = {name: value for name, value in options.items() if value is not None}
    if is_file(source):
        file = open_file(source, files)
        if is_problem_file(file):
            return _from_problem_file(file, given, files)
        draft = _from_table_file(file, Hints.of(given))
    else:
        draft = Draft.of(_from_memory(source, given))
    return Loaded(draft.updated(given).finished())


def load_rates(source: Source, options: Mapping[str, Any], files: Files | None) -> Problem:
    """The problem of a command that sizes no stages. A fitted law's range is then checked at its feed."""
    problem = load_problem(source, options, files).problem
    if fit_summary_of(problem.table) is None:
        return problem
    from levtool.api.fitted_laws import with_notes_on_feed

    return replace(problem, table=with_notes_on_feed(problem.table))


def _from_memory(source: Any, given: Mapping[str, Any]) -> Problem:
    if type(source).__name__ == "LawFit":  # by its name, so that a table never waits for the laboratory code
        from levtool.api.fitted_laws import table_of_fit

        _refuse_reading_options(given, "these rates come from a fit. Leave it out.")
        source = table_of_fit(cast("LawFit", source))
    if isinstance(source, RateTable):
        _refuse_reading_options(given, "this table is read already. Pass it to levtool.read.")
        return Problem(source, inputs=source.inputs)
    grid = _named_pair_grid(*source) if is_pair_of_arrays(source) else frame_grid(source)
    return Problem(rate_table([grid], Hints.of(given)))


def _named_pair_grid(x: Any, rate: Any) -> Grid:
    """(x, rate) as a sheet. The name of a pandas Series is its header, if it says what the column holds."""
    grid = pair_grid(x, rate)
    headers = grid.rows[0].copy()
    for column, array in enumerate((x, rate)):
        name = getattr(array, "name", None)
        if not isinstance(name, str):
            continue
        header = parse_header(name)
        if header.role in AXIS_ROLES | RATE_ROLES or header.change:
            headers[column] = name
    return replace(grid, rows=[headers, *grid.rows[1:]])


def _from_table_file(file: File, hints: Hints) -> Draft:
    grids = file.grids(header_words)
    if not (file.is_text or hints.sheet or hints.range):
        from levtool.readers.workbook import is_workbook, read_workbook  # a CSV need not wait for it

        _refuse_report_of_fit(grids)
        if is_workbook(grids):
            workbook = read_workbook(grids, hints, _workbook_law)
            draft = Draft.of(_read_from(file, workbook.problem))
            return replace(
                draft, feed_of_rise=workbook.feed_of_rise, notes=workbook.notes, flow_note=workbook.flow_note
            )
    draft = Draft.of(_read_from(file, Problem(rate_table(grids, hints))))
    if not file.is_text and any(grid.find(layout.CHECKSUM) for grid in grids):
        return draft.with_notes([_ROWS_OF_A_LAW])
    return draft


def _read_from(file: File, problem: Problem) -> Problem:
    return replace(problem, table=replace(problem.table, inputs=file.inputs), inputs=file.inputs)


def _refuse_report_of_fit(grids: Sequence[Grid]) -> None:
    """Its sheet of residuals has measured rates, of several feeds and temperatures, but not the law."""
    if {"Parameters", "Runs", "Residuals", "Plot"} <= {grid.sheet for grid in grids}:
        raise LevtoolError(
            f"{grids[0].name} is the report of a fit, and not its rate law. Fit again, save the fit as "
            "law.toml (with -o, or in Python with levtool.save), and use that file."
        )


def _workbook_law(settings: Mapping[str, Any], fit: Mapping[str, Any]) -> RateTable:
    return _with_stated_fit(tabulated(settings, place="the rate law"), fit or None)


def _with_stated_fit(table: RateTable, entries: Mapping[str, Any] | None) -> RateTable:
    if entries is None:
        return table
    from levtool.api.fitted_laws import in_fitted_units, with_fit  # here, so that a table never waits
    from levtool.formats.fit import summary_from

    with error_context("[fit]"):
        fit = summary_from(entries)
        return with_fit(in_fitted_units(table, fit), fit)


def _from_problem_file(file: File, given: Mapping[str, Any], files: Files | None) -> Loaded:
    stated = problem_file(file)
    with error_context(file.name):
        if "tabulate" in stated.sections:
            _refuse_reading_options(given, "these rates come from [tabulate]. Leave it out.")
            shared = _from_law(file, stated, given)
        else:
            shared = _from_named_table(file, {**stated.settings, **given}, files).updated(stated.settings)
    drafts, inputs = [], [*shared.problem.inputs, *file.inputs]
    for part in stated.parts:
        with error_context(f"{file.name}, part {part.name}"):
            own = shared
            settings = {**stated.settings, **part.settings}
            if "table" in part.settings or _reading_options(part.settings):
                if "table" not in settings:
                    _refuse_reading_options(part.settings, "these rates come from [tabulate]. Leave it out.")
                own = _from_named_table(file, {**settings, **given}, files).updated(stated.settings)
            own = own.updated(part.settings)
            if not own.problem.stages and not part.smallest:
                raise LevtoolError('it needs a line like stages = ["cstr:0.8"], or smallest = ["a", "b"].')
            drafts.append((part, own))
            inputs += own.problem.inputs

    problem = shared.with_notes(_notes_on_parts(stated)).updated(given).finished()
    parts = []
    if not parse_stages(given.get("stages", ())):  # stages that are given are sized on the shared table
        for part, draft in drafts:
            with error_context(f"{file.name}, part {part.name}"):
                parts.append((part, draft.updated(given).finished()))
    return Loaded(replace(problem, inputs=tuple(dict.fromkeys(inputs))), stated, tuple(parts))


def _notes_on_parts(stated: ProblemFile) -> list[str]:
    """For whatever works on the shared problem alone, and so passes over what the parts state."""
    names = [f"({part.name})" for part in stated.parts if part.settings.keys() - {"stages"}]
    if not names:
        return []
    return [
        f"This uses the rates and settings that the parts of {stated.name} share, and not those stated "
        f"in {listing(names)}."
    ]


def _from_named_table(file: File, settings: Mapping[str, Any], files: Files | None) -> Draft:
    """The rates that a problem file's `table` names: a table, a workbook or a stored rate law."""
    named = open_beside(file, str(settings["table"]), files)
    if not is_problem_file(named):
        return _from_table_file(named, Hints.of(settings))
    stated = problem_file(named)
    if "tabulate" not in stated.sections:
        raise LevtoolError(
            f"{named.name} is another problem file, with no rate law of its own. Name its table instead."
        )
    _refuse_reading_options(settings, f"{named.name} holds a rate law. Leave it out.")
    with error_context(named.name):
        return _from_law(named, stated, settings)


def _from_law(file: File, stated: ProblemFile, later: Mapping[str, Any]) -> Draft:
    """The law in a file's [tabulate], under that file's own settings. `later` ones may fill its gaps."""
    law = with_underscores(stated.sections["tabulate"])
    gaps = {}
    try:
        table = tabulated(law)
    except LevtoolError:
        conditions = conditions_in({**stated.settings, **later})
        gaps = {name: value for name, value in conditions.items() if name not in law}
        if not gaps:
            raise
        table = tabulated(law | gaps)
    table = _with_stated_fit(table, stated.sections.get("fit"))
    # A stored file must open, so a key that does nothing earns a note where an argument would be refused.
    notes = [
        f'The key "{name}" of {stated.name} is not used: it says how to read a file, and the rates come from '
        "[tabulate]."
        for name in _reading_options(stated.settings)
    ]
    if "pressure" in gaps and is_in_partial_pressures(table) and not table.from_fit:
        notes.append(
            f"Warning: {stated.name} has no pressure, so the law's constants are taken to be for the unit of "
            f"`pressure`, {gaps['pressure']}. Add a pressure under [tabulate], in the unit that they are for."
        )
    return Draft.of(_read_from(file, Problem(table))).with_notes(notes).updated(stated.settings)


def _reading_options(settings: Mapping[str, Any]) -> list[str]:
    return [name for name in RateFileOptions.__annotations__ if name in settings]


def _refuse_reading_options(given: Mapping[str, Any], reason: str) -> None:
    names = _reading_options(given)
    if names:
        raise LevtoolError(f"`{names[0]}` says how to read a file, but {reason}")
