"""95% intervals on a solved sequence.

Every size and conversion has an error vector (see `curves/uncertainty.py`). A stage's size depends on the
curve, on its inlet and on its outlet:

    dV = (error from the curve) + (dV/dX_in) dX_in + (dV/dX_out) dX_out

A stage with a target has dX_out = 0, which gives dV. A stage with a given size has dV = 0, which gives
dX_out, and that is the next stage's dX_in. A size that is a multiple of the one before has that multiple of
its dV.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.uncertainty import CurveUncertainty
from levtool.errors import LevtoolError
from levtool.reactors.basis import DesignBasis
from levtool.reactors.pressure_errors import PressureErrors, loses_pressure
from levtool.reactors.series import solve
from levtool.reactors.sized import SizedStage
from levtool.reactors.sources import RateSource
from levtool.reactors.steady import steady_states

_LEAST = 1e-7  # no result is surer than its arithmetic
_MOST_POINTS = 20_000  # of a design that gets advice on where to measure next


@dataclass(frozen=True)
class Intervals:
    stages: list[SizedStage]
    total: tuple[float, float]
    next_x: float | None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Sensitivity:
    """The three terms of dV for one stage."""

    from_curve: Array
    to_inlet: float
    to_outlet: float


@dataclass(frozen=True)
class _ConversionDoubt:
    """The error vector of a conversion, and the ends of its interval, counted from that conversion."""

    error: Array
    below: float = 0.0
    above: float = 0.0


def intervals(basis: DesignBasis, stages: Sequence[SizedStage], uncertainty: CurveUncertainty) -> Intervals:
    """Intervals around the best estimate, widened to hold the method's own results."""
    if basis.fit is not None and not basis.fit.gives_interval:
        return Intervals(list(stages), (math.nan, math.nan), None)
    source = basis.source.best_estimate()
    best = list(stages)
    if source is not basis.source:
        try:
            best = solve(basis, source, [stage.asked for stage in stages if stage.place == 0], stages[0].x_in)
        except LevtoolError:
            # A sequence that holds together only by its own method is centred on its own conversions.
            best = [_on_curve(stage, source.curve) for stage in stages]
    found = _from_curve(best, uncertainty) if basis.fit is None else _from_fit(basis, source, best)
    bounded = [_holding(own, centre) for own, centre in zip(stages, found.stages, strict=True)]
    total = sum(stage.size for stage in stages)
    low, high = found.total
    return replace(found, stages=bounded, total=(min(low, total), max(high, total)))


def _from_curve(stages: Sequence[SizedStage], uncertainty: CurveUncertainty) -> Intervals:
    errors = _ErrorPropagation(uncertainty)
    bounded = errors.through(stages)
    return Intervals(bounded, errors.around_total(sum(stage.size for stage in stages)), errors.next_x())


def _from_fit(basis: DesignBasis, source: RateSource, stages: Sequence[SizedStage]) -> Intervals:
    # Imported here, so that sizing a plain table loads no kinetics.
    from levtool.reactors.fit_intervals import fit_intervals
    from levtool.reactors.law_source import LawSource

    assert isinstance(source, LawSource)
    found = fit_intervals(basis, source, stages)
    return Intervals(found.stages, found.total, None, found.notes)


