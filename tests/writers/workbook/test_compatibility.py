"""What Excel and openpyxl need of a workbook, which recalculating it here would not show."""

import html
import re

import pytest
from live_workbooks import THE_BOOKS, Export, parts_of
from pytest import approx
from workbook_cases import FEED

from levtool.writers.workbook import formulas

from support import BOOK

pytestmark = pytest.mark.xdist_group("live workbooks")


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
