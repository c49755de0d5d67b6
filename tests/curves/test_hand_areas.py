"""A hand rule over many ranges at once gives what it gives over each."""

import numpy as np
import pytest
from pytest import approx

from levtool.curves.quadrature import HAND_RULES, hand_areas


@pytest.mark.parametrize("rule", HAND_RULES)
def test_ranges_do_not_run_into_each_other(rule):
    nodes = [np.array(each) for each in ([0, 1], [1, 2, 3], [3, 4, 5, 6], [0, 0], [0, 1, 2, 2.5], range(6))]
    one_by_one = [weights @ np.exp(x) for x, weights in (HAND_RULES[rule](1.0 * each) for each in nodes)]
    assert hand_areas(rule, np.exp, nodes) == approx(one_by_one)
