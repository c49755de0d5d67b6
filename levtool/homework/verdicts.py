"""Whether one number is right, follows from the student's own earlier answers, or matches a slip."""

from collections.abc import Mapping
from dataclasses import dataclass

from levtool.homework import feedback
from levtool.homework.answer_key import AnswerKey, Mistake, Question, size_and_outlet
from levtool.homework.answers import Answer
from levtool.homework.slips import SLIPS
from levtool.homework.solutions import is_later_equal_tank
from levtool.homework.spans import Span, relative_miss


@dataclass(frozen=True)
class Judgement:
    verdict: str
    feedback: str
    method: str | None = None
    slip: str | None = None


@dataclass(frozen=True)
class _Fit:
    """A right answer that a number fits, and the place of the nearest method."""

    verdict: str  # "correct", or "other_method" if it is not by the rule that was demanded
    span: Span
    method: int


def judge(
    key: AnswerKey, question: Question, given: float, earlier: Mapping[str, Answer], hints: bool
) -> Judgement:
    """`earlier` are the student's answers that are already marked, by their standard names."""
    inlet = _own_inlet(key, question, earlier)
    own_x_in = inlet.given if inlet else None
    inlet_is_right = inlet is not None and inlet.verdict in ("correct", "other_method")

    fit = _fit(key, question, given, None)
    if inlet_is_right and (fit is None or fit.verdict != "correct"):
        # A right inlet, as the student rounded it, leads to right answers too.
        from_own = _fit(key, question, given, own_x_in)
        if fit is None or (from_own and from_own.verdict == "correct"):
            fit = from_own
    if fit:
        said = feedback.right(key, question, given, fit.verdict, fit.span, fit.method, hints)
        return Judgement(fit.verdict, said, str(key.methods[fit.method]))

    carried = None
    if question.stage_index is None:
        carried = _from_own_sizes(key, question, given, earlier)
    elif inlet and not inlet_is_right:
        carried = _from_wrong_inlet(key, question, given, inlet)
    if carried and carried.verdict != "wrong":
        return carried

    slip, matches = _diagnosis(key, question, given, own_x_in)
    said = feedback.wrong(key, question, given, slip, matches, hints)
    if carried:
        said += f" {carried.feedback}"
    return Judgement("wrong", said, slip=slip)


def _own_inlet(key: AnswerKey, question: Question, earlier: Mapping[str, Answer]) -> Answer | None:
    """The student's answer for this stage's inlet, if the stage could be worked from it."""
    index = question.stage_index
    if index is None or is_later_equal_tank(key.stages[index]):
        return None
    inlet = earlier.get(f"X{index}")
    if inlet is None or inlet.given is None or not 0 <= inlet.given < key.solutions.highest_x(index):
        return None
    return inlet


def _fit(key: AnswerKey, question: Question, given: float, x_in: float | None) -> _Fit | None:
    demanded = key.scheme.demanded
    if demanded is None:
        return _nearest_fit(key, question, given, x_in, "correct")
    allowed = {place for place, method in enumerate(key.methods) if method.meets(demanded)}
    as_demanded = _nearest_fit(key, question, given, x_in, "correct", allowed)
    return as_demanded or _nearest_fit(key, question, given, x_in, "other_method")


def _nearest_fit(
    key: AnswerKey,
    question: Question,
    given: float,
    x_in: float | None,
    verdict: str,
    allowed: set[int] | None = None,
) -> _Fit | None:
    """Of the right answers that `given` fits by the `allowed` methods, or by any, the nearest."""
    tolerance = key.tolerance(question)
    nearest, least_miss = None, float("inf")
    for span in key.right_answers(question, x_in):
        candidates = span if allowed is None else span.only(allowed)
        if candidates and tolerance.accepts(given, candidates, span.best):
            unusual = [place for place in candidates.methods if key.methods[place].is_unusual]
            value, method = candidates.nearest(given, unusual)
            if abs(value - given) < least_miss:
                nearest, least_miss = _Fit(verdict, span, method), abs(value - given)
    return nearest


