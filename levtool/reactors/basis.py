"""A problem's units and feed, settled once, so that the maths runs on plain floats."""

from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import FEED_SYMBOLS, Feed, differ
from levtool.curves.rows import rows_of
from levtool.curves.table import RATE, RateTable, conversion_of
from levtool.curves.table_curve import TableCurve
from levtool.errors import LevtoolError, error_context
from levtool.reactors.models import MODELS
from levtool.reactors.problem import Problem
from levtool.reactors.sources import TableSource
from levtool.reactors.stages import Stage
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, RateUnit, described, parse_quantity
from levtool.units.unit import Unit, parse_unit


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
    """The curve in the unit of the sizes, and what turns a size into other things."""

    source: TableSource
    x: Array  # the conversion of each of the table's rows
    from_concentration: bool
    feed: Feed
    measure: Measure
    unit: Unit | None
    table_unit: Unit | None  # of a size typed without one
    volume: Quantity | None  # of one unit of size
    time: Quantity | None  # space time of one unit of size
    notes: tuple[str, ...]

    @property
    def curve(self) -> TableCurve:
        return self.source.curve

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
                f"{size} has a unit, but the table has none. Give --rate-unit, or write V={size.value:g}."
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
    x, from_concentration = conversions(table, feed, notes)
    with error_context(table.origin.name):
        rows, row_notes = rows_of(table, x, problem.noise)
    per = table.value_unit.basis if isinstance(table.value_unit, RateUnit) else table.value_unit
    measure = _measure(problem, per)
    table_unit = per
    if measure is TIME:
        scale, table_unit = _batch_scale(problem, feed, per)
        mode = f"constant pressure (epsilon = {feed.epsilon:g})" if feed.epsilon else "constant volume"
        notes.append(f"The batch time is at {mode}, without filling, emptying or cleaning.")
    else:
        scale = _flow_scale(problem, feed, notes)
    if table_unit is None:
        notes.append("The table has no units, so the sizes have none. --rate-unit gives it one.")
    unit = _size_unit(problem.unit, table_unit, measure)
    per_unit = Quantity(1, table_unit).to(unit)
    expansion = (feed.epsilon or 0.0) if measure is TIME else 0.0
    curve = TableCurve(
        rows,
        method=problem.method,
        scale=scale * per_unit,
        expansion=expansion,
        extrapolate=problem.extrapolate,
    )
    volume = None if measure is TIME else _volume(Quantity(1, unit), measure, problem.bulk_density)
    if problem.bulk_density and (per is None or per.kind != "mass"):
        notes.append("--bulk-density was not used: it applies to a rate whose unit is per catalyst mass.")
    time = _space_time(table, volume, feed.v0) if volume and feed.v0 else None
    all_notes = (*table.notes, *notes, *row_notes)
    return DesignBasis(
        TableSource(curve), x, from_concentration, feed, measure, unit, table_unit, volume, time, all_notes
    )


def settled_feed(table: RateTable, given: Feed, notes: list[str]) -> Feed:
    """The given feed over the table's own, with a unit for each bare number, and completed."""
    feed = given.over(table.feed)
    own = {name: value for name, value in feed.stated().items() if name not in given.stated() and value.value}
    if own:
        notes.append(
            f"From the table: {', '.join(f'{FEED_SYMBOLS[name]} = {value}' for name, value in own.items())}."
        )
    rate = table.value_unit if isinstance(table.value_unit, RateUnit) else None
    units = {name: value.unit for name, value in table.feed.stated().items()}
    if rate:
        per_volume = rate.basis.kind == "volume"
        units = {
            "fa0": rate.amount / rate.time,
            "ca0": table.ca_unit or (rate.amount / rate.basis if per_volume else None),
            "v0": rate.basis / rate.time if per_volume else None,
        }
    for name, value in feed.stated().items():
        unit = units.get(name) or (table.ca_unit if name == "ca0" else None)
        if value.unit is None and unit:
            feed = replace(feed, **{name: Quantity(value.value, unit)})  # type: ignore[arg-type]
            notes.append(
                f"{FEED_SYMBOLS[name]} = {value} has no unit, so it is taken in the table's: {unit}."
            )
        elif value.unit is None and rate and name != "epsilon":
            raise LevtoolError(f"--{name} {value} needs a unit, since the rate has no volume to lend it one.")
    feed = feed.completed()
    table.require_own_feed(feed)
    return feed


def conversions(table: RateTable, feed: Feed, notes: list[str]) -> tuple[Array, bool]:
    """The conversion of each row, and whether it had to come from the concentration."""
    own = table.feed.completed()
    changed = [f"C_A0 = {own.ca0}"] if differ(feed.ca0, own.ca0) else []
    if table.x is not None and not (changed and table.ca is not None):
        if own.epsilon is not None and not np.isclose(feed.epsilon or 0, own.epsilon, atol=1e-4):
            changed.append(f"epsilon = {figures(own.epsilon)}")
        if changed:
            notes.append(
                f"Warning: the table's rates hold for {' and '.join(changed)}, as it records, but the feed "
                "differs. Rates against X do not carry over to another feed."
            )
        return table.x, False
    assert table.ca is not None
    if changed and np.any((table.values == 0) & (table.ca > 0)):
        notes.append(
            "Warning: the rate is zero while A is left, as at an equilibrium or in autocatalysis. If it "
            f"depends on the products, the table holds only for its own {changed[0]}."
        )
    if feed.ca0 is None:
        raise LevtoolError(
            f"{table.origin.name} gives rates against concentration, so conversions need the feed's. "
            'Pass it with --ca0, such as --ca0 "2 mol/L".'
        )
    with error_context("--ca0"):
        ca0, epsilon = feed.ca0.to(table.ca_unit), feed.epsilon or 0.0
    why = f", since it differs from the table's own {own.ca0}" if table.x is not None else ""
    bare = (
        " The C_A column has no unit, and is taken in that one."
        if feed.ca0.unit and not table.ca_unit
        else ""
    )
    notes.append(f"X comes from the C_A column, with epsilon = {epsilon:g} and C_A0 = {feed.ca0}{why}.{bare}")
    possible = ca0 + epsilon * table.ca > 0
    if not possible.all():
        notes.append("Rows with C_A above C_A0/|epsilon| match no conversion, and are left out.")
    return conversion_of(np.where(possible, table.ca, np.nan), ca0, epsilon), True


