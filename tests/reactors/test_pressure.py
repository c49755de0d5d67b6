"""Pressure drop, against closed forms and against the two balances integrated over W."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import levtool
from levtool import LevtoolError

X = np.linspace(0, 0.9, 10)
FEED = {"fa0": "1 mol/h"}
GAS = {"gas": True, "feed": "A=1", "temperature": "500K", "pressure": "5atm", **FEED}


def table(rates, tmp_path):
    path = tmp_path / "rates.csv"
    rows = [f"{x:.1f},{rate:.12g}" for x, rate in zip(X, rates, strict=True)]
    path.write_text("\n".join(["X,-rA (mol/kg/h)", *rows]))
    return path


@pytest.fixture
def first_order(tmp_path):
    return table(0.1 * (1 - X), tmp_path)


def integrated(rate, swelling, alpha, weight):
    """X and p after this weight, at F_A0 = 1."""

    def slopes(_, state):
        x, p = state
        return rate(x, p), -alpha * swelling(x) / (2 * p)

    return solve_ivp(slopes, (0, weight), [0, 1], rtol=1e-11, atol=1e-13).y[:, -1]


def first_order_x(weight, alpha):
    """-ln(1 - X) = k/F_A0 · 2/(3α) · (1 - (1 - αW)^1.5), for ε = 0."""
    return 1 - np.exp(-0.1 * 2 / (3 * alpha) * (1 - (1 - alpha * weight) ** 1.5))


def test_a_table_in_both_directions(first_order):
    x = first_order_x(20, 0.03)
    [given] = levtool.size(first_order, "pbr:20kg,alpha=0.03/kg,order=1", **FEED).stages
    assert (given.x_out, given.pressure_ratio) == approx((x, 0.4**0.5), rel=1e-6)
    assert levtool.size(first_order, f"pbr:{x},alpha=0.03/kg,order=1", **FEED).total == approx(20, rel=1e-6)


def test_alpha_follows_the_unit_and_is_that_of_one_bed(first_order):
    x = first_order_x(20, 0.03)
    for alpha in ("0.03", "0.00003/g"):
        design = levtool.size(first_order, f"pbr:{x},alpha={alpha},order=1", unit="g", **FEED)
        assert design.total == approx(20_000, rel=1e-6)
    design = levtool.size(first_order, f"pbr:{x},alpha=0.03/kg,order=1,parallel=4", fa0="4 mol/h")
    assert design.total == approx(80, rel=1e-6)


def test_a_later_stage_is_at_the_lower_pressure(first_order):
    x = first_order_x(10, 0.03)
    _, tank = levtool.size(first_order, "pbr:10kg,alpha=0.03/kg,order=1 cstr:0.8,order=1", **FEED).stages
    assert tank.size == approx((0.8 - x) / (0.1 * 0.2 * 0.7**0.5), rel=1e-6)


@pytest.mark.parametrize(
    ("stages", "said"),
    [
        ("pbr:0.5,alpha=0.03/kg", "order="),
        ("pbr:0.5,alpha=0.03/kg,order=1 cstr:0.8", "stage 2.*P/P0.*order="),
        ("pbr:0.5,alpha=0.03/kg,order=1,recycle=1", "recycle"),
        ("pbr:0.5,alpha=0.03/L,order=1", "per volume"),
        ("pbr:1kg,alpha=0.03/kg,order=1|pbr:2kg", "branches"),
        ("pbr:0.8,alpha=0.1/kg,order=1", "runs out at X = 0.4866, after 10 kg"),
        ("pbr:11kg,alpha=0.1/kg,order=1", "runs out at X = 0.4866, after 10 kg"),
    ],
)
def test_refusals(first_order, stages, said):
    with pytest.raises(LevtoolError, match=said):
        levtool.size(first_order, stages, **FEED)


@pytest.mark.parametrize(
    "stages",
    [
        "pbr:0.75,alpha=0.03/kg,order=1",
        "pbr:0.5,alpha=0.04/kg,order=1 pbr:0.7,alpha=0.02/kg,order=1",
        "pbr:12kg,alpha=0.04/kg,order=1 cstr:0.8,order=1",
    ],
)
def test_the_interval_holds_the_pressure_that_an_error_costs(tmp_path, stages):
    """To first order, it is the root sum of squares of what each row's own error does to the total."""
    rates = 0.10123456 * (1 - X)  # with many figures, so that no rounding adds to the interval

    def total(factors):
        return levtool.size(table(rates * factors, tmp_path), stages, noise=0, **FEED).total

    effects = [(total(1 + 1e-4 * row) - total(1 - 1e-4 * row)) / 2e-4 for row in np.eye(len(X))]
    design = levtool.size(table(rates, tmp_path), stages, noise="1%", **FEED)
    half_width = (design.total_high - design.total_low) / 2
    assert half_width == approx(1.96 * 0.01 * np.linalg.norm(effects), rel=0.02)


