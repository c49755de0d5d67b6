"""A whole class, marked. Whatever is out of the ordinary is listed for the instructor, and stops nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework.homework import Homework
from levtool.homework.marking import Marking, mark
from levtool.homework.scheme import CREDIT, UNREADABLE
from levtool.homework.students import Roster, Student, Submission, students_of
from levtool.units.numbers import figures

_ABSENT = "nothing was handed in."


@dataclass(frozen=True, eq=False, repr=False)
class Gradebook(Tabular):
    """A Marking for each of the `students`, sorted by id.

    `review` lists what the instructor should look at.
    """

    students: tuple[Marking, ...]
    review: tuple[str, ...]
    notes: tuple[str, ...]
    inputs: tuple[str, ...]
    roster: Roster | None
    handed_in: Mapping[int, Marking]  # by the roster's row

    @property
    def title(self) -> str | None:
        return self.students[0].key.problem.title

    def columns(self) -> dict[str, Any]:
        students = self.students
        columns: dict[str, Any] = {
            "id": [each.id for each in students],
            # A blank, and not a low number, so that an unread answer cannot pass for a zero.
            "score": [None if each.pending else each.score for each in students],
            "max_score": [each.max_score for each in students],
            "review": [
                " ".join([*[f"{figures(each.score)} so far."] * bool(each.pending), *each.remarks])
                for each in students
            ],
        }
        for k, first in enumerate(students[0].answers):
            answers = [each.answers[k] for each in students]
            columns[f"{first.name} answer"] = [answer.text for answer in answers]
            columns[f"{first.name} verdict"] = [answer.verdict for answer in answers]
            columns[f"{first.name} slip"] = [answer.slip for answer in answers]
            columns[f"{first.name} score"] = [
                None if answer.verdict == UNREADABLE else answer.score for answer in answers
            ]
        return columns

    def caption(self) -> str:
        scores = [each.score for each in self.students if not each.pending]
        mean = (
            f"; mean score {figures(sum(scores) / len(scores), 3)} of {figures(self.students[0].max_score)}"
            if scores
            else ""
        )
        return f"{len(self.students)} student(s){mean}."

    def summaries(self) -> dict[str, dict[str, Any]]:
        """The scores by part and the slips, each as a table."""
        parts, slips = self.parts(), self.slips()
        by_part: dict[str, Any] = {
            name: [part[k] for part in parts] for k, name in enumerate(["part", "marks", "mean score"])
        }
        by_part |= {verdict: [part[3][verdict] for part in parts] for verdict in [*CREDIT, UNREADABLE]}
        return {
            "Parts": by_part,
            "Slips": {
                name: [slip[k] for slip in slips] for k, name in enumerate(["slip", "part", "students"])
            },
        }

    def slips(self) -> list[tuple[str, str, int]]:
        """Each slip, the answer that it was in and how many students it matches, the commonest first."""
        counts = Counter(
            (answer.slip, answer.name) for each in self.students for answer in each.answers if answer.slip
        )
        return [(slip, name, count) for (slip, name), count in counts.most_common()]

    def parts(self) -> list[tuple[str, float, float | None, Counter[str]]]:
        """Each answer's name, its marks, its mean score and the count of each verdict."""
        parts = []
        for answers in zip(*(each.answers for each in self.students), strict=True):
            scores = [answer.score for answer in answers if answer.verdict != UNREADABLE]
            mean = sum(scores) / len(scores) if scores else None
            parts.append(
                (answers[0].name, answers[0].max_score, mean, Counter(answer.verdict for answer in answers))
            )
        return parts


def gradebook_of(
    homework: Homework,
    submissions: Sequence[Submission],
    roster: Roster | None,
    inputs: tuple[str, ...],
    hints: bool = False,
    progress: Callable[[list[Any], str], Iterable[Any]] = lambda items, _: items,
) -> Gradebook:
    base = homework.key()
    if not submissions:
        raise LevtoolError("there are no submissions to mark.")
    review = list(roster.notes) if roster else []
    review += [
        f"No submission has anything named {each.name}."
        for each in base.questions
        if len(submissions) > 1 and not any(each.key in submission.entries for submission in submissions)
    ]
    students, handed_in = [], {}
    for student in progress(students_of(homework, submissions, roster), "Marking"):
        marking = _marked(homework, student, roster is not None, hints)
        who = marking.id if student.submission.anonymous else f"{marking.id} ({student.submission.source})"
        review += [f"{who}: {remark}" for remark in marking.remarks]
        students.append(marking)
        if student.member:
            handed_in[student.member.row] = marking
    for absent in roster.members if roster else ():
        if absent.row not in handed_in:
            review.append(f"{absent.id}: {_ABSENT}")
            students.append(
                replace(mark(homework.key(absent.id), {}, hints), id=absent.id, remarks=(_ABSENT,))
            )
    notes = [*base.basis.notes, *base.warnings()]
    if homework.vary and not roster and any(each.variant is None for each in submissions):
        notes.append(
            "Warning: each student's numbers follow from their id, "
            "so it must be spelled as it was for assign. "
            "Pass --roster to check that."
        )
    notes += [f"To review: {line}" for line in review]
    students.sort(key=lambda each: str(each.id))
    return Gradebook(tuple(students), tuple(review), tuple(notes), inputs, roster, handed_in)


def _marked(homework: Homework, student: Student, has_roster: bool, hints: bool) -> Marking:
    submission = student.submission
    try:
        key = homework.key(submission.id)
    except LevtoolError as error:
        key, submission = homework.key(), replace(submission, fault=str(error))
    marking = mark(key, submission.entries_for(key), hints)
    remarks = list(student.remarks)
    if submission.fault:
        remarks.append(f"not marked. {submission.fault}")
    else:
        unread = (answer for answer in marking.answers if answer.verdict == UNREADABLE)
        remarks += [f"{answer.name}: {answer.feedback.partition(': ')[2]}" for answer in unread]
        remarks += homework.mismatch(submission.id, submission.variant)
    facts = {
        "the row has no id.": submission.anonymous,
        "handed in late.": submission.late,
        "not on the roster.": has_roster and not student.member,
    }
    return replace(
        marking, id=submission.id, remarks=(*remarks, *(fact for fact, holds in facts.items() if holds))
    )
