"""Readings far outside the scatter of the others. They are named, and stay in the fit."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtr

from levtool.lab.fitting.balances import Index
from levtool.lab.fitting.least_squares import Estimate, minimised
from levtool.units.numbers import figures, listing

_FALSE_ALARMS = 0.003  # the chance that a study with normal errors has a reading called wild
_MOST = 8
_NO_WEIGHT = 1e6  # times a reading's spread
_LEAST_ROOM = 0.02  # 1 - leverage: the fit passes through a reading with less, whatever its error


def wild_readings(estimate: Estimate) -> Index:
    """Those whose externally studentised residual passes Bonferroni's limit.

    The worst are set aside one by one, and the last that passes counts with all before it, since two wild
    readings hide each other.
    """
    linearised, residuals = estimate.linearised, estimate.residuals
    room, smallest = 1 - linearised.leverage, 4 * estimate.negligible
    suspects: list[int] = []
    count = 0
    taken = np.zeros((len(residuals), 0))
    most = min(_MOST, max(estimate.freedom_to_scatter // 5, 1))
    for freedom in range(estimate.freedom_to_scatter - 1, 1, -1)[:most]:
        squares = np.where(room > _LEAST_ROOM, residuals**2 / np.maximum(room, _LEAST_ROOM), 0)
        worst = int(np.argmax(squares))
        if not squares[worst] or abs(residuals[worst]) < smallest[worst] * room[worst]:
            break
        suspects.append(worst)
        variance = max(residuals @ residuals - squares[worst], 1e-300) / freedom
        chance = 2 * stdtr(freedom, -np.sqrt(squares[worst] / variance)) * len(residuals)
        if chance * len(suspects) ** 3 < _FALSE_ALARMS:  # what is left has been made to look precise
            count = len(suspects)
        direction = linearised.unexplained(np.eye(len(residuals), 1, -worst))
        direction -= taken @ (taken.T @ direction)
        direction /= np.linalg.norm(direction)
        taken = np.hstack([taken, direction])
        residuals = residuals - direction[:, 0] * (direction[:, 0] @ residuals)
        room = room - direction[:, 0] ** 2
    return np.array(suspects[:count], dtype=np.intp)


def without(estimate: Estimate, wild: Index) -> Estimate:
    """The fit to the other readings. The wild ones keep their places, with no residual."""
    if not len(wild):
        return estimate
    spread = estimate.spread.copy()
    spread[wild] *= _NO_WEIGHT
    return minimised(replace(estimate, spread=spread), 1e-8)


def wild_note(estimate: Estimate, others: Estimate, wild: Index) -> str:
    model, study = estimate.model, estimate.model.study
    each = [
        f"{study.places[model.row[index]]} ({figures(model.measured[index])}, where the other readings give "
        f"{figures(others.predicted[index])})"
        for index in sorted(wild)
    ]
    verb, they, them = ("is", "It is", "it") if len(wild) == 1 else ("are", "They are", "them")
    note = f"Warning: {listing(each)} {verb} far outside the scatter. {they} still in the fit"
    values = [f"{name} = {figures(others.constants[name])}" for name in estimate.scales]
    if values:
        note += f", which without {them} gives {listing(values)}"
    return f"{note}. Check {them}, and correct or delete a slip."
