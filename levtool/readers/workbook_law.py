"""The rate law in a workbook that levtool wrote."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from levtool.curves.feed import Feed, differ, epsilons_differ
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.formats import workbook as layout
from levtool.formats.law import FLOWS, is_fed_as_flows, rows_checksum
from levtool.options import OPTIONS
from levtool.options.shared import RateFileOptions
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.hints import Hints
from levtool.units.numbers import split_number
from levtool.units.quantity import Quantity, parse_quantity

SWITCHES = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_HIDDEN = {"checksum": layout.CHECKSUM, "held": layout.FLOW_HELD, **layout.EXPORTED}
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


def law_sheets(grids: Sequence[Grid]) -> list[Grid]:
    """The sheets with a law's title or its hidden row. Failing those, any with its table of settings."""
    labelled = [grid for grid in grids if any(map(grid.find, (layout.LAW, *_HIDDEN.values())))]
    headers = (layout.SETTING, layout.MEANING, "reaction")
    return labelled or [grid for grid in grids if all(map(grid.find, headers))]


def refuse_hints(hints: Hints, sheet: Grid) -> None:
    """The rows on Data only show the law, so no option can have them read in another way."""
    for name in RateFileOptions.__annotations__:
        if getattr(hints, name):
            raise LevtoolError(
                f"`{name}` says how to read a table, but the rates of {sheet.name} come from the law on "
                f'"{sheet.sheet}". Leave it out.'
            )


def stored_law(grids: Sequence[Grid], rows: RateTable) -> StoredLaw | None:
    """The law on its sheet, if there is one. `rows` is the table on Data, which must be as it was."""
    sheets = law_sheets(grids)
    if not sheets:
        return None
    sheet, *copies = sheets
    if copies:
        raise LevtoolError(
            f'{sheet.name} has a rate law on both "{sheet.sheet}" and "{copies[0].sheet}". Delete one sheet.'
        )
    hidden = _hidden_row(sheet)
    settings = _settings(sheet)
    needed = ["checksum", "held", "feed"]
    if hidden["held"] in FLOWS:
        needed.append("flow")
    if rows.adiabatic and "adiabatic_rise" in settings:
        needed.append("rise")
    for name in needed:
        if not hidden[name]:
            raise _damaged(sheet, f'has lost the value of "{_HIDDEN[name]}"')
    with error_context(f'{sheet.title}, "{layout.CHECKSUM}"'):
        checksum, _ = split_number(hidden["checksum"])
    if not math.isclose(checksum, rows_checksum(rows), rel_tol=_UNCHANGED):
        raise LevtoolError(
            f'{sheet.name}: the sheet Data was edited, but the rates come from "{sheet.sheet}". '
            "Undo that edit and change the law. To size on the rows alone, delete the law's sheet, "
            "save, and export the file again."
        )
    exported = {name: hidden[name] for name in layout.EXPORTED}
    return StoredLaw(settings, _fit(sheet), hidden["held"], sheet.title, exported)


def _hidden_row(sheet: Grid) -> dict[str, str]:
    """What stands between each of its labels and the next, since a column may be inserted anywhere."""
    places = {}
    for name, label in _HIDDEN.items():
        if (place := sheet.find(label)) is None:
            raise _damaged(sheet, f'has lost the label "{label}"')
        places[name] = place
    values = {}
    for name, (row, left) in places.items():
        texts = []
        for column in range(left + 1, len(sheet.rows[row])):
            if (row, column) in places.values():
                break
            if text := sheet.text(row, column):
                texts.append(text)
        if len(texts) > 1:
            raise _damaged(sheet, f'has both "{texts[0]}" and "{texts[1]}" after "{_HIDDEN[name]}"')
        values[name] = "".join(texts)
    return values


def _damaged(sheet: Grid, fault: str) -> LevtoolError:
    return LevtoolError(
        f"{sheet.title} {fault}, in the hidden row that tells your edits from what was exported. "
        "Undo the change to that row or column. Otherwise make a new workbook from the law's own file or "
        "command, and repeat your edits there."
    )


