"""Typed and named laws, against the same laws written out in Python."""

import pickle

import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

LIQUID = {"rate_unit": "mol/L/min", "feed": "A=2mol/L", "rows": [0, 0.25]}  # C_A = 1.5 and C_B = 0.5 at 0.25


@pytest.mark.parametrize(
    ("law", "constants", "expected"),
    [
        ("power", "k=3", 3 * 1.5),
        ("power", "k=3,n_A=0,5", 3 * 1.5**0.5),
        ("reversible", ["k=3", "Kc=4"], 3 * (1.5 - 0.5 / 4)),
        ("Michaelis Menten", {"vmax": 2, "Km": 5}, 3 / 6.5),
        ("substrate-inhibition", "vmax=2,Km=5,Ki=3", 3 / (6.5 + 0.75)),
        ("product-inhibition", "vmax=2,Km=5,Ki=0.5", 3 / 11.5),
        ("langmuir-hinshelwood", "k=3,K=2", 4.5 / 4),
        ("autocatalytic", "k=3", 3 * 1.5 * 0.5),
        ("k*CA0*(1 - X)*C_A", "k=3", 3 * 1.5**2),
        ("k", "k=3", 3),
    ],
)
def test_each_law(law, constants, expected):
    assert levtool.tabulate("A -> B", law=law, set=constants, **LIQUID).values[1] == approx(expected)


def test_the_law_is_of_the_first_reactant_and_the_table_of_the_limiting_one():
    table = levtool.tabulate(
        "A + 2B -> R",
        law="12.5*CA*CB^2 - 1.5*CR",
        rate_unit="mol/L/min",
        feed="A=1.4M,B=0.8M",
        rows=[0, 0.75],
    )
    assert table.basis == "B"
    assert table.values[1] == approx(0.2)  # Levenspiel's example 5.3
    assert table.also_depends_on == "the products"


def test_concentrations_are_in_the_unit_of_the_rate_or_else_of_the_feed():
    per_volume = levtool.tabulate("A -> B", law="CA^2", rate_unit="mol/m3/s", feed="A=2mol/L")
    per_mass = levtool.tabulate("A -> B", law="CA^2", rate_unit="mol/kg/s", feed="A=2mmol/L")
    assert per_volume.values[0] == approx(2000**2)
    assert per_volume.law_units == "rate in mol/m3/s, concentrations in mol/m3"
    assert per_mass.values[0] == approx(4)
    assert per_mass.law_units == "rate in mol/kg/s, concentrations in mmol/L"


def test_pressures_are_in_the_unit_of_the_total_pressure():
    gas = {"gas": True, "feed": "A=1,I=1", "temperature": "500K", "pressure": "300kPa"}
    table = levtool.tabulate("A -> 2B", law="pA", rate_unit="mol/kg/h", **gas)
    assert table.law_units == "rate in mol/kg/h, pressures in kPa"
    assert table.mixture.rate(0.5, 700, 0.8) == approx(150 * 0.5 / 1.25 * 0.8)


@pytest.mark.parametrize(
    "law", [{"k": "0.5 L/g/h", "orders": "A=2"}, {"law": "power", "set": "k=0.5,n_A=2", "rate_unit": "g/L/h"}]
)
def test_mass_concentrations(law):
    table = levtool.tabulate("A -> B", feed="A=10g/L", v0="1 L/h", **law)
    assert table.unit == "g/L/h"
    assert levtool.size(table, "pfr:0.9").total == approx(9 / 5, rel=1e-5)  # X/(1 - X) / (k C_A0)


def test_settings_rebuild_the_table_and_constants_can_be_changed():
    table = levtool.tabulate("A -> B", law="michaelis-menten", set=iter(["vmax=2", "Km=5"]), **LIQUID)
    assert levtool.tabulate(**table.settings).values.tolist() == table.values.tolist()
    mixture = pickle.loads(pickle.dumps(table.mixture))
    assert mixture.with_constants({"Km": 2}).rate(0) == approx(1)
    assert mixture.rate(0) == approx(4 / 7)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"law": "k*CA/(Km + CA)", "set": "k=1"}, "no value for Km"),
        ({"law": "CA*CZ"}, "CZ .* no species"),
        ({"law": "CA", "set": "k=1"}, "k is not in the law"),
        ({"law": "CA", "set": "CA=1"}, "CA is a variable"),
        ({"law": "k*CA", "set": "k=1 1/h"}, "plain number"),
        ({"law": "k*CA", "set": ["k=1", "k=2"]}, "twice"),
        ({"law": "k*CA", "k": "1 1/s"}, "`k` cannot be used"),
        ({"law": "michaelis-menton"}, 'Did you mean "michaelis-menten"'),
        ({"law": "CA*T"}, "temperature"),
        ({"law": "pA"}, "partial pressure"),
        ({"law": "CA", "rate_unit": None}, "rate_unit"),
        ({"law": "CA", "rate_unit": "g/L/h"}, "both by mass"),
        ({"law": "1/(CA - 1)"}, "infinite at X = 0.5"),
    ],
)
def test_what_is_refused(options, said):
    with pytest.raises(LevtoolError, match=said):
        levtool.tabulate("A -> B", **LIQUID | options)
