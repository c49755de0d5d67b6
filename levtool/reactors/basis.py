"""A problem's units and feed, settled once, so that the maths runs on plain floats."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from levtool.curves import Array
from levtool.curves.curve import Curve
from levtool.curves.feed import Feed, differ
from levtool.curves.method import Method, default_interp
from levtool.curves.rows import Rows, rows_of
from levtool.curves.table import RATE, RateTable
from levtool.curves.table_curve import TableCurve
from levtool.errors import LevtoolError, error_context
from levtool.reactors.feeding import (
    conversions,
    note_on_overridden_feed,
    require_rows_below_feed,
    settled_feed,
)
from levtool.reactors.models import MODELS
from levtool.reactors.problem import Problem
from levtool.reactors.sources import Flow, RateSource, TableSource
from levtool.reactors.stages import Stage
from levtool.units.quantity import Quantity, described, parse_quantity
from levtool.units.unit import Unit, parse_unit

if TYPE_CHECKING:
    from levtool.kinetics.fitted import FitSummary
    from levtool.kinetics.mixture import Mixture


@dataclass(frozen=True)
class Measure:
    """What a size is."""

    name: str
    symbol: str
    kind: str


VOLUME = Measure("Volume", "V", "volume")
MASS = Measure("Catalyst mass", "W", "mass")
TIME = Measure("Time", "t", "time")
UNKNOWN = Measure("Size", "V", "")


@dataclass(frozen=True, eq=False)
class DesignBasis:
    """The basis of a design: its rates at its feed, and what turns a size into other things.

    Attributes:
        source: gives each stage its curve, whose height is in `unit`.
        x: the conversion of each of the table's rows. `from_concentration` says if it came from C_A.
        unit: of every size. `table_unit` is that of a size that is typed without one.
        volume, time: the volume and the space time of one unit of size, where they are known.
        notes: what was assumed on the way.
        rows: the table's rows, in order. A law's are at the feed's own conditions.
        mixture: the rate law at this feed, or None for a plain table.
        fit: what is known of that law's errors, if it was fitted to laboratory runs.
    """

    source: RateSource
    x: Array
    from_concentration: bool
    feed: Feed
    measure: Measure
    unit: Unit | None
    table_unit: Unit | None
    volume: Quantity | None
    time: Quantity | None
    notes: tuple[str, ...]
    rows: Rows
    mixture: "Mixture | None" = None
    fit: "FitSummary | None" = None

    @property
    def curve(self) -> Curve:
        return self.source.curve

    def method_text(self, method: Method) -> str:
        """The method in words. A law has no rows to join."""
        reads_rows = not self.rows.follows_law or method.interp == "auto"
        if self.mixture is None and reads_rows:
            return str(method)
        if method.by_hand:
            return f"{method.rule_name}, with heights from the rate law"
        return "exact area under the rate law"

    def kind_of(self, stage: Stage) -> str:
        """The stage's kind, as it is reported: where sizes are masses of catalyst, a PFR is a packed bed."""
        return "pbr" if stage.kind == "pfr" and self.measure is MASS else stage.kind

    def size_of_one(self, stage: Stage) -> float:
        """The size of one of a stage's units, for a stage that is given by its size."""
        assert stage.size is not None
        return self.size_of(stage.size)

    @property
    def epsilon(self) -> float:
        return self.feed.epsilon or 0.0

    def size_of(self, given: str | float) -> float:
        """A typed size, in the unit of the sizes."""
        size = parse_quantity(given)
        if size.unit and not self.unit:
            raise LevtoolError(
                f"{size} has a unit, but the table has none. Give `rate_unit`, or write V={size.value:g}."
            )
        if size.unit and size.unit.kind != self.measure.kind:
            raise LevtoolError(
                f"{size} is {described(size.unit)}, but here a size is a {self.measure.name.lower()}, "
                f"such as {size.value:g}{self.unit}."
            )
        return Quantity(size.value, size.unit or self.table_unit).to(self.unit)


