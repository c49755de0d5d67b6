"""What the instructor is told of one student's submission."""

from levtool.homework.earlier_sheets import remarks_on_release
from levtool.homework.homework import Homework
from levtool.homework.marking import Marking
from levtool.homework.scheme import UNREADABLE
from levtool.homework.submission import Student
from levtool.units.numbers import listing


def remarks_on(homework: Homework, marking: Marking, student: Student | None, has_roster: bool) -> list[str]:
    """What the instructor should look at. What they have marked themselves needs no second look."""
    if student is None:
        return ["nothing was handed in."]
    submission = student.submission
    remarks = list(student.remarks)
    if marking.pending and submission.fault:
        remarks.append(f"not marked. {submission.fault}")
    elif marking.pending:
        remarks += _unread_remarks(marking, submission.stray)
    if not submission.fault:
        remarks += homework.mismatch(submission.id, submission.variant, submission.digest)
        remarks += remarks_on_release(homework, submission)
    if submission.answered == 0 and not marking.pending:
        remarks.append("no answer is filled in. It may have been handed in unsaved.")
    if submission.anonymous:
        remarks.append("the row has no id.")
    if submission.id_as_given:
        remarks.append(f"the id was given as {submission.id_as_given}, without the zeros in front.")
    if submission.late:
        remarks.append("handed in late.")
    if has_roster and not student.member:
        remarks.append("not on the roster.")
    return remarks


def _unread_remarks(marking: Marking, stray: str | None) -> list[str]:
    """One for each reason why answers could not be read, such as that they may be in the `stray` thing."""
    unread = [answer for answer in marking.answers if answer.verdict == UNREADABLE]
    lacking = [answer for answer in unread if stray and answer.feedback.endswith(f"{stray} may be it.")]
    remarks = []
    if len(lacking) > 2:
        names = listing([answer.name for answer in lacking])
        remarks.append(f"{names} were not found, but may be in {stray}.")
        unread = [answer for answer in unread if answer not in lacking]
    names_by_fault: dict[str, list[str]] = {}
    for answer in unread:
        names_by_fault.setdefault(answer.feedback.partition(": ")[2], []).append(answer.name)
    return remarks + [f"{listing(names, len(names))}: {fault}" for fault, names in names_by_fault.items()]
