"""What the page is given to draw. The tables are synthetic."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial import Polynomial

import levtool
from levtool.api.page import picture


def table(x, heights):
    rows = "".join(f"{a:.10g},{b:.10g}\n" for a, b in zip(x, heights, strict=True))
    Path("heights.csv").write_text("X,FA0/-rA (L)\n" + rows)
    return "heights.csv"


def area_under(points):
    x, y = np.transpose(points)
    return np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)


def area_of_panel(points):
    x, y = np.transpose(points)
    integral = Polynomial.fit(x, y, len(x) - 1).integ()
    return integral(x[-1]) - integral(x[0])


@pytest.fixture
def first_order():
    x = np.linspace(0, 0.9, 10)
    return table(x, 10 / (1 - x))


def test_each_area_is_the_size_by_the_closed_form(first_order):
    stages = picture(levtool.size(first_order, "cstr:0.2 pfr:0.5 pfr:0.8,recycle=2"))["stages"]
    drawn = [area_under(stage["reactors"][0]["outlines"][-1]["points"]) for stage in stages]
    # With R = 2 the tube starts at X = 0.7. The drawing is a polygon, hence the tolerance.
    assert drawn == pytest.approx([2.5, 10 * np.log(0.8 / 0.5), 30 * np.log(0.3 / 0.2)], rel=1e-4)
    assert [stage["reactors"][0]["span"] for stage in stages] == pytest.approx([0, 1, 1 / 3])
    assert [stage["labels"][0]["size"] for stage in stages] == ["2.5 L", "4.7 L", "12.16 L"]


@pytest.mark.parametrize(
    ("options", "points_in_panels"),
    [
        ({"rule": "trapezoid"}, [2] * 6),
        ({"rule": "simpson"}, [3, 4, 3]),  # five equal steps, and a short one
        ({"rule": "simpson", "points": 5}, [3, 3]),
    ],
)
def test_the_panels_of_a_hand_rule_add_up_to_its_size(first_order, options, points_in_panels):
    design = levtool.size(first_order, "pfr:0.55", **options)
    panels = picture(design)["stages"][0]["reactors"][0]["outlines"][0]["panels"]
    assert [len(panel) for panel in panels] == points_in_panels
    assert sum(map(area_of_panel, panels)) == pytest.approx(design.total, rel=1e-9)


def test_stages_are_counted_as_typed_and_branches_take_no_target(first_order):
    stages = picture(levtool.size(first_order, ["cstr:0.3,n=4", "pfr:1L|cstr:1L", "pfr:1L"]))["stages"]
    assert [stage["name"] for stage in stages] == ["CSTRs 1 to 4", "Parallel 5", "PFR 6"]
    assert [len(stage["reactors"]) for stage in stages] == [4, 2, 1]
    assert [stage["targets"] and stage["targets"][1] for stage in stages] == [0.9, None, 0.9]
    assert [label["name"] for stage in stages for label in stage["labels"]] == [
        "4 CSTRs",
        "Parallel 5",
        "PFR 6",
    ]


@pytest.mark.parametrize(
    ("example", "stages"),
    [("pressure-drop", "pbr:{},alpha=0.008/kg"), ("interstage-cooling", "cstr:0.5 cstr:{},inlet=310K")],
)
def test_a_stage_has_its_own_curve_and_its_highest_target_can_be_sized(example, stages):
    file = f"examples/{example}.toml"
    drawn = picture(levtool.size(file))
    last = drawn["stages"][-1]
    [reactor] = last["reactors"]
    own_curve = np.transpose(drawn["curves"][reactor["curve"]]["points"])
    assert reactor["curve"] == 1
    assert np.interp(0.8, *own_curve) == pytest.approx(reactor["outlines"][0]["points"][-1][1], rel=1e-3)
    highest = last["targets"][1]
    assert highest > 0.85
    assert levtool.size(file, stages.format(highest)).stages[-1].x_out == highest


def test_the_band_holds_the_stated_noise(first_order):
    [band] = picture(levtool.size(first_order, "pfr:0.8", noise="5%", interp="linear"))["bands"]
    bottom, top = (y for x, y in band if x == pytest.approx(0.5))
    assert bottom < 20 < top < 20 * np.exp(2 * 1.96 * 0.05)


def test_a_zero_rate_is_no_infinity_and_no_target():
    Path("rates.csv").write_text("X,-rA\n0,6\n0.2,4\n0.4,2\n0.6,0\n")
    drawn = picture(levtool.size("rates.csv", "pfr:0.3", fa0=1))
    assert json.loads(json.dumps(drawn, allow_nan=False))["stages"][0]["targets"] == [0, 0.59]


def test_a_huge_table_is_thinned_and_keeps_its_ends():
    x = np.linspace(0, 0.9, 5000)
    drawn = picture(levtool.size(table(x, 10 / (1 - x)), "pfr:0.8", rule="trapezoid"))
    assert len(json.dumps(drawn)) < 80_000
    assert [drawn["rows"][0], drawn["rows"][-1]] == [[0, 10], [0.9, 100]]


def test_it_does_not_load_matplotlib():
    code = "import sys, levtool.api.page; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
