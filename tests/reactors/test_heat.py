"""Sizes on a rate law with heat, against closed forms and balances that are integrated here."""

import pickle

import numpy as np
import pytest
from scipy.constants import R
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from levtool import LevtoolError, size, tabulate

RTOL = 1e-6  # the references are good to about 1e-9

# A -> 2 B in a gas with an inert, and a heat capacity that changes as it reacts.
GAS = {
    "k": "0.05 1/s",
    "k_at": "500 K",
    "activation_energy": "40 kJ/mol",
    "heat_of_reaction": "-30 kJ/mol",
    "cp": "A=100J/mol/K,B=60J/mol/K,I=30J/mol/K",
    "gas": True,
    "feed": "A=1,I=1",
    "temperature": "500 K",
    "pressure": "200 kPa",
    "adiabatic": True,
}
CA0 = 0.5 * 200e3 / (R * 500)  # mol/m3


def gas_k(t):
    return 0.05 * np.exp(40e3 / R * (1 / 500 - 1 / t))


def gas_ca(x, t):
    return CA0 * (1 - x) / (1 + 0.5 * x) * 500 / t


def gas_warming(x, t):
    """dT/dX = -ΔH(T)/Σ F_j Cp_j."""
    return (30e3 - 20 * (t - 298.15)) / (100 * (1 - x) + 120 * x + 30)


def integrated(slopes, start, x_in, x_out):
    return solve_ivp(slopes, (x_in, x_out), start, rtol=1e-11, atol=1e-13, method="DOP853").y[:, -1]


@pytest.fixture(scope="module")
def gas():
    return tabulate("A -> 2B", fa0="2 mol/s", **GAS)


def reversible_law(**changes):
    settings = {
        "k": "0.17 1/min",
        "k_at": "310 K",
        "activation_energy": "48.9 kJ/mol",
        "kc": 92,
        "kc_at": "310 K",
        "heat_of_reaction": "-75.3 kJ/mol",
        "adiabatic_rise": "72 K",
        "adiabatic": True,
        "temperature": "310 K",
        "feed": "A=4mol/L",
        "fa0": "1000 mol/min",
    }
    return tabulate("A <=> R", **(settings | changes))


@pytest.fixture(scope="module")
def reversible():
    return reversible_law()


def reversible_rate(x, t):
    k = 0.17 * np.exp(48.9e3 / R * (1 / 310 - 1 / t))
    kc = 92 * np.exp(-75.3e3 / R * (1 / 310 - 1 / t))
    return 4 * k * (1 - x - x / kc)


def best_temperature(x):
    """d(-r_A)/dT = 0 where Kc = (E - ΔH)/E · X/(1 - X)."""
    kc = (48.9 + 75.3) / 48.9 * x / (1 - x)
    return 1 / max(1 / 310 + R / 75.3e3 * np.log(kc / 92), 1 / 368.15)


def test_an_adiabatic_gas_tube_follows_its_balances(gas):
    def slopes(x, state):
        t = state[1]
        return 2 / (gas_k(t) * gas_ca(x, t)), gas_warming(x, t), 1 / (gas_k(t) * (1 - x))

    volume, t_out, time = integrated(slopes, [0, 500, 0], 0, 0.9)
    [tube] = size(gas, "pfr:0.9", unit="m3").stages
    assert (tube.size, tube.temperature_out, tube.holding_time) == pytest.approx((volume, t_out, time), RTOL)
    assert tube.ca_out == pytest.approx(gas_ca(0.9, t_out) / 1000, RTOL)
    assert tube.duty is None
    assert size(gas, f"pfr:{volume}m3").stages[0].x_out == pytest.approx(0.9, RTOL)


@pytest.mark.parametrize("rigid", [False, True])
def test_an_adiabatic_gas_batch(rigid):
    def slopes(x, state):
        t = state[1]
        warming = gas_warming(x, t)
        if rigid:  # -ΔU(T)/Σ N_j Cv_j
            warming = (30e3 - 20 * (t - 298.15) + R * t) / (130 + 20 * x - R * (2 + x))
        return 1 / (gas_k(t) * (1 - x)), warming

    [batch] = size(tabulate("A -> 2B", rigid=rigid, **GAS), "batch:0.9").stages
    assert (batch.size, batch.temperature_out) == pytest.approx(integrated(slopes, [0, 500], 0, 0.9), RTOL)


def test_a_held_tank_warms_its_feed_and_gives_up_the_heat_of_reaction(gas):
    tank, tube = size(gas, "cstr:0.5,T=600K pfr:0.7", unit="m3").stages
    assert tank.size == pytest.approx(2 * 0.5 / (gas_k(600) * gas_ca(0.5, 600)), RTOL)
    assert tank.duty == pytest.approx(2 * (130 * 100 + 0.5 * (-30e3 + 20 * (600 - 298.15))), RTOL)
    assert tank.holding_time == pytest.approx(1 / gas_k(600), RTOL)
    assert tube.temperature_out == pytest.approx(integrated(gas_warming, [600], 0.5, 0.7)[0], RTOL)


def test_each_of_equal_held_tanks_has_its_own_duty(reversible):
    first, second = size(reversible, "cstr:0.6,n=2,T=330K").stages
    flow, heat_capacity = 1000 / 60, 75.3e3 / 72
    assert first.duty == pytest.approx(flow * (20 * heat_capacity - 75.3e3 * first.x_out), RTOL)
    assert second.duty == pytest.approx(-flow * 75.3e3 * (0.6 - first.x_out), RTOL)


