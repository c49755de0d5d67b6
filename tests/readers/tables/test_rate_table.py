"""What a table's columns mean, and what is refused rather than guessed."""

import io
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import levtool
from levtool import LevtoolError

from support import BOOK, notes, write

HEAD = "X,-rA (mol/L/s)\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("just some words\n", "no table of conversion and rate"),
        (HEAD, "no numbers"),
        (HEAD + "0,1\n", "only one row"),
        (HEAD + "0,1\n0.2,about 0.9\n0.4,0.8\n", r'row 3 \(B3\): "about 0.9"'),
        (HEAD + "0,1\n0.2,0.9\n0.4,low\n", "B4"),
        (HEAD + "0,1\n0.2,0.9\nhalf,0.5\n", "A4"),
        (HEAD + "0,1\n0.2,0.9\n~0.4,~0.8\n", "row 4"),
        (HEAD + "~0,~1\n0.2,0.9\n0.4,0.8\n", "row 2"),
        (HEAD + "0,1\n0.2,0.9\nlost,lost\n0.6,0.5\n", "row 4"),
        (HEAD + "0,1\n0.2,0.9\npump changed\n0.6,0.5\n", "A4"),
        (HEAD + "0,1\n0.2,inf\n0.4,0.8\n", "B3.*finite"),
        (HEAD + "0,1\n0.2,1e999\n0.4,0.8\n", "B3.*too large"),
        (HEAD + "0,1\n0.2,#DIV/0!\n0.4,0.8\n", "B3.*#DIV/0!"),
        (HEAD + "0,1\n0.2,-0.9\n0.4,0.8\n", "B3.*-0.9.*sign"),
        (HEAD + "0,1\n-0.2,0.9\n0.4,0.8\n", "A3.*negative"),
        (HEAD + "0,1\n0.4,0.9\n1.4,0.8\n", r"row 4.*X is 1.4.*X \(%\)"),
        (HEAD + "0,1\n0.2,0.9\n40,0.8\n60,0.5\n", "X is 40"),
        ("X (%),-rA (mol/L/s)\n0,1\n140,0.9\n", "140.*100%"),
        (HEAD + "0,0,010\n0,2,0,0091\n0,4,0,008\n", "decimal commas"),
        (HEAD + "1,0,0.01\n2,0.2,0.009\n3,0.4,0.008\n", "numbered|decimal commas"),
        ("X\t-rA (mol/L/s)\n0\t2,500\n1\t1,250\n", "2500 or 2.500|1250 or 1.250.*`decimal="),
        ("X,-rA (mol/L/fortnight)\n0,1\n0.4,0.8\n", "fortnight.*`rate_unit`"),
        ("X,-rA (furlongs)\n0,1\n0.4,0.8\n", "furlongs"),
        ("X,-rA / blorg L-1 s-1\n0,1\n0.4,0.8\n", "blorg"),
        ("X,-rA\n,zorks/L/s\n0,1\n0.4,0.8\n", "zorks"),
        ("X,-rA milli mol/L/s\n0,1\n0.4,0.8\n", "milli"),
        ("X,-rA (mol/100 mL/s)\n0,1\n0.4,0.8\n", "not understood"),
        ("X,-rA (x10^-3)\n0,1\n0.4,0.8\n", "not understood"),
        ("X,-rA (mol/s)\n0,1\n0.4,0.8\n", "molar flow.*mol/L/s"),
        ("X,-rA (1/s)\n0,1\n0.4,0.8\n", "1/s"),
        ("X,1/-rA (mol/L/s)\n0,1\n0.4,0.8\n", r"L\*s/mol"),
        ("X,1/-rA\n0,1\n0.4,0\n", "B3"),
        ("a,b\n0,1\n0.4,0.8\n", '"a" and "b".*|`x_column`'),
        ("0,1,5\n0.4,0.8,6\n0.5,0.7,7\n", "`x_column`"),
        ("X,-rA 300 K,-rA 320 K\n0,1,2\n0.4,0.8,1.6\n", "300 K.*320 K.*`rate_column`"),
        (",Rate (mol/L/s),\nX,300 K,320 K\n0,1,2\n0.4,0.8,1.6\n", "300 K.*320 K.*`rate_column`"),
        ("X,Conversion,-rA\n0,0,2\n0.4,0.5,1.6\n", "`x_column`"),
        (HEAD + "0,1\n0.4,0.8\n\n" + HEAD + "0,2\n0.4,1.6\n", "A1:B3 and A5:B7.*`range`"),
        ("F_A0 = 2 mol/fortnight\n" + HEAD + "0,1\n0.4,0.8\n", "fortnight.*`fa0`"),
        ("F_A0 = 2 mol/s\nF_A0 = 3 mol/s\n" + HEAD + "0,1\n0.4,0.8\n", "3 mol/s.*2 mol/s.*`fa0`"),
        ("CA0 (M),X,-rA (M/s)\n1,0.2,1\n2,0.4,0.8\n", "differs between rows"),
        ("# levtool table format = 2\n" + HEAD + "0,1\n0.4,0.8\n", "newer levtool"),
        ("\x00\x01\x02 binary", "not a table"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.read(write("t.csv", text))


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("X\t-rA\n0\t2,500\n1\t1,250\n", {"decimal": "comma"}, [2.5, 1.25]),
        ("X\t-rA\n0\t2,500\n1\t1,250\n", {"decimal": "point"}, [2500, 1250]),
        ("X;-rA\n0;2,500\n0,4;1,250\n", {}, [2.5, 1.25]),
        ('X,-rA\n0,"2,500"\n0.4,"1,250"\n', {}, [2500, 1250]),
        ("X;-rA\n0;2.500,5\n0,4;1.250\n", {}, [2500.5, 1250]),
        ("X;-rA\n0;2 500\n0,4;1\u202f250,5\n", {}, [2500, 1250.5]),
        ("a,b\n0,1\n0.4,0.8\n", {"x_column": "a", "rate_column": "b"}, [1, 0.8]),
        ("b,a\n1,0\n0.8,0.4\n", {"x_column": "a", "rate_column": "b"}, [1, 0.8]),
        ("0,1,5\n0.4,0.8,6\n", {"x_column": "A", "rate_column": "c"}, [5, 6]),
        ("X,-rA 300 K,-rA 320 K\n0,1,2\n0.4,0.8,1.6\n", {"rate_column": "320 K"}, [2, 1.6]),
        ("X,300,320\n0,1,2\n0.4,0.8,1.6\n", {"rate_column": "320"}, [2, 1.6]),
        ("X,0,0.4\nr1,1,0.8\nr2,2,1.6\n", {"rate_column": "r2"}, [2, 1.6]),
        (HEAD + "0,1\n0.4,0.8\n\n" + HEAD + "0,2\n0.4,1.6\n", {"range": "A5:B7"}, [2, 1.6]),
        (HEAD + "0,1\n0.4,0.8\n0.6,0.5\n", {"range": "A1:B3"}, [1, 0.8]),
        ("X,-rA (furlongs)\n0,1\n0.4,0.8\n", {"rate_unit": "mol/L/s"}, [1, 0.8]),
        ("X,-rA (x10^-3)\n0,1\n0.4,0.8\n", {"rate_unit": "1e-3 mol/L/s"}, [1e-3, 8e-4]),
        ("F_A0 = 2 mol/fortnight\n" + HEAD + "0,1\n0.4,0.8\n", {"fa0": "1 mol/s"}, [1, 0.8]),
    ],
)
def test_what_settles_a_doubt(text, options, values):
    assert levtool.read(write("t.csv", text), **options).values.tolist() == approx(values)


