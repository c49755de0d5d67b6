"""The report of a design: its inputs, results, pictures and worked solution."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from levtool.reactors.design import Design
from levtool.writers.html import html_page
from levtool.writers.pages import Heading, Notes, Part, Picture
from levtool.writers.pages.flowsheet import flowsheet
from levtool.writers.pages.sizing import inputs_of, results
from levtool.writers.pages.steps import steps
from levtool.writers.pages.tables import numbers


def design_report(design: Design, pictures: Iterable[Picture]) -> bytes:
    names = [Path(each).name for each in design.inputs]
    names.append(design.problem.table.origin.name)
    return html_page(design.problem.title or "Reactor design", _parts(design, pictures), names)


def _parts(design: Design, pictures: Iterable[Picture]) -> Iterator[Part]:
    yield inputs_of(design.problem, design.basis)
    yield Heading("Results")
    yield Picture(flowsheet(design))
    yield from results(design)
    yield from pictures
    yield Notes(design.notes)
    yield Heading("Worked solution")
    yield from steps(design)
    yield Heading("Rate table" if design.basis.mixture is None else "Rates at the feed's own conditions")
    yield from numbers(design.problem.table.columns())
