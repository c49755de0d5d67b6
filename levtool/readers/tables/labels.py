"""Columns that sort a table's rows into groups, such as a catalyst's name, and the choice of one group."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import NUMERIC, kind_of
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.columns import Mask
from levtool.readers.tables.hints import Hints, no_such_column, suggestion
from levtool.units.numbers import listing, plain, split_number

_CATALYST = re.compile(r"(?i)[ck]ataly|\bcat\b")
# Headers under which even numbers are labels: "Run", "Batch".
_NAMES_A_GROUP = re.compile(r"(?i)[ck]ataly|(?<![a-z])(?:cat|run|batch|lot|series|set|group|exp\w*)(?![a-z])")
# Headers whose cells differ between true replicates: "Repeat", "Comment".
_NO_GROUP = re.compile(
    r"(?i)(?<![a-z])(?:reps?|repl\w*|repeat\w*|duplicate|notes?|comments?|remarks?|n)(?![a-z])"
)
_MEASURED = ("x", "ca", "rate", "inverse", "levenspiel", "sd", "shared")

_Point = tuple[float, ...]  # what replicates have in common, such as their X


def matching_rows(block: Block, hints: Hints) -> tuple[Block, list[str]]:
    """The table with only the rows that `hints.where` keeps, and notes that say so.

    A row must match in every column that is named, and may match any value given for that column.
    """
    if not hints.where:
        return block, []
    kept = np.ones(len(block.rows), dtype=bool)
    conditions, notes = [], []
    for index, values in _wanted_labels(block, hints).items():
        labels, title = labels_of(block, index), _title(block, index)
        if labels.count("") < _cells(block, index).count(""):
            notes.append(f"An empty cell under {title} is read as the label above it.")
        chosen: set[str] = set()
        for value in values:
            chosen.update(_matches(block, index, labels, value, hints))
        kept &= [label in chosen for label in labels]
        alternatives = " or ".join(value or "empty" for value in values)
        conditions.append(f"{title} is {alternatives}")
    condition = " and ".join(conditions)
    if not kept.any():
        raise LevtoolError(f"`where`: {block.grid.title} has no row where {condition}. Drop a condition.")
    notes.append(f"Only the rows where {condition} are used: {kept.sum()} of {len(kept)}.")
    rows, left_out = list(compress(block.rows, kept)), list(compress(block.rows, ~kept))
    return replace(block, rows=rows, left_out=left_out), notes


def _wanted_labels(block: Block, hints: Hints) -> dict[int, list[str]]:
    """The values that `hints.where` gives for each column."""
    wanted: dict[int, list[str]] = defaultdict(list)
    for assignment in hints.where:
        found = assignment.in_table(block)
        if found is None:
            with error_context("`where`"):
                raise no_such_column(block, assignment.name)
        index, value = found
        wanted[index].append(value)
    return wanted


def _matches(block: Block, index: int, labels: list[str], value: str, hints: Hints) -> list[str]:
    """The labels that `value` names. Letter case does not count, and 300 is also 300.0 and 300 K."""
    distinct = list(dict.fromkeys(labels))
    matches = [label for label in distinct if label.casefold() == plain(value).casefold()]
    if kind_of(value) == NUMERIC:
        matches += _with_same_number(distinct, value, hints.decimal)
    if not matches:
        held = listing([f'"{label}"' for label in distinct])
        raise LevtoolError(
            f'`where`: {block.grid.title} has no row where {_title(block, index)} is "{value}". '
            f"Choose from {held}."
        )
    return matches


def _with_same_number(labels: list[str], value: str, decimal: str | None) -> list[str]:
    """The labels that are this number. It may leave out their unit, if they all have the same one."""
    wanted = _number_and_unit(value, decimal)
    if wanted is None:
        return []
    number, unit = wanted
    readings = {}
    for label in labels:
        if reading := _number_and_unit(label, decimal):
            readings[label] = reading
    units = {label_unit for _, label_unit in readings.values()}
    if not unit and len(units) == 1:
        unit = units.pop()
    return [label for label, reading in readings.items() if reading == (number, unit)]


def _number_and_unit(text: str, decimal: str | None) -> tuple[float, str] | None:
    try:
        return split_number(text, decimal)
    except LevtoolError:
        return None


def mixed_group_notes(
    block: Block, kept: Mask, axes: Sequence[Array], what: str, used: Collection[int]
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
        labels = list(compress(labels_of(block, index), kept))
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
        choice = suggestion("where", block, index, differing[0])
        notes.append(f"Warning: {fault}. To keep one group, choose it like {choice}.")
    return notes


def group_labels(block: Block, kept: Mask, used: Collection[int]) -> dict[int, list[str]]:
    """The labels of the `kept` rows, in each spare column that sorts them into groups."""
    spare = [index for index in block.headers if index not in used and _may_label(block, index)]
    labels = {index: list(compress(labels_of(block, index), kept)) for index in spare}
    return {index: each for index, each in labels.items() if _forms_groups(block, index, each)}


def hidden_row_notes(block: Block, kept: Mask) -> list[str]:
    grid = block.grid
    if not grid.hidden_rows:
        return []
    hidden = [grid.row_name(row) for row in compress(block.rows, kept) if row in grid.hidden_rows]
    if not hidden:
        return []
    what = "columns that are hidden" if grid.across else "rows that are hidden or filtered out"
    return [
        f"Warning: {what} in the sheet are used: {listing(hidden)}. "
        "To leave them out, delete them or choose rows with `where`. To keep them, unhide them."
    ]


def _may_label(block: Block, index: int) -> bool:
    """Whether a column could hold labels, and not measurements or remarks."""
    header = block.headers[index]
    numeric = kind_of(block.grid.cell(block.rows[0], index)) == NUMERIC
    derived = header.change is not None and not header.change.linear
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


def _labels_at_one_point(labels: list[str], points: list[_Point]) -> list[str]:
    """The labels at the first point that has several, whatever their letter case."""
    at_point: dict[_Point, dict[str, str]] = defaultdict(dict)
    for label, point in zip(labels, points, strict=True):
        if label:
            at_point[point].setdefault(label.casefold(), label)
    for found in at_point.values():
        if len(found) > 1:
            return list(found.values())
    return []


def _overlapping_names(labels: list[str], points: list[_Point]) -> list[str]:
    """Two names whose rows cover the same stretch of the table, though at no common point."""
    groups: dict[str, list[_Point]] = defaultdict(list)
    first_spelling: dict[str, str] = {}
    for label, point in zip(labels, points, strict=True):
        if label and kind_of(label) != NUMERIC:
            name = first_spelling.setdefault(label.casefold(), label)
            groups[name].append(point)
    spans = sorted((min(own), max(own), label) for label, own in groups.items())
    for (_, first_end, first), (second_start, _, second) in pairwise(spans):
        if second_start < first_end:
            return [first, second]
    return []


def labels_of(block: Block, index: int) -> list[str]:
    """Each row's label. One that is written once, or merged, at the top of its group holds for all of it."""
    cells = _cells(block, index)
    if _labels_only_tops(cells):
        for position in range(1, len(cells)):
            if not cells[position]:
                cells[position] = cells[position - 1]
    return cells


def _labels_only_tops(cells: list[str]) -> bool:
    """Whether the cells are like `old, , , new, , `: several labels, once each, each with gaps below it."""
    tops = [position for position, cell in enumerate(cells) if cell]
    if len(tops) < 2 or tops[0] != 0:
        return False
    once_each = len({cells[top] for top in tops}) == len(tops)
    group_sizes = np.diff([*tops, len(cells)])
    return once_each and bool(np.all(group_sizes > 1))


def _cells(block: Block, index: int) -> list[str]:
    """The cells as they were typed: with any unit of their own, and a date without its midnight."""
    grid = block.grid
    texts = (f"{grid.text(row, index)} {grid.units.get((row, index), '')}" for row in block.rows)
    return [plain(text).removesuffix(" 00:00:00") for text in texts]


def _title(block: Block, index: int) -> str:
    if block.titles[index]:
        return f'"{block.titles[index]}"'
    return block.grid.column_name(index)
