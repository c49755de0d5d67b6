"""A whole class, marked. Whatever is out of the ordinary is listed for the instructor, and stops nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.homework.homework import Homework
from levtool.homework.marking import Entry, Marking, mark
from levtool.homework.scheme import CREDIT, UNREADABLE
from levtool.homework.variants import same_id
from levtool.units.numbers import figures


@dataclass(frozen=True)
class Submission:
    """What one student handed in.

    `id` is the name that the file or row goes by. `sheet_id` is the id written in an answer sheet, and
    `variant` the numbers that it says it is for. `account` is the student's number in a course system.
    """

    id: str
    source: str
    entries: Mapping[str, Entry] = field(default_factory=dict)
    fault: str | None = None
    sheet_id: str | None = None
    variant: str | None = None
    account: str | None = None
    late: bool = False
    anonymous: bool = False


@dataclass(frozen=True)
class Member:
    """A student on the roster, with every id that it knows them by."""

    id: str
    aliases: frozenset[str]
    row: int


@dataclass(frozen=True)
class Roster:
    """The class list. One from a course system keeps its `rows`, to be filled in and sent back."""

    members: tuple[Member, ...]
    system: str | None = None
    rows: Sequence[Sequence[str]] = ()
    grade_column: int | None = None  # in a Moodle worksheet
    notes: tuple[str, ...] = ()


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
                f"{figures(each.pending)} marks unread; {figures(each.score)} so far" * bool(each.pending)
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
    review = list(roster.notes) if roster else []
    members = {alias: member for member in roster.members for alias in member.aliases} if roster else {}
    chosen = _by_student(submissions, members, review)
    if not chosen:
        raise LevtoolError("there are no submissions to mark.")
    students, handed_in = [], {}
    for submission, member in progress(list(chosen.values()), "Marking"):
        fault, key = submission.fault, base
        try:
            key = homework.key(submission.id)
        except LevtoolError as error:
            fault = str(error)
        entries = {each.key: Entry(fault=fault) for each in key.questions} if fault else submission.entries
        marking = replace(mark(key, entries, hints), id=submission.id)
        unread = [
            f"{a.name}: {a.feedback.partition(': ')[2]}" for a in marking.answers if a.verdict == UNREADABLE
        ]
        problems = [f"not marked. {fault}"] if fault else unread
        problems += [] if fault else homework.mismatch(submission.id, submission.variant)
        problems += ["the row has no id."] * submission.anonymous
        problems += ["handed in late."] * submission.late + ["not on the roster."] * bool(
            roster and not member
        )
        review += [f"{submission.id} ({submission.source}): {problem}" for problem in problems]
        students.append(marking)
        if member:
            handed_in[member.row] = marking
    for absent in roster.members if roster else ():
        if absent.row not in handed_in:
            review.append(f"{absent.id}: nothing was handed in.")
            students.append(replace(mark(homework.key(absent.id), {}, hints), id=absent.id))
    notes = (*base.plant.notes, *base.warnings(), *(f"To review: {line}" for line in review))
    return Gradebook(
        tuple(sorted(students, key=lambda each: str(each.id))),
        tuple(review),
        notes,
        inputs,
        roster,
        handed_in,
    )


def _by_student(
    submissions: Sequence[Submission], members: Mapping[str, Member], review: list[str]
) -> dict[str, tuple[Submission, Member | None]]:
    """One submission for each student, under the id that their variant comes from."""
    claims = Counter(same_id(each.sheet_id) for each in submissions if each.sheet_id)
    chosen: dict[str, tuple[Submission, Member | None]] = {}
    for submission in submissions:
        member = members.get(same_id(submission.account or submission.id))
        name, claimed = submission.id, same_id(submission.sheet_id or "")
        if submission.sheet_id:
            # A sheet's id stands, unless the roster or another sheet shows that it is someone else's.
            theirs = members.get(claimed)
            other = claimed not in same_id(submission.id) and claims[claimed] > 1
            if (member and theirs and theirs is not member) or (other and theirs is None):
                review.append(f"{name} ({submission.source}): the sheet was made for {submission.sheet_id}.")
                name = member.id if member else name
            else:
                name, member = submission.sheet_id, member or theirs
        elif member:
            name = member.id
        slot = same_id(member.id if member else submission.account or name)
        if slot in chosen:
            earlier = chosen[slot][0]
            kept = earlier if submission.fault and not earlier.fault else submission
            review.append(
                f"{name}: handed in twice, as {earlier.source} and {submission.source}. "
                f"{kept.source} is marked."
            )
            if kept is earlier:
                continue
        chosen[slot] = replace(submission, id=name), member
    return chosen
