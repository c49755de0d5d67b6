"""The power law: a rate from concentrations and a temperature. It knows nothing of conversion."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.kinetics.constants import EquilibriumConstant, Kelvin, RateConstant, is_kp, rate_constant_form
from levtool.kinetics.reaction import Reaction
from levtool.kinetics.stated import StatedKinetics
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity


@dataclass(frozen=True)
class PowerLaw:
    """-r = k Π C_j^n_j (1 - Q/Kc) for the first reactant, where Q = Π C_j^ν_j.

    With the coefficients for orders, that is the elementary law. With any others it still stops at
    equilibrium. An irreversible reaction has no `kc`, and no factor (1 - Q/Kc).
    """

    reaction: Reaction
    orders: Mapping[str, float]
    k: RateConstant
    kc: EquilibriumConstant | None

    @property
    def depends_on_temperature(self) -> bool:
        kc_follows = self.kc is None or self.kc.heat_of_reaction is not None
        return self.k.activation_energy is not None and kc_follows

    def rate(self, species: str, concentrations: Mapping[str, Array], temperature: Kelvin) -> Array:
        """How fast `species` is used up, in mol/m3/s or mol/kg/s, for C_j in mol/m3 and T in K."""
        coefficients = self.reaction.change
        k = self.k.for_concentrations(temperature)
        k = k * coefficients[species] / coefficients[self.reaction.first_reactant]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            forward = _product_of_powers(concentrations, self.orders)
            if self.kc is None:
                return np.asarray(k * forward)
            # Q is multiplied in through the powers, since it is infinite by itself where a reactant runs out.
            powers = {name: self.orders.get(name, 0) + coefficients.get(name, 0) for name in concentrations}
            reverse = _product_of_powers(concentrations, powers) / self.kc.for_concentrations(temperature)
            return np.asarray(k * (forward - reverse))

    def __str__(self) -> str:
        return self.equation()

    def equation(self, with_kp: bool = False) -> str:
        symbol = "p" if self.k.in_pressures else "C"
        factors = ["k"]
        for name, order in self.orders.items():
            if order == 1:
                factors.append(f"{symbol}_{name}")
            elif order:
                factors.append(f"{symbol}_{name}^{figures(order)}")
        if self.kc is not None:
            factors.append(f"(1 - {self._approach_to_equilibrium(with_kp)})")
        return f"-r_{self.reaction.first_reactant} = {' '.join(factors)}"

    def _approach_to_equilibrium(self, with_kp: bool) -> str:
        """Q/Kc written out, such as "C_R^2/(Kc C_A)"."""
        symbol, constant = ("p", "Kp") if with_kp else ("C", "Kc")
        above, below = [], [constant]
        for species, change in self.reaction.change.items():
            factor = f"{symbol}_{species}"
            if abs(change) != 1:
                factor += f"^{abs(change):g}"
            if change > 0:
                above.append(factor)
            elif change < 0:
                below.append(factor)
        return f"{' '.join(above) or 1}/({' '.join(below)})"


def power_law_of(stated: StatedKinetics, constant: Quantity, orders: Mapping[str, float]) -> PowerLaw:
    """The law with these `orders`, once the units of its constants are found to fit them."""
    order = sum(orders.values())
    with error_context("`k`"):
        per_mass, in_pressures = rate_constant_form(constant, order, stated.gas, stated.by_mass)
    k = RateConstant(constant.si, order, per_mass, in_pressures, stated.k_at, stated.activation_energy)
    return PowerLaw(stated.reaction, orders, k, _equilibrium_constant(stated))


def _equilibrium_constant(stated: StatedKinetics) -> EquilibriumConstant | None:
    if (stated.kc is not None) != stated.reaction.reversible:
        raise LevtoolError(
            'a reversible reaction takes both the arrow "<=>" and `kc`; any other takes neither.'
        )
    if stated.kc is None:
        if stated.kc_at:
            raise LevtoolError("`kc_at` applies to `kc`, which is not given.")
        return None
    mole_change = stated.reaction.mole_change
    with error_context("`kc`"):
        in_pressures = is_kp(stated.kc, mole_change, stated.gas, stated.by_mass)
    cp = stated.cp or {}
    cp_change = sum(change * cp.get(name, 0) for name, change in stated.reaction.change.items())
    return EquilibriumConstant(
        stated.kc.si, mole_change, stated.gas, in_pressures, stated.kc_at, stated.heat_of_reaction, cp_change
    )


def _product_of_powers(concentrations: Mapping[str, Array], powers: Mapping[str, float]) -> Array:
    """Π C_j^power_j."""
    product = np.ones_like(next(iter(concentrations.values())))
    for name, power in powers.items():
        product = product * concentrations[name] ** power
    return product
