"""A header that changes its quantity is understood or refused. The tables are synthetic."""

import re

import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes, write

X, RISING, FALLING = [0, 0.4, 0.8], [1, 2, 5], [1, 0.5, 0.2]


@pytest.mark.parametrize("pointed", [False, True])
@pytest.mark.parametrize(
    "header",
    [
        *["inv_rate", "InvRate", "invr", "inv_rA", "rate_inv", "-rA_inv", "1_over_r", "one_over_minus_rA"],
        *["rate^-1", "rate⁻¹", "rate**-1", "(-rA)-1", "reciprocal rate", "Rate (inverse)", "1/rate", "1/r_A"],
        *["Inverse of the reaction rate", "recip. rate", "INV_RATE", "inv_rate_L_s_mol", "inv (L s/mol)"],
    ],
)
def test_a_reciprocal_is_inverted(header, pointed):
    table = levtool.read({"X": X, header: RISING}, rate_column=header if pointed else None)
    assert (table.values.tolist(), table.quantity, table.inverted) == (approx(FALLING), "-rA", True)


@pytest.mark.parametrize("pointed", [False, True])
@pytest.mark.parametrize(
    "header",
    [
        *["FA0_over_rate", "Fao_rA", "FA0_div_rA", "F_A0_over_minus_r_A", "FA0OverRate", "FA0rA", "FA0..rA"],
        *["FA0 per rate", "F/r", "FA0_over_rate_m3", "FA0_rate (m3)", "Levenspiel height (L)"],
    ],
)
def test_a_height_is_no_rate(header, pointed):
    table = levtool.read({"X": X, header: RISING}, rate_column=header if pointed else None)
    assert (table.values.tolist(), table.quantity, table.inverted) == (RISING, "FA0/-rA", False)


@pytest.mark.parametrize(
    "header",
    [
        *[
            "ln(-rA)",
            "ln(-rA) (mol/L/s)",
            "log rate",
            "log10_rate",
            "lnr",
            "LogRate",
            "rate (log)",
            "-rA_log",
        ],
        *["ln(1/-rA)", "rate squared", "-rA^2", "-rA²", "-rA_sq", "sqrt(rate)", "1/rate^2", "exp(rate)"],
        *["relative rate", "normalised rate", "rate_norm", "r/r0", "rate/rmax", "dimensionless rate"],
        *["reciprocal", "1/v", "1_rA", "FA0_rate", "CA0/-rA", "CA0_over_rate", "X/-rA", "-rA/FA0", "FA0*rA"],
        *["rate constant", "dX/dW", "V/FA0", "delta rate", "2*rA"],
    ],
)
def test_any_other_function_of_the_rate_is_refused(header):
    for options in ({}, {"rate_column": header}, {"x_column": "X"}, {"rate_column": "B", "rate_unit": "M/s"}):
        with pytest.raises(LevtoolError, match="`column"):
            levtool.read({"X": X, header: RISING}, **options)


@pytest.mark.parametrize(
    "header",
    [
        *["1-X", "1 - X_A", "(1-X)", "100-X (%)", "one_minus_X", "ln(1-X)", "-ln(1-X)", "X/(1-X)", "X/Xe"],
        *["X^2", "unconverted", "fraction remaining", "CA/CA0", "1/CA", "ln CA", "1/[S]", "t (min)"],
    ],
)
def test_a_function_of_the_axis_is_refused(header):
    for options in ({}, {"x_column": header}, {"rate_column": "rate"}):
        with pytest.raises(LevtoolError, match="`column"):
            levtool.read({header: X, "rate": FALLING}, **options)


@pytest.mark.parametrize(
    "header",
    [
        *["normalised rate (mol/kg/s)", "turnover rate", "upper rate", "rate (exp)", "rate_exp", "rate 1"],
        *["initial rate", "-RA (MOL/M3/S)", "RATE IN MOL/L/S"],
    ],
)
def test_words_that_change_nothing(header):
    assert levtool.read({"X": X, header: FALLING}).values.tolist() == FALLING


@pytest.mark.parametrize("axis", ["X = 1 - CA/CA0", "X (1-CA/CA0)", "Conversion ratio", "CA remaining"])
@pytest.mark.parametrize("rate", ["-rA = k*CA", "rate by difference"])
def test_a_header_may_say_how_its_quantity_was_found(axis, rate):
    assert levtool.read({axis: X, rate: FALLING}).values.tolist() == FALLING


def test_derived_columns_beside_the_real_ones_are_passed_over():
    table = levtool.read({"1-X": [1, 0.6, 0.2], "X": X, "rate_norm": [9, 8, 7], "rate": FALLING})
    assert (table.x.tolist(), table.values.tolist()) == (X, FALLING)


def test_a_logarithm_is_no_signal_for_runs():
    run = {"t (min)": [0, 1, 2, 3], "ln(CA)": [2, 1.5, 1, 0.5]}
    with pytest.raises(LevtoolError, match="logarithm.*`column"):
        levtool.rates(run, "batch", signal_end=0, ca0="1 M")


def test_a_relative_concentration_serves_as_a_tracer():
    assert levtool.rtd({"t (min)": [0, 1, 2, 3, 4], "C/C0": [0, 1, 2, 1, 0]}).mean == approx(2)


@pytest.mark.parametrize("pointed", [False, True])
@pytest.mark.parametrize(
    "header", ["S", "[S]", "Substrate", "S (mM)", "[S] (mM)", "substrate (g/L)", "S_mM", "S / mM"]
)
def test_a_substrate_is_a_concentration(header, pointed):
    table = levtool.read({header: [0.1, 0.4, 0.9], "rate": RISING}, x_column=header if pointed else None)
    assert (table.x, table.ca.tolist()) == (None, [0.1, 0.4, 0.9])


@pytest.mark.parametrize("header", ["C_S", "Glucose (g/L)"])
def test_another_concentration_is_no_conversion(header):
    assert levtool.read({header: [0.1, 0.4, 0.9], "rate": RISING}, x_column=header).x is None


def test_s_gives_way_to_x_and_to_ca():
    assert levtool.read({"X": X, "S": [1, 0.97, 0.83], "rate": FALLING}).feed.epsilon is None
    assert levtool.read({"[A]": [3, 2, 1], "[S]": [0, 1, 2], "rate": FALLING}).ca.tolist() == [3, 2, 1]


@pytest.mark.parametrize(
    ("text", "options", "doubt"),
    [
        ("x,y\n0,1\n0.4,2\n0.8,5\n", {"rate_column": "y"}, 'reciprocal.*`column="y=FA0/-rA'),
        ("0,1\n0.4,2\n0.8,5\n", {}, 'reciprocal.*concentration.*`column="A=CA'),
        ("a,rate\n0,1\n0.4,2\n0.8,5\n", {"x_column": "a"}, "concentration"),
        ("CA,y\n3,1\n2,2\n1,5\n", {"rate_column": "y"}, "reciprocal"),
    ],
)
def test_an_unnamed_rate_that_only_rises_is_questioned(text, options, doubt):
    assert re.search(f"Warning: .*{doubt}", notes(levtool.read(write("t.csv", text), **options)))


@pytest.mark.parametrize("text", ["X,rate\n0,1\n0.4,2\n0.8,5\n", "0,1\n0.4,2\n0.8,1.5\n", "0,1\n0.8,1\n"])
def test_a_named_rate_may_rise_and_an_unnamed_one_may_peak(text):
    assert "Warning" not in notes(levtool.read(write("t.csv", text)))
