"""Which designs lie beyond the workbook's formulas, which know one curve through a table's rows."""

from levtool.curves.curve import Curve
from levtool.formats.law import settings_of
from levtool.reactors.design import Design
from levtool.reactors.stages import Stage


def asked_stages(design: Design) -> list[Stage]:
    """For each of the design's stages, the question as it was typed."""
    firsts = [stage for stage in design.stages if not stage.place]
    if len(firsts) != len(design.problem.stages):
        return [stage.asked for stage in design.stages]
    questions = iter(design.problem.stages_with_size or design.problem.stages)
    asked: list[Stage] = []
    for stage in design.stages:
        asked.append(asked[-1] if stage.place else next(questions))
    return asked


def is_stored_whole(design: Design) -> bool:
    """Whether every size is a stored value that any edit makes stale.

    On a law, or with these options, more than X passes from one stage to the next.
    """
    if settings_of(design.problem.table):
        return True
    return any(_is_beyond_formulas(each) for stage in asked_stages(design) for each in stage.reactors())


def curve_at(design: Design, x: float, stage_number: int | None) -> Curve:
    """The curve of the stage with this number, from 0, or else of the stage that holds this conversion."""
    if not is_stored_whole(design):
        return design.basis.curve
    if stage_number is not None:
        return design.stages[stage_number].curve
    return next((stage for stage in design.stages if x <= stage.x_out), design.stages[-1]).curve


def _is_beyond_formulas(stage: Stage) -> bool:
    unusual = (stage.alpha, stage.multiple, stage.concentration, stage.temperature, stage.inlet)
    return stage.finds_feed or any(value is not None for value in unusual)
