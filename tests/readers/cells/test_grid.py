import pytest

from levtool import LevtoolError
from levtool.readers.cells.grid import Grid, column_index, letters


@pytest.mark.parametrize(("column", "name"), [(0, "A"), (26, "AA"), (701, "ZZ"), (16_383, "XFD")])
def test_columns_are_named_as_in_excel(column, name):
    assert (letters(column), column_index(name)) == (name, column)


def test_a_turned_sheet_names_places_as_the_file_does():
    turned = Grid([["X", "0", "0.4"], ["rate", "2", "1"]], "rates.csv").turned()
    assert (turned.cell(2, 0), turned.place(2, 0)) == ("0.4", "rates.csv, row 1 (C1)")


def test_a_range_keeps_its_cells_in_place():
    grid = Grid([["a", "b", "c"], ["d", "e", "f"], ["g", "h", "i"]], "rates.csv")
    assert grid.cropped("$B$2:B3").rows == [[], [None, "e"], [None, "h"]]
    with pytest.raises(LevtoolError, match='`range` "B2" is not a range'):
        grid.cropped("B2")
