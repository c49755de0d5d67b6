"""Whose each submission is. One whose owner is in doubt is not marked."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from levtool.homework.homework import Homework
from levtool.homework.resubmissions import that_counts
from levtool.homework.roster import Member, Roster, team_key
from levtool.homework.submission import Student, Submission
from levtool.homework.variants import same_id

__all__ = ["Member", "Roster", "Student", "Submission", "students_of"]

_SURE_ID_LENGTH = 5


@dataclass(frozen=True)
class _Sheets:
    """What the class's answer sheets show, taken together."""

    senders: Counter[str]  # how many students handed in the sheet of each id
    go_by_account: bool  # the sheets were made for the course system's own numbers

    @classmethod
    def among(cls, submissions: Sequence[Submission]) -> "_Sheets":
        pairs = {(same_id(each.sheet_id), same_id(each.id)) for each in submissions if each.sheet_id}
        senders = Counter(sheet_id for sheet_id, _ in pairs)
        accounts = {each.account.number for each in submissions if each.account}
        return cls(senders, go_by_account=2 * len(accounts & senders.keys()) >= max(len(senders), 1))

    def is_from_an_account(self, submission: Submission) -> bool:
        """Whether it came with a number of the kind that the sheets were made for."""
        return self.go_by_account and submission.account is not None


def students_of(
    homework: Homework, submissions: Sequence[Submission], roster: Roster | None
) -> list[Student]:
    """One for each student who handed something in, or may have."""
    roster = roster or Roster(())
    team_column = roster.team_column_for({each.folder_name for each in submissions if each.folder_name})
    teams = _teams(roster, team_column, submissions) if team_column is not None else None
    submissions = [_with_their_zeros(each, roster) for each in submissions]
    sheets = _Sheets.among(submissions)
    attempts: dict[int | str, list[Student]] = {}
    for submission in submissions:
        if teams is not None and submission.folder_name is not None:
            owners = _of_a_team(homework, submission, roster, teams)
        else:
            owners = _of_one_student(homework, submission, roster, sheets)
        for student in owners:
            attempts.setdefault(_who(student), []).append(student)
    _doubt_sheets_of_absentees(attempts)
    students = [_with_what_moodle_has(that_counts(each), roster) for each in attempts.values()]
    return students + _possible_owners(students, roster)


def _doubt_sheets_of_absentees(attempts: dict[int | str, list[Student]]) -> None:
    """A student with nothing under their own name may have saved their sheet under a classmate's.

    A course system knows who sent a file, so there the sender is marked as usual.
    """
    absentees: dict[int | str, list[Student]] = {}
    for own in attempts.values():
        for place, student in enumerate(own):
            owner, submission = student.sheet_of, student.submission
            if owner is None or owner.row in attempts:
                continue
            reason = (
                f"It is the sheet of {owner.id}, who handed in nothing else, "
                f"but came as that of {submission.id}."
            )
            absentees[owner.row] = _doubted(submission, [owner], reason)
            if submission.account is None:
                own[place] = replace(student, submission=replace(submission, fault=reason), in_doubt=True)
    attempts |= absentees


def _with_their_zeros(submission: Submission, roster: Roster) -> Submission:
    """A course system's account number is exact. Only an id that was typed can have lost its zeros."""
    if submission.sheet_id:
        submission = replace(submission, sheet_id=roster.with_its_zeros(submission.sheet_id))
    padded = roster.with_its_zeros(submission.id)
    if submission.account or padded == submission.id:
        return submission
    return replace(submission, id=padded, id_as_given=submission.id)


def _who(student: Student) -> int | str:
    submission = student.submission
    if student.member:
        return student.member.row
    if submission.name_withheld and not submission.sheet_id:
        return submission.id  # Canvas's anonymous ids differ by case
    if submission.account:
        return f"{submission.account.system} {submission.account.number}"
    return same_id(submission.id)


