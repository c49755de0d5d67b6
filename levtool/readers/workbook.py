"""A workbook that levtool wrote, back to the problem that its input cells now hold."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from levtool.curves.feed import Feed, differ
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.formats import require_known_format
from levtool.formats import workbook as layout
from levtool.formats.remarks import condition_notes
from levtool.reactors.problem import Problem, feed_of
from levtool.reactors.stages import BRANCHES, Stage, parse_options, parse_stage
from levtool.readers.cells.grid import ERROR_VALUE, OTHER, Grid, kind_of
from levtool.readers.classroom.arithmetic import calculated
from levtool.readers.tables.columns import fault_of
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.rate_table import rate_table
from levtool.readers.tables.remarks import with_labelled_remarks
from levtool.readers.workbook_columns import column_after
from levtool.readers.workbook_data import is_data_sheet, only_the_records, only_the_table
from levtool.readers.workbook_law import (
    SWITCHES,
    StoredLaw,
    feed_beyond_law,
    feed_of_rise,
    flow_note,
    law_sheets,
    refuse_hints,
    stored_law,
)
from levtool.units.numbers import split_number
from levtool.units.unit import as_unit

_WITH_UNIT = ("fa0", "ca0", "v0", "bulk_density")  # settings whose unit is in the cell after their number
_HAS_OWN_UNIT = re.compile(r"[A-Za-z]{2}|\d [A-Za-z]")  # "2 mol/s" and "2 M", but not "2e-3"
_BETWEEN_OPTIONS = re.compile(r"[,;](?!\d)")  # not a decimal comma

Tabulate = Callable[[Mapping[str, Any], Mapping[str, Any]], RateTable]


@dataclass(frozen=True)
class Workbook:
    """A workbook's problem, and what is still to be said of it once any flags have had their say.

    `feed_of_rise` is the feed for which its law's adiabatic rise was typed.
    """

    problem: Problem
    notes: tuple[str, ...]
    flow_note: str | None
    feed_of_rise: str | None


def is_workbook(grids: Sequence[Grid]) -> bool:
    """Whether these sheets are a design that levtool wrote, and not just a table."""
    sheets = [grid for grid in grids if grid.sheet is not None]
    if any(sheet.find(layout.LAW) or sheet.find(layout.CHECKSUM) for sheet in sheets):
        return True  # as a table, it would lose every edit of its law
    is_ours = any(sheet.find(layout.VERSION) or is_data_sheet(sheet) for sheet in sheets)
    return is_ours and any(grid.find(layout.TARGET) for grid in grids)


def read_workbook(grids: Sequence[Grid], hints: Hints, tabulate: Tabulate) -> Workbook:
    """The problem in a design workbook. Cells are found by their labels, so the user may move them.

    `tabulate` makes a table from the settings of a rate law, and the keys of its fit if it has one.
    """
    design_sheets = [grid for grid in grids if grid.find(layout.TARGET)]
    design = _sheet(grids, design_sheets, layout.TARGET, layout.TOTAL_NAME)
    if design.find(layout.VERSION):
        require_known_format(_entry(design, layout.VERSION), design.name, layout.FORMAT)
    data = _sheet(grids, list(filter(is_data_sheet, grids)), layout.DATA, layout.RATE_NAME)
    for sheet in law_sheets(grids):
        refuse_hints(hints, sheet)
    table = _table(data, hints)
    settings = _settings(design)
    flow_is_open = settings["fa0"] is None or _flow_is_as_found(design)
    settings["stages"] = _stages(design, flow_is_open)
    if flow_is_open and any(stage.finds_feed for stage in settings["stages"]):
        settings["fa0"] = None
    notes, on_flow, rise_is_for = [], None, None
    if law := stored_law(grids, table):
        exported = table
        table, feed = _law_and_feed(law, design, settings, exported, tabulate)
        settings |= dict.fromkeys(layout.FEED)
        settings |= {name: value.written() for name, value in feed.stated().items()}
        on_flow = flow_note(feed, exported.feed, table.feed)
        rise_is_for = feed_of_rise(law)
    else:
        notes += condition_notes(table)
    if len(design_sheets) > 1:
        notes.append(f'The design is read from the sheet "{design.sheet}", and not from any copy of it.')

    if settings["points"] and (settings["rule"] or "auto").lower() == "auto":
        settings["points"] = None
        notes.append('The workbook\'s "Points" was not used, since its "Rule" is auto.')
    with error_context(design.title):
        if settings["points"]:
            settings["points"], _ = split_number(settings["points"])
        return Workbook(Problem(table).updated(settings), tuple(notes), on_flow, rise_is_for)


def _law_and_feed(
    law: StoredLaw, design: Grid, settings: Mapping[str, Any], exported: RateTable, tabulate: Tabulate
) -> tuple[RateTable, Feed]:
    """The law as it stands on its sheet, and the feed that the Design sheet adds to it."""
    with error_context(law.place):
        table = tabulate(law.settings, law.fit)
    cells = {}
    for name, label in layout.FEED.items():
        row, column = _find(design, label) or (0, 0)  # a row that was deleted has no value to complain of
        cells[name] = design.address(row, column_after(design, column))
    with error_context(design.title):
        feed = feed_beyond_law(feed_of(settings), cells, law, exported.feed.completed(), table)
    flows = {name: value.written() for name, value in feed.flows().items()}
    if flows and exported.feed.flows():  # the units of the rates followed that flow
        with error_context(law.place):
            table = tabulate({**law.settings, **flows}, law.fit)
    return table, feed


def _flow_is_as_found(design: Grid) -> bool:
    """Whether F_A0 is still the one that a stage with both a target and a size found."""
    found, typed = _entry(design, layout.FOUND_FLOW), _entry(design, layout.FEED["fa0"])
    if found is None or typed is None or _HAS_OWN_UNIT.search(typed):
        return False
    with error_context(design.title):
        return math.isclose(split_number(found)[0], split_number(typed)[0], rel_tol=1e-12)


def _settings(design: Grid) -> dict[str, Any]:
    """The feed and the options on the design sheet, by their names in a problem."""
    labels = layout.FEED | layout.SETTINGS | {"title": layout.TITLE}
    for name in ("fa0", "rule"):
        if not _find(design, labels[name]):
            raise LevtoolError(
                f'{design.title} has lost its row "{labels[name]}". '
                "Put that label back, in front of its value."
            )
    settings: dict[str, Any] = {
        name: _entry(design, label, with_unit=name in _WITH_UNIT)
        for name, label in labels.items()
        if name != "v0"
    }
    _require_moved_cells_back(design, settings)
    if not _v0_is_derived(design, has_both=bool(settings["fa0"] and settings["ca0"])):
        settings["v0"] = _entry(design, labels["v0"], with_unit=True)
        _require_agreeing_feed(design, settings)
    if str(settings["interp"]).lower() == layout.DEFAULT:
        settings["interp"] = None
    settings["extrapolate"] = SWITCHES.get(str(settings["extrapolate"]).lower(), settings["extrapolate"])
    return settings


def _require_moved_cells_back(design: Grid, settings: Mapping[str, Any]) -> None:
    """A cell that the sheet's check reports as moved leaves a gap, which would be read as a default."""
    checks = [cell for row in design.rows for cell in row if isinstance(cell, str) and layout.MOVED in cell]
    for name, label in (layout.FEED | layout.SETTINGS).items():
        if not any(check.startswith(label + layout.MOVED) for check in checks):
            continue
        value = _entry(design, label, with_unit=name in _WITH_UNIT)
        lacks_unit = name in _WITH_UNIT and settings["unit"] and value and not _HAS_OWN_UNIT.search(value)
        if value is None or lacks_unit:
            raise LevtoolError(
                f'{design.title}: a cell beside "{label}" was moved, and levtool reads only what stands '
                "beside the label. Move it back."
            )


