"""Least-squares fits to the same measurements, and choosing between them."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import fdtri

from levtool.curves import Array


class Parameter(NamedTuple):
    """Where a fit starts with one of its parameters, and the bounds that it keeps to."""

    guess: float
    low: float
    high: float


class LeastSquaresFit(Protocol):
    @property
    def sd(self) -> Array:
        """The error of each measurement, in proportion only."""

    @property
    def sum_of_squares(self) -> float:
        """Of the residuals, each divided by its `sd`."""

    @property
    def degrees_of_freedom(self) -> int:
        """Measurements less parameters."""


@dataclass(frozen=True, eq=False)
class LinearFit:
    sd: Array
    residuals: Array  # each divided by its sd
    sum_of_squares: float
    degrees_of_freedom: int


def linear_fit(design: Array, values: Array, sd: Array) -> LinearFit:
    """Fit `values` with the columns of `design`, by weighted least squares."""
    weighted_design = design / sd[:, None]
    coefficients = np.linalg.lstsq(weighted_design, values / sd, rcond=None)[0]
    residuals = values / sd - weighted_design @ coefficients
    sum_of_squares = max(float(residuals @ residuals), 1e-24)  # an exact fit still needs a logarithm
    return LinearFit(sd, residuals, sum_of_squares, len(values) - design.shape[1])


def log_likelihood(fit: LeastSquaresFit) -> float:
    """ln L = -(N/2) ln SS - Σ ln sd - 2p, for N measurements with normal errors, and p parameters.

    With the last two terms, fits with other weights and other parameters can be compared.
    """
    count = len(fit.sd)
    parameters = count - fit.degrees_of_freedom
    return float(-count * np.log(fit.sum_of_squares) / 2 - np.log(fit.sd).sum() - 2 * parameters)


def is_significantly_better(extended: LeastSquaresFit, simple: LeastSquaresFit, confidence: float) -> bool:
    """The F test of a fit with more parameters, and the same weights.

    F = ((SS_simple - SS_extended)/added parameters) / (SS_extended/degrees of freedom)
    """
    added = simple.degrees_of_freedom - extended.degrees_of_freedom
    gain_per_parameter = (simple.sum_of_squares - extended.sum_of_squares) / added
    variance = extended.sum_of_squares / extended.degrees_of_freedom
    return bool(gain_per_parameter / variance > fdtri(added, extended.degrees_of_freedom, confidence))