def _doubted(submission: Submission, members: Sequence[Member], reason: str) -> list[Student]:
    """A blank score for each student whose submission it may be, or under its own name if there is none."""
    unmarked = replace(submission, fault=reason)
    if not members:
        return [Student(replace(unmarked, id=_label(submission)), None, (), in_doubt=True)]
    return [Student(replace(unmarked, id=member.id), member, (), in_doubt=True) for member in members]


def _label(submission: Submission) -> str:
    """A name for a submission without an owner. A group's bare number could be some student's id."""
    if submission.folder_name and submission.account:
        return f"{submission.folder_name}_{submission.account.number}"
    return submission.id


def _possible_owners(students: Sequence[Student], roster: Roster) -> list[Student]:
    """While a submission has no owner, a student with nothing under their name gets a blank, and not 0."""
    unowned = [each.submission.source for each in students if each.in_doubt and not each.member]
    if not unowned:
        return []
    present = {each.member for each in students}
    absent = [member for member in roster.members if member not in present]
    fault = f"A submission without a known owner may be theirs, such as {unowned[0]}."
    return [Student(Submission(each.id, "nothing found", fault=fault), each, (), True) for each in absent]


def _with_what_moodle_has(student: Student, roster: Roster) -> Student:
    """Its worksheet tells of late work, and of a grade that was given already."""
    if not student.member or roster.system != "moodle" or roster.grade_column is None:
        return student
    grade = roster.rows[student.member.row][roster.grade_column].strip()
    if roster.is_late(student.member):
        student = replace(student, submission=replace(student.submission, late=True))
    if not grade:
        return student
    remark = f"Moodle already has the grade {grade}, which a final score replaces."
    return replace(student, remarks=(*student.remarks, remark))


@dataclass(frozen=True)
class _Team:
    members: list[Member]
    is_distinct: bool  # no other group's name gives the same folder name


def _teams(roster: Roster, column: int, submissions: Sequence[Submission]) -> dict[str, _Team]:
    members: dict[str, list[Member]] = {}
    for member in roster.members:
        members.setdefault(team_key(roster.rows[member.row][column]), []).append(member)
    folders = {(team_key(each.folder_name), each.account) for each in submissions if each.folder_name}
    folder_counts = Counter(key for key, _ in folders)
    teams = {}
    for key, team in members.items():
        spellings = {roster.rows[member.row][column] for member in team}
        teams[key] = _Team(team, is_distinct=len(spellings) == 1 and folder_counts[key] <= 1)
    return teams


def _of_a_team(
    homework: Homework, submission: Submission, roster: Roster, teams: dict[str, _Team]
) -> list[Student]:
    """A team's folder counts for each member. Its number is the group's, so only its name says whose."""
    name = submission.folder_name or ""
    team = teams.get(team_key(name))
    if team is None:
        return _doubted(submission, [], f'No student in the worksheet is in the group "{name}".')
    if not team.is_distinct:
        return _doubted(submission, team.members, f'Several groups have a name like "{name}".')
    if submission.account is None:
        reason = f'"{name}" is shared by all who are in no group, so any of them may have handed it in.'
        return _doubted(submission, team.members, reason)
    sheet_owners = roster.called(submission.sheet_id or "")
    students = []
    for member in team.members:
        if homework.vary and len(team.members) > 1 and member not in sheet_owners:
            reason = f'The members of "{name}" have different numbers, and this is not their own sheet.'
            students += _doubted(submission, [member], reason)
        else:
            students.append(Student(replace(submission, id=member.id), member, ()))
    return students


