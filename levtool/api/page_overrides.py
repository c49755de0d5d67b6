"""Overrides as typed on the page, where a wrong one is shown at its field and stops no other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import IO

from levtool.api.classes import ClassToMark, Overrides, load_overrides
from levtool.errors import LevtoolError
from levtool.homework.gradebook import Gradebook
from levtool.homework.overrides import COLUMNS, Override, by_student
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.overrides import overrides_in
from levtool.units.numbers import exact

Typed = Mapping[str, str]  # the text under each of COLUMNS
_PLACE = "the page"


@dataclass(frozen=True)
class Outcome:
    """What became of one row. `id` and `answer` are spelled as in the gradebook, where that can be told."""

    id: str
    answer: str
    error: str | None = None


def typed_rows(file: IO[bytes]) -> list[Typed]:
    """The filled-in rows of an overrides file, as if they had been typed."""
    rows: list[Typed] = []
    for row in load_overrides(file, {}).rows:
        score = "" if row.score is None else exact(row.score)
        rows.append({"id": row.id, "answer": row.answer, "score": score, "comment": row.comment})
    return rows


def graded_with(students: ClassToMark, rows: Sequence[Typed], hints: bool) -> tuple[Gradebook, list[Outcome]]:
    """The gradebook with every row that can be applied, and the outcome of each row."""
    try:
        book = _graded(students, rows, hints)
    except LevtoolError:
        book = _graded(students, [], hints)
        outcomes = _outcomes(rows, book)
        sound = [row for row, outcome in zip(rows, outcomes, strict=True) if outcome.error is None]
        return _graded(students, sound, hints) if sound else book, outcomes
    return book, _outcomes(rows, book)


def _graded(students: ClassToMark, rows: Sequence[Typed], hints: bool) -> Gradebook:
    filled_in = [override for override in map(_override, rows) if override.is_filled_in]
    return students.graded(Overrides(filled_in, _PLACE) if filled_in else None, hints)


def _override(row: Typed) -> Override:
    """The row, read as in an overrides file."""
    (override,) = overrides_in([Grid([list(COLUMNS), [row[name] for name in COLUMNS]], _PLACE)])
    return replace(override, id=row["id"].strip())  # as shown, with no mark of text to take off


def _outcomes(rows: Sequence[Typed], book: Gradebook) -> list[Outcome]:
    outcomes = []
    taken: set[Outcome] = set()
    for row in rows:
        outcome = Outcome(row["id"], row["answer"])
        try:
            # First without the score, so that a wrong one is shown at the right student's field.
            named = _checked(_override({**row, "score": "", "comment": "any"}), book)
            outcome = Outcome(named[0].id, named[0].answer)
            if _checked(_override(row), book):
                _require_first(outcome, taken)
        except LevtoolError as error:
            outcome = replace(outcome, error=str(error).removeprefix(f"{_PLACE}, row 2: "))
        outcomes.append(outcome)
    return outcomes


def _checked(override: Override, book: Gradebook) -> list[Override]:
    """The override as the gradebook spells it, or nothing if it is not filled in."""
    return [each for own in by_student([override], book.students, book.ids).values() for each in own]


def _require_first(outcome: Outcome, taken: set[Outcome]) -> None:
    if outcome in taken:
        raise LevtoolError(
            f"{outcome.answer or 'the total score'} of {outcome.id} is set twice. Remove one of the two."
        )
    taken.add(outcome)
