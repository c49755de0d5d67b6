"""The results on the Design sheet: each stage's size and status, and the total."""

from collections.abc import Callable
from dataclasses import dataclass

from levtool.curves import X_TOLERANCE
from levtool.curves.table import titled
from levtool.formats import workbook as layout
from levtool.reactors.design import DETAILS, Design
from levtool.reactors.details import tubes_per_size
from levtool.units.ranges import interval_text
from levtool.writers.pages.sizing import stage_interval
from levtool.writers.workbook.formulas import (
    AND,
    COUNT,
    IF,
    INDEX,
    ISNUMBER,
    MAX,
    ROUNDUP,
    SUM,
    Cells,
    Formula,
    Term,
    first_of,
    lift,
)
from levtool.writers.workbook.front import STAGES_TOP
from levtool.writers.workbook.inputs import SPARE_STAGES, Settings, stage_titles, unit_label
from levtool.writers.workbook.sheets import Column, Sheet
from levtool.writers.workbook.stages import NO_VALUE, StageCells
from levtool.writers.workbook.working import Sums

COPY = "A copy: only the original is live"
LIVE, STORED, EXTRAPOLATED = "Live", "Stored value: holds until an edit", "Live, extrapolated"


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


def stage_sizes(stages: StageCells, sums: Sums | None) -> Column:
    stored = stages.exported("Size then", lambda stage: stage.size, 0)

    def size(i: int) -> Formula:
        live = IF(sums.failed[i] > 0, NO_VALUE, sums.area[i]) if sums else NO_VALUE
        return first_of(
            (stages.used[i].equals(0), ""),
            (stages.faults[i].differs(""), NO_VALUE),
            (stages.stored[i].equals(1), stored[i]),
            otherwise=live,
        )

    return stages.block.column("Size", size)


def write_results(
    sheet: Sheet,
    design: Design,
    settings: Settings,
    stages: StageCells,
    sizes: Column,
    sums: Sums | None,
    original: Formula,
) -> Shown:
    add, used = stages.block.column, stages.used
    complete = AND(COUNT(sizes.all).equals(SUM(used.all)), stages.fault.equals(""), original.equals(1))
    x_in = add("X in, shown", lambda i: IF(used[i].equals(1), stages.a[i], ""))
    x_out = add("X out, shown", lambda i: IF(used[i].equals(1), stages.out[i], ""))
    status = _status(stages, sizes)
    size_title = titled(design.basis.measure.name, unit_label(design.basis.unit))
    columns = {
        "x_in": ResultColumn("X in", x_in, "conversion", 12),
        "x_out": ResultColumn("X out", x_out, "conversion", 12),
        "size": ResultColumn(size_title, sizes, "size", 14, IF(complete, SUM(sizes.all), NO_VALUE)),
        "interval": _intervals(design, stages, original),
        "status": ResultColumn("Status", status, "indent", 38, on_a_copy=COPY),
        **_details(design, settings, stages, sizes, sums),
    }
    places = {name: place for place, name in enumerate(columns, len(stage_titles(design)) + 1)}
    total_row = STAGES_TOP + len(design.stages) + SPARE_STAGES + 1
    numbers = _write_stage_numbers(sheet, total_row)
    for name, column in columns.items():
        _write_column(sheet, places[name], column, numbers, stages.block.count, original)
    colour(sheet, STAGES_TOP + 1, total_row - 1, places["status"], [LIVE], [STORED, EXTRAPOLATED])

    total = sheet.cell(total_row, places["size"])
    sheet.book.name(layout.TOTAL_NAME, total)
    _name_stages(sheet, design, places["x_out"], places["size"])
    expected = COUNT(sizes.all) + IF(complete, 1, 0)
    shown_sizes = sheet.cells(STAGES_TOP, total_row, places["size"])
    return Shown(total_row, status, shown_sizes, expected, total, places["status"])


def _status(stages: StageCells, sizes: Column) -> Column:
    return stages.block.column(
        "Status",
        lambda i: first_of(
            (stages.used[i].equals(0), ""),
            (stages.faults[i].differs(""), stages.faults[i]),
            (sizes[i].equals(NO_VALUE), "The extrapolated curve is not positive."),
            (stages.stored[i].equals(1), STORED),
            (stages.beyond[i].equals(1), EXTRAPOLATED),
            otherwise=LIVE,
        ),
    )


