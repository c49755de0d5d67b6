"""The verdict on each law in a ranking."""

import numpy as np
from study_support import fit


def test_a_law_is_judged_as_it_would_be_alone():
    """A <=> B stops at X = 0.75, which Michaelis and Menten's law cannot do."""
    t = np.tile([0, 5, 10, 20, 40, 80, 160], 3)
    k = np.repeat([0.02, 0.05, 0.11], 7)
    ca = 2 - 1.5 * (1 - np.exp(-k * t / 0.75)) + np.random.default_rng(0).normal(0, 0.015, 21)
    runs = {"T (K)": np.repeat([310, 325, 340], 7), "t (min)": t, "CA (M)": ca}
    listed = {each.law: each.good for each in fit(runs, "batch", ca0="2 M", law="auto").ranking}
    assert [law for law, good in listed.items() if good] == ["reversible"]
    assert not fit(runs, "batch", ca0="2 M", law="michaelis-menten").good