def _require_agreeing_feed(design: Grid, settings: Mapping[str, Any]) -> None:
    """A v0 that was typed over its formula must go with F_A0 and C_A0, if those are still there."""
    with error_context(design.title):
        feed = Feed.parse(settings["fa0"], settings["ca0"], settings["v0"])
        if not (feed.fa0 and feed.ca0 and feed.v0 and feed.fa0.unit and feed.ca0.unit and feed.v0.unit):
            return
        implied = replace(feed, v0=None).completed().v0
        if differ(feed.v0, implied):
            raise LevtoolError(
                f"the feed values disagree: v0 is {feed.v0}, but F_A0/C_A0 is {implied}. "
                "To size at this v0, empty the cell of F_A0. Otherwise empty that of v0."
            )


def _sheet(grids: Sequence[Grid], sheets: Sequence[Grid], label: str, defined_name: str) -> Grid:
    """Of `sheets`, which may be a sheet and its copies, the one that the defined name points to."""
    if not sheets:
        raise LevtoolError(
            f'{grids[0].name} has lost the sheet with "{label}" on it. '
            "Put that label or sheet back, or read a table alone with `sheet`."
        )
    reference = grids[0].names.get(defined_name, "")  # such as 'My design'!$E$20
    sheet_name = reference.rpartition("!")[0].strip("'").replace("''", "'")
    for sheet in sheets:
        if sheet.sheet == sheet_name:
            return calculated(sheet, grids)
    return calculated(sheets[0], grids)


def _find(grid: Grid, label: str) -> tuple[int, int] | None:
    """The place of a label, as any version of the format spells it."""
    return grid.find(layout.IN_VERSION_1.get(label, label)) or grid.find(label)


def _text(grid: Grid, row: int, column: int) -> str | None:
    """An input cell's text; None if it is empty. A date, an error or an uncalculated formula is refused."""
    cell = grid.cell(row, column)
    if (kind_of(cell) == OTHER and not isinstance(cell, bool)) or ERROR_VALUE.fullmatch(str(cell)):
        raise LevtoolError(f"{grid.place(row, column)}: {fault_of(cell)}")
    return grid.text(row, column) or None


