"""Place the stages' labels and conversions so that none overlaps another or leaves the axes.

Lengths are in points, except for `x` and `y`, which are in the plot's own units.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from levtool.curves import Array
from levtool.units.numbers import conversion_text
from levtool.writers.plots.style import GREY, INK, size_in_points

_FONT = 9.0
_LINE = 1.25 * _FONT
_PAD = 3.5
_STRIP_MARGIN = 4  # above and below the labels in the strip over the plot
_LOOK: dict[str, Any] = {
    "ha": "center",
    "fontsize": _FONT,
    "color": INK,
    "bbox": {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.9},
}


@dataclass(frozen=True)
class Region:
    """A stage's area. Below `clear_height(x)` it is free of lines, and `top` is its outline's height."""

    name: str
    size: str
    left: float
    right: float
    clear_height: Callable[[Array], Array]
    top: float

    def label(self, upright: bool) -> str:
        """One line if it stands upright, and otherwise two."""
        if upright:
            return f"{self.name}, {self.size}"
        return f"{self.name}\n{self.size}"

    def label_size(self, upright: bool) -> tuple[float, float]:
        """Across and up."""
        if upright:
            return _LINE, _text_width(self.label(upright))
        return max(_text_width(self.name), _text_width(self.size)), 2 * _LINE


@dataclass(frozen=True)
class _Spot:
    """Where a label goes."""

    x: float
    y: float
    upright: bool


def place_labels(ax: Axes, regions: Sequence[Region], highest: float) -> None:
    """Each label goes inside its area if it fits, and otherwise in a strip above the plot, with a leader."""
    width, height = size_in_points(ax)
    strip = 0.0
    for _ in range(4):  # making room for the strip shrinks the areas, which may send more labels there
        ax.set_ylim(0, highest / (0.95 - strip / height))
        spots = [_spot_inside(ax, region) for region in regions]
        outside = [region for region, spot in zip(regions, spots, strict=True) if spot is None]
        if not outside:
            break
        upright = _must_stand_upright(outside, width)
        needed = max(region.label_size(upright)[1] for region in outside) + 2 * _STRIP_MARGIN
        if needed <= strip:
            break
        strip = min(needed, 0.5 * height)
    for region, spot in zip(regions, spots, strict=True):
        if spot is not None:
            _write(ax, region, spot, "center")
    if outside:
        _place_in_strip(ax, outside, strip, highest)


def _must_stand_upright(regions: Sequence[Region], width: float) -> bool:
    return sum(region.label_size(upright=False)[0] + 2 * _PAD for region in regions) > width


def _place_in_strip(ax: Axes, regions: Sequence[Region], strip: float, highest: float) -> None:
    """Side by side, each as near to its area as the others allow. If they do not fit, none is shown."""
    width, height = size_in_points(ax)
    upright = _must_stand_upright(regions, width)
    gap = 1.5 if upright else 2 * _PAD
    widths = np.array([region.label_size(upright)[0] + gap for region in regions])
    if widths.sum() > width:
        return
    x_low, x_high = ax.get_xlim()
    points_per_x = width / (x_high - x_low)
    middles = np.array([(region.left + region.right) / 2 for region in regions])
    label_x = x_low + _spread((middles - x_low) * points_per_x, widths, width) / points_per_x
    y = ax.get_ylim()[1] * (1 - (strip - _STRIP_MARGIN) / height)
    for region, middle, x in zip(regions, middles, label_x, strict=True):
        _write(ax, region, _Spot(x, y, upright), "bottom")
        ax.plot([x, middle], [y * 0.995, min(region.top, highest)], color=GREY, linewidth=0.6, zorder=2.5)


def _write(ax: Axes, region: Region, spot: _Spot, anchor: str) -> None:
    rotation = 90 if spot.upright else 0
    ax.text(spot.x, spot.y, region.label(spot.upright), rotation=rotation, va=anchor, **_LOOK)


def _spot_inside(ax: Axes, region: Region) -> _Spot | None:
    """A place inside the area where the label fits: level if it can be, and as central as it can be."""
    width, height = size_in_points(ax)
    y_top = ax.get_ylim()[1]
    points_per_x = width / np.ptp(ax.get_xlim())
    points_per_y = height / y_top
    for upright in (False, True):
        across, up = region.label_size(upright)
        half_width = (across / 2 + _PAD) / points_per_x
        room = region.right - region.left - 2 * half_width
        if room < 0:
            continue
        for share in (0.5, 0.7, 0.3, 0.9, 0.1):
            x = region.left + half_width + share * room
            under_the_label = np.linspace(x - half_width, x + half_width, 9)
            clear = min(float(region.clear_height(under_the_label).min()), 0.6 * y_top)
            if clear * points_per_y >= up + 2 * _PAD:
                return _Spot(x, clear / 2, upright)
    return None


def _spread(wanted: Array, widths: Array, total_width: float) -> Array:
    """Middles as near to those wanted as the widths allow, in the same order, within `total_width`.

    Packed tight from the left, each label is some shift short of where it is wanted. No two overlap as long
    as the shifts never fall from one label to the next. Pushing labels to the right achieves that, and so
    does pushing them to the left; the mean of the two is used.
    """
    packed = np.cumsum(widths) - widths / 2
    shifts = wanted - packed
    pushed_right = np.maximum.accumulate(shifts)
    pushed_left = np.minimum.accumulate(shifts[::-1])[::-1]
    return np.asarray(packed + np.clip((pushed_right + pushed_left) / 2, 0, total_width - widths.sum()))


def mark_conversions(ax: Axes, conversions: Sequence[float]) -> None:
    """Ticks at the stages' conversions, in bold, and at round values wherever there is room left."""
    x_low, x_high = ax.get_xlim()
    points_per_x = size_in_points(ax)[0] / (x_high - x_low)
    round_values = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(x_low, x_high)
    round_values = [x for x in round_values if x_low - 1e-9 <= x <= x_high + 1e-9]
    ticks: list[float] = []
    for x in [conversions[-1], *conversions, *round_values]:  # the most wanted first
        if all(abs(x - other) * points_per_x > _least_distance(x, other) for other in ticks):
            ticks.append(float(x))
    ticks.sort()
    ax.set_xticks(ticks, [_tick_text(x) for x in ticks], fontsize=_FONT)
    ax.set_xticks(conversions, minor=True)
    for label, x in zip(ax.get_xticklabels(), ticks, strict=True):
        label.set_fontweight("bold" if x in conversions else "normal")
    ax.set_xlim(x_low, x_high)


def _tick_text(x: float) -> str:
    if 0.01 < x < 0.99:
        x = round(x, 3)
    return conversion_text(x)


def _least_distance(x: float, other: float) -> float:
    """Between two ticks: half of each one's text, more for bold type, and a gap."""
    return 0.62 * (_text_width(_tick_text(x)) + _text_width(_tick_text(other))) + 4


def _text_width(text: str) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(size=_FONT), ismath=False)
    return float(width)