def basis_of(problem: Problem) -> DesignBasis:
    table = problem.table
    notes: list[str] = []
    feed = settled_feed(table, problem.feed, notes)
    table = table.at_feed(feed)
    if table is not problem.table:
        notes.append(note_on_overridden_feed(problem.table, table))
        problem = replace(problem, table=table)
    x, from_concentration = conversions(table, feed, notes)
    if from_concentration and not problem.extrapolate:
        require_rows_below_feed(table, feed, x)
    with error_context(table.origin.name):
        rows, row_notes = rows_of(table, x, problem.noise)
    measure = _measure(problem)
    if measure is TIME:
        scale, table_unit = _batch_scale(problem, feed)
        expansion = feed.epsilon or 0.0
        held_at = f"constant pressure (epsilon = {expansion:g})" if expansion else "constant volume"
        notes.append(f"The batch time is at {held_at}, without filling, emptying or cleaning.")
    else:
        scale, table_unit, expansion = _flow_scale(table, feed, notes), table.size_unit, 0.0
    if table_unit is None:
        notes.append("The table has no units, so the sizes have none. `rate_unit` gives it one.")
    if problem.bulk_density and not _is_mass(table.size_unit):
        notes.append("`bulk_density` was not used: it applies to a rate whose unit is per catalyst mass.")
    if _epsilon_is_unused(problem, feed, measure):
        notes.append("`epsilon` was not used: rates that were measured against X include the volume change.")
    unit = _size_unit(problem.unit, table_unit, measure)
    curve = TableCurve(
        rows,
        method=problem.method,
        scale=scale * Quantity(1, table_unit).to(unit),
        expansion=expansion,
        extrapolate=problem.extrapolate,
    )
    flow = Flow(feed.epsilon or 0.0, unit, table_unit)
    source: RateSource = TableSource(curve, flow=replace(flow, adiabatic_rows=table.adiabatic))
    mixture = _mixture_to_use(problem, notes)
    fit: FitSummary | None = getattr(table, "fit_summary", None)
    if mixture is not None:
        from levtool.reactors.law_source import law_source  # a plain table loads no kinetics

        notes += _unused_on_a_law(problem)
        chosen_rows = None if table.follows_law else rows.break_points
        source = law_source(mixture, curve, flow, chosen_rows, batch=measure is TIME, fit=fit)
    volume = _volume_of_one(unit, measure, problem.bulk_density)
    return DesignBasis(
        source=source,
        x=x,
        from_concentration=from_concentration,
        feed=feed,
        measure=measure,
        unit=unit,
        table_unit=table_unit,
        volume=volume,
        time=_space_time(table, volume, feed.v0) if volume and feed.v0 else None,
        notes=(*table.notes, *notes, *row_notes),
        rows=rows,
        mixture=mixture,
        fit=fit,
    )


def _mixture_to_use(problem: Problem, notes: list[str]) -> "Mixture | None":
    """The table's law, if it has one. With `noise`, its rows stand for measurements where rows will do."""
    mixture: Mixture | None = getattr(problem.table, "mixture", None)
    if mixture is not None and problem.table.from_fit and problem.noise is not None:
        notes.append("`noise` was not used: a fitted law's errors are those that its runs showed.")
        return mixture
    if mixture is None or not problem.noise:
        return mixture
    reactors = [reactor for stage in problem.stages for reactor in stage.reactors()]
    if mixture.adiabatic or any(each.temperature or each.inlet or each.alpha for each in reactors):
        notes.append("`noise` was not used: the rates come from the law itself, and not from rows.")
        return mixture
    return None


def unused_interp_on_a_law(method: Method) -> Iterator[str]:
    if method.interp != default_interp(method.rule):
        yield "`interp` was not used: the rates come from the law itself, and not from rows."


def _unused_on_a_law(problem: Problem) -> Iterator[str]:
    yield from unused_interp_on_a_law(problem.method)
    if problem.extrapolate:
        yield "`extrapolate` was not used: the rate law gives the rate at every conversion."


def _epsilon_is_unused(problem: Problem, feed: Feed, measure: Measure) -> bool:
    """Rates against X hold the volume change already. It enters only C_A, times and the pressure drop."""
    if not problem.feed.epsilon or problem.table.feed.epsilon is not None:
        return False
    if feed.ca0 or feed.v0 or measure is TIME:
        return False
    return all(stage.alpha is None for stage in problem.stages)


def _is_mass(unit: Unit | None) -> bool:
    return unit is not None and unit.kind == "mass"


def _measure(problem: Problem) -> Measure:
    """What the sizes of this problem's stages are."""
    table = problem.table
    models = [MODELS[reactor.kind] for stage in problem.stages for reactor in stage.reactors()]
    flows = {model.flows for model in models}
    if flows == {True, False}:
        raise LevtoolError("a batch does not mix with flow stages. Size the batch in a run of its own.")
    if flows == {False}:
        return TIME
    if table.rigid:
        remedy = "tabulate it again without `rigid`" if table.exact else "use runs at constant pressure"
        raise LevtoolError(
            f"{table.origin.name} is for a gas at constant volume, so it serves batch stages only. "
            f"For flow reactors, {remedy}."
        )
    if _is_mass(table.size_unit):
        return MASS
    has_bed = any(model.needs_catalyst for model in models)
    if table.size_unit is None:
        return MASS if has_bed else UNKNOWN
    if has_bed:
        raise LevtoolError(
            f"a packed bed needs a rate per catalyst mass, such as mol/kg/s, but the table is in "
            f"{table.unit}. Use pfr for a rate per volume."
        )
    return VOLUME


