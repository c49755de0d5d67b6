"""The method and the unit that are chosen on Design, as numbers that the formulas can follow."""

from dataclasses import dataclass

from levtool.curves.method import RULES
from levtool.formats import workbook as layout
from levtool.reactors.design import Design
from levtool.writers.workbook.formulas import (
    AND,
    IF,
    INT,
    ISNUMBER,
    LOWER,
    NOT,
    OR,
    SUBSTITUTE,
    TRIM,
    Formula,
    first_of,
    flag,
)
from levtool.writers.workbook.inputs import Settings, size_units
from levtool.writers.workbook.sheets import Listing

LIVE_INTERPOLATIONS = ("auto", "linear", "linear-rate")
# Points are live up to the first of these, or up to the exported number if that is within the second.
_USUAL_POINTS, _MOST_POINTS = 21, 101


@dataclass(frozen=True)
class MethodCells:
    """Each is a cell on a helper sheet.

    Attributes:
        rule, interp: their names, with the defaults filled in.
        points: how many equally spaced points a hand rule takes, or 0.
        most_points: the most that the formulas have room for.
        is_live: 1 if there are formulas for this method.
        is_same: 1 if it is the exported method.
        unit_factor: what turns a size in the exported unit into the chosen one; 0 for a unit not in the list.
        fault: why levtool would refuse this method, or "".
    """

    rule: Formula
    interp: Formula
    points: Formula
    most_points: int
    is_live: Formula
    is_same: Formula
    unit_factor: Formula
    fault: Formula


def method_cells(listing: Listing, design: Design, settings: Settings) -> MethodCells:
    typed_rule, typed_interp = (LOWER(TRIM(settings.cells[name])) for name in ("rule", "interp"))
    typed_points = settings.cells["points"]
    rule = listing.add("Rule in use", IF(typed_rule.equals(""), "auto", typed_rule))
    by_default = OR(typed_interp.equals(""), typed_interp.equals(layout.DEFAULT))
    interp = listing.add(
        "Interpolation in use", IF(by_default, IF(rule.equals("auto"), "auto", "linear"), typed_interp)
    )
    has_points = AND(rule.differs("auto"), TRIM(typed_points).differs(""))
    points = listing.add("Points in use", IF(AND(has_points, ISNUMBER(typed_points)), typed_points, 0))
    fewest = IF(rule.equals("simpson"), 3, 2)
    fault = first_of(
        (NOT(OR(*(rule.equals(name) for name in RULES))), "Choose the Rule from its list."),
        (AND(has_points, rule.equals("simpson"), points.equals(2)), "Simpson's rule needs 3 points or more."),
        (AND(has_points, OR(points < fewest, points.differs(INT(points)))), "Choose Points from its list."),
        otherwise="",
    )

    exported = design.method
    most_points = _USUAL_POINTS
    if exported.points and _USUAL_POINTS < exported.points <= _MOST_POINTS:
        most_points = exported.points
    is_live = AND(OR(*(interp.equals(name) for name in LIVE_INTERPOLATIONS)), points <= most_points)
    if design.problem.table.follows_law:
        is_live = AND(rule.equals("auto"), interp.equals("auto"))
    is_same = AND(
        rule.equals(exported.rule), interp.equals(exported.interp), points.equals(exported.points or 0)
    )
    return MethodCells(
        rule=rule,
        interp=interp,
        points=points,
        most_points=most_points,
        is_live=listing.add("Method has formulas", flag(is_live)),
        is_same=listing.add("Same method", flag(is_same)),
        unit_factor=_unit_factor(listing, design, settings),
        fault=listing.add("Fault in the method", fault),
    )


def _unit_factor(listing: Listing, design: Design, settings: Settings) -> Formula:
    """An empty cell means the table's own unit, as it does to levtool."""
    chosen = listing.add("Unit in use", SUBSTITUTE(TRIM(settings.cells["unit"]), "³", "3"))
    exported, own = design.basis.unit, design.basis.table_unit
    if exported is None or own is None:
        return listing.add("Factor to that unit", flag(chosen.equals("")))
    factors = [(chosen.equals(str(unit)), exported.factor(unit)) for unit in size_units(design)]
    return listing.add(
        "Factor to that unit", first_of((chosen.equals(""), exported.factor(own)), *factors, otherwise=0)
    )
