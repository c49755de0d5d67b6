"""The worked solution: each stage as a textbook would set it out."""

from collections.abc import Iterator

import numpy as np

from levtool.curves.table import RATE, titled
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import Stage
from levtool.reactors.working import Working, working
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import parse_quantity, with_unit
from levtool.writers.pages import Heading, Math, Part, Table
from levtool.writers.pages.equations import bracket, integral, over, row, unit
from levtool.writers.pages.sizing import stage_name

_MOST_LINES = 60


def steps(design: Design) -> Iterator[Part]:
    for number, stage in enumerate(design.stages, 1):
        span = f"X = {conversion_text(stage.x_in)} to {conversion_text(stage.x_out)}"
        yield Heading(f"Stage {number}: {stage_name(stage)}, {span}", minor=True)
        for k, branch in enumerate(stage.branches or (), 1):
            yield (
                f"Branch {k} takes {figures(branch.fraction)} of the feed, "
                "the split at which all the outlets match."
            )
            for each in branch.stages:
                yield from _reactor(design, each, branch.fraction)
        if not stage.branches:
            yield from _reactor(design, stage, 1.0)
    if len(design.stages) > 1:
        sizes = [part for stage in design.stages[:8] for part in ("+", figures(stage.size))][1:]
        yield Heading("Total", minor=True)
        yield row(
            design.basis.measure.symbol,
            "=",
            *sizes,
            *["+", "..."] * (len(design.stages) > 8),
            "=",
            figures(design.total),
            unit(design.unit),
        )


def tube_in_words(stage: Stage) -> str:
    return f"{parse_quantity(stage.diameter or 0)} across and {parse_quantity(stage.length or 0)} long"


def _height(design: Design) -> Math:
    if design.basis.measure is not TIME:
        return over("F_A0", "-r_A")
    return over(
        "C_A0", row(bracket("-r_A"), bracket("1", "+", "eps", "X")) if design.basis.epsilon else "-r_A"
    )


def _reactor(design: Design, stage: SizedStage, share: float) -> Iterator[Part]:
    basis = design.basis
    work = working(basis.curve, stage, share)
    if not len(work.x):
        yield "Nothing is converted in this stage."
        return
    symbol, height = basis.measure.symbol, _height(design)
    a, b = conversion_text(stage.x_in), conversion_text(stage.x_out)
    part = figures(share) if share != 1 else None
    if stage.by_size and basis.curve.is_end(stage.x_out):
        yield (
            f"{with_unit(stage.size, design.unit)} is more than enough to take the reaction to its end, "
            f"X = {b}."
        )
        return
    if stage.by_size:
        yield (
            f"The size is given, {with_unit(stage.size, design.unit)}, "
            f"so the equation is solved for the outlet: X = {b}."
        )
    elif stage.asked.n > 1 and not stage.place:
        yield f"The {stage.asked.n} tanks have one size, found so that the last of them reaches the target."
    if stage.vessel.kind.mixed:
        yield row(symbol, "=", part, height, bracket("X_out", "-", "X_in"))
        yield from _at_outlet(design, work)
        yield row(
            symbol,
            "=",
            part,
            part and "x",
            figures(work.y[0], 5),
            "x",
            bracket(b, "-", a),
            "=",
            figures(stage.size),
            unit(design.unit),
        )
    else:
        start = conversion_text(stage.vessel.start(stage.x_in, stage.x_out))
        if stage.recycle:
            ratio = figures(stage.recycle)
            mixed = over(row("X_in", "+", "R", "X_out"), row("R", "+", "1"))
            yield row(
                "X_mix",
                "=",
                mixed,
                "=",
                over(row(a, "+", ratio, "x", b), row(ratio, "+", "1")),
                "=",
                start,
            )
        returned = bracket("R", "+", "1") if stage.recycle else None
        yield row(
            symbol, "=", part, returned, integral("X_mix" if stage.recycle else "X_in", "X_out", height)
        )
        yield from _area(design, stage, work, height.text)
    if len(states := stage.steady_states or ()) > 1:
        yield (
            "The same size also fits X = "
            f"{listing([conversion_text(x) for x in states if x != stage.x_out])}."
        )
    if stage.size_each is not None:
        yield row(
            f"{symbol}_each",
            "=",
            over(figures(stage.size), str(stage.asked.parallel)),
            "=",
            figures(stage.size_each),
            unit(design.unit),
        )
    if stage.tubes is not None:
        one = tube_in_words(stage.asked)
        yield f"That fills {figures(stage.tubes, 5)} tubes {one}, so {stage.tubes_to_buy} are needed."


def _at_outlet(design: Design, work: Working) -> Iterator[Part]:
    table, fa0 = design.problem.table, design.basis.feed.fa0
    result = figures(work.y[0], 5), unit(design.unit)
    if table.quantity == RATE and fa0:
        rate = with_unit(1 / float(design.basis.curve.inverse_rate(work.x)[0]), table.unit, 5)
        yield row(_height(design), "=", over(str(fa0), rate), "=", *result)
    else:
        yield row(_height(design), "=", *result)


def _area(design: Design, stage: SizedStage, work: Working, height: str) -> Iterator[Part]:
    products, x = work.weights * work.y, list(map(conversion_text, work.x))
    if work.x_end is None:
        headers = ["X", titled(height, design.unit), "Weight", "Product"]
    else:
        headers = ["X", titled(f"Mean {height}", design.unit), "Width", "Area"]
        x = [f"{start} to {conversion_text(end)}" for start, end in zip(x, work.x_end, strict=True)]
    rows = [
        [place, *(figures(value, 5) for value in values)]
        for place, *values in zip(x, work.y, work.weights, products, strict=True)
    ]
    if len(rows) > _MOST_LINES:
        rows[_MOST_LINES // 2 : -_MOST_LINES // 2] = [["...", "...", "...", "..."]]
    yield Table(headers, rows, "lrrr", ["Sum", "", "", figures(products.sum(), 5)])
    factor = [figures(work.factor), "x"] if work.factor != 1 else []
    written = _textbook(work) or ([figures(products.sum(), 5)] if factor else [])
    yield row(
        design.basis.measure.symbol,
        "=",
        *factor,
        *written,
        "=" if written else None,
        figures(work.factor * products.sum()),
        unit(design.unit),
    )


def _textbook(work: Working) -> list[str | Math]:
    """A short rule with equal steps in its familiar form, such as h/3 (y0 + 4 y1 + y2)."""
    step = np.diff(work.x)
    if work.x_end is not None or len(work.x) > 7 or np.ptp(step) > 1e-9:
        return []
    for above, below in ((1, 2), (1, 3), (3, 8)):
        counts = work.weights / (step[0] * above / below)
        if np.allclose(counts, counts.round()) and round(counts[0]) == 1:
            terms = [
                [*[f"{count:.0f}", "x"] * bool(count > 1.5), figures(y)]
                for count, y in zip(counts, work.y, strict=True)
            ]
            width = row("3", "x", figures(step[0])) if above == 3 else figures(step[0])
            return [over(width, str(below)), bracket(*[part for each in terms for part in ("+", *each)][1:])]
    return []
