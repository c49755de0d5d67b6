"""The routes behind the data panel. All the tables are synthetic."""

import base64
import io

import numpy as np
import openpyxl
import pytest
from live_workbooks import compact_workbook_of

import levtool

RATES = "X,-rA (mol/L/s)\n0,0.0100\n0.4,0.0080\n0.8,0.0020\n"
PROBLEM = 'table = "data/rates.csv"\nfa0 = "2 mol/s"\nstages = ["cstr:0.8"]\n'


def decoded(answer):
    return {name: base64.b64decode(content) for name, content in answer["files"].items()}


def test_a_table_says_how_it_was_read(ask):
    text = "Run 14\nF_A0 = 2 mol/s\n\nUmsatz (%);T (K);-rA × 10³ (mol/L s)\n0;350;10\n20;350;9,1\n"
    table = ask("read", files={"run.csv": text}).json["table"]
    assert table["extent"] == "2 rows · X from 0 to 0.2 · −r_A in mol/L/s"
    assert dict(table["facts"]) == {"File": "run.csv", "Cells": "A4:C6", "Feed": "F_A0 = 2 mol/s"}
    assert [meaning for _, _, meaning in table["columns"]] == ["X", "not used", "-rA"]
    assert table["rows"] == [["0", "0.01"], ["0.2", "0.0091"]]


def test_a_problem_file_is_the_source_and_names_what_it_lacks(ask):
    assert ask("read", files={"p.toml": PROBLEM}).json == {"source": "p.toml", "missing": ["rates.csv"]}
    both = ask("read", files={"rates.csv": RATES, "p.toml": PROBLEM}).json
    assert (both["source"], both["table"]["count"]) == ("p.toml", 3)


def test_two_tables_are_not_chosen_between(ask):
    error = ask("read", files={"a.csv": RATES, "b.csv": RATES}, status=400).json["error"]
    assert "a.csv and b.csv cannot be opened together" in error["text"]


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4", b"PK\3\4 cut short", b"Dear all,\nsee attached"])
def test_a_file_without_numbers_offers_nothing(ask, content):
    answer = ask("read", files={"bad.csv": content}).json
    assert answer["refusal"]["text"].startswith("bad.csv")
    assert not answer.get("choices")


def test_the_tables_of_a_workbook_are_offered_without_a_flag(ask):
    book = openpyxl.Workbook()
    for sheet, rate in ((book.active, 1), (book.create_sheet("Hot"), 3)):
        for row in (["X", "-rA"], [0, rate], [0.5, rate / 2]):
            sheet.append(row)
    book.save(stream := io.BytesIO())
    files = {"lab.xlsx": stream.getvalue()}
    answer = ask("read", files=files).json
    assert (
        answer["refusal"]["text"] == 'lab.xlsx has several tables: sheet "Sheet" A1:B3 and sheet "Hot" A1:B3.'
    )
    hot = answer["choices"]["tables"][1]
    picked = ask(
        "read", files=files, options={"sheet": hot["sheet"], "range": hot["range"]}, choices=True
    ).json
    assert picked["table"]["rows"] == [["0", "3"], ["0.5", "1.5"]]
    assert picked["choices"]["cells"]["rows"][1]["texts"] == ["0", "3"]


def test_groups_are_offered_and_a_new_header_keeps_the_power_of_ten(ask):
    files = {"c.csv": "Catalyst,X,y x 10^3\nold,0,1\nold,0.8,2\nnew,0,3\nnew,0.8,6\n"}
    catalyst, _, y = ask("read", files=files).json["choices"]["columns"]
    assert catalyst["groups"] == ["old", "new"]
    options = {"where": ["A=new"], "column": [f"{y['name']}=FA0/(-rA){y['scale']} (m3)"]}
    assert ask("read", files=files, options=options).json["table"]["rows"] == [
        ["0", "0.003"],
        ["0.8", "0.006"],
    ]


def unedited(ask, files, source, **options):
    typed = ask("read", files=files, source=source, options=options).json["table"]["typed"]
    answer = ask("typed", files=files, source=source, options=options, **typed).json
    return answer["source"], decoded(answer)


