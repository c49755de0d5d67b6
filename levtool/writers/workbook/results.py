"""The results on the Design sheet: each stage's size and status, and the total."""

from dataclasses import dataclass
from functools import partial

from levtool.curves import X_TOLERANCE
from levtool.curves.table import titled
from levtool.formats import workbook as layout
from levtool.reactors.design import DETAILS, Design
from levtool.units.ranges import interval_text
from levtool.writers.pages.sizing import stage_interval
from levtool.writers.workbook.details import detail
from levtool.writers.workbook.formulas import (
    AND,
    COUNT,
    IF,
    INDEX,
    ISNUMBER,
    OR,
    ROUND,
    SUM,
    Cells,
    Formula,
    Term,
    first_of,
    flag,
    lift,
)
from levtool.writers.workbook.front import STAGES_TOP
from levtool.writers.workbook.inputs import SPARE_STAGES, Settings, stage_titles
from levtool.writers.workbook.machinery import Machinery
from levtool.writers.workbook.sequence import NO_VALUE, Outcome
from levtool.writers.workbook.sheets import Column, Sheet
from levtool.writers.workbook.stages import StageCells

COPY = "A copy: only the original is live"
LIVE = "Live"
STORED = "Stored value: holds until an edit"
EXTRAPOLATED = "Live, extrapolated"
SEVERAL = "Live: one of several steady states"
SEVERAL_EXTRAPOLATED = "Live, extrapolated: several steady states"
IDLE = "Live: it converts nothing"
CAUTIONS = [STORED, EXTRAPOLATED, SEVERAL, SEVERAL_EXTRAPOLATED, IDLE]  # a size is shown with each
_STATUS_WIDTH = 42  # characters in the longest status
_DETAIL_STYLES = {"tubes_to_buy": "right", "duty": "signed"}


@dataclass(frozen=True)
class Shown:
    total_row: int
    status: Column
    sizes: Cells  # on the sheet, from the header to the total
    expected: Formula  # how many of those should be numbers
    total: Formula
    status_column: int  # the checks and the notes reach this far


@dataclass(frozen=True)
class ResultColumn:
    """One column of results. Its `values` lie on a hidden sheet, and `width` is in characters."""

    title: str | Formula
    values: Column
    style: str
    width: float
    total: Term | None = None  # what stands in the Total row
    on_a_copy: str = ""


def write_results(
    sheet: Sheet, design: Design, settings: Settings, machinery: Machinery, original: Formula
) -> Shown:
    stages, spans, sizes = machinery.stages, machinery.spans, machinery.sizes
    add, used = stages.block.column, stages.used
    in_order = AND(stages.fault.equals(""), original.equals(1))
    complete = AND(COUNT(sizes.all).equals(SUM(used.all)), in_order)
    x_in = add("X in, shown", lambda i: IF(used[i].equals(1), spans.x_in[i], ""))
    x_out = add("X out, shown", lambda i: IF(used[i].equals(1), spans.x_out[i], ""))
    status = add("Status", partial(_status, machinery))
    size_title = lift(design.basis.measure.name) & machinery.unit_after
    columns = {
        "x_in": ResultColumn(layout.X_IN, x_in, "conversion", 11),
        "x_out": ResultColumn("X out", x_out, "conversion", 11),
        "size": ResultColumn(size_title, sizes, "size strong", 14, IF(complete, SUM(sizes.all), NO_VALUE)),
        "interval": _intervals(design, machinery, original),
        **{rule: _by_hand(rule, stages, outcomes, in_order) for rule, outcomes in machinery.by_hand.items()},
        "status": ResultColumn("Status", status, "indent", _STATUS_WIDTH, on_a_copy=COPY),
        **_details(design, settings, machinery),
    }
    places = {name: place for place, name in enumerate(columns, len(stage_titles(design)) + 1)}
    total_row = STAGES_TOP + len(design.stages) + SPARE_STAGES + 1
    numbers = _write_stage_numbers(sheet, total_row)
    for name, column in columns.items():
        _write_column(sheet, places[name], column, numbers, stages.block.count, original)
    colour(sheet, STAGES_TOP + 1, total_row - 1, places["status"], [LIVE], CAUTIONS)

    total = sheet.cell(total_row, places["size"])
    sheet.book.name(layout.TOTAL_NAME, total)
    _name_stages(sheet, design, places["x_out"], places["size"])
    expected = COUNT(sizes.all) + flag(complete)
    shown_sizes = sheet.cells(STAGES_TOP, total_row, places["size"])
    return Shown(total_row, status, shown_sizes, expected, total, places["status"])


def _status(machinery: Machinery, i: int) -> Formula:
    spans = machinery.spans
    extrapolated: Term = False
    if machinery.curve:
        rows = machinery.curve.pieces.rows
        before = spans.x_lowest[i] < rows.first_in_table - X_TOLERANCE
        extrapolated = AND(
            spans.converts[i].equals(1), OR(before, spans.x_out[i] > rows.last_in_table + X_TOLERANCE)
        )
    return first_of(
        (machinery.stages.used[i].equals(0), ""),
        (spans.fault[i].differs(""), spans.fault[i]),
        (spans.is_stored[i].equals(1), STORED),
        (spans.several_states[i].equals(1), IF(extrapolated, SEVERAL_EXTRAPOLATED, SEVERAL)),
        (extrapolated, EXTRAPOLATED),
        (spans.converts[i].equals(0), IDLE),
        otherwise=LIVE,
    )


