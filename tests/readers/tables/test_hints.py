"""`column` and `where`, and the warnings that call for them. The tables are synthetic."""

import json

import openpyxl
import pytest
from click.testing import CliRunner
from pytest import approx

import levtool
from levtool import LevtoolError
from levtool.cli import commands
from levtool.readers.cells.hidden_rows import hidden_in_open_document

from support import notes, write

pytestmark = pytest.mark.usefixtures("quick_workbooks")

XY = "x,y\n0,1\n0.4,2\n0.8,5\n"
SIMPSON = 0.4 / 3 * (1 + 4 * 2 + 5)
OLD, NEW = [1, 0.6, 0.2], [3, 1.8, 0.6]


def two_groups(title, labels):
    return {title: labels, "X": [0, 0.4, 0.8] * 2, "-rA (mol/L/min)": OLD + NEW}


CATALYSTS = two_groups("Catalyst", ["old"] * 3 + ["new"] * 3)


@pytest.mark.parametrize(
    "column", ["y=FA0/-rA (m3)", "B = FA0/-rA (m3)", ["x=X", "Y=FA0/-rA (m3)"], {"y": "FA0/-rA (m3)"}]
)
def test_a_column_is_read_under_the_header_given(column):
    design = levtool.size(write("t.csv", XY), "pfr:0.8", column=column, rule="simpson")
    assert (design.total, design.unit) == (approx(SIMPSON), "m3")
    assert "reciprocal" not in notes(design)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0,350,1\n0.4,350,2\n", {"column": ["A=X", "C=-rA"]}),
        ("X,r1 (M/s),r2\n0,7,1\n0.4,8,2\n", {"column": "r2=-rA"}),
        ("X,log rate\n0,1\n0.4,2\n", {"column": "log rate=-rA", "rate_column": "log rate"}),
        ("X,T=300,T=320\n0,7,1\n0.4,8,2\n", {"column": "T=320=-rA"}),
        ("B,A\n0,1\n0.4,2\n", {"column": ["B=X", "A=-rA"]}),
        ("a,0,0.4\nb,1,2\n", {"column": ["1=X", "2=-rA"]}),
        ("X,y\n0,1000\n0.4,2000\n", {"column": "y=-rA x 10^3"}),
    ],
)
def test_column_settles_any_doubt(text, options):
    table = levtool.read(write("t.csv", text), **options)
    assert (table.x.tolist(), table.values.tolist()) == ([0, 0.4], approx([1, 2]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "rate"}, '`column`: "rate" needs a column'),
        ({"column": "zzz=X"}, '`column`: .*no column "zzz".*"Catalyst", "X" and'),
        ({"column": ["B=X", "B=CA"]}, "two headers"),
        ({"where": "=new"}, "`where`: .*Catalyst=new"),
        ({"where": "Cat=new"}, '`where`: .*no column "Cat"'),
        ({"where": "Catalyst=newer"}, 'Choose from "old" and "new"'),
        ({"where": ["Catalyst=new", "C=1"]}, "Drop a condition"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.read(CATALYSTS, **options)


@pytest.mark.parametrize(
    ("table", "where"),
    [
        (CATALYSTS, "catalyst = NEW"),
        (CATALYSTS, ["A=new"]),
        (two_groups("Run", [1] * 3 + [2] * 3), {"Run": 2}),
        (two_groups("Run", ["1.0"] * 3 + ["2.0"] * 3), "Run=2"),
        (two_groups("T", ["300 K"] * 3 + ["320 K"] * 3), "T=320"),
        (two_groups("T", ["300 K"] * 3 + ["320 K"] * 3), "T=320 K"),
        (two_groups("Run", list("aaabcd")), {"Run": ["b", "c", "d"]}),
        (two_groups("Catalyst", ["old", None, None, "new", None, None]), "Catalyst=new"),
    ],
)
def test_where_keeps_the_matching_rows(table, where):
    rates = levtool.read(table, where=where)
    assert rates.values.tolist() == NEW
    assert "3 of 6" in notes(rates)
    assert "Warning" not in notes(rates)


def test_an_empty_column_may_stand_between_the_labels_and_the_table():
    path = write("t.csv", "Run,,X,-rA\na,,0,1\na,,0.5,2\nb,,0,3\nb,,0.5,4\n")
    assert levtool.read(path, where="Run=b").values.tolist() == [3, 4]


def test_the_kept_rows_give_the_feed():
    assert levtool.read(two_groups("CA0 (M)", [1] * 3 + [2] * 3), where="CA0=2").feed.ca0.value == 2


@pytest.mark.parametrize(
    ("title", "labels", "choice"),
    [
        ("Catalyst", ["old"] * 3 + ["new"] * 3, '`where="Catalyst=old"`'),
        ("Catalyst", ["old", None, None, "new", None, None], '`where="Catalyst=old"`'),
        ("Run", [1] * 3 + [2] * 3, '`where="Run=1"`'),
        ("P (atm)", [1] * 3 + [5] * 3, '`where="P (atm)=1"`'),
    ],
)
def test_groups_that_are_averaged_get_a_warning(title, labels, choice):
    said = notes(levtool.read(two_groups(title, labels)))
    assert f'Warning: rows at the same X differ in "{title}"' in said
    assert choice in said


@pytest.mark.parametrize(
    ("title", "labels"),
    [
        ("Run", [1, 2, 3, 4, 5, 6]),
        ("Sample", list("abcdef")),
        ("Replicate", [1] * 3 + [2] * 3),
        ("Notes", ["ok"] * 5 + ["cloudy"]),
        ("Operator", list("abcabc")),
        ("P (atm)", [1.01, 1.02, 0.99, 1.01, 1.0, 1.03]),
    ],
)
def test_true_replicates_get_none(title, labels):
    assert "Warning" not in notes(levtool.read(two_groups(title, labels)))


def test_catalysts_at_different_conversions_are_not_one_curve():
    assert "as one curve" in notes(levtool.read(CATALYSTS | {"X": [0, 0.4, 0.8, 0.1, 0.5, 0.7]}))


def test_runs_take_both():
    times = [0, 1, 2, 3, 4]
    runs = {
        "Run": ["a"] * 5 + ["b"] * 5,
        "p": times * 2,
        "q": [1 / (1 + k * t) for k in (1, 3) for t in times],
    }
    column = {"p": "t (min)", "q": "CA (mol/L)"}
    assert levtool.rates(runs, "batch", column=column, where="Run=b").fit.k == approx(3, rel=1e-3)
    with pytest.raises(LevtoolError, match='where="Run=a"'):
        levtool.rates(runs, "batch", column=column)


def test_a_tracer_test_takes_both():
    rows = zip("aaaaabbbbb", [0, 1, 2, 3, 4, 0, 2, 4, 6, 8], [0, 1, 2, 1, 0] * 2, strict=True)
    path = write("t.csv", "".join(f"{c},{run},{t}\n" for run, t, c in rows))
    assert levtool.rtd(path, column=["C=t (s)", "A=C"], where="B=b").mean == approx(4)


@pytest.mark.parametrize(
    "keys",
    [
        'column = "y=FA0/-rA (m3)"\nwhere = "run=b"',
        'column = ["y=FA0/-rA (m3)"]\nwhere = ["run=b"]',
        'where = { run = "b" }\n[column]\ny = "FA0/-rA (m3)"',
    ],
)
def test_a_problem_file_has_both_keys_and_a_flag_overrides_them(keys):
    write("t.csv", "run,x,y\na,0,1\na,0.8,2\nb,0,1\nb,0.8,5\n")
    write("p.toml", f'table = "t.csv"\nstages = ["cstr:0.8"]\n{keys}\n')
    for flags, total in (([], 4), (["--where", "run=a"], 1.6)):
        result = CliRunner().invoke(commands, ["size", "p.toml", "--json", *flags])
        assert json.loads(result.output)["total"] == approx(total)


@pytest.mark.parametrize(("where", "warned"), [(None, True), ("Catalyst=new", False)])
def test_hidden_rows_that_are_used_get_a_warning(where, warned):
    book = openpyxl.Workbook()
    for row in [list(CATALYSTS), *zip(*CATALYSTS.values(), strict=True)]:
        book.active.append(row)
    book.active.row_dimensions[2].hidden = book.active.row_dimensions[4].hidden = True
    book.save("t.xlsx")
    said = notes(levtool.read("t.xlsx", where=where))
    assert ("filtered out in the sheet are used: row 2 and row 4" in said) == warned


def test_hidden_rows_of_an_open_document():
    content = (
        b'<table:table table:name="a"><table:table-row table:visibility="collapse"/></table:table>'
        b'<table:table table:name="b"><table:table-row table:number-rows-repeated="2"/>'
        b'<table:table-row table:visibility="filter" table:number-rows-repeated="99"/></table:table>'
    )
    assert hidden_in_open_document(content, 0, 4) == {0}
    assert hidden_in_open_document(content, 1, 4) == {2, 3}


def test_catalysts_are_named_as_the_file_spells_them():
    table = {"Catalyst": ["Co", "CO", "Ni", "Ni"], "X": [0, 0.6, 0.2, 0.8], "-rA": [1, 0.4, 1.6, 0.4]}
    assert '"Catalyst" (Co and Ni)' in notes(levtool.read(table))


def test_a_concentration_without_a_unit_is_not_preferred_to_one_with_a_unit():
    table = {"CA": [1, 0.5, 0.2], "CA (mol/L)": [2, 1, 0.4], "-rA (mol/L/min)": [2, 1, 0.4]}
    with pytest.raises(LevtoolError, match="several columns of concentration"):
        levtool.read(table)
    design = levtool.size(table, "cstr:0.5", fa0="1 mol/min", ca0="2 mol/L", x_column="B")
    assert design.total == approx(0.5)


def test_another_species_without_a_unit_does_not_hide_the_reactant():
    table = {"CA (mol/L)": [2, 1, 0.4], "CB": [0, 1, 1.6], "-rA (mol/L/min)": [2, 1, 0.4]}
    assert levtool.size(table, "cstr:0.5", fa0="1 mol/min", ca0="2 mol/L").total == approx(0.5)


def test_hidden_columns_of_a_table_across_the_page_get_a_warning():
    book = openpyxl.Workbook()
    book.active.append(["X", 0, 0.2, 0.4, 0.8])
    book.active.append(["-rA", 1, 0.8, 0.6, 0.2])
    book.active.column_dimensions.group("C", "D", hidden=True)
    book.save("t.xlsx")
    assert "hidden in the sheet are used: column C and column D" in notes(levtool.read("t.xlsx"))
