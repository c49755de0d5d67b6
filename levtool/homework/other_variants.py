"""Wrong answers that are right for another student's numbers.

In a large class almost any number is within the tolerance of someone's answer. So a fit counts only if it is
closer than chance would bring. If a student's wrong answers all lie within a share m of one variant's, then

    chance = N * product over those answers of (2 m d)

is about how many of the N other variants would fit numbers that had nothing to do with them. d is the density
of a variant's right values around the answer, per unit of relative distance.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from levtool.curves import Array
from levtool.homework.marking import Marking
from levtool.units.numbers import listing

# The chance that is allowed to a class is shared among its students with wrong answers, within these limits.
_CLASS_CHANCE = 0.25
_STUDENT_CHANCE = (0.003, 0.03)
_LEAST_MISS = 1e-4  # a closer fit than this is the luck of rounding
_MOST_MISS = 0.02
_NEARBY = 0.2  # the relative distance over which a density is taken
_SAME_VALUE = 0.002  # methods that agree this well give a wrong answer one target, not several


class _RightValues:
    """What every valid method gives for one answer in every variant, in rising order."""

    def __init__(self, by_variant: Sequence[Sequence[float]]) -> None:
        self._variants = len(by_variant)
        values = np.array([value for each in by_variant for value in each])
        owners = np.repeat(np.arange(len(by_variant)), [len(each) for each in by_variant])
        order = np.argsort(values)
        self._values, self._owners = values[order], owners[order]
        self._distinct = np.sort([value for each in by_variant for value in _distinct(each)])

    def misses(self, given: float) -> Array:
        """For each variant, the relative distance to its nearest value; infinity if that is far."""
        near = _within(self._values, given, _MOST_MISS)
        misses = np.full(self._variants, np.inf)
        np.minimum.at(misses, self._owners[near], abs(self._values[near] / given - 1))
        return misses

    def density(self, given: float) -> float:
        count = len(self._distinct[_within(self._distinct, given, _NEARBY)])
        return count / (2 * _NEARBY * self._variants)


def _within(rising: Array, given: float, share: float) -> slice:
    first, last = np.searchsorted(rising, [given * (1 - share), given * (1 + share)])
    return slice(first, last)


def _distinct(values: Sequence[float]) -> Iterator[float]:
    last = -np.inf
    for value in sorted(values):
        if value - last > _SAME_VALUE * value:
            last = value
            yield value


def fits_to_other_variants(students: Sequence[Marking]) -> dict[int, str]:
    """A remark for each student, by index, whose wrong answers fit another's variant."""
    sharing: dict[int, list[Marking]] = {}
    for student in students:
        sharing.setdefault(id(student.key), []).append(student)
    variants = list(sharing.values())
    if len(variants) < 2:
        return {}
    numbers = {key: number for number, key in enumerate(sharing)}
    right: dict[int, _RightValues] = {}
    remarks = {}
    unexplained = {index: wrong for index, wrong in enumerate(map(_unexplained, students)) if wrong}
    most_chance = np.clip(_CLASS_CHANCE / max(len(unexplained), 1), *_STUDENT_CHANCE)
    for index, wrong in unexplained.items():
        student = students[index]
        for k in wrong.keys() - right.keys():
            right[k] = _RightValues([_right_values(each[0], k) for each in variants])
        misses = np.max([right[k].misses(given) for k, given in wrong.items()], axis=0)
        misses[numbers[id(student.key)]] = np.inf
        nearest = int(np.argmin(misses))
        if np.isinf(misses[nearest]):
            continue
        miss = max(misses[nearest], _LEAST_MISS)
        shares = [min(1, 2 * miss * right[k].density(given)) for k, given in wrong.items()]
        if (len(variants) - 1) * np.prod(shares) > most_chance:
            continue
        if len(wrong) > 1 or _all_fit(student, variants[nearest][0]):
            names = listing([student.answers[k].name for k in wrong])
            owners = listing([str(each.id) for each in variants[nearest]])
            remarks[index] = f"what is given for {names} fits the variant of {owners}, and not their own."
    return remarks


def _unexplained(student: Marking) -> dict[int, float]:
    """The wrong numbers, by the answer's index; none if a known slip accounts for every one."""
    wrong = {}
    is_explained = True
    for k, answer in enumerate(student.answers):
        if answer.verdict == "wrong" and answer.given is not None and answer.given > 0:
            wrong[k] = answer.given
            if answer.slip in (None, "misread"):
                is_explained = False
    if is_explained:
        return {}
    return wrong


def _all_fit(student: Marking, other: Marking) -> bool:
    """Whether every number of the student's, right or wrong, is near one of the other variant's."""
    for k, answer in enumerate(student.answers):
        given = answer.given
        if given and not any(abs(value / given - 1) <= _MOST_MISS for value in _right_values(other, k)):
            return False
    return True


def _right_values(marking: Marking, k: int) -> list[float]:
    spans = marking.key.right_answers(marking.questions[k])
    return [value for span in spans for value in span.values]
