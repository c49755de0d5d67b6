"""One entry gives a type of result every output, and costs the others nothing."""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import levtool
from levtool.curves.table import Tabular
from levtool.writers.outputs import FORMATS, Output
from levtool.writers.result_types import RESULT_TYPES, Lazy, Plot, ResultType


@pytest.mark.parametrize("name", RESULT_TYPES)
def test_every_function_that_an_entry_names_exists(name):
    entry = RESULT_TYPES[name]
    functions = [*vars(entry).values(), *(plot.draw for plot in entry.plots.values())]
    loaded = [each.load() for each in functions if isinstance(each, Lazy)]
    assert len(loaded) >= 2
    assert all(map(callable, loaded))


class Yields(Tabular):
    notes = ("The yields are synthetic; `noise=0` takes them as exact.",)
    inputs = ()

    def columns(self):
        return {"yield": [0.5], "remark": ["It is low. Check `fa0`."], "id": ["`fa0`"]}


def test_a_new_type_is_one_entry(monkeypatch):
    with pytest.raises(levtool.LevtoolError, match="not a result of levtool"):
        levtool.save(Yields(), "new.csv")
    entry = ResultType(
        "Yields",
        lambda result: ["The yield is a half."],
        lambda result: {"yield": 0.5},
        plots={"yields": Plot(lambda result, axes: axes[0].set_title("A plot of yields"))},
        note_columns=("remark",),
    )
    monkeypatch.setitem(RESULT_TYPES, "Yields", entry)
    names = [f"new.{extension}" for extension in FORMATS if extension != "toml"]  # that is for rate laws
    assert len(levtool.save(Yields(), *names)) == len(names)
    assert list(Output(Yields()).page()) == ["The yield is a half."]
    assert json.loads(Path("new.json").read_bytes())["yield"] == 0.5
    assert Path("new.csv").read_text("utf-8") == "yield,remark,id\n0.5,It is low.,`fa0`\n"
    page = Path("new.html").read_text("utf-8")
    assert "The yield is a half." in page
    assert "A plot of yields" in page
    book = openpyxl.load_workbook("new.xlsx")
    assert [cell.value for cell in book["Table"][2]] == [0.5, "It is low.", "`fa0`"]
    assert book["Notes"]["A1"].value == "The yields are synthetic."


def test_sizing_loads_no_other_kind_of_result():
    program = (
        "import sys, levtool\n"
        "design = levtool.size('cstr_pfr_cstr.csv', 'cstr:0.4', fa0=2)\n"
        "levtool.save(design, 'a.json', 'a.csv')\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    unwanted = ("matplotlib", "levtool.homework", "levtool.lab", "levtool.vessels")
    assert "levtool.writers.records.sizing" in loaded.stdout
    assert [name for name in loaded.stdout.split() if name.startswith(unwanted)] == []
