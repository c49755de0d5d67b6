"""Which of a student's several submissions counts. What cannot be told is left for the instructor."""

from collections.abc import Sequence
from dataclasses import replace

from levtool.homework.answers import Entry
from levtool.homework.matching import agree
from levtool.homework.names import split_name
from levtool.homework.submission import Student, Submission


def that_counts(attempts: Sequence[Student]) -> Student:
    """The latest version of a file counts, and the latest row of a form that has any answers.

    Among unrelated files the fullest does, so that notes or a blank form do not displace answers. The others
    may complete it. Anything that may or may not be the student's leaves the score blank.
    """
    if len(attempts) == 1:
        return attempts[0]
    own = _without_classmates_sheets(attempts)
    latest = [each for each in own if not any(_replaces(other.submission, each.submission) for other in own)]
    kept = max(reversed(latest), key=lambda each: (each.in_doubt, each.submission.answered))
    submission = kept.submission
    if submission.answered == 0 and any(each.submission.answered > 0 for each in attempts):
        submission = replace(submission, fault="The latest version is blank, but an earlier one has answers.")
    for other in own:
        if other is not kept and not submission.fault and (other in latest or _is_a_row(other.submission)):
            submission = _completed(submission, other.submission, is_earlier=other not in latest)

    *earlier, last = (each.submission.source for each in attempts)
    times = "twice" if len(attempts) == 2 else f"{len(attempts)} times"
    several = f"handed in {times}, as {', '.join(earlier)} and {last}."
    if not submission.fault:
        several += f" {submission.source} is marked."
    remarks = dict.fromkeys(remark for each in own for remark in each.remarks)
    return replace(kept, submission=submission, remarks=(*remarks, several))


def _without_classmates_sheets(attempts: Sequence[Student]) -> Sequence[Student]:
    """A student's own answer sheet comes before one that was made for someone else."""
    own = [each for each in attempts if each.sheet_of is None]
    if any(each.submission.sheet_id and each.submission.answered > 0 for each in own):
        return own
    return attempts


def _is_a_row(submission: Submission) -> bool:
    return submission.turn is not None


def _replaces(new: Submission, old: Submission) -> bool:
    if new.turn is not None and old.turn is not None:
        return new.class_sheet == old.class_sheet and new.turn > old.turn and new.answered != 0
    if new.version is None or old.version is None:
        return False
    return new.version.series == old.version.series and new.version.order > old.version.order


def _completed(kept: Submission, other: Submission, is_earlier: bool) -> Submission:
    """The submission that counts, with what another of the student's holds of its answers.

    One that answers only other questions is the rest of the same work. One that cannot be read, such as a
    scan, may be that too, so what is lacking is then left for the instructor. So is an answer that only the
    other has, and one on which they differ when neither is known to be the later.
    """
    own, theirs = _given(kept), _given(other)
    if other.fault:
        return replace(kept, entries=own, stray=kept.stray or other.source)
    if not theirs or (other.sheet_id is not None and other.sheet_id != kept.sheet_id and kept.sheet_id):
        return kept
    if own.keys().isdisjoint(theirs) and other.sheet_id in (None, kept.sheet_id):
        source = f"{kept.source} with {other.source}"
        return replace(kept, entries=own | theirs, source=source, stray=kept.stray or other.stray)
    entries = dict(kept.entries)
    for name, entry in theirs.items():
        if name not in own:
            entries[name] = replace(entry, fault=f"only {other.source} has that.")
        elif not is_earlier and not agree(own[name], entry, split_name(name).symbol == "X"):
            fault = f"{other.source} differs, and either file may be the later. Remove the one that is not."
            entries[name] = replace(own[name], fault=fault)
    return replace(kept, entries=entries)


def _given(submission: Submission) -> dict[str, Entry]:
    return {name: entry for name, entry in submission.entries.items() if not entry.is_blank}
