"""The warnings and assumptions that go with a solved sequence."""

from collections.abc import Iterator, Sequence

from levtool.curves import X_TOLERANCE
from levtool.curves.curve import NEAR_INLET, Curve
from levtool.curves.uncertainty import CurveUncertainty
from levtool.reactors.basis import MASS, DesignBasis
from levtool.reactors.kinds import KINDS
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import MAX_RECYCLE
from levtool.units.numbers import conversion_text, figures, listing

_MOST_STAGE_NOTES = 12
_NOTICEABLE = 1e-4  # a relative error in the rows that is worth a mention


def remarks(basis: DesignBasis, stages: Sequence[SizedStage]) -> list[str]:
    notes = [
        f"Stage {number} {note}"
        for number, stage in enumerate(stages, 1)
        for share, each in stage.vessels()
        for note in _about_stage(basis.curve, each, share)
    ]
    if len(notes) > _MOST_STAGE_NOTES:
        notes[_MOST_STAGE_NOTES:] = [f"Later stages have {len(notes) - _MOST_STAGE_NOTES} more such notes."]
    vessels = [each for stage in stages for _, each in stage.vessels()]
    if spans := [
        (each.vessel.start(each.x_in, each.x_out), each.x_out) for each in vessels if each.x_out > each.x_in
    ]:
        notes += range_notes(basis.curve, min(low for low, _ in spans), max(high for _, high in spans))
    kinds = [KINDS[each.kind] for each in vessels]
    if basis.measure is MASS or any(kind.flows and not kind.mixed for kind in kinds):
        notes.append("No pressure drop is assumed.")
    return notes


def range_notes(curve: Curve, low: float, high: float) -> list[str]:
    """What was assumed to use the curve from `low` to `high`."""
    notes = []
    rows = curve.rows
    first, last = map(conversion_text, rows.break_points[[0, -1]])
    if low < rows.break_points[0] - X_TOLERANCE:
        how = "extended" if rows.break_points[0] <= NEAR_INLET + X_TOLERANCE else "extrapolated"
        notes.append(
            f"The table starts at X = {first}; the curve is {how} back to X = {conversion_text(low)}."
        )
    if high > rows.break_points[-1] + X_TOLERANCE:
        notes.append(
            f"The table ends at X = {last}; the curve is extrapolated to X = {conversion_text(high)}."
        )
    if rows.coordinates.bend and high > rows.break_points[-1] + X_TOLERANCE and rows.coordinates.focus < 0.99:
        notes.append(
            f"Warning: the last rows head for a zero rate near X = {figures(rows.coordinates.focus, 3)}, as at an "
            "equilibrium, and the extrapolated curve does not. If that is so, add it as a row."
        )
    if rows.ends_at_zero and high > rows.x[-1] + X_TOLERANCE:
        notes.append(
            f"Warning: between X = {conversion_text(rows.x[-1])} and the zero rate at X = {last} there is no "
            "row, so the way that the rate falls there is a guess. Add a row in that range."
        )
    return notes


def interval_note(basis: DesignBasis, uncertainty: CurveUncertainty) -> str:
    """What the 95% interval takes the rows' errors to be."""
    rows, found = basis.curve.rows, uncertainty.estimated_scatter
    causes = []
    if found and found >= _NOTICEABLE:
        causes.append(f"about {_percent(found)} scatter, estimated from the rows")
    elif rows.scatter:
        causes.append(rows.scatter)
    if rows.rounding is not None and rows.rounding.max() >= _NOTICEABLE:
        causes.insert(0, f"the rounding of the rates (up to {_percent(rows.rounding.max())})")
    if rows.exact and not causes:
        return "The 95% interval takes the rows as exact."
    note = f"The 95% interval includes {' and '.join(causes) or 'what may lie between the rows'}."
    if rows.sd is not None or rows.exact:
        return note
    if len(rows.x) <= 3:
        return f"{note} So few rows cannot show their scatter, so some is allowed for; --noise states it."
    if not found or found < _NOTICEABLE:
        return f"{note} The rows show little or no scatter; --noise 0 takes them as exact."
    return note


def _percent(share: float) -> str:
    return f"{figures(100 * share, 2)}%"


def _about_stage(curve: Curve, stage: SizedStage, share: float) -> Iterator[str]:
    states = stage.steady_states or ()
    outlet = conversion_text(stage.x_out)
    if len(states) > 1:
        if not stage.by_size:
            then = f"Reaching X = {outlet} depends on how it is started up."
        elif stage.asked.state == "low":
            then = "The lowest is used."
        else:
            then = "The highest is used; state=low picks the lowest."
        yield f"has {len(states)} steady states: X = {listing([conversion_text(x) for x in states])}. {then}"
    if stage.stable is False:
        yield f"is unstable at X = {outlet} by the slope test: a small upset would move it to another state."
    yield from stage.notes
    if stage.asked.recycle == "best" and stage.recycle in (0, MAX_RECYCLE) and stage.size:
        yield (
            "does best with no recycle."
            if stage.recycle == 0
            else "does best with endless recycle: build a CSTR."
        )
    if stage.x_out - stage.x_in <= X_TOLERANCE:
        yield "converts nothing: " + (
            "the rate at its inlet is zero." if stage.by_size else "its target is its inlet's conversion."
        )
    elif stage.by_size and curve.is_end(stage.x_out):
        yield (
            f"takes the reaction to its end at X = {conversion_text(round(stage.x_out, 8))}; "
            "a smaller one would too."
        )
    elif curve.method.rule == "simpson" and not stage.vessel.kind.mixed:
        yield from _about_simpson(curve, stage, share)


def _about_simpson(curve: Curve, stage: SizedStage, share: float) -> Iterator[str]:
    x, weights = stage.vessel.points(curve, stage.x_in, stage.x_out)
    nodes = set(curve.nodes(x[0], x[-1]))
    if added := [conversion_text(value) for value in x if value not in nodes]:
        yield (
            "has uneven or single steps, so Simpson's rule uses an interpolated midpoint at X "
            f"= {listing(added)}."
        )
    if abs(share * weights @ curve.y(x) / stage.size - 1) > 1e-6:
        yield (
            "ends where Simpson's rule jumps past its size, so no conversion fits exactly. "
            "--rule auto has no jumps."
        )
