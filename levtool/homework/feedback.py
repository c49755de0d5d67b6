"""What a student is told. A match can be chance, so it is always "this matches", never "you did"."""

from collections.abc import Sequence

from levtool.homework.key import Key, Mistake, Question
from levtool.homework.slips import SLIPS
from levtool.homework.spans import Span
from levtool.reactors.basis import TIME
from levtool.units.numbers import conversion_text, listing
from levtool.units.quantity import with_unit

ADDS_UP = "This is the sum of your own sizes, so the earlier mistake is not counted again."
TOO_FAR = "It does follow from your own {}, but that is too far off to carry forward."


def shown(question: Question, value: float) -> str:
    return conversion_text(value) if question.conversion else with_unit(value, question.unit)


def right(
    key: Key, question: Question, given: float, verdict: str, span: Span, method: int, hints: bool
) -> str:
    valid = key.methods.all[method]
    stage = None if question.stage is None else key.stages[question.stage]
    by_rule = stage is None or stage.branches or not stage.model.well_mixed
    how = str(valid) if by_rule else str(valid).rpartition(", ")[2]
    value = span.values[span.methods.index(method)]
    if verdict == "other_method":
        return f"{shown(question, given)} is right by {how}. {_asked(key)}"
    said = "Right."
    if max(span.values) - min(span.values) > 1e-6 * value:
        said += f" The nearest method is {how}" + (
            "." if hints else f", which gives {shown(question, value)}."
        )
    if question.conversion and stage and len(stage.steady_states or ()) > 1:
        state = min(stage.steady_states or (), key=lambda x: abs(x - given))
        if state != stage.x_out:
            other = "" if hints else f"; the problem carries on from X = {conversion_text(stage.x_out)}"
            said += (
                f" This is a {'lower' if state < stage.x_out else 'higher'} steady state of several{other}."
            )
    return f"{said} {span.remark}".strip()


def followed(key: Key, earlier: str, own: float, verdict: str) -> str:
    said = (
        f"This follows from your own {earlier} = {conversion_text(own)}, "
        "so that mistake is not counted again."
    )
    return said if verdict == "correct" else f"{said} {_asked(key)}"


def wrong(
    key: Key, question: Question, given: float, slip: str | None, matches: Sequence[Mistake], hints: bool
) -> str:
    if hints:
        return f"This matches {SLIPS[slip].title}. {SLIPS[slip].advice}" if slip else "This is not right yet."
    yours, expected = shown(question, given), shown(question, question.expected)
    if matches and question.conversion and given > 1:
        return f"This matches {matches[0].what}. Write it as {yours}%; the answer is {expected}."
    if matches:
        others = listing([SLIPS[each.slip].title for each in matches[1:]])
        also = f" (It also matches {others}.)" if others else ""
        advice = SLIPS[matches[0].slip].advice.rstrip(".")
        return (
            f"This matches {matches[0].what}, which gives about {yours}. {advice}; "
            f"the answer is {expected}.{also}"
        )
    if (
        slip
        and question.stage is not None
        and not key.is_given(question)
        and (implied := _implied(key, question, given))
    ):
        return f"This matches a misread value: {yours} {implied}. The answer is {expected}."
    if slip:
        return f"{yours} is near, but not within the tolerance of {expected}. {SLIPS[slip].advice}"
    return f"{yours} matches no valid method and none of the usual slips. The answer is {expected}."


def _implied(key: Key, question: Question, given: float) -> str | None:
    """The height of the curve that an answer implies, beside the table's."""
    assert question.stage is not None
    stage, curve = key.stages[question.stage], key.basis.curve.exact()
    size, b = (stage.size, given) if question.conversion else (given, stage.x_out)
    if stage.branches or not curve.usable[0] <= b <= curve.usable[1] or b <= stage.x_in:
        return None
    own, table = (
        with_unit(each / (b - stage.x_in), key.basis.unit)
        for each in (size, float(stage.model.size(curve, stage.x_in, b)))
    )
    height = "C_A0/(-rA)" if key.basis.measure is TIME else "F_A0/(-rA)"
    if stage.model.well_mixed:
        return f"implies {height} = {own} at X = {conversion_text(b)}, where the table gives {table}"
    return f"implies a mean {height} of {own}, where the table gives {table}"


def _asked(key: Key) -> str:
    assert key.scheme.demanded is not None
    return f"The problem asks for {key.scheme.demanded.rule_name}."
