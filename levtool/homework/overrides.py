"""The scores and comments that the instructor sets, which stand above levtool's own."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from levtool.errors import LevtoolError, error_context, unknown
from levtool.homework.marking import Marking
from levtool.homework.matching import standard_name_in
from levtool.homework.names import answer_key, part_named, split_name
from levtool.homework.scheme import UNREADABLE
from levtool.homework.students import Member
from levtool.homework.variants import same_id
from levtool.units.numbers import exact

INSTRUCTOR = "instructor"  # the verdict of an answer whose score the instructor set
COLUMNS = ("id", "answer", "score", "comment")


@dataclass(frozen=True)
class Override:
    """One row of an overrides file. With no `answer` it is about the total; with no `score`, a comment."""

    id: str
    answer: str = ""
    score: float | None = None
    comment: str = ""
    place: str = field(default="", compare=False)

    @property
    def is_filled_in(self) -> bool:
        return self.score is not None or bool(self.comment)


class ClassIds:
    """Finds a student by their id in the gradebook, or else by any that the roster knows them by."""

    def __init__(self, students: Sequence[Marking], members: Mapping[int, Member] | None = None) -> None:
        """`members` are the roster's entries, by the student's index."""
        self._by_id: dict[str, set[int]] = defaultdict(set)
        self._by_alias: dict[str, set[int]] = defaultdict(set)
        for index, student in enumerate(students):
            own = same_id(str(student.id))
            self._by_id[own].add(index)
            if own.isdigit():
                self._by_alias[own.lstrip("0")].add(index)  # as a spreadsheet saves 0412300
        for index, member in (members or {}).items():
            for alias in member.aliases:
                self._by_alias[alias].add(index)

    def index(self, student: str) -> int:
        name = same_id(student)
        found = self._named(name)
        if not found:
            found = self._named(name.removeprefix("'"))  # typed to keep an id like '0412 as text
        if not found:
            raise LevtoolError(
                f'no student has the id "{student}". Spell it as in the gradebook, or delete the row. '
                "A student who handed in nothing must be on the `roster`."
            )
        if len(found) > 1:
            raise LevtoolError(
                f'the id "{student}" fits {len(found)} students. Give one that only this student has.'
            )
        return next(iter(found))

    def _named(self, name: str) -> set[int] | None:
        return self._by_id.get(name) or self._by_alias.get(name)


def by_student(
    overrides: Iterable[Override], students: Sequence[Marking], ids: ClassIds
) -> dict[int, list[Override]]:
    """The rows that are filled in, checked and spelled as in the gradebook, by the student's index."""
    found: dict[int, list[Override]] = {}
    for override in overrides:
        if not override.is_filled_in:
            continue
        with error_context(override.place):
            index = ids.index(override.id)
            checked = _checked(override, students[index])
            for earlier in found.setdefault(index, []):
                if earlier.answer == checked.answer:
                    raise LevtoolError(
                        f"{checked.answer or 'the total score'} of {checked.id} is already set in "
                        f"{earlier.place}. Keep one of the two rows."
                    )
        found[index].append(checked)
    return found


def _checked(override: Override, marking: Marking) -> Override:
    name, most = "", marking.max_score
    if override.answer:
        answer = marking.answers[_answer_index(override.answer, marking)]
        name, most = answer.name, answer.max_score
    if override.score is not None and not 0 <= override.score <= round(most, 9):
        raise LevtoolError(
            f"the score is {exact(override.score)}, but {name or 'the whole assignment'} is out of "
            f"{most:g}. Give a number of marks from 0 to {most:g}."
        )
    return replace(override, id=str(marking.id), answer=name)


def _answer_index(name: str, marking: Marking) -> int:
    written = answer_key(name) or part_named(name)
    standard_name = None
    # The part must be named, or "total" would be taken for one part's total volume.
    if written and (split_name(written).part or not marking.key.has_parts):
        standard_name = standard_name_in(marking.key, written)
    for index, question in enumerate(marking.questions):
        if name.lower() == question.name.lower() or standard_name == question.standard_name:
            return index
    error = unknown("an answer that is marked", name, [answer.name for answer in marking.answers])
    raise LevtoolError(f"{error} To set the student's total score, leave the answer blank.")


def overridden(marking: Marking, overrides: Iterable[Override]) -> Marking:
    """The marking with one student's checked rows. A total that is set stands whatever the answers score."""
    answers = {answer.name: answer for answer in marking.answers}
    total = None
    comments: list[str] = []
    for override in overrides:
        if not override.answer:
            total = override.score
            comments.insert(0, override.comment)
        elif override.score is None:
            comments.append(f"{override.answer}: {override.comment}")
        else:
            answers[override.answer] = replace(
                answers[override.answer],
                verdict=INSTRUCTOR,
                score=override.score,
                feedback=override.comment or "Marked by the instructor.",
                slip=None,
                method=None,
            )
    comment = " ".join(filter(None, comments))
    return replace(marking, answers=tuple(answers.values()), adjusted=total, comment=comment)


def with_pending(overrides: Sequence[Override], students: Iterable[Marking]) -> list[Override]:
    """The overrides, followed by a blank row for each answer that still waits for the instructor."""
    rows = list(overrides)
    listed = {(each.id, each.answer) for each in overrides}
    for student in students:
        if not student.pending:
            continue
        for answer in student.answers:
            if answer.verdict == UNREADABLE and (student.id, answer.name) not in listed:
                rows.append(Override(str(student.id), answer.name))
    return rows
