"""A design workbook comes back whole, whatever has been done to it."""

import pandas as pd
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from engines import Workbook
from support import BOOK, BOOK_STAGES, outlets, sizes, write

pytestmark = pytest.mark.usefixtures("blank_plots")

FEED = {"fa0": "2 mol/s"}


@pytest.fixture
def exported(quick_workbooks):
    levtool.save(levtool.size(BOOK, BOOK_STAGES, rule="simpson", points=3, **FEED), "design.xlsx")
    return Workbook("design.xlsx")


@pytest.mark.parametrize(
    ("source", "stages", "options"),
    [
        (
            "plateau.csv",
            [
                "cstr:10000mL,state=low",
                "pfr:0.5,recycle=best,diameter=5cm,length=2m",
                "cstr:0.7,n=2,parallel=2",
                "pfr:5L+cstr:4L|cstr:8L",
            ],
            {"fa0": "18 kmol/h", "ca0": "2 M", "epsilon": 0.5, "unit": "m3", "title": "=1+1"},
        ),
        (
            "noisy_rates.csv",
            "pfr:0.9",
            {
                "v0": "1 L/s",
                "ca0": "3 M",
                "interp": "smooth",
                "noise": "4%",
                "extrapolate": True,
                "x_in": 0.1,
            },
        ),
        (
            "first_order.csv",
            "batch:0.5 batch:2min",
            {"ca0": "1.5 M", "rule": "trapezoid", "points": 7, "interp": "pchip"},
        ),
        (
            "catalyst_bed.csv",
            "cstr:3kg,n=2 pfr:0.8,recycle=0.5",
            {"bulk_density": "800 kg/m3", "v0": "1 L/s"},
        ),
        (
            {"X": [0.4, 0, 0.4], "CA": [1.2, 2, 1.2], "-rA": [1, 2, 1.1], "sd": [0.1, None, 0.1]},
            "cstr:V=0.1",
            {"fa0": 1},
        ),
    ],
)
def test_twice_round_loses_nothing(source, stages, options, request):
    first = levtool.size(source, stages, **options)
    levtool.save(first, "a.xlsx")
    request.getfixturevalue("quick_workbooks")  # so the first is live, and the second stored
    levtool.save(levtool.size("a.xlsx"), "b.xlsx")
    last = levtool.size("b.xlsx")
    assert (sizes(last), outlets(last), last.total_high) == (
        approx(sizes(first)),
        approx(outlets(first)),
        approx(first.total_high),
    )
    assert (last.method, last.unit, last.problem.title) == (first.method, first.unit, first.problem.title)
    assert last.to_frame().columns.tolist() == first.to_frame().columns.tolist()
    assert [stage.asked.options() for stage in last.stages] == [
        stage.asked.options() for stage in first.stages
    ]


def test_rows_inserted_and_sheets_renamed_added_and_copied(exported):
    book = exported.book
    book.copy_worksheet(book["Design"])["B6"] = 99
    book["Design"].insert_rows(19)
    book["Design"]["B19"], book["Design"]["C19"] = "pfr", 0.55
    book["Design"].insert_rows(1, 3)
    book["Data"].insert_rows(8)
    book["Data"].insert_cols(1)
    book["Design"].title, book["Data"].title = "Entwurf", "Daten"
    book.create_sheet("Mine", 0).append(["X", "-rA"])
    book.save("edited.xlsx")
    assert sizes(levtool.size("edited.xlsx")) == approx(
        [100, 0.15 * (250 + 362.5) / 2, 0.025 * (362.5 + 4 * 475 + 700), 100]
    )


