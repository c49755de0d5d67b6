import matplotlib.pyplot as plt
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import levtool

from support import BOOK, FIRST, write


def test_a_misspelled_option_is_an_error():
    with pytest.raises(TypeError, match="fao"):
        levtool.size(BOOK, "cstr:0.4", fao="2 mol/s")


def test_a_table_cannot_be_built_with_its_columns_mixed_up():
    with pytest.raises(TypeError):
        levtool.RateTable(FIRST["X"], FIRST["-rA (mol/L/min)"])


def test_only_results_are_saved():
    with pytest.raises(levtool.LevtoolError, match="not a result"):
        levtool.save(pd.DataFrame(BOOK), "t.csv")


def test_a_stage_prints_only_what_applies():
    stage = levtool.size(BOOK, "cstr:0.4", fa0="2 mol/s").stages[0]
    assert "x_out=0.4" in repr(stage)
    assert "None" not in repr(stage)


def test_a_notebook_shows_a_users_text_as_text():
    marking = levtool.check("class/homework.toml", answers={"V1": "<b>1</b>"})
    assert "&lt;b&gt;" in marking._repr_html_()
    assert "<b>" not in marking._repr_html_()


def test_a_plot_goes_on_the_users_axes():
    figure, (left, right) = plt.subplots(1, 2)
    assert levtool.plot(levtool.size(BOOK, "cstr:0.4", fa0="2 mol/s"), right) is right
    assert (left.has_data(), right.has_data()) == (False, True)
    plt.close(figure)


@pytest.mark.usefixtures("blank_plots")
def test_from_noisy_concentrations_to_homework(run):
    """A synthetic first-order table with 3% scatter: optimised, exported, edited, read back and set."""
    ca = np.linspace(0.1, 2, 12)
    rate = 0.5 * ca * (1 + 0.03 * np.random.default_rng(3).standard_normal(12))
    pd.DataFrame({"CA (mol/L)": ca, "-rA (mol/L/min)": rate}).to_excel("lab.xlsx", index=False)
    run("optimize lab.xlsx --to 0.75 --reactors cstr,cstr --ca0 2M --v0 10L/min --interp smooth -o best.xlsx")
    book = openpyxl.load_workbook("best.xlsx")
    for name, value in {"F_A0": 40, "Stage1_X": 0.5}.items():
        sheet, cell = next(book.defined_names[name].destinations)
        book[sheet][cell] = value
    book.save("best.xlsx")
    design = levtool.size("best.xlsx")
    # Each tank halves C_A, so k tau = 1, and V = 20 L/min x 2 min.
    assert design.total_low < 80 < design.total_high
    assert design.total == approx(80, rel=0.03)
    write("set.toml", 'table = "best.xlsx"\n[marking]\ntolerance = "4%"')
    answers = run("check set.toml -a V1=40L -a V2=20L --json", 1).json["answers"]
    assert [answer["verdict"] for answer in answers] == ["correct", "wrong"]


def test_the_height_of_the_curve():
    curve = levtool.curve(FIRST, fa0="2 mol/min", unit="mL")
    assert curve.height([[0, 0.3], [0.5, 0.9]]) == approx(2000 / np.array([[1, 0.7], [0.5, 0.1]]))
    assert float(curve.height(0.5)) == approx(4000)
    for x, message in [(0.95, "outside the table"), (-0.1, "from 0 to 1"), (np.nan, "from 0 to 1")]:
        with pytest.raises(levtool.LevtoolError, match=message):
            curve.height(x)
