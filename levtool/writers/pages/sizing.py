"""A design, set out for a reader."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from levtool.curves.feed import Feed
from levtool.curves.table import titled
from levtool.reactors.basis import DesignBasis
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import DETAILS, Alternative, Design
from levtool.reactors.models import MODELS
from levtool.reactors.problem import FoundFeed, Problem
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import Stage, parse_stage
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import parse_quantity, with_unit
from levtool.units.ranges import conversion_interval_text, interval_text
from levtool.writers.pages import Facts, Heading, Notes, Part, Table

_MOST_DETAILS = 5  # in one table, to fit 80 columns
_INTERVAL = "95% interval"
_UNSEEN = 1e-4  # a relative width that four figures do not show


def stage_interval(stage: SizedStage) -> str:
    """The interval on what was solved for: the size, or else the outlet conversion."""
    if not stage.by_size:
        return interval_text(stage.low, stage.high)
    outlets = conversion_interval_text(stage.x_low, stage.x_high)
    if not outlets:
        return ""
    return f"X {outlets}"


def has_interval(basis: DesignBasis, stages: Sequence[SizedStage]) -> bool:
    """Whether there is an interval to show. That of a stated law is only the error of the arithmetic."""
    if basis.mixture is None:
        return True
    if basis.fit is not None:
        return basis.fit.gives_interval
    return any(_is_wide(stage.low, stage.high) or _is_wide(stage.x_low, stage.x_high) for stage in stages)


def _is_wide(low: float | None, high: float | None) -> bool:
    return low is not None and high is not None and high - low > _UNSEEN * high


def _without_interval(table: Table) -> Table:
    column = table.headers.index(_INTERVAL)

    def cut(row: Sequence[str]) -> list[str]:
        return [*row[:column], *row[column + 1 :]]

    total = cut(table.total) if table.total else None
    return Table(cut(table.headers), list(map(cut, table.rows)), "".join(cut(table.align)), total)


def stage_name(stage: SizedStage, number: int | None = None) -> str:
    """Such as "CSTR", or "2 x PFR 3 + recycle"."""
    name = stage.label
    if stage.asked.parallel > 1:
        name = f"{stage.asked.parallel} x {name}"
    if number:
        name += f" {number}"
    if stage.recycle:
        name += " + recycle"
    return name


def inputs_of(problem: Problem, basis: DesignBasis) -> Facts:
    table, feed = problem.table, basis.feed
    if not feed.epsilon:
        feed = replace(feed, epsilon=None)
    rates = law_facts(problem, basis) or {"Table": f"{table.origin.name}, {len(table.values):,} rows"}
    return Facts({**rates, "Feed": str(feed), "Method": basis.method_text(problem.method)})


def law_facts(problem: Problem, basis: DesignBasis) -> dict[str, str | None]:
    """The reaction, its rate law and the feed's conditions; nothing for a table."""
    mixture = basis.mixture
    if mixture is None:
        return {}
    # Imported here, so that sizing a plain table loads no kinetics.
    from levtool.kinetics.rate_law import LawTable
    from levtool.writers.pages.laws import composition_text, law_as_shown

    table = problem.table
    assert isinstance(table, LawTable)
    at_own_feed = table.mixture is not None and mixture.stoichiometry == table.mixture.stoichiometry
    conditions = []
    if mixture.temperature is not None:
        conditions.append(f"fed at {figures(mixture.temperature, 5)} K")
    if at_own_feed and table.settings.get("pressure"):
        conditions.append(f"P0 = {parse_quantity(table.settings['pressure'])}")
    if mixture.adiabatic:
        conditions.append("adiabatic")
    return {
        "Reaction": table.reaction,
        "Rate law": law_as_shown(table),
        "Units": table.law_units,
        "Mixture": composition_text(table) if at_own_feed else None,
        "Conditions": ", ".join(conditions),
    }


def design_page(design: Design) -> Iterator[Part]:
    if design.problem.title:
        yield Heading(design.problem.title)
    yield inputs_of(design.problem, design.basis)
    yield from results(design)
    yield Notes(design.notes)


def results(design: Design) -> Iterator[Part]:
    by_hand = design.by_hand if _hand_rules_differ(design) else {}
    tables = [_stages_table(design, by_hand)]
    if found := design.problem.found_feed:
        tables.insert(0, _feed_table(design.basis.feed, found))
    for table in tables:
        yield table if has_interval(design.basis, design.stages) else _without_interval(table)
    if by_hand:
        yield (
            "The last columns are what the rules give by hand, as a textbook would: "
            '`rule="trapezoid"`, `rule="simpson"`.'
        )
    yield from _details(design)
    yield from _branches(design)
    yield from _alternatives(design)


