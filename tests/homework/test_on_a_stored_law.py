"""Homework whose `table` is a rate law in a file of its own. The constants are made up."""

from io import StringIO

import pytest

import levtool
from levtool.api.table_sources import source_among, table_source
from levtool.writers.handouts import handout_page

LAW = b"""
[tabulate]
reaction = "A + B -> C"
law = "k*CA^n_A*CB"
set = {k = 0.5, n_A = 1}
rate_unit = "mol/L/min"
feed = "A=1 mol/L, B=1 mol/L"
"""
PROBLEM = b"""
table = "law.toml"
feed = "A=1 mol/L, B=2.5 mol/L"
v0 = "10 L/min"
[[part]]
name = "a"
stages = ["cstr:0.5"]
[[part]]
name = "b"
stages = ["cstr:0.5"]
v0 = "20 L/min"
"""
FILES = {"law.toml": LAW, "hw.toml": PROBLEM}


def test_the_law_is_sized_at_the_problems_own_feed():
    # V = F_A0 X/(k C_A C_B) = 10 x 0.5/(0.5 x 0.5 x 2)
    parts = levtool.size("hw.toml", files=FILES)
    assert [parts.designs[name].total for name in "ab"] == pytest.approx([10, 20])


def test_a_problem_file_without_a_law_is_no_table():
    with pytest.raises(levtool.LevtoolError, match="no rate law of its own"):
        levtool.size("law.toml", files={"law.toml": PROBLEM})


def test_an_option_for_reading_rows_is_refused():
    with pytest.raises(levtool.LevtoolError, match="`sheet` says how to read a file"):
        levtool.size("hw.toml", files=FILES, sheet="Rates")


def test_the_page_tells_the_problem_from_its_law():
    assert source_among(FILES) == "hw.toml"
    assert table_source("hw.toml", FILES).file is None


def test_a_handout_gives_all_that_the_law_needs():
    assignment = levtool.assign("hw.toml", StringIO("Student\nstudent-01\n"), files=FILES)
    page = handout_page(assignment.students[0], assignment.homework).decode()
    assert "1 mol/L of A and 2.5 mol/L of B" in page
    assert "rate in mol/L/min and concentrations in mol/L" in page
    assert "k*CA^n_A*CB" in page  # as it can be typed again


def test_passing_over_a_parts_own_settings_is_noted():
    note = "This uses the rates and settings that the parts of hw.toml share, and not those stated in (b)."
    assert note in levtool.compare("hw.toml", 0.5, files=FILES).notes
    assert note in levtool.size("hw.toml", "pfr:0.5", files=FILES).notes
    assert note not in levtool.size("hw.toml", files=FILES).notes
    assert note not in levtool.check("hw.toml", answers={"a.V1": 10}, files=FILES).notes
