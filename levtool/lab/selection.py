"""Choosing between least-squares fits to the same measurements."""

from typing import Protocol

import numpy as np
from scipy.special import fdtri

from levtool.curves import Array


class Fit(Protocol):
    @property
    def sd(self) -> Array:
        """The error of each measurement, in proportion only."""

    @property
    def cost(self) -> float:
        """The weighted sum of squares."""

    @property
    def freedom(self) -> int:
        """Measurements less terms."""


def log_likelihood(fit: Fit) -> float:
    """Less 2 for each term, so that fits with other weights and other terms can be compared."""
    count = len(fit.sd)
    return float(-count * np.log(fit.cost) / 2 - np.log(fit.sd).sum() - 2 * (count - fit.freedom))


def is_surely_better(wider: Fit, plain: Fit, level: float) -> bool:
    """The F test of a fit with more terms, and the same weights."""
    spent = plain.freedom - wider.freedom
    ratio = (plain.cost - wider.cost) / spent / (wider.cost / wider.freedom)
    return bool(ratio > fdtri(spent, wider.freedom, level))
