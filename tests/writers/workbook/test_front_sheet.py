"""What the Design sheet shows and offers."""

import re

import openpyxl
import pytest
from live_workbooks import ENGINES, THE_BOOKS, Export, parts_of, typed_over
from pytest import approx

import levtool
from levtool.writers.workbook.inputs import size_units, unit_label

from engines import converted, needs_libreoffice

pytestmark = pytest.mark.xdist_group("live workbooks")

RATES = {"X": [0, 0.4, 0.8], "-rA (mol/dm3/s)": [0.01, 0.008, 0.002]}
BED = {"X": [0, 0.4, 0.8], "-rA (mol/kg/s)": [0.01, 0.008, 0.002]}
BARE = {"X": [0, 0.4, 0.8], "-rA": [0.01, 0.008, 0.002]}
FEED = {"fa0": "2 mol/s"}


def choices(workbook, name):
    cell = workbook.cell(name)
    (rule,) = (each for each in cell.parent.data_validations.dataValidation if cell.coordinate in each.sqref)
    return rule.formula1.strip('"').split(","), rule.showErrorMessage


def legend(export):
    """The names of the chart's series, less those that only label a stage."""
    chart = parts_of(export.data)["xl/charts/chart1.xml"].decode()
    names = re.findall(r"<c:order [^>]*/><c:tx>.*?<c:v>(.*?)</c:v>", chart)
    return names[: len(names) - chart.count("<c:legendEntry>")]


def stage_labels(workbook, count):
    return [workbook.labelled(f"Label {k}", "Lines").offset(0, 1).value for k in range(1, count + 1)]


def test_the_version_and_the_copy_guard_are_out_of_sight():
    workbook = THE_BOOKS.front()
    assert workbook["levtool workbook format"] == 2
    for label in ("levtool workbook format", "Sheet in use"):
        assert workbook.book["Design"].row_dimensions[workbook.labelled(label).row].hidden


def test_the_drop_down_lists():
    workbook = THE_BOOKS.front()
    assert choices(workbook, "Rule") == (["auto", "trapezoid", "simpson"], True)
    assert choices(workbook, "Points") == ([str(count) for count in range(2, 22)], False)
    assert choices(workbook, "Interpolation")[0][:4] == ["default", "auto", "linear", "linear-rate"]
    assert choices(workbook, "Unit of the sizes")[0] == ["mL", "cm³", "L", "dm³", "gal", "ft³", "m³"]
    assert choices(workbook, ("Reactor", 1))[0] == ["CSTR", "PFR"]


@pytest.mark.parametrize(
    ("source", "stage", "options", "among"),
    [
        (RATES, "pfr:0.5", FEED | {"unit": "uL"}, {"μL", "dm³", "m³"}),
        (BED, "pbr:0.5", FEED, {"g", "kg", "t"}),
        (RATES, "batch:0.5", {"ca0": "1 M"}, {"s", "min", "h"}),
    ],
)
def test_every_listed_unit_reads_back(source, stage, options, among):
    design = levtool.size(source, stage, **options)
    units = {unit_label(unit): unit for unit in size_units(design)}
    assert among <= set(units)
    for label, unit in units.items():
        assert levtool.size(source, stage, **options | {"unit": label}).unit == str(unit)


def test_sizes_without_a_unit_offer_none():
    assert size_units(levtool.size(BARE, "pfr:0.5", fa0=1)) == []
    assert Export(BARE, "pfr:0.5", fa0=1).stored["Unit of the sizes"] is None


def test_units_and_symbols_are_set_as_in_print():
    workbook = Export(RATES, "cstr:0.4", ca0="2 mol/dm3", **FEED).front()
    assert workbook.labelled("Volume").value == "Volume (dm³)"
    assert workbook.labelled("Given size").value == "Given size (dm³)"
    assert workbook.labelled("C_A0").offset(0, 2).value == "mol/dm³"
    assert workbook.labelled("epsilon").value == "ε"
    assert workbook.labelled("rate −rA", "Data").value == "rate −rA (mol/dm³/s)"
    rich = openpyxl.load_workbook("front.xlsx", rich_text=True)["Design"]
    runs = rich[workbook.labelled("F_A0").coordinate].value
    assert [(run.text, run.font.vertAlign) for run in runs] == [("F", None), ("A0", "subscript")]


@pytest.mark.parametrize(
    ("source", "stages", "options", "names", "labels"),
    [
        (RATES, "cstr:0.4 pfr:0.8", FEED, ["CSTR", "PFR"], ["CSTR 1", "PFR 2"]),
        (BED, "cstr:0.4,n=2 pfr:0.8", FEED, ["CSTR", "PBR"], ["CSTR 1", "CSTR 2", "PBR 3"]),
        (RATES, "batch:0.5", {"ca0": "1 M"}, ["Batch"], ["Batch 1"]),
        (RATES, "pfr:0.5,recycle=1", FEED, ["CSTR", "PFR", "Recycle, mean height"], ["PFR 1"]),
    ],
)
def test_the_chart_names_the_reactors(source, stages, options, names, labels):
    export = Export(source, stages, **options)
    assert legend(export) == [*names, "Curve", "Data"]
    assert stage_labels(export.stored, len(labels)) == labels


@pytest.mark.parametrize("engine", ENGINES)
def test_the_labels_and_the_headline_follow_edits(engine):
    typed = typed_over(THE_BOOKS, RATES, "cstr:0.4 pfr:0.8", FEED)
    edits = {("Reactor", 2): "cstr", "Stage2_X": 0.4, ("Reactor", 3): "CSTR", ("Target X", 3): 0.8}
    tanks, outside = engine([THE_BOOKS.edited(typed | each) for each in (edits, {"Stage2_X": 0.9})])
    assert [(label or "").strip() for label in stage_labels(tanks, 3)] == ["CSTR 1", "", "CSTR 3"]
    assert tanks["Total volume"] == approx(2 * 0.4 / 0.008 + 2 * 0.4 / 0.002)
    assert "all OK" in tanks.labelled("Total volume").offset(1, 0).value
    assert outside["Total volume"] == "n/a"
    assert "needs attention" in outside.labelled("Total volume").offset(1, 0).value


@needs_libreoffice
def test_ten_stages_print_on_one_page():
    stages = [f"cstr:{k * 0.08:.2f}" for k in range(1, 11)]
    workbook = Export(RATES, stages, ca0="1 M", compact=False, **FEED).front()
    for sheet in workbook.book.worksheets[1:]:
        workbook.book.remove(sheet)
    workbook.book.save("front.xlsx")
    (pdf,) = converted(["front.xlsx"], "pdf")
    assert len(re.findall(rb"/Type\s*/Page\b", pdf.read_bytes())) == 1
