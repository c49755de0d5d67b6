"""95% intervals on a solved sequence.

Every size and conversion carries one number for each of the curve's error patterns. An error in a
solved conversion is handed on to the next stage as an error in its inlet.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import SAME, Array
from levtool.curves.curve import Curve
from levtool.curves.method import Method
from levtool.curves.uncertainty import Errors
from levtool.errors import LevtoolError
from levtool.reactors.plant import Plant
from levtool.reactors.series import solve
from levtool.reactors.sized import SizedStage
from levtool.reactors.steady import steady_states

_LEAST = 1e-7  # no result is surer than its arithmetic


@dataclass(frozen=True)
class Intervals:
    stages: list[SizedStage]
    total: tuple[float, float]
    curve: Curve  # the best estimate, on which the intervals are centred
    errors: Errors
    next_x: float | None


def intervals(plant: Plant, stages: Sequence[SizedStage]) -> Intervals:
    """Intervals around the best estimate, widened to hold the method's own results."""
    method = Method(interp="smooth" if plant.curve.method.interp == "smooth" else "auto")
    curve, best = plant.curve, list(stages)
    if curve.method != method:
        curve = replace(curve, method=method, extrapolate=True)
        # A sequence that holds together only by its own method is centred on its own conversions.
        with suppress(LevtoolError):
            best = solve(plant, curve, [stage.asked for stage in stages if stage.place == 0], stages[0].x_in)
    walk = _Walk(curve)
    bounded = [_holding(own, centre) for own, centre in zip(stages, walk.through(best), strict=True)]
    total = sum(stage.size for stage in stages)
    centre, doubtful = sum(stage.size for stage in best), walk.doubtful_size()
    low, high = (centre - doubtful + end for end in _around(doubtful, walk.total))
    x, terms = (
        map(np.concatenate, zip(*walk.terms, strict=True)) if walk.terms else (np.empty(0), np.empty(0))
    )
    next_x = walk.errors.best_next_row(x, terms) if 0 < len(x) < 20_000 else None
    return Intervals(bounded, (min(low, total), max(high, total)), curve, walk.errors, next_x)


class _Walk:
    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self._wide = curve if curve.extrapolate else replace(curve, extrapolate=True)
        self.errors = Errors(curve)
        self.none = self.errors.of_sum(curve.rows.x[:1], np.zeros(1))
        self.total = self.none
        self.terms: list[tuple[Array, Array]] = []
        self._doubts: list[tuple[float, float]] = []  # each size that was solved for, and its error

    def doubtful_size(self) -> float:
        """The part of the total that is in doubt: a sure stage must not change the total's interval."""
        sizes, errors = np.reshape(self._doubts, (-1, 2)).T
        relative = np.maximum(errors / np.where(sizes > 0, sizes, np.inf), _LEAST)
        return float((relative @ sizes) ** 2 / (relative**2 @ sizes)) if sizes.any() else 0.0

    def through(self, stages: Sequence[SizedStage]) -> list[SizedStage]:
        bounded: list[SizedStage] = []
        inlet = self.none
        while len(bounded) < len(stages):
            stage = stages[len(bounded)]
            if stage.by_size:
                inlet, low, high = self._outlet(stage, inlet)
                bounded.append(replace(stage, low=stage.size, high=stage.size, x_low=low, x_high=high))
                continue
            group = stages[len(bounded) : len(bounded) + stage.asked.n]
            each, outlets = self._sizes(group, inlet)
            self.total = self.total + each * len(group)
            self._doubts += [(stage.size, float(np.linalg.norm(each)))] * len(group)
            low, high = _around(stage.size, each)
            for member, spread in zip(group, outlets, strict=True):
                x_low, x_high = (
                    (None, None) if member is group[-1] else (member.x_out - spread, member.x_out + spread)
                )
                bounded.append(replace(member, low=low, high=high, x_low=x_low, x_high=x_high))
            inlet = self.none
        return bounded

    def _sizes(self, group: Sequence[SizedStage], inlet: Array) -> tuple[Array, list[float]]:
        """The error in the common size of a group with a fixed outlet, and the half-width of each outlet.

        Going backwards, each inlet's error is `free + per_size * (the error in the size)`.
        """
        if min(stage.x_out - stage.x_in for stage in group) <= SAME / 1000:
            return self.none, [0.0] * len(group)
        partials = [self._partials(stage) for stage in reversed(group)]
        if len(group) == 1:
            own, by_inlet, _ = partials[0]
            return own + by_inlet * inlet, [0.0]
        outlets = [(self.none, 0.0)]
        for own, by_inlet, by_outlet in partials:
            free, per_size = outlets[-1]
            outlets.append((-(own + by_outlet * free) / by_inlet, (1 - by_outlet * per_size) / by_inlet))
        free, per_size = outlets.pop()
        each = (inlet - free) / per_size
        return each, [float(np.linalg.norm(free + per_size * each)) for free, per_size in reversed(outlets)]

    def _outlet(self, stage: SizedStage, inlet: Array, share: float = 1.0) -> tuple[Array, float, float]:
        """The error in the outlet of a stage of given size, and that outlet's interval."""
        if stage.branches:
            mixed, low, high = self.none, 0.0, 0.0
            for branch in stage.branches:
                error, ends = inlet, [0.0, 0.0]
                for each in branch.stages:
                    error, *ends = self._outlet(each, error, branch.fraction)
                mixed = mixed + branch.fraction * error
                low, high = low + branch.fraction * ends[0], high + branch.fraction * ends[1]
            return mixed, low, high
        if stage.x_out - stage.x_in <= SAME:
            return inlet, stage.x_out, stage.x_out
        own, by_inlet, _ = self._partials(stage)
        needed = own + by_inlet * inlet
        # Solving again, unlike a derivative, shows when a small error would put the reaction out.
        low, high = (self._reached(stage, size) for size in _around(stage.size / share, needed))
        return -needed / max(float(np.linalg.norm(needed)), 1e-300) * (high - low) / 2, low, high

    def _reached(self, stage: SizedStage, size: float) -> float:
        found = steady_states(self._wide, stage.vessel, stage.x_in, size).found or (stage.x_out,)
        return found[0 if stage.asked.state == "low" else -1]

    def _partials(self, stage: SizedStage) -> tuple[Array, float, float]:
        """How the size that the stage needs changes with each pattern, with its inlet and with its outlet."""
        vessel, a, b = stage.vessel, stage.x_in, stage.x_out
        x, weights = vessel.points(self.curve, a, b)
        terms = weights * self.curve.y(x)
        self.terms.append((x, terms))
        step = 1e-6 * min(b - a, max(self.curve.rows.frame.pole - b, 1e-3))
        whole, later, shorter = vessel.size(
            self.curve, a + np.array([0, step, 0]), b - np.array([0, 0, step])
        )
        return self.errors.of_sum(x, terms), (later - whole) / step, (whole - shorter) / step


def _around(value: float, error: Array) -> tuple[float, float]:
    """An interval that is even in the logarithm, so that it stays positive."""
    ratio = np.exp(np.clip(np.linalg.norm(error) / value, _LEAST, 20)) if value > 0 else 1.0
    return float(value / ratio), float(value * ratio)


def _holding(own: SizedStage, best: SizedStage) -> SizedStage:
    sizes = [own.size, best.low or 0.0, best.high or 0.0]
    bounded = replace(own, low=min(sizes), high=max(sizes))
    if best.x_low is None or best.x_high is None:
        return bounded
    outlets = [own.x_out, best.x_low, best.x_high]
    return replace(bounded, x_low=max(min(outlets), 0.0), x_high=min(max(outlets), 1.0))
