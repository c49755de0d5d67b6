"""The Levenspiel curve itself, for many sizes at once."""

from dataclasses import replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from levtool.api.arguments import Files, Source, documented
from levtool.api.loading import load_rates
from levtool.curves import X_TOLERANCE, Array
from levtool.errors import LevtoolError
from levtool.options.option import require_known
from levtool.options.shared import AreaOptions
from levtool.reactors.basis import DesignBasis, basis_of
from levtool.reactors.models import MODELS
from levtool.reactors.models.base import ReactorModel
from levtool.units.unit import unit_text


class LevenspielCurve:
    """F_A0/(-r_A) against conversion, and sizes on it.

    Attributes
    ----------
    unit : str or None
        The unit of every height and size.
    notes : tuple of str
        Every warning and assumption.
    """

    def __init__(self, basis: DesignBasis) -> None:
        self._curve = basis.curve
        self.unit = unit_text(basis.unit)
        self.notes = (*basis.notes, *basis.source.notes())

    def height(self, x: ArrayLike) -> Array:
        """F_A0/(-r_A), in `unit`.

        Parameters
        ----------
        x : float or array
            The conversions.

        Examples
        --------
        >>> first_order = curve({"X": [0, 0.5, 0.9], "-rA (mol/L/min)": [1, 0.5, 0.1]}, fa0="1 mol/min")
        >>> first_order.height([0, 0.75]).round(3).tolist()
        [1.0, 4.0]
        """
        x = np.asarray(x, dtype=float)
        if not np.all((x >= 0) & (x <= 1)):
            raise LevtoolError("conversions must be numbers from 0 to 1.")
        if x.size:
            self._curve.require(float(x.min()), float(x.max()))
        return self._curve.y(x)

    def pfr(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """A PFR's size: the area under F_A0/(-r_A) from `x_in` to `x_out`.

        Parameters
        ----------
        x_in, x_out : float or array
            The conversions at the inlet and the outlet. Arrays broadcast together.

        Examples
        --------
        >>> first_order = curve({"X": [0, 0.5, 0.9], "-rA (mol/L/min)": [1, 0.5, 0.1]}, fa0="1 mol/min")
        >>> first_order.pfr(0, [0.5, 0.75]).round(3).tolist()
        [0.693, 1.386]
        """
        return self._sizes(MODELS["pfr"], x_in, x_out)

    def cstr(self, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        """A CSTR's size: F_A0/(-r_A) at `x_out`, times the change in conversion.

        Parameters
        ----------
        x_in, x_out : float or array
            The conversions at the inlet and the outlet. Arrays broadcast together.

        Examples
        --------
        >>> first_order = curve({"X": [0, 0.5, 0.9], "-rA (mol/L/min)": [1, 0.5, 0.1]}, fa0="1 mol/min")
        >>> first_order.cstr(0, [0.5, 0.75]).round(3).tolist()
        [1.0, 3.0]
        """
        return self._sizes(MODELS["cstr"], x_in, x_out)

    def __repr__(self) -> str:
        low, high = self._curve.usable
        return (
            f"<Levenspiel curve from X = {low:.4g} to {high:.4g}, sizes in {self.unit}; {self._curve.method}>"
        )

    def _sizes(self, model: ReactorModel, x_in: ArrayLike, x_out: ArrayLike) -> Array:
        x_in, x_out = np.asarray(x_in, dtype=float), np.asarray(x_out, dtype=float)
        if not np.all((x_in >= 0) & (x_out >= x_in - X_TOLERANCE) & (x_out <= 1)):
            raise LevtoolError(
                "conversions must be numbers from 0 to 1, with each outlet at or above its inlet."
            )
        if x_in.size and x_out.size:
            # All of a stirred tank is at its outlet, so it needs no rate at its inlet.
            lowest = x_out.min() if model.well_mixed else x_in.min()
            self._curve.require(float(lowest), float(x_out.max()))
        return np.maximum(model.size(self._curve, x_in, x_out), 0.0)


@documented
def curve(source: Source, *, files: Files | None = None, **options: Unpack[AreaOptions]) -> LevenspielCurve:
    """The Levenspiel curve of a table or a rate law, and a feed, for many sizes at once.

    On an adiabatic law, the temperature at each conversion is that of the feed's adiabatic line.

    Returns
    -------
    LevenspielCurve
        With `height(x)`, `pfr(x_in, x_out)` and `cstr(x_in, x_out)`, on numbers or arrays.

    Examples
    --------
    >>> table = {"X": [0, 0.9], "-rA (mol/L/min)": [1, 0.1]}
    >>> curve(table, fa0="1 mol/min").cstr(0, [0.5, 0.75]).round(9).tolist()
    [1.0, 3.0]
    """
    require_known(options, AreaOptions)
    problem = load_rates(source, options, files)
    return LevenspielCurve(basis_of(replace(problem, stages=())))
