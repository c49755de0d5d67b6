"""The flat start of a log that began before the reactants were mixed."""

import numpy as np

from levtool.curves import Array


def flat_start(t: Array, readings: Array) -> float | None:
    """The time of mixing, if the readings stay level and then set off at their fastest.

    >>> t = np.arange(20.0)
    >>> flat_start(t, np.exp(-0.2 * np.maximum(t - 5, 0)))
    5.0
    """
    order = np.argsort(t, kind="stable")
    t, readings = t[order], readings[order]
    if len(t) < 7 or not np.ptp(readings):
        return None
    moved = np.abs(readings - readings[0])
    last_level = int(np.argmax(moved > 0.01 * moved.max())) - 1
    steps = np.abs(np.diff(readings)) / np.maximum(np.diff(t), 1e-300)
    if last_level < 2 or steps[last_level : last_level + 2].max() < 0.8 * steps.max():
        return None
    return float(t[last_level])
