"""Answer sheets from release 1.0, on a rate law.

Such a sheet shows no law: only its rows, at the law's own feed, beside each student's flows. Its right
answers are those that follow from what it shows, so it is marked on those rows as on any other table.
"""

from collections.abc import Sequence
from dataclasses import replace

from levtool.curves.table import RateTable
from levtool.homework.homework import Homework
from levtool.homework.submission import Submission

_ON_THE_ROWS = (
    "The answer sheets are from levtool 1.0, which printed only the law's rows. They are marked on those "
    "rows, and not on the law itself."
)
_AMONG_LATER_SHEETS = (
    "Warning: the sheet is from levtool 1.0, which printed only the law's rows, but is marked on the law "
    "itself. Grade such sheets by themselves."
)


def as_it_was_set(homework: Homework, submissions: Sequence[Submission]) -> Homework:
    """The homework on its law's rows, if most of the answer sheets are from 1.0."""
    earlier = sum(each.is_from_release_1 for each in submissions)
    later = sum(each.digest is not None for each in submissions)
    table = homework.problem.table
    if earlier <= later or not table.exact or homework.parts:
        return homework
    rows = RateTable(
        values=table.values,
        x=table.x,
        value_unit=table.value_unit,
        feed=table.feed,
        rigid=table.rigid,
        origin=table.origin,
        inputs=table.inputs,
    )
    problem = replace(homework.problem, table=rows)
    return replace(homework, problem=problem, notes=(*homework.notes, _ON_THE_ROWS))


def remarks_on_release(homework: Homework, submission: Submission) -> list[str]:
    if submission.is_from_release_1 and homework.problem.table.exact:
        return [_AMONG_LATER_SHEETS]
    return []