def _of_one_student(
    homework: Homework, submission: Submission, roster: Roster, sheets: _Sheets
) -> list[Student]:
    if submission.name_withheld and not submission.sheet_id and (roster.members or homework.vary):
        reason = "Canvas withheld the student's name. Post the grades there, and download again."
        return _doubted(submission, [], reason)
    senders = _senders(submission, roster)
    if len(senders) > 1:
        ids = " or ".join(member.id for member in senders)
        return _doubted(submission, senders, f"By the roster it may be from {ids}.")
    sender = senders[0] if senders else None
    if sender is None and not submission.sheet_id and (named := roster.named_in(submission.full_stem or "")):
        return _by_part_of_its_name(submission, named)
    if sender and submission.folder_name and not roster.may_be_named(sender, submission.folder_name):
        reason = f'The worksheet has its number under another name than "{submission.folder_name}".'
        return _doubted(submission, [], reason)
    is_plain_list = roster.members and roster.members[0].account is None
    if sender is None and submission.account and is_plain_list and not submission.sheet_id:
        system = submission.account.system.title()
        reason = f"The roster has no {system} numbers. Use {system}'s own export as the roster, unedited."
        return _doubted(submission, [], reason)
    if sender is None and submission.other_account and not submission.sheet_id:
        # Its number is no id to go by: that of team_2_1001_55_answers.txt may be 2 or 1001.
        name = f"{submission.id}_{submission.other_account.number}"
        submission = replace(submission, id=name, account=None)
    return [_identified(homework, submission, sender, roster, sheets)]


def _by_part_of_its_name(submission: Submission, named: Mapping[Member, str]) -> list[Student]:
    """A file such as "hw5_student-12.txt". A short id, or one without a digit, may be there by chance."""
    member, *others = named
    found = named[member]
    if others or len(found) < _SURE_ID_LENGTH or not any(letter.isdigit() for letter in found):
        reason = "Its name holds their id, perhaps by chance. If it is theirs, name it for them alone."
        return _doubted(submission, list(named), reason)
    return [Student(replace(submission, id=member.id), member, ())]


def _senders(submission: Submission, roster: Roster) -> list[Member]:
    """Each student on the roster that its file name, id or email address points to."""
    if submission.name_withheld:
        return []
    if submission.account:
        members = roster.holding(submission.account)
        if submission.other_account:
            members = members + roster.holding(submission.other_account)
        return list(dict.fromkeys(members))
    by_id = roster.called(submission.full_stem or "") or roster.called(submission.id)
    by_email = roster.called(submission.email or "")
    by_both = [member for member in by_id if member in by_email]
    return by_both or by_id + by_email


def _identified(
    homework: Homework,
    submission: Submission,
    sender: Member | None,
    roster: Roster,
    sheets: _Sheets,
) -> Student:
    """Whose submission this is.

    The id in an answer sheet stands, unless the sheet's own numbers, another sheet or the roster shows that
    it is someone else's. Then the submission goes by who handed it in.
    """
    name = sender.id if sender else submission.id
    as_sent = replace(submission, id=name)
    sheet_id = submission.sheet_id
    if not sheet_id:
        return Student(as_sent, sender, ())
    if homework.mismatch(sheet_id, submission.variant) and not homework.mismatch(name, submission.variant):
        return Student(as_sent, sender, (f"the sheet's id was changed to {sheet_id}.",))
    owners = roster.called(sheet_id)
    owner = owners[0] if len(owners) == 1 else None
    is_shared = sheets.senders[same_id(sheet_id)] > 1
    is_named_otherwise = same_id(sheet_id) not in same_id(submission.id)
    if submission.name_withheld and is_shared:
        reason = f"Canvas withheld the names, and several students handed in the sheet of {sheet_id}."
        return _doubted(replace(submission, sheet_id=None), [], reason)[0]
    if owner is None:
        is_anothers = is_named_otherwise and (is_shared or sheets.is_from_an_account(submission))
    elif sender is None and is_named_otherwise and _may_be_from_a_stranger(submission, owner, is_shared):
        reason = f"It is the sheet of {sheet_id}, but may have been handed in by someone else."
        return _doubted(submission, [owner], reason)[0]
    else:
        is_anothers = sender not in (None, owner)
    if is_anothers:
        return Student(as_sent, sender, (f"the sheet was made for {sheet_id}.",), sheet_of=owner)
    return Student(replace(submission, id=sheet_id), sender or owner, ())


def _may_be_from_a_stranger(submission: Submission, owner: Member, is_shared: bool) -> bool:
    """With a sender who is not on the roster: the sheet came twice, or from an account not the owner's."""
    return is_shared or (submission.account is not None and owner.account is not None)
