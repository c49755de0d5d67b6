"""Columns that sort a table's rows into groups, such as a catalyst's name, and the choice of one group."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import NUMERIC, kind_of
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.hints import Hints, no_such_column, offer
from levtool.units.numbers import listing, plain, split_number

_CATALYST = re.compile(r"(?i)[ck]ataly|\bcat\b")
_NAMES_A_GROUP = re.compile(r"(?i)[ck]ataly|(?<![a-z])(?:cat|run|batch|lot|series|set|group|exp\w*)(?![a-z])")
_NO_GROUP = re.compile(
    r"(?i)(?<![a-z])(?:reps?|repl\w*|repeat\w*|duplicate|notes?|comments?|remarks?|n)(?![a-z])"
)
_MEASURED = ("x", "ca", "rate", "inverse", "levenspiel", "sd", "shared")


def matching_rows(block: Block, hints: Hints) -> tuple[Block, list[str]]:
    """The table with only the rows that --where keeps, and notes that say so.

    A row must match in every column that is named, and may match any value given for that column.
    """
    if not hints.where:
        return block, []
    wanted: dict[int, list[str]] = defaultdict(list)
    for assignment in hints.where:
        if (found := assignment.in_table(block)) is None:
            with error_context("--where"):
                raise no_such_column(block, assignment.name)
        wanted[found[0]].append(found[1])
    kept = np.ones(len(block.rows), dtype=bool)
    conditions, notes = [], []
    for index, values in wanted.items():
        labels, title = _labels(block, index), _title(block, index)
        if labels.count("") < _cells(block, index).count(""):
            notes.append(f"An empty cell under {title} is read as the label above it.")
        chosen = {label for value in values for label in _matches(block, index, labels, value, hints)}
        kept &= [label in chosen for label in labels]
        conditions.append(f"{title} is {' or '.join(value or 'empty' for value in values)}")
    condition = " and ".join(conditions)
    if not kept.any():
        raise LevtoolError(f"--where: {block.grid.title} has no row where {condition}. Drop a condition.")
    notes.append(f"Only the rows where {condition} are used: {kept.sum()} of {len(kept)}.")
    rows, left_out = list(compress(block.rows, kept)), list(compress(block.rows, ~kept))
    return replace(block, rows=rows, left_out=left_out), notes


def _matches(block: Block, index: int, labels: list[str], value: str, hints: Hints) -> list[str]:
    """The labels that `value` names. Letter case does not count, and 300 is also 300.0 and 300 K."""
    distinct = list(dict.fromkeys(labels))
    matches = [label for label in distinct if label.casefold() == plain(value).casefold()]
    if kind_of(value) == NUMERIC and (number := _number(value, hints)):
        measures = {label: _number(label, hints) for label in distinct}
        units = {found[1] for found in measures.values() if found}
        same = {number}
        if len(units) == 1 and not number[1]:
            same.add((number[0], units.pop()))
        matches += [label for label in distinct if measures[label] in same]
    if not matches:
        held = listing([f'"{label}"' for label in distinct])
        raise LevtoolError(
            f'--where: {block.grid.title} has no row where {_title(block, index)} is "{value}". '
            f"Choose from {held}."
        )
    return matches


def _number(text: str, hints: Hints) -> tuple[float, str] | None:
    with suppress(LevtoolError):
        return split_number(text, hints.decimal)
    return None


def mixed_group_notes(
    block: Block, kept: "np.typing.NDArray[np.bool_]", axes: Sequence[Array], what: str, used: Collection[int]
) -> list[str]:
    """A warning for each spare column whose labels differ between rows that would be taken as replicates.

    `axes` hold the values, in the `kept` rows, that replicates share, and `what` is their name.
    """
    spare = [index for index in block.headers if index not in used and _may_label(block, index)]
    if not spare:
        return []
    points = list(zip(*(axis.tolist() for axis in axes), strict=True))
    repeated = len(set(points)) < len(points)
    notes = []
    for index in spare:
        of_catalysts = bool(_CATALYST.search(block.titles[index])) and not block.headers[index].unit
        if not repeated and not of_catalysts:
            continue
        labels = list(compress(_labels(block, index), kept))
        if not _forms_groups(block, index, labels):
            continue
        if differing := _labels_at_one_point(labels, points):
            fault = f"rows at the same {what} differ in {_title(block, index)} ({listing(differing, 4)})"
            fault += ", but are taken as replicates"
        elif of_catalysts and (differing := _overlapping_names(labels, points)):
            fault = f"the rows differ in {_title(block, index)} ({listing(differing, 4)})"
            fault += ", but are taken as one curve"
        else:
            continue
        choice = offer("--where", block, index, differing[0])
        notes.append(f"Warning: {fault}. To keep one group, choose it like {choice}.")
    return notes


def hidden_row_notes(block: Block, kept: "np.typing.NDArray[np.bool_]") -> list[str]:
    grid = block.grid
    if grid.across or not grid.hidden_rows:
        return []
    hidden = [grid.row_name(row) for row in compress(block.rows, kept) if row in grid.hidden_rows]
    if not hidden:
        return []
    return [
        f"Warning: rows that are hidden or filtered out in the sheet are used: {listing(hidden)}. "
        "To leave them out, delete them or choose rows with --where. To keep them, unhide them."
    ]


def _may_label(block: Block, index: int) -> bool:
    header = block.headers[index]
    numeric = kind_of(block.grid.cell(block.rows[0], index)) == NUMERIC
    derived = header.change and not header.change.linear
    if numeric and (header.role in _MEASURED or derived or header.is_temperature):
        return False
    return not _NO_GROUP.search(header.text)


def _forms_groups(block: Block, index: int, labels: list[str]) -> bool:
    """Whether the labels recur. A row's own number does not, and a reading only does by chance."""
    filled = [label for label in labels if label]
    distinct = set(filled)
    if _NAMES_A_GROUP.search(block.titles[index]) or any(kind_of(label) != NUMERIC for label in distinct):
        return 1 < len(distinct) < len(filled)
    return 1 < len(distinct) <= len(filled) / 2


