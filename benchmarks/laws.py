"""Random rate laws whose true reactor volume is known. All the data made from them is synthetic."""

import numpy as np
from scipy.integrate import quad


def nth_order(rng, top):
    order, epsilon = rng.uniform(0.3, 3), rng.uniform(-0.5, 2)
    return lambda x: ((1 - x) / (1 + epsilon * x)) ** order


def bimolecular(rng, top):
    excess = rng.uniform(1.05, 4)
    return lambda x: (1 - x) * (excess - x)


def reversible(rng, top):
    end, power = rng.uniform(top + 0.04, 0.99), rng.integers(1, 3)
    return lambda x: (1 - x) ** power - (x * (1 - end) / end) ** power


def michaelis_menten(rng, top):
    half = 10 ** rng.uniform(-1.3, 0.5)
    return lambda x: (1 - x) / (half + 1 - x)


def langmuir_hinshelwood(rng, top):
    reactant, product = 10 ** rng.uniform(-0.3, 1), rng.uniform(0, 2)
    return lambda x: (1 - x) / (1 + reactant * (1 - x) + product * x) ** 2


def autocatalytic(rng, top):
    seed = rng.uniform(0.05, 0.5)
    return lambda x: (1 - x) * (seed + x)


def adiabatic(rng, top):
    activation, rise, order = rng.uniform(10, 25), rng.uniform(-0.08, 0.2), rng.integers(1, 3)
    return lambda x: (1 - x) ** order * np.exp(activation * rise * x / (1 + rise * x))


def near_equilibrium(rng, top):
    end, power = top + 10 ** rng.uniform(-2.5, -1.4), rng.integers(1, 3)
    return lambda x: (1 - x) ** power - (x * (1 - end) / end) ** power


def substrate_inhibition(rng, top):
    half, inhibition = rng.uniform(0.05, 0.5), rng.uniform(0.2, 2)
    return lambda x: (1 - x) / (half + (1 - x) + (1 - x) ** 2 / inhibition)


def two_paths(rng, top):
    share = rng.uniform(0.05, 0.8)
    return lambda x: share * (1 - x) ** 0.5 + (1 - share) * (1 - x) ** 2.5


def product_inhibition(rng, top):
    strength = rng.uniform(1, 10)
    return lambda x: (1 - x) ** 1.5 / (1 + strength * x)


def cooperative(rng, top):
    half, hill = rng.uniform(0.2, 0.8), rng.uniform(1.3, 3)
    return lambda x: (1 - x) ** hill / (half**hill + (1 - x) ** hill)


def dual_site(rng, top):
    excess, first, second = rng.uniform(1.1, 3), 10 ** rng.uniform(-0.5, 0.7), 10 ** rng.uniform(-0.5, 0.7)
    return lambda x: (1 - x) * (excess - x) / (1 + first * (1 - x) + second * (excess - x)) ** 2


LAWS = [nth_order, bimolecular, reversible, michaelis_menten, langmuir_hinshelwood, autocatalytic, adiabatic]
# No constant in levtool may be chosen by looking at these: they are the test on laws that it has not seen.
HELD_OUT = [substrate_inhibition, two_paths, product_inhibition, cooperative, dual_site]


def random_tables(count, rows, seed, laws=LAWS):
    """A rate law, uneven conversions from 0 to between 0.7 and 0.9, and the true PFR volume for F_A0 = 1."""
    rng = np.random.default_rng(seed)
    for k in range(count):
        top, size = rng.uniform(0.7, 0.9), rng.integers(rows[0], rows[1] + 1)
        rate = laws[k % len(laws)](rng, top)
        x = np.linspace(0, top, size)
        x[1:-1] += rng.uniform(-0.35, 0.35, size - 2) * x[1]
        yield rate, x, quad(lambda at, rate=rate: 1 / rate(at), 0, top, epsrel=1e-12)[0], rng


def outcome(design, truth):
    """The relative error, whether the interval holds the truth, and its relative half-width."""
    low, high = design.total_low, design.total_high
    return abs(design.total / truth - 1), low <= truth <= high, (high - low) / 2 / truth
