"""A rate law at one feed: the rate at any conversion, temperature and pressure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.heat import Heat
from levtool.kinetics.power_law import PowerLaw
from levtool.kinetics.stoichiometry import Stoichiometry
from levtool.kinetics.typed_law import TypedLaw
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit


@dataclass(frozen=True)
class Mixture:
    """A rate law combined with the stoichiometry of one feed. A is the limiting reactant.

    Its methods broadcast over X, T (in K) and p = P/P0. Without a temperature they take the feed's, even if
    the mixture is `adiabatic`.
    """

    law: PowerLaw | TypedLaw
    stoichiometry: Stoichiometry
    rate_unit: RateUnit
    ca_unit: Unit
    gas: bool = False
    rigid: bool = False  # a gas at constant volume, whose concentrations follow neither T nor p
    temperature: float | None = None  # of the feed
    heat: Heat | None = None
    adiabatic: bool = False

    @property
    def depends_on_temperature(self) -> bool:
        """Whether the law says how its constants change with T."""
        return self.law.depends_on_temperature

    def rate(
        self, x: ArrayLike, temperature: ArrayLike | None = None, pressure_ratio: ArrayLike = 1.0
    ) -> Array:
        """-r_A in `rate_unit`. It is negative past equilibrium. What depends on T is NaN at or below 0 K."""
        kelvin = self._kelvin(temperature)
        concentrations = self.concentrations(x, temperature, pressure_ratio)
        with np.errstate(all="ignore"):
            if isinstance(self.law, TypedLaw):
                in_si = self.law.rate(self.stoichiometry, np.asarray(x, dtype=float), concentrations, kelvin)
            else:
                in_si = self.law.rate(self.stoichiometry.limiting, concentrations, kelvin)
            return np.asarray(in_si / self.rate_unit.whole.si)

    def concentration(
        self, x: ArrayLike, temperature: ArrayLike | None = None, pressure_ratio: ArrayLike = 1.0
    ) -> Array:
        """C_A in `ca_unit`."""
        in_si = self.concentrations(x, temperature, pressure_ratio)[self.stoichiometry.limiting]
        return np.asarray(in_si / self.ca_unit.si)

    def concentrations(
        self, x: ArrayLike, temperature: ArrayLike | None = None, pressure_ratio: ArrayLike = 1.0
    ) -> dict[str, Array]:
        """Every C_j in SI. For a flowing gas, C_j = C_A0 (Θ_j + ν_j X) / (1 + εX) · p T0/T."""
        compression = np.ones(np.broadcast(np.asarray(temperature), pressure_ratio).shape)
        if self.gas and not self.rigid:
            compression = compression * np.asarray(pressure_ratio)
            if temperature is not None:
                if self.temperature is None:
                    raise LevtoolError("a gas at another temperature needs the feed's own `temperature`.")
                compression = compression * self.temperature / _above_zero(temperature)
        as_fed = self.stoichiometry.concentrations(np.asarray(x, dtype=float))
        return {name: np.asarray(value * compression) for name, value in as_fed.items()}

    def adiabatic_line(self, x: ArrayLike) -> Array | None:
        """T at each X of a feed that is never heated or cooled; None unless the mixture is `adiabatic`."""
        if not self.adiabatic or self.heat is None or self.temperature is None:
            return None
        return np.asarray(self.heat.adiabatic_temperature(np.asarray(x, dtype=float), 0.0, self.temperature))

    def with_constants(self, values: Mapping[str, float]) -> "Mixture":
        """The same mixture, with other values for some constants of its typed or named law."""
        if not isinstance(self.law, TypedLaw):
            raise LevtoolError("only a `law` has constants that can be set by name.")
        return replace(self, law=self.law.with_constants(values))

    def _kelvin(self, temperature: ArrayLike | None) -> Array | float | None:
        if temperature is None:
            return self.temperature
        return _above_zero(temperature)


def _above_zero(temperature: ArrayLike) -> Array:
    kelvin = np.asarray(temperature, dtype=float)
    if kelvin.ndim == 0 and float(kelvin) > 0:  # an ODE solver asks for one point, thousands of times
        return kelvin
    return np.where(kelvin > 0, kelvin, np.nan)
