"""Mark one student's answers against a key."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework import feedback
from levtool.homework.key import Key, Mistake, Question, in_order
from levtool.homework.scheme import TOTAL, UNREADABLE
from levtool.homework.slips import SLIPS
from levtool.homework.spans import Span
from levtool.units.numbers import figures, plain, split_number
from levtool.units.quantity import Quantity, described
from levtool.units.unit import as_unit, unit_text

_NOTHING = re.compile(r"(?i)[-?]*|n[./]?a\.?|none")
RIGHT = ("correct", "follow_through")


@dataclass(frozen=True)
class Entry:
    """An answer as it was handed in.

    `unit` is that of its column or row, and `fault` why it cannot be read.
    """

    text: str = ""
    unit: str | None = None
    decimal: str | None = None
    fault: str | None = None


@dataclass(frozen=True)
class Answer:
    """One marked answer. `given` and `expected` are in `unit`; `text` is what was handed in."""

    name: str
    verdict: str
    feedback: str
    max_score: float
    score: float = 0.0
    text: str = ""
    given: float | None = None
    expected: float | None = None
    unit: str | None = None
    method: str | None = None
    slip: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Marking(Tabular):
    """One student's marked `answers`, with their `score` out of `max_score`.

    `pending` is the marks of answers that could not be read, which are left for the instructor.
    """

    answers: tuple[Answer, ...]
    key: Key
    questions: tuple[Question, ...]
    notes: tuple[str, ...] = ()
    hints: bool = False
    remarks: tuple[str, ...] = ()  # for the instructor alone
    id: str | None = None
    inputs: tuple[str, ...] = field(default=())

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
        left = f", with {figures(self.pending)} left for the instructor" if self.pending else ""
        return f"Score: {figures(self.score)} of {figures(self.max_score)}{left}."


def mark(key: Key, entries: Mapping[str, Entry], hints: bool = False, extras: bool = False) -> Marking:
    """`entries` go by answer_key.

    With `extras`, a problem that sets no marks also marks whatever else is given.
    """
    asked = {question.key: question for question in key.questions}
    notes = []
    for name in entries.keys() - asked.keys() if extras else ():
        question = key.question(name)
        if key.scheme.marks is None and not key.is_given(question):
            asked[name] = question
        elif entries[name].text:
            notes.append(f"{question.name} is not asked for, so it is not marked.")
    questions = in_order(list(asked.values()))
    done: dict[str, Answer] = {}
    for question in questions:
        before = f"X{question.stage}"
        if question.stage and before in entries and before not in done:
            # An inlet that is only working earns no marks, but may be followed through.
            done[before] = _answer(key, key.question(before), entries[before], done, hints)
        done[question.key] = _answer(key, question, entries.get(question.key, Entry()), done, hints)
    return Marking(
        tuple(done[each.key] for each in questions), key, tuple(questions), tuple(sorted(notes)), hints
    )


def _answer(key: Key, question: Question, entry: Entry, done: Mapping[str, Answer], hints: bool) -> Answer:
    unit = unit_text(question.unit)
    answer = Answer(
        question.name, "missing", "No answer was given.", question.marks, text=entry.text, unit=unit
    )
    if entry.fault or not _NOTHING.fullmatch(plain(entry.text)):
        try:
            quantity = _quantity(entry, question)
        except LevtoolError as error:
            answer = replace(answer, verdict=UNREADABLE, feedback=f"This could not be read: {error}")
        else:
            kind = None if question.conversion else question.unit and question.unit.kind
            if (
                quantity.unit
                and (question.conversion or kind)
                and quantity.unit.kind != (kind or "conversion")
            ):
                wanted = described(question.unit) if question.unit else "a conversion, with no unit"
                said = f"{quantity} is {described(quantity.unit)}, but {question.name} is {wanted}."
                answer = replace(answer, verdict="wrong", feedback=said)
            else:
                answer = _judged(
                    key, question, replace(answer, given=quantity.to(question.unit)), done, hints
                )
    score = question.marks * key.scheme.share(answer.verdict, answer.slip)
    return replace(answer, score=score, expected=None if hints else question.expected)


def _quantity(entry: Entry, question: Question) -> Quantity:
    if entry.fault:
        raise LevtoolError(entry.fault)
    # Working may stand before the result, and the same in another unit after it.
    text = re.split("[=≈]", re.sub(r"(?<=[\w%]) \([^()]*\d[^()]*\)$", "", plain(entry.text)))[-1].strip()
    text = re.sub(r"(?i)^(?:[~'] ?|about |approx\.? )+", "", text)
    # No conversion is in the thousands, so its comma is a decimal comma.
    value, rest = split_number(text, entry.decimal or ("," if question.conversion and "," in text else None))
    if question.conversion and (rest or entry.unit) == "%":
        return Quantity(value / 100 if rest or value > 1 else value)
    rest = rest.rstrip(".") or entry.unit or ""
    unit = as_unit(rest) or as_unit(rest.lower())
    if unit is None and rest.strip("-"):
        raise LevtoolError(f'"{entry.text}" is not one number with its unit: "{rest}" is not understood.')
    return Quantity(value, unit)


def _judged(key: Key, question: Question, answer: Answer, done: Mapping[str, Answer], hints: bool) -> Answer:
    given = answer.given or 0.0
    earlier = done.get(f"X{question.stage}")
    own = (
        earlier.given
        if earlier and earlier.given is not None and 0 <= earlier.given < key.methods.high
        else None
    )
    if (
        question.stage is not None
        and key.stages[question.stage].place
        and not key.stages[question.stage].by_size
    ):
        own = None  # equal tanks are solved together, and not from the tank before
    sound = own is not None and earlier is not None and earlier.verdict in ("correct", "other_method")
    fits = [_fit(key, question, given, inlet) for inlet in ([None, own] if sound else [None])]
    if found := min(filter(None, fits), key=lambda fit: fit[0] != "correct", default=None):
        verdict, span, method = found
        said = feedback.right(key, question, given, verdict, span, method, hints)
        return replace(answer, verdict=verdict, method=str(key.methods.all[method]), feedback=said)

    caveat = ""
    if question.key == TOTAL and (parts := _own_parts(key, question, given, done)) is not None:
        if all(_is_earnest(part, key.stages[k].size) for k, part in parts.items()):
            return replace(answer, verdict="follow_through", feedback=feedback.ADDS_UP)
        caveat = feedback.TOO_FAR.format("sizes")
    elif earlier and own is not None and not sound and (found := _fit(key, question, given, own)):
        assert question.stage is not None
        stage = key.stages[question.stage]
        width = (given if question.conversion else stage.x_out) - own
        if _is_explained(earlier) or _within_two(width, stage.x_out - stage.x_in):
            verdict = "follow_through" if found[0] == "correct" else found[0]
            said = feedback.followed(key, earlier.name, own, found[0])
            return replace(answer, verdict=verdict, method=str(key.methods.all[found[2]]), feedback=said)
        caveat = feedback.TOO_FAR.format(earlier.name)

    matches = _matches(key, question, given, None) or (
        _matches(key, question, given, own) if own is not None else []
    )
    stage_inlet = (
        key.stages[question.stage].x_in if question.conversion and question.stage is not None else 0.0
    )
    near = _within_two(given - stage_inlet, question.expected - stage_inlet) and not (
        question.conversion and given >= 1
    )
    slip = matches[0].slip if matches else "misread" if near else None
    said = feedback.wrong(key, question, given, slip, matches, hints)
    return replace(answer, verdict="wrong", slip=slip, feedback=f"{said} {caveat}".strip())


def _fit(key: Key, question: Question, given: float, inlet: float | None) -> tuple[str, Span, int] | None:
    """The verdict, the solution and the nearest method, if the answer fits a valid one."""
    tolerance, spans = key.tolerance(question), key.valid(question, inlet)
    for verdict in ("correct", "other_method") if key.scheme.demanded else ("correct",):
        fitting = []
        for span in spans:
            part = span.only(key.allowed) if verdict == "correct" and key.scheme.demanded else span
            if part and tolerance.accepts(given, part, span.values[0]):
                value, method = part.nearest(given, key.methods.unusual)
                fitting.append((abs(value - given), method, span))
        if fitting:
            _, method, span = min(fitting, key=lambda fit: fit[0])
            return verdict, span, method
    return None


def _matches(key: Key, question: Question, given: float, inlet: float | None) -> list[Mistake]:
    """The slips that fit, one of each kind, the nearest first."""
    tolerance = key.tolerance(question)
    if question.conversion and given > 1 and _fit(key, question, given / 100, inlet):
        return [Mistake("unit_factor", "a percentage without its % sign", Span((given,), (0,)))]
    fitting = [each for each in key.mistakes(question, inlet) if tolerance.between(given, each.span.values)]
    order = list(SLIPS)
    fitting.sort(
        key=lambda each: (
            round(abs(each.span.nearest(given)[0] - given) / (abs(given) or 1), 6),
            order.index(each.slip),
        )
    )
    return [each for k, each in enumerate(fitting) if all(each.slip != other.slip for other in fitting[:k])]


def _own_parts(
    key: Key, question: Question, given: float, done: Mapping[str, Answer]
) -> dict[int, Answer] | None:
    """The student's own sizes, by stage, if the total is their sum."""
    parts = {
        k: part for k in range(len(key.stages)) if (part := done.get(f"V{k + 1}")) and part.given is not None
    }
    total = sum((parts[k].given or 0) if k in parts else stage.size for k, stage in enumerate(key.stages))
    return parts if parts and key.tolerance(question).between(given, [total]) else None


def _is_explained(answer: Answer) -> bool:
    return answer.verdict != "wrong" or answer.slip not in (None, "misread")


def _is_earnest(answer: Answer, size: float) -> bool:
    return _is_explained(answer) or _within_two(answer.given or 0, size)


def _within_two(value: float, true: float) -> bool:
    return true / 2 <= value <= true * 2 and value > 0