class _ErrorPropagation:
    """Carries the curve's errors through a sequence, from its first stage to its last."""

    def __init__(self, uncertainty: CurveUncertainty) -> None:
        self._uncertainty = uncertainty
        self._no_error = self._uncertainty.no_error
        self._total_error = self._no_error
        self._size_error = self._no_error  # of the latest stage
        self._pressure = PressureErrors(uncertainty.of_sum, self._no_error)
        self._points: list[Array] = []  # the conversions at which the stages use the curve
        self._terms: list[Array] = []  # and what each of those adds to its stage's size
        self._solved_sizes: list[float] = []
        self._relative_widths: list[float] = []  # of their intervals

    def through(self, stages: Sequence[SizedStage]) -> list[SizedStage]:
        """The stages, each with the interval of its size and of any outlet that was solved for."""
        bounded: list[SizedStage] = []
        doubt = _ConversionDoubt(self._no_error)  # about the conversion that passes to the next stage
        for group in _solved_together(stages):
            stage = group[0]
            self._pressure.enter(stage, doubt.error)
            if stage.asked.as_typed.multiple is not None:
                low, high = self._as_multiple(stage, bounded[-1])
                doubt = self._outlet(stage, doubt, self._size_error)
                x_low, x_high = stage.x_out + doubt.below, stage.x_out + doubt.above
                bounded.append(replace(stage, low=low, high=high, x_low=x_low, x_high=x_high))
            elif stage.by_size:
                self._size_error = self._no_error
                doubt = self._outlet(stage, doubt)
                x_low, x_high = stage.x_out + doubt.below, stage.x_out + doubt.above
                bounded.append(replace(stage, low=stage.size, high=stage.size, x_low=x_low, x_high=x_high))
            else:
                bounded += self._with_target(group, doubt.error)
                doubt = _ConversionDoubt(self._no_error)
        return bounded

    def around_total(self, total: float) -> tuple[float, float]:
        """The interval of the total. Adding a stage that is sure must move it, and not reshape it.

        So only the part of the total that is in doubt gets an interval, and the rest is added to both ends.
        With e the relative width of each size's interval, that part is sum(e V)² / sum(e² V): all of the
        total when the sizes are equally unsure, and the one unsure size when the others are exact.

        That part sets only the skew of the interval, which is even in its logarithm. The width comes from the
        total's error vector, which holds how the stages' errors are correlated.
        """
        sizes, widths = np.array(self._solved_sizes), np.array(self._relative_widths)
        if not sizes.any():
            return total, total
        in_doubt = float((widths @ sizes) ** 2 / (widths**2 @ sizes))
        low, high = self._around(in_doubt, self._total_error)
        sure = total - in_doubt
        return sure + low, sure + high

    def next_x(self) -> float | None:
        """Where one more measurement would narrow the intervals most."""
        if not 0 < sum(map(len, self._points)) < _MOST_POINTS:
            return None
        return self._uncertainty.best_next_row(np.concatenate(self._points), np.concatenate(self._terms))

    def _as_multiple(self, stage: SizedStage, before: SizedStage) -> tuple[float, float]:
        """The interval of a size that is a multiple of the one before, and so is as unsure as that."""
        times = stage.size / before.size
        low, high = times * (before.low or before.size), times * (before.high or before.size)
        self._size_error = times * self._size_error
        self._total_error = self._total_error + self._size_error
        if high > low:
            self._solved_sizes.append(stage.size)
            self._relative_widths.append(float(np.log(high / low)))
        return low, high

    def _with_target(self, group: Sequence[SizedStage], inlet_error: Array) -> list[SizedStage]:
        """One stage with a target, or several equal ones that share it."""
        size = group[0].size
        size_error, outlet_errors = self._common_size(group, inlet_error)
        low, high = self._around(size, size_error)
        self._size_error = size_error
        self._total_error = self._total_error + size_error * len(group)
        if size > 0:
            self._solved_sizes.append(size * len(group))
            self._relative_widths.append(float(np.log(high / low)))
        bounded = [replace(stage, low=low, high=high) for stage in group]
        for place, error in enumerate(outlet_errors):
            below, above = self._uncertainty.limits(error)
            x_out = group[place].x_out
            bounded[place] = replace(bounded[place], x_low=x_out + below, x_high=x_out + above)
        return bounded

    def _common_size(self, group: Sequence[SizedStage], inlet_error: Array) -> tuple[Array, list[Array]]:
        """The error in the size of each of equal stages, and in the conversions between them.

        The target is exact, and all the stages have the same dV. Going backwards, each stage's equation
        gives the error in its inlet from that in its outlet, in the form

            dX_in = (its error if the size stayed as it is) + (its shift for each unit of size) dV

        The first inlet's error is known, which fixes dV, and with it the others.
        """
        if min(stage.x_out - stage.x_in for stage in group) <= X_TOLERANCE / 1000:
            return self._no_error, [self._no_error] * (len(group) - 1)
        if len(group) == 1:
            sensitivity = self._sensitivity(group[0])
            return sensitivity.from_curve + sensitivity.to_inlet * inlet_error, []
        inlets = []  # the two terms of each dX_in, from the last stage to the first
        at_same_size, shift_per_size = self._no_error, 0.0
        for stage in reversed(group):
            sensitivity = self._sensitivity(stage)
            from_outlet = sensitivity.to_outlet * at_same_size
            at_same_size = -(sensitivity.from_curve + from_outlet) / sensitivity.to_inlet
            shift_per_size = (1 - sensitivity.to_outlet * shift_per_size) / sensitivity.to_inlet
            inlets.append((at_same_size, shift_per_size))
        size_error = (inlet_error - at_same_size) / shift_per_size
        between_stages = reversed(inlets[:-1])
        return size_error, [error + shift * size_error for error, shift in between_stages]

    def _outlet(
        self, stage: SizedStage, inlet: _ConversionDoubt, size_error: Array | float = 0.0
    ) -> _ConversionDoubt:
        """The doubt about the outlet of a stage of given size."""
        if stage.branches:
            return self._mixed_outlet(stage, inlet)
        if stage.x_out - stage.x_in <= X_TOLERANCE:
            return inlet  # it converts nothing, so its outlet is its inlet
        sensitivity = self._sensitivity(stage)
        needed_error = sensitivity.from_curve + sensitivity.to_inlet * inlet.error - size_error
        if loses_pressure(stage) and not stage.curve.is_end(stage.x_out):
            # A larger bed would lose more pressure, so it does not stand for a faster reaction.
            outlet_error = -needed_error / sensitivity.to_outlet
            return _ConversionDoubt(outlet_error, *self._uncertainty.limits(outlet_error))
        size = stage.size / stage.share
        least_needed, most_needed = self._around(size, needed_error)
        # If the outlet truly needs twice the size, the reactor does what one of half its size would on our
        # curve. Solving again, unlike a derivative, shows when a small error would put the reaction out.
        worst_factor, best_factor = most_needed / size, least_needed / size
        low = self._reached(stage, size / worst_factor)
        high = self._reached(stage, size / best_factor)
        outlet_per_size = (high - low) / (size * np.log(worst_factor / best_factor))
        return _ConversionDoubt(-outlet_per_size * needed_error, low - stage.x_out, high - stage.x_out)

    def _mixed_outlet(self, stage: SizedStage, inlet: _ConversionDoubt) -> _ConversionDoubt:
        error, below, above = self._no_error, 0.0, 0.0
        for branch in stage.branches or ():
            doubt = inlet
            for reactor in branch.stages:
                doubt = self._outlet(reactor, doubt)
            error = error + branch.fraction * doubt.error
            below += branch.fraction * doubt.below
            above += branch.fraction * doubt.above
        return _ConversionDoubt(error, below, above)

    def _reached(self, stage: SizedStage, size: float) -> float:
        found = steady_states(stage.curve.extended(), stage.model, stage.x_in, size).found or (stage.x_out,)
        return found[0] if stage.asked.state == "low" else found[-1]

    def _sensitivity(self, stage: SizedStage) -> _Sensitivity:
        model, curve, x_in, x_out = stage.model, stage.curve, stage.x_in, stage.x_out
        x, weights = model.points(curve, x_in, x_out)
        terms = weights * curve.y(x)
        self._points.append(x)
        self._terms.append(terms)
        step = 1e-6 * min(x_out - x_in, max(curve.x_equilibrium - x_out, 1e-3))
        inlets, outlets = x_in + np.array([0, step, 0]), x_out - np.array([0, 0, step])
        whole, starting_later, ending_sooner = model.size(curve, inlets, outlets)
        return _Sensitivity(
            self._uncertainty.of_sum(x, terms) + self._pressure.in_size(stage, x, terms),
            to_inlet=(starting_later - whole) / step,
            to_outlet=(whole - ending_sooner) / step,
        )

    def _around(self, size: float, error: Array) -> tuple[float, float]:
        """The interval of a size. Its error is taken as one in the logarithm, so that it stays positive."""
        if size <= 0:
            return size, size
        below, above = self._uncertainty.limits(error / size)
        low = size * np.exp(np.clip(below, -20, -_LEAST))
        high = size * np.exp(np.clip(above, _LEAST, 20))
        return float(low), float(high)


