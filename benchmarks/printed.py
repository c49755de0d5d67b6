"""The default interval, with no flag, on tables as people print and measure them."""

import numpy as np
from scipy.integrate import quad, simpson

import levtool

from laws import LAWS, outcome

LAST_ROW, EXTENDED_TO = 0.8, 0.9
# Each kind of table, with the least share of intervals that must hold the truth and their widest median.
TARGETS = {
    "Printed to 3 figures": (0.93, 0.01),
    "Printed to 2 figures": (0.93, 0.035),
    "2 to 8% noise, not stated": (0.92, 0.10),
    "Extended to X = 0.9": (0.92, 0.15),
}


def printed(values, figures):
    return np.array([float(f"{value:.{figures}g}") for value in values])


def tube(rate, outlet):
    return quad(lambda x: 1 / rate(x), 0, outlet, epsrel=1e-10)[0]


def even_tables(count, seed, laws, top):
    """A law that holds up to X = `top`, at a random scale, and 5 or 9 even rows from X = 0 to 0.8."""
    rng = np.random.default_rng(seed)
    for k in range(count):
        law, scale = laws[k % len(laws)](rng, top), 10 ** rng.uniform(-3, 1)
        yield (
            (lambda x, law=law, scale=scale: scale * law(x)),
            np.linspace(0, LAST_ROW, rng.choice([5, 9])),
            rng,
        )


def tank_and_tube(x, values, rate, tank_outlet, tube_outlet, **options):
    table = levtool.read({"X": x, "-rA": values})
    return {
        "CSTR": outcome(
            levtool.size(table, f"cstr:{tank_outlet}", fa0=1, **options), tank_outlet / rate(tank_outlet)
        ),
        "PFR": outcome(levtool.size(table, f"pfr:{tube_outlet}", fa0=1, **options), tube(rate, tube_outlet)),
    }


def printed_rows(count, seed, laws=LAWS):
    """Outcomes by kind of table and reactor. Half of the tanks end on the last row, and half anywhere."""
    found = {name: [] for name in TARGETS}
    for rate, x, rng in even_tables(count, seed, laws, LAST_ROW):
        noisy = rate(x) * (1 + rng.uniform(0.02, 0.08) * rng.standard_normal(len(x)))
        outlet = rng.choice([LAST_ROW, rng.uniform(0.05, LAST_ROW)])
        columns = printed(rate(x), 3), printed(rate(x), 2), printed(noisy, 3)
        for name, values in zip(TARGETS, columns, strict=False):
            found[name].append(tank_and_tube(x, values, rate, outlet, LAST_ROW))
    for rate, x, _ in even_tables(count, seed + 1, laws, EXTENDED_TO):
        found["Extended to X = 0.9"].append(
            tank_and_tube(x, printed(rate(x), 3), rate, EXTENDED_TO, EXTENDED_TO, extrapolate=True)
        )
    return {
        (name, reactor): np.array([each[reactor] for each in outcomes])
        for name, outcomes in found.items()
        for reactor in ("CSTR", "PFR")
    }


def scipy_errors(count, seed, laws=LAWS):
    """The relative error of scipy's Simpson in the PFR, on tables printed to 3 figures."""
    return np.array(
        [
            abs(simpson(1 / printed(rate(x), 3), x=x) / tube(rate, LAST_ROW) - 1)
            for rate, x, _ in even_tables(count, seed, laws, LAST_ROW)
        ]
    )


def towards_zero(count, seed, laws=LAWS):
    """Tables of 3 figures that end with a zero rate, and a tank between that and the row before."""
    found = []
    for rate, x, rng in even_tables(count, seed, laws, LAST_ROW):
        beyond = np.linspace(LAST_ROW, 1, 20_001)
        end = beyond[np.argmax(rate(beyond) <= 1e-15)]
        outlet = LAST_ROW + rng.uniform(0.1, 0.9) * (end - LAST_ROW)
        table = {"X": [*x, end], "-rA": [*printed(rate(x), 3), 0]}
        found.append(outcome(levtool.size(table, f"cstr:{outlet}", fa0=1), outlet / rate(outlet)))
    return np.array(found)
