"""Tabulated rate laws against their closed forms, to the 1e-5 that the docs promise."""

import math

import pytest
from pytest import approx
from scipy.constants import R

import levtool
from levtool import LevtoolError

from support import notes

pytestmark = pytest.mark.usefixtures("quick_workbooks")

K_UNITS = ["mol/L/s", "1/s", "L/mol/s"]
PURE_GAS = {"gas": True, "temperature": "500 K", "pressure": f"{1000 * R * 500} Pa"}  # 1 mol/L


def closed_form(kind, order, e, x):
    """k C_A0^(n-1) times the time or the space time."""
    log = -math.log(1 - x)
    return {
        "cstr": x * ((1 + e * x) / (1 - x)) ** order,
        "pfr": [x, (1 + e) * log - e * x, -2 * e * (1 + e) * log + e**2 * x + (1 + e) ** 2 * x / (1 - x)][
            order
        ],
        "batch": [math.log(1 + e * x) / e if e else x, log, (1 + e) * x / (1 - x) - e * log][order],
    }[kind]


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize(("reaction", "epsilon"), [("A -> B", 0), ("A -> 3B", 2), ("2A -> B", -0.5)])
def test_closed_forms(order, reaction, epsilon):
    law = levtool.tabulate(reaction, k=f"1 {K_UNITS[order]}", orders={"A": order}, feed="A=1", **PURE_GAS)
    assert law.epsilon == epsilon
    levtool.save(law, "law.csv")
    for kind in ("cstr", "pfr", "batch"):
        for x in (0.013, 0.37, 0.86, 0.999):
            assert levtool.size("law.csv", f"{kind}:{x}", v0="1 L/s").total == approx(
                closed_form(kind, order, epsilon, x), rel=1e-5
            )


def test_the_limiting_reactant_is_the_basis_and_k_is_rescaled():
    law = levtool.tabulate("A + 2B -> C", k="3 L2/mol2/s", feed="A=1M,B=1M,I=5M", rows=[0, 0.5])
    assert law.limiting == "B"
    assert law.values.tolist() == approx([6, 6 * 0.75 * 0.25])
    assert "B is the limiting" in notes(law)
    assert "inert" in notes(law)


def test_partial_pressures_and_catalyst_mass():
    law = levtool.tabulate(
        "A → ½ B",
        k="2 mol/kg cat/h/atm",
        feed="A=25%,N2=75%",
        gas=True,
        temperature="600K",
        pressure="4 atm",
        rows="0,0.5",
    )
    assert law.unit == "mol/kg/h"
    assert law.values.tolist() == approx([2, 1 / (1 - 0.125 * 0.5)])


def test_arrhenius():
    law = levtool.tabulate(
        "A -> B",
        k="1 1/s",
        k_at="300K",
        activation_energy="50 kJ/mol",
        temperature="50 °C",
        feed="A=1M",
        rows=[0, 0.5],
    )
    assert law.values[0] == approx(math.exp(50_000 / R * (1 / 300 - 1 / 323.15)))


def test_equilibrium_in_flow_and_at_constant_volume():
    options = {"k": "1 1/s", "kc": "0.5 mol/L", "feed": "N2O4=1", **PURE_GAS}
    assert levtool.tabulate("N2O4 <=> 2 NO2", **options).equilibrium == approx(math.sqrt(0.5 / 4.5))
    rigid = levtool.tabulate("N2O4 ⇌ 2NO2", rigid=True, **options)
    assert rigid.equilibrium == approx((math.sqrt(8.25) - 0.5) / 8)
    levtool.save(rigid, "rigid.csv", "rigid.xlsx")
    for path in ("rigid.csv", "rigid.xlsx"):
        with pytest.raises(LevtoolError, match="batch"):
            levtool.size(path, "pfr:0.2", v0="1 L/s")


def test_van_t_hoff_holds_for_kp():
    kp = 0.5 * R * 400 * math.exp(20_000 / R * (1 / 400 - 1 / 500))
    kc = kp / (R * 500)
    law = levtool.tabulate(
        "A <=> 2B", k="1 1/s", kc="0.5 M", kc_at="400K", heat_of_reaction="20 kJ/mol", feed="A=1", **PURE_GAS
    )
    assert law.equilibrium == approx(math.sqrt(kc / (4 + kc)))


def test_sizes_hold_up_to_equilibrium():
    law = levtool.tabulate("A <-> B", k="1 1/s", kc=3, feed="A=1M", v0="1 L/s")
    assert levtool.size(law, f"pfr:{0.75 * 0.999}").total == approx(0.75 * math.log(1000), rel=1e-5)


def test_an_autocatalytic_reaction():
    law = levtool.tabulate("A + R -> 2R", k="1 L/mol/s", feed="A=1M,R=0.01M")
    assert levtool.size(law, "batch:0.9").total == approx(math.log(0.91 / 0.001) / 1.01, rel=1e-5)


def test_any_function():
    law = levtool.tabulate(lambda x: (1 - x) / (1.2 - x), rate_unit="mol/L/s", fa0="1 mol/s")
    assert levtool.size(law, "pfr:0.99").total == approx(0.99 + 0.2 * math.log(100), rel=1e-5)


@pytest.mark.parametrize(
    ("reaction", "options", "message"),
    [
        ("A -> B", {"orders": "A=2"}, "order of 2.*L/mol/s"),
        ("A -> B", {"k": 1}, "1/s"),
        ("A -> B", {"orders": "Z=1"}, '"Z" is not in the reaction'),
        ("A + B -> C", {"k": "1 L/mol/s"}, "no B"),
        ("A -> B -> C", {}, "one arrow"),
        ("__import__('os') -> B", {}, "not a species"),
        ("A <=> B", {}, "`kc`"),
        ("A -> B", {"kc": 2}, "<=>"),
        ("A <=> 2B", {"kc": 2}, "mol/L"),
        ("A <=> B", {"kc": 1, "feed": "A=1M,B=2M"}, "past equilibrium"),
        ("A <=> B", {"kc": 1, "rows": "0,0.6"}, "up to X = 0.5"),
        ("A -> B", {"feed": "A=1"}, "`gas=True`"),
        ("A -> B", {"feed": "A=1", "gas": True}, "`temperature` and `pressure`"),
        ("A -> B", {"activation_energy": "50 kJ/mol"}, "`k_at`"),
        ("A -> B", {"k_at": "300K", "temperature": "350K"}, "`activation_energy`"),
        ("A -> B", {"temperature": 300}, "no unit"),
    ],
)
def test_refusals(reaction, options, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.tabulate(reaction, **{"k": "1 1/s", "feed": "A=1M"} | options)
