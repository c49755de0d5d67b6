"""What the variants of one problem have in common, so that it is worked out once for a whole class."""

from dataclasses import replace

import numpy as np

from levtool.curves.curve import Curve
from levtool.homework.methods import MethodCurves, ValidMethod
from levtool.reactors.basis import DesignBasis, basis_of
from levtool.reactors.problem import Problem


class SharedCurves:
    """Variants differ in their feed and their targets, but seldom in their rates."""

    def __init__(self) -> None:
        self._first_bases: dict[object, DesignBasis] = {}
        self._method_curves: dict[object, MethodCurves] = {}

    def basis(self, problem: Problem) -> DesignBasis:
        """The problem's basis, on the curve that was already fitted to the same rates, if there is one."""
        basis = basis_of(problem)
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
        x = np.concatenate([np.clip(curve.break_points, *curve.reach), np.linspace(*curve.reach, 5)])
        identity = x.tobytes(), curve.inverse_rate(x).tobytes(), curve.expansion, methods
        found = self._method_curves.get(identity)
        if found is None:
            found = self._method_curves[identity] = MethodCurves(curve, methods)
        return found
