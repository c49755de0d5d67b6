"""Check one student's answers, set a problem for a class, and grade it."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from levtool.api.loading import load_grids, load_problem
from levtool.api.options import Options, PathLike, Source, Stages, require_known
from levtool.errors import LevtoolError, error_context
from levtool.homework.gradebook import Gradebook, gradebook_of
from levtool.homework.homework import Assignment, Homework, assignment_of
from levtool.homework.marking import Entry, Marking, mark
from levtool.homework.scheme import Scheme, answer_key
from levtool.homework.students import Roster, Submission
from levtool.homework.variants import Vary
from levtool.readers.cells.files import load
from levtool.readers.classroom.answers import one_submission
from levtool.readers.classroom.roster import listed_roster, roster_of
from levtool.readers.classroom.submissions import rows_in, submissions_in
from levtool.writers import terminal

Names = PathLike | Iterable[str]


def check(
    source: Source,
    stages: Stages = (),
    *,
    answers: Mapping[str, str | float] | PathLike,
    student: str | None = None,
    tolerance: str | float | None = None,
    hints: bool = False,
    **options: Unpack[Options],
) -> Marking:
    """Mark `answers`, a dict like {"V1": "120 L"} or a file, and name the slip behind each wrong one.

    `student` picks the variant of a problem with [vary]; an answer sheet carries its own. With `hints` the
    right answers are not revealed. Giving `rule` demands that rule.

    >>> table = {"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]}
    >>> check(table, "cstr:0.5", answers={"V1": "0.5 L"}, fa0="1 mol/min").answers[0].slip
    'inlet_rate'
    """
    homework = _homework(source, stages, tolerance, options)
    if isinstance(answers, Mapping):
        entries = {_name(name): Entry("" if value is None else str(value)) for name, value in answers.items()}
        submission, inputs = Submission("", "", entries), homework.problem.inputs
    else:
        file = load(answers)
        submission, inputs = one_submission(file, file.name), (*homework.problem.inputs, *file.inputs)
    student = student or submission.sheet_id
    notes = homework.mismatch(student, submission.variant)
    if homework.vary and student is None:
        notes.append(
            "The problem varies by student, but is marked here as it is written. --student picks a variant."
        )
    key = homework.key(student)
    marking = mark(key, submission.entries_for(key), hints, extras=True)
    return replace(
        marking, id=student, inputs=inputs, notes=(*notes, *marking.notes, *key.basis.notes, *key.warnings())
    )


def assign(
    source: Source,
    roster: Names,
    *,
    id_column: str | None = None,
    tolerance: str | float | None = None,
    **options: Unpack[Options],
) -> Assignment:
    """Give each student on the `roster` (a file, or a list of ids) their own numbers from [vary].

    `save` it to a folder for the answer sheets and the instructor's key.
    """
    homework = _homework(source, (), tolerance, options)
    listed, inputs = _roster(roster, id_column)
    assignment = assignment_of(
        homework, [member.id for member in listed.members], (*homework.problem.inputs, *inputs)
    )
    return replace(assignment, notes=(*listed.notes, *assignment.notes))


def grade(
    source: Source,
    submissions: Source,
    *,
    roster: Names | None = None,
    id_column: str | None = None,
    tolerance: str | float | None = None,
    hints: bool = False,
    progress: bool = False,
    **options: Unpack[Options],
) -> Gradebook:
    """Mark a class: one sheet or DataFrame with a row for each student, or a folder or zip of answer files.

    With a `roster`, absent and unknown students are listed too. `save` the result to a folder for the
    gradebook, the summary and each student's feedback.
    """
    homework = _homework(source, (), tolerance, options)
    show = terminal.progress if progress else lambda items, _: items
    if isinstance(submissions, str | os.PathLike):
        handed_in = submissions_in(submissions, id_column, show)
    else:
        handed_in = rows_in(load_grids(submissions)[0], id_column)
    listed, more = (None, ()) if roster is None else _roster(roster, None if handed_in.in_rows else id_column)
    inputs = (*homework.problem.inputs, *handed_in.inputs, *more)
    book = gradebook_of(homework, handed_in.submissions, listed, inputs, hints, show)
    return replace(book, notes=(*handed_in.notes, *book.notes))


def _homework(
    source: Source, stages: Stages, tolerance: str | float | None, options: Mapping[str, Any]
) -> Homework:
    require_known(options, Options)
    loaded = load_problem(source, {**options, "stages": stages})
    marking = dict(loaded.section("marking"))
    if options.get("rule"):
        marking.pop("points", None)
    marking |= {
        name: value
        for name, value in {
            "rule": options.get("rule"),
            "points": options.get("points"),
            "tolerance": tolerance,
        }.items()
        if value is not None
    }
    if "points" in marking:
        marking.setdefault("rule", loaded.problem.method.rule)
    place = f"{loaded.file.name}, " if loaded.file else ""
    with error_context(f"{place}[marking]"):
        scheme = Scheme.parse(marking)
    with error_context(f"{place}[vary]"):
        vary = Vary.parse(loaded.section("vary")) if loaded.section("vary") else None
    return Homework(loaded.problem, scheme, vary)


def _name(given: str) -> str:
    key = answer_key(given)
    if key is None:
        raise LevtoolError(f'"{given}" is not the name of an answer. Names are V1 (or W1, t1), X1 and total.')
    return key


def _roster(roster: Names, id_column: str | None) -> tuple[Roster, tuple[str, ...]]:
    if not isinstance(roster, str | os.PathLike) and not hasattr(roster, "columns"):
        return listed_roster(roster), ()
    grids, inputs = load_grids(roster, records=True)  # type: ignore[arg-type]
    return roster_of(next(grid for grid in grids if any(grid.shapes)), id_column), inputs
