"""The final pressure and ε fix the starting one. The run is synthetic: first order, A -> 3 products."""

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes

GAS = {"ca0": "1 M", "epsilon": 2, "signal_end": 900}


def run_from(first, clock=0.0):
    t = first + np.arange(8.0)
    return {"t (min)": t + clock, "P (mmHg)": 900 - 600 * np.exp(-0.2 * t)}


@pytest.mark.parametrize(("first", "clock"), [(0, 0), (2, 0), (0, 30), (3, -3)])
def test_the_law_is_found_wherever_the_rows_begin(first, clock):
    table = levtool.rates(run_from(first, clock), "batch", **GAS)
    assert (table.fit.order, table.fit.k, table.feed.epsilon) == approx((1, 0.2, 2), rel=1e-3)
    assert "300 mmHg" in notes(table)
    assert ("Warning" in notes(table)) == (clock < 0)


def test_three_values_must_agree():
    assert levtool.rates(run_from(2), "batch", signal_start=300, **GAS).fit.k == approx(0.2, rel=1e-3)
    with pytest.raises(LevtoolError, match="starting pressure of 300, but `signal_start` is 400"):
        levtool.rates(run_from(2), "batch", signal_start=400, **GAS)
