"""What the variants of one problem have in common, so that it is worked out once for a whole class."""

from dataclasses import replace

import numpy as np

from levtool.curves.curve import Curve
from levtool.curves.pressure_drop import PressureCurve
from levtool.homework.methods import MethodCurves, ValidMethod
from levtool.reactors.basis import DesignBasis, basis_of
from levtool.reactors.problem import Problem

_MOST_CURVES = 500  # each student may bring an inlet, and so a curve, of their own


class SharedCurves:
    """Variants differ in their feed and their targets, but seldom in their rates."""

    def __init__(self) -> None:
        self._first_bases: dict[object, DesignBasis] = {}
        self._method_curves: dict[object, MethodCurves] = {}

    def basis(self, problem: Problem) -> DesignBasis:
        """The problem's basis, on the curve that was already fitted to the same rates, if there is one."""
        basis = basis_of(problem)
        if basis.mixture is not None:
            return basis  # a law has no rows to fit, and its curve depends on more than they show
        own = basis.curve
        # A table of concentrations gives other conversions when the feed changes.
        rates = problem.table, problem.noise, basis.x.tobytes()
        first = self._first_bases.setdefault(rates, basis).curve
        rescaled = replace(
            first, method=own.method, scale=own.scale, expansion=own.expansion, extrapolate=own.extrapolate
        )
        return replace(basis, source=replace(basis.source, curve=rescaled))

    def by_methods(self, curve: Curve, methods: tuple[ValidMethod, ...]) -> MethodCurves:
        """The curve by each method. Curves that differ only in their scale get the same one."""
        identity = _shape_of(curve), methods
        found = self._method_curves.get(identity)
        if found is None:
            if len(self._method_curves) >= _MOST_CURVES:
                self._method_curves.clear()
            found = self._method_curves[identity] = MethodCurves(curve, methods)
        return found


def _shape_of(curve: Curve) -> object:
    """All that tells one curve from another, but for its scale."""
    if isinstance(curve, PressureCurve):
        conditions = curve.inlet, curve.drop, curve.order, curve.epsilon, curve.feed_temperature
        return _shape_of(curve.original), conditions
    x = np.concatenate([np.clip(curve.break_points, *curve.reach), np.linspace(*curve.reach, 5)])
    shape = x.tobytes(), curve.inverse_rate(x).tobytes(), curve.expansion
    if curve.temperature(x) is None:
        return shape
    # The height of a batch of gas also follows its temperature.
    return shape, replace(curve, scale=1.0).y(x).tobytes()
