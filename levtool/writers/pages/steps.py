"""The worked solution: each stage as a textbook would set it out. The equations come from its model."""

from collections.abc import Iterator
from itertools import groupby, islice
from operator import attrgetter

from levtool.curves.table import RATE
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.reactors.models.working import Bracket, Fraction, Line, Notation, NumberTable, Term, UnitName
from levtool.reactors.path import Passage, changes_temperature, passages
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import Stage, fixed_shares
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import parse_quantity, with_unit
from levtool.units.unit import unit_text
from levtool.writers.pages import Heading, Part, Table
from levtool.writers.pages.balances import conditions_along, energy_balance, heat_constants, pressure_equation
from levtool.writers.pages.equations import math_of
from levtool.writers.pages.sizing import stage_name

_MOST_ADDED = 8  # sizes that are written out in the total


def steps(design: Design) -> Iterator[Part]:
    notation = _notation(design)
    if found := design.problem.found_feed:
        yield Heading("The feed", minor=True)
        yield from map(_part, _feed_found(design, found.stage, notation))
    if changes_temperature(design) and (constants := list(heat_constants(design))):
        yield Heading("Heat capacity and heat of reaction", minor=True)
        yield from map(_part, constants)
    by_stage = groupby(passages(design), key=attrgetter("number"))
    for stage, (number, reactors) in zip(design.stages, by_stage, strict=True):
        span = f"X = {conversion_text(stage.x_in)} to {conversion_text(stage.x_out)}"
        yield Heading(f"Stage {number}: {stage_name(stage)}, {span}", minor=True)
        yield from map(_part, _stage(design, stage, reactors, notation))
    if len(design.stages) > 1:
        yield Heading("Total", minor=True)
        yield math_of(_total(design, notation))


def tube_in_words(stage: Stage) -> str:
    return f"{parse_quantity(stage.diameter or 0)} across and {parse_quantity(stage.length or 0)} long"


def _notation(design: Design) -> Notation:
    basis, table = design.basis, design.problem.table
    if basis.measure is not TIME:
        height = Fraction("F_A0", "-r_A")
    elif basis.epsilon:
        height = Fraction("C_A0", (Bracket("-r_A"), Bracket(("1", "+", "eps", "X"))))
    else:
        height = Fraction("C_A0", "-r_A")
    fa0 = str(basis.feed.fa0) if table.quantity == RATE and basis.feed.fa0 else None
    return Notation(basis.measure.symbol, height, math_of(height).text, design.unit, fa0, table.unit)


def _part(line: Line) -> Part:
    if isinstance(line, NumberTable):
        return Table(line.headers, line.rows, "l" + "r" * (len(line.headers) - 1), line.total or None)
    if isinstance(line, tuple):
        return math_of(line)
    return line


def _stage(
    design: Design, stage: SizedStage, reactors: Iterator[Passage], notation: Notation
) -> Iterator[Line]:
    if stage.branches is None:
        yield from _question(design, stage)
        yield from _passage(design, next(reactors), notation)
        return
    stated = fixed_shares(stage.asked)
    for number, (branch, share) in enumerate(zip(stage.branches, stated, strict=True), 1):
        reason = _why_that_share(share, stated)
        yield f"Branch {number} takes {figures(branch.fraction)} of the feed, {reason}."
        for passage in islice(reactors, len(branch.stages)):
            yield from _passage(design, passage, notation)
    if stated.count(None) < len(stated):
        yield "The outlets are then mixed."
        parts: list[Term] = []
        for branch in stage.branches:
            parts += ["+", figures(branch.fraction), "x", conversion_text(branch.x_out)]
        yield "X_out", "=", *parts[1:], "=", conversion_text(stage.x_out)


def _why_that_share(share: float | None, stated: list[float | None]) -> str:
    if share is not None:
        return "as is given"
    if stated.count(None) == len(stated):
        return "the split at which all the outlets match"
    if stated.count(None) == 1:
        return "which is the rest"
    return "its part of the rest, which is split so that those outlets match"


