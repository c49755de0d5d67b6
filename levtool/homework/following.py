"""Answers that follow from others: a space time, an outlet concentration and the choice of a part."""

import re
from collections.abc import Mapping

from levtool.curves import X_TOLERANCE
from levtool.homework.answer_key import AnswerKey
from levtool.homework.answers import Answer, Entry
from levtool.homework.feedback import TOO_FAR
from levtool.homework.names import TOTAL, part_named
from levtool.homework.parts import Asked, PartKey, compression, derived, in_one_unit
from levtool.homework.rounding import Rounded, Written
from levtool.homework.scheme import UNREADABLE
from levtool.homework.slips import SLIPS
from levtool.homework.spans import Tolerance
from levtool.homework.verdicts import Judgement, carries_forward, judge
from levtool.units.numbers import listing, plain
from levtool.units.quantity import Quantity, with_unit

_EQUATIONS = {"tau": "tau = V/v0, with the flow of the feed", "CA": "C_A = C_A0 (1 - X)/(1 + epsilon X)"}
_MOST_ROUNDS = 100
_IS_SMALLEST = re.compile(r"(?i) (?:is|needs|has) (?:the )?(?:smaller|smallest|less|least)(?: volume)?\.?$")


def judge_derived(
    key: AnswerKey, asked: Asked, quantity: Quantity, text: str, earlier: Mapping[str, Answer], hints: bool
) -> Judgement:
    """A space time or a concentration, judged as the size or the conversion that it amounts to."""
    assert asked.source is not None
    given = quantity.to(asked.unit)
    written = Written(text, quantity.value)
    number = Rounded.of(given, written)
    source_value = _undone(key, asked, given)
    # A space time is in proportion to its size, so its rounding carries over. A concentration's does not.
    as_written = written if asked.symbol == "tau" else Written(f"{source_value:.6f}", round(source_value, 6))
    as_source = judge(key, asked.source, source_value, earlier, hints, as_written)
    right = Judgement("correct", "Right.", as_source.method)
    if as_source.verdict == "other_method":
        said = f"This is right, but not by the rule that the problem asks for, {key.scheme.demanded}."
        return Judgement("other_method", said, as_source.method)
    # The tolerance of a conversion is no measure for a concentration, which is small where X is high.
    is_exact = asked.symbol == "CA" and key.is_given(asked.source)
    if as_source.verdict == "correct" and not is_exact:
        return right
    if (key.scheme.demanded is None or is_exact) and _fits_best_estimate(key, asked, number):
        return right
    too_far = None
    own = earlier.get(asked.source.standard_name)
    if own and own.given is not None and own.given > 0 and _fits(key, asked, number, own.given):
        if own.verdict == "correct" and not is_exact:
            return right
        if carries_forward(own, own.given, asked.source.expected):
            said = f"This follows from your own {own.name}, so that mistake is not counted again."
            return Judgement("follow_through", said)
        too_far = TOO_FAR.format(own.name)
    if as_source.verdict == "follow_through" and not is_exact:
        return Judgement("follow_through", as_source.feedback, as_source.method)
    return _wrong(key, asked, as_source.slip, too_far, hints)


def _fits_best_estimate(key: AnswerKey, asked: Asked, number: Rounded) -> bool:
    assert asked.source is not None
    best = [span.best for span in key.right_answers(asked.source)]
    return any(_fits(key, asked, number, value) for value in [asked.source.expected, *best])


def _wrong(key: AnswerKey, asked: Asked, slip: str | None, too_far: str | None, hints: bool) -> Judgement:
    """`too_far` is what to say if it follows from a mistake that is too large to carry forward."""
    if slip == "misread":
        slip = None
    if too_far and slip:
        said = f"{too_far} It also matches {SLIPS[slip].title}."
    elif too_far:
        said = too_far
    elif slip:
        said = f"This matches {SLIPS[slip].title}. Check it against {_equation(key, asked)}."
    else:
        said = f"This is not right. Check it against {_equation(key, asked)}."
    if not hints:
        said += f" The answer is {with_unit(float(asked.expected), asked.unit)}."
    return Judgement("wrong", said, slip=slip)


