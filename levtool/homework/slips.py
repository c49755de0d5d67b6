"""The usual mistakes. A new one is a function here, and a line in SLIPS.

The function takes a stage's right calculation, and yields each way to make the slip in it: what was done,
in words that follow "This matches", and the calculation with that change.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.homework.calculation import Calculation
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import ReactorModel
from levtool.units.numbers import conversion_text, figures

WrongCalculations = Iterator[tuple[str, Calculation]]


class _TankAtInletRate(ReactorModel):
    label = "CSTR"
    well_mixed = True

    def size(self, curve: Curve, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """V = F_A0 (X_out - X_in) / (-r_A at X_in)."""
        return curve.y(x_in) * np.subtract(x_out, x_in)


class _HeightAsSize(ReactorModel):
    label = "CSTR"
    well_mixed = True

    def size(self, curve: Curve, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """V = F_A0 / (-r_A at X_out)."""
        return curve.y(x_out)


_TANK_AT_INLET_RATE = _TankAtInletRate()
_HEIGHT_AS_SIZE = _HeightAsSize()


def inlet_rate(right: Calculation) -> WrongCalculations:
    if right.model.well_mixed and right.x_in >= right.curves.best.reach[0]:
        what = f"taking the rate at the inlet, X = {conversion_text(right.x_in)}"
        yield what, replace(right, model=_TANK_AT_INLET_RATE)


def from_zero(right: Calculation) -> WrongCalculations:
    if right.x_in > X_TOLERANCE:
        what = f"starting this stage from X = 0 and not from {conversion_text(right.x_in)}"
        yield what, replace(right, x_in=0.0)


def wrong_interval(right: Calculation) -> WrongCalculations:
    if right.x_out is None:
        return
    for number, x_in, x_out in right.other_stages:
        interval = f"X = {conversion_text(x_in)} to {conversion_text(x_out)}"
        what = f"a {right.model.label} over the interval of stage {number}, {interval}"
        yield what, replace(right, x_in=x_in, x_out=x_out)


def no_width(right: Calculation) -> WrongCalculations:
    what = "taking the curve's height at the outlet as the size"
    yield what, replace(right, model=_HEIGHT_AS_SIZE, x_in=0.0)


def pfr_as_cstr(right: Calculation) -> WrongCalculations:
    if not right.model.well_mixed:
        yield "the equation of a CSTR, a rectangle", replace(right, model=MODELS["cstr"])


def cstr_as_pfr(right: Calculation) -> WrongCalculations:
    if right.model.well_mixed:
        yield "the equation of a PFR, the area under the curve", replace(right, model=MODELS["pfr"])


def no_feed(right: Calculation) -> WrongCalculations:
    if right.feed and abs(right.feed - 1) > X_TOLERANCE:
        symbol = "F_A0" if right.model.flows else "C_A0"
        what = f"leaving out the factor {symbol} = {figures(right.feed)}"
        yield what, replace(right, factor=1 / right.feed)


def not_inverted(right: Calculation) -> WrongCalculations:
    yield "using -rA in place of 1/(-rA)", replace(right, curves=right.curves.inverted)


def stage_feed(right: Calculation) -> WrongCalculations:
    if right.x_in > X_TOLERANCE:
        what = f"feeding this stage F_A0 (1 - {conversion_text(right.x_in)})"
        yield what, replace(right, factor=1 - right.x_in)


def no_pressure_drop(right: Calculation) -> WrongCalculations:
    if right.curves.at_feed_pressure is not None:
        yield "taking every rate at the feed's pressure", replace(right, curves=right.curves.at_feed_pressure)


def simpson_step(right: Calculation) -> WrongCalculations:
    if not right.model.uses_rule:
        return
    methods = right.curves.methods
    steps_on_rows = 0  # unknown while the outlet is
    if right.x_out is not None:
        steps_on_rows = len(right.curves.best.nodes(right.x_in, right.x_out)) - 1
    steps = np.array([method.points - 1 if method.points else steps_on_rows for method in methods])
    is_simpson = np.array([method.is_simpson for method in methods])
    for count in np.unique(steps[is_simpson & (steps > 1)]):
        what = f"Simpson's rule with the whole width as h, which is {count} steps"
        yield what, replace(right, factor=np.where(is_simpson & (steps == count), count, np.nan))
    yield "Simpson's rule with h/2 in place of h/3", replace(right, factor=np.where(is_simpson, 1.5, np.nan))


def one_trapezoid(right: Calculation) -> WrongCalculations:
    if right.model.uses_rule:
        yield "one trapezoid over the whole stage", replace(right, curves=right.curves.as_one_trapezoid)


def whole_rows(right: Calculation) -> WrongCalculations:
    if not right.model.uses_rule or right.x_out is None or right.curves.on_law:
        return
    rows = right.curves.best.break_points
    rows_inside = rows[(rows > right.x_in + X_TOLERANCE) & (rows < right.x_out + X_TOLERANCE)]
    if len(rows_inside) and rows_inside[-1] < right.x_out - X_TOLERANCE:
        last_row = float(rows_inside[-1])
        what = f"an area that stops at the row X = {conversion_text(last_row)}"
        yield what, replace(right, x_out=last_row)


def unit_factors(all_powers: bool = True) -> Iterator[tuple[str, float]]:
    """Minutes or hours for seconds, and powers of ten: all of them, or only litres for cubic metres."""
    powers = range(1, 10) if all_powers else [3]
    for factor in (60, 3600, *(10**power for power in powers)):
        yield f"a slip of units that makes the size {factor:,} times too large", factor
        yield f"a slip of units that makes the size {factor:,} times too small", 1 / factor


def unit_factor(right: Calculation) -> WrongCalculations:
    # Solved for a conversion, every power of ten would match some answer by chance.
    for what, factor in unit_factors(all_powers=right.x_out is not None):
        yield what, replace(right, factor=factor)


def swapped(right: Calculation) -> WrongCalculations:
    """It has no calculation: it is found among a student's answers together, in swaps.py."""
    yield from ()