def _solved_together(stages: Sequence[SizedStage]) -> Iterator[Sequence[SizedStage]]:
    """The stages in groups. One that was asked for as `cstr:0.8,n=3` has become three, with one target.

    Those three make a group. A stage of given size is a group of its own, whatever its n.
    """
    for index, stage in enumerate(stages):
        if stage.by_size:
            yield [stage]
        elif stage.place == 0:
            yield stages[index : index + stage.asked.n]


def _on_curve(stage: SizedStage, curve: Curve) -> SizedStage:
    """The stage on its own curve, by the method of `curve`."""
    own = stage.curve.with_method(curve.method).extended()
    if stage.branches is None:
        return replace(stage, curve=own)
    branches = [
        replace(branch, stages=tuple(_on_curve(reactor, curve) for reactor in branch.stages))
        for branch in stage.branches
    ]
    return replace(stage, curve=own, branches=tuple(branches))


def _holding(own: SizedStage, best: SizedStage) -> SizedStage:
    """The method's own result, with the best estimate's intervals widened to hold it."""
    sizes = [own.size, best.low or 0.0, best.high or 0.0]
    bounded = replace(own, low=min(sizes), high=max(sizes))
    if best.x_low is None or best.x_high is None:
        return bounded
    outlets = [own.x_out, best.x_low, best.x_high]
    return replace(bounded, x_low=max(min(outlets), 0.0), x_high=min(max(outlets), 1.0))