def _from_own_sizes(
    key: AnswerKey, question: Question, given: float, earlier: Mapping[str, Answer]
) -> Judgement | None:
    """A total that is the sum of the student's own sizes follows through, unless one is a wild guess."""
    total, has_own_size, has_guess = 0.0, False, False
    for number, stage in enumerate(key.stages, 1):
        part = earlier.get(f"V{number}")
        if part is None or part.given is None:
            total += stage.size
            continue
        total += part.given
        has_own_size = True
        if not _is_explained(part) and not _within_factor_of_two(part.given, stage.size):
            has_guess = True
    if not has_own_size or not key.tolerance(question).between(given, [total]):
        return None
    if has_guess:
        return Judgement("wrong", feedback.TOO_FAR.format("sizes"))
    return Judgement("follow_through", feedback.ADDS_UP)


def _from_wrong_inlet(key: AnswerKey, question: Question, given: float, inlet: Answer) -> Judgement | None:
    """An answer that is right for the student's own inlet follows through, unless that is a wild guess."""
    assert question.stage_index is not None
    assert inlet.given is not None
    fit = _fit(key, question, given, inlet.given)
    if fit is None:
        return None
    stage = key.stages[question.stage_index]
    _, x_out = size_and_outlet(stage, question, given)
    if not _is_explained(inlet) and not _within_factor_of_two(x_out - inlet.given, stage.x_out - stage.x_in):
        return Judgement("wrong", feedback.TOO_FAR.format(inlet.name))
    verdict = "follow_through" if fit.verdict == "correct" else fit.verdict
    said = feedback.followed(key, inlet.name, inlet.given, fit.verdict)
    return Judgement(verdict, said, str(key.methods[fit.method]))


def _diagnosis(
    key: AnswerKey, question: Question, given: float, own_x_in: float | None
) -> tuple[str | None, list[Mistake]]:
    """The likeliest slip behind a wrong answer, and all that match it."""
    matches = _matches(key, question, given, None)
    if not matches and own_x_in is not None:
        matches = _matches(key, question, given, own_x_in)
    if matches:
        return matches[0].slip, matches
    if _is_near(key, question, given):
        return "misread", []
    return None, []


def _matches(key: AnswerKey, question: Question, given: float, x_in: float | None) -> list[Mistake]:
    """The slips that fit, one of each kind, the nearest first."""
    if question.is_conversion and given > 1 and _fit(key, question, given / 100, x_in):
        return [Mistake("unit_factor", "a percentage without its % sign", Span((given,), (0,)))]

    def rank(mistake: Mistake) -> tuple[float, int]:
        value, _ = mistake.span.nearest(given)
        return round(relative_miss(value, given), 6), list(SLIPS).index(mistake.slip)

    tolerance = key.tolerance(question)
    fitting = [each for each in key.mistakes(question, x_in) if tolerance.between(given, each.span.values)]
    nearest_by_slip: dict[str, Mistake] = {}
    for mistake in sorted(fitting, key=rank):
        nearest_by_slip.setdefault(mistake.slip, mistake)
    return list(nearest_by_slip.values())


def _is_near(key: AnswerKey, question: Question, given: float) -> bool:
    """Whether a size, or the rise in conversion over a stage, is within a factor of two of the right one."""
    if not question.is_conversion:
        return _within_factor_of_two(given, question.expected)
    assert question.stage_index is not None
    x_in = key.stages[question.stage_index].x_in
    return given < 1 and _within_factor_of_two(given - x_in, question.expected - x_in)


def _is_explained(answer: Answer) -> bool:
    return answer.verdict != "wrong" or answer.slip not in (None, "misread")


def _within_factor_of_two(value: float, right: float) -> bool:
    return value > 0 and right / 2 <= value <= right * 2
