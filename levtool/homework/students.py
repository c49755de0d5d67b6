"""Submissions and the roster, and which submission counts for which student."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from levtool.homework.answer_key import AnswerKey
from levtool.homework.answers import Entry
from levtool.homework.homework import Homework
from levtool.homework.variants import same_id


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
    stray: str | None = None  # something that looks like an answer, but has no name
    digest: str | None = None  # of the problem that an answer sheet was made for

    def entries_for(self, key: AnswerKey) -> Mapping[str, Entry]:
        """Its entries.

        An answer that is not among them is unread, and not missing, if it may be the stray one.
        """
        if self.fault:
            return {question.standard_name: Entry(fault=self.fault) for question in key.questions}
        entries = dict(self.entries)
        if self.stray:
            for question in key.questions:
                fault = f"nothing is named {question.name}, but {self.stray} may be it."
                entries.setdefault(question.standard_name, Entry(fault=fault))
        return entries

    @property
    def answered(self) -> int:
        """How many answers it has. One that cannot be read ranks below one that is blank."""
        if self.fault:
            return -1
        return len([entry for entry in self.entries.values() if entry.text])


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


@dataclass(frozen=True)
class Student:
    """The submission that counts, under the id that its variant comes from. `remarks` go to review."""

    submission: Submission
    member: Member | None
    remarks: tuple[str, ...]


def students_of(
    homework: Homework, submissions: Sequence[Submission], roster: Roster | None
) -> list[Student]:
    """One for each student who handed something in."""
    members: dict[str, Member] = {}
    if roster:
        for member in roster.members:
            members |= dict.fromkeys(member.aliases, member)
    sheets_by_id = Counter(same_id(each.sheet_id) for each in submissions if each.sheet_id)
    students: dict[str, Student] = {}
    for submission in submissions:
        student = _identified(homework, submission, members, sheets_by_id)
        if student.member:
            who = same_id(student.member.id)
        else:
            who = same_id(submission.account or student.submission.id)
        if who in students:
            student = _one_of_two(students[who], student)
        students[who] = student
    return list(students.values())


def _one_of_two(earlier: Student, later: Student) -> Student:
    """The fuller one counts, so that notes or a blank form do not displace answers; on a tie, the later."""
    kept = earlier if earlier.submission.answered > later.submission.answered else later
    twice = (
        f"handed in twice, as {earlier.submission.source} and {later.submission.source}. "
        f"{kept.submission.source} is marked."
    )
    return replace(kept, remarks=(*earlier.remarks, *later.remarks, twice))


def _identified(
    homework: Homework, submission: Submission, members: Mapping[str, Member], sheets_by_id: Counter[str]
) -> Student:
    """Whose submission this is.

    The id in an answer sheet stands, unless the sheet's own numbers, another sheet or the roster shows that
    it is someone else's. Then the submission goes by who handed it in.
    """
    sender_id = same_id(submission.account or submission.id)
    sender = members.get(sender_id) or members.get(sender_id.partition("@")[0])
    name = sender.id if sender else submission.id
    as_sent = replace(submission, id=name)
    sheet_id = submission.sheet_id
    if not sheet_id:
        return Student(as_sent, sender, ())
    if homework.mismatch(sheet_id, submission.variant) and not homework.mismatch(name, submission.variant):
        return Student(as_sent, sender, (f"the sheet's id was changed to {sheet_id}.",))
    claimed = same_id(sheet_id)
    owner = members.get(claimed)
    if owner is None:
        is_anothers = sheets_by_id[claimed] > 1 and claimed not in same_id(submission.id)
    else:
        is_anothers = sender is not None and sender is not owner
    if is_anothers:
        return Student(as_sent, sender, (f"the sheet was made for {sheet_id}.",))
    return Student(replace(submission, id=sheet_id), sender or owner, ())
