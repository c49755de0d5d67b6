import pytest

import levtool

# Just short of X = 0.8 the steps are unequal, and Simpson's rule on straight lines gives the trapezoids' 2.8.
# On that row it gives 0.4/3 (1 + 4 × 4 + 5) = 2.93.
TABLE = {"X": [0, 0.4, 0.8, 0.85, 0.9], "-rA": [1 / y for y in (1, 4, 5, 6, 8)]}


@pytest.mark.parametrize("size", [2.81, 2.87, 2.93])
def test_a_size_inside_a_jump_of_simpsons_rule_ends_exactly_on_the_row(size):
    first, second = levtool.size(TABLE, f"pfr:V={size} pfr:0.9", fa0=1, rule="simpson").stages
    assert first.x_out == second.x_in == 0.8
    assert second.size == pytest.approx(0.05 / 3 * (5 + 4 * 6 + 8), rel=1e-12)
