"""Place the stages' labels and conversions so that none overlaps another or leaves the axes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from levtool.curves import Array
from levtool.units.numbers import conversion_text
from levtool.writers.plots.style import GREY, INK

_FONT = 9.0
_LINE, _PAD = 1.25 * _FONT, 3.5  # in points, as all lengths here
_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}


@dataclass(frozen=True)
class Region:
    """A stage's area. `floor` is the height below which it is free of lines, and `top` is its outline."""

    name: str
    size: str
    left: float
    right: float
    floor: Callable[[Array], Array]
    top: float


def place_labels(ax: Axes, regions: Sequence[Region], highest: float) -> None:
    """Each label goes inside its area if it fits, and otherwise in a band above the plot, with a leader."""
    width, height = _extent(ax)
    band, upright = 0.0, False
    for _ in range(4):  # making room for the band shrinks the areas, which may send more labels there
        ax.set_ylim(0, highest / (0.95 - band / height))
        spots = [_inside(ax, region) for region in regions]
        outside = [region for region, spot in zip(regions, spots, strict=True) if spot is None]
        upright = sum(_two_lines(region) + 2 * _PAD for region in outside) > width
        needed = max((_width(_one_line(region)) for region in outside), default=0) if upright else 2 * _LINE
        if not outside or needed + 8 <= band:
            break
        band = min(needed + 8, 0.5 * height)
    for region, spot in zip(regions, spots, strict=True):
        if spot:
            text = _one_line(region) if spot[2] else f"{region.name}\n{region.size}"
            ax.text(
                spot[0],
                spot[1],
                text,
                rotation=90 * spot[2],
                ha="center",
                va="center",
                fontsize=_FONT,
                color=INK,
                bbox=_BOX,
            )
    sizes = np.array([_LINE + 1.5 if upright else _two_lines(region) + 2 * _PAD for region in outside])
    if not outside or sizes.sum() > width:
        return
    low, high = ax.get_xlim()
    middles = np.array([(region.left + region.right) / 2 for region in outside])
    for region, middle, at in zip(
        outside, middles, _spread((middles - low) / (high - low) * width, sizes, width), strict=True
    ):
        x, y = low + at / width * (high - low), ax.get_ylim()[1] * (1 - (band - 4) / height)
        text = _one_line(region) if upright else f"{region.name}\n{region.size}"
        ax.text(
            x, y, text, rotation=90 * upright, ha="center", va="bottom", fontsize=_FONT, color=INK, bbox=_BOX
        )
        ax.plot([x, middle], [y * 0.995, min(region.top, highest)], color=GREY, linewidth=0.6, zorder=2.5)


def mark_conversions(ax: Axes, conversions: Sequence[float]) -> None:
    """Ticks at the stages' conversions, in bold, and at round values wherever there is room left."""
    low, high = ax.get_xlim()
    scale = _extent(ax)[0] / (high - low)
    rounds = [
        x
        for x in MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
        if low - 1e-9 <= x <= high + 1e-9
    ]
    ticks: dict[float, str] = {}
    for x in [conversions[-1], *conversions, *rounds]:
        text = conversion_text(round(x, 3) if 0.01 < x < 0.99 else x)
        if all(
            abs(x - other) * scale > 0.62 * (_width(text) + _width(label)) + 4
            for other, label in ticks.items()
        ):
            ticks[float(x)] = text
    ax.set_xticks(sorted(ticks), [ticks[x] for x in sorted(ticks)], fontsize=_FONT)
    ax.set_xticks(conversions, minor=True)
    for label, x in zip(ax.get_xticklabels(), sorted(ticks), strict=True):
        label.set_fontweight("bold" if x in conversions else "normal")
    ax.set_xlim(low, high)


def _extent(ax: Axes) -> tuple[float, float]:
    box = ax.get_window_extent()
    return box.width * 72 / ax.figure.dpi, box.height * 72 / ax.figure.dpi


def _width(text: str) -> float:
    return float(text_to_path.get_text_width_height_descent(text, FontProperties(size=_FONT), False)[0])


def _one_line(region: Region) -> str:
    return f"{region.name}, {region.size}"


def _two_lines(region: Region) -> float:
    return max(_width(region.name), _width(region.size))


def _inside(ax: Axes, region: Region) -> tuple[float, float, bool] | None:
    """The middle of a place inside the area where the label fits, and whether it stands upright there."""
    width, height = _extent(ax)
    per_x, per_y = width / np.ptp(ax.get_xlim()), height / ax.get_ylim()[1]
    for upright, across, up in (
        (False, _two_lines(region), 2 * _LINE),
        (True, _LINE, _width(_one_line(region))),
    ):
        half = (across / 2 + _PAD) / per_x
        room = region.right - region.left - 2 * half
        for share in (0.5, 0.7, 0.3, 0.9, 0.1) if room >= 0 else ():
            x = region.left + half + share * room
            free = min(float(region.floor(np.linspace(x - half, x + half, 9)).min()), ax.get_ylim()[1] * 0.6)
            if free * per_y >= up + 2 * _PAD:
                return x, free / 2, upright
    return None


def _spread(wanted: Array, sizes: Array, width: float) -> Array:
    """Positions as near to those wanted as the sizes allow, in the same order, between 0 and `width`."""
    starts = np.cumsum(sizes) - sizes / 2
    slack = wanted - starts
    slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return np.asarray(starts + np.clip(slack, 0, width - sizes.sum()))
