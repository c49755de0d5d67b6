"""A fresh feed has no product, while a laboratory tank always holds some. The runs are synthetic."""

import numpy as np

import levtool

X = np.array([0.2, 0.3, 0.4, 0.5, 0.6, 0.7])


def warnings_for_a_tube(rate, law):
    """`rate` is a function of C_A and C_B, which tanks at two feeds measure."""
    ca0, x = np.repeat([1.0, 2.0], len(X)), np.tile(X, 2)
    runs = {"tau (min)": ca0 * x / rate(ca0 * (1 - x), ca0 * x), "CA0 (M)": ca0, "X": x}
    fit = levtool.fit(runs, "cstr", reaction="A -> B", law=law)
    design = levtool.size(fit, "pfr:0.6", feed="A=1.5mol/L", v0="1 L/min")
    return " ".join(note for note in design.notes if note.startswith("Warning"))


def test_a_back_reaction_that_vanishes_is_no_step_outside_the_runs():
    assert "CB" not in warnings_for_a_tube(lambda ca, cb: 0.5 * (ca - cb / 4), "k*(CA - CB/Kc)")


def test_an_inhibitor_that_vanishes_is_one():
    assert "CB falls to 0" in warnings_for_a_tube(lambda ca, cb: 0.5 * ca / (1 + 5 * cb), "k*CA/(1 + K*CB)")
