"""Whether one number is right, follows from the student's own earlier answers, or matches a slip."""

from collections.abc import Mapping
from dataclasses import dataclass

from levtool.homework import feedback
from levtool.homework.answer_key import AnswerKey, Mistake, Question, size_and_outlet
from levtool.homework.answers import Answer
from levtool.homework.rounding import Rounded, Written, is_to_one_figure
from levtool.homework.slips import SLIPS
from levtool.homework.solutions import is_later_equal_tank
from levtool.homework.spans import GRAPH_READING, Span, Tolerance, relative_miss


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
    key: AnswerKey,
    question: Question,
    given: float,
    earlier: Mapping[str, Answer],
    hints: bool,
    written: Written | None = None,
) -> Judgement:
    """`earlier` are the student's answers that are already marked, by their standard names.

    `given` is in the question's unit. `written` tells how many figures it had, and in which unit.
    """
    number = Rounded.of(given, written)
    inlet = _own_inlet(key, question, earlier)
    fit = _right_fit(key, question, number, inlet)
    if fit:
        said = feedback.right(key, question, given, fit.verdict, fit.span, fit.method, hints)
        return Judgement(fit.verdict, said, str(key.methods[fit.method]))

    if given <= 0:
        # A zero is what an empty formula gives, so it shows no working to follow or to diagnose.
        return Judgement("wrong", feedback.wrong(key, question, given, None, [], hints))

    carried = None
    if question.stage_index is None:
        carried = _from_own_sizes(key, question, number, earlier)
    elif inlet and not _is_right(inlet):
        carried = _from_wrong_inlet(key, question, number, inlet)
    if carried and carried.verdict != "wrong":
        return carried
    return _wrong(key, question, number, written, earlier, carried, hints)


def _right_fit(key: AnswerKey, question: Question, number: Rounded, inlet: Answer | None) -> _Fit | None:
    """The right answer that the number fits, from the problem's inlet or the student's own right one."""
    fit = _fit(key, question, number, None)
    if inlet is None or inlet.given is None:
        return fit
    if fit and _needs_another_inlet(key, question, fit, inlet.given):
        fit = None
    if not _is_right(inlet) or (fit and fit.verdict == "correct"):
        return fit
    # A right inlet, as the student rounded it, leads to right answers too.
    from_own = _fit(key, question, number, inlet.given)
    if fit is None or (from_own and from_own.verdict == "correct"):
        return from_own
    return fit


def _wrong(
    key: AnswerKey,
    question: Question,
    number: Rounded,
    written: Written | None,
    earlier: Mapping[str, Answer],
    carried: Judgement | None,
    hints: bool,
) -> Judgement:
    """What is said of a wrong answer. `carried` is set if it follows from a mistake that is too large."""
    given = number.value
    inlet = _own_inlet(key, question, earlier)
    own_x_in = inlet.given if inlet else None
    sized_right = _stages_sized_right(key, earlier)
    slip, matches = _diagnosis(key, question, number, own_x_in, sized_right)
    if not matches:
        if is_to_one_figure(question.expected, given, written):
            return Judgement("wrong", feedback.with_answer(feedback.TOO_FEW_FIGURES, question, hints))
        if carried:  # the working is sound, so it gets no advice
            return Judgement("wrong", feedback.with_answer(carried.feedback, question, hints), slip=slip)
        if question.stage_index is None and len(sized_right) == len(key.stages):
            return Judgement("wrong", feedback.with_answer(feedback.NOT_THE_SUM, question, hints))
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
    if inlet.given == 0 and inlet.verdict == "wrong":
        return None
    return inlet


def _needs_another_inlet(key: AnswerKey, question: Question, fit: _Fit, own_x_in: float) -> bool:
    """Whether a method gives an answer far from the best one, from an inlet that is not the student's."""
    assert question.stage_index is not None
    value = fit.span.values[fit.span.methods.index(fit.method)]
    if abs(value - fit.span.best) <= GRAPH_READING * fit.span.best:
        return False
    inlet = key.solutions.of_stage(question.stage_index - 1, None)[fit.method].x_out
    return not Tolerance(key.scheme.tolerance, is_conversion=True).accepts(Rounded.of(own_x_in), [inlet])


def _fit(key: AnswerKey, question: Question, number: Rounded, x_in: float | None) -> _Fit | None:
    demanded = key.scheme.demanded
    if demanded is None:
        return _nearest_fit(key, question, number, x_in, "correct")
    allowed = {place for place, method in enumerate(key.methods) if method.meets(demanded)}
    as_demanded = _nearest_fit(key, question, number, x_in, "correct", allowed)
    return as_demanded or _nearest_fit(key, question, number, x_in, "other_method")


