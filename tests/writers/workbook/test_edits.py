"""Export, edit, recalculate with a real engine, and compare with what levtool makes of the edited file."""

import html
import io
import re
from itertools import takewhile

import ironcalc
import numpy as np
import pytest
from live_workbooks import (
    ENGINES,
    SWEEP,
    THE_BOOKS,
    Export,
    calculated_by,
    in_ironcalc,
    parts_of,
    saved_by_libreoffice,
    stored_in,
    typed_over,
)
from pytest import approx

import levtool
from levtool.writers.workbook import formulas

from engines import Workbook, by_libreoffice, needs_libreoffice
from support import BOOK, BOOK_STAGES, SECOND, outlets, sizes, table

pytestmark = pytest.mark.xdist_group("live workbooks")

FEED = {"fa0": "2 mol/s"}
ZERO_AT_BOTH_ENDS = table(lambda x: x * (1 - x), [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
EQUILIBRIUM = table(lambda x: (1 - x / 0.8) * (1 + x), [0, 0.2, 0.4, 0.6, 0.8])
DIVING = table(lambda x: (0.81 - x) * np.exp(x), [0, 0.3, 0.6, 0.72, 0.78])
NEW_ROW = {("Data_X", 6): 0.5, ("Data_Rate", 6): 0.007}
MOVED = {"F_A0": 3, "Stage1_X": 0.15, "Stage2_X": 0.75, ("Data_Rate", 3): 0.0075, **NEW_ROW}


def rows_of(law):
    """The table that a law is saved as. Unlike the law itself, it is live in a workbook."""
    text = io.StringIO()
    levtool.save(law, text, format="csv")
    return levtool.read(io.StringIO(text.getvalue()))


REVERSIBLE = rows_of(
    levtool.tabulate("A <=> B", k="0.1 1/min", kc=4, feed="A=2 mol/L", rows=[0, 0.2, 0.4, 0.6, 0.8])
)
# The table, stages and options of the export, and the edits to it.
LIVE = {
    "auto": (BOOK, BOOK_STAGES, FEED, MOVED),
    "trapezoid": (BOOK, BOOK_STAGES, FEED | {"rule": "trapezoid"}, MOVED),
    "simpson": (BOOK, BOOK_STAGES, FEED | {"rule": "simpson", "unit": "m3"}, MOVED),
    "simpson in runs": (
        table(np.exp, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9]),
        "pfr:0.2 pfr:0.9",
        FEED | {"rule": "simpson"},
        {"Stage1_X": 0.5},
    ),
    "simpson with points": (
        BOOK,
        BOOK_STAGES,
        FEED | {"rule": "simpson", "points": 6, "interp": "auto"},
        MOVED,
    ),
    "trapezoid with points": (
        BOOK,
        "pfr:0.8",
        FEED | {"rule": "trapezoid", "points": 3, "interp": "linear-rate"},
        NEW_ROW,
    ),
    "straight lines": (BOOK, BOOK_STAGES, FEED | {"interp": "linear"}, MOVED),
    "a replicate": (
        BOOK,
        BOOK_STAGES,
        FEED,
        {("Data_X", 7): 0.6, ("Data_Rate", 7): 0.004, ("Data_Rate", 2): None},
    ),
    "a new stage": (
        BOOK,
        "cstr:0.3",
        FEED,
        {("Reactor", 3): "PFR", ("Target X", 3): 0.8, "X at the inlet": 0.1},
    ),
    "a stage removed": (BOOK, BOOK_STAGES, FEED, {("Reactor", 2): None, ("Target X", 2): None}),
    "two rows, then three": (
        {"X": [0, 0.8], "-rA": [1, 0.1]},
        "pfr:0.7",
        {"fa0": 1},
        {("Data_X", 3): 0.3, ("Data_Rate", 3): 0.7},
    ),
    "high conversion": (
        table(lambda x: (1 - x) ** 2.5 / (1 + x), [0, 0.5, 0.9999]),
        "pfr:0.9",
        FEED,
        {"Stage1_X": 0.9995},
    ),
    "a peak": ("plateau.csv", "pfr:0.5 cstr:0.7", FEED, {"Stage1_X": 0.85, "Stage2_X": 0.9}),
    "extrapolated": (SECOND, "pfr:0.5", FEED, {"Extrapolate": "yes", "Stage1_X": 0.99}),
    "from a zero rate": (
        ZERO_AT_BOTH_ENDS,
        "cstr:0.05 pfr:0.8",
        FEED,
        {"Stage1_X": 0.001, "Stage2_X": 0.999},
    ),
    "zero rates by hand": (
        ZERO_AT_BOTH_ENDS,
        "cstr:0.05 pfr:0.8",
        FEED | {"rule": "simpson"},
        {"Stage2_X": 0.97},
    ),
    "equilibrium": (EQUILIBRIUM, "pfr:0.5", FEED, {"Stage1_X": 0.7999}),
    "rows that come to dive": (
        BOOK,
        "cstr:0.5 pfr:0.8",
        FEED,
        {("Data_X", 6): 0.85, ("Data_Rate", 6): 0.0001, "Stage2_X": 0.849},
    ),
    "beyond rows that dive": (DIVING, "pfr:0.5", FEED, {"Extrapolate": "yes", "Stage1_X": 0.82}),
    "a rate at X = 1": (table(lambda x: 2 - x, [0.04, 0.3, 0.7, 1]), "pfr:0.5", FEED, {"Stage1_X": 1}),
    "recycle": ("plateau.csv", "pfr:0.7,recycle=1 cstr:0.8,parallel=2", FEED, {("Recycle ratio", 1): 2.5}),
    "another rule and unit": (BOOK, BOOK_STAGES, FEED, {"Rule": "simpson", "Unit of the sizes": "m3"}),
    "owned vessels": (BOOK, "cstr:100L pfr:50L", FEED, {"F_A0": 3, ("Given size", 1): 120}),
    "an owned tube by points": (BOOK, "pfr:100L", FEED | {"rule": "simpson", "points": 6}, {"F_A0": 1}),
    "an owned tube by rows": (BOOK, "pfr:100L", FEED | {"rule": "simpson"}, {"F_A0": 1}),
    "a bed": ("catalyst_bed.csv", "cstr:0.3 pfr:0.8", {}, {"Stage1_X": 0.45, ("Data_Rate", 3): 17}),
    "a batch": (
        SECOND,
        "batch:0.5",
        {"ca0": "1 M", "epsilon": 0.5, "unit": "s"},
        {"C_A0": 2, "epsilon": 1, "Stage1_X": 0.8},
    ),
    "concentrations": ("first_order.csv", "cstr:0.3 pfr:0.7", {"v0": "1 L/s"}, {"C_A0": 1.2, "epsilon": 0.4}),
}

LIVE["its own feed at another flow"] = (REVERSIBLE, "pfr:0.55", FEED, {"F_A0": 3})
# The edits, and what the first stage's status must then say.
REFUSED = {
    "outside": (BOOK, "pfr:0.7", FEED, {"Stage1_X": 0.9}, "outside the table"),
    "below the inlet": (BOOK, "pfr:0.7", FEED, {"X at the inlet": 0.75}, "below the inlet"),
    "a zero rate": (EQUILIBRIUM, "pfr:0.7", FEED, {"Stage1_X": 0.8}, "rate is zero"),
    "a word for a rate": (BOOK, "pfr:0.7", FEED, {("Data_Rate", 2): "low"}, "not a number"),
    "a negative rate": (BOOK, "pfr:0.7", FEED, {("Data_Rate", 2): -1}, "negative"),
    "no feed": (BOOK, "pfr:0.7", FEED, {"F_A0": None}, "feed"),
    "another C_A0": (REVERSIBLE, "pfr:0.55", FEED, {"C_A0": 1}, "only at Cₐ₀ = 2 mol/L"),
    "another epsilon": (REVERSIBLE, "pfr:0.55", FEED, {"epsilon": 1}, "only at ε = 0"),
    "another C_A0 from the flows": (
        REVERSIBLE,
        "pfr:0.55",
        FEED,
        {"C_A0": None, "Flow_v0": 7},
        "only at Cₐ₀",
    ),
    "to a spline": (BOOK, "pfr:0.7", FEED, {"Interpolation": "spline"}, "STALE"),
    "another unit in a header": (BOOK, "cstr:100L", FEED, {("Given size", 0): "Given size (m3)"}, "STALE"),
    "a new option": (BOOK, "cstr:0.7", FEED, {("Options", 1): "n=3"}, "STALE"),
    "a recycle tube by size": (BOOK, "pfr:100L,recycle=1", FEED, {"Stage1_Size": 120}, "STALE"),
    "equal tanks": (BOOK, "cstr:0.7,n=2", FEED, {"Stage2_X": 0.8}, "STALE"),
    "best recycle": ("plateau.csv", "pfr:0.7,recycle=best", FEED, {"Stage1_X": 0.8}, "STALE"),
    "branches": (BOOK, "pfr:50L|cstr:40L", FEED, NEW_ROW, "STALE"),
    "a spline": (BOOK, "pfr:0.7", FEED | {"interp": "spline"}, {("Data_Rate", 2): 0.0092}, "STALE"),
    "a long table": (
        table(np.exp, np.linspace(0, 0.9, 1500)),
        "pfr:0.7",
        FEED,
        {("Data_Rate", 700): 1.5},
        "STALE",
    ),
}


CASES = LIVE | REFUSED
# What cannot be typed over the book's problem: other kinds of table, and stages or methods that are stored.
NEED_THEIR_OWN_EXPORT = {
    "recycle",
    "a bed",
    "a batch",
    "concentrations",
    "a recycle tube by size",
    "equal tanks",
    "best recycle",
    "branches",
    "a spline",
    "a long table",
}
COMPACT = Export(BOOK, BOOK_STAGES, **FEED)
ON_A_LAWS_ROWS = Export(REVERSIBLE, "pfr:0.55", **FEED)
MIXED = Export(
    "plateau.csv",
    ["cstr:10L", "pfr:0.5,recycle=1,diameter=5cm,length=2m", "cstr:0.7,n=2", "pfr:9L|cstr:8L", "pfr:0.9"],
    fa0="300 mol/min",
    ca0="2 M",
    epsilon=0.5,
)
STORED = {
    "the book's": THE_BOOKS,
    "mixed": MIXED,
    "by hand": Export(BOOK, BOOK_STAGES, rule="simpson", **FEED),
    "stored": Export("noisy_rates.csv", "pfr:0.8", interp="smooth", **FEED),
}


def edited(name):
    source, stages, options, edits = CASES[name][:4]
    if source is REVERSIBLE:
        return ON_A_LAWS_ROWS.edited(edits)
    if SWEEP or name in NEED_THEIR_OWN_EXPORT:
        return Export(source, stages, **options).edited(edits)
    return THE_BOOKS.edited(typed_over(THE_BOOKS, source, stages, options) | edits)


def assert_followed(name, design, workbook):
    title = design.basis.measure.name
    rows = takewhile(lambda k: workbook["Stage", k] != "Total", range(1, 10))
    in_use = [k for k in rows if isinstance(workbook[title, k], int | float)]
    assert [workbook["X out", k] for k in in_use] == approx(outlets(design), rel=1e-4), name
    shown = [workbook[title, k] for k in in_use]
    tolerance = 1e-9 if design.method.by_hand else 5e-5
    assert shown == approx(sizes(design), rel=tolerance), name
    assert workbook["Total_Size"] == approx(design.total, rel=tolerance), name
    assert workbook["Up to date"] == workbook["Targets"] == "OK", name
    assert not workbook.errors(), name


def assert_refused(name, workbook):
    reason = REFUSED[name][4]
    assert reason in workbook["Status", 1], name
    assert workbook["Total_Size"] == workbook["Volume", 1] == "n/a", name
    assert ("STALE" in workbook["Up to date"]) == (reason == "STALE"), name
    assert not workbook.errors(), name


def assert_stored_values(export, theirs):
    ours = export.stored
    assert ours["Total_Size"] == approx(export.design.total, rel=1e-6)
    assert ours["Up to date"] == ours["Targets"] == ours["Feed and method"] == "OK"
    for sheet in (ours.book[title] for title in ("Design", "Data", "Working", "Lines")):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            assert theirs.book[sheet.title][cell.coordinate].value == (
                cell.value if isinstance(cell.value, str) else approx(cell.value, rel=1e-7, abs=1e-9)
            ), (sheet.title, cell.coordinate)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", LIVE)
def test_an_edit_is_followed(name, engine):
    workbook = edited(name)
    assert_followed(name, workbook.sized(), *engine([workbook]))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", REFUSED)
def test_a_wrong_or_stale_number_is_never_shown(name, engine):
    assert_refused(name, *engine([edited(name)]))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", STORED)
def test_stored_values_are_what_the_formulas_give(name, engine):
    assert_stored_values(STORED[name], *engine([STORED[name].edited({})]))


@needs_libreoffice
def test_libreoffice_follows_and_refuses_the_same():
    """Every kind of stage, and the edits that turn on how a program treats blanks and text."""
    blanks = COMPACT.edited(LIVE["a replicate"][3] | LIVE["a stage removed"][3])
    workbooks = [blanks, COMPACT.edited(REFUSED["a word for a rate"][3]), MIXED.edited({})]
    followed, refused, unedited = saved_by_libreoffice(workbooks)
    design = blanks.sized()
    assert_followed("blanks", design, stored_in(followed))
    assert levtool.size(io.BytesIO(followed)).total == approx(design.total, rel=1e-12)
    assert_refused("a word for a rate", stored_in(refused))
    assert_stored_values(MIXED, stored_in(unedited))


@pytest.mark.parametrize("engine", ENGINES)
def test_details_checks_and_the_chart_follow_an_edit(engine):
    export = Export(BOOK, "cstr:0.3 pfr:0.7,diameter=5cm,length=2m", ca0="1 M", epsilon=0.5, **FEED)
    moved = export.edited(MOVED)
    design, (workbook,) = moved.sized(), engine([moved])
    tube = design.stages[1]
    shown = [
        workbook[title, 2] for title in ("Tubes", "Tubes to buy", "Space time", "Holding time", "C_A out")
    ]
    assert shown == approx(
        [tube.tubes, tube.tubes_to_buy, tube.space_time, tube.holding_time, tube.ca_out], rel=1e-5
    )
    assert "unsorted" in workbook["Order of the rows"]
    assert not workbook["95% interval", 2]
    rectangles = workbook.labelled("Rectangles", "Lines")
    assert rectangles.offset(2, 0).value == approx(design.stages[0].size / 0.15)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_stored_stage_holds_while_a_later_one_is_edited(engine):
    later = MIXED.edited({("Target X", 6): 0.88})
    (workbook,) = engine([later])
    assert workbook["Total_Size"] == approx(later.sized().total, rel=1e-5)
    assert workbook["Total_Size"] != approx(MIXED.design.total, rel=1e-3)
    assert "Stored" in workbook["Status", 3]


@pytest.mark.parametrize("engine", ENGINES)
def test_an_edited_copy_of_the_design_sheet_shows_no_sizes(engine):
    workbook = Workbook(COMPACT.edited({("Stage", 1): "R-101"}).saved("tagged.xlsx"))
    copy, target = workbook.book.copy_worksheet(workbook.book["Design"]), workbook.cell("Stage1_X")
    copy[target.coordinate] = 0.2
    workbook.book.save("copied.xlsx")
    if engine is in_ironcalc:
        shown = calculated_by(ironcalc.load_from_xlsx("copied.xlsx", "en", "UTC"))
    else:
        shown = stored_in(by_libreoffice(["copied.xlsx"])[0].read_bytes())
    assert shown["Volume", 1] == approx(100)
    assert shown.book[copy.title][shown.cell("Total_Size").coordinate].value == "n/a"
    assert "A copy" in shown.labelled("Status", copy.title).offset(1, 0).value
    assert any('sheet "Design"' in note for note in levtool.size("copied.xlsx").notes)


def test_an_inserted_stage_is_counted_and_pointed_out():
    export = Export(BOOK, "cstr:0.4 cstr:0.8", compact=False, **FEED)
    model, target = export.model, export.stored.cell("Stage2_X")
    model.insert_rows(0, target.row, 1)
    model.set_user_input(0, target.row, target.column - 1, "cstr")
    model.set_user_input(0, target.row, target.column, "0.6")
    workbook = calculated_by(model)
    total = next(cell for cell in workbook.book["Design"]["A"] if cell.value == "Total")
    assert total.offset(0, workbook.labelled("Volume").column - 1).value == approx(100 + 80 + 200)
    assert "inserted" in workbook["Up to date"]
    model.save_to_xlsx("inserted.xlsx")
    assert levtool.size("inserted.xlsx").total == approx(380)


def test_formulas_keep_within_excels_limits():
    stages = [f"pfr:{k / 100},recycle=1" for k in range(1, 51)]
    sheets = b"".join(parts_of(Export(BOOK, stages, ca0="1 M", compact=False, **FEED).data).values())
    written = [each.decode() for each in re.findall(rb"<f>([^<]*)</f>", sheets)]
    assert len(written) > 25_000
    long_ones = [html.unescape(formula) for formula in written if len(formula) >= 256]
    assert max(map(len, long_ones)) < 8192
    assert max(len(text) for formula in long_ones for text in formula.split('"')[1::2]) < 256


def test_a_hidden_sheet_states_its_size():
    """Or else openpyxl reads all of its cells, each time that the workbook is opened."""
    grid = parts_of(THE_BOOKS.data)[f"xl/worksheets/sheet{THE_BOOKS.titles.index('Grid') + 1}.xml"]
    cells = re.findall(rb'<c r="([A-Z]+)(\d+)"', grid)
    last_column = max((len(letters), letters) for letters, _ in cells)[1]
    assert b'<dimension ref="A1:%s%s"/>' % (last_column, cells[-1][1]) in grid


def test_no_lookup_rests_on_the_sixteenth_digit(monkeypatch):
    """Excel's < compares 15 digits, and its MATCH every bit. Here the first row is at 0.30000000000000004."""
    exactly = formulas.compared

    def to_15_digits(one, other, function):
        rounded = (float(f"{each:.15g}") if isinstance(each, float) else each for each in (one, other))
        return exactly(*rounded, function)

    monkeypatch.setattr(formulas, "compared", to_15_digits)
    rows = {"CA (mol/L)": [0.7, 0.5, 0.3, 0.1], "-rA (mol/L/s)": [0.7, 0.5, 0.3, 0.1]}
    for rule in ("auto", "simpson"):
        export = Export(rows, "cstr:0.3 pfr:0.7", ca0="1 M", rule=rule, **FEED)
        assert not export.stored.errors()
        assert export.stored["Total_Size"] == approx(export.design.total)


@pytest.mark.parametrize(("state", "conversion"), [("high", 0.75), ("low", 0.25)])
def test_a_tank_with_several_steady_states(state, conversion):
    """With V = F_A0 the balance is X = -r_A, which holds at 0.25, 0.5 and 0.75."""
    rows = table(lambda x: x - (x - 0.25) * (x - 0.5) * (x - 0.75), np.linspace(0, 1, 5))
    export = Export(rows, f"cstr:0.3L,state={state}", fa0="1 mol/s", rate_unit="mol/L/s")
    (workbook,) = in_ironcalc([export.edited({"Stage1_Size": 1})])
    assert workbook["X out", 1] == approx(conversion, rel=1e-4)
    assert "several" in workbook["Status", 1]


def test_a_state_at_a_corner_of_the_curve_counts():
    """On straight lines this tank's size peaks at the row X = 0.2, and is the same again at X = 0.6."""
    edits = typed_over(THE_BOOKS, "plateau.csv", "cstr:0.2", {"interp": "linear-rate"})
    (workbook,) = in_ironcalc([THE_BOOKS.edited(edits)])
    assert "several" in workbook["Status", 1]
