import pytest

import levtool

REPEATS = {"tau (min)": [5, 5, 5], "CA0 (M)": [1, 1, 1], "CA (M)": [0.5, 0.51, 0.49]}


def test_repeats_of_one_tank_run_give_k_but_no_order():
    with pytest.raises(levtool.LevtoolError, match=r'repeats of 1 run.*set="n_A=1"'):
        levtool.fit(REPEATS, "cstr")
    k = levtool.fit(REPEATS, "cstr", set="n_A=1").parameters["k"].value
    assert k == pytest.approx((1 - 0.5) / (5 * 0.5), rel=1e-3)  # the tank's balance, at the mean reading
