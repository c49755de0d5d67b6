"""What else follows from a stage's size, in formulas. This restates `reactors/details.py`."""

from collections.abc import Callable

from levtool.curves import X_TOLERANCE
from levtool.reactors.design import DETAILS
from levtool.reactors.details import tubes_per_size
from levtool.reactors.sized import SizedStage
from levtool.writers.workbook.formulas import (
    AND,
    IF,
    ISNUMBER,
    MAX,
    ROUNDUP,
    Formula,
    Term,
    lift,
    where_number,
)
from levtool.writers.workbook.inputs import Settings
from levtool.writers.workbook.liveness import is_stored_whole
from levtool.writers.workbook.machinery import Machinery

Detail = Callable[[int], Term]


def detail(name: str, settings: Settings, machinery: Machinery) -> Detail:
    """One of a stage's DETAILS: live where it has a formula, and otherwise shown until an edit."""
    stages = machinery.stages
    then = stages.exported(f"{DETAILS[name]} then", lambda stage: getattr(stage, name), "")

    def stored(i: int) -> Formula:
        return where_number(then[i], then[i])  # a spreadsheet would show an empty cell as 0

    live = _FORMULAS[name](settings, machinery) if name in _FORMULAS else None
    if name == "ca_out" and is_stored_whole(stages.design):
        live = None  # a gas's also depends on its temperature and pressure
    if name == "holding_time":
        live = _holding_time(settings, machinery, stored)

    def content(i: int) -> Term:
        shown = live(i) if live else IF(stages.pristine.equals(1), stored(i), "")
        return where_number(machinery.sizes[i], shown)

    return content


def _exported_size(machinery: Machinery, i: int) -> Formula:
    """The size in the exported unit, which the factors below are for."""
    return machinery.sizes[i] / machinery.method.unit_factor


def _time_of_one(settings: Settings, machinery: Machinery) -> Formula:
    """The space time of one exported unit of size, which is inversely as v0."""
    v0, time = settings.cells["v0"], machinery.stages.design.basis.time
    assert time is not None
    return time.value * float(v0.value) / v0


def _space_time(settings: Settings, machinery: Machinery) -> Detail:
    return lambda i: where_number(
        settings.cells["v0"], _exported_size(machinery, i) * _time_of_one(settings, machinery)
    )


def _space_velocity(settings: Settings, machinery: Machinery) -> Detail:
    space_time = _space_time(settings, machinery)
    return lambda i: IF(
        AND(ISNUMBER(settings.cells["v0"]), machinery.sizes[i] > 0), 1 / lift(space_time(i)), ""
    )


def _holding_time(settings: Settings, machinery: Machinery, stored: Detail) -> Detail | None:
    """∫ dV/(1 + εX) over v0. What a reactor has beyond the area that it needs holds the finished mixture."""
    sums, spans = machinery.sums, machinery.spans
    if sums is None:
        return None

    def content(i: int) -> Formula:
        rest = (machinery.sizes[i] - sums.area[i]) / (1 + settings.cells["epsilon"] * spans.x_out[i])
        size = (sums.unexpanded[i] + rest) / machinery.method.unit_factor
        live = where_number(settings.cells["v0"], size * _time_of_one(settings, machinery))
        return IF(spans.is_stored[i].equals(1), stored(i), live)

    return content


def _x_mixed(settings: Settings, machinery: Machinery) -> Detail:
    spans = machinery.spans
    return lambda i: IF(spans.recycle[i] > 0, spans.x_lowest[i], "")


def _x_per_pass(settings: Settings, machinery: Machinery) -> Detail:
    spans = machinery.spans

    def content(i: int) -> Formula:
        mixed = spans.x_lowest[i]
        return IF(AND(spans.recycle[i] > 0, ISNUMBER(mixed)), (spans.x_out[i] - mixed) / (1 - mixed), "")

    return content


def _size_each(settings: Settings, machinery: Machinery) -> Detail:
    units = machinery.stages.units
    return lambda i: IF(units[i] > 1, machinery.sizes[i] / units[i], "")


def _bed_volume(settings: Settings, machinery: Machinery) -> Detail:
    volume = machinery.stages.design.basis.volume
    assert volume is not None
    return lambda i: _exported_size(machinery, i) * volume.value


def _tubes(settings: Settings, machinery: Machinery) -> Detail:
    stages = machinery.stages

    def in_one_size(stage: SizedStage) -> float:
        asked = stage.asked
        if asked.diameter is None or asked.length is None:
            return 0
        return tubes_per_size(stages.design.basis, asked.diameter, asked.length)

    each = stages.exported("Tubes in a unit of size", in_one_size, 0)
    return lambda i: IF(each[i] * stages.same_options[i] > 0, _exported_size(machinery, i) * each[i], "")


def _tubes_to_buy(settings: Settings, machinery: Machinery) -> Detail:
    units = machinery.stages.units
    exactly = _tubes(settings, machinery)
    tubes = machinery.stages.block.column(
        "Tubes, exactly", lambda i: where_number(machinery.sizes[i], exactly(i))
    )
    return lambda i: where_number(tubes[i], ROUNDUP(MAX(tubes[i] / units[i] - X_TOLERANCE, 0), 0) * units[i])


def _ca_out(settings: Settings, machinery: Machinery) -> Detail:
    ca0, epsilon, x = settings.cells["ca0"], settings.cells["epsilon"], machinery.spans.x_out
    return lambda i: where_number(ca0, ca0 * (1 - x[i]) / (1 + epsilon * x[i]))


_FORMULAS: dict[str, Callable[[Settings, Machinery], Detail]] = {
    "recycle": lambda _, machinery: machinery.spans.recycle.__getitem__,
    "x_mixed": _x_mixed,
    "x_per_pass": _x_per_pass,
    "size_each": _size_each,
    "volume": _bed_volume,
    "tubes": _tubes,
    "tubes_to_buy": _tubes_to_buy,
    "space_time": _space_time,
    "space_velocity": _space_velocity,
    "ca_out": _ca_out,
}