@pytest.mark.parametrize(
    "text",
    [
        RATES,
        "X;-rA × 10³ (mol/L s)\n0;10,00\n0,4;8,00\n0,8;2,00\n",
        "X,1/-rA (L s/mol),sd (%)\n0,100.0,2\n0.4,125.0,3\n0.8,500.0,4\n",
        "X,FA0/-rA (m3)\n0,1.20e3\n0.4,2.50e3\n0.8,8.00e3\n",
        "X (%),-rA (mol/L/s),± (95%)\n0,1.234,0.02\n40,1.111,0.02\n80,1.002,\n",
        "CA0 = 2 mol/L\nCA (mol/L),-rA (mol/L/s)\n2,0.40\n1,0.20\n0.4,0.080\n",
    ],
)
def test_rows_that_go_through_the_grid_give_the_same_size_and_interval(ask, text):
    files = {"t.csv": "F_A0 = 2 mol/s\n" + text}
    source, edited = unedited(ask, files, "t.csv")
    before = levtool.size("t.csv", "cstr:0.4 pfr:0.8", files=files)
    after = levtool.size(source, "cstr:0.4 pfr:0.8", files=edited)
    assert source == "t-edited.csv"
    assert after.unit == before.unit
    # The grid holds twelve figures.
    assert (after.total, after.total_low, after.total_high) == pytest.approx(
        (before.total, before.total_low, before.total_high), 1e-9
    )


def test_a_problem_file_outlives_an_edit_of_its_rows_and_so_do_its_parts(ask):
    problem = (
        'table = "c.csv"\nwhere = "Catalyst=old"\nfa0 = "1 mol/s"\n'
        '[[part]]\nname = "a"\nstages = ["cstr:0.8"]\n'
        '[[part]]\nname = "b"\nstages = ["cstr:0.8"]\nwhere = "Catalyst=new"\n'
    )
    files = {
        "p.toml": problem,
        "c.csv": "Catalyst,X,-rA (mol/L/s)\nold,0,1\nold,0.8,0.2\nnew,0,3\nnew,0.8,0.4\n",
    }
    typed = ask("read", files=files).json["table"]["typed"]
    typed["rows"][1][1] = "0,1"
    edited = decoded(ask("typed", files=files, source="p.toml", **typed).json)
    designs = levtool.size("p.toml", files=edited).designs
    assert (designs["a"].total, designs["b"].total) == pytest.approx((0.8 / 0.1, 0.8 / 0.4))


def test_a_design_workbook_keeps_its_design_through_an_edit(ask):
    design = levtool.size(io.StringIO(RATES), "cstr:0.4 pfr:0.8", fa0="2 mol/s", rule="trapezoid", x_in=0.1)
    source, edited = unedited(ask, {"design.xlsx": compact_workbook_of(design)}, "design.xlsx")
    assert levtool.size(source, files=edited).total == pytest.approx(0.3 * 250 + 0.4 * (250 + 1000) / 2)


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        (["1.4", "0.2"], 0, "choose % as its unit"),
        (["0.8", "fast"], 1, "is not a number"),
        (["0.8", "1,234"], 1, "could be 1234 or 1.234"),
        (["0.8", ""], 1, "is empty"),
        (["0.8", "-2"], 1, "opposite sign"),
    ],
)
def test_a_fault_in_the_grid_is_at_its_cell(ask, row, column, words):
    columns = [{"role": "x"}, {"role": "rate"}]
    rows = [["0", "1"], ["", ""], ["0.1", "0.9"], row]
    answer = ask("typed", columns=columns, rows=rows, remarks=["F_A0 = 2"]).json
    assert answer["cell"] == [3, column]
    assert words in answer["refusal"]["text"]


@pytest.mark.parametrize("unit", ["kg", "bananas", "mol/L/fortnite"])
def test_a_typed_unit_that_does_not_suit_is_refused(ask, unit):
    columns = [{"role": "x"}, {"role": "rate", "unit": unit}]
    error = ask("typed", columns=columns, rows=[["0", "1"], ["0.5", "0.5"]], status=400).json["error"]
    assert error["text"].startswith(f'"{unit}" is not a unit of -rA')


