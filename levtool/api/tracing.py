"""For the page: points that were clicked on a picture of a curve, as the rows of a table."""

from dataclasses import dataclass

import numpy as np

from levtool.api.typed_tables import TRACED, TypedColumn, TypedTable, to_place
from levtool.curves import Array
from levtool.errors import LevtoolError

_SHORTEST_AXIS = 20  # pixels between its two marks
_LEAST_SINE = 0.5  # the axes are at least 30 degrees apart
_SNAP = 2  # pixels
_ROUND_CONVERSION = 0.05


@dataclass(frozen=True)
class Axis:
    """Two marks, as rows of (across, down) in pixels, with their values."""

    marks: Array
    values: Array
    is_log: bool
    column: TypedColumn

    @property
    def direction(self) -> Array:
        return np.asarray(self.marks[1] - self.marks[0])

    def scaled(self) -> Array:
        """The marks' values on the scale that is even on paper."""
        return np.log(self.values) if self.is_log else self.values


def traced(horizontal: Axis, vertical: Axis, points: Array) -> TypedTable:
    """The rows, in order, with no digit finer than about a pixel, and with a pixel as their sd."""
    _require_usable(horizontal, "horizontal")
    _require_usable(vertical, "vertical")
    spanned = abs(np.linalg.det([horizontal.direction, vertical.direction]))
    if spanned < _LEAST_SINE * np.linalg.norm(horizontal.direction) * np.linalg.norm(vertical.direction):
        raise LevtoolError("the two axes run nearly the same way. Put each pair of marks on its own axis.")
    if len(points) < 2:
        raise LevtoolError("a curve needs at least two points. Click along it.")

    x, x_pixel = _read(horizontal, vertical, points)
    y, y_pixel = _read(vertical, horizontal, points)
    _require_possible(horizontal.column, x, x_pixel, y)
    order = np.argsort(x)
    x, x_pixel, y, y_pixel = x[order], x_pixel[order], y[order], y_pixel[order]

    slope = _slopes(x, y, x_pixel)
    x_places = _last_places(x_pixel)
    printed_x = np.round(x / 10.0**x_places) * 10.0**x_places
    if horizontal.column.role == "x":
        step = _ROUND_CONVERSION * _complete(horizontal.column)
        printed_x = _with_round_ends(x, printed_x, x_pixel, step)
        x_places = np.minimum(x_places, int(np.floor(np.log10(step))))
    # A point that is moved to a rounder X moves along the curve.
    y = y * np.exp(np.clip(slope / y * (printed_x - x), -0.1, 0.1))
    sd = np.hypot(y_pixel, slope * x_pixel)
    y_places = _last_places(y_pixel)
    rows = [
        [
            f"{float(to_place(printed_x[row], x_places[row])):.12g}",
            to_place(y[row], y_places[row]),
            f"{float(f'{sd[row]:.2g}'):g}",
        ]
        for row in range(len(x))
    ]
    return TypedTable([horizontal.column, vertical.column, TypedColumn("sd", "")], rows, [TRACED])


def _require_usable(axis: Axis, name: str) -> None:
    if np.linalg.norm(axis.direction) < _SHORTEST_AXIS:
        raise LevtoolError(f"the marks on the {name} axis are too close together. Move them far apart.")
    if axis.values[0] == axis.values[1]:
        raise LevtoolError(f"both marks on the {name} axis have the value {axis.values[0]:g}. Correct one.")
    if axis.is_log and axis.values.min() <= 0:
        raise LevtoolError(
            f"the {name} axis is logarithmic, so it has no value of {axis.values.min():g}. "
            "Mark two values above zero."
        )


def _read(axis: Axis, other: Axis, points: Array) -> tuple[Array, Array]:
    """Each point's value on `axis`, and how much one pixel changes that.

    A point is P = M + s a + t b, where M is the axis's first mark, a runs to its second mark, and b runs
    along the other axis. The value follows from s alone, so the picture may be rotated or skewed.
    """
    s_per_pixel = np.linalg.inv(np.column_stack([axis.direction, other.direction]))[0]
    first, second = axis.scaled()
    values = first + (second - first) * ((points - axis.marks[0]) @ s_per_pixel)
    pixel = np.full(len(points), abs(second - first) * np.linalg.norm(s_per_pixel))
    if axis.is_log:
        values = np.exp(np.clip(values, -200, 200))
        pixel = pixel * values
    return values, pixel


def _complete(column: TypedColumn) -> float:
    return 100 if column.unit == "%" else 1


def _require_possible(column: TypedColumn, x: Array, x_pixel: Array, y: Array) -> None:
    is_conversion = column.role == "x"
    for index in range(len(x)):
        point = f"point {index + 1}"
        margin = _SNAP * x_pixel[index] if is_conversion else 0
        if y[index] <= 0:
            raise LevtoolError(f"{point} is at a height of {y[index]:.3g}, but must be above zero. Move it.")
        if x[index] < -margin:
            raise LevtoolError(f"{point} is at {x[index]:.3g} on the horizontal axis, below zero. Move it.")
        if is_conversion and x[index] > _complete(column) + margin:
            raise LevtoolError(
                f"{point} is at X = {x[index]:.3g}, beyond complete conversion. "
                "Move it, or say that the axis is in percent."
            )


def _slopes(x: Array, y: Array, x_pixel: Array) -> Array:
    """dy/dx at each point, from its neighbours."""
    run = np.maximum(np.gradient(x), x_pixel)
    return np.asarray(np.gradient(y) / run)


def _last_places(pixel: Array) -> np.ndarray:
    """The power of ten that is nearest to a pixel: a unit in the last digit is 0.3 to 3 pixels."""
    return np.round(np.log10(pixel)).astype(int)


def _with_round_ends(x: Array, printed: Array, pixel: Array, step: float) -> Array:
    """A curve that is traced from X = 0.002 to 0.799 was meant to run from 0 to 0.8."""
    printed = printed.copy()
    for end in (0, -1):
        nearest = round(x[end] / step) * step
        if abs(nearest - x[end]) <= _SNAP * pixel[end]:
            printed[end] = nearest
    return np.clip(printed, 0, step / _ROUND_CONVERSION)
