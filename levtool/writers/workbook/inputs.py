"""The cells that a user may edit: the feed, method and stages on Design, and the rows on Data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from levtool.curves.feed import FEED_KINDS
from levtool.curves.interpolation import INTERPOLATIONS
from levtool.curves.method import RULES, default_interp
from levtool.curves.table import titled
from levtool.formats import workbook as layout
from levtool.formats.law import settings_of
from levtool.formats.remarks import LABELS, remarks_of
from levtool.reactors.basis import MASS, TIME, UNKNOWN, VOLUME
from levtool.reactors.design import Design
from levtool.reactors.models import MODELS
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import BRANCHES, Stage
from levtool.units.numbers import exact
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, parse_unit
from levtool.writers.pages.typography import typeset
from levtool.writers.workbook.formulas import AND, EXACT, IF, ISNUMBER, Cells, Formula, Term
from levtool.writers.workbook.front import (
    HIDDEN_ROW,
    METHOD_COLUMN,
    SETTINGS_TOP,
    STAGES_TOP,
    TITLE_ROW,
    write_heading,
)
from levtool.writers.workbook.liveness import asked_stages
from levtool.writers.workbook.moves import is_in_place
from levtool.writers.workbook.sheets import Listing, Sheet

SPARE_ROWS, SPARE_STAGES = 20, 3
_FRACTION: dict[str, Any] = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
_POSITIVE: dict[str, Any] = {"validate": "decimal", "criteria": ">", "value": 0}
_FEED_UNITS = {"fa0": "mol/s", "ca0": "mol/L", "v0": "L/s"}
_USUAL_UNITS = {
    VOLUME: ("mL", "cm3", "L", "dm3", "m3", "gal", "ft3"),
    MASS: ("mg", "g", "kg", "t", "lb"),
    TIME: ("s", "min", "h", "d"),
}
_LISTED_POINTS = range(2, 22)
_LABELS = layout.FEED | layout.SETTINGS


@dataclass(frozen=True)
class Settings:
    """The feed and the method on Design.

    Attributes:
        cells: each setting's cell, by its name in a problem.
        fixed: the cells that no formula follows, so that editing one makes every size stale.
        in_place: for each setting's label, the test that its cells have not been moved.
    """

    cells: dict[str, Formula]
    fixed: list[Formula]
    in_place: dict[str, Formula]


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


def kind_label(kind: str) -> str:
    """A kind as people write it, such as CSTR. Only its capitals change, so it reads back."""
    label = MODELS[kind].label if kind in MODELS else kind.capitalize()
    return label if label.lower() == kind else kind


def unit_label(unit: Unit | None) -> str:
    """A unit as the sheets show it, such as dm³. No unit is empty text."""
    return typeset(str(unit or ""))


def size_units(design: Design) -> list[Unit]:
    """The units that the sizes may be switched to, from small to large. Sizes without a unit have none."""
    basis = design.basis
    if basis.unit is None:
        return []
    usual = map(parse_unit, _USUAL_UNITS.get(basis.measure, ()))
    by_label = {unit_label(unit): unit for unit in [*usual, basis.table_unit or basis.unit, basis.unit]}
    return sorted(by_label.values(), key=lambda unit: unit.factor(basis.unit or unit))


class _Form:
    """Settings one below the other, each with its label. `cells` has them by their names in a problem."""

    def __init__(self, sheet: Sheet, left: int) -> None:
        self.cells: dict[str, Formula] = {}
        self.units: dict[str, Formula] = {}
        self._rows: dict[str, int] = {}
        self._sheet, self._left, self._row = sheet, left, SETTINGS_TOP

    def add(self, name: str, content: Term | None, style: str = "input") -> None:
        self._row += 1
        self._sheet.put_typeset(self._row, self._left, _LABELS[name])
        self._rows[name] = self._row
        self.fill(name, content, style)

    def fill(self, name: str, content: Term | None, style: str) -> None:
        self.cells[name] = self._sheet.put(self._rows[name], self._left + 1, content, style)

    def validate(self, message: str, **rule: Any) -> None:
        """Limit what may be typed in the latest setting."""
        self._sheet.validate(self._row, self._row, self._left + 1, message, **rule)

    def add_choice(self, name: str, content: Term | None, choices: Sequence[Term], **rule: Any) -> None:
        self.add(name, content, "input right")
        if choices:
            self.validate("Choose from the list.", validate="list", source=list(choices), **rule)

    def add_quantity(self, name: str, quantity: Quantity | None) -> None:
        self.add(name, quantity.value if quantity else None)
        self.validate("Type a number above zero.", **_POSITIVE)

    def put_unit(self, name: str, unit: Unit | None) -> Formula:
        self.units[name] = self._sheet.put(self._rows[name], self._left + 2, unit_label(unit), "indent")
        return self.units[name]

    def in_place(self, name: str) -> Formula:
        """Whether a setting's value and unit are still beside its label."""
        last_column = self._left + (2 if name in self.units else 1)
        return is_in_place(self._sheet, self._rows[name], self._left, last_column)

    def settings(self, fixed: list[Formula]) -> Settings:
        return Settings(self.cells, fixed, {_LABELS[name]: self.in_place(name) for name in self.cells})


