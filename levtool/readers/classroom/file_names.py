"""What the name of a handed-in file says: whose it is, whether it was late, and which version it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from levtool.homework.roster import Account
from levtool.homework.submission import Submission, Version

# Canvas (lib/content_zipper.rb): name_LATE_1001_55_answers.xlsx, where 1001 is the student's account and 55
# the file's number. Under anonymous grading, "anon_" and five letters or digits stand for name and account.
_CANVAS_END = r"_(?P<rest>\d+_.+|text\.html|link\.html)"
_CANVAS = re.compile(rf"(?P<name>[^_]*|\w*?)_(?P<late>LATE_)?(?P<number>\d+){_CANVAS_END}")
_CANVAS_ANONYMOUS = re.compile(rf"(?P<late>LATE_)?(?P<id>anon_[A-Za-z0-9]{{5}}){_CANVAS_END}")
# The name may end in a small number itself: team_2_1001_55_answers.xlsx.
_CANVAS_NUMBERED_NAME = re.compile(rf"\w*?_\d{{1,3}}_(?P<number>\d+){_CANVAS_END}")
# Moodle (mod/assign/classes/downloader.php): Name_12_assignsubmission_file, as a folder or at the start of a
# file's name. A team's has the group's name and number, and that of the default group has no number.
_MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<number>\d+))?_assignsubmission_.*")
# Hidden files, Excel's lock files, and what macOS and Windows leave in folders.
_CLUTTER = re.compile(r"\.|~\$|__MACOSX|Thumbs\.db|desktop\.ini")
_MACOS_TWIN = re.compile(r"\._(?!\d+_assignsubmission_)")
_VERSIONED = re.compile(r"(?i)(?P<name>.+?)(?:[ _-]v(?P<version>\d+))?(?: ?\((?P<copy>\d{1,3})\))?")
_WORDED = re.compile(
    r"(?i)(?P<name>.+?)[ _-]+(?:draft|old|(?P<later>final|corrected|revised|resubmi(?:ssion|tted|t)))"
)


def is_clutter(name: str) -> bool:
    """Whether no student handed it in. In Moodle, a student's own name may start with a dot."""
    for part in PurePosixPath(name).parts:
        is_students = part.startswith(".") and _MOODLE.fullmatch(part) and not _MACOS_TWIN.match(part)
        if _CLUTTER.match(part) and not is_students:
            return True
    return False


def natural_order(name: str) -> str:
    """A key that sorts file 10 after file 9."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def named_submissions(names: Sequence[str]) -> list[Submission]:
    """For each file, a submission that holds what its path says, and no answers yet."""
    shared_folders = _count_shared_folders(names)
    not_accounts = _numbers_under_several_names(names)
    submissions = []
    for name in names:
        submission = _from_moodle(name) or _from_canvas(name, not_accounts)
        submission = submission or _from_own_name(name, shared_folders)
        submissions.append(replace(submission, version=_version(name)))
    return submissions


def _count_shared_folders(names: Sequence[str]) -> int:
    """How many folders, from the top down, hold all of the files. Those name no student."""
    folders = [PurePosixPath(name).parent.parts for name in names]
    count = 0
    for at_one_depth in zip(*folders, strict=False):
        if len(set(at_one_depth)) > 1:
            break
        count += 1
    return count


def _numbers_under_several_names(names: Sequence[str]) -> set[str]:
    """An account has one name, so the 2026 of one_2026_10_05.txt and two_2026_10_05.txt is no account."""
    senders: dict[str, set[str]] = {}
    for name in names:
        file_name = PurePosixPath(name).name
        canvas = _CANVAS.fullmatch(file_name)
        if canvas and not _CANVAS_NUMBERED_NAME.fullmatch(file_name):
            senders.setdefault(canvas["number"], set()).add(canvas["name"])
    return {number for number, called in senders.items() if len(called) > 1}


def _from_moodle(name: str) -> Submission | None:
    for part in PurePosixPath(name).parts:
        moodle = _MOODLE.fullmatch(part)
        if moodle:
            number = moodle["number"]
            account = Account("moodle", number) if number else None
            return Submission(number or moodle["name"], name, account=account, folder_name=moodle["name"])
    return None


def _from_canvas(name: str, not_accounts: set[str]) -> Submission | None:
    file_name = PurePosixPath(name).name
    anonymous = _CANVAS_ANONYMOUS.fullmatch(file_name)
    if anonymous:
        return Submission(anonymous["id"], name, late=bool(anonymous["late"]), name_withheld=True)
    canvas = _CANVAS.fullmatch(file_name)
    if not canvas or canvas["number"] in not_accounts:
        return None
    account = Account("canvas", canvas["number"])
    submission = Submission(account.number, name, account=account, late=bool(canvas["late"]))
    numbered = _CANVAS_NUMBERED_NAME.fullmatch(file_name)
    if numbered and len(account.number) <= 3:
        return replace(submission, other_account=Account("canvas", numbered["number"]))
    return submission


def _from_own_name(name: str, shared_folders: int) -> Submission:
    """The student is named by the file's own folder, or else by the file."""
    path = PurePosixPath(name)
    own_folders = path.parent.parts[shared_folders:]
    stem = own_folders[0] if own_folders else path.stem
    return Submission(_split_version(stem).series, name, full_stem=stem)


def _version(name: str) -> Version:
    """Folders may have versions too. Canvas's number for the file is no part of what the student named it."""
    path = PurePosixPath(name)
    canvas = _CANVAS_ANONYMOUS.fullmatch(path.name) or _CANVAS.fullmatch(path.name)
    stem = path.stem
    if canvas:
        stem = re.sub(r"^\d+_", "", PurePosixPath(canvas["rest"]).stem)
    versions = [_with_its_word(_split_version(part)) for part in (*path.parent.parts, stem)]
    series = "/".join(each.series for each in versions).lower()
    return Version(series, tuple(number for each in versions for number in each.order))


def _with_its_word(version: Version) -> Version:
    """A draft comes before the plain name, and a correction after it."""
    found = _WORDED.fullmatch(version.series)
    if not found:
        return Version(version.series, (0, *version.order))
    return Version(found["name"], (1 if found["later"] else -1, *version.order))


def _split_version(stem: str) -> Version:
    found = _VERSIONED.fullmatch(stem)
    if not found:
        return Version(stem, (0, 0))
    return Version(found["name"], (int(found["version"] or 0), int(found["copy"] or 0)))
