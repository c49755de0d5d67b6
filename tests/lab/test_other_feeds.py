"""A rate table from one batch of A + B, with -r_A = 0.05 C_A C_B and C_A0 = 1 mol/L."""

import io

import numpy as np
import pytest
from study_support import csv, said, second_order

import levtool
from levtool import LevtoolError

T = np.array([0, 5, 10, 20, 30, 40, 60.0])
CA = second_order(T, 1, 1.5, 0.05)


def table_with(title, feed):
    return levtool.rates({"t (min)": T, "CA (mol/L)": CA, title: [feed] * len(T)}, "batch")


def test_a_second_reactant_ties_the_table_to_its_feed(tmp_path):
    levtool.save(table_with("CB0 (mmol/L)", 1500), tmp_path / "rates.csv")
    with pytest.raises(LevtoolError, match="holds only for its own feed"):
        levtool.size(tmp_path / "rates.csv", "pfr:0.6", ca0="0.7 M", v0="1 L/min")
    expected = np.log(0.9 / (1.5 * 0.4)) / (0.05 * 0.5)  # τ = ln[(Θ - X)/(Θ (1 - X))]/(k C_A0 (Θ - 1))
    design = levtool.size(tmp_path / "rates.csv", "pfr:0.6", v0="1 L/min")
    assert design.total == pytest.approx(expected, rel=0.02)  # the rates are slopes through seven readings


def test_a_feed_that_is_stated_above_the_table():
    runs = csv("CB0 = 1.5 mol/L", "t (min),CA (mol/L)", *zip(T, CA, strict=True))
    assert levtool.rates(io.StringIO(runs), "batch").also_depends_on == "the other reactants"


@pytest.mark.parametrize(
    ("title", "feed", "warned"),
    [("CB0 (M)", 1, True), ("CB0 (M)", 50, True), ("CB0 (M)", 0, False), ("CI0 (M)", 2, False)],
)
def test_feeds_that_leave_the_table_free(title, feed, warned):
    table = table_with(title, feed)
    assert table.also_depends_on is None
    assert ("Warning: the feed also held B" in said(table)) == warned
