"""A problem that is set as homework, and the answer keys of its students."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from levtool.curves.table import Tabular, titled
from levtool.errors import error_context
from levtool.homework.digest import digest_of
from levtool.homework.parts import HomeworkKey, Part, PartKey, choice_key, sized_key
from levtool.homework.scheme import Scheme
from levtool.homework.shared import SharedCurves
from levtool.homework.slips import SLIPS
from levtool.homework.variants import Vary, values_in, variant, written
from levtool.reactors.problem import Problem


@dataclass(frozen=True, eq=False)
class Homework:
    """`problem` and `scheme` are the whole of a problem without `parts`, and else what the parts share."""

    problem: Problem
    scheme: Scheme = field(default_factory=Scheme)
    vary: Vary | None = None
    text: str | None = None
    parts: tuple[Part, ...] = ()
    notes: tuple[str, ...] = ()  # on the options that it was loaded with
    overruled: tuple[str, ...] = ()  # notes on those that a student's variant takes the place of
    _keys: dict[str, HomeworkKey] = field(default_factory=dict, init=False)  # by the variant's values
    _part_keys: dict[tuple[str | None, str], PartKey] = field(default_factory=dict, init=False)
    _shared: SharedCurves = field(default_factory=SharedCurves, init=False)

    @property
    def title(self) -> str | None:
        return self.problem.title

    @property
    def inputs(self) -> tuple[str, ...]:
        """The files that it was read from."""
        return self.problem.inputs

    @cached_property
    def _all_parts(self) -> tuple[Part, ...]:
        return self.parts or (Part(None, self.problem, self.scheme),)

    def values(self, student: str | None) -> dict[str, str]:
        """The student's own numbers; none if the problem does not vary."""
        if self.vary is None or student is None:
            return {}
        return self.vary.drawn([part for part in self._all_parts if not part.smallest], student)

    def digest(self, student: str | None = None) -> str:
        """A short hash of all that decides this student's right answers and marks."""
        return digest_of(self.key(student))

    def mismatch(self, student: str | None, shown: str | None, digest: str | None = None) -> list[str]:
        """A warning if a sheet was made for other numbers than those that it is marked against."""
        drawn = written(self.values(student))
        if shown is not None and shown != drawn:
            return [
                f"Warning: the sheet was made for {shown}, but is marked for {drawn or 'no variant'}. "
                "Its id or the problem's [vary] has changed, or it is the sheet of another problem."
            ]
        if digest and digest != self.digest(student):
            return [
                "Warning: the problem has changed since this sheet was made: its rates, feed, stages or "
                "marks. It is marked against the problem as it stands."
            ]
        return []

    def key(self, student: str | None = None) -> HomeworkKey:
        """The key to this student's variant, or to the problem as it is written."""
        values = self.values(student)
        name = written(values)
        if name not in self._keys:
            with error_context(f"the variant of {student} ({name})") if values else nullcontext():
                self._keys[name] = self._new_key(values)
        return self._keys[name]

    def _new_key(self, values: Mapping[str, str]) -> HomeworkKey:
        if self.vary and values:
            self.vary.require_used(self._all_parts)
        keys: dict[str | None, PartKey] = {}
        for part in sorted(self._all_parts, key=lambda each: bool(each.smallest)):
            with error_context(f"part {part.name}") if part.name else nullcontext():
                if part.smallest:
                    keys[part.name] = choice_key(part, keys)
                else:
                    keys[part.name] = self._part_key(part, values_in(part, values))
        return HomeworkKey(tuple(keys[part.name] for part in self._all_parts), self.title, self.text)

    def _part_key(self, part: Part, values: Mapping[str, str]) -> PartKey:
        """Students whose numbers differ only in other parts share this one's key."""
        name = part.name, written(values)
        if name not in self._part_keys:
            problem = variant(part.problem, values) if values else part.problem
            self._part_keys[name] = sized_key(part, problem, self._shared)
        return self._part_keys[name]


@dataclass(frozen=True)
class Variant:
    """One student's `values` from [vary], and the `answers` to them, by name."""

    id: str
    values: Mapping[str, str]
    key: HomeworkKey = field(repr=False)

    @property
    def answers(self) -> dict[str, float | str]:
        return {question.name: question.expected for question in self.key.questions}

    @property
    def digest(self) -> str:
        return digest_of(self.key)


@dataclass(frozen=True, eq=False, repr=False)
class Assignment(Tabular):
    """A variant of the problem for each of its `students`. As a table it is the instructor's key."""

    students: tuple[Variant, ...]
    notes: tuple[str, ...]
    inputs: tuple[str, ...]
    homework: Homework
    aliases: Mapping[str, frozenset[str]] = field(default_factory=dict)  # each student's other ids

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
    notes = [*homework.notes, *homework.overruled]
    for student in students[:1]:
        notes += [note for note in student.key.notes if " was not used" in note]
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
    return Assignment(students, (*notes, *warnings.values()), inputs, homework)
