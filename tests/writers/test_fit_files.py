"""A fitted law as a CSV, a workbook, a report and a notebook's table."""

import csv
from dataclasses import replace
from io import BytesIO, StringIO

import openpyxl
import pytest
from matplotlib.image import imsave

from levtool.lab.fitting.result import RankedLaw
from levtool.writers.fit_report import fit_report
from levtool.writers.outputs import Output
from levtool.writers.workbook.fitting import fit_workbook

from fit_support import first_order_fit

NAMES = ["=1+1", "<b>m3_A</b>"]


def workbook_of(fit):
    picture = BytesIO()
    imsave(picture, [[0.0]], format="png")
    return openpyxl.load_workbook(BytesIO(fit_workbook(fit, picture.getvalue())))


def test_the_csv_says_what_its_constants_belong_to():
    k, order, _ = csv.DictReader(StringIO(Output(first_order_fit()).csv().decode()))
    assert (k["value"], k["low"], k["unit"], k["k_at (K)"]) == ("0.1", "0.096", "1/min", "300")
    assert k["law"] == first_order_fit().expression
    assert (order["fixed"], order["se"]) == ("yes", "")


def test_the_workbook_holds_parameters_runs_and_residuals():
    fit = replace(first_order_fit(names=NAMES), ranking=(RankedLaw("power", -3.5, 1.0, True),))
    book = workbook_of(fit)
    assert book.sheetnames == ["Parameters", "Ranking", "Runs", "Residuals", "Plot"]
    assert ("k", 0.1, 0.002, 0.096, 0.104, "1/min") in book["Parameters"].values
    assert list(book["Ranking"].values)[1] == ("power", -3.5, 1, "yes")
    assert list(book["Runs"].values) == [
        ("Run", "T (K)", "C_A0 (mol/L)", "Readings", "RMS residual (sd)"),
        ("=1+1", 300, 1, 5, 1),
        ("<b>m3_A</b>", 320, 1, 5, 1),
    ]
    header, first, *others = book["Residuals"].values
    row = dict(zip(header, first, strict=True))
    assert (row["Place"], row["t (min)"], row["Residual (sd)"], len(others)) == ("row 2", 2, 1, 9)
    assert row["Fitted C_A (mol/L)"] == pytest.approx(0.818731)  # exp(-0.2)
    assert row["Measured C_A (mol/L)"] == pytest.approx(0.828731)
    assert not any(cell.data_type == "f" for sheet in book for cells in sheet for cell in cells)


def test_the_report_keeps_names_and_the_law_as_typed():
    page = fit_report(first_order_fit(names=NAMES), []).decode()
    assert "&lt;b&gt;m3_A&lt;/b&gt;" in page
    assert "k*exp(E/R*(1/300 - 1/T))*CA^n_A" in page
    assert page.count("<tr>") == (1 + 3) + (1 + 2) + (1 + 10)


def test_a_long_report_keeps_the_rows_furthest_from_the_law():
    fit = first_order_fit(samples=500)
    fit.residuals[0][3] = -7
    page = fit_report(fit, []).decode()
    assert "200 of 1,000 rows" in page
    assert ">row 5<" in page


def test_a_notebook_shows_the_parameters_and_the_notes():
    shown = replace(first_order_fit(), notes=("Warning: <a> is wild.",))._repr_html_()
    assert "<td>kJ/mol</td>" in shown
    assert "Warning: &lt;a&gt; is wild." in shown
