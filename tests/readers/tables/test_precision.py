"""The digits of a column as they were typed. The tables are synthetic."""

import pytest

import levtool
from levtool.curves.digits import Digits


@pytest.mark.parametrize(
    ("header", "cells", "digits"),
    [
        ("-rA", ["0.0100", "0.0040"], Digits(4, 3)),
        ("-rA", ["-0,0100", "-0,0040"], Digits(4, 3)),
        ("-rA", ["1.00e-2", "4.0E-3"], Digits(4, 3)),
        ("-rA", ["1,00×10^-2", "4,0 x 10⁻³"], Digits(4, 3)),
        ("-rA × 10³", ["10.0", "4.0"], Digits(4, 3)),
        ("-rA (10^-3 mol/L/s)", ["10.0", "4.0"], Digits(4, 3)),
        ("-rA", ["0.0100 M/s", "0.0040 M/s"], Digits(4, 3)),
        ("1/-rA", ["100.0", "250.0"], Digits(1, 4)),
        ("-rA", ["0.011", "0.004"], None),
        ("-rA", ["1200", "850"], None),
        ("-rA", ["1,200,000", "1,000,000"], None),
        ("-rA", ["1.000000000000000021e-02", "4.000000000000000083e-03"], None),
        ("-rA", [0.01, 0.004], None),
    ],
)
def test_typed_zeros_count(header, cells, digits):
    assert levtool.read({"X": [0, 0.5], header: cells}).digits == digits