def _measure(problem: Problem, per: Unit | None) -> Measure:
    vessels = [each for stage in problem.stages for branch in stage.branches or [[stage]] for each in branch]
    flows = {MODELS[each.kind].flows for each in vessels}
    if len(flows) > 1:
        raise LevtoolError("a batch does not mix with flow stages. Size the batch in a run of its own.")
    if flows == {False}:
        return TIME
    if problem.table.rigid:
        remedy = (
            "tabulate it again without --rigid" if problem.table.exact else "use runs at constant pressure"
        )
        raise LevtoolError(
            f"{problem.table.origin.name} is for a gas at constant volume, so it serves batch stages only. "
            f"For flow reactors, {remedy}."
        )
    bed = any(MODELS[each.kind].needs_catalyst for each in vessels)
    if per is None:
        return MASS if bed else UNKNOWN
    if bed and per.kind != "mass":
        raise LevtoolError(
            f"a packed bed needs a rate per catalyst mass, such as mol/kg/s, but the table is in "
            f"{problem.table.unit}. Use pfr for a rate per volume."
        )
    return MASS if per.kind == "mass" else VOLUME


def _flow_scale(problem: Problem, feed: Feed, notes: list[str]) -> float:
    """F_A0 in the rate's units; for a table of F_A0/(-r_A), the feed as a multiple of the table's own."""
    table = problem.table
    if table.quantity != RATE:
        own = settled_feed(table, Feed(), []).fa0
        if own is None or feed.fa0 is None:
            if feed.fa0:
                notes.append(
                    f"The table already holds F_A0/(-rA), so F_A0 = {feed.fa0} does not change the sizes."
                )
            return 1.0
        with error_context("--fa0"):
            scale = feed.fa0.to(own.unit) / own.value
        if differ(feed.fa0, own):
            notes.append(f"The table's F_A0/(-rA) is for F_A0 = {own}, and is scaled to {feed.fa0}.")
        return scale
    if feed.fa0 is None:
        raise LevtoolError('the feed rate is missing. Pass it like --fa0 "2 mol/s", or give --ca0 and --v0.')
    rate = table.value_unit
    with error_context("--fa0"):
        return feed.fa0.to(rate.amount / rate.time if isinstance(rate, RateUnit) else None)


def _batch_scale(problem: Problem, feed: Feed, per: Unit | None) -> tuple[float, Unit | None]:
    """C_A0 in the rate's units, and the unit of the time that results."""
    table = problem.table
    volume = _volume(Quantity(1, per), MASS if per and per.kind == "mass" else VOLUME, problem.bulk_density)
    if volume is None:
        raise LevtoolError(
            "the rate is per catalyst mass, so a batch time needs the mass of catalyst in each volume. "
            'Pass it like --bulk-density "20 kg/m3".'
        )
    rate = table.value_unit
    if table.quantity != RATE:
        if feed.v0 is None:
            raise LevtoolError(
                "a batch time from F_A0/(-rA) needs the flow behind it: --v0, or --fa0 and --ca0."
            )
        time = _space_time(table, volume, feed.v0)
        return time.value * _flow_scale(problem, feed, []), time.unit
    if feed.ca0 is None:
        raise LevtoolError('a batch time needs the starting concentration. Pass it like --ca0 "1 mol/L".')
    if not isinstance(rate, RateUnit):
        return feed.ca0.value, None
    with error_context("--ca0"):
        return feed.ca0.to(volume.unit and rate.amount / volume.unit) * volume.value, rate.time


def _size_unit(wanted: Unit | None, own: Unit | None, measure: Measure) -> Unit | None:
    if wanted and own is None:
        raise LevtoolError(
            f"--unit {wanted} cannot be used, since the table has no units. Give --rate-unit too."
        )
    if wanted and wanted.kind != measure.kind:
        raise LevtoolError(
            f"--unit {wanted} is {described(wanted)}, but here a size is a {measure.name.lower()}, "
            f"such as {own}."
        )
    return wanted or own


def _volume(size: Quantity, measure: Measure, density: Quantity | None) -> Quantity | None:
    if measure is not MASS:
        return size
    if density is None or density.unit is None or size.unit is None:
        return None
    unit = density.unit.part("volume") or parse_unit("m3")
    return Quantity((size / density).to(unit), unit)


def _space_time(table: RateTable, volume: Quantity, v0: Quantity) -> Quantity:
    time = volume / v0
    unit = (
        table.value_unit.time
        if isinstance(table.value_unit, RateUnit)
        else time.unit and time.unit.part("time")
    )
    return Quantity(time.to(unit), unit)
