"""Runs that lack their first reading. They are synthetic: second order, with C_A = 2/(1 + t)."""

import pytest

import levtool

from support import notes

TIMES = [0, 1, 3, 4, 7, 9]
READINGS = [2, 1, 0.5, 0.4, 0.25, 0.2]


@pytest.mark.parametrize(
    ("header", "options", "missing", "warned"),
    [
        ("CA (mol/L)", {}, 0, True),
        ("CA (mol/L)", {}, 2, False),
        ("CA (mol/L)", {"ca0": "2 mol/L"}, 0, False),
        ("Absorbance", {"signal_end": 0, "ca0": "2 mol/L"}, 0, True),
        ("Absorbance", {"signal_end": 0, "signal_start": 2, "ca0": "2 mol/L"}, 0, False),
    ],
)
def test_a_missing_first_reading_gets_a_warning(header, options, missing, warned):
    readings = READINGS.copy()
    readings[missing] = None
    table = levtool.rates({"t (min)": TIMES, header: readings}, reactor="batch", **options)
    assert ("Warning: the earliest time has no reading" in notes(table)) == warned
