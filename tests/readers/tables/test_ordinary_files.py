"""Units in headers and in cells, footers, typed digits, and the limits. The tables are synthetic."""

import pandas as pd
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError
from levtool.curves.digits import Digits

from support import write, write_workbook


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


@pytest.mark.parametrize(
    "footer",
    ["\nMean,0.6\n", "Mean,0.6\n", "\nMean,0.6\nSD,0.4\n", "\nMittelwert,0.6\n", "\nMean,0.6\nn,3\n"],
)
def test_a_labelled_line_under_the_table_is_a_footer(footer):
    table = levtool.read(write("t.csv", f"X,-rA (mol/L/min)\n0,1\n0.4,0.6\n0.8,0.2\n{footer}"))
    assert table.values.tolist() == [1, 0.6, 0.2]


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


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_too_many_columns(delimiter):
    with pytest.raises(LevtoolError, match="16,384 columns"):
        levtool.read(write("t.csv", (delimiter.join(["1"] * 20_000) + "\n") * 3))


def test_too_many_columns_in_a_frame_or_a_sheet():
    wide = [dict.fromkeys(map(str, range(20_000)), (1, 2)), pd.DataFrame([range(20_000)])]
    for source in [*wide, write_workbook("t.xlsx", Sheet=[[1] * 17_000])]:
        with pytest.raises(LevtoolError, match="16,384 columns"):
            levtool.read(source)


def test_a_table_may_be_long_across_the_page_but_not_wide_down_it():
    count = 2500
    across = ",".join(["X", *(str(k / count) for k in range(count))]) + "\n-rA" + ",1" * count
    assert len(levtool.read(write("t.csv", across)).values) == count
    down = "X,-rA" + ",a" * count + ("\n0,1" + ",1" * count) + ("\n0.5,2" + ",1" * count)
    with pytest.raises(LevtoolError, match="2,000 columns.*`range`"):
        levtool.read(write("t.csv", down))
    assert levtool.read("t.csv", range="A:B").values.tolist() == [1, 2]


@pytest.mark.parametrize(
    "line",
    [
        "stages = " + "[" * 5000 + "]" * 5000,
        "a = " + "{a = " * 5000 + "1" + "}" * 5000,
        "a." * 5000 + "a = 1",
    ],
    ids=["arrays", "inline tables", "dotted keys"],
)
def test_a_problem_file_may_not_nest_deeply(line):
    with pytest.raises(LevtoolError, match="20 deep"):
        levtool.read(write("p.toml", f'table = "t.csv"\n{line}\n'))


def test_brackets_in_text_and_comments_are_no_nesting():
    write("t.csv", "X,-rA\n0,1\n0.5,2\n")
    path = write("p.toml", f'table = "t.csv"  # {"[" * 30}\ntitle = "{"[" * 30}"\n')
    assert levtool.read(path).values.tolist() == [1, 2]
