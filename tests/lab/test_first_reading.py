"""A run whose start is known only from its first reading. The runs are synthetic.

Pure A -> 2B of second order, at constant volume: P = P0 (1 + X), with X/(1 - X) = k P0 t/(RT). The expected
values are scipy's, from a fit of k and P0 together.
"""

import numpy as np
import pytest
from scipy.optimize import curve_fit
from study_support import R

import levtool

KELVIN = 620
MINUTES = np.array([0, 1, 2, 4, 6, 10, 15, 22, 30.0])
# In kPa. The first is the largest, since that is the one that matters.
ERRORS = np.array([0.7, -0.3, 0.2, 0.3, -0.4, 0.1, -0.2, 0.3, -0.1])


def pressure(minutes, k, p0):
    damkohler = k * p0 / (R * KELVIN) * minutes
    return p0 * (1 + damkohler / (1 + damkohler))


RUN = {"t (min)": MINUTES, "P (kPa)": (pressure(MINUTES, 5, 200) + ERRORS).round(2)}


def test_fit_takes_the_first_pressure_as_one_more_reading():
    (k, _), covariance = curve_fit(pressure, MINUTES, RUN["P (kPa)"], p0=(5, 200))
    fit = levtool.fit(RUN, "batch", reaction="A -> 2B", temperature="620 K", set="n_A=2", scatter="even")
    fitted = fit.parameters["k"]
    per_kilopascal = R * KELVIN if "kPa" in fitted.unit else 1.0
    assert fitted.value * per_kilopascal == pytest.approx(k, rel=1e-4)
    assert fitted.se / fitted.value == pytest.approx(np.sqrt(covariance[0, 0]) / k, rel=0.02)  # both linear
    assert fit.good


@pytest.mark.parametrize("first_error", [-0.7, 0.7])
def test_the_interval_from_rates_allows_for_the_first_pressure(first_error):
    """V = F_A0 (2ε(1 + ε) ln(1 - X) + ε²X + (1 + ε)²X/(1 - X))/(k C_A0²), with ε = 1 and X = 0.7."""
    ca0 = 200 / (R * KELVIN)
    volume = (4 * np.log(0.3) + 0.7 + 4 * 0.7 / 0.3) / (5 * ca0**2)
    read = pressure(MINUTES, 5, 200) + np.append(first_error, ERRORS[1:])
    rates = levtool.rates({"t (min)": MINUTES, "P (kPa)": read.round(2)}, "batch", ca0=f"{ca0} M", epsilon=1)
    design = levtool.size(rates, "pfr:0.7", fa0="1 mol/min")
    assert design.total_low < volume < design.total_high
    assert design.total_high / design.total_low < 1.2  # still of use
