"""How often `rates` finds a log's faults, and how often it sees one that is not there. All is synthetic.

python benchmarks/logs.py [RUNS] [SEED]
"""

import sys
from collections import Counter

import numpy as np
from scipy.integrate import solve_ivp

import levtool
from levtool.lab.lead_in import find_lead_in
from levtool.lab.replicates import first_that_differs, restarts

from laws import LAWS, random_tables


def course(rate, t):
    """C_A/C_A0 at the times `t`, of a batch that is mixed at t = 0."""
    solved = solve_ivp(lambda _, x: rate(x), (0, t.max()), [0.0], dense_output=True, rtol=1e-8, atol=1e-11)
    return 1 - solved.sol(np.maximum(t, 0))[0]


def noisy(values, rng):
    """With 0.2 to 2% scatter, of the first reading or of each, and to four decimals."""
    scale = values if rng.random() < 0.5 else 1
    return (values + scale * rng.uniform(0.002, 0.02) * rng.standard_normal(len(values))).round(4)


def notes_of(t, ca):
    try:
        return levtool.rates({"t (min)": t, "CA (mol/L)": ca}, "batch").notes
    except levtool.LevtoolError as error:
        return [f"Refused: {error}"]


def wild_readings(count, seed):
    """Runs of 8 to 40 readings: as they are, twice over, and with a reading off by 10 to 30% of C_A0."""
    tally = Counter()
    for rate, _, duration, rng in random_tables(count, (8, 9), seed, LAWS):
        t = np.linspace(0, duration, int(np.exp(rng.uniform(np.log(8), np.log(41)))))
        exact = course(rate, t)
        ca = noisy(exact, rng)
        said = " ".join(notes_of(t, ca))
        tally["Sound runs with a reading flagged"] += "far off the course" in said
        tally["Sound runs cut at a lead-in"] += "taken as the time of mixing" in said or "then jump" in said
        tally["Sound runs warned of a lead-in"] += "little happens" in said
        tally["Sound runs refused"] += "Refused" in said
        twice = np.tile(t, 2)
        for name, second in (("Replicates", exact), ("Runs with k 30% apart", course(rate, 0.7 * t))):
            differs = first_that_differs(twice, noisy(np.append(exact, second), rng), restarts(twice))
            tally[f"{name} told apart"] += differs is not None

        row = rng.integers(1, len(t) - 1)
        slip = rng.uniform(0.1, 0.3)
        ca[row] += slip if ca[row] < slip or rng.random() < 0.5 else -slip
        said = " ".join(notes_of(t, ca))
        tally["Wild readings named"] += f"row {row + 2} (" in said or f"row {row + 2}," in said
    return tally


def lead_ins(count, seed):
    """Logs of 30 to 300 readings: order 0.5 to 2 after a lead-in of 5 to 50% of the run, and A + R -> 2R."""
    rng = np.random.default_rng(seed)
    tally, errors = Counter(), []
    for _ in range(count):
        rows, order = int(np.exp(rng.uniform(np.log(30), np.log(300)))), rng.uniform(0.5, 2)
        duration = (rng.uniform(0.1, 0.4) ** (1 - order) - 1) / (order - 1)
        t = np.linspace(-rng.uniform(0.05, 0.5) * duration, duration, rows)
        found = find_lead_in(t, noisy((1 + (order - 1) * np.maximum(t, 0)) ** (1 / (1 - order)), rng))
        tally[f"Lead-in read as {found.kind if found else 'none'}"] += 1
        if found and found.kind == "mixing":
            errors.append(abs(found.time) / duration)

        ratio = 10 ** rng.uniform(1, 3)  # C_A0/C_R0
        t = np.linspace(0, np.log(ratio) + rng.uniform(1, 4), rows)
        found = find_lead_in(t, noisy((1 + ratio) / (ratio + np.exp(t)), rng))
        tally[f"Autocatalysis read as {found.kind if found else 'none'}"] += 1
    return tally, np.median(errors)


def main(count=210, seed=2026):
    tally, error = lead_ins(count, seed)
    for name, times in [*wild_readings(count, seed).items(), *sorted(tally.items())]:
        print(f"| {name} | {times} of {count} | {times / count:.1%} |")
    print(f"The time of mixing has a median error of {error:.2%} of the run's length")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