def write_settings(sheet: Sheet, design: Design) -> Settings:
    sheet.put(TITLE_ROW, 0, layout.TITLE)
    sheet.merge(TITLE_ROW, 1, METHOD_COLUMN + 1, "input text")
    sheet.put(TITLE_ROW, 1, design.problem.title, "input text")
    feed = _write_feed(sheet, design)
    method = _write_method(sheet, design)
    return Settings(feed.cells | method.cells, [*feed.fixed, *method.fixed], feed.in_place | method.in_place)


def _write_feed(sheet: Sheet, design: Design) -> Settings:
    problem, feed = design.problem, design.basis.feed
    write_heading(sheet, SETTINGS_TOP, 0, 2, "Feed")
    form, fixed = _Form(sheet, 0), []
    v0_is_derived = bool(feed.fa0 and feed.ca0 and feed.v0)
    for name in FEED_KINDS:
        quantity: Quantity | None = getattr(feed, name)
        if name == "v0" and v0_is_derived:
            form.add(name, None, "right")  # its formula needs its unit's cell
        else:
            form.add_quantity(name, quantity)
        if quantity:
            fixed.append(form.put_unit(name, quantity.unit))
        elif design.unit:
            form.put_unit(name, parse_unit(_FEED_UNITS[name]))
    if v0_is_derived:
        form.fill("v0", _volumetric_flow(form, feed.stated()), "right")
    if feed.fa0 and any(stage.finds_feed for stage in asked_stages(design)):
        sheet.put(HIDDEN_ROW, METHOD_COLUMN, layout.FOUND_FLOW)
        sheet.put(HIDDEN_ROW, METHOD_COLUMN + 1, feed.fa0.value)
    form.add("epsilon", feed.epsilon or 0.0)
    form.validate("ε is a number above −1.", **_POSITIVE | {"value": -1})
    form.add("x_in", problem.x_in)
    form.validate("A conversion is from 0 to 1.", **_FRACTION)
    density = problem.bulk_density
    if design.basis.measure is MASS or density:
        form.add_quantity("bulk_density", density)
        fixed.append(form.cells["bulk_density"])
        fixed.append(form.put_unit("bulk_density", density.unit if density else parse_unit("kg/m3")))
    return form.settings(fixed)


def _volumetric_flow(form: _Form, feed: dict[str, Quantity]) -> Formula:
    """v0 = F_A0 / C_A0, while the three units are those that its conversion factor is for."""
    fa0, ca0 = form.cells["fa0"], form.cells["ca0"]
    factor = (Quantity(1, feed["fa0"].unit) / Quantity(1, feed["ca0"].unit)).to(feed["v0"].unit)
    flow = fa0 / ca0 * factor if factor != 1 else fa0 / ca0
    same_units = [EXACT(form.units[name], form.units[name].value or "") for name in FEED_KINDS]
    holds = AND(
        ISNUMBER(fa0), ISNUMBER(ca0), ca0 > 0, *same_units, form.in_place("fa0"), form.in_place("ca0")
    )
    return IF(holds, flow, layout.NO_FLOW)


def _write_method(sheet: Sheet, design: Design) -> Settings:
    problem, method = design.problem, design.method
    write_heading(sheet, SETTINGS_TOP, METHOD_COLUMN, METHOD_COLUMN + 1, "Method")
    form = _Form(sheet, METHOD_COLUMN)
    interp = layout.DEFAULT if method.interp == default_interp(method.rule) else method.interp
    units = [unit_label(unit) for unit in size_units(design)]
    form.add_choice("rule", method.rule, list(RULES))
    form.add_choice("interp", interp, [layout.DEFAULT, *INTERPOLATIONS])
    # levtool takes more points, and other units, than a list can offer.
    form.add_choice("points", method.points, _LISTED_POINTS, show_error=False)
    form.add_choice("extrapolate", "yes" if problem.extrapolate else "no", ["yes", "no"])
    form.add_choice("unit", unit_label(design.basis.unit), units, show_error=False)
    form.add("noise", problem.noise, "input percent")
    form.validate("Type one standard deviation, such as 5%.", **_FRACTION)
    return form.settings([])


def stage_titles(design: Design) -> list[str]:
    given = titled(layout.GIVEN, unit_label(design.basis.unit))
    titles = [layout.REACTOR, layout.TARGET, given, layout.OPTIONS]
    if any(stage.asked.recycle is not None for stage in design.stages):
        titles.append(layout.RECYCLE)
    return titles


