"""The parts of a problem, and the key to all of them. A problem without parts has one, with no name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from levtool.curves.table import concentration_of
from levtool.errors import LevtoolError
from levtool.homework.answer_key import AnswerKey, Question
from levtool.homework.names import TOTAL, Name, in_part, split_name
from levtool.homework.scheme import Scheme
from levtool.homework.shared import SharedCurves
from levtool.reactors.basis import TIME, DesignBasis
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import listing
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit

CHOICE = ""  # the symbol of the answer to a `smallest` part
DERIVED_FROM = {"tau": "V", "CA": "X"}
_ORDER = ("V", "X", "tau", "CA")


@dataclass(frozen=True, eq=False)
class Part:
    """A part as it is set: a `problem` to size, or the parts to choose the `smallest` of.

    `own_settings` are the names of the settings in which it differs from the shared ones.
    """

    name: str | None
    problem: Problem
    scheme: Scheme = field(default_factory=Scheme)
    text: str | None = None
    smallest: tuple[str, ...] = ()
    own_settings: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Asked:
    """One question of a whole problem.

    `wording` says what is wanted, such as "Volume of stage 2". `source` is the size or conversion that it
    is, or that it follows from; a choice has none, and its `expected` is a part's name.
    """

    standard_name: str
    name: str
    marks: float
    expected: float | str
    unit: Unit | None
    wording: str
    symbol: str
    source: Question | None = None

    @property
    def stage_index(self) -> int | None:
        return self.source.stage_index if self.source else None

    @property
    def is_conversion(self) -> bool:
        return self.symbol == "X"


@dataclass(frozen=True, eq=False)
class PartKey:
    """One part of one variant. A choice has no `key`, but the `totals` of the parts in `smallest`."""

    name: str | None
    text: str | None
    scheme: Scheme
    key: AnswerKey | None
    questions: tuple[Asked, ...] = ()
    totals: Mapping[str, Quantity] = field(default_factory=dict)

    @property
    def smallest(self) -> tuple[str, ...]:
        return tuple(self.totals)

    def stage_number(self, name: Name) -> int | None:
        """The stage that a name means, counted from 1; None if it fits none, or several."""
        assert self.key is not None
        if name.number is not None:
            return name.number
        numbers = [
            number
            for number, stage in enumerate(self.key.stages, 1)
            if name.kind is None or _is_of_kind(stage, name.kind)
        ]
        return numbers[0] if len(numbers) == 1 else None

    def question(self, standard_name: str, marks: float = 1.0) -> Asked:
        """The question of this name, whether or not it is asked."""
        key, name = self.key, split_name(standard_name)
        assert key is not None
        measure = key.basis.measure.name
        if name.symbol == TOTAL:
            total, shown = key.question(TOTAL, marks), in_part(self.name, TOTAL)
            return Asked(
                shown, shown, marks, total.expected, total.unit, f"Total {measure.lower()}", TOTAL, total
            )
        number = self.stage_number(name)
        if number is None:
            raise LevtoolError(f"{standard_name} does not say which stage. Number it, like {name.symbol}1.")
        source = key.question(f"{DERIVED_FROM.get(name.symbol, name.symbol)}{number}", marks)
        own_name = f"{name.symbol}{number}"
        shown, expected, unit = source.name, source.expected, source.unit
        if name.symbol in DERIVED_FROM:
            shown, unit = own_name, _derived_unit(key.basis, name.symbol)
            expected = derived(key, name.symbol, number - 1, source.expected)
        what = {"V": f"{measure} of", "X": "Conversion after", "tau": "Space time of", "CA": "C_A after"}
        return Asked(
            standard_name=in_part(self.name, own_name),
            name=in_part(self.name, shown),
            marks=marks,
            expected=expected,
            unit=unit,
            wording=f"{what[name.symbol]} stage {number}",
            symbol=name.symbol,
            source=source,
        )


@dataclass(frozen=True, eq=False)
class HomeworkKey:
    """The key to one variant: its `parts`, and all their `questions` in one list."""

    parts: tuple[PartKey, ...]
    title: str | None = None
    text: str | None = None

    @cached_property
    def questions(self) -> tuple[Asked, ...]:
        return tuple(question for part in self.parts for question in part.questions)

    @property
    def has_parts(self) -> bool:
        return self.parts[0].name is not None

    @property
    def problem(self) -> Problem:
        """That of the first part with reactors. So is `basis`."""
        return self.sized()[0][1].problem

    @property
    def basis(self) -> DesignBasis:
        return self.sized()[0][1].basis

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed on the way."""
        return tuple(notes_by_part({name: key.basis.notes for name, key in self.sized()}))

    def sized(self) -> list[tuple[str | None, AnswerKey]]:
        """The name and the key of each part that has reactors."""
        return [(part.name, part.key) for part in self.parts if part.key]

    def warnings(self) -> dict[str, str]:
        """For each answer on which the valid methods disagree, a line for the instructor."""
        return {
            in_part(part, name): line if part is None else f"Part {part}: {line}"
            for part, key in self.sized()
            for name, line in key.warnings().items()
        }

    def blind_spots(self) -> Iterator[tuple[str, str]]:
        """Each answer and slip for which the slip's result would be marked right."""
        for part, key in self.sized():
            for name, slip in key.blind_spots():
                yield in_part(part, name), slip


