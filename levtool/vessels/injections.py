"""Whether a log holds one injection, made at time zero."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.units.numbers import figures

_LEAST_PEAK = 0.05  # of the highest, counted from the dip before it


def second_peak_notes(time: Array, tracer: Array, noise: float) -> list[str]:
    dip = _deepest_dip(tracer, noise)
    if dip is None:
        return []
    lowest, second, stands_apart = dip
    text = (
        f"the readings rise to another peak at t = {figures(time[second])}. If that is a second injection, "
        f"keep the first alone with `until={time[lowest]:.6g}`. If it is a bypass or recirculation, the "
        "results stand, but tanks in series describe this vessel poorly."
    )
    if stands_apart:
        return [f"Warning: {text}"]
    return [text[0].upper() + text[1:]]


def second_rise_notes(time: Array, f: Array, scatter: float) -> list[str]:
    """The same for a step, whose slope has the peaks. `scatter` is the noise in F."""
    edges = np.linspace(time[0], time[-1], min(len(time) // 2, 40) + 1)
    dip = _deepest_dip(np.diff(np.interp(edges, time, f)), 1.5 * scatter + 0.002)
    if dip is None or not dip[2]:
        return []
    return [
        f"Warning: the readings pause near t = {figures(edges[dip[0]], 3)}, and then move again. If that is "
        "a second step, keep the first alone with `until`. If it is a bypass or recirculation, the results "
        "stand."
    ]


def _deepest_dip(values: Array, noise: float) -> tuple[int, int, bool] | None:
    """The index of the deepest dip between two peaks, that of the later peak, and whether they stand apart.

    They do if the dip goes down most of the way, or the later peak is a large one.
    """
    width = 1
    if noise:
        width = 2 * min(len(values) // 200, 5) + 1
    smooth = np.maximum(uniform_filter1d(values, width, mode="nearest"), 0)
    highest_before = np.maximum.accumulate(smooth)
    highest_after = np.maximum.accumulate(smooth[::-1])[::-1]
    lower_peak = np.minimum(highest_before, highest_after)
    depths = lower_peak - smooth
    depth, highest = depths.max(), smooth.max()
    # Noise is often larger where the reading is.
    scatter = max(noise, float(np.median(abs(values - smooth)[smooth > 0.3 * highest].tolist() or [0])))
    if depth <= max(_LEAST_PEAK * highest, 7 * scatter):
        return None
    deep = np.flatnonzero(depths >= depth - max(3 * scatter, 1e-3 * highest))
    deep = deep[highest_after[deep] >= highest_after[np.argmax(depths)]]
    lowest = int(deep[int(0.85 * (len(deep) - 1))])  # late in a level stretch, so that the tail is kept
    second = lowest + int(np.argmax(smooth[lowest:]))
    stands_apart = depth > 0.7 * lower_peak[lowest] or depth > 0.25 * highest
    if depth < 0.15 * lower_peak[lowest]:
        return None
    return lowest, second, bool(stands_apart)


def time_zero_notes(time: Array, ages: Array, shares: Array) -> list[str]:
    """Question a log whose times may not count from the injection. It is refused if they hardly can.

    A long vessel gives a late response that is narrow and nearly symmetric: its skewness is 2 to 3 times
    σ/t_m. A late response with a much larger skewness is a stirred vessel's, behind a pipe or a late start.
    """
    mean = shares @ ages
    spread = np.sqrt(shares @ (ages - mean) ** 2)
    skewness = shares @ ((ages - mean) / spread) ** 3
    is_lopsided = skewness > max(0.5, 5 * spread / mean)
    first, length = float(time[0]), float(time[-1] - time[0])
    begins = f"the log begins at t = {first:.8g} and lasts only {figures(length, 3)}"
    remedy = "Give the time of the injection with `start`, or `start=0` if it was at zero."
    if first > 10 * length or (first > length and is_lopsided):
        raise LevtoolError(f"{begins}, so its times do not seem to count from the injection. {remedy}")
    if first > length or (first > 0.2 * length and is_lopsided):
        return [f"Warning: {begins}, so its times may not count from the injection. {remedy}"]
    arrival = ages[np.argmax(np.cumsum(shares) > 0.01)]
    if is_lopsided and arrival > 0.3 * mean and arrival > 1.25 * spread:
        return [
            f"Hardly any tracer leaves before t = {figures(arrival, 3)}, and that delay counts as time in "
            "the vessel. If the log began before the injection, give the time of that with `start`."
        ]
    return []
