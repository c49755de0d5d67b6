"""Each reactor's balance. The readings are exact, so the constants come back all but exactly."""

import numpy as np
import pytest
from hand_built_studies import integrated, study_of, values_of, warnings_of

from levtool.lab.fitting.fit import fit_study

T = np.linspace(2, 30, 8)
X = np.array([0.25, 0.4, 0.55, 0.7, 0.85])


def assert_gives(study, law, expected, **fixed):
    fit = fit_study(study, law, fixed, scatter="even")
    assert values_of(fit) == pytest.approx(expected | fixed, rel=1e-4, abs=1e-6)
    assert fit.good
    assert not warnings_of(fit)
    return fit


@pytest.mark.parametrize("order", [0, 0.5, 2])
def test_a_batch_whose_reactant_may_run_out(order):
    ca = np.maximum(1 - (1 - order) * 0.08 * T, 0) ** (1 / (1 - order))
    assert_gives(study_of("batch", ca, {"A": 1}, T), "power", {"k": 0.08, "n_A": order})


def test_a_reactant_other_than_a_is_limiting():
    ca = integrated(lambda ca: -0.3 * ca * (2 * ca - 1), 1, T)
    study = study_of("batch", ca, {"A": 1, "B": 1}, T, reaction="A + 2B -> C")
    assert_gives(study, "power", {"k": 0.3, "n_B": 1}, n_A=1)


@pytest.mark.parametrize("ca0", [1, 0.05])
def test_equilibrium_from_either_side(ca0):
    ca = 0.25 + (ca0 - 0.25) * np.exp(-0.1 * (1 + 1 / 3) * T)
    assert_gives(study_of("batch", ca, {"A": ca0, "P": 1 - ca0}, T), "reversible", {"k": 0.1, "Kc": 3})


def test_autocatalysis_from_a_trace_of_product():
    ca = 1.0001 / (1 + 1e-4 * np.exp(1.0001 * 0.6 * T))
    assert_gives(study_of("batch", ca, {"A": 1, "P": 1e-4}, T), "autocatalytic", {"k": 0.6})


def test_a_bed_with_expansion_and_a_converted_inlet():
    def k_tau(x):
        return -4 * np.log(1 - x) - 3 * x

    study = study_of(
        "pfr", 2 * (1 - X) / (1 + 3 * X), {"A": 2}, (k_tau(X) - k_tau(0.2)) / 5, x_in=0.2, epsilon=3
    )
    assert_gives(study, "power", {"k": 5, "n_A": 1})


def test_a_first_order_batch_does_not_feel_its_expansion():
    study = study_of("batch", X, {"A": 2}, -np.log(1 - X) / 5, kind="conversion", epsilon=1)
    assert_gives(study, "power", {"k": 5, "n_A": 1})


def test_a_tank_with_expansion_and_a_converted_inlet():
    ca = 2 * (1 - X) / (1 - 0.5 * X)
    study = study_of("cstr", ca, {"A": 2}, 2 * (X - 0.1) / (0.5 * ca**2), x_in=0.1, epsilon=-0.5)
    assert_gives(study, "power", {"k": 0.5, "n_A": 2})


def test_a_tank_with_several_steady_states():
    ca = np.array([0.05, 0.1, 0.2, 0.4, 7, 8, 9])
    tau = (10 - ca) * (0.5 + ca + 2 * ca**2) / (3 * ca)
    assert_gives(
        study_of("cstr", ca, {"A": 10}, tau), "substrate-inhibition", {"vmax": 3, "Km": 0.5, "Ki": 0.5}
    )


def test_a_bed_in_partial_pressures():
    w_per_feed = (-np.log(1 - X) / 4 + 0.5 * X) / 3
    study = study_of("pfr", X, {}, w_per_feed, kind="conversion", pressures={"A": 4})
    fit = assert_gives(study, "langmuir-hinshelwood", {"k": 3, "K": 0.5})
    assert fit.expression == "k*pA/(1 + K*pA)"
    assert fit.parameters["K"].unit == "1/atm"


def test_the_lines_follow_the_law_between_the_readings():
    (line,) = fit_study(study_of("batch", np.exp(-0.1 * T), {"A": 1}, T)).lines
    assert (line.abscissa[0], line.abscissa[-1]) == (0, 30)
    assert line.values == pytest.approx(np.exp(-0.1 * line.abscissa), rel=1e-5)
