"""A problem that is set as homework, and the answer keys of its students."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from levtool.curves.table import Tabular, titled
from levtool.errors import error_context
from levtool.homework.answer_key import AnswerKey
from levtool.homework.scheme import Scheme
from levtool.homework.shared import SharedCurves
from levtool.homework.slips import SLIPS
from levtool.homework.variants import Vary, variant, written
from levtool.reactors.problem import Problem


@dataclass(frozen=True, eq=False)
class Homework:
    problem: Problem
    scheme: Scheme = field(default_factory=Scheme)
    vary: Vary | None = None
    _keys: dict[str, AnswerKey] = field(default_factory=dict, init=False)  # by the variant's values
    _shared: SharedCurves = field(default_factory=SharedCurves, init=False)

    def values(self, student: str | None) -> dict[str, str]:
        """The student's own numbers; none if the problem does not vary."""
        if self.vary is None or student is None:
            return {}
        return self.vary.drawn(self.problem, student)

    def mismatch(self, student: str | None, shown: str | None) -> list[str]:
        """A warning if a sheet was made for other numbers than those that it is marked against."""
        if shown is None:
            return []
        drawn = written(self.values(student))
        if shown == drawn:
            return []
        return [
            f"Warning: the sheet was made for {shown}, but is marked for {drawn or 'no variant'}. "
            "Its id, or the problem's [vary], has changed."
        ]

    def key(self, student: str | None = None) -> AnswerKey:
        """The key to this student's variant, or to the problem as it is written."""
        values = self.values(student)
        name = written(values)
        if name not in self._keys:
            if not values:
                self._keys[name] = AnswerKey(self.problem, self.scheme, self._shared)
            else:
                with error_context(f"the variant of {student} ({name})"):
                    self._keys[name] = AnswerKey(variant(self.problem, values), self.scheme, self._shared)
        return self._keys[name]


@dataclass(frozen=True)
class Variant:
    """One student's `values` from [vary], and the `answers` to them, by name."""

    id: str
    values: Mapping[str, str]
    key: AnswerKey = field(repr=False)

    @property
    def answers(self) -> dict[str, float]:
        return {question.name: question.expected for question in self.key.questions}


@dataclass(frozen=True, eq=False, repr=False)
class Assignment(Tabular):
    """A variant of the problem for each of its `students`. As a table it is the instructor's key."""

    students: tuple[Variant, ...]
    notes: tuple[str, ...]
    inputs: tuple[str, ...]

    def columns(self) -> dict[str, Any]:
        first = self.students[0]
        columns: dict[str, Any] = {"id": [each.id for each in self.students]}
        columns |= {name: [each.values[name] for each in self.students] for name in first.values}
        for question in first.key.questions:
            columns[titled(f"answer {question.name}", question.unit)] = [
                each.answers[question.name] for each in self.students
            ]
        return columns


def assignment_of(homework: Homework, ids: Sequence[str], inputs: tuple[str, ...]) -> Assignment:
    students = tuple(Variant(each, homework.values(each), homework.key(each)) for each in ids)
    keys = Counter(each.key for each in students)
    notes = []
    if not homework.vary:
        notes.append("The problem has no [vary] table, so every student has the same numbers.")
    elif len(keys) < len(students):
        notes.append(
            f"The {len(students)} students have {len(keys)} different variants. Wider ranges give more."
        )
    blind: Counter[tuple[str, str]] = Counter()
    warnings: dict[str, str] = {}
    for key, count in keys.items():
        blind.update(dict.fromkeys(key.blind_spots(), count))
        warnings |= key.warnings()
    notes += [
        f"Warning: for {count} of {len(students)} students, "
        f"{name} cannot tell {SLIPS[slip].title} ({slip}) from "
        "a right answer."
        for (name, slip), count in blind.items()
    ]
    return Assignment(students, (*notes, *warnings.values()), inputs)
