"""From six batch runs to a plant: how often its 95% interval holds the truth, and how long a fit takes.

A second table is of runs whose start is known only from their first reading. All the runs are synthetic.

python benchmarks/fitting.py [STUDIES] [SEED]
"""

import io
import statistics
import sys
import time
from dataclasses import dataclass, replace

import numpy as np
from first_readings import CASES
from scipy.constants import R
from scipy.integrate import quad, solve_ivp

import levtool

from laws import outcome

REACTION = "A + B -> C"
TARGET = (0.92, 0.98)
COLUMNS = "Median error | Interval holds the truth | Median half-width |\n| --- | --- | --- | --- |"
TITLES = "run,T (°C),CA0 (mol/L),CB0 (mol/L),t (min),CA (mol/L)"


@dataclass(frozen=True)
class TrueLaw:
    """-r_A = k C_A^a C_B^b in mol/L/min, with k at 35 °C and E in J/mol."""

    k: float
    order_a: float
    order_b: float
    energy: float

    def rate(self, ca, cb, celsius):
        k = self.k * np.exp(self.energy / R * (1 / 308.15 - 1 / (celsius + 273.15)))
        return k * ca**self.order_a * cb**self.order_b

    def time_to(self, x_out, ca0, cb0, celsius):
        """A batch's time, which is also a PFR's space time."""
        return quad(lambda x: ca0 / self.rate(ca0 * (1 - x), cb0 - ca0 * x, celsius), 0, x_out)[0]

    def run(self, times, ca0, cb0, celsius):
        def slope(_, ca):
            return -self.rate(ca, cb0 - ca0 + ca, celsius)

        return solve_ivp(slope, (0, times[-1]), [ca0], t_eval=times, rtol=1e-10, atol=1e-12).y[0]


def random_law(rng):
    return TrueLaw(
        10 ** rng.uniform(-2, -1), rng.uniform(0.5, 2), rng.uniform(0.5, 1.5), rng.uniform(4e4, 9e4)
    )


def study(law, rng, runs=6, readings=7):
    """A CSV of runs at three temperatures and two kinds of feed, as a laboratory would write it down.

    The scatter is even in half of the studies, and relative in the others. The fit is not told which.
    """
    is_relative = rng.random() < 0.5
    scatter = rng.uniform(0.005, 0.02) if is_relative else rng.uniform(0.002, 0.008)
    lines = [TITLES]
    for run in range(runs):
        celsius = (20, 35, 50)[run // 2 % 3]
        ca0 = round(rng.uniform(0.4, 0.6) * (1 + run % 2), 2)
        cb0 = round(ca0 * rng.uniform(*((2, 3), (1.05, 1.4))[run % 2]), 2)
        even_times = (
            np.arange(1, readings + 1) / readings * law.time_to(rng.uniform(0.7, 0.85), ca0, cb0, celsius)
        )
        times = np.array([float(f"{each:.{3 if readings < 100 else 5}g}") for each in even_times])
        ca = law.run(times, ca0, cb0, celsius)
        ca = ca + scatter * rng.standard_normal(readings) * (ca if is_relative else 1)
        lines += [
            f"{run + 1},{celsius},{ca0},{cb0},{t:g},{each:.3f}" for t, each in zip(times, ca, strict=True)
        ]
    return "\n".join(lines).encode()


def timed_fit(table):
    start = time.process_time()
    fit = levtool.fit(io.BytesIO(table), "batch", reaction=REACTION)
    return fit, time.process_time() - start


def plants(law, fit, rng):
    """The outcome of each plant, at a feed and a temperature that no run had. v0 is 1 L/min."""
    ca0 = round(rng.uniform(0.5, 1), 2)
    cb0, celsius = round(ca0 * rng.uniform(1.2, 2), 2), int(rng.integers(25, 46))
    conditions = {"feed": f"A={ca0}mol/L,B={cb0}mol/L", "temperature": f"{celsius}degC", "v0": "1 L/min"}

    def tank(x):
        return ca0 * x / law.rate(ca0 * (1 - x), cb0 - ca0 * x, celsius)

    tube = law.time_to(0.8, ca0, cb0, celsius)
    adiabatic = quad(lambda x: ca0 / law.rate(ca0 * (1 - x), cb0 - ca0 * x, celsius + 20 * x), 0, 0.8)[0]
    uncorrelated = replace(fit, covariance=np.diag(np.diag(fit.covariance)))
    cases = {
        "PFR to X = 0.8": (fit, "pfr:0.8", {}, tube),
        "The same, without the correlations": (uncorrelated, "pfr:0.8", {}, tube),
        "CSTR to 0.4, then PFR to 0.8": (
            fit,
            ["cstr:0.4", "pfr:0.8"],
            {},
            tank(0.4) + tube - law.time_to(0.4, ca0, cb0, celsius),
        ),
        "Adiabatic PFR, with a rise of 20 K": (fit, "pfr:0.8", {"adiabatic_rise": "20 K"}, adiabatic),
    }
    outcomes = {
        name: outcome(levtool.size(source, stages, **conditions, **more), truth)
        for name, (source, stages, more, truth) in cases.items()
    }
    (given,) = levtool.size(fit, f"cstr:{tank(0.7):.9f}L", **conditions).stages
    outcomes["The conversion of a given CSTR"] = (
        abs(given.x_out / 0.7 - 1),
        given.x_low <= 0.7 <= given.x_high,
        (given.x_high - given.x_low) / 2 / 0.7,
    )
    return outcomes


def print_row(name, outcomes):
    error, holds, width = np.array(outcomes).T
    missed = "without the" not in name and not TARGET[0] <= holds.mean() <= TARGET[1]
    print(
        f"| {name} | {100 * np.median(error):.2g}% | {holds.mean():.1%}{' MISSED' * missed} | "
        f"{100 * np.median(width):.2g}% |"
    )


def from_first_readings(count, seed):
    print(f"| Command and readings | {COLUMNS}")
    for name, case in CASES.items():
        rng = np.random.default_rng(seed)
        print_row(name, [outcome(*case(rng)) for _ in range(count)])


def from_stated_feeds(count, seed):
    rng = np.random.default_rng(seed)
    found, times, bad = [], [], 0
    for _ in range(count):
        law = random_law(rng)
        fit, taken = timed_fit(study(law, rng))
        times.append(taken)
        bad += not fit.good
        found.append(plants(law, fit, rng))
    print(f"| Plant | {COLUMNS}")
    for name in found[0]:
        print_row(name, [each[name] for each in found])
    print(f"\n{bad} of {count} fits of the true law were called bad.")
    print(
        f"Six runs take {statistics.median(times):.2g} s at the median, and {max(times[1:]):.2g} s at most."
    )
    _, taken = timed_fit(study(random_law(rng), rng, runs=100, readings=1000))
    print(f"100 runs of 1,000 readings take {taken:.2g} s.")


def main(count=200, seed=2026):
    from_stated_feeds(count, seed)
    print()
    from_first_readings(count // 2, seed)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
