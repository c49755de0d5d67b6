import math

import numpy as np
import pytest

import levtool
from levtool import LevtoolError

CA = np.linspace(0, 2, 11)
FIRST = {"CA (mol/L)": CA, "-rA (mol/L/min)": 0.5 * CA}
SECOND = {"CA (mol/L)": CA, "-rA (mol/L/min)": 0.5 * CA**2}
RUN = {"volume": "10 L", "v0": "1 L/min", "initial": "2 mol/L", "until": "2 min"}


@pytest.mark.parametrize("zero", [{"ca0": "0 mol/L"}, {"ca0": 0}, {"fa0": "0 mol/s"}])
def test_dilution_does_not_change_a_first_order_conversion(zero):
    run = levtool.simulate(FIRST, "semibatch", **RUN, **zero)
    assert run.conversion[-1] == pytest.approx(1 - math.exp(-1), rel=1e-6)
    assert run.ca[-1] == pytest.approx(20 * math.exp(-1) / 12, rel=1e-6)


def test_dilution_slows_a_second_order_reaction():
    """dN/dt = -k N²/V gives 1/N = 1/N0 + (k/v0) ln(V/V0)."""
    run = levtool.simulate(SECOND, "semibatch", **RUN, ca0=0)
    moles = 1 / (1 / 20 + 0.5 * math.log(1.2))
    assert run.conversion[-1] == pytest.approx(1 - moles / 20, rel=1e-5)


@pytest.mark.parametrize(
    ("mode", "change", "message"),
    [
        ("startup", {}, "Only a semibatch"),
        ("semibatch", {"initial": None}, "must start with some"),
        ("semibatch", {"v0": None}, "flow is missing"),
        ("semibatch", {"fa0": "1 mol/min"}, "the other is not"),
    ],
)
def test_refused(mode, change, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.simulate(FIRST, mode, **(RUN | change), ca0=0)
