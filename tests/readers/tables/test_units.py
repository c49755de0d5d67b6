"""Units in headers and in cells. The tables are synthetic."""

import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import write


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("rate_mol_L_s", "mol/L/s"),
        ("rA_kmol_m3_h", "kmol/m3/h"),
        ("rate_mol_kg_cat_s", "mol/kg/s"),
        ("rate_mol_s_gcat", "mol/g/s"),
        ("rate_mM_min", "mmol/L/min"),
        ("rate_g_L_h", "g/L/h"),
        ("rate_lb_mol_ft3_h", "lbmol/ft3/h"),
        ("rate (mol_L_s)", "mol/L/s"),
        ("rate_mol_L-1_s-1", "mol/L/s"),
        ("RATE_MOL_L_S", "mol/L/s"),
        ("-RA (MOL/M3/S)", "mol/m3/s"),
        ("Rate (Mol/L/Min)", "mol/L/min"),
        ("RATE AT 300 K (MOL PER L PER S)", "mol/L/s"),
    ],
)
def test_units_with_underscores_or_in_capitals(header, unit):
    table = levtool.read({"C_mmol_L": [2, 1], header: [1, 0.5]})
    assert (table.values.tolist(), table.unit, str(table.ca_unit)) == ([1, 0.5], unit, "mmol/L")


@pytest.mark.parametrize("header", ["rate_mol_L_week", "rate_mmol_L_s_g", "rate_1e-3_mol_L_s"])
def test_what_follows_an_underscore_is_not_dropped(header):
    with pytest.raises(LevtoolError, match="`rate_unit`"):
        levtool.read({"X": [0, 0.4], header: [1, 0.5]})


@pytest.mark.parametrize(
    "text",
    [
        "t,CA\n0 min,1 M\n1 min,0.5 M\n3 min,0.25 M\n4 min,0.2 M\n",
        "t (min),CA,\n0,1.0 mol/L,\n1,0.5 mol/L,\n3,0.25 mol/L,\n4,0.2 mol/L,\n",
        "t;CA (M)\n0;1\n1min;0,5\n3min;0,25\n4min;0,2\n",
        "t (min)\tCA\n0 s\t1 mol/L\n60 s\t500 mmol/L\n3 min\t0.25 mol/L\n4 min\t0.2 mol/L\n",
        "t       CA\n0 min   1 M\n1 min   0.5 M\n3 min   0.25 M\n4 min   0.2 M\n",
        "t,0 min,1 min,3 min,4 min\nCA,1 M,0.5 M,0.25 M,0.2 M\n",
        "t,CA\n0 min,1 M\n1 min,0.5 M\n2 min,NaN\n3 min,0.25 M\n4 min,0.2 M\n",
    ],
)
def test_a_unit_in_each_cell(text):
    # C_A = 1/(1 + t): second order, with k = 1 L/mol/min.
    table = levtool.rates(write("t.txt", text), "batch")
    assert (table.fit.order, table.fit.k, table.unit) == (approx(2, 1e-3), approx(1, 1e-3), "mol/L/min")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X,-rA\n0,1 M/s\n0.2,1 M/s\n0.4,2 mol/kg/s\n0.6,1 mol/kg/s\n", "B4.*one unit"),
        ("X,-rA\n0,1 M/s\n0.2,50 M/min\n0.4,2\n", "B4.*no unit"),
        ("X,-rA x 10^3\n0,1 M/s\n0.2,2 M/s\n", "factor"),
        ("X,-rA\n0.1 M,1\n0.2 M,2\n", "no table"),
    ],
)
def test_units_in_cells_that_disagree(text, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.read(write("t.csv", text))