def _question(design: Design, stage: SizedStage) -> Iterator[Line]:
    """What was asked, where it is neither a plain conversion nor a plain size."""
    asked = stage.asked.as_typed
    if stage.place > 0:
        return
    if asked.multiple == 1:
        yield "It is as large as the stage before it."
    elif asked.multiple is not None:
        yield f"It is {asked.multiple:g} times as large as the stage before it."
    if asked.concentration is not None:
        target, outlet = parse_quantity(asked.concentration), conversion_text(stage.asked.conversion or 0)
        yield f"The target is C_A = {target}. From C_A0 = {design.basis.feed.ca0}, that is X = {outlet}."


def _feed_found(design: Design, number: int, notation: Notation) -> Iterator[Line]:
    """The design equation of stage `number`, turned around for F_A0."""
    stage, feed = design.stages[number - 1], design.basis.feed
    assert feed.fa0 is not None
    size = with_unit(stage.size, notation.unit)
    yield f"Stage {number} has both a target and a size, {size}, so its design equation is solved for F_A0."
    is_proportional = not any(each.by_size or each.pressure_ratio for each in design.stages[:number])
    fa0 = figures(feed.fa0.value), UnitName(unit_text(feed.fa0.unit))
    if is_proportional:
        for_each = Fraction(notation.symbol, "F_A0")
        ratio = figures(stage.size / feed.fa0.value, 5)
        yield f"The size is in proportion to F_A0, and the rates give {notation.symbol}/F_A0 = {ratio}."
        yield (
            "F_A0",
            "=",
            Fraction(notation.symbol, for_each),
            "=",
            Fraction(figures(stage.size), ratio),
            "=",
            *fa0,
        )
    else:
        yield "The size is not in proportion to F_A0 here, so that is found by trial."
        yield "F_A0", "=", *fa0
    if feed.v0 is not None:
        v0 = figures(feed.v0.value), UnitName(unit_text(feed.v0.unit))
        yield "v_0", "=", Fraction("F_A0", "C_A0"), "=", *v0
    yield "The stages are worked at that feed."


def _passage(design: Design, passage: Passage, notation: Notation) -> Iterator[Line]:
    reactor = passage.reactor
    if reactor.converts:
        yield from energy_balance(design, reactor, passage.arriving)
        yield from pressure_equation(design, reactor, passage.arriving, notation)
        yield from conditions_along(design, reactor)
    yield from _reactor(reactor, notation)


def _reactor(stage: SizedStage, notation: Notation) -> Iterator[Line]:
    size, outlet = with_unit(stage.size, notation.unit), conversion_text(stage.x_out)
    if not stage.converts:
        yield "Nothing is converted in this stage."
        return
    if stage.by_size and stage.curve.is_end(stage.x_out):
        yield f"{size} is more than enough to take the reaction to its end, X = {outlet}."
        return
    if stage.by_size:
        yield f"The size is given, {size}, so the equation is solved for the outlet: X = {outlet}."
    elif stage.asked.n > 1 and stage.place == 0:
        yield f"The {stage.asked.n} tanks have one size, found so that the last of them reaches the target."
    yield from stage.working(notation)
    states = stage.steady_states or ()
    if len(states) > 1:
        others = [conversion_text(x) for x in states if x != stage.x_out]
        yield f"The same size also fits X = {listing(others)}."
    if stage.size_each is not None:
        divided = Fraction(figures(stage.size), str(stage.asked.parallel))
        yield f"{notation.symbol}_each", "=", divided, *notation.result(stage.size_each)
    if stage.tubes is not None:
        tubes = f"{figures(stage.tubes, 5)} tubes {tube_in_words(stage.asked)}"
        yield f"That fills {tubes}, so {stage.tubes_to_buy} are needed."


def _total(design: Design, notation: Notation) -> Term:
    sizes = [figures(stage.size) for stage in design.stages[:_MOST_ADDED]]
    if len(design.stages) > _MOST_ADDED:
        sizes.append("...")
    added = [term for size in sizes for term in ("+", size)][1:]
    return notation.symbol, "=", *added, "=", figures(design.total), UnitName(notation.unit)
