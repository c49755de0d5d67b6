"""How near levtool's sizes are to the truth, and how often its 95% intervals hold it.

python benchmarks/accuracy.py [TABLES] [SEED]
"""

import sys

import numpy as np
from scipy.integrate import simpson, solve_ivp

import levtool
from levtool.units.numbers import figures

from laws import HELD_OUT, LAWS, near_equilibrium, outcome, random_tables
from printed import TARGETS, printed_rows, scipy_errors, towards_zero


def exact_rows(count, seed, laws=LAWS):
    results = {"PFR": [], "CSTR between rows": [], "PFR, trapezoid rule": []}
    rival = []
    for rate, x, truth, rng in random_tables(count, (5, 9), seed, laws):
        table = levtool.read({"X": x, "-rA": rate(x)})
        outlet = rng.uniform(0.05, x[-1])
        results["PFR"].append(outcome(levtool.size(table, f"pfr:{x[-1]}", fa0=1, noise=0), truth))
        results["PFR, trapezoid rule"].append(
            outcome(levtool.size(table, f"pfr:{x[-1]}", fa0=1, noise=0, rule="trapezoid"), truth)
        )
        results["CSTR between rows"].append(
            outcome(levtool.size(table, f"cstr:{outlet}", fa0=1, noise=0), outlet / rate(outlet))
        )
        rival.append(abs(simpson(1 / rate(x), x=x) / truth - 1))
    return {name: np.array(values) for name, values in results.items()}, np.array(rival)


def noisy_rows(count, seed, laws=LAWS):
    results = {}
    for rate, x, truth, rng in random_tables(count, (6, 15), seed, laws):
        noise, outlet = rng.uniform(0.02, 0.08), rng.uniform(0.05, x[-1])
        table = levtool.read({"X": x, "-rA": rate(x) * (1 + noise * rng.standard_normal(len(x)))})
        ways = {
            "stated": {"noise": noise},
            "stated, smooth": {"noise": noise, "interp": "smooth"},
            "estimated, smooth": {"interp": "smooth"},
        }
        for kind, stage, true in (
            ("PFR", f"pfr:{x[-1]}", truth),
            ("CSTR", f"cstr:{outlet}", outlet / rate(outlet)),
        ):
            for way, options in ways.items():
                results.setdefault(f"{kind}, {way}", []).append(
                    outcome(levtool.size(table, stage, fa0=1, **options), true)
                )
    return {name: np.array(values) for name, values in results.items()}


def batch_runs(count, seed, laws=LAWS):
    """From a batch run (8 to 15 readings, 0.5 to 2% scatter) to a PFR for 90% of its conversion."""
    results, differences = [], []
    for rate, x, duration, rng in random_tables(count, (8, 15), seed, laws):
        t, outlet = x / x[-1] * duration, 0.9 * x[-1]
        course = solve_ivp(
            lambda _, at, rate=rate: rate(at), t[[0, -1]], [0.0], t_eval=t, rtol=1e-9, atol=1e-12
        ).y[0]
        ca = (1 - course) * (1 + rng.uniform(0.005, 0.02) * rng.standard_normal(len(t)))
        table = levtool.rates({"t (min)": t, "CA (mol/L)": ca}, "batch", ca0="1 mol/L")
        grid = np.linspace(0, outlet, 2001)
        results.append(
            outcome(
                levtool.size(table, f"pfr:{outlet}", fa0="1 mol/min", extrapolate=True),
                simpson(1 / rate(grid), x=grid),
            )
        )
        own = np.median(abs(table.values / rate(table.x) - 1))
        differences.append((own, np.median(abs(-np.gradient(ca, t, edge_order=2) / rate(course) - 1))))
    return {"PFR from a batch run": np.array(results)}, np.median(differences, axis=0)


def show(title, results):
    print(f"\n| {title} | Median error | 90th percentile | Interval holds the truth | Median half-width |")
    print("| --- | --- | --- | --- | --- |")
    for name, values in results.items():
        error, holds, width = 100 * values.T
        median, most, half = (
            figures(each, 2) for each in (*np.quantile(error, [0.5, 0.9]), np.median(width))
        )
        print(f"| {name} | {median}% | {most}% | {holds.mean():.1f}% | {half}% |")


def show_printed(title, count, seed, laws):
    results = printed_rows(count, seed, laws)
    named = {}
    for (name, reactor), values in results.items():
        least, widest = TARGETS[name]
        missed = values[:, 1].mean() < least or np.median(values[:, 2]) > widest
        named[f"{name}, {reactor}" + (" (MISSED)" if missed else "")] = values
    named["Between the last row and a zero rate, CSTR"] = towards_zero(count, seed, laws)
    show(f"{title}, {count} tables with no flag", named)
    print(f"scipy's Simpson at 3 figures: a median error of {np.median(scipy_errors(count, seed, laws)):.2%}")


def show_exact(title, count, seed, laws):
    results, rival = exact_rows(count, seed, laws)
    show(f"{title}, {count} tables of exact rows", results)
    median, most = np.quantile(rival, [0.5, 0.9])
    print(f"scipy's Simpson: {median:.2%} at the median, and {most:.2%} at the 90th percentile")


def main(count=1400, seed=2026):
    for title, laws, tables in (
        ("Seven kinds of law", LAWS, count),
        ("Held-out kinds", HELD_OUT, count // 2),
    ):
        show_printed(title, tables, seed, laws)
        show_exact(title, tables, seed, laws)
        show(f"{title}, {tables} tables with 2 to 8% noise", noisy_rows(tables, seed + 1, laws))
    show_exact("Rows that end near equilibrium", count // 7, seed, [near_equilibrium])
    results, (ours, theirs) = batch_runs(count // 4, seed + 2)
    show(f"{count // 4} batch runs", results)
    print(f"Median error of a rate: {100 * ours:.2g}%, against {100 * theirs:.2g}% by finite differences")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
