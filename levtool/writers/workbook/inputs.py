"""The cells that a user may edit: the feed, method and stages on Design, and the rows on Data."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from levtool.curves.feed import FEED_KINDS
from levtool.curves.interpolation import INTERPOLATIONS
from levtool.curves.method import MAX_POINTS, RULES, default_interp
from levtool.formats import FORMAT
from levtool.formats import workbook as layout
from levtool.formats.remarks import LABELS, remarks_of
from levtool.reactors.basis import MASS, TIME, UNKNOWN
from levtool.reactors.design import Design
from levtool.reactors.models import MODELS
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import BRANCHES
from levtool.units.quantity import Quantity
from levtool.writers.workbook.formulas import AND, IF, ISNUMBER, Cells, Formula, Term
from levtool.writers.workbook.sheets import Listing, Sheet

SPARE_ROWS, SPARE_STAGES = 20, 3
STAGES_TOP = 16
_FRACTION: dict[str, Any] = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
_POSITIVE: dict[str, Any] = {"validate": "decimal", "criteria": ">", "value": 0}
_FEED_UNITS = {"fa0": "mol/s", "ca0": "mol/L", "v0": "L/s"}


@dataclass(frozen=True)
class Settings:
    """`fixed` are the cells that no formula follows, so that editing one makes every size stale."""

    cells: dict[str, Formula]
    fixed: list[Formula]


@dataclass(frozen=True)
class Data:
    """The ranges start at the header, so that they survive rows being inserted or deleted anywhere."""

    axis: Cells  # X, or C_A when the conversions come from it
    values: Cells
    others: list[Cells]
    below: Cells  # the cells under the spare rows, which no formula reads
    fixed: list[Formula]
    recorded: dict[str, Formula]
    count: int


def flow_kinds(design: Design) -> list[str]:
    """The kinds that a stage of this design may be."""
    if design.basis.measure is TIME:
        return [name for name, kind in MODELS.items() if not kind.flows]
    beds = design.basis.measure in (MASS, UNKNOWN)
    return [name for name, kind in MODELS.items() if kind.flows and (beds or name != "pbr")]


def write_settings(sheet: Sheet, design: Design) -> Settings:
    problem, feed = design.problem, design.basis.feed
    sheet.put(2, 0, layout.TITLE)
    sheet.merge(2, 1, 5, "input text")
    sheet.put(2, 1, problem.title, "input text")
    cells: dict[str, Formula] = {}
    fixed = []

    def entry(
        listing: Listing, name: str, content: Term | None, message: str, style: str = "input", **rule: object
    ) -> None:
        cells[name] = listing.add((layout.FEED | layout.SETTINGS)[name], content, style)
        if rule:
            sheet.validate(listing.row - 1, listing.row - 1, 1 if listing is left else 5, message, **rule)

    sheet.put(4, 0, "Feed", "heading")
    left = Listing(sheet, 5)
    for name in FEED_KINDS:
        quantity: Quantity | None = getattr(feed, name)
        if name == "v0" and quantity and feed.fa0 and feed.ca0:
            factor = (Quantity(1, feed.fa0.unit) / Quantity(1, feed.ca0.unit)).to(quantity.unit)
            flow = cells["fa0"] / cells["ca0"] * factor if factor != 1 else cells["fa0"] / cells["ca0"]
            entry(
                left,
                name,
                IF(AND(ISNUMBER(cells["fa0"]), ISNUMBER(cells["ca0"]), cells["ca0"] > 0), flow, "n/a"),
                "",
                "right",
            )
        else:
            entry(left, name, quantity.value if quantity else None, "Type a number above zero.", **_POSITIVE)
        unit = str(quantity.unit or "") if quantity else _FEED_UNITS[name] * bool(design.unit)
        fixed += [sheet.put(left.row - 1, 2, unit, "indent")][: bool(quantity)]
    entry(
        left,
        "epsilon",
        feed.epsilon or 0.0,
        "epsilon is a number above -1.",
        "input",
        **_POSITIVE | {"value": -1},
    )
    entry(left, "x_in", problem.x_in, "A conversion is from 0 to 1.", **_FRACTION)
    if design.basis.measure is MASS or problem.bulk_density:
        density = problem.bulk_density
        entry(
            left, "bulk_density", density.value if density else None, "Type a number above zero.", **_POSITIVE
        )
        fixed += [
            cells["bulk_density"],
            sheet.put(left.row - 1, 2, str(density.unit) if density else "kg/m3", "indent"),
        ]

    sheet.put(4, 4, "Method", "heading")
    right, method = Listing(sheet, 5, 4), design.method
    interp = layout.DEFAULT if method.interp == default_interp(method.rule) else method.interp
    for name, content, choices in (
        ("rule", method.rule, list(RULES)),
        ("interp", interp, [layout.DEFAULT, *INTERPOLATIONS]),
    ):
        entry(right, name, content, "Choose from the list.", "input right", validate="list", source=choices)
    entry(
        right,
        "points",
        method.points,
        "Type a whole number, or leave it empty to use the rows.",
        validate="integer",
        criteria="between",
        minimum=2,
        maximum=MAX_POINTS,
    )
    entry(
        right,
        "extrapolate",
        "yes" if problem.extrapolate else "no",
        "Choose yes or no.",
        "input right",
        validate="list",
        source=["yes", "no"],
    )
    entry(right, "unit", design.unit, "", "input right")
    entry(
        right,
        "noise",
        problem.noise,
        "Type one standard deviation, such as 5%.",
        "input percent",
        **_FRACTION,
    )
    sheet.put(STAGES_TOP - 4, 4, layout.VERSION, "grey")
    sheet.put(STAGES_TOP - 4, 5, FORMAT, "grey")
    return Settings(cells, [*fixed, *(cells[name] for name in ("rule", "interp", "points", "unit"))])


def stage_titles(design: Design) -> list[str]:
    given = f"{layout.GIVEN} ({design.unit})" if design.unit else layout.GIVEN
    recycled = any(stage.asked.recycle is not None for stage in design.stages)
    return [layout.REACTOR, layout.TARGET, given, layout.OPTIONS, *[layout.RECYCLE] * recycled]


def write_stage_inputs(sheet: Sheet, design: Design, settings: Settings) -> list[Cells]:
    """The range of each of `stage_titles`, from the header to the Total row."""
    titles = stage_titles(design)
    first, last = STAGES_TOP + 1, STAGES_TOP + len(design.stages) + SPARE_STAGES
    for column, title in enumerate(titles, 1):
        settings.fixed.append(sheet.put(STAGES_TOP, column, title, "header"))
        sheet.put(last + 1, column, None, "total")
    for row, stage in enumerate([*design.stages, *[None] * SPARE_STAGES], first):
        for column, content in enumerate(_typed(design, stage)[: len(titles)], 1):
            sheet.put(row, column, content, "grey" if stage and stage.place else "input")
    sheet.validate(
        first,
        last,
        1,
        "Choose from the list.",
        validate="list",
        source=flow_kinds(design),
        error_type="warning",
    )
    sheet.validate(first, last, 2, "A conversion is from 0 to 1.", **_FRACTION)
    sheet.validate(first, last, 3, "A size is a number above zero.", **_POSITIVE)
    return [sheet.cells(STAGES_TOP, last + 1, column) for column in range(1, len(titles) + 1)]


def _typed(design: Design, stage: SizedStage | None) -> list[str | float | None]:
    if stage is None:
        return [None] * 5
    if stage.place:
        return [f"{layout.CONTINUED}tank {stage.place + 1} of {stage.asked.n})", None, None, None, None]
    asked = stage.asked
    if asked.branches:
        return [BRANCHES, None, None, str(asked), None]
    options = ", ".join(f"{name}={value}" for name, value in asked.options().items() if name != "recycle")
    return [
        stage.kind,
        asked.conversion,
        None if asked.size is None else design.basis.size_of(asked.size),
        options,
        asked.recycle,
    ]


def write_data(sheet: Sheet, design: Design, settings: Settings) -> Data:
    table, basis = design.problem.table, design.basis
    sheet.introduce(
        layout.DATA, "Edit a row, or add one in the spare rows at the end. Rows with the same X are averaged."
    )
    about = Listing(sheet, 2)
    about.add("Source", table.origin.name)
    fixed, recorded = [], {}
    for name, stated in table.feed.stated().items():
        recorded[name] = about.add(layout.RECORDED[name], stated.value)
        fixed += [recorded[name], sheet.put(about.row - 1, 2, str(stated.unit or ""), "indent")]
    for key, remark in remarks_of(table).items():
        fixed.append(about.add(LABELS[key], "yes" if remark is True else remark))
    sheet.put(about.row + 1, 0, layout.DATA_ROWS, "heading")

    top, count = about.row + 2, len(table.values) + SPARE_ROWS
    order = np.argsort(basis.x, kind="stable")
    columns = table.columns()
    ranges = []
    for column, (title, values) in enumerate(columns.items()):
        fixed.append(sheet.put(top, column, title, "header"))
        for row, number in enumerate([*values[order].tolist(), *[None] * SPARE_ROWS], top + 1):
            sheet.put(row, column, number, "input")
        ranges.append(sheet.cells(top, top + count, column))
        if not title.startswith("shared"):
            rule = _FRACTION if title == "X" else _POSITIVE | {"criteria": ">="}
            sheet.validate(
                top + 1, top + count, column, "X is from 0 to 1, and nothing here is negative.", **rule
            )
    value = (table.x is not None) + (table.ca is not None)
    axis, conversions = (value - 1, len(columns)) if basis.from_concentration else (0, 0)
    if basis.from_concentration:
        sheet.put(top, conversions, layout.X_USED, "header")
        for row in range(top + 1, top + count + 1):
            ca = sheet.cell(row, axis, fixed=False)
            sheet.put(
                row, conversions, IF(ISNUMBER(ca), conversion_formula(design, settings, ca), ""), "conversion"
            )
    sheet.book.name("Data_X", sheet.cells(top + 1, top + count, conversions))
    sheet.book.name(layout.RATE_NAME, sheet.cells(top + 1, top + count, value))
    sheet.native.set_column(0, len(columns), 21)
    sheet.native.repeat_rows(top)
    others = [cells for column, cells in enumerate(ranges) if column not in (axis, value)]
    return Data(
        ranges[axis],
        ranges[value],
        others,
        sheet.cells(top + count + 1, top + count + 500, value),
        fixed,
        recorded,
        count,
    )


def conversion_formula(design: Design, settings: Settings, ca: Formula) -> Formula:
    """X = (C_A0 - C_A) / (C_A0 + ε C_A)."""
    ca0, epsilon = settings.cells["ca0"], settings.cells["epsilon"]
    assert design.basis.feed.ca0 is not None
    factor = Quantity(1, design.basis.feed.ca0.unit).to(design.problem.table.ca_unit)
    fed = ca0 * factor if factor != 1 else ca0
    return IF(
        AND(ISNUMBER(ca0), ISNUMBER(epsilon)),
        IF(fed + epsilon * ca > 0, (fed - ca) / (fed + epsilon * ca), ""),
        "",
    )