def notes_by_part(notes: Mapping[str | None, Sequence[str]]) -> Iterator[str]:
    """Each note once. One that does not hold for every part ends with those that it is about."""
    parts_by_note: dict[str, list[str]] = {}
    for part, own in notes.items():
        for note in dict.fromkeys(own):
            parts_by_note.setdefault(note, []).append(str(part))
    for note, parts in parts_by_note.items():
        if len(parts) == len(notes):
            yield note
        else:
            yield f"{note} ({'Part' if len(parts) == 1 else 'Parts'} {listing(parts)}.)"


def sized_key(part: Part, problem: Problem, shared: SharedCurves) -> PartKey:
    """The key to a part with reactors. `problem` has the student's own numbers."""
    marks = part.scheme.marks
    if marks is None:
        key = AnswerKey(problem, part.scheme, shared)
        marks = {question.standard_name: question.marks for question in key.questions}
    else:
        key = AnswerKey(problem, replace(part.scheme, marks=None), shared)
    unasked = PartKey(part.name, part.text, part.scheme, key)
    questions = in_order([unasked.question(name, each) for name, each in marks.items()])
    if len({question.name for question in questions}) < len(questions):
        raise LevtoolError("marks: two of the names mean the same answer. Leave one out.")
    # The key warns about what is asked, or what that follows from.
    key.questions = list({each.source.name: each.source for each in questions if each.source}.values())
    return replace(unasked, questions=tuple(questions))


def choice_key(part: Part, keys: Mapping[str | None, PartKey]) -> PartKey:
    """The key to a `smallest` part, from the `keys` of those with reactors."""
    totals = {}
    for name in part.smallest:
        total = keys[name].question(TOTAL)
        totals[name] = Quantity(float(total.expected), total.unit)
    sizes = in_one_unit(totals)
    name = str(part.name)
    question = Asked(
        standard_name=f"{name}.",
        name=f"part {name}" if name[0].isdigit() else name,
        marks=(part.scheme.marks or {}).get(CHOICE, 1.0),
        expected=min(sizes, key=sizes.__getitem__),
        unit=None,
        wording=f"The part with the smallest total: {' or '.join(part.smallest)}",
        symbol=CHOICE,
    )
    return PartKey(part.name, part.text, part.scheme, None, (question,), totals)


def in_one_unit(totals: Mapping[str, Quantity]) -> dict[str, float]:
    """Each part's total, in the unit of the first."""
    if len({total.unit.kind if total.unit else None for total in totals.values()}) > 1:
        raise LevtoolError(
            f"smallest: the sizes of parts {listing(list(totals))} are not of one kind. "
            "Compare volumes with volumes, masses with masses or times with times."
        )
    unit = next(iter(totals.values())).unit
    return {name: total.to(unit) for name, total in totals.items()}


def compression(key: AnswerKey, index: int, x: float) -> float:
    """(P/P0)(T0/T) of a gas that leaves the stage at this index with the conversion `x`; 1 for a liquid."""
    stream, mixture = key.solutions.stream_after(index, x), key.basis.mixture
    if mixture is None:
        return stream.pressure_ratio
    if not mixture.gas or mixture.rigid:
        return 1.0
    if stream.temperature is None or mixture.temperature is None:
        return stream.pressure_ratio
    return stream.pressure_ratio * float(mixture.temperature) / stream.temperature


def derived(key: AnswerKey, symbol: str, index: int, value: float) -> float:
    """tau = V/v0 from a stage's size, or C_A = C_A0 (1 - X)/(1 + εX) (P/P0)(T0/T) from its conversion."""
    basis = key.basis
    if symbol == "CA":
        assert basis.feed.ca0 is not None
        return float(concentration_of(value, basis.feed.ca0.value, basis.epsilon)) * compression(
            key, index, value
        )
    assert basis.time is not None
    return value * basis.time.value


def in_order(questions: Sequence[Asked]) -> list[Asked]:
    """Stage by stage, with what follows from a size or a conversion after them, and the total last."""
    of_stages = [each for each in questions if each.stage_index is not None]
    of_stages.sort(key=lambda each: (each.stage_index, _ORDER.index(each.symbol)))
    return [*of_stages, *(each for each in questions if each.stage_index is None)]


def _derived_unit(basis: DesignBasis, symbol: str) -> Unit | None:
    if symbol == "CA":
        if basis.feed.ca0 is None:
            raise LevtoolError("an outlet concentration needs that of the feed. Give `ca0`, or `v0`.")
        return basis.feed.ca0.unit
    if basis.measure is TIME:
        raise LevtoolError("a batch has no space time. Ask for its time, t1.")
    if basis.time is None:
        raise LevtoolError(
            "a space time needs the volumetric flow. Give `v0` or `ca0`, and for a bed `bulk_density`."
        )
    return basis.time.unit


def _is_of_kind(stage: SizedStage, kind: str) -> bool:
    """A packed bed is a tube, so either name fits it."""
    return not stage.branches and (stage.kind == kind or (stage.kind, kind) == ("pbr", "pfr"))
