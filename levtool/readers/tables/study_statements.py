"""The conditions that are written on a sheet outside its tables, and the runs that each belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from levtool.errors import LevtoolError
from levtool.lab.studies.samples import Variable
from levtool.readers.cells.grid import TEXT, Grid, is_number
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.study_conditions import Conditions, agree, split_off_conditions
from levtool.units.quantity import Quantity

_MOST_LINES = 2000  # of text outside the tables
_LONGEST_LINE = 300  # characters
_OF_ONE_RUN = re.compile(r"(?i)\b(?:run|exp\w*|trial|batch)\W*\d")


@dataclass(frozen=True)
class Stated:
    row: int
    column: int
    variable: Variable
    value: Quantity
    of_one_run: bool  # its line names a run


def stated_on(sheet: Grid, blocks: Sequence[Block], species: Sequence[str]) -> list[Stated]:
    """Every condition in the sheet's cells, apart from those of these tables."""
    taken: dict[int, list[Block]] = {}
    for block in blocks:
        for row in block.headers if block.grid.across else (*block.header_rows, *block.rows):
            taken.setdefault(row, []).append(block)
    stated = []
    lines = 0
    for row, shape in enumerate(sheet.shapes):
        if TEXT not in shape or lines > _MOST_LINES:
            continue
        columns = [each for each in range(len(shape)) if not _is_in(taken.get(row, []), row, each)]
        for column, line in _lines_on(sheet, row, columns):
            lines += 1
            try:
                _, conditions = split_off_conditions(line[:_LONGEST_LINE], species, is_label=False)
            except LevtoolError:
                continue  # a title that lists the conditions of all the runs
            of_one_run = bool(_OF_ONE_RUN.search(line))
            stated += [Stated(row, column, name, value, of_one_run) for name, value in conditions.items()]
    return stated


def _is_in(blocks: list[Block], row: int, column: int) -> bool:
    """A statement that was cleared out of a table's header is not in it."""
    return any(
        block.grid.across or (column in block.columns and block.grid.cell(row, column) is not None)
        for block in blocks
    )


def _lines_on(sheet: Grid, row: int, columns: Sequence[int]) -> list[tuple[int, str]]:
    """Each text of a row with its column. `T | 25 | 35 | °C` is "T = 25" and "T = 35 °C"."""
    lines: list[tuple[int, str]] = []
    label = None
    for column in columns:
        text = sheet.text(row, column)
        if text in ("", "=", ":"):
            continue
        last = lines[-1][1] if lines else ""
        is_value = is_number(sheet.cell(row, column))
        if sheet.delimiter == "," and not label and re.search(r"[=:] ?-?\d+$", last) and text[0].isdigit():
            lines[-1] = (lines[-1][0], f"{last},{text}")  # it was split at its decimal comma
        elif is_value and label:
            lines.append((column, f"{label} = {text}"))
        elif re.search(r"[=:] ?-?[\d.,eE+-]+$", last) and _is_only_a_unit(text):
            lines[-1] = (lines[-1][0], f"{last} {text.strip('()[]')}")
        else:
            lines.append((column, text))
            label = None if is_value or re.search(r"[=:] ?-?[\d.]", text) else text.rstrip("=: ")
    return lines


def _is_only_a_unit(text: str) -> bool:
    return text in ("C", "K", "F", "%") or is_number(f"1 {text.strip('()[]')}")


def region_of(block: Block, blocks: Sequence[Block]) -> tuple[range, range]:
    """The rows and the columns of the sheet whose statements are this table's own."""
    far = 10**9
    if block.grid.across or len(blocks) == 1:
        return range(far), range(far)
    beside = [each for each in blocks if _top(each) <= block.rows[-1] and _top(block) <= each.rows[-1]]
    is_leftmost = all(each.columns.start >= block.columns.start for each in beside)
    right = min(
        (each.columns.start for each in beside if each.columns.start >= block.columns.stop), default=far
    )
    columns = range(0 if is_leftmost else block.columns.start, right)
    above = [
        each.rows[-1] for each in blocks if each.rows[-1] < _top(block) and each.columns.start in columns
    ]
    return range(max(above, default=-1) + 1, block.rows[-1] + 1), columns


def _top(block: Block) -> int:
    return (block.header_rows or block.rows)[0]


def conditions_within(
    stated: Sequence[Stated], rows: range, columns: range, unclear: set[Variable]
) -> Conditions:
    """What is stated in this region. A variable with several values there is added to `unclear` instead."""
    conditions: Conditions = {}
    for each in stated:
        if each.row in rows and each.column in columns:
            first = conditions.setdefault(each.variable, each.value)
            if not agree(first, each.value):
                unclear.add(each.variable)
    return {name: value for name, value in conditions.items() if name not in unclear}


def general_conditions(stated: Sequence[Stated], blocks: Sequence[Block]) -> Conditions:
    """What stands at the head of a sheet, with one value and no run's name, holds for all its runs."""
    head = range(min(map(_top, blocks)))
    general = [each for each in stated if not each.of_one_run]
    return conditions_within(general, head, range(10**9), set())
