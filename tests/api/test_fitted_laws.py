"""From a fit to a design, directly and through a file. The runs are synthetic."""

import math
import re

import numpy as np
import openpyxl
import pytest
from scipy.stats import t as student

import levtool
from levtool import LevtoolError

pytestmark = pytest.mark.usefixtures("quick_workbooks")

# About 0.8 exp(-0.03 t)
RUN = {"t (min)": [0, 10, 20, 30, 40, 50, 60], "CA (mol/L)": [0.8, 0.595, 0.437, 0.326, 0.24, 0.179, 0.132]}
FLOW = {"v0": "1 L/min"}


@pytest.fixture(scope="module")
def first_order():
    return levtool.fit(RUN, "batch", set="n_A=1", temperature="25 degC")


@pytest.fixture
def saved(first_order, tmp_path):
    levtool.save(first_order, tmp_path / "law.toml")
    return tmp_path / "law.toml"


def warnings(result):
    return " ".join(note for note in result.notes if note.startswith("Warning"))


def test_a_fit_and_its_file_give_the_closed_form(first_order, saved):
    """V = v0 ln 2/k, so V has the relative error of k."""
    k = first_order.parameters["k"]
    factor = math.exp(student.ppf(0.975, first_order.degrees_of_freedom) * k.se / k.value)
    expected = math.log(2) / k.value * np.array([1, 1 / factor, factor])
    for source in (first_order, saved):
        design = levtool.size(source, "pfr:0.5", **FLOW)
        assert [design.total, design.total_low, design.total_high] == pytest.approx(expected, rel=1e-7)
        assert not warnings(design)


def test_the_runs_conditions_are_named_until_the_plants_are_given(saved):
    def note(**conditions):
        notes = levtool.size(saved, "pfr:0.5", **FLOW, **conditions).notes
        return " ".join(each for each in notes if "laboratory" in each)

    assert "feed (A=0.8 mol/L) and temperature (298.15 K)" in note()
    assert "feed" not in note(feed="A=1mol/L")
    assert not note(feed="A=1mol/L", temperature="26 degC")


def test_the_range_is_that_of_the_reacting_mixture(first_order):
    assert not warnings(levtool.size(first_order, "pfr:0.9", **FLOW))
    assert "runs had 0.132 to 0.8 mol/L" in warnings(levtool.size(first_order, "pfr:0.99", **FLOW))


@pytest.mark.parametrize(
    ("old", "new"), [("k = 0.0", "k = 0.1"), ("n_A = 1.0", "n_A = 2"), ('"k*', '"2*k*'), ('L/min"', 'L/s"')]
)
def test_an_edited_law_loses_its_interval(saved, old, new):
    saved.write_text(saved.read_text().replace(old, new, 1))
    design = levtool.size(saved, "pfr:0.5", feed="A=1mol/L", **FLOW)
    assert "edited after the fit" in warnings(design)
    assert design.stages[0].low is None


def test_edited_conditions_keep_it(saved):
    saved.write_text(saved.read_text().replace("A=0.8 mol/L", "A=900 mmol/L", 1))
    design = levtool.size(saved, "pfr:0.5", **FLOW)
    assert design.total_high > 1.001 * design.total
    assert not warnings(design)


def test_a_workbook_notices_an_edit_and_the_loss_of_its_law(first_order, tmp_path):
    path = tmp_path / "design.xlsx"
    design = levtool.size(first_order, "pfr:0.5", **FLOW)
    levtool.save(design, path)
    assert levtool.size(path).total_high == pytest.approx(design.total_high, rel=1e-9)
    book = openpyxl.load_workbook(path, data_only=True)
    next(row for row in book["Law"].iter_rows() if row[0].value == "set")[1].value = "k=0.04, n_A=1"
    book["Plot"]._images.clear()  # openpyxl can save a picture only once
    book.save(path)
    assert "edited after the fit" in warnings(levtool.size(path))
    del book["Law"]
    book.save(path)
    assert "come from a fitted law" in warnings(levtool.size(path))


def test_it_serves_a_problem_whose_numbers_vary(first_order, saved):
    saved.write_text(f'stages = ["pfr:0.5"]\nv0 = "1 L/min"\n{saved.read_text()}\n[vary]\nX1 = [0.3, 0.7]\n')
    (one,) = levtool.assign(saved, ["student-01"]).students
    assert "fit's standard error" in levtool.size(saved).notes[-1]
    x = float(one.values["X1"])
    assert one.answers["V1"] == pytest.approx(-math.log(1 - x) / first_order.parameters["k"].value)