def _intervals(design: Design, stages: StageCells, original: Formula) -> ResultColumn:
    """No formula works out an interval, so they are shown until the first edit."""
    unedited = stages.pristine.equals(1)
    then = stages.exported("Interval then", lambda stage: stage_interval(stage) or None, "")
    values = stages.block.column("Interval", lambda i: IF(unedited, then[i] & "", ""))
    of_total = interval_text(design.total_low, design.total_high)
    total = IF(AND(unedited, original.equals(1)), of_total, "run levtool")
    return ResultColumn("95% interval", values, "right", 17, total)


def _details(
    design: Design, settings: Settings, stages: StageCells, sizes: Column, sums: Sums | None
) -> dict[str, ResultColumn]:
    columns = {}
    for name, unit in design.detail_units().items():
        if name == "recycle" and not any(stage.asked.recycle == "best" for stage in design.stages):
            continue
        title = titled("Recycle ratio used" if name == "recycle" else DETAILS[name], unit)
        values = stages.block.column(title, _detail(name, design, settings, stages, sizes, sums))
        columns[name] = ResultColumn(title, values, "right" if name == "tubes_to_buy" else "size", 14)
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


def _detail(
    name: str, design: Design, settings: Settings, stages: StageCells, sizes: Column, sums: Sums | None
) -> Callable[[int], Formula]:
    """One of a stage's DETAILS: live where it has a formula, and otherwise shown until an edit."""
    basis, cells = design.basis, settings.cells
    then = stages.exported(f"{DETAILS[name]} then", lambda stage: getattr(stage, name), "")
    epsilon, v0 = cells["epsilon"], cells["v0"]
    time = basis.time.value * v0.value / v0 if basis.time else lift(0)
    units = tubes = stages.used
    if name in ("size_each", "tubes_to_buy"):
        units = stages.exported("Units", lambda stage: stage.asked.parallel, 1)
    if name in ("tubes", "tubes_to_buy"):
        tubes = stages.exported(
            "Tubes in a unit of size",
            lambda stage: (
                stage.tubes and tubes_per_size(basis, str(stage.asked.diameter), str(stage.asked.length))
            ),
            0,
        )
    formulas: dict[str, Callable[[int], Term]] = {
        "recycle": lambda i: stages.ratio[i],
        "x_mixed": lambda i: IF(stages.ratio[i] > 0, stages.start[i], ""),
        "x_per_pass": lambda i: IF(
            stages.ratio[i] > 0, (stages.b[i] - stages.start[i]) / (1 - stages.start[i]), ""
        ),
        "size_each": lambda i: IF(stages.same_options[i].equals(1), sizes[i] / units[i], ""),
        "volume": lambda i: sizes[i] * (basis.volume.value if basis.volume else 0),
        "tubes": lambda i: IF(tubes[i] * stages.same_options[i] > 0, sizes[i] * tubes[i], ""),
        "tubes_to_buy": lambda i: IF(
            tubes[i] * stages.same_options[i] > 0,
            ROUNDUP(MAX(sizes[i] * tubes[i] / units[i] - X_TOLERANCE, 0), 0) * units[i],
            "",
        ),
        "space_time": lambda i: IF(ISNUMBER(v0), sizes[i] * time, ""),
        "space_velocity": lambda i: IF(AND(ISNUMBER(v0), sizes[i] > 0), 1 / (sizes[i] * time), ""),
        "ca_out": lambda i: IF(
            ISNUMBER(cells["ca0"]), cells["ca0"] * (1 - stages.b[i]) / (1 + epsilon * stages.b[i]), ""
        ),
    }
    if sums and (unexpanded := sums.unexpanded):
        formulas["holding_time"] = lambda i: IF(
            stages.stored[i].equals(1), then[i], IF(ISNUMBER(v0), unexpanded[i] * time, "")
        )
    formula = formulas.get(name, lambda i: IF(stages.pristine.equals(1), then[i], ""))
    return lambda i: IF(ISNUMBER(sizes[i]), formula(i), "")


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