def _entries(sheet: Grid) -> Iterator[tuple[str, str, str]]:
    """The place, name and value of each setting that has a value."""
    header = sheet.find(layout.SETTING)
    if header is None:
        raise LevtoolError(
            f'{sheet.title} has lost the header "{layout.SETTING}". Put it back, above the settings\' names.'
        )
    top, left = header
    titles = [sheet.text(top, column).lower() for column in range(len(sheet.rows[top]))]
    if titles.count(layout.VALUE.lower()) != 1:
        raise LevtoolError(
            f'{sheet.title}, row {top + 1} needs the header "{layout.VALUE}" just once. '
            "Put it above the values to use, and nowhere else."
        )
    column = titles.index(layout.VALUE.lower())
    for row in range(top + 1, len(sheet.rows)):
        value = sheet.text(row, column)
        if value.startswith("="):
            raise LevtoolError(
                f"{sheet.place(row, column)} holds {value}, but a law's values are text, and a formula among "
                "them is not worked out. Type the value itself."
            )
        if value:
            yield sheet.place(row, left), sheet.text(row, left), value


def _settings(sheet: Grid) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for place, label, value in _entries(sheet):
        name = label.lstrip("-").replace("-", "_").lower()
        if name.startswith(layout.OF_FIT):
            continue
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
    entries: dict[str, str] = {}
    for place, name, value in _entries(sheet):
        if name.lower().startswith(layout.OF_FIT):
            key = name[len(layout.OF_FIT) :]
            if key in entries:
                raise LevtoolError(f"{place}: {name} is given twice. Keep one.")
            entries[key] = value
    return entries


def feed_of_rise(law: StoredLaw) -> str:
    """The feed that the sheet's adiabatic rise was typed for: the exported one, unless the rise is new."""
    if law.settings.get("adiabatic_rise") == law.exported["rise"]:
        return law.exported["feed"]
    return str(law.settings["feed"])


def feed_beyond_law(
    typed: Feed, cells: Mapping[str, str], law: StoredLaw, exported: Feed, now: RateTable
) -> Feed:
    """The Design sheet's feed, without what only repeats the law's, so that the law's feed can change.

    `cells` has the address of each of its values. `exported` is the feed of the law at the export, and
    `now` is the law as it stands.
    """
    ca0 = _ca0(typed, cells, exported, now)
    flow = _flow(typed, law, exported)
    return replace(flow, ca0=ca0, epsilon=_epsilon(typed, cells, exported, now))


def _ca0(typed: Feed, cells: Mapping[str, str], exported: Feed, now: RateTable) -> Quantity | None:
    """The Design sheet's C_A0, unless it only repeats the law's."""
    ca0, own = typed.completed().ca0, now.feed.ca0
    law_is_edited = differ(own, exported.ca0, _UNCHANGED)
    if not differ(ca0, exported.ca0, _UNCHANGED) or (law_is_edited and not differ(ca0, own)):
        return None
    if not differ(ca0, own) or not (law_is_edited or now.also_depends_on):
        return ca0
    if typed.ca0 is None:
        raise LevtoolError(
            f"F_A0 over v0 is {ca0}, but the law has C_A0 = {own}. To size at this v0, empty the cell of "
            f"F_A0, {cells['fa0']}. Otherwise empty that of v0, {cells['v0']}."
        )
    if law_is_edited:
        raise LevtoolError(
            f"C_A0 is {ca0}, but the edited law gives {own}. "
            f"Empty the cell of C_A0, {cells['ca0']}, and keep one flow."
        )
    raise _set_by_the_law(f"C_A0 in {cells['ca0']} is {ca0}", str(own), now)


def _epsilon(typed: Feed, cells: Mapping[str, str], exported: Feed, now: RateTable) -> float | None:
    """The Design sheet's ε, unless it only repeats the law's."""
    before, after = exported.epsilon or 0.0, now.feed.epsilon or 0.0
    if typed.epsilon is None or math.isclose(typed.epsilon, before, abs_tol=_UNCHANGED):
        return None
    disagrees = epsilons_differ(typed.epsilon, after)
    if math.isclose(after, before, abs_tol=_UNCHANGED):
        if disagrees and now.also_depends_on:
            raise _set_by_the_law(f"epsilon in {cells['epsilon']} is {typed.epsilon:g}", f"{after:g}", now)
        return typed.epsilon
    if disagrees:
        raise LevtoolError(
            f"epsilon is {typed.epsilon:g}, but the edited law gives {after:g}. "
            f"Empty the cell of epsilon, {cells['epsilon']}."
        )
    return None


def _set_by_the_law(fault: str, own: str, law: RateTable) -> LevtoolError:
    return LevtoolError(
        f"{fault}, but the law's feed gives {own}, and the rate depends on {law.also_depends_on} as well as "
        f'on C_A. Put {own} back, and edit "feed" on the law\'s sheet.'
    )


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