def test_concentrations_in_other_units_than_the_rates_are_converted():
    fit = levtool.fit({"CA (mM)": [1, 2, 4], "-rA (umol/L/s)": [3, 12, 48]}, set="n_A=2")
    design = levtool.size(fit, "cstr:0.5", feed="A=0.004 mol/L", v0="1 L/s")
    assert design.total == pytest.approx(2000 / 12)


def test_a_law_in_pressures_keeps_its_unit():
    rates = {"pA (kPa)": [100, 200, 400], "-rA (mol/kg/s)": [1, 4, 16]}
    fit = levtool.fit(rates, set="n_A=2", temperature="600 K")
    assert levtool.size(fit, "cstr:0.5", pressure="4 bar", fa0="8 mol/s").total == pytest.approx(1)
    with pytest.raises(LevtoolError, match="needs its temperature"):
        levtool.size(levtool.fit(rates, set="n_A=2"), "cstr:0.5", fa0="8 mol/s")


@pytest.mark.parametrize("reaction", [None, "A -> 3 R"])
def test_a_gas_keeps_the_expansion_of_its_runs(reaction):
    """A first-order tank: V = v0 X (1 + eps X)/(k (1 - X))."""
    fit = levtool.fit(RUN, "batch", set="n_A=1", epsilon=0.5, reaction=reaction)
    design = levtool.size(fit, "cstr:0.5", **FLOW)
    assert design.total == pytest.approx(1.25 / fit.parameters["k"].value)


def test_a_bad_fit_warns_once():
    rates = {"CA (mol/L)": [0.1, 0.2, 0.4, 0.7, 1, 1.5, 2.5, 4, 6, 9]}
    rates["-rA (mol/L/min)"] = [round(3 * c / (0.5 + c + c * c / 4), 3) for c in rates["CA (mol/L)"]]
    design = levtool.size(levtool.fit(rates), "cstr:0.5", **FLOW)
    assert "badly" in warnings(design)
    assert warnings(design).count("Warning") == 1


def test_runs_without_units_are_refused_with_the_remedy(tmp_path):
    fit = levtool.fit({"t": RUN["t (min)"], "CA": RUN["CA (mol/L)"]}, "batch", set="n_A=1")
    with pytest.raises(LevtoolError, match="unit in its header"):
        levtool.save(fit, tmp_path / "law.toml")
    assert not (tmp_path / "law.toml").exists()


@pytest.mark.parametrize(
    ("column", "key", "retyped"), [("pA (kPa)", "pressure", "4 bar"), ("CA (mM)", "feed", "A=0.4 mol/L")]
)
def test_a_condition_retyped_in_another_unit_leaves_the_constants_in_theirs(tmp_path, column, key, retyped):
    """Half of the A is left, where the rate is 4 mol/kg/s."""
    rates = {column: [100, 200, 400], "-rA (mol/kg/s)": [1, 4, 16]}
    path = tmp_path / "law.toml"
    levtool.save(levtool.fit(rates, set="n_A=2", temperature="600 K"), path)
    path.write_text(re.sub(rf"(?m)^{key} = .*", f'{key} = "{retyped}"', path.read_text()))
    design = levtool.size(path, "cstr:0.5", fa0="8 mol/s")
    assert design.total == pytest.approx(1)
    assert "edited" not in warnings(design)


def test_the_report_of_a_fit_points_to_its_law(tmp_path):
    book = openpyxl.Workbook()
    for name in ("Parameters", "Runs", "Residuals", "Plot"):
        book.create_sheet(name).append(["k", 1])
    book.save(tmp_path / "fit.xlsx")
    with pytest.raises(LevtoolError, match="report of a fit.*law.toml"):
        levtool.size(tmp_path / "fit.xlsx", "pfr:0.5")


def test_a_fit_without_a_temperature_says_how_to_get_an_activation_energy():
    plant = {"temperature": "320 K", **FLOW}
    assert '`set="E=60"`' in warnings(levtool.size(levtool.fit(RUN, "batch"), "pfr:0.5", **plant))
    fit = levtool.fit(RUN, "batch", set={"n_A": 1, "E": 60}, temperature="300 K")
    k = fit.parameters["k"].value * math.exp(60_000 / 8.314462618 * (1 / 300 - 1 / 320))
    assert levtool.size(fit, "pfr:0.5", **plant).total == pytest.approx(math.log(2) / k, rel=1e-5)