def test_a_law_that_expands():
    law = levtool.tabulate("A -> 2B", k="0.02 mol/kg/h/atm", **GAS)
    x, p = integrated(lambda x, p: 0.1 * p * (1 - x) / (1 + x), lambda x: 1 + x, 0.008, 40)
    design = pickle.loads(pickle.dumps(levtool.size(law, "pbr:40kg,alpha=0.008/kg")))
    assert (design.stages[0].x_out, design.stages[0].outlet.pressure_ratio) == approx((x, p), rel=1e-6)
    assert levtool.size(law, f"pbr:0.3,alpha=0.008/kg pbr:{x},alpha=0.008/kg").total == approx(40, rel=1e-6)


def test_an_adiabatic_law():
    heat = {"k_at": "500K", "activation_energy": "30 kJ/mol", "adiabatic_rise": "100K"}
    law = levtool.tabulate("A -> 2B", k="0.02 mol/kg/h/atm", **heat, **GAS)

    def rate(x, p):
        return 0.1 * np.exp(30e3 / 8.314462618 * (1 / 500 - 1 / (500 + 100 * x))) * p * (1 - x) / (1 + x)

    x, p = integrated(rate, lambda x: (1 + x) * (1 + x / 5), 0.02, 15)
    [bed] = levtool.size(law, f"pbr:{x},alpha=0.02/kg").stages
    assert (bed.size, bed.pressure_ratio, bed.temperature_out) == approx((15, p, 500 + 100 * x), rel=1e-5)


def test_a_falling_pressure_moves_an_equilibrium_on():
    law = levtool.tabulate("A -> 2B", law="0.1*(pA - pB^2/5)", rate_unit="mol/kg/h", **GAS)

    def rate(x, p):
        return 0.1 * (5 * p * (1 - x) / (1 + x) - (10 * p * x / (1 + x)) ** 2 / 5)

    x, p = integrated(rate, lambda x: 1 + x, 0.01, 50)
    assert x > 0.2**0.5  # the equilibrium at the feed's pressure
    bed, tank = levtool.size(law, f"pbr:{x},alpha=0.01/kg cstr:{x + 0.003}").stages
    assert (bed.size, bed.pressure_ratio) == approx((50, p), rel=1e-5)
    assert tank.size == approx(0.003 / rate(x + 0.003, p), rel=1e-4)


def test_or_turns_the_reaction_back():
    law = levtool.tabulate("2A -> B", law="0.02*(pA^2 - pB)", rate_unit="mol/kg/h", **GAS)
    with pytest.raises(LevtoolError, match="peaks at"):
        levtool.size(law, "pbr:100kg,alpha=0.01/kg")


def test_pressure_is_still_lost_after_the_reaction_ends():
    law = levtool.tabulate("A -> B", k="2 mol/kg/h/atm", **GAS)
    assert levtool.size(law, "pbr:50kg,alpha=0.01/kg").stages[0].pressure_ratio == approx(0.5**0.5, rel=1e-6)
    with pytest.raises(LevtoolError, match="runs out at X = 1, after 100 kg"):
        levtool.size(law, "pbr:150kg,alpha=0.01/kg")


def test_a_liquid_is_refused():
    law = levtool.tabulate("A -> B", k="1 1/min", feed="A=1mol/L", v0="1 L/min")
    with pytest.raises(LevtoolError, match="liquid"):
        levtool.size(law, "pfr:0.5,alpha=0.01/L")
