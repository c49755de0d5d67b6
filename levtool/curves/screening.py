"""Warnings about a table's rows: typing slips, scatter, and a spline that overshoots."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.curves.rows import Rows
from levtool.curves.table_curve import TableCurve
from levtool.units.numbers import conversion_text, listing

_MOST_SLIPS = 5
_POWERS_OF_TEN = (1, -1, 2, -2, 3, -3)
_FAR_OFF = 0.5  # in ln(-r_A), from the line through a row's neighbours
_MENDED = 0.2  # the share of the roughness that may be left once a slip is undone


def screen(curve: TableCurve) -> list[str]:
    rows, interp = curve.rows, curve.method.interp
    slips = typing_slips(rows)
    notes = [_about_slip(x, power, is_last=x == rows.x[-1]) for x, power in slips]
    if not slips and interp != "smooth" and looks_noisy(rows):
        notes.append(
            'The rows look noisy, and this curve passes through every one. `interp="smooth"` fits through '
            "the scatter and estimates it."
        )
    gaps = _overshoots(curve) if interp == "spline" else []
    if gaps:
        notes.append(f'The spline overshoots the rows after X = {listing(gaps)}. `interp="auto"` does not.')
    return notes


def _about_slip(x: float, power: int, is_last: bool) -> str:
    way = "higher" if power > 0 else "lower"
    advice = "Check it for a typing slip"
    if is_last and power < 0:
        advice += ", unless it is near an equilibrium"
    return (
        f"The rate at X = {conversion_text(x)} is about {10 ** abs(power)} times {way} than its neighbours "
        f"suggest. {advice}; it was used as it stands."
    )


def typing_slips(rows: Rows) -> list[tuple[float, int]]:
    """The X of each row that a power of ten would bring into line with the rest, and that power."""
    u = replace(rows.coordinates, dive=None).u(rows.x)
    log_rate = rows.log_rate.copy()
    found: list[tuple[float, int]] = []
    while len(u) >= 4 and len(found) < _MOST_SLIPS:
        slip = _worst_slip(u, log_rate)
        if slip is None:
            break
        row, power = slip
        log_rate[row] -= np.log(10) * power
        found.append((float(rows.x[row]), power))
    return sorted(found)


def _worst_slip(u: Array, log_rate: Array) -> tuple[int, int] | None:
    """The row and the power of ten that would best smooth the roughest place, if that would mend it."""
    off = abs(_off_line(u, log_rate))
    if off.max() < _FAR_OFF:
        return None
    worst = int(np.argmax(off)) + 1
    near = slice(max(worst - 3, 0), worst + 4)

    def roughness(trial: tuple[int, int]) -> float:
        row, power = trial
        undone = log_rate[near].copy()
        undone[row - near.start] -= np.log(10) * power
        return float(np.sum(_off_line(u[near], undone) ** 2))

    # A slip bends its neighbours' lines too, so each of the three is tried as the culprit.
    trials = [(row, power) for row in (worst - 1, worst, worst + 1) for power in _POWERS_OF_TEN]
    best = min(trials, key=roughness)
    return best if roughness(best) <= _MENDED * roughness((worst, 0)) else None


def looks_noisy(rows: Rows) -> bool:
    """Whether the rows zigzag about their neighbours' lines more than a smooth law would."""
    if len(rows.x) < 6:
        return False
    off = _off_line(rows.u, rows.log_rate)
    turns = np.count_nonzero(np.diff(np.sign(off[abs(off) > 0.01])))
    fewest = 2 if len(rows.x) == 6 else 3
    return bool(turns >= max(fewest, 0.4 * (len(off) - 1)))


def _off_line(u: Array, log_rate: Array) -> Array:
    """How far each inner row lies from the line through its two neighbours."""
    share = (u[1:-1] - u[:-2]) / (u[2:] - u[:-2])
    return log_rate[1:-1] - log_rate[:-2] - share * (log_rate[2:] - log_rate[:-2])


def _overshoots(curve: TableCurve) -> list[str]:
    """The rows after which the curve leaves the range between that row and the next."""
    x, at_rows = curve.rows.x, 1 / curve.rows.rate
    inside = curve.inverse_rate(x[:-1] + np.diff(x) * np.linspace(0, 1, 21)[:, None])
    low, high = np.minimum(at_rows[:-1], at_rows[1:]), np.maximum(at_rows[:-1], at_rows[1:])
    over = (inside.min(axis=0) < low * (1 - 1e-4)) | (inside.max(axis=0) > high * (1 + 1e-4))
    return [conversion_text(value) for value in x[:-1][over]]
