"""Synthetic batch runs whose start is known only from a reading that errs like the others.

The reaction is A -> 2B, of second order. Each case gives a design on the runs, and the true size.
"""

from functools import partial

import numpy as np
from scipy.constants import R
from scipy.integrate import quad

import levtool

RUNS = ((600, 100), (620, 100), (640, 100), (620, 200))  # T in K, and p_A0 in kPa
MINUTES = np.array([0, 1, 2, 4, 6, 10, 15, 22, 30.0])
NOISE = 0.003  # as a share of what 100 kPa of A changes the reading by


def rate_constant(kelvin):
    """In L/mol/min."""
    return 5 * np.exp(100e3 / R * (1 / 620 - 1 / kelvin))


def concentration(kilopascals, kelvin):
    """In mol/L."""
    return kilopascals / R / kelvin


def conversions(rng, kelvin, pa0, minutes=MINUTES):
    """X at each time, with the error of its reading."""
    damkohler = rate_constant(kelvin) * concentration(pa0, kelvin) * minutes
    return damkohler / (1 + damkohler) + NOISE * 100 / pa0 * rng.standard_normal(len(minutes))


def pure_a(x, kelvin, pa0):
    return {"P (kPa)": pa0 * (1 + x)}


def half_inert(x, kelvin, pa0):
    return {"P (kPa)": pa0 * (2 + x)}


def stated_feed(x, kelvin, pa0):
    return {"pA0 (kPa)": np.full_like(x, pa0), "P (kPa)": 50 + pa0 * (1 + x)}


def absorbance(x, kelvin, pa0):
    ca0 = concentration(pa0, kelvin)
    return {"CA0 (mol/L)": np.full_like(x, ca0), "Abs": 50 * ca0 * (1 - x)}


def product(x, kelvin, pa0):
    ca0 = concentration(pa0, kelvin)
    return {"CA0 (mol/L)": np.full_like(x, ca0), "CB (mol/L)": ca0 * (0.2 + 2 * x)}


def tube(epsilon, ca0):
    """The volume in L that converts 70% of 1 mol/min of A at 620 K."""
    return quad(lambda x: 1 / (rate_constant(620) * (ca0 * (1 - x) / (1 + epsilon * x)) ** 2), 0, 0.7)[0]


def by_fit(readings, rng, runs=RUNS, **options):
    table = {}
    for number, (kelvin, pa0) in enumerate(runs, start=1):
        columns = {"run": [number] * len(MINUTES), "T (K)": [kelvin] * len(MINUTES), "t (min)": MINUTES}
        columns |= readings(conversions(rng, kelvin, pa0), kelvin, pa0)
        for title, values in columns.items():
            table.setdefault(title, []).extend(np.round(values, 7))
    fit = levtool.fit(table, "batch", reaction="A -> 2B", **options)
    plant = {"temperature": "620K", "fa0": "1 mol/min"}
    if "P (kPa)" in table:
        design = levtool.size(fit, "pfr:0.7", feed="A=1,N2=1", pressure="3bar", **plant)
        return design, tube(0.5, concentration(150, 620))
    return levtool.size(fit, "pfr:0.7", feed="A=0.03mol/L", **plant), tube(0, 0.03)


def by_rates(readings, true_epsilon, rng, minutes=MINUTES, mixing=0, **options):
    x = conversions(rng, 620, 200, np.maximum(minutes - mixing, 0))
    title, values = readings(x, 620, 200).popitem()
    ca0 = concentration(200, 620)
    table = levtool.rates({"t (min)": minutes, title: values.round(4)}, "batch", ca0=f"{ca0} M", **options)
    return levtool.size(table, "pfr:0.7", fa0="1 mol/min"), tube(true_epsilon, ca0)


CASES = {
    "`fit`: total pressure of pure A": partial(by_fit, pure_a),
    "`fit`: total pressure, half inert": partial(by_fit, half_inert, feed="A=1,I=1", gas=True),
    "`fit`: total pressure, with p_A0 given": partial(by_fit, stated_feed),
    "`fit`: total pressure, with its end given": partial(by_fit, half_inert, runs=RUNS[:3], signal_end=300),
    "`fit`: total pressure, with its end fitted": partial(by_fit, pure_a, runs=RUNS[:3], signal_end="fit"),
    "`fit`: absorbance": partial(by_fit, absorbance, signal_end=0),
    "`fit`: the product's concentration": partial(by_fit, product),
    "`rates`: total pressure of pure A": partial(by_rates, pure_a, 1, epsilon=1),
    "`rates`: total pressure, half inert": partial(by_rates, half_inert, 0.5, epsilon=0.5),
    "`rates`: total pressure, with its end given": partial(by_rates, pure_a, 1, signal_end=400),
    "`rates`: total pressure, logged before the mixing": partial(
        by_rates, pure_a, 1, minutes=np.arange(0, 33, 0.5), mixing=2.2, epsilon=1
    ),
    "`rates`: absorbance": partial(by_rates, absorbance, 0, signal_end=0),
}
