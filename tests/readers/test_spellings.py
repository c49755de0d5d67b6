"""However a table is spelled and laid out, it reads as the same table."""

import pytest
from pytest import approx

import levtool

from support import BOOK_RATE, BOOK_X, notes, write

ROWS = list(zip(BOOK_X, BOOK_RATE, strict=True))


def lines(pattern, scale=1.0):
    return "".join(
        pattern.format(x=x, r=float(f"{r * scale:.10g}"), k=k, percent=round(100 * x)) + "\n"
        for k, (x, r) in enumerate(ROWS, 1)
    )


def assert_is_the_book(source, **options):
    """From the book's table: 250 × 0.4, and 0.1 × (250 + 2·400 + 1000) by trapezoids."""
    design = levtool.size(
        source, "cstr:0.4 pfr:0.8", **{"fa0": "2 mol/s", "rule": "trapezoid", "unit": "L"} | options
    )
    assert [stage.size for stage in design.stages] == approx([100, 205], rel=1e-6)
    return design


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
            for name in ["rA", "r_A", "−rA", "–r_A", "=-rA", "$-r_A$", "-r_{A}", "(-rA)", "r"]
        ],
        *[
            (f"{name} (mol/L/s)", 1)
            for name in ["Rate", "Reaction rate, -rA", "Rate (-rA)", "Nopeus", "速率", "-rA at 300 K"]
        ],
        *[
            (f"-rA ({unit})", 1)
            for unit in ["mol/L s", "mol/dm3.s", "mol/dm³·s", "mol L-1 s-1", "mol·L⁻¹·s⁻¹", "M/s"]
        ],
        *[
            (f"-rA ({unit})", 1)
            for unit in ["mol/(L*s)", "kmol/m^3/s", "gmol/litre sec", "kgmol/m3 s", "mol per L per s"]
        ],
        *[
            (text, 1)
            for text in [
                "-rA / mol L-1 s-1",
                "-rA/(mol/L/s)",
                "-rA, mol/L/s",
                "-rA [mol/(L s)]",
                "rA in mol/L/s",
            ]
        ],
        *[
            (text, 1)
            for text in ["-rA mol/L.s", "rate_mol_per_L_s", "-rA(mol/L/s)", "-rA (mol/L)/s", "mol/L/s"]
        ],
        *[
            (text, 1)
            for text in [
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


HEAD = "X,-rA (mol/L/s)\n"
LAYOUTS = {
    "semicolons and decimal commas": "X;-rA (mol/L/s)\n" + lines("{x};{r}").replace(".", ","),
    "semicolons and decimal points": "X;-rA (mol/L/s);\n" + lines("{x};{r};"),
    "a sep line": "sep=;\nX;-rA (mol/L/s)\n" + lines("{x};{r}"),
    "quoted decimal commas": HEAD + lines('"{x}"|"{r}"').replace(".", ",").replace("|", ","),
    "spaces after commas": "X , -rA (mol/L/s)\n" + lines("{x} , {r}"),
    "single spaces": "X -rA (mol/L s)\n" + lines("{x} {r}"),
    "single spaces and a bare unit": "X -rA mol/L/s\n" + lines("{x} {r}"),
    "single spaces, decimal commas": "X -rA[mol/L/s]\n" + lines("{x} {r}").replace(".", ","),
    "aligned, with a title and a rule": "Rates from run 14 at the pilot plant\n\n"
    "   X    -rA (mol/L s)\n-----  -------------\n" + lines("{x:5}  {r:13}"),
    "aligned, with a units row": "X       Rate\n        mol/L/s\n" + lines("{x:<8}{r}"),
    "aligned, with a dash for no unit": "Conversion   Reaction rate\n[-]          [mol/L/s]\n"
    + lines("{x:<13}{r}"),
    "tabs that line up": "Conversion\t-rA (mol/L/s)\n" + lines("{x}\t\t{r}"),
    "markdown": "Some words.\n\n| **X** | $-r_A$ (mol/L/s) |\n|:--|--:|\n"
    + lines("| {x} | {r} |")
    + "\nMore words.\n",
    "markdown without edges": "X | -rA (mol/L/s)\n--- | ---\n" + lines("{x} | {r}"),
    "a commented header": "# made by a script\n# X -rA(mol/L/s)\n" + lines("{x} {r}"),
    "a commented header with commas": "#X,-rA (mol/L/s)\n" + lines("{x},{r}"),
    "commented names and units": "# X\trate\n# -\tmol/L/s\n" + lines("{x}\t{r}"),
    "comments among the rows": HEAD + "# first day\n" + lines("{x},{r} # checked") + "# 0.9,0.5\n",
    "old Mac line ends": (HEAD + lines("{x},{r}")).replace("\n", "\r"),
    "percent signs": HEAD + lines("{percent}%,{r}"),
    "percent signs after a space": "X;-rA (mol/L/s)\n" + lines("{percent}\u00a0%;{r}"),
    "percent in the header": "Conversion / %,-rA (mol/L/s)\n" + lines("{percent},{r}"),
    "percent in both": "% conversion,-rA (mol/L/s)\n" + lines("{percent}%,{r}"),
    "percent in a units row": "X,-rA\n%,mol/L/s\n" + lines("{percent},{r}"),
    "unmarked percentages": HEAD + lines("{percent},{r}"),
    "powers of ten": HEAD + lines("{x},{r}×10^-3", 1e3),
    "superscript powers": "X  -rA (mol/L/s)\n" + lines("{x}  {r} × 10⁻³", 1e3),
    "Fortran exponents": HEAD + lines("{x},{r}D-03", 1e3),
    "typographic minus": "X,rA (mol/L/s)\n" + lines("{x},−{r}"),
    "an index column": ",X,-rA (mol/L/s)\n" + lines("{k},{x},{r}"),
    "a # column": "#,X,-rA (mol/L/s)\n" + lines("{k},{x},{r}"),
    "labels and other columns": "Run,T (K),-rA (mol/L/s),Note,X\n" + lines("run {k},300,{r},fine,{x}"),
    "descending": HEAD + "".join(reversed(lines("{x},{r}").splitlines(True))),
    "blank rows": HEAD + "\n" + lines("{x},{r}\n,"),
    "titles and notes": "Rate data for run 14\nOperator:,night shift\nDate,2026-01-05\n\n"
    + HEAD
    + lines("{x},{r}")
    + "\nMeasured twice, on 3 days\nTemperature,300,K\n",
    "a title just above": "Conversion and rate data,\n" + HEAD + lines("{x},{r}") + "Source: lab book 3\n",
    "a short title just above": "Rate data\n" + HEAD + lines("{x},{r}"),
    "a closing mean": HEAD + lines("{x},{r}") + "Mean,0.00682\n",
    "a header on three lines": "Conversion,Reaction\nof A,rate\n,(mol/L/s)\n" + lines("{x},{r}"),
    "a header with a line break": 'X,"-rA\n(mol/L/s)"\n' + lines("{x},{r}"),
    "a heading over both columns": "Measured,\nX,-rA (mol/L/s)\n" + lines("{x},{r}"),
    "beside another": "t (s),T (K),,X,-rA (mol/L/s)\n" + lines("{k},300,,{x},{r}") + "6,301,,,\n",
    "below another": "W,X\n1,0.1\n2,0.3\n\n" + HEAD + lines("{x},{r}"),
    "above another": HEAD + lines("{x},{r}") + "\nt (s),T (K)\n1,300\n2,301\n",
    "an empty column inside": "X,,-rA (mol/L/s)\n" + lines("{x},,{r}"),
    "across": "Table 2-1\nX,0,0.2,0.4,0.6,0.8\n-rA (mol/L/s),0.010,0.0091,0.008,0.005,0.002\n",
    "across, with a column of units": "X,-,0,0.2,0.4,0.6,0.8\n-rA,mol/L/s,0.010,0.0091,0.008,0.005,0.002\n",
    "across, with bars and a title": "Run 7\n\nX | 0 | 0.2 | 0.4 | 0.6 | 0.8\n"
    "-rA (mol/L s) | 0.010 | 0.0091 | 0.008 | 0.005 | 0.002\n",
    "across, with spaces": "X              0      0.2     0.4    0.6    0.8\n"
    "-rA (mol/L s)  0.010  0.0091  0.008  0.005  0.002\n",
    "across, with single spaces": "X 0 0.2 0.4 0.6 0.8\n-rA (mol/L s) 0.010 0.0091 0.008 0.005 0.002\n",
    "across, in markdown": "| X | 0 | 0.2 | 0.4 | 0.6 | 0.8 |\n|---|---|---|---|---|---|\n"
    "| -rA (mol/L/s) | 0.010 | 0.0091 | 0.008 | 0.005 | 0.002 |\n",
    "relatives of the columns": "X,1-X,Xe,ln(-rA),-rA (mol/L/s),k (1/s)\n" + lines("{x},0.5,0.9,-4,{r},0.1"),
    "a stray quote": 'The 3" column\n"Unclosed\n' + HEAD + lines("{x},{r}"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_is_the_book(write("t.txt", LAYOUTS[layout]))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings(encoding):
    assert_is_the_book(write("t.csv", "Conversión;-rA (µmol/dm³·s)\r\n" + lines("{x};{r}", 1e6), encoding))


def test_a_cyrillic_code_page():
    assert_is_the_book(write("t.csv", "Конверсия;Скорость (mol/L/s)\n" + lines("{x};{r}"), "cp1251"))


@pytest.mark.parametrize(
    "text", [lines("{x},{r}"), lines("{x} {r}"), "0,0.2,0.4,0.6,0.8\n0.010,0.0091,0.008,0.005,0.002\n"]
)
def test_two_columns_without_a_header(text):
    assert "no header" in notes(assert_is_the_book(write("t.csv", text), rate_unit="mol/L/s"))


@pytest.mark.parametrize(
    "statement",
    [
        "F_A0 = 2 mol/s",
        "# FA0=120 mol/min",
        "F_A0 =,2,mol/s",
        "FA0,2,mol/s",
        "FA0,=,2,mol/s",
        "Fₐ₀ (kmol/h),7.2",
        "FAo:,2 mol/s",
        "Molar feed rate: 2 mol/s",
        "Run 3 with F_A0 = 2 mol/s of pure A",
        "T = 300 K; F_A0 = 2 mol/s; P = 1 atm",
        '"C_A0 = 4 mol/L, v0 = 0.5 L/s"',
        "C_A0,4,M\nv_0,30,L/min",
        "FA0 (mol/s),T (K)\n2,300\n",
        "F_A0 = 2e0 mol s-1",
        "Rates (F_A0 = 2 mol/s)",
        "F_A0 = 2,mol/s",
    ],
)
@pytest.mark.parametrize("below", [False, True])
def test_the_feed_near_the_table(statement, below):
    body = HEAD + lines("{x},{r}")
    path = write("t.csv", f"{body}\n{statement}\n" if below else f"{statement}\n{body}")
    assert "From the table" in notes(assert_is_the_book(path, fa0=None))
    assert levtool.size(path, "cstr:0.4", fa0="4 mol/s").total == approx(200)


@pytest.mark.parametrize(
    "text",
    [
        "X,-rA (mol/L/s),FA0 (mol/s)\n" + lines("{x},{r},2"),
        "X,-rA (mol/L/s),,FA0,2,mol/s\n" + lines("{x},{r}"),
        HEAD + lines("{x},{r}").replace("0.0091", "0.0091,,F_A0 =,2,mol/s"),
        "F_A0 = 2,0 mol/s\nX;-rA (mol/L/s)\n" + lines("{x};{r}").replace(".", ","),
        "F_A0 = 2 mol/s\nX   -rA (mol/L/s)\n" + lines("{x}   {r}"),
        "# C_A0 = 4 mol/L   v0 = 0.5 L/s\n# X   -rA (mol/L/s)\n" + lines("{x}   {r}"),
        "F_A0 2 mol/s\nX   -rA (mol/L/s)\n" + lines("{x}   {r}"),
    ],
)
def test_the_feed_in_other_places(text):
    assert_is_the_book(write("t.csv", text), fa0=None)
