"""Students' answers: one student's file, or a class sheet with a row for each student."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.formats import answer_sheet, require_known_format
from levtool.homework.gradebook import Submission
from levtool.homework.marking import Entry
from levtool.homework.scheme import answer_key
from levtool.readers.arithmetic import calculated
from levtool.readers.columns import fault_of
from levtool.readers.files import File
from levtool.readers.grid import EMPTY, ERROR_VALUE, NUMERIC, OTHER, TEXT, Grid, Percent, kind_of
from levtool.units.numbers import NUMBER, decimal_mark, plain
from levtool.units.unit import as_unit

_NAME = r"(?<![A-Za-z\d])(?:[VWtXvwx]_?\{?A?\d{1,4}\}?|(?i:(?:[VW][_ ]?)?total))(?![A-Za-z\d])"
_LINE = re.compile(
    rf"""["']?({_NAME})["']? ?(?:[(\[]([^)\]]*)[)\]])? ?[=:≈] ?(.*?)(?=[,;]? ["']?{_NAME}["']? ?[=:≈]|$)"""
)
# In order of preference. A form's own "ID" is only the number of the response.
_IDS = (
    r"(?:student|sis user|matric\w*|roll|candidate)[ _.-]*(?:id|no|nr|num\w*)\b|matrikel|^id ?number",
    r"^(?:student|user ?name|user ?id|login|net ?id|sid)$",
    r"^id(?:entifier)?$",
    r"e-?mail",
    r"\bid\b|student",
    r"name",
)


def id_column(titles: Sequence[str], taken: Collection[int] = ()) -> int | None:
    names = ["" if k in taken else plain(title).lower() for k, title in enumerate(titles)]
    if {"start time", "completion time"} <= set(names):
        names = ["" if name == "id" else name for name in names]
    return next((k for pattern in _IDS for k, name in enumerate(names) if re.search(pattern, name)), None)


def one_submission(file: File, name: str) -> Submission:
    """The answers in one student's file: an answer sheet, a small table, or lines like `V1 = 120 L`."""
    entries: dict[str, Entry] = {}
    sheet_id = variant = None
    if file.is_text:
        for line in file.text()[:200_000].splitlines():
            for found in _LINE.finditer(plain(line[:1000].partition("#")[0])):
                _add(entries, str(answer_key(found[1])), Entry(found[3].strip("\"',;} "), found[2]))
    grids = [] if entries else file.grids(records=True, until=answer_sheet.VERSION)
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
            _add(entries, key, entry)
    # Numbers that found no name are in a layout that was not understood, and must not pass for blanks.
    unplaced = not ours and not any(entry.text for entry in entries.values())
    if not entries or (unplaced and any(NUMERIC in shape for grid in grids for shape in grid.shapes)):
        raise LevtoolError(
            f"{file.name} holds no answers. Write them like V1 = 120 L, or as names beside values."
        )
    return Submission(name, file.name, entries, sheet_id=sheet_id, variant=variant)


def class_sheet(grids: Sequence[Grid], chosen: str | None) -> list[Submission] | None:
    """A submission for each row; None if no sheet has a row of answers' names."""
    for grid in grids:
        for top in range(min(len(grid.rows), 30)):
            titles = [grid.text(top, column) for column in range(len(grid.rows[top]))]
            columns = _answer_columns(titles)
            if columns and sum(map(bool, titles)) > 1 and "n" not in grid.shapes[top]:
                index = _student_column(grid, titles, columns, chosen)
                return list(_rows(calculated(grid, grids) if grid.formulas else grid, top, index, columns))
    return None


def _student_column(grid: Grid, titles: Sequence[str], columns: Collection[int], chosen: str | None) -> int:
    if chosen is None:
        index = id_column(titles, columns)
        index = 0 if index is None and 0 not in columns and len(titles) == len(columns) + 1 else index
    else:
        index = next((k for k, title in enumerate(titles) if title.lower() == chosen.strip().lower()), None)
    if index is None:
        raise LevtoolError(
            f"{grid.title}: no column holds the students' ids. Name it with --id-column: "
            f"{', '.join(filter(None, titles))}."
        )
    return index


