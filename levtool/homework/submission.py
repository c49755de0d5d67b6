"""What one student handed in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from levtool.homework.answers import Entry
from levtool.homework.parts import HomeworkKey
from levtool.homework.roster import Account, Member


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
    is_from_release_1: bool = False  # an answer sheet that has no digest
    email: str | None = None  # that a form recorded
    full_stem: str | None = None  # its file's or folder's name, with any "_v2" that `id` leaves out
    other_account: Account | None = None  # if a Canvas file name can be read in two ways
    folder_name: str | None = None  # of the student or team, in Moodle
    name_withheld: bool = False  # by Canvas's anonymous grading
    version: Version | None = None
    turn: int | None = None  # a class sheet's rows, numbered in the order in which they were handed in
    class_sheet: str | None = None  # the file that such a row is in, if there may be several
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


@dataclass(frozen=True)
class Student:
    """A submission, under the id that its variant comes from. `remarks` go to review."""

    submission: Submission
    member: Member | None
    remarks: tuple[str, ...]
    in_doubt: bool = False  # whether the submission is theirs
    sheet_of: Member | None = None  # if it is an answer sheet that was made for a classmate