def _equation(key: AnswerKey, asked: Asked) -> str:
    assert asked.source is not None
    equation = _EQUATIONS[asked.symbol]
    if asked.symbol == "CA" and compression(key, asked.stage_index or 0, asked.source.expected) != 1:
        equation += " (P/P0)(T0/T)"
    return equation


def _undone(key: AnswerKey, asked: Asked, given: float) -> float:
    """V = tau v0, or X = (C_A0 - C)/(C_A0 + ε C), where C is C_A at the feed's temperature and pressure."""
    assert asked.source is not None
    index = asked.stage_index or 0
    if asked.symbol == "tau":
        return given / derived(key, asked.symbol, index, 1.0)
    assert key.basis.feed.ca0 is not None
    ca0, x = key.basis.feed.ca0.value, asked.source.expected
    # The temperature depends on X in turn, so the two are worked out from each other until they agree.
    for _ in range(_MOST_ROUNDS):
        as_fed = given / compression(key, index, min(max(x, 0.0), 1.0))
        denominator = ca0 + key.basis.epsilon * as_fed
        before, x = x, (ca0 - as_fed) / denominator if denominator > 0 else 0.0
        if abs(x - before) < X_TOLERANCE:
            break
    return x


def _fits(key: AnswerKey, asked: Asked, number: Rounded, source_value: float) -> bool:
    """Whether it follows from this size or conversion, within the tolerance or its rounding."""
    if asked.symbol == "CA" and not 0 <= source_value <= 1:
        return False
    value = derived(key, asked.symbol, asked.stage_index or 0, source_value)
    return Tolerance(key.scheme.tolerance, False).accepts(number, [value])


def own_total(part: PartKey, marked: Mapping[str, Answer]) -> Quantity | None:
    """A part's total as the student has it: stated, or summed from their sizes. None if they gave neither."""
    assert part.key is not None
    given = {name: answer.given for name, answer in marked.items() if answer.given is not None}
    if TOTAL in given:
        return Quantity(given[TOTAL], part.key.basis.unit)
    sizes = {f"V{number}": stage.size for number, stage in enumerate(part.key.stages, 1)}
    if not sizes.keys() & given.keys():
        return None
    return Quantity(sum(given.get(name, size) for name, size in sizes.items()), part.key.basis.unit)


def judge_choice(
    part: PartKey, entry: Entry, own_totals: Mapping[str, Quantity | None], in_doubt: bool, hints: bool
) -> Judgement:
    """`in_doubt` says that some of the sizes that the choice rests on could not be read."""
    if entry.is_blank:
        return Judgement("missing", "No answer was given.")
    chosen = _chosen(entry.text)
    if entry.fault or chosen not in part.smallest:
        fault = entry.fault or f'"{entry.text[:40]}" is not just one of {listing(list(part.smallest))}.'
        return Judgement(UNREADABLE, f"This could not be read: {fault}")
    sizes = in_one_unit(part.totals)
    if sizes[chosen] <= min(sizes.values()) * (1 + part.scheme.tolerance):
        return Judgement("correct", "Right.")
    own = in_one_unit({name: own_totals[name] or total for name, total in part.totals.items()})
    if 0 < own[chosen] == min(own.values()):
        said = "This follows from your own totals, so the earlier mistake is not counted again."
        return Judgement("follow_through", said)
    if in_doubt:
        return Judgement(UNREADABLE, "This could not be marked: it may follow from a size that was not read.")
    if hints:
        return Judgement("wrong", "This is not right yet. Compare the parts' totals.")
    totals = [f"{with_unit(total.value, total.unit)} in part {name}" for name, total in part.totals.items()]
    return Judgement(
        "wrong", f"The totals are {listing(totals)}, so the answer is {part.questions[0].expected}."
    )


def _chosen(text: str) -> str | None:
    text = _IS_SMALLEST.sub("", plain(text))
    name = part_named(text) or part_named(f"part {text}")
    return name.rstrip(".") if name else None