def test_a_range_of_bare_numbers_keeps_the_header_above_it():
    table = levtool.read(write("t.csv", "1/-rA (L s/mol),X\n2,0\n4,0.4\n8,0.6\n"), range="A2:B3")
    assert (table.values.tolist(), table.unit) == ([0.5, 0.25], "mol/L/s")


@pytest.mark.parametrize("gap", ["", "n/a", "N/A", "NA", "-", "—", "NaN", "nan", "NAN", "<NA>"])
def test_a_row_with_a_gap_is_left_out_and_named(gap):
    table = levtool.read(write("t.csv", f"{HEAD}0,1\n0.2,{gap}\n0.4,0.8\n"))
    assert table.x.tolist() == [0, 0.4]
    assert "row 3" in notes(table)


def test_a_gap_in_aligned_columns_stays_in_its_column():
    table = levtool.read(
        write(
            "t.dat",
            "X     T     -rA\n0     300   1\n0.2         0.9\n0.4   300\n0.6   300   0.5\n0.7   300   0.4\n",
        )
    )
    assert (table.x.tolist(), table.values.tolist()) == ([0, 0.2, 0.6, 0.7], [1, 0.9, 0.5, 0.4])


def test_replicates_are_averaged_and_kept():
    path = write("t.csv", HEAD + "0,1\n0.4,0.7\n0.4,0.9\n")
    design = levtool.size(path, "cstr:0.4", fa0="1 mol/s")
    assert design.total == approx(0.4 / 0.8)
    assert "replicates" in notes(design)
    assert len(levtool.read(path).values) == 3