def test_cooling_between_stages_gets_past_the_adiabatic_equilibrium(reversible):
    x_equilibrium = brentq(lambda x: reversible_rate(x, 310 + 72 * x), 0, 1)
    with pytest.raises(LevtoolError, match=f"adiabatic equilibrium is X = {x_equilibrium:.4f}.*cool between"):
        size(reversible, "pfr:0.8")
    design = size(reversible, "pfr:0.5 pfr:0.8,inlet=310K")
    second = design.stages[1]
    volume = quad(lambda x: 1000 / reversible_rate(x, 310 + 72 * (x - 0.5)), 0.5, 0.8)[0]
    assert (second.size, second.temperature_out) == pytest.approx((volume, 331.6), RTOL)
    assert second.duty == pytest.approx(-1000 / 60 * 75.3e3 * 0.5, RTOL)
    assert pickle.loads(pickle.dumps(design)).stages[1].curve.area(0.5, 0.8) == pytest.approx(volume, RTOL)


def test_the_best_temperature_is_the_locus_of_highest_rates(reversible):
    [tank] = size(reversible, "cstr:0.8,T=best,max=95degC").stages
    assert tank.temperature_out == pytest.approx(best_temperature(0.8), RTOL)
    volume = quad(lambda x: 1000 / reversible_rate(x, best_temperature(x)), 0, 0.8, epsrel=1e-10)[0]
    assert size(reversible, "pfr:0.8,T=best,max=95degC").total == pytest.approx(volume, RTOL)
    reached = size(reversible, f"pfr:{volume}L,T=best,max=95degC").stages[0].x_out
    assert reached == pytest.approx(0.8, RTOL)


def test_recycle_stays_on_the_adiabatic_line(reversible):
    volume = 2 * quad(lambda x: 1000 / reversible_rate(x, 310 + 72 * x), 0.3, 0.6)[0]
    assert size(reversible, "pfr:0.6,recycle=1").total == pytest.approx(volume, RTOL)


def test_an_adiabatic_tank_has_three_steady_states():
    settings = {"k_at": "300 K", "activation_energy": "80 kJ/mol", "temperature": "300 K", "v0": "1 L/s"}
    law = tabulate(
        "A -> B", k="0.01 1/s", feed="A=1mol/L", adiabatic=True, adiabatic_rise="100 K", **settings
    )

    def balance(x):
        return 0.01 * np.exp(80e3 / R * (1 / 300 - 1 / (300 + 100 * x))) * (1 - x) - x

    states = [brentq(balance, *ends) for ends in ((0, 0.1), (0.1, 0.7), (0.7, 1))]
    [tank] = size(law, "cstr:1L,state=low").stages
    assert tank.steady_states == pytest.approx(states, RTOL)
    assert tank.temperature_out == pytest.approx(300 + 100 * states[0], RTOL)


def test_an_endothermic_reaction_that_cools_itself_to_a_stop():
    settings = {"k_at": "300 K", "activation_energy": "80 kJ/mol", "temperature": "300 K", "v0": "1 L/s"}
    law = tabulate("A -> B", k="1 1/s", feed="A=1mol/L", adiabatic=True, adiabatic_rise="-400 K", **settings)
    volume = quad(lambda x: np.exp(80e3 / R * (1 / (300 - 400 * x) - 1 / 300)) / (1 - x), 0, 0.1)[0]
    assert size(law, "pfr:0.1").total == pytest.approx(volume, RTOL)
    with pytest.raises(LevtoolError, match="heat between stages"):
        size(law, "pfr:0.9")


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ("pfr:0.6 pfr:0.7,inlet=400K", "at 400 K its inlet, X = 0.6, is at or past equilibrium"),
        ("cstr:0.6,n=2,inlet=300K", "tanks one by one"),
        ("cstr:0.6,T=best", "max="),
        ("cstr:0.9,T=360K", "the rate is zero at X = 0.61.* at 360 K"),
    ],
)
def test_what_cannot_be_done_is_refused(reversible, stages, message):
    with pytest.raises(LevtoolError, match=message):
        size(reversible, stages)


@pytest.fixture(scope="module")
def second_order():
    return tabulate(
        "A -> B", orders="A=2", k="1 L/mol/min", feed="A=1mol/L", v0="1 L/min", temperature="300 K"
    )


def test_a_temperature_needs_a_law_that_knows_its_effect(second_order):
    with pytest.raises(LevtoolError, match="changes with temperature"):
        size(second_order, "cstr:0.5,T=350K")
    with pytest.raises(LevtoolError, match="T= needs a rate law"):
        size({"X": [0, 0.9], "-rA": [1, 0.1]}, "cstr:0.5,T=350K", fa0=1)


def test_one_temperature_is_called_isothermal(second_order):
    design = size(second_order, "pfr:0.5")
    assert "The result is isothermal at 300 K." in design.notes
    assert design.stages[0].temperature_out is None


@pytest.mark.parametrize("rule", ["trapezoid", "simpson"])
def test_hand_rules_read_the_true_curve(second_order, rule):
    assert size(second_order, "cstr:0.85", rule=rule).total == pytest.approx(0.85 / 0.15**2, 1e-12)
    assert size(second_order, "pfr:0.95", rule=rule).total == pytest.approx(19, 0.004)


def test_stated_points_are_equal_steps_on_the_true_curve(second_order):
    by_hand = 0.4 / 3 * (1 + 4 / 0.6**2 + 1 / 0.2**2)
    assert size(second_order, "pfr:0.8", rule="simpson", points=3).total == pytest.approx(by_hand, 1e-12)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cp": "A=100J/mol/K"}, "Give one of them"),
        ({"adiabatic_rise": "-72 K"}, "does not fit the sign"),
        ({"adiabatic_rise": None, "cp": "A=100J/mol/K"}, "has no R"),
    ],
)
def test_an_energy_balance_must_be_whole_and_agree(changes, message):
    with pytest.raises(LevtoolError, match=message):
        reversible_law(**changes)
