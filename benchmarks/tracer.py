"""The mean time and the number of tanks that `rtd` finds, with no flag, in faulty logs of random vessels.

python benchmarks/tracer.py [LOGS] [SEED]
"""

import sys

import numpy as np
from scipy import stats
from scipy.integrate import trapezoid

import levtool

FAULTS = ("None", "Baseline", "Drift", "Noise", "Noise clipped at zero", "Baseline, drift and noise")
STOPPED_EARLY = "Stopped early, with noise"


def one_tank(rng):
    return [(1, stats.expon())]


def tanks_in_series(rng):
    return [(1, stats.gamma(np.exp(rng.uniform(np.log(1.5), np.log(40)))))]


def dispersion(rng):
    """An open tube, with a Péclet number of 5 to 100."""
    return [(1, stats.invgauss(2 / np.exp(rng.uniform(np.log(5), np.log(100)))))]


def pipe_and_tanks(rng):
    tanks = rng.uniform(2, 4)
    return [(1, stats.gamma(tanks, loc=rng.uniform(0.2, 1) * tanks))]


def stagnant_zone(rng):
    """5 to 20% of the fluid stays 2 to 4 times as long, with a tail that decays slowly."""
    tanks, share = rng.uniform(2, 5), rng.uniform(0.05, 0.2)
    slow = stats.gamma(1.5, scale=rng.uniform(2, 4) * tanks / 1.5)
    return [(1 - share, stats.gamma(tanks)), (share, slow)]


VESSELS = (one_tank, tanks_in_series, dispersion, pipe_and_tanks, stagnant_zone)


def random_log(rng, vessel, fault, step):
    """Times, readings to four figures, the true mean and the true number of tanks.

    The log has 60 to 600 rows, and lasts 1.2 to 3 times as long as 99.9% of the tracer takes to leave; if it
    is stopped early, until 80 to 95% has left.
    """
    paths = vessel(rng)
    mean = sum(share * path.mean() for share, path in paths)
    variance = sum(share * (path.var() + (path.mean() - mean) ** 2) for share, path in paths)
    ages = np.linspace(0, 40 * mean, 4000)
    left = sum(share * path.cdf(ages) for share, path in paths)
    end = np.interp(0.999, left, ages) * rng.uniform(1.2, 3)
    if fault == STOPPED_EARLY:
        end = np.interp(rng.uniform(0.8, 0.95), left, ages)
    time = np.linspace(0, end, int(np.exp(rng.uniform(np.log(60), np.log(600)))))

    if step:
        signal = sum(share * path.cdf(time) for share, path in paths)
        if rng.random() < 0.5:
            signal = 1 - signal
    else:
        signal = sum(share * path.pdf(time) for share, path in paths)
        signal /= signal.max()
    if "Baseline" in fault:
        signal = signal + np.exp(rng.uniform(np.log(0.005), np.log(0.5)))
    if "drift" in fault.lower():
        signal = signal + rng.choice([-1, 1]) * rng.uniform(0.005, 0.03) * time / end
    if "noise" in fault.lower():
        signal = signal + rng.normal(0, rng.uniform(0.002, 0.02), len(time))
    if "clipped" in fault:
        signal = np.maximum(signal, 0)
    scale = 10 ** rng.uniform(-1, 3)
    return scale * time, np.round(100 * signal, 2), scale * mean, mean**2 / variance


def plain_sums(time, readings, step):
    """The mean and the number of tanks by scipy's trapezoid rule on the rows."""
    if step:
        to_come = (readings[-1] - readings) / (readings[-1] - readings[0])
        mean, square = trapezoid(to_come, time), 2 * trapezoid(time * to_come, time)
    else:
        area, moment, second = (trapezoid(time**power * readings, time) for power in (0, 1, 2))
        mean, square = moment / area, second / area
    return mean, mean**2 / (square - mean**2)


def outcomes(fault, step, count, seed, vessels=VESSELS):
    """For each log: the errors of levtool's mean and tanks, those of the plain sums, and whether it warned.

    A refusal counts as a warning, with an error of 100%.
    """
    rng = np.random.default_rng(seed)
    rows = []
    for k in range(count):
        time, readings, *truth = random_log(rng, vessels[k % len(vessels)], fault, step)
        try:
            found = levtool.rtd({"t (s)": time, "C": readings}, step=step)
            ours, warned = (found.mean, found.tanks), any(n.startswith("Warning") for n in found.notes)
        except levtool.LevtoolError:
            ours, warned = (0, 0), True
        errors = abs(np.array([ours, plain_sums(time, readings, step)]) / truth - 1)
        rows.append([*errors.ravel(), warned])
    return np.array(rows)


def main(count=200, seed=2026):
    print(f"{count} logs a line. Errors are the median, and the 90th percentile.")
    print("| Test | Fault | Mean | Tanks | Plain sums: mean | Tanks | Warned | Mean 10% off, unwarned |")
    for step in (False, True):
        for fault in (*FAULTS, STOPPED_EARLY):
            rows = outcomes(fault, step, count, seed)
            median, most = 100 * np.quantile(rows[:, :4], [0.5, 0.9], axis=0)
            errors = [f"{median[k]:.1f}%, {most[k]:.1f}%" for k in (0, 1)]
            errors += [f"{median[k]:.1f}%" for k in (2, 3)]
            warned = rows[:, 4] > 0
            silent = (rows[:, 0] > 0.1) & ~warned
            test = "Step" if step else "Pulse"
            print(f"| {test} | {fault} | {' | '.join(errors)} | {warned.mean():.1%} | {silent.mean():.1%} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
