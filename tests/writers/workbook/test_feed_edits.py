"""Other ways to give the feed: the sheet follows them or says STALE, and shows no false v0."""

import pytest
from live_workbooks import ENGINES, Export
from pytest import approx

import levtool

pytestmark = pytest.mark.xdist_group("live workbooks")

RATES = {"X": [0, 0.5, 0.8], "-rA (mol/L/min)": [2, 1, 0.4]}
# V = F_A0 X / (-r_A), which is 0.5 L for each mol/min.
TANK = Export(RATES, "cstr:0.5", fa0="120 mol/min", ca0="2000 mol/m3")
LAW = levtool.tabulate("A + B -> C", k="1 L/mol/min", feed="A=1mol/L,B=2mol/L", v0="1 L/min")
ON_A_LAW = Export(LAW, "cstr:0.5")


def assert_stale(workbook):
    assert workbook["Total_Size"] == "n/a"
    assert workbook["Status", 1].startswith("STALE")
    assert "-o NEW.xlsx" in workbook["Up to date"]
    assert not workbook.errors()


@pytest.mark.parametrize("engine", ENGINES)
def test_an_empty_fa0_is_ca0_times_v0(engine):
    edited = TANK.edited({"F_A0": None, "Flow_v0": 2 * TANK.stored["Flow_v0"]})
    (workbook,) = engine([edited])
    assert workbook["Total_Size"] == approx(120)
    assert edited.sized().total == approx(120)
    assert workbook["Feed and method"] == "OK"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_feed_that_only_levtool_reads_is_stale(engine):
    edits = [
        {"F_A0": "7.2 kmol/h"},
        {"C_A0": "4 mol/L"},
        {"F_A0": None, "Flow_v0": "1 L/s"},
        {"epsilon": None},
        {"X at the inlet": None},
        {"F_A0": None, ("Given size", 1): 60},
    ]
    workbooks = [TANK.edited(each) for each in edits]
    for edited, shown in zip(workbooks, engine(workbooks), strict=True):
        assert_stale(shown)
        assert edited.sized().total == approx(60)


@pytest.mark.parametrize("engine", ENGINES)
def test_v0_shows_no_number_once_a_unit_is_edited(engine):
    workbooks = []
    for address, unit in {"C6": "mol/s", "C7": "mol/L", "C8": "L/h"}.items():
        workbooks.append(TANK.edited({}))
        workbooks[-1].cells[0, address] = unit
    for shown in engine(workbooks):
        assert_stale(shown)
        assert shown["Flow_v0"] == "n/a"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_law_at_another_feed_is_stale(engine):
    on_design, on_both = ON_A_LAW.edited({"C_A0": 0.5}), ON_A_LAW.edited({"C_A0": 0.5})
    on_both.cells[1, "B10"] = "A=0.5mol/L,B=2mol/L"
    for shown in engine([on_design, on_both]):
        assert_stale(shown)
