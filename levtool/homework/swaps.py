"""Right answers that were written in each other's boxes."""

from collections.abc import Sequence
from dataclasses import replace

from levtool.homework import feedback
from levtool.homework.answer_key import AnswerKey, Question
from levtool.homework.answers import Answer
from levtool.homework.rounding import Rounded

_MOST_WRONG = 50  # every pair of wrong answers is tried


def with_swaps(
    key: AnswerKey, questions: Sequence[Question], answers: Sequence[Answer]
) -> tuple[Answer, ...]:
    """The answers, with the slip `swapped` on those that would be right if they changed places.

    `answers` are in the order of `questions`. One number that fits another box may be chance, so that box
    must hold a misplaced answer too.
    """
    wrong = {
        place: Rounded.of(answer.given)
        for place, answer in enumerate(answers)
        if answer.verdict == "wrong" and answer.given
    }
    if not 2 <= len(wrong) <= _MOST_WRONG:
        return tuple(answers)
    boxes = {
        place: [box for box in wrong if box != place and key.is_right(questions[box], number)]
        for place, number in wrong.items()
    }
    renamed = list(answers)
    for place in wrong:
        box = next((box for box in boxes[place] if _leads_to(boxes, box, place)), None)
        if box is None:
            continue
        answer = answers[place]
        renamed[place] = replace(
            answer,
            slip="swapped",
            score=answer.max_score * key.scheme.share("wrong", "swapped"),
            feedback=feedback.swapped(answers[box].name, hints=answer.expected is None),
        )
    return tuple(renamed)


def _leads_to(boxes: dict[int, list[int]], start: int, end: int) -> bool:
    """Whether moving each answer to a box that it fits, beginning with `start`, can fill the box `end`."""
    reached, to_move = {start}, [start]
    while to_move:
        for box in boxes[to_move.pop()]:
            if box not in reached:
                reached.add(box)
                to_move.append(box)
    return end in reached