def _feed_table(feed: Feed, found: FoundFeed) -> Table:
    """The feed, where it is the answer. At a fixed C_A0, v0 is in proportion to F_A0."""
    assert feed.fa0 is not None
    rows = []
    for name, flow in (("F_A0", feed.fa0), ("v0", feed.v0)):
        if flow is not None:
            scale = flow.value / feed.fa0.value
            interval = interval_text(scale * found.fa0_low, scale * found.fa0_high)
            rows.append([titled(name, flow.unit), figures(flow.value), interval])
    return Table([f"Feed that stage {found.stage} can take", "Value", _INTERVAL], rows, "lrr")


def _hand_rules_differ(design: Design) -> bool:
    """Whether some rule's answer differs from the design's in the figures that are shown."""
    own = list(map(_solved_for, design.stages))
    return any(list(map(_solved_for, stages)) != own for stages in design.by_hand.values())


def _solved_for(stage: SizedStage) -> str:
    if stage.by_size:
        return f"X {conversion_text(stage.x_out)}"
    return figures(stage.size)


def _stages_table(design: Design, by_hand: Mapping[str, Sequence[SizedStage]]) -> Table:
    headers = ["Stage", "X in", "X out", titled(design.basis.measure.name, design.unit), _INTERVAL]
    rows = [
        [
            f"{number}. {stage_name(stage)}",
            conversion_text(stage.x_in),
            conversion_text(stage.x_out),
            figures(stage.size),
            stage_interval(stage),
        ]
        for number, stage in enumerate(design.stages, 1)
    ]
    total = ["Total", "", "", figures(design.total), interval_text(design.total_low, design.total_high)]
    for rule, stages in by_hand.items():
        headers.append(rule.capitalize())
        for row, stage in zip(rows, stages, strict=True):
            row.append(_solved_for(stage))
        if all(stage.by_size for stage in design.stages):
            total.append("")
        else:
            total.append(figures(sum(stage.size for stage in stages)))
    return Table(headers, rows, "l" + "r" * (len(headers) - 1), total)


def _details(design: Design) -> Iterator[Part]:
    """Space times, tubes and the like, shared evenly among as many tables as they need."""
    units = design.detail_units()
    names = list(units)
    tables = math.ceil(len(names) / _MOST_DETAILS)
    for table in range(tables):
        start = table * len(names) // tables
        stop = (table + 1) * len(names) // tables
        some = names[start:stop]
        rows = []
        for number, stage in enumerate(design.stages, 1):
            cells = [_detail(getattr(stage, name)) for name in some]
            if any(cells):
                rows.append([str(number), *cells])
        headers = [titled(DETAILS[name], units[name]) for name in some]
        yield Table(["Stage", *headers], rows, "l" + "r" * len(some))


def _detail(value: float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    return figures(value)


def _branches(design: Design) -> Iterator[Part]:
    rows = []
    for number, stage in enumerate(design.stages, 1):
        for branch in stage.branches or ():
            reactors = [f"{stage_name(each)} {with_unit(each.size, design.unit)}" for each in branch.stages]
            rows.append(
                [str(number), " + ".join(reactors), figures(branch.fraction), conversion_text(branch.x_out)]
            )
    if rows:
        yield Table(["Stage", "Branch", "Share of the feed", "X out"], rows, "llrr")


def _alternatives(design: Design) -> Iterator[Part]:
    """What an optimum was weighed against."""
    if design.baselines:
        others = [*design.baselines.values(), *design.runners_up]
        rows = [[_arrangement(each), figures(each.total), f"{each.saving:z.1%}"] for each in others]
        yield Table(["Compared with", titled("Total", design.unit), "This design saves"], rows, "lrr")
    elif design.runners_up:
        rows = [[_arrangement(each), conversion_text(each.x_out)] for each in design.runners_up]
        yield Table(["Other orders", "X out"], rows, "lr")


def _arrangement(alternative: Alternative) -> str:
    stages = list(map(parse_stage, alternative.stages))
    if len(stages) == 1 and stages[0].conversion is not None:
        return f"One {MODELS[stages[0].kind].label}"
    return ", ".join(map(_asked, stages))


def _asked(stage: Stage) -> str:
    if stage.conversion is None:
        return str(stage)
    return f"{MODELS[stage.kind].label} to {conversion_text(stage.conversion)}"


def comparison_page(comparison: Comparison) -> Iterator[Part]:
    if comparison.problem.title:
        yield Heading(comparison.problem.title)
    yield inputs_of(comparison.problem, comparison.basis)
    headers = [
        f"To X = {conversion_text(comparison.x_out)}",
        titled(comparison.basis.measure.name, comparison.unit),
        _INTERVAL,
        "Each tank",
        f"Ratio to {comparison.name(comparison.tube)}",
    ]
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
    table = Table(headers, rows, "lrrrr")
    is_uncertain = comparison.basis.mixture is None or _is_wide(comparison.tube.low, comparison.tube.high)
    yield table if is_uncertain else _without_interval(table)
    yield Notes(comparison.notes)
