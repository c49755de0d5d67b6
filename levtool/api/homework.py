"""Check one student's answers, set a problem for a class, and grade it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Unpack

from levtool.api.arguments import Files, PathOrFile, Rows, Source, Stages, documented
from levtool.api.assignments import load_homework
from levtool.api.classes import ClassToMark, load_overrides, load_roster, load_submissions
from levtool.api.opening import open_file
from levtool.api.progress import no_progress_bar, progress_bar
from levtool.errors import LevtoolError
from levtool.homework.earlier_sheets import as_it_was_set
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Assignment, assignment_of
from levtool.homework.marking import Entry, Marking, mark
from levtool.homework.names import answer_key, part_named
from levtool.homework.students import Submission
from levtool.limits import require_few
from levtool.options.option import Value
from levtool.options.shared import Options
from levtool.readers.classroom.answers import one_submission
from levtool.units.numbers import listing

Names = PathOrFile | Iterable[str]


@documented
def check(
    source: Source,
    stages: Stages = (),
    *,
    answers: Mapping[str, str | float] | PathOrFile,
    student: str | None = None,
    tolerance: Value = None,
    hints: bool = False,
    files: Files | None = None,
    **options: Unpack[Options],
) -> Marking:
    """Mark one set of answers, and name the slip behind each wrong one.

    Any valid method is right, unless `rule` or the problem's [marking] demands one.

    Parameters
    ----------
    answers : dict, path or open file
        Like {"V1": "120 L"}; or a file of answers; or a filled-in answer sheet, which names its `student`.

    Returns
    -------
    Marking
        The `answers`, each with its verdict and feedback, and the `score`.

    Examples
    --------
    >>> table = {"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]}
    >>> check(table, "cstr:0.5", answers={"V1": "0.5 L"}, fa0="1 mol/min").answers[0].slip
    'inlet_rate'
    """
    homework = load_homework(source, stages, tolerance, options, files)
    inputs = homework.inputs
    if isinstance(answers, Mapping):
        submission = _typed_submission(answers)
    else:
        file = open_file(answers, files)
        submission = one_submission(file, file.name)
        inputs += file.inputs
    homework = as_it_was_set(homework, [submission])
    student = student or submission.sheet_id
    notes = homework.mismatch(student, submission.variant, submission.digest)
    if homework.vary and student is None:
        notes.append(
            "The problem varies by student, but is marked here as it is written. `student` picks a variant."
        )
    notes += homework.notes
    if student is not None:
        notes += homework.overruled
    key = homework.key(student)
    marking = mark(key, submission.entries_for(key), hints, extras=True)
    return replace(
        marking,
        id=student,
        inputs=inputs,
        notes=(*notes, *marking.notes, *key.notes, *key.warnings().values()),
    )


@documented
def assign(
    source: Source,
    roster: Names,
    *,
    id_column: str | None = None,
    tolerance: Value = None,
    files: Files | None = None,
    **options: Unpack[Options],
) -> Assignment:
    """Give each student their own numbers, from the problem file's [vary].

    Parameters
    ----------
    roster : list of ids, path, open file or DataFrame
        The class. A file is a list of ids, a Canvas gradebook or a Moodle worksheet.

    Returns
    -------
    Assignment
        Its `students`. `save` it to a folder, or as a zip, for their answer sheets and handouts, and
        the instructor's key, worked solutions and Gradescope autograder.

    Examples
    --------
    >>> files = {
    ...     "rates.csv": "X,-rA (mol/L/min)\\n0,1\\n0.8,0.2",
    ...     "week3.toml": 'table = "rates.csv"\\nstages = "cstr:0.5"\\n[vary]\\nX1 = [0.3, 0.7]',
    ... }
    >>> week3 = assign("week3.toml", ["student-01", "student-02"], fa0="1 mol/min", files=files)
    >>> [student.id for student in week3.students]
    ['student-01', 'student-02']
    """
    homework = load_homework(source, (), tolerance, options, files)
    listed, roster_inputs = load_roster(roster, id_column, files)
    ids = [member.id for member in listed.members]
    require_few("students", len(ids), "the class")
    assignment = assignment_of(homework, ids, (*homework.inputs, *roster_inputs))
    aliases = {member.id: member.aliases for member in listed.members}
    notes = [*listed.notes, *assignment.notes, *_to_repeat_notes({**options, "tolerance": tolerance})]
    return replace(assignment, aliases=aliases, notes=tuple(notes))


def _to_repeat_notes(options: Mapping[str, object]) -> list[str]:
    """Grading reads the problem file afresh, and knows nothing of the options that were given here."""
    given = [
        f"`{name}`" for name, value in options.items() if value not in (None, False, ()) and name != "title"
    ]
    if not given:
        return []
    return [f"The answer sheets do not keep {listing(given)}. Give the same when you grade."]


@documented
def grade(
    source: Source,
    submissions: Rows,
    *,
    roster: Names | None = None,
    overrides: "Rows | None" = None,
    id_column: str | None = None,
    tolerance: Value = None,
    hints: bool = False,
    progress: bool = False,
    files: Files | None = None,
    **options: Unpack[Options],
) -> Gradebook:
    """Mark a class.

    Parameters
    ----------
    submissions : path, open file, DataFrame or dict of columns
        One sheet with a row for each student, or a folder or zip of answer files.
    roster : list of ids, path, open file or DataFrame
        The class, so that absent and unknown students are listed too. A Canvas gradebook or Moodle
        worksheet is also filled in.
    overrides : path, open file, DataFrame or dict of columns
        The instructor's own marks, in the columns id, answer, score and comment. A blank answer sets the
        student's total. A row with no score and no comment is passed over.
    progress : bool
        Show a progress bar on standard error, if that is a terminal.

    Returns
    -------
    Gradebook
        Its `students`. `save` it to a folder, or as a zip, for the gradebook, the summary and each
        student's feedback.

    Examples
    --------
    >>> files = {
    ...     "rates.csv": "X,-rA (mol/L/min)\\n0,1\\n0.8,0.2",
    ...     "week2.toml": 'table = "rates.csv"\\nstages = "cstr:0.8"\\nfa0 = "1 mol/min"',
    ... }
    >>> answers = {"Student": ["student-01", "student-02"], "V1 (L)": [4, 0.8]}
    >>> [student.all_right for student in grade("week2.toml", answers, files=files).students]
    [True, False]
    """
    homework = load_homework(source, (), tolerance, options, files)
    show_progress = progress_bar if progress else no_progress_bar
    handed_in = load_submissions(submissions, id_column, show_progress, files)
    students = ClassToMark(homework, handed_in).with_roster(roster, id_column, files)
    set_by_instructor = None if overrides is None else load_overrides(overrides, files)
    return students.graded(set_by_instructor, hints, show_progress)


def _typed_submission(answers: Mapping[str, Value]) -> Submission:
    entries = {}
    for name, value in answers.items():
        key = answer_key(name) or part_named(name)
        if key is None:
            raise LevtoolError(
                f'"{name}" is not the name of an answer. Names are V1 (or W1, t1), X1 and total; '
                "tau1 and CA1; and in a part, a.V1."
            )
        entries[key] = Entry("" if value is None else str(value))
    return Submission("", "", entries)
