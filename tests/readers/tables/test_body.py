"""Where a table ends. The tables are synthetic."""

import pytest

import levtool

from support import write


@pytest.mark.parametrize(
    "footer",
    ["\nMean,0.6\n", "Mean,0.6\n", "\nMean,0.6\nSD,0.4\n", "\nMittelwert,0.6\n", "\nMean,0.6\nn,3\n"],
)
def test_a_labelled_line_under_the_table_is_a_footer(footer):
    table = levtool.read(write("t.csv", f"X,-rA (mol/L/min)\n0,1\n0.4,0.6\n0.8,0.2\n{footer}"))
    assert table.values.tolist() == [1, 0.6, 0.2]


def test_a_last_row_with_a_word_for_its_x_is_named():
    rows = "X,-rA (mol/L/min)\n0,1\n0.4,0.6\n0.8,0.2\n\n"
    assert (
        'row 6, below the table, which has "abc"' in levtool.read(write("t.csv", f"{rows}abc,0.02")).notes[0]
    )
    assert not levtool.read(write("t.csv", f"{rows}Mean,0.6")).notes
