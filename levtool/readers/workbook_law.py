"""The rate law in a workbook that levtool wrote."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from levtool.curves.feed import Feed, differ
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.formats import workbook as layout
from levtool.formats.law import FLOWS, rows_checksum
from levtool.options import OPTIONS
from levtool.reactors.problem import feed_of
from levtool.readers.cells.grid import Grid

SWITCHES = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_UNCHANGED = 1e-12  # a spreadsheet keeps 15 figures


@dataclass(frozen=True)
class StoredLaw:
    """`settings` are the arguments of `tabulate`. `flow_held` is the flow that stays at another feed.

    `fit` has the keys of a problem file's [fit], if the law was fitted.
    """

    settings: dict[str, Any]
    fit: dict[str, str]
    flow_held: str
    place: str


def stored_law(grids: Sequence[Grid], rows: RateTable) -> StoredLaw | None:
    """The law on its sheet, if there is one. `rows` is the table on Data, which must be as it was."""
    sheets = [grid for grid in grids if grid.find(layout.LAW)]
    if not sheets:
        return None
    sheet, *copies = sheets
    if copies:
        raise LevtoolError(
            f'{sheet.name} has a rate law on both "{sheet.sheet}" and "{copies[0].sheet}". Delete one sheet.'
        )
    row, column = _place(sheet, layout.CHECKSUM)
    checksum = sheet.cell(row, column + 1)
    if not isinstance(checksum, int | float) or not math.isclose(
        checksum, rows_checksum(rows), rel_tol=_UNCHANGED
    ):
        raise LevtoolError(
            f'{sheet.name}: the sheet Data was edited, but the rates come from "{sheet.sheet}". '
            "Undo that edit and change the law. To size on the rows alone, delete the law's sheet, "
            "save, and export the file again."
        )
    row, column = _place(sheet, layout.FLOW_HELD)
    return StoredLaw(_settings(sheet), _fit(sheet), sheet.text(row, column + 1), sheet.title)


def _place(sheet: Grid, label: str) -> tuple[int, int]:
    place = sheet.find(label)
    if place is None:
        raise LevtoolError(f'{sheet.title} has lost the label "{label}". Undo that, or export it again.')
    return place


def _settings(sheet: Grid) -> dict[str, Any]:
    top, left = _place(sheet, layout.SETTING)
    settings: dict[str, Any] = {}
    for row in range(top + 1, len(sheet.rows)):
        name = sheet.text(row, left).lstrip("-").replace("-", "_").lower()
        value = sheet.text(row, left + 1)
        if not value or name.startswith(layout.OF_FIT):
            continue
        place = sheet.place(row, left)
        if not name or name in settings:
            raise LevtoolError(f'{place}: "{value}" needs the name of a setting that no other row has.')
        if name in FLOWS:
            raise LevtoolError(f"{place}: the flow belongs on the Design sheet. Type {value} there.")
        settings[name] = value
        if name in OPTIONS and OPTIONS[name].metavar is None:
            if value.lower() not in SWITCHES:
                raise LevtoolError(f'{place}: {name} is "{value}", but it must be yes or no.')
            settings[name] = SWITCHES[value.lower()]
    return settings


def _fit(sheet: Grid) -> dict[str, str]:
    top, left = _place(sheet, layout.SETTING)
    entries: dict[str, str] = {}
    for row in range(top + 1, len(sheet.rows)):
        name, value = sheet.text(row, left), sheet.text(row, left + 1)
        if value and name.lower().startswith(layout.OF_FIT):
            key = name[len(layout.OF_FIT) :]
            if key in entries:
                raise LevtoolError(f"{sheet.place(row, left)}: {name} is given twice. Keep one.")
            entries[key] = value
    return entries


def feed_beyond_law(design: Mapping[str, Any], exported: Feed, flow_held: str) -> dict[str, str | None]:
    """The Design sheet's feed, without what only repeats the law's, so that the law's feed can change."""
    typed, own = feed_of(design), exported.completed()
    feed: dict[str, str | None] = {}
    if not differ(typed.ca0, own.ca0, _UNCHANGED):
        feed["ca0"] = None
    if math.isclose(typed.epsilon or 0, own.epsilon or 0, abs_tol=_UNCHANGED):
        feed["epsilon"] = None
    if flow_held == layout.BY_THE_LAW and own.fa0 and not differ(typed.fa0, own.fa0, _UNCHANGED):
        feed["fa0"] = None
    elif flow_held == "v0" and typed.fa0 and typed.ca0 and not typed.v0 and "ca0" in feed:
        v0 = typed.completed().v0
        assert v0 is not None
        feed |= {"fa0": None, "v0": v0.written()}
    return feed
