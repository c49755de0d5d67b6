"""Standard errors, the scatter, and the warnings about a fit."""

import numpy as np
import pytest
from hand_built_studies import six_runs, study_of, values_of, warnings_of
from scipy import stats
from scipy.optimize import curve_fit

from levtool.lab.fitting import least_squares
from levtool.lab.fitting.fit import fit_study

T = np.linspace(0, 30, 13)
FIRST_ORDER = {"n_A": 1}


def noise(sd, count=13, seed=0):
    return np.random.default_rng(seed).normal(0, sd, count)


def decay():
    return np.exp(-0.1 * T) + noise(0.003, seed=1) * (T > 0)


def test_one_reading_gives_k_and_no_errors():
    fit = fit_study(study_of("batch", [1, 0.6], {"A": 1}, [0, 10]), fixed=FIRST_ORDER)
    k = fit.parameters["k"]
    assert k.value == pytest.approx(-np.log(0.6) / 10, rel=1e-6)
    assert (k.se, k.low, k.high, fit.covariance, fit.sd) == (None, None, None, None, (None,))


def test_a_feed_that_is_a_reading_errs_as_the_others_do():
    ca = np.exp(-0.1 * T) + noise(0.01)
    study = study_of("batch", ca, {"A": ca[0]}, T, feed_is_a_reading=True)
    k = fit_study(study, fixed=FIRST_ORDER, scatter="even").parameters["k"]
    values, covariance = curve_fit(lambda t, k, ca0: ca0 * np.exp(-k * t), T, ca, (0.1, 1))
    assert (k.value, k.se) == pytest.approx((values[0], np.sqrt(covariance[0, 0])), rel=1e-4)
    assert k.high == pytest.approx(k.value * np.exp(stats.t.ppf(0.975, 11) * k.se / k.value))


def test_the_sparse_solver_for_many_runs_finds_the_same_fit(monkeypatch):
    study = six_runs(np.random.default_rng(0), from_zero=True)
    dense = fit_study(study, scatter="even")
    monkeypatch.setattr(least_squares, "_LARGEST_DENSE", 0)
    assert values_of(fit_study(study, scatter="even")) == pytest.approx(values_of(dense), rel=1e-5)


def test_each_column_has_its_own_scatter():
    t = np.linspace(1, 30, 100)
    columns = {"A": np.exp(-0.1 * t) + noise(0.002, 100), "P": 1 - np.exp(-0.1 * t) + noise(0.02, 100, 1)}
    fit = fit_study(study_of("batch", columns, {"A": 1}, t), scatter="even")
    assert fit.sd == pytest.approx((0.002, 0.02), rel=0.2)  # three standard errors of an sd from 100


@pytest.mark.parametrize("scatter", ["even", "relative"])
def test_the_scatter_is_chosen_and_said(scatter):
    ca = np.geomspace(0.1, 10, 40)
    rates = 2 * ca + noise(0.02, 40) * (2 * ca if scatter == "relative" else 1)
    fit = fit_study(study_of(None, rates, {"A": ca}))
    assert (fit.scatter, fit.good) == (scatter, True)
    assert fit.sd[0] == pytest.approx(0.02, rel=0.3)
    assert f"taken as {scatter}" in fit.notes[-1]


def test_the_errors_allow_for_a_scatter_that_few_readings_leave_open():
    study = study_of("batch", [0.61, 0.36, 0.226, 0.133], {"A": 1}, [5, 10, 15, 20])
    chosen, stated = fit_study(study), fit_study(study, scatter="even")
    assert values_of(chosen) == pytest.approx(values_of(stated))
    assert chosen.parameters["k"].se > stated.parameters["k"].se
    assert "may also be relative" in chosen.notes[-1]


def test_a_loggers_smoothing_does_not_narrow_the_interval():
    t = np.linspace(0.1, 30, 500)
    smoothed = np.convolve(noise(0.002, 509), np.ones(10) / 10, "valid")
    study = study_of("batch", np.exp(-0.1 * t) + smoothed, {"A": 1}, t)
    fit = fit_study(study, fixed=FIRST_ORDER, scatter="even")
    unsmoothed = 0.002 / np.linalg.norm(t * np.exp(-0.1 * t))
    assert 0.7 < fit.parameters["k"].se / unsmoothed < 2  # taken as independent, they would give 0.3


def test_a_wrong_order_is_not_good():
    fit = fit_study(study_of("batch", decay(), {"A": 1}, T), fixed={"n_A": 1.5})
    assert not fit.good
    assert "does not fit" in warnings_of(fit)[0]


@pytest.mark.parametrize("decimals", [2, 3, 5])
def test_rounding_is_no_misfit(decimals):
    t = np.linspace(0, 80, 60)
    fit = fit_study(study_of("batch", np.exp(-0.1 * t).round(decimals), {"A": 1}, t))
    assert fit.good
    assert not warnings_of(fit)


def test_blanks_do_not_make_the_other_rates_look_precise():
    ca = np.array([0] * 12 + [0.1, 0.3, 1, 2, 5, 10])
    fit = fit_study(study_of(None, 2 * ca**0.7 * (1 + noise(0.02, 18)), {"A": ca}), scatter="relative")
    assert fit.good
    assert not warnings_of(fit)


def test_runs_that_disagree_are_not_good():
    ca = np.concatenate([decay(), np.exp(-0.12 * T)])
    fit = fit_study(study_of("batch", ca, {"A": 1}, np.tile(T, 2), run=np.repeat([0, 1], 13)))
    assert not fit.good
    assert "whole runs" in warnings_of(fit)[0]


def test_wild_readings_are_named_and_stay_in_the_fit():
    ca = decay()
    ca[[5, 9]] *= (1.3, 0.5)
    fit = fit_study(study_of("batch", ca, {"A": 1}, T), fixed=FIRST_ORDER, scatter="even")
    (warning,) = warnings_of(fit)
    assert "row 7" in warning
    assert "row 11" in warning
    assert fit.good
    with_all = curve_fit(lambda t, k: np.exp(-k * t), T, ca, 0.1)[0][0]
    assert fit.parameters["k"].value == pytest.approx(with_all, rel=1e-4)


def test_equimolar_runs_give_only_the_sum_of_the_orders():
    fit = fit_study(study_of("batch", 1 / (1 + 0.3 * T), {"A": 1, "B": 1}, T, reaction="A + B -> C"))
    assert values_of(fit) == pytest.approx({"k": 0.3, "n_A": 1, "n_B": 1}, rel=1e-4)
    assert fit.parameters["n_B"].se is None
    assert "another ratio of A and B" in warnings_of(fit)[0]


def test_first_order_runs_do_not_give_km():
    fit = fit_study(study_of("batch", decay(), {"A": 1}, T), "michaelis-menten", scatter="even")
    assert "Km are not determined" in warnings_of(fit)[0]
    assert "much more A" in warnings_of(fit)[0]


def test_a_reaction_that_is_over_by_the_first_reading_gives_no_k():
    fit = fit_study(study_of("batch", [1] + [0] * 12, {"A": 1}, T), fixed=FIRST_ORDER)
    assert fit.parameters["k"].high is None
    assert "shorter times" in warnings_of(fit)[0]
