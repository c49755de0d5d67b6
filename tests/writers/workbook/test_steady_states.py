"""A workbook says when a tank has several steady states."""

import numpy as np
import pytest
from live_workbooks import THE_BOOKS, Export, in_ironcalc, typed_over
from pytest import approx

from support import table

pytestmark = pytest.mark.xdist_group("live workbooks")


@pytest.mark.parametrize(("state", "conversion"), [("high", 0.75), ("low", 0.25)])
def test_a_tank_with_several_steady_states(state, conversion):
    """With V = F_A0 the balance is X = -r_A, which holds at 0.25, 0.5 and 0.75."""
    rows = table(lambda x: x - (x - 0.25) * (x - 0.5) * (x - 0.75), np.linspace(0, 1, 5))
    export = Export(rows, f"cstr:0.3L,state={state}", fa0="1 mol/s", rate_unit="mol/L/s")
    (workbook,) = in_ironcalc([export.edited({"Stage1_Size": 1})])
    assert workbook["X out", 1] == approx(conversion, rel=1e-4)
    assert "several" in workbook["Status", 1]


def test_a_state_at_a_corner_of_the_curve_counts():
    """On straight lines this tank's size peaks at the row X = 0.2, and is the same again at X = 0.6."""
    edits = typed_over(THE_BOOKS, "plateau.csv", "cstr:0.2", {"interp": "linear-rate"})
    (workbook,) = in_ironcalc([THE_BOOKS.edited(edits)])
    assert "several" in workbook["Status", 1]
