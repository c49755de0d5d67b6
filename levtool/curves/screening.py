"""Warnings about a table's rows: typing slips, scatter, and a spline that overshoots."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.curves.rows import Rows
from levtool.curves.table_curve import TableCurve
from levtool.units.numbers import conversion_text, listing

_TEN = np.log(10)


def screen(curve: TableCurve) -> list[str]:
    rows, interp = curve.rows, curve.method.interp
    slips = typing_slips(rows)
    notes = [
        f"The rate at X = {conversion_text(x)} is about {10 ** abs(power)} times "
        f"{'higher' if power > 0 else 'lower'} than its neighbours suggest. Check it for a typing slip"
        + ", unless it is near an equilibrium" * bool(power < 0 and x == rows.x[-1])
        + "; it was used as it stands."
        for x, power in slips
    ]
    if not slips and interp != "smooth" and looks_noisy(rows):
        notes.append(
            "The rows look noisy, and this curve passes through every one. --interp smooth fits through "
            "the scatter and estimates it."
        )
    if interp == "spline" and (gaps := _overshoots(curve)):
        notes.append(f"The spline overshoots the rows after X = {listing(gaps)}. --interp auto does not.")
    return notes


def typing_slips(rows: Rows) -> list[tuple[float, int]]:
    """Rows that a power of ten would bring into line with the rest, each with that power."""
    u, f = replace(rows.coordinates, bend=None).u(rows.x), rows.log_rate.copy()
    found: list[tuple[float, int]] = []
    while len(u) >= 4 and len(found) < 5:
        off = _off_line(u, f)
        worst = int(np.argmax(abs(off))) + 1
        # A slip bends its neighbours' lines too, so each of the three is tried as the culprit.
        trials = [(k, power) for k in (worst - 1, worst, worst + 1) for power in (1, -1, 2, -2, 3, -3)]
        near = slice(max(worst - 3, 0), worst + 4)
        index = np.arange(len(u))[near]
        rough = [
            np.sum(_off_line(u[near], f[near] - _TEN * power * (index == k)) ** 2) for k, power in trials
        ]
        if abs(off).max() < 0.5 or min(rough) > 0.2 * np.sum(_off_line(u[near], f[near]) ** 2):
            break
        row, power = trials[int(np.argmin(rough))]
        f[row] -= _TEN * power
        found.append((float(rows.x[row]), power))
    return sorted(found)


def looks_noisy(rows: Rows) -> bool:
    """Whether the rows zigzag about their neighbours' lines more than a smooth law would."""
    if len(rows.x) < 6:
        return False
    off = _off_line(rows.u, rows.log_rate)
    signs = np.sign(off[abs(off) > 0.01])
    turns = np.count_nonzero(np.diff(signs))
    return bool(turns >= max(2 + (len(off) > 4), 0.4 * (len(off) - 1)))


def _off_line(u: Array, f: Array) -> Array:
    """How far each inner row lies from the line through its two neighbours."""
    share = (u[1:-1] - u[:-2]) / (u[2:] - u[:-2])
    return f[1:-1] - f[:-2] - share * (f[2:] - f[:-2])


def _overshoots(curve: TableCurve) -> list[str]:
    x, ends = curve.rows.x, 1 / curve.rows.rate
    inside = curve.inverse_rate(x[:-1] + np.diff(x) * np.linspace(0, 1, 21)[:, None])
    low, high = np.minimum(ends[:-1], ends[1:]), np.maximum(ends[:-1], ends[1:])
    over = (inside.min(axis=0) < low * (1 - 1e-4)) | (inside.max(axis=0) > high * (1 + 1e-4))
    return [conversion_text(value) for value in x[:-1][over]]
