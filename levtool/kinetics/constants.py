"""Rate and equilibrium constants: what their units say, and their values at another temperature."""

from dataclasses import dataclass

import numpy as np
from scipy.constants import R

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.heat import STANDARD_TEMPERATURE
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, parse_unit

Kelvin = Array | float | None  # one temperature or many; None is not stated

_LARGEST_EXPONENT = 200  # a constant that changes by more than e^200 was given in the wrong units


@dataclass(frozen=True)
class RateConstant:
    """k against temperature. Everything is in SI, and None is not stated."""

    value: float
    order: float  # the overall order of its law
    per_mass: bool  # the rate is per mass of catalyst, and not per volume
    in_pressures: bool  # it multiplies partial pressures, and not concentrations
    reference_temperature: float | None = None
    activation_energy: float | None = None

    def at_temperature(self, temperature: Kelvin) -> Array | float:
        """k by Arrhenius's equation, for pressures or concentrations as it was given."""
        options = "activation_energy", "k_at"
        return _corrected(
            self.value, self.activation_energy, self.reference_temperature, temperature, options
        )

    def for_concentrations(self, temperature: Kelvin) -> Array | float:
        """k_C = k_p (RT)^n, since p = CRT in an ideal gas."""
        k = self.at_temperature(temperature)
        if not self.in_pressures:
            return k
        if temperature is None:
            raise LevtoolError("a rate in partial pressures needs `temperature`.")
        return np.asarray(k * (R * temperature) ** self.order)


@dataclass(frozen=True)
class EquilibriumConstant:
    """Kc or Kp against temperature. Everything is in SI, and None is not stated."""

    value: float
    mole_change: float  # Δn of the reaction as it is written
    gas: bool
    in_pressures: bool  # it is Kp
    reference_temperature: float | None = None
    heat_of_reaction: float | None = None  # at 298.15 K
    heat_capacity_change: float = 0.0  # ΔCp of the reaction as it is written

    def for_concentrations(self, temperature: Kelvin) -> Array | float:
        """Kc by van 't Hoff's equation, which for a gas holds for Kp = Kc (RT)^Δn."""
        reference = self.reference_temperature
        options = "heat_of_reaction", "kc_at"
        value = _corrected(self.value, self.heat_of_reaction, reference, temperature, options)
        if self.heat_capacity_change and reference and temperature is not None:
            value = value * _heat_capacity_factor(self.heat_capacity_change, reference, temperature)
        if self.in_pressures:
            if temperature is None:
                raise LevtoolError("an equilibrium constant in pressures needs `temperature`.")
            return np.asarray(value / (R * temperature) ** self.mole_change)
        if self.gas and reference and temperature is not None:
            return np.asarray(value * (reference / temperature) ** self.mole_change)
        return value


def _heat_capacity_factor(cp_change: float, reference: float, temperature: Array | float) -> Array:
    """What ΔH(T) = ΔH + ΔCp (T - T_s), with T_s = 298.15 K, adds to van 't Hoff's equation:

    ln(factor) = ΔCp/R [ln(T/T1) + T_s (1/T - 1/T1)]
    """
    bracket = np.log(temperature / reference) + STANDARD_TEMPERATURE * (1 / temperature - 1 / reference)
    return np.asarray(np.exp(cp_change / R * bracket))


def arrhenius(
    value: float, energy: float, reference_temperature: float, temperature: Array | float
) -> Array | float:
    """k(T) = k(T0) exp(E/R (1/T0 - 1/T)), with E in J/mol and T in K. With ΔH for E it is van 't Hoff's."""
    exponent = energy / R * (1 / reference_temperature - 1 / temperature)
    # A plain number is a temperature that was typed. An array may be a search, which must not be stopped.
    if not isinstance(temperature, np.ndarray) and np.abs(exponent) > _LARGEST_EXPONENT:
        raise LevtoolError(
            f"from {reference_temperature:g} K to {temperature:g} K the constant changes by "
            f"e^{exponent:.0f}. Check the units."
        )
    return np.asarray(value * np.exp(np.clip(exponent, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)))


def _corrected(
    value: float, energy: float | None, reference: float | None, temperature: Kelvin, options: tuple[str, str]
) -> Array | float:
    """A constant at `temperature`. `options` names its energy and reference temperature, for the error."""
    if energy is not None and reference is not None and temperature is not None:
        return arrhenius(value, energy, reference, temperature)
    same_temperature = reference is None or temperature is None or np.allclose(reference, temperature, 1e-9)
    if energy is None and same_temperature:
        return value
    energy_option, reference_option = options
    if energy is None:
        raise LevtoolError(
            f"the law's constant holds at {reference:g} K (`{reference_option}`), and at no other "
            f"temperature. To carry it to another, tabulate the law with `{energy_option}`."
        )
    raise LevtoolError(
        f"`{energy_option}`, `{reference_option}` and `temperature` go together. Give all three."
    )


def rate_constant_form(k: Quantity, order: float, gas: bool, by_mass: bool = False) -> tuple[bool, bool]:
    """From its unit: whether k is per catalyst mass, and whether it goes with partial pressures."""
    amount = "g" if by_mass else "mol"
    for in_pressures in (False, True):
        for per_mass in (False, True):
            wanted = _rate_constant_unit(order, amount, per_mass=per_mass, in_pressures=in_pressures)
            if k.unit is None or k.unit.dimension != wanted.dimension:
                continue
            if in_pressures and not gas:
                raise LevtoolError(f"{k} goes with partial pressures, which only a gas has. Add `gas=True`.")
            return per_mass, in_pressures
    others = f"{_rate_constant_unit(order, amount, per_mass=True)} per catalyst mass"
    if gas and order:
        others += f", or {_rate_constant_unit(order, amount, in_pressures=True)} in partial pressures"
    raise LevtoolError(
        f"{k} does not fit an overall order of {order:g}, which needs a unit like "
        f"{_rate_constant_unit(order, amount)} ({others}). Correct its unit, or the orders with `orders`."
    )


def is_kp(constant: Quantity, mole_change: float, gas: bool, by_mass: bool = False) -> bool:
    """From its unit: whether an equilibrium constant is Kp, in pressure^Δn, or Kc, in concentration^Δn."""
    dimension = (constant.unit or Unit()).dimension
    kc_unit = parse_unit("g/L" if by_mass else "mol/L") ** mole_change
    if dimension == kc_unit.dimension:
        return False
    if gas and dimension == (parse_unit("atm") ** mole_change).dimension:
        return True
    needs = "no unit"
    if mole_change:
        needs = f"a unit like {kc_unit}"
    raise LevtoolError(
        f"{constant} does not fit the reaction as written, which changes the moles by {mole_change:g} "
        f"and needs {needs}."
    )


def _rate_constant_unit(
    order: float, amount: str, *, per_mass: bool = False, in_pressures: bool = False
) -> Unit:
    """[k] = [rate] / [C]^n, or [rate] / [p]^n."""
    rate = parse_unit(f"{amount}/kg/s" if per_mass else f"{amount}/L/s")
    composition = parse_unit("atm" if in_pressures else f"{amount}/L")
    return (composition**-order * rate).reduced()
