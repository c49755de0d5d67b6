"""Mark one student's answers against a key."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework.answer_key import AnswerKey, Question, in_order
from levtool.homework.answers import Answer, Entry
from levtool.homework.scheme import UNREADABLE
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
    """

    answers: tuple[Answer, ...]
    key: AnswerKey
    questions: tuple[Question, ...]
    notes: tuple[str, ...] = ()
    hints: bool = False
    remarks: tuple[str, ...] = ()  # for the instructor alone
    id: str | None = None
    inputs: tuple[str, ...] = ()

    @property
    def score(self) -> float:
        return round(sum(answer.score for answer in self.answers), 9)

    @property
    def max_score(self) -> float:
        return sum(answer.max_score for answer in self.answers)

    @property
    def pending(self) -> float:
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


def mark(key: AnswerKey, entries: Mapping[str, Entry], hints: bool = False, extras: bool = False) -> Marking:
    """`entries` go by their standard names: V1, X1 and total.

    With `extras`, a problem that sets no marks also marks whatever else is given.
    """
    questions = key.questions
    notes: list[str] = []
    if extras:
        questions, notes = _with_extras(key, entries)
    marked: dict[str, Answer] = {}
    for question in questions:
        inlet_name = f"X{question.stage_index}"
        if question.stage_index and inlet_name in entries and inlet_name not in marked:
            # An inlet that is only working earns no marks, but may be followed through.
            marked[inlet_name] = _marked(key, key.question(inlet_name), entries[inlet_name], marked, hints)
        entry = entries.get(question.standard_name, Entry())
        marked[question.standard_name] = _marked(key, question, entry, marked, hints)
    answers = tuple(marked[question.standard_name] for question in questions)
    return Marking(answers, key, tuple(questions), tuple(notes), hints)


def _with_extras(key: AnswerKey, entries: Mapping[str, Entry]) -> tuple[list[Question], list[str]]:
    """The key's questions with those that the student added, and a note on each that is not marked."""
    questions, notes = list(key.questions), []
    for name in entries.keys() - {question.standard_name for question in key.questions}:
        question = key.question(name)
        if key.scheme.marks is None and not key.is_given(question):
            questions.append(question)
        elif entries[name].text:
            notes.append(f"{question.name} is not asked for, so it is not marked.")
    return in_order(questions), sorted(notes)


def _marked(
    key: AnswerKey, question: Question, entry: Entry, earlier: Mapping[str, Answer], hints: bool
) -> Answer:
    given, judgement = _read_and_judged(key, question, entry, earlier, hints)
    return Answer(
        name=question.name,
        verdict=judgement.verdict,
        feedback=judgement.feedback,
        max_score=question.marks,
        score=question.marks * key.scheme.share(judgement.verdict, judgement.slip),
        text=entry.text,
        given=given,
        expected=None if hints else question.expected,
        unit=unit_text(question.unit),
        method=judgement.method,
        slip=judgement.slip,
    )


def _read_and_judged(
    key: AnswerKey, question: Question, entry: Entry, earlier: Mapping[str, Answer], hints: bool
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
    given = quantity.to(question.unit)
    return given, judge(key, question, given, earlier, hints)


def _wrong_kind(question: Question, quantity: Quantity) -> str | None:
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
