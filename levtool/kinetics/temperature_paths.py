"""How the temperature goes with conversion through a stage, and the rate that results."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import Array
from levtool.kinetics.mixture import Mixture
from levtool.units.numbers import conversion_text, figures

COLDEST = 100.0  # K; the best temperature is sought no lower
_TRIALS = np.linspace(0, 1, 17)
_NARROWINGS = 4  # each leaves an eighth of the range of temperatures


@dataclass(frozen=True, eq=False)
class TemperaturePath(ABC):
    """A line on the X-T chart of a mixture."""

    mixture: Mixture

    @abstractmethod
    def temperature(self, x: Array) -> Array | None:
        """T in K, or None for a law that was given without a temperature."""

    @abstractmethod
    def stops_at(self, x: float) -> str:
        """Why the reaction gets no further than `x`, and what to do about it."""

    def rate(self, x: Array, pressure_ratio: ArrayLike) -> Array:
        return self.mixture.rate(x, self.temperature(x), pressure_ratio)

    def thermal_expansion(self, x: Array) -> Array:
        """How much heat alone has swollen the mixture: T/T0 for a gas that is free to expand, and else 1."""
        mixture = self.mixture
        if not mixture.gas or mixture.rigid or mixture.temperature is None:
            return np.ones_like(x)
        return np.asarray(np.asarray(self.temperature(x)) / mixture.temperature)


@dataclass(frozen=True, eq=False)
class Isothermal(TemperaturePath):
    held_at: float | None

    def temperature(self, x: Array) -> Array | None:
        if self.held_at is None:
            return None
        return np.full(np.shape(x), self.held_at)

    def rate(self, x: Array, pressure_ratio: ArrayLike) -> Array:
        return self.mixture.rate(x, self.held_at, pressure_ratio)

    def stops_at(self, x: float) -> str:
        where = f"X = {conversion_text(x)}"
        if self.held_at is not None and self.held_at != self.mixture.temperature:
            where += f" at {figures(self.held_at)} K"
        return f"the rate is zero at {where}, so the reactor would be infinite. Aim below that."


@dataclass(frozen=True, eq=False)
class Adiabatic(TemperaturePath):
    """The line of constant enthalpy through an inlet."""

    x_in: float
    temperature_in: float

    def temperature(self, x: Array) -> Array:
        assert self.mixture.heat is not None
        return self.mixture.heat.adiabatic_temperature(x, self.x_in, self.temperature_in)

    def stops_at(self, x: float) -> str:
        if x >= 1:
            return "the rate is zero at X = 1, so the reactor would be infinite. Aim below that."
        at_end = float(self.temperature(np.asarray(x)))
        where = f"X = {conversion_text(x)}, at {figures(at_end)} K"
        if at_end < self.temperature_in:
            remedy = "Aim below that, or heat between stages"
        else:
            remedy = "Aim below that, or cool between stages"
        example = (
            f"pfr:{0.8 * x + 0.2 * self.x_in:.2g} and then a stage with inlet={self.temperature_in:.0f}K"
        )
        if self.rate(np.asarray(min(x + 1e-6, 1)), 1.0) < 0:
            return f"the adiabatic equilibrium is {where}. {remedy}, such as {example}."
        if at_end < self.temperature_in:
            return f"the reaction has cooled itself to a stop by {where}. {remedy}, such as {example}."
        return f"the rate is zero at {where}, so the reactor would be infinite. Aim below that."


@dataclass(frozen=True, eq=False)
class BestTemperature(TemperaturePath):
    """At each conversion, the temperature of the highest rate, up to `highest`."""

    highest: float

    def temperature(self, x: Array) -> Array:
        """Even trials, narrowed around the best of them, and last the top of a parabola through three."""
        distinct, places = np.unique(x, return_inverse=True)
        each = np.arange(len(distinct))
        low = np.full(len(distinct), min(COLDEST, self.highest / 2))
        high = np.full(len(distinct), self.highest)
        for _ in range(_NARROWINGS):
            trials = low[:, None] + (high - low)[:, None] * _TRIALS
            rates = np.nan_to_num(self.mixture.rate(distinct[:, None], trials), nan=-np.inf)
            best = len(_TRIALS) - 1 - np.argmax(rates[:, ::-1], axis=1)  # of equal rates, the warmest
            middle = np.clip(best, 1, len(_TRIALS) - 2)
            low, high = trials[each, middle - 1], trials[each, middle + 1]
        below, between, above = (rates[each, middle + step] for step in (-1, 0, 1))
        with np.errstate(all="ignore"):
            curvature = below - 2 * between + above
            top = trials[each, middle] + (high - low) / 4 * (below - above) / curvature
        found = np.where((curvature < 0) & np.isfinite(top), np.clip(top, low, high), trials[each, best])
        return np.asarray(found[places].reshape(np.shape(x)))

    def stops_at(self, x: float) -> str:
        return (
            f"at no temperature up to {figures(self.highest)} K does the reaction get past "
            f"X = {conversion_text(x)}. Aim below that."
        )
