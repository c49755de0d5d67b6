"""95% intervals on a sequence, from the covariance of a fitted law's constants.

For any result u, with C the covariance of the constants θ and t Student's factor, the interval is

    u ± t sqrt(g' C g),    g = ∂u/∂θ

The slopes come from solving the whole sequence again with the constants moved a little, along each of the
independent directions of C. So they hold all that passes from stage to stage: conversion, temperature and
pressure. For a size, u is ln V, since V goes with 1/k.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.errors import LevtoolError
from levtool.reactors.basis import DesignBasis
from levtool.reactors.fit_uncertainty import rate_doubt, shifted
from levtool.reactors.law_source import LawSource
from levtool.reactors.series import solve
from levtool.reactors.sized import SizedStage
from levtool.units.ranges import conversion_interval_text

# In standard deviations. A step is shortened until the results move little and alike both ways.
_STEPS = 10.0 ** -np.arange(2, 13, 2)
_SMALL_MOVE = 0.01
_SMALL_BEND = 1e-6
_LEAST = 1e-7  # no result is surer than its arithmetic
_WIDEST = 20.0  # in a logarithm
_ROUGH = np.log(2)  # a half-width in ln V beyond which a straight line in the constants is a poor guide
_RATE_STEP = 1e-4  # in ln(-r_A)
_MOST_SOLVED_AGAIN = 12  # stages; later ones get the straight line's interval


@dataclass(frozen=True)
class FitIntervals:
    stages: list[SizedStage]
    total: tuple[float, float]
    notes: tuple[str, ...]


def fit_intervals(basis: DesignBasis, source: LawSource, stages: Sequence[SizedStage]) -> FitIntervals:
    """The stages, which were solved on `source`, with their intervals."""
    assert source.fit is not None
    sequence = _Sequence(basis, source, stages)
    slopes = np.array([sequence.slopes(shift) for shift in source.fit.independent_errors()])
    factor = source.fit.coverage_factor()
    of_sizes, of_outlets, of_equilibria = factor * np.linalg.norm(slopes, axis=0)

    bounded = []
    for index, stage in enumerate(stages):
        low, high = stage.size, stage.size
        if not _size_is_given(stage):
            low, high = _around(stage.size, of_sizes[index])
        stage = replace(stage, low=low, high=high)
        if stage.by_size or stage.place < stage.asked.n - 1:
            x_low, x_high = sequence.outlet_interval(index, of_outlets[index], of_equilibria[index])
            stage = replace(stage, x_low=x_low, x_high=x_high)
        bounded.append(stage)

    # The stages' errors are added before they are squared, which keeps their correlation.
    of_total = factor * float(np.linalg.norm(slopes[:, 0].sum(axis=1)))
    given = sum(stage.size for stage in stages if _size_is_given(stage))
    solved_for = sum(stage.size for stage in stages if not _size_is_given(stage))
    low, high = _around(solved_for, of_total)
    notes = _equilibrium_warnings(stages, of_equilibria)
    if not notes and of_total > _ROUGH * solved_for > 0:
        notes = [
            "Warning: the runs fix this size only to within a factor of two or more, and so wide an "
            "interval is itself rough. Add runs near the design's conditions."
        ]
    return FitIntervals(bounded, (given + low, given + high), tuple(notes))


def _size_is_given(stage: SizedStage) -> bool:
    return stage.by_size and stage.asked.as_typed.multiple is None


def _around(size: float, half_width: float) -> tuple[float, float]:
    """The interval of a size, even in its logarithm."""
    if size <= 0:
        return size, size
    in_logarithm = np.clip(half_width / size, _LEAST, _WIDEST)
    return float(size * np.exp(-in_logarithm)), float(size * np.exp(in_logarithm))


def _equilibrium_warnings(stages: Sequence[SizedStage], half_widths: Array) -> list[str]:
    for stage, half_width in zip(stages, half_widths, strict=True):
        x_end = _x_end(stage)
        if not stage.by_size and stage.converts and stage.x_out >= x_end - half_width:
            interval = conversion_interval_text(max(x_end - half_width, 0), min(x_end + half_width, 1))
            return [
                f"Warning: the fit puts the equilibrium at X = {interval}, so the target may be out of "
                "reach, and the size has no upper limit. Aim lower, or measure nearer to equilibrium."
            ]
    return []


def _x_end(stage: SizedStage) -> float:
    return min(stage.curve.x_equilibrium, 1.0)


def _results(stages: Sequence[SizedStage]) -> Array:
    """Three rows: each stage's size, its outlet, and the conversion at which its reaction ends."""
    return np.array([[stage.size, stage.x_out, _x_end(stage)] for stage in stages]).T