def _rows(
    grid: Grid, top: int, index: int, columns: dict[int, tuple[str, str | None]]
) -> Iterator[Submission]:
    width = len(grid.rows[top])
    for row in range(top + 1, len(grid.rows)):
        if (
            not grid.shapes[row]
            or grid.text(row, index).startswith('{"ImportId"')
            or grid.rows[row] == grid.rows[top]
        ):
            continue
        entries: dict[str, Entry] = {}
        for column, (key, unit) in columns.items():
            _add(entries, key, _entry(grid, row, column, unit))
        # One student's decimal mark says nothing of another's.
        marks = {
            decimal_mark(found[0])
            for entry in entries.values()
            if (found := re.match(NUMBER, plain(entry.text)))
        } - {None}
        decimal = (
            next(iter(marks))
            if len(marks) == 1
            else ","
            if grid.delimiter == ";" and grid.decimal_marks == {","}
            else None
        )
        entries = {
            key: replace(entry, decimal=decimal if "," in entry.text else None)
            for key, entry in entries.items()
        }
        source = f"row {row + 1}"
        name = grid.text(row, index).removeprefix("'")
        fault = None
        if grid.delimiter and len(grid.shapes[row]) > width:
            fault = "The row has more cells than the header, so its answers may be in the wrong columns."
        if name or any(entry.text for entry in entries.values()):
            yield Submission(name or f"(no id, {source})", source, entries, fault, anonymous=not name)


def _answer_columns(titles: Sequence[str]) -> dict[int, tuple[str, str | None]]:
    """The answer and the unit that each column holds. A form's question may have words around the name."""
    columns = {}
    for column, title in enumerate(titles):
        if not re.match(
            r"(?i)(points|feedback|score) -|total (points|score)|.*\[(score|feedback)\]", title
        ) and (named := _named(title, True)):
            columns[column] = named
    return columns


def _named(text: str, loosely: bool = False) -> tuple[str, str | None] | None:
    text = plain(text[:300])
    bracket = re.search(r"[(\[](?:in )?([^()\[\]]*)[)\]]\W*$|(?: in |/ ?|, )(\S+?)[?.:]?$", text)
    unit = (bracket[1] or bracket[2]) if bracket else None
    key = answer_key(text[: bracket.start()] if bracket else text)
    if key is None and loosely and (names := re.findall(_NAME, text)):
        keys = [answer_key(name) for name in names if name[0].isupper() or name.lower() in ("total", "t1")]
        key = keys[0] if keys else None
        unit = unit if unit and (as_unit(unit) or unit == "%") and not answer_key(unit) else None
    return (key, unit) if key else None


def _listed(grid: Grid) -> Iterator[tuple[str, Entry]]:
    """Answers with their values beside them, or in the row below."""
    header = grid.find(answer_sheet.VALUE) or grid.find("Value")
    units = grid.find(answer_sheet.UNIT) or grid.find("Units")
    for row, shape in enumerate(grid.shapes[:500]):
        names = {
            k: named for k, kind in enumerate(shape) if kind == TEXT and (named := _named(grid.text(row, k)))
        }
        if header:
            unit_column = units[1] if units and units[0] == header[0] else header[1] + 1
            if row > header[0] and (first := min(names.keys() - {header[1]}, default=None)) is not None:
                key, unit = names[first]
                own = "" if unit_column == first else grid.text(row, unit_column)
                yield (
                    key,
                    _entry(grid, row, header[1], own if own and (units or as_unit(own)) else unit),
                )
            continue
        across = any(column + 1 in names for column in names)
        for column, (key, unit) in names.items():
            beside = column + 1 + (grid.text(row, column + 1) == "=")
            if across or (
                kind_of(grid.cell(row, beside)) == EMPTY
                and grid.shapes[row + 1 :][:1]
                and not _named(grid.text(row + 1, column))
            ):
                yield key, _entry(grid, row + 1, column, unit)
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
                is_unit = after and not _named(after) and (as_unit(after) or len(after.split()) == 1)
                yield key, _entry(grid, row, beside, after if is_unit else unit)


def _entry(grid: Grid, row: int, column: int, unit: str | None) -> Entry:
    cell, text = grid.cell(row, column), grid.text(row, column)
    if kind_of(cell) == OTHER or ERROR_VALUE.fullmatch(text):
        return Entry(text, fault=fault_of(cell).partition(". ")[0] + ".")
    return Entry(text, None if unit == "%" and isinstance(cell, Percent) else unit)


def _add(entries: dict[str, Entry], key: str, entry: Entry) -> None:
    old = entries.get(key)
    if old and old.text and entry.text and old.text != entry.text:
        entry = Entry(
            f"{old.text}; {entry.text}", fault=f'it is given twice, as "{old.text}" and "{entry.text}".'
        )
    if old is None or entry.text:
        entries[key] = entry