def _nearest_fit(
    key: AnswerKey,
    question: Question,
    number: Rounded,
    x_in: float | None,
    verdict: str,
    allowed: set[int] | None = None,
) -> _Fit | None:
    """Of the right answers that the number fits by the `allowed` methods, or by any, the nearest."""
    given = number.value
    nearest, least_miss = None, float("inf")
    for span in key.right_answers(question, x_in):
        candidates = span if allowed is None else span.only(allowed)
        if candidates and key.fits(question, number, candidates, span.best):
            unusual = [place for place in candidates.methods if key.methods[place].is_unusual]
            value, method = candidates.nearest(given, unusual)
            if abs(value - given) < least_miss:
                nearest, least_miss = _Fit(verdict, span, method), abs(value - given)
    return nearest


def _from_own_sizes(
    key: AnswerKey, question: Question, number: Rounded, earlier: Mapping[str, Answer]
) -> Judgement | None:
    """A total that is the sum of the student's own sizes follows through, unless one is a wild guess."""
    total, has_guess = 0.0, False
    own_verdicts = set()
    for index, stage in enumerate(key.stages):
        part = earlier.get(f"V{index + 1}")
        if part is None or part.given is None:
            total += stage.size
            continue
        total += part.given
        own_verdicts.add(part.verdict)
        if not carries_forward(part, part.given, stage.size):
            has_guess = True
    if not own_verdicts or not key.tolerance(question).accepts(number, [total]):
        return None
    if has_guess:
        return Judgement("wrong", feedback.TOO_FAR.format("sizes"))
    if own_verdicts == {"correct"}:
        return Judgement("correct", feedback.ADDS_UP_RIGHT)
    return Judgement("follow_through", feedback.ADDS_UP)


def _from_wrong_inlet(key: AnswerKey, question: Question, number: Rounded, inlet: Answer) -> Judgement | None:
    """An answer that is right for the student's own inlet follows through, unless that is a wild guess."""
    assert question.stage_index is not None
    assert inlet.given is not None
    fit = _fit(key, question, number, inlet.given)
    if fit is None:
        return None
    stage = key.stages[question.stage_index]
    _, x_out = size_and_outlet(stage, question, number.value)
    if not carries_forward(inlet, x_out - inlet.given, stage.x_out - stage.x_in):
        return Judgement("wrong", feedback.TOO_FAR.format(inlet.name))
    verdict = "follow_through" if fit.verdict == "correct" else fit.verdict
    said = feedback.followed(key, inlet.name, inlet.given, fit.verdict)
    return Judgement(verdict, said, str(key.methods[fit.method]))


def _stages_sized_right(key: AnswerKey, earlier: Mapping[str, Answer]) -> set[int]:
    answers = (earlier.get(f"V{index + 1}") for index in range(len(key.stages)))
    return {index for index, answer in enumerate(answers) if answer and answer.verdict == "correct"}


def _diagnosis(
    key: AnswerKey, question: Question, number: Rounded, own_x_in: float | None, sized_right: set[int]
) -> tuple[str | None, list[Mistake]]:
    """The likeliest slip behind a wrong answer, and all that match it.

    A total is not put down to a slip in the stages that are `sized_right`.
    """
    matches = _matches(key, question, number, None, sized_right)
    if not matches and own_x_in is not None:
        matches = _matches(key, question, number, own_x_in, sized_right)
    if matches:
        return matches[0].slip, matches
    if _is_near(key, question, number.value):
        return "misread", []
    return None, []


def _matches(
    key: AnswerKey, question: Question, number: Rounded, x_in: float | None, sized_right: set[int]
) -> list[Mistake]:
    """The slips that fit, one of each kind, the nearest first."""
    given = number.value
    if question.is_conversion and given > 1 and _fit(key, question, Rounded.of(given / 100), x_in):
        return [Mistake("unit_factor", "a percentage without its % sign", Span((given,), (0,)))]

    def rank(mistake: Mistake) -> tuple[float, int]:
        value, _ = mistake.span.nearest(given)
        return round(relative_miss(value, given), 6), list(SLIPS).index(mistake.slip)

    tolerance = key.tolerance(question)
    is_total = question.stage_index is None
    possible = [each for each in key.mistakes(question, x_in) if not each.stages & sized_right]
    fitting = [each for each in possible if tolerance.matches_slip(number, each.span, is_total)]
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


def _is_right(answer: Answer) -> bool:
    return answer.verdict in ("correct", "other_method")


def carries_forward(answer: Answer, own: float, right: float) -> bool:
    """Whether it is no wild guess: it is explained, or the `own` value that it gives is near the `right`."""
    is_explained = answer.verdict != "wrong" or answer.slip not in (None, "misread")
    return is_explained or _within_factor_of_two(own, right)


def _within_factor_of_two(value: float, right: float) -> bool:
    return value > 0 and right / 2 <= value <= right * 2
