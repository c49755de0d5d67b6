"""Fits whose values and standard errors have been published."""

import numpy as np
import pytest
from hand_built_studies import study_of

from levtool.lab.fitting.fit import fit_study

# Treloar (1974), in Bates and Watts, Nonlinear Regression Analysis: the treated enzyme
PUROMYCIN = study_of(
    None,
    [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200],
    {"A": np.repeat([0.02, 0.06, 0.11, 0.22, 0.56, 1.1], 2)},
)


def values_and_errors(fit):
    return [number for name in fit.free for number in (fit.parameters[name].value, fit.parameters[name].se)]


@pytest.mark.parametrize("law", ["michaelis-menten", "a*CA/(b + CA)"])
def test_puromycin(law):
    fit = fit_study(PUROMYCIN, law)
    assert values_and_errors(fit) == pytest.approx([212.6837, 6.94716, 0.06412128, 0.00828095], rel=1e-5)
    assert (fit.good, fit.scatter, fit.degrees_of_freedom) == (True, "even", 10)
    assert [each.unit for each in fit.parameters.values()] == ["mol/L/min", "mol/L"]


def test_nist_boxbod():
    signal = [109, 149, 149, 191, 213, 224]
    study = study_of("batch", signal, {}, [1, 2, 3, 5, 7, 10], kind="signal", signal_start=0)
    fit = fit_study(study, fixed={"n_A": 1}, scatter="even")
    assert fit.free == ("k", "signal_end")
    assert values_and_errors(fit) == pytest.approx([0.54723749, 0.10455993, 213.80941, 12.354515], rel=1e-5)
    assert fit.sd[0] == pytest.approx(17.088072, rel=1e-6)


def test_nist_misra1a():
    x = [77.6, 114.9, 141.1, 190.8, 239.9, 289, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760]
    y = [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.4, 75.47, 81.78]
    fit = fit_study(study_of("batch", y, {}, x, kind="signal", signal_start=0), "k*CA", scatter="even")
    assert values_and_errors(fit) == pytest.approx(
        [5.5015643e-4, 7.2668688e-6, 238.94213, 2.7070075], rel=1e-4
    )