def misread(right: Calculation) -> WrongCalculations:
    """It has no calculation: marking gives this name to a near miss that matches no other slip."""
    yield from ()


@dataclass(frozen=True)
class Slip:
    title: str  # names the kind of slip, and reveals nothing
    advice: str
    redo: Callable[[Calculation], WrongCalculations]
    is_approximation: bool = False  # it is no mistake where it comes within the tolerance


# A tie goes to the one that comes first.
SLIPS = {
    "inlet_rate": Slip(
        "the rate taken at the inlet", "A stirred tank reacts at its outlet's rate.", inlet_rate
    ),
    "from_zero": Slip(
        "a stage started from X = 0", "Each stage starts where the one before it ends.", from_zero
    ),
    "wrong_interval": Slip(
        "another stage's interval", "Use this stage's own inlet and outlet.", wrong_interval
    ),
    "no_width": Slip(
        "a height without its width", "A size is an area: height times the change in X.", no_width
    ),
    "pfr_as_cstr": Slip("the equation of a CSTR", "Here the size is the area under the curve.", pfr_as_cstr),
    "cstr_as_pfr": Slip(
        "the equation of a PFR", "A stirred tank is a rectangle, as high as its outlet.", cstr_as_pfr
    ),
    "no_feed": Slip(
        "the feed left out", "The area under 1/(-rA) still has to be multiplied by the feed.", no_feed
    ),
    "not_inverted": Slip(
        "the rate in place of its reciprocal", "A faster reaction needs less room.", not_inverted
    ),
    "stage_feed": Slip(
        "the stage's own feed", "X counts from the original feed, so F_A0 stays the same.", stage_feed
    ),
    "no_pressure_drop": Slip(
        "the pressure drop left out",
        "A gas thins as its pressure falls, and its rate changes.",
        no_pressure_drop,
    ),
    "simpson_step": Slip("the step in Simpson's rule", "h is one step, and the factor is h/3.", simpson_step),
    "one_trapezoid": Slip(
        "one trapezoid over the whole stage",
        "The curve bends, so take the area in several steps.",
        one_trapezoid,
        is_approximation=True,
    ),
    "whole_rows": Slip(
        "an area that stops at a row of the table",
        "Interpolate at the outlet, and add the last strip.",
        whole_rows,
        is_approximation=True,
    ),
    "unit_factor": Slip(
        "a factor from the units", "Check that the feed, rate and answer share units.", unit_factor
    ),
    "swapped": Slip("answers in each other's boxes", "Check which answer goes where.", swapped),
    "misread": Slip("a misread value", "Check the values taken from the table, and the arithmetic.", misread),
}
