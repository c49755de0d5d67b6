"""Tables from a function of X that does not cover every conversion."""

import math

import pytest
from pytest import approx
from scipy.interpolate import interp1d

import levtool
from levtool import LevtoolError

from support import notes


@pytest.mark.parametrize("raises", [True, False])
def test_the_end_of_an_interpolation_is_no_equilibrium(raises):
    law = levtool.tabulate(interp1d([0, 0.8], [1, 0.2], bounds_error=raises), fa0=1)
    assert (law.equilibrium, law.also_depends_on) == (None, None)
    assert (law.x[-1], law.values[-1]) == approx((0.8, 0.2))
    assert "beyond X = 0.8" in notes(law)
    assert levtool.size(law, "pfr:0.8").total == approx(math.log(5), rel=1e-5)
    with pytest.raises(LevtoolError, match="`extrapolate=True`"):
        levtool.size(law, "pfr:0.9")


def test_rows_stay_within_the_function():
    function = interp1d([0.1, 0.8], [0.9, 0.2])
    assert levtool.tabulate(function, rows=[0.1, 0.8]).values == approx([0.9, 0.2])
    with pytest.raises(LevtoolError, match="up to X = 0.8, where the function ends"):
        levtool.tabulate(function, rows=[0.1, 0.9])
    with pytest.raises(LevtoolError, match="no rate at X = 0 .*ValueError.*`rows`"):
        levtool.tabulate(function)


@pytest.mark.parametrize("function", [lambda x: math.sqrt(0.8 - x), lambda x: 0.8 - x])
def test_a_rate_that_falls_to_zero_is_an_equilibrium(function):
    law = levtool.tabulate(function)
    assert (law.equilibrium, law.values[-1]) == approx((0.8, 0))
    assert law.also_depends_on == "the products"
