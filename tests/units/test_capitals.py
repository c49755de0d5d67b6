"""Units in capitals or title case are read where only one reading makes sense."""

import pytest

import levtool
from levtool import LevtoolError
from levtool.units.unit import as_unit, parse_unit

from support import write

UNITS = [
    *("mol/m3/s", "mol/L/min", "kmol/hr", "dm3", "g/L/h", "mol/kg cat/s", "mol/gcat/s", "m3/h", "m^3"),
    *("mol/(m³·s)", "kmol m-3 h-1", "kg/m3", "m6/kmol2/s", "lb mol/ft3/hr", "mol per litre per second"),
    *("mmol/L/min", "mL/min", "mg/L", "μmol/L/s", "kJ/mol", "kPa", "mmHg", "deg C", "cu ft", "gpm", "s", "h"),
    *("mol A/L/s", "1/s", "days", "mmol/gcat/h"),
]


@pytest.mark.parametrize("case", [str.upper, str.title])
@pytest.mark.parametrize("unit", UNITS)
def test_the_case_is_restored(unit, case):
    assert parse_unit(case(unit)) == parse_unit(unit)


@pytest.mark.parametrize(
    "text", ["MM", "Mm/S", "MM/MIN", "UM", "MPA", "Mpa", "mPa", "ML", "ML/D", "Mg/m3", "Mmol/H", "Mmol/L/s"]
)
def test_two_readings_are_refused(text):
    with pytest.raises(LevtoolError, match="could be"):
        parse_unit(text)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [("M/MIN", "mol/L/min"), ("mM/S", "mmol/L/s"), ("M-3 s-1", "L3/mol3/s"), ("MPa", "MPa"), ("mm", "mm")],
)
def test_a_unit_as_it_stands_keeps_its_meaning(text, meaning):
    assert parse_unit(text).dimension == parse_unit(meaning).dimension
    assert parse_unit(text).factor(parse_unit(meaning)) == 1


@pytest.mark.parametrize("symbol", ["S", "T", "PA", "FT", "STD", "Mn", "(D)"])
def test_a_symbol_is_not_taken_for_a_unit(symbol):
    assert as_unit(symbol) is None


def test_a_table_and_a_feed_in_capitals():
    table = write("capitals.csv", "X,-RA (MOL/M3/S)\n0,0.45\n0.4,0.195\n")
    design = levtool.size(table, "cstr:0.4", fa0="1.44 KMOL/HR", unit="DM3")
    assert design.total == pytest.approx(1000 * 0.4 * 0.4 / 0.195)
