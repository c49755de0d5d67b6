"""Single readings that lie far off the course of the others.

The test is Rosner's generalised extreme studentised deviate, on the residuals of a linear model. The worst
reading is set aside, then the next, so that two wild readings do not hide each other.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from levtool.curves import Array
from levtool.lab.conversion import Series
from levtool.units.numbers import listing

_FALSE_ALARMS = 0.005  # the chance that a run of sound readings has one flagged
_MOST_WILD = 8


def wild_rows(design: Array, values: Array, error_models: Sequence[Array], least: Array) -> list[int]:
    """The rows that no combination of `design`'s columns comes near, whichever way the readings err.

    Each of the `error_models` is a standard deviation for each row, in proportion only. A row must also be
    off by its `least`, since exact readings show up any small fault of the model.
    """
    flagged = [_wild_under(design, values, sd, least) for sd in error_models]
    return sorted(set.intersection(*flagged))


def wild_reading_notes(readings: Series, rows: Sequence[int]) -> list[str]:
    if not rows:
        return []
    places = listing([f"{readings.place(row)} ({readings.values[row]:g})" for row in rows])
    return [
        f"Warning: the reading lies far off the course of the others in {places}, and is used all the same. "
        "Correct it, or empty its cell to leave it out."
    ]


def _wild_under(design: Array, values: Array, sd: Array, least: Array) -> set[int]:
    """t = r / (s √(1 - h)), with the residual r, its leverage h, and the scatter s of the other rows."""
    rows = np.arange(len(values))
    set_aside: list[int] = []
    wild: set[int] = set()
    for turn in range(min(_MOST_WILD, 1 + len(values) // 10)):
        directions, sizes, _ = np.linalg.svd(design[rows] / sd[rows, None], full_matrices=False)
        directions = directions[:, sizes > 1e-9 * sizes[0]]
        degrees_of_freedom = len(rows) - directions.shape[1] - 1
        if degrees_of_freedom < 2:
            break
        weighted = values[rows] / sd[rows]
        residuals = weighted - directions @ (directions.T @ weighted)
        freedom = np.maximum(1 - np.sum(directions**2, axis=1), 1e-6)
        shares = residuals**2 / freedom  # what leaving each row out takes off the sum of squares
        worst = int(np.argmax(shares))
        variance = max(residuals @ residuals - shares[worst], 1e-300) / degrees_of_freedom
        row = int(rows[worst])
        if abs(residuals[worst]) * sd[row] / np.sqrt(freedom[worst]) < least[row]:
            break
        set_aside.append(row)
        chance = _FALSE_ALARMS / (2 * len(rows)) / (10 if turn else 1)
        if shares[worst] > variance * stdtrit(degrees_of_freedom, chance) ** 2:
            wild = set(set_aside)
        rows = np.delete(rows, worst)
    return wild