def _entry(grid: Grid, label: str, with_unit: bool = False) -> str | None:
    """What stands beside a label. A number takes the unit from the cell after it."""
    if (place := _find(grid, label)) is None:
        return None
    row, column = place
    column = column_after(grid, column)
    text = _text(grid, row, column)
    if text and with_unit and not _HAS_OWN_UNIT.search(text):
        return f"{text} {grid.text(row, column_after(grid, column))}".strip()
    return text


def _v0_is_derived(design: Grid, has_both: bool) -> bool:
    """Whether v0 is only F_A0/C_A0, whose stored value may be missing or out of date.

    `has_both` says whether those two are filled in.
    """
    if (place := design.find(layout.FEED["v0"])) is None:
        return False
    row, column = place
    column = column_after(design, column)
    formula = design.formulas.get((row, column))
    if formula is None:
        return design.text(row, column) == layout.NO_FLOW
    if f'"{layout.NO_FLOW}"' in formula:
        return True
    fa0_row, _ = _find(design, layout.FEED["fa0"]) or place
    uses_fa0 = re.search(rf"F_A0|[A-Z]\$?{fa0_row + 1}\b", formula)
    return has_both and bool(uses_fa0)


def _stages(design: Grid, flow_is_open: bool) -> list[Stage]:
    """The stages in the rows between the header and the total. One may find a flow that is left open."""
    header_row, _ = design.find(layout.TARGET) or (0, 0)
    columns: dict[str, int] = {}  # by their title without its unit
    for column in range(len(design.rows[header_row])):
        title = design.text(header_row, column).partition(" (")[0]
        columns.setdefault(title, column)
    for needed in (layout.REACTOR, layout.GIVEN, layout.OPTIONS):
        if needed not in columns:
            raise LevtoolError(f'{design.title} has lost the column "{needed}". Put that header back.')
    size_unit = design.text(header_row, columns[layout.GIVEN]).partition(" (")[2].removesuffix(")")
    size_unit = str(as_unit(size_unit) or size_unit)  # dm³ as dm3

    inputs = (layout.REACTOR, layout.TARGET, layout.GIVEN, layout.RECYCLE, layout.OPTIONS)
    stages = []
    for row in range(header_row + 1, len(design.rows)):
        if design.text(row, columns.get(layout.STAGE, 0)) == layout.TOTAL:
            break
        cells = {title: _text(design, row, columns[title]) for title in inputs if title in columns}
        with error_context(f"{design.title}, row {row + 1}"):
            stage = _stage(cells, size_unit, flow_is_open)
        if stage is not None:
            stages.append(stage)
    return stages


def _stage(cells: dict[str, str | None], size_unit: str, flow_is_open: bool) -> Stage | None:
    """The stage in one row's cells; None for a row that is empty, or only continues the stage above it."""
    kind, target, size = cells[layout.REACTOR], cells.get(layout.TARGET), cells[layout.GIVEN]
    options = cells[layout.OPTIONS] or ""
    if kind is None or kind.startswith(layout.CONTINUED):
        if target or size or options:
            raise LevtoolError(
                f'the stage has no kind of its own. Choose one under "{layout.REACTOR}", or clear the row.'
            )
        return None
    if kind.lower() == BRANCHES:
        return parse_stage(options)
    if not (target or size) or (target and size and not flow_is_open):
        raise LevtoolError(
            f'fill in one of "{layout.TARGET}" and "{layout.GIVEN}", and leave the other empty. '
            f'With both, clear "{layout.FEED["fa0"]}", and the feed that the stage can take is found.'
        )

    typed_options = [option for option in _BETWEEN_OPTIONS.split(options) if option.strip()]
    if recycle := cells.get(layout.RECYCLE):
        typed_options.append(f"recycle={recycle}")
    goals: dict[str, Any] = {}
    if target:
        is_conversion = split_number(target)[1] in ("", "%")
        goals["conversion" if is_conversion else "concentration"] = target
    if size:
        number, own_unit = split_number(size)
        if own_unit.lower() in ("x", "×"):
            goals["multiple"] = number
        else:
            goals["size"] = size if own_unit else f"{size} {size_unit}"
    return Stage(kind, **goals, **parse_options(typed_options))


def _table(grid: Grid, hints: Hints) -> RateTable:
    """The rate table on the data sheet, with the feed that is recorded above it."""
    marker = grid.find(layout.DATA_ROWS)
    if marker is None:
        raise LevtoolError(
            f'{grid.title} has lost the label "{layout.DATA_ROWS}" above its table. Put it back.'
        )
    marker_row, _ = marker
    table = rate_table([only_the_table(grid, marker_row)], hints)
    records = only_the_records(grid)
    with error_context(grid.title):
        entries = {
            name: _entry(records, label, with_unit=name != "epsilon")
            for name, label in layout.RECORDED.items()
        }
        recorded = Feed.parse(**entries)
    return replace(with_labelled_remarks(table, records), feed=recorded.over(table.feed))
