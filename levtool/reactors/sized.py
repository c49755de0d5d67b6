"""A stage once it is solved."""

from dataclasses import dataclass, field, fields

from levtool.reactors.kinds import KINDS, Vessel
from levtool.reactors.stages import Stage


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
    place: int = field(default=0, repr=False)  # among the n equal tanks of `asked`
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
    branches: tuple[Branch, ...] | None = None
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __repr__(self) -> str:
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        shown = (f"{name}={value!r}" for name, value in values.items() if value is not None)
        return f"SizedStage({', '.join(shown)})"

    @property
    def by_size(self) -> bool:
        return self.asked.conversion is None

    @property
    def vessel(self) -> Vessel:
        return Vessel(KINDS[self.kind], self.recycle or 0.0)

    @property
    def label(self) -> str:
        return "Parallel" if self.branches else KINDS[self.kind].label

    def vessels(self) -> list[tuple[float, "SizedStage"]]:
        """The single reactors in this stage, each with its share of the feed."""
        if self.branches is None:
            return [(1.0, self)]
        return [(branch.fraction, stage) for branch in self.branches for stage in branch.stages]
