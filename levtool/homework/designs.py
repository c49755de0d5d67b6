"""Every part of a problem, sized."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import error_context
from levtool.homework.parts import Part, in_one_unit, notes_by_part
from levtool.reactors.capacity import design_at_its_feed
from levtool.reactors.design import Design
from levtool.reactors.problem import Problem
from levtool.units.quantity import Quantity, with_unit


@dataclass(frozen=True)
class SizedPart:
    """A part and its `design`; or, for a choice, the `answer` among the parts in `smallest`."""

    name: str
    text: str | None
    design: Design | None = None
    smallest: tuple[str, ...] = ()
    answer: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class PartDesigns(Tabular):
    """A problem's `parts`, in order. `designs` has the Design of each that has stages, by its name."""

    title: str | None
    text: str | None
    parts: tuple[SizedPart, ...]
    inputs: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def designs(self) -> dict[str, Design]:
        return {part.name: part.design for part in self.parts if part.design}

    def columns(self) -> dict[str, Any]:
        """A row for each stage of each part. A column that a part lacks is blank there."""
        rows = []
        for name, design in self.designs.items():
            own = design.columns()
            for values in zip(*own.values(), strict=True):
                rows.append(
                    {"part": name, **dict(zip(own, values, strict=True)), "method": str(design.method)}
                )
        titles = dict.fromkeys(title for row in rows for title in row if title != "method")
        return {title: [row.get(title) for row in rows] for title in [*titles, "method"]}

    def caption(self) -> str:
        return " ".join(f"Part {part.name}: {self.outcome(part)}" for part in self.parts)

    def outcome(self, part: SizedPart) -> str:
        """A part's result in a sentence."""
        if part.design:
            return f"{_total(part.design)} in all."
        totals = ", ".join(f"{name}: {_total(self.designs[name])}" for name in part.smallest)
        return f"The smallest is part {part.answer} ({totals})."


def designs_of(shared: Problem, text: str | None, parts: Sequence[Part]) -> PartDesigns:
    designs = {}
    for part in parts:
        if not part.smallest:
            with error_context(f"part {part.name}"):
                title = f"Part {part.name}"
                if part.problem.title != shared.title:
                    title += f": {part.problem.title}"
                designs[str(part.name)] = design_at_its_feed(replace(part.problem, title=title))
    sized = []
    for part in parts:
        name, answer = str(part.name), None
        if part.smallest:
            totals = {each: Quantity(designs[each].total, designs[each].basis.unit) for each in part.smallest}
            with error_context(f"part {name}"):
                sizes = in_one_unit(totals)
            answer = min(sizes, key=sizes.__getitem__)
        sized.append(SizedPart(name, part.text, designs.get(name), part.smallest, answer))
    notes = notes_by_part({name: design.notes for name, design in designs.items()})
    return PartDesigns(shared.title, text, tuple(sized), shared.inputs, tuple(notes))


def _total(design: Design) -> str:
    return with_unit(design.total, design.unit)