def test_spare_columns_give_the_feed_and_are_checked():
    table = levtool.read(
        {
            "X": [0, 0.2, 0.4],
            "-rA (mol/L/s)": [1, 0.5, 0.25],
            "1/-rA (L s/mol)": [1, 2, 4.4],
            "FA0/-rA (m3)": [0.003, 0.006, 0.012],
        }
    )
    assert table.feed.fa0.value == approx(3)
    assert '1/-rA (L s/mol)" differs from the rate column by up to 9.1%, at X = 0.4' in notes(table)


class TestConcentration:
    ca = np.array([4, 3, 2, 1, 0.5])

    def test_rows_above_the_feed_still_shape_the_curve(self):
        table = {"CA (mol/L)": self.ca, "-rA (mol/L/min)": self.ca**2}
        # Second order: V = v0 (1/C - 1/C0).
        assert levtool.size(table, "pfr:0.6", ca0="2500 mol/m3", v0="1 L/min").total == approx(
            1 / 1 - 1 / 2.5
        )

    def test_expansion(self):
        table = {"[A] / M": self.ca, "-rA (mol/L/min)": self.ca}
        assert levtool.size(table, "cstr:0.5", ca0="4 M", v0="1 L/min", epsilon=1).total == approx(
            0.5 * 1.5 / 0.5, rel=1e-3
        )

    def test_the_feed_must_be_known(self):
        with pytest.raises(LevtoolError, match="ca0"):
            levtool.size({"CA (M)": self.ca, "-rA (M/s)": self.ca}, "cstr:0.5", fa0="1 mol/s")

    def test_with_both_columns_another_feed_uses_the_concentration(self):
        table = {"X": 1 - self.ca / 4, "CA (M)": self.ca, "-rA (M/min)": self.ca**2}
        own, other = (levtool.size(table, "cstr:0.5", v0="1 L/min", ca0=ca0) for ca0 in (None, "2 M"))
        assert (own.total, other.total) == approx((2 / 4, 1 / 1))
        assert "X comes from the C_A column" in notes(other)

    def test_a_table_in_x_warns_of_another_feed(self):
        path = write("t.csv", "# C_A0 = 1 mol/L\n# epsilon = 0\n" + HEAD + "0,1\n0.5,0.5\n")
        assert "Warning" not in notes(levtool.size(path, "cstr:0.5", v0="1 L/s", ca0="1000 mol/m3"))
        assert "C_A0 = 1 mol/L and epsilon = 0" in notes(
            levtool.size(path, "cstr:0.5", v0="1 L/s", ca0="2 M", epsilon=1)
        )


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("sd", [0.1, 0.05]),
        ("± (mmol/L/s)", [100, 50]),
        ("Std dev (%)", [10, 10]),
        ("σ_rate", [0.1, 0.05]),
        ("sd (mol/L/s)", [0.1, 0.05]),
    ],
)
def test_standard_deviations(header, cells):
    assert levtool.read({"X": [0, 0.5], "-rA (mol/L/s)": [1, 0.5], header: cells}).sd.tolist() == approx(
        [0.1, 0.05]
    )


def test_the_deviation_of_another_column_is_not_the_rates():
    assert (
        levtool.read({"X": [0, 0.5], "±": [0.01, 0.01], "-rA": [1, 0.5], "sd of X": [0.01, 0.01]}).sd is None
    )


def test_dataframes():
    frame = pd.DataFrame(BOOK)
    for source in (
        frame,
        frame.set_index("X"),
        frame.astype("Float64"),
        frame.astype(str),
        levtool.read(BOOK).to_frame(),
    ):
        assert levtool.size(source, "cstr:0.4", fa0="2 mol/s").total == approx(100)
    frame.iloc[1, 1] = np.nan
    assert len(levtool.read(frame).x) == 4


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"X\t-rA\n0\t1\n0.5\t0.25\n")))
    assert levtool.read("-").values.tolist() == [1, 0.25]


