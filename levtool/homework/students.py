"""Submissions and the roster, and which submission counts for which student."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from levtool.homework.homework import Homework
from levtool.homework.key import Key
from levtool.homework.marking import Entry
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

    def entries_for(self, key: Key) -> Mapping[str, Entry]:
        """Its entries.

        An answer that is not among them is unread, and not missing, if it may be the stray one.
        """
        if self.fault:
            return {each.key: Entry(fault=self.fault) for each in key.questions}
        unnamed = {
            each.key: Entry(fault=f"nothing is named {each.name}, but {self.stray} may be it.")
            for each in key.questions
            if self.stray
        }
        return unnamed | dict(self.entries)

    @property
    def answered(self) -> int:
        return -1 if self.fault else sum(bool(entry.text) for entry in self.entries.values())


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
    members = {alias: member for member in roster.members for alias in member.aliases} if roster else {}
    claims = Counter(same_id(each.sheet_id) for each in submissions if each.sheet_id)
    chosen: dict[str, Student] = {}
    for submission in submissions:
        student = _identified(homework, submission, members, claims)
        slot = same_id(student.member.id if student.member else submission.account or student.submission.id)
        if earlier := chosen.get(slot):
            # The fuller one counts, so that notes or a blank form do not displace the answers; on a tie,
            # the later.
            kept = earlier if earlier.submission.answered > submission.answered else student
            twice = f"handed in twice, as {earlier.submission.source} and {submission.source}."
            student = replace(
                kept,
                remarks=(*earlier.remarks, *student.remarks, f"{twice} {kept.submission.source} is marked."),
            )
        chosen[slot] = student
    return list(chosen.values())


def _identified(
    homework: Homework, submission: Submission, members: Mapping[str, Member], claims: Counter[str]
) -> Student:
    known = same_id(submission.account or submission.id)
    member = members.get(known) or members.get(known.partition("@")[0])
    name, remarks = member.id if member else submission.id, []
    if submission.sheet_id:
        # A sheet's id stands, unless the roster, another sheet or its own numbers show that it is someone
        # else's.
        theirs = members.get(claimed := same_id(submission.sheet_id))
        copied = theirs is None and claimed not in same_id(submission.id) and claims[claimed] > 1
        if homework.mismatch(submission.sheet_id, submission.variant) and not homework.mismatch(
            name, submission.variant
        ):
            remarks.append(f"the sheet's id was changed to {submission.sheet_id}.")
        elif copied or (member and theirs and theirs is not member):
            remarks.append(f"the sheet was made for {submission.sheet_id}.")
        else:
            name, member = submission.sheet_id, member or theirs
    return Student(replace(submission, id=name), member, tuple(remarks))
