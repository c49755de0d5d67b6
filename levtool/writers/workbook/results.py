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
from levtool.writers.workbook.inputs import SPARE_STAGES, STAGES_TOP, Settings, stage_titles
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
    spread = stages.exported("Interval then", lambda stage: stage_interval(stage) or None, "")
    status = add(
        "Status",
        lambda i: first_of(
            (used[i].equals(0), ""),
            (stages.faults[i].differs(""), stages.faults[i]),
            (sizes[i].equals(NO_VALUE), "The extrapolated curve is not positive."),
            (stages.stored[i].equals(1), STORED),
            (stages.beyond[i].equals(1), EXTRAPOLATED),
            otherwise=LIVE,
        ),
    )
    shown = {
        "X in": (add("X in, shown", lambda i: IF(used[i].equals(1), stages.a[i], "")), "conversion", 11),
        "X out": (add("X out, shown", lambda i: IF(used[i].equals(1), stages.out[i], "")), "conversion", 11),
        titled(design.basis.measure.name, design.unit): (sizes, "size", 14),
        "95% interval": (
            add("Interval", lambda i: IF(stages.pristine.equals(1), spread[i] & "", "")),
            "right",
            15,
        ),
        "Status": (status, "indent", 36),
    }
    for name, unit in design.detail_units().items():
        if name != "recycle" or any(stage.asked.recycle == "best" for stage in design.stages):
            title = titled("Recycle ratio used" if name == "recycle" else DETAILS[name], unit)
            shown[title] = (
                add(title, _detail(name, design, settings, stages, sizes, sums)),
                "right" if name == "tubes_to_buy" else "size",
                12,
            )

    left, rows = len(stage_titles(design)) + 1, len(design.stages) + SPARE_STAGES
    header = sheet.put(STAGES_TOP, 0, layout.STAGE, "header")
    sheet.native.set_row(STAGES_TOP, 32)
    for k in range(1, rows + 1):
        sheet.put(STAGES_TOP + k, 0, Formula(f"ROW()-ROW({header.text})", k, 3), "left")
    total_row = STAGES_TOP + rows + 1
    for column, (title, (values, style, width)) in enumerate(shown.items(), left):
        sheet.put(STAGES_TOP, column, title, "header")
        sheet.native.set_column(column, column, width)
        sheet.put(total_row, column, None, "total")
        for row in range(STAGES_TOP + 1, total_row):
            number = Formula(f"ROW()-ROW({header.text})", row - STAGES_TOP, 3)
            own = IF(number > stages.block.count, "", INDEX(values.all, number))
            sheet.put(row, column, IF(original.equals(1), own, COPY if values is status else ""), style)
    sheet.put(total_row, 0, layout.TOTAL, "total")
    complete = AND(COUNT(sizes.all).equals(SUM(used.all)), stages.fault.equals(""), original.equals(1))
    sheet.book.name(
        layout.TOTAL_NAME,
        sheet.put(total_row, left + 2, IF(complete, SUM(sizes.all), NO_VALUE), "total size"),
    )
    sheet.put(
        total_row,
        left + 3,
        IF(
            AND(stages.pristine.equals(1), original.equals(1)),
            interval_text(design.total_low, design.total_high),
            "run levtool",
        ),
        "total right",
    )
    colour(sheet, STAGES_TOP + 1, total_row - 1, left + 4, [LIVE], [STORED, EXTRAPOLATED])
    for k, stage in enumerate(design.stages, 1):
        typed_row = STAGES_TOP + k - stage.place
        last = stage.place == stage.asked.n - 1
        one = stage.asked.size is not None and stage.asked.parallel == 1
        sheet.book.name(
            f"Stage{k}_X",
            sheet.cell(typed_row, 2) if last and not stage.by_size else sheet.cell(STAGES_TOP + k, left + 1),
        )
        sheet.book.name(
            f"Stage{k}_Size", sheet.cell(typed_row, 3) if one else sheet.cell(STAGES_TOP + k, left + 2)
        )
    return Shown(
        total_row, status, sheet.cells(STAGES_TOP, total_row, left + 2), COUNT(sizes.all) + IF(complete, 1, 0)
    )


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
