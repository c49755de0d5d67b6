"""A law away from its feed's temperature and pressure."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import R
from scipy.integrate import solve_ivp

import levtool
from levtool import LevtoolError

WARM = {"k": "1 1/min", "feed": "A=1M", "temperature": "300K"}


def test_an_adiabatic_gas_against_its_differential_equations():
    """A <=> 2B with an inert and ΔCp = 20 J/mol/K: the mole balance, the energy balance and van 't Hoff."""
    table = levtool.tabulate(
        "A <=> 2B",
        k="0.1 1/s",
        k_at="500K",
        activation_energy="60 kJ/mol",
        kc="100 mol/m3",
        kc_at="500K",
        heat_of_reaction="-30 kJ/mol",
        cp="A=100 J/mol/K,B=60 J/mol/K,I=30 J/mol/K",
        adiabatic=True,
        gas=True,
        feed="A=1,I=1",
        temperature="500K",
        pressure="2bar",
        fa0="1 mol/s",
    )

    def balances(volume, state):
        x, temperature, ln_kp = state
        total = 2e5 / (R * temperature)
        ca, cb = total * (1 - x) / (2 + x), total * 2 * x / (2 + x)
        k = 0.1 * np.exp(6e4 / R * (1 / 500 - 1 / temperature))
        rate = k * (ca - cb**2 * R * temperature / np.exp(ln_kp))
        heat = -3e4 + 20 * (temperature - 298.15)
        warming = -heat * rate / (130 + 20 * x)
        return [rate, warming, heat / (R * temperature**2) * warming]

    x = solve_ivp(balances, (0, 0.15), [0, 500, np.log(100 * R * 500)], rtol=1e-11, atol=1e-12).y[0, -1]
    assert levtool.size(table, f"pfr:{x:.12f}", unit="m3").total == approx(0.15, rel=1e-5)


def test_the_rate_broadcasts_and_only_a_flowing_gas_follows_t_and_p():
    second_order = {"k": "1 L/mol/s", "orders": "A=2", "feed": "A=1M", "temperature": "300K"}
    x, temperature = np.array([0, 0.5]), np.array([[300], [600]])
    gas = levtool.tabulate("A -> B", gas=True, **second_order).mixture
    assert gas.rate(x, temperature, 0.5) == approx(((1 - x) * 150 / temperature) ** 2)
    for phase in ({}, {"rigid": True}):
        mixture = levtool.tabulate("A -> B", **second_order, **phase).mixture
        assert mixture.concentration(x, temperature, 0.5).tolist() == [[1, 0.5], [1, 0.5]]


@pytest.mark.parametrize("rise", ["50K", "50 degC", "90 degF"])
def test_a_rise_is_a_difference(rise):
    table = levtool.tabulate("A -> B", adiabatic_rise=rise, **WARM)
    assert table.mixture.adiabatic_line(1) == approx(350)
    assert table.notes[0].startswith("Warning: k stays the same")


def test_a_table_ends_before_absolute_zero():
    table = levtool.tabulate(
        "A -> B", adiabatic_rise="-450K", k_at="300K", activation_energy="9kJ/mol", **WARM
    )
    assert table.x[-1] == approx(0.5)
    assert table.equilibrium is None


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"adiabatic": True}, "needs `heat_of_reaction` and `cp`"),
        ({"adiabatic_rise": "5K", "temperature": None}, "feed's temperature"),
        ({"adiabatic_rise": 5}, "no unit"),
        ({"cp": "A=4 J/g/K,B=4 J/g/K"}, "molar heat capacity"),
        ({"cp": "A=4 J/mol/K,B=4 J/mol/K", "feed": "A=1g/L"}, "by mass"),
    ],
)
def test_what_is_refused(options, said):
    with pytest.raises(LevtoolError, match=said):
        levtool.tabulate("A -> B", **WARM | options)
