"""How well a table's values are known, and that every format keeps it."""

import pytest

import levtool


def test_small_integers_from_a_law_are_not_rounded():
    table = levtool.tabulate("A -> B", k="2 1/min", feed="A=3 mol/L", rows=[0, 0.5])
    assert table.exact
    assert table.rounding().tolist() == [0, 0]


def test_the_same_integers_typed_are_known_to_half_a_unit():
    table = levtool.read({"X": [0, 0.5], "-rA (mol/L/min)": [6, 3]})
    assert not table.exact
    assert table.rounding() == pytest.approx([0.5 / 6, 0.5 / 3])
