"""However its headers are spelled, a table reads the same."""

import pytest

from levtool.readers.tables.headers import parse_header

from spellings import assert_is_the_book, lines
from support import BOOK_RATE, BOOK_X, notes, write


@pytest.mark.parametrize(
    "header",
    [
        *[
            "X",
            "x",
            "XA",
            "X_A",
            "Xa",
            "xₐ",
            "fA",
            "f_A",
            "$X_A$",
            "X_{A}",
            "X (-)",
            "X [-]",
            "X [1]",
            "X / -",
            "X_out",
        ],
        *[
            "Conversion",
            "conversion of A",
            "Conversion, X",
            "Conversion (X)",
            "Fractional conversion X_A",
            "conv.",
        ],
        *[
            "Umsatz",
            "Umsatzgrad",
            "Conversión",
            "Conversão",
            "Conversione",
            "Taux de conversion",
            "Omzetting",
        ],
        *["Конверсия", "Степень превращения", "转化率", "X (mol/mol)", "X (fraction)", " X "],
    ],
)
def test_names_of_conversion(header):
    assert_is_the_book(write("t.tsv", f"{header}\t-rA (mol/L/s)\n" + lines("{x}\t{r}")))


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        *[
            (f"{name} (mol/L/s)", 1)
            for name in [
                "rA",
                "r_A",
                "−rA",
                "–r_A",
                "=-rA",
                "$-r_A$",
                "-r_{A}",
                "(-rA)",
                "r",
                "Rate",
                "Reaction rate, -rA",
                "Rate (-rA)",
                "Nopeus",
                "速率",
                "-rA at 300 K",
            ]
        ],
        *[
            (f"-rA ({unit})", 1)
            for unit in [
                "mol/L s",
                "mol/dm3.s",
                "mol/dm³·s",
                "mol L-1 s-1",
                "mol·L⁻¹·s⁻¹",
                "M/s",
                "mol/(L*s)",
                "kmol/m^3/s",
                "gmol/litre sec",
                "kgmol/m3 s",
                "mol per L per s",
            ]
        ],
        *[
            (text, 1)
            for text in [
                "-rA / mol L-1 s-1",
                "-rA/(mol/L/s)",
                "-rA, mol/L/s",
                "-rA [mol/(L s)]",
                "rA in mol/L/s",
                "-rA mol/L.s",
                "rate_mol_per_L_s",
                "-rA(mol/L/s)",
                "-rA (mol/L)/s",
                "mol/L/s",
                "-rA (measured) (mol/L/s)",
                "-rA (mol/L/s) at 25 °C",
                "-rA (mol/L/s, 300 K)",
                "-dCA/dt (M/s)",
            ]
        ],
        (r"$-r_A$ ($\mathrm{mol\,L^{-1}\,s^{-1}}$)", 1),
        ("Rate of reaction of A (mol A/L/s)", 1),
        ("-rA (M/min)", 60),
        ("-rA (mmol/mL/h)", 3600),
        ("-rA (µmol/L/s)", 1e6),
        ("-rA (mM/s)", 1e3),
        ("-rA (lbmol/ft3 hr)", 3600 * 28.316846592 / 453.59237),
        ("-rA (lb mol/gal min)", 60 * 3.785411784 / 453.59237),
        *[
            (text, 1e3)
            for text in [
                "-rA × 10³ (mol/L/s)",
                "-rA x 10^3 (mol/L/s)",
                "-rA*1000 (mol/L/s)",
                "-rA x 1e3 (mol/L/s)",
            ]
        ],
        *[
            (text, 1e3)
            for text in [
                "10³ × (-rA) (mol/L/s)",
                "10^3 rA / mol L-1 s-1",
                "-rA (mol/L/s) × 10^3",
                "-rA·10³ [mol/L/s]",
            ]
        ],
        *[
            (text, 1e3)
            for text in [
                "-rA (10⁻³ mol/L/s)",
                "-rA (x10^-3 mol/L/s)",
                "-rA / 10^-3 mol L-1 s-1",
                "-rA (1e-3 mol/L/s)",
            ]
        ],
        *[
            (text, 1e3)
            for text in [
                "-rA [mol/L/s × 10^-3]",
                "-rAx10^3 (mol/L/s)",
                "-rA (×10³) (mol/L/s)",
                "-rA × 10^{3} mol/L/s",
            ]
        ],
        ("-rA (10^(-3) mol/L/s)", 1e3),
        ("-rA × 10⁻² (mol/L/s)", 1e-2),
    ],
)
def test_names_and_units_of_the_rate(header, scale):
    design = assert_is_the_book(write("t.tsv", f"X\t{header}\n" + lines("{x}\t{r}", scale)))
    assert ("factor" in notes(design)) == any(mark in header for mark in ("10", "1e"))


@pytest.mark.parametrize(
    "header",
    [
        "1/-rA (L s/mol)",
        "-1/rA (dm3.s/mol)",
        "1/(-r_A) [L*s/mol]",
        "(-rA)^-1 (L·s/mol)",
        "1/rate (s L mol-1)",
        r"$\frac{1}{-r_A}$ (L s/mol)",
        "1 / (−rA) (s/M)",
        "Kehrwert (L s/mol)",
    ],
)
def test_the_reciprocal(header):
    assert_is_the_book({"X": BOOK_X, header: [1 / r for r in BOOK_RATE]})


@pytest.mark.parametrize(
    "header",
    [
        "FA0/-rA (L)",
        "F_A0/(-r_A) [dm³]",
        "Fₐ₀/−rₐ (L)",
        "FAo / -rA (L)",
        "(FA0/-rA) / L",
        "FA0/-rA, L",
        "-FA0/rA (L)",
    ],
)
def test_the_levenspiel_height(header):
    assert_is_the_book({"X": BOOK_X, header: [2 / r for r in BOOK_RATE]}, fa0=None)


@pytest.mark.parametrize(
    "unit",
    [
        "mol/kg/s",
        "mol/s. kg cat",
        "mol/kg-cat s",
        "mmol/gcat/s",
        "mol kgcat-1 s-1",
        "mol/(kg_cat·s)",
        "mol/kg catalyst/s",
    ],
)
def test_rates_per_catalyst_mass(unit):
    assert_is_the_book({"X": BOOK_X, f"−r′A ({unit})": BOOK_RATE}, unit="kg")


def test_rates_by_mass():
    assert_is_the_book({"X": BOOK_X, "rate (g/L/h)": BOOK_RATE}, fa0="48 g/d")


def test_a_capital_in_brackets_is_a_species_unless_the_column_is_a_time():
    assert parse_header("Conc (S)").unit is None
    assert str(parse_header("TIME (S)").unit) == "s"
