"""Mark one student's answers against a key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework.answers import Answer, Entry
from levtool.homework.following import judge_choice, judge_derived, own_total
from levtool.homework.matching import as_shown, matched
from levtool.homework.names import TOTAL, split_name
from levtool.homework.parts import DERIVED_FROM, Asked, HomeworkKey, PartKey, in_order
from levtool.homework.rounding import Written
from levtool.homework.scheme import UNREADABLE
from levtool.homework.swaps import with_swaps
from levtool.homework.verdicts import Judgement, judge
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, described
from levtool.units.unit import unit_text

__all__ = ["RIGHT", "Answer", "Entry", "Marking", "mark"]

RIGHT = ("correct", "follow_through")


@dataclass(frozen=True, eq=False, repr=False)
class Marking(Tabular):
    """One student's marked `answers`, with their `score` out of `max_score`.

    `pending` is the marks of answers that could not be read, which are left for the instructor.
    `adjusted` is a total that the instructor set, and `comment` is the instructor's own.
    """

    answers: tuple[Answer, ...]
    key: HomeworkKey
    questions: tuple[Asked, ...]
    notes: tuple[str, ...] = ()
    hints: bool = False
    remarks: tuple[str, ...] = ()  # for the instructor alone
    id: str | None = None
    inputs: tuple[str, ...] = ()
    adjusted: float | None = None
    comment: str = ""

    @property
    def score(self) -> float:
        if self.adjusted is not None:
            return self.adjusted
        return round(sum(answer.score for answer in self.answers), 9)

    @property
    def max_score(self) -> float:
        return sum(answer.max_score for answer in self.answers)

    @property
    def pending(self) -> float:
        if self.adjusted is not None:
            return 0
        return sum(answer.max_score for answer in self.answers if answer.verdict == UNREADABLE)

    @property
    def all_right(self) -> bool:
        return all(answer.verdict == "correct" for answer in self.answers)

    def columns(self) -> dict[str, Any]:
        names = ("name", "given", "expected", "unit", "verdict", "slip", "score", "max_score", "feedback")
        return {name: [getattr(answer, name) for answer in self.answers] for name in names}

    def caption(self) -> str:
        score = f"Score: {figures(self.score)} of {figures(self.max_score)}"
        if self.pending:
            return f"{score}, with {figures(self.pending)} left for the instructor."
        return f"{score}."


def mark(
    key: HomeworkKey, entries: Mapping[str, Entry], hints: bool = False, extras: bool = False
) -> Marking:
    """`entries` go by their standard names, such as V1, a.tau or V@cstr.

    With `extras`, a problem that has no parts and sets no marks also marks whatever else is given.
    """
    entries, unplaced = matched(key, entries)
    notes = []
    if extras:
        notes = [f"{as_shown(name)} fits no one answer, so it is not marked." for name in unplaced]
    questions: dict[str | None, Sequence[Asked]] = {part.name: part.questions for part in key.parts}
    marked: dict[str | None, dict[str, Answer]] = {}
    for part in key.parts:
        if part.key is None:
            continue
        working = _working(part, entries, strict=extras and not key.has_parts)
        if extras:
            questions[part.name], unasked = _with_extras(part, working, entries)
            notes += unasked
        marked[part.name] = _marked_part(part, in_order([*part.questions, *working]), entries, hints)
    for part in key.parts:
        if part.key is None:
            marked[part.name] = {"": _marked_choice(key, part, entries, marked, hints)}
    asked = [(part.name, question) for part in key.parts for question in questions[part.name]]
    answers = tuple(marked[part][_own_name(question)] for part, question in asked)
    return Marking(answers, key, tuple(question for _, question in asked), tuple(notes), hints)


def _own_name(question: Asked) -> str:
    """Its standard name within its part."""
    return question.standard_name.rpartition(".")[2]


def _working(part: PartKey, entries: Mapping[str, Entry], strict: bool) -> list[Asked]:
    """What the student gave without being asked. It earns no marks, but may be followed through.

    With `strict`, a size or a conversion of a stage that does not exist is an error.
    """
    working = []
    for name in sorted(entries.keys() - {question.standard_name for question in part.questions}):
        if split_name(name).part != part.name:
            continue
        try:
            working.append(part.question(name))
        except LevtoolError:
            if strict and split_name(name).symbol not in DERIVED_FROM:
                raise
    return working


def _with_extras(
    part: PartKey, working: Sequence[Asked], entries: Mapping[str, Entry]
) -> tuple[list[Asked], list[str]]:
    """The part's questions with those that the student added, and a note on each that is not marked."""
    assert part.key is not None
    questions, notes = list(part.questions), []
    takes_extras = part.name is None and part.scheme.marks is None
    for question in working:
        assert question.source is not None
        is_given = question.symbol not in DERIVED_FROM and part.key.is_given(question.source)
        if takes_extras and not is_given:
            questions.append(question)
        elif entries[question.standard_name].text:
            notes.append(f"{question.name} is not asked for, so it is not marked.")
    known = {question.standard_name for question in [*part.questions, *working]}
    for name in entries.keys() - known:
        if split_name(name).part == part.name and entries[name].text:
            notes.append(f"{name} cannot be worked out for this problem, so it is not marked.")
    return in_order(questions), sorted(notes)


