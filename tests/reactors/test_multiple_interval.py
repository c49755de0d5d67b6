"""A size that is a multiple of an unsure one is unsure too."""

import numpy as np
import pytest

import levtool

X = np.linspace(0, 0.9, 10)
ROUNDED = {"X": [0, 0.2, 0.4, 0.6, 0.8, 0.9], "-rA (mol/L/min)": [1.0, 0.83, 0.58, 0.41, 0.19, 0.10]}


def test_the_total_is_as_unsure_as_the_first_size():
    design = levtool.size(ROUNDED, "cstr:0.3 cstr:2x", fa0="1 mol/min")
    first, second = design.stages
    assert (second.low, second.high) == pytest.approx((2 * first.low, 2 * first.high))
    assert (design.total_low, design.total_high) == pytest.approx((3 * first.low, 3 * first.high))


def test_an_error_common_to_all_the_rates_does_not_move_the_outlet():
    table = {"X": X, "-rA (mol/L/min)": (1 - X) / 3}
    table |= {"sd": 1e-5 * (1 - X), "shared error 1": np.full(len(X), 0.1)}
    first, equal = levtool.size(table, "cstr:0.5 cstr:1x", fa0="1 mol/min").stages
    _, fixed = levtool.size(table, "cstr:0.5 cstr:3L", fa0="1 mol/min").stages
    assert first.high / first.low > 1.2
    assert fixed.x_high - fixed.x_low > 0.02
    assert (equal.x_low, equal.x_high) == pytest.approx((0.75, 0.75), abs=1e-3)
