"""However it is laid out and encoded, a table reads the same."""

import pytest
from pytest import approx

import levtool

from spellings import assert_is_the_book, lines
from support import notes, write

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


@pytest.mark.parametrize("name", ["design.html", "design.json"])
def test_a_report_is_not_taken_for_a_table(name, blank_plots):
    levtool.save(levtool.size("cstr_pfr_cstr.csv", "cstr:0.4", fa0="2 mol/s"), name)
    with pytest.raises(levtool.LevtoolError, match="Save a table as .csv or .xlsx"):
        levtool.size(name, "cstr:0.4", fa0="2 mol/s")
