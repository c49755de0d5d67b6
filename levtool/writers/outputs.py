"""Which page, record and files each kind of result has. A new format is one function and one line in FORMATS."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.homework.example import Example
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Assignment
from levtool.homework.marking import Marking
from levtool.kinetics.lab import LabTable
from levtool.kinetics.rate_law import LawTable
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design
from levtool.reactors.residence import ResidenceTimes
from levtool.reactors.transient import Transient
from levtool.writers import design_page, homework_pages, records, table_pages
from levtool.writers.course_systems import COURSE_SYSTEMS
from levtool.writers.delimited import columns_csv, table_remarks
from levtool.writers.flowsheet import flowsheet
from levtool.writers.html import html_page
from levtool.writers.page import Heading, Notes, Part, Picture
from levtool.writers.steps import steps

if TYPE_CHECKING:
    from levtool.writers.plots.drawing import Drawing


@dataclass(frozen=True)
class View:
    title: str
    page: Callable[[Any], Iterable[Part]]
    record: Callable[[Any], records.Record]


_VIEWS: dict[type, View] = {
    Design: View("Reactor design", design_page.design_page, records.design_record),
    Comparison: View("Tanks and a tube compared", design_page.comparison_page, records.comparison_record),
    LabTable: View("Rates from laboratory runs", table_pages.lab_page, records.lab_record),
    LawTable: View("Rates from a rate law", table_pages.law_page, records.law_record),
    RateTable: View("Rate table", table_pages.table_page, records.table_record),
    Transient: View("Unsteady tank", table_pages.transient_page, records.transient_record),
    ResidenceTimes: View("Residence times", table_pages.residence_page, records.residence_record),
    Marking: View("Feedback", homework_pages.marking_page, records.marking_record),
    Gradebook: View("Class summary", homework_pages.gradebook_page, records.gradebook_record),
    Assignment: View("Answer key", homework_pages.assignment_page, records.assignment_record),
    Example: View("Worked example", homework_pages.example_page, records.example_record),
}


class Output:
    """One result, ready to be rendered in any format."""

    def __init__(self, result: Any, plot_kind: str | None = None) -> None:
        view = next((_VIEWS[each] for each in type(result).__mro__ if each in _VIEWS), None)
        if view is None:
            raise LevtoolError(
                f"a {type(result).__name__} is not a result of levtool, so it cannot be saved."
            )
        self.result, self._view, self._plot_kind = result, view, plot_kind

    def page(self, with_steps: bool = False) -> Iterator[Part]:
        if isinstance(self.result, Design) and self.result.problem.title:
            yield Heading(self.result.problem.title)
        yield from self._view.page(self.result)
        design = self.result.result if isinstance(self.result, Example) else self.result
        if with_steps and isinstance(design, Design):
            yield from steps(design)

    def json(self) -> str:
        return records.json_text(self._view.record(self.result))

    def gradescope(self) -> bytes:
        if not isinstance(self.result, Marking):
            raise LevtoolError("Gradescope's results are one student's marks, as check gives them.")
        return json.dumps(records.gradescope_record(self.result), indent=2).encode()

    def files(self, paths: Sequence[Path]) -> dict[Path, bytes]:
        """The content of each file. A path without an extension is a folder, for a class's many files."""
        files = {}
        for path in paths:
            kind = path.suffix.lower().lstrip(".")
            if type(self.result) in _FOLDERS and (not kind or path.is_dir()):
                files |= {path / name: data for name, data in _FOLDERS[type(self.result)](self)}
            elif kind in FORMATS:
                files[path] = FORMATS[kind](self)
            else:
                raise LevtoolError(
                    f"{path}: the extension picks the format. End the name with one of: {', '.join(FORMATS)}."
                )
        return files

    @cached_property
    def drawing(self) -> "Drawing":
        from levtool.writers.plots.drawing import Drawing

        return Drawing(self.result, self._plot_kind)

    @property
    def _remarks(self) -> list[str]:
        return table_remarks(self.result) if isinstance(self.result, RateTable) else []

    def csv(self) -> bytes:
        columns = self.result.columns()
        if isinstance(self.result, Design | Comparison):
            columns["method"] = [str(self.result.problem.method)] * len(next(iter(columns.values())))
        return columns_csv(columns, self._remarks)

    def xlsx(self) -> bytes:
        from levtool.writers.workbook.design import design_workbook
        from levtool.writers.workbook.plain import table_workbook

        result = self.result.result if isinstance(self.result, Example) else self.result
        if isinstance(result, Design):
            return design_workbook(result, self.drawing.bytes("png"))
        tables = (
            {"Table": result.columns()}
            if not isinstance(result, Gradebook)
            else {"Gradebook": result.columns(), **result.summaries()}
        )
        caption = [] if isinstance(result, RateTable) else [result.caption()]
        return table_workbook(tables, list(filter(None, [*caption, *result.notes])), self._remarks)

    def html(self, plotted: bool = True) -> bytes:
        result = self.result
        picture = (
            [Picture(self.drawing.bytes("svg").decode())]
            if plotted and not isinstance(result, Assignment)
            else []
        )
        if not isinstance(result, Design):
            return html_page(self._view.title, [*self._view.page(result), *picture])
        parts = [
            design_page.inputs_of(result.problem, result.plant),
            Heading("Results"),
            Picture(flowsheet(result)),
            *design_page.results(result),
            *picture,
            Notes(result.notes),
            Heading("Worked solution"),
            *steps(result),
            Heading("Rate table"),
            *table_pages.numbers(result.problem.table.columns()),
        ]
        return html_page(result.problem.title or self._view.title, parts)


FORMATS: dict[str, Callable[[Output], bytes]] = {
    "png": lambda output: output.drawing.bytes("png"),
    "svg": lambda output: output.drawing.bytes("svg"),
    "pdf": lambda output: output.drawing.bytes("pdf"),
    "xlsx": Output.xlsx,
    "csv": Output.csv,
    "json": lambda output: output.json().encode(),
    "html": Output.html,
}


def _file_names(ids: Iterable[object]) -> Iterator[str]:
    """A safe and distinct file name for each id."""
    taken = set()
    for student in ids:
        name = base = re.sub(r"^(?i:con|prn|aux|nul|com\d|lpt\d)(?=$|\.)|^\.|[^\w@.+-]", "_", str(student))[
            :80
        ]
        while name.lower() in taken:
            name = f"{base}-{len(taken)}{name[len(base) :]}"
        taken.add(name.lower())
        yield name


def _graded_class(output: Output) -> Iterator[tuple[str, bytes]]:
    book: Gradebook = output.result
    yield from {
        "gradebook.xlsx": output.xlsx(),
        "gradebook.csv": output.csv(),
        "summary.html": output.html(plotted=False),
    }.items()
    if book.roster and book.roster.system:
        yield f"{book.roster.system}.csv", COURSE_SYSTEMS[book.roster.system](book)
    for name, marking in zip(_file_names(each.id for each in book.students), book.students, strict=True):
        yield (
            f"feedback/{name}.html",
            html_page(book.title or "Feedback", homework_pages.marking_page(marking)),
        )


def _assigned_class(output: Output) -> Iterator[tuple[str, bytes]]:
    from levtool.writers.workbook.plain import answer_workbook

    students = output.result.students
    yield "key.xlsx", output.xlsx()
    for name, student in zip(_file_names(each.id for each in students), students, strict=True):
        yield f"sheets/{name}.xlsx", answer_workbook(student)


_FOLDERS: dict[type, Callable[[Output], Iterator[tuple[str, bytes]]]] = {
    Gradebook: _graded_class,
    Assignment: _assigned_class,
}
