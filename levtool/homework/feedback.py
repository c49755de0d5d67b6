"""What a student is told. A match can be chance, so it is always "this matches", never "you did".

With `hints`, nothing here gives a right answer away.
"""

from collections.abc import Sequence

from levtool.homework.answer_key import AnswerKey, Mistake, Question, size_and_outlet
from levtool.homework.slips import SLIPS
from levtool.homework.spans import Span
from levtool.reactors.basis import TIME
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import conversion_text, listing
from levtool.units.quantity import with_unit

ADDS_UP = "This is the sum of your own sizes, so the earlier mistake is not counted again."
ADDS_UP_RIGHT = "Right. This is the sum of your own sizes."
NOT_THE_SUM = "Your sizes are right, but this is not their sum."
TOO_FEW_FIGURES = "One figure is too few to mark. Give two or more."
TOO_FAR = "This follows from your own {}, but that mistake is too large to carry forward."


def right(
    key: AnswerKey, question: Question, given: float, verdict: str, span: Span, method: int, hints: bool
) -> str:
    """`method` is the place of the nearest one among the key's."""
    stage = None if question.stage_index is None else key.stages[question.stage_index]
    how = str(key.methods[method])
    if stage and not stage.branches and stage.model.well_mixed and not key.methods[method].on_law:
        how = how.rpartition(", ")[2]  # a tank has no area, so only the interpolation is named
    if verdict == "other_method":
        return f"{_shown(question, given)} is right by {how}. {_rule_demanded(key)}"
    sentences = ["Right."]
    value = span.values[span.methods.index(method)]
    methods_differ = max(span.values) - min(span.values) > 1e-6 * value
    if methods_differ and hints:
        sentences.append(f"The nearest method is {how}.")
    elif methods_differ:
        sentences.append(f"The nearest method is {how}, which gives {_shown(question, value)}.")
    if stage and question.is_conversion:
        sentences.append(_other_steady_state(stage, given, hints))
    sentences.append(span.remark)
    return " ".join(filter(None, sentences))


def followed(key: AnswerKey, inlet_name: str, own_x_in: float, verdict: str) -> str:
    said = (
        f"This follows from your own {inlet_name} = {conversion_text(own_x_in)}, "
        "so that mistake is not counted again."
    )
    if verdict == "correct":
        return said
    return f"{said} {_rule_demanded(key)}"


def wrong(
    key: AnswerKey,
    question: Question,
    given: float,
    slip: str | None,
    matches: Sequence[Mistake],
    hints: bool,
) -> str:
    is_a_percentage = bool(matches) and question.is_conversion and given > 1
    if hints and is_a_percentage:
        return "A conversion cannot exceed 1. If this is a percentage, give it its % sign."
    if hints and slip:
        return f"This matches {SLIPS[slip].title}. {_advice(key, slip)}"
    if hints:
        return "This is not right yet."
    yours, expected = _shown(question, given), _shown(question, question.expected)
    if slip is None:
        return f"{yours} matches no valid method and none of the usual slips. The answer is {expected}."
    if not matches:
        implied = _implied_height(key, question, given)
        if implied:
            return f"This matches a misread value: {yours} {implied}. The answer is {expected}."
        return f"{yours} is outside the tolerance. {_advice(key, slip)} The answer is {expected}."
    nearest, *others = matches
    if is_a_percentage:
        return f"This matches {nearest.what}. Write it as {yours}%; the answer is {expected}."
    advice = SLIPS[slip].advice.rstrip(".")
    said = f"This matches {nearest.what}, which gives about {yours}. {advice}; the answer is {expected}."
    if others:
        said += f" (It also matches {listing([SLIPS[each.slip].title for each in others])}.)"
    return said


def with_answer(said: str, question: Question, hints: bool) -> str:
    if hints:
        return said
    return f"{said} The answer is {_shown(question, question.expected)}."


def swapped(belongs_to: str, hints: bool) -> str:
    slip = SLIPS["swapped"]
    if hints:
        return f"This matches {slip.title}. {slip.advice}"
    return f"This matches {slip.title}: it is the answer to {belongs_to}. {slip.advice}"


def _advice(key: AnswerKey, slip: str) -> str:
    if slip == "misread" and key.basis.mixture is not None:
        return "Check the rates, and the arithmetic."  # they may not come from a table
    return SLIPS[slip].advice


def _shown(question: Question, value: float) -> str:
    if question.is_conversion:
        return conversion_text(value)
    return with_unit(value, question.unit)


def _other_steady_state(stage: SizedStage, given: float, hints: bool) -> str:
    """A sentence if `given` is not the state that the problem carries on from; else nothing."""
    if not stage.steady_states:
        return ""
    state = min(stage.steady_states, key=lambda x: abs(x - given))
    if state == stage.x_out:
        return ""
    side = "lower" if state < stage.x_out else "higher"
    said = f"This is a {side} steady state of several"
    if hints:
        return f"{said}."
    return f"{said}; the problem carries on from X = {conversion_text(stage.x_out)}."


def _implied_height(key: AnswerKey, question: Question, given: float) -> str | None:
    """The mean height of the curve that an answer implies, size/(X_out - X_in), beside the right one."""
    if question.stage_index is None or key.is_given(question):
        return None
    stage = key.stages[question.stage_index]
    curve = stage.curve.with_method(key.problem.method).exact()
    size, x_out = size_and_outlet(stage, question, given)
    if stage.branches or not curve.usable[0] <= x_out <= curve.usable[1] or x_out <= stage.x_in:
        return None
    own = with_unit(size / (x_out - stage.x_in), key.basis.unit)
    right = with_unit(stage.model.mean_height(curve, stage.x_in, x_out), key.basis.unit)
    height = "C_A0/(-rA)" if key.basis.measure is TIME else "F_A0/(-rA)"
    source = "table"
    if key.basis.mixture is not None or curve.follows_law:
        source = "rate law"
    elif stage.outlet.pressure_ratio < 1:
        source = "table, corrected for the pressure,"
    if stage.model.well_mixed:
        return f"implies {height} = {own} at X = {conversion_text(x_out)}, where the {source} gives {right}"
    return f"implies a mean {height} of {own}, where the {source} gives {right}"


def _rule_demanded(key: AnswerKey) -> str:
    assert key.scheme.demanded is not None
    return f"The problem asks for {key.scheme.demanded.rule_name}."
