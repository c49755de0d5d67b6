"""A worked example from the literature, beside what levtool makes of it."""

from dataclasses import dataclass
from typing import Any

from levtool.curves.table import Tabular, titled
from levtool.errors import LevtoolError
from levtool.homework.names import TOTAL, answer_key
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design


@dataclass(frozen=True)
class Figure:
    """One published figure.

    `from_readings` is set where the print works from other numbers than its table.
    """

    name: str
    unit: str | None
    published: float
    computed: float
    from_readings: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Example(Tabular):
    """A worked example: its `answers` as published and as computed, and the `result` behind them."""

    name: str
    title: str
    source: str
    answers: tuple[Figure, ...]
    result: Design | Comparison
    notes: tuple[str, ...]
    inputs: tuple[str, ...]
    heading: str = "Published"

    @property
    def method(self) -> str:
        return self.result.basis.method_text(self.result.problem.method)

    def columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {
            "Answer": [titled(each.name, each.unit) for each in self.answers],
            self.heading: [each.published for each in self.answers],
        }
        readings = [each.from_readings for each in self.answers]
        computed = [each.computed for each in self.answers]
        if any(readings):
            return columns | {"From the solution's readings": readings, "From the table": computed}
        return columns | {"levtool": computed}


def figure_of(result: Design | Comparison, name: str) -> tuple[float, str | None]:
    """The figure that a name stands for, with its unit: V1, X2, T1, total, tubes, fraction1 or ratio."""
    if isinstance(result, Comparison):
        unit = None if name == "ratio" else result.unit
        return float(getattr(result, name)), unit
    if name[0] == "T" and name[1:].isdigit():
        temperature = result.stages[int(name[1:]) - 1].temperature_out
        if temperature is not None:
            return temperature, "K"
    standard_name = answer_key(name)
    if standard_name == TOTAL:
        return result.total, result.unit
    if standard_name:
        stage = result.stages[int(standard_name[1:]) - 1]
        if standard_name.startswith("X"):
            return stage.x_out, None
        return stage.size, result.unit
    first = result.stages[0]
    if name == "tubes" and first.tubes:
        return first.tubes, None
    if name.startswith("fraction") and first.branches:
        return first.branches[int(name.removeprefix("fraction")) - 1].fraction, None
    raise LevtoolError(f'[published]: "{name}" is not a figure of this design.')