def _labels_at_one_point(labels: list[str], points: list[tuple[float, ...]]) -> list[str]:
    at_point: dict[tuple[float, ...], dict[str, str]] = defaultdict(dict)
    for label, point in zip(labels, points, strict=True):
        if label:
            at_point[point].setdefault(label.casefold(), label)
    return next((list(found.values()) for found in at_point.values() if len(found) > 1), [])


def _overlapping_names(labels: list[str], points: list[tuple[float, ...]]) -> list[str]:
    """Two names whose rows cover the same stretch of the table, though at no common point."""
    groups: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for label, point in zip(labels, points, strict=True):
        if label and kind_of(label) != NUMERIC:
            groups[label.casefold()].append(point)
    spans = sorted((min(own), max(own), label) for label, own in groups.items())
    for (_, end, first), (start, _, second) in pairwise(spans):
        if start < end:
            return [first, second]
    return []


def _labels(block: Block, index: int) -> list[str]:
    """Each row's label. One that is written once, or merged, at the top of its group holds for all of it."""
    cells = _cells(block, index)
    starts = [k for k, cell in enumerate(cells) if cell]
    once_each = len({cells[k] for k in starts}) == len(starts) > 1
    if not (once_each and cells[0] and all(b - a > 1 for a, b in pairwise([*starts, len(cells)]))):
        return cells
    for k in range(1, len(cells)):
        cells[k] = cells[k] or cells[k - 1]
    return cells


def _cells(block: Block, index: int) -> list[str]:
    grid = block.grid
    texts = (f"{grid.text(row, index)} {grid.units.get((row, index), '')}" for row in block.rows)
    return [plain(text).removesuffix(" 00:00:00") for text in texts]


def _title(block: Block, index: int) -> str:
    return f'"{block.titles[index]}"' if block.titles[index] else block.grid.column_name(index)
