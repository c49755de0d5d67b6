"""One student's file of answers: an answer sheet, a small table, or lines like `V1 = 120 L`."""

import html
import re
from collections.abc import Iterator

from levtool.errors import LevtoolError
from levtool.formats import answer_sheet, require_known_format
from levtool.homework.marking import Entry
from levtool.homework.scheme import answer_key
from levtool.homework.students import Submission
from levtool.readers.cells.files import File
from levtool.readers.cells.grid import EMPTY, NUMERIC, TEXT, Grid, kind_of
from levtool.readers.classroom.answer_cells import (
    ANSWER_NAME,
    add_entry,
    answer_named,
    entry_at,
    size_unit_in,
)
from levtool.readers.classroom.arithmetic import calculated
from levtool.readers.tables.headers import header_words
from levtool.units.numbers import plain
from levtool.units.unit import as_unit

_IS = r"(?: ?[=:≈] ?| (?:is )?(?=[\d.]))"
_NAMED = rf"""["']?({ANSWER_NAME})["']? ?(?:[(\[]([^)\]]*)[)\]])?{_IS}"""
_LINE = re.compile(rf"""{_NAMED}(.*?)(?=[,;]? ["']?{ANSWER_NAME}["']?{_IS}|$)""")


def one_submission(file: File, name: str) -> Submission:
    entries, stray = _in_lines(file.text()[:200_000]) if file.is_text else ({}, None)
    sheet_id = variant = None
    grids = [] if entries else file.grids(header_words, records=True, until=answer_sheet.VERSION)
    ours = [grid for grid in grids if grid.find(answer_sheet.VERSION)]
    for grid in ours[:1] or grids:
        grid = calculated(grid, grids) if grid.formulas else grid
        if place := grid.find(answer_sheet.VERSION):
            require_known_format(grid.text(place[0], place[1] + 1), file.name)
        if place := grid.find(answer_sheet.STUDENT):
            sheet_id = grid.text(place[0], place[1] + 1) or None
        if place := grid.find(answer_sheet.VARIANT):
            variant = grid.text(place[0], place[1] + 1)
        for key, entry in _listed(grid):
            add_entry(entries, key, entry)
    # Numbers that found no name are in a layout that was not understood, and must not pass for blanks.
    unplaced = not ours and not any(entry.text for entry in entries.values())
    if not entries or (unplaced and any(NUMERIC in shape for grid in grids for shape in grid.shapes)):
        raise LevtoolError(
            f"{file.name} holds no answers. Write them like V1 = 120 L, or as names beside values."
        )
    return Submission(
        name, file.name, entries, sheet_id=sheet_id, variant=variant, stray=None if grids else stray
    )


def _in_lines(text: str) -> tuple[dict[str, Entry], str | None]:
    """The answers, and the first other line that looks like one."""
    if re.search(r"(?i)</(?:p|div|body)>|<br", text):  # a course system's online text
        text = re.sub(r"(?i)<(?:/p|/div|/li|br)\b[^<>]*>", "\n", re.sub("(?i)<sup>", "^", text))
        text = html.unescape(re.sub(r"<[^<>]*>", "", text))
    entries: dict[str, Entry] = {}
    stray = None
    for raw in re.sub(r"(?<=[=:])[ \t]*\r?\n[ \t]*(?=\d)", " ", text).splitlines():
        if "\t" in raw and not re.search("[=:≈]", raw):
            continue  # a row of a table
        line = re.sub(r"\b([VWX]) (\d+)(?= ?[=:])", r"\1\2", plain(raw[:1000].partition("#")[0]))
        for found in (named := list(_LINE.finditer(line))):
            add_entry(entries, str(answer_key(found[1])), Entry(found[3].strip("\"',;} "), found[2]))
        if not named and (size_unit_in(line, numbered=True) or re.search(r"[=:] ?\d*[.,]\d+$", line)):
            stray = stray or f'"{line[:60]}"'
    return entries, stray


def _listed(grid: Grid) -> Iterator[tuple[str, Entry]]:
    """Answers with their values beside them, or in the row below."""
    header = grid.find(answer_sheet.VALUE) or grid.find("Value")
    units = grid.find(answer_sheet.UNIT) or grid.find("Units")
    for row, shape in enumerate(grid.shapes[:500]):
        names = {
            k: named
            for k, kind in enumerate(shape)
            if kind == TEXT and (named := answer_named(grid.text(row, k)))
        }
        if header:
            unit_column = units[1] if units and units[0] == header[0] else header[1] + 1
            if row > header[0] and (first := min(names.keys() - {header[1]}, default=None)) is not None:
                key, unit = names[first]
                own = "" if unit_column == first else grid.text(row, unit_column)
                entry = entry_at(grid, row, header[1], own if own and (units or as_unit(own)) else unit)
                yield key, entry if entry.text else _misplaced(grid, row, header[1])
            continue
        across = any(column + 1 in names for column in names)
        for column, (key, unit) in names.items():
            beside = column + 1 + (grid.text(row, column + 1) == "=")
            if across or (
                kind_of(grid.cell(row, beside)) == EMPTY
                and grid.shapes[row + 1 :][:1]
                and not answer_named(grid.text(row + 1, column))
            ):
                yield key, entry_at(grid, row + 1, column, unit)
                continue
            after = grid.text(row, beside + 1)
            if grid.delimiter == "," and re.match(r"\d", after) and grid.text(row, beside).isdigit():
                yield (
                    key,
                    Entry(
                        f"{grid.text(row, beside)},{after}",
                        fault="its comma may be a decimal comma or a separator.",
                    ),
                )
            else:
                is_unit = after and not answer_named(after) and (as_unit(after) or len(after.split()) == 1)
                yield key, entry_at(grid, row, beside, after if is_unit else unit)


def _misplaced(grid: Grid, row: int, column: int) -> Entry:
    """An empty answer, unless a number stands further along its row."""
    for k in range(column + 1, len(grid.shapes[row])):
        if re.match(r"[-+.]?\d", text := grid.text(row, k)):
            return Entry(
                text, fault=f"it is in cell {grid.address(row, k)}, and not in {grid.address(row, column)}."
            )
    return Entry()
