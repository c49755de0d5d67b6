"""A workbook that levtool wrote, back to the problem that its input cells now hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from levtool.curves.feed import Feed
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.formats import require_known_format
from levtool.formats import workbook as layout
from levtool.reactors.problem import Problem
from levtool.reactors.stages import BRANCHES, Stage, parse_options, parse_stage
from levtool.readers.cells.grid import ERROR_VALUE, OTHER, Grid, kind_of
from levtool.readers.classroom.arithmetic import calculated
from levtool.readers.tables.columns import fault_of
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.rate_table import rate_table
from levtool.readers.tables.remarks import with_labelled_remarks
from levtool.units.numbers import split_number

_SWITCHES = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def is_workbook(grids: Sequence[Grid]) -> bool:
    return any(
        grid.find(layout.VERSION) or grid.find(layout.DATA) for grid in grids if grid.sheet is not None
    ) and any(grid.find(layout.TARGET) for grid in grids)


def workbook_problem(grids: Sequence[Grid], hints: Hints) -> Problem:
    design = calculated(_sheet(grids, layout.TARGET, layout.TOTAL_NAME), grids)
    if design.find(layout.VERSION):
        require_known_format(_entry(design, layout.VERSION), design.name)
    problem = Problem(_table(calculated(_sheet(grids, layout.DATA, layout.RATE_NAME), grids), hints))
    if sum(bool(grid.find(layout.TARGET)) for grid in grids) > 1:
        said = f'The design is read from the sheet "{design.sheet}", and not from any copy of it.'
        problem = replace(problem, table=replace(problem.table, notes=(*problem.table.notes, said)))
    labels = layout.FEED | layout.SETTINGS | {"title": layout.TITLE}
    for name in ("fa0", "rule"):
        if not design.find(labels[name]):
            raise LevtoolError(
                f'{design.title} has lost its row "{labels[name]}". '
                "Put that label back, in front of its value."
            )
    settings: dict[str, Any] = {
        name: _entry(design, label, name in ("fa0", "ca0", "v0", "bulk_density"))
        for name, label in labels.items()
        if name != "v0"
    }
    place = design.find(labels["v0"])
    # Beside F_A0 and C_A0, a formula for v0 is our own, and its stored value may be out of date.
    if not (place and (place[0], place[1] + 1) in design.formulas and settings["fa0"] and settings["ca0"]):
        settings["v0"] = _entry(design, labels["v0"], True)
    if str(settings["interp"]).lower() == layout.DEFAULT:
        settings["interp"] = None
    settings["extrapolate"] = _SWITCHES.get(str(settings["extrapolate"]).lower(), settings["extrapolate"])
    stages = list(_stages(design))
    with error_context(design.title):
        settings["points"] = settings["points"] and split_number(settings["points"])[0]
        return problem.updated(settings | {"stages": stages})


def _sheet(grids: Sequence[Grid], label: str, name: str) -> Grid:
    """The sheet with this label. If it has been copied, the one that the defined name points to."""
    sheets = [grid for grid in grids if grid.find(label)]
    if not sheets:
        raise LevtoolError(
            f'{grids[0].name} has lost the sheet with "{label}" on it. '
            "Export it again, or read a table with --sheet."
        )
    named = grids[0].names.get(name, "").rpartition("!")[0].strip("'").replace("''", "'")
    return next((grid for grid in sheets if grid.sheet == named), sheets[0])


def _text(grid: Grid, row: int, column: int) -> str | None:
    cell = grid.cell(row, column)
    if (kind_of(cell) == OTHER and not isinstance(cell, bool)) or ERROR_VALUE.fullmatch(str(cell)):
        raise LevtoolError(f"{grid.place(row, column)}: {fault_of(cell)}")
    return grid.text(row, column) or None


def _entry(grid: Grid, label: str, with_unit: bool = False) -> str | None:
    """What stands beside a label. A number takes the unit from the cell after it."""
    if (place := grid.find(label)) is None:
        return None
    row, column = place
    text = _text(grid, row, column + 1)
    if text and with_unit and not re.search(r"[A-Za-z]{2}|\d [A-Za-z]", text):
        return f"{text} {grid.text(row, column + 2)}".strip()
    return text


def _stages(grid: Grid) -> Iterator[Stage]:
    top, _ = grid.find(layout.TARGET) or (0, 0)
    titles = [grid.text(top, column) for column in range(len(grid.rows[top]))]
    columns = {title.partition(" (")[0]: column for column, title in reversed(list(enumerate(titles)))}
    for needed in (layout.REACTOR, layout.GIVEN, layout.OPTIONS):
        if needed not in columns:
            raise LevtoolError(f'{grid.title} has lost the column "{needed}". Put that header back.')
    unit = titles[columns[layout.GIVEN]].partition(" (")[2].removesuffix(")")
    for row in range(top + 1, len(grid.rows)):
        if grid.text(row, columns.get(layout.STAGE, 0)) == layout.TOTAL:
            return
        kind, target, size, recycle, options = (
            _text(grid, row, columns[title]) if title in columns else None
            for title in (layout.REACTOR, layout.TARGET, layout.GIVEN, layout.RECYCLE, layout.OPTIONS)
        )
        if not (target or size or options) and (kind is None or kind.startswith(layout.CONTINUED)):
            continue
        with error_context(f"{grid.title}, row {row + 1}"):
            if kind is None or kind.startswith(layout.CONTINUED):
                raise LevtoolError(
                    "the stage has no kind of its own. "
                    f'Choose one under "{layout.REACTOR}", or clear the row.'
                )
            if kind.lower() == BRANCHES:
                yield parse_stage(options or "")
                continue
            if bool(target) == bool(size):
                raise LevtoolError(
                    f'fill in one of "{layout.TARGET}" and "{layout.GIVEN}", and leave the other empty.'
                )
            typed = [
                *filter(str.strip, re.split(r"[,;](?!\d)", options or "")),
                *[f"recycle={recycle}"] * bool(recycle),
            ]
            size = f"{size} {unit}" if size and not split_number(size)[1] else size
            yield Stage(kind, target, size=size, **parse_options(typed))  # type: ignore[arg-type]


def _table(grid: Grid, hints: Hints) -> RateTable:
    marker = grid.find(layout.DATA_ROWS)
    if marker is None:
        raise LevtoolError(
            f'{grid.title} has lost the label "{layout.DATA_ROWS}" above its table. Put it back.'
        )
    top = next(
        (row for row in range(marker[0] + 1, len(grid.rows)) if len(grid.shapes[row].strip(".")) > 1),
        marker[0],
    )
    ours = {column for column in range(len(grid.rows[top])) if grid.text(top, column) == layout.X_USED}
    rows = [
        [None if k in ours else cell for k, cell in enumerate(row)] if at_row >= top else []
        for at_row, row in enumerate(grid.rows)
    ]
    table = rate_table([replace(grid, rows=rows)], hints)
    with error_context(grid.title):
        recorded = Feed.parse(
            **{name: _entry(grid, label, name != "epsilon") for name, label in layout.RECORDED.items()}
        )
    return replace(with_labelled_remarks(table, grid), feed=recorded.over(table.feed))