def write_stage_inputs(sheet: Sheet, design: Design, settings: Settings) -> list[Cells]:
    """The range of each of `stage_titles`, from the header to the Total row."""
    titles = stage_titles(design)
    first, last = STAGES_TOP + 1, STAGES_TOP + len(design.stages) + SPARE_STAGES
    for column, title in enumerate(titles, 1):
        settings.fixed.append(sheet.put(STAGES_TOP, column, title, "header"))
        sheet.put(last + 1, column, None, "total")
    for row, (stage, asked) in enumerate(zip(design.stages, asked_stages(design), strict=True), first):
        for column, content in enumerate(_typed(design, stage, asked)[: len(titles)], 1):
            sheet.put(row, column, content, "grey" if stage.place else "input")
    for row in range(last - SPARE_STAGES + 1, last + 1):
        for column in range(1, len(titles) + 1):
            sheet.put(row, column, None, "input")
    sheet.validate(
        first,
        last,
        1,
        "Choose from the list.",
        validate="list",
        source=[kind_label(kind) for kind in flow_kinds(design)],
        error_type="warning",
    )
    sheet.validate(first, last, 2, "A conversion is from 0 to 1.", **_FRACTION)
    sheet.validate(first, last, 3, "A size is a number above zero.", **_POSITIVE)
    return [sheet.cells(STAGES_TOP, last + 1, column) for column in range(1, len(titles) + 1)]


def _typed(design: Design, stage: SizedStage, asked: Stage) -> list[str | float | None]:
    if stage.place:
        return [f"{layout.CONTINUED}tank {stage.place + 1} of {stage.asked.n})", None, None, None, None]
    if asked.branches:
        return [kind_label(BRANCHES), None, None, str(asked), None]
    options = ", ".join(f"{name}={value}" for name, value in asked.options().items() if name != "recycle")
    size: str | float | None = None
    if asked.multiple is not None:
        size = f"{exact(asked.multiple)}x"
    elif asked.size is not None:
        size = design.basis.size_of(asked.size)
    return [kind_label(stage.kind), asked.concentration or asked.conversion, size, options, asked.recycle]


def write_data(sheet: Sheet, design: Design, settings: Settings) -> Data:
    table, basis = design.problem.table, design.basis
    hint = "Edit a row, or add one in the spare rows at the end. Rows with the same X are averaged."
    row_style = "input"
    if settings_of(table):
        hint, row_style = "These rows are worked out from the law. To change them, edit the sheet Law.", ""
    sheet.introduce(layout.DATA, hint)
    about = Listing(sheet, 2)
    about.add(layout.SOURCE, table.origin.name)
    fixed, recorded = [], {}
    for name, stated in table.feed.stated().items():
        row = about.row
        recorded[name] = about.add(layout.RECORDED[name], stated.value)
        sheet.put_typeset(row, 0, layout.RECORDED[name])
        fixed += [recorded[name], sheet.put(row, 2, unit_label(stated.unit), "indent")]
    for key, remark in remarks_of(table).items():
        fixed.append(about.add(LABELS[key], "yes" if remark is True else remark))
    sheet.put(about.row + 1, 0, layout.DATA_ROWS, "heading")

    top, count = about.row + 2, len(table.values) + SPARE_ROWS
    order = np.argsort(basis.x, kind="stable")
    columns = table.columns()
    ranges = []
    for column, (title, values) in enumerate(columns.items()):
        fixed.append(sheet.put_typeset(top, column, title, "header"))
        for row, number in enumerate([*values[order].tolist(), *[None] * SPARE_ROWS], top + 1):
            sheet.put(row, column, number, row_style)
        ranges.append(sheet.cells(top, top + count, column))
        if not title.startswith("shared"):
            rule = _FRACTION if title == "X" else _POSITIVE | {"criteria": ">="}
            sheet.validate(
                top + 1, top + count, column, "X is from 0 to 1, and nothing here is negative.", **rule
            )
    value = 2 if table.x is not None and table.ca is not None else 1  # the column of the rates
    axis, conversions = (value - 1, len(columns)) if basis.from_concentration else (0, 0)
    if basis.from_concentration:
        sheet.put_typeset(top, conversions, layout.X_USED, "header")
        for row in range(top + 1, top + count + 1):
            ca = sheet.cell(row, axis, fixed=False)
            sheet.put(
                row, conversions, IF(ISNUMBER(ca), conversion_formula(design, settings, ca), ""), "conversion"
            )
    sheet.book.name("Data_X", sheet.cells(top + 1, top + count, conversions))
    sheet.book.name(layout.RATE_NAME, sheet.cells(top + 1, top + count, value))
    sheet.native.set_column(0, len(columns), 24)
    sheet.native.set_row(top, 22)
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
