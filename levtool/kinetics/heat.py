"""The energy balance of one reaction, with heat capacities that do not change with temperature."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import R

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction
from levtool.kinetics.stoichiometry import Stoichiometry
from levtool.units.numbers import figures, listing

STANDARD_TEMPERATURE = 298.15  # K, at which a heat of reaction is stated


@dataclass(frozen=True)
class Heat:
    """The enthalpy of the mixture, for each mole of the limiting reactant that was fed:

        H(X, T) = (Σ Θ_j Cp_j + ΔCp X)(T - 298.15 K) + ΔH X

    Attributes:
        heat_of_reaction: ΔH at 298.15 K, in J for each mole of the limiting reactant.
        heat_capacity: Σ Θ_j Cp_j of the feed, in J/mol/K.
        heat_capacity_change: ΔCp = Σ ν_j Cp_j/|ν_A|, in J/mol/K.
        in_joules: False if only the ratio -ΔH/Σ Θ_j Cp_j is known, which gives temperatures but no duty.
    """

    heat_of_reaction: float
    heat_capacity: float
    heat_capacity_change: float = 0.0
    in_joules: bool = True

    def enthalpy(self, x: ArrayLike, temperature: ArrayLike) -> Array:
        """H(X, T) in J/mol, for T in K."""
        sensible = self._heat_capacity_at(x) * np.subtract(temperature, STANDARD_TEMPERATURE)
        return np.asarray(sensible + np.multiply(self.heat_of_reaction, x))

    def temperature(self, x: ArrayLike, enthalpy: ArrayLike) -> Array:
        """The T in K at which H(X, T) is `enthalpy`."""
        sensible = np.subtract(enthalpy, np.multiply(self.heat_of_reaction, x))
        return np.asarray(STANDARD_TEMPERATURE + sensible / self._heat_capacity_at(x))

    def adiabatic_temperature(self, x: ArrayLike, x_in: ArrayLike, temperature_in: ArrayLike) -> Array:
        """T in K on the adiabatic line through an inlet: H(X, T) = H(X_in, T_in).

        >>> float(Heat(-7200.0, 100.0).adiabatic_temperature(0.5, 0.0, 310.0))
        346.0
        """
        heat_at_inlet = self.heat_of_reaction + self.heat_capacity_change * np.subtract(
            temperature_in, STANDARD_TEMPERATURE
        )
        rise = -heat_at_inlet * np.subtract(x, x_in) / self._heat_capacity_at(x)
        return np.asarray(np.add(temperature_in, rise))

    def _heat_capacity_at(self, x: ArrayLike) -> Array:
        return np.asarray(self.heat_capacity + np.multiply(self.heat_capacity_change, x))


def heat_of(
    stoichiometry: Stoichiometry,
    reaction: Reaction,
    heat_of_reaction: float | None,
    cp: Mapping[str, float] | None,
    adiabatic_rise: float | None,
    rigid: bool = False,
) -> Heat | None:
    """The energy balance of a feed, or None if neither `cp` nor `adiabatic_rise` is given.

    `heat_of_reaction` is in J/mol of the reaction as it is written, `cp` in J/mol/K for each species, and
    `adiabatic_rise` in K for the whole of the limiting reactant. A gas in a `rigid` vessel does no work, so
    it keeps its internal energy: Cv = Cp - R stands for Cp, and ΔU = ΔH - δRT for ΔH.
    """
    if cp and adiabatic_rise is not None:
        raise LevtoolError("`cp` and `adiabatic_rise` both say how far the mixture warms. Give one of them.")
    per_mole = None
    if heat_of_reaction is not None:
        per_mole = heat_of_reaction / -reaction.change[stoichiometry.limiting]
    if adiabatic_rise is not None:
        return _from_rise(adiabatic_rise, per_mole)
    if not cp:
        return None
    if per_mole is None:
        raise LevtoolError(
            '`cp` needs the heat of reaction too. Give it like `heat_of_reaction="-50 kJ/mol"`.'
        )
    _require_every_species(stoichiometry, cp)
    if rigid:
        cp = _at_constant_volume(cp)
        per_mole -= stoichiometry.delta * R * STANDARD_TEMPERATURE
    present = [each for each in stoichiometry.species if each.name in cp]
    return Heat(
        heat_of_reaction=per_mole,
        heat_capacity=sum(each.theta * cp[each.name] for each in present),
        heat_capacity_change=sum(each.change * cp[each.name] for each in present),
    )


def _at_constant_volume(cp: Mapping[str, float]) -> dict[str, float]:
    for name, value in cp.items():
        if value <= R:
            raise LevtoolError(f"`cp` of {name} is {figures(value)} J/mol/K, but a gas's is above R = 8.314.")
    return {name: value - R for name, value in cp.items()}


def _from_rise(rise: float, heat_of_reaction: float | None) -> Heat:
    """The rise is -ΔH/Σ Θ_j Cp_j, so with ΔH it gives the heat capacity."""
    if heat_of_reaction is None or (rise == 0 and heat_of_reaction == 0):
        return Heat(-rise, 1.0, in_joules=False)
    if rise * heat_of_reaction >= 0:
        raise LevtoolError(
            f"`adiabatic_rise` is {figures(rise)} K, which does not fit the sign of `heat_of_reaction`. An "
            "exothermic reaction has a negative heat of reaction and a positive rise. Correct one of them."
        )
    return Heat(heat_of_reaction, -heat_of_reaction / rise)


def _require_every_species(stoichiometry: Stoichiometry, cp: Mapping[str, float]) -> None:
    for name, value in cp.items():
        if value <= 0:
            raise LevtoolError(f"`cp` of {name} is {figures(value)} J/mol/K, but it must be positive.")
    missing = [
        each.name for each in stoichiometry.species if (each.theta or each.change) and each.name not in cp
    ]
    if missing:
        raise LevtoolError(
            f"`cp` has no {listing(missing)}. The energy balance needs the heat capacity of every species, "
            "products and inerts too. Letter case matters."
        )