def _marked_part(
    part: PartKey, questions: Sequence[Asked], entries: Mapping[str, Entry], hints: bool
) -> dict[str, Answer]:
    """The answers by their names within the part. Each may follow from those before it."""
    marked: dict[str, Answer] = {}
    for question in questions:
        entry = entries.get(question.standard_name, Entry())
        given, judgement = _read_and_judged(part, question, entry, marked, hints)
        answer = _answer(part, question, entry, judgement)
        marked[_own_name(question)] = replace(
            answer, given=given, expected=None if hints else float(question.expected)
        )
    assert part.key is not None
    boxes = [each.source for each in part.questions if each.source and each.symbol not in DERIVED_FROM]
    names = [box.standard_name for box in boxes]
    return marked | dict(
        zip(names, with_swaps(part.key, boxes, [marked[name] for name in names]), strict=True)
    )


def _marked_choice(
    key: HomeworkKey,
    part: PartKey,
    entries: Mapping[str, Entry],
    marked: Mapping[str | None, Mapping[str, Answer]],
    hints: bool,
) -> Answer:
    compared = [each for each in key.parts if each.name in part.smallest]
    totals = {str(each.name): own_total(each, marked[each.name]) for each in compared}
    in_doubt = any(
        answer.verdict == UNREADABLE
        for each in compared
        for name, answer in marked[each.name].items()
        if split_name(name).symbol in ("V", TOTAL)
    )
    [question] = part.questions
    entry = entries.get(question.standard_name, Entry())
    return _answer(part, question, entry, judge_choice(part, entry, totals, in_doubt, hints))


def _answer(part: PartKey, question: Asked, entry: Entry, judgement: Judgement) -> Answer:
    return Answer(
        name=question.name,
        verdict=judgement.verdict,
        feedback=judgement.feedback,
        max_score=question.marks,
        score=question.marks * part.scheme.share(judgement.verdict, judgement.slip),
        text=entry.text,
        unit=unit_text(question.unit),
        method=judgement.method,
        slip=judgement.slip,
    )


def _read_and_judged(
    part: PartKey, question: Asked, entry: Entry, earlier: Mapping[str, Answer], hints: bool
) -> tuple[float | None, Judgement]:
    """The entry's number in the question's unit, if it has one, and what it is judged to be."""
    if entry.is_blank:
        return None, Judgement("missing", "No answer was given.")
    try:
        quantity = entry.quantity(question.is_conversion)
    except LevtoolError as error:
        return None, Judgement(UNREADABLE, f"This could not be read: {error}")
    complaint = _wrong_kind(question, quantity)
    if complaint:
        return None, Judgement("wrong", complaint)
    judgement = _judged(part, question, quantity, entry.text, earlier, hints)
    other = entry.other_reading(question.is_conversion) if judgement.verdict == "wrong" else None
    if other and _judged(part, question, other, entry.text, earlier, hints).verdict in RIGHT:
        doubt = f'"{entry.text[:40]}" may mean {quantity} or {other}. Write it without a thousands mark.'
        return None, Judgement(UNREADABLE, f"This could not be read: {doubt}")
    return quantity.to(question.unit), judgement


def _judged(
    part: PartKey, question: Asked, quantity: Quantity, text: str, earlier: Mapping[str, Answer], hints: bool
) -> Judgement:
    assert part.key is not None
    assert question.source is not None
    if question.symbol in DERIVED_FROM:
        return judge_derived(part.key, question, quantity, text, earlier, hints)
    written = Written(text, quantity.value)
    return judge(part.key, question.source, quantity.to(question.unit), earlier, hints, written)


def _wrong_kind(question: Asked, quantity: Quantity) -> str | None:
    """What to say if the quantity is of another kind than was asked for, such as a mass for a volume."""
    if quantity.unit is None:
        return None
    if question.is_conversion and quantity.unit.kind != "conversion":
        wanted = "a conversion, with no unit"
    elif question.unit and question.unit.kind and quantity.unit.kind != question.unit.kind:
        wanted = described(question.unit)
    else:
        return None
    return f"{quantity} is {described(quantity.unit)}, but {question.name} is {wanted}."
