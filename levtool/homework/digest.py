"""A short hash of all that decides a variant's right answers and marks.

Answer sheets store it, so what goes into it is part of their format. It takes the problem's own numbers and
no computed result, so that an upgrade of a library does not change it.
"""

import hashlib
import json
from collections.abc import Iterator
from functools import lru_cache

from levtool.curves.table import RateTable
from levtool.homework.parts import HomeworkKey, PartKey
from levtool.homework.scheme import CREDIT
from levtool.kinetics.rate_law import LawTable

_LENGTH = 12


def digest_of(key: HomeworkKey) -> str:
    text = "\n".join(line for part in key.parts for line in _lines(part))
    # It starts with a letter, or a spreadsheet could take it for a number.
    return "p" + hashlib.sha256(text.encode()).hexdigest()[:_LENGTH]


def _lines(part: PartKey) -> Iterator[str]:
    scheme = part.scheme
    yield f"part {part.name} {sorted(part.smallest)} {scheme.tolerance:.10g} {scheme.demanded}"
    for name, share in sorted(scheme.credit.items()):
        if CREDIT.get(name) != share:
            yield f"{name} {share:.10g}"
    for question in part.questions:
        yield f"{question.standard_name} {question.marks:.10g} {question.unit}"
    if part.key is None:
        return
    problem, method = part.key.problem, part.key.problem.method
    yield _table_digest(problem.table)
    yield f"{problem.x_in:.10g} {method.rule} {method.points} {method.interp} {problem.noise}"
    yield f"{problem.bulk_density}"
    for name, quantity in sorted(part.key.basis.feed.stated().items()):
        yield f"{name} {quantity.si:.10g}"
    yield from map(str, problem.stages)


@lru_cache(maxsize=16)
def _table_digest(table: RateTable) -> str:
    lines = [f"{table.quantity} {table.unit}"]
    if isinstance(table, LawTable) and table.mixture is not None:
        # A law's rows are computed, and show nothing of its other temperatures and pressures.
        lines.append(json.dumps(dict(table.settings), sort_keys=True, default=str))
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()
    for column in table.columns().values():
        lines.append(
            " ".join(f"{value:.10g}" if isinstance(value, float) else str(value) for value in column)
        )
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()
