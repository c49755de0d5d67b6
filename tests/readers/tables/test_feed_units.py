"""A feed value's unit is found wherever a sheet shows it. 1.44 kmol/h is 0.4 mol/s."""

import pytest
from pytest import approx

import levtool

from support import write_workbook

TABLE = [["X", "-rA (mol/m3/s)"], [0, 0.45], [0.4, 0.195], [0.8, 0.05]]
VOLUME = 0.4 * 0.8 / 0.05


@pytest.mark.parametrize(
    "rows",
    [
        [["FA0", (1.44, '0.0 "kmol/h"')]],
        [["FA0", (1.44, r'#,##0.00\ "kmol/h";\-#,##0.00')]],
        [["FA0", 1.44, None, "kmol/h"]],
        [["FA0", 1.44], [None, "kmol/h"]],
        [["FA0", "kmol/h", 1.44]],
        [["Feed", "Unit", "Value"], ["FA0", "[kmol/h]", 1.44]],
        [["v0", "L/min", 12], ["CA0", "mol/L", 2]],
        [["FA0", "CA0"], [1.44, 2], ["kmol/h", "mol/L"]],
        [["FA0", "CA0"], [(1.44, '0.0" kmol/h"'), (2, '0" M"')]],
    ],
)
def test_the_unit_is_read(rows):
    design = levtool.size(write_workbook("own.xlsx", Lab=[*rows, [], *TABLE]), "cstr:0.8")
    assert (design.total, design.unit) == (approx(VOLUME), "m3")


def test_the_unit_of_the_next_line_is_not_taken():
    rows = [["FA0", 0.4], ["v0", "L/min", 12], [], *TABLE]
    assert levtool.size(write_workbook("own.xlsx", Lab=rows), "cstr:0.8").total == approx(VOLUME)


@pytest.mark.parametrize("table", [TABLE, [["X", "-rA"], ["-", "mol/m3/s"], *TABLE[1:]]])
def test_another_value_above_the_table_does_not_hide_it(table):
    name = write_workbook("own.xlsx", Lab=[["Temp", "K", 350], [], [], *table])
    assert levtool.size(name, "cstr:0.8", fa0="0.4 mol/s").total == approx(VOLUME)
