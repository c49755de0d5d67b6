"""Mark one Gradescope submission. The scripts in an autograder's zip call `verify` and `run`.

Gradescope has no blank score, so whatever is in doubt scores 0 with a message that says "Not marked".
"""

import json
import math
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from levtool.errors import LevtoolError
from levtool.formats import autograder
from levtool.homework.answers import Entry
from levtool.homework.homework import Homework
from levtool.homework.marking import mark
from levtool.homework.scheme import UNREADABLE
from levtool.homework.students import Submission
from levtool.homework.variants import same_id, written
from levtool.readers.cells.files import load
from levtool.readers.classroom.answer_cells import add_entry
from levtool.readers.classroom.answers import one_submission
from levtool.writers.records import Record
from levtool.writers.records.homework import gradescope_record

Class = Mapping[str, Mapping[str, Any]]  # as formats.autograder.CLASS holds it
User = Mapping[str, Any]  # as submission_metadata.json lists them

_CLUTTER = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
_SAME_ANSWER = 1e-6  # relative: above the differences between machines, and far below any marking tolerance


def verify(source: str) -> None:
    """Raise an error unless the unpacked zip in `source` gives the answers that `assign` gave."""
    homework, students = _unpacked(Path(source))
    for student, stored in students.items():
        for question in homework.key(student).questions:
            here, in_key = question.expected, stored["answers"][question.name]
            if not _is_same(here, in_key):
                raise LevtoolError(
                    f"{question.name} of {student} is {here} here, but {in_key} in the instructor's key. "
                    "Run levtool assign again, and upload its zip unchanged."
                )


def run(folder: str) -> None:
    """Mark the submission in Gradescope's /autograder `folder`, and write results/results.json there."""
    root = Path(folder)
    homework, students = _unpacked(root / "source")
    metadata = json.loads((root / "submission_metadata.json").read_text("utf-8"))
    try:
        results = _results(homework, students, metadata.get("users") or [], root / "submission")
    except LevtoolError as error:
        results = {"score": 0, "output": f"Not marked: {error}"}
    (root / "results").mkdir(exist_ok=True)
    (root / "results" / "results.json").write_text(json.dumps(results, indent=2), "utf-8")


def _is_same(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=_SAME_ANSWER)


def _unpacked(source: Path) -> tuple[Homework, Class]:
    # The pickle comes from the instructor's zip, as this code does. Nothing of a student's is unpickled.
    homework = pickle.loads((source / autograder.HOMEWORK).read_bytes())
    return homework, json.loads((source / autograder.CLASS).read_text("utf-8"))


def _results(homework: Homework, students: Class, users: Sequence[User], folder: Path) -> Record:
    readable, unread = _files_in(folder)
    student = None
    if homework.vary:
        student = _whose_numbers(homework, [_on_roster(user, students) for user in users], readable)
    lines = []
    if student:
        lines.append(f"Marked for {student}: {written(homework.values(student))}.")
    for file in readable:
        _refuse_anothers_sheet(homework, student, file)
        lines += homework.mismatch(student, file.variant, file.digest)
    lines.append(f"Read: {', '.join(file.source for file in readable)}.")
    lines += [f"Not read: {reason}" for reason in unread.values()]

    key = homework.key(student)
    marking = mark(key, _as_one(readable, list(unread)).entries_for(key))
    for answer in marking.answers:
        if answer.verdict == UNREADABLE:
            lines.append(f"Not marked: {answer.name}. {answer.feedback}")
        elif answer.verdict == "missing":
            lines.append(f"No answer was found for {answer.name}.")
    record = gradescope_record(marking)
    lines.append(record["output"])
    lines += [note for note in (*marking.notes, *key.notes) if note.startswith("Warning:")]
    lines += key.warnings().values()
    return record | {"output": "\n".join(line for line in dict.fromkeys(lines) if line)}


def _files_in(folder: Path) -> tuple[list[Submission], dict[str, str]]:
    """The files that hold answers, and for each of the others the reason that it could not be read."""
    readable, unread = [], {}
    for path in sorted(folder.rglob("*")):
        inside = path.relative_to(folder)
        if path.is_symlink() or not path.is_file() or any(part.startswith(_CLUTTER) for part in inside.parts):
            continue
        name = inside.as_posix()
        try:
            readable.append(one_submission(replace(load(path), name=name), ""))
        except LevtoolError as error:
            unread[name] = str(error).replace(str(path), name)
    if not readable:
        reasons = " ".join(unread.values()) or "no file was handed in."
        raise LevtoolError(f"{reasons} Hand in your answer sheet, or a text file of your answers.")
    return readable, unread


def _on_roster(user: User, students: Class) -> str:
    """The roster's id for a Gradescope account: by its sid, and its email or what is before the @."""
    sid, email = (same_id(str(user.get(field) or "")) for field in ("sid", "email"))
    login = email if _known_as({email}, students) else email.partition("@")[0]
    found = _known_as({sid, login}, students)
    if len(found) == 1:
        return found[0]
    account = f"the account with email {email or '(none)'} and student id {sid or '(none)'}"
    matches = "more than one student" if found else "nobody"
    raise LevtoolError(
        f"{account} matches {matches} on the class list, so its numbers are not known. Tell your instructor."
    )


def _known_as(names: set[str], students: Class) -> list[str]:
    found = []
    for student, stored in students.items():
        if any(name and same_id(name) in names for name in (student, *stored["aliases"])):
            found.append(student)
    return found


def _whose_numbers(homework: Homework, group: Sequence[str], files: Sequence[Submission]) -> str:
    """The student who handed in. Of a group, the one whose answer sheet it is."""
    if not group:
        raise LevtoolError("Gradescope names no student for this submission, so its numbers are not known.")
    if len({written(homework.values(member)) for member in group}) == 1:
        return group[0]
    sheet_ids = {same_id(file.sheet_id) for file in files if file.sheet_id}
    owners = [member for member in group if same_id(member) in sheet_ids]
    if len(owners) != 1:
        raise LevtoolError("the members of this group have different numbers. Hand in one member's sheet.")
    return owners[0]


def _refuse_anothers_sheet(homework: Homework, student: str | None, file: Submission) -> None:
    if student is None or not file.sheet_id or same_id(file.sheet_id) == same_id(student):
        return
    if file.variant != written(homework.values(student)):
        raise LevtoolError(
            f"{file.source} was made for {file.sheet_id}, whose numbers are not those of {student}. "
            "Hand in your own answer sheet, or tell your instructor."
        )


def _as_one(files: Sequence[Submission], unread: Sequence[str]) -> Submission:
    """The answers of all the files. One that is in none of them may be in a file that was not read."""
    entries: dict[str, Entry] = {}
    for file in files:
        for name, entry in file.entries.items():
            if not (unread and entry.is_blank):
                add_entry(entries, name, entry)
    strays = [file.stray for file in files if file.stray]
    strays += [f"something in {name}" for name in unread]
    return Submission("", "", entries, stray=strays[0] if strays else None)
