"""The designs of a problem's parts, as a page, a report, a record and a plot."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from levtool.errors import LevtoolError
from levtool.homework.designs import PartDesigns, SizedPart
from levtool.writers.html import html_page
from levtool.writers.pages import Heading, Notes, Part, Picture, Verbatim
from levtool.writers.pages.sizing import inputs_of, results
from levtool.writers.pages.steps import steps
from levtool.writers.records import Record, pick
from levtool.writers.records.sizing import design_record

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def parts_page(whole: PartDesigns) -> Iterator[Part]:
    if whole.title:
        yield Heading(Verbatim(whole.title))
    if whole.text:
        yield Verbatim(whole.text)
    for part in whole.parts:
        yield from _one_part(whole, part)
    yield Notes(whole.notes)


def parts_steps(whole: PartDesigns) -> Iterator[Part]:
    for name, design in whole.designs.items():
        yield Heading(f"Part {name}, worked")
        yield from steps(design)


def parts_report(whole: PartDesigns, pictures: Iterable[Picture]) -> bytes:
    """Each part has its own picture, beside its results."""
    from levtool.writers.plots.drawing import Drawing

    page: list[Part] = [Verbatim(whole.text)] if whole.text else []
    for part in whole.parts:
        page += _one_part(whole, part)
        if part.design:
            page.append(Picture(Drawing(part.design, None).bytes("svg").decode()))
    page += [*pictures, Notes(whole.notes), *parts_steps(whole)]
    return html_page(whole.title or "Reactor designs", page, [Path(each).name for each in whole.inputs])


def parts_record(whole: PartDesigns) -> Record:
    parts = []
    for part in whole.parts:
        if part.design:
            parts.append(pick(part, "name", "text") | design_record(part.design))
        else:
            parts.append(pick(part, "name", "text", "smallest", "answer"))
    return pick(whole, "title", "text", "notes") | {"parts": parts}


def draw_parts(whole: PartDesigns, axes: Sequence["Axes"]) -> None:
    from levtool.writers.plots.design import draw_design

    designs = whole.designs
    if len(axes) != len(designs):
        raise LevtoolError(
            f"this problem has {len(designs)} parts to draw. Give as many axes, or draw one of its designs."
        )
    for design, ax in zip(designs.values(), axes, strict=True):
        draw_design(design, [ax])


def _one_part(whole: PartDesigns, part: SizedPart) -> Iterator[Part]:
    title = part.design.problem.title if part.design else None
    yield Heading(Verbatim(title or f"Part {part.name}"))
    if part.text:
        yield Verbatim(part.text)
    if part.design is None:
        yield whole.outcome(part)
        return
    yield inputs_of(part.design.problem, part.design.basis)
    yield from results(part.design)
