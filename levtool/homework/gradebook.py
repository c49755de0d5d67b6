"""A whole class, marked. Whatever is out of the ordinary is listed for the instructor, and stops nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework.drawn_ids import doubt_about_ids, few_right_notes, held_back
from levtool.homework.earlier_sheets import as_it_was_set
from levtool.homework.homework import Homework
from levtool.homework.marking import Marking, mark
from levtool.homework.matching import standard_name_in
from levtool.homework.other_variants import fits_to_other_variants
from levtool.homework.overrides import INSTRUCTOR, ClassIds, Override, by_student, overridden
from levtool.homework.parts import HomeworkKey
from levtool.homework.review import remarks_on
from levtool.homework.scheme import CREDIT, UNREADABLE
from levtool.homework.students import Member, Roster, Student, Submission, students_of
from levtool.limits import require_few, require_time_left
from levtool.units.numbers import counted, figures


class SlipCount(NamedTuple):
    slip: str
    name: str  # of the answer that it was in
    students: int


class PartSummary(NamedTuple):
    """How the class did on one answer. `mean` is None if none could be read."""

    name: str
    marks: float
    mean: float | None
    verdicts: Counter[str]


@dataclass(frozen=True, eq=False, repr=False)
class Gradebook(Tabular):
    """A Marking for each of the `students`, sorted by id.

    `review` lists what the instructor should look at, and `overrides` the marks that they set.
    """

    students: tuple[Marking, ...]
    review: tuple[str, ...]
    notes: tuple[str, ...]
    inputs: tuple[str, ...]
    roster: Roster | None
    handed_in: Mapping[int, Marking]  # by the roster's row
    overrides: tuple[Override, ...]
    ids: ClassIds  # finds a place in `students`

    @property
    def title(self) -> str | None:
        return self.students[0].key.title

    def columns(self) -> dict[str, Any]:
        students = self.students
        columns: dict[str, Any] = {
            "id": [each.id for each in students],
            # A blank, and not a low number, so that an unread answer cannot pass for a zero.
            "score": [None if each.pending else each.score for each in students],
            "max_score": [each.max_score for each in students],
            "review": [_review_cell(each) for each in students],
        }
        if self.overrides:
            columns["instructor"] = [_instructor_cell(each) for each in students]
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
        count = counted(len(self.students), "student")
        if not scores:
            return f"{count}."
        return f"{count}; mean score {figures(_mean(scores), 3)} of {figures(self.students[0].max_score)}."

    def summaries(self) -> dict[str, dict[str, Any]]:
        """The scores by part and the slips, each as a table."""
        parts, slips = self.parts(), self.slips()
        by_part: dict[str, Any] = {
            "part": [part.name for part in parts],
            "marks": [part.marks for part in parts],
            "mean score": [part.mean for part in parts],
        }
        verdicts = [*CREDIT, UNREADABLE]
        if self.overrides:
            verdicts.append(INSTRUCTOR)
        for verdict in verdicts:
            by_part[verdict] = [part.verdicts[verdict] for part in parts]
        by_slip = {
            "slip": [each.slip for each in slips],
            "part": [each.name for each in slips],
            "students": [each.students for each in slips],
        }
        return {"Parts": by_part, "Slips": by_slip}

    def slips(self) -> list[SlipCount]:
        """Each slip, the answer that it was in and how many students it matches, the commonest first."""
        counts: Counter[tuple[str, str]] = Counter()
        for student in self.students:
            counts.update((answer.slip, answer.name) for answer in student.answers if answer.slip)
        return [SlipCount(slip, name, count) for (slip, name), count in counts.most_common()]

    def parts(self) -> list[PartSummary]:
        """Each answer's name, its marks, its mean score and the count of each verdict."""
        parts = []
        for answers in zip(*(each.answers for each in self.students), strict=True):
            scores = [answer.score for answer in answers if answer.verdict != UNREADABLE]
            mean = _mean(scores) if scores else None
            verdicts = Counter(answer.verdict for answer in answers)
            parts.append(PartSummary(answers[0].name, answers[0].max_score, mean, verdicts))
        return parts


def _mean(scores: Sequence[float]) -> float:
    return sum(scores) / len(scores)


def _review_cell(marking: Marking) -> str:
    if marking.pending:
        return " ".join([f"{figures(marking.score)} so far.", *marking.remarks])
    return " ".join(marking.remarks)


def _instructor_cell(marking: Marking) -> str:
    """What the instructor set and said."""
    said = []
    if marking.adjusted is not None:
        said.append(f"Total set to {figures(marking.adjusted)}.")
    if marking.comment:
        said.append(marking.comment)
    said += [f"{each.name}: {each.feedback}" for each in marking.answers if each.verdict == INSTRUCTOR]
    return " ".join(said)


class _Marked(NamedTuple):
    """One student's marks. `student` is None if nothing was handed in."""

    marking: Marking
    member: Member | None
    student: Student | None


