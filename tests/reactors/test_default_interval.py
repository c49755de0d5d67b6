"""The interval with no flag: rounding, scatter that nobody stated, and the way to a zero rate."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import levtool

from printed import TARGETS, printed_rows, towards_zero
from support import BOOK, notes, table, write, write_workbook

UNIT_FEED = {"fa0": "1 mol/min"}
# 0.11 (1 - X)², printed to three decimals: a tank to X = 0.8 is truly 0.8/0.0044 L.
ROUNDED = {
    "X": [0, 0.1, 0.2, 0.4, 0.6, 0.7, 0.8],
    "-rA (mol/L/min)": [0.11, 0.089, 0.07, 0.04, 0.018, 0.01, 0.004],
}


def ends(design):
    return design.total_low, design.total_high


def test_a_value_is_known_only_to_its_last_digit():
    design = levtool.size(ROUNDED, "cstr:0.8", **UNIT_FEED)
    assert design.total == approx(200)
    assert 0.8 / 0.005 < design.total_low < 0.8 / 0.0044 < design.total_high < 0.8 / 0.0035
    assert "rounding of the rates (up to 12%)" in notes(design)


def test_a_column_shares_its_precision():
    """0.002 beside 0.0091 is 0.0020, and 0.01 beside it is 0.010 and not 0.0100."""
    assert levtool.read(BOOK).rounding() == approx([0.05, 0.05 / 9.1, 0.05 / 8, 0.01, 0.025])


def test_exact_rows_keep_the_narrow_interval():
    design = levtool.size(ROUNDED, "cstr:0.8", noise=0, **UNIT_FEED)
    assert ends(design) == approx((200, 200))
    assert "takes the rows as exact" in notes(design)
    law = levtool.tabulate("A -> B", k="2 1/min", feed="A=3 mol/L", rows=[0, 0.5])
    assert ends(levtool.size(law, "cstr:0.5", fa0="6 mol/min")) == approx((1, 1))


def test_stated_scatter_is_at_least_the_rounding():
    """An error spread evenly over ±12.5% has a standard deviation of 12.5%/√3."""
    design = levtool.size(ROUNDED, "cstr:0.8", noise="0.1%", **UNIT_FEED)
    assert np.log(design.total_high / 200) == approx(1.96 * 0.125 / 3**0.5, rel=1e-3)


@pytest.mark.usefixtures("quick_workbooks")
def test_every_kind_of_source_has_the_same_interval():
    frame = pd.DataFrame(ROUNDED)
    frame.to_csv("rounded.csv", index=False)
    write_workbook("rounded.xlsx", Rates=[list(frame.columns), *frame.to_numpy().tolist()])
    write("scaled.csv", "X,-rA × 10³ (mol/L/min)\n0,110\n0.1,89\n0.2,70\n0.4,40\n0.6,18\n0.7,10\n0.8,4\n")
    expected = ends(design := levtool.size(ROUNDED, "pfr:0.8", **UNIT_FEED))
    levtool.save(design, "design.xlsx")
    for source in (frame, "rounded.csv", "rounded.xlsx", "scaled.csv", "design.xlsx"):
        assert ends(levtool.size(source, "pfr:0.8", **UNIT_FEED)) == approx(expected)


@pytest.mark.parametrize("count", [30, 400])
@pytest.mark.parametrize("scatter", [0.01, 0.05])
def test_scatter_that_nobody_stated_is_found(count, scatter):
    errors = np.random.default_rng(3).standard_normal(count)
    errors *= scatter / errors.std()
    rows = table(lambda x: (1 - x) / (1 + x) * np.exp(errors), np.linspace(0, 0.8, count))
    design = levtool.size(rows, "pfr:0.8", **UNIT_FEED)
    found = float(notes(design).partition("about ")[2].partition("% scatter, estimated")[0])
    assert found == approx(100 * scatter, rel=0.25)  # 30 rows fix a deviation to 13%
    assert design.total_low < 2 * np.log(5) - 0.8 < design.total_high


@pytest.mark.parametrize("count", [9, 400])
def test_smooth_rows_with_many_digits_are_not_called_noisy(count):
    design = levtool.size(table(lambda x: (1 - x) / (1 + x), np.linspace(0, 0.8, count)), "pfr:0.8", fa0=1)
    assert "little or no scatter" in notes(design)
    assert ends(design) == approx([2 * np.log(5) - 0.8] * 2, rel=1e-3)


def test_a_solved_conversion_leans_the_other_way_from_a_size():
    """The true rate at X = 0.8 is above the printed one, so 200 L converts more than the table says."""
    stage = levtool.size(ROUNDED, "cstr:190L", **UNIT_FEED).stages[0]
    damkohler = 0.11 * 190
    true = 1 + (1 - (1 + 4 * damkohler) ** 0.5) / (2 * damkohler)
    assert stage.x_low <= stage.x_out < true < stage.x_high


@pytest.mark.parametrize("noise", [None, 0, "1%"])
def test_little_is_known_between_the_last_row_and_a_zero_rate(noise):
    def inhibited(x):
        return (1 - x) / (1 + 8 * (1 - x)) ** 2

    rows = table(inhibited, [0, 0.2, 0.4, 0.6, 0.8, 1])
    design = levtool.size(rows, "cstr:0.95", noise=noise, **UNIT_FEED)
    assert design.total_low < 0.95 / inhibited(0.95) < design.total / 3
    assert any(note.startswith("Warning: between X = 0.8") for note in design.notes)
    assert 0.8 < design.next_x <= 0.95
    assert "Warning" not in notes(levtool.size(rows, "cstr:0.8", noise=noise, **UNIT_FEED))


def test_printed_tables_meet_the_targets():
    found = printed_rows(28, seed=5)
    assert np.mean([results[:, 1] for results in found.values()]) >= 0.92
    for (name, reactor), results in found.items():
        least, widest = TARGETS[name]
        assert results[:, 1].mean() >= least - 0.1, (name, reactor)  # two standard errors of 28 tables
        assert np.median(results[:, 2]) <= 1.2 * widest, (name, reactor)
    assert towards_zero(28, seed=5)[:, 1].mean() >= 0.85


def test_intervals_are_shown_as_ranges(run):
    words = run("size isomerisation.csv cstr:0.8 --fa0 0.4mol/s --noise 5%").words
    assert "6.4 5.8 to 7.1" in words  # 6.4 exp(±0.098) is 5.803 to 7.059
    solved = run("size isomerisation.csv cstr:0.4 pfr:0.5m3 --fa0 0.4mol/s").words
    assert re.search(r"0.5891 0.5 X 0.58\d to 0.59\d ", solved)
