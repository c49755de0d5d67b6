"""A problem as the page edits it: one part of it, with the values that its fields show."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from levtool.api.arguments import Files
from levtool.api.loading import Loaded, load_problem
from levtool.api.stored_laws import CONDITIONS
from levtool.curves.feed import Feed
from levtool.curves.method import Method, default_interp
from levtool.errors import LevtoolError
from levtool.formats.law import as_text, settings_of
from levtool.options import parse_option
from levtool.reactors.basis import basis_of
from levtool.reactors.capacity import design_at_its_feed
from levtool.reactors.choice import choose
from levtool.reactors.design import Design, design_of
from levtool.reactors.problem import Problem
from levtool.reactors.stages import Stage
from levtool.readers.problem_file import StatedPart
from levtool.units.numbers import exact

_NEARLY_COMPLETE = 0.99
_NEGLIGIBLE = 1e-5
_USUAL_TARGET = 0.8
_SHORT_OF_EQUILIBRIUM = 0.9


@dataclass(frozen=True)
class Edited:
    """The problem in `source`, or one `part` of it, with the user's `options` over its own."""

    source: str
    options: Mapping[str, Any]
    files: Files
    loaded: Loaded
    part: StatedPart | None
    problem: Problem

    @classmethod
    def of(cls, source: str, options: Mapping[str, Any], files: Files, part_name: str = "") -> "Edited":
        """A problem with parts gives the part of that name, or else its first."""
        loaded = load_problem(source, options, files)
        sized = {part.name: (part, problem) for part, problem in loaded.parts if not part.smallest}
        if not sized:
            return cls(source, options, files, loaded, None, loaded.problem)
        part, problem = sized.get(part_name) or next(iter(sized.values()))
        return cls(source, options, files, loaded, part, problem)

    def with_stages(self, stages: Sequence[str | Stage]) -> "Edited":
        return replace(self, problem=self.problem.updated({"stages": stages}))

    def design(self) -> Design:
        """As `levtool.size` gives it, without reading the file a second time."""
        return design_at_its_feed(self.problem)

    def first_stage(self) -> Stage:
        """One reactor to start from: to the file's own target, or else well along the curve."""
        problem = self.problem
        kind = "batch" if problem.table.rigid else "pfr"
        lowest, highest = _range_of(replace(problem, stages=(Stage(kind, _USUAL_TARGET),)))
        if kind == "pfr" and lowest > problem.x_in:
            kind = "cstr"  # which needs the rate at its outlet alone
        stated = parse_option("to", self.loaded.setting("to", None))
        if stated is not None:
            return Stage(kind, stated)
        if max(lowest, problem.x_in) < _USUAL_TARGET <= highest:
            return Stage(kind, _USUAL_TARGET)
        rounded = math.floor(round(100 * highest, 6)) / 100
        return Stage(kind, rounded if rounded > max(lowest, problem.x_in) else highest)


def _range_of(problem: Problem) -> tuple[float, float]:
    """The conversions that the curve covers. They do not depend on the flow, which may still be missing."""
    equilibrium = getattr(problem.table, "equilibrium", None) or 1
    limit = _SHORT_OF_EQUILIBRIUM * equilibrium if problem.table.exact else 1
    for feed in (problem.feed, Feed.parse(fa0=1).over(problem.feed)):
        try:
            lowest, highest = basis_of(replace(problem, feed=feed, extrapolate=False)).curve.usable
        except LevtoolError:
            continue  # sizing the stage will say what is wrong
        return float(lowest), min(float(highest), limit)
    return 0.0, limit


def by_exact_area(design: Design) -> Design:
    """The same stages on the same curve, without a hand rule."""
    if not design.method.by_hand:
        return design
    return design_of(replace(design.problem, method=Method(interp=design.method.interp)))


def smallest_like(design: Design) -> Design:
    """The smallest arrangement of tanks and tubes with this design's feed and final conversion."""
    for stage in design.problem.stages:
        if stage.kind == "batch":
            raise LevtoolError("a batch has no arrangement to choose. Switch it to a CSTR or a PFR first.")
        for name in ("T", "inlet", "alpha"):
            if name in stage.options():
                raise LevtoolError(
                    "the search is among plain tanks and tubes, so it would lose the stages' own "
                    "temperatures and pressure drops. Clear those options first."
                )
    plain = replace(design.problem, stages=(), found_feed=None, stages_with_size=())
    last = design.stages[-1]
    if not any(stage.converts for stage in design.stages):
        raise LevtoolError("these stages convert nothing. Raise the last target first.")
    target = last.x_out
    if last.by_size and target < _NEARLY_COMPLETE:
        target = math.floor(round(target * 1e6, 3)) / 1e6 or target  # readable, and still on the curve
    return _with_round_boundaries(choose(plain, target, None, None))


def _with_round_boundaries(best: Design) -> Design:
    """Four decimals are enough to read and to edit, unless the curve is so steep that they cost something."""
    *inner, last = best.problem.stages
    rounded = (*(Stage(stage.kind, round(stage.conversion or 0, 4)) for stage in inner), last)
    with suppress(LevtoolError):
        design = design_of(replace(best.problem, stages=rounded))
        if design.total <= best.total * (1 + _NEGLIGIBLE):
            return design
    return best


def settings_in(problem: Problem) -> dict[str, Any]:
    """The problem's options, as they would be typed. The feed is only what it adds to its table's."""
    method = problem.method
    settings = {
        **{name: value.written() for name, value in problem.feed.stated().items()},
        "x_in": problem.x_in,
        "rule": method.rule,
        "points": method.points,
        "interp": method.interp,
        "extrapolate": problem.extrapolate,
        "noise": problem.noise,
        "unit": problem.unit and str(problem.unit),
        "bulk_density": problem.bulk_density and problem.bulk_density.written(),
        "title": problem.title,
    }
    return {name: value for name, value in settings.items() if value is not None}


def field_values(problem: Problem) -> dict[str, Any]:
    """What each field of the page holds, with the table's own feed and a law's conditions."""
    feed = problem.feed.over(problem.table.feed)
    values = settings_in(replace(problem, feed=feed))
    if problem.method.interp == default_interp(problem.method.rule):
        del values["interp"]
    values["x_in"] = exact(problem.x_in) if problem.x_in else ""
    if problem.noise is not None:
        values["noise"] = f"{100 * problem.noise:.12g}%"
    law = settings_of(problem.table)
    if law:
        values = {name: value for name, value in values.items() if name not in ("ca0", "epsilon")}
    return values | {name: as_text(law[name]) for name in CONDITIONS if name in law}


def is_law(problem: Problem) -> bool:
    return bool(settings_of(problem.table))
