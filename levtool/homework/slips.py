"""The usual mistakes. Each redoes a stage's work with that mistake in it, by every valid method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.homework.methods import Methods
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import ReactorModel
from levtool.units.numbers import conversion_text, figures


@dataclass(frozen=True, eq=False)
class Work:
    """One reactor to be worked out. Its outlet `b` is None when that is what is sought."""

    methods: Methods
    scale: float
    feed: float | None  # F_A0, or C_A0 for a batch, as the number that multiplies 1/(-r_A)
    vessel: ReactorModel
    a: float
    b: float | None
    others: Sequence[tuple[int, float, float]] = ()  # each other stage's number and interval

    def outlets(self) -> Array:
        return self.methods.outlets(self.vessel, self.a)[0] if self.b is None else np.array([self.b])

    def sizes(self) -> Array:
        """The size at each of `outlets`, with a row for each method."""
        if self.b is None:
            return self.scale * self.methods.outlets(self.vessel, self.a)[1]
        return self.scale * self.methods.size(self.vessel, self.a, self.b)[:, None]

    @property
    def tank(self) -> bool:
        return self.vessel.well_mixed


@dataclass(frozen=True, eq=False)
class Redone:
    """A stage's sizes at some outlets, worked with a slip, and what was done, to follow "This matches"."""

    what: str
    outlets: Array
    sizes: Array


def _as(work: Work, what: str, factor: float | Array = 1.0) -> Redone:
    return Redone(what, work.outlets(), work.sizes() * factor)


def inlet_rate(work: Work) -> Iterator[Redone]:
    if work.tank and work.a >= work.methods.low:
        b, height = work.outlets(), work.scale * work.methods.heights(np.array([work.a]))
        yield Redone(f"taking the rate at the inlet, X = {conversion_text(work.a)}", b, height * (b - work.a))


def from_zero(work: Work) -> Iterator[Redone]:
    if work.a > X_TOLERANCE:
        yield _as(
            replace(work, a=0.0), f"starting this stage from X = 0 and not from {conversion_text(work.a)}"
        )


def wrong_interval(work: Work) -> Iterator[Redone]:
    for number, a, b in work.others if work.b is not None else ():
        span = f"X = {conversion_text(a)} to {conversion_text(b)}"
        yield _as(
            replace(work, a=a, b=b), f"a {work.vessel.label} over the interval of stage {number}, {span}"
        )


def no_width(work: Work) -> Iterator[Redone]:
    b = replace(work, vessel=MODELS["cstr"], a=0.0).outlets()
    yield Redone(
        "taking the curve's height at the outlet as the size", b, work.scale * work.methods.heights(b)
    )


def pfr_as_cstr(work: Work) -> Iterator[Redone]:
    if not work.tank:
        yield _as(replace(work, vessel=MODELS["cstr"]), "the equation of a CSTR, a rectangle")


def cstr_as_pfr(work: Work) -> Iterator[Redone]:
    if work.tank:
        yield _as(replace(work, vessel=MODELS["pfr"]), "the equation of a PFR, the area under the curve")


def no_feed(work: Work) -> Iterator[Redone]:
    if work.feed and abs(work.feed - 1) > X_TOLERANCE:
        symbol = "F_A0" if work.vessel.flows else "C_A0"
        yield _as(work, f"leaving out the factor {symbol} = {figures(work.feed)}", 1 / work.feed)


def not_inverted(work: Work) -> Iterator[Redone]:
    yield _as(replace(work, methods=work.methods.inverted()), "using -rA in place of 1/(-rA)")


def stage_feed(work: Work) -> Iterator[Redone]:
    if work.a > X_TOLERANCE:
        yield _as(work, f"feeding this stage F_A0 (1 - {conversion_text(work.a)})", 1 - work.a)


def simpson_step(work: Work) -> Iterator[Redone]:
    if work.tank:
        return
    valid = work.methods.all
    on_rows = 0 if work.b is None else len(work.methods.curves[0].nodes(work.a, work.b)) - 1
    steps = np.array([(each.points - 1 if each.points else on_rows) * each.is_simpson for each in valid])
    for count in np.unique(steps[steps > 1]):
        factors = np.where(steps == count, count, np.nan)[:, None]
        yield _as(work, f"Simpson's rule with the whole width as h, which is {count} steps", factors)
    halves = np.array([[1.5 if each.is_simpson else np.nan] for each in valid])
    yield _as(work, "Simpson's rule with h/2 in place of h/3", halves)


def unit_factors(all_powers: bool = True) -> Iterator[tuple[str, float]]:
    for factor in (60, 3600, *(10**power for power in (range(1, 10) if all_powers else [3]))):
        yield f"a slip of units that makes the size {factor:,} times too large", factor
        yield f"a slip of units that makes the size {factor:,} times too small", 1 / factor


def unit_factor(work: Work) -> Iterator[Redone]:
    # Solved for a conversion, every power of ten would match some answer by chance.
    for what, factor in unit_factors(all_powers=work.b is not None):
        yield _as(work, what, factor)


@dataclass(frozen=True)
class Slip:
    title: str  # names the kind of slip, and reveals nothing
    advice: str
    redo: Callable[[Work], Iterator[Redone]] = lambda _: iter(())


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
    "simpson_step": Slip("the step in Simpson's rule", "h is one step, and the factor is h/3.", simpson_step),
    "unit_factor": Slip(
        "a factor from the units", "Check that the feed, rate and answer share units.", unit_factor
    ),
    "misread": Slip("a misread value", "Check the values taken from the table, and the arithmetic."),
}
