"""A fitted law on the terminal and as JSON."""

import json
from dataclasses import replace

import levtool
from levtool.lab.fitting.result import FittedParameter, RankedLaw
from levtool.writers.outputs import Output
from levtool.writers.terminal import lines_of

from fit_support import first_order_fit

RANKING = (RankedLaw("power", -81.26, 0.97, True), RankedLaw("michaelis-menten", None, None, False))


def shown(fit):
    return [" ".join(line.split()) for line, _ in lines_of(Output(fit).page(), 100)]


def test_the_page_gives_each_parameter_with_enough_figures():
    lines = shown(first_order_fit())
    assert "Data: 10 readings in 2 runs of a batch reactor, at 300 to 320 K" in lines
    assert "Fit: good; the readings scatter about the law by 0.01 mol/L" in lines
    assert "k 0.1 0.002 0.096 to 0.104 1/min" in lines
    assert "n_A 1 fixed" in lines
    assert "E 50 0.001 49.998 to 50.002 kJ/mol" in lines


def test_one_reading_is_not_called_a_good_fit():
    parameters = {"k": FittedParameter(0.1, None, None, None, "1/min")}
    fit = replace(first_order_fit([300], 1), parameters=parameters, degrees_of_freedom=0, covariance=None)
    assert "Fit: not tested: there are no more readings than parameters" in shown(fit)
    assert "k 0.1 unknown 1/min" in shown(fit)


def test_the_ranking_is_shown_only_if_there_is_one():
    assert not any("AICc" in line for line in shown(first_order_fit()))
    lines = shown(replace(first_order_fit(), ranking=RANKING))
    assert lines[-2:] == ["power -81.3 97% good", "michaelis-menten bad"]


def test_json():
    record = json.loads(Output(replace(first_order_fit(), ranking=RANKING)).json())
    assert (record["law"], record["good"], record["k_at"]) == ("power", True, 300)
    k = {"value": 0.1, "se": 0.002, "low": 0.096, "high": 0.104, "unit": "1/min", "fixed": False}
    assert record["parameters"]["k"] == k
    assert record["parameters"]["n_A"]["low"] is None
    assert (record["free"], record["covariance"]) == (["k", "E"], [[4e-6, -1e-6], [-1e-6, 1e-6]])
    assert record["ranking"][0] == {"law": "power", "aicc": -81.26, "weight": 0.97, "good": True}


def test_a_fit_that_leaves_a_parameter_open_is_not_called_good():
    fit = levtool.fit({"CA (M)": [1, 1, 1, 1], "-rA (mol/L/s)": [2, 2.1, 1.9, 2]}, law="a*b*CA")
    assert any(line.startswith("Fit: close, but not every parameter is determined") for line in shown(fit))
