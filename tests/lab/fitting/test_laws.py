"""Typed laws with no starting values, temperatures, the choice of a law, and what is refused."""

from dataclasses import replace

import numpy as np
import pytest
from hand_built_studies import six_runs, study_of, values_of
from scipy.constants import R

from levtool import LevtoolError
from levtool.kinetics.expression import parse_law
from levtool.lab.fitting.fit import fit_study

C = np.tile([0.1, 0.3, 1, 2, 5, 10], 3)
KELVIN = np.repeat([400, 430, 460], 6)


@pytest.mark.parametrize(
    ("law", "rates", "expected"),
    [
        ("k*CA/(1 + K*CA)^2", 1e10 * C / (1 + 2 * C) ** 2, {"k": 1e10, "K": 2}),
        ("a*CA + b*CA^2", 3 * C - 0.2 * C**2, {"a": 3, "b": -0.2}),
        ("v*CA^n/(K^n + CA^n)", 5e-9 * C**2.5 / (2**2.5 + C**2.5), {"v": 5e-9, "n": 2.5, "K": 2}),
        ("10^(a - b/T)*CA", 10 ** (9 - 4000 / KELVIN) * C, {"a": 9, "b": 4000}),
        (
            "k0*exp(-E/T)*CA/(1 + K0*exp(H/T)*CA)",
            1e10 * np.exp(-1e4 / KELVIN) * C / (1 + 1e-5 * np.exp(5000 / KELVIN) * C),
            {"k0": 1e10, "E": 1e4, "K0": 1e-5, "H": 5000},
        ),
    ],
)
def test_typed_laws(law, rates, expected):
    study = study_of(None, rates, {"A": C}, temperature=KELVIN if "T" in law else 400)
    fit = fit_study(study, law)
    assert values_of(fit) == pytest.approx(expected, rel=1e-5)
    assert fit.k_at is None


def test_six_runs_give_the_orders_and_the_activation_energy():
    fit = fit_study(six_runs(np.random.default_rng(0), sd=0), k_at=300, scatter="even")
    assert values_of(fit) == pytest.approx({"k": 0.05, "n_A": 1, "n_B": 1, "E": 60}, rel=1e-5)
    assert [each.unit for each in fit.parameters.values()] == ["L/mol/min", None, None, "kJ/mol"]
    arrhenius = {each: 0.05 * np.exp(60e3 / R * (1 / 300 - 1 / each)) for each in (293, 308, 323)}
    assert {each.temperature: each.value for each in fit.rate_constants} == pytest.approx(arrhenius, rel=1e-5)
    rate = parse_law(fit.expression).evaluate(values_of(fit) | {"CA": 1, "CB": 1, "T": 323})
    assert rate == pytest.approx(arrhenius[323], rel=1e-5)


def test_a_sum_is_multiplied_whole_by_the_arrhenius_factor():
    rates = (2 + 3 * C) * np.exp(50e3 / R * (1 / 430 - 1 / KELVIN))
    fit = fit_study(study_of(None, rates, {"A": C}, temperature=KELVIN), "a + E*CA")
    assert values_of(fit) == pytest.approx({"a": 2, "E": 3, "Ea": 50}, rel=1e-6)
    assert "given at 430 K" in " ".join(fit.notes)


def test_an_equilibrium_constant_follows_van_t_hoff():
    def factor(energy):
        return np.exp(energy / R * (1 / 430 - 1 / KELVIN))

    rates = 2 * factor(50e3) * (C - 1 / (4 * factor(-30e3)))
    fit = fit_study(study_of(None, rates, {"A": C, "P": 1}, temperature=KELVIN), "reversible")
    assert values_of(fit) == pytest.approx({"k": 2, "Kc": 4, "dH": -30, "E": 50}, rel=1e-6)


def test_a_thermostats_wobble_gives_no_activation_energy():
    fit = fit_study(study_of(None, 2 * C, {"A": C}, temperature=300 + np.sin(np.arange(18))))
    assert (fit.free, fit.k_at) == (("k", "n_A"), None)


def test_auto_finds_substrate_inhibition():
    rates = 3 * C / (0.5 + C + C**2 / 4) * np.random.default_rng(0).normal(1, 0.02, 18)
    fit = fit_study(study_of(None, rates, {"A": C}), "auto")
    assert (fit.law, fit.good) == ("substrate-inhibition", True)
    assert fit.ranking[0].weight > 0.99
    assert not any(each.good for each in fit.ranking[1:])


def test_auto_says_when_two_laws_fit_alike():
    ca = np.linspace(1, 1.5, 10)
    rates = ca / (1 + ca) * np.random.default_rng(0).normal(1, 0.02, 10)
    assert "cannot tell" in " ".join(fit_study(study_of(None, rates, {"A": ca}), "auto").notes)


BATCH = study_of("batch", [0.6, 0.35, 0.2], {"A": 1}, [10, 20, 30])
HEATED = study_of(None, C, {"A": C}, temperature=KELVIN)


@pytest.mark.parametrize(
    ("study", "arguments", "message"),
    [
        (BATCH, {"fixed": {"nA": 1}}, 'Did you mean "n_A"'),
        (BATCH, {"fixed": {"k": -1}}, "above zero"),
        (BATCH, {"law": "michelis"}, "michaelis-menten"),
        (BATCH, {"law": "k*CA*CZ"}, "CZ .* no species"),
        (BATCH, {"law": "k*pA"}, "no partial pressure of A"),
        (BATCH, {"law": "k*exp(-E/T)"}, "column of T"),
        (BATCH, {"law": "autocatalytic"}, "never start"),
        (BATCH, {"law": "k*ln(-CA)"}, "row 2: .* no value"),
        (BATCH, {"law": "auto"}, "at least 5 readings"),
        (BATCH, {"scatter": "odd"}, "even, relative"),
        (BATCH, {"k_at": 300}, "needs the runs' temperature"),
        (replace(BATCH, temperature=np.full(3, 350.0)), {"k_at": 300}, "cannot give E"),
        (HEATED, {"fixed": {"E": 60000}}, "E=60"),
        (HEATED, {"fixed": {"k": 1}}, "k_at"),
        (HEATED, {"law": "k*T*CA", "k_at": 300}, "has T in it"),
        (study_of("batch", [0.6], {"A": 1}, [10]), {}, 'set="n_A=1"'),
        (study_of("batch", [1, 1, 1], {"A": 1}, [1, 2, 3]), {}, "no reaction"),
    ],
)
def test_refusals(study, arguments, message):
    with pytest.raises(LevtoolError, match=message):
        fit_study(study, **arguments)
