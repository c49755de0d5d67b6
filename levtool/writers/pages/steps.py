"""The worked solution: each stage as a textbook would set it out. The equations come from its model."""

from collections.abc import Iterator

from levtool.curves.table import RATE
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.reactors.models.working import Bracket, Fraction, Line, Notation, NumberTable, Term, UnitName
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import Stage
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import parse_quantity, with_unit
from levtool.writers.pages import Heading, Part, Table
from levtool.writers.pages.equations import math_of
from levtool.writers.pages.sizing import stage_name

_MOST_ADDED = 8  # sizes that are written out in the total


def steps(design: Design) -> Iterator[Part]:
    notation = _notation(design)
    for number, stage in enumerate(design.stages, 1):
        span = f"X = {conversion_text(stage.x_in)} to {conversion_text(stage.x_out)}"
        yield Heading(f"Stage {number}: {stage_name(stage)}, {span}", minor=True)
        yield from map(_part, _stage(stage, notation))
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
        return Table(line.headers, line.rows, "l" + "r" * (len(line.headers) - 1), line.total)
    if isinstance(line, tuple):
        return math_of(line)
    return line


def _stage(stage: SizedStage, notation: Notation) -> Iterator[Line]:
    if stage.branches is None:
        yield from _reactor(stage, notation)
        return
    for number, branch in enumerate(stage.branches, 1):
        share = figures(branch.fraction)
        yield f"Branch {number} takes {share} of the feed, the split at which all the outlets match."
        for reactor in branch.stages:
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
