"""What the plot of a fitted law draws."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import levtool
from levtool.lab.fitting.study import Readings
from levtool.writers.plots.drawing import Drawing, draw

from fit_support import first_order_fit, k_of


def panels_of(fit):
    return draw(fit, None, Figure())


def points(ax):
    return [line for line in ax.lines if line.get_linestyle() == "None"]


def test_each_run_has_its_readings_and_its_line():
    fit = first_order_fit([293.15, 313.15])
    cold, hot, residuals, _ = panels_of(fit)
    assert [ax.get_title("left") for ax in (cold, hot)] == ["Run 1, 20 °C", "Run 2, 40 °C"]
    readings, line = hot.lines
    assert readings.get_ydata() == pytest.approx(fit.study.readings[0].values[5:])
    assert line.get_ydata() == pytest.approx(np.exp(-k_of(313.15) * line.get_xdata()))
    across, up = points(residuals)[0].get_data()
    assert list(up) == [1, -1] * 5
    assert list(across.round()) == [0] * 5 + [1] * 5


def test_the_arrhenius_line_has_the_slope_of_e():
    ax = panels_of(first_order_fit())[-1]
    across, k = ax.lines[-1].get_data()
    assert ax.get_yscale() == "log"
    assert np.diff(np.log(k)) / np.diff(across) == pytest.approx(-50 / 8.314462618)
    assert points(ax)[0].get_ydata() == pytest.approx([0.1, k_of(320)])


def test_one_run_has_its_residuals_under_it_and_no_arrhenius_plot():
    run, residuals = panels_of(first_order_fit([300]))
    assert residuals.get_xlim() == run.get_xlim()
    assert list(points(residuals)[0].get_xdata()) == [2, 4, 6, 8, 10]


def test_single_samples_are_set_against_the_law_and_the_conditions():
    fit = first_order_fit(range(290, 314), 1)
    parity, _, residuals = panels_of(fit)
    assert points(parity)[0].get_xdata() == pytest.approx(fit.fitted[0])
    assert residuals.get_xlabel() == "T (K)"


def test_many_runs_share_panels_and_a_wild_reading_is_not_thinned_away():
    fit = first_order_fit([300, 320] * 50, 200)
    fit.residuals[0][4321] = 9
    cold, hot, residuals, _ = panels_of(fit)
    assert hot.get_title("left") == "50 runs, 320 K"
    assert len(cold.lines) == 1 + 50
    assert max(points(residuals)[0].get_ydata()) == 9


def test_species_differ_in_more_than_colour():
    fit = first_order_fit([300])
    (a,) = fit.study.readings
    b = Readings("concentration", 1 - a.values, "C_B (mol/L)", "B", a.unit)
    fit = replace(
        fit,
        study=replace(fit.study, readings=(a, b)),
        fitted=(fit.fitted[0], 1 - fit.fitted[0]),
        residuals=fit.residuals * 2,
        lines=(*fit.lines, replace(fit.lines[0], readings=1, values=1 - fit.lines[0].values)),
    )
    ax = panels_of(fit)[0]
    assert len({(line.get_marker(), line.get_linestyle()) for line in ax.lines}) == 4
    assert [text.get_text() for text in ax.get_legend().texts] == ["A", "B"]


def test_a_bad_fit_says_so_and_names_stay_text():
    fit = replace(first_order_fit(names=[r"$\oops{$", "a_b"]), good=False)
    svg = Drawing(fit, None).bytes("svg").decode()
    assert "A bad fit to runs.csv" in svg
    assert r"<!-- $\oops{$ -->" in svg


def test_one_axes_gets_all_the_runs():
    ax = levtool.plot(first_order_fit(), Figure().subplots())
    assert len(points(ax)[0].get_xdata()) == 10
    assert len(ax.figure.axes) == 1


def test_a_run_without_a_line_has_its_fitted_values_marked():
    fit = first_order_fit()
    _, crosses = panels_of(replace(fit, lines=fit.lines[:1]))[1].lines
    assert crosses.get_ydata() == pytest.approx(fit.fitted[0][5:])


def test_the_sample_study_states_each_condition_once():
    fit = levtool.fit("study.csv", "batch", reaction="A + 2B -> C", law="rate*CA*CB", scatter="even")
    first, *_, residuals, arrhenius = panels_of(fit)
    assert first.get_title("left") == "Run 1, 30 °C\n$C_{A0}$ = 0.4, $C_{B0}$ = 1.2 mol/L"
    assert [label.get_text() for label in residuals.get_xticklabels()] == list("123456")
    assert arrhenius.get_ylabel() == "rate (L/mol/min)"
    # The sample was made with 0.024 L/mol/min at 45 degC, and its scatter is about 1% of a reading.
    assert points(arrhenius)[0].get_ydata()[1] == pytest.approx(0.024, rel=0.02)


def test_the_arrhenius_line_is_not_drawn_with_a_heat_of_reaction():
    fit = first_order_fit()
    heat = replace(fit.parameters["E"], value=-20.0)
    ax = panels_of(replace(fit, parameters={"dH": heat, **fit.parameters}))[-1]
    across, k = ax.lines[-1].get_data()
    assert np.diff(np.log(k)) / np.diff(across) == pytest.approx(-50 / 8.314462618)


def test_a_run_named_for_its_temperature_states_it_once():
    cold, hot, *_ = panels_of(first_order_fit([293.15, 313.15], names=["20C", "at 140 °C"]))
    assert [ax.get_title("left") for ax in (cold, hot)] == ["20C", "at 140 °C, 40 °C"]