def gradebook_of(
    homework: Homework,
    submissions: Sequence[Submission],
    roster: Roster | None,
    inputs: tuple[str, ...],
    hints: bool = False,
    progress: Callable[[list[Any], str], Iterable[Any]] = lambda items, _: items,
    overrides: Sequence[Override] = (),
) -> Gradebook:
    """Mark the submissions and the roster's absentees, apply the overrides, and list what needs review."""
    enrolled = len(roster.members) if roster else 0
    require_few("students", max(len(submissions), enrolled), "the class")
    homework = as_it_was_set(homework, submissions)
    base = homework.key()
    if not submissions:
        raise LevtoolError("there are no submissions to mark.")
    review = list(roster.notes) if roster else []
    review += _never_named(base, submissions)

    present = students_of(homework, submissions, roster)
    if doubt := doubt_about_ids(homework, present, roster):
        review.append(doubt)
        present = [held_back(student) for student in present]
    marked = _marked_class(homework, present, roster, hints, progress)
    markings = [each.marking for each in marked]
    ids = ClassIds(markings, {index: each.member for index, each in enumerate(marked) if each.member})
    set_by_instructor = by_student(overrides, markings, ids)
    marked = _with_overrides(marked, set_by_instructor)
    marked = _with_remarks(homework, marked, fits_to_other_variants(markings), roster is not None)
    review += _review_lines(marked)

    notes = [*homework.notes, *homework.overruled, *base.notes, *base.warnings().values()]
    notes += _unchecked_id_notes(homework, marked, roster)
    notes += [f"To review: {line}" for line in review]
    return Gradebook(
        students=tuple(each.marking for each in marked),
        review=tuple(review),
        notes=tuple(notes),
        inputs=inputs,
        roster=roster,
        handed_in=_handed_in(marked, set_by_instructor),
        overrides=tuple(chain.from_iterable(set_by_instructor.values())),
        ids=ids,
    )


def _marked_class(
    homework: Homework,
    present: list[Student],
    roster: Roster | None,
    hints: bool,
    progress: Callable[[list[Any], str], Iterable[Any]],
) -> list[_Marked]:
    """Everyone who handed something in or is on the roster, sorted by id."""
    marked = [_marked(homework, student, hints) for student in progress(present, "Marking")]
    marked += _absent(homework, present, roster, hints)
    return sorted(marked, key=lambda each: str(each.marking.id))


def _with_overrides(marked: list[_Marked], set_by_instructor: Mapping[int, list[Override]]) -> list[_Marked]:
    result = []
    for index, (marking, member, student) in enumerate(marked):
        if own := set_by_instructor.get(index):
            marking = overridden(marking, own)
        result.append(_Marked(marking, member, student))
    return result


def _with_remarks(
    homework: Homework, marked: list[_Marked], other_variants: Mapping[int, str], has_roster: bool
) -> list[_Marked]:
    """`other_variants` has a remark for each student whose answers fit another's numbers."""
    result = []
    for index, (marking, member, student) in enumerate(marked):
        remarks = remarks_on(homework, marking, student, has_roster)
        if index in other_variants:
            remarks.append(other_variants[index])
        result.append(_Marked(replace(marking, remarks=tuple(remarks)), member, student))
    return result


def _review_lines(marked: list[_Marked]) -> list[str]:
    lines = []
    for marking, _, student in marked:
        lines += [f"{_who(marking, student)}: {remark}" for remark in marking.remarks]
    return lines


def _handed_in(marked: list[_Marked], set_by_instructor: Mapping[int, list[Override]]) -> dict[int, Marking]:
    """By the roster's row. An absent student counts too, if the instructor has given them a score."""
    handed_in = {}
    for index, (marking, member, student) in enumerate(marked):
        is_scored = any(override.score is not None for override in set_by_instructor.get(index, []))
        if member and (student or is_scored):
            handed_in[member.row] = marking
    return handed_in


def _unchecked_id_notes(homework: Homework, marked: list[_Marked], roster: Roster | None) -> list[str]:
    """An answer sheet says which numbers it is for. Any other submission has only its id."""
    unchecked = [marking for marking, _, student in marked if student and student.submission.variant is None]
    if not homework.vary or not unchecked:
        return []
    if roster:
        return few_right_notes(unchecked)
    return [
        "Warning: each student's numbers follow from their id, so it must be spelled as it was for "
        "assign. Pass `roster` to check that."
    ]


def _never_named(key: HomeworkKey, submissions: Sequence[Submission]) -> list[str]:
    """A line for each answer that a whole class lacks, which points to a misnamed column."""
    if len(submissions) == 1:
        return []
    named: set[str] = set()
    for submission in submissions:
        named.update(submission.entries)
    answered = {standard_name_in(key, name) for name in named}
    lacking = [question for question in key.questions if question.standard_name not in answered]
    return [f"No submission has anything named {question.name}." for question in lacking]


def _marked(homework: Homework, student: Student, hints: bool) -> _Marked:
    require_time_left()
    submission = student.submission
    try:
        key = homework.key(submission.id)
    except LevtoolError as error:
        key = homework.key()
        submission = replace(submission, fault=str(error))
    shown = submission
    if student.in_doubt:  # the reason may name a classmate, so only the instructor gets it
        shown = replace(submission, fault="it is not certain whose work it is, so the instructor marks it.")
    marking = replace(mark(key, shown.entries_for(key), hints), id=submission.id)
    return _Marked(marking, student.member, replace(student, submission=submission))


def _absent(
    homework: Homework, present: Sequence[Student], roster: Roster | None, hints: bool
) -> list[_Marked]:
    if roster is None:
        return []
    rows = {student.member.row for student in present if student.member}
    absent = []
    for member in roster.members:
        if member.row not in rows:
            blank = mark(homework.key(member.id), {}, hints)
            absent.append(_Marked(replace(blank, id=member.id), member, None))
    return absent


def _who(marking: Marking, student: Student | None) -> str:
    if student is None or student.submission.anonymous:
        return str(marking.id)
    return f"{marking.id} ({student.submission.source})"
