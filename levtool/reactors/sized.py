"""A stage once it is solved."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace

from levtool.curves import X_TOLERANCE
from levtool.curves.curve import Curve
from levtool.curves.stream import Stream
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import Outline, ReactorModel
from levtool.reactors.models.recycle import with_recycle
from levtool.reactors.models.working import Line, Notation
from levtool.reactors.stages import Stage
from levtool.units.numbers import figures


@dataclass(frozen=True)
class Branch:
    """One of a stage's parallel branches. Its stages have their real sizes."""

    fraction: float
    x_out: float
    stages: tuple["SizedStage", ...]


@dataclass(frozen=True, repr=False)
class SizedStage:
    """One stage of a Design. Sizes are in the design's unit; what does not apply is None."""

    kind: str
    x_in: float
    x_out: float
    size: float
    asked: Stage = field(repr=False)
    curve: Curve = field(repr=False, compare=False)  # on which it was sized
    place: int = field(default=0, repr=False)  # among the n equal tanks of `asked`
    share: float = field(default=1.0, repr=False)  # of the feed, in a parallel branch
    low: float | None = None
    high: float | None = None
    x_low: float | None = None
    x_high: float | None = None
    steady_states: tuple[float, ...] | None = None
    stable: bool | None = None
    recycle: float | None = None
    x_mixed: float | None = None
    x_per_pass: float | None = None
    size_each: float | None = None
    tubes: float | None = None
    tubes_to_buy: int | None = None
    volume: float | None = None
    space_time: float | None = None
    space_velocity: float | None = None
    holding_time: float | None = None
    ca_out: float | None = None
    damkohler: float | None = None
    temperature_out: float | None = None  # K
    duty: float | None = None  # W, the heat to add
    pressure_ratio: float | None = None  # P/P0 at the outlet
    branches: tuple[Branch, ...] | None = None
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __repr__(self) -> str:
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        shown = (f"{name}={value!r}" for name, value in values.items() if value is not None)
        return f"SizedStage({', '.join(shown)})"

    @property
    def by_size(self) -> bool:
        """Whether its size was given, so that its outlet was solved for."""
        return self.asked.conversion is None

    @property
    def converts(self) -> bool:
        return self.x_out > self.x_in + X_TOLERANCE

    @property
    def outlet(self) -> Stream:
        return self.curve.stream_at(self.x_out)

    @property
    def label(self) -> str:
        return "Parallel" if self.branches else self.model.label

    def reactors(self) -> list["SizedStage"]:
        """The single reactors in this stage: itself, or those of its branches. What follows is for those."""
        if self.branches is None:
            return [self]
        return [reactor for branch in self.branches for reactor in branch.stages]

    @property
    def model(self) -> ReactorModel:
        return with_recycle(MODELS[self.kind], self.recycle)

    @property
    def lowest_x(self) -> float:
        return self.model.lowest_x(self.x_in, self.x_out)

    def outlines(self) -> list[Outline]:
        return self.model.outlines(self.curve, self.x_in, self.x_out)

    def working(self, notation: Notation) -> Iterator[Line]:
        if self.share != 1:
            notation = replace(notation, factors=(figures(self.share),), factor=self.share)
        return self.model.working(self.curve, self.x_in, self.x_out, notation)
