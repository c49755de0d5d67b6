"""How well a table's values are known, and that every format keeps it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import levtool
from levtool.curves.digits import Digits

from engines import converted, needs_libreoffice

pytestmark = pytest.mark.usefixtures("quick_workbooks")

PLAIN = levtool.read({"X": [0, 0.4, 0.8], "-rA (mol/L/min)": [0.5, 0.3, 0.1]})
RECIPROCALS = replace(PLAIN, values=1 / np.array([3.0, 7, 11]), inverted=True)
# Each table, and half a unit in the last digit of each value as it was printed.
TABLES = {
    "plain": (PLAIN, [0.05 / 0.5, 0.05 / 0.3, 0.05 / 0.1]),
    "zeros": (replace(PLAIN, digits=Digits(3, 3)), [0.0005 / 0.5, 0.0005 / 0.3, 0.0005 / 0.1]),
    "scaled": (replace(PLAIN, values=np.array([9.1, 5.3, 2]) * 0.001), [0.05 / 9.1, 0.05 / 5.3, 0.05 / 2]),
    "reciprocals": (RECIPROCALS, [0.5 / 3, 0.5 / 7, 0.5 / 11]),
    "both": (replace(RECIPROCALS, digits=Digits(2, 4)), [0.005 / 3, 0.005 / 7, 0.005 / 11]),
    "law": (levtool.tabulate("A -> B", k="2 1/min", feed="A=3 mol/L", rows=[0, 0.5]), [0, 0]),
    "function": (levtool.tabulate(lambda x: 6 - 6 * x, rows=[0, 0.5]), [0, 0]),
}


def written(name, table):
    paths = [f"{name}.csv", f"{name}.xlsx", f"{name}_design.xlsx"]
    levtool.save(table, *paths[:2])
    levtool.save(levtool.size(table, "cstr:0.4", fa0=1), paths[2])
    return paths


def test_small_integers_from_a_law_are_not_rounded():
    table = levtool.tabulate("A -> B", k="2 1/min", feed="A=3 mol/L", rows=[0, 0.5])
    assert table.exact
    assert table.rounding().tolist() == [0, 0]


def test_the_same_integers_typed_are_known_to_half_a_unit():
    table = levtool.read({"X": [0, 0.5], "-rA (mol/L/min)": [6, 3]})
    assert not table.exact
    assert table.rounding() == pytest.approx([0.5 / 6, 0.5 / 3])


@pytest.mark.parametrize("name", TABLES)
def test_rounding_survives_each_format(name):
    table, expected = TABLES[name]
    for path in written(name, table):
        again = levtool.read(path)
        assert again.rounding() == pytest.approx(expected), path
        assert again.exact == (name in ("law", "function")), path


@needs_libreoffice
def test_rounding_survives_libreoffice():
    names = ["zeros", "both", "function"]
    paths = [path for name in names for path in written(name, TABLES[name][0])[1:]]
    for path in converted(paths, "xlsx"):
        assert levtool.read(path).rounding() == pytest.approx(TABLES[path.stem.split("_")[0]][1]), path


def test_a_function_without_rows_stays_exact():
    for path in written("all", levtool.tabulate(lambda x: 1 - x)):
        assert levtool.read(path).exact, path


def test_digits_that_say_nothing_more_are_not_written():
    levtool.save(replace(PLAIN, digits=Digits(1, 1)), "clean.csv")
    assert Path("clean.csv").read_text() == "X,rate -rA (mol/L/min)\n0,0.5\n0.4,0.3\n0.8,0.1\n"


def test_a_damaged_record_is_refused():
    levtool.save(TABLES["zeros"][0], "zeros.csv")
    Path("damaged.csv").write_text(Path("zeros.csv").read_text().replace("figures = 3", "figures = 0"))
    with pytest.raises(levtool.LevtoolError, match='damaged.csv: "significant figures" is "0"'):
        levtool.read("damaged.csv")
