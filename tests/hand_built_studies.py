"""Synthetic studies, built by hand from closed forms or from scipy's ODE solver."""

import numpy as np
from scipy.constants import R
from scipy.integrate import solve_ivp

from levtool.kinetics.reaction import parse_reaction
from levtool.lab.fitting.study import Readings, Study
from levtool.units.quantity import RateUnit
from levtool.units.unit import parse_unit


def study_of(reactor, values, feed, time=None, *, kind="concentration", reaction="A -> P", run=0, **more):
    """`values` are one column of `kind`, or a dict of each species' concentrations."""
    if not isinstance(values, dict):
        values = {"A": values}
    kind = kind if reactor else "rate"
    readings = tuple(Readings(kind, np.array(each, float), f"C{name}", name) for name, each in values.items())
    rows = len(readings[0].values)

    def column(value):
        return np.array(np.broadcast_to(value, rows), float)

    for name in ("x_in", "epsilon", "temperature", "signal_start"):
        if name in more:
            more[name] = column(more[name])
    run = column(run).astype(np.intp)
    return Study(
        reactor=reactor,
        reaction=parse_reaction(reaction),
        readings=readings,
        run=run,
        run_names=tuple(str(number + 1) for number in range(run.max() + 1)),
        places=tuple(f"row {row + 2}" for row in range(rows)),
        concentrations={name: column(value) for name, value in feed.items()},
        pressures={name: column(value) for name, value in more.pop("pressures", {}).items()},
        time=None if time is None else column(time),
        concentration_unit=parse_unit("mol/L"),
        pressure_unit=parse_unit("atm"),
        rate_unit=RateUnit.parse("mol/L/min"),
        **more,
    )


def integrated(slope, start, times):
    """y(t) from dy/dt = slope(y)."""
    solution = solve_ivp(
        lambda t, y: [slope(y[0])], (0, times[-1]), [start], "DOP853", times, rtol=1e-11, atol=1e-14
    )
    return solution.y[0]


def six_runs(random, sd=0.002, relative=False, readings=5, repeats=1, from_zero=False):
    """k C_A C_B, with k = 0.05 L/mol/min at 300 K and E = 60 kJ/mol."""
    runs = [
        (293, 0.5, 0.8),
        (293, 0.3, 1.5),
        (308, 0.5, 0.8),
        (308, 1, 1.2),
        (323, 0.3, 0.5),
        (323, 0.6, 1.5),
    ]
    temperature, a, b = np.repeat(runs * repeats, readings, axis=0).T
    k = 0.05 * np.exp(60e3 / R * (1 / 300 - 1 / temperature))
    time = np.tile(np.linspace(0 if from_zero else 0.15, 2, readings), 6 * repeats) / (k * b)
    ca = (b - a) * a / (b * np.exp((b - a) * k * time) - a)
    ca = ca + random.normal(0, sd, len(ca)) * (ca if relative else 1)
    if from_zero:
        a = np.repeat(ca[::readings], readings)
    return study_of(
        "batch",
        ca,
        {"A": a, "B": b},
        time,
        reaction="A + B -> C",
        run=np.repeat(np.arange(6 * repeats), readings),
        temperature=temperature,
        feed_is_a_reading=from_zero,
    )


def values_of(fit):
    return {name: parameter.value for name, parameter in fit.parameters.items()}


def warnings_of(fit):
    return [note for note in fit.notes if note.startswith("Warning")]
