"""A design, set out for a reader."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from levtool.curves.table import titled
from levtool.reactors.basis import DesignBasis
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import DETAILS, Alternative, Design
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import parse_stage
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.units.ranges import conversion_interval_text, interval_text
from levtool.writers.pages import Facts, Notes, Part, Table

_RULES = {"trapezoid": "Trapezoid", "simpson": "Simpson"}
_MOST_DETAILS = 5  # in one table, to fit 80 columns


def stage_interval(stage: SizedStage) -> str:
    """The interval on what was solved for: the size, or else the outlet conversion."""
    if not stage.by_size:
        return interval_text(stage.low, stage.high)
    outlets = conversion_interval_text(stage.x_low, stage.x_high)
    return f"X {outlets}" if outlets else ""


def stage_name(stage: SizedStage, number: int | None = None) -> str:
    count = f"{stage.asked.parallel} x " * (stage.asked.parallel > 1)
    return f"{count}{stage.label}" + (f" {number}" if number else "") + " + recycle" * bool(stage.recycle)


def inputs_of(problem: Problem, basis: DesignBasis) -> Facts:
    table = problem.table
    feed = basis.feed if basis.feed.epsilon else replace(basis.feed, epsilon=None)
    return Facts(
        {
            "Table": f"{table.origin.name}, {len(table.values):,} rows",
            "Feed": str(feed),
            "Method": str(problem.method),
        }
    )


def design_page(design: Design) -> Iterator[Part]:
    yield inputs_of(design.problem, design.basis)
    yield from results(design)
    yield Notes(design.notes)


def results(design: Design) -> Iterator[Part]:
    stages = design.stages
    differing = {
        rule: solved
        for rule, solved in design.by_hand.items()
        if any(_unknown(own) != _unknown(other) for own, other in zip(stages, solved, strict=True))
    }
    by_hand = design.by_hand if differing else {}
    headers = [
        "Stage",
        "X in",
        "X out",
        titled(design.basis.measure.name, design.unit),
        "95% interval",
        *map(_RULES.__getitem__, by_hand),
    ]
    rows = [
        [
            f"{k + 1}. {stage_name(stage)}",
            conversion_text(stage.x_in),
            conversion_text(stage.x_out),
            figures(stage.size),
            stage_interval(stage),
            *(_unknown(solved[k]) for solved in by_hand.values()),
        ]
        for k, stage in enumerate(stages)
    ]
    sized = not all(stage.by_size for stage in stages)
    totals = (figures(sum(stage.size for stage in solved)) * sized for solved in by_hand.values())
    spread = interval_text(design.total_low, design.total_high)
    yield Table(
        headers,
        rows,
        "l" + "r" * (len(headers) - 1),
        ["Total", "", "", figures(design.total), spread, *totals],
    )
    if by_hand:
        yield (
            "The last columns are what the rules give by hand, as a textbook would: "
            "--rule trapezoid, --rule simpson."
        )
    yield from _details(design)
    yield from _branches(design)
    yield from _rivals(design)


def _unknown(stage: SizedStage) -> str:
    return f"X {conversion_text(stage.x_out)}" if stage.by_size else figures(stage.size)


def _details(design: Design) -> Iterator[Part]:
    units = design.detail_units()
    names = list(units)
    tables = -(-len(names) // _MOST_DETAILS)
    for k in range(tables):
        some = names[k * len(names) // tables : (k + 1) * len(names) // tables]
        rows = [
            [str(number), *(_detail(getattr(stage, name)) for name in some)]
            for number, stage in enumerate(design.stages, 1)
            if any(getattr(stage, name) is not None for name in some)
        ]
        yield Table(
            ["Stage", *(titled(DETAILS[name], units[name]) for name in some)], rows, "l" + "r" * len(some)
        )


def _detail(value: float | None) -> str:
    return "" if value is None else str(value) if isinstance(value, int) else figures(value)


def _branches(design: Design) -> Iterator[Part]:
    rows = [
        [
            str(number),
            " + ".join(f"{stage_name(each)} {with_unit(each.size, design.unit)}" for each in branch.stages),
            figures(branch.fraction),
            conversion_text(branch.x_out),
        ]
        for number, stage in enumerate(design.stages, 1)
        for branch in stage.branches or ()
    ]
    if rows:
        yield Table(["Stage", "Branch", "Share of the feed", "X out"], rows, "llrr")


def _rivals(design: Design) -> Iterator[Part]:
    def named(rival: Alternative) -> str:
        stages = list(map(parse_stage, rival.stages))
        if len(stages) == 1 and stages[0].conversion is not None:
            return f"One {stages[0].kind.upper()}"
        return ", ".join(
            str(each)
            if each.conversion is None
            else f"{each.kind.upper()} to {conversion_text(each.conversion)}"
            for each in stages
        )

    if design.baselines:
        rivals: Sequence[Alternative] = [*design.baselines.values(), *design.runners_up]
        rows = [
            [named(each), figures(each.total), f"{round(100 * each.saving, 1) + 0:.1f}%"] for each in rivals
        ]
        yield Table(["Compared with", titled("Total", design.unit), "This design saves"], rows, "lrr")
    elif design.runners_up:
        yield Table(
            ["Other orders", "X out"],
            [[named(each), conversion_text(each.x_out)] for each in design.runners_up],
            "lr",
        )


def comparison_page(comparison: Comparison) -> Iterator[Part]:
    yield inputs_of(comparison.problem, comparison.basis)
    size = titled(comparison.basis.measure.name, comparison.unit)
    rows = [
        [
            comparison.name(each),
            figures(each.total),
            interval_text(each.low, each.high),
            figures(each.total / each.n) if each.n else "",
            figures(each.total / comparison.pfr),
        ]
        for each in [*comparison.tanks, comparison.tube]
    ]
    tube = comparison.name(comparison.tube)
    yield Table(
        [
            f"To X = {conversion_text(comparison.x_out)}",
            size,
            "95% interval",
            "Each tank",
            f"Ratio to {tube}",
        ],
        rows,
        "lrrrr",
    )
    yield Notes(comparison.notes)