class _Sequence:
    """A solved sequence, which can be solved again on other constants."""

    def __init__(self, basis: DesignBasis, source: LawSource, stages: Sequence[SizedStage]) -> None:
        self._basis = basis
        self._source = source
        self._stages = stages

    def slopes(self, shift: Mapping[str, float]) -> Array:
        """How far each of the `_results` moves for one such shift of the constants."""
        centre = _results(self._stages)
        scale = np.ones_like(centre)
        scale[0] = centre[0].sum() or 1.0
        slopes = None
        for step in _STEPS:
            moves = []
            for sign in (1, -1):
                source = self._source.with_mixture(shifted(self._source.mixture, shift, sign * step))
                with suppress(LevtoolError):
                    moves.append(sign * (_results(self._solved(source, len(self._stages))) - centre))
            if not moves:
                continue
            slopes = np.mean(moves, axis=0) / step
            # Where the reaction ends may jump, as when an order passes zero, so it has no say here.
            move = np.max(abs(np.array(moves) / scale)[:, :2])
            bend = np.max(abs((moves[0] - moves[-1]) / scale)[:2])
            if len(moves) == 2 and move < _SMALL_MOVE and bend < max(_SMALL_MOVE * move, _SMALL_BEND):
                return np.asarray(slopes)
            if len(moves) == 1 and move < _SMALL_BEND:
                return np.asarray(slopes)
        if slopes is None:
            raise LevtoolError(
                "the fit leaves the law's constants so unsure that the design fails at the least change in "
                "them. Fix some with `set` and fit again, or add runs."
            )
        return np.asarray(slopes)

    def outlet_interval(self, index: int, half_width: float, of_equilibrium: float) -> tuple[float, float]:
        """The interval of an outlet that was solved for. `half_width` is that of the straight line.

        A conversion is far from straight in the rate: it levels off, and a hot tank may go out. So the
        sequence is solved again with every rate changed by the factor that moves the outlet as much, to
        first order. What no such factor can stand for, such as a doubt about the equilibrium, is added.
        """
        stage = self._stages[index]
        below = above = half_width
        if _size_is_given(stage) and index < _MOST_SOLVED_AGAIN:
            with suppress(LevtoolError):
                slope = abs(stage.x_out - self._outlet_at(index, -_RATE_STEP)) / _RATE_STEP
                levels_off = slope < _LEAST or of_equilibrium > X_TOLERANCE
                log_factor = self._doubt_halfway(stage) if levels_off else _WIDEST
                if slope >= _LEAST:
                    log_factor = min(log_factor, half_width / slope)
                rest = np.sqrt(max(half_width**2 - (slope * log_factor) ** 2, 0))
                low, high = sorted(self._outlet_at(index, sign * log_factor) for sign in (-1, 1))
                below, above = np.hypot(stage.x_out - low, rest), np.hypot(high - stage.x_out, rest)
        return max(float(stage.x_out - below), 0.0), min(float(stage.x_out + above), 1.0)

    def _doubt_halfway(self, stage: SizedStage) -> float:
        assert self._source.fit is not None
        x = np.array([(stage.x_in + stage.x_out) / 2])
        doubt = rate_doubt(self._source.mixture, self._source.fit, stage.curve, x)
        return min(float(doubt[0]), _WIDEST)

    def _outlet_at(self, index: int, log_factor: float) -> float:
        """A stage's outlet, were every rate exp(`log_factor`) times as high."""
        curve = self._source.curve
        source = replace(self._source, curve=replace(curve, scale=curve.scale * np.exp(-log_factor)))
        return self._solved(source, index + 1)[index].x_out

    def _solved(self, source: LawSource, count: int) -> list[SizedStage]:
        """The first `count` stages. If they end amid equal tanks, those must be of given size."""
        asked = [stage.asked for stage in self._stages[:count] if stage.place == 0]
        if count < len(self._stages) and self._stages[count].place > 0:
            asked[-1] = replace(asked[-1], n=self._stages[count].place)
        return solve(self._basis, source, asked, self._stages[0].x_in)