def test_limits(monkeypatch):
    with pytest.raises(LevtoolError, match="200,000 rows"):
        levtool.read(write("long.csv", HEAD + "0.5,1\n" * 202_000))
    with open("large.csv", "wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(LevtoolError, match="50 MB"):
        levtool.read("large.csv")


@given(
    rows=st.dictionaries(st.integers(0, 99), st.integers(1, 99_999), min_size=3, max_size=12),
    delimiter=st.sampled_from([",", ";", "\t", " | ", "   "]),
    x_header=st.sampled_from(["X", "X_A", "Conversion (%)", "Umsatz", "fA [%]"]),
    rate_header=st.sampled_from(
        [("-rA (mol/L/s)", 1), ("rate [mol/dm³·s]", 1), ("rA × 10³ / mol L-1 s-1", 1000)]
    ),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], ["Rates of run 7", ""], ["# a comment"]]),
    forms=st.sets(
        st.sampled_from(["decimal comma", "swapped", "index", "across", "negative", "exponent", "blank rows"])
    ),
)
def test_a_random_table_in_a_random_form(
    rows, delimiter, x_header, rate_header, encoding, ending, title, forms
):
    def number(value, style="g"):
        text = f"{value:{style}}"
        return text.replace(".", ",") if "decimal comma" in forms and delimiter != "," else text

    sign, style = -1 if "negative" in forms else 1, ".4e" if "exponent" in forms else ".5f"
    cells = [[x_header, rate_header[0]]]
    cells += [
        [number(x if "%" in x_header else x / 100), number(sign * r / 1e5 * rate_header[1], style)]
        for x, r in rows.items()
    ]
    cells = [row[::-1] for row in cells] if "swapped" in forms else cells
    cells = [[str(k or "Run"), *row] for k, row in enumerate(cells)] if "index" in forms else cells
    cells = list(zip(*cells, strict=True)) if "across" in forms else cells
    body = (ending * (1 + ("blank rows" in forms and "across" not in forms))).join(map(delimiter.join, cells))
    table = levtool.read(write("t.txt", ending.join([*title, body]), encoding))
    assert table.x.tolist() == approx([x / 100 for x in rows])
    assert table.values.tolist() == approx([r / 1e5 for r in rows.values()])
    assert table.unit in ("mol/L/s", "mol/dm3/s")


@pytest.mark.parametrize(
    "header", ["-rA × 103 (mol/L/s)", "103 r (mol/L/s)", "-rA (mol/L/s) x103", "-rA*103 (mol/Ls)"]
)
def test_a_power_of_ten_that_lost_its_superscript(header):
    rates = levtool.read({"X": [0, 0.4], header: [10, 6]})
    assert rates.values.tolist() == approx([0.01, 0.006])
    assert "0.001" in notes(rates)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X,-rA*60 (mol/L/s)\n0,1\n0.4,0.6", "not understood"),
        ("CB (mol/L),rate (mol/L/min)\n0,1\n0.4,0.6", "another species"),
        ("Product concentration (mol/L),rate (mol/L/min)\n0,1\n0.4,0.6", "another species"),
        ("x_A (mole fraction),rate (mol/L/min)\n1,1\n0.4,0.4", "no table"),
        ("X,T (K),-rA (mol/L/min)\n0,300,1\n0.4,300,0.6\n0,320,3\n0.4,320,1.8", "one temperature"),
        ("X,-rA (mol/L/min)\n0,1.00 ± 0.05\n0.4,0.60 ± 0.03", "B2.*column of its own"),
    ],
)
def test_columns_that_are_not_what_they_seem(text, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.read(write("t.csv", text))


def test_an_adiabatic_tables_temperature_is_no_fault():
    assert not levtool.read(
        {"X": [0, 0.2, 0.4], "T (K)": [330, 339, 347], "-rA (моль/(л·мин))": [3, 5, 6]}
    ).notes


def test_the_rate_of_another_species_gets_a_note():
    assert "as it stands for -rA" in notes(levtool.read({"X": [0, 0.4], "rB (mol/L/min)": [2, 1.2]}))


def test_a_half_width_at_95_percent_is_not_a_percentage():
    rates = levtool.read({"X": [0, 0.4], "-rA (mol/L/min)": [1, 0.6], "± (95%)": [0.0392, 0.0196]})
    assert rates.sd.tolist() == approx([0.02, 0.01], rel=1e-4)
