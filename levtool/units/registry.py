"""The units that levtool knows.

A registry of our own starts sooner than pint's, and has no prefixes to misread: to pint's, `cat` is
a centi-atmosphere.
"""

import re
import threading
from functools import cache, lru_cache
from typing import Any, NamedTuple

# In pint's syntax: name = definition = symbol = other spellings. A symbol of _ means that the name is it.
_DEFINITIONS = """
mole = [amount] = mol = moles = mols = gmol = gmole = gmoles = Mol = MOL = Mole = Moles
kilomole = 1000 * mol = kmol = kmole = kmoles = kgmol = kgmole = Kmol = KMOL
millimole = mol / 1000 = mmol = mmole
micromole = 1e-6 * mol = umol
nanomole = 1e-9 * mol = nmol
poundmole = 453.59237 * mol = lbmol = lbmole = lbmoles
kilogram = [mass] = kg = kilograms = Kg = KG
gram = kg / 1000 = g = grams = gm = gr
milligram = 1e-6 * kg = mg
microgram = 1e-9 * kg = ug
tonne = 1000 * kg = t = tonnes
pound = 0.45359237 * kg = lb = lbs = lbm = pounds
metre = [length] = m = meter = metres = meters
decimetre = m / 10 = dm = decimeter = decimetres = decimeters
centimetre = m / 100 = cm = centimeter = centimetres = centimeters
millimetre = m / 1000 = mm
foot = 0.3048 * m = ft = feet
inch = 0.0254 * m = in = inches
litre = m ** 3 / 1000 = L = l = liter = litres = liters = lit = ltr = Litre = Liter = Litres = Liters
millilitre = 1e-6 * m ** 3 = mL = ml = cc = milliliter = millilitres = milliliters
microlitre = 1e-9 * m ** 3 = uL = ul
kilolitre = m ** 3 = kL
gallon = 0.003785411784 * m ** 3 = gal = gallons
second = [time] = s = sec = secs = seconds = seg = sek = Sec = SEC
millisecond = s / 1000 = ms
minute = 60 * s = min = mn = mins = minutes = Min = MIN
hour = 3600 * s = h = hr = hrs = hours = Hr = HR = Hour = Std
day = 86400 * s = d = days
kelvin = [temperature] = K
rankine = 5 / 9 * K = degR
celsius = K; offset: 273.15 = degC = C
fahrenheit = 5 / 9 * K; offset: 255.37222222222223 = degF = F
pascal = kg / m / s ** 2 = Pa
kilopascal = 1000 * Pa = kPa
megapascal = 1e6 * Pa = MPa
bar = 1e5 * Pa
millibar = 100 * Pa = mbar
atmosphere = 101325 * Pa = atm
torr = atm / 760 = Torr
mmHg = 133.322387415 * Pa
psi = 6894.757293168 * Pa = _ = psia
joule = kg * m ** 2 / s ** 2 = J
kilojoule = 1000 * J = kJ
calorie = 4.184 * J = cal
kilocalorie = 4184 * J = kcal
Btu = 1055.05585262 * J = _ = BTU
"""
DIMENSIONS = ("[amount]", "[mass]", "[length]", "[time]", "[temperature]")
# pint fills its tables as it is used, and has no lock of its own. Hold this to build or to use the registry.
_REGISTRY_LOCK = threading.Lock()


class Definition(NamedTuple):
    """A named unit: its symbol, its size in SI, and its power of each of the DIMENSIONS."""

    symbol: str
    si: float
    powers: tuple[float, ...]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.splitlines())


@cache
def unit_names() -> frozenset[str]:
    """Every spelling of every unit."""
    parts = re.split(r"[=\n]", _DEFINITIONS)
    return frozenset(part.strip() for part in parts if part.strip().isalpha())


@lru_cache(maxsize=1024)  # bounded, since any word of any file may be asked about
def look_up(name: str) -> Definition | None:
    """The unit with this spelling, if there is one.

    >>> look_up("hrs")
    Definition(symbol='h', si=3600.0, powers=(0.0, 0.0, 0.0, 1.0, 0.0))
    """
    with _REGISTRY_LOCK:
        registry = _registry()
        prefixes = [prefix for prefix, _, _ in registry.parse_unit_name(name)]
        if "" not in prefixes:
            return None
        unit = registry.Unit(registry.get_name(name))
        si, _ = registry.get_root_units(unit, check_nonmult=False)
        powers = tuple(float(unit.dimensionality.get(dimension, 0)) for dimension in DIMENSIONS)
        return Definition(registry.get_symbol(name), float(si), powers)


def kelvin(value: float, symbol: str) -> float:
    """A temperature on any scale, in kelvin."""
    with _REGISTRY_LOCK:
        return float(_registry().Quantity(value, symbol).to("K").magnitude)
