"""What one student handed in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from levtool.homework.answers import Entry
from levtool.homework.parts import HomeworkKey
from levtool.homework.roster import Account


class Version(NamedTuple):
    """Which of a series a file is: "name_v2 (1).txt" is of "name", and its `order` is (2, 1)."""

    series: str
    order: tuple[int, ...]


@dataclass(frozen=True)
class Submission:
    """What one student handed in.

    `id` is the name that the file or row goes by. `sheet_id` is the id written in an answer sheet, and
    `variant` the numbers that it says it is for. `account` is the sender's number in a course system.
    """

    id: str
    source: str
    entries: Mapping[str, Entry] = field(default_factory=dict)
    fault: str | None = None
    sheet_id: str | None = None
    variant: str | None = None
    account: Account | None = None
    late: bool = False
    anonymous: bool = False
    stray: str | None = None  # something that looks like an answer, but has no name
    digest: str | None = None  # of the problem that an answer sheet was made for
    email: str | None = None  # that a form recorded
    full_stem: str | None = None  # its file's or folder's name, with any "_v2" that `id` leaves out
    other_account: Account | None = None  # if a Canvas file name can be read in two ways
    folder_name: str | None = None  # of the student or team, in Moodle
    name_withheld: bool = False  # by Canvas's anonymous grading
    version: Version | None = None
    id_as_given: str | None = None  # if `id` has the zeros that it lacked

    def entries_for(self, key: HomeworkKey) -> Mapping[str, Entry]:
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


def completed(kept: Submission, others: Sequence[Submission]) -> Submission:
    """The submission that counts, with what the student's other files hold of the answers that it lacks.

    A file that answers only other questions is the rest of the same work. One that cannot be read, such as a
    scan, may be that too, so what is lacking is then left for the instructor.
    """
    if kept.fault:
        return kept
    for other in others:
        own, theirs = _given(kept), _given(other)
        is_for_other_numbers = other.sheet_id is not None and other.sheet_id != kept.sheet_id
        if other.fault:
            kept = replace(kept, entries=own, stray=kept.stray or other.source)
        elif theirs and own.keys().isdisjoint(theirs) and not is_for_other_numbers:
            source = f"{kept.source} with {other.source}"
            stray = kept.stray or other.stray
            kept = replace(kept, entries=own | theirs, source=source, stray=stray)
    return kept


def _given(submission: Submission) -> dict[str, Entry]:
    return {name: entry for name, entry in submission.entries.items() if not entry.is_blank}
