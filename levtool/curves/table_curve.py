"""The Levenspiel curve through the rows of a table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.interpolation import INTERPOLATIONS, Function
from levtool.curves.quadrature import Antiderivative
from levtool.curves.rows import Rows
from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text, figures

# Real tables often start just above zero. A first row up to here is extended back to the inlet.
NEAR_INLET = 0.05
# On a law's table, the most that a hand rule's chord may lie off the curve, as a share of its height.
_CHORD_ERROR = 0.003
_MOST_HALVINGS = 12


@dataclass(frozen=True, eq=False)
class TableCurve(Curve):
    """The rows, joined as the method's `interp` says."""

    rows: Rows

    def inverse_rate(self, x: Array) -> Array:
        return self._interpolation(x)

    @property
    def break_points(self) -> Array:
        return self.rows.break_points

    def nodes(self, x_in: float, x_out: float) -> Array:
        """Nobody chose the rows of a law's table, so a hand rule gets enough points to stay near the law."""
        if self.method.points or not self.rows.follows_law:
            return super().nodes(x_in, x_out)
        points = self.rows.remembered("close points", self._close_points)
        inside = points[(points > x_in + X_TOLERANCE) & (points < x_out - X_TOLERANCE)]
        return np.concatenate([[x_in], inside, [x_out]])

    def _close_points(self) -> Array:
        """The rows, with each gap halved until its chord follows the curve."""
        x = self.rows.x
        for _ in range(_MOST_HALVINGS):
            heights, middles = self.inverse_rate(x), (x[:-1] + x[1:]) / 2
            chords = (heights[:-1] + heights[1:]) / 2
            too_wide = abs(chords / self.inverse_rate(middles) - 1) > _CHORD_ERROR
            if not too_wide.any():
                break
            x = np.union1d(x, middles[too_wide])
        return x

    @property
    def x_equilibrium(self) -> float:
        return self.rows.coordinates.x_equilibrium

    @property
    def x_onset(self) -> float | None:
        return self.rows.coordinates.x_onset

    @cached_property
    def reach(self) -> tuple[float, float]:
        first, last = self.break_points[[0, -1]]
        if self.x_onset is None:
            low = self._positive_until(first, min(first, 0))
        else:
            low = self.x_onset + X_TOLERANCE
        high = min(self.x_equilibrium - X_TOLERANCE, 1)
        if not self.rows.ends_at_zero:
            high = self._positive_until(last, high)
        return float(low), float(high)

    @cached_property
    def usable(self) -> tuple[float, float]:
        if self.extrapolate:
            return self.reach
        first, last = self.break_points[[0, -1]]
        low, high = self.reach
        if first > NEAR_INLET + X_TOLERANCE:
            low = max(first, low)
        return low, min(last, high)

    def outside(self, subject: str) -> LevtoolError:
        if self.extrapolate:
            low, high = map(conversion_text, self.reach)
            return LevtoolError(
                f"{subject} where the extrapolated curve is no longer positive: it holds from X = {low} to "
                f'{high}. Add rows, or use `interp="auto"`.'
            )
        low, high = map(conversion_text, self.break_points[[0, -1]])
        return LevtoolError(
            f"{subject} outside the table, which covers X = {low} to {high}. Add rows, or pass "
            "`extrapolate=True` to continue the curve."
        )

    def range_notes(self, x_low: float, x_high: float) -> list[str]:
        notes = []
        rows = self.rows
        first, last = self.break_points[[0, -1]]
        if rows.follows_law and self.method.interp != "auto":
            notes.append(
                "The table is from a rate law, so every height is the law's own, whatever `interp` is. "
                "Without `points`, a hand rule takes enough points to stay near it."
            )
        if x_low < first - X_TOLERANCE:
            how = "extended" if first <= NEAR_INLET + X_TOLERANCE else "extrapolated"
            notes.append(
                f"The table starts at X = {conversion_text(first)}; "
                f"the curve is {how} back to X = {conversion_text(x_low)}."
            )
        if x_high > last + X_TOLERANCE:
            notes.append(
                f"The table ends at X = {conversion_text(last)}; "
                f"the curve is extrapolated to X = {conversion_text(x_high)}."
            )
            if rows.coordinates.dive and rows.coordinates.x_zero_among_rows < 0.99:
                zero = figures(rows.coordinates.x_zero_among_rows, 3)
                notes.append(
                    f"Warning: the last rows head for a zero rate near X = {zero}, as at an equilibrium, and "
                    "the extrapolated curve does not. If that is so, add it as a row."
                )
        if rows.ends_at_zero and x_high > rows.x[-1] + X_TOLERANCE:
            notes.append(
                f"Warning: between X = {conversion_text(rows.x[-1])} and the zero rate at X = "
                f"{conversion_text(last)} there is no row, so the way that the rate falls there is a guess. "
                "Add a row in that range."
            )
        return notes

    @cached_property
    def _interpolation(self) -> Function:
        interp = "auto" if self.rows.follows_law else self.method.interp
        return self.rows.remembered(("curve", interp), lambda: INTERPOLATIONS[interp](self.rows))

    def _integrated(self) -> Antiderivative:
        key = "area", type(self), self.method.interp, self.expansion
        return self.rows.remembered(key, super()._integrated)

    def _x_fastest(self) -> float:
        return float(self.rows.x[np.argmax(self.rows.rate)])

    def _positive_until(self, start: float, end: float) -> float:
        """How far from `start` towards `end` the curve stays positive. A straight extension may not."""
        at_ends = self.inverse_rate(np.array([start, end]))
        if at_ends[1] > 0:
            return end
        if self.method.interp == "linear-rate" or len(self.rows.x) == 1:
            at_ends = 1 / at_ends  # it is the rate that is straight
        zero = start + (end - start) * at_ends[0] / (at_ends[0] - at_ends[1])
        return float(zero + np.sign(start - end) * 1e-6)
