"""The sheet that holds a design's rate law, from which levtool works the rates out again."""

import textwrap

from levtool.curves.table import RateTable
from levtool.formats import workbook as layout
from levtool.formats.law import (
    FLOWS,
    as_text,
    fit_summary_of,
    meaning_of,
    rows_checksum,
    settings_of,
    units_of,
)
from levtool.reactors.design import Design
from levtool.writers.workbook.formulas import COUNTA, INDEX, Formula
from levtool.writers.workbook.front import EXPORT_AGAIN
from levtool.writers.workbook.sheets import Sheet

_HIDDEN_ROW = 2
_SPARE_SETTINGS = 4
_FIT_KEY_WIDTH = 28
_VALUE_LINE = 56  # characters that surely fit in a line of a value
_LINE_HEIGHT = 15  # in points


def write_law(sheet: Sheet, design: Design) -> list[Formula]:
    """Returns the cells to watch: no formula follows a law, so an edit makes every size stale."""
    table = design.problem.table
    settings = settings_of(table)
    sheet.introduce(layout.LAW, f"Edit a value, or add a setting; then save, and run: {EXPORT_AGAIN}")
    sheet.put(_HIDDEN_ROW, 0, layout.CHECKSUM)
    sheet.put(_HIDDEN_ROW, 1, rows_checksum(table))
    sheet.put(_HIDDEN_ROW, 2, layout.FLOW_HELD)
    sheet.put(_HIDDEN_ROW, 3, _flow_held(design))
    for place, (name, value) in enumerate(_as_exported(design).items(), 2):
        sheet.put(_HIDDEN_ROW, 2 * place, layout.EXPORTED[name])
        sheet.put(_HIDDEN_ROW, 2 * place + 1, value)
    sheet.native.set_row(_HIDDEN_ROW, None, None, {"hidden": True})
    hints = [*units_of(table), "The flow is on Design."]
    for row, hint in enumerate(hints, _HIDDEN_ROW + 1):
        sheet.put(row, 0, hint, "hint")

    top = _HIDDEN_ROW + len(hints) + 2
    widths = {layout.SETTING: 20, layout.VALUE: 62, layout.MEANING: 76}
    for column, (title, width) in enumerate(widths.items()):
        sheet.put(top, column, title, "header")
        sheet.native.set_column(column, column, width)
    entries = {name: value for name, value in settings.items() if name not in FLOWS}
    for row, (name, value) in enumerate(entries.items(), top + 1):
        _write_entry(sheet, row, name, "yes" if value is True else as_text(value), meaning_of(name))
    first_spare = top + len(entries) + 1
    for row in range(first_spare, first_spare + _SPARE_SETTINGS):
        sheet.put(row, 0, None, "input")
        sheet.put(row, 1, None, "input")
    fit_rows = _write_fit(sheet, table, first_spare + _SPARE_SETTINGS + 1)
    sheet.native.hide_gridlines(2)
    sheet.native.fit_to_pages(1, 1)
    last = first_spare + 10 * _SPARE_SETTINGS + len(fit_rows)
    names, values = sheet.cells(top, last, 0), sheet.cells(top, last, 1)
    watched = [COUNTA(values)]
    for row in [*range(top + 1, first_spare), *fit_rows]:
        # By its place in the column, since a reference would follow a cell that is moved.
        watched += [INDEX(names, row - top + 1), INDEX(values, row - top + 1)]
    return watched


def _write_entry(sheet: Sheet, row: int, name: str, value: str, meaning: str | None) -> None:
    sheet.put(row, 0, name, "wrap")
    sheet.put(row, 1, value, "input text wrap")
    sheet.put(row, 2, meaning, "grey indent wrap")
    lines = len(textwrap.wrap(value, _VALUE_LINE))
    if lines > 1:
        sheet.native.set_row(row, lines * _LINE_HEIGHT)


def _write_fit(sheet: Sheet, table: RateTable, top: int) -> range:
    """The errors of a fitted law, as text so that they keep every digit. Returns their rows."""
    summary = fit_summary_of(table)
    if summary is None:
        return range(0)
    from levtool.formats.fit import entries_of, meanings_of  # here, so that a table loads no kinetics

    entries = entries_of(summary)
    meanings = meanings_of(entries)
    sheet.native.set_column(0, 0, _FIT_KEY_WIDTH)
    sheet.put(top, 0, "What the laboratory runs say of the law", "heading")
    for row, (key, value) in enumerate(entries.items(), top + 1):
        if isinstance(value, bool):
            value = "yes" if value else "no"
        _write_entry(sheet, row, layout.OF_FIT + key, str(value), meanings.get(key))
    return range(top + 1, top + 1 + len(entries))


def _as_exported(design: Design) -> dict[str, str]:
    """The flow that was given, the feed and its adiabatic rise, by their names in EXPORTED."""
    settings = settings_of(design.problem.table)
    flow = design.basis.feed.v0 if _flow_held(design) == "v0" else design.basis.feed.fa0
    return {
        "flow": flow.written() if flow else "",
        "feed": as_text(settings["feed"]),
        "rise": as_text(settings.get("adiabatic_rise", layout.NO_RISE)),
    }


def _flow_held(design: Design) -> str:
    """Which of F_A0 and v0 was given, and so stays as it is when the law gets another feed."""
    given = design.problem.feed.stated().keys() & FLOWS
    stored = settings_of(design.problem.table).keys() & FLOWS
    return min(given or stored or [layout.BY_THE_LAW])
