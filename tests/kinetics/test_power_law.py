"""The power law by itself, at any concentrations and temperature; and tables that outlive their law."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.constants import R

import levtool
from levtool.kinetics.constants import EquilibriumConstant, RateConstant
from levtool.kinetics.power_law import PowerLaw
from levtool.kinetics.reaction import parse_reaction


@pytest.mark.parametrize("temperature", [300, 400])
def test_one_law_serves_any_temperature(temperature):
    """A <=> 2B in a gas has -r_A = k (p_A - p_B²/Kp), and B is made twice as fast."""
    k = RateConstant(
        2, 1, per_mass=False, in_pressures=True, reference_temperature=300, activation_energy=4e4
    )
    kp = EquilibriumConstant(
        1e5, 1, gas=True, in_pressures=True, reference_temperature=300, heat_of_reaction=1e4
    )
    law = PowerLaw(parse_reaction("A <=> 2B"), {"A": 1}, k, kp)
    concentrations = {"A": np.array([10.0]), "B": np.array([5.0])}

    warming = (1 / 300 - 1 / temperature) / R
    p_a, p_b = 10 * R * temperature, 5 * R * temperature
    expected = 2 * math.exp(4e4 * warming) * (p_a - p_b**2 / (1e5 * math.exp(1e4 * warming)))
    assert law.rate("A", concentrations, temperature) == approx([expected])
    assert law.rate("B", concentrations, temperature) == approx([-2 * expected])


@pytest.mark.parametrize(
    ("reaction", "options"),
    [("A <=> B", {"k": "1 1/min", "kc": 4, "feed": "A=1M"}), (lambda x: 1 - x / 0.8, {})],
)
def test_a_table_from_a_law_pickles(reaction, options):
    table = pickle.loads(pickle.dumps(levtool.tabulate(reaction, **options)))
    assert table.equilibrium == approx(0.8)
    assert table.values == approx(1 - table.x / 0.8)


def test_the_approach_to_equilibrium_is_written_out():
    law = levtool.tabulate("A + B <=> 2C", k="1 L/mol/min", kc=4, feed="A=1M,B=1M").mixture.law
    assert str(law) == "-r_A = k C_A C_B (1 - C_C^2/(Kc C_A C_B))"
