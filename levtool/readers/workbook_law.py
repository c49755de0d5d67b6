"""The rate law in a workbook that levtool wrote."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from levtool.curves.feed import EPSILON_AGREEMENT, Feed, differ
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.formats import workbook as layout
from levtool.formats.law import FLOWS, is_fed_as_flows, rows_checksum
from levtool.options import OPTIONS
from levtool.readers.cells.grid import Grid
from levtool.units.quantity import parse_quantity

SWITCHES = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_UNCHANGED = 1e-12  # a spreadsheet keeps 15 figures
_SAME_FLOW = 1e-9  # v0 is the quotient of two such numbers


@dataclass(frozen=True)
class StoredLaw:
    """`settings` are the arguments of `tabulate`. `flow_held` is the flow that stays at another feed.

    `fit` has the keys of a problem file's [fit], if the law was fitted. `exported` has those of
    EXPORTED.
    """

    settings: dict[str, Any]
    fit: dict[str, str]
    flow_held: str
    place: str
    exported: dict[str, str]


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
    flow_held = sheet.text(row, column + 1)
    return StoredLaw(_settings(sheet), _fit(sheet), flow_held, sheet.title, _exported(sheet))


def _exported(sheet: Grid) -> dict[str, str]:
    values = {}
    for name, label in layout.EXPORTED.items():
        row, column = _place(sheet, label)
        values[name] = sheet.text(row, column + 1)
    return values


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


def feed_of_rise(law: StoredLaw) -> str:
    """The feed that the sheet's adiabatic rise was typed for: the exported one, unless the rise is new."""
    if law.settings.get("adiabatic_rise") == law.exported["rise"]:
        return law.exported["feed"]
    return str(law.settings["feed"])


def feed_beyond_law(typed: Feed, law: StoredLaw, exported: Feed, now: Feed) -> Feed:
    """The Design sheet's feed, without what only repeats the law's, so that the law's feed can change.

    `exported` is the feed of the law at the export, and `now` that of the law as it stands.
    """
    ca0 = typed.completed().ca0
    repeats_export = not differ(ca0, exported.ca0, _UNCHANGED)
    law_has_new_ca0 = differ(now.ca0, exported.ca0, _UNCHANGED)
    if repeats_export or (law_has_new_ca0 and not differ(ca0, now.ca0)):
        ca0 = None
    elif law_has_new_ca0:
        raise LevtoolError(
            f"C_A0 is {ca0}, but the edited law gives {now.ca0}. Empty the cell of C_A0, and keep one flow."
        )
    flow = _flow(typed, law, exported)
    return replace(flow, ca0=ca0, epsilon=_epsilon(typed, exported, now))


def _epsilon(typed: Feed, exported: Feed, now: Feed) -> float | None:
    """The Design sheet's ε, unless it only repeats the law's."""
    before, after = exported.epsilon or 0.0, now.epsilon or 0.0
    if typed.epsilon is None or math.isclose(typed.epsilon, before, abs_tol=_UNCHANGED):
        return None
    if math.isclose(after, before, abs_tol=_UNCHANGED):
        return typed.epsilon
    if abs(typed.epsilon - after) > EPSILON_AGREEMENT:
        raise LevtoolError(
            f"epsilon is {typed.epsilon:g}, but the edited law gives {after:g}. Empty the cell of epsilon."
        )
    return None


def _flow(typed: Feed, law: StoredLaw, exported: Feed) -> Feed:
    """The one flow that holds: an F_A0 that was edited, or else the flow that was given for the export."""
    if typed.fa0 is None:
        return Feed(v0=typed.v0)
    if (
        law.flow_held == layout.BY_THE_LAW
        and exported.fa0
        and not differ(typed.fa0, exported.fa0, _UNCHANGED)
    ):
        return Feed() if is_fed_as_flows(law.settings["feed"]) else Feed(fa0=typed.fa0)
    # The sheet shows v0 as F_A0/C_A0, even if it was v0 that was given.
    v0 = replace(typed, ca0=typed.completed().ca0 or exported.ca0, v0=None).completed().v0
    held = v0 if law.flow_held == "v0" else typed.fa0
    if not law.exported["flow"] or differ(held, parse_quantity(law.exported["flow"]), _SAME_FLOW):
        return Feed(fa0=typed.fa0)
    feed_is_edited = law.settings["feed"] != law.exported["feed"]
    if feed_is_edited and is_fed_as_flows(law.settings["feed"]):
        return Feed()
    return Feed(v0=v0) if law.flow_held == "v0" else Feed(fa0=typed.fa0)


def flow_note(feed: Feed, exported: Feed, now: Feed) -> str | None:
    """After an edit of the law, F_A0 and v0 cannot both be as the Design sheet shows them."""
    if not differ(now.ca0, exported.ca0) or not (feed.fa0 or feed.v0):
        return None
    flow = "F_A0" if feed.fa0 else "v0"
    return f"The edited law has C_A0 = {now.ca0}. Of the flows on the sheet Design, {flow} stays as it is."
