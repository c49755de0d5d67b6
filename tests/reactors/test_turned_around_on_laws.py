"""Questions turned around on an adiabatic gas, A -> 2 B, against its balances integrated by scipy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import levtool
from levtool import LevtoolError

R = 8.314462618
CA0 = 5 * 101.325 / (R * 400)  # mol/L, at 5 atm and 400 K


@pytest.fixture(scope="module")
def law():
    return levtool.tabulate(
        "A -> 2B",
        k="0.1 1/s",
        k_at="400 K",
        activation_energy="40 kJ/mol",
        gas=True,
        feed="A=1",
        temperature="400 K",
        pressure="5 atm",
        adiabatic_rise="80 K",
        v0="1 L/s",
    )


def concentration(x, p=1.0):
    return CA0 * (1 - x) / (1 + x) * p * 400 / (400 + 80 * x)


def rate(x, p=1.0):
    return 0.1 * np.exp(40e3 / R * (1 / 400 - 1 / (400 + 80 * x))) * concentration(x, p)


def tube_outlet(volume, fa0, alpha=0.0):
    def slopes(_, state):
        x, p = state
        return rate(x, p) / fa0, -alpha * (1 + x) * (400 + 80 * x) / 400 / (2 * p)

    return solve_ivp(slopes, (0, volume), [0, 1], rtol=1e-10, atol=1e-12).y[:, -1]


@pytest.mark.parametrize("alpha", [0, 0.03])
def test_the_feed_that_takes_a_tube_to_a_concentration(law, alpha):
    design = levtool.size(law, f"pfr:0.03mol/L,V=10L,alpha={alpha}/L")
    x, p = tube_outlet(10, design.basis.feed.fa0.value, alpha)
    assert concentration(x, p) == pytest.approx(0.03, rel=1e-5)
    assert design.stages[0].x_out == pytest.approx(x, rel=1e-5)


def test_branches_mix_on_the_adiabatic_line(law):
    [stage] = levtool.size(law, "pfr:1L,share=0.3|cstr:1L").stages
    tank = brentq(lambda x: 0.7 * CA0 * x - rate(x), 0, 0.9)
    mixed = 0.3 * tube_outlet(1, 0.3 * CA0)[0] + 0.7 * tank
    assert (stage.x_out, stage.temperature_out) == pytest.approx((mixed, 400 + 80 * mixed), rel=1e-5)


def test_an_unsteady_tank_is_not_taken_as_isothermal(law):
    with pytest.raises(LevtoolError, match="is adiabatic"):
        levtool.simulate(law, "startup", volume="1 L")


def test_segregated_fluid_heats_up_as_it_reacts(law):
    times = levtool.rtd({"t (s)": [0, 1, 2, 3, 4], "C": [0, 1, 2, 1, 0]}, rates=law)
    batch = solve_ivp(lambda _, x: rate(x) * (1 + x) * (400 + 80 * x) / 400 / CA0, (0, 2), [0], rtol=1e-10)
    assert times.pfr == pytest.approx(batch.y[0, -1], rel=1e-4)
    assert "adiabatic" in times.notes[-1]