def first_order_trace(is_log):
    """F_A0/(-r_A) = 100 L/(1 - X), on a sheet that is skewed and turned."""

    def place(x, y):
        up = np.log10(y / 50) / np.log10(12) if is_log else (y - 50) / 550
        return (np.array([[700, 40], [-60, -480]]) @ [x, up] + [80, 600]).round().tolist()

    return {
        "horizontal": {"role": "x", "marks": [place(0.2, 50), place(1, 50)], "values": ["0,2", "1"]},
        "vertical": {
            "role": "levenspiel",
            "unit": "L",
            "is_log": is_log,
            "marks": [place(0, 600), place(0, 100)],
            "values": ["600", "100"],
        },
        "points": [place(x, 100 / (1 - x)) for x in np.linspace(0.799, 0.001, 15)],
    }


@pytest.mark.parametrize("is_log", [False, True])
def test_a_skewed_trace_gives_the_closed_form_within_its_interval(ask, is_log):
    files = decoded(ask("traced", name="fig.png", **first_order_trace(is_log)).json)
    design = levtool.size("fig-traced.csv", "pfr:0.8", files=files)
    assert design.total == pytest.approx(100 * np.log(5), rel=0.005)  # a pixel is up to 1% of a height
    assert design.total_low < 100 * np.log(5) < design.total_high
    table = ask("read", files=files).json["table"]
    assert table["is_traced"]
    assert all(len(x) <= len("0.123") and "." not in y for x, y, _ in table["typed"]["rows"])


@pytest.mark.parametrize(
    ("axis", "change", "words"),
    [
        ("horizontal", {"values": ["1", "1"]}, "both marks"),
        ("horizontal", {"values": ["20", "100"]}, "in percent"),
        ("horizontal", {"values": ["a", "1"]}, "not a finite number"),
        ("vertical", {"values": ["600", "0"], "is_log": True}, "above zero"),
        ("vertical", {"marks": [[0, 0], [5, 5]]}, "too close"),
        ("vertical", {"marks": [[0, 0], [500, 0]]}, "the same way"),
        ("vertical", {"role": ""}, "say what"),
    ],
)
def test_axes_that_cannot_be_right_are_refused(ask, axis, change, words):
    trace = first_order_trace(is_log=False)
    trace[axis] |= change
    assert words in ask("traced", status=400, **trace).json["error"]["text"]


def test_a_worked_example_is_offered_and_its_law_has_no_rows_to_edit(ask, client):
    examples = ask("examples").json["examples"]
    assert {
        "name": "examples/two-tanks.toml",
        "title": "The best two tanks for a first-order reaction",
    } in examples
    table = client.post("/api/read", json=ask("sample", name="examples/two-tanks.toml").json).json["table"]
    assert table["extent"].startswith("From a rate law")
    assert table["typed"] is None


def test_a_warning_in_size_points_to_the_lists_and_not_to_an_option(ask):
    files = {"c.csv": "Catalyst,X,FA0/-rA (L)\nold,0,1\nold,0.8,2\nnew,0,3\nnew,0.8,6\n"}
    text = ask("size", files=files, source="c.csv", stages=["cstr:0.8"]).get_data(as_text=True)
    assert "How it was read" in text
    assert "Catalyst=old" not in text


def test_the_rows_of_a_refused_law_are_not_offered_in_its_place(ask, quick_workbooks):
    law = levtool.tabulate("A -> B", k="1 1/min", feed="A=1mol/L", v0="1 L/min")
    levtool.save(levtool.size(law, "cstr:0.5"), "law.xlsx")
    book = openpyxl.load_workbook("law.xlsx")
    next(row[1] for row in book["Law"].iter_rows() if row[0].value == "k").value = "fast"
    book.save(edited := io.BytesIO())
    answer = ask("read", files={"law.xlsx": edited.getvalue()}).json
    assert "fast" in answer["refusal"]["text"]
    assert "choices" not in answer
    assert "any edits to them, are not used" in " ".join(levtool.read("law.xlsx", sheet="Data").notes)


def test_an_answer_sheet_is_not_taken_for_a_table(ask, blank_plots):
    sheet = levtool.save(levtool.assign("class/varied.toml", ["student-01"]), "week")[1]
    error = ask("read", files={"mine.xlsx": sheet.read_bytes()}, status=400).json["error"]
    assert "is an answer sheet" in error["text"]
