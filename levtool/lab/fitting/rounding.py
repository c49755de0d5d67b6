"""How finely a column of readings was written down."""

import numpy as np

from levtool.curves import Array


def rounding_steps(readings: Array) -> Array:
    """The step of each reading's last figure, whether the column keeps to decimals or to figures.

    Short numbers may be exact, so they are taken to have three figures.

    >>> rounding_steps(np.array([0.8123, 0.0527])).round(9).tolist()
    [0.0001, 0.0001]
    """
    values = np.abs(readings)
    decades = 10.0 ** np.floor(np.log10(np.where(values > 0, values, np.max(values) or 1)))
    by_figures = np.where(values > 0, decades, 0) * _step(values / decades)
    by_decimals = np.max(decades) * _step(values / np.max(decades))
    return np.asarray(np.maximum(by_decimals, by_figures))


def _step(values: Array) -> float:
    """The largest power of ten, from 0.01 down, that all the values are multiples of."""
    for step in 10.0 ** -np.arange(2, 9):
        if np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-4):
            return float(step)
    return 0.0
