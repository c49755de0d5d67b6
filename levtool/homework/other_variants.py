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
from levtool.homework.names import split_name
from levtool.homework.parts import DERIVED_FROM, HomeworkKey
from levtool.units.numbers import listing

Numbers = dict[int, float]  # by the answer's index

# The chance that is allowed to a class is shared among the sets of wrong answers tried, within these limits.
_CLASS_CHANCE = 0.25
_TRIAL_CHANCE = (0.003, 0.03)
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


class _Variants:
    """A class's different variants, each with the `students` who have it."""

    def __init__(self, students: Sequence[Marking]) -> None:
        sharing: dict[HomeworkKey, list[Marking]] = {}
        for student in students:
            sharing.setdefault(student.key, []).append(student)
        self.students = list(sharing.values())
        self._keys = list(sharing)
        self._numbers = {key: number for number, key in enumerate(sharing)}
        self._right: dict[int, _RightValues] = {}

    def fitting(self, student: Marking, wrong: Numbers, most_chance: float) -> list[Marking]:
        """Those who have the variant that the wrong numbers fit; nobody if the fit may be chance."""
        for k in wrong.keys() - self._right.keys():
            self._right[k] = _RightValues([_right_values(key, k) for key in self._keys])
        misses = np.max([self._right[k].misses(given) for k, given in wrong.items()], axis=0)
        misses[self._numbers[student.key]] = np.inf
        nearest = int(np.argmin(misses))
        if np.isinf(misses[nearest]):
            return []
        miss = max(misses[nearest], _LEAST_MISS)
        shares = [min(1, 2 * miss * self._right[k].density(given)) for k, given in wrong.items()]
        if (len(self._keys) - 1) * np.prod(shares) > most_chance:
            return []
        if len(wrong) == 1 and not _all_fit(student, self._keys[nearest]):
            return []
        return self.students[nearest]


def fits_to_other_variants(students: Sequence[Marking]) -> dict[int, str]:
    """A remark for each student, by index, whose wrong answers fit another's variant."""
    variants = _Variants(students)
    if len(variants.students) < 2:
        return {}
    trials = [(index, wrong) for index, each in enumerate(students) for wrong in _unexplained(each)]
    most_chance = float(np.clip(_CLASS_CHANCE / max(len(trials), 1), *_TRIAL_CHANCE))
    remarks = {}
    for index, wrong in trials:
        if index in remarks:
            continue
        others = variants.fitting(students[index], wrong, most_chance)
        if others:
            names = listing([students[index].answers[k].name for k in wrong])
            owners = listing([str(each.id) for each in others])
            remarks[index] = f"what is given for {names} fits the variant of {owners}, and not their own."
    return remarks


def _unexplained(student: Marking) -> list[Numbers]:
    """The wrong numbers all together, and then part by part, unless known slips account for them."""
    numbers = _numbers(student)
    wrong = {k: given for k, given in numbers.items() if student.answers[k].verdict == "wrong"}
    by_part: dict[str | None, Numbers] = {}
    for k, given in wrong.items():
        by_part.setdefault(split_name(student.questions[k].standard_name).part, {})[k] = given
    groups = [wrong]
    if len(by_part) > 1:
        groups += by_part.values()
    return [group for group in groups if any(student.answers[k].slip in (None, "misread") for k in group)]


def _numbers(student: Marking) -> Numbers:
    """The sizes and conversions that were given. What is derived from them is no further evidence."""
    numbers = {}
    for k, (question, answer) in enumerate(zip(student.questions, student.answers, strict=True)):
        if question.symbol not in DERIVED_FROM and answer.given is not None and answer.given > 0:
            numbers[k] = answer.given
    return numbers


def _all_fit(student: Marking, other: HomeworkKey) -> bool:
    """Whether every number of the student's, right or wrong, is near one of the other variant's."""
    for k, given in _numbers(student).items():
        if not any(abs(value / given - 1) <= _MOST_MISS for value in _right_values(other, k)):
            return False
    return True


def _right_values(key: HomeworkKey, k: int) -> list[float]:
    question = key.questions[k]
    assert question.source is not None
    part_key = dict(key.sized())[split_name(question.standard_name).part]
    return [value for span in part_key.right_answers(question.source) for value in span.values]