def _by_hand(rule: str, stages: StageCells, outcomes: list[Outcome], in_order: Formula) -> ResultColumn:
    """As on the terminal: the size by this rule, or for a stage of given size the outlet."""

    def result(i: int) -> Formula:
        outcome = outcomes[i]
        has_outlet = AND(ISNUMBER(outcome.x_out), stages.used[i].equals(1), stages.by_size[i].equals(1))
        return IF(has_outlet, lift("X ") & ROUND(outcome.x_out, 4), outcome.size)

    title = rule.capitalize()
    sizes = stages.block.column(f"{title}: size", lambda i: outcomes[i].size)
    complete = AND(COUNT(sizes.all).equals(SUM(stages.used.all)), in_order)
    return ResultColumn(
        title, stages.block.column(title, result), "size", 12, IF(complete, SUM(sizes.all), NO_VALUE)
    )


def _intervals(design: Design, machinery: Machinery, original: Formula) -> ResultColumn:
    """No formula works out an interval, so they are shown until the first edit."""
    stages = machinery.stages
    unedited = AND(stages.pristine.equals(1), machinery.method.unit_factor.equals(1))
    then = stages.exported("Interval then", lambda stage: stage_interval(stage) or None, "")
    values = stages.block.column("Interval", lambda i: IF(unedited, then[i] & "", ""))
    of_total = interval_text(design.total_low, design.total_high)
    total = IF(AND(unedited, original.equals(1)), of_total, "run levtool")
    return ResultColumn("95% interval", values, "right", 17, total)


def _details(design: Design, settings: Settings, machinery: Machinery) -> dict[str, ResultColumn]:
    columns = {}
    for name, unit in design.detail_units().items():
        if name == "recycle" and not any(stage.asked.recycle == "best" for stage in design.stages):
            continue
        words = "Recycle ratio used" if name == "recycle" else DETAILS[name]
        values = machinery.stages.block.column(words, detail(name, settings, machinery))
        title = lift(words) & machinery.unit_after if name == "size_each" else titled(words, unit)
        columns[name] = ResultColumn(title, values, _DETAIL_STYLES.get(name, "size"), 14)
    return columns


def _write_stage_numbers(sheet: Sheet, total_row: int) -> list[Formula]:
    """Each row's number, as a formula that stays right when rows are inserted."""
    header = sheet.put(STAGES_TOP, 0, layout.STAGE, "header")
    sheet.native.set_row(STAGES_TOP, 34)
    numbers = [Formula(f"ROW()-ROW({header.text})", k, 3) for k in range(1, total_row - STAGES_TOP)]
    for row, number in enumerate(numbers, STAGES_TOP + 1):
        sheet.put(row, 0, number, "centre lined")
    sheet.put(total_row, 0, layout.TOTAL, "total centre")
    return numbers


def _write_column(
    sheet: Sheet, place: int, column: ResultColumn, numbers: list[Formula], count: int, original: Formula
) -> None:
    """`count` is how many stages the hidden sheet has room for."""
    if isinstance(column.title, str):
        sheet.put_typeset(STAGES_TOP, place, column.title, "header")
    else:
        sheet.put(STAGES_TOP, place, column.title, "header")
    sheet.native.set_column(place, place, column.width)
    for row, number in enumerate(numbers, STAGES_TOP + 1):
        own = IF(number > count, "", INDEX(column.values.all, number))
        sheet.put(row, place, IF(original.equals(1), own, column.on_a_copy), f"{column.style} lined")
    total_style = "total" if column.total is None else f"total {column.style}"
    sheet.put(STAGES_TOP + len(numbers) + 1, place, column.total, total_style)


def _name_stages(sheet: Sheet, design: Design, x_column: int, size_column: int) -> None:
    """Stage1_X and Stage1_Size: the input where that is what was typed, and otherwise the result."""
    for k, stage in enumerate(design.stages, 1):
        row = STAGES_TOP + k
        typed_row = row - stage.place
        x, size = sheet.cell(row, x_column), sheet.cell(row, size_column)
        if stage.place == stage.asked.n - 1 and not stage.by_size:
            x = sheet.cell(typed_row, 2)
        if stage.asked.size is not None and stage.asked.parallel == 1:
            size = sheet.cell(typed_row, 3)
        sheet.book.name(f"Stage{k}_X", x)
        sheet.book.name(f"Stage{k}_Size", size)


def colour(sheet: Sheet, first: int, last: int, column: int, plain: list[str], cautions: list[str]) -> None:
    """Any message but the `plain` ones stands out."""
    cell = sheet.cell(first, column, fixed=False).text.partition("!")[2]
    tests = {"alarm": "AND(" + ",".join(f'{cell}<>"{text}"' for text in ["", *plain, *cautions]) + ")"}
    if cautions:
        tests["caution"] = "OR(" + ",".join(f'{cell}="{text}"' for text in cautions) + ")"
    for style, test in tests.items():
        sheet.native.conditional_format(
            first,
            column,
            last,
            column,
            {"type": "formula", "criteria": f"={test}", "format": sheet.book.style(style)},
        )
