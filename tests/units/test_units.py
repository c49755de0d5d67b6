import pytest
from pytest import approx

from levtool import LevtoolError
from levtool.units.numbers import conversion_text, split_number
from levtool.units.quantity import parse_quantity


@pytest.mark.parametrize(
    ("text", "si"),
    [
        ("1 lbmol/h", 453.59237 / 3600),
        ("1 kgmol/hr", 1000 / 3600),
        ("2 gal", 2 * 231 * 0.0254**3),
        ("1 ft³", 0.3048**3),
        ("3 M/min", 50),
        ("1 mol/hr. kg cat", 1 / 3600),
        ("1 mol/gcat s", 1000),
        ("1 L2/mol2/s", 1e-6),
        ("1 (dm3/mol)^2/s", 1e-6),
        ("25 °C", 298.15),
        ("212 degF", 373.15),
        ("1 kcal/mol", 4184),
        ("760 torr", 101325),
        ("1 min-1", 1 / 60),
        ("2,5 mL", 2.5e-6),
    ],
)
def test_definitions(text, si):
    assert parse_quantity(text).si == approx(si)


@pytest.mark.parametrize(
    "text",
    ["1 cat", "1 mol/(L", "1 mol//", "1 MOLS/Lx", "1,234 L", "1.2.3", "one", "1e999", "1 __import__('os')"],
)
def test_what_is_not_understood_is_refused(text):
    with pytest.raises(LevtoolError):
        parse_quantity(text, "volume", "molar flow")


def test_superscripts_survive():
    assert split_number("4.5×10³")[0] == 4500


def test_a_conversion_near_one_does_not_look_complete():
    assert conversion_text(0.99995) == "0.99995"
