"""Rate and equilibrium constants: their units, and their values at another temperature."""

import math

from scipy.constants import R

from levtool.errors import LevtoolError
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, parse_unit


def at_temperature(value: float, energy: float, known: float, wanted: float) -> float:
    """k(T) = k(T0) exp(E/R (1/T0 - 1/T)): Arrhenius for E, and van 't Hoff for ΔH."""
    exponent = energy / R * (1 / known - 1 / wanted)
    if abs(exponent) > 200:
        raise LevtoolError(
            f"from {known:g} K to {wanted:g} K the constant changes by e^{exponent:.0f}. Check the units."
        )
    return value * math.exp(exponent)


def rate_constant_form(k: Quantity, order: float, gas: bool) -> tuple[bool, bool]:
    """From its unit: whether k is per catalyst mass, and whether it goes with partial pressures."""
    for per_mass, in_pressure in ((False, False), (True, False), (False, True), (True, True)):
        if k.unit and k.unit.dimension == _rate_constant_unit(order, per_mass, in_pressure).dimension:
            if in_pressure and not gas:
                raise LevtoolError(f"{k} goes with partial pressures, which only a gas has. Add --gas.")
            return per_mass, in_pressure
    volume, mass, pressure = (
        _rate_constant_unit(order, *form) for form in ((False, False), (True, False), (False, True))
    )
    others = f"{mass} per catalyst mass" + (f", or {pressure} in partial pressures" if gas and order else "")
    raise LevtoolError(
        f"{k} does not fit an overall order of {order:g}, which needs a unit like {volume} ({others}). "
        "Correct its unit, or the orders with --orders."
    )


def is_in_pressure(kc: Quantity, change: float, gas: bool) -> bool:
    """Whether an equilibrium constant is Kp. `change` is the change in moles of the reaction as written."""
    dimension = (kc.unit or Unit()).dimension
    wanted = parse_unit("mol/L") ** change
    if dimension == wanted.dimension:
        return False
    if gas and dimension == (parse_unit("atm") ** change).dimension:
        return True
    needs = f"a unit like {wanted}" if change else "no unit"
    raise LevtoolError(
        f"{kc} does not fit the reaction as written, which changes the moles by {change:g} and needs {needs}."
    )


def _rate_constant_unit(order: float, per_mass: bool, in_pressure: bool) -> Unit:
    rate = parse_unit("mol/kg/s" if per_mass else "mol/L/s")
    return (parse_unit("atm" if in_pressure else "mol/L") ** -order * rate).reduced()
