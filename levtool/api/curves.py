"""The Levenspiel curve itself, for many sizes at once."""

from dataclasses import replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from levtool.api.loading import load_problem
from levtool.api.options import AreaOptions, Source, require_known
from levtool.curves import X_TOLERANCE, Array
from levtool.curves.screening import screen
from levtool.errors import LevtoolError
from levtool.reactors.basis import DesignBasis, basis_of
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import ReactorModel
from levtool.units.unit import unit_text


class LevenspielCurve:
    """Sizes on one curve, in `unit`. Inlets and outlets are numbers or arrays that broadcast together."""

    def __init__(self, basis: DesignBasis) -> None:
        self._curve = basis.curve
        self.unit = unit_text(basis.unit)
        self.notes = (*basis.notes, *screen(basis.curve))

    def pfr(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """The area under F_A0/(-r_A) from `x_in` to `x_out`."""
        return self._sizes(MODELS["pfr"], x_in, x_out)

    def cstr(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """F_A0/(-r_A) at `x_out`, times the change in conversion."""
        return self._sizes(MODELS["cstr"], x_in, x_out)

    def __repr__(self) -> str:
        low, high = self._curve.usable
        return (
            f"<Levenspiel curve from X = {low:.4g} to {high:.4g}, sizes in {self.unit}; {self._curve.method}>"
        )

    def _sizes(self, kind: ReactorModel, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        a, b = np.asarray(x_in, dtype=float), np.asarray(x_out, dtype=float)
        if not np.all((a >= 0) & (b >= a - X_TOLERANCE) & (b <= 1)):
            raise LevtoolError(
                "conversions must be numbers from 0 to 1, with each outlet at or above its inlet."
            )
        if a.size and b.size:
            self._curve.require(float((b if kind.well_mixed else a).min()), float(b.max()))
        return np.maximum(kind.size(self._curve, a, b), 0.0)


def curve(source: Source, **options: Unpack[AreaOptions]) -> LevenspielCurve:
    """The curve of a table and a feed, with `.pfr(x_in, x_out)` and `.cstr(x_in, x_out)` on arrays.

    >>> table = {"X": [0, 0.9], "-rA (mol/L/min)": [1, 0.1]}
    >>> curve(table, fa0="1 mol/min").cstr(0, [0.5, 0.75]).round(9).tolist()
    [1.0, 3.0]
    """
    require_known(options, AreaOptions)
    return LevenspielCurve(basis_of(replace(load_problem(source, options).problem, stages=())))
