"""A class sheet: a row for each student, as form tools export it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from levtool.errors import LevtoolError
from levtool.homework.marking import Entry
from levtool.homework.students import Submission
from levtool.readers.cells.grid import NUMERIC, Grid
from levtool.readers.classroom.answer_cells import add_entry, answer_asked, entry_at
from levtool.readers.classroom.arithmetic import calculated
from levtool.units.numbers import NUMBER, decimal_mark, listing, plain

# In order of preference. A form's own "ID" is only the number of the response.
_IDS = (
    r"(?:student|sis user|matric\w*|roll|candidate)[ _.-]*(?:id|no|nr|num\w*)\b|matrikel|^id ?number",
    r"^(?:student|user ?name|user ?id|login|net ?id|sid)$",
    r"^id(?:entifier)?$",
    r"e-?mail",
    r"\bid\b|student",
    r"name",
)


# Columns that mention an answer, but hold something else.
_ABOUT = re.compile(
    r"(?i)(?:points|feedback|score) -|total (?:points|score)|.*\[(?:score|feedback)\]"
    r"|(?:how (?:did|sure|confident)|why|explain|upload|attach|comments?|working|show your)\b"
)
_MEASURE = re.compile(r"(?i)volume|conversion|catalyst|\bsize\b|\b(?:cstr|pfr|pbr)\b")
_UNITS = re.compile(r"(?i)(?:\w+ )?units?(?: (?:of|for) \w+| ?\d*)$")


@dataclass(frozen=True)
class _Layout:
    grid: Grid
    top: int
    titles: list[str]
    answers: dict[int, tuple[str, str | None]]  # each column's answer, and the unit in its header

    def unit_columns(self) -> dict[str, int]:
        """The column in which students type each answer's unit: one that names it, or the next."""
        columns = {}
        for column, title in enumerate(self.titles):
            if _UNITS.match(title) and (named := answer_asked(title) or self.answers.get(column - 1)):
                columns[named[0]] = column
        return columns


def id_columns(titles: Sequence[str], taken: Collection[int] = ()) -> list[int]:
    """The columns that may hold the students' ids, the likeliest first."""
    names = ["" if k in taken else plain(title).lower() for k, title in enumerate(titles)]
    found = [k for pattern in _IDS for k, name in enumerate(names) if re.search(pattern, name)]
    of_a_form = {"start time", "completion time"} <= set(names)
    return sorted(dict.fromkeys(found), key=lambda k: of_a_form and names[k] == "id")


def class_sheet(grids: Sequence[Grid], chosen: str | None) -> tuple[list[Submission], list[str]]:
    """A submission for each row, and notes on how the columns were read.

    Sheets with other students are added.
    """
    layouts = list(
        filter(None, (_layout(calculated(grid, grids) if grid.formulas else grid) for grid in grids))
    )
    if not layouts:
        raise LevtoolError(
            f'{grids[0].name} has no columns of answers. Head them like "Student", "V1 (L)" and "X2".'
        )
    submissions: list[Submission] = []
    notes = []
    for layout in [each for each in layouts if not each.grid.hidden] or layouts:
        try:
            ids = _student_columns(layout, chosen)
        except LevtoolError as error:
            if len(layouts) == 1:
                raise
            notes.append(f"{error} That sheet is left out.")
            continue
        rows = list(_rows(layout, ids, f'sheet "{layout.grid.sheet}", ' * (len(layouts) > 1)))
        if {each.id for each in rows} & {each.id for each in submissions}:
            notes.append(
                f"Warning: {layout.grid.title} is left out, since it repeats students of an earlier sheet."
            )
            continue
        submissions += rows
        read = [
            f'{key} from "{layout.titles[k]}"' + f" in {unit}" * bool(unit)
            for k, (key, unit) in layout.answers.items()
        ]
        notes.append(f'Ids are from "{layout.titles[ids[0]]}", {listing(read, len(read))}.')
    return submissions, list(dict.fromkeys(notes))


def _layout(grid: Grid) -> _Layout | None:
    for top in range(min(len(grid.rows), 30)):
        titles = [grid.text(top, column) for column in range(len(grid.rows[top]))]
        asked = {
            k: answer_asked(title)
            for k, title in enumerate(titles)
            if not _ABOUT.match(title) and not _UNITS.match(title)
        }
        answers = {k: named for k, named in asked.items() if named}
        # A quiz's export heads a column with each question's points; without ids, numbers mean a list of
        # answers.
        if (
            answers
            and sum(map(bool, titles)) > 1
            and (NUMERIC not in grid.shapes[top] or id_columns(titles, answers))
        ):
            return _Layout(grid, top, titles, answers)
    return None


def _student_columns(layout: _Layout, chosen: str | None) -> list[int]:
    """The column of ids, or those of the first and last names."""
    grid, titles = layout.grid, layout.titles
    if chosen is not None:
        columns = [k for k, title in enumerate(titles) if title.lower() == chosen.strip().lower()]
    else:
        columns = id_columns(titles, layout.answers)
        columns += [0] * (0 not in layout.answers and len(titles) == len(layout.answers) + 1)

        def is_useless(column: int) -> bool:
            return {grid.text(row, column).lower() for row in range(layout.top + 1, len(grid.rows))} <= {
                "",
                "anonymous",
            }

        columns.sort(key=is_useless)
    if not columns:
        raise LevtoolError(
            f"{grid.title}: no column holds the students' ids. Name it with --id-column: "
            f"{', '.join(filter(None, titles))}."
        )
    parts = [k for k in columns if re.search(r"(?i)(?:first|last|given|family|sur|fore) ?name", titles[k])]
    return parts if columns[0] in parts else columns[:1]


def _rows(layout: _Layout, ids: Sequence[int], sheet: str) -> Iterator[Submission]:
    grid, units = layout.grid, layout.unit_columns()
    sizes = [
        k
        for k, title in enumerate(layout.titles)
        if k not in layout.answers and _MEASURE.search(title) and not _ABOUT.match(title)
    ]
    for row in range(layout.top + 1, len(grid.rows)):
        name = " ".join(grid.text(row, k).removeprefix("'") for k in ids).strip()
        if not grid.shapes[row] or name.startswith('{"ImportId"') or grid.rows[row] == grid.rows[layout.top]:
            continue
        entries: dict[str, Entry] = {}
        for column, (key, unit) in layout.answers.items():
            typed = grid.text(row, units[key]) if key in units else None
            add_entry(entries, key, entry_at(grid, row, column, typed or unit))
        source, fault = f"{sheet}row {row + 1}", None
        if grid.delimiter and len(grid.shapes[row]) > len(layout.titles):
            fault = "The row has more cells than the header, so its answers may be in the wrong columns."
        stray = next((f'the column "{layout.titles[k]}"' for k in sizes if grid.text(row, k)), None)
        if name or any(entry.text for entry in entries.values()):
            yield Submission(
                name or f"(no id, {source})",
                source,
                _with_decimal_mark(grid, entries),
                fault,
                anonymous=not name,
                stray=stray,
            )


def _with_decimal_mark(grid: Grid, entries: dict[str, Entry]) -> dict[str, Entry]:
    """One student's own decimal mark, which says nothing of another's."""
    numbers = (re.match(NUMBER, plain(entry.text)) for entry in entries.values())
    marks = {decimal_mark(found[0]) for found in numbers if found} - {None}
    decimal = "," if grid.delimiter == ";" and grid.decimal_marks == {","} else None
    decimal = marks.pop() if len(marks) == 1 else decimal
    return {
        key: replace(entry, decimal=decimal if "," in entry.text else None) for key, entry in entries.items()
    }