@pytest.mark.parametrize(
    "formula", ["=7.2/3.6*2", "=2^2", "=Data!B7*400", "=Stage1_X*10", "=400%", "4 mol/s", "=SQRT(16)"]
)
def test_the_feed_as_a_formula(exported, formula):
    assert levtool.size(exported.saved_with({"F_A0": formula}, "edited.xlsx")).total == approx(640)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"F_A0": "=VLOOKUP(1,A1:B2,2)"}, "B6.*never calculated"),
        ({"F_A0": "=-2^2"}, "never calculated"),
        ({"F_A0": "=B6"}, "never calculated"),
        ({"F_A0": "lots"}, "lots"),
        ({"levtool workbook format": 3}, "version 3.*newer.*up to version 2"),
        ({("Given size", 1): 50}, "row 18.*one of"),
        ({("Reactor", 2): "tube"}, "row 19.*tube"),
        ({("Data_Rate", 2): "low"}, '"Data", cell B8'),
    ],
)
def test_bad_edits_are_named(exported, edits, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.size(exported.saved_with(edits, "edited.xlsx"))


def test_points_are_ignored_while_the_rule_is_auto(exported):
    design = levtool.size(exported.saved_with({"Rule": "Auto"}, "edited.xlsx"))
    assert design.total == approx(levtool.size(BOOK, BOOK_STAGES, **FEED).total)
    assert any('"Points" was not used' in note for note in design.notes)


@pytest.mark.parametrize("unit", ["m³", "m3", "m^3"])
@pytest.mark.usefixtures("quick_workbooks")
def test_a_given_size_keeps_its_headers_unit_when_the_unit_of_the_sizes_changes(unit):
    levtool.save(levtool.size(BOOK, "cstr:100dm3", unit="dm3", **FEED), "design.xlsx")
    design = levtool.size(Workbook("design.xlsx").saved_with({"Unit of the sizes": unit}, "edited.xlsx"))
    assert (design.total, design.unit, outlets(design)) == (approx(0.1), "m3", approx([0.4]))


@pytest.mark.parametrize("edits", [{}, {"C_A0": None}])
def test_our_own_formulas_need_no_stored_values(edits):
    levtool.save(levtool.size(BOOK, "cstr:0.4", ca0="1 M", **FEED), "design.xlsx")
    assert levtool.size(Workbook("design.xlsx").saved_with(edits, "edited.xlsx")).total == approx(100)


def test_flags_override_it_and_it_serves_as_a_table(exported):
    assert levtool.size("design.xlsx", "cstr:0.4", fa0="1 mol/s", rule="auto").total == approx(50)
    assert levtool.check(
        write("set.toml", 'table = "design.xlsx"'), answers={"V1": 100, "V2": 120, "V3": 100}
    ).all_right


def test_pandas_sees_the_numbers():
    levtool.save(levtool.size(BOOK, BOOK_STAGES, rule="simpson", points=3, **FEED), "design.xlsx")
    cells = pd.read_excel("design.xlsx", header=None).to_numpy().ravel().tolist()
    assert approx(320) in cells
    assert approx(120) in cells


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('table = "butane.csv"\nfao = 1', 'p.toml.*Did you mean "fa0"'),
        ('table = "lost.csv"', "lost.csv does not exist"),
        ("table = butane.csv", "not valid TOML.*line 1"),
        ('table = "butane.csv"\nformat = 2', "newer"),
        ('table = "butane.csv"\nfa0 = [1]', "one value"),
        ('fa0 = "1 mol/s"', "table ="),
        ('[tabulate]\nreaction = "A -> B"\nkk = 1', "kk"),
    ],
)
def test_bad_problem_files(text, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.size(write("p.toml", text), "cstr:0.2")


def test_a_problem_file_takes_the_flags_names_and_its_own_folder():
    write("far/t.csv", "a,b\n0,1\n0.5,0.5\n")
    write(
        "far/p.toml",
        'table = "t.csv"\nx-column = "a"\nrate_unit = "mol/L/s"\nfrom = "10%"\n'
        'fa0 = "1 mol/s"\nstages = "cstr:0.5"',
        "utf-8-sig",
    )
    assert levtool.size("far/p.toml").total == approx(0.8)