def _flow_scale(table: RateTable, feed: Feed, notes: list[str]) -> float:
    """F_A0 in the rate's units; for a table of F_A0/(-r_A), the feed as a multiple of the table's own."""
    if table.quantity != RATE:
        return _times_own_feed(table, feed, notes)
    if feed.fa0 is None:
        other_way = "`v0`" if feed.ca0 else "`ca0` and `v0`"
        raise LevtoolError(f'the feed rate is missing. Pass it like `fa0="2 mol/s"`, or give {other_way}.')
    if table.rate_unit is None:
        return feed.fa0.value
    with error_context("`fa0`"):
        return feed.fa0.to(table.rate_unit.amount / table.rate_unit.time)


def _times_own_feed(table: RateTable, feed: Feed, notes: list[str]) -> float:
    own = settled_feed(table, Feed(), []).fa0
    if feed.fa0 is None:
        return 1.0
    if own is None:
        notes.append(f"The table already holds F_A0/(-rA), so F_A0 = {feed.fa0} does not change the sizes.")
        return 1.0
    with error_context("`fa0`"):
        times = feed.fa0.to(own.unit) / own.value
    if differ(feed.fa0, own):
        notes.append(f"The table's F_A0/(-rA) is for F_A0 = {own}, and is scaled to {feed.fa0}.")
    return times


def _batch_scale(problem: Problem, feed: Feed) -> tuple[float, Unit | None]:
    """C_A0 in the rate's units, and the unit of the time that results."""
    table = problem.table
    volume = _volume_of_one(
        table.size_unit, MASS if _is_mass(table.size_unit) else VOLUME, problem.bulk_density
    )
    if volume is None:
        raise LevtoolError(
            "the rate is per catalyst mass, so a batch time needs the mass of catalyst in each volume. "
            'Pass it like `bulk_density="20 kg/m3"`.'
        )
    if table.quantity != RATE:
        if feed.v0 is None:
            raise LevtoolError(
                "a batch time from F_A0/(-rA) needs the flow behind it: `v0`, or `fa0` and `ca0`."
            )
        time = _space_time(table, volume, feed.v0)
        return time.value * _flow_scale(table, feed, []), time.unit
    if feed.ca0 is None:
        raise LevtoolError('a batch time needs the starting concentration. Pass it like `ca0="1 mol/L"`.')
    if table.rate_unit is None or volume.unit is None:
        return feed.ca0.value, None
    with error_context("`ca0`"):
        return feed.ca0.to(table.rate_unit.amount / volume.unit) * volume.value, table.rate_unit.time


def _size_unit(wanted: Unit | None, own: Unit | None, measure: Measure) -> Unit | None:
    if wanted is None:
        return own
    if own is None:
        raise LevtoolError(
            f'`unit="{wanted}"` cannot be used, since the table has no units. Give `rate_unit` too.'
        )
    if wanted.kind != measure.kind:
        raise LevtoolError(
            f'`unit="{wanted}"` is {described(wanted)}, but here a size is a {measure.name.lower()}, '
            f"such as {own}."
        )
    return wanted


def _volume_of_one(unit: Unit | None, measure: Measure, bulk_density: Quantity | None) -> Quantity | None:
    """The volume of one unit of size: itself, or for a bed W/ρ_b. A time has none."""
    if measure is TIME:
        return None
    if measure is not MASS:
        return Quantity(1, unit)
    if unit is None or bulk_density is None or bulk_density.unit is None:
        return None
    volume_unit = bulk_density.unit.part("volume") or parse_unit("m3")
    return Quantity((Quantity(1, unit) / bulk_density).to(volume_unit), volume_unit)


def _space_time(table: RateTable, volume: Quantity, v0: Quantity) -> Quantity:
    """τ = V/v0, in the rate's unit of time if it has one."""
    time = volume / v0
    unit = None
    if table.rate_unit:
        unit = table.rate_unit.time
    elif time.unit:
        unit = time.unit.part("time")
    return Quantity(time.to(unit), unit)
